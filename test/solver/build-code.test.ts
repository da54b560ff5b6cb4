import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { buildCode, buildOptimalCode } from '../../src/solver/index.js';
import { expectAtMost, expectBracket, expectProved, expectValid } from './checks.js';
import { zipf } from './instances.js';

describe('buildCode', () => {
  it('brackets the brute-force optimum for arbitrary weights and costs', () => {
    const amount = fc.oneof(fc.nat(12), fc.double({ min: 1e-100, max: 1e100, noNaN: true }));
    const list = (maxLength: number) => fc.array(amount, { minLength: 2, maxLength });
    fc.assert(
      fc.property(list(8), list(5), (weights, costs) => expectBracket({ weights, costs }, 0.01)),
      { numRuns: 500 },
    );
  });

  it.each([
    { count: 256, costs: [3, 4, 5, 6, 7, 8], optimum: 4111 },
    { count: 256, costs: [1, 10], optimum: 8142 },
    { count: 256, costs: [1, 100], optimum: 47_733 },
    { count: 5000, costs: [1, 1000], optimum: 9_733_020 },
    { count: 300, costs: [1, 1e6], optimum: 299_044_850 },
    { count: 1000, costs: [1, Math.SQRT2], optimum: 11949.375244241302 },
  ])('meets the known optimum for $count equal weights over $costs, and nears it if one differs', (known) => {
    const weights = Array<number>(known.count).fill(1);
    expectBracket({ weights, costs: known.costs }, 1e-9, known.optimum);
    // Too small a change to move the optimum, but it takes the input past the direct method.
    expectBracket({ weights: weights.with(0, 1 + 2 ** -45), costs: known.costs }, 0.005, known.optimum);
  });

  it.each([
    { stages: ['search', 'tree', 'bound'], weights: zipf(100), costs: [1, 2] },
    { stages: ['huffman'], weights: zipf(100), costs: [2, 2] },
    { stages: ['varn'], weights: Array<number>(100).fill(3), costs: [1, 2] },
    { stages: ['coarsen'], weights: zipf(2000), costs: [1, Math.SQRT2, Math.PI] },
    { stages: ['chunk', 'runt'], weights: [3e4, ...zipf(2000)], costs: [0.0001, 1] },
    { stages: ['prices', 'group', 'round to nearest'], weights: zipf(4096, 12_000), costs: [3, 4, 5, 6, 7, 8] },
    { stages: ['round down'], weights: zipf(200, 300), costs: [1, 3] },
    { stages: ['mixed program'], weights: zipf(3000, 1e5), costs: [1, 117] },
  ])('runs the stages $stages where an instance calls for them', ({ stages, ...input }) => {
    const code = expectProved(input, 0.001);
    expect(code.stages.map(({ name }) => name)).toEqual(expect.arrayContaining(stages));
  });

  it('takes costs of pairs, as buildOptimalCode does', async () => {
    // The best codewords are f, jf and jj, which cost 1, 2 and 4.
    const costs = {
      letters: ['f', 'j'],
      first: [1, 1],
      pairs: [
        [3, 1],
        [1, 3],
      ],
    };
    expect([buildCode([5, 3, 1], costs).cost, (await buildOptimalCode([5, 3, 1], costs)).cost]).toEqual([15, 15]);
  });

  it('returns a valid code and a true bound at any work limit, and the same ones each time', () => {
    const input = { weights: zipf(400), costs: [1, 60] };
    const best = expectProved(input, 0.0005);
    for (const workLimit of [0, 1e6, 1e7]) {
      const [code, again] = [0, 1].map(() => buildCode(input.weights, input.costs, { epsilon: 1e-7, workLimit }));
      expectValid(code, input);
      expect(code.proved).toBe(false);
      expect(code.stages.at(-1)?.detail).toContain('not proved');
      expectAtMost(code.lowerBound, best.cost);
      expect([again.cost, again.lowerBound, again.stages]).toEqual([code.cost, code.lowerBound, code.stages]);
    }
  });
});
