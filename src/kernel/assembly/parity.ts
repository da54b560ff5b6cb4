// Reed-Solomon coding over GF(256), modulo x^8 + x^4 + x^3 + x^2 + 1. At each byte, packet i of a group holds the
// value at i of one polynomial. So making parity and repairing a loss are the same job: interpolation.

/** 2^i, twice over so that a sum of two logarithms needs no reduction. */
const POWERS = memory.data(512);
const LOGARITHMS = memory.data(256);
/** For each logarithm of a factor, its 16 products with a low nibble and its 16 with a high one. */
const PRODUCTS = memory.data(255 * 32, 16);
/** The logarithm of each known point's Lagrange denominator. */
const DENOMINATORS = memory.data(256);

function logarithm(value: u32): u32 {
  return load<u8>(LOGARITHMS + value);
}

function buildLookups(): void {
  for (let exponent: u32 = 0, power: u32 = 1; exponent < 510; exponent++) {
    store<u8>(POWERS + exponent, power);
    store<u8>(LOGARITHMS + power, exponent % 255);
    power = (power << 1) ^ ((power >> 7) * 0x11d);
  }
  for (let entry: u32 = 0; entry < 255 * 32; entry++) {
    const nibble = (entry & 15) << ((entry & 16) >> 2);
    if (nibble) store<u8>(PRODUCTS + entry, load<u8>(POWERS + (entry >> 5) + logarithm(nibble)));
  }
}

/** The logarithm of the product of the differences between `point` and the other known points. */
function logarithmOfDifferences(point: u32, points: usize, knownCount: u32): u32 {
  let sum: u32 = 0;
  // The logarithm of 0 is stored as 0, which leaves the point itself out.
  for (let known: u32 = 0; known < knownCount; known++) sum += logarithm(point ^ load<u8>(points + known));
  return sum % 255;
}

/**
 * `points` lists `count` packets' indexes: first the known ones, then those to work out, whose rows must be zero.
 * The row of packet i is at `rows + i * width`, and `width` is a multiple of 16.
 */
export function interpolate(points: usize, knownCount: u32, count: u32, rows: usize, width: u32): void {
  if (!load<u8>(POWERS)) buildLookups();
  for (let known: u32 = 0; known < knownCount; known++) {
    store<u8>(DENOMINATORS + known, logarithmOfDifferences(load<u8>(points + known), points, knownCount));
  }
  const lowNibbles = i8x16.splat(15);
  for (let wanted = knownCount; wanted < count; wanted++) {
    const point: u32 = load<u8>(points + wanted);
    const target = rows + point * width;
    const numerator = logarithmOfDifferences(point, points, knownCount) + 510;
    for (let known: u32 = 0; known < knownCount; known++) {
      const other: u32 = load<u8>(points + known);
      const source = rows + other * width;
      const factor = (numerator - load<u8>(DENOMINATORS + known) - logarithm(point ^ other)) % 255;
      const lows = v128.load(PRODUCTS + 32 * factor);
      const highs = v128.load(PRODUCTS + 32 * factor, 16);
      for (let column: u32 = 0; column < width; column += 16) {
        const bytes = v128.load(source + column);
        const low = i8x16.swizzle(lows, v128.and(bytes, lowNibbles));
        const high = i8x16.swizzle(highs, v128.and(i16x8.shr_u(bytes, 4), lowNibbles));
        v128.store(target + column, v128.xor(v128.load(target + column), v128.xor(low, high)));
      }
    }
  }
}
