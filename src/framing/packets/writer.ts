// Writes a packet stream: the opening, and then the data a group at a time. It holds one group, however long the stream.
// See "Packet streams" in docs/format.md.

import type { Bits } from '../../channel/packing.js';
import { ByteQueue } from '../../codec/byte-queue.js';
import { kernelChannelOf } from '../../kernel/channel.js';
import type { LetterWriter, Medium } from '../../medium/medium.js';
import { PACKED } from '../../medium/packed.js';
import { containerOf } from '../container.js';
import type { FramingWriter, Writing } from '../framing.js';
import type { WritingPlan } from '../plan.js';
import type { Statistics } from '../statistics.js';
import { packBits } from './bit-graph.js';
import { endingOf } from './ending.js';
import { type Cut, packetsOf } from './group.js';
import { openingOf } from './opening.js';
import { type PacketPlan, planPackets } from './plan.js';
import { Shaper } from './shaper.js';

/** Packets are shaped and handed on about so many bytes at a time. */
const PIECE_BYTES = 2 ** 15;

export class PacketWriter implements FramingWriter {
  private readonly plan: PacketPlan;
  private readonly shaper: Shaper;
  private readonly letters: LetterWriter;
  private readonly figures = { packets: 0, parityPackets: 0, groups: 0 };
  private readonly data = new ByteQueue();
  private cost = 0;
  private firstTag = 0;
  private previousTag = 0;
  private wasFull = false;

  constructor(
    { channel, protection, hasMovedCode }: WritingPlan,
    private readonly medium: Medium,
    private readonly statistics?: Statistics,
  ) {
    this.plan = planPackets(channel, protection, hasMovedCode);
    this.shaper = Shaper.of(channel);
    // The ending fills the last byte, so there is no padding.
    const envelope = { label: containerOf(channel, this.plan.version), padding: 0 };
    this.letters = medium.writer(kernelChannelOf(channel), envelope);
  }

  *write(chunk: Uint8Array): Writing {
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
  *flush(): Writing {
    if (this.data.length === 0) return;
    yield* this.writeGroup(false);
    // Idle letters push the last packet out of its unfinished byte. Text has them too, to keep the letters the same.
    yield* this.send(packBits(this.shaper.graph.idle));
  }

  *end(): Writing {
    const { statistics, plan, data } = this;
    yield* this.writeGroup(true);
    const { channel, version } = plan;
    const { graph } = this.shaper;
    // What fills a byte is no part of the cost, which is then the same in every medium.
    this.cost += graph.costOf(endingOf(channel, version), graph.home);
    const bitCount = this.medium === PACKED ? this.letters.alignment : undefined;
    yield* this.letters.send(packBits(endingOf(channel, version, bitCount)));
    yield* this.letters.close();
    if (!statistics) return;
    // The payload counts for what its share of the bytes would cost at capacity. All else is overhead.
    statistics.payloadCost = ((1 - statistics.headerShare) * 8 * data.offset) / plan.channel.capacity;
    statistics.cost = this.cost;
    statistics.packets = this.figures;
  }

  private *writeGroup(isLast: boolean): Writing {
    const { data, plan, figures, firstTag, previousTag } = this;
    const position = data.offset;
    const lastPlace = this.wasFull ? 'remainder' : 'last';
    const cutFor = (size: number): Cut => plan.cutFor(size, isLast ? lastPlace : 'inner');
    const packets = packetsOf(data.bytes, { position, isLast, firstTag, previousTag }, cutFor);
    const [{ tag, dataCount, payload }] = packets;
    this.wasFull = data.length === plan.groupSize;
    data.skip(data.length);
    this.previousTag = tag;
    figures.groups++;
    figures.packets += packets.length;
    figures.parityPackets += packets.length - dataCount;
    if (position === 0) {
      this.firstTag = tag;
      yield* this.send(packBits(openingOf(plan.channel)), 0);
    }
    const step = Math.ceil(PIECE_BYTES / payload.length);
    for (let index = 0; index < packets.length; index += step) {
      yield* this.send(this.shaper.write(packets.slice(index, index + step), this.letters.alignment));
    }
  }

  /** `node` is where the bits start in the bit graph. */
  private send(bits: Bits, node = this.shaper.graph.home): Iterable<Uint8Array> {
    if (this.statistics) this.cost += this.shaper.measure(bits, node).cost;
    return this.letters.send(bits);
  }
}
