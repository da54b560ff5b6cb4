// Lower bounds from prices. Give each depth a price that is at least the price of a node's children there. Then any
// completion of a state costs at least the sum over its symbols of the least weight x depth + price, less the price of
// its open nodes. This file has the interface, and the simplest such prices: those of Kraft's inequality.
//
// Kraft's prices are strong on text and Zipf weights, and weak on flat weights and steep costs. Those built from the
// bottom (pricing.ts) suit the latter, but not mixtures. The linear program's (relaxation.ts) suit nearly everything but
// a few heavy symbols, until those are branched on. The simplex method's (simplex.ts) are for nearly equal costs.
import type { Instance, Signature } from '../core/instance.js';

/** Keeps the worth of far nodes from underflowing to nothing. More worth only weakens the bound. */
const LEAST_WORTH = 1e-300;
/** Prices are tabled for whole differences of depth below this. */
const TABLED = 256;

/** Prices that steer and prune the search. */
export interface Prices {
  choicesAt(open: Signature): ChoiceBounds;
}

/**
 * What the symbols after the first `placed` will cost, once `splits` nodes of the shallowest open level have become
 * parents and the rest leaves.
 */
export interface ChoiceBounds {
  /** Fits the prices to this choice, if they have anything to fit. */
  fit?(placed: number, splits: number): void;
  /** The figure by which a choice is ranked. */
  guess(placed: number, splits: number): number;
  /** A lower bound under the prices last fitted. With the new leaves' cost added, it is convex in their number. */
  bound(placed: number, splits: number): number;
}

/** Geometric prices, at the best scale for each state: the entropy bound under Kraft's inequality. */
export class KraftPrices implements Prices {
  /** The relative rounding error of the sums of surprisals, at most. */
  private readonly error: number;
  private readonly table: number[] = [];
  private readonly childrenWorth: number;

  constructor(private readonly instance: Instance) {
    this.error = (instance.weights.count + 64) * Number.EPSILON;
    const tabled = instance.integral ? Math.min(TABLED, instance.alphabet.costs.at(-1) as number) : 0;
    for (let gap = 0; gap < tabled; gap++) this.table.push(Math.exp(-instance.rate * gap));
    this.childrenWorth = this.worth(instance.alphabet, 0);
  }

  choicesAt(open: Signature): ChoiceBounds {
    const child = open.costs[0] + this.instance.alphabet.costs[0];
    const next = open.costs.length > 1 ? open.costs[1] : child;
    const from = Math.min(child, next);
    const rest = this.worth(open, 1);
    const children = this.childrenWorth * this.price(child - from);
    return new KraftChoiceBounds(this, next, rest, from, rest * this.price(next - from), children);
  }

  /** A lower bound for the symbols after the first `placed`, in nodes no shallower than `from`, where one is worth 1. */
  bound(placed: number, from: number, worth: number): number {
    const { values, tails, surprisals } = this.instance.weights;
    const { error } = this;
    const room = worth * (1 + error) + LEAST_WORTH;
    // A symbol whose share exceeds a node at `from` can only have that node; the others share what is left.
    let first = placed;
    if (values[first] * room > tails[first]) {
      let high = Math.min(values.length, placed + Math.ceil(room) - 1);
      for (first++; first < high; ) {
        const middle = (first + high) >>> 1;
        if (values[middle] * (room - (middle - placed)) > tails[middle]) first = middle + 1;
        else high = middle;
      }
    }
    const tail = tails[first];
    const base = from * tails[placed];
    if (!(tail > values[0] * LEAST_WORTH)) return base;
    const shared = tail * Math.log(tail / values[0] / (room - (first - placed)));
    const surprisal = surprisals[first];
    const nats = surprisal + shared - error * (surprisal + Math.abs(shared) + tail);
    return nats > 0 ? base + nats / this.instance.rate : base;
  }

  private price(gap: number): number {
    return gap < this.table.length ? this.table[gap | 0] : Math.exp(-this.instance.rate * gap);
  }

  /** The worth of a signature's levels from `first` on, where a node of that level is worth 1. */
  private worth({ costs, counts }: Signature, first: number): number {
    let worth = 0;
    for (let level = first; level < costs.length; level++) {
      worth += counts[level] * this.price(costs[level] - costs[first]);
    }
    return worth;
  }
}

class KraftChoiceBounds implements ChoiceBounds {
  /**
   * By the last two bits of `splits`: that number and its bound. A search asks for the same few again and again.
   * The values 0.5 are never read: they make the engine store doubles from the start.
   */
  private readonly known = [-1, 0.5, -1, 0.5, -1, 0.5, -1, 0.5];

  /**
   * With no split, the shallowest open node lies at `next`, and the open nodes are worth `restAtNext` of it. Otherwise it
   * lies at `from`, and they are worth `rest` of it, and `children` more for each split.
   */
  constructor(
    private readonly prices: KraftPrices,
    private readonly next: number,
    private readonly restAtNext: number,
    private readonly from: number,
    private readonly rest: number,
    private readonly children: number,
  ) {}

  guess(placed: number, splits: number): number {
    return this.bound(placed, splits);
  }

  bound(placed: number, splits: number): number {
    const { known, prices } = this;
    const slot = 2 * (splits & 3);
    if (known[slot] !== splits) {
      known[slot] = splits;
      const from = splits > 0 ? this.from : this.next;
      const worth = splits > 0 ? this.rest + splits * this.children : this.restAtNext;
      known[slot + 1] = prices.bound(placed, from, worth);
    }
    return known[slot + 1];
  }
}
