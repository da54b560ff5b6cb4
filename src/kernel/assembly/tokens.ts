// Cuts bytes into tokens under each symbol model, and numbers the distinct ones.
//
// A list of tokens is a pool of bytes and an array of u32 starts, with one more start after the last token.

/** The models' numbers, as symbols/models.ts lists them. */
const CHARS: i32 = 1;
const PAIRS: i32 = 2;
const WORDS: i32 = 3;
const VALUES: i32 = 4;
export const MAX_TOKEN_LENGTH: i32 = 255;

function isBetween(bytes: v128, first: i8, count: i8): v128 {
  return i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(first)), i8x16.splat(count));
}

/** A mask of the 64 bytes from `address`, with a bit set where a token of `words` starts. The first is left clear. */
function wordStarts(address: usize): u64 {
  let inWord: u64 = 0;
  let spaces: u64 = 0;
  for (let place: i32 = 0; place < 64; place += 16) {
    const bytes = v128.load(address + place);
    const letters = isBetween(v128.or(bytes, i8x16.splat(0x20)), 0x61, 26);
    // The top bit decides, so bytes above ASCII count as letters.
    inWord |= u64(i8x16.bitmask(v128.or(bytes, v128.or(letters, isBetween(bytes, 0x30, 10))))) << u64(place);
    spaces |= u64(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0x20)))) << u64(place);
  }
  const trailing = spaces & (inWord << 1);
  return (((inWord ^ (inWord << 1)) & ~trailing) | (trailing << 1)) & ~1;
}

/** Stores the ends of the tokens, and returns the place after them. The last few may lie past `length`. */
function cutWords(bytes: usize, length: i32, ends: usize): usize {
  let cursor = ends;
  for (let start: i32 = 0, window: i32 = 0; start < length; ) {
    let cuts = wordStarts(bytes + window);
    if (window + i32(ctz(cuts)) > start + MAX_TOKEN_LENGTH) cuts = u64(1) << u64(start + MAX_TOKEN_LENGTH - window);
    for (; cuts !== 0; cuts &= cuts - 1, cursor += 4) {
      start = window + i32(ctz(cuts));
      store<i32>(cursor, start);
    }
    // With no cut, the last byte may be a word's trailing space, but the one before it is still in the run.
    window = start > window ? start : window + 62;
  }
  return cursor;
}

/** The length of the token at `address`, which is at most `most`. A character is what `characterEnd` says it is. */
function tokenLength(model: i32, address: usize, most: i32): i32 {
  let length: i32 = 1;
  if (model === PAIRS) return min(2, most);
  if (model === VALUES) while (length < most && load<u8>(address + length - 1) !== 0x0a) length++;
  const lead = u32(load<u8>(address));
  if (model !== CHARS || lead < 0xc2 || lead > 0xf4) return length;
  const whole = 2 + i32(lead >= 0xe0) + i32(lead >= 0xf0);
  while (length < min(whole, most) && load<u8>(address + length) >> 6 === 2) length++;
  return length === whole ? whole : 1;
}

/** Fills in the starts of the tokens, and returns how many tokens there are. */
export function cutTokens(model: i32, bytes: usize, length: i32, starts: usize): i32 {
  let last = starts;
  store<i32>(starts, 0);
  if (model === WORDS) {
    last = cutWords(bytes, length, starts + 4) - 4;
    while (last > starts && load<i32>(last - 4) >= length) last -= 4;
  } else {
    for (let start: i32 = 0; start < length; store<i32>(last, start)) {
      start += inline.always(tokenLength(model, bytes + start, min(MAX_TOKEN_LENGTH, length - start)));
      last += 4;
    }
  }
  store<i32>(last, length);
  return i32((last - starts) >> 2);
}

/** Sixteen bytes of ones, then sixteen of zeros. */
const masks: usize = memory.data<i64>([-1, -1, 0, 0], 32);

/** Ones in the first `count` of sixteen bytes. */
function maskOf(count: i32): v128 {
  return v128.load(usize(max(0, 16 - count)), masks);
}

/** The top bits of this hash are the best mixed, so they choose the slot. */
function hashOf(token: usize, length: i32, factor: u64): u64 {
  let hash = u64(length);
  let done: i32 = 0;
  do {
    const words = v128.and(v128.load(token + done), maskOf(length - done));
    hash = (hash + i64x2.extract_lane(words, 0)) * factor;
    hash = (rotl(hash, 32) * factor + i64x2.extract_lane(words, 1)) * factor;
    hash = rotl(hash, 32) * factor;
    done += 16;
  } while (done < length);
  return hash;
}

function areEqual(left: usize, right: usize, length: i32): bool {
  let done: i32 = 0;
  do {
    const differences = v128.xor(v128.load(left + done), v128.load(right + done));
    if (v128.any_true(v128.and(differences, maskOf(length - done)))) return false;
    done += 16;
  } while (done < length);
  return true;
}

/** The hash table starts small, to stay in the cache, and is kept at most a quarter full. */
const FIRST_SLOT_BITS: i32 = 8;

/** Makes a hash table of 2^`bits` slots for the first `count` tokens of a list. */
function fillSlots(slots: usize, bits: i32, pool: usize, starts: usize, count: i32, factor: u64): void {
  memory.fill(slots, 0, 4 << bits);
  for (let number: i32 = 0; number < count; number++) {
    const start = load<i32>(starts + (number << 2));
    let slot = i32(hashOf(pool + start, load<i32>(starts + (number << 2), 4) - start, factor) >> u64(64 - bits));
    while (load<i32>(slots + (slot << 2)) !== 0) slot = (slot + 1) & ((1 << bits) - 1);
    store<i32>(slots + (slot << 2), number + 1);
  }
}

/**
 * Numbers the `count` tokens of a list in order of first sight. Each one's number takes the place of its start, and
 * the distinct ones are listed anew. Returns how many those are, or -1 if more than `most`.
 *
 * `slots` is room for the hash table: 16 u32 for each of `most`, and 256 more. A slot holds a token's number plus one.
 * A random odd `factor` keeps crafted input from piling into one slot; the numbers do not depend on it.
 */
export function numberTokens(
  pool: usize,
  starts: usize,
  count: i32,
  distinctPool: usize,
  distinctStarts: usize,
  most: i32,
  slots: usize,
  factor: u64,
): i32 {
  let size: i32 = 0;
  let slotBits = FIRST_SLOT_BITS;
  memory.fill(slots, 0, 4 << slotBits);
  store<i32>(distinctStarts, 0);
  for (let cursor = starts; cursor < starts + (count << 2); cursor += 4) {
    const token = pool + load<i32>(cursor);
    const length = load<i32>(cursor, 4) - load<i32>(cursor);
    let slot = i32(inline.always(hashOf(token, length, factor)) >> u64(64 - slotBits));
    let number = load<i32>(slots + (slot << 2)) - 1;
    while (number >= 0) {
      const start = load<i32>(distinctStarts + (number << 2));
      const end = load<i32>(distinctStarts + (number << 2), 4);
      if (end - start === length && inline.always(areEqual(token, distinctPool + start, length))) break;
      slot = (slot + 1) & ((1 << slotBits) - 1);
      number = load<i32>(slots + (slot << 2)) - 1;
    }
    if (number < 0) {
      if (size === most) return -1;
      number = size++;
      const start = load<i32>(distinctStarts + (number << 2));
      inline.always(copyToken(distinctPool + start, token, length));
      store<i32>(distinctStarts + (number << 2), start + length, 4);
      store<i32>(slots + (slot << 2), size);
      if (4 * size > 1 << slotBits) {
        slotBits += 2;
        fillSlots(slots, slotBits, distinctPool, distinctStarts, size, factor);
      }
    }
    store<i32>(cursor, number);
  }
  return size;
}

/** Copies 16 bytes at a time, so it may write up to 16 bytes past the token's end. */
export function copyToken(target: usize, token: usize, length: i32): void {
  let done: i32 = 0;
  do {
    v128.store(target + done, v128.load(token + done));
    done += 16;
  } while (done < length);
}

/** The bytes that `count` token numbers stand for. */
export function lengthOfTokens(starts: usize, numbers: usize, count: i32): i32 {
  let length: i32 = 0;
  for (let index: i32 = 0; index < count; index++) {
    const start = starts + (load<i32>(numbers + (index << 2)) << 2);
    length += load<i32>(start, 4) - load<i32>(start);
  }
  return length;
}
