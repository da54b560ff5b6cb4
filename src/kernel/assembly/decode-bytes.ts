import { peek } from './bits';
import { bitsOf, lengthOf, letterCount } from './letters';
import { childOf, symbolReached, walkToLeaf } from './walk';

// An entry holds the whole symbols that its index begins with: up to 6 bytes, then their number, then their bits'.
// It is 0 when there is none, so a lane that meets a long codeword stands still until the slow path frees it.
const ENTRY_SYMBOLS: i32 = 6;
/** A round is three lookups of at most 18 bits, and each stores 8 bytes. */
const ROUND_BYTES: usize = 2 * ENTRY_SYMBOLS + 8;

let table: usize = 0;
let tableBits: i32 = 0;

function fill(row: i32, used: i32, pattern: i32, symbols: u64, count: i32): void {
  for (let letter: i32 = 0; letter < letterCount; letter++) {
    const child = childOf(row, letter);
    const length = used + lengthOf(letter);
    if (child === 0 || length > tableBits) continue;
    const longer = pattern | (i32(bitsOf(letter)) << used);
    if (child > 0) {
      fill(child, length, longer, symbols, count);
      continue;
    }
    const more = symbols | (u64(~child) << u64(8 * count));
    const entry = more | (u64(count + 1) << 48) | (u64(length) << 56);
    for (let index = longer; index < 1 << tableBits; index += 1 << length) store<u64>(table + (index << 3), entry);
    if (count + 1 < ENTRY_SYMBOLS) fill(0, length, longer, more, count + 1);
  }
}

export function buildByteTable(address: usize, bits: i32): void {
  table = address;
  tableBits = bits;
  memory.fill(table, 0, 8 << bits);
  fill(0, 0, 0, 0, 0);
}

/** Advances a lane by one round. Its state is the bit position in the high half and the target in the low. */
function round(source: usize, lookup: usize, mask: u32, lane: u64): u64 {
  let bits = peek(source, i32(lane >> 32));
  let target = usize(lane);
  let entry = load<u64>(lookup + ((u32(bits) & mask) << 3));
  let used = entry >> 56;
  store<u64>(target, entry);
  target += usize(entry >> 48) & 0xff;
  bits >>= entry >> 56;
  entry = load<u64>(lookup + ((u32(bits) & mask) << 3));
  used += entry >> 56;
  store<u64>(target, entry);
  target += usize(entry >> 48) & 0xff;
  bits >>= entry >> 56;
  entry = load<u64>(lookup + ((u32(bits) & mask) << 3));
  used += entry >> 56;
  store<u64>(target, entry);
  target += usize(entry >> 48) & 0xff;
  const advanced = (((lane >> 32) + used) << 32) | u64(target);
  return entry === 0 ? slowStep(source, advanced) : advanced;
}

/** Where the last lane's bits end. */
let sourceEnd: i32 = 0;

/** Reads one symbol by walking the tree. On a fault the lane's position goes past every end. */
function slowStep(source: usize, lane: u64): u64 {
  const position = walkToLeaf(source, min(i32(lane >> 32), sourceEnd), sourceEnd, 0);
  store<u8>(usize(lane), symbolReached);
  return (u64(position < 0 ? sourceEnd + 1 : position) << 32) | u64(usize(lane) + 1);
}

function hasRoom(lane: u64, end: u64): bool {
  return usize(lane) + ROUND_BYTES <= usize(end) && lane < end;
}

function finishLane(source: usize, start: u64, end: u64): bool {
  const mask: u32 = (1 << tableBits) - 1;
  let lane = start;
  while (hasRoom(lane, end)) lane = inline.always(round(source, table, mask, lane));
  while (usize(lane) < usize(end) && lane < end) lane = slowStep(source, lane);
  return lane === end;
}

/**
 * Decodes 1 or 4 adjacent lanes. `bounds` has a target (u32) and a bit position (u32) for the start of each lane and
 * for the end of the last. True if every lane's bits and bytes end together.
 */
export function readByteLanes(source: usize, bounds: usize, laneCount: i32): bool {
  sourceEnd = load<i32>(bounds + (laneCount << 3), 4);
  let first = load<u64>(bounds);
  if (laneCount === 1) return finishLane(source, first, load<u64>(bounds, 8));
  let second = load<u64>(bounds, 8);
  let third = load<u64>(bounds, 16);
  let fourth = load<u64>(bounds, 24);
  const lookup = table;
  const mask: u32 = (1 << tableBits) - 1;
  // The lanes do not depend on each other, so the processor overlaps their lookups.
  while (
    hasRoom(first, load<u64>(bounds, 8)) &&
    hasRoom(second, load<u64>(bounds, 16)) &&
    hasRoom(third, load<u64>(bounds, 24)) &&
    hasRoom(fourth, load<u64>(bounds, 32))
  ) {
    first = inline.always(round(source, lookup, mask, first));
    second = inline.always(round(source, lookup, mask, second));
    third = inline.always(round(source, lookup, mask, third));
    fourth = inline.always(round(source, lookup, mask, fourth));
  }
  return (
    finishLane(source, first, load<u64>(bounds, 8)) &&
    finishLane(source, second, load<u64>(bounds, 16)) &&
    finishLane(source, third, load<u64>(bounds, 24)) &&
    finishLane(source, fourth, load<u64>(bounds, 32))
  );
}
