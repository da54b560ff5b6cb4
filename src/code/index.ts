import type { BuildCodeOptions } from './options.js';
import { type PrefixCode, prefixCodeOf } from './prefix-code.js';
import { solve } from './solve.js';

export { type ErrorCode, LopsidedError } from '../errors.js';
export type { BuildCodeOptions, PrefixCode };

/**
 * A prefix code that costs at most 1 + epsilon times the optimum, with the lower bound that proves it.
 * Neither input need be sorted, and the same input always gives the same code.
 */
export function buildCode(
  weights: ArrayLike<number>,
  costs: ArrayLike<number>,
  options?: BuildCodeOptions,
): PrefixCode {
  return prefixCodeOf(solve(weights, costs, options));
}
