import { expect, test } from 'vitest';
import { treeCost } from '../../src/solver/core/tree.js';
import { runToEnd, Work } from '../../src/solver/core/work.js';
import { huffmanTree } from '../../src/solver/exact/huffman.js';
import { buildCode, buildOptimalCode } from '../../src/solver/index.js';
import { PairSearch } from '../../src/solver/pairs/beam.js';
import { tightenByClasses } from '../../src/solver/pairs/karp.js';
import { findPrices } from '../../src/solver/pairs/prices.js';
import { codewordCost, costOf, leastLengthOf, pairProblemOf, withCap } from '../../src/solver/pairs/problem.js';
import { Attempt } from '../../src/solver/pairs/solve.js';
import { expectAtMost, expectSame, expectValid, isPrefixFree } from './checks.js';
import { asPairs, cappedOptimum, orderedOptimum } from './constrained-brute-force.js';
import { Dice, forSeeds, zipf } from './instances.js';
import { HOME_ROW } from './pairs-home-row.js';

function expectOrdered(code, weights, costs) {
  expectValid(code, { weights, costs });
  const words = weights.map((_, symbol) => String.fromCharCode(...code.codeword(symbol)));
  expect(words.every((word, symbol) => symbol === 0 || words[symbol - 1] < word)).toBe(true);
}

function expectCapped(code, weights, costs, maxLength) {
  const words = weights.map((_, symbol) => code.codeword(symbol));
  expect(isPrefixFree(words) && words.every(({ length }) => length >= 1 && length <= maxLength)).toBe(true);
  const pairs = asPairs(costs);
  expectSame(
    code.cost,
    words.reduce((sum, word, symbol) => sum + weights[symbol] * codewordCost(word, pairs), 0),
  );
}

function anyCosts(dice: Dice) {
  if (dice.next() < 0.15) return Array(dice.whole(2, 4)).fill(3);
  if (dice.next() < 0.6) return dice.costs();
  const letters = ['a', 'b', 'c'].slice(0, dice.whole(2, 3));
  const rowOf = () => letters.map(() => dice.pick([null, 0, 1, 2, 3, 5, 7.5, 40]));
  return { letters, first: letters.map(() => dice.whole(0, 4)), pairs: letters.map(rowOf) };
}

test('an ordered code is the optimum', async () => {
  // Knuth's speed-up would give 88 here.
  expect(buildCode([4, 7, 1, 5], [2, 4, 6], { ordered: true }).cost).toBe(86);
  forSeeds(600, (dice) => {
    const weights = dice.weights(dice.whole(1, 30));
    const costs = dice.costs().sort(() => dice.next() - 0.5);
    const code = buildCode(weights, costs, { ordered: true });
    expectOrdered(code, weights, costs);
    expectSame(code.cost, orderedOptimum(weights, costs));
    expect(code).toMatchObject({ proved: true, lowerBound: code.cost });
  });
});

test.each([
  [2000, [1, 2]],
  [500, [3, 4, 5, 6, 7, 8]],
])('%d ordered symbols over %j are solved exactly', (count, costs) => {
  expect(buildCode(new Dice(2).weights(count), costs, { ordered: true }).stages[0].name).toBe('intervals');
});

test('a code in pieces is ordered, and its bound is true', () => {
  forSeeds(150, (dice) => {
    const weights = dice.weights(dice.whole(17, 120));
    const costs = dice.next() < 0.1 ? dice.weights(20) : dice.costs().sort(() => dice.next() - 0.5);
    const code = buildCode(weights, costs, { ordered: true, workLimit: 0 });
    const { cost } = buildCode(weights, costs, { ordered: true });
    expectOrdered(code, weights, costs);
    expectAtMost(code.lowerBound, cost);
    expectAtMost(cost, code.cost);
  });
});

test.each([[[1, 2]], [[10, 1]], [[1, 1000]], [[0, 1]], [[1, 2, 3]], [[2, 0, 1]], [[3, 4, 5, 6, 7, 8]]])(
  'a code in pieces over %j is within 2 percent of the optimum',
  (costs) => {
    forSeeds(5, (dice) => {
      const weights = dice.weights(costs.length === 2 ? 1200 : 300);
      const code = buildCode(weights, costs, { ordered: true, workLimit: costs.length === 3 ? 1e7 : 1.7e7 });
      expect(code.stages[0].name).toBe('pieces');
      expectOrdered(code, weights, costs);
      expectAtMost(code.cost, 1.02 * buildCode(weights, costs, { ordered: true }).cost);
    });
  },
);

test('buildOptimalCode orders more symbols exactly than buildCode, unless it is stopped', async () => {
  const weights = new Dice(3).weights(2600);
  const stopped = await buildOptimalCode(weights, [1, 2], { ordered: true, timeLimit: 0 });
  const best = await buildOptimalCode(weights, [1, 2], { ordered: true });
  expect([stopped.proved, best.proved]).toEqual([false, true]);
  expectOrdered(best, weights, [1, 2]);
  expectAtMost(best.cost, stopped.cost);
  expectAtMost(stopped.lowerBound, best.cost);
});

test('a cap gives the optimum, or is refused with the least that can hold the symbols', async () => {
  let solved = 0;
  for (let seed = 1; seed <= 400; seed++) {
    const dice = new Dice(seed);
    const weights = dice.weights(dice.whole(1, 7));
    const costs = anyCosts(dice);
    const least = [1, 2, 3, 4, 5, 6, 7].find((cap) => Number.isFinite(cappedOptimum(weights, costs, cap)));
    if (!least) continue;
    if (least > 1) expect(() => buildCode(weights, costs, { maxLength: least - 1 })).toThrow(`that can is ${least}`);
    const maxLength = least + dice.whole(0, 2);
    const optimum = cappedOptimum(weights, costs, maxLength);
    const near = buildCode(weights, costs, { maxLength });
    const best = await buildOptimalCode(weights, costs, { maxLength });
    for (const code of [near, best]) {
      expectCapped(code, weights, costs, maxLength);
      expectAtMost(code.lowerBound, optimum);
      expect(code.proved).toBe(true);
    }
    expectAtMost(near.cost, 1.01 * optimum);
    expectSame(best.cost, optimum);
    solved++;
  }
  expect(solved).toBeGreaterThan(350);
});

// Inputs this small go to the exact program, so the prices and the beam are called directly.
test('under a cap, prices and beams never bound above the optimum, and a wide beam finds it', () => {
  forSeeds(120, (dice) => {
    const weights = dice.weights(dice.whole(3, 8));
    const costs = anyCosts(dice);
    if (!Number.isFinite(cappedOptimum(weights, costs, 4))) return;
    const loose = pairProblemOf(weights, costs);
    const maxLength = leastLengthOf(loose) + dice.whole(0, 1);
    const problem = withCap(loose, maxLength);
    const optimum = cappedOptimum(weights, costs, maxLength) / problem.unit;
    const deepest = (dice.scale(0.5, 5) * optimum) / problem.tails[0] + problem.edges[problem.top.state][0].cost;
    const search = new PairSearch(problem, runToEnd(findPrices(problem, 16, deepest, 100, new Work())));
    expectAtMost(search.start.bound / (1 + 1e-11), optimum);
    const run = (width: number) => runToEnd(search.run(width, Number.POSITIVE_INFINITY, new Work()));
    expectAtMost(run(1).bound / (1 + 1e-11), optimum);
    expectAtMost(costOf(problem, run(1e5).leaves) / (1 + 1e-11), optimum);
  });
});

test("Karp's program on classes finds and proves the optimum by itself", async () => {
  const weights = [90, 50, 31, 12, 9, 4, 1, 0];
  const pairs = {
    letters: ['a', 'b', 'c'],
    first: [1, 2, 2],
    pairs: [
      [5, 1, null],
      [1, 4, 2.5],
      [2, 1, 7],
    ],
  };
  for (const [costs, maxLength] of [
    [[1, 6], 4],
    [pairs, 3],
  ] as const) {
    const attempt = new Attempt(withCap(pairProblemOf(weights, costs), maxLength), 0);
    await tightenByClasses(attempt, new AbortController().signal);
    expect(attempt.solution).toMatchObject({ proved: true, cost: cappedOptimum(weights, costs, maxLength) });
  }
});

test.each([
  [60, HOME_ROW, 2],
  [400, HOME_ROW, 3],
  [256, [1, 2], 8],
  [500, [10, 10, 11, 12, 13, 15, 17, 20], 3],
  [1000, [1, Math.PI], 12],
  [5000, [1, 2], 14],
  [20_000, [1, 1], 15],
])('%d symbols are proved under a tight cap', (count, costs, maxLength) => {
  const weights = zipf(count, 1e6);
  const code = buildCode(weights, costs, { maxLength });
  expectCapped(code, weights, costs, maxLength);
  expect(code.proved && code.cost <= 1.01 * code.lowerBound).toBe(true);
});

test('a cap counts the letters of a root', () => {
  const roots = [[0], [1, 0], [1, 1, 1, 1]];
  const code = buildCode([9, 5, 3, 2, 1, 1], [1, 4], { roots, maxLength: 3 });
  expectValid(code, { weights: [9, 5, 3, 2, 1, 1], costs: [1, 4], roots });
  // The six strings of three letters that start with 0 or 10 cost 3, 6, 6, 6, 9 and 9.
  expect(code.cost).toBe(27 + 60 + 18);
  expect(() => buildCode(zipf(7), [1, 4], { roots, maxLength: 3 })).toThrow('that can is 4');
});

test("no code is dearer than Huffman's", () => {
  const expectNoDearer = (weights, costs, epsilon) => {
    const code = buildCode(weights, costs, { epsilon });
    expectValid(code, { weights, costs });
    expectAtMost(code.cost, treeCost(huffmanTree(weights, costs), weights, costs));
  };
  expectNoDearer(zipf(300, 1e6), [1, 1.02], 0.01);
  forSeeds(100, (dice) => expectNoDearer(dice.weights(dice.whole(33, 400)), dice.nearlyEqualCosts(), 0.05));
});

test('with costs of pairs, weights from 1e-300 to 1e100 are costed truly', () => {
  forSeeds(200, (dice) => {
    const weights = Array.from({ length: dice.whole(2, 5) }, () =>
      dice.pick([1e100, 1e-300, 3e-300, 1e-250, 1, 5e-324]),
    );
    const costs = {
      letters: ['a', 'b'],
      first: [dice.whole(0, 1), 2],
      pairs: [
        [dice.whole(0, 1), 3],
        [1, 2],
      ],
    };
    const code = buildCode(weights, costs);
    expectCapped(code, weights, costs, 99);
    expectSame(code.cost, cappedOptimum(weights, costs, 8));
    expect(code.proved).toBe(true);
  });
});

test.each([
  [[1, 2], { maxLength: 0 }, 'whole number'],
  [[1, 2], { maxLength: 2.5 }, 'whole number'],
  [[1, 2], { maxLength: '3' }, 'whole number'],
  [[1, 2], { ordered: 1 }, 'true or false'],
  [[1, 2], { ordered: true, maxLength: 5 }, 'does not take a cap'],
  [[1, 2], { ordered: true, roots: [[0]] }, 'does not take roots'],
  [HOME_ROW, { ordered: true }, 'does not take costs of pairs'],
])('%j with %j is refused', async (costs, options: object, words) => {
  const refusal = { code: 'INVALID_OPTION', message: expect.stringContaining(words) };
  expect(() => buildCode([3, 2, 1], costs, options)).toThrow(expect.objectContaining(refusal));
  await expect(buildOptimalCode([3, 2, 1], costs, options)).rejects.toMatchObject(refusal);
});

test.each([{ ordered: true }, { maxLength: 5 }])("the paper's method refuses %j", (options) => {
  expect(() => buildCode([3, 2, 1], [1, 2], { ...options, method: 'paper' })).toThrow('"paper" does not take');
});
