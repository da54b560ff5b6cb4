import type { Instance, State } from '../instance.js';
import { groupsOf } from '../ptas/group.js';
import { floorOf } from '../ptas/threshold.js';
import type { Task, Work } from '../work.js';
import { PriceCurve } from './curve.js';
import type { Grid } from './grid.js';
import { InteriorPoint } from './interior.js';

const MOST_ITERATIONS = 120;
/** Limits on the levels times the groups, and on the steps of an iteration, that keep memory and pauses small. */
const MOST_CELLS = 1_000_000;
const MOST_EFFORT = 3e8;

export interface Relaxation {
  readonly curve: PriceCurve;
  /** For each level of the grid, how many more symbols are placed on it or above it. Seldom whole numbers. */
  readonly placed: Float64Array;
  readonly groups: number;
}

/** Solves Karp's linear program below a state, to about `loss` of the cost; unless it is too large to try. */
export function* relax(
  instance: Instance,
  state: State,
  grid: Grid,
  loss: number,
  work: Work,
): Task<Relaxation | undefined> {
  const { weights, rate } = instance;
  const allowed = loss * floorOf(instance, state);
  const groups = groupsOf(weights, state.placed, (4 * allowed) / (grid.levels * grid.step), MOST_CELLS / grid.levels);
  if (groups.counts.length === 0 || grid.levels * grid.offsets.length ** 2 > MOST_EFFORT) return undefined;
  const program = new InteriorPoint(grid, groups, weights.tails[state.placed] / rate);
  if (program.effort > MOST_EFFORT) return undefined;
  for (let iteration = 0; iteration < MOST_ITERATIONS && program.gap > allowed / 4 && !work.exhausted; iteration++) {
    work.spend(program.effort);
    if (!program.iterate()) break;
    yield;
  }
  if (!program.prices.every(Number.isFinite)) return undefined;
  return {
    curve: new PriceCurve(weights, grid, hullDrops(program.prices), grid.levels),
    placed: grid.supply.map((_, level) => program.placedBy(level)),
    groups: groups.counts.length,
  };
}

/** How far the lower convex hull of the prices falls after each level. Its bound is at least as good as theirs. */
function hullDrops(prices: Float64Array): Float64Array {
  const dropBetween = (from: number, to: number): number => (prices[from] - prices[to]) / (to - from);
  const corners = [0];
  for (let level = 1; level < prices.length; level++) {
    for (let last = corners.length - 1; last > 0; last--) {
      if (dropBetween(corners[last - 1], corners[last]) > dropBetween(corners[last], level)) break;
      corners.pop();
    }
    corners.push(level);
  }
  const drops = new Float64Array(prices.length - 1);
  for (let corner = 1; corner < corners.length; corner++) {
    drops.fill(dropBetween(corners[corner - 1], corners[corner]), corners[corner - 1], corners[corner]);
  }
  return drops;
}
