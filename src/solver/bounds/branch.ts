// Branching on the shallowest level of a state, with a lower bound for each choice and for each run of choices.

import type { Instance, Move, Plan, Signature, State } from '../core/instance.js';
import { secondCost, sizeOf } from '../core/instance.js';
import { costWith, planOf } from '../core/moves.js';
import type { Work } from '../core/work.js';
import type { ChoiceBounds, Prices } from './prices.js';

/** Keeps a tie in weight from being lost to the rounding of a sum. */
const TIE_MARGIN = 1 + 1e-14;

/** The moves that led to a state, last first. States with a common ancestor share the moves up to it. */
interface Path extends Move {
  readonly previous: Path | undefined;
}

export function movesOf(path: Path | undefined): Move[] {
  const moves: Move[] = [];
  for (let move = path; move; move = move.previous) moves.push({ splits: move.splits, leaves: move.leaves });
  return moves.reverse();
}

/** A state of the search. */
export interface Branch extends State {
  readonly path: Path | undefined;
  /** No code that completes this state costs less. */
  readonly bound: number;
  /** A guess of the best such cost. */
  readonly guess: number;
}

export function branchAt({ placed, spent, open }: State, path?: Path, bound: number = spent): Branch {
  return { placed, spent, open, path, bound, guess: bound };
}

/** A lower bound on the cost of any code that completes a state. */
export function boundOf(instance: Instance, prices: Prices, state: State): number {
  const branching = new Branching(instance, prices, branchAt(state));
  return branching.boundFrom(branching.likeliest(), 0);
}

/**
 * In an optimal code no node outweighs a shallower leaf, or the two could change places. So there is a limit to the
 * leaves on a level: the nodes left must hold the other symbols with no more than the last leaf's weight in each.
 */
function mostLeaves({ weights: { values, tails, count }, alphabet }: Instance, { placed, open }: State): number {
  const here = open.counts[0];
  const deeper = sizeOf(open) - here;
  const letters = sizeOf(alphabet);
  // A bisection, written out because it runs for every state.
  let most = 0;
  for (let tooMany = here + 1; most + 1 < tooMany; ) {
    const leaves = (most + 1 + tooMany) >>> 1;
    const nodes = deeper + (here - leaves) * letters;
    const isTooMany =
      nodes === 0 ? placed + leaves < count : tails[placed + leaves] > nodes * values[placed + leaves - 1] * TIE_MARGIN;
    if (isTooMany) tooMany = leaves;
    else most = leaves;
  }
  return most;
}

/** The choice at a state's shallowest level: how many of its nodes become leaves. The rest become parents. */
export class Branching {
  readonly most: number;

  private readonly bounds: ChoiceBounds;
  private readonly count: number;

  constructor(
    private readonly instance: Instance,
    prices: Prices,
    readonly branch: Branch,
  ) {
    this.count = branch.open.counts[0];
    this.most = mostLeaves(instance, branch);
    this.bounds = prices.choicesAt(branch.open);
  }

  guess(leaves: number): number {
    return this.spent(leaves) + this.bounds.guess(this.branch.placed + leaves, this.count - leaves);
  }

  /** The number of leaves with the least guess. */
  likeliest(): number {
    return this.lowest(0, this.most, true);
  }

  /** A lower bound for one choice. */
  bound(leaves: number): number {
    this.bounds.fit?.(this.branch.placed + leaves, this.count - leaves);
    return Math.max(this.fittedBound(leaves), this.branch.bound);
  }

  /** A lower bound for a choice and all beyond it in `direction`, or both ways for 0. */
  boundFrom(leaves: number, direction: number): number {
    if (leaves < 0 || leaves > this.most) return Number.POSITIVE_INFINITY;
    const bound = this.bound(leaves);
    if (direction === 0) return Math.min(bound, this.boundFrom(leaves - 1, -1), this.boundFrom(leaves + 1, 1));
    const next = leaves + direction;
    // Bounds are convex: once they rise, they keep rising.
    if (next < 0 || next > this.most || this.fittedBound(next) >= bound) return bound;
    const lowest = direction < 0 ? this.lowest(0, leaves, false) : this.lowest(leaves, this.most, false);
    return Math.max(this.fittedBound(lowest), this.branch.bound);
  }

  take(leaves: number, bound: number, guess: number): Branch {
    const { placed, path } = this.branch;
    const splits = this.count - leaves;
    return {
      placed: placed + leaves,
      spent: this.spent(leaves),
      open: this.openAfter(splits, this.instance.weights.count - placed - leaves),
      path: { splits, leaves, previous: path },
      bound,
      guess,
    };
  }

  private lowest(low: number, high: number, byGuess: boolean): number {
    while (low < high) {
      const middle = (low + high) >>> 1;
      const falls = byGuess
        ? this.guess(middle + 1) < this.guess(middle)
        : this.fittedBound(middle + 1) < this.fittedBound(middle);
      if (falls) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private fittedBound(leaves: number): number {
    return this.spent(leaves) + this.bounds.bound(this.branch.placed + leaves, this.count - leaves);
  }

  private spent(leaves: number): number {
    const { placed, spent, open } = this.branch;
    const { tails } = this.instance.weights;
    return spent + open.costs[0] * (tails[placed] - tails[placed + leaves]);
  }

  /** Merges the new children into the open nodes, and keeps one node for each unplaced symbol. */
  private openAfter(splits: number, unplaced: number): Signature {
    const { open } = this.branch;
    const { alphabet } = this.instance;
    const depth = open.costs[0];
    const letters = splits > 0 ? alphabet.costs.length : 0;
    const costs: number[] = [];
    const counts: number[] = [];
    for (let level = 1, letter = 0, room = unplaced; room > 0 && (level < open.costs.length || letter < letters); ) {
      const old = level < open.costs.length ? open.costs[level] : Number.POSITIVE_INFINITY;
      const child = letter < letters ? depth + alphabet.costs[letter] : Number.POSITIVE_INFINITY;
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

/** Whether every unplaced symbol has an open node that no split could better: a second child would be no shallower. */
export function isSettled({ weights, alphabet }: Instance, { placed, open }: State): boolean {
  if (open.costs[open.costs.length - 1] > open.costs[0] + secondCost(alphabet)) return false;
  return placed + sizeOf(open) === weights.count;
}

type Ending = Plan & { readonly bound: number };

/**
 * The rest of a code, for a state that needs no more branching, with a bound that no completion beats. Either the state
 * is settled, or its unplaced weight is at most `negligible` times what it has spent, and any shallow tree will do.
 */
export function finish(instance: Instance, negligible: number, state: State, work: Work): Ending | undefined {
  const { placed, spent, open } = state;
  const { tails, count } = instance.weights;
  const leaves = count - placed;
  if (isSettled(instance, state)) {
    const cost = costWith(instance, state, open);
    return { moves: [{ splits: 0, leaves }], cost, bound: cost };
  }
  if (tails[placed] > negligible * spent) return undefined;
  const plan = planOf(instance, state, [{ splits: leaves, leaves }], work);
  return { ...plan, bound: spent + open.costs[0] * tails[placed] };
}
