// Following moves down a tree that is never built: what a list of moves costs, and which moves reach a signature.

import FlatQueue from 'flatqueue';
import { type Instance, type Move, type Plan, type Signature, type State, signatureOf, sizeOf } from './instance.js';
import type { Work } from './work.js';

/** Units of work for one batch of a level walk. */
const BATCH_WORK = 40;
/** Sums of the same real costs in another order may differ by this factor. */
const SAME_DEPTH = 1 - 1e-12;

/** The source of the nodes that the walk began with. Other sources are indices into the alphabet's signature. */
export const ROOTS = -1;

/**
 * Visits the open nodes of a growing tree by increasing depth, a batch of equal depth at a time. It meets only levels
 * that hold nodes, so its time does not depend on the size of the costs (the purpose of Definition 13 and Lemma 14).
 *
 * Parents are numbered in the order they are split, so the children along letters of one cost come in that order too,
 * and the walk is a merge of one queue for each letter cost.
 */
export class LevelWalk {
  /** The depth of the current batch; infinite when no node is open. */
  depth = 0;
  /** Nodes left in the batch. */
  available = 0;
  source = ROOTS;
  /** Batches visited: a measure of work. */
  batches = 0;

  private readonly parentDepths: number[] = [];
  private readonly parentCounts: number[] = [];
  /** For each letter cost, the first run of parents whose children along it have not been visited. */
  private readonly nextRun: Int32Array;
  private nextRoot = 0;
  private readonly queue = new FlatQueue<number>();
  /** Letter costs that have caught up with the parents, and so are not in the queue. */
  private readonly idle: number[];

  constructor(
    private readonly roots: Signature,
    private readonly alphabet: Signature,
  ) {
    this.nextRun = new Int32Array(alphabet.costs.length);
    this.idle = alphabet.costs.map((_, source) => source);
    this.queue.push(ROOTS, roots.costs[0]);
  }

  /** Moves to the shallowest open nodes, and returns how many of them the batch holds, up to `limit`. */
  reach(limit: number): number {
    if (this.available === 0) this.loadBatch();
    return Math.min(limit, this.available);
  }

  /** Closes nodes of the current batch. */
  take(count: number): void {
    this.available -= count;
  }

  /** Makes nodes of the current batch parents. */
  split(count: number): void {
    this.available -= count;
    const last = this.parentDepths.length - 1;
    if (this.idle.length === 0 && this.parentDepths[last] === this.depth) {
      this.parentCounts[last] += count;
      return;
    }
    this.parentDepths.push(this.depth);
    this.parentCounts.push(count);
    for (let source = this.idle.pop(); source !== undefined; source = this.idle.pop()) {
      this.queue.push(source, this.depth + this.alphabet.costs[source]);
    }
  }

  private loadBatch(): void {
    this.batches++;
    this.depth = this.queue.peekValue() ?? Number.POSITIVE_INFINITY;
    const source = this.queue.pop();
    if (source === undefined) return;
    this.source = source;
    if (source === ROOTS) {
      this.available = this.roots.counts[this.nextRoot++];
      if (this.nextRoot < this.roots.costs.length) this.queue.push(ROOTS, this.roots.costs[this.nextRoot]);
      return;
    }
    const run = this.nextRun[source]++;
    this.available = this.parentCounts[run] * this.alphabet.counts[source];
    if (run + 1 === this.parentDepths.length) this.idle.push(source);
    else this.queue.push(source, this.parentDepths[run + 1] + this.alphabet.costs[source]);
  }
}

/**
 * Turns any numbers at all into moves that can be followed and that place every symbol. Splits are added where the nodes would
 * run out, and dropped after the first n - 1: by then n open nodes or leaves are no deeper than any new node's second
 * child could be. That bounds the tree by O(n), as Theorem 21 asks.
 */
export function completeMoves({ weights, alphabet }: Instance, start: State, moves: readonly Move[]): Move[] {
  const gain = sizeOf(alphabet) - 1;
  const completed: Move[] = [];
  let unplaced = weights.count - start.placed;
  let allowed = unplaced - 1;
  let open = sizeOf(start.open);
  for (let index = 0; unplaced > 0; index++) {
    const move = moves[index] ?? { splits: 0, leaves: unplaced };
    const leaves = countOf(move.leaves, unplaced);
    const needed = leaves < unplaced ? leaves + 1 : leaves;
    const splits = Math.max(countOf(move.splits, allowed), countOf(Math.ceil((needed - open) / gain), allowed));
    completed.push({ splits, leaves });
    allowed -= splits;
    unplaced -= leaves;
    open += splits * gain - leaves;
  }
  return completed;
}

/** A whole number from 0 to `most`, so that every walk advances. NaN gives 0. */
function countOf(value: number, most: number): number {
  return value > 0 ? Math.min(Math.floor(value), most) : 0;
}

/** Completes the moves, and finds what the code costs. */
export function planOf(instance: Instance, start: State, moves: readonly Move[], work: Work): Plan {
  const completed = completeMoves(instance, start, moves);
  return { moves: completed, cost: follow(instance, start, completed, work).spent };
}

/** The state that some moves lead to. Each unplaced symbol can use one open node at most, so no more are listed. */
export function follow({ weights, alphabet }: Instance, start: State, moves: readonly Move[], work: Work): State {
  const walk = new LevelWalk(start.open, alphabet);
  let { placed, spent } = start;
  for (const { splits, leaves } of moves) {
    for (let left = splits; left > 0; ) {
      const count = walk.reach(left);
      walk.split(count);
      left -= count;
    }
    for (const end = placed + leaves; placed < end; ) {
      const count = walk.reach(end - placed);
      walk.take(count);
      spent += walk.depth * (weights.tails[placed] - weights.tails[placed + count]);
      placed += count;
    }
  }
  const depths: number[] = [];
  const counts: number[] = [];
  for (let left = weights.count - placed, count = walk.reach(left); count > 0; count = walk.reach(left)) {
    walk.take(count);
    depths.push(walk.depth);
    counts.push(count);
    left -= count;
  }
  work.spend(BATCH_WORK * walk.batches);
  return { placed, spent, open: signatureOf(depths, counts) };
}

/** Moves to codewords no deeper than those of a prefix-free signature: every node not needed as a leaf is split. */
export function movesTo(codewords: Signature, { open, placed }: State, { alphabet, weights }: Instance): Move[] {
  const walk = new LevelWalk(open, alphabet);
  const moves: Move[] = [];
  let allowed = weights.count - placed - 1;
  codewords.costs.forEach((depth, level) => {
    let splits = 0;
    for (let count = walk.reach(allowed); count > 0 && walk.depth < depth * SAME_DEPTH; count = walk.reach(allowed)) {
      walk.split(count);
      splits += count;
      allowed -= count;
    }
    const leaves = codewords.counts[level];
    for (let left = leaves, count = walk.reach(left); count > 0; count = walk.reach(left)) {
      walk.take(count);
      left -= count;
    }
    moves.push({ splits, leaves });
  });
  return moves;
}

type DepthTest = (depth: number, previous: number) => boolean;

/** The depths at which a node can lie, upward, to the first that `isLast` accepts or the `most` shallowest. */
export function nodeDepths(alphabet: Signature, open: Signature, most: number, isLast: DepthTest): number[] {
  const walk = new LevelWalk(open, alphabet);
  const depths: number[] = [];
  for (walk.reach(1); depths.length < most; walk.reach(1)) {
    const { depth } = walk;
    const previous = depths.at(-1);
    if (depth !== previous) {
      depths.push(depth);
      // From a depth so great that it absorbs the cheapest letter, levels cannot be told apart.
      if (depth + alphabet.costs[0] / 2 === depth || (previous !== undefined && isLast(depth, previous))) break;
      walk.split(1);
    }
    walk.take(walk.available);
  }
  return depths;
}

/** The cost of the whole code when a state's unplaced symbols take the first codewords of a signature, in order. */
export function costWith({ weights }: Instance, { placed, spent }: State, { costs, counts }: Signature): number {
  let cost = spent;
  for (let level = 0, rank = placed; level < costs.length; rank += counts[level++]) {
    cost += costs[level] * (weights.tails[rank] - weights.tails[rank + counts[level]]);
  }
  return cost;
}
