// Reads a packet stream: sorts the scanner's packets into groups, delivers each group's data as soon as enough of its
// packets are in, tells of what is past repair, and finds where the stream ends.
//
// A stream whose last packet is intact ends there. Otherwise the reader looks into the *gap*, the input since the last
// intact packet, for the start of another stream.
import { finish, Input } from '../../codec/input.js';
import { LopsidedError } from '../../errors.js';
import { containerAt } from '../blocks/marks.js';
import { Group, MAX_DESCRIPTOR_BYTES } from './group.js';
import { type PacketStream, probePackets, SHORT_LOOK_AHEAD } from './probe.js';
import { type FoundPacket, LOOSE_BITS, type Scanner } from './scanner.js';
import { type Events, type PacketEvent, type PacketInfo, Sequence } from './sequence.js';
import { Shaper } from './shaper.js';

export type { GroupInfo, PacketEvent } from './sequence.js';

/** A long gap is searched and dropped in stretches that overlap by this much, which is more than any opening. */
const OVERLAP = 2 ** 14;
/** Damage may add so many bytes after the last packet. */
const SLACK_BYTES = 64;
/** So many closed groups are kept, to know their packets if the line repeats them. */
const KEPT_GROUPS = 2;

class Reader {
  private readonly scanner: Scanner;
  private readonly input: Input;
  private sequence = new Sequence();
  private group: Group;
  /** The stream's groups before that, latest first. */
  private earlier: Group[] = [];
  private listing: PacketInfo[] = [];
  /** The latest intact packet, and the most bits that one of its group took. */
  private last: FoundPacket;
  private span = 0;
  /** How long the gap was when it was last searched. */
  private searchedGap = 0;
  /** Whether the gap has grown so long that its start was skipped. */
  private isGapDropped = false;
  /** Those that earlier streams have reported. */
  private foreignBytes = 0;

  constructor(private readonly stream: PacketStream) {
    this.scanner = stream.scanner;
    this.input = stream.scanner.input;
    [this.last] = stream.packets;
    this.group = new Group(this.last);
  }

  *read(): Generator<PacketEvent | undefined, void, void> {
    const { scanner, input } = this;
    if (this.stream.followsWreck) {
      const problem = 'the damage is past repair: a stream has no intact packet';
      const error = new LopsidedError('BAD_PACKETS', problem, { offset: input.offset });
      yield { kind: 'loss', position: 0, length: undefined, error };
    }
    let end: number | undefined;
    for (let { packets } = this.stream; end === undefined; ) {
      for (const packet of packets) {
        const owner = this.ownerOf(packet);
        if (owner !== this.group || packet.index <= owner.highestIndex) end = this.endBefore(packet);
        if (end !== undefined) break;
        if (!owner) {
          yield* this.closeGroup(false);
          this.earlier = [this.group, ...this.earlier].slice(0, KEPT_GROUPS);
          this.group = new Group(packet);
        }
        yield* this.add(packet, owner ?? this.group);
      }
      end ??= this.cleanEnd() ?? this.searchGap();
      if (end !== undefined) break;
      input.skip(scanner.tape.keepFrom(this.last.start) - input.offset);
      while (scanner.backlog === 0 && !input.hasEnded) yield;
      packets = scanner.scan();
    }
    yield* this.closeGroup(true);
    yield* this.endStream(this.last.end);
    input.skip(end - input.offset);
  }

  private get isInLastGroup(): boolean {
    return this.group.descriptor?.isLast ?? false;
  }

  private offsetOf(bits: number): number {
    return this.scanner.tape.locate(bits).offset;
  }

  private get isDone(): boolean {
    return this.isInLastGroup && this.group.isWhole;
  }

  /** The current group; or an earlier one, if the line repeats itself; or undefined if the packet starts a group. */
  private ownerOf(packet: FoundPacket): Group | undefined {
    const { group } = this;
    const { index, payload } = packet;
    const owner = group.mayHold(packet) ? group : this.earlier.find((closed) => closed.mayHold(packet));
    if (!owner || (owner === group && index > group.highestIndex)) return owner;
    // A first packet that holds only part of its descriptor can equal that of another group.
    const isDue = index === 0 && group.highestIndex === group.packetCount - 1;
    if (isDue && payload.length < MAX_DESCRIPTOR_BYTES) return undefined;
    // The same stream may be sent again. That shows in its very first packet, or in enough to repair its first group.
    const isFirst = owner.descriptor ? owner.descriptor.position === 0 : !this.sequence.hasBegun;
    const startsAgain = index === 0 || (this.isDone && owner.packetCount - index >= owner.dataCount);
    return isFirst && startsAgain ? undefined : owner;
  }

  /** The offset at which the stream ends, if it does so before a packet that does not go on with the current group. */
  private endBefore({ start }: FoundPacket): number | undefined {
    const mayHaveEnded = this.isInLastGroup || !this.group.isWhole;
    return this.cleanEnd() ?? (mayHaveEnded ? this.findNextStream(this.scanner.tape.offsetBefore(start)) : undefined);
  }

  private *add(packet: FoundPacket, owner: Group): Events {
    const { group } = this;
    const { index, payload, start, end, cost } = packet;
    this.span = Math.max(group.highestIndex < 0 ? 0 : this.span, end - start);
    this.last = packet;
    [this.searchedGap, this.isGapDropped] = [0, false];
    if (owner !== group || group.arrived.get(index)) {
      this.sequence.report.repeatedBytes += payload.length;
      return;
    }
    if (this.stream.options.inspects) {
      this.listing.push({ index, offset: this.scanner.tape.offsetBefore(start), size: payload.length, cost });
    }
    const data = group.add(packet) ? group.repair() : undefined;
    if (data) yield* this.deliver(data, false);
  }

  private *deliver(data: Uint8Array | undefined, isAtEnd: boolean): Events {
    const { group } = this;
    if (!this.sequence.admits(group)) yield* this.endStream(this.last.start);
    // If all packets up to some point arrived, and then nothing more, the cause is a cut and not noise.
    const arrived = group.arrived.cardinality();
    const isCut = isAtEnd && arrived < group.dataCount && arrived === group.highestIndex + 1 && this.isGapShort();
    yield* this.sequence.append(group, data, (problem) => {
      const place = { offset: this.offsetOf(this.last.end) };
      return isCut
        ? new LopsidedError('TRUNCATED', `the stream is cut short: ${problem}`, place)
        : new LopsidedError('BAD_PACKETS', `the damage is past repair: ${problem}`, place);
    });
  }

  private isGapShort(): boolean {
    return this.scanner.tape.end.bits - this.last.end < 1.5 * this.span;
  }

  private *closeGroup(isAtEnd: boolean): Events {
    const { group, listing } = this;
    if (!group.isWhole) yield* this.deliver(undefined, isAtEnd);
    const { report } = this.sequence;
    const { descriptor, dataCount, isWhole, lost } = group;
    const arrived = group.arrived.cardinality();
    report.failedGroups += Number(!isWhole);
    report.arrivedPackets += arrived;
    report.lostPackets += lost.cardinality();
    report.repairedPackets += group.repairedPackets;
    report.repairedBytes += group.repairedBytes;
    report.margin = Math.min(report.margin, isWhole ? arrived - dataCount : Math.min(-1, arrived - dataCount));
    if (!this.stream.options.inspects) return;
    const { position, length, parityCount } = descriptor ?? {};
    const lostIndexes = lost.toArray();
    this.listing = [];
    yield { kind: 'group', position, length, parityCount, dataCount, isWhole, packets: listing, lostIndexes };
  }

  private *endStream(bits: number): Events {
    const { sequence } = this;
    const { channel, format } = this.stream;
    const { offset, foreignBytes } = this.scanner.tape.locate(bits);
    yield* sequence.end(offset);
    sequence.report.foreignBytes = foreignBytes - this.foreignBytes;
    this.foreignBytes = foreignBytes;
    [this.sequence, this.earlier] = [new Sequence(), []];
    yield { kind: 'end', channel, format, report: sequence.report };
  }

  /** The offset after the stream, if its last packet is in, and is followed by just what the writer put there. */
  private cleanEnd(): number | undefined {
    const { scanner, input, last, group } = this;
    if (!this.isInLastGroup || last.tag !== group.tag || last.index < group.packetCount - 1) return undefined;
    const isPacked = scanner.format === 'packed';
    const copy = new Shaper(scanner.channel);
    copy.writePacket(last);
    if (isPacked) copy.writeBits(copy.graph.idle.slice(0, -(last.start + copy.length) & 7));
    const end = last.start + copy.length;
    const tail = Array.from({ length: 2 * LOOSE_BITS }, (_, place) => copy.bitAt(copy.length - 2 * LOOSE_BITS + place));
    if (!scanner.hasBits(end - tail.length, tail)) return undefined;
    const { offset, foreignBytes } = scanner.tape.locate(end);
    const after = input.bytes[offset - input.offset];
    // Letters among foreign bytes may be those of the next stream, standing in for some that were dropped.
    const isUnbroken = foreignBytes === scanner.tape.locate(end - tail.length).foreignBytes;
    return isPacked || (isUnbroken && (after === 0x0a || after === 0x0d)) ? offset : undefined;
  }

  /** The offset at which another stream starts in the gap, before `limit`. */
  private findNextStream(limit: number): number | undefined {
    const { input } = this;
    const { channel, findPlainStream } = this.stream.options;
    const start = this.offsetOf(this.last.end - LOOSE_BITS);
    let gap = input.bytes.subarray(start - input.offset, limit - input.offset);
    const { length } = gap;
    const container = gap.findIndex((_, at) => containerAt(gap, at) !== undefined);
    if (container >= 0) gap = gap.subarray(0, container);
    const plain = findPlainStream?.(gap) ?? -1;
    if (plain >= 0) gap = gap.subarray(0, plain);
    // Probing is slow, and a stream that follows a cut starts early in the gap.
    const found =
      (this.isGapDropped ? undefined : finish(probePackets(Input.of(gap), { channel })))?.offset ?? gap.length;
    return found < length ? start + found : undefined;
  }

  /** The offset at which the stream ends, if the gap shows it. */
  private searchGap(): number | undefined {
    const { scanner, input, last, group } = this;
    const { tape } = scanner;
    const isOver = input.hasEnded && scanner.backlog === 0;
    if (!isOver && !this.isInLastGroup && tape.end.offset - input.offset < 2 * SHORT_LOOK_AHEAD) return undefined;
    const start = this.offsetOf(last.end);
    const gap = tape.end.offset - start;
    // The most input that the rest of the group can explain.
    const missingBits = (group.packetCount - 1 - last.index) * this.span + LOOSE_BITS;
    const rest = (2 * missingBits * (start - this.offsetOf(last.start))) / (last.end - last.start) + SLACK_BYTES;
    const { isDone } = this;
    const isLong = gap > 2 * SHORT_LOOK_AHEAD + (isDone ? rest : 0);
    // A live stream may follow, so look as the gap grows; but not while the next packet is only on its way.
    const isOverdue = group.packetCount === last.index + 1 || !this.isGapShort() || scanner.unfinished.length === 0;
    const isWorthLooking = this.isInLastGroup && scanner.backlog === 0 && isOverdue && gap > 1.05 * this.searchedGap;
    if (!isOver && !isLong && !isWorthLooking) return undefined;
    this.searchedGap = gap;
    const next = gap > 0 ? this.findNextStream(tape.end.offset) : undefined;
    if (next !== undefined || !(isOver || isLong)) return next;

    if (isDone) return gap <= rest ? tape.end.offset : start;
    if (isOver) return tape.end.offset;
    input.skip(tape.end.offset - OVERLAP - input.offset);
    this.isGapDropped = true;
    return undefined;
  }
}

/**
 * Reads the stream that `probePackets` found, and skips the input to its end. It yields undefined to wait for input.
 * A stream on the same channel that follows a damaged end is read as well, and has its own `end` event.
 */
export function readPackets(stream: PacketStream): Generator<PacketEvent | undefined, void, void> {
  return new Reader(stream).read();
}
