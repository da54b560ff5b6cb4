// `buildCode` with the code as a tree: all stages of the method, and for small inputs an extra allowance.

import type { Numbers } from './core/numeric.js';
import type { Progress } from './core/progress.js';
import { type Solution, withClosingStages } from './core/solution.js';
import { treeCost } from './core/tree.js';
import type { Task } from './core/work.js';
import { huffmanCost, huffmanTree } from './exact/huffman.js';
import { type BuildCodeOptions, checkEpsilon, checkWorkLimit } from './options.js';
import { polish, searchCompletely } from './search/complete.js';
import { solve, solveBy } from './solve.js';

/** The share of the work limit that a second search for the bound of the paper's method may add. */
const BOUND_SHARE = 1 / 16;

/** A code within epsilon, by the method that the options name. */
export function buildSolution(weights: Numbers, costs: Numbers, options: BuildCodeOptions = {}): Solution {
  let { problem, solution } = solveBy(weights, costs, options, searchAndPolish);
  if (solution.cost === solution.lowerBound) return withClosingStages(solution);
  const epsilon = checkEpsilon(options.epsilon);
  const mayLose = options.roots === undefined && huffmanCost(problem.symbols.values, problem.costs) < solution.cost;
  if (mayLose) solution = orHuffman(solution, weights, costs);
  let { lowerBound } = solution;
  if (options.method === 'paper' && !solution.proved) {
    // The scheme may have left no work for its bound, which would overstate the gap.
    const workLimit = checkWorkLimit(options.workLimit) * BOUND_SHARE;
    lowerBound = Math.max(
      lowerBound,
      solve(weights, costs, { epsilon: epsilon / 4, workLimit, roots: options.roots }).lowerBound,
    );
  }
  lowerBound = Math.min(lowerBound, solution.cost);
  return withClosingStages({ ...solution, lowerBound, proved: solution.cost <= (1 + epsilon) * lowerBound });
}

/** With nearly equal costs, a code within epsilon can still be dearer than Huffman's, which then takes its place. */
function orHuffman(solution: Solution, weights: Numbers, costs: Numbers): Solution {
  const tree = huffmanTree(weights, costs);
  const cost = treeCost(tree, weights, costs);
  if (!(cost < solution.cost)) return solution;
  const stages = [
    ...solution.stages,
    { name: 'huffman', detail: `Huffman's code beats that of cost ${solution.cost}` },
  ];
  return { ...solution, tree, cost, stages };
}

/** All the stages of the default method. */
export function* searchAndPolish(progress: Progress): Task<void> {
  yield* searchCompletely(progress);
  yield* polish(progress);
}
