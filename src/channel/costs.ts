// Costs of letters and of pairs, and their checks. The solver needs this much of a channel and no more.
import { LopsidedError, showValue } from '../errors.js';

export function refuseChannel(problem: string): never {
  throw new LopsidedError('INVALID_CHANNEL', problem);
}

/** `owner` says whose cost it is, should it be refused. */
export function checkCost(cost: unknown, owner: () => string): number {
  if (typeof cost !== 'number' || !Number.isFinite(cost)) {
    refuseChannel(`the cost of ${owner()} is not a finite number: ${showValue(cost)}`);
  }
  if (cost < 0) refuseChannel(`the cost of ${owner()} is negative: ${cost}`);
  return cost + 0; // -0 becomes 0
}

/** A copy of the letter costs, once they are known to describe a channel. Errors use the `spellings`, if given. */
export function checkCosts(costs: ArrayLike<number>, spellings?: readonly string[]): number[] {
  if (typeof costs !== 'object' || costs === null || typeof costs.length !== 'number') {
    refuseChannel('letter costs must be a list of numbers');
  }
  if (costs.length < 2) refuseChannel(`a channel needs at least two letters, got ${costs.length}`);
  const nameOf = (letter: number): string =>
    typeof spellings?.[letter] === 'string' ? showValue(spellings[letter]) : `letter ${letter}`;
  return Array.from(costs).map((cost, letter) => checkCost(cost, () => nameOf(letter)));
}

/** The letters from the cheapest up; ties go to the earlier letter. */
export function lettersByCost(costs: readonly number[]): number[] {
  return costs.map((_, letter) => letter).sort((left, right) => costs[left] - costs[right]);
}

export function cheapestTwo(costs: readonly number[]): number[] {
  return lettersByCost(costs).slice(0, 2);
}

/**
 * Letters whose cost depends on the letter before. `null` forbids a letter in that place.
 *
 * @example
 * const keys: PairCosts = { letters: ['f', 'j'], first: [1, 1], pairs: [[3, 1], [1, null]] }; // never "jj"
 */
export interface PairCosts {
  readonly letters: readonly string[];
  /** The cost of each letter at the start. */
  readonly first: readonly (number | null)[];
  /** `pairs[a][b]` is the cost of b after a. */
  readonly pairs: readonly (readonly (number | null)[])[];
}

/** A frozen copy, once the lists are known to fit together. */
export function checkPairCosts({ letters, first, pairs }: PairCosts): PairCosts {
  if (!Array.isArray(letters)) refuseChannel('"letters" must be a list of spellings');
  if (letters.length < 2) refuseChannel(`a channel needs at least two letters, got ${letters.length}`);
  const checkList = <Item>(list: readonly Item[], name: string, items: string): Item[] =>
    typeof list === 'object' && list?.length === letters.length
      ? Array.from(list)
      : refuseChannel(`${name} must be a list of ${letters.length} ${items}, one for each letter`);
  const checkRow = (row: PairCosts['first'], name: string, place: string): PairCosts['first'] => {
    const check = (cost: number | null, letter: number): number | null =>
      cost === null ? null : checkCost(cost, () => `${showValue(letters[letter])} ${place}`);
    return Object.freeze(checkList(row, name, 'costs').map(check));
  };
  const firstRow = checkRow(first, '"first"', 'at the start');
  const rows = checkList(pairs, '"pairs"', 'rows').map((row, last) =>
    checkRow(row, `row ${last} of "pairs"`, `after ${showValue(letters[last])}`),
  );
  return Object.freeze({ letters: Object.freeze([...letters]), first: firstRow, pairs: Object.freeze(rows) });
}
