// The exact solver: the search with no gap allowed, in a race with Karp's program on HiGHS, under a time limit.
// The first proof wins, so where several codes are optimal, which one comes back can vary.

import { checkOptions } from '../../errors.js';
import { runHighs } from '../../platform/highs.js';
import type { PriceCurve } from '../bounds/curve.js';
import { reachOf } from '../bounds/grid.js';
import { KraftPrices } from '../bounds/prices.js';
import { type PricingInput, programPrices } from '../bounds/pricing.js';
import { roundFractions } from '../bounds/relaxation.js';
import { solveDirectly } from '../core/direct.js';
import { movesTo } from '../core/moves.js';
import { firstPassing } from '../core/numeric.js';
import type { Problem } from '../core/problem.js';
import { Progress } from '../core/progress.js';
import { type Outcome, ROUNDING, type Solution, solutionOf, withClosingStages } from '../core/solution.js';
import { runToEnd, runWhile, type Task, Work } from '../core/work.js';
import { type BuildOptimalCodeOptions, checkSignal, checkTimeLimit } from '../options.js';
import { searchCompletely } from '../search/complete.js';
import { budgetOf, CAPS } from '../search/pass.js';
import { applyCongruence } from './congruence.js';
import { karpProgram, rangesBy } from './karp.js';
import { MOST_SUBSET_SYMBOLS, subsetMoves } from './subsets.js';

/** The search gets this much work first: about as long as HiGHS takes to start, and enough for most inputs. */
const SEARCH_WORK = 6e7;
/** Karp's program shrinks with the gap, so while the gap is above NEAR the search gets PATIENCE times the work. */
const NEAR = 1e-3;
const PATIENCE = 10;
/** A timer cannot wait longer. */
const LONGEST_TIMER = 2 ** 31 - 1;
/** The share of the cost that the lightest symbols may have, wherever they lie, and still be left out. */
const NEGLIGIBLE = 1e-14;
/** The share of the cost by which HiGHS's bound may err. So it proves no whole cost above about 5e12 optimal. */
export const HIGHS_ERROR = 2e-13;
const MOST_HORIZONS = 3;
/** The round of the search whose budget is fine enough to leave narrow ranges. */
const FINE_ROUND = 3;

/** Runs `solve` with a signal that is aborted at the caller's time limit, or with the caller's own. */
export async function withTimeLimit(
  options: BuildOptimalCodeOptions,
  solve: (stop: AbortSignal) => Promise<Solution>,
): Promise<Solution> {
  const timeLimit = checkTimeLimit(checkOptions(options).timeLimit);
  const signal = checkSignal(options.signal);
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  const timer = timeLimit <= LONGEST_TIMER ? setTimeout(stop, timeLimit) : undefined;
  signal?.addEventListener('abort', stop);
  if (signal?.aborted || timeLimit === 0) stop();
  try {
    return await solve(stopper.signal);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  }
}

/** The cheapest code for a list of costs, with no constraint but its roots. */
export async function solveExactly(problem: Problem, stop: AbortSignal): Promise<Solution> {
  const outcome = solveDirectly(problem) ?? (await optimize(problem, stop));
  return withClosingStages(solutionOf(problem, outcome, 0));
}

async function optimize({ instance, start }: Problem, stop: AbortSignal): Promise<Outcome> {
  const { weights } = instance;
  if (weights.count <= MOST_SUBSET_SYMBOLS) {
    const stages = [{ name: 'subsets', detail: `a dynamic program over the subsets of ${weights.count} symbols` }];
    return { moves: subsetMoves(instance, start), bound: 'optimal', stages };
  }
  const work = new Work();
  const progress = new Progress(instance, start, 0, work);
  const searching = searchCompletely(progress, CAPS, applyCongruence);
  const isFar = (): boolean => progress.shortfall > NEAR * progress.best.cost;
  await runWhile(searching, () => work.done < SEARCH_WORK * (isFar() ? PATIENCE : 1) && !stop.aborted);
  const isOpen = (): boolean => !progress.isProved && !stop.aborted;
  const curve = await runWhile(startPrices(progress), isOpen);
  if (curve) {
    // The search with no gap allowed is exact too, and wins where Karp's program is huge or badly scaled. So they race.
    const race = new AbortController();
    const racing = runWhile(searching, isOpen).finally(() => race.abort());
    await Promise.all([racing, tightenByKarp(progress, curve, race.signal)]);
  }
  if (!Number.isFinite(progress.best.cost)) {
    work.limit = 0;
    runToEnd(searching);
  }
  return progress.outcome;
}

/** Prices for the start, from a linear program. */
export function* startPrices(progress: Progress): Task<PriceCurve> {
  const { instance, start, epsilon } = progress;
  const input: PricingInput = { instance, state: start, kraft: new KraftPrices(instance), toTrue: (moves) => moves };
  return (yield* programPrices(progress, budgetOf(epsilon, instance.weights.count, FINE_ROUND), input)).curve;
}

/** Closes the gap with Karp's program on HiGHS, where the program is of a workable size. */
export async function tightenByKarp(progress: Progress, curve: PriceCurve, stop: AbortSignal): Promise<void> {
  const { instance, start } = progress;
  const { tails, count } = instance.weights;
  let horizon = reachOf(instance, start, NEGLIGIBLE);
  // If the program leaves symbols below its horizon, it gives only a bound, and is tried again with a deeper one.
  for (let tries = 0; tries < MOST_HORIZONS && !progress.isProved && !stop.aborted; tries++, horizon *= 1.5) {
    // The best code stays in the program, so that it has a solution, and a claim that it has none is seen as a failure.
    const cutoff = progress.best.cost * (1 + ROUNDING);
    const weighty = firstPassing(1, count, (rank) => tails[rank] * horizon <= NEGLIGIBLE * cutoff);
    const karp = karpProgram(instance, start, horizon, weighty, rangesBy(curve, instance, start, cutoff));
    if (!karp) return;
    const { program, depths } = karp;
    const hasRun = await runHighs(program, cutoff, stop, ({ values, bound }) => {
      if (values) progress.offer(movesTo(roundFractions(depths, values.slice(0, depths.length)), start, instance));
      if (bound !== undefined) progress.prove(bound - HIGHS_ERROR * cutoff);
    });
    if (!hasRun) return;
    progress.note('karp', `an integer program of ${program.costs.length} variables on ${depths.length} levels`);
  }
}
