// Bits run from the lowest of each byte upward. Every buffer has slack at both ends, so 8-byte accesses are safe.

/** How many bits one access is sure to reach, wherever in a byte it starts. */
export const WINDOW: i32 = 56;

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
  let done: i32 = 0;
  for (; done + WINDOW <= length; done += WINDOW) {
    put(target, position + done, lowBits(peek(source, start + done), WINDOW));
  }
  put(target, position + done, lowBits(peek(source, start + done), length - done));
}

/** The first position in [start, end) at which the bits of `pattern` stand, or `end`. */
export function findBits(source: usize, start: i32, end: i32, pattern: usize, length: i32): i32 {
  for (let position = start; position < end; position++) {
    let done: i32 = 0;
    while (done < length) {
      const count = min(WINDOW, length - done);
      if (lowBits(peek(source, position + done) ^ peek(pattern, done), count) !== 0) break;
      done += count;
    }
    if (done === length) return position;
  }
  return end;
}
