import { describe, expect, it } from 'vitest';
import { boundOf } from '../../src/solver/bounds/branch.js';
import { BandedSystem } from '../../src/solver/bounds/cholesky.js';
import { PriceCurve, SlidingPrices } from '../../src/solver/bounds/curve.js';
import { gridOf } from '../../src/solver/bounds/grid.js';
import { KraftPrices } from '../../src/solver/bounds/prices.js';
import { groupsOf, type Relaxation, relax, roundFractions } from '../../src/solver/bounds/relaxation.js';
import type { Instance, State } from '../../src/solver/core/instance.js';
import { follow } from '../../src/solver/core/moves.js';
import { problemOf } from '../../src/solver/core/problem.js';
import { runToEnd, Work } from '../../src/solver/core/work.js';
import { bestCompletion, expectAtMost, isAchievable, listOf } from './checks.js';
import { type Dice, forSeeds } from './instances.js';

/** An instance with a code built part of the way down. */
function drawState(dice: Dice): { instance: Instance; state: State } {
  const { weights, costs, roots } = dice.input(dice.whole(3, 9), dice.positiveCosts());
  const { instance, start } = problemOf(weights, costs, roots);
  const splits = dice.whole(0, 3);
  return {
    instance,
    state: follow(instance, start, [{ splits, leaves: dice.whole(0, Math.min(splits, 1)) }], new Work()),
  };
}

function drawCurve(dice: Dice, instance: Instance, state: State): PriceCurve {
  const grid = gridOf(instance, state, dice.scale(0.002, 0.2), 0.01);
  const weight = dice.pick([...instance.weights.values]);
  return new PriceCurve(
    instance.weights,
    grid,
    grid.supply.map(() => weight * grid.spacing * dice.next()),
  );
}

/** Solves the linear program on an exact grid, with no two weights grouped that differ noticeably. */
function solveProgram(dice: Dice) {
  const weights = Array.from({ length: dice.whole(5, 80) }, () => dice.whole(1, 200));
  const { instance, start } = problemOf(weights, [1, ...dice.smallCosts()]);
  const grid = gridOf(instance, start, 1e-6, 1e-6);
  const relaxation = runToEnd(relax(instance, start, grid, new Float64Array(0), 1e-8, new Work(), 1e9)) as Relaxation;
  const { tails, values } = instance.weights;
  const waiting = (placed: number): number =>
    tails[Math.floor(placed)] - (placed % 1) * (values[Math.floor(placed)] ?? 0);
  const cost = relaxation.placed.reduce((sum, placed) => sum + waiting(placed), 0);
  expect(grid.exact).toBe(true);
  return { instance, start, grid, relaxation, cost };
}

describe('prices', () => {
  it('give a Kraft bound that no completion of a state beats', () => {
    forSeeds(500, (dice) => {
      const { instance, state } = drawState(dice);
      expectAtMost(boundOf(instance, new KraftPrices(instance), state), bestCompletion(instance, state));
    });
  });

  it('are at least those of the children at every real depth, whatever drops were proposed', () => {
    forSeeds(300, (dice) => {
      const { instance, state } = drawState(dice);
      const curve = drawCurve(dice, instance, state);
      for (let trial = 0; trial < 20; trial++) {
        const place = curve.first + dice.next() * (curve.last - curve.first);
        const children = listOf(instance.alphabet).reduce(
          (sum, cost) => sum + curve.price(place + cost / curve.spacing),
          0,
        );
        expectAtMost(children, curve.price(place) * (1 + curve.error));
      }
    });
  });

  it('give a true bound on any grid and at any slide, often above the Kraft bound', () => {
    let stronger = 0;
    forSeeds(800, (dice) => {
      const { instance, state } = drawState(dice);
      const kraft = new KraftPrices(instance);
      const bound = boundOf(
        instance,
        new SlidingPrices(instance, drawCurve(dice, instance, state), kraft, new Work()),
        state,
      );
      expectAtMost(bound, bestCompletion(instance, state));
      if (bound > boundOf(instance, kraft, state) * 1.001) stronger++;
    });
    expect(stronger).toBeGreaterThan(100);
  });
});

describe('the linear program', () => {
  it('ends with prices whose bound meets the cost of its fractional code, so both are optimal', () => {
    forSeeds(60, (dice) => {
      const { instance, grid, relaxation, cost } = solveProgram(dice);
      const curve = new PriceCurve(instance.weights, grid, relaxation.drops);
      expect(curve.bound(0, grid.levels, curve.price(grid.levels)) / cost).toBeCloseTo(1, 6);
    });
  });

  it('rounds to a prefix-free code, moving less than one symbol down from each level (Lemma 29)', () => {
    forSeeds(60, (dice) => {
      const { instance, start, relaxation } = solveProgram(dice);
      const { placed } = relaxation;
      const depths = listOf(roundFractions([...placed.keys()], placed));
      expect(isAchievable(depths, listOf(start.open), listOf(instance.alphabet))).toBe(true);
      placed.forEach((symbols, level) => {
        expect(symbols - depths.filter((depth) => depth <= level).length).toBeLessThan(1);
      });
    });
  });

  it('groups symbols so that any level misjudges its waiting weight by a quarter of the limit at most (Lemma 12)', () => {
    forSeeds(200, (dice) => {
      const { weights } = problemOf(dice.weights(dice.whole(2, 300)), [1, 2]).instance;
      const limit = weights.tails[0] * dice.scale(1e-5, 0.1);
      const groups = groupsOf(weights, 0, limit, Number.POSITIVE_INFINITY);
      const means = listOf({ costs: groups.weights, counts: groups.counts });
      expect(means.length).toBe(weights.values.filter((weight) => weight > 0).length);
      let error = 0;
      const errors = means.map((mean, rank) => {
        error += weights.values[rank] - mean;
        return Math.abs(error);
      });
      expectAtMost(Math.max(...errors), limit / 4 + 1e-12 * weights.tails[0]);
      expect(groupsOf(weights, 0, limit, 5).counts.length).toBeLessThanOrEqual(5);
    });
  });

  it('solves its banded systems, in either order of the unknowns', () => {
    forSeeds(40, (dice) => {
      const size = dice.whole(1, 200);
      const distances = [1, dice.whole(2, 90)];
      const system = new BandedSystem(size, distances);
      const wanted = Float64Array.from({ length: size }, dice.next);
      const right = wanted.map((value) => 5 * value);
      system.clear();
      for (let row = 0; row < size; row++) {
        system.add(row, row, 5);
        for (const column of distances.map((distance) => row - distance).filter((other) => other >= 0)) {
          const entry = dice.next();
          system.add(row, column, entry);
          right[row] += entry * wanted[column];
          right[column] += entry * wanted[row];
        }
      }
      system.factor();
      expect(Math.max(...system.solve(right).map((value, row) => Math.abs(value - wanted[row])))).toBeLessThan(1e-12);
    });
  });
});
