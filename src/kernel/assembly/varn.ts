// The raw code, from its signature. A node is a level and an index. On each level, nodes are ordered by their last
// letter and then by their parent's index; the first ones are inner, and the leaves follow. See "Varn codes" in
// docs/format.md.
import { letterCount } from './letters';

export const WORD_BYTES: i32 = 6;

export let levelCount: i32 = 0;
/** Every node above this level is inner. */
export let firstLeafLevel: i32 = 0;
/** For each level, and one more: its inner nodes (u64), and the leaves above it (u64). */
let levels: usize = 0;
/** For each level and letter: the index (u64) of the level's first node that ends in the letter. */
let offsets: usize = 0;

export function useVarn(count: i32, firstLeaf: i32, levelCounts: usize, letterOffsets: usize): void {
  levelCount = count;
  firstLeafLevel = firstLeaf;
  levels = levelCounts;
  offsets = letterOffsets;
}

export function innerCount(level: i32): u64 {
  return load<u64>(levels + (level << 4));
}

export function leavesAbove(level: i32): u64 {
  return load<u64>(levels + (level << 4), 8);
}

/** The level's inner nodes and leaves together. */
export function usedCount(level: i32): u64 {
  return innerCount(level) + leavesAbove(level + 1) - leavesAbove(level);
}

export function offsetOf(level: i32, letter: i32): u64 {
  return load<u64>(offsets + ((level * letterCount + letter) << 3));
}
