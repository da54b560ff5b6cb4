// Inputs whose optimum takes no search: one symbol, a free letter, equal costs (Huffman) and equal weights (Varn).

import { type Instance, type Move, type State, sizeOf } from './instance.js';
import { planOf } from './moves.js';
import { firstPassing } from './numeric.js';
import type { Problem } from './problem.js';
import type { Outcome } from './solution.js';
import { Work } from './work.js';

function optimal(moves: readonly Move[], name: string, detail: string): Outcome {
  return { moves, bound: 'optimal', stages: [{ name, detail }] };
}

/** The optimum for one symbol or a free letter, which no other method can take. */
export function solveTrivially({ instance: { weights, alphabet } }: Problem): Outcome | undefined {
  const { count } = weights;
  const moves = [{ splits: count - 1, leaves: count }];
  if (count === 1) return optimal(moves, 'one symbol', 'it takes the cheapest codeword');
  if (alphabet.costs[0] > 0) return undefined;
  return optimal(moves, 'free letter', 'codewords branch off a run of the free letter');
}

/** The optimum, for the kinds of input where finding it takes no search. */
export function solveDirectly(problem: Problem): Outcome | undefined {
  const { instance, start, letters, roots } = problem;
  const { weights, alphabet } = instance;
  const { count, values } = weights;
  const trivial = solveTrivially(problem);
  if (trivial) return trivial;
  if (alphabet.costs.length === 1 && roots.length === 1) {
    return optimal(huffmanMoves(values, letters.length), 'huffman', 'equal letter costs, so Huffman is optimal');
  }
  if (values[0] === values[count - 1]) {
    return optimal(varnMoves(instance, start), 'varn', 'equal weights, so a Varn code is optimal');
  }
  return undefined;
}

/**
 * The optimal moves for equal weights (a Varn code). Its parents are the shallowest nodes, so only their number is
 * open. Each further split gives up a deeper leaf and replaces shallower ones, so once a split gains nothing, none will.
 */
function varnMoves(instance: Instance, start: State): readonly Move[] {
  const leaves = instance.weights.count;
  const fewest = Math.max(0, Math.ceil((leaves - sizeOf(start.open)) / (sizeOf(instance.alphabet) - 1)));
  const costOf = (splits: number): number => planOf(instance, start, [{ splits, leaves }], new Work()).cost;
  return [{ splits: firstPassing(fewest, leaves - 1, (splits) => costOf(splits + 1) >= costOf(splits)), leaves }];
}

type Visit = (child: number, parent: number, place: number) => void;

/**
 * Huffman's merges, by two queues. `visit` gets each child, lightest first: a rank, or the complement of an earlier
 * merge. `place` is 0 for the heaviest child of its merge. Returns the number of merges.
 */
export function mergeLightest(values: Float64Array, arity: number, visit: Visit): number {
  const merges = Math.max(1, Math.ceil((values.length - 1) / (arity - 1)));
  const sums = new Float64Array(merges);
  let rank = values.length - 1;
  let oldest = 0;
  for (let parent = 0; parent < merges; parent++) {
    // Only the first merge may be short of children.
    const size = parent === 0 ? values.length - (merges - 1) * (arity - 1) : arity;
    for (let place = size - 1; place >= 0; place--) {
      const isLeaf = rank >= 0 && (oldest === parent || values[rank] <= sums[oldest]);
      sums[parent] += isLeaf ? values[rank] : sums[oldest];
      visit(isLeaf ? rank-- : ~oldest++, parent, place);
    }
  }
  return merges;
}

/** The optimal moves from one root when all letters cost the same: the merges, last first, list the tree by depth. */
function huffmanMoves(values: Float64Array, arity: number): Move[] {
  const moves: Move[] = [];
  let splits = 0;
  let leaves = 0;
  mergeLightest(values, arity, (child) => {
    if (child >= 0 && splits > 0) {
      moves.push({ splits, leaves });
      splits = 0;
      leaves = 0;
    }
    if (child >= 0) leaves++;
    else splits++;
  });
  moves.push({ splits: splits + 1, leaves });
  return moves.reverse();
}
