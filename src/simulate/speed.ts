// Turns costs into times, at a speed in words a minute.
import { refuseOption, showValue } from '../errors.js';

/** The word PARIS with its gap, by which speeds are stated. */
const UNITS_IN_A_WORD = 50;

export function checkWpm(wpm: number | undefined): number | undefined {
  if (wpm === undefined || (typeof wpm === 'number' && wpm >= 0.001 && wpm < Number.POSITIVE_INFINITY)) return wpm;
  return refuseOption(`the speed must be a number of words a minute, at least 0.001, got ${showValue(wpm)}`);
}

/** The field of a report that gives a cost as a time. There is none without a speed. */
export function timed(units: number, wpm: number | undefined): { seconds?: number } {
  return wpm ? { seconds: (60 * units) / UNITS_IN_A_WORD / wpm } : {};
}
