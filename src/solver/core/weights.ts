// The symbols' weights: checked, sorted downward, and summed so that any run of them is costed in constant time.
// A symbol's place in that order is its rank.
import { refuseWeights } from '../../errors.js';
import { pooled } from '../../platform/pool.js';

/** Which of a double's two 32-bit words holds its exponent on this machine. */
const HIGH_WORD = new Uint32Array(Float64Array.of(1).buffer)[0] === 0 ? 1 : 0;
/** Below this length, clearing the buckets of an 11-bit digit takes longer than the passes it saves. */
const SHORT_INPUT = 4096;
/** Up to this length, an insertion sort is done before the buckets would be allocated. */
const TINY_INPUT = 64;

/** Weights by rank, heaviest first, in a unit that keeps every sum far from overflow. */
export interface Weights {
  readonly count: number;
  readonly values: Float64Array;
  /** tails[m] is the total weight after the m heaviest symbols: convex in m, and 0 at `count`. */
  readonly tails: Float64Array;
  /** surprisals[m] is the sum of weight x ln(heaviest / weight) over the same symbols. No term is negative. */
  readonly surprisals: Float64Array;
  /** The caller's weight for a value of 1. A power of two, so that scaling is exact. */
  readonly unit: number;
}

/** A code's cost in the caller's units, unless a double cannot hold it. */
export function checkCodeCost(cost: number): number {
  if (Number.isFinite(cost)) return cost;
  return refuseWeights('the cost of the code overflows: scale the weights or the costs down');
}

/** A copy of the weights, once they are known to be valid. */
export function checkWeights(weights: ArrayLike<number>): Float64Array {
  if (typeof weights !== 'object' || !Number.isInteger(weights?.length)) {
    refuseWeights('weights must be an array or a typed array of numbers');
  }
  if (weights.length < 1) refuseWeights('a code needs at least one weight, got none');
  const copy = pooled(Float64Array, weights.length);
  for (let symbol = 0; symbol < copy.length; symbol++) {
    const weight = weights[symbol];
    if (typeof weight !== 'number' || !(weight >= 0 && weight <= Number.MAX_VALUE)) {
      const found = typeof weight === 'number' ? weight : `a value of type ${typeof weight}`;
      refuseWeights(`weight ${symbol} must be a finite number of 0 or more, got ${found}`);
    }
    // The sort reads bit patterns, and would take -0 for the largest weight.
    copy[symbol] = Math.abs(weight);
  }
  return copy;
}

/** `spare` is as long as `sorted`, and is overwritten. */
export function weightsOf(sorted: Float64Array, spare: Float64Array): Weights {
  const exponent = sorted[0] > 0 ? Math.floor(Math.log2(sorted[0])) : 0;
  const unit = Math.abs(exponent) > 64 ? 2 ** Math.min(exponent, 1023) : 1;
  const values = unit === 1 ? sorted : sorted.map((weight) => weight / unit);
  return { count: values.length, values, tails: tailsOf(values), surprisals: fillSurprisals(values, spare), unit };
}

/** Kahan's summation, from the light end: the error of a tail does not grow with the number of symbols. */
function tailsOf(values: Float64Array): Float64Array {
  const tails = pooled(Float64Array, values.length + 1);
  for (let rank = values.length - 1, sum = 0, lost = 0; rank >= 0; rank--) {
    const term = values[rank] - lost;
    const next = sum + term;
    lost = next - sum - term;
    sum = next;
    tails[rank] = sum;
  }
  return tails;
}

function fillSurprisals(values: Float64Array, sums: Float64Array): Float64Array {
  for (let rank = values.length - 1, weight = 0, term = 0, sum = 0; rank >= 0; rank--) {
    if (values[rank] !== weight) {
      weight = values[rank];
      term = weight * Math.log(Math.min(values[0] / weight, Number.MAX_VALUE));
    }
    sum += term;
    sums[rank] = sum;
  }
  return sums;
}

export interface Sorted {
  readonly values: Float64Array;
  /** For each rank, the index that the value had. Equal values keep their order. */
  readonly order: Int32Array;
}

/**
 * Sorts non-negative numbers downward in linear time, overwriting `input`. Such doubles order as their bit patterns
 * do, so this is a radix sort; the built-in sort is slower and cannot carry indices along. The `spare` arrays are left
 * over for other uses: at millions of symbols, touching new memory takes longer than the work done in it.
 */
export function sortDownward(input: Float64Array): Sorted & { readonly spare: Sorted } {
  const { length } = input;
  if (length <= TINY_INPUT) return sortByInsertion(input);
  const digitBits = length < SHORT_INPUT ? 8 : 11;
  const buckets = new Int32Array(1 << digitBits);
  let sorted: Sorted = { values: input, order: identity(length) };
  let spare: Sorted = { values: new Float64Array(length), order: new Int32Array(length) };
  for (const word of [1 - HIGH_WORD, HIGH_WORD]) {
    // Counts use few of a double's bits, so digits start only where some values differ.
    let varying = varyingBits(wordsOf(sorted.values), word);
    while (varying !== 0) {
      const shift = 31 - Math.clz32(varying & -varying);
      findStarts(wordsOf(sorted.values), word, shift, buckets);
      distribute(sorted, spare, word, shift, buckets);
      [sorted, spare] = [spare, sorted];
      varying &= ~((buckets.length - 1) << shift);
    }
  }
  return { ...sorted, spare };
}

function sortByInsertion(values: Float64Array): ReturnType<typeof sortDownward> {
  const order = pooled(Int32Array, values.length);
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    let rank = index;
    for (; rank > 0 && values[rank - 1] < value; rank--) {
      values[rank] = values[rank - 1];
      order[rank] = order[rank - 1];
    }
    values[rank] = value;
    order[rank] = index;
  }
  const spare = { values: pooled(Float64Array, values.length), order: pooled(Int32Array, values.length) };
  return { values, order, spare };
}

function identity(length: number): Int32Array {
  const order = new Int32Array(length);
  for (let index = 0; index < length; index++) order[index] = index;
  return order;
}

function wordsOf(values: Float64Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
}

function varyingBits(words: Int32Array, word: number): number {
  let varying = 0;
  for (let index = word; index < words.length; index += 2) varying |= words[index] ^ words[word];
  return varying;
}

function findStarts(words: Int32Array, word: number, shift: number, buckets: Int32Array): void {
  const mask = buckets.length - 1;
  buckets.fill(0);
  for (let index = word; index < words.length; index += 2) buckets[(words[index] >>> shift) & mask]++;
  for (let digit = mask, start = 0; digit >= 0; digit--) {
    const size = buckets[digit];
    buckets[digit] = start;
    start += size;
  }
}

function distribute({ values, order }: Sorted, target: Sorted, word: number, shift: number, starts: Int32Array): void {
  const words = wordsOf(values);
  const mask = starts.length - 1;
  const { values: targetValues, order: targetOrder } = target;
  for (let index = 0; index < values.length; index++) {
    const place = starts[(words[2 * index + word] >>> shift) & mask]++;
    targetValues[place] = values[index];
    targetOrder[place] = order[index];
  }
}
