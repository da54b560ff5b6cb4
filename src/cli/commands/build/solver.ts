// Turns the flags of `build` into a solver: within epsilon by default, or exact.

import type { PairCosts } from '../../../channel/costs.js';
import { refuseOption } from '../../../errors.js';
import { buildSolution } from '../../../solver/build.js';
import type { Solution } from '../../../solver/core/solution.js';
import { checkEpsilon, checkMethod, checkWorkLimit, type Method } from '../../../solver/options.js';
import { isPairCosts, solvePairs, solvePairsExactly } from '../../../solver/pairs/solve.js';
import { readNumber } from '../flags.js';

type SolverFlags = Partial<Record<'epsilon' | 'method' | 'work-limit' | 'time-limit' | 'output' | 'svg', string>>;

export interface Solver {
  solve(weights: readonly number[], costs: readonly number[] | PairCosts): Promise<Solution>;
  /** Why a solution is not proved, and what was asked for. */
  whyUnproved(): string;
}

const INTERRUPTED_STATUS = 130;

function approximateSolver(flags: SolverFlags): Solver {
  if (flags['time-limit']) refuseOption('--time-limit goes with --exact; without it, use --work-limit');
  const epsilon = checkEpsilon(readNumber('--epsilon', flags.epsilon));
  const workLimit = checkWorkLimit(readNumber('--work-limit', flags['work-limit']));
  const options = { epsilon, workLimit, method: checkMethod(flags.method as Method | undefined) };
  const target = `proved within ${epsilon} of the optimum`;
  // A solution does not say what stopped it, and the paper's scheme can miss epsilon with work to spare.
  const reason =
    options.method === 'paper'
      ? `the code was not ${target}: the method "paper" promises only 1 + O(epsilon), and may have reached the work limit`
      : `the work limit was reached before the code was ${target}`;
  return {
    solve: async (weights, costs) =>
      isPairCosts(costs) ? solvePairs(weights, costs, options) : buildSolution(weights, costs, options),
    whyUnproved: () => reason,
  };
}

/** The time limit covers all solves together. Ctrl-C stops the search, and a second one the process. */
function exactSolver(flags: SolverFlags): Solver {
  if (flags.epsilon) refuseOption('give --epsilon or --exact, not both');
  if (flags.method) refuseOption('give --method or --exact, not both');
  if (flags['work-limit']) refuseOption('--work-limit does not go with --exact; use --time-limit');
  const seconds = readNumber('--time-limit', flags['time-limit']) ?? Number.POSITIVE_INFINITY;
  if (seconds < 0) refuseOption(`--time-limit needs 0 or more seconds, got ${seconds}`);
  const stopper = new AbortController();
  const interrupt = (): void => {
    process.exitCode = INTERRUPTED_STATUS;
    stopper.abort();
  };
  const ending = flags['time-limit'] ? 'reached its time limit' : 'ended';
  // Ctrl-C must not put a lesser code in a file, so with one on its way it just ends the process.
  const isInterruptible = !flags.output && !flags.svg;
  let deadline: number | undefined;
  return {
    async solve(weights, costs) {
      const { solveExactly } = await import('../../../solver/exact/solve.js');
      deadline ??= Date.now() + 1000 * seconds;
      const options = { timeLimit: Math.max(0, deadline - Date.now()), signal: stopper.signal };
      if (isInterruptible) process.once('SIGINT', interrupt);
      const solving = isPairCosts(costs)
        ? solvePairsExactly(weights, costs, options)
        : solveExactly(weights, costs, options);
      return solving.finally(() => process.off('SIGINT', interrupt));
    },
    whyUnproved: () =>
      `the search ${stopper.signal.aborted ? 'was interrupted' : ending} before the code was proved optimal`,
  };
}

export function readSolver(flags: SolverFlags & { readonly exact?: true }): Solver {
  return flags.exact ? exactSolver(flags) : approximateSolver(flags);
}
