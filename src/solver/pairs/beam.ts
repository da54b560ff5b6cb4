// The search. A code is built from the top down by one choice after another: the shallowest open node either becomes
// the leaf of the heaviest symbol that is left, or is split. Some cheapest code arises in this way.
//
// A beam search keeps the most promising partial codes after each choice. No code is cheaper than both the best that
// it finds and the least bound that it drops, so a wider beam gives a better code and a better proof.
import type { Task, Work } from '../core/work.js';
import { childOf, type TreeNode } from '../exact/nodes.js';
import type { PairPrices } from './prices.js';
import type { PairProblem } from './problem.js';

/** The open nodes, as a leftist heap by depth. It is never changed, so partial codes share most of it. */
interface Heap {
  readonly node: TreeNode;
  readonly worth: number;
  readonly room: number;
  readonly left?: Heap;
  readonly right?: Heap;
  /** The length of the path down the right. */
  readonly spine: number;
  readonly size: number;
  readonly totalWorth: number;
  readonly totalRoom: number;
}

/** The leaves so far, deepest first. */
interface Leaves {
  readonly node: TreeNode;
  readonly rest?: Leaves;
}

interface PartialCode {
  readonly open?: Heap;
  readonly leaves?: Leaves;
  readonly placed: number;
  readonly spent: number;
  /** No completion costs less. */
  readonly bound: number;
  /** The figure by which the beam ranks codes: the bound, worked out with the lookahead. */
  readonly estimate: number;
  /** The scaling of the prices that suits it best. */
  readonly markup: number;
  /** The node of the last choice. */
  readonly last?: TreeNode;
  /** Names the latest run of choices on nodes that are alike. Within a run, only the number of leaves matters. */
  readonly run: number;
}

/** About the time that one choice takes, in units of work. */
const CHOICE_WORK = 800;

function join({ node, worth, room }: Pick<Heap, 'node' | 'worth' | 'room'>, one?: Heap, other?: Heap): Heap {
  const isLonger = (one?.spine ?? 0) >= (other?.spine ?? 0);
  const left = isLonger ? one : other;
  const right = isLonger ? other : one;
  return {
    node,
    worth,
    room,
    left,
    right,
    spine: 1 + (right?.spine ?? 0),
    size: 1 + (left?.size ?? 0) + (right?.size ?? 0),
    totalWorth: worth + (left?.totalWorth ?? 0) + (right?.totalWorth ?? 0),
    totalRoom: room + (left?.totalRoom ?? 0) + (right?.totalRoom ?? 0),
  };
}

function merge(one?: Heap, other?: Heap): Heap | undefined {
  if (!one || !other) return one ?? other;
  if ((one.node.depth - other.node.depth || one.node.state - other.node.state) > 0) return merge(other, one);
  return join(one, one.left, merge(one.right, other));
}

/**
 * The best code for each number of leaves, then the second best for each, and so on. Good prices make many choices
 * look alike, so a beam that went by the estimate alone would fill up with variants of one mistake.
 */
function byPromise(codes: PartialCode[]): PartialCode[] {
  const seen = new Map<number, number>();
  const turns: PartialCode[][] = [];
  for (const code of codes.sort((one, other) => one.estimate - other.estimate || other.placed - one.placed)) {
    const turn = seen.get(code.placed) ?? 0;
    seen.set(code.placed, turn + 1);
    turns[turn] ??= [];
    turns[turn].push(code);
  }
  return turns.flat();
}

/**
 * Where many nodes share a depth, a bound does not see that a heavy symbol is losing its chance until the last of them
 * is split. A `lookahead` shows it sooner, by judging each code as if its open nodes gave no leaf for that much depth.
 */
export class PairSearch {
  readonly start: PartialCode;
  private runCount = 0;

  constructor(
    private readonly problem: PairProblem,
    private readonly prices: PairPrices,
    private readonly lookahead = 0,
  ) {
    const open = join({ node: problem.top, worth: 0, room: 0 });
    this.start = this.choose({ open, placed: 0, spent: 0, bound: 0, estimate: 0, markup: 0, run: 0 }, false);
  }

  private choose(code: PartialCode, isLeaf: boolean): PartialCode {
    const { weights, edges, room } = this.problem;
    const { node, left, right } = code.open as Heap;
    let { leaves, placed, spent, markup } = code;
    let open = merge(left, right);
    if (isLeaf) {
      leaves = { node, rest: leaves };
      spent += weights[placed++] * node.depth;
    } else {
      // Built from the dearest up, the children make a heap with no merging.
      const children = edges[node.state].reduceRight<Heap | undefined>((rest, edge) => {
        const child = childOf(node, edge);
        return join({ node: child, worth: this.prices.worthOf(child), room: room[child.state] }, rest);
      }, undefined);
      open = merge(open, children);
    }
    let owed = 0;
    let estimate = spent;
    if (open && weights[placed] > 0) {
      // Prices rise as the open nodes run short. Without that, a code that spends them too fast would seem as good as any.
      const { node: shallowest, totalWorth } = open;
      const owedAt = (trial: number): number =>
        this.prices.boundOf(placed, shallowest.depth + this.lookahead, totalWorth, trial);
      owed = owedAt(markup);
      for (const stride of [1, -1]) {
        for (let more = owedAt(markup + stride); more > owed; more = owedAt(markup + stride)) {
          owed = more;
          markup += stride;
        }
        if (markup !== code.markup) break;
      }
      estimate += owed;
      if (this.lookahead > 0) owed = this.prices.boundOf(placed, shallowest.depth, totalWorth, markup);
    }
    // A NaN from overflow leaves the bound as it was.
    const bound = Math.max(spent + owed || 0, code.bound);
    const { depth, state, parent } = node;
    const isAlike = depth === code.last?.depth && state === code.last.state && depth !== parent?.depth;
    const run = isAlike ? code.run : ++this.runCount;
    return { open, leaves, placed, spent, bound, estimate, markup, last: node, run };
  }

  /** Completes a code with no regard to the weights: it splits until there are `plenty` nodes for each symbol. */
  complete(partial: PartialCode, plenty = 1): TreeNode[] {
    const { length } = this.problem.weights;
    let code = partial;
    // A chain of free letters would be split for ever, and hold up the nodes below it.
    for (let stalled = 0; code.placed < length; ) {
      const { node, size, room } = code.open as Heap;
      stalled = node.depth === code.last?.depth ? stalled + 1 : 0;
      code = this.choose(code, room === 1 || size >= (stalled > length ? 1 : plenty) * (length - code.placed));
    }
    const nodes: TreeNode[] = [];
    for (let leaves = code.leaves; leaves; leaves = leaves.rest) nodes.push(leaves.node);
    return nodes.reverse();
  }

  /** Looks for a code that costs less than `cutoff`. */
  *run(width: number, cutoff: number, work: Work): Task<{ leaves?: TreeNode[]; bound: number }> {
    const { weights, edges } = this.problem;
    let best: PartialCode | undefined;
    let bound = cutoff;
    let beam = [this.start];
    // A cheapest code needs fewer than 2n nodes that fork or end, and above each, a chain that repeats no state.
    for (let choices = 2 * weights.length * edges.length; choices > 0 && beam.length > 0; choices--) {
      const next: PartialCode[] = [];
      for (const code of beam) {
        const { open, placed, spent } = code;
        if (!(weights[placed] > 0)) {
          if (spent < (best?.spent ?? cutoff)) best = code;
          continue;
        }
        const { room, totalRoom } = open as Heap;
        const left = weights.length - placed;
        if (totalRoom - room >= left - 1) next.push(this.choose(code, true));
        if (room > 1 && left > 1) next.push(this.choose(code, false));
        work.spend(2 * CHOICE_WORK);
        yield;
      }
      const distinct = new Map(next.map((code) => [code.run * (weights.length + 1) + code.placed, code]));
      beam = byPromise([...distinct.values()].filter((code) => code.bound < (best?.spent ?? cutoff)));
      for (const dropped of beam.splice(width)) bound = Math.min(bound, dropped.bound);
    }
    return { leaves: best && this.complete(best), bound: Math.min(bound, best?.spent ?? cutoff) };
  }
}
