// Reading, appending, copying and finding packed bits.
//
// Bits run from the lowest of each byte upward. Every buffer has slack at both ends, so 8-byte accesses are safe.

/** How many bits one access is sure to reach, wherever in a byte it starts. */
export const WINDOW: i32 = 56;
export const TOP_BIT: u64 = u64(1) << 63;

/** At least WINDOW bits from `position`, the first in the lowest place. */
export function peek(source: usize, position: i32): u64 {
  return load<u64>(source + (position >>> 3)) >> u64(position & 7);
}

/** Appends at most WINDOW bits. The bits from `position` to the end of its byte must be zero, and are left so. */
export function put(target: usize, position: i32, bits: u64): void {
  const address = target + (position >>> 3);
  store<u64>(address, u64(load<u8>(address)) | (bits << u64(position & 7)));
}

export function lowBits(bits: u64, count: i32): u64 {
  return bits & ((u64(1) << u64(count)) - 1);
}

export function copyBits(source: usize, start: i32, length: i32, target: usize, position: i32): void {
  let done = min(length, -position & 7);
  put(target, position, lowBits(peek(source, start), done));
  // The target now stands on a byte. Two loads a byte apart agree where they overlap, so they can be merged.
  const shift = (start + done) & 7;
  for (; done + 128 <= length; done += 128) {
    const from = source + ((start + done) >>> 3);
    const bits = v128.or(i64x2.shr_u(v128.load(from), shift), i64x2.shl(v128.load(from, 1), 8 - shift));
    v128.store(target + ((position + done) >>> 3), bits);
  }
  for (; done < length; done += WINDOW) {
    store<u64>(target + ((position + done) >>> 3), lowBits(peek(source, start + done), min(WINDOW, length - done)));
  }
  if (((position + length) & 7) === 0) store<u8>(target + ((position + length) >>> 3), 0);
}

/** One window holds this many bits of a pattern at each of this many positions, which are all tested at once. */
const HEAD_BITS: i32 = 24;
const POSITIONS: i32 = 32;

function standsAt(source: usize, position: i32, pattern: usize, length: i32): bool {
  for (let done: i32 = 0; done < length; done += WINDOW) {
    if (lowBits(peek(source, position + done) ^ peek(pattern, done), min(WINDOW, length - done)) !== 0) return false;
  }
  return true;
}

/** The first position in [start, end) at which the bits of `pattern` stand, or `end`. */
export function findBits(source: usize, start: i32, end: i32, pattern: usize, length: i32): i32 {
  const head = u32(peek(pattern, 0));
  const headLength = min(HEAD_BITS, length);
  for (let position = start; position < end; position += POSITIONS) {
    const window = peek(source, position);
    // Bit i stays set while the pattern may still start at `position + i`.
    let candidates = u32.MAX_VALUE;
    for (let bit: i32 = 0; bit < headLength; bit++) candidates &= u32(window >> u64(bit)) ^ (((head >> bit) & 1) - 1);
    for (; candidates !== 0; candidates &= candidates - 1) {
      const found = position + i32(ctz(candidates));
      if (found >= end) return end;
      if (standsAt(source, found, pattern, length)) return found;
    }
  }
  return end;
}
