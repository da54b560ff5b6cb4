// One pass of the search: its error budget, its prices, and a beam search that goes over to coarse costs when it must.

import { type Branch, branchAt, movesOf } from '../bounds/branch.js';
import { overheadOf } from '../bounds/grid.js';
import { KraftPrices, type Prices } from '../bounds/prices.js';
import { bottomPrices, type PriceBudget, type PricingInput, programPrices } from '../bounds/pricing.js';
import { type Coarse, coarsen, coarseState, unchunk } from '../core/coarsen.js';
import type { Progress } from '../core/progress.js';
import type { Task } from '../core/work.js';
import { type BeamResult, beamSearch } from './beam.js';

/** Up to this many symbols, no state has so many levels that coarse costs would be quicker. */
const FEW_SYMBOLS = 48;
/** How many coarse costs a stage's detail shows. */
const LISTED_COSTS = 8;

/** Limits on the size of each stage, which bound the memory. They decide how soon a proof comes, never whether. */
export interface Caps {
  /** States in a beam, on the true costs and on coarse ones. */
  readonly width: number;
  readonly coarseWidth: number;
  /** Work for one iteration of the interior-point method. */
  readonly effort: number;
  /** Levels listed by all the waiting parts of the mixed program. */
  readonly heldLevels: number;
  /** Levels in the simplex method's program. */
  readonly simplexLevels: number;
}

export const CAPS: Caps = { width: 32_768, coarseWidth: 256, effort: 3e8, heldLevels: 4e6, simplexLevels: 1000 };

/** The error budget of one pass. Each loss is a share of the cost. */
export interface Budget extends PriceBudget {
  /** For coarse costs and chunks, which worsen the code. */
  readonly latticeLoss: number;
  /** For the lightest symbols, which are placed without a search. */
  readonly tailLoss: number;
  /** A state stays on the true costs until it has open nodes on more levels than this. */
  readonly mostLevels: number;
}

/**
 * Each loss is the share of the cost that a stage aims to lose at most, by an estimate, and it shrinks with each round.
 * The losses on the grids and in the program weaken the bound; those of the lattice and the tail worsen the code.
 * They decide only how soon the target is met, since it is checked against a true bound for the caller's own costs.
 * So epsilon is clamped: a tiny one starts from moderate losses, and a large one still gets a good code.
 */
export function budgetOf(epsilon: number, symbols: number, round: number, caps: Caps = CAPS): Budget {
  const share = Math.min(Math.max(epsilon, 1e-4), 0.04);
  return {
    // The program's grid may be coarse, because its prices are rebuilt on the finer grid of the curve.
    gridLoss: Math.max(share, 0.01) / 3 / 4 ** round,
    curveLoss: share / 8 / 4 ** round,
    programLoss: share / 4 / 1.5 ** round,
    mostEffort: caps.effort,
    latticeLoss: share / 16 / 2 ** round,
    tailLoss: epsilon / 1024 / 2 ** round,
    mostLevels: Math.max(symbols <= FEW_SYMBOLS ? symbols : 0, 24 * 3 ** round),
  };
}

/** The width of a search that is after a good code rather than a proof. */
export const NARROW = 8;

/** Where prices come from, in order of strength and of cost. */
export type PriceSource = 'kraft' | 'bottom' | 'program';

/** Runs the stages below one state: on the true costs while that is cheap, and on coarse ones from there. */
export class Pass {
  private readonly coarse: Coarse | undefined;
  private readonly negligible: number;

  constructor(
    readonly progress: Progress,
    private readonly kraft: KraftPrices,
    private readonly source: PriceSource,
    readonly budget: Budget,
  ) {
    this.coarse = coarsen(progress.instance, budget.latticeLoss);
    this.negligible = budget.tailLoss / overheadOf(progress.instance);
  }

  /** Prices for the true costs that suit a branch. */
  pricesFor(branch: Branch): Task<Prices> {
    const { progress, kraft } = this;
    const toTrue: PricingInput['toTrue'] = (moves) => movesOf(branch.path).concat(moves);
    return this.price({ instance: progress.instance, state: branch, kraft, toTrue });
  }

  /** Searches below a branch for a better code, and returns a lower bound for it. A `coarseWidth` of 0 skips that part. */
  *explore(branch: Branch, prices: Prices, width: number, coarseWidth: number): Task<number> {
    const { progress, coarse, budget } = this;
    const { instance, work } = progress;
    const result = yield* beamSearch(instance, branch, {
      prices,
      negligible: this.negligible,
      width,
      mostLevels: coarse ? budget.mostLevels : Number.POSITIVE_INFINITY,
      known: progress.best.cost,
      // A narrow search gains little by pruning within epsilon, and would miss better codes.
      cutoff: width > NARROW ? progress.cutoff : (cost) => cost,
      work,
    });
    this.report(result, (moves) => moves);
    if (coarse && result.unfinished && coarseWidth > 0 && !progress.settles(result.bound) && !work.exhausted) {
      yield* this.completeCoarsely(result.unfinished, coarse, coarseWidth);
    }
    return result.bound;
  }

  private *completeCoarsely(branch: Branch, coarse: Coarse, width: number): Task<void> {
    const { progress } = this;
    const { instance, chunk } = coarse;
    const { costs } = instance.alphabet;
    const more = costs.length > LISTED_COSTS ? ',...' : '';
    progress.note('coarsen', `letter costs ${costs.slice(0, LISTED_COSTS)}${more}`);
    if (chunk > 1) progress.note('chunk', `${chunk} cheapest letters to a chunk`);
    const state = branchAt(coarseState(branch, coarse));
    const toTrue: PricingInput['toTrue'] = (moves) => movesOf(branch.path).concat(unchunk(moves, chunk));
    const result = yield* beamSearch(instance, state, {
      prices: yield* this.price({ instance, state, kraft: new KraftPrices(instance), toTrue }),
      negligible: this.negligible,
      width,
      mostLevels: Number.POSITIVE_INFINITY,
      known: Number.POSITIVE_INFINITY,
      cutoff: (cost) => cost,
      work: progress.work,
    });
    this.report(result, toTrue);
  }

  private *price(input: PricingInput): Task<Prices> {
    if (this.source === 'kraft') return input.kraft;
    if (this.source === 'bottom') return bottomPrices(this.progress, this.budget, input);
    return yield* programPrices(this.progress, this.budget, input);
  }

  private report({ plan, states }: BeamResult, toTrue: PricingInput['toTrue']): void {
    const { progress } = this;
    progress.states += states;
    progress.note('search', `${progress.states} states searched`);
    if (plan) progress.offer(toTrue(plan.moves));
  }
}
