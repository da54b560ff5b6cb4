// Sorts a list of tokens into the order of a code table: single bytes first, then the rest, each in the order of their
// bytes. See "Fields" in docs/format.md.
//
// Tokens are sorted by four bytes at a time, and those that agree so far by their next four. An *item* is a u64 that
// holds, from the top: those bytes, with zeros past the token's end; how many bytes the token has from there on, where
// 5 stands for more than four (3 bits); and the token's number. So items compare as their tokens do.
import { copyToken } from './tokens';

const KEY_BYTES: u32 = 4;
const NUMBER_BITS: u64 = 29;
const ITEM: usize = 8;

let pool: usize = 0;
let starts: usize = 0;
/** The distance from each item to room for another. */
let toSpare: usize = 0;

function numberAt(item: usize): u32 {
  return load<u32>(item) & ((1 << u32(NUMBER_BITS)) - 1);
}

function startOf(number: u32): u32 {
  return load<u32>(starts + (number << 2));
}

function itemOf(number: u32, depth: u32): u64 {
  const left = min(KEY_BYTES + 1, startOf(number + 1) - startOf(number) - depth);
  const bytes = bswap<u32>(load<u32>(pool + startOf(number) + depth)) & ~u32(u64(u32.MAX_VALUE) >> u64(8 * left));
  return (u64(bytes) << 32) | (u64(left) << NUMBER_BITS) | number;
}

/** Merges the runs before and after `middle` into `target`. The comparisons are unpredictable, so they make no branch. */
function merge(start: usize, middle: usize, end: usize, target: usize): void {
  let left = start;
  let right = middle;
  let cursor = target;
  for (; left < middle && right < end; cursor += ITEM) {
    const step = usize(load<u64>(left) < load<u64>(right)) * ITEM;
    store<u64>(cursor, min(load<u64>(left), load<u64>(right)));
    left += step;
    right += ITEM - step;
  }
  for (; left < middle; left += ITEM, cursor += ITEM) store<u64>(cursor, load<u64>(left));
  for (; right < end; right += ITEM, cursor += ITEM) store<u64>(cursor, load<u64>(right));
}

function mergeSort(items: usize, size: usize): void {
  let source = items;
  let target = items + toSpare;
  for (let run = ITEM; run < size; run *= 2) {
    for (let start: usize = 0; start < size; start += 2 * run) {
      inline.always(
        merge(source + start, source + min(size, start + run), source + min(size, start + 2 * run), target + start),
      );
    }
    const merged = target;
    target = source;
    source = merged;
  }
  for (let offset: usize = 0; source !== items && offset < size; offset += ITEM)
    store<u64>(items + offset, load<u64>(source + offset));
}

/** Sorts tokens that agree in their first `depth` bytes. It recurses no deeper than a token is long. */
function sortGroup(start: usize, end: usize, depth: u32): void {
  let isSorted = true;
  for (let item = start; item < end; item += ITEM) {
    store<u64>(item, inline.always(itemOf(numberAt(item), depth)));
    if (item > start && load<u64>(item) < load<u64>(item - ITEM)) isSorted = false;
  }
  if (!isSorted) mergeSort(start, end - start);
  for (let first = start, next = start; first < end; first = next) {
    const key = load<u64>(first) >> NUMBER_BITS;
    while (next < end && load<u64>(next) >> NUMBER_BITS === key) next += ITEM;
    if (next - first > ITEM && (key & 7) > KEY_BYTES) sortGroup(first, next, depth + KEY_BYTES);
  }
}

/**
 * Lists `count` tokens anew, in order, and gives the number that each had in `order` (u32). `items` is room for two
 * items for each token.
 */
export function sortTokens(
  givenPool: usize,
  givenStarts: usize,
  count: u32,
  sortedPool: usize,
  sortedStarts: usize,
  order: usize,
  items: usize,
): void {
  pool = givenPool;
  starts = givenStarts;
  toSpare = usize(count) * ITEM;
  let singlesEnd = items;
  let longerStart = items + toSpare;
  for (let number = count; number-- > 0; ) {
    const isSingle = startOf(number + 1) - startOf(number) === 1;
    if (isSingle) singlesEnd += ITEM;
    else longerStart -= ITEM;
    store<u64>(isSingle ? singlesEnd - ITEM : longerStart, number);
  }
  sortGroup(items, singlesEnd, 0);
  sortGroup(singlesEnd, items + toSpare, 0);
  store<u32>(sortedStarts, 0);
  for (let place: u32 = 0, used: u32 = 0; place < count; place++) {
    const number = numberAt(items + usize(place) * ITEM);
    const length = startOf(number + 1) - startOf(number);
    inline.always(copyToken(sortedPool + used, pool + startOf(number), length));
    used += length;
    store<u32>(sortedStarts + (place << 2), used, 4);
    store<u32>(order + (place << 2), number);
  }
}
