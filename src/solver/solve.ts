// The quickest way to a code within epsilon, for the encoder and for codebooks. Of the default method it uses only
// the capped stages, so a bundle that needs no more leaves out the rest of the solver.

import { checkOptions } from '../errors.js';
import { solveDirectly } from './core/direct.js';
import type { Numbers } from './core/numeric.js';
import { type Problem, problemOf } from './core/problem.js';
import { Progress } from './core/progress.js';
import { type Outcome, type Solution, solutionOf } from './core/solution.js';
import { runToEnd, type Task, Work } from './core/work.js';
import { type BuildCodeOptions, checkEpsilon, checkMethod, checkWorkLimit } from './options.js';
import { solveByPaper } from './paper/scheme.js';
import { search } from './search/search.js';

export type { Solution };

type Stages = (progress: Progress) => Task<void>;

/** As `buildSolution`, but with no extra work for small inputs, and none of the stages that only hard ones need. */
export function solve(weights: Numbers, costs: Numbers, options: BuildCodeOptions = {}): Solution {
  return solveBy(weights, costs, options, search).solution;
}

/** Checks the input, runs the method that the options name, and builds the tree. `stages` are those of `search`. */
export function solveBy(
  weights: Numbers,
  costs: Numbers,
  options: BuildCodeOptions,
  stages: Stages,
): { problem: Problem; solution: Solution } {
  const method = checkMethod(checkOptions(options).method);
  const epsilon = checkEpsilon(options.epsilon);
  const work = new Work(checkWorkLimit(options.workLimit));
  const problem = problemOf(weights, costs, options.roots);
  const outcome =
    method === 'paper' ? solveByPaperAndBound(problem, epsilon, work) : solveBySearch(problem, epsilon, work, stages);
  return { problem, solution: solutionOf(problem, outcome, epsilon) };
}

/** A direct method if one applies, or else these stages of the search, without pauses. */
export function solveBySearch(problem: Problem, epsilon: number, work: Work, stages: Stages): Outcome {
  const direct = solveDirectly(problem);
  if (direct) return direct;
  const progress = new Progress(problem.instance, problem.start, epsilon, work);
  runToEnd(stages(progress));
  return progress.outcome;
}

/** The paper names no constant in its O(epsilon), so a search is run for the lower bound. Its code is not used. */
function solveByPaperAndBound(problem: Problem, epsilon: number, work: Work): Outcome {
  const outcome = solveByPaper(problem, epsilon, work);
  if (outcome.bound === 'optimal') return outcome;
  const progress = new Progress(problem.instance, problem.start, epsilon / 4, work);
  runToEnd(search(progress));
  return { ...outcome, bound: progress.bound };
}
