// An interior-point method for Karp's linear program on a grid. It gives near-best prices and a fractional code.
// The paper hands its program to a solver. We have our own, since `buildCode` is synchronous and HiGHS loads asynchronously.
import { addScaled } from '../core/numeric.js';
import { BandedSystem } from './cholesky.js';
import { childrenWorth, type Grid } from './grid.js';

/** An iteration goes only this share of the way to the nearest bound, so that every variable stays positive. */
const CAUTION = 0.97;
/** Units of work in one iteration, for each level and group. */
const CELL_WORK = 45;

/** Runs of neighbouring symbols, each treated as that many symbols of the run's mean weight. */
export interface Groups {
  readonly weights: readonly number[];
  readonly counts: readonly number[];
}

/**
 * Non-negative variables, each with the dual slack of that bound. The central path of an interior-point method keeps
 * every product of the two equal, and takes it to 0.
 */
class Barrier {
  readonly values: Float64Array;
  readonly slacks: Float64Array;
  readonly valueChanges: Float64Array;
  readonly slackChanges: Float64Array;
  /** For each pair, the change in its product that the next change should make, over its value. */
  readonly pulls: Float64Array;

  constructor(size: number) {
    this.values = new Float64Array(size);
    this.slacks = new Float64Array(size);
    this.valueChanges = new Float64Array(size);
    this.slackChanges = new Float64Array(size);
    this.pulls = new Float64Array(size);
  }

  /** Aims at products of `target`. A `trust` of 1 allows for the second-order error of the last change (Mehrotra). */
  aim(target: number, trust: number): void {
    const { values, slacks, valueChanges, slackChanges, pulls } = this;
    for (let pair = 0; pair < pulls.length; pair++) {
      pulls[pair] = (target - trust * valueChanges[pair] * slackChanges[pair]) / values[pair] - slacks[pair];
    }
  }

  /** The sum of the products after parts of the two changes. */
  gapAfter(primal: number, dual: number): number {
    const { values, slacks, valueChanges, slackChanges } = this;
    let gap = 0;
    for (let pair = 0; pair < values.length; pair++) {
      gap += (values[pair] + primal * valueChanges[pair]) * (slacks[pair] + dual * slackChanges[pair]);
    }
    return gap;
  }
}

/** The largest part of a change, up to `most`, that leaves no value negative. */
function roomFor(values: Float64Array, changes: Float64Array, most: number): number {
  for (let index = 0; index < values.length; index++) {
    if (values[index] + most * changes[index] < 0) most = -values[index] / changes[index];
  }
  return most;
}

/**
 * Karp's program without integrality, by a primal-dual interior-point method. On each level, the new leaves and the
 * parents use up the nodes; each symbol pays its weight for every level that it waits. The prices are feasible from the
 * start, so they give a bound wherever the method stops.
 */
export class InteriorPoint {
  readonly prices: Float64Array;
  /** Units of work for one iteration. */
  readonly effort: number;

  /** For each level and group, the symbols that still wait and those that are placed. */
  private readonly waiting: Barrier;
  private readonly placed: Barrier;
  private readonly parents: Barrier;
  private readonly barriers: readonly Barrier[];
  private readonly system: BandedSystem;
  /** For each level and group, how many more symbols wait if the price falls by one more after that level. */
  private readonly responses: Float64Array;
  private readonly width: number;
  private shortfalls: Float64Array;

  /** `worth` is about what the open nodes are worth. A `guess` of valid prices saves most iterations on steep costs. */
  constructor(
    private readonly grid: Grid,
    groups: Groups,
    worth: number,
    guess: Float64Array,
  ) {
    const { levels } = grid;
    const offsets = grid.offsets.filter((offset) => offset < levels);
    this.width = groups.counts.length;
    this.waiting = new Barrier(levels * this.width);
    this.placed = new Barrier(levels * this.width);
    this.parents = new Barrier(levels);
    this.barriers = [this.waiting, this.placed, this.parents];
    this.responses = new Float64Array(levels * this.width);
    const distances = new Set([1, ...offsets]);
    for (const far of offsets) for (const near of offsets) if (near < far) distances.add(far - near);
    this.system = new BandedSystem(levels, [...distances]);
    this.effort = this.system.effort + levels * (CELL_WORK * this.width + offsets.length ** 2 + 100);
    this.prices = startingPrices(grid, worth).map((price, level) => price + (guess[level] ?? 0));
    this.centre(groups, worth / levels);
    this.shortfalls = this.findShortfalls();
  }

  /** How far the bound may still be from the program's optimum. */
  get gap(): number {
    const { shortfalls, prices } = this;
    return shortfalls.reduce((sum, nodes, level) => sum + Math.abs(nodes) * prices[level], this.gapAfter(0, 0));
  }

  /** Whether every variable is positive and finite. If not, Newton's method has failed, and its result is useless. */
  get isInterior(): boolean {
    const isPositive = (value: number): boolean => value > 0 && value < Number.POSITIVE_INFINITY;
    return this.barriers.every(({ values, slacks }) => values.every(isPositive) && slacks.every(isPositive));
  }

  get parentCounts(): Float64Array {
    return this.parents.values;
  }

  /** How many symbols are placed on a level or above it. */
  placedBy(level: number): number {
    let sum = 0;
    for (let cell = level * this.width; cell < (level + 1) * this.width; cell++) sum += this.placed.values[cell];
    return sum;
  }

  /** Iterates once, unless rounding has made that impossible. */
  iterate(): boolean {
    const { barriers } = this;
    this.factor();
    const gap = this.gapAfter(0, 0);
    for (const barrier of barriers) barrier.aim(0, 0);
    this.findChanges();
    const share = Math.max(0.01, (this.gapAfter(...this.room(1)) / gap) ** 2);
    const target = (share * gap) / (this.grid.levels * (2 * this.width + 1));
    for (const barrier of barriers) barrier.aim(target, 1);
    const priceChanges = this.findChanges();
    if (!priceChanges.every(Number.isFinite)) return false;
    const [primal, dual] = this.room(1 / CAUTION);
    for (const { values, valueChanges, slacks, slackChanges } of barriers) {
      addScaled(values, valueChanges, CAUTION * primal);
      addScaled(slacks, slackChanges, CAUTION * dual);
    }
    addScaled(this.prices, priceChanges, CAUTION * dual);
    this.shortfalls = this.findShortfalls();
    return true;
  }

  /** Sets every variable so that its product with its slack is `product`. */
  private centre({ weights, counts }: Groups, product: number): void {
    const { grid, prices, parents, waiting, placed } = this;
    for (let level = 0, cell = 0; level < grid.levels; level++) {
      parents.slacks[level] = prices[level] - childrenWorth(grid, prices, level);
      parents.values[level] = product / parents.slacks[level];
      for (let group = 0; group < counts.length; group++, cell++) {
        const haste = (weights[group] * grid.spacing - (prices[level] - prices[level + 1])) * counts[group];
        const fewer = (2 * product * counts[group]) / (Math.abs(haste) + 2 * product + Math.hypot(haste, 2 * product));
        waiting.values[cell] = haste > 0 ? fewer : counts[group] - fewer;
        placed.values[cell] = haste > 0 ? counts[group] - fewer : fewer;
        waiting.slacks[cell] = product / waiting.values[cell];
        placed.slacks[cell] = product / placed.values[cell];
      }
    }
  }

  /** For each level, the nodes in use less the nodes there are. */
  private findShortfalls(): Float64Array {
    const shortfalls = this.grid.supply.map((nodes) => -nodes);
    for (let level = 0; level < shortfalls.length; level++) {
      this.addUse(shortfalls, level, this.placedBy(level), this.parents.values[level]);
    }
    return shortfalls;
  }

  /** Adds the nodes used by a level's count of placed symbols and its parents. */
  private addUse(uses: Float64Array, level: number, placed: number, parents: number): void {
    const { offsets, shares } = this.grid;
    uses[level] += placed + parents;
    if (level + 1 < uses.length) uses[level + 1] -= placed;
    for (let index = 0; index < offsets.length && level + offsets[index] < uses.length; index++) {
      uses[level + offsets[index]] -= parents * shares[index];
    }
  }

  /** The normal equations: how the use of each level's nodes responds to each price. */
  private factor(): void {
    const { system, responses, waiting, placed, parents } = this;
    const { levels, offsets, shares } = this.grid;
    system.clear();
    for (let level = 0, cell = 0; level < levels; level++) {
      let response = 0;
      for (const end = cell + this.width; cell < end; cell++) {
        responses[cell] = 1 / (waiting.slacks[cell] / waiting.values[cell] + placed.slacks[cell] / placed.values[cell]);
        response += responses[cell];
      }
      const splitting = parents.values[level] / parents.slacks[level];
      system.add(level, level, response + splitting);
      if (level + 1 < levels) {
        system.add(level + 1, level + 1, response);
        system.add(level + 1, level, -response);
      }
      for (let far = 0; far < offsets.length && level + offsets[far] < levels; far++) {
        system.add(level + offsets[far], level, -splitting * shares[far]);
        for (let near = 0; near <= far; near++) {
          system.add(level + offsets[far], level + offsets[near], splitting * shares[far] * shares[near]);
        }
      }
    }
    system.factor();
  }

  /** Newton's direction toward the barriers' aims. Returns the change of the prices. */
  private findChanges(): Float64Array {
    const { grid, responses, waiting, placed, parents } = this;
    const uses = this.shortfalls.slice();
    for (let level = 0, cell = 0; level < grid.levels; level++) {
      let placing = 0;
      for (const end = cell + this.width; cell < end; cell++) {
        placing += responses[cell] * (placed.pulls[cell] - waiting.pulls[cell]);
      }
      this.addUse(uses, level, placing, (parents.pulls[level] * parents.values[level]) / parents.slacks[level]);
    }
    const changes = new Float64Array(grid.levels + 1);
    changes.set(this.system.solve(uses));
    for (let level = 0, cell = 0; level < grid.levels; level++) {
      const drop = changes[level] - changes[level + 1];
      for (const end = cell + this.width; cell < end; cell++) {
        const change = responses[cell] * (drop + waiting.pulls[cell] - placed.pulls[cell]);
        waiting.valueChanges[cell] = change;
        placed.valueChanges[cell] = -change;
        waiting.slackChanges[cell] = waiting.pulls[cell] - (change * waiting.slacks[cell]) / waiting.values[cell];
        placed.slackChanges[cell] = waiting.slackChanges[cell] + drop;
      }
      const slackChange = changes[level] - childrenWorth(grid, changes, level);
      parents.slackChanges[level] = slackChange;
      parents.valueChanges[level] =
        ((parents.pulls[level] - slackChange) * parents.values[level]) / parents.slacks[level];
    }
    return changes;
  }

  private room(most: number): [primal: number, dual: number] {
    return [
      this.barriers.reduce((room, { values, valueChanges }) => roomFor(values, valueChanges, room), most),
      this.barriers.reduce((room, { slacks, slackChanges }) => roomFor(slacks, slackChanges, room), most),
    ];
  }

  private gapAfter(primal: number, dual: number): number {
    return this.barriers.reduce((gap, barrier) => gap + barrier.gapAfter(primal, dual), 0);
  }
}

/** Nearly geometric prices, each a little above its children's, that give the open nodes this worth. */
function startingPrices(grid: Grid, worth: number): Float64Array {
  const prices = new Float64Array(grid.levels + 1);
  let supplied = 0;
  for (let level = grid.levels - 1; level >= 0; level--) {
    prices[level] = Math.max(childrenWorth(grid, prices, level), prices[level + 1] + 1) * (1 + 1 / grid.levels);
    supplied += grid.supply[level] * prices[level];
  }
  return prices.map((price) => (price * worth) / supplied);
}
