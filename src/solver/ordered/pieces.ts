// An ordered code for any number of symbols. An interval that is too long for the exact program is cut into pieces,
// which the program takes as its symbols. The top of their tree is kept, and the intervals below it are done afresh.

import FlatQueue from 'flatqueue';
import { capacityOf } from '../../channel/capacity.js';
import { cheapestTwo, lettersByCost } from '../../channel/costs.js';
import { firstPassing } from '../core/numeric.js';
import type { CodeTree } from '../core/tree.js';
import type { Task } from '../core/work.js';
import { type Child, solveIntervals } from './intervals.js';

/** A node of the pieces' tree is kept if it holds this share of them. A smaller one sees its symbols too coarsely. */
const KEPT_SHARE = 1 / 3;

/** Costs are steep if one letter has more than this chance. */
const STEEP_CHANCE = 0.97;

/**
 * The shares of an interval's weight that are worth trying for the letters: their chances in a stream that uses the
 * channel's capacity. With steep costs, a tree of modest size is more like a chain along the cheapest letter, from which
 * single symbols branch off. So a second try gives that letter everything.
 */
export function sharesToTry(costs: readonly number[]): number[][] {
  const free = costs.filter((cost) => cost === 0).length;
  if (free > 0) return [costs.map((cost) => Number(cost === 0) / free)];
  const capacity = capacityOf(costs);
  const chances = costs.map((cost) => 2 ** (-capacity * cost));
  const chain = chances.map((chance) => Number(chance > STEEP_CHANCE));
  return chain.includes(1) ? [chances, chain] : [chances];
}

/** Cuts intervals by the letters' chances, as Mehlhorn's code does. */
class Cutter {
  /** sums[m] is the weight of the first m symbols. */
  private readonly sums: Float64Array;
  private readonly byCost: number[];

  constructor(
    private readonly weights: Float64Array,
    private readonly costs: readonly number[],
    private readonly chances: readonly number[],
  ) {
    this.sums = new Float64Array(weights.length + 1);
    for (const [symbol, weight] of weights.entries()) this.sums[symbol + 1] = this.sums[symbol] + weight;
    this.byCost = lettersByCost(costs);
  }

  massOf(start: number, end: number): number {
    return end === start + 1 ? this.weights[start] : this.sums[end] - this.sums[start];
  }

  /** Two or more children. A symbol goes to the letter whose share of the weight holds its middle. */
  cut(start: number, end: number): Child[] {
    const { sums, weights, costs, chances, byCost } = this;
    const mass = this.massOf(start, end);
    const middleOf = (symbol: number): number =>
      mass > 0 ? (sums[symbol] - sums[start] + weights[symbol] / 2) / mass : (symbol - start + 0.5) / (end - start);
    const children: Child[] = [];
    for (let letter = 0, from = start, share = 0; from < end; letter++) {
      share += chances[letter];
      const cut = letter === chances.length - 1 ? end : firstPassing(from, end, (symbol) => middleOf(symbol) > share);
      if (cut > from) children.push([letter, cut]);
      from = cut;
    }
    if (children.length > 1) return children;
    // One letter would take them all, so the symbol at one end goes to the cheapest letter on its side.
    const [[letter]] = children;
    const before = byCost.find((other) => other < letter) ?? -1;
    const after = byCost.find((other) => other > letter) ?? -1;
    // Either way the rest will follow from that end, all but the symbol at the other.
    const isFirstCheaper = costs[before] * (mass - weights[end - 1]) < costs[after] * (mass - weights[start]);
    const isFirstMoved = after < 0 || (before >= 0 && isFirstCheaper);
    const left: Child = isFirstMoved ? [before, start + 1] : [letter, end - 1];
    return [left, [isFirstMoved ? letter : after, end]];
  }

  /** The bounds of about `most` pieces, made by cutting the heaviest again and again; or of every symbol, if no more. */
  boundsOf(start: number, end: number, most: number): Int32Array {
    if (end - start <= most) return Int32Array.from({ length: end - start + 1 }, (_, offset) => start + offset);
    const bounds = [start, end];
    const queue = new FlatQueue<[start: number, end: number]>();
    for (let piece: [number, number] | undefined = [start, end]; piece && bounds.length <= most; piece = queue.pop()) {
      let from = piece[0];
      for (const [, cut] of this.cut(...piece)) {
        if (cut < piece[1]) bounds.push(cut);
        // Where the weight is nothing, or lost to rounding, the longest piece goes first.
        if (cut - from > 1) queue.push([from, cut], -this.massOf(from, cut) || 1 / (cut - from));
        from = cut;
      }
    }
    return Int32Array.from(bounds).sort();
  }
}

/** An ordered code, by programs on about `mostPieces` pieces. With a piece for every symbol, it is the cheapest. */
export function* orderedTree(
  weights: Float64Array,
  costs: readonly number[],
  mostPieces: number,
  shares: readonly number[] = sharesToTry(costs)[0],
): Task<CodeTree> {
  const cutter = new Cutter(weights, costs, shares);
  const parents = [-1];
  const letters = [0];
  const leaf = new Int32Array(weights.length);
  const add = (parent: number, letter: number): number => letters.push(letter) && parents.push(parent) - 1;
  // An empty codeword cannot be sent, so a lone symbol takes a letter.
  const top = weights.length === 1 ? add(0, cheapestTwo(costs)[0]) : 0;
  const waiting: [node: number, start: number, end: number][] = [[top, 0, weights.length]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [root, start, end] = next;
    if (end - start === 1) leaf[start] = root;
    else if (end - start > mostPieces && costs.length > mostPieces) {
      // One cut alone makes too many pieces, so it must stand.
      let from = start;
      for (const [letter, cut] of cutter.cut(start, end)) {
        waiting.push([add(root, letter), from, cut]);
        from = cut;
      }
    } else {
      const bounds = cutter.boundsOf(start, end, mostPieces);
      const masses = Float64Array.from(bounds.subarray(1), (bound, piece) => cutter.massOf(bounds[piece], bound));
      const childrenOf = yield* solveIntervals(masses, costs);
      const kept = [[root, 0, masses.length]];
      for (let [node, from, to] of kept) {
        for (const [letter, cut] of childrenOf(from, to)) {
          const symbols = bounds[cut] - bounds[from];
          const isExact = symbols === cut - from && symbols > 1;
          const isKept = isExact || (symbols > mostPieces && cut - from > Math.max(1, KEPT_SHARE * masses.length));
          if (isKept) kept.push([add(node, letter), from, cut]);
          else waiting.push([add(node, letter), bounds[from], bounds[cut]]);
          from = cut;
        }
      }
    }
  }
  return { parent: Int32Array.from(parents), letter: Int32Array.from(letters), leaf };
}
