// Turns the flags of `build` into a solver: within epsilon by default, with a certificate, or exact.

import type { Certificate } from '../../../certificate/check.js';
import type { PairCosts } from '../../../channel/costs.js';
import { checkWhole, refuseOption } from '../../../errors.js';
import { certify } from '../../../solver/certify/certify.js';
import type { Solution } from '../../../solver/core/solution.js';
import { solveOptimally, solveWithin } from '../../../solver/dispatch.js';
import {
  type BuildCodeOptions,
  checkEpsilon,
  checkMethod,
  checkWorkLimit,
  type Method,
} from '../../../solver/options.js';
import { readNumber } from '../flags.js';

type ValueFlag = 'epsilon' | 'method' | 'work-limit' | 'time-limit' | 'max-length' | 'output' | 'svg' | 'certificate';
type SolverFlags = Partial<Record<ValueFlag, string> & Record<'exact' | 'ordered', true>>;

export interface Solver {
  solve(
    weights: readonly number[],
    costs: readonly number[] | PairCosts,
  ): Promise<Solution & { certificate?: Certificate }>;
  /** Why a solution is not proved, and what was asked for. */
  whyUnproved(solution: Solution): string;
}

const INTERRUPTED_STATUS = 130;

function constraintsOf(flags: SolverFlags): Pick<BuildCodeOptions, 'maxLength' | 'ordered'> {
  const maxLength = readNumber('--max-length', flags['max-length']);
  if (maxLength !== undefined) checkWhole('--max-length', maxLength, 1, Number.MAX_SAFE_INTEGER);
  return { maxLength, ordered: flags.ordered };
}

function approximateSolver(flags: SolverFlags): Solver {
  if (flags['time-limit']) refuseOption('--time-limit goes with --exact; without it, use --work-limit');
  const epsilon = checkEpsilon(readNumber('--epsilon', flags.epsilon));
  const workLimit = checkWorkLimit(readNumber('--work-limit', flags['work-limit']));
  const method = checkMethod(flags.method as Method | undefined);
  const options = { epsilon, workLimit, method, ...constraintsOf(flags) };
  const target = `proved within ${epsilon} of the optimum`;
  return {
    solve: async (weights, costs) => (flags.certificate ? certify : solveWithin)(weights, costs, options),
    whyUnproved: ({ obstacle }) =>
      obstacle ? `the code was not ${target}: ${obstacle}` : `the work limit was reached before the code was ${target}`,
  };
}

/** The time limit covers all solves together. Ctrl-C stops the search, and a second one the process. */
function exactSolver(flags: SolverFlags): Solver {
  if (flags.epsilon) refuseOption('give --epsilon or --exact, not both');
  if (flags.certificate) refuseOption('--certificate does not go with --exact; give a small --epsilon');
  const constraints = constraintsOf(flags);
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
      deadline ??= Date.now() + 1000 * seconds;
      const options = { timeLimit: Math.max(0, deadline - Date.now()), signal: stopper.signal, ...constraints };
      if (isInterruptible) process.once('SIGINT', interrupt);
      return solveOptimally(weights, costs, options).finally(() => process.off('SIGINT', interrupt));
    },
    whyUnproved({ obstacle }) {
      if (stopper.signal.aborted) return 'the search was interrupted before the code was proved optimal';
      if (obstacle) return `the code was not proved optimal: ${obstacle}`;
      return `the search ${ending} before the code was proved optimal`;
    },
  };
}

export function readSolver(flags: SolverFlags): Solver {
  return flags.exact ? exactSolver(flags) : approximateSolver(flags);
}
