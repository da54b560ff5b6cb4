// Lists of tokens, held in two flat arrays so that a hundred thousand of them make no garbage, and the order
// in which code tables and fingerprints list them. See "Fields" and "Fingerprint" in docs/format.md.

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

/** Compares tokens by their indices, as kernel/assembly/sort.ts orders them. This is for callers that load no kernel. */
export function compareTokens({ pool, starts }: TokenList, left: number, right: number): number {
  const leftLength = starts[left + 1] - starts[left];
  const rightLength = starts[right + 1] - starts[right];
  if ((leftLength === 1) !== (rightLength === 1)) return leftLength === 1 ? -1 : 1;
  for (let depth = 0; depth < Math.min(leftLength, rightLength); depth++) {
    const difference = pool[starts[left] + depth] - pool[starts[right] + depth];
    if (difference !== 0) return difference;
  }
  return leftLength - rightLength;
}
