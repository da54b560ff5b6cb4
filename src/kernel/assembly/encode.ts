import { put, WINDOW } from './bits';
import { bitsOf, lengthOf } from './letters';

/** Stands for the length of a codeword that does not fit the window; the entry then holds its leaf, not its bits. */
const LONG: u64 = 0xff;

let parents: usize = 0;
let edgeLetters: usize = 0;
/** For each symbol: its codeword's bits shifted left by 8, and their number in the low byte. */
let entries: usize = 0;
/** Room for the letters of the longest codeword. */
let stack: usize = 0;

/** `scratch` has 8 bytes for each node. A symbol whose leaf is negative must not occur. */
export function useTree(
  parentTable: usize,
  letterTable: usize,
  nodeCount: i32,
  leaves: usize,
  symbolCount: i32,
  entryTable: usize,
  scratch: usize,
): void {
  parents = parentTable;
  edgeLetters = letterTable;
  entries = entryTable;
  stack = scratch;
  store<u64>(scratch, 0);
  for (let node: i32 = 1; node < nodeCount; node++) {
    const above = load<u64>(scratch + (load<i32>(parents + (node << 2)) << 3));
    const letter = load<i32>(edgeLetters + (node << 2));
    const length = i32(above & 0xff);
    const extended = above + (bitsOf(letter) << u64(length + 8)) + u64(lengthOf(letter));
    store<u64>(scratch + (node << 3), length + lengthOf(letter) <= WINDOW ? extended : (u64(node) << 8) | LONG);
  }
  for (let symbol: i32 = 0; symbol < symbolCount; symbol++) {
    store<u64>(entries + (symbol << 3), load<u64>(scratch + (max(0, load<i32>(leaves + (symbol << 2))) << 3)));
  }
}

function putLong(target: usize, start: i32, leaf: i32): i32 {
  let top = stack;
  for (let node = leaf; node > 0; node = load<i32>(parents + (node << 2))) {
    store<u8>(top++, load<i32>(edgeLetters + (node << 2)));
  }
  let position = start;
  while (top > stack) {
    const letter: i32 = load<u8>(--top);
    put(target, position, bitsOf(letter));
    position += lengthOf(letter);
  }
  return position;
}

function putEntry(target: usize, position: i32, entry: u64): i32 {
  if ((entry & 0xff) === LONG) return putLong(target, position, i32(entry >> 8));
  put(target, position, entry >> 8);
  return position + i32(entry & 0xff);
}

function write<Unit>(symbols: usize, count: i32, target: usize): i32 {
  const table = entries;
  const width = sizeof<Unit>();
  const end = symbols + usize(count) * width;
  let address = symbols;
  let position: i32 = 0;
  store<u8>(target, 0);
  for (; address + 4 * width <= end; address += 4 * width) {
    const first = load<u64>(table + (u32(load<Unit>(address)) << 3));
    const second = load<u64>(table + (u32(load<Unit>(address + width)) << 3));
    const third = load<u64>(table + (u32(load<Unit>(address + 2 * width)) << 3));
    const fourth = load<u64>(table + (u32(load<Unit>(address + 3 * width)) << 3));
    const frontLength = (first & 0xff) + (second & 0xff);
    const length = i32(frontLength + (third & 0xff) + (fourth & 0xff));
    if (length <= WINDOW) {
      // A shift reads only the low 6 bits of its count, which are the entry's length.
      const front = (first >> 8) | ((second >> 8) << first);
      const back = (third >> 8) | ((fourth >> 8) << third);
      put(target, position, front | (back << frontLength));
      position += length;
    } else {
      position = inline.always(putEntry(target, position, first));
      position = inline.always(putEntry(target, position, second));
      position = inline.always(putEntry(target, position, third));
      position = inline.always(putEntry(target, position, fourth));
    }
  }
  for (; address < end; address += width) {
    position = putEntry(target, position, load<u64>(table + (u32(load<Unit>(address)) << 3)));
  }
  return position;
}

/** Writes the codewords of symbols that are `width` bytes each, 1 or 4, and returns the number of bits. */
export function writeSymbols(symbols: usize, count: i32, width: i32, target: usize): i32 {
  return width === 1 ? write<u8>(symbols, count, target) : write<u32>(symbols, count, target);
}
