// Finds plain streams: one that opens where the search starts, or else the next sound frame.
//
// A sync mark can occur by chance, so a frame counts as found only if the header after its mark passes its CRC. Each
// likely notation is tried, for a stream whose opening is lost or that follows a cut.
import { type Channel, COMMON_CHANNELS, getChannel } from '../../channel/channel.js';
import { hasState } from '../../channel/graph.js';
import { type Bits, hasBitsAt } from '../../channel/packing.js';
import { NO_BYTES } from '../../codec/byte-queue.js';
import type { Input, Wait } from '../../codec/input.js';
import { LopsidedError } from '../../errors.js';
import { type KernelChannel, kernelChannelOf, WORD_BYTES } from '../../kernel/channel.js';
import { mostRawBits, readSomeRaw, wordsFor } from '../../kernel/raw.js';
import { SPELLINGS } from '../../medium/media.js';
import type { LetterReader } from '../../medium/medium.js';
import { type Notation, Tape } from '../../medium/tape.js';
import { areEqual, decodeUtf8 } from '../../platform/bytes.js';
import { containerOf, containersIn, PLAIN_VERSION } from '../container.js';
import { type Gap, type Match, type Parsing, type Reading, type Search, SHORT_REACH, type Sign } from '../framing.js';
import { type Attempt, type Hit, type Quarry, Scanner } from '../scanner.js';
import { type Header, parseHeader, passesChecksum } from './header.js';
import { digitsOfBytes, marksOf, PREAMBLE_MAGIC } from './marks.js';
import { channelNamed, readOpening } from './opening.js';

/** Where a reader can start. */
export interface Entry {
  readonly letters: LetterReader;
  /** The header at which the letters stand. Undefined if they stand at the sync mark after an opening. */
  readonly header: Header | undefined;
  /** Whether the frame follows a preamble, and whether the whole opening is there. */
  readonly hasPreamble: boolean;
  readonly hasOpening: boolean;
}

interface FoundFrame {
  readonly header: Header;
  readonly hasPreamble: boolean;
}

/** A notation to try. */
interface Guess extends Notation {
  readonly origin: number;
  scanner?: Scanner<FoundFrame>;
  match?: Match | undefined;
}

/** The search for channels that an opening names looks back this far, which holds a preamble on any RLL channel. */
const OPENING_BYTES = 2048;
const MOST_GUESSES = 64;

/** Most sync marks in damaged data are chance, so this throws nothing until a checksum has passed. */
function frameAt({ bytes, start, length }: Bits, mark: number, kernelChannel: KernelChannel): Attempt<FoundFrame> {
  const { preamble, sync } = marksOf(kernelChannel);
  const at = mark + sync.length;
  const failure = { end: at };
  let size = 1;
  // The first word tells the header's size, and the second round reads all of it.
  for (const isWhole of [false, true]) {
    const count = wordsFor(size);
    const bits = { bytes, start: start + at, length: Math.min(length - at, mostRawBits(kernelChannel, count)) };
    const words = readSomeRaw(kernelChannel, bits, count);
    if (!words) break;
    if (words.bytes.length < count * WORD_BYTES) return { end: at + words.fewestBits };
    if (!isWhole) size = Math.max(1, words.bytes[0]);
    else if (passesChecksum(words.bytes.subarray(0, size))) {
      try {
        const hasPreamble = hasBitsAt({ bytes, start, length }, mark - preamble.length, preamble);
        return { end: at + words.bitCount, found: { header: parseHeader(words.bytes.subarray(0, size)), hasPreamble } };
      } catch (error) {
        if (!(error instanceof LopsidedError)) throw error;
      }
    }
  }
  return failure;
}

function frameQuarry(kernelChannel: KernelChannel): Quarry<FoundFrame> {
  const { sync } = marksOf(kernelChannel);
  return { mark: sync, lookups: kernelChannel, read: (_job, _span, bits, mark) => frameAt(bits, mark, kernelChannel) };
}

/** A preamble on `rll:D,K` after its first run: a run of K zeros, then fixed digits as runs of D and of D + 1. */
function runLimitedPreamble(): RegExp {
  const digits = digitsOfBytes([...PREAMBLE_MAGIC, PLAIN_VERSION]);
  const runs = digits.slice(1).map((digit) => `\\k<shortest>${digit ? '01' : '1'}`);
  return new RegExp(`1(?<longest>0{1,55})1(?<shortest>0{0,54})1${runs.join('')}`, 'g');
}

/** The names of the channels that openings in these bytes show. */
function shownNames(bytes: Uint8Array): string[] {
  const tracks = decodeUtf8(bytes).replace(/\s/g, '').matchAll(runLimitedPreamble());
  const containers = [...containersIn(bytes)].filter(
    ({ version, end }) => version === PLAIN_VERSION && end <= bytes.length,
  );
  return [
    ...Array.from(tracks, ({ groups }) => `rll:${groups?.shortest.length},${groups?.longest.length}`),
    ...containers.map(({ name }) => name),
  ];
}

export class FrameSearch implements Search {
  readonly reach: number;
  private readonly origin: number;
  private readonly guesses: Guess[] = [];
  /** Openings have been looked for up to this offset; -1 until the one at the origin has been tried. */
  private searched = -1;
  private openingSign: Sign | undefined;

  /** `latest` is the notation of the stream that was read last, which is tried first. */
  constructor(
    private readonly input: Input,
    private readonly reading: Reading,
    private readonly latest: Notation | undefined,
    private readonly read: (entry: Entry, gap: Gap) => Parsing,
  ) {
    this.origin = input.offset;
    this.reach = input.offset + SHORT_REACH;
  }

  *upTo(limit: number): Wait<Match | undefined> {
    const { origin } = this;
    if (this.searched < 0) {
      this.searched = origin;
      const opened = yield* readOpening(this.input, this.reading);
      if (opened && !('error' in opened)) {
        const entry = { letters: opened, header: undefined, hasPreamble: true, hasOpening: true };
        return { offset: origin, lead: 0, read: (gap) => this.read(entry, gap) };
      }
      this.openingSign = opened;
    }
    if (limit <= origin) return undefined;
    this.addGuesses(limit);
    let earliest: Match | undefined;
    for (const guess of this.guesses) {
      const bound = earliest ? earliest.offset - 1 : limit;
      guess.match ??= this.scan(guess, bound);
      if (guess.match && guess.match.offset <= bound) earliest = guess.match;
    }
    return earliest;
  }

  signBefore(end: number): Sign | undefined {
    return end >= this.origin ? this.openingSign : undefined;
  }

  private addGuesses(limit: number): void {
    const { input, guesses, latest, origin } = this;
    const add = (channel: Channel | undefined, from: number): void => {
      if (!channel || hasState(channel) || guesses.length >= MOST_GUESSES) return;
      const kernelChannel = kernelChannelOf(channel);
      const known = guesses.filter((guess) => guess.kernelChannel === kernelChannel).map(({ spelling }) => spelling);
      for (const spelling of SPELLINGS)
        if (!known.includes(spelling)) guesses.push({ spelling, kernelChannel, origin: from });
    };
    if (guesses.length === 0) {
      if (latest) guesses.push({ spelling: latest.spelling, kernelChannel: latest.kernelChannel, origin });
      for (const channel of [this.reading.plan.channel, ...COMMON_CHANNELS.map((name) => getChannel(name))])
        add(channel, origin);
    }
    const from = Math.max(origin, input.offset, this.searched - OPENING_BYTES);
    this.searched = Math.min(input.end, limit + OPENING_BYTES);
    for (const name of new Set(shownNames(input.between(from, this.searched)))) add(channelNamed(name), from);
  }

  private scan(guess: Guess, limit: number): Match | undefined {
    const { input } = this;
    guess.scanner ??= new Scanner(new Tape(input, guess, guess.origin), frameQuarry(guess.kernelChannel));
    const { tape } = guess.scanner;
    const [hit] = guess.scanner.scanTo(limit + OPENING_BYTES);
    const first = this.frameAfterHole(tape) ?? hit;
    return first && this.matchOf(first, tape);
  }

  /** A flush sends the sync mark with the block before it, so the first frame after a hole may have lost its own. */
  private frameAfterHole({ bits, start, notation }: Tape): Hit<FoundFrame> | undefined {
    if (!this.input.followsHole || this.origin > 0 || start > 0) return undefined;
    const { length } = marksOf(notation.kernelChannel).sync;
    for (let mark = -length; mark < 8 - length && mark + length < bits.length; mark++) {
      const { found, end } = frameAt(bits, mark, notation.kernelChannel);
      if (found) return { found, start: mark, end };
    }
    return undefined;
  }

  private matchOf({ found: { header, hasPreamble }, start }: Hit<FoundFrame>, tape: Tape): Match {
    const { spelling, kernelChannel } = tape.notation;
    const { preamble, sync } = marksOf(kernelChannel);
    const offset = tape.offsetOf(hasPreamble ? start - preamble.length : start);
    const label = spelling.hasEnvelope ? containerOf(kernelChannel.channel, PLAIN_VERSION) : NO_BYTES;
    const isLabelled = areEqual(label, this.input.between(offset - label.length, offset));
    // The preamble's bits may also be the end of some other letter, or have foreign characters among them.
    const first = start - preamble.length;
    const isAligned = tape.locate(first).bits === first;
    const isUnbroken = tape.locate(first + 1).foreignBytes === tape.locate(start + sync.length).foreignBytes;
    const hasOpening = hasPreamble && isLabelled && isAligned && isUnbroken;
    return {
      offset: hasOpening ? offset - label.length : offset,
      lead: 0,
      read: (gap) => this.read({ letters: tape.readFrom(start + sync.length), header, hasPreamble, hasOpening }, gap),
    };
  }
}
