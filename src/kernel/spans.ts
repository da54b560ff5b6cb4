import type { PackedLetter } from '../channel/packing.js';
import { type Address, kernel } from './module.js';
import { copyOut, load, reserve, view } from './workspace.js';

/** Packed bits in ordinary memory: `length` of them, from bit `start` of `bytes`. */
export interface Bits {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly length: number;
}

/** Packed bits in the workspace, valid until the next job begins. */
export interface Span {
  readonly address: Address;
  readonly start: number;
  readonly length: number;
}

export const NO_BITS: Bits = { bytes: new Uint8Array(0), start: 0, length: 0 };

export function bitAt({ bytes, start }: Bits, index: number): number {
  return (bytes[(start + index) >>> 3] >> ((start + index) & 7)) & 1;
}

export function packLetters(letters: readonly number[], packing: readonly PackedLetter[]): Bits {
  const length = letters.reduce((sum, letter) => sum + packing[letter].length, 0);
  const bytes = new Uint8Array(Math.ceil(length / 8));
  let position = 0;
  for (const letter of letters) {
    for (let bit = 0, { value } = packing[letter]; bit < packing[letter].length; bit++, position++) {
      bytes[position >> 3] |= (value % 2) << (position & 7);
      value = Math.floor(value / 2);
    }
  }
  return { bytes, start: 0, length };
}

export function loadBits({ bytes, start, length }: Bits): Span {
  return { address: load(bytes.subarray(start >>> 3, (start + length + 7) >>> 3)), start: start & 7, length };
}

/** The spans end to end, copied out of the workspace. The last byte is filled with zeros. */
export function joinSpans(spans: readonly Span[]): Bits {
  const byteCount = Math.ceil(spans.reduce((sum, { length }) => sum + length, 0) / 8);
  const target = reserve(byteCount);
  view(target, 1)[0] = 0;
  let position = 0;
  for (const { address, start, length } of spans) {
    kernel.copyBits(address, start, length, target, position);
    position += length;
  }
  return { bytes: copyOut(target, byteCount), start: 0, length: position };
}

/** What the letters of these spans cost on the job's channel. */
export function costOfSpans(spans: readonly Span[]): number {
  return spans.reduce((sum, { address, start, length }) => sum + kernel.costOfBits(address, start, start + length), 0);
}

/** The index at which `pattern`, which starts on a byte, first stands whole in `span`; or Infinity. */
export function findPattern({ address, start, length }: Span, pattern: Bits): number {
  const end = start + length - pattern.length + 1;
  const found = kernel.findBits(address, start, end, load(pattern.bytes), pattern.length);
  return found < end ? found - start : Number.POSITIVE_INFINITY;
}
