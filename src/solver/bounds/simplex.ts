// Karp's linear program on the true levels, by the dual simplex method. It is slower than the interior-point method
// from a cold start, but after a change of limits it needs only a few pivots, which is what branch and bound asks for.
//
// Each level has two variables, the symbols placed on it or above it and its parents, and one equation: its new leaves
// and its parents use up its nodes. A level costs its height times the weight that still waits there, which is convex
// and piecewise linear in the symbols placed. The dual variables are the prices of the levels' nodes. The bound is
// worked out afresh from the prices, so rounding errors in the pivots can weaken it but never make it false.

import FlatQueue from 'flatqueue';
import type { Instance, Signature, State } from '../core/instance.js';
import { addScaled, firstPassing } from '../core/numeric.js';
import type { Weights } from '../core/weights.js';
import type { Task, Work } from '../core/work.js';

/** The method loses its precision below the depth at which the nodes have multiplied by e to this power. */
export const MOST_GROWTH = 25;
/** A value this far outside its limits is still taken as inside, and a pivot this small beside its terms as 0. */
const TOLERANCE = 1e-7;
/** The relative error that the inverse gathers between two inversions, roughly. */
const NOISE = 1e-11;
/** Units of work for a piece passed in a line search, and for a variable in a pivot. */
const PIECE_WORK = 40;
const VARIABLE_WORK = 25;

/** For each level, the fewest and the most symbols that may lie on it or above it. */
export interface Limits {
  readonly fewest: Int32Array;
  readonly most: Int32Array;
  /** By variable, limits on the parents of a few levels. The program heeds only the first of each pair. */
  readonly parents?: Readonly<Record<number, readonly [fewest: number, most: number]>>;
}

/** For the paper's relaxed codes: above `tau` symbols come in groups, and from there on a leaf is a parent too. */
interface Relaxed {
  readonly tau: number;
  /** The ranks at which groups begin and end. */
  readonly groups: readonly number[];
}

/** The program below a state. Variable l counts the symbols placed by level l, and variable levels + l its parents. */
export class LevelProgram {
  readonly levels: number;
  /** The variables, as `solve` left them. */
  readonly values: Float64Array;
  /** The bound that `solve` last gave, and the valid prices behind it. */
  proof: { bound: number; prices: Float64Array } = { bound: 0, prices: new Float64Array(0) };

  private readonly weights: Weights;
  private readonly base: number;
  /** For each level, the depth from it to the next. */
  readonly heights: number[];
  /** For each level, the ranks between which its cost is linear. */
  private readonly corners: (readonly number[])[];
  /** The right side of each equation: the open nodes on its level. */
  readonly supply: Float64Array;
  /** For each variable, its equations and its coefficients in them, in turn. */
  private readonly columns: number[][];
  private readonly prices: Float64Array;
  /** The variable that each row of the inverse solves for, and the inverse of those variables' columns. */
  readonly basis: number[] = [];
  readonly inverse: Float64Array[];
  /** For each variable in the basis, the corner at which its current piece ends; 0 for the others. */
  private readonly pieces: Int32Array;
  /** Pivots since the inverse was worked out afresh. */
  private age = 0;

  /**
   * `depths` lists every level from the state's first. Symbols that reach the last one pay for that depth only.
   * Past `mostPieces` changes of weight, the pivots follow a coarser cost; the bound still uses the true one.
   */
  constructor(
    { weights, alphabet }: Instance,
    { placed, spent, open }: State,
    depths: readonly number[],
    private readonly work: Work,
    mostPieces: number,
    private readonly relaxed: Relaxed = { tau: Number.POSITIVE_INFINITY, groups: [] },
  ) {
    const above = depths.slice(0, -1);
    const levelAt = new Map(above.map((depth, level) => [depth, level]));
    const levels = above.length;
    // One more equation stands for all that lies deeper, where a single node has room for any number of symbols.
    const entriesOf = ({ costs, counts }: Signature, depth: number, sign: number): number[] =>
      costs.flatMap((cost, index) => [levelAt.get(depth + cost) ?? levels, sign * counts[index]]);
    const leafOn = (level: number, sign: number): number[] => {
      if (level === levels) return [level, sign / weights.count];
      return [level, sign, ...(above[level] < relaxed.tau ? [] : entriesOf(alphabet, above[level], -sign))];
    };
    const runs = cornersOf(weights, placed, mostPieces);
    this.levels = levels;
    this.weights = weights;
    this.base = spent + depths[0] * weights.tails[placed];
    this.heights = above.map((depth, level) => depths[level + 1] - depth);
    this.corners = above.map((depth) => (depth < relaxed.tau && relaxed.groups.length > 0 ? relaxed.groups : runs));
    this.columns = [
      ...above.map((_, level) => [...leafOn(level, 1), ...leafOn(level + 1, -1)]),
      ...above.map((depth, level) => [level, 1, ...entriesOf(alphabet, depth, -1)]),
      [levels, 1],
    ];
    this.supply = new Float64Array(levels + 1);
    addColumn(this.supply, [0, placed, levels, -1, ...entriesOf(open, 0, 1)], 1);
    this.values = new Float64Array(2 * levels + 1);
    this.prices = new Float64Array(levels + 1).fill(Number.NaN);
    this.inverse = depths.map(() => new Float64Array(levels + 1));
    this.pieces = new Int32Array(2 * levels + 1);
    work.spend(levels * (levels + PIECE_WORK * alphabet.costs.length) + PIECE_WORK * runs.length);
  }

  /** A lower bound for the codes within the limits: the program's optimum, unless it reaches `cutoff` sooner. */
  *solve(limits: Limits, cutoff: number): Task<number> {
    const { levels, inverse, prices, values, pieces, work } = this;
    // At first, and after a numerical failure, all prices are 0 and the parents are the basis.
    if (!prices.every(Number.isFinite)) {
      for (const array of [prices, values, pieces]) array.fill(0);
      pieces.fill(1, levels);
      yield* this.invert();
    }
    for (let level = 0; level < levels; level++) {
      if (pieces[level] === 0) values[level] = this.bestCorner(limits, level, this.dot(prices, level));
    }
    for (let variable = levels; variable < 2 * levels; variable++) {
      if (pieces[variable] === 0) values[variable] = this.cornerValue(limits, variable, 0);
    }
    let bound = this.boundAt(limits, prices);
    // Ties can make the method cycle, and rounding can make it wander, so the pivots are limited.
    for (let pivots = 30 * levels; pivots > 0 && bound < cutoff && !work.exhausted; pivots--) {
      const [row, excess] = this.worstRow(limits);
      if (row < 0) break;
      const leaving = this.basis[row];
      const direction = inverse[row].map((entry) => (excess > 0 ? -entry : entry));
      values[leaving] -= excess;
      const found = this.searchLine(limits, leaving, direction, Math.abs(excess), 2 * (cutoff - bound));
      const moved = prices.map((price, level) => price + found.length * direction[level]);
      // These prices pass the cutoff. They may be far out, as when no code is within the limits, so they are not kept.
      if (found.entering < 0) return this.boundAt(limits, moved);
      prices.set(moved);
      bound += found.rise;
      pieces[leaving] = 0;
      pieces[found.entering] = found.piece;
      this.pivot(found.entering, () => row);
      if (++this.age > levels) yield* this.invert();
      yield;
    }
    this.correctPrices();
    return this.boundAt(limits, prices);
  }

  /** About how much the bound would rise, up to `enough`, if a level's count were forced to `target`: by one pivot. */
  penalty(limits: Limits, level: number, target: number, enough: number): number {
    const values = this.values.slice();
    const excess = values[level] - target;
    const direction = this.inverse[this.basis.indexOf(level)]?.map((entry) => (excess > 0 ? -entry : entry));
    const found = direction && this.searchLine(limits, -1, direction, Math.abs(excess), enough);
    this.values.set(values);
    return found?.rise ?? 0;
  }

  /** A variable's column times a vector. For the prices, it is what each unit of the variable pays. */
  dot(vector: Float64Array, variable: number): number {
    const column = this.columns[variable];
    let sum = 0;
    for (let at = 0; at < column.length; at += 2) sum += vector[column[at]] * column[at + 1];
    return sum;
  }

  /** What each unit of a variable saves along one of its pieces. A parent saves nothing. */
  private saving(variable: number, piece: number): number {
    if (variable >= this.levels) return 0;
    const { tails } = this.weights;
    const corners = this.corners[variable];
    const from = corners[piece - 1];
    return (this.heights[variable] * (tails[from] - tails[corners[piece]])) / (corners[piece] - from);
  }

  /** The value of a variable at a corner, within its limits. Parents have one piece, from their fewest upward. */
  private cornerValue({ fewest, most, parents }: Limits, variable: number, corner: number): number {
    if (variable >= this.levels) return corner === 0 ? (parents?.[variable]?.[0] ?? 0) : Number.POSITIVE_INFINITY;
    return Math.max(fewest[variable], Math.min(most[variable], this.corners[variable][corner]));
  }

  /** How many symbols are worth placing by a level, if each must pay `price`. */
  bestCount({ fewest, most }: Limits, level: number, price: number): number {
    const { values } = this.weights;
    return firstPassing(fewest[level], most[level], (rank) => this.heights[level] * values[rank] <= price);
  }

  /** As `bestCount`, but by whole pieces. */
  private bestCorner(limits: Limits, level: number, price: number): number {
    const piece = firstPassing(1, this.corners[level].length, (next) => this.saving(level, next) <= price);
    return this.cornerValue(limits, level, piece - 1);
  }

  /** The Lagrangian bound for any prices, after raising each to its children's, less all that rounding can have added. */
  private boundAt(limits: Limits, given: Float64Array): number {
    const { levels, supply, relaxed } = this;
    const prices = given.slice();
    prices[levels] = Math.max(0, prices[levels]);
    let bound = this.base - prices[levels] * supply[levels];
    let size = this.base + prices[levels] * (1 + Math.abs(supply[levels]));
    for (let level = levels - 1; level >= 0; level--) {
      prices[level] -= Math.min(0, this.dot(prices, levels + level));
      const price = this.dot(prices, level);
      const isGrouped = this.corners[level] === relaxed.groups;
      const placed = isGrouped ? this.bestCorner(limits, level, price) : this.bestCount(limits, level, price);
      const parents = this.cornerValue(limits, levels + level, 0) * this.dot(prices, levels + level);
      const waiting = this.heights[level] * this.weights.tails[placed] + parents;
      bound += waiting + price * placed - prices[level] * supply[level];
      size += waiting + Math.abs(price) * placed + prices[level] * supply[level];
    }
    this.work.spend(4 * levels * VARIABLE_WORK);
    this.proof = { bound: bound - (4 * levels + 16) * Number.EPSILON * size, prices };
    return this.proof.bound;
  }

  /**
   * Solves for the basis, and returns the row whose variable is farthest outside its piece (by steepest edge), with its
   * excess. The row is -1 at the optimum.
   */
  private worstRow(limits: Limits): [row: number, excess: number] {
    const { levels, values } = this;
    const residual = this.supply.slice();
    this.columns.forEach((column, variable) => {
      addColumn(residual, column, -values[variable]);
    });
    // A pivot disturbs few equations.
    const disturbed: number[] = [];
    for (let level = 0; level <= levels; level++) if (Math.abs(residual[level]) > 1e-13) disturbed.push(level);
    let worst: [number, number] = [-1, 0];
    let steepest = 0;
    this.basis.forEach((variable, row) => {
      const entries = this.inverse[row];
      let value = values[variable];
      for (const level of disturbed) value += entries[level] * residual[level];
      values[variable] = value;
      const piece = this.pieces[variable];
      const low = this.cornerValue(limits, variable, piece - 1);
      const high = this.cornerValue(limits, variable, piece);
      const excess = value - Math.max(low, Math.min(high, value));
      if (!(Math.abs(excess) > TOLERANCE)) return;
      let norm = 0;
      for (let level = 0; level <= levels; level++) norm += entries[level] * entries[level];
      this.work.spend(levels / 2);
      if ((excess * excess) / norm > Math.max(steepest, 1e-26)) {
        steepest = (excess * excess) / norm;
        worst = [row, excess];
      }
    });
    this.work.spend(levels * (disturbed.length / 2 + VARIABLE_WORK));
    return worst;
  }

  /**
   * Moves the prices along a direction while the bound rises. Each piece that a variable passes on the way lowers the
   * `slope`, and the variable that brings it to 0 enters the basis. None does if the bound has risen by `enough` first.
   */
  private searchLine(
    limits: Limits,
    leaving: number,
    direction: Float64Array,
    slope: number,
    enough: number,
  ): { entering: number; piece: number; length: number; rise: number } {
    const { levels, values, work } = this;
    const queue = new FlatQueue<[variable: number, piece: number, rate: number]>();
    const sizes = direction.map(Math.abs);
    const noise = NOISE * sizes.reduce((most, size) => Math.max(most, size));
    const enqueue = (variable: number, piece: number, rate: number): void => {
      const canMove =
        variable >= levels ? rate < 0 : values[variable] !== (rate < 0 ? limits.most : limits.fewest)[variable];
      if (!canMove) return;
      // A parent may pay a little too little (Harris's ratio test), so that of those that tie, a large rate comes first.
      const leeway = variable >= levels ? NOISE * Math.abs(this.prices[variable - levels]) : 0;
      const distance = (this.saving(variable, piece) - this.dot(this.prices, variable) - leeway) / rate;
      queue.push([variable, piece, rate], distance);
    };
    for (let variable = 0; variable <= 2 * levels; variable++) {
      if (this.pieces[variable] > 0 && variable !== leaving) continue;
      const rate = this.dot(direction, variable);
      if (Math.abs(rate) <= noise + TOLERANCE * sizes[this.columns[variable][0]]) continue;
      if (variable >= levels) enqueue(variable, 1, rate);
      else {
        const corners = this.corners[variable];
        const passed = values[variable] - (rate < 0 ? 0 : 0.5);
        const piece = firstPassing(1, corners.length - 1, (corner) => corners[corner] > passed);
        enqueue(variable, piece, rate);
      }
    }
    work.spend(levels * VARIABLE_WORK);
    let length = 0;
    let rise = 0;
    while (queue.length > 0 && !work.exhausted) {
      const next = Math.max(length, queue.peekValue() as number);
      if (rise + slope * (next - length) >= enough) break;
      const [variable, piece, rate] = queue.pop() as [number, number, number];
      rise += slope * (next - length);
      length = next;
      const end = this.cornerValue(limits, variable, rate < 0 ? piece : piece - 1);
      slope += rate * (end - values[variable]);
      if (slope <= TOLERANCE / 2) return { entering: variable, piece, length, rise };
      values[variable] = end;
      enqueue(variable, piece - Math.sign(rate), rate);
      work.spend(PIECE_WORK);
    }
    return { entering: -1, piece: 0, length: length + (enough - rise) / slope, rise: enough };
  }

  /** Puts a variable in the basis, in the row that `choose` picks from its solved column. */
  private pivot(variable: number, choose: (column: number[]) => number): void {
    const { levels, inverse } = this;
    const column = inverse.map((entries) => this.dot(entries, variable));
    const row = choose(column);
    const chosen = inverse[row];
    for (let level = 0; level <= levels; level++) chosen[level] /= column[row];
    column.forEach((factor, other) => {
      if (other !== row && Math.abs(factor) > 1e-14) this.addRow(inverse[other], chosen, -factor);
    });
    this.basis[row] = variable;
    this.work.spend(levels * 10);
  }

  /** Gauss-Jordan elimination from the columns themselves, which clears the errors that pivots have gathered. */
  private *invert(): Task<void> {
    for (const [row, entries] of this.inverse.entries()) entries.fill(0)[row] = 1;
    const free = Array.from(this.inverse.keys());
    for (let variable = 2 * this.levels; variable >= 0 && !this.work.exhausted; variable--) {
      if (this.pieces[variable] === 0) continue;
      this.pivot(variable, (column) => {
        const row = free.reduce((best, other) => (Math.abs(column[other]) > Math.abs(column[best]) ? other : best));
        return free.splice(free.indexOf(row), 1)[0];
      });
      yield;
    }
    this.age = 0;
    this.correctPrices();
  }

  /** Makes each variable in the basis pay just what it saves. */
  private correctPrices(): void {
    const { prices } = this;
    this.basis.forEach((variable, row) => {
      this.addRow(prices, this.inverse[row], this.saving(variable, this.pieces[variable]) - this.dot(prices, variable));
    });
  }

  private addRow(target: Float64Array, entries: Float64Array, factor: number): void {
    addScaled(target, entries, factor);
    this.work.spend(target.length / 2);
  }
}

function addColumn(target: Float64Array, column: readonly number[], factor: number): void {
  for (let at = 0; at < column.length; at += 2) target[column[at]] += factor * column[at + 1];
}

/** The ranks at which the weight changes, from `first` on. If there are more than about `most`, only some of them. */
function cornersOf(weights: Weights, first: number, most: number, growth = 1): number[] {
  const { values, count } = weights;
  const corners = [first];
  for (let rank = first; rank < count; corners.push(rank)) {
    if (growth === 1 && corners.length > most) return cornersOf(weights, first, most, count ** (1 / most));
    const weight = values[rank];
    rank = firstPassing(Math.min(count, Math.floor(rank * growth)), count, (next) => values[next] < weight);
  }
  return corners;
}
