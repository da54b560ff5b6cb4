import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { toDouble, toWhole } from '../../src/certificate/check.js';
import { buildCertificate, checkCertificate } from '../../src/solver/index.js';
import { HOME_ROW } from './pairs-home-row.js';

/** The example of docs/certificates.md, where it is worked by hand. */
const EXAMPLE = JSON.parse(/```json\n(.*?)```/s.exec(readFileSync('docs/certificates.md', 'utf8'))[1]);
const refusal = (words: string) =>
  expect.objectContaining({ code: 'INVALID_CERTIFICATE', message: expect.stringContaining(words) });
const withCurve = (depths, prices) => ({ proof: { curves: [{ depths, prices }], steps: [0] } });
const withSteps = (steps) => ({ proof: { ...EXAMPLE.proof, steps } });

test('the example in the docs is verified', () => {
  expect(checkCertificate(EXAMPLE)).toEqual({ cost: 7, lowerBound: 7 });
});

test('the checker imports nothing but the error class', () => {
  expect(readFileSync('src/certificate/check.ts', 'utf8').match(/^import .*/gm)).toEqual([
    "import { LopsidedError } from '../errors.js';",
  ]);
});

test.each([
  [{ cost: 7 + 2 ** -50 }, 'codewords cost 7'],
  [{ cost: 7 - 2 ** -50, lowerBound: 0 }, 'codewords cost 7'],
  [{ lowerBound: 7 + 2 ** -50 }, 'shows only 7'],
  [{ lowerBound: Number.NaN }, 'finite numbers'],
  [{ lowerBound: '7' }, 'finite numbers'],
  [{ version: 2 }, '"version"'],
  [{ maxLength: 1 }, 'cannot claim'],
  [{ weights: [4, -2, 1] }, 'item 1 of "weights"'],
  [{ weights: new Array(3) }, 'item 0 of "weights"'],
  [{ weights: new Array(2 ** 31) }, 'too long'],
  [{ costs: [1] }, '"costs"'],
  [{ codewords: [[1], [0, 0]] }, '3 weights have 2'],
  [{ codewords: [[1], [1, 0], [0]] }, 'codeword 0 is a prefix of codeword 1'],
  [{ codewords: [[1, 0], [0], [1]] }, 'starts with codeword 2'],
  [{ codewords: [[1], [0], [1]] }, 'starts with codeword 2'],
  [{ codewords: [[1], [], [0]] }, 'codeword 1 must'],
  [{ codewords: [[1], [0, 0], [0, 2]] }, 'letters 0 to 1'],
  [{ codewords: [[1], [0, 0], [0, 0.5]] }, 'letters 0 to 1'],
  [{ proof: null }, '"proof.steps"'],
  [withCurve([1, 2, 3, 4], [3 - 2 ** -51, 2, 1, 0]), 'below its children'],
  [withCurve([1, 2, 2, 4], [6, 3, 1, 0]), 'must rise'],
  [withCurve([1, 2, 3], [6, 3, 1]), 'last must be 0'],
  [withCurve([1, 2], [0]), 'a price for each'],
  [withCurve([2], [0]), 'above the first knot'],
  [withSteps(['branch', 0]), 'ends before'],
  [withSteps([0, 0]), 'goes on after'],
  [withSteps(['length']), 'neither'],
  [withSteps([1]), 'neither'],
])('change %# is refused', (change, words) => {
  expect(() => checkCertificate({ ...EXAMPLE, ...change })).toThrow(refusal(words));
});

test.each([null, undefined, 5, 'text', [], {}])('%j is no certificate', (value) => {
  expect(() => checkCertificate(value)).toThrow(refusal('not a certificate'));
});

test('a bound is rounded up only where all weights and costs are whole', () => {
  const loose = withCurve([1, 2, 3, 4], [3.5, 2, 1, 0]);
  const shown = (change) => () => checkCertificate({ ...EXAMPLE, ...change, lowerBound: 99 });
  // With these prices the symbols pay 12, and the open nodes are worth 5.5.
  expect(shown(loose)).toThrow('shows only 7');
  expect(shown({ ...loose, costs: [1, 2, 9.5] })).toThrow('shows only 6.5');
});

test('the cost is the exact sum, rounded up', async () => {
  // 2^53 + 1 lies between two doubles.
  expect((await buildCertificate([2 ** 53, 1], [1, 1])).cost).toBe(2 ** 53 + 2);
  // The double nearest to 0.1, times 10, is a little above 1.
  expect((await buildCertificate([10], [0.1, 1])).cost).toBe(1 + 2 ** -52);
});

test('doubles convert exactly, at both ends of their range', () => {
  for (const value of [5e-324, 2 ** -1022, 2.2e-308, 0.1, 1, 2 ** 53, Number.MAX_VALUE]) {
    const whole = toWhole(value, 1100);
    expect([toDouble(whole, 1100, 'above'), toDouble(whole + 1n, 1100, 'below')]).toEqual([value, value]);
    expect(toDouble(whole + 1n, 1100, 'above')).toBeGreaterThan(value);
    expect(toDouble(whole - 1n, 1100, 'below')).toBeLessThan(value);
  }
});

test('a proof that would take too long is refused', () => {
  const depths = Array.from({ length: 20_000 }, (_, depth) => depth);
  const costs = depths.map((depth) => depth + 1);
  const proof = { curves: [{ depths, prices: depths.map(() => 0) }], steps: [0] };
  const claim = { ...EXAMPLE, weights: costs, costs, codewords: depths.map((letter) => [letter]), proof };
  expect(() => checkCertificate(claim)).toThrow(refusal('more work'));
});

test.each([
  [HOME_ROW, {}, 'costs of pairs'],
  [[1, 2], { roots: [[0]] }, 'roots'],
  [[1, 2], { maxLength: 9 }, 'a cap on length'],
  [[1, 2], { ordered: true }, 'an ordered code'],
  [[1, 2], { method: 'paper' }, '"paper"'],
])('there is no certificate for %#', async (costs, options, words) => {
  await expect(buildCertificate([3, 2, 1], costs, options)).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringContaining(words),
  });
});

test('a target that is not reached is an error', async () => {
  const weights = Array.from({ length: 200 }, (_, rank) => 1 / (rank + 1));
  const building = buildCertificate(weights, [1, Math.PI], { epsilon: 1e-9, workLimit: 1e6 });
  await expect(building).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});
