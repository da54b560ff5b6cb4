// A track as *runs*: the cells from each flux transition to the next. One run is one letter of an RLL channel.
import type { Channel } from '../../channel/channel.js';
import { type Bits, bitAt } from '../../channel/packing.js';
import { ONE, ZERO } from '../../text/ascii.js';

/** A longer time with no transition is read as this. It is more than any channel allows. */
export const LONGEST_RUN = 64;
/** In nanoseconds, as on a double-density floppy disk. */
const SHORTEST_INTERVAL = 4000;
const PIECE_RUNS = 2 ** 14;

export function defaultCellOf({ costs }: Channel): number {
  return SHORTEST_INTERVAL / costs[0];
}

export function countCells(runs: Uint8Array): number {
  let count = 0;
  for (let index = 0; index < runs.length; index++) count += runs[index];
  return count;
}

/** The runs as text, in pieces of bounded size. */
export function* spellRuns(runs: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < runs.length; start += PIECE_RUNS) {
    const piece = runs.subarray(start, start + PIECE_RUNS);
    const text = new Uint8Array(countCells(piece)).fill(ZERO);
    for (let index = 0, end = 0; index < piece.length; index++) {
      end += piece[index];
      text[end - 1] = ONE;
    }
    yield text;
  }
}

/** Cuts cells into runs. An RLL channel's packed bits are its cells. */
export class RunCutter {
  /** The cells since the last transition. */
  private run = 0;

  /** In pieces of bounded size. */
  *cut(cells: Bits): Generator<Uint8Array> {
    for (let index = 0; index < cells.length; ) {
      const runs = new Uint8Array(Math.min(PIECE_RUNS, cells.length - index));
      let count = 0;
      for (; index < cells.length && count < runs.length; index++) {
        this.run++;
        if (!bitAt(cells, index)) continue;
        runs[count++] = this.run;
        this.run = 0;
      }
      yield runs.subarray(0, count);
    }
  }
}
