// One packet on the channel: the packet mark, the packet's bytes as a walk through the bit graph, and the way home.
// In version 3 it may have check bits too, by which a damaged packet is mended.
// See "Packets", "Shaping" and "Check bits" in docs/format.md.
//
// The walk is made in *strides* of several bits, so that the arithmetic coder works once for many letters.

import type { Channel } from '../../channel/channel.js';
import { type Bits, hasBitsAt } from '../../channel/packing.js';
import { addNumber, Fields } from '../../codec/fields.js';
import { LopsidedError } from '../../errors.js';
import { joinSpans, loadBits, type Span } from '../../kernel/bits.js';
import { type Job, type Resident, runJob } from '../../kernel/job.js';
import type { Address, Kernel } from '../../kernel/module.js';
import { MAX_PACKET_SIZE } from '../../limits.js';
import { crc32, varint } from '../../platform/bytes.js';
import { memoize } from '../../platform/memoize.js';
import { MENDING_VERSION, PACKET_VERSION } from '../container.js';
import type { Attempt, Quarry } from '../scanner.js';
import { BitGraph, CERTAIN, packBits } from './bit-graph.js';
import { Checks, DENSITIES, MARK_COUNT } from './checks.js';
import { Mender, Pace, Reserve } from './mender.js';

/** How a packet is put on the channel. It is the same for all packets of a group. */
export interface Form {
  readonly version: number;
  /** That of its check bits; 0 if it has none. */
  readonly level: number;
}

export interface Packet extends Form {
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
  readonly isMended: boolean;
}

const CRC_BYTES = 4;
export const TAG_BYTES = 2;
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
/** After its marks, a packet has reached the end of its CRC within so many borders' worth of bits. */
const HEAD_BORDERS = 7;
const MOST_BITS = 2 ** 30;

/** The kernel's lookups, which kernel/assembly/shape.ts explains. */
interface Lookups {
  readonly width: number;
  readonly strides: Int32Array;
  readonly byBits: Int32Array;
  readonly byShare: Int32Array;
}

function buildLookups({ nodeCount, next, chances, home }: BitGraph): Lookups {
  const width = STRIDE_WIDTHS.find((bits) => nodeCount * 2 ** bits <= MOST_STRIDES) ?? 1;
  const byBits = new Int32Array(nodeCount << width);
  const byShare = new Int32Array(nodeCount << width);
  const strides = new Int32Array(2 * byBits.length + 2);
  // `byShare` is indexed by the top bits of a share, which leaves out so many.
  const lowBits = SHARE_BITS - width;
  let used = 2;
  // Only nodes that a walk can reach get lookups. A Set visits what is added to it on the way.
  const origins = new Set([home]);
  for (const origin of origins) {
    for (let edge = 2 * origin; edge < 2 * origin + 2; edge++) if (chances[edge] > 0) origins.add(next[edge]);
    const divide = (node: number, depth: number, bits: number, start: number, end: number): void => {
      if (start === end) return;
      if (depth < width) {
        const middle = start + Math.round(((end - start) * chances[2 * node]) / CERTAIN);
        divide(next[2 * node], depth + 1, bits, start, middle);
        divide(next[2 * node + 1], depth + 1, bits | (1 << depth), middle, end);
        return;
      }
      byBits[(origin << width) + bits] = 4 * used;
      for (let top = Math.ceil(start / 2 ** lowBits); top << lowBits < end; top++) {
        byShare[(origin << width) + top] = 4 * used;
      }
      strides[used++] = start | (end << 16);
      strides[used++] = bits | (node << NODE_SHIFT);
    };
    divide(origin, 0, 0, 0, 2 ** SHARE_BITS);
  }
  return { width, strides: strides.subarray(0, used), byBits, byShare };
}

/** Version 3 inverts the CRC, so that every packet tells its version at no cost. */
function checkOf(crc: number, version: number): number {
  return version === PACKET_VERSION ? crc : ~crc >>> 0;
}

/** When to try an unfinished packet again. Damage may have misstated how many bits it lacks, or dropped some. */
function nextTry({ length }: Span, start: number, missing: number): number {
  return length + Math.ceil(Math.min(missing, length - start) / 2);
}

/** Writes and reads the packets of one channel. */
export class Shaper implements Resident {
  private readonly lookups: Lookups;
  readonly checks: Checks;
  private readonly mender: Mender;
  private readonly marks: Bits;
  /** So many bits tell one packet from all others. */
  private readonly headBits: number;
  /** By level. */
  private readonly preambles: readonly Bits[];
  private readonly waysHome = new Map<number, Bits>();
  /** In the kernel's memory: the lookups, the graph, and room for the packet in hand. */
  private lookupAddresses: [Address, Address, Address] = [0, 0, 0];
  private graphAddresses: [Address, Address, Address] = [0, 0, 0];
  private chances: Address = 0;
  private packet: Address = 0;

  static readonly of: (channel: Channel) => Shaper = /* @__PURE__ */ memoize(
    (channel) => new Shaper(BitGraph.of(channel)),
  );

  private constructor(readonly graph: BitGraph) {
    this.lookups = buildLookups(graph);
    this.checks = new Checks(graph);
    this.mender = new Mender(graph, this.checks);
    this.marks = packBits(this.checks.marks);
    this.headBits = this.marks.length + HEAD_BORDERS * this.checks.borderBits;
    this.preambles = this.checks.preambles.map(({ bits }) => packBits(bits));
  }

  install(job: Job): void {
    const { strides, byBits, byShare } = this.lookups;
    const { next, letters, costs, chances } = this.graph;
    this.lookupAddresses = [job.loadArray(strides), job.loadArray(byBits), job.loadArray(byShare)];
    this.graphAddresses = [job.loadArray(next), job.loadArray(letters), job.loadArray(costs)];
    this.chances = job.loadArray(chances);
    this.packet = job.reserve(PACKET_ROOM);
    this.mender.install(job);
  }

  select(kernel: Kernel): void {
    kernel.useStrides(this.lookups.width, ...this.lookupAddresses);
    kernel.useChecks(this.graphAddresses[0], this.chances, this.checks.borderBits);
    this.mender.select(kernel);
  }

  wayHome(node: number): Bits {
    const bits = this.waysHome.get(node) ?? packBits(this.graph.wayHome(node));
    this.waysHome.set(node, bits);
    return bits;
  }

  /** The bits of these packets, from home to home. They begin at the bit `alignment` of their first byte. */
  write(packets: readonly Packet[], alignment = 0): Bits {
    return runJob(this, (job) => {
      const spans = packets.flatMap((packet) => {
        const walk = this.shape(job, packet);
        const wayHome = this.wayHome(job.kernel.stopNode.value);
        return [loadBits(job, this.preambles[packet.level]), walk, loadBits(job, wayHome)];
      });
      return joinSpans(job, spans, alignment);
    });
  }

  /** The packets of one input, as a scanner looks for them. */
  quarry(reserve: Reserve): Quarry<ReadPacket> {
    const pace = new Pace();
    const read: Quarry<ReadPacket>['read'] = (job, span, bits, start, origin) => {
      const maySearch = pace.allows(origin + start);
      const attempt = this.read(job, span, bits, start, maySearch ? reserve : undefined);
      if (attempt.found) {
        reserve.earn(attempt.end - start);
        pace.reset();
      }
      const isInVain = !attempt.found && !attempt.marksEnd && attempt.end <= bits.length;
      if (maySearch && isInVain) pace.addVainSearch(origin + start);
      return attempt;
    };
    return { mark: this.preambles[0], lookups: this, read };
  }

  /** Most packets are intact, so the bits are first read as they stand, and searched only if that fails and there is a `reserve`. */
  private read(job: Job, span: Span, bits: Bits, start: number, reserve: Reserve | undefined): Attempt<ReadPacket> {
    const level = hasBitsAt(bits, start, this.marks)
      ? this.preambles.findLastIndex((preamble) => hasBitsAt(bits, start, preamble))
      : 0;
    const direct = this.unshape(job, span, start, level);
    const missing = direct.end - span.length;
    // Only the closing check bits are damaged, and letters may be gone from them.
    if (direct.found?.isMended) return { ...direct, end: Math.min(direct.end, span.length) };
    if (level > 0 && missing > 0) return { end: nextTry(span, start, missing), marksEnd: this.marksEnd(start) };
    if (direct.found || !reserve) return direct;
    const head = { ...bits, start: bits.start + start, length: Math.min(bits.length - start, this.headBits) };
    const mended = this.mend(job, span, start, reserve.hasFailedOn(head) ? new Reserve(0) : reserve);
    // If the input came in pieces, a later mark of an intact packet may be tried before its first.
    const found = mended?.found;
    for (let first = Math.max(0, start - this.marks.length); found && first < start; first++) {
      if (!hasBitsAt(bits, first, this.preambles[found.level])) continue;
      const intact = this.unshape(job, span, first, found.level);
      if (intact.found) return { ...intact, start: first, end: Math.min(intact.end, span.length) };
    }
    if (mended?.marksEnd && job.kernel.isSpent.value) reserve.addFailure(head);
    const mayHaveNoChecks = missing > 0 && !found && !mended?.marksEnd;
    return mayHaveNoChecks ? { end: Math.min(direct.end, mended?.end ?? direct.end) } : (mended ?? direct);
  }

  /** The letters of a walk from this node: what they cost, and how many they are. */
  measure(bits: Bits, node: number): { cost: number; count: number } {
    return runJob(this, (job) => {
      const { address, start, length } = loadBits(job, bits);
      const cost = job.kernel.walk(address, start, start + length, node, ...this.graphAddresses);
      return { cost, count: job.kernel.walkLetters.value };
    });
  }

  /** Reads the strides of a packet of this level that starts at `start`. Its end may lie beyond the span. */
  private unshape(job: Job, span: Span, start: number, level: number): Attempt<ReadPacket> {
    const { kernel } = job;
    const preamble = this.checks.preambles[level];
    const from = span.start + start + preamble.bits.length;
    kernel.useDensity(DENSITIES[level], preamble.hash);
    const stop = kernel.unshape(this.packet, job.addressOf(span), from, span.start + span.length, preamble.end);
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
    const crc = crc32(bytes.subarray(0, length));
    const version = crc === check && level === 0 ? PACKET_VERSION : MENDING_VERSION;
    if (checkOf(crc, version) !== check || dataCount === 0) return { end: Math.min(end, span.length) };
    const index = fields.byte();
    const tag = fields.number(TAG_BYTES);
    const payload = bytes.slice(fields.offset, length);
    const isMended = !kernel.isClosed.value;
    return { end, found: { version, level, index, dataCount, tag, payload, node: kernel.stopNode.value, isMended } };
  }

  /** Undefined if the bits at this mark show no sign of being a packet with check bits. */
  private mend(job: Job, span: Span, start: number, reserve: Reserve): Attempt<ReadPacket> | undefined {
    let end: number | undefined;
    for (const guess of this.mender.guesses(job, span, start, reserve)) {
      const { walk, level, isStarved } = guess;
      const read = level > 0 ? this.unshape(job, walk, 0, level) : { end: walk.length + 1 };
      const missing = read.end - walk.length;
      if (read.found) {
        const found = { ...read.found, isMended: true };
        return { found, start: Math.max(0, start - guess.missedBits), end: Math.min(span.length, guess.end + missing) };
      }
      // A guess that has passed its stated end is wrong, so there is no telling how much more to wait for.
      if (isStarved) end = nextTry(span, start, missing > 0 ? missing : span.length);
    }
    if (job.kernel.isProved.value) return { end: end ?? start, marksEnd: this.marksEnd(start) };
    return end === undefined ? undefined : { end };
  }

  /** A position within the last mark of a packet that starts at `start`. */
  private marksEnd(start: number): number {
    return start + this.marks.length - Math.floor(this.marks.length / MARK_COUNT / 2);
  }

  private shape(job: Job, { version, level, index, dataCount, tag, payload }: Packet): Span {
    const head = addNumber([...varint(payload.length - 1), dataCount], 0, CRC_BYTES);
    const fields = addNumber([...head, index], tag, TAG_BYTES);
    const bytes = job.view(this.packet, fields.length + payload.length);
    const { length } = bytes;
    bytes.set(fields);
    bytes.set(payload, fields.length);
    const check = checkOf(crc32(bytes), version);
    bytes.set(addNumber([], check, CRC_BYTES), head.length - CRC_BYTES);
    job.kernel.scramble(this.packet + head.length, this.packet + length, check);
    const preamble = this.checks.preambles[level];
    job.kernel.useDensity(DENSITIES[level], preamble.hash);
    // The length of the walk has no useful bound, so it is given more room until it fits.
    for (let limit = USUAL_BITS_PER_BYTE * length; limit <= MOST_BITS; limit *= 4) {
      const address = job.reserve(limit / 8);
      const bitCount = job.kernel.shape(this.packet, length, address, limit, preamble.end);
      if (bitCount > 0) return { job, address, start: 0, length: bitCount };
    }
    throw new LopsidedError('LIMIT_EXCEEDED', 'a packet takes too many letters of this channel');
  }
}
