// Fig. 7 of the paper: tries the assignments of groups to the levels above tau, and extends each greedily. As its
// section 5 advises, only monotone assignments are tried, and sets of them are ruled out by lower bounds. Nothing else
// is skipped, so the result is a cheapest relaxed code that respects the groups. Unpruned, it would take
// exp(O(log^2(1 / epsilon) / epsilon^3)) time.

import { reachOf } from '../bounds/grid.js';
import { type Division, type Region, Regions, WHOLE } from '../bounds/regions.js';
import { LevelProgram, MOST_GROWTH } from '../bounds/simplex.js';
import { type Instance, type Signature, type State, secondCost } from '../core/instance.js';
import { nodeDepths } from '../core/moves.js';
import { firstPassing } from '../core/numeric.js';
import type { Task, Work } from '../core/work.js';
import type { LevelSet } from './relaxed.js';

/** Costs this close count as a tie. Otherwise the rounding errors of the bounds would keep every tie alive. */
const TIE = 1e-9;
/** Limits for the linear program, which only prunes: its levels and its pieces. */
const MOST_LEVELS = 600;
const MOST_PIECES = 4096;

/** A relaxed code, by its signature. */
export interface RelaxedCode {
  readonly signature: Signature;
  readonly cost: number;
}

/**
 * The cheapest relaxed code below a state that respects the groups, if it costs less than `known`. If the work runs
 * out, it is the cheapest so far. `groups` lists the ranks at which they begin and end.
 */
export function* enumerate(
  instance: Instance,
  state: State,
  levelSet: LevelSet,
  groups: readonly number[],
  known: number,
  work: Work,
): Task<RelaxedCode | undefined> {
  const { alphabet, weights, rate } = instance;
  const { shallow, tau } = levelSet;
  const growth = Math.min(MOST_GROWTH, rate * (tau + secondCost(alphabet)) + Math.log(weights.count));
  const reach = state.open.costs[0] + Math.min(reachOf(instance, state, TIE), growth / rate) + secondCost(alphabet);
  const depths = nodeDepths(alphabet, state.open, MOST_LEVELS, (depth) => depth >= reach);
  const program = new LevelProgram(instance, state, depths, work, MOST_PIECES, { tau, groups });
  const regions = new Regions(program, Math.max(shallow, program.levels), state.placed, weights.count);
  let best: RelaxedCode | undefined;
  let cutoff = known * (1 - TIE);
  const around = (count: number): [number, number] => {
    const group = firstPassing(1, groups.length - 1, (next) => groups[next] > count);
    return [groups[group - 1], groups[group]];
  };
  const consider = (placed: ArrayLike<number>): void => {
    const code = levelSet.extend(placed, shallow);
    if (code.cost < cutoff) {
      best = code;
      cutoff = code.cost * (1 - TIE);
    }
  };

  const placed = new Int32Array(shallow).fill(state.placed);

  /** Tries one assignment of a region, and says how to divide the region unless it can hold no better one. */
  const examine = (region: Region): Division | undefined => {
    const { fewest, most } = region;
    work.spend(40 * shallow);
    // The assignment at or just below the program's.
    let fixed = shallow;
    for (let level = 0; level < shallow; level++) {
      const wanted = level < program.levels ? program.values[level] + WHOLE : weights.count;
      const rounded = wanted < most[level] ? around(wanted)[0] : most[level];
      placed[level] = Math.max(rounded, fewest[level], placed[level - 1] ?? 0);
      if (fewest[level] < most[level]) fixed = Math.min(fixed, level);
    }
    consider(placed);
    if (fixed === shallow || region.bound >= cutoff || levelSet.extend(fewest, fixed).cost >= cutoff) return undefined;
    // Where the program is no help, the first open level is divided, so the enumeration never depends on it.
    const isFull = placed[fixed] === most[fixed];
    const first: Division = [fixed, ...around(placed[fixed] - (isFull ? 1 : 0)), isFull];
    return regions.bestDivision(region, Math.min(shallow, program.levels), cutoff, around) ?? first;
  };

  // With no group assigned there is always an extension.
  consider(placed);
  while (!work.exhausted) {
    const region = yield* regions.take(cutoff);
    if (!region) break;
    const division = region.bound < cutoff ? examine(region) : undefined;
    if (division) regions.divide(region, division);
    else regions.close(region);
  }
  return best;
}
