// Convex price curves, which hold at every real depth, and how one is slid up or down to suit a state.

import type { Instance, Signature } from '../core/instance.js';
import { firstPassing } from '../core/numeric.js';
import type { Weights } from '../core/weights.js';
import type { Work } from '../core/work.js';
import { childrenWorth, type Grid } from './grid.js';
import type { ChoiceBounds, Prices } from './prices.js';

/** Prices stop here, so that sums of them stay finite. */
const HIGHEST_PRICE = 1e250;
/** A curve gives many choices the same bound. Mixing in this share of the Kraft bound favours the middle ones. */
const KRAFT_SHARE = 0.1;
/** Units of work for one bound, and for the price of one level of nodes. */
const BOUND_WORK = 25;
const PRICE_WORK = 4;

/**
 * A price for every real depth: convex, falling to 0, linear between the levels of a grid, and never below the price of
 * the children. Such prices give the bound that prices.ts describes, and are the dual of Karp's linear program.
 * A place on the curve is a depth counted in levels.
 */
export class PriceCurve {
  readonly spacing: number;
  /** The depth of place 0. */
  readonly origin: number;
  /** The first place with a price, and the first where it is 0. */
  readonly first: number;
  readonly last: number;
  /** The relative rounding error of sums of prices, at most. */
  readonly error: number;

  private readonly prices: Float64Array;
  /** For each level, how many symbols would choose it or a shallower one. */
  private readonly ranks: Int32Array;
  /** For each level, weight x depth + price over the symbols that would choose it or a deeper one. */
  private readonly sums: Float64Array;

  /** `drops` proposes how far the price falls after each level. Each is raised as far as validity requires. */
  constructor(
    private readonly weights: Weights,
    grid: Grid,
    drops: Float64Array,
  ) {
    // Levels above the grid let the curve slide down, and serve shallower states.
    const levelsAbove = grid.levels;
    const last = levelsAbove + grid.levels;
    const prices = new Float64Array(last + 1);
    const ranks = new Int32Array(last + 1);
    const sums = new Float64Array(last + 2);
    const { values, tails, count } = weights;
    ranks[last] = count;
    let level = last;
    for (let drop = 0; level > 0; level--) {
      const proposed = level > levelsAbove ? drops[level - 1 - levelsAbove] : 0;
      drop = Math.max(drop, proposed, childrenWorth(grid, prices, level - 1) - prices[level]);
      if (!(prices[level] + drop < HIGHEST_PRICE)) break;
      prices[level - 1] = prices[level] + drop;
      const least = drop / grid.spacing;
      ranks[level - 1] = firstPassing(0, ranks[level], (rank) => values[rank] < least);
    }
    for (let at = last; at > level; at--) {
      const weight = tails[ranks[at - 1]] - tails[ranks[at]];
      sums[at] = sums[at + 1] + weight * at * grid.spacing + (ranks[at] - ranks[at - 1]) * prices[at];
    }
    this.spacing = grid.spacing;
    this.origin = grid.origin - levelsAbove * grid.spacing;
    this.first = level;
    this.last = last;
    this.error = (count + 8 * last + 64) * Number.EPSILON;
    this.prices = prices;
    this.ranks = ranks;
    this.sums = sums;
  }

  price(place: number): number {
    if (place >= this.last) return 0;
    const level = Math.max(this.first, place | 0);
    const below = this.prices[level + 1];
    return below + (this.prices[level] - below) * (level + 1 - place);
  }

  /** The place where a symbol's weight x depth + price is least. */
  placeOf(rank: number): number {
    const { ranks } = this;
    let low = this.first;
    for (let high = this.last; low < high; ) {
      const middle = (low + high) >>> 1;
      if (ranks[middle] > rank) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /**
   * A lower bound on weight x (depth below `from`) over the symbols after the first `placed`, when no open node is
   * shallower than the place `from` and all together have this worth.
   */
  bound(placed: number, from: number, worth: number): number {
    if (from >= this.last) return 0;
    const { tails } = this.weights;
    // Symbols that would choose a level already passed take the shallowest that is left.
    const free = Math.max(placed, this.ranks[Math.max(this.first, from | 0)]);
    let total = (free - placed) * this.price(from);
    if (free < this.weights.count) {
      const level = this.placeOf(free);
      const end = this.ranks[level];
      total += (tails[free] - tails[end]) * level * this.spacing + (end - free) * this.prices[level];
      total += this.sums[level + 1];
    }
    const owed = worth + tails[free] * from * this.spacing;
    return total - owed - this.error * (total + owed);
  }
}

/**
 * A price curve, slid up or down by whole levels to suit each state. A slid curve is as valid as the original, and a
 * state with too few nodes is seen at once to push its symbols deeper.
 */
export class SlidingPrices implements Prices {
  /** The slide that suited the last choice: the place to start from for the next. */
  slide = 0;

  constructor(
    readonly instance: Instance,
    readonly curve: PriceCurve,
    private readonly kraft: Prices,
    readonly work: Work,
  ) {}

  /**
   * Valid prices on the levels of the grid that the curve was made for. The last slide suited some deeper state, and is
   * used only if the whole grid is still on the curve: above its top the price is flat, and so below the children's.
   */
  pricesOn({ supply }: Grid): Float64Array {
    const room = supply.length - this.curve.first;
    const slide = this.slide <= room ? this.slide : Math.min(0, room);
    return supply.map((_, level) => this.curve.price(supply.length + level - slide));
  }

  choicesAt(open: Signature): ChoiceBounds {
    return new SlidingChoiceBounds(this, open, this.kraft.choicesAt(open));
  }
}

class SlidingChoiceBounds implements ChoiceBounds {
  private slide: number;
  /** By slide: the worth of the deeper open nodes, and of one parent's children. */
  private readonly worths = new Map<number, { rest: number; children: number }>();

  constructor(
    private readonly prices: SlidingPrices,
    private readonly open: Signature,
    private readonly kraft: ChoiceBounds,
  ) {
    this.slide = prices.slide;
  }

  fit(placed: number, splits: number): void {
    const { curve } = this.prices;
    const place = (this.from(splits) - curve.origin) / curve.spacing;
    let slide = Math.max(Math.ceil(place - curve.last), Math.min(this.slide, Math.floor(place - curve.first)));
    let best = this.boundAt(placed, splits, slide);
    // Climbs with a stride that doubles while it gains, and halves until neither neighbour does.
    for (let stride = 1, direction = 1, misses = 0; misses < 2; ) {
      const bound = this.boundAt(placed, splits, slide + direction * stride);
      if (bound > best) {
        best = bound;
        slide += direction * stride;
        stride *= 2;
        misses = 0;
      } else if (stride > 1) stride = Math.ceil(stride / 4);
      else {
        direction = -direction;
        misses++;
      }
    }
    this.slide = slide;
    this.prices.slide = slide;
  }

  guess(placed: number, splits: number): number {
    this.fit(placed, splits);
    const bound = this.boundAt(placed, splits, this.slide);
    const kraft = this.kraft.bound(placed, splits);
    return bound > kraft ? bound + KRAFT_SHARE * (kraft - bound) : kraft;
  }

  bound(placed: number, splits: number): number {
    return Math.max(this.boundAt(placed, splits, this.slide), this.kraft.bound(placed, splits));
  }

  private from(splits: number): number {
    const { costs } = this.open;
    const child = costs[0] + this.prices.instance.alphabet.costs[0];
    if (costs.length === 1) return child;
    return splits === 0 ? costs[1] : Math.min(child, costs[1]);
  }

  private placeOf(depth: number, slide: number): number {
    const { origin, spacing } = this.prices.curve;
    return (depth - origin) / spacing - slide;
  }

  private boundAt(placed: number, splits: number, slide: number): number {
    const { curve, instance, work } = this.prices;
    const from = this.from(splits);
    const place = this.placeOf(from, slide);
    if (place < curve.first) return Number.NEGATIVE_INFINITY;
    let worths = this.worths.get(slide);
    if (!worths) {
      const children = this.worth(instance.alphabet, 0, this.open.costs[0], slide);
      worths = { rest: this.worth(this.open, 1, 0, slide), children };
      this.worths.set(slide, worths);
    }
    work.spend(BOUND_WORK);
    return from * instance.weights.tails[placed] + curve.bound(placed, place, worths.rest + splits * worths.children);
  }

  private worth({ costs, counts }: Signature, first: number, above: number, slide: number): number {
    const { curve, work } = this.prices;
    let worth = 0;
    let level = first;
    for (; level < costs.length; level++) {
      const price = curve.price(this.placeOf(above + costs[level], slide));
      if (price === 0) break;
      worth += counts[level] * price;
    }
    work.spend(BOUND_WORK + PRICE_WORK * level);
    return worth;
  }
}
