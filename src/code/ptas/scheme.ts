import type { Guide } from '../prices/guide.js';
import { KraftGuide } from '../prices/kraft.js';
import { runToEnd, type Task } from '../work.js';
import { branchAt } from './branch.js';
import { type Budget, Explorer, NARROW } from './explorer.js';
import { MixedProgram } from './mixed.js';
import type { Progress } from './progress.js';

/** The widest search, in states times levels of open nodes, that fits in memory with ease. */
const MOST_BEAM_LEVELS = 4_000_000;
const LEAST_ROUND_WORK = 2e6;

/** Improves the code and the bound, with stronger means in each pass, until they meet the target or work runs out. */
export function* approximate(progress: Progress): Task<void> {
  const { instance, work } = progress;
  const kraft = new KraftGuide(instance);
  const start = branchAt(progress.start);
  function* pass(explorer: Explorer): Task<Guide> {
    const guide = yield* explorer.guideFor(start);
    progress.prove(yield* explorer.explore(start, guide, NARROW));
    return guide;
  }

  // The first pass ignores the limit, since there must be a code to return.
  const { limit } = work;
  work.limit = Number.POSITIVE_INFINITY;
  runToEnd(pass(new Explorer(progress, kraft, 'kraft', budgetOf(progress, 0))));
  work.limit = limit;
  if (!progress.isOver) yield* pass(new Explorer(progress, kraft, 'bottom', budgetOf(progress, 0)));

  let width = NARROW;
  for (let round = 0, allowance = LEAST_ROUND_WORK; !progress.isOver; round++) {
    const explorer = new Explorer(progress, kraft, 'program', budgetOf(progress, round));
    const began = work.steps;
    const guide = yield* pass(explorer);
    allowance = Math.max(4 * allowance, 16 * (work.steps - began));
    const end = work.steps + allowance;
    let mixed: MixedProgram | undefined;
    // Neither a wider search nor more programs is always the better, so they get equal work.
    for (let spent = 0; !progress.isOver && work.steps < end; ) {
      const before = work.steps;
      const widest = MOST_BEAM_LEVELS / Math.min(instance.weights.count, 200);
      if (spent < allowance / 4 && width < widest) {
        width *= 4;
        progress.prove(yield* explorer.explore(start, guide, width));
        spent = work.steps - before;
      } else spent = allowance;
      if (progress.isOver) break;
      mixed ??= new MixedProgram(explorer, guide);
      const middle = work.steps;
      yield* mixed.advance(work.steps + spent);
      if (work.steps === middle && spent === allowance) break;
    }
  }
}

/** Each round halves the losses. None of them can make a bound untrue or a reported cost wrong. */
function budgetOf({ target: { epsilon }, instance }: Progress, round: number): Budget {
  const share = Math.min(Math.max(epsilon, 1e-4), 0.04) / 2 ** round;
  return {
    priceLoss: share / 3,
    latticeLoss: share / 16,
    roundLoss: epsilon / 1024 / 2 ** round,
    mostLevels: Math.max(instance.weights.count <= 48 ? 48 : 0, 24 * 4 ** round),
  };
}
