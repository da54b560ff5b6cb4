// What the two kinds of flux input share: the way from intervals to runs, and from a capture's runs to text.
import { runLimitsOf } from '../../channel/channel.js';
import { LopsidedError } from '../../errors.js';
import { LINE_FEED } from '../../text/ascii.js';
import type { Examiner, Transcribing } from '../medium.js';
import { Clock, findCell } from './clock.js';
import { defaultCellOf, spellRuns } from './runs.js';
import { unroll } from './turns.js';

/** Another channel's letters may well be digits, or spell `SCP`. A codebook for `binary` may serve inside packets. */
export function mayBeFlux(settings: Transcribing | undefined): settings is Transcribing {
  if (!settings) return false;
  const { channel, examiner } = settings;
  if (!channel || runLimitsOf(channel)) return true;
  return examiner !== undefined && channel.spellings.every((spelling) => /^[01]+$/.test(spelling));
}

/** The samples are tried in turn. A bare message may be too short to show its cell, but it names its channel. */
export function clockFor(samples: readonly Float32Array[], { cell: given, channel }: Transcribing): Clock {
  const found = samples.reduce((known, sample) => known ?? findCell(sample), given);
  const cell = found ?? (channel && runLimitsOf(channel) && defaultCellOf(channel));
  if (cell) return new Clock(cell);
  const problem = 'the input is flux, but shows no clock; if it holds a stream, give the length of a cell (--cell)';
  throw new LopsidedError('NOT_LOPSIDED', problem);
}

/** The clock gives a stray pulse as a run of 0. */
export function withoutStrayPulses(runs: Uint8Array): Uint8Array {
  return runs.includes(0) ? runs.filter((run) => run > 0) : runs;
}

/** Other cells are looked for in stretches of so many intervals, at so many places, and so many of them are tried. */
const STRETCH_INTERVALS = 256;
const MOST_STRETCHES = 64;
const MOST_CELLS = 4;
/** Cells that differ by no more than this share count as one. */
const SAME_CELL = 0.1;
/** Two clocks may put one start so many runs apart. */
const SAME_START = 64;

/** Whether a stream stands in the intervals that this clock would take for filler, since it has another cell. */
export function holdsOtherCell(intervals: Float32Array, { nominalCell }: Clock, examiner: Examiner): boolean {
  const cells = [nominalCell];
  const step = Math.max(STRETCH_INTERVALS, Math.ceil(intervals.length / MOST_STRETCHES));
  for (let start = 0; start < intervals.length && cells.length < MOST_CELLS; start += step) {
    const cell = findCell(intervals.subarray(start, start + STRETCH_INTERVALS));
    if (cell && cells.every((other) => Math.abs(cell / other - 1) > SAME_CELL)) cells.push(cell);
  }
  if (cells.length === 1) return false;
  const [own, ...others] = cells.map((cell) => new Clock(cell).read(intervals));
  const known = examiner.startsIn(own);
  const isNew = (start: number): boolean => known.every((other) => Math.abs(other - start) > SAME_START);
  return others.some((runs) => {
    const starts = examiner.startsIn(runs).filter(isNew).slice(0, MOST_CELLS);
    return starts.some((start) => examiner.firstStreamIn(withoutStrayPulses(runs.subarray(start))));
  });
}

/** A line of cells for each stream. Nothing marks a bare message, so it must be all of the capture. */
export function* spellCapture(runs: Uint8Array, { examiner }: Transcribing): Generator<Uint8Array> {
  for (const stream of examiner ? unroll(runs, examiner()) : [runs]) {
    yield* spellRuns(stream);
    yield Uint8Array.of(LINE_FEED);
  }
}
