// A prefix code that works straight from its counts by level. It is the tree that canonical.ts would build from them,
// but English has some 25 trees of 25,000 leaves, and building those would take longer than any short message.
//
// A node is known by its level and its index on that level. A level's nodes are ordered by their last letter, then by
// their parent; the first are inner, and leaves follow. Leaves are numbered level by level.
// See "Trees" and "Codes" in docs/format.md.
import type { Channel } from '../channel/channel.js';
import { varnSignature } from '../channel/levels.js';
import { INVALID, type LetterSink, type LetterSource } from '../channel/packing.js';
import { MAX_CODEWORD_LETTERS } from '../limits.js';
import { refuseCodebook } from './codebook.js';
import type { PrefixCode } from './shared-code.js';

/** The order in which symbols take the leaves. A symbol's *rank* is the number of its leaf. */
export interface SymbolOrder {
  rankOf(symbol: number): number;
  symbolAt(rank: number): number;
}

/** These codes descend by the coarse steps, as Varn codes do, so that they have few levels on any channel. */
export function stepsOf({ costs }: Channel): readonly number[] {
  return varnSignature(costs, 2).steps;
}

export class LevelCode implements PrefixCode {
  /** As the constructor took them. */
  readonly counts: readonly number[];
  /** By leaf. A level stands for the cost of the codeword. */
  private readonly levelOf: Uint16Array;
  /** By level: how many nodes are inner. */
  private readonly inner: Int32Array;
  /** By level: how many leaves lie on earlier levels. */
  private readonly firstLeaf: Int32Array;
  /** Room for one codeword. */
  private readonly letters: Uint8Array;

  /** `counts` holds two numbers for each level from the root down: its inner nodes and its leaves. They are checked. */
  constructor(
    private readonly steps: Int32Array,
    counts: unknown,
    leafCount: number,
    private readonly order: SymbolOrder,
  ) {
    const refuse = (): never => refuseCodebook('its "levels" describe no code for its symbols');
    // Every step is at least 1, so the limit on levels is also one on the letters of a codeword.
    if (!Array.isArray(counts) || counts.length % 2 !== 0 || counts.length > 2 * MAX_CODEWORD_LETTERS) refuse();
    this.counts = counts as number[];
    const levelCount = this.counts.length / 2;
    this.inner = new Int32Array(levelCount);
    this.firstLeaf = new Int32Array(levelCount + 1);
    this.levelOf = new Uint16Array(leafCount);
    this.letters = new Uint8Array(levelCount);
    for (let level = 0; level < levelCount; level++) {
      const inner = this.counts[2 * level];
      const leaves = this.counts[2 * level + 1];
      const nodes = level === 0 ? 1 : this.nodesBefore(level, steps.length);
      if (!isCount(inner, leafCount) || !isCount(leaves, leafCount) || inner + leaves > nodes) refuse();
      this.inner[level] = inner;
      this.firstLeaf[level + 1] = this.firstLeaf[level] + leaves;
      this.levelOf.fill(level, this.firstLeaf[level], this.firstLeaf[level + 1]);
    }
    if (this.firstLeaf[levelCount] !== leafCount) refuse();
  }

  costOf(symbol: number): number {
    return this.levelOf[this.order.rankOf(symbol)];
  }

  /** Climbs from the leaf to the root, then writes the letters in the other order. */
  write(symbol: number, sink: LetterSink): void {
    const { steps, inner, letters } = this;
    const leaf = this.order.rankOf(symbol);
    let level = this.levelOf[leaf];
    let index = inner[level] + leaf - this.firstLeaf[level];
    let count = 0;
    while (level > 0) {
      let letter = 0;
      let above = level - steps[0];
      while (above < 0 || index >= inner[above]) {
        if (above >= 0) index -= inner[above];
        above = level - steps[++letter];
      }
      letters[count++] = letter;
      level = above;
    }
    while (count > 0) sink.write(letters[--count]);
  }

  read(source: LetterSource): number {
    const { steps, inner, firstLeaf } = this;
    let level = 0;
    let index = 0;
    while (index < inner[level]) {
      const letter = source.read();
      if (letter < 0) return letter;
      level += steps[letter];
      if (level >= inner.length) return INVALID;
      index += this.nodesBefore(level, letter);
    }
    const leaf = firstLeaf[level] + index - inner[level];
    return leaf < firstLeaf[level + 1] ? this.order.symbolAt(leaf) : INVALID;
  }

  /** How many nodes on a level end in a letter below `letter`. */
  private nodesBefore(level: number, letter: number): number {
    const { steps, inner } = this;
    let count = 0;
    for (let lower = 0; lower < letter; lower++) if (level >= steps[lower]) count += inner[level - steps[lower]];
    return count;
  }
}

function isCount(value: number, most: number): boolean {
  return Number.isInteger(value) && value >= 0 && value <= most;
}
