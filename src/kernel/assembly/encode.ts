// Writes the codewords of a tree.
//
// An *entry* is a codeword in a u64: its bits at the top, and their number in the low byte. So one shift and one OR add
// it to the top of a register, and the low bytes of entries add up to their length. A codeword that is too long for
// that has the length LONG and its leaf in place of its bits, and is read off the tree.
import { put } from './bits';
import { bitsOf, lengthOf } from './letters';

/** The low six bits of a register are spoiled by the lengths that were added with the codewords. */
const REGISTER_BITS: u32 = 58;
const LONGEST_ENTRY: u32 = 56;
const LONG: u64 = 63;

let parents: usize = 0;
let edgeLetters: usize = 0;
/** An entry for each symbol. */
let entries: usize = 0;
/** Room for the letters of the longest codeword. */
let stack: usize = 0;
/** If `hasPairs`, an entry for each two bytes that both have a codeword. A fixed address saves the loop a register. */
const pairEntries: usize = memory.data(8 << 16, 64);
let hasPairs = false;
/** The bits written so far. */
let position: i32 = 0;

function lengthOfEntry(entry: u64): u32 {
  return u32(entry) & 0xff;
}

/** One codeword after another, or else `tooLong`. */
function join(first: u64, second: u64, tooLong: u64): u64 {
  const length = lengthOfEntry(first) + lengthOfEntry(second);
  return length > LONGEST_ENTRY ? tooLong : (((first >> second) | second) & ~0xff) | length;
}

/** `scratch` has 8 bytes for each node. A symbol whose leaf is negative must not occur. */
export function useTree(
  nodeParents: usize,
  nodeLetters: usize,
  nodeCount: i32,
  leaves: usize,
  symbolCount: i32,
  symbolEntries: usize,
  scratch: usize,
): void {
  parents = nodeParents;
  edgeLetters = nodeLetters;
  entries = symbolEntries;
  stack = scratch;
  hasPairs = false;
  store<u64>(scratch, 0);
  for (let node: i32 = 1; node < nodeCount; node++) {
    const above = load<u64>(scratch + (load<i32>(parents + (node << 2)) << 3));
    const letter = load<i32>(edgeLetters + (node << 2));
    const edge = (bitsOf(letter) << u64(64 - lengthOf(letter))) | u64(lengthOf(letter));
    store<u64>(scratch + (node << 3), join(above, edge, (u64(node) << 8) | LONG));
  }
  for (let symbol: i32 = 0; symbol < symbolCount; symbol++) {
    store<u64>(entries + (symbol << 3), load<u64>(scratch + (max(0, load<i32>(leaves + (symbol << 2))) << 3)));
  }
}

/** Lets a code for the 256 bytes be written two bytes at a time. */
export function usePairs(): void {
  hasPairs = true;
  for (let second: usize = 0; second < 256; second++) {
    const last = load<u64>(entries + (second << 3));
    for (let first: usize = 0; first < 256 && last !== 0; first++) {
      const entry = inline.always(join(load<u64>(entries + (first << 3)), last, LONG));
      store<u64>((first + (second << 8)) << 3, entry, pairEntries);
    }
  }
}

function putEntry(target: usize, entry: u64): void {
  const length = lengthOfEntry(entry);
  if (length !== LONG) {
    put(target, position, (entry & ~0xff) >> u64(64 - length));
    position += length;
    return;
  }
  let top = stack;
  for (let node = i32(entry >> 8); node > 0; node = load<i32>(parents + (node << 2))) {
    store<u8>(top++, load<i32>(edgeLetters + (node << 2)));
  }
  while (top > stack) {
    const letter: i32 = load<u8>(--top);
    put(target, position, bitsOf(letter));
    position += lengthOf(letter);
  }
}

/** Takes two entries at a time from `table`, until they pass `end` or do not fit a register. Returns where it stopped. */
function putEntries<Index>(start: usize, end: usize, table: usize, target: usize): usize {
  let cursor = target + (position >>> 3);
  let heldCount = u32(position & 7);
  let held = rotr(u64(load<u8>(cursor)), u64(heldCount));
  let address = start;
  for (const last = end - 2 * sizeof<Index>(); address <= last; address += 2 * sizeof<Index>()) {
    const first = load<u64>(table + (usize(load<Index>(address)) << 3));
    const second = load<u64>(table + (usize(load<Index>(address, sizeof<Index>())) << 3));
    const total = (heldCount + u32(first) + u32(second)) & 0xff;
    if (total > REGISTER_BITS) break;
    held = (((held >> first) | first) >> second) | second;
    store<u64>(cursor, held >> u64(-total));
    cursor += total >> 3;
    heldCount = total & 7;
  }
  position = (i32(cursor - target) << 3) + heldCount;
  return address;
}

/** Writes the codewords of symbols that are `width` bytes each, 1 or 4, and returns the number of bits. */
export function writeSymbols(symbols: usize, count: i32, width: i32, target: usize): i32 {
  store<u8>(target, 0);
  position = 0;
  const end = symbols + count * width;
  for (let address = symbols; address < end; address += width) {
    if (hasPairs) address = inline.always(putEntries<u16>(address, end, pairEntries, target));
    else if (width === 1) address = putEntries<u8>(address, end, entries, target);
    else address = putEntries<u32>(address, end, entries, target);
    if (address === end) break;
    const symbol = width === 1 ? u32(load<u8>(address)) : load<u32>(address);
    putEntry(target, load<u64>(entries + (symbol << 3)));
  }
  return position;
}
