// Reads the raw code by ranking: each letter adds to a node's index on its level, until that index is a leaf's.
// See "The raw code" in docs/format.md.
import { peek, TOP_BIT, WINDOW } from './bits';
import { matchLetter, shortestRun, stepOf } from './letters';
import { DONE, INVALID, SHORT, stop } from './outcome';
import { firstLeafLevel, innerCount, leavesAbove, levelCount, offsetOf, usedCount, WORD_BYTES } from './varn';

/** Where in its codeword `readRaw` ran short: the level, and the bit after the last whole letter. */
export let shortLevel: i32 = 0;
export let shortPosition: i32 = 0;

/** Ranks up to `wordCount` codewords, a letter at a time, and returns how many. */
export function readRaw(source: usize, start: i32, end: i32, target: usize, wordCount: i32): i32 {
  let wordStart = start;
  for (let word: i32 = 0; word < wordCount; word++) {
    let position = wordStart;
    let level: i32 = 0;
    let index: u64 = 0;
    do {
      const match = matchLetter(peek(source, position));
      if (position + (match & 0xff) > end) {
        shortLevel = level;
        shortPosition = position;
        stop(SHORT, wordStart);
        return word;
      }
      level = match < 0 ? levelCount : level + stepOf(match >> 8);
      if (level >= levelCount) break;
      index += offsetOf(level, match >> 8);
      position += match & 0xff;
    } while (index < innerCount(level));
    if (level >= levelCount || index >= usedCount(level)) {
      stop(INVALID, wordStart);
      return word;
    }
    store<u64>(target + word * WORD_BYTES, index - innerCount(level) + leavesAbove(level));
    wordStart = position;
  }
  stop(DONE, wordStart);
  return wordCount;
}

// Above the first leaves, the letters alone decide the path, so one lookup can take several. It has two parts.
//
// The first part maps a window of the next few bits to its phrase: a number for the whole letters that it begins with.
// Few patterns of bits are valid on an RLL channel, so even a wide window has at most 256 phrases. Elsewhere a window
// is 8 bits, and is its own phrase. This part holds a mask for the window (u32), then each window's phrase (u8).
//
// The second part has an entry for each level and phrase: what its letters add to the index (48 bits), the level that
// they reach (12), and their number of bits (4). On the first level with leaves and below it, entries take no bits. An
// extra row serves the inner nodes of that first level, which is the only one with both inner nodes and leaves.
const ADDED_SHIFT: u64 = 16;
const LEVEL_MASK = 0xfff0;
const BIT_COUNT_MASK = 15;
const WIDEST_WINDOW: i32 = 14;
const PHRASES: usize = 64;
const ENTRIES: usize = PHRASES + (1 << WIDEST_WINDOW);
/** The first window (u16) that has each phrase. */
const windows: usize = memory.data(2 * 256, 64);

/** False if windows of this width have too many phrases. */
function numberPhrases(lookup: usize, width: i32): bool {
  store<i32>(lookup, (1 << width) - 1);
  for (let window: i32 = 0, count: i32 = 0; window < 1 << width; window++) {
    let used = width > 8 ? 0 : width;
    while (used < width) {
      const match = matchLetter(u64(window >> used));
      if (match < 0) break;
      used += match & 0xff;
    }
    // Each letter of an RLL channel ends in a 1, so clearing what follows them changes none.
    const first = window & ((1 << used) - 1);
    if (first === window && count === 256) return false;
    if (first === window) store<u16>(windows + (count << 1), window);
    store<u8>(lookup + window, first === window ? count++ : load<u8>(lookup + first, PHRASES), PHRASES);
  }
  return true;
}

export function buildRankLookup(lookup: usize): void {
  let width = shortestRun < 0 ? 8 : WIDEST_WINDOW;
  while (!numberPhrases(lookup, width)) width--;
  for (let entry: i32 = 0; entry < (levelCount + 1) << 8; entry++) {
    const window = u64(load<u16>(windows + ((entry & 0xff) << 1)));
    const leadsOn = entry >> 8 === levelCount;
    let level = leadsOn ? firstLeafLevel : entry >> 8;
    let added: u64 = 0;
    let used: i32 = 0;
    while (level < firstLeafLevel || (leadsOn && used === 0)) {
      const match = matchLetter(window >> u64(used));
      if (match < 0 || used + (match & 0xff) > width) break;
      const deeper = level + stepOf(match >> 8);
      if (deeper >= levelCount || (added + offsetOf(deeper, match >> 8)) >> 48 !== 0) break;
      added += offsetOf(deeper, match >> 8);
      used += match & 0xff;
      level = deeper;
    }
    store<u64>(lookup + (entry << 3), (added << ADDED_SHIFT) | u64((level << 4) | used), ENTRIES);
  }
}

/** `last` is the entry used last, of which only the level matters. */
function entryOf(lookup: usize, last: u32, phrase: u32): u64 {
  return load<u64>(lookup + ((last & LEVEL_MASK) << 7) + (phrase << 3), ENTRIES);
}

function phraseOf(lookup: usize, window: u32): u32 {
  return load<u8>(lookup + window, PHRASES);
}

// The byte offsets of a lane's fields. WORD_START and END count bits, and the targets are addresses.
const WORD_START: usize = 0;
const TARGET: usize = 4;
const END: usize = 8;
const TARGET_END: usize = 12;
// These describe the word in progress. POSITION starts at WORD_START, and the others at 0.
const POSITION: usize = 16;
const LAST_ENTRY: usize = 20;
const INDEX: usize = 24;
const HELD_BITS: usize = 32;
const LANE: usize = 40;
/** A fixed address saves the loop a register. */
const lanes: usize = memory.data(4 * i32(LANE), 64);
/** A round fills HELD_BITS at most twice, and then takes one lookup and one letter. */
const MARGIN_BITS: i32 = 4 * WINDOW;

function hasRoom(lane: usize): bool {
  return (
    load<i32>(lane, POSITION) + MARGIN_BITS <= load<i32>(lane, END) &&
    load<usize>(lane, TARGET) < load<usize>(lane, TARGET_END)
  );
}

/** The top bit is set, so that the zeros shifted in above it count the bits taken. */
function refill(source: usize, lane: usize): void {
  const position = load<i32>(lane, POSITION) + i32(clz(load<u64>(lane, HELD_BITS)));
  store<i32>(lane, position, POSITION);
  store<u64>(lane, peek(source, position) | TOP_BIT, HELD_BITS);
}

/** A narrow window is its own phrase. */
function advance(lookup: usize, mask: u32, isNarrow: bool, lane: usize): void {
  const bits = load<u64>(lane, HELD_BITS);
  const phrase = isNarrow ? u32(bits) & 0xff : phraseOf(lookup, u32(bits) & mask);
  const entry = inline.always(entryOf(lookup, load<u32>(lane, LAST_ENTRY), phrase));
  store<u32>(lane, u32(entry), LAST_ENTRY);
  store<u64>(lane, load<u64>(lane, INDEX) + (entry >> ADDED_SHIFT), INDEX);
  store<u64>(lane, bits >> (entry & BIT_COUNT_MASK), HELD_BITS);
}

/** Ends the word if the round has reached a leaf. False at a fault. Masks stand in for unpredictable branches. */
function endRound(source: usize, lookup: usize, lane: usize): bool {
  let position = load<i32>(lane, POSITION) + i32(clz(load<u64>(lane, HELD_BITS)));
  let level = (load<i32>(lane, LAST_ENTRY) & LEVEL_MASK) >> 4;
  let index = load<u64>(lane, INDEX);
  const bits = peek(source, position);
  const isInner = i32(index < innerCount(level));
  const leadsOn = -(i32(level === firstLeafLevel) & isInner);
  const entry = inline.always(
    entryOf(lookup, (level + (leadsOn & (levelCount - level))) << 4, phraseOf(lookup, u32(bits) & load<u32>(lookup))),
  );
  index += entry >> ADDED_SHIFT;
  position += i32(entry) & BIT_COUNT_MASK;
  level = (i32(entry) & LEVEL_MASK) >> 4;
  // The lookup knows no letter here: it is too long for the window, or it is none.
  if (isInner > (i32(entry) & BIT_COUNT_MASK)) {
    const match = matchLetter(bits);
    level = match < 0 ? levelCount : level + stepOf(match >> 8);
    if (level >= levelCount) return false;
    index += offsetOf(level, match >> 8);
    position += match & 0xff;
  }
  const inner = innerCount(level);
  const rank = index - inner + leavesAbove(level);
  const goesOn = -i32(index < inner);
  if (i64(rank) >= i64(leavesAbove(level + 1))) return false;
  const target = load<usize>(lane, TARGET);
  store<u64>(target, rank);
  store<i32>(lane, (load<i32>(lane, WORD_START) & goesOn) | (position & ~goesOn), WORD_START);
  store<usize>(lane, target + (WORD_BYTES & ~goesOn), TARGET);
  store<i32>(lane, position, POSITION);
  store<u64>(lane, peek(source, position) | TOP_BIT, HELD_BITS);
  store<i32>(lane, (level << 4) & goesOn, LAST_ENTRY);
  store<u64>(lane, index & u64(i64(goesOn)), INDEX);
  return true;
}

/** Makes as many lookups in each lane as its held bits allow. */
function advanceAll(lookup: usize, mask: u32, isNarrow: bool, laneCount: i32, lookupCount: i32): void {
  for (let left = lookupCount; left > 0; left--) {
    inline.always(advance(lookup, mask, isNarrow, lanes));
    if (laneCount === 1) continue;
    inline.always(advance(lookup, mask, isNarrow, lanes + LANE));
    inline.always(advance(lookup, mask, isNarrow, lanes + 2 * LANE));
    inline.always(advance(lookup, mask, isNarrow, lanes + 3 * LANE));
  }
}

function refillAll(source: usize, laneCount: i32): void {
  inline.always(refill(source, lanes));
  if (laneCount === 1) return;
  inline.always(refill(source, lanes + LANE));
  inline.always(refill(source, lanes + 2 * LANE));
  inline.always(refill(source, lanes + 3 * LANE));
}

function laneGoesOn(source: usize, lookup: usize, lane: usize): bool {
  return inline.always(endRound(source, lookup, lane)) && inline.always(hasRoom(lane));
}

/** Lanes are spelled out, since fixed addresses are quicker than a loop's. */
function allGoOn(source: usize, lookup: usize, laneCount: i32): bool {
  if (!inline.always(laneGoesOn(source, lookup, lanes))) return false;
  return (
    laneCount === 1 ||
    (inline.always(laneGoesOn(source, lookup, lanes + LANE)) &&
      inline.always(laneGoesOn(source, lookup, lanes + 2 * LANE)) &&
      inline.always(laneGoesOn(source, lookup, lanes + 3 * LANE)))
  );
}

function rankInLockstep(source: usize, lookup: usize, laneCount: i32): void {
  const end = lanes + usize(laneCount) * LANE;
  const mask = load<u32>(lookup);
  const lookupCount = WINDOW / i32(popcnt(mask));
  // A round should take most words whole. On an RLL channel, a level is a bit.
  const fillsPerRound = firstLeafLevel > WINDOW ? 2 : 1;
  for (let lane = lanes; lane < end; lane += LANE) {
    if (!hasRoom(lane)) return;
    store<u64>(lane, peek(source, load<i32>(lane, POSITION)) | TOP_BIT, HELD_BITS);
  }
  while (true) {
    if (mask === 0xff) inline.always(advanceAll(lookup, mask, true, laneCount, lookupCount));
    else {
      for (let left = fillsPerRound; left > 0; left--) {
        inline.always(advanceAll(lookup, mask, false, laneCount, lookupCount));
        if (left > 1) inline.always(refillAll(source, laneCount));
      }
    }
    if (!inline.always(allGoOn(source, lookup, laneCount))) return;
  }
}

/** Ranks the words of 1 or 4 lanes together, until one nears its end or meets a fault. `readRaw` does the rest. */
export function readRawLanes(source: usize, given: usize, laneCount: i32, lookup: usize): void {
  memory.copy(lanes, given, usize(laneCount) * LANE);
  rankInLockstep(source, lookup, laneCount);
  memory.copy(given, lanes, usize(laneCount) * LANE);
}
