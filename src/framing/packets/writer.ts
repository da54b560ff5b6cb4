// Writes a packet stream: the opening, and then the data a group at a time. It holds one group, however long the stream.
import { ByteQueue } from '../../codec/byte-queue.js';
import type { Codec } from '../../codec/codec.js';
import { copyBytes } from '../../platform/bytes.js';
import { containerOf, type Format, PACKET_VERSION } from '../blocks/marks.js';
import { packetsOf } from './group.js';
import { openingOf } from './opening.js';
import type { PacketPlan } from './plan.js';
import { Shaper } from './shaper.js';

export interface PacketStatistics {
  cost: number;
  letters: number;
  packets: number;
  parityPackets: number;
  groups: number;
}

/** Output is handed on once there are so many bits of it. */
const PIECE_BITS = 2 ** 19;
const LINE_FEED = 0x0a;

export class PacketWriter implements Codec {
  /** `cost` and `letters` stay 0 in the packed format, unless `countsLetters` is set. */
  readonly statistics: PacketStatistics = { cost: 0, letters: 0, packets: 0, parityPackets: 0, groups: 0 };
  private readonly data = new ByteQueue();
  private firstTag = 0;
  private previousTag = 0;
  private wasFull = false;
  /** The bits of the last packed byte, until it is full. */
  private partial = 0;
  private partialLength = 0;

  constructor(
    private readonly plan: PacketPlan,
    private readonly format: Format,
    private readonly countsLetters = false,
  ) {}

  *write(chunk: Uint8Array): Generator<Uint8Array> {
    const { groupSize } = this.plan;
    for (let start = 0; start < chunk.length; ) {
      // A full group waits for the next byte, since it must say whether it is the last.
      if (this.data.length === groupSize) yield* this.writeGroup(false);
      const part = chunk.subarray(start, start + groupSize - this.data.length);
      this.data.append(part);
      start += part.length;
    }
  }

  /** Ends the group, so that a reader can deliver all that was written. */
  *flush(): Generator<Uint8Array> {
    if (this.data.length > 0) yield* this.writeGroup(false, true);
  }

  *end(): Generator<Uint8Array> {
    yield* this.writeGroup(true);
    if (this.format === 'text') yield Uint8Array.of(LINE_FEED);
  }

  private *writeGroup(isLast: boolean, isFlush = false): Generator<Uint8Array> {
    const { data, plan, format, statistics, firstTag, previousTag } = this;
    const position = data.offset;
    const packets = packetsOf(data.bytes, { position, isLast, firstTag, previousTag }, (size) =>
      plan.cutFor(size, isLast && this.wasFull),
    );
    this.wasFull = data.length === plan.groupSize;
    data.skip(data.length);
    this.previousTag = packets[0].tag;
    if (position === 0) this.firstTag = packets[0].tag;
    statistics.groups++;
    statistics.packets += packets.length;
    statistics.parityPackets += packets.length - packets[0].dataCount;
    if (position === 0 && format === 'packed') yield containerOf(plan.channel, PACKET_VERSION);

    for (let index = 0; index < packets.length; ) {
      const shaper = new Shaper(plan.channel, undefined, this.partial, this.partialLength);
      const { home, idle } = shaper.graph;
      const isOpening = position === 0 && index === 0;
      if (isOpening) shaper.writeBits(openingOf(plan.channel));
      do shaper.writePacket(packets[index++]);
      while (index < packets.length && shaper.length < PIECE_BITS);
      // Idle letters push the last packet out of its unfinished byte. Text has them too, to keep the letters the same.
      if (index === packets.length && isFlush) shaper.writeBits(idle);

      const pieces: Uint8Array[] = [];
      if (format === 'text' || this.countsLetters) {
        const text = format === 'text' ? pieces : undefined;
        const { cost, count } = shaper.spell(this.partialLength, shaper.length, isOpening ? 0 : home, text);
        statistics.cost += cost;
        statistics.letters += count;
      }
      if (format === 'packed') {
        // Zeros could break the channel's constraint.
        if (index === packets.length && isLast) shaper.writeBits(idle.slice(0, -shaper.length & 7));
        const { bytes } = shaper;
        pieces.push(copyBytes(bytes.subarray(0, -1)));
        this.partial = bytes[bytes.length - 1];
        this.partialLength = shaper.length & 7;
      }
      yield* pieces;
    }
  }
}
