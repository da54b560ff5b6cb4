// Histograms of bytes and of token numbers.

/** Counting a pair of bytes takes no longer than counting one. So many bytes repay clearing and summing the pairs. */
const BYTES_TO_REPAY_PAIRS: i32 = 1 << 15;
/** A u32 for each pair: a row for each second byte, and a column for each first. */
const pairCounts: usize = memory.data(4 << 16, 64);
const ROW: usize = 4 * 256;

function add(counts: usize, symbol: u32, amount: u32): void {
  const address = counts + (symbol << 2);
  store<u32>(address, load<u32>(address) + amount);
}

/** Adds up the pairs' rows and columns. */
function addPairs(counts: usize): void {
  for (let second: u32 = 0; second < 256; second++) {
    let sums = i32x4.splat(0);
    for (let column: usize = 0; column < ROW; column += 16) {
      const four = v128.load(pairCounts + usize(second) * ROW + column);
      v128.store(counts + column, i32x4.add(v128.load(counts + column), four));
      sums = i32x4.add(sums, four);
    }
    const halves = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
    add(counts, second, u32(halves + (halves >> 32)));
  }
}

export function countBytes(bytes: usize, length: i32, counts: usize): void {
  memory.fill(counts, 0, ROW);
  const end = bytes + length;
  let address = bytes;
  if (length >= BYTES_TO_REPAY_PAIRS) {
    memory.fill(pairCounts, 0, 256 * ROW);
    for (; address + 8 <= end; address += 8) {
      add(pairCounts, load<u16>(address), 1);
      add(pairCounts, load<u16>(address, 2), 1);
      add(pairCounts, load<u16>(address, 4), 1);
      add(pairCounts, load<u16>(address, 6), 1);
    }
    addPairs(counts);
  }
  for (; address < end; address++) add(counts, load<u8>(address), 1);
}

export function countNumbers(numbers: usize, length: i32, counts: usize, symbolCount: i32): void {
  memory.fill(counts, 0, symbolCount << 2);
  for (let index: i32 = 0; index < length; index++) add(counts, load<u32>(numbers + (index << 2)), 1);
}
