// `buildCode` with the code as a tree: all stages of the method, and for small inputs an extra allowance.

import type { Numbers } from './core/numeric.js';
import type { Progress } from './core/progress.js';
import { type Solution, withClosingStages } from './core/solution.js';
import { treeCost } from './core/tree.js';
import type { Task } from './core/work.js';
import { huffmanTree } from './exact/huffman.js';
import { type BuildCodeOptions, checkEpsilon } from './options.js';
import { polish, searchCompletely } from './search/complete.js';
import { solveBy } from './solve.js';

/** A code within epsilon, by the method that the options name. */
export function buildSolution(weights: Numbers, costs: Numbers, options: BuildCodeOptions = {}): Solution {
  const solution = solveBy(weights, costs, options, searchAndPolish);
  const mayLose = solution.cost > solution.lowerBound && options.roots === undefined;
  return withClosingStages(mayLose ? orHuffman(solution, weights, costs, checkEpsilon(options.epsilon)) : solution);
}

/** With nearly equal costs, a code within epsilon can still be dearer than Huffman's, which then takes its place. */
function orHuffman(solution: Solution, weights: Numbers, costs: Numbers, epsilon: number): Solution {
  const tree = huffmanTree(weights, costs);
  const cost = treeCost(tree, weights, costs);
  if (!(cost < solution.cost)) return solution;
  const lowerBound = Math.min(cost, solution.lowerBound);
  const stages = [
    ...solution.stages,
    { name: 'huffman', detail: `Huffman's code beats that of cost ${solution.cost}` },
  ];
  return { ...solution, tree, cost, lowerBound, proved: cost <= (1 + epsilon) * lowerBound, stages };
}

/** All the stages of the default method. */
export function* searchAndPolish(progress: Progress): Task<void> {
  yield* searchCompletely(progress);
  yield* polish(progress);
}
