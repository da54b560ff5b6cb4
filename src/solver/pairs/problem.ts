// A code for costs of pairs, as a problem on a tree: what hangs below a node depends on its state, the last letter
// on the way to it. This file states the problem, and turns the leaves that a method chose into a `CodeTree`.

import { checkPairCosts, type PairCosts, refuseChannel } from '../../channel/costs.js';
import { refuseOption } from '../../errors.js';
import type { Numbers } from '../core/numeric.js';
import { checkRoots, type Roots } from '../core/problem.js';
import type { CodeTree } from '../core/tree.js';
import { checkWeights, sortDownward } from '../core/weights.js';
import type { Edge, TreeNode, TreeProblem } from '../exact/nodes.js';

export interface PairProblem extends TreeProblem {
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
}

/** The cost of a codeword; infinite if it holds a forbidden pair. */
export function codewordCost(letters: readonly number[], { first, pairs }: PairCosts): number {
  const rowFor = (index: number): PairCosts['first'] => (index === 0 ? first : pairs[letters[index - 1]]);
  return letters.reduce((sum, letter, index) => sum + (rowFor(index)[letter] ?? Number.POSITIVE_INFINITY), 0);
}

export function pairProblemOf(givenWeights: Numbers, givenCosts: PairCosts, givenRoots?: Roots): PairProblem {
  const { values, order } = sortDownward(checkWeights(givenWeights));
  const count = values.length;
  const unit = values[0] > 0 ? 2 ** Math.min(1023, Math.floor(Math.log2(values[0]))) : 1;
  const weights = values.map((weight) => weight / unit);
  const tails = new Float64Array(count + 1);
  for (let rank = count - 1; rank >= 0; rank--) tails[rank] = tails[rank + 1] + weights[rank];

  const costs = checkPairCosts(givenCosts);
  const edges = [...costs.pairs, costs.first].map((row) =>
    row.flatMap((cost, state) => (cost === null ? [] : [{ letters: [state], cost, state }])),
  );
  const top = { depth: 0, state: costs.letters.length };
  const roots = checkRoots(givenRoots, costs.letters.length);
  if (roots[0].length > 0) {
    edges[top.state] = roots.map((letters) => {
      const cost = codewordCost(letters, costs);
      if (!Number.isFinite(cost)) refuseOption(`root [${letters}] is forbidden by the costs`);
      return { letters, cost, state: letters[letters.length - 1] };
    });
  }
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
  return { weights, unit, isWhole, order, tails, edges, room, top };
}

/** `leaves` are by rank. A codeword too dear to represent still costs nothing if it is never sent. */
export function costOf({ weights }: PairProblem, leaves: readonly TreeNode[]): number {
  return weights.reduceRight((sum, weight, rank) => (weight > 0 ? sum + weight * leaves[rank].depth : sum), 0);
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
