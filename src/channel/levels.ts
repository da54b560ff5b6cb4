// The format's rules for turning costs into steps, the whole number of levels that each letter descends in a code tree,
// and for the Varn code that carries raw bytes. Both ends derive these from the costs, so they may never change.
// See "Steps" and "Varn codes" in docs/format.md.
import { cheapestTwo } from './costs.js';

/** A Varn code, the cheapest for equally likely words, by its counts on each level. */
export interface VarnSignature {
  /** How many levels each letter descends. */
  readonly steps: readonly number[];
  readonly inner: readonly number[];
  readonly leaves: readonly number[];
}

/** The second cheapest letter takes at most this step, which keeps the number of levels under 1,700. */
const SECOND_STEP = 32;
const DEEPEST_STEP = 4096;

export function greatestCommonDivisor(left: number, right: number): number {
  return right === 0 ? left : greatestCommonDivisor(right, left % right);
}

/** Whole steps in proportion to the costs, with the second cheapest letter's equal to `second`. */
export function scaledSteps(costs: readonly number[], second: number, deepest: number): number[] {
  const unit = costs[cheapestTwo(costs)[1]];
  return costs.map((cost) => (cost === 0 ? 1 : Math.min(deepest, Math.max(1, Math.round((cost / unit) * second)))));
}

function varnSteps(costs: readonly number[]): number[] {
  if (costs.every((cost) => Number.isSafeInteger(cost) && cost > 0)) {
    const divisor = costs.reduce(greatestCommonDivisor);
    const steps = costs.map((cost) => Math.min(DEEPEST_STEP, cost / divisor));
    if (steps[cheapestTwo(costs)[1]] <= SECOND_STEP) return steps;
  }
  return scaledSteps(costs, SECOND_STEP, DEEPEST_STEP);
}

/**
 * Put a price on a leaf. A node that lies d levels above that price is worth splitting when its children gain more
 * than d, which holds for d > reach. So raising the price alternates between splitting a level and admitting the
 * nodes `reach` + 1 levels below it, until there are enough leaves. Only the very last split can be one too many.
 */
export function varnSignature(costs: readonly number[], wordCount: number): VarnSignature {
  const steps = varnSteps(costs);
  let reach = 0;
  while (steps.reduce((gain, step) => gain + Math.max(0, reach + 1 - step), 0) <= reach + 1) reach++;
  const gain = steps.filter((step) => step <= reach).length - 1;
  const inner: number[] = [];
  const nodesOn = (level: number): number =>
    level === 0 ? 1 : steps.reduce((sum, step) => sum + (inner[level - step] ?? 0), 0);
  for (let level = 0, missing = wordCount - 1; missing > 0; level++) {
    inner.push(Math.min(nodesOn(level), Math.ceil(missing / gain)));
    missing -= inner[level] * gain;
    if (missing > 0) missing -= nodesOn(level + reach + 1);
  }
  const leaves: number[] = [];
  for (let level = 0, missing = wordCount; missing > 0; level++) {
    inner[level] ??= 0;
    leaves.push(Math.min(missing, nodesOn(level) - inner[level]));
    missing -= leaves[level];
  }
  return { steps, inner, leaves };
}
