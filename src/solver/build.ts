// `buildCode` with the code as a tree: all stages of the method, and for small inputs an extra allowance.

import type { Numbers } from './core/numeric.js';
import type { Progress } from './core/progress.js';
import { type Solution, withClosingStages } from './core/solution.js';
import type { Task } from './core/work.js';
import type { BuildCodeOptions } from './options.js';
import { polish, searchCompletely } from './search/complete.js';
import { solveBy } from './solve.js';

/** A code within epsilon, by the method that the options name. */
export function buildSolution(weights: Numbers, costs: Numbers, options: BuildCodeOptions = {}): Solution {
  return withClosingStages(solveBy(weights, costs, options, searchAndPolish));
}

/** All the stages of the default method. */
export function* searchAndPolish(progress: Progress): Task<void> {
  yield* searchCompletely(progress);
  yield* polish(progress);
}
