// Bytes, UTF-8 and checksums: the one seam between the core and the engine that runs it.
import { allocate } from './node.js';

export * from './node.js';

/** V8 keeps an array of up to this many bytes on its heap, with no ArrayBuffer. */
const HEAP_BYTES = 64;

/** The pieces end to end, in an array that nothing else shares. */
export function concatBytes(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = allocate(pieces.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

/**
 * Copies `source[start, end)` to `offset` of `target`. Engines keep a short array on the heap, and move it off, slowly,
 * if a view of it is made; so a few bytes are copied one by one.
 */
export function copyRange(source: Uint8Array, start: number, end: number, target: Uint8Array, offset: number): void {
  if (start === 0 && end === source.length) target.set(source, offset);
  else if (end - start > HEAP_BYTES) target.set(source.subarray(start, end), offset);
  else for (let index = start; index < end; index++) target[offset + index - start] = source[index];
}

/** A true copy, which `slice` is not on a Buffer. */
export function copyBytes(bytes: Uint8Array, start = 0, end = bytes.length): Uint8Array<ArrayBuffer> {
  const copy = allocate(end - start);
  copyRange(bytes, start, end, copy, 0);
  return copy;
}

/** The bytes, which `allocate` made; or a copy, if they share their ArrayBuffer. */
export function ownBytes(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const isOwn = bytes.length > HEAP_BYTES && bytes.buffer.byteLength === bytes.length;
  return isOwn ? (bytes as Uint8Array<ArrayBuffer>) : copyBytes(bytes);
}

/** As `Uint8Array.from`, in a fraction of the time. */
export function bytesFrom(values: readonly number[]): Uint8Array {
  const bytes = allocate(values.length);
  for (let index = 0; index < values.length; index++) bytes[index] = values[index];
  return bytes;
}

/** The first bytes, as a view or as a copy, whichever is quicker. */
export function firstBytes(bytes: Uint8Array, count: number): Uint8Array {
  if (count === bytes.length) return bytes;
  return bytes.length > HEAP_BYTES ? bytes.subarray(0, count) : copyBytes(bytes, 0, count);
}

export function areEqual(left: Uint8Array, right: Uint8Array | undefined): boolean {
  return left.length === right?.length && left.every((byte, place) => byte === right[place]);
}

/** `bytes` if it has `length` of them, or else a copy that is twice as long as that. */
export function withRoom(bytes: Uint8Array, length: number): Uint8Array {
  if (length <= bytes.length) return bytes;
  const larger = new Uint8Array(2 * length);
  larger.set(bytes);
  return larger;
}

export function encodeHexadecimal(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Where the UTF-8 character at `start` ends: after a lead byte and all its continuation bytes, or else one byte on. */
export function characterEnd(bytes: Uint8Array, start: number): number {
  const lead = bytes[start];
  if (lead < 0xc2 || lead > 0xf4) return start + 1;
  const end = start + (lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);
  if (end > bytes.length) return start + 1;
  for (let offset = start + 1; offset < end; offset++) if (bytes[offset] >> 6 !== 2) return start + 1;
  return end;
}

/** A CRC as people see it. */
export function showChecksum(checksum: number): string {
  return checksum.toString(16).padStart(8, '0');
}

/** Appends seven bits a byte, lowest first, with the top bit set on all but the last. */
export function varint(value: number, bytes: number[] = []): number[] {
  bytes.push(value < 128 ? value : (value % 128) + 128);
  return value < 128 ? bytes : varint(Math.floor(value / 128), bytes);
}
