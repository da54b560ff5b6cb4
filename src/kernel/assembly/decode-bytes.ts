// Decodes a code of single bytes, with the lookups of byte-lookups.ts. See "Blocks" in docs/format.md.
import { peek, TOP_BIT, WINDOW } from './bits';
import { entries, NEXT_MASK, NEXT_START, SYMBOLS } from './byte-lookups';
import { symbolReached, walkToLeaf } from './walk';

// The byte offsets of a lane's fields, and then its size. POSITION and END count bits, and the others are addresses.
const LAST_ENTRY: usize = 0;
export const POSITION: usize = 4;
export const TARGET: usize = 8;
export const END: usize = 12;
export const TARGET_END: usize = 16;
export const LANE: usize = 20;
const lanes: usize = memory.data(4 * i32(LANE), 64);
/** A round is four lookups of at most 14 bits, and each stores 4 bytes. */
const ROUND_LOOKUPS: i32 = 4;
const ROUND_BYTES: usize = 16;
const MOST_BATCH_ROUNDS: i32 = 64;

/** Ends one codeword by walking the tree. On a fault the lane's position passes its end. */
function slowStep(source: usize, lane: usize): void {
  const row = load<i32>(entries + ((u32(load<u16>(load<usize>(lane, LAST_ENTRY), NEXT_START)) - 1) << 3));
  const end = load<i32>(lane, END);
  const position = walkToLeaf(source, load<i32>(lane, POSITION), end, row);
  store<u8>(load<usize>(lane, TARGET), symbolReached);
  store<usize>(lane, entries, LAST_ENTRY);
  store<i32>(lane, position < 0 ? end + 1 : position, POSITION);
  store<usize>(lane, load<usize>(lane, TARGET) + 1, TARGET);
}

function hasRoom(lane: usize, bytes: usize): bool {
  const fits = load<usize>(lane, TARGET) + bytes <= load<usize>(lane, TARGET_END);
  return fits && load<i32>(lane, POSITION) <= load<i32>(lane, END);
}

/** How many rounds can run before the lane might pass the end of its bits or of its target. */
function roundsLeft(lane: usize): i32 {
  const bytes = load<usize>(lane, TARGET_END) - load<usize>(lane, TARGET);
  return min(i32(bytes / ROUND_BYTES), (load<i32>(lane, END) - load<i32>(lane, POSITION)) / WINDOW);
}

/** The top bit is set, so that the zeros shifted in above it count the bits taken. */
function beginRound(source: usize, lane: usize): u64 {
  return peek(source, load<i32>(lane, POSITION)) | TOP_BIT;
}

function lookUp(last: usize, bits: u64): usize {
  return entries + ((u32(load<u16>(last, NEXT_START)) + (u32(bits) & u32(load<u16>(last, NEXT_MASK)))) << 3);
}

/** Stores the entry's symbols, and returns the place after them. `head` is its first byte. */
function emit(target: usize, entry: usize, head: u32): usize {
  store<u32>(target, load<u32>(entry, SYMBOLS));
  return target + (head >> 6);
}

function endRound(lane: usize, entry: usize, bits: u64, target: usize): void {
  store<usize>(lane, entry, LAST_ENTRY);
  store<i32>(lane, load<i32>(lane, POSITION) + i32(clz(bits)), POSITION);
  store<usize>(lane, target, TARGET);
}

/** Whether the last entry took no bits, which means that the lookups do not know this codeword. */
function isStalled(lane: usize): bool {
  return load<u8>(load<usize>(lane, LAST_ENTRY)) === 0;
}

/** A round of two lanes, which is as many as fit in registers. */
function readPair(source: usize, left: usize, right: usize): void {
  let leftBits = inline.always(beginRound(source, left));
  let leftEntry = load<usize>(left, LAST_ENTRY);
  let leftTarget = load<usize>(left, TARGET);
  let rightBits = inline.always(beginRound(source, right));
  let rightEntry = load<usize>(right, LAST_ENTRY);
  let rightTarget = load<usize>(right, TARGET);
  for (let lookup: i32 = 0; lookup < ROUND_LOOKUPS; lookup++) {
    leftEntry = inline.always(lookUp(leftEntry, leftBits));
    const leftHead = u32(load<u8>(leftEntry));
    leftTarget = inline.always(emit(leftTarget, leftEntry, leftHead));
    leftBits >>= u64(leftHead);
    rightEntry = inline.always(lookUp(rightEntry, rightBits));
    const rightHead = u32(load<u8>(rightEntry));
    rightTarget = inline.always(emit(rightTarget, rightEntry, rightHead));
    rightBits >>= u64(rightHead);
  }
  inline.always(endRound(left, leftEntry, leftBits, leftTarget));
  inline.always(endRound(right, rightEntry, rightBits, rightTarget));
}

/**
 * Decodes four lanes until one nears its end or stalls. They are independent, so the processor overlaps their lookups.
 * Checks come between batches of rounds. Batches start small, because a stalled lane wastes the rest of its batch.
 */
function readFour(source: usize): void {
  for (let batch: i32 = 1; ; batch = min(2 * batch, MOST_BATCH_ROUNDS)) {
    let rounds = batch;
    for (let lane = lanes; lane < lanes + 4 * LANE; lane += LANE) {
      if (batch > 1 && isStalled(lane)) return;
      rounds = min(rounds, roundsLeft(lane));
    }
    if (rounds <= 0) return;
    for (; rounds > 0; rounds--) {
      inline.always(readPair(source, lanes, lanes + LANE));
      inline.always(readPair(source, lanes + 2 * LANE, lanes + 3 * LANE));
    }
  }
}

function readOne(source: usize, lane: usize): void {
  let bits = beginRound(source, lane);
  let entry = load<usize>(lane, LAST_ENTRY);
  let target = load<usize>(lane, TARGET);
  for (let lookup: i32 = 0; lookup < ROUND_LOOKUPS; lookup++) {
    entry = inline.always(lookUp(entry, bits));
    const head = u32(load<u8>(entry));
    target = inline.always(emit(target, entry, head));
    bits >>= u64(head);
  }
  inline.always(endRound(lane, entry, bits, target));
  if (isStalled(lane)) slowStep(source, lane);
}

/** True if every lane's bits and bytes end together. The caller need not set LAST_ENTRY. */
export function readByteLanes(source: usize, given: usize, laneCount: i32): bool {
  memory.copy(lanes, given, usize(laneCount) * LANE);
  const end = lanes + usize(laneCount) * LANE;
  for (let lane = lanes; lane < end; lane += LANE) store<usize>(lane, entries, LAST_ENTRY);
  for (let isBusy = true; isBusy; ) {
    isBusy = false;
    if (laneCount === 4) readFour(source);
    for (let lane = lanes; lane < end; lane += LANE) {
      if (!hasRoom(lane, ROUND_BYTES)) continue;
      readOne(source, lane);
      isBusy = true;
    }
  }
  for (let lane = lanes; lane < end; lane += LANE) {
    while (hasRoom(lane, 1)) slowStep(source, lane);
    // One comparison of 64 bits covers both the position and the target.
    if (load<u64>(lane, POSITION) !== load<u64>(lane, END)) return false;
  }
  return true;
}
