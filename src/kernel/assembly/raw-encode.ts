// Writes the raw code by unranking: from a word's leaf up to the root, each index tells the letter that led to it.
// See "The raw code" in docs/format.md.
import { lowBits } from './bits';
import { bitsOf, lengthOf, letterCount, stepOf } from './letters';
import { firstLeafLevel, innerCount, leavesAbove, levelCount, offsetOf, usedCount, WORD_BYTES } from './varn';

function lastLetter(level: i32, index: u64): i32 {
  let letter: i32 = 0;
  for (let range = letterCount; range > 1; range -= range >> 1) {
    letter += select<i32>(range >> 1, 0, offsetOf(level, letter + (range >> 1)) <= index);
  }
  return letter;
}

function leafLevel(rank: u64): i32 {
  let level = firstLeafLevel;
  while (leavesAbove(level + 1) <= rank) level++;
  return level;
}

// Climbing starts on a level past the last, on which a word's index is its rank.
function indexCount(level: i32): u64 {
  return level === levelCount ? leavesAbove(level) : usedCount(level);
}

/** A level's place: its row's offset in the lookup, plus the shift that cuts its indices into at most 256 buckets. */
function placeOf(level: i32): u32 {
  return (level << 12) | (56 - i32(clz((indexCount(level) - 1) | 0xff)));
}

/** An ending sums up a run of last letters: their number of bits (8 bits), above the place that they climb to (24). */
const PLACE: u32 = 0xffffff;
/** Stands for the ending of a bucket whose nodes do not share their last letter. */
const MIXED: u32 = u32.MAX_VALUE;
const ENTRY_ENDING: usize = 8;
const ENTRY_BITS: usize = 12;

/**
 * Nodes are in the order of their codewords read backward, so all in a bucket share the last letters that its first
 * and last share. An entry holds what those take off the index (u64), their ending (u32), and their bits (u32). The
 * root's entry is all zeros, so a word that has reached the root stays there.
 */
export function buildUnrankLookup(lookup: usize): void {
  for (let start: i32 = 0; start <= levelCount; start++) {
    const shift = u64(placeOf(start) & 63);
    for (let bucket: u64 = 0; bucket << shift < indexCount(start); bucket++) {
      const first = bucket << shift;
      const last = min((bucket + 1) << shift, indexCount(start)) - 1;
      let level = start;
      let taken: u64 = 0;
      let bits: u64 = 0;
      let length: i32 = 0;
      if (start === levelCount && leafLevel(first) === leafLevel(last)) {
        level = leafLevel(first);
        taken = leavesAbove(level) - innerCount(level);
      }
      while (level > 0 && level < levelCount) {
        const letter = lastLetter(level, first - taken);
        if (letter !== lastLetter(level, last - taken) || length + lengthOf(letter) > 32) break;
        bits = (bits << u64(lengthOf(letter))) | bitsOf(letter);
        length += lengthOf(letter);
        taken += offsetOf(level, letter);
        level -= stepOf(letter);
      }
      const entry = lookup + (((start << 8) + i32(bucket)) << 4);
      store<u64>(entry, taken);
      store<u32>(entry, level === start && start > 0 ? MIXED : (length << 24) | placeOf(level), ENTRY_ENDING);
      store<u32>(entry, u32(bits), ENTRY_BITS);
    }
  }
}

// Several words climb together, because each lookup waits for the one before it. They leave a trail, with a row for
// each round and in it a cell for each word: the index that it reached (u64), the bits that it passed (u64), and their
// ending (u32). There are fewer levels than rows.
const CELL_BITS: usize = 8;
const CELL_ENDING: usize = 16;
const CELL_BIT_COUNT: usize = CELL_ENDING + 3;
const CELL: usize = 24;
const ROW: usize = 8 * CELL;
const trail: usize = memory.data(i32(ROW) * 2048, 64);

/** Fills in the cell below this one, with no lookup. Returns its ending. */
function climbOnce(cell: usize): u32 {
  let index = load<u64>(cell);
  let level = i32(load<u32>(cell, CELL_ENDING) & PLACE) >> 12;
  let length: i32 = 0;
  let bits: u64 = 0;
  if (level === levelCount) {
    level = leafLevel(index);
    index += innerCount(level) - leavesAbove(level);
  }
  if (level > 0) {
    const letter = lastLetter(level, index);
    index -= offsetOf(level, letter);
    level -= stepOf(letter);
    length = lengthOf(letter);
    bits = bitsOf(letter);
  }
  const ending = (length << 24) | placeOf(level);
  store<u64>(cell, index, ROW);
  store<u64>(cell, bits, ROW + CELL_BITS);
  store<u32>(cell, ending, ROW + CELL_ENDING);
  return ending;
}

/** As `climbOnce`, by as many letters as the lookup knows. */
function climb(cell: usize, lookup: usize): u32 {
  const index = load<u64>(cell);
  const place = load<u32>(cell, CELL_ENDING);
  const entry = lookup + (place & PLACE & ~63) + (u32(index >> u64(place)) << 4);
  const ending = load<u32>(entry, ENTRY_ENDING);
  store<u64>(cell, index - load<u64>(entry), ROW);
  store<u64>(cell, load<u32>(entry, ENTRY_BITS), ROW + CELL_BITS);
  store<u32>(cell, ending, ROW + CELL_ENDING);
  return ending === MIXED ? climbOnce(cell) : ending;
}

/** Takes the words in the first `width` bytes of the trail up to the root, and returns the last row. */
function climbToRoot(width: usize, lookup: usize): usize {
  let row = trail;
  for (let endings = PLACE; endings & PLACE; row += ROW) {
    endings = 0;
    if (lookup === 0) for (let cell = row; cell < row + width; cell += CELL) endings |= climbOnce(cell);
    else for (let cell = row; cell < row + width; cell += CELL) endings |= inline.always(climb(cell, lookup));
  }
  return row;
}

/** Appends the codewords of the trail at `start`. Climbing finds their last letters first, so it is read backward. */
function putTrail(width: usize, lastRow: usize, target: usize, start: i32): i32 {
  let cursor = target + (start >>> 3);
  let held = u64(load<u8>(cursor));
  let heldCount = u64(start & 7);
  for (let column: usize = 0; column < width; column += CELL) {
    for (let cell = lastRow + column; cell >= trail + ROW; cell -= ROW) {
      held |= load<u64>(cell, CELL_BITS) << heldCount;
      heldCount += load<u8>(cell, CELL_BIT_COUNT);
      store<u64>(cursor, held);
      cursor += u32(heldCount) >> 3;
      held >>= heldCount & 56;
      heldCount &= 7;
    }
  }
  store<u8>(cursor, held);
  return (i32(cursor - target) << 3) + i32(heldCount);
}

/** Writes the raw codewords of the bytes, and returns the number of bits. `lookup` is 0 if none was built. */
export function writeRaw(bytes: usize, length: i32, target: usize, lookup: usize): i32 {
  const firstPlace = placeOf(levelCount);
  let position: i32 = 0;
  store<u8>(target, 0);
  for (let offset: i32 = 0; offset < length; ) {
    let width: usize = 0;
    for (; width < ROW && offset < length; width += CELL, offset += WORD_BYTES) {
      store<u64>(width, lowBits(load<u64>(bytes + offset), 8 * min(WORD_BYTES, length - offset)), trail);
      store<u32>(width, firstPlace, trail + CELL_ENDING);
    }
    position = putTrail(width, climbToRoot(width, lookup), target, position);
  }
  return position;
}
