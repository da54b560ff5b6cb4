// One seeded trial of the promise that the solver always ends. The tests run a few, and bench/solver.ts runs many.

import { searchAndPolish } from '../../src/solver/build.js';
import { solveBy } from '../../src/solver/solve.js';
import { bruteForce } from './brute-force.js';
import { Dice } from './instances.js';

/** The limit is checked between pieces of work, and no piece on these inputs is larger. */
const OVERRUN = 4e6;

/** Throws if the search overruns its limit or its bound is false. Returns whether it proved its target. */
export function stressTrial(seed: number): boolean {
  const dice = new Dice(seed);
  const { weights, costs } = dice.skewedInput(Math.round(dice.scale(3, 200)));
  const epsilon = dice.pick([0.01, 0.001, 1e-4]);
  const workLimit = dice.pick([...Array(79).fill(4e5), ...Array(20).fill(2e6), 2e7]);
  const run = (limit: number) => {
    let done = 0;
    const { solution } = solveBy(weights, costs, { epsilon, workLimit: limit }, function* (progress) {
      yield* searchAndPolish(progress);
      done = progress.work.done;
    });
    return { ...solution, done };
  };
  const { cost, lowerBound, proved, done } = run(workLimit);
  // The first pass always finishes, since there must be a code.
  if (done > workLimit + OVERRUN && done > run(0).done)
    throw new Error(`seed ${seed}: ${done} units of work for a limit of ${workLimit}`);
  const optimum = weights.length <= 7 ? bruteForce(weights, costs) : cost;
  // A bound that the code's cost refutes is reported as 0.
  if (!(lowerBound > 0 && lowerBound <= optimum * (1 + 1e-12)))
    throw new Error(`seed ${seed}: bound ${lowerBound}, cost ${optimum}`);
  return proved;
}
