// Recovers the clock from the times between flux transitions, and so turns them into runs.
//
// Jitter moves each transition on its own. Rounding an interval alone therefore suffers the jitter of both its ends,
// while a phase-locked loop compares each transition with a clock that many earlier ones have set. A slow loop is best
// against jitter, and a fast one against a change of speed. So each window of intervals is read by several loops, and
// the one that fits it best is believed. An *error* is a transition's distance from the clock, in cells.
import { LONGEST_RUN } from './runs.js';

type Intervals = Float32Array;

export const WINDOW = 128;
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
const LONGEST_PERIOD = 16;
const FILLER_RUNS = 24;

/** Cells are tried in steps that move a long interval by this many. */
const SCAN_STEP = 0.1;
/** A whole fraction of the cell fits as well as the cell does, so a shorter one must save so many nats an interval. */
const CLEAR_GAIN = 0.03;
/** Flux is often sampled in ticks of 25 ns. A tick must not pass for a cell that fits perfectly. */
const TICK = 25;
const VOTES = 5;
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

function bestReading(window: Intervals, cells: readonly number[], phase: number): Reading {
  const readings = cells.flatMap((cell) => LOOPS.map((loop) => follow(window, cell, phase, loop)));
  return readings.reduce((best, reading) => (reading.error < best.error ? reading : best));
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

/** The nats that it takes to state a run. Each length that occurs costs one more in all. */
function entropyOf(runs: Uint8Array): number {
  const counts = new Uint8Array(LONGEST_RUN + 1);
  for (let index = 0; index < runs.length; index++) counts[runs[index]]++;
  let nats = 0;
  for (const count of counts) if (count > 0) nats += 1 + count * Math.log(runs.length / count);
  return nats / runs.length;
}

/** Rounds the intervals with the cell that describes them most briefly, as runs and errors. */
function fit(window: Intervals, least: number, most: number): Reading | undefined {
  const long = window.toSorted()[Math.floor(0.95 * window.length)];
  const leastError = window.every((time) => time % TICK === 0) ? TICK / Math.sqrt(12) : long / 10_000;
  const last = Math.min(LONGEST_RUN - 1, long / least);
  let best: Reading | undefined;
  let leastNats = Number.POSITIVE_INFINITY;
  for (let cells = Math.max(1, long / most); cells <= last; cells += SCAN_STEP) {
    const rough = follow(window, long / cells, 0);
    if (rough.error > LOCKED_ERROR + SCAN_STEP / 4) continue;
    const reading = follow(window, rough.cell, 0);
    const nats = entropyOf(reading.runs) + Math.log(Math.max(leastError, reading.error * reading.cell));
    if (!(nats < leastNats - CLEAR_GAIN)) continue;
    best = reading;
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
    const rounded = fit(window, 0, Number.POSITIVE_INFINITY);
    const reading = rounded && bestReading(window, [rounded.cell], 0);
    if (!reading || reading.error > LOCKED_ERROR || new Set(reading.runs).size < 2) continue;
    (holdsFiller(reading.runs) ? doubtfulVotes : votes).push(reading.cell);
  }
  const cells = (votes.length > 0 ? votes : doubtfulVotes).sort((left, right) => left - right);
  return cells[cells.length >>> 1];
}

export class Clock {
  private cell: number;
  private phase = 0;

  constructor(private readonly nominalCell: number) {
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
    const reading = fit(window, this.nominalCell * (1 - SPEED_RANGE), this.nominalCell * (1 + SPEED_RANGE));
    return reading && !holdsFiller(reading.runs) ? reading : undefined;
  }
}
