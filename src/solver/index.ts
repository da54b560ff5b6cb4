// The solver's public face, also exported as `lopsided/code`: weights and letter costs in, a prefix code out.
// core/ states the problem and builds the tree, bounds/ proves lower bounds, paper/ is the scheme of Golin, Mathieu and
// Young, search/ is the default method, exact/ closes the last gap, pairs/ is for costs that depend on the letter
// before and for a cap on length, ordered/ keeps the symbols' order, and certify/ writes proofs down.
// docs/algorithm.md explains them.

import type { Certificate } from '../certificate/check.js';
import type { PairCosts } from '../channel/costs.js';
import { LopsidedError, showValue } from '../errors.js';
import { checkKeys } from '../text/options.js';
import { certify } from './certify/certify.js';
import type { Solution, Stage } from './core/solution.js';
import { codewordOf } from './core/tree.js';
import { solveOptimally, solveWithin } from './dispatch.js';
import type { BuildCodeOptions, BuildOptimalCodeOptions } from './options.js';

export { type Certificate, checkCertificate } from '../certificate/check.js';
export { type ErrorCode, LopsidedError } from '../errors.js';
export type { BuildCodeOptions, BuildOptimalCodeOptions, PairCosts };

/** A prefix code, with the bound that says how good it is. */
export interface PrefixCode {
  /** The letters of a symbol's codeword, as indices into the costs. `symbol` is an index into the weights. */
  codeword(symbol: number): number[];
  /** The sum of weight x codeword cost, in the caller's units. */
  readonly cost: number;
  /** No prefix code costs less. */
  readonly lowerBound: number;
  /** Whether the bound proves what was asked for. False when a limit stopped the work first. */
  readonly proved: boolean;
  /** The stages that ran, in order. */
  readonly stages: readonly Stage[];
}

/**
 * A prefix code that costs at most 1 + epsilon times the optimum, with the lower bound that proves it.
 * Neither input need be sorted, and the same input always gives the same code.
 *
 * @example
 * const code = buildCode([50, 30, 15, 5], [1, 2]); // a dot costs 1, and a dash 2
 * code.codeword(0); // the letters for the weight 50
 * code.cost <= 1.01 * code.lowerBound; // true
 *
 * @example
 * // Two keys, where changing keys is quicker than repeating one: pairs[a][b] is the cost of b after a.
 * buildCode([50, 30, 15, 5], { letters: ['f', 'j'], first: [1, 1], pairs: [[3, 1], [1, 3]] });
 */
export function buildCode(
  weights: ArrayLike<number>,
  costs: ArrayLike<number> | PairCosts,
  options: BuildCodeOptions = {},
): PrefixCode {
  checkKeys(options, ['epsilon', 'workLimit', 'method', 'roots', 'maxLength', 'ordered']);
  return prefixCodeOf(solveWithin(weights, costs, options));
}

/**
 * A cheapest prefix code. If the time limit or the signal stops the work first, it is the best code found, with
 * `proved` false and the lower bound that was reached.
 *
 * @example
 * const code = await buildOptimalCode([50, 30, 15, 5], [1, 2], { timeLimit: 5000 });
 * code.proved && code.cost === code.lowerBound; // true
 */
export async function buildOptimalCode(
  weights: ArrayLike<number>,
  costs: ArrayLike<number> | PairCosts,
  options: BuildOptimalCodeOptions = {},
): Promise<PrefixCode> {
  checkKeys(options, ['timeLimit', 'signal', 'roots', 'maxLength', 'ordered']);
  return prefixCodeOf(await solveOptimally(weights, costs, options));
}

/**
 * A prefix code within 1 + epsilon of the optimum, with a proof that `checkCertificate` verifies without the solver.
 * There is none for roots, costs of pairs, a cap on length or an ordered code.
 *
 * @example
 * const certificate = await buildCertificate([50, 30, 15, 5], [1, 2], { epsilon: 0.01 });
 * await writeFile('proof.json', JSON.stringify(certificate));
 */
export async function buildCertificate(
  weights: ArrayLike<number>,
  costs: ArrayLike<number>,
  options: Pick<BuildCodeOptions, 'epsilon' | 'workLimit'> = {},
): Promise<Certificate> {
  checkKeys(options, ['epsilon', 'workLimit']);
  return (await certify(weights, costs, options)).certificate;
}

function prefixCodeOf({ tree, cost, lowerBound, proved, stages }: Solution): PrefixCode {
  const codeword = (symbol: number): number[] => {
    if (Number.isInteger(symbol) && symbol >= 0 && symbol < tree.leaf.length) return codewordOf(tree, symbol);
    throw new LopsidedError('INVALID_INPUT', `the symbols are 0 to ${tree.leaf.length - 1}, got ${showValue(symbol)}`);
  };
  return { codeword, cost, lowerBound, proved, stages };
}
