// The cheapest code under a cap on length when all letters cost the same, by Larmore and Hirschberg's package-merge.

import { signatureOf } from '../core/instance.js';
import { movesTo } from '../core/moves.js';
import type { Problem } from '../core/problem.js';
import { type Solution, solutionOf, withClosingStages } from '../core/solution.js';

/** The method keeps two bytes for each symbol and length. */
export const MOST_PACKAGE_CELLS = 2 ** 26;

/** For two or more symbols under one root, letters of one positive cost, and a cap that holds the symbols. */
export function solveByPackageMerge(problem: Problem, maxLength: number): Solution {
  const { instance, start, letters } = problem;
  const { values, count } = instance.weights;
  const arity = letters.length;
  // Symbols of no weight fill the tree, so that every parent has all its children. The lightest come first.
  const parents = Math.ceil((count - 1) / (arity - 1));
  const symbols = new Float64Array(parents * (arity - 1) + 1);
  symbols.set(values);
  symbols.reverse();

  // The list for each length, from the longest, merges the symbols with packages of the list before.
  const isPackage: Uint8Array[] = [];
  for (let list = new Float64Array(0); isPackage.length < maxLength; ) {
    const packages = new Float64Array(Math.floor(list.length / arity));
    for (let item = 0; item < packages.length * arity; item++) packages[Math.floor(item / arity)] += list[item];
    list = new Float64Array(symbols.length + packages.length);
    const marks = new Uint8Array(list.length);
    for (let item = 0, packed = 0; item < list.length; item++) {
      const symbol = item - packed;
      marks[item] = Number(symbol === symbols.length || packages[packed] < symbols[symbol]);
      list[item] = marks[item] ? packages[packed++] : symbols[symbol];
    }
    isPackage.unshift(marks);
  }

  // Each symbol among the items that are chosen for a length has a codeword at least that long.
  const lengths = new Array<number>(symbols.length).fill(0);
  let chosen = parents * arity;
  for (const marks of isPackage) {
    const packages = marks.subarray(0, chosen).reduce((sum, mark) => sum + mark, 0);
    for (let symbol = 0; symbol < chosen - packages; symbol++) lengths[symbol]++;
    chosen = packages * arity;
  }
  const moves = movesTo(signatureOf(lengths.reverse().slice(0, count)), start, instance);
  const stages = [{ name: 'package-merge', detail: 'equal letter costs, so it is optimal' }];
  return withClosingStages(solutionOf(problem, { moves, bound: 'optimal', stages }, 0));
}
