// The default method: passes of growing effort, until the best code is within epsilon of the lower bound. Each stage
// here is capped in size. complete.ts adds those that close the last gaps, which the encoder does without.

import { branchAt } from '../bounds/branch.js';
import { KraftPrices, type Prices } from '../bounds/prices.js';
import type { Progress } from '../core/progress.js';
import { runToEnd, type Task } from '../core/work.js';
import { MixedProgram } from './mixed.js';
import { budgetOf, CAPS, type Caps, NARROW, Pass, type PriceSource } from './pass.js';
import { manyRunts } from './runts.js';

/** The allowance of work from which the rounds grow. */
const LEAST_ROUND_WORK = 2e6;

/** What else to do in each round, with so much work and these prices. */
type RoundHook = (allowance: number, prices: Prices) => Task<void>;

/** Improves the code and the bound, with stronger means in each pass, until they meet the target or work runs out. */
export function* search(progress: Progress, caps: Caps = CAPS, further?: RoundHook): Task<void> {
  const { instance, start, epsilon, work } = progress;
  const kraft = new KraftPrices(instance);
  const passFor = (source: PriceSource, round: number): Pass =>
    new Pass(progress, kraft, source, budgetOf(epsilon, instance.weights.count, round, caps));

  // The first pass ignores the limit, since there must be a code to return.
  const { limit } = work;
  work.limit = Number.POSITIVE_INFINITY;
  runToEnd(passFromStart(passFor('kraft', 0), NARROW));
  work.limit = limit;
  if (progress.isOver) return;

  const quick = passFor('bottom', 0);
  const prices = yield* passFromStart(quick, NARROW);
  if (!progress.isOver && manyRunts(instance, start)) {
    yield* new MixedProgram(quick, prices, caps.heldLevels).advance(2 * work.done);
  }
  yield* refine(progress, caps, (round) => passFor('program', round), further);
}

/** Prices the start and searches narrowly from it. */
function* passFromStart(pass: Pass, coarseWidth: number): Task<Prices> {
  const start = branchAt(pass.progress.start);
  const prices = yield* pass.pricesFor(start);
  pass.progress.prove(yield* pass.explore(start, prices, NARROW, coarseWidth));
  return prices;
}

/** Rounds of finer prices, a wider beam and more branching. None is always the best, so all get similar shares of work. */
function* refine(progress: Progress, caps: Caps, passFor: (round: number) => Pass, further?: RoundHook): Task<void> {
  const { work } = progress;
  let width = NARROW;
  let searchWork = 0;
  for (let round = 0, allowance = LEAST_ROUND_WORK; !progress.isOver; round++) {
    const pass = passFor(round);
    const { done } = work;
    const { shortfall } = progress;
    const prices = yield* passFromStart(pass, Math.min(NARROW * 2 ** round, caps.coarseWidth));
    const passWork = work.done - done;
    // The further stages go first if the optimum is wanted or a round has failed, since they may finish at once.
    if (further && (round > 0 || progress.epsilon === 0)) yield* further(passWork, prices);
    // While finer prices gain quickly, wider beams and more branching are not worth trying.
    if (progress.isOver || (round > 0 && progress.shortfall < shortfall / 2)) continue;
    allowance = Math.max(3 * allowance, 6 * passWork);
    const mixed = new MixedProgram(pass, prices, caps.heldLevels);
    for (const slice of [allowance / 16, allowance / 4, allowance]) {
      while (!progress.isOver && 4 * searchWork < slice && width < caps.width) {
        const before = work.done;
        width *= 4;
        progress.prove(yield* pass.explore(branchAt(progress.start), prices, width, 0));
        searchWork = work.done - before;
      }
      yield* mixed.advance(work.done + slice);
    }
    if (further) yield* further(allowance, prices);
  }
}
