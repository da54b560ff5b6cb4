// One packet on the channel: the packet mark, the packet's bytes as a walk through the bit graph, and the way home.
// See "Packets" and "Shaping" in docs/format.md.
//
// The walk is made in *strides* of several bits, so that the arithmetic coder works once for many letters.

import type { Channel } from '../../channel/channel.js';
import type { Bits } from '../../channel/packing.js';
import { addNumber, Fields } from '../../codec/fields.js';
import { LopsidedError } from '../../errors.js';
import { joinSpans, loadBits, type Span } from '../../kernel/bits.js';
import { type Job, type Resident, runJob } from '../../kernel/job.js';
import type { Address, Kernel } from '../../kernel/module.js';
import { MAX_PACKET_SIZE } from '../../limits.js';
import { crc32, varint } from '../../platform/bytes.js';
import { memoize } from '../../platform/memoize.js';
import type { Attempt, Quarry } from '../scanner.js';
import { BitGraph, CERTAIN } from './bit-graph.js';

export interface Packet {
  /** Data packets come first in a group, and then parity packets. */
  readonly index: number;
  readonly dataCount: number;
  /** The low 16 bits of the CRC of the group's bytes. */
  readonly tag: number;
  readonly payload: Uint8Array;
}

/** A packet as it was read, with the node at which its way home starts. */
export interface ReadPacket extends Packet {
  readonly node: number;
}

const CRC_BYTES = 4;
const TAG_BYTES = 2;
/** More than a packet's fields and its largest payload take. */
const PACKET_ROOM = MAX_PACKET_SIZE + 64;
/** The shares of a node's strides add up to 2 to this power. */
const SHARE_BITS = 15;
const STRIDE_WIDTHS = [12, 8, 4];
const MOST_STRIDES = 2 ** 17;
/** In a stride's outcome, the next node stands above the bits. */
const NODE_SHIFT = 12;
/** A walk is first given so many bits for each byte. */
const USUAL_BITS_PER_BYTE = 32;
const MOST_BITS = 2 ** 30;

/** The kernel's lookups, which kernel/assembly/shape.ts explains. */
interface Lookups {
  readonly width: number;
  readonly strides: Int32Array;
  readonly byBits: Int32Array;
  readonly byShare: Int32Array;
}

function buildLookups({ nodeCount, next, chances, mark }: BitGraph): Lookups {
  const width = STRIDE_WIDTHS.find((bits) => nodeCount * 2 ** bits <= MOST_STRIDES) ?? 1;
  const byBits = new Int32Array(nodeCount << width);
  const byShare = new Int32Array(nodeCount << width);
  const strides = new Int32Array(2 * byBits.length + 2);
  const cell = SHARE_BITS - width;
  let used = 2;
  // Only nodes at which a stride can start get lookups. A Set visits what is added to it on the way.
  const origins = new Set([mark.end]);
  for (const origin of origins) {
    const divide = (node: number, depth: number, bits: number, start: number, end: number): void => {
      if (start === end) return;
      if (depth < width) {
        const middle = start + Math.round(((end - start) * chances[2 * node]) / CERTAIN);
        divide(next[2 * node], depth + 1, bits, start, middle);
        divide(next[2 * node + 1], depth + 1, bits | (1 << depth), middle, end);
        return;
      }
      byBits[(origin << width) + bits] = 4 * used;
      for (let top = -(-start >> cell); top << cell < end; top++) byShare[(origin << width) + top] = 4 * used;
      strides[used++] = start | (end << 16);
      strides[used++] = bits | (node << NODE_SHIFT);
      origins.add(node);
    };
    divide(origin, 0, 0, 0, 2 ** SHARE_BITS);
  }
  return { width, strides: strides.subarray(0, used), byBits, byShare };
}

export function packBits(bits: readonly number[]): Bits {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (const [place, bit] of bits.entries()) bytes[place >> 3] |= bit << (place & 7);
  return { bytes, start: 0, length: bits.length };
}

/** Writes and reads the packets of one channel. */
export class Shaper implements Resident, Quarry<ReadPacket> {
  readonly mark: Bits;
  readonly lookups: Resident = this;
  private readonly strides: Lookups;
  private readonly waysHome = new Map<number, Bits>();
  /** In the kernel's memory: the lookups, the graph, and room for the packet in hand. */
  private strideAddresses: [Address, Address, Address] = [0, 0, 0];
  private graphAddresses: [Address, Address, Address] = [0, 0, 0];
  private packet: Address = 0;

  static readonly of: (channel: Channel) => Shaper = /* @__PURE__ */ memoize(
    (channel) => new Shaper(BitGraph.of(channel)),
  );

  private constructor(readonly graph: BitGraph) {
    this.mark = packBits(graph.mark.bits);
    this.strides = buildLookups(graph);
  }

  install(job: Job): void {
    const { strides, byBits, byShare } = this.strides;
    const { next, letters, costs } = this.graph;
    this.strideAddresses = [job.loadArray(strides), job.loadArray(byBits), job.loadArray(byShare)];
    this.graphAddresses = [job.loadArray(next), job.loadArray(letters), job.loadArray(costs)];
    this.packet = job.reserve(PACKET_ROOM);
  }

  select(kernel: Kernel): void {
    kernel.useStrides(this.strides.width, ...this.strideAddresses);
  }

  wayHome(node: number): Bits {
    const bits = this.waysHome.get(node) ?? packBits(this.graph.wayHome(node));
    this.waysHome.set(node, bits);
    return bits;
  }

  /** The bits of these packets, from home to home. They begin at the bit `alignment` of their first byte. */
  write(packets: readonly Packet[], alignment = 0): Bits {
    return runJob(this, (job) => {
      const mark = loadBits(job, this.mark);
      const spans = packets.flatMap((packet) => {
        const walk = this.shape(job, packet);
        return [mark, walk, loadBits(job, this.wayHome(job.kernel.stopNode.value))];
      });
      return joinSpans(job, spans, alignment);
    });
  }

  read(job: Job, span: Span, _bits: Bits, start: number): Attempt<ReadPacket> {
    const { kernel } = job;
    const from = span.start + start + this.mark.length;
    const stop = kernel.unshape(this.packet, job.addressOf(span), from, span.start + span.length, this.graph.mark.end);
    const end = Math.abs(stop) - span.start;
    if (stop < 0) return { end };

    const bytes = job.view(this.packet, PACKET_ROOM);
    const fields = new Fields(bytes);
    const size = fields.varint() + 1;
    const dataCount = fields.byte();
    const check = fields.number(CRC_BYTES);
    const length = fields.offset + 1 + TAG_BYTES + size;
    kernel.scramble(this.packet + fields.offset, this.packet + length, check);
    bytes.fill(0, fields.offset - CRC_BYTES, fields.offset);
    if (crc32(bytes.subarray(0, length)) !== check || dataCount === 0) return { end };
    const index = fields.byte();
    const tag = fields.number(TAG_BYTES);
    return {
      end,
      found: { index, dataCount, tag, payload: bytes.slice(fields.offset, length), node: kernel.stopNode.value },
    };
  }

  /** The letters of a walk from this node: what they cost, and how many they are. */
  measure(bits: Bits, node: number): { cost: number; count: number } {
    return runJob(this, (job) => {
      const { address, start, length } = loadBits(job, bits);
      const cost = job.kernel.walk(address, start, start + length, node, ...this.graphAddresses);
      return { cost, count: job.kernel.walkLetters.value };
    });
  }

  private shape(job: Job, { index, dataCount, tag, payload }: Packet): Span {
    const head = addNumber([...varint(payload.length - 1), dataCount], 0, CRC_BYTES);
    const fields = addNumber([...head, index], tag, TAG_BYTES);
    const bytes = job.view(this.packet, fields.length + payload.length);
    const { length } = bytes;
    bytes.set(fields);
    bytes.set(payload, fields.length);
    const check = crc32(bytes);
    bytes.set(addNumber([], check, CRC_BYTES), head.length - CRC_BYTES);
    job.kernel.scramble(this.packet + head.length, this.packet + length, check);
    // The length of the walk has no useful bound, so it is given more room until it fits.
    for (let limit = USUAL_BITS_PER_BYTE * length; limit <= MOST_BITS; limit *= 4) {
      const address = job.reserve(limit / 8);
      const bitCount = job.kernel.shape(this.packet, length, address, limit, this.graph.mark.end);
      if (bitCount > 0) return { job, address, start: 0, length: bitCount };
    }
    throw new LopsidedError('LIMIT_EXCEEDED', 'a packet takes too many letters of this channel');
  }
}
