import { LopsidedError, showValue } from '../errors.js';

/** A copy of the letter costs, once they are known to describe a channel. */
export function checkCosts(costs: ArrayLike<number>): number[] {
  if (typeof costs !== 'object' || costs === null || typeof costs.length !== 'number') {
    throw new LopsidedError('INVALID_CHANNEL', 'letter costs must be a list of numbers');
  }
  if (costs.length < 2) {
    throw new LopsidedError('INVALID_CHANNEL', `a channel needs at least two letters, got ${costs.length}`);
  }
  return Array.from(costs, (cost, letter) => {
    if (typeof cost !== 'number' || !Number.isFinite(cost)) {
      throw new LopsidedError(
        'INVALID_CHANNEL',
        `the cost of letter ${letter} is not a finite number: ${showValue(cost)}`,
      );
    }
    if (cost < 0) throw new LopsidedError('INVALID_CHANNEL', `the cost of letter ${letter} is negative: ${cost}`);
    return cost + 0; // -0 becomes 0
  });
}

/** The indices of the cheapest letter and the next cheapest; ties go to the earlier letter. */
export function cheapestTwo(costs: readonly number[]): [number, number] {
  const [first, second] = [...costs.keys()].sort((left, right) => costs[left] - costs[right]);
  return [first, second];
}
