// A code for costs of pairs, as a problem on a tree: what hangs below a node depends on its state, the last letter
// on the way to it. A cap on length is a problem of the same kind, whose states also say how many letters are left.
// This file states both, and turns the leaves that a method chose into a `CodeTree`.

import { checkCosts, checkPairCosts, lettersByCost, type PairCosts, refuseChannel } from '../../channel/costs.js';
import { refuseOption } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import type { Numbers } from '../core/numeric.js';
import { checkRoots, type Roots } from '../core/problem.js';
import type { CodeTree } from '../core/tree.js';
import { checkWeights, sortDownward } from '../core/weights.js';
import { childOf, type Edge, type TreeNode, type TreeProblem } from '../exact/nodes.js';

/** Scaled weights and their products with costs stay below 2^RANGE, and the weights above 2^(-RANGE / 2) if they can. */
const RANGE = 900;
const LEAST_NORMAL = 2 ** -1022;
const MOST_EDGES = 2 ** 21;

export interface PairProblem extends TreeProblem {
  /** The caller's weights by rank. */
  readonly givenWeights: Float64Array;
  /** The caller's weight for a weight of 1; a power of two. */
  readonly unit: number;
  /** Whether every code costs the caller a whole number, so that a bound may be rounded up. */
  readonly isWhole: boolean;
  /** The symbol at each rank. */
  readonly order: Int32Array;
  /** tails[m] is the weight of all but the m heaviest. */
  readonly tails: Float64Array;
  /** By state, how many codewords fit in a node's subtree, up to the number of symbols. */
  readonly room: readonly number[];
  /** Under a cap on length, every edge leads to a state with a lower number. */
  readonly isCapped: boolean;
}

/** Tells costs of pairs from a list of costs. Whether they are sound is checked later. */
export function isPairCosts(costs: Numbers | PairCosts): costs is PairCosts {
  return typeof costs === 'object' && costs !== null && 'pairs' in costs;
}

/** The cost of a codeword; infinite if it holds a forbidden pair. */
export function codewordCost(letters: readonly number[], { first, pairs }: PairCosts): number {
  const rowFor = (index: number): PairCosts['first'] => (index === 0 ? first : pairs[letters[index - 1]]);
  return letters.reduce((sum, letter, index) => sum + (rowFor(index)[letter] ?? Number.POSITIVE_INFINITY), 0);
}

/** By state, the edges for costs of pairs; or for a list of costs, those of its one state. The top's come last. */
function edgesOf(givenCosts: Numbers | PairCosts, givenRoots: Roots | undefined, count: number): Edge[][] {
  if (!isPairCosts(givenCosts)) {
    const costs = checkCosts(givenCosts);
    const edgeOf = (letters: number[]): Edge => {
      return { letters, cost: letters.reduce((sum, letter) => sum + costs[letter], 0), state: 0 };
    };
    const edges = lettersByCost(costs)
      .slice(0, count)
      .map((letter) => edgeOf([letter]));
    const roots = checkRoots(givenRoots, costs.length);
    return [edges, roots[0].length > 0 ? roots.map(edgeOf) : edges];
  }
  const costs = checkPairCosts(givenCosts);
  const edges = [...costs.pairs, costs.first].map((row) =>
    row.flatMap((cost, state) => (cost === null ? [] : [{ letters: [state], cost, state }])),
  );
  const roots = checkRoots(givenRoots, costs.letters.length);
  if (roots[0].length === 0) return edges;
  const rootEdges = roots.map((letters) => {
    const cost = codewordCost(letters, costs);
    if (!Number.isFinite(cost)) refuseOption(`root [${letters}] is forbidden by the costs`);
    return { letters, cost, state: letters[letters.length - 1] };
  });
  return edges.with(-1, rootEdges);
}

/**
 * The heaviest weight becomes about 1, unless the lightest would then underflow. That matters: where the heaviest
 * symbol is free, the light ones are the whole cost.
 */
function unitOf(values: Float64Array, edges: readonly Edge[]): number {
  if (values[0] === 0) return 1;
  const heaviest = Math.min(1023, Math.floor(Math.log2(values[0])));
  const lightest = Math.floor(Math.log2(values.findLast((weight) => weight > 0) as number));
  const dearest = Math.ceil(Math.log2(edges.reduce((most, { cost }) => Math.max(most, cost), 1)));
  return 2 ** (heaviest - Math.max(0, Math.min(heaviest - lightest - RANGE / 2, RANGE - dearest)));
}

export function pairProblemOf(givenWeights: Numbers, givenCosts: Numbers | PairCosts, givenRoots?: Roots): PairProblem {
  const { values, order } = sortDownward(checkWeights(givenWeights));
  const count = values.length;
  const edges = edgesOf(givenCosts, givenRoots, count);
  const top = { depth: 0, state: edges.length - 1 };
  const unit = unitOf(values, edges.flat());
  // A weight that still underflows is rounded down, so that a bound stays true.
  const weights = values.map((weight) => (weight / unit < LEAST_NORMAL ? 0 : weight / unit));
  const tails = new Float64Array(count + 1);
  for (let rank = count - 1; rank >= 0; rank--) tails[rank] = tails[rank + 1] + weights[rank];
  for (const list of edges) list.sort((left, right) => left.cost - right.cost);

  const room = edges.map((_, state): number => (state === top.state ? 0 : 1));
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false;
    for (const [state, list] of edges.entries()) {
      const below = list.reduce((sum, edge) => Math.min(count, sum + room[edge.state]), 0);
      hasGrown ||= below > room[state];
      room[state] = Math.max(room[state], below);
    }
  }
  if (room[top.state] < count) {
    refuseChannel(`the forbidden pairs leave room for ${room[top.state]} of the ${count} codewords`);
  }
  const isWhole = values.every(Number.isInteger) && edges.flat().every(({ cost }) => Number.isInteger(cost));
  return { weights, givenWeights: values, unit, isWhole, order, tails, edges, room, top, isCapped: false };
}

/** The room of a node in each state but the top, when no more letters may follow, then one more, and so on for ever. */
function* roomsByLength({ edges, weights }: PairProblem): Generator<number[], never> {
  for (let rooms = edges.slice(0, -1).map(() => 1); ; ) {
    yield rooms;
    const shorter = rooms;
    const below = (state: number): number => edges[state].reduce((sum, edge) => sum + shorter[edge.state], 0);
    rooms = shorter.map((_, state) => Math.max(1, Math.min(weights.length, below(state))));
  }
}

/** The least cap on length that holds every symbol. There is one, since the problem has room for them all. */
export function leastLengthOf(problem: PairProblem): number {
  const rooms: number[][] = [];
  for (const lengths = roomsByLength(problem); ; ) {
    rooms.push(lengths.next().value);
    const roomOf = ({ letters, state }: Edge): number => rooms[rooms.length - letters.length]?.[state] ?? 0;
    const room = problem.edges[problem.top.state].reduce((sum, edge) => sum + roomOf(edge), 0);
    if (room >= problem.weights.length) return rooms.length;
  }
}

/** The problem under a cap that holds every symbol. A state s with k letters left becomes k x states + s. */
export function withCap(problem: PairProblem, maxLength: number): PairProblem {
  const states = problem.top.state;
  checkLimit(maxLength * problem.edges.flat().length, MOST_EDGES, 'pairs of a length and a letter under this cap');
  const within = (list: readonly Edge[], left: number): Edge[] =>
    list
      .filter(({ letters }) => letters.length <= left)
      .map((edge) => ({ ...edge, state: (left - edge.letters.length) * states + edge.state }));
  const edges: Edge[][] = [];
  const room: number[] = [];
  for (let left = 0, lengths = roomsByLength(problem); left < maxLength; left++) {
    edges.push(...problem.edges.slice(0, -1).map((list) => within(list, left)));
    room.push(...lengths.next().value);
  }
  const top = { depth: 0, state: edges.length };
  edges.push(within(problem.edges[states], maxLength));
  room.push(problem.weights.length);
  return { ...problem, edges, room, top, isCapped: true };
}

/** The sum of weight x depth, where both are by rank. A codeword too dear to represent is free if it is never sent. */
export function costOf({ weights }: Pick<PairProblem, 'weights'>, leaves: readonly TreeNode[]): number {
  return weights.reduceRight((sum, weight, rank) => (weight > 0 ? sum + weight * leaves[rank].depth : sum), 0);
}

/** The leaves of a tree, shallowest first; or nothing, if it takes a way that is no single edge of the problem. */
export function leavesOf({ edges, top }: PairProblem, { parent, letter, leaf }: CodeTree): TreeNode[] | undefined {
  const nodes = [top];
  for (let node = 1; node < parent.length; node++) {
    const above = nodes[parent[node]];
    const edge = edges[above.state].find(({ letters }) => letters.length === 1 && letters[0] === letter[node]);
    if (!edge) return undefined;
    nodes.push(childOf(above, edge));
  }
  return Array.from(leaf, (node) => nodes[node]).sort((one, other) => one.depth - other.depth);
}

export function treeOf({ order, top }: PairProblem, leaves: readonly TreeNode[]): CodeTree {
  const parents = [-1];
  const letters = [0];
  const numbers = new Map([[top, 0]]);
  const leaf = new Int32Array(leaves.length);
  for (const [rank, end] of leaves.entries()) {
    const path: TreeNode[] = [];
    let known = end;
    for (; !numbers.has(known); known = known.parent as TreeNode) path.push(known);
    let number = numbers.get(known) as number;
    for (const node of path.reverse()) {
      for (const letter of (node.edge as Edge).letters) {
        parents.push(number);
        number = letters.push(letter) - 1;
      }
      numbers.set(node, number);
    }
    leaf[order[rank]] = number;
  }
  return { parent: Int32Array.from(parents), letter: Int32Array.from(letters), leaf };
}
