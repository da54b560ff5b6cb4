// Makes prices for a state, within an error budget: cheaply from the bottom of the tree, or from the linear program.

import type { Instance, Move, State } from '../core/instance.js';
import { movesTo } from '../core/moves.js';
import { firstPassing } from '../core/numeric.js';
import type { Progress } from '../core/progress.js';
import type { Weights } from '../core/weights.js';
import type { Task } from '../core/work.js';
import { boundOf } from './branch.js';
import { PriceCurve, SlidingPrices } from './curve.js';
import { type Grid, gridOf } from './grid.js';
import type { Prices } from './prices.js';
import { followFractions, refineDrops, relax, roundFractions } from './relaxation.js';

/** Units of work for one level of a curve, and for each of its offsets. */
const LEVEL_WORK = 60;
const OFFSET_WORK = 4;
/** The shares of the unplaced weight that may lie below the bottom, and so pay no more than its depth. */
const IGNORED_SHARES = [0, 0.002, 0.01, 0.04, 0.15, 0.4, 0.7];

/** The shares of the cost by which prices may weaken the bound. */
export interface PriceBudget {
  /** For the grid of the linear program, and the finer one of the prices made from it. */
  readonly gridLoss: number;
  readonly curveLoss: number;
  /** Allowed once each for the program's groups, its last level, its stopping point, and the ranges of runts. */
  readonly programLoss: number;
  /** The most work for one iteration of the program. */
  readonly mostEffort: number;
}

/** A state to be priced, on the true costs or on coarse ones. */
export interface PricingInput {
  readonly instance: Instance;
  readonly state: State;
  readonly kraft: Prices;
  /** Turns moves from this state into moves from the true start. */
  readonly toTrue: (moves: readonly Move[]) => readonly Move[];
}

/** Prices built from the bottom of the tree. */
export function bottomPrices(progress: Progress, budget: PriceBudget, input: PricingInput): SlidingPrices {
  const grid = gridOf(input.instance, input.state, budget.curveLoss, budget.programLoss);
  progress.note('prices', `built upward over ${grid.levels} levels`);
  return bestFromBottom(progress, input, grid);
}

/** Prices from the linear program, whose rounded solution is offered as a code on the way. */
export function* programPrices(progress: Progress, budget: PriceBudget, input: PricingInput): Task<SlidingPrices> {
  const { instance, state } = input;
  const grid = gridOf(instance, state, budget.gridLoss, budget.programLoss);
  const bottom = bestFromBottom(progress, input, grid);
  const guess = bottom.pricesOn(grid);
  const relaxation = yield* relax(instance, state, grid, guess, budget.programLoss, progress.work, budget.mostEffort);
  if (!relaxation) return progress.work.exhausted ? bottom : bottomPrices(progress, budget, input);
  progress.note('group', `${relaxation.groups} groups in a linear program on ${grid.levels} levels`);

  const offer = (stage: string, moves: readonly Move[]): void => {
    if (progress.offer(input.toTrue(moves))) progress.note(stage, "the program's solution gave a better code");
  };
  offer('round to nearest', followFractions(relaxation));
  const prices = pricesOf(progress, input, grid, relaxation.drops);
  if (grid.exact) {
    const depths = grid.supply.map((_, level) => grid.origin + level);
    offer('round down', movesTo(roundFractions(depths, relaxation.placed), state, instance));
    return prices;
  }
  if (progress.work.exhausted) return prices;
  const fine = gridOf(instance, state, budget.curveLoss, budget.programLoss);
  return strongest(input, [prices, pricesOf(progress, input, fine, refineDrops(relaxation.drops, grid, fine))]);
}

function bestFromBottom(progress: Progress, input: PricingInput, grid: Grid): SlidingPrices {
  const priceSets: SlidingPrices[] = [];
  for (const drops of bottomDrops(input.instance.weights, input.state.placed, grid)) {
    priceSets.push(pricesOf(progress, input, grid, drops));
    if (progress.work.exhausted) break;
  }
  return strongest(input, priceSets);
}

function pricesOf({ work }: Progress, input: PricingInput, grid: Grid, drops: Float64Array): SlidingPrices {
  const { instance, kraft } = input;
  work.spend(grid.levels * (LEVEL_WORK + OFFSET_WORK * grid.offsets.length));
  return new SlidingPrices(instance, new PriceCurve(instance.weights, grid, drops), kraft, work);
}

function strongest({ instance, state }: PricingInput, priceSets: readonly SlidingPrices[]): SlidingPrices {
  const bounds = priceSets.map((prices) => boundOf(instance, prices, state));
  return priceSets[bounds.reduce((best, bound, index) => (bound > bounds[best] ? index : best), 0)];
}

/**
 * Drops for prices built upward from the deepest level, where they fall by a constant: the weight of the symbols there.
 * Such prices see that the last nodes have children nobody uses, which the Kraft bound misses, and take no program.
 */
function bottomDrops({ values, tails, count }: Weights, placed: number, grid: Grid): Float64Array[] {
  const weights = IGNORED_SHARES.map(
    (share) => values[firstPassing(placed + 1, count, (rank) => tails[rank] <= share * tails[placed]) - 1],
  );
  return Array.from(new Set(weights), (weight) => new Float64Array(grid.levels).fill(weight * grid.spacing));
}
