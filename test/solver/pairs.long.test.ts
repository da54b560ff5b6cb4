import { expect, test } from 'vitest';
import type { PairCosts } from '../../src/channel/costs.js';
import { seededRandom } from '../../src/simulate/random.js';
import type { Solution } from '../../src/solver/core/solution.js';
import { codewordOf } from '../../src/solver/core/tree.js';
import { runToEnd, Work } from '../../src/solver/core/work.js';
import { solveOptimally, solveWithin } from '../../src/solver/dispatch.js';
import { PairSearch } from '../../src/solver/pairs/beam.js';
import { editorHints } from '../../src/solver/pairs/editor-hints.js';
import { findPrices } from '../../src/solver/pairs/prices.js';
import { codewordCost, costOf, pairProblemOf } from '../../src/solver/pairs/problem.js';
import { failureOf } from '../support/streams.js';
import { HOME_ROW } from './pairs-home-row.js';

const listOf = <Item>(length: number, item: (index: number) => Item) =>
  Array.from({ length }, (_, index) => item(index));
const zipf = (count: number) => listOf(count, (rank) => Math.round(100 / (rank + 1)));

/** `last` is -1 at the start. */
function pairsOf(size: number, cost: (last: number, letter: number) => number | null): PairCosts {
  const rowOf = (last: number) => listOf(size, (letter) => cost(last, letter));
  return { letters: listOf(size, String), first: rowOf(-1), pairs: listOf(size, rowOf) };
}

/**
 * The least cost over every way to deal the symbols to the letters of every node. `idle` counts the nodes in a row at
 * which they all went one way; more than there are letters cannot help. Infinite if there is no code.
 */
function bruteForce(weights: number[], { first, pairs }: PairCosts) {
  const sets = 2 ** weights.length;
  const masses = listOf(sets, (set) =>
    weights.reduce((sum, weight, symbol) => sum + ((set >> symbol) & 1) * weight, 0),
  );
  const known = new Float64Array(sets * 64).fill(-1);
  const least = (last: number, set: number, idle: number): number => {
    if (last >= 0 && (set & (set - 1)) === 0) return 0;
    if (idle > first.length) return Number.POSITIVE_INFINITY;
    const key = (set * 8 + idle) * 8 + last + 1;
    if (known[key] < 0) known[key] = deal(last < 0 ? first : pairs[last], 0, set, set, idle);
    return known[key];
  };
  const deal = (row: PairCosts['first'], letter: number, rest: number, set: number, idle: number): number => {
    if (rest === 0) return 0;
    if (letter === row.length) return Number.POSITIVE_INFINITY;
    let best = deal(row, letter + 1, rest, set, idle);
    const cost = row[letter];
    for (let part = rest; part > 0 && cost !== null; part = (part - 1) & rest) {
      const own = cost * masses[part] + least(letter, part, part === set ? idle + 1 : 0);
      if (own < best) best = Math.min(best, own + deal(row, letter + 1, rest ^ part, set, idle));
    }
    return best;
  };
  return least(-1, sets - 1, 0);
}

/** Recomputes prefix-freeness and cost from the codewords, which it gives. */
function checkCode({ tree, cost, lowerBound }: Solution, weights: number[], { first, pairs }: PairCosts) {
  const codewords = weights.map((_, symbol) => codewordOf(tree, symbol));
  const sorted = codewords.map((letters) => String.fromCharCode(...letters)).sort();
  if (sorted.some((word, index) => word === '' || sorted[index + 1]?.startsWith(word)))
    expect.fail('not a prefix code');
  let total = 0;
  for (const [symbol, letters] of codewords.entries()) {
    for (const [place, letter] of letters.entries()) {
      total += weights[symbol] * ((place ? pairs[letters[place - 1]] : first)[letter] ?? Number.NaN);
    }
  }
  if (!(Math.abs(total - cost) <= 1e-9 * cost && lowerBound <= cost)) expect.fail(`${lowerBound}, ${cost}, ${total}`);
  return codewords;
}

/** Whole, real and wildly scaled costs, with some free and some forbidden; weights with ties and zeros. */
function* smallInstances(count: number, mostSymbols: number) {
  const random = seededRandom(count);
  const below = (limit: number) => Math.floor(random() * limit);
  const kinds = [() => 1 + below(4), () => 0.2 + 3 * random(), () => 10 ** (4 * random() - 2)];
  for (let index = 0; index < count; index++) {
    const [cost, weight] = [kinds[below(3)], kinds[below(3)]];
    const [free, forbidden, unused] = listOf(3, () => (random() < 0.4 ? 0.25 : 0));
    const costs = pairsOf(2 + below(3), () => (random() < forbidden ? null : random() < free ? 0 : cost()));
    yield { weights: listOf(1 + below(mostSymbols), () => (random() < unused ? 0 : weight())), costs };
  }
}

test('thousands of small instances get the optimum of brute force, or are refused if there is no code', () => {
  for (const { weights, costs } of smallInstances(2000, 5)) {
    const optimum = bruteForce(weights, costs);
    if (!Number.isFinite(optimum)) {
      expect(failureOf(() => solveWithin(weights, costs)).message).toMatch(/leave room for/);
      continue;
    }
    const solution = solveWithin(weights, costs, { epsilon: 1e-9 });
    checkCode(solution, weights, costs);
    expect(solution.proved && Math.abs(solution.cost - optimum) <= 2e-9 * optimum).toBe(true);
  }
}, 60_000);

// Instances this small never get past the exact program, so the other methods are called directly.
test('prices and beams of any width bound the optimum of brute force, and a wide beam finds it', () => {
  for (const { weights, costs } of smallInstances(500, 6)) {
    const optimum = bruteForce(weights, costs);
    if (!Number.isFinite(optimum)) continue;
    const problem = pairProblemOf(weights, costs);
    const scaled = optimum / problem.unit;
    const deepest = problem.edges[problem.top.state][0].cost + scaled;
    const prices = runToEnd(findPrices(problem, 3, deepest, 50, new Work()));
    for (const [width, lookahead] of [
      [1, prices.resolution],
      [3, 0],
    ]) {
      const { bound } = runToEnd(new PairSearch(problem, prices, lookahead).run(width, 2 * scaled + 1, new Work()));
      expect(bound).toBeLessThanOrEqual(scaled * (1 + 1e-11));
    }
    if (problem.edges.flat().some(({ cost }) => cost < 0.2)) continue;
    const { leaves } = runToEnd(new PairSearch(problem, prices).run(1e6, scaled * 1.001 + 1e-9, new Work()));
    expect(costOf(problem, leaves ?? [])).toBeCloseTo(scaled, 8);
  }
}, 60_000);

test.each([
  [20, 4389],
  [60, 17016],
  [100, 32943],
  [200, 74678],
])('%i equal weights on the home row cost exactly %i', (count, optimum) => {
  const weights = Array(count).fill(1);
  const solution = solveWithin(weights, HOME_ROW);
  checkCode(solution, weights, HOME_ROW);
  expect(solution).toMatchObject({ cost: optimum, lowerBound: optimum, proved: true });
});

test.each([
  [20, 61765],
  [60, 104872],
])(
  '%i Zipf weights on the home row are proved within a hundredth, and exactly at %i',
  async (count, optimum) => {
    const solution = solveWithin(zipf(count), HOME_ROW, { workLimit: 5e7 });
    checkCode(solution, zipf(count), HOME_ROW);
    expect(solution.proved && solution.cost <= 1.01 * solution.lowerBound).toBe(true);
    expect(solution.lowerBound).toBeLessThanOrEqual(optimum);
    expect(solution.lowerBound % 1).toBe(0);
    expect(await solveOptimally(zipf(count), HOME_ROW)).toMatchObject({
      cost: optimum,
      lowerBound: optimum,
      proved: true,
    });
  },
  60_000,
);

test.each<[string, number, PairCosts]>([
  ['the home row', 3000, HOME_ROW],
  ['no letter twice in a row', 500, pairsOf(4, (last, letter) => (last === letter ? null : 1))],
  ['free repeats', 500, pairsOf(3, (last, letter) => (last === letter ? 0 : 1 + ((last + 2 * letter + 1) % 3) / 7))],
  ['a free start', 200, pairsOf(3, (last, letter) => (last < 0 ? 0 : Math.sqrt(1 + last + 3 * letter)))],
  ['a letter that ends a word', 200, pairsOf(2, (last) => (last === 1 ? null : 1))],
])(
  '%s: %i weights are proved within a hundredth',
  (_, count, costs) => {
    const weights = listOf(count, (rank) => 1 / (rank + 1));
    const solution = solveWithin(weights, costs, { workLimit: 3e8 });
    checkCode(solution, weights, costs);
    expect(solution.proved && solution.cost <= 1.01 * solution.lowerBound).toBe(true);
  },
  60_000,
);

test('a limit or a signal gives a code that is not proved', async () => {
  const weights = zipf(150);
  for (const solution of [
    solveWithin(weights, HOME_ROW, { workLimit: 0 }),
    solveWithin(weights, HOME_ROW, { epsilon: 1e-9, workLimit: 1e7 }),
    await solveOptimally(weights, HOME_ROW, { timeLimit: 20 }),
    await solveOptimally(weights, HOME_ROW, { signal: AbortSignal.timeout(20) }),
  ]) {
    checkCode(solution, weights, HOME_ROW);
    expect(solution.proved).toBe(false);
  }
});

test.each([1, 6, 40])('%i codewords keep to the roots', (count) => {
  const solution = solveWithin(zipf(count), HOME_ROW, { roots: [[0, 1], [4]] });
  for (const letters of checkCode(solution, zipf(count), HOME_ROW)) expect(letters.join('')).toMatch(/^(01|4)/);
  expect(solution.proved).toBe(true);
});

test('bad input is refused by name', () => {
  const alternating = pairsOf(3, (last, letter) => (last === letter ? null : 1));
  expect(() => solveWithin([1, 1], alternating, { roots: [[1, 1]] })).toThrow(/root \[1,1\] is forbidden/);
  expect(() => solveWithin([1, 1], alternating, { method: 'paper' })).toThrow(/does not take costs of pairs/);
  expect(() => solveWithin([1, -1], alternating)).toThrow(/weight 1/);
  expect(() => solveWithin([1, 1], { ...alternating, first: [1] })).toThrow(/"first" must be a list of 3/);
  expect(() => solveWithin(Array(9).fill(1e308), alternating)).toThrow(/overflows/);
});

test('editors replace the oldest hint by its extensions', () => {
  const hintsFor = (count: number) =>
    editorHints(count, 3)
      .map((keys) => keys.join(''))
      .join(' ');
  expect([1, 3, 4, 8].map(hintsFor)).toEqual(['0', '0 1 2', '1 2 00 01', '00 01 02 10 11 12 20 21']);
  expect(codewordCost([4, 0, 1], HOME_ROW)).toBe(119 + 129 + 240);
});
