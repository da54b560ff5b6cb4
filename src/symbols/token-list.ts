// Lists of tokens, held in two flat arrays so that a hundred thousand of them make no garbage, and the order
// in which code tables and fingerprints list them. See "Fields" and "Fingerprint" in docs/format.md.
import { pooled } from '../platform/pool.js';

/** Byte strings laid end to end: token i is `pool[starts[i]]` up to `pool[starts[i + 1]]`. */
export interface TokenList {
  readonly pool: Uint8Array;
  readonly starts: Uint32Array;
}

export function tokenCount({ starts }: TokenList): number {
  return starts.length - 1;
}

export function tokenAt({ pool, starts }: TokenList, index: number): Uint8Array {
  return pool.subarray(starts[index], starts[index + 1]);
}

/** Whether every token is a single byte, which is what the fastest kernels need. */
export function isBytewise(list: TokenList): boolean {
  return list.pool.length === tokenCount(list);
}

/** How many tokens have more than one byte. */
export function longTokenCount({ starts }: TokenList): number {
  let count = 0;
  for (let index = 1; index < starts.length; index++) count += Number(starts[index] - starts[index - 1] > 1);
  return count;
}

export function listTokens(tokens: readonly Uint8Array[]): TokenList {
  const starts = new Uint32Array(tokens.length + 1);
  for (const [index, token] of tokens.entries()) starts[index + 1] = starts[index] + token.length;
  const pool = new Uint8Array(starts[tokens.length]);
  for (const [index, token] of tokens.entries()) pool.set(token, starts[index]);
  return { pool, starts };
}

/** The tokens of all the lists in turn. */
export function joinLists(lists: readonly TokenList[]): TokenList {
  const pool = new Uint8Array(lists.reduce((sum, list) => sum + list.pool.length, 0));
  const starts = new Uint32Array(lists.reduce((sum, list) => sum + tokenCount(list), 1));
  let count = 0;
  for (const list of lists) {
    const offset = starts[count];
    pool.set(list.pool, offset);
    for (let index = 1; index < list.starts.length; index++) starts[++count] = offset + list.starts[index];
  }
  return { pool, starts };
}

/** Token i is the byte i. */
export const ALL_BYTES: TokenList = {
  pool: Uint8Array.from({ length: 256 }, (_, byte) => byte),
  starts: Uint32Array.from({ length: 257 }, (_, byte) => byte),
};

/** A list of the tokens with these indices, in that order. */
export function pickTokens({ pool, starts }: TokenList, indices: ArrayLike<number>): TokenList {
  const newStarts = pooled(Uint32Array, indices.length + 1);
  for (let place = 0; place < indices.length; place++) {
    newStarts[place + 1] = newStarts[place] + starts[indices[place] + 1] - starts[indices[place]];
  }
  const newPool = pooled(Uint8Array, newStarts[indices.length]);
  for (let place = 0, used = 0; place < indices.length; place++) {
    const end = starts[indices[place] + 1];
    for (let offset = starts[indices[place]]; offset < end; offset++) newPool[used++] = pool[offset];
  }
  return { pool: newPool, starts: newStarts };
}

/** Below this size, a group is sorted by insertion rather than by another pass of counting. */
const SMALL_GROUP = 48;
/** A key holds this many bytes of a token, in 9 bits each. */
const KEY_BYTES = 3;

/** The token's byte at `depth` plus one, or 0 past its end. */
function digitAt({ pool, starts }: TokenList, token: number, depth: number): number {
  const offset = starts[token] + depth;
  return offset < starts[token + 1] ? pool[offset] + 1 : 0;
}

/** `order` is being sorted. The other two arrays are as long, and are scratch. */
interface Sorting {
  readonly list: TokenList;
  readonly order: Int32Array;
  readonly spare: Int32Array;
  readonly keys: Int32Array;
}

function sortByInsertion({ list, order, keys }: Sorting, start: number, end: number, depth: number): void {
  for (let next = start; next < end; next++) {
    const token = order[next];
    const key =
      (digitAt(list, token, depth) << 18) | (digitAt(list, token, depth + 1) << 9) | digitAt(list, token, depth + 2);
    let place = next;
    for (; place > start && key < keys[place - 1]; place--) {
      order[place] = order[place - 1];
      keys[place] = keys[place - 1];
    }
    order[place] = token;
    keys[place] = key;
  }
}

function sortByCounting({ list, order, spare, keys }: Sorting, start: number, end: number, depth: number): void {
  const bounds: number[] = new Array(258).fill(0);
  bounds[0] = start;
  for (let place = start; place < end; place++) {
    spare[place] = order[place];
    bounds[digitAt(list, order[place], depth) + 1]++;
  }
  for (let digit = 1; digit < bounds.length; digit++) bounds[digit] += bounds[digit - 1];
  for (let place = start; place < end; place++) {
    const digit = digitAt(list, spare[place], depth);
    keys[bounds[digit]] = digit;
    order[bounds[digit]++] = spare[place];
  }
}

/** A radix sort of tokens that agree in their first `depth` bytes. It recurses no deeper than a token is long. */
function sortGroup(sorting: Sorting, start: number, end: number, depth: number): void {
  const isSmall = end - start <= SMALL_GROUP;
  if (isSmall) sortByInsertion(sorting, start, end, depth);
  else sortByCounting(sorting, start, end, depth);
  const { keys } = sorting;
  for (let first = start, next = start; first < end; first = next) {
    const key = keys[first];
    while (next < end && keys[next] === key) next++;
    // Tokens whose last digit is 0 have ended, and so are equal.
    if (next - first > 1 && (key & 511) > 0) sortGroup(sorting, first, next, depth + (isSmall ? KEY_BYTES : 1));
  }
}

/** Lists the single bytes at the front of `order` and the others at its back, and returns how many the first are. */
function listSinglesFirst(list: TokenList, order: Int32Array): number {
  let singles = 0;
  for (let token = 0, others = order.length; token < order.length; token++) {
    order[digitAt(list, token, 1) === 0 ? singles++ : --others] = token;
  }
  return singles;
}

/** The indices of the tokens: single bytes first, then the rest, each in the order of their bytes. */
export function sortedOrder(list: TokenList): Int32Array {
  const order = pooled(Int32Array, tokenCount(list));
  const spare = pooled(Int32Array, order.length);
  const keys = pooled(Int32Array, order.length);
  const singles = listSinglesFirst(list, order);
  sortGroup({ list, order, spare, keys }, 0, singles, 0);
  sortGroup({ list, order, spare, keys }, singles, order.length, 0);
  return order;
}
