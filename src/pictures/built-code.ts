// A code as it is shown to people, with its symbols and what its rivals would cost. The picture of its tree, the
// command's listing and the playground all start from this.

import { type Channel, pairCostsOf } from '../channel/channel.js';
import type { Solution } from '../solver/core/solution.js';
import { type CodeTree, nodeCosts } from '../solver/core/tree.js';
import { huffmanTree } from '../solver/exact/huffman.js';
import { editorHints } from '../solver/pairs/editor-hints.js';
import { codewordCost } from '../solver/pairs/problem.js';
import type { SymbolValue } from '../symbols/values.js';
import { showToken } from '../text/display.js';

export interface WeightedSymbol {
  /** The symbol as text or bytes. */
  readonly token: Uint8Array;
  /** As a weight table gave it. */
  readonly value?: SymbolValue;
  readonly weight: number;
}

export interface BuiltCode {
  readonly channel: Channel;
  /** Heaviest first unless the code is ordered, and numbered as in the solution. */
  readonly symbols: readonly WeightedSymbol[];
  readonly solution: Solution;
  /** What Huffman's code would cost for the same weights. A baseline that uses a forbidden pair costs Infinity. */
  readonly huffmanCost: number;
  /** For labels: what hints as editors make them would cost. */
  readonly editorCost?: number | undefined;
}

/** What the letters that lead to each node cost, on a channel without state or with costs of pairs. */
export function costsOfNodes(tree: CodeTree, channel: Channel): Float64Array {
  const { parent, letter } = tree;
  const pairCosts = pairCostsOf(channel);
  if (!pairCosts) return nodeCosts(tree, channel.costs);
  const costs = new Float64Array(parent.length);
  for (let node = 1; node < parent.length; node++) {
    const row = parent[node] === 0 ? pairCosts.first : pairCosts.pairs[letter[parent[node]]];
    costs[node] = costs[parent[node]] + (row[letter[node]] ?? Number.POSITIVE_INFINITY);
  }
  return costs;
}

type Rivals = Pick<BuiltCode, 'huffmanCost' | 'editorCost'>;

export function baselinesFor(given: readonly number[], channel: Channel, isForLabels: boolean): Rivals {
  // The rivals may give their best codewords to the heaviest symbols, even where our code keeps an order.
  const weights = given.toSorted((left, right) => right - left);
  const totalOf = (costOf: (symbol: number) => number): number =>
    weights.reduce((sum, weight, symbol) => sum + (weight && weight * costOf(symbol)), 0);
  const { costs } = channel;
  const huffman = huffmanTree(weights, costs);
  const depths = costsOfNodes(huffman, channel);
  const huffmanCost = totalOf((symbol) => depths[huffman.leaf[symbol]]);
  if (!isForLabels) return { huffmanCost };
  const hints = editorHints(weights.length, costs.length);
  const pairCosts = pairCostsOf(channel) ?? { letters: channel.spellings, first: costs, pairs: costs.map(() => costs) };
  return { huffmanCost, editorCost: totalOf((symbol) => codewordCost(hints[symbol], pairCosts)) };
}

/** Spaces are letters on some channels, so they are shown as in a symbol. */
export function showCodeword(codeword: string): string {
  return codeword.replaceAll(' ', showToken(Uint8Array.of(0x20)));
}

/** Ties go by their bytes, so the order of a table's rows makes no difference. */
export function heaviestFirst(symbols: WeightedSymbol[]): WeightedSymbol[] {
  return symbols.sort((left, right) => right.weight - left.weight || compareBytes(left.token, right.token));
}

export function byBytes(symbols: WeightedSymbol[]): WeightedSymbol[] {
  return symbols.sort((left, right) => compareBytes(left.token, right.token));
}

function compareBytes(left: Uint8Array, right: Uint8Array): number {
  let offset = 0;
  while (offset < left.length && left[offset] === right[offset]) offset++;
  return (left[offset] ?? -1) - (right[offset] ?? -1);
}
