import { solveDirectly } from './exact/direct.js';
import { type BuildCodeOptions, checkEpsilon, checkWorkLimit } from './options.js';
import { problemOf } from './problem.js';
import { approximate } from './ptas/scheme.js';
import { Work } from './ptas/work.js';
import { type Solution, solutionOf } from './solution.js';

export type { Solution };

/** `buildCode`, with the code as a tree. */
export function solve(weights: ArrayLike<number>, costs: ArrayLike<number>, options: BuildCodeOptions = {}): Solution {
  const epsilon = checkEpsilon(options.epsilon);
  const work = new Work(checkWorkLimit(options.workLimit));
  const problem = problemOf(weights, costs, options.roots);
  const outcome = solveDirectly(problem) ?? approximate(problem.instance, problem.start, epsilon, work);
  return solutionOf(problem, outcome, epsilon);
}
