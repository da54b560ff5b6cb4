import { expect } from 'vitest';
import type { Instance, Signature, State } from '../../src/solver/core/instance.js';
import { buildCode, type PrefixCode } from '../../src/solver/index.js';
import { bruteForce } from './brute-force.js';
import type { Input } from './instances.js';

/** The relative error allowed for sums taken in another order. */
const ROUNDING = 1e-12;

export function expectAtMost(value: number, limit: number): void {
  expect(value).toBeLessThanOrEqual(limit * (1 + ROUNDING));
}

export function expectSame(value: number, other: number): void {
  expectAtMost(value, other);
  expectAtMost(other, value);
}

export function wordCost(word: readonly number[], costs: readonly number[]): number {
  return word.reduce((sum, letter) => sum + costs[letter], 0);
}

export function isPrefixFree(words: readonly (readonly number[])[]): boolean {
  const spelled = words.map((word) => word.map((letter) => `${letter} `).join('')).sort();
  return spelled.every((word, index) => index === 0 || !word.startsWith(spelled[index - 1]));
}

/** From the codewords alone: they are prefix-free, start with a root, and cost what the code says. */
export function expectValid(
  code: Pick<PrefixCode, 'codeword' | 'cost'>,
  { weights, costs, roots = [[]] }: Input,
): void {
  const words = weights.map((_, symbol) => code.codeword(symbol));
  expect(isPrefixFree(words)).toBe(true);
  expect(words.every((word) => roots.some((root) => root.every((letter, at) => word[at] === letter)))).toBe(true);
  expectSame(
    code.cost,
    words.reduce((sum, word, symbol) => sum + weights[symbol] * wordCost(word, costs), 0),
  );
}

export function optimumOf({ weights, costs, roots = [[]] }: Input): number {
  const rootCosts = roots.map((root) => wordCost(root, costs));
  return bruteForce(weights, costs, rootCosts);
}

/** One entry for each letter, node or codeword of a signature. */
export function listOf({ costs, counts }: Signature): number[] {
  return costs.flatMap((cost, level) => Array<number>(counts[level]).fill(cost));
}

/** The least cost of any code that completes a state, by brute force. */
export function bestCompletion({ weights, alphabet }: Instance, { placed, spent, open }: State): number {
  return spent + bruteForce([...weights.values.subarray(placed)], listOf(alphabet), listOf(open));
}

/** Whether some prefix-free code has these whole depths: Karp's capacity constraint, with all spare nodes parents. */
export function isAchievable(
  depths: readonly number[],
  rootCosts: readonly number[],
  costs: readonly number[],
): boolean {
  const countAt = (list: readonly number[], level: number): number => list.filter((depth) => depth === level).length;
  const parents: number[] = [];
  for (let level = 0; level <= Math.max(...depths); level++) {
    const nodes = costs.reduce((sum, cost) => sum + (parents[level - cost] ?? 0), countAt(rootCosts, level));
    parents.push(nodes - countAt(depths, level));
  }
  return parents.every((count) => count >= 0);
}

export function expectProved(input: Input, epsilon: number): PrefixCode {
  const code = buildCode(input.weights, input.costs, { epsilon, roots: input.roots });
  expectValid(code, input);
  expectAtMost(code.cost, (1 + epsilon) * code.lowerBound);
  expect(code.proved).toBe(true);
  return code;
}

export function expectBracket(input: Input, epsilon: number, optimum: number = optimumOf(input)): void {
  const code = expectProved(input, epsilon);
  expectAtMost(code.lowerBound, optimum);
  expectAtMost(optimum, code.cost);
}
