// Turns the caller's weights, costs and roots into an instance: checks them, drops what no cheapest code uses, and
// measures costs in a unit that makes them small whole numbers if any does.

import { capacityOf } from '../../channel/capacity.js';
import { checkCosts, lettersByCost } from '../../channel/costs.js';
import { refuseOption } from '../../errors.js';
import { type Instance, type State, signatureOf } from './instance.js';
import type { Numbers } from './numeric.js';
import { checkWeights, sortDownward, weightsOf } from './weights.js';

/** A letter cheaper than this share of the next would soon make prices overflow. */
const LEAST_SHARE = 1e-30;
/** Costs that are whole multiples of the cheapest over a denominator up to this are treated as whole numbers. */
const LARGEST_DENOMINATOR = 1000;
/** How far a decimal such as 0.37 may be from its multiple, after the rounding of a few operations. */
const TOLERANCE = 2 ** -48;
/** Real costs keep this many bits, so that sums of a few hundred are exact and equal depths compare equal. */
const KEPT_BITS = 44;
/** A root this close to the cheapest counts as level with it: its last kept bit would underflow. */
const SMALLEST_SHARE = 1e-280;
/** The costs of letters and roots are capped at this, so that sums of weight x depth stay finite. */
const DEAREST = 1e270;

export type Roots = readonly Numbers[];

/** The caller's input, checked and sorted, with what is needed to turn the stages' answer back into its terms. */
export interface Problem {
  readonly instance: Instance;
  readonly start: State;
  /** The caller's weights by rank, and the symbol at each rank. */
  readonly symbols: ReturnType<typeof sortDownward>;
  readonly costs: readonly number[];
  /** The letters and roots that a cheapest code may need, cheapest first. */
  readonly letters: readonly number[];
  readonly roots: readonly (readonly number[])[];
  /** The caller's cost for a depth of 1. Depths start at the cheapest root, whose cost the start has spent already. */
  readonly unit: number;
  /** What every code costs the caller beyond its cost in the instance. */
  readonly surplus: number;
}

export function problemOf(givenWeights: Numbers, givenCosts: Numbers, givenRoots?: Roots): Problem {
  const symbols = sortDownward(checkWeights(givenWeights));
  const costs = checkCosts(givenCosts);
  const count = symbols.values.length;
  const byCost = lettersByCost(costs);
  // The two cheapest letters alone make a code that costs less than the lightest symbol would pay at this depth.
  const lightest = symbols.values[count - 1];
  const spread = lightest > 0 ? symbols.values[0] / lightest : Number.POSITIVE_INFINITY;
  const reach = costs[byCost[1]] > 0 ? costs[byCost[1]] * count * count * spread : 0;
  const letters = byCost.slice(0, Math.max(2, count)).filter((letter) => costs[letter] <= reach);

  const allRoots = checkRoots(givenRoots, costs.length)
    // An empty codeword cannot be sent, so a lone symbol takes a letter.
    .map((root) => (count === 1 && root.length === 0 ? [letters[0]] : root))
    .map((root) => ({ root, cost: root.reduce((sum, letter) => sum + costs[letter], 0) }))
    .sort((first, second) => first.cost - second.cost);
  const rootCost = allRoots[0].cost;
  const roots = allRoots.slice(0, count).filter(({ cost }, index) => index === 0 || cost - rootCost <= reach);

  const letterCosts = letters.map((letter) => costs[letter]);
  const rootCosts = roots.map(({ cost }, index) => (index === 0 ? 0 : cost - rootCost));
  const values = liftCheapest(letterCosts, symbols.values);
  const weights = weightsOf(values, symbols.spare.values);
  const { unit, integral, measure } = unitsOf(letterCosts, rootCosts);
  const measured = letterCosts.map(measure);
  return {
    instance: { weights, alphabet: signatureOf(measured), rate: capacityOf(measured) * Math.LN2, integral },
    start: { placed: 0, spent: (rootCost / unit) * weights.tails[0], open: signatureOf(rootCosts.map(measure)) },
    symbols,
    costs,
    letters,
    roots: roots.map(({ root }) => root),
    unit,
    surplus: (symbols.values[0] - values[0]) * rootCost,
  };
}

/**
 * Raises a vanishingly cheap letter to the least share, and returns the weights to go with it. Such a letter shows only
 * in the cost of the runt, so the heaviest weight is lowered to match; every other cost changes by less than rounding.
 */
function liftCheapest(letterCosts: number[], values: Float64Array): Float64Array {
  const [cheapest, second] = letterCosts;
  const least = LEAST_SHARE * second;
  if (cheapest === 0 || cheapest >= least || values.length === 1) return values;
  letterCosts[0] = least;
  return values.with(0, Math.max(values[1], values[0] * (cheapest / least)));
}

/** A copy of the roots of a restricted universe (Definition 3), once they are known to be prefix-free. */
export function checkRoots(roots: Roots | undefined, letterCount: number): number[][] {
  if (roots === undefined) return [[]];
  if (!Array.isArray(roots) || roots.length === 0)
    refuseOption('roots must be an array of at least one string of letters');
  const copies = Array.from(roots, (root: ArrayLike<number>, index) => {
    if (typeof root !== 'object' || !Number.isInteger(root?.length))
      refuseOption(`root ${index} must be an array of letters`);
    return Array.from(root, (letter) => {
      if (Number.isInteger(letter) && letter >= 0 && letter < letterCount) return letter;
      return refuseOption(`root ${index} holds ${String(letter)}, but the letters are 0 to ${letterCount - 1}`);
    });
  });
  // In dictionary order a prefix of any string is a prefix of the next.
  const spellings = copies.map((root) => root.map((letter) => `${letter},`).join('')).sort();
  for (let index = 1; index < spellings.length; index++) {
    const first = spellings[index - 1];
    const second = spellings[index];
    if (second.startsWith(first))
      refuseOption(`root [${first.slice(0, -1)}] is a prefix of root [${second.slice(0, -1)}]`);
  }
  return copies;
}

interface Units {
  /** The caller's cost for a depth of 1. */
  readonly unit: number;
  readonly integral: boolean;
  /** A cost in these units. Never too high, so a lower bound in them holds for the caller's costs. */
  readonly measure: (cost: number) => number;
}

/** The unit in which the letters (cheapest first) and the roots cost the smallest whole numbers, if there is one. */
function unitsOf(letters: readonly number[], roots: readonly number[]): Units {
  const [cheapest, second] = letters;
  const costs = letters.concat(roots);
  for (let parts = 1; parts <= LARGEST_DENOMINATOR && (second / cheapest) * parts <= 2 ** 32; parts++) {
    const unit = cheapest / parts;
    if (costs.every((cost) => Math.abs(cost / unit - Math.round(cost / unit)) <= (TOLERANCE * cost) / unit)) {
      return { unit, integral: true, measure: (cost) => Math.min(Math.round(cost / unit), DEAREST) };
    }
  }
  const unit = second > 0 ? second : 1;
  return { unit, integral: false, measure: (cost) => truncate(Math.min(cost / unit, DEAREST)) };
}

function truncate(cost: number): number {
  if (cost < SMALLEST_SHARE) return 0;
  const lastBit = 2 ** (Math.floor(Math.log2(cost)) - KEPT_BITS);
  return Math.floor(cost / lastBit) * lastBit;
}
