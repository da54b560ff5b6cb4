import { describe, expect, it } from 'vitest';
import { secondCost, signatureOf } from '../../src/solver/core/instance.js';
import { costWith, LevelWalk, planOf } from '../../src/solver/core/moves.js';
import { problemOf } from '../../src/solver/core/problem.js';
import { runToEnd, Work } from '../../src/solver/core/work.js';
import { buildCode } from '../../src/solver/index.js';
import { enumerate } from '../../src/solver/paper/enumerate.js';
import { groupEnds, LevelSet, round, thresholdOf } from '../../src/solver/paper/relaxed.js';
import { bestCompletion, expectAtMost, expectValid, isAchievable, listOf, optimumOf, wordCost } from './checks.js';
import { type Dice, forSeeds, zipf } from './instances.js';

const upward = (first: number, second: number): number => first - second;

function draw(dice: Dice, most: number) {
  const { weights, costs, roots } = dice.input(dice.whole(2, most), dice.smallCosts());
  return problemOf(weights, costs, roots);
}

/** The costs of the `count` cheapest strings below some nodes, by listing them. */
function cheapestStrings(nodes: readonly number[], costs: readonly number[], count: number): number[] {
  const open = [...nodes];
  return Array.from({ length: count }, () => {
    const depth = open.sort(upward).shift() as number;
    open.push(...costs.map((cost) => depth + cost));
    return depth;
  });
}

/** Fig. 7 with no pruning: every monotone assignment of groups to the levels above tau, on a list of nodes. */
function cheapestRelaxed(groups: number[][], costs: number[], nodes: number[], tau: number): number {
  if (groups.length === 0) return 0;
  if (nodes.length === 0) return Number.POSITIVE_INFINITY;
  const [depth] = nodes;
  if (depth >= tau) {
    const weights = groups.flat();
    return cheapestStrings(nodes, costs, weights.length).reduce((sum, cost, rank) => sum + cost * weights[rank], 0);
  }
  const deeper = nodes.filter((other) => other > depth);
  let least = Number.POSITIVE_INFINITY;
  for (let taken = 0; taken <= groups.length; taken++) {
    const leaves = groups.slice(0, taken).flat();
    const parents = nodes.length - deeper.length - leaves.length;
    if (parents < 0) break;
    const next = deeper.concat(...Array(parents).fill(costs.map((cost) => depth + cost))).sort(upward);
    const here = leaves.reduce((sum, weight) => sum + depth * weight, 0);
    least = Math.min(least, here + cheapestRelaxed(groups.slice(taken), costs, next, tau));
  }
  return least;
}

function stagesOf(weights: number[], costs: number[], epsilon: number): Record<string, string> {
  const code = buildCode(weights, costs, { method: 'paper', epsilon, workLimit: 1e8 });
  expectValid(code, { weights, costs });
  return Object.fromEntries(code.stages.map(({ name, detail }) => [name, detail]));
}

describe('relaxed codes', () => {
  it('have the threshold of Lemma 10 and the groups of Definition 11', () => {
    expect(
      [
        [1, 2],
        [3, 4, 5],
      ].map((costs) => thresholdOf(signatureOf(costs), 0.4)),
    ).toEqual([12, 34]);
    expect(groupEnds(problemOf([50, 20, 8, 8, 5, 4, 3, 1, 1], [1, 2]).instance.weights, 0, 0.1)).toEqual([
      0, 1, 2, 4, 7, 9,
    ]);
  });

  it('extend greedily with the cheapest strings, which no prefix-free completion beats (Lemma 18)', () => {
    forSeeds(300, (dice) => {
      const { instance, start } = draw(dice, 8);
      const { signature, cost } = new LevelSet(instance, start, 8, new Work()).extend([], 0);
      expect(listOf(signature)).toEqual(
        cheapestStrings(listOf(start.open), listOf(instance.alphabet), instance.weights.count),
      );
      expectAtMost(cost, bestCompletion(instance, start));
    });
  });

  it('are enumerated in full: pruning never changes the least cost (Fig. 7, Lemmas 12 and 16)', () => {
    forSeeds(300, (dice) => {
      const { instance, start } = draw(dice, 9);
      const { weights, alphabet } = instance;
      const [tau, share] = [dice.whole(1, 9), dice.pick([0, 0.05, 0.2])];
      const ends = groupEnds(weights, 0, share);
      const groups = ends.slice(1).map((end, group) => [...weights.values.subarray(ends[group], end)]);
      const least = start.spent + cheapestRelaxed(groups, listOf(alphabet), listOf(start.open), tau);
      const levelSet = new LevelSet(instance, start, tau, new Work());
      const code = runToEnd(enumerate(instance, start, levelSet, ends, Number.POSITIVE_INFINITY, new Work()));
      expectAtMost(least, code?.cost ?? -1);
      expectAtMost(code?.cost ?? Number.POSITIVE_INFINITY, least * (1 + 1e-9));
      expectAtMost(least, bestCompletion(instance, start) + tau * alphabet.costs[0] * share * weights.tails[0]);
    });
  });

  it('round to a prefix-free code within the level set, whose tree is small and costs no more (Lemmas 10, 14, Theorem 21)', () => {
    forSeeds(300, (dice) => {
      const { instance, start } = draw(dice, 60);
      const { alphabet, weights } = instance;
      const tau = dice.whole(1, 12);
      const levelSet = new LevelSet(instance, start, tau, new Work());
      const relaxed = levelSet.extend(new Int32Array(levelSet.shallow), levelSet.shallow).signature;
      const rounded = round(relaxed, alphabet, tau);
      expect(isAchievable(listOf(rounded), listOf(start.open), listOf(alphabet))).toBe(true);
      expect([...levelSet.levels]).toEqual(expect.arrayContaining([...rounded.costs]));
      expectAtMost(
        (relaxed.costs.at(-1) as number) - relaxed.costs[0],
        secondCost(alphabet) * Math.ceil(Math.log2(weights.count)),
      );
      rounded.costs.forEach((depth, level) => {
        expectAtMost(
          depth - relaxed.costs[level],
          2 * secondCost(alphabet) * (Math.log2(relaxed.costs[level] - relaxed.costs[0] + 1) + 2),
        );
      });
      const moves = levelSet.treeOf(rounded);
      expect(moves.reduce((sum, { splits }) => sum + splits, 0)).toBeLessThan(weights.count);
      expectAtMost(planOf(instance, start, moves, new Work()).cost, costWith(instance, start, rounded));
    });
  });

  it('visit only the levels in use, however dear a letter is (Lemma 14)', () => {
    const { instance, start } = problemOf([1, 1, 1e-20], [1, 1, 1e9]);
    expect(new LevelSet(instance, start, 4, new Work()).levels.length).toBeLessThan(50);
    for (const dear of [1e9, 1e17]) {
      expect(buildCode([1, 1, 1e-20], [1, 1, dear], { method: 'paper', epsilon: 0.4 }).codeword(2)).toEqual([2]);
    }
    const walk = new LevelWalk({ costs: [0], counts: [1] }, { costs: [1e9, 1e15], counts: [2, 1] });
    for (let level = 0; level < 20; level++) walk.split(walk.reach(Number.POSITIVE_INFINITY));
    expect([walk.depth, walk.batches]).toEqual([19e9, 20]);
  });
});

describe("the method 'paper'", () => {
  it('finishes within 1 + epsilon of the brute-force optimum, with a true bound, for costs of every kind', () => {
    forSeeds(250, (dice) => {
      const input = dice.input(dice.whole(2, 8));
      const epsilon = dice.pick([0.45, 0.3, 0.2]);
      const code = buildCode(input.weights, input.costs, { method: 'paper', epsilon, roots: input.roots });
      const optimum = optimumOf(input);
      expectValid(code, input);
      expectAtMost(code.lowerBound, optimum);
      expectAtMost(code.cost, (1 + epsilon) * optimum);
      expect(JSON.stringify(code.stages)).not.toContain('work limit');
    });
  });

  it('gives all symbols of a group codewords of one cost, even where splitting a group would be cheaper', () => {
    const costs = [1, 2];
    const epsilon = 0.4;
    const share = epsilon / thresholdOf(signatureOf(costs), epsilon);
    let restricted = 0;
    for (let count = 31; count <= 60; count++) {
      const weights = Array.from({ length: count }, (_, rank) => 2 * count - rank);
      const code = buildCode(weights, costs, { method: 'paper', epsilon });
      // Building the tree moves a codeword up if the groups left a place free. The other codes are the relaxed ones.
      const enumeration = code.stages.find(({ name }) => name === 'enumerate');
      if (enumeration?.detail !== `finished, with a relaxed code of cost ${code.cost}`) continue;
      const depths = weights.map((_, symbol) => wordCost(code.codeword(symbol), costs));
      const ends = groupEnds(problemOf(weights, costs).instance.weights, 0, share);
      const changes = [...depths.keys()].filter((rank) => depths[rank] !== depths[rank - 1]);
      expect(ends).toEqual(expect.arrayContaining(changes));
      if (code.cost > buildCode(weights, costs, { epsilon: 1e-6 }).cost) restricted++;
    }
    expect(restricted).toBeGreaterThan(0);
  });

  it('rounds the codewords from tau down, and lists Round only if there are any', () => {
    const weights = zipf(3000, 1e4);
    const { threshold, group, round, bound } = stagesOf(weights, [1, 2], 0.4);
    expect([threshold, group]).toEqual(['tau is 12', '26 groups']);
    expect(round).toMatch(/^\d{4} codewords/);
    // A relaxed code taken for a prefix-free one runs out of nodes, and costs far more.
    expectAtMost(Number(/cost (\d+)/.exec(bound)?.[1]), 1.06 * buildCode(weights, [1, 2]).cost);
    expect(stagesOf([4, 3, 2, 1], [1, 2], 0.4)).not.toHaveProperty('round');
  });

  it('coarsens by Subroutine 1, and needs its chunks and its runts', () => {
    expect(stagesOf(zipf(20), [1, Math.SQRT2, Math.PI], 0.4).coarsen).toBe('letter costs 2,3,7');
    expect(stagesOf(zipf(20), [1, 1000], 0.4).chunk).toBe('400 cheapest letters to a chunk');
    for (const weights of [zipf(3000, 1e4), [1e9, ...zipf(300)]]) {
      const { cost, stages } = buildCode(weights, [1, 1000], { method: 'paper', epsilon: 0.4, workLimit: 1e8 });
      expect(JSON.stringify(stages)).not.toContain('work limit');
      expectAtMost(cost, 1.2 * buildCode(weights, [1, 1000]).lowerBound);
    }
  });

  it('obeys the work limit, with a valid code and a true bound', () => {
    const input = { weights: zipf(2000), costs: [1, Math.SQRT2] };
    const best = buildCode(input.weights, input.costs).cost;
    for (const [epsilon, workLimit] of [
      [0.1, 0],
      [0.1, 1.2e7],
      [1e-9, 4e9],
    ]) {
      const code = buildCode(input.weights, input.costs, { method: 'paper', epsilon, workLimit });
      expectValid(code, input);
      expectAtMost(code.lowerBound, best);
      expect(JSON.stringify(code.stages)).toContain('stopped at the work limit');
    }
  });

  it('refuses an epsilon whose levels would not fit in memory', () => {
    expect(() =>
      buildCode([3, 2, 1], [1, 2], { method: 'paper', epsilon: 1e-9, workLimit: Number.POSITIVE_INFINITY }),
    ).toThrow(/too small/);
  });

  it('is the only other method', () => {
    expect(() => buildCode([1, 2], [1, 2], { method: 'karp' })).toThrow(
      /method must be "search" or "paper", got "karp"/,
    );
  });
});
