// Histograms of bytes and of token numbers.

function increment(counts: usize, symbol: u32): void {
  const address = counts + (symbol << 2);
  store<u32>(address, load<u32>(address) + 1);
}

/** Four histograms of 1024 bytes are used in turn, so that a repeated byte does not wait for its own last store. */
const tallies: usize = memory.data(4096, 64);

export function countBytes(bytes: usize, length: i32, counts: usize): void {
  memory.fill(tallies, 0, 4096);
  const end = bytes + length;
  let address = bytes;
  for (; address + 8 <= end; address += 8) {
    increment(tallies, load<u8>(address));
    increment(tallies + 1024, load<u8>(address, 1));
    increment(tallies + 2048, load<u8>(address, 2));
    increment(tallies + 3072, load<u8>(address, 3));
    increment(tallies, load<u8>(address, 4));
    increment(tallies + 1024, load<u8>(address, 5));
    increment(tallies + 2048, load<u8>(address, 6));
    increment(tallies + 3072, load<u8>(address, 7));
  }
  for (; address < end; address++) increment(tallies, load<u8>(address));
  for (let offset: usize = 0; offset < 1024; offset += 4) {
    const tally = tallies + offset;
    const total = load<u32>(tally) + load<u32>(tally, 1024) + load<u32>(tally, 2048) + load<u32>(tally, 3072);
    store<u32>(counts + offset, total);
  }
}

export function countNumbers(numbers: usize, length: i32, counts: usize, symbolCount: i32): void {
  memory.fill(counts, 0, symbolCount << 2);
  for (let index: i32 = 0; index < length; index++) increment(counts, load<u32>(numbers + (index << 2)));
}
