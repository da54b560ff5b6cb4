// The curves of a certificate, in the caller's own units. They are made in floating point, with every rounding on the
// safe side, and on few knots with short numbers, so that the proof is small.

import type { Curve } from '../../certificate/check.js';
import type { Signature, State } from '../core/instance.js';
import { firstPassing } from '../core/numeric.js';
import type { Work } from '../core/work.js';

/** A double holds this many decimal digits at most, and rounding to MOST_DIGITS still leaves a margin for its errors. */
const ALL_DIGITS = 17;
const MOST_DIGITS = 13;
/** A smaller price would lose that margin to underflow. */
const LEAST_PRICE = 1e-300;
/** Units of work for one bisection. */
const SEARCH_WORK = 60;

/** The sum, or a number just below it if no double equals it. The error is found as in Dekker's two-sum. */
export function sumBelow(one: number, other: number): number {
  const sum = one + other;
  return sum - Math.max(one, other) > Math.min(one, other) ? sum * (1 - Number.EPSILON) : sum;
}

function priceAt({ depths, prices }: Curve, depth: number): number {
  const next = firstPassing(1, depths.length, (knot) => depths[knot] > depth);
  if (next === depths.length) return 0;
  const share = (depths[next] - depth) / (depths[next] - depths[next - 1]);
  return prices[next] + share * (prices[next - 1] - prices[next]);
}

/** The knots of a convex curve that keep its chords within a share `tolerance` of it. */
export function thinned({ depths, prices }: Curve, tolerance: number): Curve {
  const kept = [0];
  // A chord from the last knot kept may be no less steep than this, or it would pass too far above a knot.
  let flattest = Number.POSITIVE_INFINITY;
  for (let knot = 1, from = 0; knot < depths.length; knot++) {
    if ((prices[knot] - prices[from]) / (depths[knot] - depths[from]) > flattest) {
      from = knot - 1;
      kept.push(from);
      flattest = Number.POSITIVE_INFINITY;
    }
    flattest = Math.min(flattest, (prices[knot] * (1 + tolerance) - prices[from]) / (depths[knot] - depths[from]));
  }
  if (depths.length > 1) kept.push(depths.length - 1);
  return { depths: kept.map((knot) => depths[knot]), prices: kept.map((knot) => prices[knot]) };
}

/** Makes valid curves for some weights and letters, and estimates the bounds that the checker will find from them. */
export class CurveMaker {
  private readonly tails: Float64Array;
  /** The digits of a price. Each knot's rounding adds to that of the knots below, so a smaller epsilon needs more. */
  private readonly digits: number;

  /** The weights are heaviest first. */
  constructor(
    private readonly weights: Float64Array,
    private readonly letters: Signature,
    epsilon: number,
    private readonly work: Work,
  ) {
    this.tails = new Float64Array(weights.length + 1);
    for (let rank = weights.length - 1; rank >= 0; rank--) this.tails[rank] = this.tails[rank + 1] + weights[rank];
    this.digits = Math.min(MOST_DIGITS, 5 + Math.ceil(-Math.log10(epsilon)));
  }

  /** The same curve with its inner knots moved a little, to short decimals. */
  shortened({ depths, prices }: Curve): Curve {
    const short = depths.map((depth, knot) => {
      if (knot === 0) return depth;
      const gap = Math.min(depth - depths[knot - 1], (depths[knot + 1] ?? Number.POSITIVE_INFINITY) - depth);
      return Number(depth.toPrecision(Math.min(ALL_DIGITS, this.digits - 3 + Math.ceil(Math.log10(depth / gap)))));
    });
    return { depths: short, prices };
  }

  /** Raises the prices, from the last knot up, until each covers its children. Gives nothing if no price can. */
  validated({ depths, prices: wanted }: Curve): Curve | undefined {
    const { costs, counts } = this.letters;
    const prices = depths.map(() => 0);
    const curve = { depths, prices };
    this.work.spend(SEARCH_WORK * depths.length * (4 + costs.length));
    for (let knot = depths.length - 2; knot >= 0; knot--) {
      const gap = depths[knot + 1] - depths[knot];
      const next = prices[knot + 1];
      // A child above the next knot has a share of this knot's own price, so we solve for the drop to the next knot.
      let leftOver = 1;
      let excess = -next;
      for (const [letter, cost] of costs.entries()) {
        const depth = sumBelow(depths[knot], cost);
        if (depth >= depths[knot + 1]) excess += counts[letter] * priceAt(curve, depth);
        else if (letter === 0 && counts[0] === 1) {
          // The cheapest letter may be so cheap that subtracting its share would leave only rounding errors.
          leftOver = Math.min(1, cost / gap);
          excess = 0;
        } else {
          leftOver -= counts[letter] * Math.max(0, 1 - cost / gap) + Number.EPSILON;
          excess += counts[letter] * next;
        }
      }
      if (!(gap > 0) || leftOver < 0) return undefined;
      const least = Math.max(wanted[knot], excess > 0 ? next + excess / leftOver : next, LEAST_PRICE);
      prices[knot] = Number((least * (1 + 10 ** (1 - this.digits))).toPrecision(this.digits));
    }
    return Number.isFinite(prices[0]) && Number.isFinite(depths.at(-1)) ? curve : undefined;
  }

  /** About the bound of rule 5. It takes the curve to be convex, as it is but for rounding. */
  boundOf(curve: Curve, { placed, spent, open }: State): number {
    const { weights, tails } = this;
    const { depths, prices } = curve;
    const first = firstPassing(0, depths.length, (knot) => depths[knot] > open.costs[0]) - 1;
    if (first < 0) return 0;
    this.work.spend(SEARCH_WORK * (depths.length - first + open.costs.length));
    let owed = open.costs.reduce((sum, depth, level) => sum - open.counts[level] * priceAt(curve, depth), 0);
    let rank = placed;
    for (let knot = first; knot < depths.length && rank < weights.length; knot++) {
      const slope = (prices[knot] - prices[knot + 1]) / (depths[knot + 1] - depths[knot]);
      // After the last knot the slope is NaN, so all the symbols that are left stay there.
      const end = firstPassing(rank, weights.length, (at) => weights[at] < slope);
      const weight = end === rank + 1 ? weights[rank] : tails[rank] - tails[end];
      owed += weight * depths[knot] + (end - rank) * prices[knot];
      rank = end;
    }
    return spent + owed;
  }
}
