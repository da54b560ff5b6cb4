// The capacity of a graph, and the chance with which to take each edge in order to reach it.
//
// Give an edge the weight e^(-rate * cost). At the capacity, in nats, the matrix of weights has spectral radius 1, and
// an edge's chance is its weight times h(next) / h(state), where h is the Perron vector (Shannon, 1948). We find that
// rate by bisection.
//
// This is "Chances" in docs/format.md: both ends of a stream must get the same chances to the last bit. So it uses only
// + - * / and comparisons, which IEEE 754 fixes, and neither its constants nor the order of its sums may change.
import { memoize } from '../platform/memoize.js';
import { refuseChannel } from './costs.js';
import { type ChannelGraph, connectedParts, countWaysOn, NO_CAPACITY, pathTo } from './graph.js';

/** The strongly connected part of greatest capacity. A stream goes there first, and never leaves. */
export interface Core {
  /** Bits per unit of cost. */
  readonly capacity: number;
  /** In rising order. */
  readonly states: readonly number[];
  /** The letters that lead from the start to `states[0]`. */
  readonly entry: readonly number[];
  /** Indexed like the graph's `next`. Those of a state of the core add up to 1; an edge outside it has 0. */
  readonly chances: Float64Array;
}

/** A part's own edges, state after state, with the states numbered from 0. State i has those from `firsts[i]` on. */
interface Part {
  readonly size: number;
  readonly firsts: number[];
  readonly targets: number[];
  /** The index of each in the whole graph. */
  readonly edges: number[];
}

/** Says whether the spectral radius under these weights is at least 1. If not, it leaves its best h in `vector`. */
type RadiusTest = (weights: Float64Array, vector: Float64Array) => boolean;

/** The most multiplications in one elimination, and about the most in all the iterations on one part. */
const ELIMINATION_WORK = 4_194_304;
const ITERATION_WORK = 134_217_728;
const FEWEST_SWEEPS = 8;
/** Bisection ends when the rate is known to this share. */
const PRECISION = 1e-12;
/** Where free letters form a cycle, a free letter is taken to cost this share of the next cheapest. */
const FREE_SHARE = 1 / 32;

/** e^-x, since Math.exp differs between engines. */
function decay(x: number): number {
  if (x > 700) return 0;
  if (x > 0.25) {
    const root = decay(x / 2);
    return root * root;
  }
  let sum = 1;
  for (let term = 12; term > 0; term--) sum = 1 - (sum * x) / term;
  return sum;
}

function partOf({ letterCount, next }: ChannelGraph, states: readonly number[]): Part {
  const numbers = new Map(states.map((state, number) => [state, number]));
  const part: Part = { size: states.length, firsts: [0], targets: [], edges: [] };
  for (const state of states) {
    for (let edge = state * letterCount; edge < (state + 1) * letterCount; edge++) {
      const target = numbers.get(next[edge]);
      if (target === undefined) continue;
      part.targets.push(target);
      part.edges.push(edge);
    }
    part.firsts.push(part.edges.length);
  }
  return part;
}

/**
 * Gaussian elimination, from the last state to the first: h of each state is written in terms of earlier states. The
 * radius is below 1 just if no state then returns to itself with weight 1 or more. This is exact however slowly the
 * graph mixes, and quick if it is small or narrow. Undefined if it would take too long.
 */
function byElimination({ size, firsts, targets }: Part): RadiusTest | undefined {
  // For each state, the later states substituted into its row, and the earlier ones that remain, highest first.
  const later = Array.from({ length: size }, (): number[] => []);
  const earlier = Array.from({ length: size }, (): number[] => []);
  let work = 0;
  for (let state = size - 1; state >= 0; state--) {
    const isInRow = new Uint8Array(size);
    for (let edge = firsts[state]; edge < firsts[state + 1]; edge++) isInRow[targets[edge]] = 1;
    for (let other = isInRow.lastIndexOf(1); other >= 0; other = other ? isInRow.lastIndexOf(1, other - 1) : -1) {
      if (other < state) earlier[state].push(other);
      if (other <= state) continue;
      later[state].push(other);
      for (const column of earlier[other]) isInRow[column] = 1;
      work += earlier[other].length;
    }
    if (work > ELIMINATION_WORK) return undefined;
  }

  const factors = earlier.map(({ length }) => new Float64Array(length));
  return (weights, vector) => {
    const row = new Float64Array(size);
    for (let state = size - 1; state >= 0; state--) {
      for (let edge = firsts[state]; edge < firsts[state + 1]; edge++) row[targets[edge]] += weights[edge];
      for (const other of later[state]) {
        const weight = row[other];
        const columns = earlier[other];
        const values = factors[other];
        for (let index = 0; index < columns.length; index++) row[columns[index]] += weight * values[index];
        row[other] = 0;
      }
      if (!(row[state] < 1)) return true;
      const columns = earlier[state];
      for (let index = 0; index < columns.length; index++) {
        factors[state][index] = row[columns[index]] / (1 - row[state]);
        row[columns[index]] = 0;
      }
      row[state] = 0;
    }
    for (let state = 1; state < size; state++) {
      vector[state] = earlier[state].reduce((sum, other, index) => sum + factors[state][index] * vector[other], 0);
    }
    return false;
  };
}

/**
 * The power method, for wide graphs, which as a rule mix quickly. Each sweep adds the old vector to the new, or a
 * periodic graph would never settle. The answer is certain once every entry grows or every entry shrinks (Collatz and
 * Wielandt). A test that has used a quarter of the sweeps that are left goes by the sum of the entries.
 */
function byIteration({ size, firsts, targets }: Part): RadiusTest {
  const image = new Float64Array(size);
  let sweepsLeft = ITERATION_WORK / targets.length;
  return (weights, vector) => {
    const allowed = Math.max(FEWEST_SWEEPS, sweepsLeft / 4);
    for (let sweeps = 1; ; sweeps++) {
      let growing = 0;
      let growth = 0;
      let total = 0;
      for (let state = 0; state < size; state++) {
        let sum = 0;
        for (let edge = firsts[state]; edge < firsts[state + 1]; edge++) sum += weights[edge] * vector[targets[edge]];
        if (sum >= vector[state]) growing++;
        growth += sum - vector[state];
        image[state] = sum + vector[state];
        total += image[state];
      }
      for (let state = 0; state < size; state++) vector[state] = image[state] / total;
      sweepsLeft--;
      if (growing === 0 || growing === size || sweeps >= allowed) return growth >= 0;
    }
  };
}

/** The part's capacity in nats, and a chance for each of its edges. */
function solve(part: Part, costs: readonly number[]): { rate: number; chances: Float64Array } {
  const { size, firsts, targets } = part;
  const isRadiusLarge = byElimination(part) ?? byIteration(part);
  const vector = new Float64Array(size).fill(1);
  const weights = new Float64Array(costs.length);
  // A large graph has many edges but few costs.
  const distinctCosts = Float64Array.from(new Set(costs));
  const indexOfCost = new Map(Array.from(distinctCosts, (cost, index) => [cost, index]));
  const costIndexes = new Int32Array(costs.length).map((_, edge) => indexOfCost.get(costs[edge]) as number);
  const isBelowCapacity = (rate: number): boolean => {
    const decayed = distinctCosts.map((cost) => decay(rate * cost));
    for (let edge = 0; edge < costs.length; edge++) weights[edge] = decayed[costIndexes[edge]];
    return isRadiusLarge(weights, vector);
  };
  let low = 0;
  let high = Number.MAX_VALUE;
  for (let rate = 1; low < rate && rate < high && high - low > high * PRECISION; ) {
    if (isBelowCapacity(rate)) low = rate;
    else high = rate;
    rate = high === Number.MAX_VALUE ? 2 * rate : (low + high) / 2;
  }
  isBelowCapacity(high);

  const chances = weights.map((weight, edge) => weight * vector[targets[edge]]);
  for (let state = 0; state < size; state++) {
    const own = chances.subarray(firsts[state], firsts[state + 1]);
    const total = own.reduce((sum, chance) => sum + chance, 0);
    // The entries of h can differ by more than a double holds.
    own.set(own.map((chance) => (total > 0 && total <= Number.MAX_VALUE ? chance / total : 1 / own.length)));
  }
  return { rate: high, chances };
}

function hasFreeCycle({ size, firsts, targets }: Part, costs: readonly number[]): boolean {
  const freeSuccessors = Array.from({ length: size }, (_, state) =>
    targets.slice(firsts[state], firsts[state + 1]).filter((_, index) => costs[firsts[state] + index] === 0),
  );
  return countWaysOn(freeSuccessors).some((ways) => ways > 0);
}

function findCore(graph: ChannelGraph): Core {
  let best: { rate: number; chances: Float64Array; states: number[]; edges: number[] } | undefined;
  for (const states of connectedParts(graph)) {
    const part = partOf(graph, states);
    // With no more edges than states, a part is a lone state or a plain cycle, and offers no choice.
    if (part.edges.length <= states.length) continue;
    const costs = part.edges.map((edge) => graph.costs[edge]);
    const isFree = hasFreeCycle(part, costs);
    const cheapest = costs.reduce((least, cost) => (cost > 0 && (cost < least || !least) ? cost : least), 0) || 1;
    const solved = solve(part, isFree ? costs.map((cost) => cost || cheapest * FREE_SHARE) : costs);
    const rate = isFree ? Number.POSITIVE_INFINITY : solved.rate;
    if (!best || rate > best.rate) best = { rate, chances: solved.chances, states, edges: part.edges };
  }
  if (!best) refuseChannel(`${NO_CAPACITY}: in the long run it leaves no choice of letter`);
  const chances = new Float64Array(graph.next.length);
  for (const [index, edge] of best.edges.entries()) chances[edge] = best.chances[index];
  return { capacity: best.rate / Math.LN2, states: best.states, entry: pathTo(graph, best.states[0]), chances };
}

export const coreOf = /* @__PURE__ */ memoize(findCore);
