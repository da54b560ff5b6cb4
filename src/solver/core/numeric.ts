// Arithmetic that several methods share.

/** Weights, costs or letters, in an array or a typed array. */
export type Numbers = ArrayLike<number>;

/** The first integer in [low, high) that passes a test which stays true from there on; `high` if none does. */
export function firstPassing(low: number, high: number, passes: (value: number) => boolean): number {
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Adds a multiple of one vector to another, in place. */
export function addScaled(target: Float64Array, source: Float64Array, factor: number): void {
  for (let index = 0; index < target.length; index++) target[index] += factor * source[index];
}
