import { peek } from './bits';
import { matchLetter, stepOf } from './letters';
import { DONE, INVALID, SHORT, stop } from './outcome';
import { firstLeafLevel, innerCount, leavesAbove, levelCount, offsetOf, usedCount, WORD_BYTES } from './varn';

/** Where in its codeword `readRaw` ran short: the level, and the bit after the last whole letter. */
export let shortLevel: i32 = 0;
export let shortPosition: i32 = 0;

/**
 * Above the first leaves, the letters alone decide the path. For each such level and each 8 bits, an entry holds what
 * the whole letters among them add to the index (48 bits), the level they reach (12), and their bits (4).
 */
export function buildRawTable(table: usize): void {
  for (let entry: i32 = 0; entry < firstLeafLevel << 8; entry++) {
    let level = entry >> 8;
    let added: u64 = 0;
    let used: i32 = 0;
    while (level < firstLeafLevel) {
      const match = matchLetter(u64(entry & 0xff) >> u64(used));
      if (match < 0 || used + (match & 0xff) > 8) break;
      const deeper = level + stepOf(match >> 8);
      if (deeper >= levelCount || (added + offsetOf(deeper, match >> 8)) >> 48 !== 0) break;
      added += offsetOf(deeper, match >> 8);
      used += match & 0xff;
      level = deeper;
    }
    store<u64>(table + (entry << 3), (added << 16) | u64((level << 4) | used));
  }
}

/** Ranks up to `wordCount` codewords, and returns how many. `table` may be 0. */
export function readRaw(source: usize, start: i32, end: i32, target: usize, wordCount: i32, table: usize): i32 {
  const tableLevels = table === 0 ? 0 : firstLeafLevel;
  let wordStart = start;
  for (let word: i32 = 0; word < wordCount; word++) {
    let position = wordStart;
    let level: i32 = 0;
    let index: u64 = 0;
    do {
      let bits = peek(source, position);
      // Each lookup takes at most 8 of the 56 bits in hand.
      const limit = min(position + 48, end - 8);
      const before = position;
      while (level < tableLevels && position <= limit) {
        const entry = load<u64>(table + (((level << 8) | (i32(bits) & 0xff)) << 3));
        if ((entry & 15) === 0) break;
        index += entry >> 16;
        level = (i32(entry) & 0xffff) >> 4;
        position += i32(entry) & 15;
        bits >>= entry & 15;
      }
      if (position > before) continue;
      const match = matchLetter(bits);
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
