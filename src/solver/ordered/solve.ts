// Codes whose codewords keep the symbols' order: the optimum where the program over intervals is affordable, and
// otherwise a code near it, with the bound of codes in any order.

import { checkCosts } from '../../channel/costs.js';
import { firstPassing, type Numbers } from '../core/numeric.js';
import { type Solution, withClosingStages } from '../core/solution.js';
import { type CodeTree, treeCost } from '../core/tree.js';
import { checkCodeCost, checkWeights } from '../core/weights.js';
import { runToEnd, runWhile } from '../core/work.js';
import { solve } from '../solve.js';
import { intervalBytes, intervalWork } from './intervals.js';
import { orderedTree, sharesToTry } from './pieces.js';

/** The work for an exact code, for one in pieces, and for its bound, unless the caller's limit is less. */
const EXACT_WORK = 3e8;
const PIECES_WORK = 5e8;
const BOUND_WORK = 5e7;
/** The memory of the program in `buildCode`, and in `buildOptimalCode`. */
const QUICK_BYTES = 2 ** 26;
const MOST_BYTES = 2 ** 29;
const FEWEST_PIECES = 16;
/** A code in pieces takes about this many programs for each `mostPieces` symbols. */
const PROGRAMS = 2.5;
/** Weights above this are scaled down by a power of two, so that their sums stay finite. */
const HEAVY = 2 ** 960;

class OrderedProblem {
  readonly weights: Float64Array;
  readonly scaled: Float64Array;
  readonly costs: number[];

  constructor(weights: Numbers, costs: Numbers) {
    this.weights = checkWeights(weights);
    this.costs = checkCosts(costs);
    const isHeavy = this.weights.some((weight) => weight > HEAVY);
    this.scaled = isHeavy ? this.weights.map((weight) => weight / 2 ** 32) : this.weights;
  }

  optimal(tree: CodeTree): Solution {
    const cost = checkCodeCost(treeCost(tree, this.weights, this.costs));
    const stages = [{ name: 'intervals', detail: 'an exact dynamic program' }];
    return withClosingStages({ tree, cost, lowerBound: cost, proved: true, stages });
  }

  /** The best code that so much work allows. An `epsilon` of 0 asks for the optimum. */
  quickly(epsilon: number, workLimit: number): Solution {
    const { weights, scaled, costs } = this;
    const count = weights.length;
    const exceeds = (pieces: number, programs: number, work: number): boolean =>
      programs * intervalWork(pieces, costs.length) > Math.min(work, workLimit) ||
      intervalBytes(pieces, costs.length) > QUICK_BYTES;
    if (count <= FEWEST_PIECES || !exceeds(count, 1, EXACT_WORK)) {
      return this.optimal(runToEnd(orderedTree(scaled, costs, count)));
    }
    const tries = sharesToTry(costs);
    const isTooMany = (pieces: number): boolean =>
      exceeds(pieces, (PROGRAMS * tries.length * count) / pieces, PIECES_WORK);
    const pieces = firstPassing(FEWEST_PIECES + 1, count, isTooMany) - 1;
    const tree = tries
      .map((shares) => runToEnd(orderedTree(scaled, costs, pieces, shares)))
      .reduce((best, other) => (treeCost(other, scaled, costs) < treeCost(best, scaled, costs) ? other : best));
    const cost = checkCodeCost(treeCost(tree, weights, costs));
    const unordered = solve(weights, costs, { epsilon: 0.001, workLimit: Math.min(BOUND_WORK, workLimit) });
    const lowerBound = Math.min(cost, unordered.lowerBound);
    return withClosingStages({
      tree,
      cost,
      lowerBound,
      proved: cost <= (1 + epsilon) * lowerBound,
      stages: [{ name: 'pieces', detail: `dynamic programs on ${pieces} pieces at a time` }],
      obstacle: 'for so many ordered symbols, the only bound is that of codes in any order',
    });
  }
}

/** `buildCode` for an ordered code. */
export function solveOrdered(weights: Numbers, costs: Numbers, epsilon: number, workLimit: number): Solution {
  return new OrderedProblem(weights, costs).quickly(epsilon, workLimit);
}

/** `buildOptimalCode` for an ordered code. The quick code comes first, since there must be one to return. */
export async function solveOrderedExactly(weights: Numbers, costs: Numbers, stop: AbortSignal): Promise<Solution> {
  const problem = new OrderedProblem(weights, costs);
  const quick = problem.quickly(0, Number.POSITIVE_INFINITY);
  if (quick.proved || intervalBytes(weights.length, costs.length) > MOST_BYTES) return quick;
  const tree = await runWhile(orderedTree(problem.scaled, problem.costs, weights.length), () => !stop.aborted);
  return tree ? problem.optimal(tree) : { ...quick, obstacle: undefined };
}
