// Letters as bits: how the `packed` format stores each letter (docs/format.md, "Packed"), and packing them one at a
// time in plain JavaScript. Bulk data goes through the kernels, whose set-up would cost a short message too much.

import { withRoom } from '../platform/bytes.js';
import { memoize } from '../platform/memoize.js';
import { type Channel, runLimitsOf } from './channel.js';
import { traitsOf } from './named.js';

/** `length` bits, from bit `start` of `bytes`. Bits fill each byte from its lowest upward. */
export interface Bits {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly length: number;
}

/** Packed letters, with their total cost. */
export interface CostedBits extends Bits {
  readonly cost: number;
}

/** In place of a letter or a symbol: the input ended first. */
export const EXHAUSTED = -1;
/** In place of a letter or a symbol: the input stands for none. */
export const INVALID = -2;

export interface LetterSink {
  write(letter: number): void;
}

export interface LetterSource {
  /** The next letter, EXHAUSTED or INVALID. */
  read(): number;
}

/** A letter as `length` packed bits: `zeros` zero bits, then the byte `tail` from its lowest bit, then zeros. */
export interface PackedLetter {
  readonly length: number;
  readonly zeros: number;
  readonly tail: number;
  /** The same bits as one number, with the first bit lowest. It has at most 8 significant bits, so it is exact. */
  readonly value: number;
  readonly cost: number;
}

/** A prefix-free string of bits for each letter. The kernels and the lane sizes know letters only in this form. */
export type Packing = readonly PackedLetter[];

function packLetter(channel: Channel, letter: number): PackedLetter {
  const { costs } = channel;
  const cost = costs[letter];
  const form = (length: number, zeros: number, tail: number): PackedLetter => {
    return { length, zeros, tail, value: tail * Number(1n << BigInt(zeros)), cost };
  };
  if (runLimitsOf(channel)) return form(cost, cost - 1, 1);
  if (traitsOf(channel).isUnary) return letter < costs.length - 1 ? form(letter + 1, letter, 1) : form(letter, 0, 0);
  // Otherwise the code is truncated binary, with the highest digit first.
  const longLength = 32 - Math.clz32(costs.length - 1);
  const shortCount = (1 << longLength) - costs.length;
  const number = letter < shortCount ? letter : letter + shortCount;
  const length = letter < shortCount ? longLength - 1 : longLength;
  let reversed = 0;
  for (let bit = 0; bit < length; bit++) reversed = (reversed << 1) | ((number >> bit) & 1);
  return form(length, 0, reversed);
}

export const packingOf = /* @__PURE__ */ memoize(
  (channel: Channel): Packing => channel.costs.map((_, letter) => packLetter(channel, letter)),
);

export function bitAt({ bytes, start }: Bits, index: number): number {
  return (bytes[(start + index) >>> 3] >> ((start + index) & 7)) & 1;
}

/** Whether `pattern` stands whole at `index`. */
export function hasBitsAt(bits: Bits, index: number, pattern: Bits): boolean {
  if (index < 0 || index + pattern.length > bits.length) return false;
  for (let bit = 0; bit < pattern.length; bit++) if (bitAt(bits, index + bit) !== bitAt(pattern, bit)) return false;
  return true;
}

/** Engines keep an array of up to this many bytes on the heap, where it is far quicker to make. */
const FIRST_BYTES = 64;
/** Room past the last bit: the longest letter's bytes, and one for a stop bit. */
const SPARE_BYTES = 9;

/** Collects letters. It is itself the bits so far, and its spare bits are zeros. */
export class LetterPacker implements CostedBits, LetterSink {
  bytes: Uint8Array = new Uint8Array(FIRST_BYTES);
  readonly start = 0;
  length = 0;
  cost = 0;

  constructor(private readonly packing: Packing) {}

  write(letter: number): void {
    const { length, zeros, tail, cost } = this.packing[letter];
    this.bytes = withRoom(this.bytes, (this.length >>> 3) + SPARE_BYTES);
    const place = this.length + zeros;
    const shifted = tail << (place & 7);
    this.bytes[place >>> 3] |= shifted;
    this.bytes[(place >>> 3) + 1] = shifted >>> 8;
    this.length += length;
    this.cost += cost;
  }
}

export function packLetters(letters: readonly number[], packing: Packing): CostedBits {
  const packer = new LetterPacker(packing);
  for (const letter of letters) packer.write(letter);
  const { bytes, length, cost } = packer;
  return { bytes: bytes.slice(0, Math.ceil(length / 8)), start: 0, length, cost };
}

/** Slot 2 x node + bit holds the next node, the complement of a letter, or 0 for neither. */
const trieOf = /* @__PURE__ */ memoize((packing: Packing): Int16Array => {
  const trie = new Int16Array(2 * packing.reduce((sum, { length }) => sum + length, 0));
  let nodeCount = 1;
  for (const [letter, { length, zeros, tail }] of packing.entries()) {
    const bitOf = (place: number): number => (place < zeros ? 0 : (tail >> (place - zeros)) & 1);
    let node = 0;
    for (let place = 0; place < length - 1; place++) node = trie[2 * node + bitOf(place)] ||= nodeCount++;
    trie[2 * node + bitOf(length - 1)] = ~letter;
  }
  return trie;
});

export class LetterUnpacker implements LetterSource {
  /** How many bits have been read. */
  count = 0;
  private readonly trie: Int16Array;

  constructor(
    packing: Packing,
    private readonly bits: Bits,
  ) {
    this.trie = trieOf(packing);
  }

  read(): number {
    const { bytes, start, length } = this.bits;
    for (let node = 0; this.count < length; ) {
      const place = start + this.count++;
      node = this.trie[2 * node + ((bytes[place >>> 3] >>> (place & 7)) & 1)];
      if (node <= 0) return node < 0 ? ~node : INVALID;
    }
    return EXHAUSTED;
  }
}

/** The whole letters at the start of the bits. */
export function unpackLetters(bits: Bits, packing: Packing): number[] {
  const unpacker = new LetterUnpacker(packing, bits);
  const letters: number[] = [];
  for (let letter = unpacker.read(); letter >= 0; letter = unpacker.read()) letters.push(letter);
  return letters;
}
