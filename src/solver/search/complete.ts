// The default method in full. The capped stages of search.ts take turns with two that keep their place from round to
// round: branching on bands, and a depth-first search. The latter visits every monotone code that its bounds cannot rule
// out and remembers only its current path, so with no work limit every input is proved, in bounded memory.

import { type Branch, Branching, branchAt, finish, movesOf } from '../bounds/branch.js';
import { KraftPrices, type Prices } from '../bounds/prices.js';
import type { Progress } from '../core/progress.js';
import type { Task } from '../core/work.js';
import { branchOnBands, type Cut } from './bands.js';
import { beamSearch, type Choices } from './beam.js';
import { CAPS, type Caps } from './pass.js';
import { search } from './search.js';

/** The depth-first search seldom wins, so it gets only this share of the work that the other stages get. */
const DEPTH_FIRST_SHARE = 1 / 8;
/** Units of work for one of its states, and for each level of open nodes in it. */
const STATE_WORK = 200;
const LEVEL_WORK = 20;
/** `polish` finds the optimum for up to TINY symbols, and tries beams of these widths for up to SMALL. */
const TINY = 12;
const SMALL = 32;
const POLISH_WIDTHS = [32, 768];

/** Improves the code and the bound until they meet the target or work runs out. */
export function searchCompletely(progress: Progress, caps: Caps = CAPS, cut?: Cut): Task<void> {
  let latest: Prices;
  const bands = branchOnBands(progress, caps.simplexLevels, cut);
  const depthFirst = searchDepthFirst(progress, () => latest);
  return search(progress, caps, function* (allowance, prices) {
    latest = prices;
    yield* resume(progress, bands, allowance);
    yield* resume(progress, depthFirst, allowance * DEPTH_FIRST_SHARE);
  });
}

/** People check small codes by hand, and expect the best. So a small input gets a little more work, with no gap allowed. */
export function* polish(progress: Progress): Task<void> {
  const { instance, start, work, cutoff } = progress;
  const { count } = instance.weights;
  if (count > SMALL) return;
  progress.epsilon = 0;
  if (progress.isOver) return;
  const prices = new KraftPrices(instance);
  const latestPrices = (): Prices => prices;
  if (count <= TINY) return yield* resume(progress, searchDepthFirst(progress, latestPrices), work.left);
  progress.note('polish', 'wider beams, for so few symbols');
  for (const width of POLISH_WIDTHS) {
    const limits = { negligible: 0, width, mostLevels: Number.POSITIVE_INFINITY, known: progress.best.cost };
    const { plan, bound } = yield* beamSearch(instance, branchAt(start), { ...limits, prices, cutoff, work });
    if (plan) progress.offer(plan.moves);
    progress.prove(bound);
    if (progress.isOver) return;
  }
}

/** Lets a paused stage go on for so much work. */
function* resume(progress: Progress, stage: Task<void>, allowance: number): Task<void> {
  const end = progress.work.done + allowance;
  while (!progress.isOver && progress.work.done < end && !stage.next().done) yield;
}

/** Runs until the target is proved, pausing after each state. `latestPrices` may improve during the pauses. */
function* searchDepthFirst(progress: Progress, latestPrices: () => Prices): Task<void> {
  const { instance, start, work } = progress;
  const waiting: Choices[] = [];
  let least = Number.POSITIVE_INFINITY;

  const enter = (branch: Branch): void => {
    work.spend(LEVEL_WORK * branch.open.costs.length);
    const ending = finish(instance, 0, branch, work);
    if (ending) {
      if (ending.cost < progress.best.cost) progress.offer(movesOf(branch.path).concat(ending.moves));
      least = Math.min(least, ending.bound);
    } else {
      const branching = new Branching(instance, latestPrices(), branch);
      waiting.push({ branching, leaves: branching.likeliest(), direction: 0 });
    }
  };

  progress.note('depth first', 'every code that the bounds leave');
  enter(branchAt(start));
  // The tree is finite: each move places a symbol or adds a node, and a state with a node for each symbol soon settles.
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { branching, leaves, direction } = next;
    if (leaves < 0 || leaves > branching.most) continue;
    work.spend(STATE_WORK);
    const bound = branching.bound(leaves);
    const runBound = progress.settles(bound) ? branching.boundFrom(leaves, direction) : bound;
    if (progress.settles(runBound)) least = Math.min(least, runBound);
    else {
      if (direction <= 0) waiting.push({ branching, leaves: leaves - 1, direction: -1 });
      if (direction >= 0) waiting.push({ branching, leaves: leaves + 1, direction: 1 });
      if (progress.settles(bound)) least = Math.min(least, bound);
      else enter(branching.take(leaves, bound, bound));
    }
    yield;
  }
  progress.prove(least);
}
