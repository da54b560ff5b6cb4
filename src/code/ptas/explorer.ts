import type { Instance, State, Step } from '../instance.js';
import { bottomGuide } from '../prices/bottom.js';
import { gridOf } from '../prices/grid.js';
import type { Guide } from '../prices/guide.js';
import type { KraftGuide } from '../prices/kraft.js';
import { relax } from '../prices/relaxation.js';
import { SlidingGuide } from '../prices/sliding.js';
import type { Task } from '../work.js';
import { type Branch, branchAt, stepsOf } from './branch.js';
import { unchunk } from './chunk.js';
import { type Coarse, coarsen, coarseState } from './coarsen.js';
import { roundFractions } from './fractional.js';
import type { Progress } from './progress.js';
import { stepsTo } from './round.js';
import { type SearchResult, search } from './search.js';
import { thresholdOf } from './threshold.js';

/** Where prices come from, in order of strength and of cost. */
export type Pricing = 'kraft' | 'bottom' | 'program';

/** The error budget of one pass. Each loss is a share of the cost. */
export interface Budget {
  /** For the grid, the groups and the linear program, which weaken the bound. */
  readonly priceLoss: number;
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

  /** Searches below a branch for a better code. Returns a lower bound for the branch. */
  *explore(branch: Branch, guide: Guide, width: number): Task<number> {
    const { progress, coarse } = this;
    const result = yield* this.search(progress.instance, branch, guide, width, (steps) => steps);
    const { unfinished } = result;
    if (coarse && unfinished && !progress.settles(result.bound) && !progress.work.exhausted) {
      const { instance, chunk } = coarse;
      progress.note('coarsen', `letter costs ${listed(instance.alphabet.costs)}`);
      if (chunk > 1) progress.note('chunk', `${chunk} cheapest letters to a chunk`);
      const start = branchAt(coarseState(unfinished, coarse));
      const toTrue = (steps: readonly Step[]): Step[] => stepsOf(unfinished.trail).concat(unchunk(steps, chunk));
      const coarseGuide = yield* this.price(instance, start, toTrue);
      yield* this.search(instance, start, coarseGuide, Math.min(width, MOST_COARSE_WIDTH), toTrue);
    }
    return result.bound;
  }

  private *price(instance: Instance, state: State, toTrue: (steps: readonly Step[]) => readonly Step[]): Task<Guide> {
    const { progress, budget } = this;
    const kraft = this.kraft.over(instance);
    if (this.pricing === 'kraft') return kraft;
    const grid = gridOf(instance, state, budget.priceLoss);
    progress.note('prices', `on ${grid.levels} levels`);
    const relaxation =
      this.pricing === 'program' && (yield* relax(instance, state, grid, budget.priceLoss, progress.work));
    if (!relaxation) return bottomGuide(instance, state, grid, kraft, progress.work);
    progress.note('group', `${relaxation.groups} groups in the linear program`);
    if (grid.exact) {
      const steps = stepsTo(roundFractions(grid, relaxation.placed), state, instance);
      if (progress.offer(toTrue(steps)))
        progress.note('fractions', "rounding the program's solution gave a better code");
    }
    return new SlidingGuide(instance, relaxation.curve, kraft, progress.work);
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
    progress.note('search', `${progress.states} states`);
    if (result.plan && progress.offer(toTrue(result.plan.steps)) && result.plan.rounded > 0) {
      progress.note('round', `${result.plan.rounded} light symbols extended greedily and made prefix-free`);
    }
    return result;
  }
}

export const NARROW = 12;
const MOST_COARSE_WIDTH = 64;

function listed(costs: readonly number[]): string {
  return costs.length > 8 ? `${costs.slice(0, 8).join(',')},...` : costs.join(',');
}
