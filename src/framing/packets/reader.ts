// Reads packet streams, and hands upward the bytes that they carry.
//
// The packets come from a trail (trail.ts), are sorted into groups (assembler.ts), and the groups are put in order
// (sequence.ts). This file leads them through those three, weighs the input between trails, and reports repairs.
import { NO_BYTES } from '../../codec/byte-queue.js';
import type { Input } from '../../codec/input.js';
import { LopsidedError } from '../../errors.js';
import { isClosing } from '../../medium/surroundings.js';
import { concatBytes } from '../../platform/bytes.js';
import { SPACE } from '../../text/ascii.js';
import type { FramingReader, Gap, Parsing, Reading, Search } from '../framing.js';
import { SHORTEST_STREAM } from '../losses.js';
import { Account } from './account.js';
import { Assembler } from './assembler.js';
import { isScrapOf } from './copies.js';
import type { Group } from './group.js';
import { Reserve } from './mender.js';
import { holdsOtherLetters, isHarmless, type Noise } from './noise.js';
import { type Entry, PacketSearch } from './search.js';
import type { Step } from './sequence.js';
import { type Stop, Trail } from './trail.js';

export interface PacketHooks {
  /** Sees each group before its bytes are handed on. Its packets are then listed. */
  readonly observeGroup?: (group: Group, startsStream: boolean) => void;
}

/** A writer fills its groups, so one that is smaller than both of these, and is not the last, was ended by a flush. */
const FLUSHED_PACKETS = 128;
const FLUSHED_BYTES = 2 ** 15;
/** A gap of more than so many packets after the last one is damage, and not a cut. */
const CUT_PACKETS = 1.5;
/** So many gaps wait to be judged at most. */
const MOST_NOISES = 64;

export class PacketReader implements FramingReader {
  private ownAssembler: Assembler | undefined;
  private readonly account = new Account();
  private readonly reserve = new Reserve();
  /** Where the latest trail stopped, and the gap after that. */
  private stop: Stop | undefined;
  private gap: Gap | undefined;
  private readonly noises: Noise[] = [];

  constructor(
    private readonly reading: Reading,
    private readonly hooks: PacketHooks,
  ) {}

  /** It is made on first use, since most inputs hold no packets. */
  private get assembler(): Assembler {
    this.ownAssembler ??= new Assembler(() => {
      const problem =
        'a stream came again with a damaged start or end, so it may be a repeat or a second stream; it was written once';
      const error = new LopsidedError('BAD_PACKETS', problem, { offset: this.assembler.sequence.offset });
      this.reading.losses.reportStray(error, false);
    });
    return this.ownAssembler;
  }

  find(input: Input): Search {
    return new PacketSearch(input, this.reading.plan.channel, this.stop?.notation, this.reserve, (entry, gap) =>
      this.read(entry, gap),
    );
  }

  strayBytesIn(gap: Gap): number {
    const { sequence } = this.assembler;
    const { notation, knownTailBytes, possibleTailBytes } = this.stop as Stop;
    const { completed: last } = sequence;
    this.gap = gap;
    const bytes = gap.bytes.subarray(knownTailBytes);
    const firstStray = bytes.findIndex((byte) => byte > SPACE || (notation.spelling.hasEnvelope && gap.length > 0));
    if (sequence.isUnfinished || !last || firstStray < 0 || isClosing(bytes)) return 0;
    const length = Math.min(gap.length, bytes.length - firstStray);
    const isSuspect = gap.showsStream || holdsOtherLetters(bytes, notation);
    const stray = isSuspect ? length : Math.max(0, Math.ceil(length - possibleTailBytes));
    // A sign-off or an added letter is too short to be a stream.
    const isSignOff = !isSuspect && stray < (last.descriptor?.parityCount ? SHORTEST_STREAM : 1);
    const isScrap = (): boolean => isScrapOf(bytes, sequence.streamUpTo(last)[0] ?? last) || isScrapOf(bytes, last);
    if (!isSignOff && !isScrap()) return stray;
    this.account.skippedBytes += stray;
    return 0;
  }

  *leave(isFollowed: boolean): Parsing {
    const { assembler, stop, gap } = this;
    yield* this.handOn(assembler.endRun(this.bytesSinceStop()));
    const isCut = !isFollowed && (gap?.length ?? 0) < CUT_PACKETS * (stop?.packetBytes ?? 0);
    yield* this.handOn(assembler.sequence.close(isCut));
    this.judgeNoise(assembler.sequence.completed);
    this.report();
  }

  /** A receiver that joins a live stream late would otherwise wait for groups that are long gone. */
  *releaseWhenIdle(): Parsing {
    const { sequence } = this.assembler;
    const held = this.reading.losses.isRecovering ? sequence.newestHeld : undefined;
    if (!held?.descriptor) return;
    const { isLast, length } = held.descriptor;
    const isFlushed = !isLast && held.packetCount < FLUSHED_PACKETS && length < FLUSHED_BYTES;
    if (isFlushed) yield* this.handOn(sequence.release());
  }

  private *read({ scanner, hits, offset, lead }: Entry, gap: Gap): Parsing {
    const { assembler } = this;
    const { sequence } = assembler;
    const trail = new Trail(scanner, hits);
    const { tape } = trail;
    const { notation } = tape;
    const isInside = sequence.isUnfinished;
    const noise = { gap, notation, lead, isBeforeFirstPacket: trail.hit.found.index === 0, isInside };
    // Noise inside a stream can be judged at once, and only that which is not harmless is kept.
    const needsJudging = isInside ? !isHarmless(noise, undefined) : gap.length > 0;
    if (needsJudging && this.noises.push(noise) > MOST_NOISES) this.judgeNoise(sequence.completed);
    let group: Group;
    let isFinal: boolean;
    do {
      const { hit, previous } = trail;
      const packet = hit.found;
      if (!assembler.goesOn(packet)) {
        const end = tape.locate(hit.end).offset;
        const after = previous ? trail.bytesBetween(previous.start, hit.start) : this.bytesSinceStop();
        const before = previous
          ? trail.bytesBetween(previous.end, hit.end)
          : concatBytes([gap.bytes.subarray(this.stop?.knownTailBytes), tape.input.between(offset, end)]);
        sequence.offset = end;
        yield* this.handOn(assembler.startRun(packet, notation, after, before));
      }
      group = assembler.group as Group;
      if (this.hooks.observeGroup && !group.arrived.get(packet.index)) group.listing.push(trail.describe());
      yield* this.handOn(assembler.add(packet));
      isFinal = group.descriptor?.isLast === true && packet.index === group.packetCount - 1;
    } while (!isFinal && (yield* trail.advance()));

    const stop = yield* trail.stop(group.packetCount - 1 - trail.hit.found.index, isFinal);
    sequence.offset = tape.input.offset;
    this.stop = stop;
    this.gap = undefined;
    this.account.skippedBytes += stop.foreignBytes;
    if (!stop.isClean) return;
    yield* this.handOn(assembler.endRun(stop.bytes));
    if (!sequence.isUnfinished && !trail.hasCuts) this.report();
  }

  /** The input from the start of the last trail's last packet to the end of the gap after it. */
  private bytesSinceStop(): Uint8Array {
    return concatBytes([this.stop?.bytes ?? NO_BYTES, this.gap?.bytes ?? NO_BYTES]);
  }

  private *handOn(steps: Iterable<Step>): Parsing {
    for (const step of steps) {
      if (step.kind !== 'group') {
        yield step;
        continue;
      }
      // What was taken for a repeat is delivered after all.
      if (step.isAgain) this.assembler.repeatedBytes = 0;
      if (step.startsStream) {
        this.report();
        this.judgeNoise(step.group);
      }
      this.account.add(step.group);
      this.hooks.observeGroup?.(step.group, step.startsStream);
    }
  }

  private judgeNoise(first: Group | undefined): void {
    for (const noise of this.noises.splice(0)) {
      const { gap, lead } = noise;
      if (gap.length > lead) this.account.skippedBytes += gap.length;
      if (isHarmless(noise, first)) continue;
      const problem = 'what stands before a stream of packets may be another stream, damaged or on a custom channel';
      const error = gap.showsStream && gap.error().code !== 'NOT_LOPSIDED' ? gap.error() : undefined;
      this.reading.losses.reportStray(error ?? new LopsidedError('BAD_PACKETS', problem, gap.place), false);
    }
  }

  private report(): void {
    const { repeatedBytes } = this.assembler;
    this.account.skippedBytes += repeatedBytes;
    this.assembler.repeatedBytes = 0;
    const repair = this.account.report();
    if (repair) this.reading.plan.onRepair?.(repeatedBytes > 0 ? { ...repair, repeatedBytes } : repair);
  }
}
