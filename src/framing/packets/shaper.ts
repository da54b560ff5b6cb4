// One packet on the channel: the sync mark, the packet's bytes as a walk through the bit graph, and the way home.
//
// The bytes are: the payload's size less one, as a varint; the number of data packets in the group; a CRC; and then,
// scrambled, the packet's index in its group, the group's tag (two bytes) and the payload.
//
// The walk is made in *strides* of several bits, so that the arithmetic coder works once for many letters.
import type { Channel } from '../../channel/channel.js';
import { LopsidedError } from '../../errors.js';
import { layOut, memoryUpTo, packetKernel } from '../../kernel/packets.js';
import { copyBytes, crc32, encodeUtf8, varint } from '../../platform/bytes.js';
import { BitGraph, CERTAIN } from './bit-graph.js';

export interface Packet {
  /** Data packets come first in a group, and then parity packets. */
  readonly index: number;
  readonly dataCount: number;
  /** The low 16 bits of the CRC of the group's bytes. */
  readonly tag: number;
  readonly payload: Uint8Array;
}

/** What a string of bits amounts to. */
export interface Letters {
  readonly cost: number;
  readonly count: number;
  readonly textBytes: number;
}

export const MAX_PACKET_SIZE = 16_384;
/** The bytes of a packet besides its payload and its size. */
const FIELD_BYTES = 8;
const PACKET_ROOM = MAX_PACKET_SIZE + 64;
/** The shares of a node's strides add up to 2 to this power. */
const SHARE_BITS = 15;
const STRIDE_WIDTHS = [12, 8, 4];
const MOST_STRIDES = 2 ** 17;
/** Letters are spelled so many bits at a time, which bounds the room for their text. */
const SPELLING_BITS = 65_536;
const SPELLING_SLOT = 128;
const MOST_BITS = 2 ** 30;

/** The kernel's lookups, which assembly/packets/shape.ts explains, and the spellings as its `walk` takes them. */
interface Lookups {
  readonly width: number;
  readonly strides: Int32Array;
  readonly byBits: Int32Array;
  readonly byShare: Int32Array;
  readonly spellings: Uint8Array;
}

const lookupsByGraph = new WeakMap<BitGraph, Lookups>();

function buildLookups({ channel, nodeCount, next, chances, mark }: BitGraph): Lookups {
  const width = STRIDE_WIDTHS.find((bits) => nodeCount * 2 ** bits <= MOST_STRIDES) ?? 1;
  const [byBits, byShare] = [new Int32Array(nodeCount << width), new Int32Array(nodeCount << width)];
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
      strides[used++] = bits | (node << 12);
      origins.add(node);
    };
    divide(origin, 0, 0, 0, 2 ** SHARE_BITS);
  }
  const spellings = new Uint8Array(SPELLING_SLOT * (channel.spellings.length + 1));
  for (const [letter, spelling] of channel.spellings.map(encodeUtf8).entries()) {
    spellings.set([spelling.length, ...spelling], SPELLING_SLOT * (letter + 1));
  }
  return { width, strides: strides.subarray(0, used), byBits, byShare, spellings };
}

/** Writes and reads packets in a string of bits in the kernel's scratch space. It is void after a `yield`. */
export class Shaper {
  readonly graph: BitGraph;
  /** In bits. */
  length = 0;
  private readonly kernel = packetKernel();
  private readonly width: number;
  // Addresses.
  private readonly packet: number;
  private readonly bits: number;
  private readonly strides: number;
  private readonly byBits: number;
  private readonly byShare: number;
  private readonly walkLookups: [next: number, letters: number, costs: number, spellings: number];

  /** The string starts as `bytes`, followed by the bits of `partial`. */
  constructor(channel: Channel, bytes: Uint8Array = new Uint8Array(0), partial = 0, partialLength = 0) {
    const graph = BitGraph.of(channel);
    const lookups = lookupsByGraph.get(graph) ?? buildLookups(graph);
    lookupsByGraph.set(graph, lookups);
    const { strides, byBits, byShare, spellings } = lookups;
    const addresses = layOut(strides, byBits, byShare, graph.next, graph.letters, graph.costs, spellings);
    [this.packet, this.strides, this.byBits, this.byShare] = addresses;
    this.walkLookups = addresses.slice(4) as Shaper['walkLookups'];
    this.graph = graph;
    this.width = lookups.width;
    this.bits = this.packet + PACKET_ROOM;
    this.length = 8 * bytes.length + partialLength;
    const memory = memoryUpTo(this.bits + bytes.length);
    memory.set(bytes, this.bits);
    memory[this.bits + bytes.length] = partial;
  }

  /** A view of the string, up to the byte in which its next bit will fall. */
  get bytes(): Uint8Array {
    return memoryUpTo(0).subarray(this.bits, this.bits + (this.length >> 3) + 1);
  }

  writeBits(bits: readonly number[]): void {
    const memory = memoryUpTo(this.bits + ((this.length + bits.length) >> 3));
    for (const bit of bits) {
      const [address, shift] = [this.bits + (this.length >> 3), this.length++ & 7];
      memory[address] = (memory[address] & ((1 << shift) - 1)) | (bit << shift);
    }
  }

  writePacket({ index, dataCount, tag, payload }: Packet): void {
    const { kernel, graph, packet, bits, width, strides, byShare } = this;
    const fields = [...varint(payload.length - 1), dataCount, 0, 0, 0, 0, index, tag & 255, tag >> 8];
    const length = fields.length + payload.length;
    const bytes = memoryUpTo(0).subarray(packet, packet + length);
    bytes.set(fields);
    bytes.set(payload, fields.length);
    const check = crc32(bytes);
    for (let place = 0; place < 4; place++) bytes[fields.length - 7 + place] = check >>> (8 * place);
    kernel.scramble(packet + fields.length - 3, packet + length, check);

    this.writeBits(graph.mark.bits);
    let end = 0;
    // The length of the walk has no useful bound, so give it more room until it fits.
    for (let limit = this.length + 64 * length; end === 0; limit *= 4) {
      if (limit > MOST_BITS)
        throw new LopsidedError('LIMIT_EXCEEDED', 'a packet takes too many letters of this channel');
      memoryUpTo(bits + (limit >> 3));
      end = kernel.shape(packet, length, bits, this.length, limit, graph.mark.end, width, strides, byShare);
    }
    this.length = end;
    this.writeBits(graph.wayHome(kernel.stopNode.value));
  }

  bitAt(position: number): number {
    return (memoryUpTo(0)[this.bits + (position >> 3)] >> (position & 7)) & 1;
  }

  hasBits(position: number, bits: readonly number[]): boolean {
    const isAt = (bit: number, place: number): boolean => this.bitAt(position + place) === bit;
    return position >= 0 && position + bits.length <= this.length && bits.every(isAt);
  }

  /** The first whole sync mark from `start` on, or -1. */
  findMark(start: number): number {
    const { bits } = this.graph.mark;
    const end = this.length - bits.length + 1;
    const head = bits.slice(0, 32);
    const pattern = head.reduce((word, bit, place) => word | (bit << place), 0);
    for (let position = start; position < end; position++) {
      position = this.kernel.findMark(this.bits, position, end, pattern, head.length);
      if (this.hasBits(position, bits)) return position;
    }
    return -1;
  }

  /**
   * Reads what follows the sync mark at `start`. `end` is where the reading stopped, or, if it is past `length`, how
   * long the string must be before it is worth trying again. `node` is where the way home begins.
   */
  readPacket(start: number): { end: number; node: number; packet?: Packet } {
    const { kernel, graph, packet, width, strides, byBits } = this;
    const from = start + graph.mark.bits.length;
    const end = kernel.unshape(packet, this.bits, from, this.length, graph.mark.end, width, strides, byBits);
    const node = kernel.stopNode.value;
    if (end < 0) return { end: -end, node };

    const memory = memoryUpTo(0);
    const sizeBytes = 1 + (memory[packet] >> 7);
    const size = 1 + (memory[packet] & 127) + (sizeBytes - 1) * 128 * memory[packet + 1];
    const bytes = memory.subarray(packet, packet + sizeBytes + FIELD_BYTES + size);
    const at = sizeBytes + 1;
    const check = (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
    kernel.scramble(packet + at + 4, packet + bytes.length, check);
    const dataCount = bytes[sizeBytes];
    if (crc32(bytes.fill(0, at, at + 4)) !== check || dataCount === 0) return { end, node };
    const [index, tag] = [bytes[at + 4], bytes[at + 5] | (bytes[at + 6] << 8)];
    return { end, node, packet: { index, dataCount, tag, payload: bytes.slice(at + 7) } };
  }

  /** The letters of a walk from the node `from`. Their text is added to `pieces`, if given. */
  spell(start: number, end: number, from: number, pieces?: Uint8Array[]): Letters {
    const { kernel } = this;
    const text = this.bits + (this.length >> 3) + 8;
    const memory = memoryUpTo(text + (SPELLING_SLOT / 2) * Math.min(end - start, SPELLING_BITS));
    const letters = { cost: 0, count: 0, textBytes: 0 };
    for (let position = start, node = from; position < end; position += SPELLING_BITS) {
      const stop = Math.min(end, position + SPELLING_BITS);
      const textEnd = kernel.walk(this.bits, position, stop, node, text, ...this.walkLookups);
      node = kernel.walkNode.value;
      letters.cost += kernel.walkCost.value;
      letters.count += kernel.walkLetters.value;
      letters.textBytes += textEnd - text;
      pieces?.push(copyBytes(memory.subarray(text, textEnd)));
    }
    return letters;
  }
}
