// The channel as the packet layer sees it: a graph whose edges are single packed bits. Any walk through it obeys the
// channel, and a walk that takes each bit with its chance reaches the channel's capacity. See "The bit graph" in
// docs/format.md.
//
// A *node* is a state together with the first bits of a letter. Nodes 0 to stateCount - 1 are the states themselves,
// and the edge from a node along a bit has the number 2 * node + bit.

import { coreOf } from '../../channel/chances.js';
import type { Channel } from '../../channel/channel.js';
import { graphOf } from '../../channel/graph.js';
import { type Bits, packingOf } from '../../channel/packing.js';
import { memoize } from '../../platform/memoize.js';

/** A string of bits, and the node to which it leads. */
export interface Walk {
  readonly bits: readonly number[];
  readonly end: number;
}

/** The chances of a node's two edges add up to this. */
export const CERTAIN = 4096;
/** The packet mark takes its choices from this, lowest bit first. Its first bit keeps Morse from opening with a gap. */
const MARK_CHOICES = 0x9e37_1a4f;
/** Random letters hold the packet mark at about one place in so many. */
const MARK_RARITY = 16_384;
/** On the way home, an edge's length is this less the binary digits of its chance. */
const LONGEST_EDGE = 14;

/** The packed bits of each letter. */
export function letterBitsOf(channel: Channel): number[][] {
  return packingOf(channel).map(({ value, length }) =>
    Array.from({ length }, (_, place) => Number((BigInt(value) >> BigInt(place)) & 1n)),
  );
}

export function packBits(bits: readonly number[]): Bits {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (const [place, bit] of bits.entries()) bytes[place >> 3] |= bit << (place & 7);
  return { bytes, start: 0, length: bits.length };
}

export class BitGraph {
  readonly nodeCount: number;
  /** By edge: the node to which it leads, or -1 if the channel forbids it. */
  readonly next: Int32Array;
  /** By edge: one more than the letter that it completes, or 0; and that letter's cost. */
  readonly letters: Uint16Array;
  readonly costs: Float64Array;
  /** By edge, out of CERTAIN. */
  readonly chances: Uint16Array;
  /** The state in which every packet mark starts. */
  readonly home: number;
  readonly mark: Walk;
  /** At least 7 bits from home to home, which carry nothing and fill a byte. */
  readonly idle: readonly number[];
  /** By node: the first bit of the way home. */
  private readonly homeward: Uint8Array;

  static readonly of: (channel: Channel) => BitGraph = /* @__PURE__ */ memoize((channel) => new BitGraph(channel));

  private constructor(readonly channel: Channel) {
    const graph = graphOf(channel);
    const core = coreOf(graph);
    const letterBits = letterBitsOf(channel);
    const mostEdges = 2 * graph.stateCount * Math.max(graph.letterCount, ...letterBits.map(({ length }) => length));
    const next = new Int32Array(mostEdges).fill(-1);
    const letters = new Uint16Array(mostEdges);
    const costs = new Float64Array(mostEdges);
    // By edge: the summed chances of the letters that take it, and whether any of them stays in the core.
    const weights = new Float64Array(mostEdges);
    const isInCore = new Uint8Array(mostEdges);
    const coreStates = new Set(core.states);
    let nodeCount = graph.stateCount;
    for (let index = 0; index < graph.next.length; index++) {
      const target = graph.next[index];
      if (target < 0) continue;
      const state = Math.floor(index / graph.letterCount);
      const letter = index % graph.letterCount;
      const staysInCore = coreStates.has(state) && coreStates.has(target);
      let edge = -1;
      for (const bit of letterBits[letter]) {
        if (edge >= 0 && next[edge] < 0) next[edge] = nodeCount++;
        edge = 2 * (edge < 0 ? state : next[edge]) + bit;
        weights[edge] += core.chances[index];
        if (staysInCore) isInCore[edge] = 1;
      }
      next[edge] = target;
      letters[edge] = letter + 1;
      costs[edge] = graph.costs[index];
    }
    this.nodeCount = nodeCount;
    this.next = next.subarray(0, 2 * nodeCount);
    this.letters = letters.subarray(0, 2 * nodeCount);
    this.costs = costs.subarray(0, 2 * nodeCount);
    this.home = core.states[0];
    // A very dear letter is best left unused, unless a walk could then circle for ever and carry nothing.
    this.chances = this.roundChances(weights, isInCore, 0);
    if (this.hasCycleWithoutChoice()) this.chances = this.roundChances(weights, isInCore, 1);
    this.homeward = this.findWaysHome();
    this.mark = this.findMark();

    const idle = this.likeliest(this.home, 7);
    this.idle = [...idle.bits, ...this.wayHome(idle.end)];
  }

  /** So many bits, each the likelier of those that the channel allows. */
  likeliest(from: number, count: number): Walk {
    const bits: number[] = [];
    let end = from;
    while (bits.length < count) {
      const bit = Number(this.chances[2 * end] < CERTAIN / 2 && this.next[2 * end + 1] >= 0);
      end = this.next[2 * end + bit];
      bits.push(bit);
    }
    return { bits, end };
  }

  wayHome(from: number): number[] {
    const bits: number[] = [];
    for (let node = from; node !== this.home; node = this.next[2 * node + this.homeward[node]]) {
      bits.push(this.homeward[node]);
    }
    return bits;
  }

  costOf(bits: readonly number[], from: number): number {
    let node = from;
    let cost = 0;
    for (const bit of bits) {
      cost += this.costs[2 * node + bit];
      node = this.next[2 * node + bit];
    }
    return cost;
  }

  /** Where a node offers a choice, each edge gets a chance of `least` or more. */
  private roundChances(weights: Float64Array, isInCore: Uint8Array, least: number): Uint16Array {
    const chances = new Uint16Array(this.next.length);
    for (let edge = 0; edge < chances.length; edge += 2) {
      const total = weights[edge] + weights[edge + 1];
      const rounded = Math.round(CERTAIN * (total > 0 ? weights[edge] / total : 0.5));
      const isChoice = isInCore[edge] && isInCore[edge + 1];
      chances[edge] = isChoice ? Math.min(Math.max(rounded, least), CERTAIN - least) : CERTAIN * isInCore[edge];
      chances[edge + 1] = isInCore[edge + 1] ? CERTAIN - chances[edge] : 0;
    }
    return chances;
  }

  /** A node has one forced edge at most, so each walk along them is followed up to a choice or a known node. */
  private hasCycleWithoutChoice(): boolean {
    const { chances, next, nodeCount } = this;
    const metFrom = new Int32Array(nodeCount).fill(-1);
    for (let first = 0; first < nodeCount; first++) {
      let node = first;
      while (node >= 0 && metFrom[node] < 0) {
        metFrom[node] = first;
        const edge = 2 * node + Number(chances[2 * node] !== CERTAIN);
        node = chances[edge] === CERTAIN ? next[edge] : -1;
      }
      if (node >= 0 && metFrom[node] === first) return true;
    }
    return false;
  }

  /** Shortest paths, where an edge is the longer the rarer it is: rare edges are the dear ones. */
  private findWaysHome(): Uint8Array {
    const { next, chances, nodeCount, home } = this;
    // The edges into each node, as linked lists.
    const firstInto = new Int32Array(nodeCount).fill(-1);
    const links = new Int32Array(next.length);
    for (const [edge, target] of next.entries()) {
      if (target < 0) continue;
      links[edge] = firstInto[target];
      firstInto[target] = edge;
    }
    const distances = new Float64Array(nodeCount).fill(Number.POSITIVE_INFINITY);
    const homeward = new Uint8Array(nodeCount);
    distances[home] = 0;
    // Dial's method: the nodes wait in a list for each distance.
    const waiting = [[home]];
    for (const [distance, nodes] of waiting.entries()) {
      for (const node of nodes ?? []) {
        for (let edge = firstInto[node]; edge >= 0 && distances[node] === distance; edge = links[edge]) {
          const source = edge >> 1;
          const further = distance + LONGEST_EDGE - (32 - Math.clz32(chances[edge]));
          if (further === distances[source]) homeward[source] = 0;
          if (further >= distances[source]) continue;
          distances[source] = further;
          homeward[source] = edge & 1;
          waiting[further] ??= [];
          waiting[further].push(source);
        }
      }
    }
    return homeward;
  }

  private findMark(): Walk {
    const bits: number[] = [];
    let end = this.home;
    for (let chance = 1, choices = 0; chance > 1 / MARK_RARITY; ) {
      const zeroChance = this.chances[2 * end];
      const isForced = zeroChance === 0 || zeroChance === CERTAIN;
      const bit = isForced ? Number(zeroChance === 0) : (MARK_CHOICES >>> (choices++ % 32)) & 1;
      chance *= this.chances[2 * end + bit] / CERTAIN;
      end = this.next[2 * end + bit];
      bits.push(bit);
    }
    return { bits, end };
  }
}
