// The best code and the best lower bound so far, and whether they meet the target.

import { hasWholeCosts, type Instance, type Move, type Plan, type State } from './instance.js';
import { planOf } from './moves.js';
import { exceeds, type Outcome, ROUNDING, type Stage } from './solution.js';
import type { Work } from './work.js';

/** Leaves room for rounding between the stages' units and the caller's. */
const SAFETY = 0.999;

/** What a search has reached. Every stage reports here, so a code's cost is always its true one. */
export class Progress {
  best: Plan = { moves: [], cost: Number.POSITIVE_INFINITY };
  states = 0;

  /** Each bound that beat the one before. Those that a cheaper code refutes are taken back. */
  private readonly bounds = [0];
  private readonly stages = new Map<string, Stage>();
  private isWhole: boolean | undefined;

  /** An `epsilon` of 0 asks for the optimum. */
  constructor(
    readonly instance: Instance,
    readonly start: State,
    public epsilon: number,
    readonly work: Work,
  ) {}

  /** The least lower bound that proves a code of this cost good enough. */
  readonly cutoff = (cost: number): number => {
    if (this.epsilon === 0) {
      this.isWhole ??= hasWholeCosts(this.instance);
      // Any bound above cost - 1 is a proof. For the largest sums, a double has no value between the two.
      if (this.isWhole && cost <= Number.MAX_SAFE_INTEGER) return cost - 0.99 > cost - 1 ? cost - 0.99 : cost;
    }
    return cost / (1 + Math.max(SAFETY * this.epsilon - 2 * ROUNDING, 0.8 * ROUNDING));
  };

  get bound(): number {
    return this.bounds[this.bounds.length - 1];
  }

  get outcome(): Outcome {
    const stages = [...this.stages.values()];
    return { moves: this.best.moves, bound: this.epsilon === 0 && this.isProved ? 'optimal' : this.bound, stages };
  }

  /** How far the bound is from proving the best code. */
  get shortfall(): number {
    return this.cutoff(this.best.cost) - this.bound;
  }

  get isProved(): boolean {
    return this.settles(this.bound);
  }

  get isOver(): boolean {
    return this.isProved || this.work.exhausted;
  }

  settles(bound: number): boolean {
    return bound >= this.cutoff(this.best.cost);
  }

  /** Keeps these moves from the start if they beat the best code, and says whether they did. */
  offer(moves: readonly Move[]): boolean {
    const plan = planOf(this.instance, this.start, moves, this.work);
    if (!(plan.cost < this.best.cost)) return false;
    this.best = plan;
    while (exceeds(this.bound, plan.cost)) this.bounds.pop();
    return true;
  }

  /** Records a lower bound on the optimum. One above the cost of a code is a numerical failure, and proves nothing. */
  prove(bound: number): void {
    if (bound > this.bound && !exceeds(bound, this.best.cost)) this.bounds.push(bound);
  }

  /** Records that a stage ran. If it runs again, the last detail stands. */
  note(name: string, detail: string): void {
    this.stages.set(name, { name, detail });
  }
}
