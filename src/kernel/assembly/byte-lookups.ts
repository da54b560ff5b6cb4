// Lookups for decoding a code of single bytes with no branch between entries. An entry gives up to three whole symbols;
// or, when a codeword is longer than the index, it moves to a smaller lookup for the node reached.
//
// An entry is a u64 of, from the lowest: the bits taken (6 bits), the number of symbols (2), the symbols (24) and the
// next state (32). A state names a lookup by the mask for its index (16 bits) and the number of its first entry (16).
// The slot before each lookup holds the row of its node (32 bits) and the lookup's own state (32).
import { bitsOf, lengthOf, letterCount } from './letters';
import { childOf } from './walk';

/** Byte offsets in an entry. The next state is its mask followed by its start. */
export const SYMBOLS: usize = 1;
export const NEXT_MASK: usize = 4;
export const NEXT_START: usize = 6;
const ENTRY_SYMBOLS: i32 = 3;
const MOST_BRANCH_BITS: i32 = 10;

const CAPACITY: i32 = 1 << 16;
/** The root's slot, then its lookup, then the others. A fixed address saves the decoder a register. */
export const entries: usize = memory.data(8 * CAPACITY + 8, 64);
let entryCount: i32 = 0;
let rootState: u32 = 0;

/** Bits from a node down to its deepest leaf, or `most`. */
function heightOf(row: i32, most: i32): i32 {
  let height: i32 = 0;
  for (let letter: i32 = 0; letter < letterCount && height < most; letter++) {
    const child = childOf(row, letter);
    const length = lengthOf(letter);
    if (child !== 0)
      height = max(height, child > 0 && length < most ? length + heightOf(child, most - length) : length);
  }
  return min(height, most);
}

/** Writes an entry at every index that begins with `pattern`. `given` is its low 32 bits, less the bits taken. */
function spread(state: u32, pattern: i32, length: i32, given: u32, next: u32): void {
  const entry = u64(given | length) | (u64(next) << 32);
  for (let index = pattern; index <= i32(state & 0xffff); index += 1 << length) {
    store<u64>(entries + ((i32(state >> 16) + index) << 3), entry);
  }
}

/** Returns the new lookup's state, or 0 if there is no room. Until they are filled, its entries take no bits. */
function addLookup(row: i32, bits: i32): u32 {
  if (entryCount + 1 + (1 << bits) > CAPACITY) return 0;
  const state: u32 = ((entryCount + 1) << 16) | ((1 << bits) - 1);
  store<u64>(entries + (entryCount << 3), u64(row) | (u64(state) << 32));
  entryCount += 1 + (1 << bits);
  spread(state, 0, 0, 0, state);
  return state;
}

function fill(state: u32, row: i32, used: i32, pattern: i32, given: u32): void {
  const bits = i32(popcnt(state & 0xffff));
  const count = i32(given >> 6) & 3;
  let overflows = false;
  for (let letter: i32 = 0; letter < letterCount; letter++) {
    if (childOf(row, letter) !== 0 && used + lengthOf(letter) > bits) overflows = true;
  }
  if (overflows && count === 0 && used > 0) {
    const next = addLookup(row, heightOf(row, min(MOST_BRANCH_BITS, popcnt(rootState & 0xffff))));
    if (next !== 0) spread(state, pattern, used, 0, next);
  }
  for (let letter: i32 = 0; letter < letterCount; letter++) {
    const child = childOf(row, letter);
    const length = used + lengthOf(letter);
    if (child === 0 || length > bits) continue;
    const longer = pattern | (i32(bitsOf(letter)) << used);
    if (child > 0) {
      fill(state, child, length, longer, given);
      continue;
    }
    const more = (given | (~child << (8 + 8 * count))) + (1 << 6);
    spread(state, longer, length, more, rootState);
    if (count + 1 < ENTRY_SYMBOLS && state === rootState) fill(state, 0, length, longer, more);
  }
}

/** `bits` is the root lookup's width. Codewords whose lookups find no room take the slow path. */
export function buildByteLookups(bits: i32): void {
  entryCount = 0;
  rootState = addLookup(0, bits);
  // Filling a lookup adds others behind it.
  for (let slot: i32 = 0; slot < entryCount; ) {
    const state = load<u32>(entries + (slot << 3), NEXT_MASK);
    fill(state, load<i32>(entries + (slot << 3)), 0, 0, 0);
    slot += 2 + (state & 0xffff);
  }
}
