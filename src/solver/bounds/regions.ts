// Branch and bound on how many symbols lie on or above each level. A set of codes is a pair of limits for each level,
// the linear program bounds it, and dividing one level's limits makes two sets. It dives until a set is ruled out,
// which finds codes and keeps pivots few, and then goes on from the set with the least bound.

import type { Task } from '../core/work.js';
import type { LevelProgram, Limits } from './simplex.js';

/** A count within this distance of an allowed one is treated as equal to it. */
export const WHOLE = 1e-6;
/** With this many regions waiting, the latest is always taken next, so that their number stops growing. */
const MOST_WAITING = 1000;

/** The codes within some limits, of which none costs less than `bound`. */
export interface Region extends Limits {
  bound: number;
}

/** The codes with at most `below` symbols by a level, and those with at least `above`; and which to try first. */
export type Division = [level: number, below: number, above: number, isMoreFirst: boolean];

/** A region that waits. There can be millions of levels, but few distinct limits, so those are held as runs. */
type Waiting = Omit<Region, 'fewest' | 'most'> & Record<'fewest' | 'most', Run[]>;
type Run = readonly [firstLevel: number, limit: number];

function runsOf(limits: Int32Array): Run[] {
  const runs: Run[] = [];
  for (let level = 0; level < limits.length; level++) {
    if (level === 0 || limits[level] !== limits[level - 1]) runs.push([level, limits[level]]);
  }
  return runs;
}

/** The regions that are still to be looked at, and the least bound of those that are done with. */
export class Regions {
  readonly waiting: Waiting[];
  /** Divisions in a row. A dive along a run of equal weights can go on and on, so it ends after one for each level. */
  private dive = 0;
  private closed = Number.POSITIVE_INFINITY;

  /** Starts with all codes, for limits on `levels` levels. The program may cover only the first of them. */
  constructor(
    private readonly program: LevelProgram,
    private readonly levels: number,
    placed: number,
    count: number,
  ) {
    this.waiting = [{ fewest: [[0, placed]], most: [[0, count]], bound: 0 }];
  }

  private limitsOf(runs: readonly Run[]): Int32Array {
    const limits = new Int32Array(this.levels);
    for (const [at, [firstLevel, limit]] of runs.entries()) limits.fill(limit, firstLevel, runs[at + 1]?.[0]);
    return limits;
  }

  /** No code outside the region last taken costs less. */
  get bound(): number {
    return this.waiting.reduce((least, { bound }) => Math.min(least, bound), this.closed);
  }

  /** Takes the next region, with the program solved for it unless its bound reaches the cutoff anyway. */
  *take(cutoff: number): Task<Region | undefined> {
    const { waiting } = this;
    let next = waiting.length - 1;
    if (this.dive > this.program.levels) this.dive = 0;
    if (this.dive === 0 && waiting.length < MOST_WAITING) {
      next = waiting.reduce((least, { bound }, at) => (bound < waiting[least].bound ? at : least), next);
    }
    const [taken] = waiting.splice(next, 1);
    if (!taken) return undefined;
    const region = { ...taken, fewest: this.limitsOf(taken.fewest), most: this.limitsOf(taken.most) };
    if (region.bound < cutoff) {
      let bound = yield* this.program.solve(region, cutoff);
      // After a numerical failure the program starts afresh, and so takes another route.
      if (Number.isNaN(bound)) bound = yield* this.program.solve(region, cutoff);
      if (bound > region.bound) region.bound = bound;
    }
    return region;
  }

  close({ bound }: Region): void {
    this.closed = Math.min(this.closed, bound);
    this.dive = 0;
  }

  /**
   * Chooses where to divide a region. `around` gives the allowed counts on either side of a count. Among the first
   * `levels` levels whose count lies strictly between those, it picks the one where both parts' bounds would rise most.
   */
  bestDivision(
    region: Region,
    levels: number,
    cutoff: number,
    around: (count: number) => [number, number],
  ): Division | undefined {
    const { program } = this;
    const room = cutoff - region.bound;
    let best: Division | undefined;
    let greatest = -1;
    for (let level = 0; level < levels; level++) {
      const count = program.values[level];
      const [below, above] = around(count);
      const isBetween = count - below > WHOLE && above - count > WHOLE;
      if (!isBetween || below < region.fewest[level] || above > region.most[level]) continue;
      // The small addition keeps one gain of 0 from hiding the other in their product.
      const [down, up] = [below, above].map((target) => program.penalty(region, level, target, room) + room / 1e4);
      if (down * up > greatest) {
        greatest = down * up;
        best = [level, below, above, up < down];
      }
    }
    return best;
  }

  /** Both parts are smaller than the region, so the tree is finite. */
  divide(region: Region, [level, below, above, isMoreFirst]: Division): void {
    const most = region.most.map((limit, at) => (at <= level ? Math.min(limit, below) : limit));
    const fewest = region.fewest.map((limit, at) => (at >= level ? Math.max(limit, above) : limit));
    const fewer = { ...region, most };
    const more = { ...region, fewest };
    this.add(isMoreFirst ? [fewer, more] : [more, fewer]);
  }

  /** Adds the parts of the region last taken. The last of them comes next. */
  add(parts: readonly Region[]): void {
    this.dive++;
    for (const part of parts) this.waiting.push({ ...part, fewest: runsOf(part.fewest), most: runsOf(part.most) });
  }
}
