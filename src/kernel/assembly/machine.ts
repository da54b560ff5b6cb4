// A code of single bytes as a state machine that reads a fixed number of bits at each step.
//
// A state is a place in the code tree: an inner node, or a point within one of its letters. So a step never waits for a
// codeword or a letter to end, and a long codeword needs no path of its own. There is a table for steps of 1, 2, 4 and
// 8 bits, each made from two steps of the one before. A table has an entry for each state and each value of the bits.
//
// An entry has two parts, in two arrays. Its *move* is the next state (u16) and the number of symbols that the step
// ends (u16). Its *output* is those symbols (u64). Each step waits for the move before it, so the moves are kept apart,
// where they take less of the cache. State 0 is dead: bits that are no codeword lead there, and all its entries are 0.
import { WINDOW } from './bits';
import { bitsOf, lengthOf, letterCount } from './letters';
import { childOf } from './walk';

export const ROOT: u32 = 1;
/** Only a channel with very long letters, or a codebook with very long codewords, needs more. */
const MOST_STATES: u32 = 4096;
/** A machine with more states has no table for steps of 8 bits. */
const MOST_WIDE_STATES: u32 = 1024;
/** The table for steps of 8 bits comes first. That for a lesser width starts `MOST_STATES << width` entries after it. */
const WIDE_ENTRIES: u32 = 256 * MOST_WIDE_STATES;
const ENTRY_COUNT: u32 = WIDE_ENTRIES + 2 * (MOST_STATES << 4);
/** The byte offsets of a move's fields. */
const NEXT: usize = 0;
const COUNT: usize = 2;

/** Fixed addresses save the decoder registers. Only the pages in use take memory. */
const moves: usize = memory.data(4 * ENTRY_COUNT, 64);
const outputs: usize = memory.data(8 * ENTRY_COUNT, 64);
let stateCount: u32 = 0;
/** The bits in the widest step that has a table. */
export let widestStep: u32 = 0;

/** An entry is named by the offset of its move. Its output lies at twice that offset. */
export function entryOf(width: u32, state: u32, bits: u32): usize {
  const table = width === 8 ? 0 : WIDE_ENTRIES + (MOST_STATES << width);
  return (table << 2) + (state << (width + 2)) + (bits << 2);
}

export function nextOf(entry: usize): u32 {
  return load<u16>(entry, moves + NEXT);
}

export function countOf(entry: usize): u32 {
  return load<u16>(entry, moves + COUNT);
}

export function outputOf(entry: usize): u64 {
  return load<u64>(entry + entry, outputs);
}

function setEntry(entry: usize, next: u32, count: u32, output: u64): void {
  store<u32>(entry, next | (count << 16), moves);
  store<u64>(entry + entry, output, outputs);
}

/** A new state, whose steps lead to the dead one so far. */
function addState(): u32 {
  setEntry(entryOf(1, stateCount, 0), 0, 0, 0);
  setEntry(entryOf(1, stateCount, 1), 0, 0, 0);
  return stateCount++;
}

/** Adds the steps of one bit below the node with this row of children. False if the states may run out. */
function addSteps(row: i32, state: u32): bool {
  for (let letter: i32 = 0; letter < letterCount; letter++) {
    const child = childOf(row, letter);
    if (child === 0) continue;
    // A letter adds a state for each of its bits at most, and none is longer than a window.
    if (stateCount + WINDOW > MOST_STATES) return false;
    let entry = entryOf(1, state, u32(bitsOf(letter)) & 1);
    for (let place: i32 = 1; place < lengthOf(letter); place++) {
      if (nextOf(entry) === 0) setEntry(entry, addState(), 0, 0);
      entry = entryOf(1, nextOf(entry), u32(bitsOf(letter) >> u64(place)) & 1);
    }
    if (child < 0) setEntry(entry, ROOT, 1, ~child);
    else {
      setEntry(entry, addState(), 0, 0);
      if (!addSteps(child, nextOf(entry))) return false;
    }
  }
  return true;
}

/** Makes the table for steps of twice this width. */
function doubleSteps(width: u32): void {
  const values: u32 = 1 << width;
  // On an RLL channel most steps are dead, so it is quicker to clear all and skip those. A dead step's output is unused.
  memory.fill(moves + entryOf(2 * width, 0, 0), 0, 4 * stateCount * values * values);
  for (let state = ROOT; state < stateCount; state++) {
    for (let low: u32 = 0; low < values; low++) {
      const first = entryOf(width, state, low);
      if (nextOf(first) === 0) continue;
      const count = countOf(first);
      const output = outputOf(first);
      let second = entryOf(width, nextOf(first), 0);
      let joined = entryOf(2 * width, state, low);
      for (const end = second + 4 * values; second < end; second += 4, joined += 4 * values) {
        setEntry(joined, nextOf(second), count + countOf(second), output | (outputOf(second) << u64(8 * count)));
      }
    }
  }
}

/** Builds the machine for the tree in use, with steps of up to `width` bits. False if it has too many states. */
export function buildMachine(width: u32): bool {
  stateCount = 0;
  addState();
  if (!addSteps(0, addState())) return false;
  const widest = stateCount > MOST_WIDE_STATES ? min(4, width) : width;
  for (widestStep = 1; widestStep < widest; widestStep *= 2) doubleSteps(widestStep);
  return true;
}
