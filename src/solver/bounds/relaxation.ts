// Karp's linear program below a state: groups the symbols, runs the interior-point method, and turns its answer into
// prices and into moves.

import { type Instance, type Move, type Signature, type State, signatureOf } from '../core/instance.js';
import { firstPassing } from '../core/numeric.js';
import type { Weights } from '../core/weights.js';
import type { Task, Work } from '../core/work.js';
import { childrenWorth, floorOf, type Grid } from './grid.js';
import { type Groups, InteriorPoint } from './interior.js';

const MOST_ITERATIONS = 100;
/** If this many iterations gain little, rounding errors have taken over. */
const PATIENCE = 12;
/** A limit on the levels times the groups, which keeps memory small. */
const MOST_CELLS = 1_000_000;
/** A price that exceeds its children's by less than this share of its drop is an effect of stopping early. */
const CHOSEN_SHARE = 0.03;
/** An interior-point solution stops this short of whole numbers that it is heading for. */
const NEARLY_WHOLE = 0.01;

export interface Relaxation {
  /** How far the price falls after each level. */
  readonly drops: Float64Array;
  /** For each level of the grid, how many more symbols are placed on it or above it. Seldom whole numbers. */
  readonly placed: Float64Array;
  /** For each level, the letters' parents on it. */
  readonly parents: Float64Array;
  readonly groups: number;
}

/**
 * Solves Karp's linear program below a state, to about `loss` of the cost; unless an iteration would take more than
 * `mostEffort` or the work that is left, or the method fails.
 */
export function* relax(
  instance: Instance,
  state: State,
  grid: Grid,
  guess: Float64Array,
  loss: number,
  work: Work,
  mostEffort: number,
): Task<Relaxation | undefined> {
  const { weights, rate } = instance;
  const affordable = Math.min(mostEffort, work.left);
  const allowed = loss * floorOf(instance, state);
  const spreadLimit = (4 * allowed) / (grid.levels * grid.spacing);
  const groups = groupsOf(weights, state.placed, spreadLimit, MOST_CELLS / grid.levels);
  if (groups.counts.length === 0 || grid.levels * grid.offsets.length ** 2 > affordable) return undefined;
  const program = new InteriorPoint(grid, groups, weights.tails[state.placed] / rate, guess);
  if (program.effort > affordable) return undefined;
  const gaps = [program.gap];
  while (gaps[0] > allowed / 4 && gaps.length < MOST_ITERATIONS && !work.exhausted) {
    if (gaps[0] > 0.7 * gaps[PATIENCE]) break;
    work.spend(program.effort);
    if (!program.iterate()) break;
    gaps.unshift(program.gap);
    yield;
  }
  if (!program.isInterior || !program.prices.every(Number.isFinite)) return undefined;
  return {
    drops: hullDrops(program.prices),
    placed: grid.supply.map((_, level) => program.placedBy(level)),
    parents: program.parentCounts.map((parents) => parents * grid.chunk),
    groups: groups.counts.length,
  };
}

/**
 * Drops for a finer grid. Most drops follow from the children's prices, and are better worked out afresh there. Only
 * those of levels with no parents, where the price is above the children's, were the program's own choice.
 */
export function refineDrops(drops: Float64Array, grid: Grid, fine: Grid): Float64Array {
  const prices = new Float64Array(grid.levels + 1);
  const chosen = new Float64Array(grid.levels);
  for (let level = grid.levels - 1; level >= 0; level--) {
    prices[level] = prices[level + 1] + drops[level];
    if (prices[level] - childrenWorth(grid, prices, level) > CHOSEN_SHARE * drops[level]) chosen[level] = drops[level];
  }
  const ratio = fine.spacing / grid.spacing;
  return fine.supply.map((_, level) => ratio * (chosen[Math.floor((level + 0.5) * ratio)] ?? 0));
}

/** How far the lower convex hull of the prices falls after each level. Its bound is at least as good as theirs. */
function hullDrops(prices: Float64Array): Float64Array {
  const dropBetween = (from: number, to: number): number => (prices[from] - prices[to]) / (to - from);
  const corners = [0];
  for (let level = 1; level < prices.length; level++) {
    for (let last = corners.length - 1; last > 0; last--) {
      if (dropBetween(corners[last - 1], corners[last]) > dropBetween(corners[last], level)) break;
      corners.pop();
    }
    corners.push(level);
  }
  const drops = new Float64Array(prices.length - 1);
  for (let corner = 1; corner < corners.length; corner++) {
    drops.fill(dropBetween(corners[corner - 1], corners[corner]), corners[corner - 1], corners[corner]);
  }
  return drops;
}

/**
 * The grouping of Definition 11, for the symbols after the first `placed`. The paper limits a group's weight; only the
 * weight that differs within it can be misplaced, so `limit` applies to its size times its spread. It is raised until
 * there are at most `most` groups. Symbols of no weight join none.
 */
export function groupsOf({ values, tails, count }: Weights, placed: number, limit: number, most: number): Groups {
  const weighty = firstPassing(placed, count, (rank) => values[rank] === 0);
  const weights: number[] = [];
  const counts: number[] = [];
  for (let first = placed; first < weighty; ) {
    if (counts.length >= most) {
      limit = Math.max(4 * limit, Number.MIN_VALUE);
      first = placed;
      weights.length = counts.length = 0;
    }
    const end = firstPassing(first + 1, weighty, (last) => (last + 1 - first) * (values[first] - values[last]) > limit);
    weights.push((tails[first] - tails[end]) / (end - first));
    counts.push(end - first);
    first = end;
  }
  return { weights, counts };
}

/**
 * Lemma 29: the fraction of a symbol on each level moves down a level, along the cheapest letter. What is left is the
 * signature of a prefix-free code, for all the symbols that the solution places on these levels.
 */
export function roundFractions(levels: ArrayLike<number>, placed: Float64Array): Signature {
  const whole = placed.map((symbols) => Math.floor(symbols + NEARLY_WHOLE));
  for (let level = whole.length - 2; level >= 0; level--) whole[level] = Math.min(whole[level], whole[level + 1]);
  const leavesOn = (level: number): number => whole[level] - (whole[level - 1] ?? 0);
  const used = [...whole.keys()].filter((level) => leavesOn(level) !== 0);
  const depths = used.map((level) => levels[level]);
  return signatureOf(depths, used.map(leavesOn));
}

/**
 * Moves that keep as close to a fractional solution's running totals as whole numbers can. They name no depth, so they
 * serve where the grid is not exact, and an early error is not multiplied on the way down.
 */
export function followFractions({ placed, parents }: Pick<Relaxation, 'placed' | 'parents'>): Move[] {
  const moves: Move[] = [];
  let leavesDone = 0;
  let splitsDone = 0;
  let splitsDue = 0;
  placed.forEach((symbols, level) => {
    const leaves = Math.max(0, Math.round(symbols) - leavesDone);
    const splits = Math.round(splitsDue) - splitsDone;
    splitsDue += parents[level];
    if (leaves === 0) return;
    moves.push({ splits, leaves });
    leavesDone += leaves;
    splitsDone += splits;
  });
  return moves;
}
