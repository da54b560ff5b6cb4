import type { Grid } from '../prices/grid.js';
import { type Signature, signatureOf } from '../signature.js';

/** An interior-point solution stops this short of whole numbers that it is heading for. */
const NEARLY_WHOLE = 0.01;

/**
 * Lemma 29: the fraction of a symbol on each level moves down a level, along the cheapest letter. What is left is the
 * signature of a prefix-free code, for all the symbols that the solution places on the grid.
 */
export function roundFractions({ origin, step }: Grid, placed: Float64Array): Signature {
  const whole = placed.map((symbols) => Math.floor(symbols + NEARLY_WHOLE));
  for (let level = whole.length - 2; level >= 0; level--) whole[level] = Math.min(whole[level], whole[level + 1]);
  const depths: number[] = [];
  const counts: number[] = [];
  whole.forEach((symbols, level) => {
    const leaves = level === 0 ? symbols : symbols - whole[level - 1];
    if (leaves === 0) return;
    depths.push(origin + level * step);
    counts.push(leaves);
  });
  return signatureOf(depths, counts);
}
