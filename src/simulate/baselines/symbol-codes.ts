// The classic codes for symbols, as baselines: fixed length, Huffman's, and Huffman's followed by a line code. Each is
// fitted to each block, as our codes are, but its table is not charged for.
import type { Channel } from '../../channel/channel.js';
import { hasState } from '../../channel/graph.js';
import { Tally } from '../../kernel/tokens.js';
import { treeCost } from '../../solver/core/tree.js';
import { huffmanTree } from '../../solver/exact/huffman.js';
import type { Model } from '../../symbols/models.js';
import type { Meter, PricedCode } from '../report.js';
import { lineCodesOf, priceLineCode } from './line-codes.js';

const BITS = [1, 1];

export function tallyBlock(block: Uint8Array, model: Model): [token: Uint8Array, count: number][] {
  const tally = new Tally(model);
  tally.write(block);
  tally.end();
  return tally.entries();
}

function huffmanCost(weights: readonly number[], costs: readonly number[]): number {
  return treeCost(huffmanTree(weights, costs), weights, costs);
}

/**
 * The cost of the best code whose codewords all have the same number of letters, as few as will do: the heaviest
 * symbols get the cheapest ones.
 */
export function fixedLengthCost(weights: readonly number[], costs: readonly number[]): number {
  const count = weights.length;
  const letters = Float64Array.from(costs).sort();
  let words = letters;
  while (words.length < count) {
    const longer: number[] = [];
    for (const [rank, letter] of letters.entries()) {
      // Word i with letter j costs no less than (i + 1)(j + 1) strings, so most pairs cannot be among the cheapest.
      for (const word of words.subarray(0, Math.floor(count / (rank + 1)))) longer.push(word + letter);
    }
    words = Float64Array.from(longer).sort();
  }
  const lightestFirst = Float64Array.from(weights).sort();
  return lightestFirst.reduce((sum, weight, index) => sum + weight * words[count - 1 - index], 0);
}

export function meterSymbolCodes(channel: Channel, model: Model): Meter {
  const lineCodes = lineCodesOf(channel);
  // Codewords laid end to end would break the constraint of a channel with state.
  const takesCodewords = !hasState(channel);
  const totals = { fixed: 0, huffman: 0, plainBits: 0, huffmanBits: 0 };
  return {
    add(block) {
      const counts = tallyBlock(block, model).map(([, count]) => count);
      if (takesCodewords) {
        totals.fixed += fixedLengthCost(counts, channel.costs);
        totals.huffman += huffmanCost(counts, channel.costs);
      }
      totals.plainBits += 8 * block.length;
      if (lineCodes.length > 0) totals.huffmanBits += huffmanCost(counts, BITS);
    },
    finish() {
      const direct: PricedCode[] = [
        { name: 'fixed-length', description: 'fixed length', cost: totals.fixed, header: 'uncounted' },
        { name: 'huffman', description: 'Huffman', cost: totals.huffman, header: 'uncounted' },
      ];
      const afterLineCodes = lineCodes.flatMap((code) => priceLineCode(code, totals.plainBits, totals.huffmanBits));
      return [...(takesCodewords ? direct : []), ...afterLineCodes];
    },
  };
}
