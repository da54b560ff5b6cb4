// A lane: the address of the entry that it used last, its bit position, its target, and the ends of those two.
import { peek } from './bits';
import { entries } from './byte-tables';
import { symbolReached, walkToLeaf } from './walk';

const LANE: usize = 20;
const lanes: usize = memory.data(4 * i32(LANE), 64);
/** A round is four lookups of at most 14 bits, and each stores 4 bytes. */
const ROUND_LOOKUPS: i32 = 4;
const ROUND_BYTES: usize = 16;

/** Ends one codeword by walking the tree. On a fault the lane's position passes its end. */
function slowStep(source: usize, lane: usize): void {
  const row = load<i32>(entries + ((u32(load<u16>(load<usize>(lane), 6)) - 1) << 3));
  const end = load<i32>(lane, 12);
  const position = walkToLeaf(source, load<i32>(lane, 4), end, row);
  store<u8>(load<usize>(lane, 8), symbolReached);
  store<usize>(lane, entries);
  store<i32>(lane, position < 0 ? end + 1 : position, 4);
  store<usize>(lane, load<usize>(lane, 8) + 1, 8);
}

function hasRoom(lane: usize, bytes: usize): bool {
  return load<usize>(lane, 8) + bytes <= load<usize>(lane, 16) && load<i32>(lane, 4) <= load<i32>(lane, 12);
}

/** The top bit is set, so that the zeros shifted in above it count the bits taken. */
function beginRound(source: usize, lane: usize): u64 {
  return peek(source, load<i32>(lane, 4)) | (u64(1) << 63);
}

function lookUp(last: usize, bits: u64): usize {
  return entries + ((u32(load<u16>(last, 6)) + (u32(bits) & u32(load<u16>(last, 4)))) << 3);
}

/** Stores the entry's symbols, and returns the bits that are left. */
function emit(lane: usize, entry: usize, bits: u64): u64 {
  const head = u32(load<u8>(entry));
  const target = load<usize>(lane, 8);
  store<u32>(target, load<u32>(entry, 1));
  store<usize>(lane, target + (head >> 6), 8);
  return bits >> u64(head);
}

/** 1 if the lane stood still. */
function endRound(lane: usize, entry: usize, bits: u64): i32 {
  store<usize>(lane, entry);
  store<i32>(lane, load<i32>(lane, 4) + i32(clz(bits)), 4);
  return i32(load<u8>(entry) === 0);
}

/** Until a lane nears its end or stands still. The lanes are independent, so the processor overlaps their lookups. */
function readFour(source: usize): void {
  const first = lanes;
  const second = first + LANE;
  const third = second + LANE;
  const fourth = third + LANE;
  for (let stalls: i32 = 0; stalls === 0; ) {
    if (!inline.always(hasRoom(first, ROUND_BYTES)) || !inline.always(hasRoom(second, ROUND_BYTES))) return;
    if (!inline.always(hasRoom(third, ROUND_BYTES)) || !inline.always(hasRoom(fourth, ROUND_BYTES))) return;
    let firstBits = inline.always(beginRound(source, first));
    let secondBits = inline.always(beginRound(source, second));
    let thirdBits = inline.always(beginRound(source, third));
    let fourthBits = inline.always(beginRound(source, fourth));
    let firstEntry = load<usize>(first);
    let secondEntry = load<usize>(second);
    let thirdEntry = load<usize>(third);
    let fourthEntry = load<usize>(fourth);
    for (let lookup: i32 = 0; lookup < ROUND_LOOKUPS; lookup++) {
      firstEntry = inline.always(lookUp(firstEntry, firstBits));
      firstBits = inline.always(emit(first, firstEntry, firstBits));
      secondEntry = inline.always(lookUp(secondEntry, secondBits));
      secondBits = inline.always(emit(second, secondEntry, secondBits));
      thirdEntry = inline.always(lookUp(thirdEntry, thirdBits));
      thirdBits = inline.always(emit(third, thirdEntry, thirdBits));
      fourthEntry = inline.always(lookUp(fourthEntry, fourthBits));
      fourthBits = inline.always(emit(fourth, fourthEntry, fourthBits));
    }
    stalls += inline.always(endRound(first, firstEntry, firstBits));
    stalls += inline.always(endRound(second, secondEntry, secondBits));
    stalls += inline.always(endRound(third, thirdEntry, thirdBits));
    stalls += inline.always(endRound(fourth, fourthEntry, fourthBits));
  }
}

function readOne(source: usize, lane: usize): void {
  let bits = beginRound(source, lane);
  let entry = load<usize>(lane);
  for (let lookup: i32 = 0; lookup < ROUND_LOOKUPS; lookup++) {
    entry = inline.always(lookUp(entry, bits));
    bits = inline.always(emit(lane, entry, bits));
  }
  if (endRound(lane, entry, bits)) slowStep(source, lane);
}

/** True if every lane's bits and bytes end together. The lanes' first fields need not be set. */
export function readByteLanes(source: usize, given: usize, laneCount: i32): bool {
  memory.copy(lanes, given, usize(laneCount) * LANE);
  const end = lanes + usize(laneCount) * LANE;
  for (let lane = lanes; lane < end; lane += LANE) store<usize>(lane, entries);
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
    if (load<u64>(lane, 4) !== load<u64>(lane, 12)) return false;
  }
  return true;
}
