// Random numbers that are the same in every engine, for noise, tests and benchmarks.

import { checkWhole } from '../errors.js';
import { mix } from '../platform/hash.js';

/** A repeatable source of numbers in [0, 1): a Weyl sequence through MurmurHash3's finalizer. */
export function seededRandom(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return (mix(state) >>> 0) / 2 ** 32;
  };
}

/** A Gaussian number with mean 0, by Box and Muller's transform. It makes two draws. */
export function gaussian(random: () => number, deviation: number): number {
  return deviation * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

export function checkSeed(seed = 1): number {
  return checkWhole('the seed', seed, 0, 2 ** 32 - 1);
}
