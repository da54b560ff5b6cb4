// The check bits of a packet, as far as they are the same for all packets of a channel: how dense they are at each
// level, and the preamble that tells the level. See "Check bits" in docs/format.md.

import { GOLDEN_RATIO } from '../../platform/hash.js';
import { type BitGraph, CERTAIN, type Walk } from './bit-graph.js';

/** By level: the check bits for each DENSITY_UNIT bits of strides. Level 0 has no preamble and no closing either. */
export const DENSITIES: readonly number[] = [
  0, 4, 6, 8, 11, 15, 20, 26, 33, 42, 53, 66, 80, 96, 114, 134, 154, 180, 224, 288, 400,
];
export const DENSITY_UNIT = 256;
/** A packet with check bits is found if any one of its marks is intact. */
export const MARK_COUNT = 3;
/** Random letters fit the check bits at either border of a packet about once in so many tries. */
const BORDER_RARITY = 2 ** 32;
const MOST_BORDER_BITS = 4096;

/** All that stands before a packet's strides, and the hash with which they start. */
interface Preamble extends Walk {
  readonly hash: number;
}

/** As in kernel/assembly/checks.ts. */
function stir(hash: number): number {
  return (Math.imul(hash ^ (hash >>> 15), GOLDEN_RATIO) + 0x7f4a_7c15) >>> 0;
}

/** Check bits from home, for as long as `goesOn` says. */
function draw(graph: BitGraph, level: number, goesOn: (count: number, chance: number) => boolean): Preamble {
  const bits: number[] = [];
  let end = graph.home;
  let hash = stir(stir(level));
  for (let chance = 1; goesOn(bits.length, chance); hash = stir(hash)) {
    // The hash's top 12 bits are a number below CERTAIN.
    const bit = Number(hash >>> 20 >= graph.chances[2 * end]);
    chance *= graph.chances[2 * end + bit] / CERTAIN;
    end = graph.next[2 * end + bit];
    bits.push(bit);
  }
  return { bits, end, hash };
}

export class Checks {
  /** The marks, each with its way home. */
  readonly marks: readonly number[];
  /** How many check bits follow the marks, and how many close the packet. */
  readonly borderBits: number;
  /** By level. */
  readonly preambles: readonly Preamble[];

  constructor(graph: BitGraph) {
    const { mark } = graph;
    const round = [...mark.bits, ...graph.wayHome(mark.end)];
    this.marks = Array.from({ length: MARK_COUNT }, () => round).flat();
    const border = draw(graph, 0, (count, chance) => chance > 1 / BORDER_RARITY && count < MOST_BORDER_BITS);
    this.borderBits = border.bits.length;
    this.preambles = DENSITIES.map((_, level) => {
      if (level === 0) return { ...mark, hash: 0 };
      const lead = draw(graph, level, (count) => count < this.borderBits);
      return { ...lead, bits: [...this.marks, ...lead.bits] };
    });
  }
}
