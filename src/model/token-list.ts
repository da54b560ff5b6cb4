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

export function listTokens(tokens: readonly Uint8Array[]): TokenList {
  const starts = new Uint32Array(tokens.length + 1);
  for (const [index, token] of tokens.entries()) starts[index + 1] = starts[index] + token.length;
  const pool = new Uint8Array(starts[tokens.length]);
  for (const [index, token] of tokens.entries()) pool.set(token, starts[index]);
  return { pool, starts };
}

export function listBytes(bytes: ArrayLike<number>): TokenList {
  const starts = new Uint32Array(bytes.length + 1);
  for (let index = 0; index < starts.length; index++) starts[index] = index;
  return { pool: new Uint8Array(bytes), starts };
}

/** The indices of the tokens: single bytes first, then the rest, each in the order of their bytes. */
export function sortedOrder(list: TokenList): number[] {
  const { pool, starts } = list;
  return Array.from({ length: tokenCount(list) }, (_, index) => index).sort((left, right) => {
    const leftLength = starts[left + 1] - starts[left];
    const rightLength = starts[right + 1] - starts[right];
    if ((leftLength === 1) !== (rightLength === 1)) return leftLength - rightLength;
    for (let offset = 0; offset < leftLength && offset < rightLength; offset++) {
      const difference = pool[starts[left] + offset] - pool[starts[right] + offset];
      if (difference !== 0) return difference;
    }
    return leftLength - rightLength;
  });
}
