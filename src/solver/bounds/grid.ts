// The evenly spaced levels on which price curves and the interior-point method work, and how deep they must reach.

import { spreadLoss } from '../core/coarsen.js';
import { type Instance, type State, secondCost } from '../core/instance.js';
import { firstPassing } from '../core/numeric.js';

/** More levels than this would take more memory than their accuracy is worth. */
const MOST_LEVELS = 40_000;
/** If a run of this many cheapest letters a symbol costs less than the next letter, the grid ends at that letter. */
const NEARLY_FREE = 1e6;

/**
 * Evenly spaced levels, on which prices are set. A node that falls between two levels counts as a share of each. For
 * convex prices that can only lower the bound, so the bound holds for the true costs, and the loss is of second order.
 */
export interface Grid {
  /** The depth of level 0, and the depth between levels. */
  readonly origin: number;
  readonly spacing: number;
  /** From this level on, nodes are free. */
  readonly levels: number;
  /** A parent has shares[i] children offsets[i] levels down. Offsets are positive and increase. */
  readonly offsets: readonly number[];
  readonly shares: readonly number[];
  /** How many parents of letters a parent on the grid stands for. */
  readonly chunk: number;
  /** The open nodes on each level. */
  readonly supply: Float64Array;
  /** Whether every node lies on a level. */
  readonly exact: boolean;
}

/** The coarsest grid below a state that loses about `loss` of the cost, down to where `depthLoss` of it is left. */
export function gridOf(instance: Instance, state: State, loss: number, depthLoss: number): Grid {
  const { alphabet, weights } = instance;
  const second = secondCost(alphabet);
  const isNearlyFree = alphabet.costs[0] * weights.count * NEARLY_FREE < second;
  const reach = isNearlyFree ? second : reachOf(instance, state, depthLoss / 4);
  const spacing = spacingOf(instance, loss, reach / MOST_LEVELS);
  const levels = Math.max(1, Math.floor(reach / spacing));
  const origin = state.open.costs[0];

  const supply = new Float64Array(levels);
  const { costs, counts } = state.open;
  for (const [level, depth] of costs.entries()) spread(supply, (depth - origin) / spacing, counts[level]);
  // Prices are also extended upward, by as many levels again.
  const children = new Float64Array(2 * levels + 1);
  for (const [index, cost] of alphabet.costs.entries()) spread(children, cost / spacing, alphabet.counts[index]);
  // A letter cheaper than a level takes N splits to get to the next, as the chunk 0^N does (Definition 24).
  const chunk = Math.max(1, spacing / alphabet.costs[0]);
  const offsets: number[] = [];
  for (let offset = 1; offset < children.length; offset++) if (children[offset] > 0) offsets.push(offset);
  const shares = offsets.map((offset) => children[offset] * chunk);
  return { origin, spacing, levels, offsets, shares, chunk, supply, exact: instance.integral && spacing === 1 };
}

/** What the children of a node on some level are worth. Prices past the end of the array are 0. */
export function childrenWorth({ offsets, shares }: Grid, prices: Float64Array, level: number): number {
  let worth = 0;
  for (let index = 0; index < offsets.length && level + offsets[index] < prices.length; index++) {
    worth += shares[index] * prices[level + offsets[index]];
  }
  return worth;
}

/** A spacing that divides the second-cheapest letter, so that only the cheapest can be shorter than a level. */
function spacingOf(instance: Instance, loss: number, least: number): number {
  const second = secondCost(instance.alphabet);
  // Roots and the kinks of the prices are spread too, even where the letters happen to fit.
  for (let parts = Math.ceil(0.25 / Math.sqrt(loss)); ; parts += 1 + Math.floor(parts / 32)) {
    const spacing = second / parts;
    if (instance.integral && spacing < 2 && least <= 1) return 1;
    if (spacing <= least) return second / Math.max(1, Math.floor(second / least));
    if (spreadLoss(instance, spacing) <= loss) return spacing;
  }
}

function spread(levels: Float64Array, place: number, count: number): void {
  const level = Math.floor(place);
  if (level < levels.length) levels[level] += count * (1 - (place - level));
  if (level + 1 < levels.length) levels[level + 1] += count * (place - level);
}

/** About how far below a state's first open node the last symbol of any weight that matters will lie. */
export function reachOf(instance: Instance, state: State, loss: number): number {
  const { placed } = state;
  const { values, tails, count } = instance.weights;
  const second = secondCost(instance.alphabet);
  const ignored = (loss * floorOf(instance, state)) / overheadOf(instance);
  const end = firstPassing(placed + 1, count, (rank) => tails[rank] <= ignored);
  const shannon = values[end - 1] > 0 ? (Math.log(tails[placed]) - Math.log(values[end - 1])) / instance.rate : 0;
  return Math.min(shannon, (end - placed) * second) + second;
}

/** Roughly the least that a code through this state can cost: the scale by which losses are measured. */
export function floorOf({ weights: { values, tails }, alphabet }: Instance, { placed, spent, open }: State): number {
  // Under one root, every symbol but the heaviest has a letter other than the cheapest.
  const below = values[placed] * alphabet.costs[0] + tails[placed + 1] * secondCost(alphabet);
  return spent + tails[placed] * open.costs[0] + below;
}

/** More than any codeword need lie below the shallowest open node: three times a balanced tree's height. */
export function overheadOf({ weights, alphabet }: Instance): number {
  return 3 * secondCost(alphabet) * (Math.ceil(Math.log2(weights.count)) + 1);
}
