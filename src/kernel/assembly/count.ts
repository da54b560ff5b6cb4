function increment(counts: usize, symbol: u32): void {
  const address = counts + (symbol << 2);
  store<u32>(address, load<u32>(address) + 1);
}

/** Needs room for 4 x 256 counts: with four tables in turn, a repeated byte does not wait on its own last store. */
export function countBytes(bytes: usize, length: i32, counts: usize): void {
  memory.fill(counts, 0, 4096);
  const end = bytes + length;
  let address = bytes;
  for (; address + 8 <= end; address += 8) {
    increment(counts, load<u8>(address));
    increment(counts + 1024, load<u8>(address, 1));
    increment(counts + 2048, load<u8>(address, 2));
    increment(counts + 3072, load<u8>(address, 3));
    increment(counts, load<u8>(address, 4));
    increment(counts + 1024, load<u8>(address, 5));
    increment(counts + 2048, load<u8>(address, 6));
    increment(counts + 3072, load<u8>(address, 7));
  }
  for (; address < end; address++) increment(counts, load<u8>(address));
  for (let sum = counts; sum < counts + 1024; sum += 4) {
    store<u32>(sum, load<u32>(sum) + load<u32>(sum, 1024) + load<u32>(sum, 2048) + load<u32>(sum, 3072));
  }
}

export function countNumbers(numbers: usize, length: i32, counts: usize, symbolCount: i32): void {
  memory.fill(counts, 0, symbolCount << 2);
  for (let index: i32 = 0; index < length; index++) increment(counts, load<u32>(numbers + (index << 2)));
}
