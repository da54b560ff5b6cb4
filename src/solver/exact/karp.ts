// Karp's integer program for HiGHS, narrowed by prices to the few codes that could beat the best one known.
import type { PriceCurve } from '../bounds/curve.js';
import type { Instance, State } from '../core/instance.js';
import { nodeDepths } from '../core/moves.js';
import { firstPassing } from '../core/numeric.js';

/** Beyond these sizes the program is not worth building. */
const MOST_LEVELS = 6000;
const MOST_COLUMNS = 300_000;

interface KarpProgram {
  readonly program: IntegerProgram;
  /** The program's first columns count the symbols at each of these depths or above it. */
  readonly depths: readonly number[];
}

/**
 * Karp's integer program (Fig. 5) for monotone codes, over the levels above `horizon`. Symbols that it leaves unplaced
 * pay for that depth only, so its optimum is a lower bound, and exact if there are none. Those after the first
 * `weighty` weigh too little to count, and are never placed.
 */
export function karpProgram(
  instance: Instance,
  start: State,
  horizon: number,
  weighty: number,
  ranges: Ranges,
): KarpProgram | undefined {
  const isLast = (depth: number, previous: number): boolean =>
    depth >= horizon || ranges(previous, depth)[0] >= weighty;
  const levels = nodeDepths(instance.alphabet, start.open, MOST_LEVELS, isLast);
  if (levels.length < 2 || levels.length === MOST_LEVELS) return undefined;
  const depths = levels.slice(0, -1);
  const { values, tails, count } = instance.weights;
  const program = new IntegerProgram(start.spent);
  const limits = depths.map((depth, level) =>
    ranges(depth, levels[level + 1]).map((symbols) => Math.min(symbols, weighty)),
  );
  const placed = limits.map(([fewest, most]) => program.addColumn(0, fewest, most, true));

  // Each level costs its height times the weight still waiting, which falls by one piece for each run of equal weights.
  for (const [level, [fewest, most]] of limits.entries()) {
    const height = levels[level + 1] - depths[level];
    const pieces = new Map([[placed[level], 1]]);
    program.constant += height * (tails[fewest] - tails[weighty]);
    for (let first = fewest; first < most; ) {
      const end = firstPassing(first, most, (rank) => values[rank] < values[first]);
      pieces.set(program.addColumn(-height * values[first], 0, end - first, false), -1);
      first = end;
    }
    program.addRow(pieces, fewest, fewest);
    if (program.costs.length > MOST_COLUMNS) return undefined;
  }

  // The capacity constraints. The parents need not be whole, but saying that they are gives HiGHS more cuts.
  const levelAt = new Map(depths.map((depth, level) => [depth, level]));
  const beyond = depths.length;
  const uses = Array.from({ length: beyond + 1 }, () => new Map<number, number>());
  const roots = new Float64Array(beyond + 1);
  for (const [index, depth] of start.open.costs.entries())
    roots[levelAt.get(depth) ?? beyond] += start.open.counts[index];
  depths.forEach((depth, level) => {
    const parents = program.addColumn(0, 0, count, true);
    uses[level].set(parents, 1).set(placed[level], 1);
    if (level > 0) {
      uses[level].set(placed[level - 1], -1);
      program.addRow(new Map([[placed[level], 1]]).set(placed[level - 1], -1), 0, count);
    }
    instance.alphabet.costs.forEach((cost, letter) => {
      const row = uses[levelAt.get(depth + cost) ?? beyond];
      row.set(parents, (row.get(parents) ?? 0) - instance.alphabet.counts[letter]);
    });
    program.addRow(uses[level], Number.NEGATIVE_INFINITY, roots[level]);
  });
  // Unless all symbols are placed, one node must reach the horizon.
  const waiting = weighty < count ? 1 : count;
  const survival = new Map(Array.from(uses[beyond], ([parents, children]) => [parents, -children * waiting]));
  if (weighty === count) survival.set(placed[beyond - 1], 1);
  program.addRow(survival, waiting * (1 - roots[beyond]), Number.POSITIVE_INFINITY);
  return { program, depths };
}

/** A mixed integer program that minimizes, in the sparse form that HiGHS reads. */
export class IntegerProgram {
  readonly costs: number[] = [];

  private readonly columnLower: number[] = [];
  private readonly columnUpper: number[] = [];
  private readonly integrality: number[] = [];
  private readonly rowLower: number[] = [];
  private readonly rowUpper: number[] = [];
  private readonly starts = [0];
  private readonly indices: number[] = [];
  private readonly values: number[] = [];

  /** `constant` is added to the objective. */
  constructor(public constant: number) {}

  addColumn(cost: number, lower: number, upper: number, isWhole: boolean): number {
    this.columnLower.push(lower);
    this.columnUpper.push(upper);
    this.integrality.push(isWhole ? 1 : 0);
    return this.costs.push(cost) - 1;
  }

  addRow(coefficients: ReadonlyMap<number, number>, lower: number, upper: number): void {
    for (const [column, value] of coefficients) {
      this.indices.push(column);
      this.values.push(value);
    }
    this.starts.push(this.indices.length);
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
  }

  /** The model, with its objective less the constant and times `scale`. */
  toModel(scale: number): object {
    const { starts, indices, values, rowLower, rowUpper } = this;
    const size = { numCols: this.costs.length, numRows: rowLower.length };
    return {
      ...size,
      colCost: this.costs.map((cost) => cost * scale),
      colLower: this.columnLower,
      colUpper: this.columnUpper,
      integrality: this.integrality,
      rowLower,
      rowUpper,
      matrix: { ...size, format: 'csr', starts, indices, values },
    };
  }
}

/** The fewest and the most symbols that can lie at a depth or above it, when the next level is at `next`. */
type Ranges = (depth: number, next: number) => readonly [fewest: number, most: number];

/**
 * Ranges for the codes that cost less than `cutoff`. Such a code exceeds the prices' bound by at least what its symbols
 * lose away from their best depths, so few can be far from them. This leaves little of Karp's program to solve.
 */
export function rangesBy(curve: PriceCurve, { weights }: Instance, { spent, open }: State, cutoff: number): Ranges {
  const { values, count } = weights;
  const origin = Math.min(curve.origin, -curve.first * curve.spacing);
  const placeAt = (depth: number): number => (depth - origin) / curve.spacing;
  const worth = open.costs.reduce((sum, depth, level) => sum + open.counts[level] * curve.price(placeAt(depth)), 0);
  const slack = cutoff - spent - curve.bound(0, placeAt(0), worth);
  const bestDepth = (rank: number): number => Math.max(0, origin + curve.placeOf(rank) * curve.spacing);
  const charge = (rank: number, depth: number): number => values[rank] * depth + curve.price(placeAt(depth));

  /** How many symbols in a row, from `first` on, can be pushed to the depths that `move` gives. */
  const affordable = (first: number, direction: number, move: (best: number) => number): number => {
    const most = direction > 0 ? count - first : first + 1;
    let moved = 0;
    // Each symbol loses at least as much as the one before, so a block of them may be charged at its first one's loss.
    for (let left = slack; moved < most; ) {
      const rank = first + direction * moved;
      const best = bestDepth(rank);
      const loss = Math.max(0, charge(rank, move(best)) * (1 - curve.error) - charge(rank, best));
      const block = 1 + (moved >> 4);
      if (block * loss > left) return Math.min(most, moved + (left > 0 ? Math.floor(left / loss) : 0));
      left -= block * loss;
      moved += block;
    }
    return most;
  };

  return (depth, next) => {
    const centre = firstPassing(0, count, (rank) => bestDepth(rank) > depth);
    const deeper = affordable(centre - 1, -1, (best) => Math.max(best, next));
    return [centre - deeper, centre + affordable(centre, 1, () => depth)];
  };
}
