import { expect, test } from 'vitest';
import { appraise } from '../../src/certificate/check.js';
import { LopsidedError, resultOrError } from '../../src/errors.js';
import { buildCertificate, checkCertificate } from '../../src/solver/index.js';
import { bruteForce } from './brute-force.js';
import { expectAtMost, expectValid } from './checks.js';
import { Dice, zipf } from './instances.js';

/** An empty codeword cannot be sent, so a lone symbol takes a letter. */
const optimumOf = ({ weights, costs }) => bruteForce(weights, costs, weights.length === 1 ? costs : [0]);

async function expectCertified(weights: number[], costs: number[], epsilon = 0.01) {
  const certificate = JSON.parse(JSON.stringify(await buildCertificate(weights, costs, { epsilon })));
  const { cost, lowerBound } = checkCertificate(certificate);
  expect(certificate).toMatchObject({ weights, costs, cost, lowerBound });
  expectValid({ cost, codeword: (symbol) => certificate.codewords[symbol] }, { weights, costs });
  expect(cost).toBeLessThanOrEqual((1 + epsilon) * lowerBound);
  expect(JSON.stringify(certificate.proof).length).toBeLessThanOrEqual(20_000);
  return certificate;
}

test('500 small inputs are certified, with a bound no higher than the optimum', async () => {
  for (let seed = 1; seed <= 500; seed++) {
    const dice = new Dice(seed);
    const input = { weights: dice.weights(dice.whole(1, seed % 2 ? 9 : 60)), costs: dice.costs() };
    const { lowerBound } = await expectCertified(input.weights, input.costs).catch((cause) => {
      throw new Error(`seed ${seed}: ${cause.message}`, { cause });
    });
    if (input.weights.length <= 9) expectAtMost(lowerBound, optimumOf(input));
  }
});

test.each([
  [zipf(20_000, 1e5), [3, 4, 5, 6, 7, 8]],
  [Array(5000).fill(1), [1, 1000]],
  [Array(300).fill(1), [1, 1e6]],
  [
    [1e6, ...zipf(150)],
    [1, 100],
  ],
  [zipf(74), Array(256).fill(1)],
])('larger input %# is certified', async (weights, costs) => {
  await expectCertified(weights, costs);
});

test('with whole numbers, a tiny epsilon certifies the optimum', async () => {
  const input = { weights: [90, 50, 31, 12, 9, 4, 2, 1], costs: [1, 3] };
  const optimum = optimumOf(input);
  expect(await expectCertified(input.weights, input.costs, 1e-9)).toMatchObject({ cost: optimum, lowerBound: optimum });
});

function mutate(dice: Dice, { weights, costs, codewords, proof }) {
  const change = (list, next) => {
    const at = dice.whole(0, Math.max(0, list.length - 1));
    list[at] = next(list[at]);
  };
  const nudged = (value) =>
    dice.pick([0, value / 2, value * 0.9, value * 1.1, value * 2, value + 1, Math.floor(value)]);
  const curve = dice.pick(proof.curves) ?? { depths: [], prices: [] };
  const factor = dice.scale(0.3, 3);
  const at = dice.whole(0, curve.depths.length);
  dice.pick([
    () => change(weights, nudged),
    () => change(costs, nudged),
    () => costs.push(dice.scale(0.01, 10)),
    () => change(codewords, (word) => dice.pick([word.slice(1), word.slice(0, -1), [...word, 0], word.toReversed()])),
    () => change(curve.prices, nudged),
    () => change(curve.depths, nudged),
    () => Object.assign(curve, { prices: curve.prices.map((price) => price * factor) }),
    () => Object.assign(curve, { depths: curve.depths.map((depth) => depth * factor) }),
    () => Object.assign(curve, { depths: curve.depths.map((depth) => depth + factor) }),
    () => [curve.depths.splice(at, 1), curve.prices.splice(at, 1)],
    () => change(proof.steps, () => dice.whole(0, proof.curves.length)),
    () => proof.steps.splice(dice.whole(0, proof.steps.length), 1),
    () => proof.steps.splice(dice.whole(0, proof.steps.length - 1), 0, 'branch', 0),
    () => Object.assign(proof, { steps: [dice.whole(0, proof.curves.length - 1)] }),
  ])();
}

test('no mutated certificate that claims more than the optimum is accepted', async () => {
  const counts = { sound: 0, refused: 0 };
  for (let seed = 1; seed <= 150; seed++) {
    const dice = new Dice(seed);
    const original = await buildCertificate(dice.weights(dice.whole(2, 6)), dice.costs(), { epsilon: 0.005 });
    // A code that is no good leaves the most room for a false bound, since no bound may pass the code's cost.
    const dearest = original.costs.indexOf(Math.max(...original.costs));
    const codewords = original.codewords.map((word) => [dearest, ...word]);
    for (let trial = 0; trial < 60; trial++) {
      const mutant = structuredClone({ ...original, codewords });
      for (let count = dice.whole(1, 3); count > 0; count--) mutate(dice, mutant);
      // The mutant claims the most that the checker would let it.
      const figures = resultOrError(() => appraise(mutant));
      if (figures instanceof LopsidedError) {
        expect(figures.code).toBe('INVALID_CERTIFICATE');
        counts.refused++;
        continue;
      }
      const optimum = optimumOf(mutant);
      expectAtMost(checkCertificate({ ...mutant, ...figures }).lowerBound, optimum);
      expectValid({ cost: figures.cost, codeword: (symbol) => mutant.codewords[symbol] }, mutant);
      const lowerBound = optimum * (1 + 1e-12) + Number.MIN_VALUE;
      expect(() => checkCertificate({ ...mutant, cost: figures.cost, lowerBound })).toThrow('shows only');
      counts.sound++;
    }
  }
  expect(Math.min(counts.sound, counts.refused)).toBeGreaterThan(2000);
});
