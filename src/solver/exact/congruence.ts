// Gomory's group relaxation. With many thousands of symbols, the linear program's answer is often a few units below any
// code only because the nodes of the last levels must divide evenly among their parents. Branching never ends there: it
// shifts the fraction along a run of equal weights. But a whole-number combination of the program's equations holds
// modulo any number, and the cheapest way to satisfy it is a shortest path over the residues.

import FlatQueue from 'flatqueue';
import { type Region, type Regions, WHOLE } from '../bounds/regions.js';
import { followFractions } from '../bounds/relaxation.js';
import type { LevelProgram } from '../bounds/simplex.js';
import type { Progress } from '../core/progress.js';

/** The shortest path takes time in proportion to the modulus. */
const MOST_MODULUS = 512;
/** From this many symbols on, runs of equal weights are long enough to defeat ordinary branching. */
const MANY = 500;
/** In the search for a code, a change is charged this much for each symbol or parent that it displaces. */
const DISPLACEMENT_COST = 1e-7;

/** One more or one fewer of a variable, and the least that it adds to the cost. */
interface Change {
  readonly variable: number;
  readonly sign: number;
  /** What it adds to the residue. */
  readonly shift: number;
  readonly loss: number;
}

/** Raises the bound of a region that the program has just solved, offers a code, and says whether it divided the region. */
export function applyCongruence(progress: Progress, program: LevelProgram, regions: Regions, region: Region): boolean {
  const { levels, values, basis, inverse, supply, heights } = program;
  const { bound, prices } = program.proof;
  const weights = progress.instance.weights.values;
  const [modulus, row] = basis
    .map((variable, at) => [isFraction(values[variable]) ? denominatorOf(inverse[at]) : 0, at])
    .reduce((best, next) => (next[0] > best[0] ? next : best));
  if (modulus < 2 || !Number.isFinite(bound)) return false;
  // Any whole multipliers give a true congruence. The last equation is not in whole numbers, and is left out.
  const multipliers = inverse[row].map((entry, level) => (level < levels ? Math.round(entry * modulus) % modulus : 0));
  const residueOf = (value: number): number => ((value % modulus) + modulus) % modulus;
  const residues = Array.from({ length: 2 * levels }, (_, variable) => residueOf(program.dot(multipliers, variable)));

  const parentLimits = (variable: number): readonly [number, number] =>
    region.parents?.[variable] ?? [0, Number.POSITIVE_INFINITY];

  /** The cheapest changes that make these counts, with the fewest parents, satisfy the congruence. */
  const mend = (placed: ArrayLike<number>, extra: (variable: number) => number): Change[] | undefined => {
    const changes: Change[] = [];
    let wanted = multipliers.reduce((sum, multiplier, level) => sum + multiplier * supply[level], 0);
    for (const [variable, residue] of residues.entries()) {
      if (residue === 0) continue;
      const price = program.dot(prices, variable);
      const add = (sign: number, loss: number): void =>
        void changes.push({
          variable,
          sign,
          shift: residueOf(sign * residue),
          loss: Math.max(0, loss) + extra(variable),
        });
      if (variable >= levels) {
        const [fewest, most] = parentLimits(variable);
        wanted -= residue * fewest;
        if (fewest < most) add(1, price);
        continue;
      }
      const count = Math.round(placed[variable]);
      wanted -= residue * count;
      if (count < region.most[variable]) add(1, price - heights[variable] * weights[count]);
      if (count > region.fewest[variable]) add(-1, heights[variable] * weights[count - 1] - price);
    }
    progress.work.spend(4 * modulus * changes.length);
    return shortestPath(changes, modulus, residueOf(wanted));
  };

  // The bound assumes each level's best count at these prices. The costs are convex, so no later unit loses less.
  const best = heights.map((_, level) => program.bestCount(region, level, program.dot(prices, level)));
  const loss = mend(best, () => 0)?.reduce((sum, change) => sum + change.loss, 0);
  // With no path, the region holds no code at all.
  region.bound = Math.max(region.bound, loss === undefined ? progress.best.cost : bound + loss * (1 - 1e-9));
  if (progress.settles(region.bound)) return false;

  const displaced = (variable: number): number[] => inverse.map((entries) => program.dot(entries, variable));
  const mended = values.slice();
  const displacement = (variable: number): number => DISPLACEMENT_COST * Math.hypot(...displaced(variable));
  progress.work.spend(10 * levels * levels);
  const changes = mend(values, displacement) ?? [];
  for (const { variable, sign } of changes) {
    mended[variable] += sign;
    for (const [at, change] of displaced(variable).entries()) mended[basis[at]] -= sign * change;
  }
  progress.offer(followFractions({ placed: mended.subarray(0, levels), parents: mended.subarray(levels) }));
  progress.note('congruence', `counts of nodes modulo ${modulus}`);

  // A change may push other counts past their limits. So the program is solved again with the dearest one, and
  // without it. Fractions among few symbols are left to ordinary branching.
  if (heights.some((_, level) => values[level] < MANY && isFraction(values[level]))) return false;
  const [change] = changes.sort((first, second) => second.loss - first.loss);
  if (!change) return false;
  const { variable, sign } = change;
  if (variable < levels) {
    const below = Math.round(values[variable]) - (sign > 0 ? 0 : 1);
    regions.divide(region, [variable, below, below + 1, sign > 0]);
  } else {
    const [fewest, most] = parentLimits(variable);
    const partWith = (limits: [number, number]): Region => ({
      ...region,
      parents: { ...region.parents, [variable]: limits },
    });
    regions.add([partWith([fewest, fewest]), partWith([fewest + 1, most])]);
  }
  return true;
}

function isFraction(value: number): boolean {
  return Math.abs(value - Math.round(value)) > WHOLE;
}

/** The least number that makes every entry but the last whole, or 0 if there is none within the limit. */
function denominatorOf(entries: Float64Array): number {
  const counted = entries.subarray(0, -1);
  for (let denominator = 1; denominator <= MOST_MODULUS; denominator++) {
    if (counted.every((entry) => Math.abs(entry * denominator - Math.round(entry * denominator)) < 1e-3))
      return denominator;
  }
  return 0;
}

/** Dijkstra's algorithm, from residue 0 to `goal`. */
function shortestPath(changes: readonly Change[], modulus: number, goal: number): Change[] | undefined {
  const distances = new Float64Array(modulus).fill(Number.POSITIVE_INFINITY, 1);
  const paths: Change[][] = [[]];
  const queue = new FlatQueue<number>();
  for (let from: number | undefined = 0; from !== undefined && from !== goal; from = queue.pop()) {
    for (const change of changes) {
      const to = (from + change.shift) % modulus;
      if (!(distances[from] + change.loss < distances[to])) continue;
      distances[to] = distances[from] + change.loss;
      paths[to] = [...paths[from], change];
      queue.push(to, distances[to]);
    }
  }
  return paths[goal];
}
