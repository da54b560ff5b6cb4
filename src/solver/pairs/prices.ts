// The lower bound: the dual of Karp's program, with nodes classed by depth and state.
//
// If m(t) leaves lie no deeper than t, a code costs the integral of tails[m(t)]. For any slope s(t) >= 0, that tail is
// at least credit(s) - s m, where credit(s) is the sum of min(weight, s) over the symbols. So with a leaf at depth d
// priced at the integral of s from d on, every code costs at least the integral of the credit, less the most that the
// leaves of any tree are worth. That worth has a simple recurrence: a node is worth its price as a leaf, or the sum
// of its children, whichever is more.
//
// We take the slopes constant on the cells of a grid of depths. While they fall, worth is convex in depth, so reading
// it between two grid points by a straight line errs upward. The bound is thus true for real costs, on any grid.
//
// Under a cap on length, leaves can run out. So every leaf may have one more price, the floor, whatever its depth.
import { greatestCommonDivisor } from '../../channel/levels.js';
import { addScaled, firstPassing } from '../core/numeric.js';
import type { Task, Work } from '../core/work.js';
import type { TreeNode } from '../exact/nodes.js';
import type { PairProblem } from './problem.js';

/** What the search needs to bound the codes that complete a partial tree. */
export interface PairPrices {
  /** The depth over which one slope holds. */
  readonly resolution: number;
  worthOf(node: TreeNode): number;
  /**
   * A bound on the cost of the symbols from rank `placed` on, under open nodes of this worth that lie no higher than
   * `depth`. All prices may be scaled alike, and each `markup` is one such factor. The bound is concave in the factor.
   */
  boundOf(placed: number, depth: number, worth: number, markup: number): number;
}

/** With every price 0, the bound is just that no symbol lies higher than the open nodes. */
export function noPrices({ tails }: PairProblem): PairPrices {
  return { resolution: 0, worthOf: () => 0, boundOf: (placed, depth) => tails[placed] * depth };
}

/** The slopes are tuned in runs of cells. */
const FEWEST_CELLS_PER_SLOPE = 6;
const MOST_CELLS_PER_SLOPE = 32;
const MARKUPS_PER_DOUBLING = 32;
/** Shor's method shrinks space by this share along each change of gradient. */
const SHRINK = 0.6;
const FIRST_STRIDE = 0.5;
const EVALUATIONS_PER_SLOPE = 12;
/** Units of work for an edge at a grid point, under a cap. */
const CAPPED_HOP_WORK = 6;

/** The worth of nodes on a grid of `cells` cells, each `width` deep, that starts at the cheapest child of the top. */
class WorthGrid {
  /** By grid point, the price of a leaf. The last point, and all beyond it, have the price 0. */
  readonly prices: Float64Array;
  /** Added to the price of every leaf. */
  floor = 0;
  /** By state and grid point. */
  readonly worths: Float64Array[];
  readonly origin: number;
  /** By state, each edge as a whole number of cells and a fraction. One cheaper than a cell counts as free, unless
   * there is a cap on length: then no state leads back to itself, and one pass through them in order is enough. */
  private readonly hops: { state: number; whole: number; fraction: number }[][];
  private readonly hasFreeHop: boolean;
  private readonly room: readonly number[];
  private readonly passWork: number;

  constructor(
    { edges, top, room, isCapped }: PairProblem,
    readonly cells: number,
    readonly width: number,
    private readonly work: Work,
  ) {
    this.origin = edges[top.state][0].cost;
    this.prices = new Float64Array(cells + 1);
    this.worths = edges.map(() => new Float64Array(cells + 1));
    this.hops = edges.map((list, from) =>
      list.map(({ cost, state }) => {
        const length = (from === top.state ? cost - this.origin : cost) / width;
        return { state, whole: Math.floor(length), fraction: length < 1 && !isCapped ? 0 : length % 1 || 0 };
      }),
    );
    this.hasFreeHop = !isCapped && this.hops.slice(0, -1).some((list) => list[0]?.whole === 0);
    this.room = room;
    this.passWork = isCapped ? CAPPED_HOP_WORK * edges.flat().length : 2 * top.state * top.state;
  }

  private below(from: number, point: number): number {
    let sum = 0;
    for (const { state, whole, fraction } of this.hops[from]) {
      const end = point + whole;
      const worths = this.worths[state];
      sum += end < this.cells ? worths[end] + fraction * (worths[end + 1] - worths[end]) : worths[this.cells];
    }
    return sum;
  }

  /** Fills `worths` from `prices`, and gives that of the top. Not finite if free letters make endless leaves. */
  appraise(): number {
    const { worths, prices, hops, floor } = this;
    const top = hops.length - 1;
    for (let state = 0; state < top; state++) worths[state][this.cells] = floor * this.room[state];
    for (let point = this.cells - 1; point >= 0; point--) {
      for (let state = 0; state < top; state++) worths[state][point] = prices[point] + floor;
      // Free letters link the states of one point. A worth that still grows after one pass for each state is infinite.
      for (let pass = 0, hasGrown = true; hasGrown && pass <= 2 * top; pass++) {
        hasGrown = false;
        for (let state = 0; state < top; state++) {
          const sum = this.below(state, point);
          if (sum <= worths[state][point]) continue;
          worths[state][point] = pass < top && sum < Number.POSITIVE_INFINITY ? sum : Number.POSITIVE_INFINITY;
          hasGrown = this.hasFreeHop;
        }
        this.work.spend(this.passWork);
      }
    }
    return this.below(top, 0);
  }

  /** By grid point, the leaves of the tree that `appraise` found. The last point has all that fit from there on. */
  countLeaves(): Float64Array {
    const { worths, prices, hops, cells } = this;
    const top = hops.length - 1;
    const nodes = hops.map(() => new Float64Array(cells + 1));
    const leaves = new Float64Array(cells + 1);
    nodes[top][0] = 1;
    for (let point = 0; point < cells; point++) {
      for (let pass = this.hasFreeHop ? top : 0; pass >= 0; pass--) {
        for (let from = top; from >= 0; from--) {
          const count = nodes[from][point];
          nodes[from][point] = 0;
          if (from < top && worths[from][point] <= prices[point] + this.floor) leaves[point] += count;
          else if (count > 0) {
            for (const { state, whole, fraction } of hops[from]) {
              nodes[state][Math.min(cells, point + whole)] += count * (1 - fraction);
              nodes[state][Math.min(cells, point + whole + 1)] += count * fraction;
            }
          }
        }
      }
    }
    for (let state = 0; state < top; state++) leaves[cells] += nodes[state][cells] * this.room[state];
    return leaves;
  }
}

/** Shor's r-algorithm, which needs no smoothness. `evaluate` fills in a gradient, and keeps the best point itself. */
function* maximize(point: Float64Array, evaluations: number, evaluate: (gradient: Float64Array) => void): Task<void> {
  const dot = (left: Float64Array, right: Float64Array): number => {
    let sum = 0;
    for (let index = 0; index < left.length; index++) sum += left[index] * right[index];
    return sum;
  };
  const zero = (): Float64Array => new Float64Array(point.length);
  const axes = Array.from(point, (_, axis) => zero().fill(1, axis, axis + 1));
  /** A gradient as a unit vector in the warped space, and the same direction in the plain one. */
  const warp = (gradient: Float64Array): Float64Array[] => {
    const warped = point.map((_, axis) => dot(axes[axis], gradient));
    const length = Math.sqrt(dot(warped, warped));
    const plain = zero();
    for (let axis = 0; axis < axes.length; axis++) {
      warped[axis] /= length;
      addScaled(plain, axes[axis], warped[axis]);
    }
    return [warped, plain];
  };
  const gradient = zero();
  evaluate(gradient);
  for (let stride = FIRST_STRIDE, left = evaluations; left > 0; ) {
    const change = gradient.slice();
    const [, direction] = warp(gradient);
    if (Number.isNaN(direction[0])) return;
    let strides = 0;
    do {
      addScaled(point, direction, stride);
      evaluate(gradient);
      if (++strides > 2) stride *= 1.2;
      yield;
    } while (--left > 0 && dot(direction, gradient) > 0);
    if (strides === 1) stride *= 0.95;
    addScaled(change, gradient, -1);
    const [warped, plain] = warp(change);
    for (let axis = 0; axis < axes.length; axis++) addScaled(axes[axis], plain, -SHRINK * warped[axis]);
  }
}

/** A grid that ends at `deepest`, or sooner if a tree can have `mostLeaves` leaves by then; and how many it can have. */
function* layGrid(
  problem: PairProblem,
  slopeCount: number,
  deepest: number,
  mostLeaves: number,
  work: Work,
): Task<[grid: WorthGrid, leafCount: number] | undefined> {
  const { edges, top } = problem;
  const span = deepest - edges[top.state][0].cost;
  const costs = edges.flat().map(({ cost }) => cost);
  const cheapest = costs.reduce((least, cost) => Math.min(least, cost || least), span);
  // A very cheap letter calls for finer cells.
  const finest = Math.min(MOST_CELLS_PER_SLOPE, slopeCount / 2, Math.ceil(span / cheapest / slopeCount) || 0);
  const cells = slopeCount * Math.max(FEWEST_CELLS_PER_SLOPE, finest);
  let found: [WorthGrid, number] | undefined;
  let low = 0;
  let high = span / cells;
  for (let width = high, tries = 60; tries > 0 && high > 1.02 * low; tries--, width = (low + high) / 2) {
    const grid = new WorthGrid(problem, cells, width, work);
    grid.prices.fill(1, 0, cells);
    const leafCount = grid.appraise();
    if (leafCount <= mostLeaves) {
      found = [grid, leafCount];
      low = width;
    } else high = width;
    yield;
  }
  // If few enough cells can hold every depth exactly, nothing need be read between grid points.
  const divisor = costs.reduce(greatestCommonDivisor);
  if (!found || divisor < low || divisor === 0) return found;
  return [new WorthGrid(problem, Math.ceil((cells * low) / divisor), divisor, work), found[1]];
}

/** Prices with at most `mostSlopes` slopes. For `deepest` and `mostLeaves`, see `layGrid`. */
export function* findPrices(
  problem: PairProblem,
  mostSlopes: number,
  deepest: number,
  mostLeaves: number,
  work: Work,
): Task<PairPrices> {
  const { weights, tails } = problem;
  const laid = yield* layGrid(problem, mostSlopes, deepest, mostLeaves, work);
  if (!laid) return noPrices(problem);
  const [grid, leafCount] = laid;
  const { origin, cells, width, prices, worths } = grid;
  const cellsPerSlope = Math.ceil(cells / mostSlopes);
  const slopeCount = Math.ceil(cells / cellsPerSlope);

  const heavierThan = (slope: number): number => firstPassing(0, weights.length, (rank) => weights[rank] <= slope);
  /** By grid point, the integral from there on of some function of the slope. */
  const integrate = (slopes: Float64Array, integrand: (slope: number) => number): Float64Array => {
    const heights = slopes.map(integrand);
    const sums = new Float64Array(cells + 1);
    for (let point = cells - 1; point >= 0; point--) {
      sums[point] = sums[point + 1] + width * heights[Math.floor(point / cellsPerSlope)];
    }
    return sums;
  };
  const creditOf = (slope: number): number => tails[heavierThan(slope)] + slope * heavierThan(slope);
  const boundFor = (slopes: Float64Array, floor: number): number => {
    prices.set(integrate(slopes, (slope) => slope));
    grid.floor = floor;
    return integrate(slopes, creditOf)[0] + floor * weights.length - grid.appraise();
  };

  // Shannon's code, in which a depth's weight falls as its nodes multiply, gives a guess at each slope. We tune a
  // factor on the guess, in which the bound is concave.
  const guesses = Float64Array.from({ length: slopeCount }, (_, run) =>
    Math.min(weights[0], tails[0] / leafCount ** ((run + 0.5) / slopeCount)),
  );
  // The last factor, if there is a cap, is the floor's.
  const floorGuess = problem.isCapped ? guesses[slopeCount - 1] * cellsPerSlope * width : 0;
  const factors = new Float64Array(slopeCount + Number(problem.isCapped)).fill(1);
  let best = { bound: Number.NEGATIVE_INFINITY, slopes: new Float64Array(slopeCount), floor: 0 };
  yield* maximize(factors, EVALUATIONS_PER_SLOPE * mostSlopes, (gradient) => {
    const slopes = guesses.map((guess, run) => guess * Math.abs(factors[run]));
    const floor = floorGuess && floorGuess * Math.abs(factors[slopeCount]);
    const bound = boundFor(slopes, floor);
    if (bound > best.bound) best = { bound, slopes, floor };
    const leaves = grid.countLeaves();
    gradient.fill(0);
    for (let point = 0, placed = 0; point < cells; point++) {
      const run = Math.floor(point / cellsPerSlope);
      placed += leaves[point];
      gradient[run] += guesses[run] * Math.sign(factors[run]) * (heavierThan(slopes[run]) - placed);
    }
    if (problem.isCapped) {
      const unplaced = leaves.reduce((left, count) => left - count, weights.length);
      gradient[slopeCount] = (floorGuess / width) * Math.sign(factors[slopeCount]) * unplaced;
    }
    work.spend(4 * slopeCount * slopeCount + 20 * cells);
  });
  // Putting the slopes in falling order keeps the credit, and lowers every price.
  const slopes = best.slopes.sort().reverse();
  const { floor } = best;
  boundFor(slopes, floor);

  const read = (values: Float64Array, depth: number): number => {
    const place = (depth - origin) / width;
    const point = Math.floor(place);
    return point < cells ? values[point] + (place - point) * (values[point + 1] - values[point]) : values[cells];
  };
  const creditsByMarkup = new Map<number, Float64Array>();
  return {
    resolution: cellsPerSlope * width,
    worthOf: ({ state, depth }) => read(worths[state], depth),
    boundOf(placed, depth, worth, markup) {
      const factor = 2 ** (markup / MARKUPS_PER_DOUBLING);
      const credits = creditsByMarkup.get(markup) ?? integrate(slopes, (slope) => creditOf(factor * slope));
      creditsByMarkup.set(markup, credits);
      // Until the slope falls below the heaviest symbol that is left, the credit is the whole tail.
      const run = firstPassing(0, slopeCount, (index) => factor * slopes[index] < weights[placed]);
      const from = Math.max(depth, origin + Math.min(run * cellsPerSlope, cells) * width);
      // Rounding in a difference of large terms must not pass for a bound.
      const credit =
        (tails[placed] * from + read(credits, from) + factor * floor * (weights.length - placed)) * (1 - 1e-13);
      return credit - factor * (placed * read(prices, from) + worth);
    },
  };
}
