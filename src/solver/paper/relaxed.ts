// Relaxed codes, for whole letter costs (sections 2.1 to 2.4 and 3 of the paper). From the threshold tau down, a
// codeword may be a prefix of another, so the best choice there is greedy. Round then makes the code prefix-free, and
// Theorem 21 finds its tree.

import { type Instance, type Move, type Signature, type State, secondCost } from '../core/instance.js';
import { costWith } from '../core/moves.js';
import { firstPassing } from '../core/numeric.js';
import type { Weights } from '../core/weights.js';
import type { Work } from '../core/work.js';

/** Doubles cannot tell apart neighbouring levels much deeper than this, so deeper ones are numbered more closely. */
const FAR = 2 ** 48;

/** Lemma 10: from this depth on, Round adds O(epsilon) of a codeword's cost. */
export function thresholdOf(alphabet: Signature, epsilon: number): number {
  const ratio = secondCost(alphabet) / epsilon;
  return Math.ceil(ratio * Math.log2(ratio));
}

/** Definition 11: the ranks at which groups begin and end. Less its last symbol, a group weighs at most `share`. */
export function groupEnds({ tails, count }: Weights, first: number, share: number): number[] {
  const ends = [first];
  for (let rank = first; rank < count; ends.push(rank)) {
    const least = tails[rank] - share * tails[first];
    rank = firstPassing(rank + 1, count, (end) => tails[end] < least);
  }
  return ends;
}

/** The cost of enc(i) in Algorithm 1, which writes 01 or 10 for each bit of i, and then 00. */
function encodingCost(alphabet: Signature, value: number): number {
  const [zero] = alphabet.costs;
  return (32 - Math.clz32(value)) * (zero + secondCost(alphabet)) + 2 * zero;
}

/** Round (Algorithm 1), on signatures as in Fig. 7: a codeword of cost i >= tau gains enc(i - the least such cost). */
export function round({ costs, counts }: Signature, alphabet: Signature, tau: number): Signature {
  const least = costs.find((cost) => cost >= tau) ?? tau;
  return { costs: costs.map((cost) => (cost < tau ? cost : cost + encodingCost(alphabet, cost - least))), counts };
}

type Interval = [first: number, last: number];

/** The three intervals of levels in Definition 13, which hold a cheapest relaxed code and its rounding (Lemma 14). */
export function levelIntervals({ weights, alphabet }: Instance, roots: Signature, tau: number): Interval[] {
  const delta = secondCost(alphabet) * Math.ceil(Math.log2(weights.count));
  // The paper's 3 delta assumes that n is large enough for enc(delta) to cost at most 2 delta.
  const margin = delta + Math.max(2 * delta, encodingCost(alphabet, delta));
  const from = ({ costs }: Signature, length: number): Interval[] => {
    const first = costs.find((cost) => cost >= tau);
    return first === undefined ? [] : [[levelOf(first), levelOf(first) + length]];
  };
  return [[0, 2 * tau + margin], ...from(roots, margin), ...from(alphabet, tau + margin)];
}

function levelOf(cost: number): number {
  return cost < FAR ? cost : Math.round(FAR * (1 + Math.log2(cost / FAR) / 64));
}

function costOfLevel(level: number): number {
  return level < FAR ? level : FAR * 2 ** (64 * (level / FAR - 1));
}

/** The levels of the level set that can hold a node, and Karp's capacity constraint between them. */
export class LevelSet {
  /** Upward. Other arrays go by the index of a level in this one. They are typed, since there can be millions. */
  readonly levels: Float64Array;
  /** How many levels lie above tau. */
  readonly shallow: number;

  /** By level, the open nodes. */
  private readonly roots = new Map<number, number>();
  /** Each letter cost in levels, and by how many places in `levels` its last source lay above. */
  private readonly steps: number[];
  private readonly strides: number[];
  private readonly parents: Float64Array;

  constructor(
    private readonly instance: Instance,
    private readonly state: State,
    readonly tau: number,
    private readonly work: Work,
  ) {
    this.steps = instance.alphabet.costs.map(levelOf);
    this.strides = this.steps.map(() => 1);
    const { open } = state;
    open.costs.forEach((cost, at) => {
      this.roots.set(levelOf(cost), open.counts[at] + (this.roots.get(levelOf(cost)) ?? 0));
    });
    const intervals = levelIntervals(instance, open, tau).sort(([left], [right]) => left - right);
    const levels = new Float64Array(intervals.reduce((sum, [first, last]) => sum + last - first + 1, 0));
    this.levels = levels;
    let count = 0;
    let level = 0;
    for (const [first, last] of intervals) {
      for (level = Math.max(level, first); level <= last; level++) {
        levels[count] = level;
        if (this.roots.has(level) || this.steps.some((_, letter) => this.sourceOf(count, letter) >= 0)) count++;
      }
    }
    this.levels = levels.subarray(0, count);
    this.parents = new Float64Array(count);
    this.shallow = firstPassing(0, count, (index) => levels[index] >= tau);
  }

  /** The level whose parents have children on this one along letters of one cost, or -1. Most often the stride holds. */
  private sourceOf(index: number, letter: number): number {
    const { levels, strides } = this;
    const wanted = levels[index] - this.steps[letter];
    if (levels[index - strides[letter]] !== wanted) {
      const source = wanted < levels[0] ? index : firstPassing(0, index, (at) => levels[at] >= wanted);
      if (source === index || levels[source] !== wanted) return -1;
      strides[letter] = index - source;
    }
    return index - strides[letter];
  }

  /**
   * The greedy extension (Definition 17), given how many symbols are `placed` by each of the first `fixed` levels. On
   * the others every node is a codeword and a parent. It is the cheapest extension (Lemma 18), and with fewer levels
   * fixed it is a lower bound. The cost is infinite if the nodes run out.
   */
  extend(placed: ArrayLike<number>, fixed: number): { signature: Signature; cost: number } {
    const { count } = this.instance.weights;
    const { parents } = this;
    const costs: number[] = [];
    const counts: number[] = [];
    let done = this.state.placed;
    for (let index = 0; index < this.levels.length && done < count; index++) {
      const nodes = this.nodesOn(index, parents);
      const leaves = index < fixed ? placed[index] - done : Math.min(nodes, count - done);
      if (leaves > nodes) break;
      parents[index] = Math.min(count, index < fixed ? nodes - leaves : nodes);
      done += leaves;
      if (leaves === 0) continue;
      costs.push(this.levels[index]);
      counts.push(leaves);
    }
    if (done < count) return { signature: { costs, counts }, cost: Number.POSITIVE_INFINITY };
    const cost = costWith(this.instance, this.state, { costs: costs.map(costOfLevel), counts });
    return { signature: { costs, counts }, cost };
  }

  /**
   * Theorem 21, steps 1 to 4: for each level of a prefix-free signature, its leaves and its useful parents, which have
   * two children or more. Following these moves hangs each node at the shallowest free place, as steps 5 and 6 do.
   */
  treeOf({ costs, counts }: Signature): Move[] {
    const leavesAt = new Map(costs.map((cost, at) => [cost, counts[at]]));
    const leaves = this.levels
      .filter((level) => level <= costs[costs.length - 1])
      .map((level) => leavesAt.get(level) ?? 0);
    const most = leaves.map(() => 0);
    leaves.forEach((count, index) => {
      most[index] = Math.min(this.instance.weights.count, this.nodesOn(index, most) - count);
    });
    // From the bottom up, nodes take the edges that are needed and no others. The first parents of a level fill first.
    const parents = leaves.map(() => 0);
    const letterCounts = this.instance.alphabet.counts;
    const useful = leaves.map(() => 0);
    for (let index = leaves.length - 1; index >= 0; index--) {
      let orphans = Math.max(0, leaves[index] + parents[index] - (this.roots.get(this.levels[index]) ?? 0));
      for (let letter = letterCounts.length - 1; letter >= 0; letter--) {
        const source = this.sourceOf(index, letter);
        if (source < 0) continue;
        const children = letterCounts[letter];
        const edges = Math.min(orphans, children * most[source]);
        const withOne = Math.ceil(edges / children);
        const withTwo = children > 1 ? Math.ceil((edges - 1) / children) : 0;
        useful[source] = Math.max(useful[source], withTwo, Math.min(withOne, parents[source]));
        parents[source] = Math.max(parents[source], withOne);
        orphans -= edges;
      }
    }
    // A level's leaves come before its parents, so that on the true costs no child of those can get ahead of them.
    return Array.from(leaves, (count, index) => ({ splits: useful[index - 1] ?? 0, leaves: count }));
  }

  private nodesOn(index: number, parents: Float64Array): number {
    const { counts } = this.instance.alphabet;
    let nodes = this.roots.get(this.levels[index]) ?? 0;
    this.work.spend(10);
    for (let letter = 0; letter < counts.length; letter++) {
      const source = this.sourceOf(index, letter);
      if (source < 0) continue;
      nodes += parents[source] * counts[letter];
      this.work.spend(4);
    }
    return nodes;
  }
}
