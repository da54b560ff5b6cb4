// The code tree as a decoder holds it, and the walk down it that every faster path falls back on.
import { peek } from './bits';
import { matchLetter } from './letters';
import { INVALID, SHORT } from './outcome';

/** A row for each inner node, the root's first, with an i32 for each letter: 0 for no child, ~symbol, or its row. */
let children: usize = 0;
/** The symbol that `walkToLeaf` reached. */
export let symbolReached: i32 = 0;

export function useChildren(rows: usize): void {
  children = rows;
}

export function childOf(row: i32, letter: i32): i32 {
  return load<i32>(children + ((row + letter) << 2));
}

/** The slow path, a letter at a time. Returns the position after the codeword, or -SHORT or -INVALID. */
export function walkToLeaf(source: usize, start: i32, end: i32, row: i32): i32 {
  let position = start;
  let node = row;
  do {
    const match = matchLetter(peek(source, position));
    position += match & 0xff;
    if (position > end) return -SHORT;
    if (match < 0) return -INVALID;
    node = childOf(node, match >> 8);
  } while (node > 0);
  symbolReached = ~node;
  return node === 0 ? -INVALID : position;
}
