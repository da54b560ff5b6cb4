// Codes for letters whose cost depends on the letter before, or under a cap on length. Small problems go to the exact
// program of exact/sharing.ts. The others get rounds of ever finer prices (prices.ts) and ever wider searches (beam.ts),
// until the bound proves the best code.

import type { Solution, Stage } from '../core/solution.js';
import { checkCodeCost } from '../core/weights.js';
import type { Task, Work } from '../core/work.js';
import type { TreeNode } from '../exact/nodes.js';
import { share, sharingWork } from '../exact/sharing.js';
import { PairSearch } from './beam.js';
import { findPrices, noPrices, type PairPrices } from './prices.js';
import { costOf, type PairProblem, treeOf } from './problem.js';

/** A bound this close to the cost differs from it by floating-point rounding alone. */
const ROUNDING = 1e-11;
/** The exact program runs in the first round if it takes no more work than this, and gets four times more each round. */
const FIRST_SHARING_WORK = 4e7;
const FIRST_SLOPES = 16;
const MOST_SLOPES = 256;
/** The grid need not reach the lightest symbols, which together have this share of the weight. */
const FIRST_NEGLECT = 1e-3;
/** The grid may reach this many times as deep as the best code so far. */
const SPARE_DEPTH = 1.3;
const FIRST_WIDTH = 4;
/** Under a cap, the first beam for more symbols than this has one place, so that it ends within the usual limit. */
const MANY_SYMBOLS = 50_000;
/** Narrow beams get a second try, which looks this share of the prices' resolution ahead. */
const LOOKAHEAD = 0.3;
const WIDEST_LOOKAHEAD = 256;
/** A beam's width times the number of symbols stays below this, which bounds its memory. */
const MOST_BEAM_NODES = 2 ** 23;

/** The best code and bound so far. There is always a code, so the work may stop at any pause. */
export class Attempt {
  private readonly blind: PairSearch;
  private leaves: TreeNode[];
  /** In the problem's units, as the bound is. */
  cost: number;
  private bound: number;
  private obstacle: string | undefined;
  private readonly stages: Stage[] = [];

  constructor(
    readonly problem: PairProblem,
    private readonly epsilon: number,
  ) {
    this.blind = new PairSearch(problem, noPrices(problem));
    this.leaves = this.blind.complete(this.blind.start);
    this.cost = costOf(problem, this.leaves);
    this.bound = this.blind.start.bound;
  }

  private get lowerBound(): number {
    const { unit, isWhole } = this.problem;
    if (this.bound >= this.cost * (1 - ROUNDING)) return this.cost;
    const safe = this.bound * (1 - ROUNDING);
    return isWhole ? Math.ceil(safe * unit) / unit : safe;
  }

  get isProved(): boolean {
    return this.cost <= (1 + this.epsilon) * this.lowerBound;
  }

  /** Takes in what a stage found: a bound, and perhaps leaves by rank. */
  record(name: string, detail: string, bound: number, leaves = this.leaves): void {
    const cost = costOf(this.problem, leaves);
    if (cost < this.cost) {
      this.leaves = leaves;
      this.cost = cost;
    }
    this.bound = Math.max(this.bound, bound);
    const { unit } = this.problem;
    if (this.stages.at(-1)?.name === name) this.stages.pop();
    this.stages.push({ name, detail: `${detail}: cost ${this.cost * unit}, lower bound ${this.lowerBound * unit}` });
  }

  *improve(work: Work): Task<void> {
    const { problem, blind } = this;
    const { weights, tails, edges } = problem;
    const hasFreeLetter = edges.slice(0, -1).some((list) => list[0]?.cost === 0);
    let prices = noPrices(problem);
    const startBoundOf = (trial: PairPrices): number => new PairSearch(problem, trial).start.bound;
    for (let scale = 1; !this.isProved; scale *= 2) {
      const effort = scale * scale;
      if (sharingWork(problem) <= FIRST_SHARING_WORK * effort) {
        const leaves = (yield* share(problem, work)).sort((left, right) => left.depth - right.depth);
        return this.record('sharing', 'an exact dynamic program', costOf(problem, leaves), leaves);
      }
      const width = (problem.isCapped && weights.length > MANY_SYMBOLS ? 1 : FIRST_WIDTH) * effort;
      if (scale > 1 && width * weights.length > MOST_BEAM_NODES) {
        this.obstacle = 'a wider search would take too much memory';
        return;
      }
      // Along free letters a split shows neither loss nor gain, so the beam cannot tell when to stop.
      if (hasFreeLetter && scale < edges.length && width * weights.length < MOST_BEAM_NODES / 8) {
        this.record('splitting', `${width} nodes a symbol`, 0, blind.complete(blind.start, width));
      }
      const slopeCount = FIRST_SLOPES * scale;
      if (slopeCount <= MOST_SLOPES) {
        const last = tails.findLastIndex((tail) => tail > (tails[0] * FIRST_NEGLECT) / scale ** 3);
        const deepest = SPARE_DEPTH * this.leaves[last].depth;
        const finer = yield* findPrices(problem, slopeCount, deepest, (2 * tails[0]) / weights[last], work);
        if (startBoundOf(finer) >= startBoundOf(prices)) prices = finer;
        this.record('prices', `${slopeCount} slopes`, startBoundOf(prices));
      }
      for (const lookahead of width <= WIDEST_LOOKAHEAD ? [0, LOOKAHEAD * prices.resolution] : [0]) {
        if (this.isProved) return;
        const { leaves, bound } = yield* new PairSearch(problem, prices, lookahead).run(width, this.cost, work);
        this.record('beam', `width ${width}`, bound, leaves);
      }
    }
  }

  get solution(): Solution {
    const { problem, stages } = this;
    const cost = checkCodeCost(costOf({ weights: problem.givenWeights }, this.leaves));
    // The two costs differ if some weights were too light to scale, and then only the bound carries over.
    const isSameCost = cost <= this.cost * problem.unit * (1 + ROUNDING);
    const lowerBound =
      isSameCost && this.lowerBound === this.cost ? cost : Math.min(cost, this.lowerBound * problem.unit);
    const proved = isSameCost ? this.isProved : cost <= (1 + this.epsilon) * lowerBound;
    const obstacle = isSameCost ? this.obstacle : 'the weights span too many powers of ten';
    return { tree: treeOf(problem, this.leaves), cost, lowerBound, proved, stages, obstacle };
  }
}
