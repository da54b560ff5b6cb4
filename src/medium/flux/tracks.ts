// Cuts a stream's runs into the tracks of a disk, and finds them there again. See "SCP images" in docs/format.md.
//
//     filler  start mark  slice  end mark  checksum  filler
//
// The marks tell the slice from the filler wherever a capture starts, and the checksum tells which turn is intact.
import { concatBytes, crc32 } from '../../platform/bytes.js';
import { countCells } from './runs.js';
import { overlapsOf } from './turns.js';

const digitsOfWord = (word: number): number[] => Array.from({ length: 32 }, (_, place) => (word >>> place) & 1);
/** A digit is the shortest run, or one cell more. The words are the first of the fractions of pi and of e. */
const START_MARK = /* @__PURE__ */ [0x243f6a88, 0x85a308d3, 0x13198a2e].flatMap(digitsOfWord);
const END_MARK = /* @__PURE__ */ [0xb7e15162, 0x8aed2a6a, 0xbf715880].flatMap(digitsOfWord);
const MARK_RUNS = 96;
const CHECKSUM_RUNS = 32;
/** One slipped transition spoils three of the steps from each run to the next. */
const MOST_MISSES = 9;
const MOST_TURNS = 255;
/** The filler before the start mark takes this share of a turn, and that after the checksum at least as much. */
const GAP_SHARE = 0.005;

/** All lengths are in cells. */
export class TrackLayout {
  /** The most that a slice may take. */
  readonly room: number;
  private readonly gapRuns: number;

  constructor(
    private readonly turn: number,
    private readonly shortest: number,
  ) {
    this.gapRuns = Math.ceil((GAP_SHARE * turn) / shortest);
    this.room = Math.floor(turn) - 2 * this.gapRuns * shortest - (2 * MARK_RUNS + CHECKSUM_RUNS) * (shortest + 1);
  }

  /** The runs of a whole turn. */
  frame(slice: Uint8Array): Uint8Array {
    const { turn, shortest, gapRuns } = this;
    const spell = (digits: number[]): Uint8Array => Uint8Array.from(digits, (digit) => shortest + digit);
    const filler = (count: number): Uint8Array => new Uint8Array(count).fill(shortest);
    const ending = spell([...END_MARK, ...digitsOfWord(crc32(slice))]);
    const used = concatBytes([filler(gapRuns), spell(START_MARK), slice, ending]);
    return concatBytes([used, filler(Math.floor((turn - countCells(used)) / shortest))]);
  }
}

/** Compares the steps between runs, which are the same on every channel. */
function findMark(runs: Uint8Array, mark: readonly number[], from: number): number {
  for (let start = from; start + MARK_RUNS <= runs.length; start++) {
    let misses = 0;
    for (let place = 1, before = runs[start] - mark[0]; place < MARK_RUNS && misses <= MOST_MISSES; place++) {
      const shortest = runs[start + place] - mark[place];
      if (shortest !== before) misses++;
      before = shortest;
    }
    if (misses <= MOST_MISSES) return start;
  }
  return -1;
}

interface Turn {
  readonly slice: Uint8Array;
  readonly isIntact: boolean;
}

/** The first that is intact, or else all. */
function turnsIn(runs: Uint8Array): Turn[] {
  const turns: Turn[] = [];
  for (let start = findMark(runs, START_MARK, 0), end = 0, tries = 0; start >= 0 && tries < MOST_TURNS; tries++) {
    if (end < start + MARK_RUNS) end = findMark(runs, END_MARK, start + MARK_RUNS);
    if (end < 0) break;
    const slice = runs.subarray(start + MARK_RUNS, end);
    const checksum = runs.subarray(end + MARK_RUNS, end + MARK_RUNS + CHECKSUM_RUNS);
    const shortest = runs[end] - END_MARK[0];
    if (digitsOfWord(crc32(slice)).every((digit, place) => checksum[place] === shortest + digit)) {
      return [{ slice, isIntact: true }];
    }
    const next = findMark(runs, START_MARK, start + MARK_RUNS);
    // If this turn's end mark is lost, the one that was found belongs to a later turn.
    if (next < 0 || next > end) turns.push({ slice, isIntact: false });
    start = next;
  }
  return turns;
}

/** Each run as most turns have it, among those of the middle length. */
function vote(turns: readonly Turn[]): Uint8Array {
  const slices = turns.map(({ slice }) => slice).sort((left, right) => left.length - right.length);
  const { length } = slices[slices.length >>> 1];
  const voters = slices.filter((slice) => slice.length === length);
  return voters[0].map((run, place) => {
    if (voters.every((slice) => slice[place] === run)) return run;
    return Uint8Array.from(voters, (slice) => slice[place]).sort()[voters.length >>> 1];
  });
}

/** With less than two turns, the slice may go on from the capture's end to its start. */
function joinedTurns(runs: Uint8Array): Turn[] {
  const overlaps = overlapsOf(runs, runs.length);
  const turns = overlaps.map((overlap) => turnsIn(concatBytes([runs, runs.subarray(overlap)])).slice(0, 1));
  // A short overlap is likely to be chance.
  return turns.find(([turn]) => turn?.isIntact) ?? turns[overlaps[0] >= CHECKSUM_RUNS ? 0 : turns.length - 1];
}

/** The slice that a capture of one track holds, or undefined if it has no marks. */
export function sliceOf(runs: Uint8Array): Uint8Array | undefined {
  const straight = turnsIn(runs);
  const turns = straight.length > 0 ? straight : joinedTurns(runs);
  return turns.length > 1 ? vote(turns) : turns[0]?.slice;
}
