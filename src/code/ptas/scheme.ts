import type { PriceCurve } from '../prices/curve.js';
import type { Guide } from '../prices/guide.js';
import { KraftGuide } from '../prices/kraft.js';
import { SlidingGuide } from '../prices/sliding.js';
import { runToEnd, type Task } from '../work.js';
import { branchAt } from './branch.js';
import { type Budget, Explorer, NARROW } from './explorer.js';
import { MixedProgram } from './mixed.js';
import type { Progress } from './progress.js';
import { manyRunts } from './runt.js';

/** The widest search, in states times levels of open nodes, that fits in memory with ease. */
const MOST_BEAM_LEVELS = 4_000_000;
const LEAST_ROUND_WORK = 2e6;

/** Improves the code and the bound, with stronger means in each pass, until they meet the target or work runs out. */
export function* approximate(progress: Progress): Task<void> {
  const { instance, work } = progress;
  const kraft = new KraftGuide(instance);
  const start = branchAt(progress.start);
  function* pass(explorer: Explorer, coarseWidth: number): Task<Guide> {
    const guide = yield* explorer.guideFor(start);
    progress.prove(yield* explorer.explore(start, guide, NARROW, coarseWidth));
    return guide;
  }

  // The first pass ignores the limit, since there must be a code to return.
  const { limit } = work;
  work.limit = Number.POSITIVE_INFINITY;
  runToEnd(pass(new Explorer(progress, kraft, 'kraft', budgetOf(progress, 0)), NARROW));
  work.limit = limit;
  if (progress.isOver) return;

  const quick = new Explorer(progress, kraft, 'bottom', budgetOf(progress, 0));
  const quickGuide = yield* pass(quick, NARROW);
  if (!progress.isOver && manyRunts(instance, start))
    yield* new MixedProgram(quick, quickGuide).advance(2 * work.steps);

  const widest = MOST_BEAM_LEVELS / Math.min(instance.weights.count, 200);
  let width = NARROW;
  let searchWork = 0;
  for (let round = 0, allowance = LEAST_ROUND_WORK; !progress.isOver; round++) {
    const explorer = new Explorer(progress, kraft, 'program', budgetOf(progress, round));
    const { steps } = work;
    const { shortfall } = progress;
    const guide = yield* pass(explorer, NARROW * 2 ** Math.min(round, 5));
    if (progress.isOver) return;
    // While finer prices gain quickly, nothing else is worth trying.
    if (round > 0 && progress.shortfall < shortfall / 2) continue;
    allowance = Math.max(3 * allowance, 6 * (work.steps - steps));
    // Neither a wider search nor more programs is always the better, so they get about equal work.
    const mixed = new MixedProgram(explorer, guide);
    for (const slice of [allowance / 16, allowance / 4, allowance]) {
      while (!progress.isOver && 4 * searchWork < slice && width < widest) {
        const before = work.steps;
        width *= 4;
        progress.prove(yield* explorer.explore(start, guide, width, 0));
        searchWork = work.steps - before;
      }
      yield* mixed.advance(work.steps + slice);
    }
  }
}

/** Prices for the start from a linear program. */
export function* bestPrices(progress: Progress): Task<PriceCurve | undefined> {
  const explorer = new Explorer(progress, new KraftGuide(progress.instance), 'program', budgetOf(progress, 1));
  const guide = yield* explorer.guideFor(branchAt(progress.start));
  return guide instanceof SlidingGuide ? guide.curve : undefined;
}

/** The losses shrink with each round. None of them can make a bound untrue or a reported cost wrong. */
function budgetOf({ target: { epsilon }, instance }: Progress, round: number): Budget {
  const share = Math.min(Math.max(epsilon, 1e-4), 0.04);
  return {
    gridLoss: Math.max(share, 0.01) / 3 / 4 ** round,
    curveLoss: share / 8 / 4 ** round,
    programLoss: share / 4 / 1.5 ** round,
    latticeLoss: share / 16 / 2 ** round,
    roundLoss: epsilon / 1024 / 2 ** round,
    mostLevels: Math.max(instance.weights.count <= 48 ? 48 : 0, 24 * 3 ** round),
  };
}
