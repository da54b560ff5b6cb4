// `buildCode` and `buildOptimalCode` with the code as a tree: picks the method for the kind of costs and constraints.

import type { PairCosts } from '../channel/costs.js';
import { checkOptions, refuseOption } from '../errors.js';
import { buildSolution } from './build.js';
import type { Numbers } from './core/numeric.js';
import { problemOf, type Roots } from './core/problem.js';
import type { Solution } from './core/solution.js';
import { runWhile, Work } from './core/work.js';
import { huffmanTree } from './exact/huffman.js';
import { MOST_PACKAGE_CELLS, solveByPackageMerge } from './exact/package-merge.js';
import { solveExactly, withTimeLimit } from './exact/solve.js';
import type { BuildCodeOptions, BuildOptimalCodeOptions } from './options.js';
import { checkConstraints, checkEpsilon, checkMethod, checkWorkLimit } from './options.js';
import { solveOrdered, solveOrderedExactly } from './ordered/solve.js';
import { tightenByClasses } from './pairs/karp.js';
import { isPairCosts, leastLengthOf, leavesOf, type PairProblem, pairProblemOf, withCap } from './pairs/problem.js';
import { Attempt } from './pairs/solve.js';

type Costs = Numbers | PairCosts;

/** The most work for the code with no cap, which is only a first try. */
const UNCAPPED_WORK = 1e8;
/** Shares of the caller's limit: for each of two such tries at most, and for the search under the cap. */
const UNCAPPED_SHARE = 1 / 8;
const CAPPED_SHARE = 3 / 4;
/** The search under a cap gets this much work before HiGHS is started. */
const SEARCH_WORK = 1e8;

function longestOf({ tree: { parent } }: Solution): number {
  const lengths = new Int32Array(parent.length);
  for (let node = 1; node < parent.length; node++) lengths[node] = lengths[parent[node]] + 1;
  return lengths.reduce((most, length) => Math.max(most, length));
}

/** The problem with no cap, once the cap is known to hold all its symbols. */
function checkedProblem(weights: Numbers, costs: Costs, { roots, maxLength }: BuildCodeOptions): PairProblem {
  const problem = pairProblemOf(weights, costs, roots);
  if (maxLength === undefined) return problem;
  const least = leastLengthOf(problem);
  if (maxLength >= least) return problem;
  const symbols = problem.weights.length;
  return refuseOption(`a cap of ${maxLength} on length cannot hold ${symbols} symbols; the least that can is ${least}`);
}

/** What Huffman's method takes a letter to cost: the least that it costs anywhere. */
function leastCosts({ first, pairs }: PairCosts): number[] {
  const leastOf = (letter: number): number =>
    pairs.reduce((least, row) => Math.min(least, row[letter] ?? least), first[letter] ?? Number.MAX_VALUE);
  return Array.from(first, (_, letter) => leastOf(letter));
}

/** An attempt that starts from Huffman's code, if that is allowed. */
function attemptAt(problem: PairProblem, costs: Costs, epsilon: number): Attempt {
  const attempt = new Attempt(problem, epsilon);
  const leaves = leavesOf(problem, huffmanTree(problem.weights, isPairCosts(costs) ? leastCosts(costs) : costs));
  if (leaves) attempt.record('huffman', "Huffman's code", 0, leaves);
  return attempt;
}

/** An attempt under a cap, which starts from the bound of a solution with none, and from its code if that fits. */
function cappedAttempt(problem: PairProblem, costs: Costs, cap: number, epsilon: number, loose: Solution): Attempt {
  // No cheapest code is longer: it has fewer forks than symbols, and between forks no state repeats.
  const longest = problem.edges.flat().reduce((most, { letters }) => Math.max(most, letters.length), 0);
  const capped = withCap(problem, Math.min(cap, longest + problem.weights.length * problem.top.state));
  const attempt = attemptAt(capped, costs, epsilon);
  attempt.record('no cap', 'the code with no cap', loose.lowerBound / problem.unit, leavesOf(capped, loose.tree));
  return attempt;
}

/** The optimum under a cap that Huffman's code passes, if the letters all cost the same. */
function solveEqualCosts(weights: Numbers, costs: Costs, maxLength: number, roots?: Roots): Solution | undefined {
  if (isPairCosts(costs) || roots || weights.length * maxLength > MOST_PACKAGE_CELLS) return undefined;
  const isEqual = Array.from(costs).every((cost) => cost > 0 && cost === costs[0]);
  return isEqual ? solveByPackageMerge(problemOf(weights, costs), maxLength) : undefined;
}

function improveUntil(attempt: Attempt, work: Work): Solution {
  const task = attempt.improve(work);
  while (!work.exhausted && !task.next().done);
  return attempt.solution;
}

/** A code within epsilon of the cheapest that meets the constraints. */
export function solveWithin(weights: Numbers, costs: Costs, options: BuildCodeOptions = {}): Solution {
  const { maxLength, ordered, roots, method } = checkOptions(options);
  checkMethod(method);
  checkConstraints(options, isPairCosts(costs));
  const epsilon = checkEpsilon(options.epsilon);
  const workLimit = checkWorkLimit(options.workLimit);
  if (!isPairCosts(costs) && ordered) return solveOrdered(weights, costs, epsilon, workLimit);
  if (!isPairCosts(costs) && maxLength === undefined) return buildSolution(weights, costs, options);
  const problem = checkedProblem(weights, costs, options);
  if (maxLength === undefined) return improveUntil(attemptAt(problem, costs, epsilon), new Work(workLimit));
  const uncapped = (limit: number): Solution => solveWithin(weights, costs, { epsilon, roots, workLimit: limit });
  const firstWork = workLimit * UNCAPPED_SHARE;
  let loose = uncapped(Math.min(UNCAPPED_WORK, firstWork));
  // A cap that seems not to bind is best left out, if the list of costs then allows the stronger method.
  if (!loose.proved && !isPairCosts(costs) && longestOf(loose) <= maxLength) loose = uncapped(firstWork);
  if (loose.proved && longestOf(loose) <= maxLength) return loose;
  return (
    solveEqualCosts(weights, costs, maxLength, roots) ??
    improveUntil(cappedAttempt(problem, costs, maxLength, epsilon, loose), new Work(workLimit * CAPPED_SHARE))
  );
}

async function optimize(
  weights: Numbers,
  costs: Costs,
  options: BuildCodeOptions,
  stop: AbortSignal,
): Promise<Solution> {
  const { maxLength, ordered, roots } = options;
  if (!isPairCosts(costs) && ordered) return solveOrderedExactly(weights, costs, stop);
  if (!isPairCosts(costs) && maxLength === undefined) return solveExactly(problemOf(weights, costs, roots), stop);
  const problem = checkedProblem(weights, costs, options);
  if (maxLength === undefined) {
    const attempt = attemptAt(problem, costs, 0);
    await runWhile(attempt.improve(new Work()), () => !stop.aborted);
    return attempt.solution;
  }
  let loose = solveWithin(weights, costs, { roots, workLimit: stop.aborted ? 0 : UNCAPPED_WORK });
  // For a list of costs, the exact solver with no cap is much the stronger, and its code may well fit too.
  if (!isPairCosts(costs) && longestOf(loose) <= maxLength) {
    loose = await optimize(weights, costs, { roots }, stop);
    if (longestOf(loose) <= maxLength) return loose;
  }
  const merged = solveEqualCosts(weights, costs, maxLength, roots);
  if (merged) return merged;
  const attempt = cappedAttempt(problem, costs, maxLength, 0, loose);
  const work = new Work();
  const searching = attempt.improve(work);
  const isOpen = (): boolean => !attempt.isProved && !stop.aborted;
  await runWhile(searching, () => isOpen() && work.done < SEARCH_WORK);
  if (isOpen()) {
    // The search and HiGHS race. If the search gives up, HiGHS goes on alone.
    const race = new AbortController();
    const watching = (): void => {
      if (!isOpen()) race.abort();
    };
    stop.addEventListener('abort', watching);
    await Promise.all([runWhile(searching, isOpen).finally(watching), tightenByClasses(attempt, race.signal)]);
  }
  return attempt.solution;
}

/** The cheapest code that meets the constraints, unless the time limit or the signal comes first. */
export function solveOptimally(
  weights: Numbers,
  costs: Costs,
  options: BuildOptimalCodeOptions = {},
): Promise<Solution> {
  return withTimeLimit(options, (stop) => {
    const { maxLength, ordered, roots } = options;
    checkConstraints({ maxLength, ordered, roots }, isPairCosts(costs));
    return optimize(weights, costs, { maxLength, ordered, roots }, stop);
  });
}
