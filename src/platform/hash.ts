// Mixes the bits of 32-bit numbers. The check of a message is made with both of these, so neither may ever change.

/** 2^32 over the golden ratio. Its multiples are spread evenly, even those of similar numbers. */
export const GOLDEN_RATIO = 0x9e3779b1;

/** The finaliser of MurmurHash3: each bit of the result depends on every bit of `value`. The result may be negative. */
export function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
