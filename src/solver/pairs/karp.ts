// Karp's integer program under a cap on length, for HiGHS. Nodes of one depth and state are alike, and form a class.
// The cap makes the classes finite, and a code is how many nodes of each class are split.

import { runHighs } from '../../platform/highs.js';
import { firstPassing } from '../core/numeric.js';
import { ROUNDING } from '../core/solution.js';
import { IntegerProgram } from '../exact/karp.js';
import { childOf, type TreeNode } from '../exact/nodes.js';
import { HIGHS_ERROR } from '../exact/solve.js';
import type { PairProblem } from './problem.js';
import type { Attempt } from './solve.js';

/** Beyond these sizes the program is not worth building. */
const MOST_CLASSES = 20_000;
const MOST_COLUMNS = 300_000;
/** Sums of the same real costs in another order differ in their last bits, so depths are told apart by fewer digits. */
const DEPTH_DIGITS = 14;

interface NodeClass {
  readonly depth: number;
  readonly state: number;
  /** A class for each edge. */
  readonly children: NodeClass[];
}

/** Every class, parents before children, unless there are too many. The top is the first. */
function classesOf({ edges, top }: PairProblem): NodeClass[] | undefined {
  const byState = edges.map(() => new Map<string, NodeClass>());
  byState[top.state].set('', { ...top, children: [] });
  const classes: NodeClass[] = [];
  for (let state = top.state; state >= 0; state--) {
    for (const parent of byState[state].values()) {
      if (classes.push(parent) > MOST_CLASSES) return undefined;
      for (const edge of edges[state]) {
        const depth = parent.depth + edge.cost;
        const key = depth.toPrecision(DEPTH_DIGITS);
        const child = byState[edge.state].get(key) ?? { depth, state: edge.state, children: [] };
        byState[edge.state].set(key, child);
        parent.children.push(child);
      }
    }
  }
  return classes;
}

function addTo<Key>(sums: Map<Key, number>, key: Key, amount: number): void {
  sums.set(key, (sums.get(key) ?? 0) + amount);
}

/** The first columns are the splits of each class. Then, for each depth, the symbols at it or above it. */
function programOf({ weights, tails }: PairProblem, classes: readonly NodeClass[]): IntegerProgram | undefined {
  const count = weights.length;
  const depths = [...new Set(classes.slice(1).map(({ depth }) => depth))].sort((one, other) => one - other);
  const program = new IntegerProgram(depths[0] * tails[0]);
  // By column, what its splits add to the leaves of each class.
  const leaves = new Map(classes.map((each) => [each, new Map<number, number>()]));
  for (const [column, each] of classes.entries()) {
    program.addColumn(0, column === 0 ? 1 : 0, column === 0 ? 1 : each.children.length && count, true);
    leaves.get(each)?.set(column, -1);
    for (const child of each.children) addTo(leaves.get(child) as Map<number, number>, column, 1);
  }
  const leavesByDepth = new Map(depths.map((depth) => [depth, new Map<number, number>()]));
  for (const each of classes.slice(1)) {
    const row = leaves.get(each) as Map<number, number>;
    if (each.children.length > 0) program.addRow(row, 0, Number.POSITIVE_INFINITY);
    for (const [column, gain] of row) addTo(leavesByDepth.get(each.depth) as Map<number, number>, column, gain);
  }
  let previous: number | undefined;
  for (const [level, depth] of depths.entries()) {
    const isLast = level === depths.length - 1;
    const placed = program.addColumn(0, isLast ? count : 0, count, true);
    const row = (leavesByDepth.get(depth) as Map<number, number>).set(placed, -1);
    program.addRow(previous === undefined ? row : row.set(previous, 1), 0, Number.POSITIVE_INFINITY);
    previous = placed;
    if (isLast) break;
    // A level costs its height times the weight still waiting, which falls by one piece for each run of equal weights.
    const height = depths[level + 1] - depth;
    const pieces = new Map([[placed, 1]]);
    program.constant += height * tails[0];
    for (let first = 0; first < count; ) {
      const end = firstPassing(first, count, (rank) => weights[rank] < weights[first]);
      pieces.set(program.addColumn(-height * weights[first], 0, end - first, false), -1);
      first = end;
    }
    program.addRow(pieces, 0, 0);
    if (program.costs.length > MOST_COLUMNS) return undefined;
  }
  return Number.isFinite(program.constant) ? program : undefined;
}

/** The shallowest leaves of the tree with these splits, if it has enough. */
function leavesFor(problem: PairProblem, classes: readonly NodeClass[], splits: Float64Array): TreeNode[] | undefined {
  const { edges, top, weights } = problem;
  const nodes = new Map(classes.map((each, column): [NodeClass, TreeNode[]] => [each, column === 0 ? [top] : []]));
  for (const [column, each] of classes.entries()) {
    for (const parent of nodes.get(each)?.splice(0, Math.round(splits[column])) ?? []) {
      for (const [at, child] of each.children.entries()) nodes.get(child)?.push(childOf(parent, edges[each.state][at]));
    }
  }
  const leaves = [...nodes.values()].flat().sort((one, other) => one.depth - other.depth);
  return leaves.length >= weights.length ? leaves.slice(0, weights.length) : undefined;
}

/** Closes the gap of an attempt under a cap, where the program is of a workable size and HiGHS can run. */
export async function tightenByClasses(attempt: Attempt, stop: AbortSignal): Promise<void> {
  const { problem } = attempt;
  const classes = classesOf(problem);
  const program = classes && programOf(problem, classes);
  if (!program) return;
  const cutoff = attempt.cost * (1 + ROUNDING);
  const detail = `an integer program of ${program.costs.length} variables on ${classes.length} classes`;
  await runHighs(program, cutoff, stop, ({ values, bound = 0 }) => {
    // The best code is within the cutoff, so a bound above it is a numerical failure.
    const safe = bound <= cutoff ? bound - HIGHS_ERROR * cutoff : 0;
    attempt.record('karp', detail, safe, values && leavesFor(problem, classes, values));
  });
}
