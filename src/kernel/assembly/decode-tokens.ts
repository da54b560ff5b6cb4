// Decodes a code whose tokens have any length: one lookup on the next bits, then a walk if the codeword goes on.
// See "Blocks" in docs/format.md.
import { END, LANE, POSITION, TARGET, TARGET_END } from './lane';
import { bitsOf, lengthOf, letterCount } from './letters';
import { DONE, stop } from './outcome';
import { copyToken } from './tokens';
import { childOf, symbolReached, walkToLeaf } from './walk';

/** For each index: the deepest node that it reaches, shifted left by 8, and the bits to there in the low byte. */
let lookup: usize = 0;
let lookupBits: i32 = 0;
let pool: usize = 0;
let starts: usize = 0;

/** Fills in the entries of `node`, which `used` bits of `pattern` reach, and of those below it. 0 means the root. */
function fill(node: i32, used: i32, pattern: i32): void {
  let isDeepest = node < 0;
  for (let letter: i32 = 0; letter < letterCount && !isDeepest; letter++) {
    isDeepest = childOf(node, letter) !== 0 && used + lengthOf(letter) > lookupBits;
  }
  for (let index = pattern; isDeepest && index < 1 << lookupBits; index += 1 << used) {
    store<i32>(lookup + (index << 2), (node << 8) | used);
  }
  for (let letter: i32 = 0; letter < letterCount && node >= 0; letter++) {
    const child = childOf(node, letter);
    const length = used + lengthOf(letter);
    if (child !== 0 && length <= lookupBits) fill(child, length, pattern | (i32(bitsOf(letter)) << used));
  }
}

export function buildTokenLookup(address: usize, bits: i32, tokenPool: usize, tokenStarts: usize): void {
  lookup = address;
  lookupBits = bits;
  pool = tokenPool;
  starts = tokenStarts;
  memory.fill(lookup, 0, 4 << bits);
  fill(0, 0, 0);
}

function entryAt(source: usize, position: i32, mask: i32): i32 {
  const bits = load<u32>(source + (position >>> 3)) >> (position & 7);
  return load<i32>(lookup + ((bits & mask) << 2));
}

/** Moves a lane on to `position`, and gives it the symbol's token. */
function emit(lane: usize, position: i32, symbol: i32): void {
  const start = starts + (symbol << 2);
  const length = load<i32>(start, 4) - load<i32>(start);
  const target = load<usize>(lane, TARGET);
  inline.always(copyToken(target, pool + load<i32>(start), length));
  store<i32>(lane, position, POSITION);
  store<usize>(lane, target + length, TARGET);
}

/** Takes one codeword, or returns why it cannot: SHORT or INVALID. */
function readOne(source: usize, lane: usize): i32 {
  const position = load<i32>(lane, POSITION);
  const end = load<i32>(lane, END);
  let entry = inline.always(entryAt(source, position, (1 << lookupBits) - 1));
  if (position + (entry & 0xff) > end) entry = 0;
  let next = position + (entry & 0xff);
  if (entry >= 0) next = walkToLeaf(source, next, end, entry >> 8);
  if (next < 0) return -next;
  inline.always(emit(lane, next, entry >= 0 ? symbolReached : ~(entry >> 8)));
  return DONE;
}

/** Decodes a lane until its bits end or its target is full; the last token may pass that. */
export function readTokens(source: usize, lane: usize): void {
  let reason = DONE;
  while (
    reason === DONE &&
    load<i32>(lane, POSITION) < load<i32>(lane, END) &&
    load<usize>(lane, TARGET) < load<usize>(lane, TARGET_END)
  ) {
    reason = inline.always(readOne(source, lane));
  }
  stop(reason, load<i32>(lane, POSITION));
}

/** As `readOne`, but a short codeword may pass the end of the lane's bits. */
function readUnchecked(source: usize, lane: usize, mask: i32): i32 {
  const position = load<i32>(lane, POSITION);
  const entry = inline.always(entryAt(source, position, mask));
  if (entry >= 0) return readOne(source, lane);
  inline.always(emit(lane, position + (entry & 0xff), ~(entry >> 8)));
  return DONE;
}

/** This many unchecked codewords, of at most 17 bits each, stay within the spare bytes after a buffer. */
const MOST_BATCH_ROUNDS: i32 = 128;

/**
 * Takes a codeword from each of four lanes in turn, so that the processor overlaps their lookups, until one nears the
 * end of its bytes or meets a fault. `readTokens` does the rest.
 */
export function readTokenLanes(source: usize, lanes: usize): void {
  const mask = (1 << lookupBits) - 1;
  while (true) {
    let rounds = MOST_BATCH_ROUNDS;
    for (let lane = lanes; lane < lanes + 4 * LANE; lane += LANE) {
      // Copying a token writes at most 256 bytes.
      rounds = min(rounds, i32(load<usize>(lane, TARGET_END) - load<usize>(lane, TARGET)) >> 8);
      if (rounds === 0 || load<i32>(lane, POSITION) > load<i32>(lane, END)) return;
    }
    for (; rounds > 0; rounds--) {
      if (inline.always(readUnchecked(source, lanes, mask)) !== DONE) return;
      if (inline.always(readUnchecked(source, lanes + LANE, mask)) !== DONE) return;
      if (inline.always(readUnchecked(source, lanes + 2 * LANE, mask)) !== DONE) return;
      if (inline.always(readUnchecked(source, lanes + 3 * LANE, mask)) !== DONE) return;
    }
  }
}
