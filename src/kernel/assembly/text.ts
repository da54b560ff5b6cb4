// Packed bits to spelled text, and back through a trie of the spellings.
import { lowBits, peek, put } from './bits';
import { bitsOf, lengthOf, matchLetter } from './letters';
import { DONE, stop } from './outcome';
import { copyToken } from './tokens';

/** In the trie: the spelling ends and stands for nothing. */
const SKIP: i32 = -1;

/** The two characters that stand for the bits 0 and 1, if text is as simple as that; otherwise 0. */
let zeroGlyph: u8 = 0;
let oneGlyph: u8 = 0;
let pool: usize = 0;
let starts: usize = 0;
/** For each state and byte, an i16: 0 for a foreign byte, the next state, SKIP, or -2 - letter. */
let trie: usize = 0;

/** The trie's state after `readText`: 0 between letters. */
export let textState: i32 = 0;
/** How many foreign bytes `readText` met. */
export let foreignBytes: i32 = 0;

export function useText(zero: u8, one: u8, spellingPool: usize, spellingStarts: usize, spellingTrie: usize): void {
  zeroGlyph = zero;
  oneGlyph = one;
  pool = spellingPool;
  starts = spellingStarts;
  trie = spellingTrie;
}

function writeGlyphs(source: usize, start: i32, end: i32, target: usize): i32 {
  const zeros = i8x16.splat(zeroGlyph);
  const ones = i8x16.splat(oneGlyph);
  const halves = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  const places = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  for (let position = start; position < end; position += 16) {
    const spread = v128.swizzle(i16x8.splat(i16(peek(source, position))), halves);
    v128.store(target + position - start, v128.bitselect(ones, zeros, i8x16.eq(v128.and(spread, places), places)));
  }
  stop(DONE, end);
  return end - start;
}

/** Spells the letters that begin in [start, end), and returns the number of bytes. */
export function writeText(source: usize, start: i32, end: i32, target: usize): i32 {
  if (zeroGlyph !== 0) return writeGlyphs(source, start, end, target);
  let position = start;
  let written: i32 = 0;
  while (position < end) {
    const match = matchLetter(peek(source, position));
    const from = load<i32>(starts + ((match >> 8) << 2));
    const length = load<i32>(starts + ((match >> 8) << 2), 4) - from;
    inline.always(copyToken(target + written, pool + from, length));
    written += length;
    position += match & 0xff;
  }
  stop(DONE, position);
  return written;
}

/** Characters compared at a time. */
const STRIDE: i32 = 48;

/** A bit for each character of the three vectors that equals the glyph. */
function matchesOf(first: v128, second: v128, third: v128, glyph: v128): u64 {
  const front = i8x16.bitmask(i8x16.eq(first, glyph)) | (i8x16.bitmask(i8x16.eq(second, glyph)) << 16);
  return u64(u32(front)) | (u64(i8x16.bitmask(i8x16.eq(third, glyph))) << 32);
}

/**
 * Turns text into bits from `start` on, and takes no letter once `wanted` is reached: what follows may belong to
 * another stream. A foreign byte stops it, unless it is `lenient`. Returns the number of bytes taken.
 */
export function readText(
  text: usize,
  length: i32,
  target: usize,
  start: i32,
  wanted: i32,
  startState: i32,
  lenient: bool,
): i32 {
  const hasGlyphs = zeroGlyph !== 0;
  const zeros = i8x16.splat(zeroGlyph);
  const ones = i8x16.splat(oneGlyph);
  let position = start;
  let state = startState;
  let offset: i32 = 0;
  foreignBytes = 0;
  while (offset < length && position < wanted) {
    if (hasGlyphs && state === 0) {
      const first = v128.load(text + offset);
      const second = v128.load(text + offset, 16);
      const third = v128.load(text + offset, 32);
      const bits = matchesOf(first, second, third, ones);
      const valid = bits | matchesOf(first, second, third, zeros);
      if (valid === lowBits(-1, STRIDE) && offset + STRIDE <= length && position + STRIDE <= wanted) {
        put(target, position, bits);
        position += STRIDE;
        offset += STRIDE;
        continue;
      }
      const count = min(i32(ctz(~valid)), min(length - offset, wanted - position));
      put(target, position, lowBits(bits, count));
      position += count;
      offset += count;
      if (count > 0) continue;
    }
    const next: i32 = load<i16>(trie + (((state << 8) | load<u8>(text + offset)) << 1));
    if (next === 0) {
      foreignBytes++;
      if (!lenient) break;
      // It was most likely inserted, so the spelling goes on after it; unless it can begin the next. The trie
      // does not hold the glyphs, so with those it always gets a try from the root.
      if (state > 0 && (hasGlyphs || load<i16>(trie + (i32(load<u8>(text + offset)) << 1)) !== 0)) state = 0;
      else offset++;
      continue;
    }
    if (next < SKIP) {
      put(target, position, bitsOf(-2 - next));
      position += lengthOf(-2 - next);
    }
    state = max(next, 0);
    offset++;
  }
  textState = state;
  stop(DONE, position);
  return offset;
}
