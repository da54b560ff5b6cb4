// The channel in use: each letter's packed bits, cost and step, and the way back from bits to a letter.
// See "Packed" in docs/format.md.
import { peek } from './bits';

export let letterCount: i32 = 0;
/** 16 bytes for each letter: its packed bits (u64), then their number and its step in the raw code (an i32 each). */
let forms: usize = 0;
const FORM_LENGTH: usize = 8;
const FORM_STEP: usize = 12;
let costs: usize = 0;
/** For each 8 bits, what `matchLetter` returns. */
let matches: usize = 0;
/** On an RLL channel, the fewest zeros in a run; otherwise -1. */
export let shortestRun: i32 = -1;

export function useLetters(count: i32, formList: usize, costList: usize, matchList: usize, shortest: i32): void {
  letterCount = count;
  forms = formList;
  costs = costList;
  matches = matchList;
  shortestRun = shortest;
}

export function bitsOf(letter: i32): u64 {
  return load<u64>(forms + (letter << 4));
}

export function lengthOf(letter: i32): i32 {
  return load<i32>(forms + (letter << 4), FORM_LENGTH);
}

export function stepOf(letter: i32): i32 {
  return load<i32>(forms + (letter << 4), FORM_STEP);
}

/** The letter that `bits` begin with, or -1, shifted left by 8. The low byte says how many bits decided that. */
export function matchLetter(bits: u64): i32 {
  if (shortestRun < 0) return load<u16>(matches + ((i32(bits) & 0xff) << 1));
  const zeros = i32(ctz(bits));
  const letter = zeros - shortestRun;
  if (u32(letter) < u32(letterCount)) return (letter << 8) | (zeros + 1);
  return -256 | min(zeros + 1, shortestRun + letterCount);
}

/** What the letters in [start, end) cost on the channel. Bits that are no letter cost nothing. */
export function costOfBits(source: usize, start: i32, end: i32): f64 {
  let total: f64 = 0;
  for (let position = start; position < end; ) {
    const match = matchLetter(peek(source, position));
    if (match >= 0) total += load<f64>(costs + ((match >> 8) << 3));
    position += match & 0xff;
  }
  return total;
}
