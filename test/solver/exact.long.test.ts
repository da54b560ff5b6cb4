import { describe, expect, it } from 'vitest';
import { runHighs } from '../../src/platform/highs.js';
import { planOf } from '../../src/solver/core/moves.js';
import { problemOf } from '../../src/solver/core/problem.js';
import { Progress } from '../../src/solver/core/progress.js';
import { solutionOf } from '../../src/solver/core/solution.js';
import { runToEnd, Work } from '../../src/solver/core/work.js';
import { IntegerProgram, rangesBy } from '../../src/solver/exact/karp.js';
import { startPrices, tightenByKarp } from '../../src/solver/exact/solve.js';
import { buildCode, buildOptimalCode } from '../../src/solver/index.js';
import { bestCompletion, expectAtMost, expectSame, expectValid, optimumOf, wordCost } from './checks.js';
import { Dice, type Input, zipf } from './instances.js';

/** Over nearly equal letters, far too many codes nearly tie. */
const HARD: Input = { weights: zipf(700, 1e6), costs: [1, 1.0101, 1.0173, Math.PI / 3] };

async function expectOptimal(input: Input, optimum: number): Promise<void> {
  const code = await buildOptimalCode(input.weights, input.costs, { roots: input.roots });
  expectValid(code, input);
  expectSame(code.cost, optimum);
  expect([code.proved, code.lowerBound]).toEqual([true, code.cost]);
}

function progressFor({ weights, costs, roots }: Input): Progress {
  const { instance, start } = problemOf(weights, costs, roots);
  return new Progress(instance, start, 0, new Work());
}

describe('buildOptimalCode', () => {
  it('equals brute force on small instances, by the subset program or directly', async () => {
    for (let seed = 0; seed < 400; seed++) {
      const dice = new Dice(seed);
      const input = dice.input(dice.whole(2, 8));
      await expectOptimal(input, optimumOf(input));
    }
  });

  it('equals brute force for equal weights and for equal costs', async () => {
    for (let seed = 0; seed < 200; seed++) {
      const dice = new Dice(seed);
      const input = dice.input(dice.whole(2, 8));
      const equal = seed % 2 ? { ...input, weights: input.weights.fill(3) } : { ...input, costs: input.costs.fill(2) };
      await expectOptimal(equal, optimumOf(equal));
    }
  });

  it('equals brute force past the size of the subset program', async () => {
    for (let seed = 0; seed < 12; seed++) {
      const input = new Dice(seed).input(13);
      await expectOptimal(input, optimumOf(input));
    }
  });

  it("hands a larger instance to Karp's program, and agrees with the scheme's bounds", async () => {
    const input = { weights: zipf(400), costs: [13, 21] };
    const near = buildCode(input.weights, input.costs, { epsilon: 1e-4 });
    const code = await buildOptimalCode(input.weights, input.costs);
    expectValid(code, input);
    expect(code.stages.map(({ name }) => name)).toContain('karp');
    expect([code.proved, code.lowerBound]).toEqual([true, code.cost]);
    expectAtMost(near.lowerBound, code.cost);
    expectAtMost(code.cost, near.cost);
  });

  it('tells whole costs apart that differ in their fourteenth digit', async () => {
    for (let seed = 0; seed < 10; seed++) {
      const dice = new Dice(seed);
      const weights = [1e13, 4e12, ...Array.from({ length: 11 }, () => dice.whole(1, 9))];
      const code = await buildOptimalCode(weights, [7, 9, 12]);
      expect([code.cost, code.proved]).toEqual([optimumOf({ weights, costs: [7, 9, 12] }), true]);
    }
    const problem = problemOf([1e14, 3, 2], [1, 2]);
    const { moves, cost } = planOf(problem.instance, problem.start, [{ splits: 1, leaves: 1 }], new Work());
    expect(solutionOf(problem, { moves, bound: cost - 6, stages: [] }, 0).proved).toBe(false);
  });

  it('proves 300,000 Zipf weights, where only a congruence closes the last units', async () => {
    const weights = Float64Array.from({ length: 3e5 }, (_, rank) => Math.floor(9e5 / (rank + 1)));
    const code = await buildOptimalCode(weights, [1, 2, 3], { timeLimit: 100_000 });
    expect([code.proved, code.cost]).toEqual([true, 164_612_865]);
  });

  it.each([
    ['a time limit of 0', () => ({ timeLimit: 0 })],
    ['a time limit', () => ({ timeLimit: 200 })],
    ['a signal aborted already', () => ({ signal: AbortSignal.abort() })],
    ['a signal in mid-solve', () => ({ signal: AbortSignal.timeout(1500), timeLimit: Number.POSITIVE_INFINITY })],
  ])('stops at %s, with a valid code and a true bound', async (_, options) => {
    const code = await buildOptimalCode(HARD.weights, HARD.costs, options());
    expectValid(code, HARD);
    expect(code.proved).toBe(false);
    expect(code.lowerBound).toBeLessThan(buildCode(HARD.weights, HARD.costs).cost);
    expect(code.lowerBound).toBeGreaterThan(0.9 * code.cost);
  });
});

describe("Karp's program", () => {
  it('finds and proves the brute-force optimum from a poor code (Theorem 15)', async () => {
    const trial = async (seed: number): Promise<void> => {
      const dice = new Dice(seed);
      const weights = Array.from({ length: 10 }, (_, symbol) => (symbol < seed % 3 ? 0 : dice.whole(1, 12) ** 3));
      const costs = seed % 2 ? dice.smallCosts() : [1, 1 + dice.next(), 2];
      const input = { weights, costs, roots: seed > 3 ? dice.roots(costs.length) : undefined };
      const curve = runToEnd(startPrices(progressFor(input)));
      const progress = progressFor(input);
      progress.offer([]);
      const optimum = bestCompletion(progress.instance, progress.start);
      expect(progress.best.cost).toBeGreaterThan(optimum);
      await tightenByKarp(progress, curve, new AbortController().signal);
      expectSame(progress.best.cost, optimum);
      expectSame(progress.bound, optimum);
    };
    // Workers that run at the same time share the compiled code of HiGHS.
    await Promise.all([0, 1, 2, 3, 4, 5].map(trial));
  });

  it('keeps an optimal code within the ranges that the prices leave, and little else', async () => {
    let [width, full] = [0, 0];
    for (let seed = 0; seed < 40; seed++) {
      const dice = new Dice(seed);
      const input = {
        weights: Array.from({ length: 40 }, () => dice.whole(1, 30) ** 2),
        costs: [1, ...dice.smallCosts()],
      };
      const code = await buildOptimalCode(input.weights, input.costs);
      const depths = input.weights.map((_, symbol) => wordCost(code.codeword(symbol), input.costs));
      const progress = progressFor(input);
      const ranges = rangesBy(runToEnd(startPrices(progress)), progress.instance, progress.start, code.cost);
      for (let level = 0; level <= Math.max(...depths); level++) {
        const [fewest, most] = ranges(level, level + 1);
        const placed = depths.filter((depth) => depth <= level).length;
        expect(fewest <= placed && placed <= most).toBe(true);
        width += most - fewest;
        full += depths.length;
      }
    }
    expect(width).toBeLessThan(full / 4);
  });

  it('is ended by a signal while HiGHS is at work', async () => {
    // A market-split problem, which branch and bound cannot finish.
    const dice = new Dice(1);
    const program = new IntegerProgram(0);
    const columns = Array.from({ length: 70 }, () => program.addColumn(0, 0, 1, true));
    for (let row = 0; row < 8; row++) {
      const sizes = new Map(columns.map((column) => [column, dice.whole(0, 99)]));
      program.addRow(sizes.set(program.addColumn(1, 0, 1e4, false), 1), 1700, 1700);
    }
    const stopper = new AbortController();
    const hasRun = await runHighs(program, 1e6, stopper.signal, () => stopper.abort());
    expect([hasRun, stopper.signal.aborted]).toEqual([true, true]);
  });
});
