import { at, check, sum } from './bytes.js';
import type { NextLetter } from './spellings.js';
import { coarseSteps } from './steps.js';

/** Doubles are enough for 2^48 words: a count too large to be exact is only ever compared with a far smaller one. */
export class VarnCode {
  private readonly steps: readonly number[];
  private readonly inner: number[] = [];
  private readonly leaves: number[] = [];
  private readonly leavesAbove: number[] = [];

  constructor(costs: readonly number[], words: number) {
    this.steps = coarseSteps(costs);
    let reach = 0;
    while (sum(this.steps.map((step) => Math.max(0, reach + 1 - step))) <= reach + 1) reach++;
    const gain = this.steps.filter((step) => step <= reach).length - 1;
    for (let level = 0, missing = words - 1; missing > 0; level++) {
      const inner = Math.min(this.nodes(level), Math.ceil(missing / gain));
      this.inner.push(inner);
      missing -= inner * gain;
      if (missing > 0) missing -= this.nodes(level + reach + 1);
    }
    for (let level = 0, placed = 0; placed < words; level++) {
      const leaves = Math.min(words - placed, this.nodes(level) - this.innerOn(level));
      this.leavesAbove.push(placed);
      this.leaves.push(leaves);
      placed += leaves;
    }
  }

  read(next: NextLetter): number {
    let level = 0;
    let index = 0;
    while (index < this.innerOn(level)) {
      const letter = next();
      level += at(this.steps, letter);
      index += this.nodesBefore(level, letter);
    }
    const leaf = index - this.innerOn(level);
    check(leaf < (this.leaves[level] ?? 0), 'letters lead to an unused node');
    return at(this.leavesAbove, level) + leaf;
  }

  /** Climbs from the leaf to the root. */
  codeword(word: number): number[] {
    let level = this.leaves.length - 1;
    while (at(this.leavesAbove, level) > word) level--;
    let index = this.innerOn(level) + word - at(this.leavesAbove, level);
    const letters: number[] = [];
    while (level > 0) {
      let letter = 0;
      while (index >= this.nodesAlong(level, letter)) index -= this.nodesAlong(level, letter++);
      letters.push(letter);
      level -= at(this.steps, letter);
    }
    return letters.reverse();
  }

  private innerOn(level: number): number {
    return level >= 0 ? (this.inner[level] ?? 0) : 0;
  }

  private nodesAlong(level: number, letter: number): number {
    return this.innerOn(level - at(this.steps, letter));
  }

  private nodesBefore(level: number, letter: number): number {
    let count = 0;
    for (let lower = 0; lower < letter; lower++) count += this.nodesAlong(level, lower);
    return count;
  }

  private nodes(level: number): number {
    return level === 0 ? 1 : this.nodesBefore(level, this.steps.length);
  }
}
