import type { PairCosts } from '../../src/channel/costs.js';

export function asPairs(costs: readonly number[] | PairCosts): PairCosts {
  return 'pairs' in costs ? costs : { letters: costs.map(String), first: costs, pairs: costs.map(() => costs) };
}

/** The least cost over every way to deal the symbols to the letters of every node, down to a length. Infinite for none. */
export function cappedOptimum(weights: number[], costs: readonly number[] | PairCosts, maxLength: number): number {
  const { first, pairs } = asPairs(costs);
  const massOf = (set: number) => weights.reduce((sum, weight, symbol) => sum + ((set >> symbol) & 1) * weight, 0);
  const known = new Map<string, number>();
  const deal = (last: number, left: number, letter: number, set: number): number => {
    if (set === 0) return 0;
    if (left === 0 || letter === first.length) return Number.POSITIVE_INFINITY;
    const key = `${last} ${left} ${letter} ${set}`;
    if (known.has(key)) return known.get(key) as number;
    let best = deal(last, left, letter + 1, set);
    const cost = (last < 0 ? first : pairs[last])[letter];
    for (let part = set; part > 0 && cost !== null; part = (part - 1) & set) {
      const inside = part & (part - 1) ? deal(letter, left - 1, 0, part) : 0;
      best = Math.min(best, cost * massOf(part) + inside + deal(last, left, letter + 1, set ^ part));
    }
    known.set(key, best);
    return best;
  };
  return deal(-1, maxLength, 0, 2 ** weights.length - 1);
}

/** The least cost over every way to give each symbol of each node a letter, none before that of the symbol before. */
export function orderedOptimum(weights: number[], costs: readonly number[]): number {
  if (weights.length === 1) return weights[0] * Math.min(...costs);
  const known = new Map<string, number>();
  const deal = (from: number, to: number, letter: number, isWhole: boolean): number => {
    if (from === to) return 0;
    if (letter === costs.length) return Number.POSITIVE_INFINITY;
    const key = `${from} ${to} ${letter} ${isWhole}`;
    if (known.has(key)) return known.get(key) as number;
    let best = deal(from, to, letter + 1, isWhole);
    for (let cut = from + 1, mass = 0; cut <= (isWhole ? to - 1 : to); cut++) {
      mass += weights[cut - 1];
      const inside = cut - from > 1 ? deal(from, cut, 0, true) : 0;
      best = Math.min(best, costs[letter] * mass + inside + deal(cut, to, letter + 1, false));
    }
    known.set(key, best);
    return best;
  };
  return deal(0, weights.length, 0, true);
}
