// The last stage of every method: builds the tree, costs it in the caller's own numbers, and judges the proof.

import { growTree } from './grow.js';
import { hasWholeCosts, type Move } from './instance.js';
import { completeMoves } from './moves.js';
import type { Problem } from './problem.js';
import { type CodeTree, nodeCosts } from './tree.js';
import { checkCodeCost } from './weights.js';

/**
 * A bound this close to the cost differs from it by floating-point rounding alone.
 *
 * This sets the solver's budget for rounding. Callers are promised that `lowerBound` is true to a relative 1e-12, which
 * is twice this. A bound is lowered by this share on its way to the caller, or else raised to a cost that is this near.
 * A proof of the optimum allows a gap of 0.8 of it (progress.ts), and HiGHS has a margin of its own (exact/solve.ts).
 * With whole weights and costs and a total below 2^53, the proof is instead a bound above the cost less 1.
 */
export const ROUNDING = 5e-13;

/**
 * A stage that ran while a code was built. The wording is for people to read, and may change.
 *
 * - Direct methods: `one symbol`, `free letter`, `huffman`, `varn`, `subsets`, `package-merge`, `intervals`.
 * - The default method: `search` (beams), `prices`, `group`, `round to nearest` and `round down` (the linear program),
 *   `mixed program`, `bands`, `depth first`, and `polish` (further beams for a small input).
 * - The paper's reductions, in either method: `coarsen`, `chunk`, `runt`.
 * - The paper's method: `threshold`, `levels`, `group`, `enumerate`, `round`.
 * - Others: `congruence` and `karp` (the optimum), `no cap` (a first try), `pieces` (a long ordered code), `certificate`.
 * - The result: `tree`, `bound`.
 */
export interface Stage {
  readonly name: string;
  readonly detail: string;
}

/** A code as a tree, with its cost and bound in the caller's units. */
export interface Solution {
  readonly tree: CodeTree;
  readonly cost: number;
  readonly lowerBound: number;
  readonly proved: boolean;
  readonly stages: readonly Stage[];
  /** What stands in the way of a proof, where there is more to say than that a limit was reached. For people to read. */
  readonly obstacle?: string | undefined;
}

/** What a method found, in the instance's units. */
export interface Outcome {
  readonly moves: readonly Move[];
  /** A lower bound on the optimum, or that the moves are optimal by construction. */
  readonly bound: number | 'optimal';
  readonly stages: readonly Stage[];
  readonly obstacle?: string;
}

/** How far above the optimum a cost can be at most, as a share. */
export function gapOf({ cost, lowerBound }: Pick<Solution, 'cost' | 'lowerBound'>): number {
  return cost > lowerBound ? cost / lowerBound - 1 : 0;
}

/** Whether a bound is above a cost by more than rounding, so that it must be false. */
export function exceeds(bound: number, cost: number): boolean {
  return bound > cost * (1 + 2 * ROUNDING) + 1e-300;
}

/** Builds the tree, and judges the target by that tree's cost in the caller's own weights and costs. */
export function solutionOf(problem: Problem, { moves, bound, stages, obstacle }: Outcome, epsilon: number): Solution {
  const { instance, start } = problem;
  const tree = growTree(problem, completeMoves(instance, start, moves));
  const cost = checkCodeCost(costByRank(tree, problem));
  const lowerBound = bound === 'optimal' ? cost : callersBound(problem, bound, cost);
  const proved = cost <= (1 + epsilon) * lowerBound;
  return { tree, cost, lowerBound, proved, stages, obstacle };
}

/** Adds the stages that state the result. The encoder does without them: on small blocks they take noticeable time. */
export function withClosingStages(solution: Solution): Solution {
  const { tree, cost, lowerBound, proved, stages } = solution;
  const gap = cost > lowerBound ? `${(100 * gapOf(solution)).toFixed(4)}%` : 'none';
  const verdict = proved ? '' : ', target not proved';
  const closing = [
    { name: 'tree', detail: `${tree.parent.length} nodes for ${tree.leaf.length} symbols` },
    { name: 'bound', detail: `cost ${cost}, lower bound ${lowerBound}, gap ${gap}${verdict}` },
  ];
  return { ...solution, stages: stages.concat(closing) };
}

/** A bound in the caller's units. It is raised to the cost only across a gap that no cheaper code could lie in. */
function callersBound({ instance, unit, surplus }: Problem, bound: number, cost: number): number {
  const scaled = product(bound, unit, instance.weights.unit) + surplus;
  if (exceeds(scaled, cost)) return 0;
  const hasRoomForCode = (): boolean =>
    scaled <= cost - unit &&
    cost / unit <= Number.MAX_SAFE_INTEGER &&
    instance.weights.unit === 1 &&
    hasWholeCosts(instance);
  return scaled >= cost * (1 - ROUNDING) && !hasRoomForCode() ? cost : scaled * (1 - ROUNDING);
}

/** Largest times smallest first, so that nothing overflows or underflows unless the result does. */
function product(...factors: [number, number, number]): number {
  const [least, middle, most] = factors.sort((first, second) => first - second);
  return least * most * middle;
}

/** As `treeCost`, but in rank order, which reads memory in sequence, and with Kahan's summation. */
function costByRank({ parent, letter, leaf }: CodeTree, { symbols, costs }: Problem): number {
  const weights = symbols.values;
  const firstLeaf = parent.length - leaf.length;
  // The search is over, so the spare array that held its surprisals is free again.
  const depths = firstLeaf <= weights.length ? symbols.spare.values : new Float64Array(firstLeaf);
  nodeCosts({ parent: parent.subarray(0, firstLeaf), letter, leaf }, costs, depths);
  let sum = 0;
  for (let rank = weights.length - 1, lost = 0; rank >= 0; rank--) {
    // A codeword too dear to represent still costs nothing if it is never sent.
    if (weights[rank] === 0) continue;
    const term = weights[rank] * (depths[parent[firstLeaf + rank]] + costs[letter[firstLeaf + rank]]) - lost;
    const next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return sum;
}
