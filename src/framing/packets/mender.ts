// Drives the search that mends a damaged packet (kernel/assembly/mend.ts), and tells it what errors to expect. Nothing
// here is part of the format, since only a packet's CRC decides whether a guess was right.
import { type Channel, runLimitsOf } from '../../channel/channel.js';
import { graphOf } from '../../channel/graph.js';
import { traitsOf } from '../../channel/named.js';
import { type Bits, packingOf } from '../../channel/packing.js';
import { loadBits, type Span } from '../../kernel/bits.js';
import type { Job, Resident } from '../../kernel/job.js';
import type { Address, Kernel } from '../../kernel/module.js';
import { digitsOf } from '../../medium/tape.js';
import { GOLDEN_RATIO } from '../../platform/hash.js';
import { type BitGraph, CERTAIN, packBits } from './bit-graph.js';
import { type Checks, DENSITIES, DENSITY_UNIT, MARK_COUNT } from './checks.js';

/** A walk that may have been sent, from the start of a packet. */
export interface Guess {
  readonly walk: Span;
  readonly level: number;
  /** How many bits of the packet stood before the mark, and the position after the received bits that it explains. */
  readonly missedBits: number;
  readonly end: number;
  /** Whether it stops only because the received bits do. */
  readonly isStarved: boolean;
}

/** The kernel's scores count in this part of a bit. */
const BIT = 64;
/** A search may make so many paths before the bits prove to be a packet. */
const TRIAL_PATHS = 2 ** 12;
/** After that it may make so many, which take 80 MB. */
const MOST_PATHS = 2 ** 21 - 2 ** 18;
/** The reserve holds so many paths at most, and gains so many for each bit of a packet that arrives. */
const FULL_RESERVE = 3 * MOST_PATHS;
const EARNED_PER_BIT = 128;
const MOST_FAILURES = 8;
/** After so many searches in vain since the last packet, there is only one for so many bits. */
const MOST_VAIN_SEARCHES = 64;
const BITS_PER_VAIN_SEARCH = 1024;
/** One extension makes fewer paths than this. */
const SPARE_PATHS = 2 ** 14;
/** A wrong guess is charged as one path for so many of its bits. */
const BITS_PER_PATH = 4;
const SAMPLE_BITS = 4096;
/** A level is meant for the rate of errors at which it has this strength, as loss.ts defines that. */
const EXPECTED_STRENGTH = 2.6;
const MOST_EXPECTED_RATE = 0.1;

/** The information in a letter, in bits, over a walk that spreads its choices evenly. */
function letterInformation({ home, chances, next, letters }: BitGraph): number {
  let information = 0;
  let letterCount = 0;
  for (let count = 0, node = home; count < SAMPLE_BITS; count++) {
    // A hash of the count stands in for a random number below CERTAIN.
    const draw = Math.imul(count * count + count, GOLDEN_RATIO) >>> 20;
    const edge = 2 * node + Number(draw >= chances[2 * node]);
    information -= Math.log2(chances[edge] / CERTAIN);
    letterCount += Math.sign(letters[edge]);
    node = next[edge];
  }
  return information / letterCount;
}

/** The rate of errors that a level is meant for: about that at which its checks stop keeping a search short. */
function expectedRate(density: number, information: number): number {
  const checked = (information * density) / (density + DENSITY_UNIT);
  return Math.min(MOST_EXPECTED_RATE, (checked / EXPECTED_STRENGTH) ** 2 / 2 ** information);
}

/**
 * Where a letter is a dot or dash with the gap before it, one wrong sign can run two letters together, or split one in
 * two. Sparse checks would seldom find that if it were priced as two errors. This lists each way, in the kernel's form.
 */
function mishearingsOf(channel: Channel): number[][] {
  if (traitsOf(channel).signal !== 'element') return [];
  const letters = packingOf(channel).map((form, letter) => ({ ...form, spelling: channel.spellings[letter] }));
  return letters.flatMap((second) => {
    // The first letter's dot or dash is lost, which leaves some gap before that of the second.
    const joins = letters.filter((other) => other !== second && other.spelling.slice(1) === second.spelling.slice(-1));
    return letters.flatMap((first) => {
      const pair = [first.value | (second.value << first.length), first.length + second.length];
      return joins.flatMap(({ value, length }) => [
        [value, length, ...pair],
        [...pair, value, length],
      ]);
    });
  });
}

/**
 * A few packets take a thousand times the usual search. They draw on a reserve of paths, which only packets that arrive
 * fill up again. So one input's work is bounded by its length, and hopeless damage soon costs little.
 */
export class Reserve {
  /** The starts of the latest packets that a full search has failed on. A reader may come by them several times. */
  private readonly failures: string[] = [];

  constructor(public paths = FULL_RESERVE) {}

  hasFailedOn(head: Bits): boolean {
    return this.failures.length > 0 && this.failures.includes(digitsOf(head));
  }

  addFailure(head: Bits): void {
    if (this.failures.push(digitsOf(head)) > MOST_FAILURES) this.failures.shift();
  }

  earn(bitCount: number): void {
    this.paths = Math.min(FULL_RESERVE, this.paths + EARNED_PER_BIT * bitCount);
  }
}

/**
 * Keeps searches that find no sign of a packet a little apart on one tape. Chance makes a mark seldom on most channels,
 * but where one letter is nearly certain, a mark is so short that other data is full of them.
 */
export class Pace {
  /** The position on the tape that the searches in vain have paid their way to. */
  private paidTo = 0;

  allows(position: number): boolean {
    return this.paidTo <= position + MOST_VAIN_SEARCHES * BITS_PER_VAIN_SEARCH;
  }

  addVainSearch(position: number): void {
    this.paidTo = Math.max(this.paidTo, position) + BITS_PER_VAIN_SEARCH;
  }

  reset(): void {
    this.paidTo = 0;
  }
}

export class Mender implements Resident {
  private letters: Address = 0;
  private information: Address = 0;
  private levels: Address = 0;
  private marks: Address = 0;
  private mishearings: Address = 0;
  private mishearingCount = 0;

  constructor(
    private readonly graph: BitGraph,
    private readonly checks: Checks,
  ) {}

  install(job: Job): void {
    const { graph } = this;
    const forms = packingOf(graph.channel).flatMap(({ value, length }) => [BigInt(value), BigInt(length)]);
    const information = letterInformation(graph);
    // A third of the errors are of each kind.
    const priceAt = (density: number): number => BIT * Math.log2(3 / expectedRate(density, information));
    this.letters = job.loadArray(BigUint64Array.from(forms));
    this.information = job.loadArray(graph.chances.map((chance) => BIT * Math.log2(CERTAIN / Math.max(1, chance))));
    this.levels = job.loadNumbers(DENSITIES.slice(1).flatMap((density) => [density, priceAt(density)]));
    this.marks = loadBits(job, packBits(this.checks.marks)).address;
    const mishearings = mishearingsOf(graph.channel);
    this.mishearings = job.loadNumbers(mishearings.flat());
    this.mishearingCount = mishearings.length;
  }

  select(kernel: Kernel): void {
    const { channel } = this.graph;
    const { stateCount, letterCount } = graphOf(channel);
    const price = BIT * Math.log2(letterCount - 1 / 2);
    const isTrack = runLimitsOf(channel) !== undefined;
    kernel.useLetterErrors(this.letters, letterCount, price, isTrack, stateCount, this.information);
    kernel.useMishearings(this.mishearings, this.mishearingCount);
    kernel.useLevels(this.levels, DENSITIES.length - 1, this.marks, this.checks.marks.length);
  }

  /** Guesses at the packet that has a mark at `start`, the likeliest first. */
  *guesses(job: Job, span: Span, start: number, reserve: Reserve): Generator<Guess> {
    const { kernel } = job;
    const room = job.reserve(kernel.roomToMend(TRIAL_PATHS + SPARE_PATHS));
    const limit = span.start + span.length;
    kernel.startMending(room, job.addressOf(span), span.start + start, limit, this.graph.home, MARK_COUNT);
    let path = kernel.mend(TRIAL_PATHS, 0);
    if (kernel.isProved.value) {
      // The job's memory is a stack, so this extends the room.
      job.reserve(kernel.roomToMend(MOST_PATHS));
      const { top } = job;
      const { paths: reserved } = reserve;
      for (let charged = 0; ; path = 0) {
        path ||= kernel.mend(MOST_PATHS - charged, reserved - charged);
        reserve.paths = Math.max(0, reserved - Math.max(0, kernel.pathCount() + charged - kernel.ownPaths()));
        if (!path) break;
        charged += Math.ceil(kernel.sentBitsOf(path) / BITS_PER_PATH);
        yield this.trace(job, span, path, false);
        job.top = top;
      }
    }
    if (kernel.starvedPath.value) yield this.trace(job, span, kernel.starvedPath.value, true);
  }

  private trace(job: Job, span: Span, path: Address, isStarved: boolean): Guess {
    const { kernel } = job;
    const length = kernel.sentBitsOf(path);
    const address = job.reserveZeros(Math.ceil(length / 8) + 8);
    const missedBits = kernel.tracePath(path, address);
    const end = kernel.positionOf(path) - span.start;
    return { walk: { job, address, start: 0, length }, level: kernel.levelOf(path), missedBits, end, isStarved };
  }
}
