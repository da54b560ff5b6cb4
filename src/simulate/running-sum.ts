// The running sum of an RLL track, measured on its text. The level is +1 or -1 in each cell, and flips after each 1.
// A sum that stays small means a signal with little power at low frequencies.
import type { Channel } from '../channel/channel.js';
import { graphOf } from '../channel/graph.js';
import { ONE, ZERO } from '../text/ascii.js';

const OPENING_CELLS = 2048;
const MOST_STRETCHES = 256;

/** Whether each letter is a run of cells that ends in a 1, and costs its length. */
export function isTrack(channel: Channel): boolean {
  const { spellings } = channel;
  const { next, costs, letterCount } = graphOf(channel);
  if (!spellings.every((spelling) => /^0*1$/.test(spelling))) return false;
  return costs.every((cost, edge) => next[edge] < 0 || cost === spellings[edge % letterCount].length);
}

/** The running sum of a track, over every cell sent. */
export interface RunningSumFigures {
  readonly least: number;
  readonly most: number;
  readonly variance: number;
}

type Range = { least: number; most: number };

export class RunningSum {
  cells = 0;
  /** The sum after each of the first cells. */
  readonly opening: number[] = [];
  /** The range of the sum in each stretch of `stretchCells` cells. Stretches merge in pairs as the track grows. */
  stretches: Range[] = [];
  stretchCells = 1;
  private level = 1;
  private sum = 0;
  /** The sums so far added up, and their squares. */
  private total = 0;
  private squares = 0;

  /** Adds the cells of a piece of text, and skips its line breaks. */
  add(text: Uint8Array): void {
    let range = this.stretches[this.stretches.length - 1];
    for (let index = 0; index < text.length; index++) {
      const cell = text[index];
      if (cell !== ZERO && cell !== ONE) continue;
      this.sum += this.level;
      const { sum } = this;
      if (cell === ONE) this.level = -this.level;
      if (this.cells < OPENING_CELLS) this.opening.push(sum);
      if (this.cells++ === this.stretches.length * this.stretchCells) range = this.startStretch();
      if (sum < range.least) range.least = sum;
      if (sum > range.most) range.most = sum;
      this.total += sum;
      this.squares += sum * sum;
    }
  }

  get figures(): RunningSumFigures {
    const { cells, total, squares, stretches } = this;
    if (cells === 0) return { least: 0, most: 0, variance: 0 };
    return { ...unionOf(stretches), variance: Math.max(0, squares / cells - (total / cells) ** 2) };
  }

  private startStretch(): Range {
    const { stretches, sum } = this;
    if (stretches.length === MOST_STRETCHES) {
      const merged = (_: unknown, pair: number): Range => unionOf(stretches.slice(2 * pair, 2 * pair + 2));
      this.stretches = Array.from({ length: MOST_STRETCHES / 2 }, merged);
      this.stretchCells *= 2;
    }
    const range = { least: sum, most: sum };
    this.stretches.push(range);
    return range;
  }
}

function unionOf(ranges: readonly Range[]): Range {
  return { least: Math.min(...ranges.map(({ least }) => least)), most: Math.max(...ranges.map(({ most }) => most)) };
}
