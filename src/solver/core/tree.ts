// The code tree that the solver returns, and what is read from it.
import { pooled } from '../../platform/pool.js';

/**
 * A prefix code as a tree (Definition 6). Node 0 is the root, and every other node comes after its parent, so one
 * forward pass computes anything that flows from the root, with no recursion on depth.
 */
export interface CodeTree {
  /** For each node, its parent; -1 for the root. */
  readonly parent: Int32Array;
  /** For each node, the letter on the edge from its parent. */
  readonly letter: Int32Array;
  /** For each symbol, its leaf. */
  readonly leaf: Int32Array;
}

/** The letters from the root to a symbol's leaf. */
export function codewordOf(tree: CodeTree, symbol: number): number[] {
  const letters: number[] = [];
  for (let node = tree.leaf[symbol]; node > 0; node = tree.parent[node]) letters.push(tree.letter[node]);
  return letters.reverse();
}

/** For each node, the sum of `costs` over the letters that lead to it. */
export function nodeCosts(
  { parent, letter }: CodeTree,
  costs: ArrayLike<number>,
  sums: Float64Array = pooled(Float64Array, parent.length),
): Float64Array {
  sums[0] = 0;
  for (let node = 1; node < parent.length; node++) sums[node] = sums[parent[node]] + costs[letter[node]];
  return sums;
}

/** The sum of weight x codeword cost. */
export function treeCost(tree: CodeTree, weights: ArrayLike<number>, costs: ArrayLike<number>): number {
  const sums = nodeCosts(tree, costs);
  let total = 0;
  for (let symbol = 0; symbol < weights.length; symbol++) {
    // A codeword too dear to represent still costs nothing if it is never sent.
    if (weights[symbol] > 0) total += weights[symbol] * sums[tree.leaf[symbol]];
  }
  return total;
}

/** The inner nodes and the leaves on each level, in turn. `steps` are whole numbers. */
export function countsByLevel(tree: CodeTree, steps: readonly number[]): number[] {
  const levels = nodeCosts(tree, steps);
  const counts = new Array<number>(2 * levels.reduce((most, level) => Math.max(most, level)) + 2).fill(0);
  for (const level of levels) counts[2 * level]++;
  for (const node of tree.leaf) {
    counts[2 * levels[node]]--;
    counts[2 * levels[node] + 1]++;
  }
  return counts;
}
