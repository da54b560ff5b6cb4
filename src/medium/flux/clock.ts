// Recovers the clock from the times between flux transitions, and so turns them into runs.
//
// Jitter moves each transition on its own. Rounding an interval alone therefore suffers the jitter of both its ends,
// while a phase-locked loop compares each transition with a clock that many earlier ones have set. A slow loop is best
// against jitter, and a fast one against a change of speed. So each window of intervals is read by several loops, and
// the one that fits it best is believed. An *error* is a transition's distance from the clock, in cells.
import { LONGEST_RUN } from './runs.js';

type Intervals = Float32Array;

const WINDOW = 128;
/** The share of an error by which a loop moves its phase, and its cell. The first rounds each interval alone. */
const LOOPS = [
  { phaseGain: 1, cellGain: 0 },
  { phaseGain: 0.4, cellGain: 0.02 },
  { phaseGain: 0.15, cellGain: 0.004 },
  { phaseGain: 0.05, cellGain: 0.0004 },
];
/** With errors this small, as a root mean square, rounding alone is wrong once in 10^9 intervals. */
const CLEAN_ERROR = 0.08;
/** Noise has errors of 0.29, being spread evenly over a cell. */
const LOCKED_ERROR = 0.235;
/** How far the speed may be from that which was given or first found. */
const SPEED_RANGE = 0.08;
/** Filler repeats itself, and may fit any clock. It may move the cell by no more than this share in a window. */
const FILLER_DRIFT = 0.01;
/** Runs count as filler if so many in a row repeat with a period no longer than this. */
const LONGEST_PERIOD = 16;
const FILLER_RUNS = 24;

/** Cells are tried in steps that move a long interval by this many. */
const SCAN_STEP = 0.1;
const PROMISING_ERROR = 0.26;
/** Intervals that miss by three times the spread are set aside as stray, so many times over, and cost so much more. */
const CLIPPING_ROUNDS = 8;
const STRAY_NATS = 2;
/** A whole fraction of the cell fits as well as the cell does, so a shorter one must save so many nats an interval. */
const CLEAR_GAIN = 0.03;
/** Flux is often sampled in ticks of 25 ns. A tick must not pass for a cell that fits perfectly. */
export const TICK = 25;
/** So many windows vote on a track's cell. */
const VOTES = 9;
const MOST_WINDOWS_TRIED = 1024;
const FEWEST_INTERVALS = 64;

interface Reading {
  /** A run of 0 is a stray pulse, whose time goes to the next. */
  readonly runs: Uint8Array;
  readonly error: number;
  /** The mean cell of the window, and the phase at its end. */
  readonly cell: number;
  readonly phase: number;
}

function follow(window: Intervals, startCell: number, startPhase: number, loop = LOOPS[0]): Reading {
  const { phaseGain, cellGain } = loop;
  const runs = new Uint8Array(window.length);
  let rate = 1 / startCell;
  let phase = startPhase;
  let squares = 0;
  let time = 0;
  let cells = 0;
  for (let index = 0; index < window.length; index++) {
    const place = Math.min(LONGEST_RUN, window[index] * rate + phase);
    const run = place < 0.5 ? 0 : (place + 0.5) | 0;
    const error = place - run;
    runs[index] = run;
    squares += error * error;
    phase = run === 0 ? place : error * (1 - phaseGain);
    if (run === LONGEST_RUN) continue;
    if (run > 0) rate -= (rate * cellGain * error) / run;
    time += window[index];
    cells += run;
  }
  return { runs, error: Math.sqrt(squares / window.length), cell: cells > 0 ? time / cells : startCell, phase };
}

function closest(readings: Reading[]): Reading | undefined {
  return readings.sort((left, right) => left.error - right.error)[0];
}

function bestReading(window: Intervals, cells: readonly number[], phase: number): Reading {
  return closest(cells.flatMap((cell) => LOOPS.map((loop) => follow(window, cell, phase, loop)))) as Reading;
}

function holdsFiller(runs: Uint8Array): boolean {
  for (let period = 1; period <= LONGEST_PERIOD; period++) {
    for (let index = period, repeats = 0; index < runs.length; index++) {
      repeats = runs[index] === runs[index - period] ? repeats + 1 : 0;
      if (repeats === FILLER_RUNS) return true;
    }
  }
  return false;
}

/** A length that only a few intervals pass. */
function longIn(window: Intervals): number {
  return window.toSorted()[Math.floor(0.9 * window.length)];
}

/** The window rounded with each cell in a range that is worth a closer look, the longest first. */
function scan(window: Intervals, least: number, most: number): Reading[] {
  const long = longIn(window);
  const readings: Reading[] = [];
  for (let cells = Math.max(1, long / most); cells <= Math.min(LONGEST_RUN - 1, long / least); cells += SCAN_STEP) {
    const { error, cell } = follow(window, long / cells, 0);
    if (error < PROMISING_ERROR && cell !== readings.at(-1)?.cell) readings.push(follow(window, cell, 0));
  }
  return readings;
}

/** The nats that it takes to state the intervals as runs and Gaussian errors, or in full where they fit no run. */
function natsToState(
  window: Intervals,
  { runs, cell: roughCell }: Reading,
  leastSpread: number,
  strayNats: number,
): number {
  const counts = new Uint8Array(LONGEST_RUN);
  let cell = roughCell;
  let spread = cell;
  for (let round = 0; round < CLIPPING_ROUNDS; round++) {
    const sums = { count: 0, squares: 0, time: 0, cells: 0 };
    counts.fill(0);
    for (let index = 0; index < runs.length; index++) {
      const run = runs[index];
      const miss = window[index] - run * cell;
      if (run === 0 || run === LONGEST_RUN || Math.abs(miss) > 3 * spread) continue;
      counts[run]++;
      sums.count++;
      sums.squares += miss * miss;
      sums.time += window[index];
      sums.cells += run;
    }
    if (sums.count === 0) break;
    cell = sums.time / sums.cells;
    spread = Math.max(leastSpread, Math.sqrt(sums.squares / sums.count));
  }
  const errorNats = Math.log(spread * Math.sqrt(2 * Math.PI * Math.E));
  let nats = strayNats * runs.length;
  // Each length of run that occurs costs a nat to name.
  for (const count of counts) {
    if (count > 0) nats += 1 + count * (Math.log(runs.length / count) + errorNats - strayNats);
  }
  return nats / runs.length;
}

/** The cell that describes the window most briefly. */
function likeliestCell(window: Intervals): number | undefined {
  const long = longIn(window);
  const leastSpread = window.every((time) => time % TICK === 0) ? TICK / Math.sqrt(12) : long / 2000;
  let best: number | undefined;
  let leastNats = Number.POSITIVE_INFINITY;
  for (const reading of scan(window, 0, Number.POSITIVE_INFINITY)) {
    const nats = natsToState(window, reading, leastSpread, Math.log(long) + STRAY_NATS);
    if (!(nats < leastNats - CLEAR_GAIN)) continue;
    best = reading.cell;
    leastNats = nats;
  }
  return best;
}

/** The cell of a track, by a vote of the first windows that hold a signal. Undefined if none does. */
export function findCell(intervals: Intervals): number | undefined {
  const votes: number[] = [];
  const doubtfulVotes: number[] = [];
  const step = Math.max(WINDOW / 2, Math.ceil(intervals.length / MOST_WINDOWS_TRIED));
  for (let start = 0; start + FEWEST_INTERVALS <= intervals.length && votes.length < VOTES; start += step) {
    const window = intervals.subarray(start, start + WINDOW);
    const cell = likeliestCell(window);
    const reading = cell && bestReading(window, [cell], 0);
    if (!reading || reading.error > LOCKED_ERROR || new Set(reading.runs).size < 2) continue;
    (holdsFiller(reading.runs) ? doubtfulVotes : votes).push(reading.cell);
  }
  const cells = (votes.length > 0 ? votes : doubtfulVotes).sort((left, right) => left - right);
  const middle = cells[cells.length >>> 1];
  // A window that holds some foreign intervals may fit only a whole fraction of the cell.
  return votes.findLast((cell) => Math.abs(cell / (middle * Math.round(cell / middle)) - 1) < FILLER_DRIFT) ?? middle;
}

export class Clock {
  private cell: number;
  private phase = 0;

  constructor(readonly nominalCell: number) {
    this.cell = nominalCell;
  }

  /** A run for each interval, which is 0 for a stray pulse. Each call goes on where the last one ended. */
  read(intervals: Intervals): Uint8Array {
    const runs = new Uint8Array(intervals.length);
    for (let start = 0; start < intervals.length; start += WINDOW) {
      const window = intervals.subarray(start, start + WINDOW);
      const reading = this.readWindow(window, intervals.subarray(start + WINDOW, start + 2 * WINDOW));
      const { cell, error, phase } = reading;
      runs.set(reading.runs, start);
      this.phase = phase;
      const isNear = Math.abs(cell / this.nominalCell - 1) <= SPEED_RANGE;
      const isSteady = Math.abs(cell / this.cell - 1) <= FILLER_DRIFT;
      if (error <= LOCKED_ERROR && isNear && (isSteady || !holdsFiller(reading.runs))) this.cell = cell;
    }
    return runs;
  }

  private readWindow(window: Intervals, next: Intervals): Reading {
    const rounded = follow(window, this.cell, 0);
    if (rounded.error <= CLEAN_ERROR) return rounded;
    const fitted = this.refit(window);
    if (fitted && fitted.error <= CLEAN_ERROR) return fitted;
    const best = bestReading(window, fitted ? [this.cell, fitted.cell] : [this.cell], this.phase);
    // A clean signal may start in this window, after a gap. A loop would carry the gap's phase into its first letters.
    const following = this.refit(next);
    return following && following.error <= CLEAN_ERROR ? follow(window, following.cell, 0) : best;
  }

  private refit(window: Intervals): Reading | undefined {
    if (window.length < FEWEST_INTERVALS) return undefined;
    const reading = closest(scan(window, this.nominalCell * (1 - SPEED_RANGE), this.nominalCell * (1 + SPEED_RANGE)));
    return reading && !holdsFiller(reading.runs) ? reading : undefined;
  }
}
