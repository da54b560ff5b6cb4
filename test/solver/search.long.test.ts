import { describe, expect, it } from 'vitest';
import { branchAt } from '../../src/solver/bounds/branch.js';
import { PriceCurve, SlidingPrices } from '../../src/solver/bounds/curve.js';
import { gridOf, overheadOf } from '../../src/solver/bounds/grid.js';
import { KraftPrices } from '../../src/solver/bounds/prices.js';
import { relax } from '../../src/solver/bounds/relaxation.js';
import type { Instance, State } from '../../src/solver/core/instance.js';
import { planOf } from '../../src/solver/core/moves.js';
import { problemOf } from '../../src/solver/core/problem.js';
import { Progress } from '../../src/solver/core/progress.js';
import { solutionOf } from '../../src/solver/core/solution.js';
import { runToEnd, Work } from '../../src/solver/core/work.js';
import { applyCongruence } from '../../src/solver/exact/congruence.js';
import { buildCode } from '../../src/solver/index.js';
import { branchOnBands } from '../../src/solver/search/bands.js';
import { beamSearch } from '../../src/solver/search/beam.js';
import { searchCompletely } from '../../src/solver/search/complete.js';
import { CAPS, NARROW } from '../../src/solver/search/pass.js';
import { search } from '../../src/solver/search/search.js';
import { solve } from '../../src/solver/solve.js';
import { bestCompletion, expectAtMost, expectSame, optimumOf } from './checks.js';
import { Dice, forSeeds, type Input, zipf } from './instances.js';
import { stressTrial } from './stress.js';

const TINY_CAPS = { width: 1, coarseWidth: 1, effort: 0, heldLevels: 0, simplexLevels: 0 };

function draw(dice: Dice, most: number, letterCosts: number[]) {
  const { weights, costs, roots } = dice.input(dice.whole(2, most), letterCosts);
  return problemOf(weights, costs, roots);
}

function searchFrom(instance: Instance, start: State, negligible: number, width: number) {
  const limits = {
    width,
    cutoff: (cost) => cost,
    mostLevels: Number.POSITIVE_INFINITY,
    known: Number.POSITIVE_INFINITY,
  };
  return runToEnd(
    beamSearch(instance, branchAt(start), {
      ...limits,
      prices: new KraftPrices(instance),
      negligible,
      work: new Work(),
    }),
  );
}

function progressFor({ weights, costs, roots }: Input, epsilon: number, workLimit?: number): Progress {
  const { instance, start } = problemOf(weights, costs, roots);
  return new Progress(instance, start, epsilon, new Work(workLimit));
}

describe('the beam', () => {
  it('finds the optimum and proves it at full width (section 2.5)', () => {
    forSeeds(400, (dice) => {
      const { instance, start } = draw(dice, 9, dice.positiveCosts());
      const { plan, bound } = searchFrom(instance, start, 0, 1e9);
      const optimum = bestCompletion(instance, start);
      expectSame(planOf(instance, start, plan?.moves ?? [], new Work()).cost, optimum);
      expectSame(bound, optimum);
    });
  });

  it('never overstates its bound, however narrow', () => {
    forSeeds(400, (dice) => {
      const { instance, start } = draw(dice, 9, dice.positiveCosts());
      expectAtMost(searchFrom(instance, start, 0, dice.whole(1, 3)).bound, bestCompletion(instance, start));
    });
  });

  it('loses no more than its share on the lightest symbols, and does not search among them', () => {
    forSeeds(300, (dice) => {
      const { instance, start } = draw(dice, 9, dice.positiveCosts());
      const loss = dice.scale(1e-5, 0.3);
      const { plan, bound } = searchFrom(instance, start, loss / overheadOf(instance), 1e9);
      expectAtMost(plan?.cost ?? Number.POSITIVE_INFINITY, (1 + loss) * bound);
    });
    const progress = progressFor(
      { weights: Array.from({ length: 900 }, (_, rank) => 0.5 ** rank), costs: [1, 2] },
      0.01,
    );
    runToEnd(search(progress));
    expect(progress.states).toBeLessThan(1000);
  });
});

describe('the whole search', () => {
  it('proves every small instance with no work limit, however tiny its caps', () => {
    let needed = 0;
    forSeeds(60, (dice) => {
      const input = dice.input(dice.whole(4, 18), dice.next() < 0.5 ? dice.nearlyEqualCosts() : dice.positiveCosts());
      const progress = progressFor(input, 1e-9);
      runToEnd(searchCompletely(progress, TINY_CAPS));
      const { instance, start } = progress;
      expectAtMost(
        progress.bound,
        input.weights.length < 10 ? bestCompletion(instance, start) : searchFrom(instance, start, 0, 1e9).bound,
      );
      expectAtMost(progress.best.cost, (1 + 1e-9) * progress.bound);
      if (progress.outcome.stages.some(({ name }) => name === 'depth first')) needed++;
    });
    expect(needed).toBeGreaterThan(5);
  });

  it('needs its wider beams', () => {
    const isProvedWith = (width: number): boolean => {
      const progress = progressFor(new Dice(30).skewedInput(40), 1e-5, 6e6);
      runToEnd(searchCompletely(progress, { ...CAPS, width }));
      return progress.isProved;
    };
    expect([isProvedWith(CAPS.width), isProvedWith(NARROW)]).toEqual([true, false]);
  });

  it('returns within its work limit on skewed weights over steep and nearly equal costs', () => {
    const proved = Array.from({ length: 150 }, (_, seed) => stressTrial(seed)).filter(Boolean);
    expect(proved.length).toBeGreaterThan(75);
  });

  it('gives a dozen symbols the optimum, and nearly always a few more', () => {
    forSeeds(50, (dice) => {
      const input = dice.input(dice.whole(8, 10), dice.pick([dice.nearlyEqualCosts(), [1, dice.whole(50, 2000)]]));
      const code = buildCode(input.weights, input.costs, { roots: input.roots });
      expectSame(code.cost, optimumOf(input));
      expect(code.lowerBound).toBe(code.cost);
    });
    let [missed, missedWithout] = [0, 0];
    forSeeds(15, (dice) => {
      const input = { weights: Array.from({ length: 22 }, () => dice.whole(1, 1000)), costs: dice.realCosts() };
      const { lowerBound } = buildCode(input.weights, input.costs, { epsilon: 1e-10 });
      if (buildCode(input.weights, input.costs).cost > lowerBound * (1 + 1e-9)) missed++;
      if (solve(input.weights, input.costs).cost > lowerBound * (1 + 1e-9)) missedWithout++;
    });
    expect(missed).toBe(0);
    expect(missedWithout).toBeGreaterThan(0);
  });
});

describe('branching on bands', () => {
  it.each([
    ['alone', undefined],
    ['with congruences', applyCongruence],
  ])('%s never overstates its bound, and nearly always proves the optimum from a poor code', (_, cut) => {
    let proved = 0;
    forSeeds(40, (dice) => {
      const costs = dice.pick([dice.nearlyEqualCosts().slice(0, 3), dice.smallCosts()]);
      const weights = Array.from({ length: dice.whole(3, 9) }, () => dice.whole(0, 30) ** 2);
      const progress = progressFor(
        { weights, costs, roots: dice.next() < 0.2 ? dice.roots(costs.length) : undefined },
        0,
        3e7,
      );
      const optimum = bestCompletion(progress.instance, progress.start);
      const { prove } = progress;
      progress.prove = (bound) => {
        expectAtMost(bound, optimum);
        prove.call(progress, bound);
      };
      progress.offer([]);
      for (const _pause of branchOnBands(progress, 200, cut)) if (progress.isOver) break;
      if (progress.isProved) proved++;
    });
    expect(proved).toBeGreaterThan(36);
  });

  it('with congruences proves many Zipf weights, by branching on parents too', () => {
    const weights = Array.from({ length: 3e5 }, (_, rank) => Math.floor(3e6 / (rank + 1)));
    const progress = progressFor({ weights, costs: [2, 3, 4] }, 0, 2e7);
    progress.offer([]);
    for (const _pause of branchOnBands(progress, 200, applyCongruence)) if (progress.isOver) break;
    expect([progress.isProved, progress.best.cost]).toEqual([true, 885_809_429]);
  });

  it('proves nearly equal costs, which the other stages cannot in the same work', () => {
    const input = { weights: zipf(50, 1e4), costs: [117, 116, 121] };
    expect(buildCode(input.weights, input.costs, { epsilon: 0.001, workLimit: 1e8 }).proved).toBe(true);
    expect(solve(input.weights, input.costs, { epsilon: 0.001, workLimit: 1e8 }).proved).toBe(false);
  });
});

describe('a numerical failure', () => {
  it('does not start the interior-point method outside its region, where counts turn negative', () => {
    const code = buildCode([434632, 22615, 55477, 61760, 39051, 20566, 14304, 3583, 1], [5, 8], { epsilon: 0.001 });
    expect(code.stages.map(({ name }) => name)).toContain('group');
    const { instance, start } = problemOf(zipf(30), [5, 8]);
    const grid = gridOf(instance, start, 1e-3, 1e-3);
    const curve = new PriceCurve(
      instance.weights,
      grid,
      grid.supply.map(() => 1),
    );
    const prices = new SlidingPrices(instance, curve, new KraftPrices(instance), new Work());
    prices.slide = grid.levels + 9;
    const relaxFrom = (guess: Float64Array) => runToEnd(relax(instance, start, grid, guess, 1e-3, new Work(), 1e9));
    expect(Math.min(...(relaxFrom(prices.pricesOn(grid))?.placed ?? [-1]))).toBeGreaterThan(0);
    expect(relaxFrom(grid.supply.map(() => 1e6))).toBeUndefined();
  });

  it('cannot make moves that never end', () => {
    const progress = progressFor({ weights: zipf(20), costs: [1, 2] }, 0.01);
    progress.offer(
      [-839, 2.5, Number.NaN, Number.POSITIVE_INFINITY].map((count) => ({ splits: count, leaves: count })),
    );
    expect(progress.best.moves.reduce((sum, { leaves }) => sum + leaves, 0)).toBe(20);
  });

  it('cannot turn a bound above the cost into a proof', () => {
    const problem = problemOf(zipf(20), [1, 2]);
    const { moves, cost } = planOf(problem.instance, problem.start, [], new Work());
    expect(solutionOf(problem, { moves, bound: 1.001 * cost, stages: [] }, 0.01)).toMatchObject({
      lowerBound: 0,
      proved: false,
    });
    const progress = progressFor({ weights: zipf(20), costs: [1, 2] }, 0.01);
    progress.offer(moves);
    for (const bound of [5, cost, 1.001 * cost, Number.NaN]) progress.prove(bound);
    expect(progress.bound).toBe(cost);
    progress.offer(searchFrom(problem.instance, problem.start, 0, 8).plan?.moves ?? []);
    expect([progress.bound, progress.isProved]).toEqual([5, false]);
  });
});
