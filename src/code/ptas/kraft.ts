import type { Guide } from './guide.js';
import type { Instance } from './instance.js';

/** Keeps the worth of far nodes from underflowing to nothing. More worth only weakens the bound. */
const LEAST_WORTH = 1e-300;

/** Geometric prices, at the best scale for each state: the entropy bound under Kraft's inequality. */
export class KraftGuide implements Guide {
  private readonly values: Float64Array;
  private readonly tails: Float64Array;
  private readonly rate: number;
  /** The sum of weight x ln(heaviest / weight) after each rank. No term is negative, so none cancels. */
  private readonly surprises: Float64Array;
  /** The relative rounding error of those sums, at most. */
  private readonly error: number;

  constructor({ weights, rate }: Instance) {
    this.values = weights.values;
    this.tails = weights.tails;
    this.rate = rate;
    this.surprises = surprisesOf(weights.values);
    this.error = (weights.count + 64) * Number.EPSILON;
  }

  price(depth: number, from: number): number {
    return Math.exp(this.rate * (from - depth));
  }

  bound(placed: number, from: number, worth: number): number {
    const { values, tails, error } = this;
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
    const surprise = this.surprises[first];
    const nats = surprise + shared - error * (surprise + Math.abs(shared) + tail);
    return nats > 0 ? base + nats / this.rate : base;
  }
}

function surprisesOf(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let rank = values.length - 1, weight = 0, term = 0; rank >= 0; rank--) {
    if (values[rank] !== weight) {
      weight = values[rank];
      term = weight * Math.log(Math.min(values[0] / weight, Number.MAX_VALUE));
    }
    sums[rank] = sums[rank + 1] + term;
  }
  return sums;
}
