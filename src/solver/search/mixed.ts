// Best-first branch and bound on the heaviest symbols, with fresh prices wherever the bound is weak.

import FlatQueue from 'flatqueue';
import { type Branch, Branching, boundOf, branchAt, isSettled } from '../bounds/branch.js';
import type { Prices } from '../bounds/prices.js';
import { secondCost } from '../core/instance.js';
import type { Task } from '../core/work.js';
import { NARROW, type Pass } from './pass.js';
import { manyRunts, type Runts, runtBranch, runtlessBranch } from './runts.js';

/** How many of the latest sets of prices a part is checked against before it gets a program of its own. */
const RECENT_PRICES = 6;
/** The most choices of one branching, each way from the likeliest, that become parts of their own. */
const MOST_CHOICES = 32;
/** Units of work for a part, and for each level of open nodes in it. */
const PART_WORK = 1000;
const LEVEL_WORK = 40;

/** A set of codes: all completions of a branch. */
interface Part {
  readonly branch: Branch;
  /** The prices that gave the best bound, and how many of all sets of prices have been considered. */
  readonly prices: Prices;
  readonly checked: number;
  readonly runts?: Runts;
}

/**
 * The mixed program of Fig. 9, by branch and bound: the heaviest symbols get whole codewords, and the linear program
 * prices the rest. The part with the weakest bound is divided next, so only symbols that matter are ever branched on.
 */
export class MixedProgram {
  private readonly queue = new FlatQueue<Part>();
  private readonly priceSets: Prices[] = [];
  /** The least bound of any part that is done with. */
  private closed = Number.POSITIVE_INFINITY;
  private heldLevels = 0;
  private programs = 0;

  constructor(
    private readonly pass: Pass,
    prices: Prices,
    /** Parts are no longer divided once those waiting list this many levels in all. */
    private readonly mostHeldLevels: number,
  ) {
    const { instance, start } = pass.progress;
    const whole = { branch: branchAt(start), prices, checked: 0 };
    const runts = manyRunts(instance, start);
    if (!runts) this.divide(whole);
    else {
      this.addRunts(whole, runts);
      const branch = runtlessBranch(instance, start, runts, this.runtGrain);
      if (branch) this.add({ ...whole, branch: this.bounded(branch, prices) });
    }
  }

  /** Works until the work done reaches `limit`. */
  *advance(limit: number): Task<void> {
    const { progress } = this.pass;
    for (;;) {
      progress.prove(Math.min(this.closed, this.queue.peekValue() ?? Number.POSITIVE_INFINITY));
      if (progress.isOver || progress.work.done >= limit || !progress.settles(this.closed)) return;
      const part = this.queue.pop();
      if (!part) return;
      this.heldLevels -= part.branch.open.costs.length;
      yield* this.visit(part);
      yield;
    }
  }

  private *visit(given: Part): Task<void> {
    const { pass, priceSets } = this;
    const { progress } = pass;
    const part = this.recheck(given);
    const { branch, runts } = part;
    if (branch.bound > given.branch.bound) return this.add(part);
    if (runts && this.isWide(runts)) {
      const middle = Math.floor((runts.fewest + runts.most) / 2);
      this.addRunts(part, { fewest: runts.fewest, most: middle });
      return this.addRunts(part, { fewest: middle + 1, most: runts.most });
    }
    if (isSettled(progress.instance, branch)) return this.close(yield* pass.explore(branch, part.prices, 1, 0));
    // A level without leaves tells the program little that it did not know.
    if (branch.path?.leaves === 0 && branch.path.previous) return this.divide(part);
    const prices = yield* pass.pricesFor(branch);
    priceSets.push(prices);
    progress.note('mixed program', `${++this.programs} parts priced`);
    // The coarse search is slow and proves nothing, so only the parts numbered 1, 2, 4, 8 and so on get one.
    const coarseWidth = Number.isInteger(Math.log2(this.programs)) ? NARROW : 0;
    const priced = this.bounded(branch, prices);
    const bound = progress.settles(priced.bound)
      ? priced.bound
      : yield* pass.explore(priced, prices, NARROW, coarseWidth);
    if (progress.settles(bound)) this.close(bound);
    else this.divide({ branch: branchAt(priced, priced.path, bound), prices, checked: priceSets.length });
  }

  /** Prices made for other parts hold for this one too, and often settle it. */
  private recheck(part: Part): Part {
    let { branch, prices } = part;
    for (const other of this.priceSets.slice(Math.max(part.checked, this.priceSets.length - RECENT_PRICES))) {
      const bounded = this.bounded(branch, other);
      if (bounded !== branch) {
        branch = bounded;
        prices = other;
      }
    }
    return { ...part, branch, prices, checked: this.priceSets.length };
  }

  private divide({ branch, prices, checked }: Part): void {
    const { progress } = this.pass;
    const branching = new Branching(progress.instance, prices, branch);
    const likeliest = branching.likeliest();
    for (const direction of [-1, 1]) {
      for (let leaves = direction < 0 ? likeliest : likeliest + 1; ; leaves += direction) {
        const rest = branching.boundFrom(leaves, direction);
        const isTooFar = Math.abs(leaves - likeliest) > MOST_CHOICES;
        if (progress.settles(rest) || isTooFar || this.heldLevels > this.mostHeldLevels) {
          this.close(rest);
          break;
        }
        const bound = branching.bound(leaves);
        this.add({ branch: branching.take(leaves, bound, bound), prices, checked });
      }
    }
  }

  private addRunts(part: Part, runts: Runts): void {
    const { progress } = this.pass;
    const branch = runtBranch(progress.instance, progress.start, runts, this.runtGrain);
    const inherited = branchAt(branch, branch.path, part.branch.bound);
    progress.note('runt', 'the lengths of the cheapest codeword, by ranges');
    this.add({ ...part, branch: this.bounded(inherited, part.prices), runts });
  }

  /** Whether the runts of a range differ by more than the budget allows. */
  private isWide({ fewest, most }: Runts): boolean {
    const { progress, budget } = this.pass;
    const { weights, alphabet } = progress.instance;
    return (most - fewest) * alphabet.costs[0] * weights.values[0] > budget.programLoss * progress.best.cost;
  }

  private get runtGrain(): number {
    return this.pass.budget.programLoss * secondCost(this.pass.progress.instance.alphabet);
  }

  private bounded(branch: Branch, prices: Prices): Branch {
    const bound = boundOf(this.pass.progress.instance, prices, branch);
    return bound > branch.bound ? branchAt(branch, branch.path, bound) : branch;
  }

  private add(part: Part): void {
    const { progress } = this.pass;
    const { bound, open } = part.branch;
    progress.work.spend(PART_WORK + LEVEL_WORK * open.costs.length);
    if (progress.settles(bound)) this.close(bound);
    else {
      this.heldLevels += open.costs.length;
      this.queue.push(part, bound);
    }
  }

  private close(bound: number): void {
    this.closed = Math.min(this.closed, bound);
  }
}
