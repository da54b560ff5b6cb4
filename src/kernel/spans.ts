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

/** Whether `pattern` stands whole at `index`. */
export function hasBitsAt(bits: Bits, index: number, pattern: Bits): boolean {
  if (index < 0 || index + pattern.length > bits.length) return false;
  for (let bit = 0; bit < pattern.length; bit++) if (bitAt(bits, index + bit) !== bitAt(pattern, bit)) return false;
  return true;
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

/** Every index at which `pattern`, which starts on a byte, stands whole in `span`. */
export function findPattern({ address, start, length }: Span, pattern: Bits): number[] {
  const [end, sought] = [start + length - pattern.length + 1, load(pattern.bytes)];
  const next = (from: number): number => kernel.findBits(address, from, end, sought, pattern.length);
  const indices: number[] = [];
  for (let found = next(start); found < end; found = next(found + 1)) indices.push(found - start);
  return indices;
}
