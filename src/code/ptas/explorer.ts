import type { Instance, State, Step } from '../instance.js';
import { bottomDrops } from '../prices/bottom.js';
import { PriceCurve } from '../prices/curve.js';
import { type Grid, gridOf } from '../prices/grid.js';
import type { Guide } from '../prices/guide.js';
import type { KraftGuide } from '../prices/kraft.js';
import { refineDrops, relax } from '../prices/relaxation.js';
import { SlidingGuide } from '../prices/sliding.js';
import type { Task } from '../work.js';
import { type Branch, boundOf, branchAt, stepsOf } from './branch.js';
import { unchunk } from './chunk.js';
import { type Coarse, coarsen, coarseState } from './coarsen.js';
import { followFractions, roundFractions } from './fractional.js';
import type { Progress } from './progress.js';
import { stepsTo } from './round.js';
import { type SearchResult, search } from './search.js';
import { thresholdOf } from './threshold.js';

/** Where prices come from, in order of strength and of cost. */
export type Pricing = 'kraft' | 'bottom' | 'program';

/** The error budget of one pass. Each loss is a share of the cost. */
export interface Budget {
  /** For the grid of the linear program, and the finer one of the prices made from it. These weaken the bound. */
  readonly gridLoss: number;
  readonly curveLoss: number;
  /** For each of the program's groups, its last level and its stopping point, and for ranges of runts. */
  readonly programLoss: number;
  /** For coarse costs and chunks, which worsen the code. */
  readonly latticeLoss: number;
  /** For the threshold and Round. */
  readonly roundLoss: number;
  /** A state stays on the true costs until it has open nodes on more levels than this. */
  readonly mostLevels: number;
}

/** Runs the stages below one state: on the true costs while that is cheap, and on coarse ones from there. */
export class Explorer {
  private readonly coarse: Coarse | undefined;

  constructor(
    readonly progress: Progress,
    readonly kraft: KraftGuide,
    private readonly pricing: Pricing,
    readonly budget: Budget,
  ) {
    this.coarse = coarsen(progress.instance, budget.latticeLoss);
  }

  /** Prices for the true costs that suit a branch. */
  guideFor(branch: Branch): Task<Guide> {
    return this.price(this.progress.instance, branch, (steps) => stepsOf(branch.trail).concat(steps));
  }

  /** Searches below a branch for a better code, and on coarse costs too unless that width is 0. Returns a lower bound for the branch. */
  *explore(branch: Branch, guide: Guide, width: number, coarseWidth: number): Task<number> {
    const { progress, coarse } = this;
    const result = yield* this.search(progress.instance, branch, guide, width, (steps) => steps);
    const { unfinished } = result;
    if (coarse && coarseWidth > 0 && unfinished && !progress.settles(result.bound) && !progress.work.exhausted) {
      const { instance, chunk } = coarse;
      progress.note('coarsen', `letter costs ${listed(instance.alphabet.costs)}`);
      if (chunk > 1) progress.note('chunk', `${chunk} cheapest letters to a chunk`);
      const start = branchAt(coarseState(unfinished, coarse));
      const toTrue = (steps: readonly Step[]): Step[] => stepsOf(unfinished.trail).concat(unchunk(steps, chunk));
      const coarseGuide = yield* this.price(instance, start, toTrue);
      yield* this.search(instance, start, coarseGuide, coarseWidth, toTrue);
    }
    return result.bound;
  }

  private *price(instance: Instance, state: State, toTrue: (steps: readonly Step[]) => readonly Step[]): Task<Guide> {
    const { progress, budget } = this;
    const kraft = this.kraft.over(instance);
    if (this.pricing === 'kraft') return kraft;
    const guideOf = (grid: Grid, drops: Float64Array): SlidingGuide => {
      progress.work.spend(grid.levels * (CURVE_WORK + 4 * grid.offsets.length));
      return new SlidingGuide(instance, new PriceCurve(instance.weights, grid, drops), kraft, progress.work);
    };
    const fine = gridOf(instance, state, budget.curveLoss, budget.programLoss);
    progress.note('prices', `on ${fine.levels} levels`);
    const bottomOn = (grid: Grid): SlidingGuide =>
      strongest(
        instance,
        state,
        bottomDrops(instance.weights, state.placed, grid).map((drops) => guideOf(grid, drops)),
      );
    if (this.pricing === 'bottom') return bottomOn(fine);
    const grid = gridOf(instance, state, budget.gridLoss, budget.programLoss);
    const guess = bottomOn(grid).pricesOn(grid);
    const relaxation = yield* relax(instance, state, grid, guess, budget.programLoss, progress.work);
    if (!relaxation) return bottomOn(fine);
    progress.note('group', `${relaxation.groups} groups in a linear program on ${grid.levels} levels`);
    const roundings = [followFractions(relaxation)];
    if (grid.exact) {
      const depths = grid.supply.map((_, level) => grid.origin + level);
      roundings.push(stepsTo(roundFractions(depths, relaxation.placed), state, instance));
    }
    for (const steps of roundings) {
      if (progress.offer(toTrue(steps)))
        progress.note('fractions', "rounding the program's solution gave a better code");
    }
    const guide = guideOf(grid, relaxation.drops);
    if (grid.exact) return guide;
    return strongest(instance, state, [guide, guideOf(fine, refineDrops(relaxation.drops, grid, fine))]);
  }

  private *search(
    instance: Instance,
    start: Branch,
    guide: Guide,
    width: number,
    toTrue: (steps: readonly Step[]) => readonly Step[],
  ): Task<SearchResult> {
    const { progress, budget } = this;
    const isTrue = instance === progress.instance;
    const threshold = thresholdOf(instance, start, budget.roundLoss);
    const result = yield* search(instance, start, {
      guide,
      threshold,
      width,
      mostLevels: isTrue && this.coarse ? budget.mostLevels : Number.POSITIVE_INFINITY,
      known: isTrue ? progress.best.cost : Number.POSITIVE_INFINITY,
      // A narrow search gains little by pruning within epsilon, and would miss better codes.
      cutoff: isTrue && width > NARROW ? progress.cutoff : (cost) => cost,
      work: progress.work,
    });
    progress.states += result.states;
    if (isTrue && !start.trail) {
      progress.note(
        'threshold',
        `tau is ${Math.ceil(threshold.tau / instance.alphabet.costs[0])} cheapest letters deep`,
      );
    }
    progress.note('search', `${progress.states} states searched, with each symbol a group of its own`);
    if (result.plan && progress.offer(toTrue(result.plan.steps)) && result.plan.rounded > 0) {
      progress.note('round', `${result.plan.rounded} light symbols extended greedily and made prefix-free`);
    }
    return result;
  }
}

export const NARROW = 8;

function listed(costs: readonly number[]): string {
  return costs.length > 8 ? `${costs.slice(0, 8).join(',')},...` : costs.join(',');
}

const CURVE_WORK = 60;

function strongest(instance: Instance, state: State, guides: readonly SlidingGuide[]): SlidingGuide {
  const bounds = guides.map((guide) => boundOf(instance, guide, state));
  return guides[Math.max(0, bounds.indexOf(Math.max(...bounds)))];
}
