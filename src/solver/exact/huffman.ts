// Huffman's code as a tree: the baseline that other codes are compared with.

import { checkCosts, lettersByCost } from '../../channel/costs.js';
import { mergeLightest } from '../core/direct.js';
import type { CodeTree } from '../core/tree.js';
import { checkWeights, sortDownward } from '../core/weights.js';

/** Huffman's code with its best letter assignment: at each node, a heavier child gets a cheaper letter. */
export function huffmanTree(weights: ArrayLike<number>, givenCosts: ArrayLike<number>): CodeTree {
  const { values, order } = sortDownward(checkWeights(weights));
  const costs = checkCosts(givenCosts);
  const letters = lettersByCost(costs);
  // Nodes are filled from the end, since a child is merged before its parent.
  const capacity = 2 * values.length;
  const parent = new Int32Array(capacity);
  const letter = new Int32Array(capacity);
  const leaf = new Int32Array(values.length);
  const mergeNodes = new Int32Array(values.length);
  let first = capacity;
  const merges = mergeLightest(values, costs.length, (child, above, place) => {
    parent[--first] = above;
    letter[first] = letters[place];
    if (child >= 0) leaf[order[child]] = first;
    else mergeNodes[~child] = first;
  });
  mergeNodes[merges - 1] = --first;
  return {
    parent: parent.subarray(first).map((above, node) => (node === 0 ? -1 : mergeNodes[above] - first)),
    letter: letter.subarray(first),
    leaf: leaf.map((node) => node - first),
  };
}

/** What that code costs, for weights that are already sorted downward. It takes no sort and no tree. */
export function huffmanCost(values: Float64Array, costs: readonly number[]): number {
  const rising = costs.toSorted((left, right) => left - right);
  const sums = new Float64Array(values.length);
  let cost = 0;
  mergeLightest(values, costs.length, (child, parent, place) => {
    const weight = child >= 0 ? values[child] : sums[~child];
    sums[parent] += weight;
    cost += weight * rising[place];
  });
  return cost;
}
