import { firstPassing } from '../bisect.js';
import type { Instance, State } from '../instance.js';
import { boundOf } from '../ptas/branch.js';
import type { Work } from '../work.js';
import { PriceCurve } from './curve.js';
import type { Grid } from './grid.js';
import type { Guide } from './guide.js';
import { SlidingGuide } from './sliding.js';

/** The shares of the unplaced weight that may lie below the bottom, and so pay no more than its depth. */
const IGNORED_SHARES = [0, 0.002, 0.01, 0.04, 0.15, 0.4, 0.7];
const LEVEL_WORK = 40;

/**
 * Prices built upward from the deepest level, where they fall by a constant: the weight of the symbols there. They see
 * that the last nodes have children nobody uses, which the Kraft bound misses, and take no linear program.
 */
export function bottomGuide(instance: Instance, state: State, grid: Grid, kraft: Guide, work: Work): Guide {
  const { weights } = instance;
  const { values, tails, count } = weights;
  const slopes = new Set<number>();
  for (const share of IGNORED_SHARES) {
    const ignored = share * tails[state.placed];
    slopes.add(values[firstPassing(state.placed + 1, count, (rank) => tails[rank] <= ignored) - 1]);
  }
  let best = { guide: kraft, bound: Number.NEGATIVE_INFINITY };
  for (const slope of slopes) {
    const drops = new Float64Array(grid.levels).fill(slope * grid.step);
    const guide = new SlidingGuide(instance, new PriceCurve(weights, grid, drops, grid.levels), kraft, work);
    work.spend(grid.levels * (LEVEL_WORK + 2 * grid.offsets.length));
    const bound = boundOf(instance, guide, state);
    if (bound > best.bound) best = { guide, bound };
  }
  return best.guide;
}
