// Decodes a code of single bytes, with the state machine of machine.ts. See "Blocks" in docs/format.md.
import { END, LANE, POSITION, STATE, TARGET, TARGET_END } from './lane';
import { countOf, entryOf, nextOf, outputOf, ROOT, widestStep } from './machine';

/** Four lanes are read in batches of at most this many bytes each. */
const BATCH: i32 = 2048;
/** A batch is copied here first, since a fixed address for each lane saves the loop four registers. */
const batches: usize = memory.data(4 * BATCH, 64);

/** Stores the entry's symbols, with spare bytes behind them, and returns the place after the symbols. */
function emit(target: usize, entry: usize): usize {
  store<u64>(target, outputOf(entry));
  return target + countOf(entry);
}

function moveLane(lane: usize, position: i32, target: usize, state: u32): void {
  store<i32>(lane, position, POSITION);
  store<usize>(lane, target, TARGET);
  store<u32>(lane, state, STATE);
}

/** Takes the steps of `width` bits that end by `end`. The lane must stand at a multiple of that width. */
function readSteps(source: usize, lane: usize, width: i32, end: i32): void {
  let position = load<i32>(lane, POSITION);
  let target = load<usize>(lane, TARGET);
  let state = load<u32>(lane, STATE);
  for (; position + width <= end && target <= load<usize>(lane, TARGET_END); position += width) {
    const bits = (u32(load<u8>(source + (position >>> 3))) >> (position & 7)) & ((1 << width) - 1);
    const entry = inline.always(entryOf(width, state, bits));
    target = inline.always(emit(target, entry));
    state = nextOf(entry);
  }
  moveLane(lane, position, target, state);
}

/** Takes `count` steps of 8 bits in each of four lanes. They are independent, so the processor overlaps their lookups. */
function readBatch(lanes: usize, count: i32): void {
  const laneA = lanes;
  const laneB = laneA + LANE;
  const laneC = laneB + LANE;
  const laneD = laneC + LANE;
  let targetA = load<usize>(laneA, TARGET);
  let targetB = load<usize>(laneB, TARGET);
  let targetC = load<usize>(laneC, TARGET);
  let targetD = load<usize>(laneD, TARGET);
  let stateA = load<u32>(laneA, STATE);
  let stateB = load<u32>(laneB, STATE);
  let stateC = load<u32>(laneC, STATE);
  let stateD = load<u32>(laneD, STATE);
  for (let offset: usize = 0; offset < usize(count); offset++) {
    const entryA = inline.always(entryOf(8, stateA, load<u8>(offset, batches)));
    targetA = inline.always(emit(targetA, entryA));
    stateA = nextOf(entryA);
    const entryB = inline.always(entryOf(8, stateB, load<u8>(offset, batches + BATCH)));
    targetB = inline.always(emit(targetB, entryB));
    stateB = nextOf(entryB);
    const entryC = inline.always(entryOf(8, stateC, load<u8>(offset, batches + 2 * BATCH)));
    targetC = inline.always(emit(targetC, entryC));
    stateC = nextOf(entryC);
    const entryD = inline.always(entryOf(8, stateD, load<u8>(offset, batches + 3 * BATCH)));
    targetD = inline.always(emit(targetD, entryD));
    stateD = nextOf(entryD);
  }
  moveLane(laneA, load<i32>(laneA, POSITION) + 8 * count, targetA, stateA);
  moveLane(laneB, load<i32>(laneB, POSITION) + 8 * count, targetB, stateB);
  moveLane(laneC, load<i32>(laneC, POSITION) + 8 * count, targetC, stateC);
  moveLane(laneD, load<i32>(laneD, POSITION) + 8 * count, targetD, stateD);
}

/** Reads four lanes, which stand on whole bytes, until one nears its end. */
function readTogether(source: usize, lanes: usize): void {
  while (true) {
    let count = BATCH;
    for (let lane = lanes; lane < lanes + 4 * LANE; lane += LANE) {
      // A bit ends one symbol at most, so this many bits are sure to fit.
      const room = i32(load<usize>(lane, TARGET_END) - load<usize>(lane, TARGET));
      count = min(count, min(room, load<i32>(lane, END) - load<i32>(lane, POSITION)) >> 3);
    }
    if (count <= 0) return;
    for (let index: i32 = 0; index < 4; index++) {
      memory.copy(batches + index * BATCH, source + (load<i32>(lanes + usize(index) * LANE, POSITION) >>> 3), count);
    }
    readBatch(lanes, count);
  }
}

/** True if every lane's bits and bytes end together. A lane may write up to 8 bytes past its end. */
export function readByteLanes(source: usize, lanes: usize, laneCount: i32): bool {
  const end = lanes + usize(laneCount) * LANE;
  for (let lane = lanes; lane < end; lane += LANE) {
    store<u32>(lane, ROOT, STATE);
    readSteps(source, lane, 1, min(load<i32>(lane, END), (load<i32>(lane, POSITION) + 7) & ~7));
  }
  if (laneCount === 4 && widestStep === 8) readTogether(source, lanes);
  for (let lane = lanes; lane < end; lane += LANE) {
    readSteps(source, lane, widestStep, load<i32>(lane, END));
    readSteps(source, lane, 1, load<i32>(lane, END));
    const isSpent = load<i32>(lane, POSITION) === load<i32>(lane, END) && load<u32>(lane, STATE) === ROOT;
    if (!isSpent || load<usize>(lane, TARGET) !== load<usize>(lane, TARGET_END)) return false;
  }
  return true;
}
