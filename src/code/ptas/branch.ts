import type { Guide } from './guide.js';
import type { Instance, State, Step } from './instance.js';
import type { Signature } from './signature.js';

/** The steps that led to a state, last first. States that part late share most of theirs. */
export interface Trail extends Step {
  readonly previous: Trail | undefined;
}

export function stepsOf(trail: Trail | undefined): Step[] {
  const steps: Step[] = [];
  for (let step = trail; step; step = step.previous) steps.push({ splits: step.splits, leaves: step.leaves });
  return steps.reverse();
}

/** A state of the search. */
export interface Branch extends State {
  readonly trail: Trail | undefined;
  /** No code that completes this state costs less. */
  readonly bound: number;
  /** A guess of the best such cost. */
  readonly guess: number;
}

export function branchAt({ placed, spent, open }: State, bound: number, trail?: Trail): Branch {
  return { placed, spent, open, trail, bound, guess: bound };
}

export function worthOf({ costs, counts }: Signature, guide: Guide, from: number, first = 0, offset = 0): number {
  let worth = 0;
  for (let level = first; level < costs.length; level++)
    worth += counts[level] * guide.price(offset + costs[level], from);
  return worth;
}

/** A lower bound on the cost of any code that completes a state. */
export function boundOf({ placed, spent, open }: State, guide: Guide): number {
  return spent + guide.bound(placed, open.costs[0], worthOf(open, guide, open.costs[0]));
}

/** The choice at a state's shallowest level: how many of its nodes become leaves. The rest become parents. */
export class Fork {
  readonly branch: Branch;
  /** The most leaves that leave a node for the other symbols. */
  readonly most: number;

  private readonly instance: Instance;
  private readonly guide: Guide;
  private readonly depth: number;
  private readonly count: number;
  private readonly from: number;
  private readonly restWorth: number;
  private readonly childrenWorth: number;

  constructor(instance: Instance, guide: Guide, branch: Branch) {
    const { costs, counts } = branch.open;
    this.branch = branch;
    this.instance = instance;
    this.guide = guide;
    this.depth = costs[0];
    this.count = counts[0];
    this.most = costs.length > 1 ? counts[0] : counts[0] - 1;
    const child = costs[0] + instance.alphabet.costs[0];
    this.from = costs.length > 1 ? Math.min(child, costs[1]) : child;
    this.restWorth = worthOf(branch.open, guide, this.from, 1);
    this.childrenWorth = worthOf(instance.alphabet, guide, this.from, 0, this.depth);
  }

  bound(leaves: number): number {
    return this.spent(leaves) + this.guide.bound(this.branch.placed + leaves, this.from, this.worth(leaves));
  }

  guess(leaves: number): number {
    return this.bound(leaves) + (this.guide.penalty?.(this.branch.placed + leaves, this.from, this.worth(leaves)) ?? 0);
  }

  /** The number of leaves with the least bound, or the least guess; by bisection, as both fall and then rise. */
  best(byGuess: boolean): number {
    let low = 0;
    for (let high = this.most; low < high; ) {
      const middle = (low + high) >>> 1;
      const falls = byGuess ? this.guess(middle + 1) < this.guess(middle) : this.bound(middle + 1) < this.bound(middle);
      if (falls) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  take(leaves: number, bound: number, guess: number): Branch {
    const { placed, trail } = this.branch;
    const splits = this.count - leaves;
    return {
      placed: placed + leaves,
      spent: this.spent(leaves),
      open: this.openAfter(splits, this.instance.weights.count - placed - leaves),
      trail: { splits, leaves, previous: trail },
      bound: Math.max(bound, this.branch.bound),
      guess,
    };
  }

  private spent(leaves: number): number {
    const { placed, spent } = this.branch;
    const { tails } = this.instance.weights;
    return spent + this.depth * (tails[placed] - tails[placed + leaves]);
  }

  private worth(leaves: number): number {
    return this.restWorth + (this.count - leaves) * this.childrenWorth;
  }

  /** Merges the new children into the open nodes, and keeps one node for each unplaced symbol. */
  private openAfter(splits: number, unplaced: number): Signature {
    const { open } = this.branch;
    const { alphabet } = this.instance;
    const letters = splits > 0 ? alphabet.costs.length : 0;
    const costs: number[] = [];
    const counts: number[] = [];
    for (let level = 1, letter = 0, room = unplaced; room > 0 && (level < open.costs.length || letter < letters); ) {
      const old = level < open.costs.length ? open.costs[level] : Number.POSITIVE_INFINITY;
      const child = letter < letters ? this.depth + alphabet.costs[letter] : Number.POSITIVE_INFINITY;
      let count = 0;
      if (old <= child) count += open.counts[level++];
      if (child <= old) count += splits * alphabet.counts[letter++];
      costs.push(Math.min(old, child));
      counts.push(Math.min(count, room));
      room -= count;
    }
    return { costs, counts };
  }
}
