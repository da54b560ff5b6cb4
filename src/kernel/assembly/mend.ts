// Searches for the walk that a damaged packet most likely was: a stack decoder (Zigangirov, Jelinek) with Fano's score.
// framing/packets/mender.ts drives it. See "Mending" in docs/format.md.
//
// A *path* is a guess at the bits that were sent, up to the end of a letter, with the received bits that it explains.
// Its score rises by the information of each check bit that it predicts, and falls by that of each error it assumes. So
// the true path climbs, and all others sink. The best path is always extended first, by the next received letter. The
// errors at that letter are tried only once the search has sunk to what they would score.
import { lowBits, peek, WINDOW } from './bits';
import { borderBits, checkBit, DENSITY_UNIT, edgeOdds, follow, stir } from './checks';
import { strideWidth } from './shape';

/** Scores count in 64ths of a bit. */
const SCORE_SHIFT: i32 = 6;
const BIT: i32 = 1 << SCORE_SHIFT;
/** What a path pays to choose a level, and to end the packet at some stride. */
const LEVEL_PRICE: i32 = 4 * BIT;
const END_PRICE: i32 = 8 * BIT;
/** An error before the first stride, where the level is not yet sure. */
const EARLY_ERROR_PRICE: i32 = 7 * BIT;
/** Beyond an error's price: a transition that came a cell early or late, and a bit that was flipped, dropped or added. */
const SHIFT_PRICE: i32 = 2 * BIT;
const FLIP_PRICE: i32 = 4 * BIT;
/** Beyond a wrong letter's price: two letters that were heard as one, or one as two. */
const MISHEARING_PRICE: i32 = 2 * BIT;
/** The information of a received letter is taken as no more than this. */
const MOST_INFORMATION: i32 = 8 * BIT;
/** Junk has a chance of about 2^-30 to score this in the strides, so only then is much work spent. */
const PROOF: i32 = 44 * BIT;
/**
 * A search may make so many paths, and so many more for each bit that it explains. It may draw more from a reserve,
 * also by the bit, so that the stump of a short packet does not take as long as a long packet may.
 */
const OWN_PATHS: i32 = 1 << 12;
const OWN_PATHS_PER_BIT: i32 = 32;
const DRAWN_PATHS: i32 = 1 << 14;
const DRAWN_PATHS_PER_BIT: i32 = 1 << 9;
const MOST_DRAWING_BITS: i32 = 1 << 16;
const LOWEST_SCORE: i32 = -64 * BIT;
const BUCKETS: i32 = 1 << 18;
const SEEN_BITS: u32 = 16;

/** The offsets of a path's fields. `BITS` are those that it adds to its parent's, and `SENT` counts all of them. */
const PARENT: usize = 0;
const NEXT_IN_BUCKET: usize = 4;
const BITS: usize = 8;
const SENT: usize = 16;
const POSITION: usize = 20;
const HASH: usize = 24;
const NODE: usize = 28;
const SCORE: usize = 32;
const LEFT: usize = 36;
const CREDIT: usize = 38;
const PART: usize = 39;
const LEVEL: usize = 40;
const IS_EXTENDED: usize = 41;
const PATH_BYTES: usize = 44;

/** The part of the packet that a path's next bit is in. `LEFT` counts the bits that remain of it. */
const MARKS: u32 = 0;
const STRIDE: u32 = 1;
const CHECKS: u32 = 2;
const CLOSING: u32 = 3;
const ENDED: u32 = 4;

/** 16 bytes for each letter: its packed bits (u64), and their number (i32). */
let letters: usize = 0;
let letterCount: i32 = 0;
let letterPrice: i32 = 0;
let isTrack = false;
let stateCount: u32 = 0;
/** 16 bytes for each way to mishear letters: the bits that are heard and their number, then the same of those sent. */
let mishearings: usize = 0;
let mishearingsEnd: usize = 0;
/** By edge, as a score (u16). */
let information: usize = 0;
/** 8 bytes for each level from 1: its density, and the price of an error. */
let levels: usize = 0;
let levelCount: u32 = 0;
let marks: usize = 0;
let marksLength: i32 = 0;

let received: usize = 0;
let start: i32 = 0;
let end: i32 = 0;
/** For each whole bit of score, the latest path that waits there. Those up to `clearedBucket` are in use. */
let buckets: usize = 0;
let topBucket: i32 = 0;
let clearedBucket: i32 = 0;
/** Fingerprints of the paths that were extended. They differ from search to search, so need no clearing. */
let seen: usize = 0;
let searchCount: u32 = 0;
let firstPath: usize = 0;
let freePath: usize = 0;
let floor: i32 = 0;

/** The most received bits that a path has explained. */
let explainedBits: i32 = 0;
export let isProved = false;
/** Whether the search last stopped because it had made all the paths that it may. */
export let isSpent = false;
/** The best path that ran out of received bits, or 0. */
export let starvedPath: usize = 0;

export function useLetterErrors(list: usize, count: i32, price: i32, track: bool, states: u32, edges: usize): void {
  letters = list;
  letterCount = count;
  letterPrice = price;
  isTrack = track;
  stateCount = states;
  information = edges;
}

export function useMishearings(list: usize, count: i32): void {
  mishearings = list;
  mishearingsEnd = list + 16 * count;
}

export function useLevels(list: usize, count: u32, markBits: usize, markBitCount: i32): void {
  levels = list;
  levelCount = count;
  marks = markBits;
  marksLength = markBitCount;
}

/** The memory that a search of so many paths needs. */
export function roomToMend(paths: usize): usize {
  return 4 * BUCKETS + (4 << SEEN_BITS) + paths * PATH_BYTES;
}

function bucketOf(score: i32): i32 {
  return min((score - LOWEST_SCORE) >> SCORE_SHIFT, BUCKETS - 1);
}

function enqueue(path: usize, score: i32): void {
  if (score < floor) return;
  const bucket = bucketOf(score);
  while (clearedBucket < bucket) store<u32>(buckets + 4 * ++clearedBucket, 0);
  store<u32>(path, load<u32>(buckets + 4 * bucket), NEXT_IN_BUCKET);
  store<u32>(buckets + 4 * bucket, path);
  topBucket = max(topBucket, bucket);
}

/** A path that adds no bits to its parent, which is 0 for a root. It is in the marks, or in check bits. */
function addPath(parent: usize, sent: i32, position: i32, node: u32, score: i32, level: u32): void {
  const path = freePath;
  freePath += PATH_BYTES;
  memory.fill(path, 0, PATH_BYTES);
  store<u32>(path, parent, PARENT);
  store<i32>(path, sent, SENT);
  store<i32>(path, position, POSITION);
  store<u32>(path, level ? stir(stir(level)) : sent, HASH);
  store<u32>(path, node, NODE);
  store<i32>(path, score, SCORE);
  store<u16>(path, level ? borderBits : 0, LEFT);
  store<u8>(path, level ? CHECKS : MARKS, PART);
  store<u8>(path, level, LEVEL);
  enqueue(path, score);
}

/** Starts at a mark that stands at `position`, and that may be any of the packet's `markCount`. */
export function startMending(room: usize, bits: usize, position: i32, limit: i32, home: u32, markCount: i32): void {
  buckets = room;
  seen = buckets + 4 * BUCKETS;
  firstPath = room + roomToMend(0);
  freePath = firstPath;
  received = bits;
  start = position;
  explainedBits = 0;
  end = limit;
  topBucket = -1;
  clearedBucket = -1;
  floor = 0;
  isProved = false;
  starvedPath = 0;
  searchCount++;
  // The first mark is tried first. Taking it for a later one would lead on to every level, and to all their errors.
  for (let mark = markCount - 1; mark >= 0; mark--) addPath(0, (mark * marksLength) / markCount, position, home, 0, 0);
}

/**
 * Extends a path by at least `least` of `bits`, and on to the end of a letter. It explains `surplus` more received bits
 * than that. Bits that are a guess had to be chosen, which costs their information; others earn that of their checks.
 * The packet ends with the stride numbered `lastStride` of those that end here. Returns how many do.
 */
function step(from: usize, bits: u64, least: i32, surplus: i32, price: i32, isGuess: bool, lastStride: i32): i32 {
  const level: u32 = load<u8>(from, LEVEL);
  const sent = load<i32>(from, SENT);
  const position = load<i32>(from, POSITION) + surplus;
  let hash = load<u32>(from, HASH);
  let node = load<u32>(from, NODE);
  let left: u32 = load<u16>(from, LEFT);
  let credit: u32 = load<u8>(from, CREDIT);
  let part: u32 = load<u8>(from, PART);
  let strides = 0;
  let chosen = 0;
  let predicted = 0;
  let count = 0;
  let fits = true;
  while (fits && (count < least || node >= stateCount) && count < WINDOW && part !== ENDED) {
    const bit = u32(bits >> u64(count++)) & 1;
    const edge = 2 * node + bit;
    if (part === STRIDE) {
      fits = load<u16>(edgeOdds + 2 * edge) !== 0;
      chosen += load<u16>(information + 2 * edge);
      hash ^= bit << (strideWidth - left);
      if (--left === 0) {
        credit += strideWidth * load<u32>(levels + 8 * (level - 1));
        left = credit / DENSITY_UNIT;
        credit %= DENSITY_UNIT;
        hash = stir(hash);
        part = CHECKS;
        if (++strides === lastStride) {
          hash = stir(~hash);
          left = borderBits;
          part = CLOSING;
        }
      }
    } else {
      predicted += load<u16>(information + 2 * edge);
      if (part === MARKS) fits = sent + count <= marksLength && bit === (u32(peek(marks, sent + count - 1)) & 1);
      else {
        fits = bit === checkBit(hash, node);
        left--;
      }
      hash = part === MARKS ? hash + 1 : stir(hash);
    }
    if (left === 0 && part !== MARKS) {
      part = part === CLOSING ? ENDED : STRIDE;
      left = strideWidth;
    }
    node = follow(node, bit);
  }
  if (position + count > end) {
    if (price === 0 && !starvedPath) {
      // More input may well come, so only an end near here, after one more error at most, is still worth looking for.
      starvedPath = from;
      floor = max(floor, load<i32>(from, SCORE) - END_PRICE - errorPriceAt(from) - letterPrice - FLIP_PRICE);
    }
    return strides;
  }
  const score = load<i32>(from, SCORE) - price + (isGuess ? -chosen : predicted);
  if (!fits || score < floor) return strides;

  const path = freePath;
  freePath += PATH_BYTES;
  store<u32>(path, from, PARENT);
  store<u64>(path, lowBits(bits, count), BITS);
  store<i32>(path, sent + count, SENT);
  store<i32>(path, position + count, POSITION);
  store<u32>(path, hash, HASH);
  store<u32>(path, node, NODE);
  store<i32>(path, score, SCORE);
  store<u16>(path, left, LEFT);
  store<u8>(path, credit, CREDIT);
  store<u8>(path, part, PART);
  store<u16>(path, level, LEVEL);
  enqueue(path, score);
  return strides;
}

/** A step, and the same step with the packet ending at each stride that ends in it. */
function branch(from: usize, bits: u64, least: i32, surplus: i32, price: i32, isGuess: bool): void {
  for (let last = step(from, bits, least, surplus, price, isGuess, 0); last > 0; last--) {
    step(from, bits, least, surplus, price + END_PRICE, isGuess, last);
  }
}

function errorPriceAt(path: usize): i32 {
  if (load<i32>(path, SENT) < marksLength + i32(borderBits)) return EARLY_ERROR_PRICE;
  return load<i32>(levels + 8 * (load<u8>(path, LEVEL) - 1), 4);
}

/** The price of an error that explains so many of the received bits, whose information it need not pay for. */
function priceOfWrongBits(path: usize, bits: u64, length: i32): i32 {
  let explained = 0;
  for (let count = 0, node = load<i32>(path, NODE); count < length && node >= 0; count++) {
    const bit = u32(bits >> u64(count)) & 1;
    explained = min(explained + load<u16>(information + 4 * node + 2 * bit), MOST_INFORMATION);
    node = follow(node, bit);
  }
  return max(1, errorPriceAt(path) + letterPrice - explained);
}

/** Tries each error at the next received letter: it was added, or changed, or a letter before it was dropped. */
function assumeErrors(path: usize): void {
  const bits = peek(received, load<i32>(path, POSITION));
  const price = errorPriceAt(path);
  // Damage can leave a run of any length on a track. On other channels, some letter fits any bits.
  let length = min(i32(ctz(bits)) + 1, WINDOW - 1);
  for (let letter = letters; !isTrack; letter += 16) {
    length = load<i32>(letter, 8);
    if (lowBits(bits, length) === load<u64>(letter)) break;
  }
  const wrongLetterPrice = priceOfWrongBits(path, bits, length);
  step(path, 0, 0, length, wrongLetterPrice, true, 0);
  for (let letter = letters; letter < letters + 16 * letterCount; letter += 16) {
    const own = load<u64>(letter);
    const ownLength = load<i32>(letter, 8);
    branch(path, own, ownLength, 0 - ownLength, price, true);
    if (ownLength !== length || own !== lowBits(bits, length)) {
      branch(path, own, ownLength, length - ownLength, wrongLetterPrice, true);
    }
  }
  for (let entry = mishearings; entry < mishearingsEnd; entry += 16) {
    const heardLength = load<i32>(entry, 4);
    if (lowBits(bits, heardLength) !== load<u32>(entry)) continue;
    const sentLength = load<i32>(entry, 12);
    const ownPrice = priceOfWrongBits(path, bits, heardLength) + MISHEARING_PRICE;
    branch(path, load<u32>(entry, 8), sentLength, heardLength - sentLength, ownPrice, true);
  }
  // One fault in the bits can spoil several letters, and would be dear to find as so many errors.
  for (let count = 0; count < length && (isTrack || letterCount > 2); count++) {
    branch(path, bits ^ (u64(1) << u64(count)), count + 1, 0, price + FLIP_PRICE, false);
  }
  for (let count = max(0, length - 2); isTrack && count < length; count++) {
    branch(path, bits ^ (u64(3) << u64(count)), count + 2, 0, price + SHIFT_PRICE, false);
  }
  // On a track, a 1 that was dropped joins two runs, and one that was added splits a run.
  for (let count = 0; isTrack && count < length - 1; count++) {
    branch(path, u64(1) << u64(count), count + 1, -1, price + FLIP_PRICE, false);
  }
  if (isTrack) branch(path, (bits >> u64(length)) << u64(length - 1), length, 1, price + FLIP_PRICE, false);
}

/** Errors at neighbouring letters often come to the same thing. The first such path scores best, so it alone goes on. */
function isNew(path: usize): bool {
  const place = stir(load<u32>(path, POSITION) + (u32(load<u16>(path, LEFT)) << 24)) + load<u32>(path, NODE);
  const key = stir(stir(place) ^ load<u32>(path, HASH));
  const slot = seen + 4 * (key >> (32 - SEEN_BITS));
  const fingerprint = key + stir(searchCount);
  if (load<u32>(slot) === fingerprint) return false;
  store<u32>(slot, fingerprint);
  return true;
}

export function pathCount(): i32 {
  return i32((freePath - firstPath) / PATH_BYTES);
}

/** How many paths the search may make without drawing on the caller's reserve. */
export function ownPaths(): i32 {
  return OWN_PATHS + OWN_PATHS_PER_BIT * explainedBits;
}

/** Goes on until a path reaches a packet's end, and returns it; or 0, once it has made all the paths that it may. */
export function mend(mostPaths: i32, reserve: i32): usize {
  while (topBucket >= bucketOf(floor)) {
    const path: usize = load<u32>(buckets + 4 * topBucket);
    if (!path) {
      topBucket--;
      continue;
    }
    const drawn = min(reserve, DRAWN_PATHS + DRAWN_PATHS_PER_BIT * min(explainedBits, MOST_DRAWING_BITS));
    isSpent = pathCount() >= min(mostPaths, ownPaths() + drawn);
    if (isSpent) break;
    store<u32>(buckets + 4 * topBucket, load<u32>(path, NEXT_IN_BUCKET));
    const part: u32 = load<u8>(path, PART);
    const score = load<i32>(path, SCORE);
    const position = load<i32>(path, POSITION);
    if (part === ENDED) return path;
    if (load<u8>(path, IS_EXTENDED)) assumeErrors(path);
    else if (!isNew(path)) continue;
    else {
      if (part === STRIDE && score >= PROOF && !isProved) {
        isProved = true;
        if (!starvedPath) floor = LOWEST_SCORE;
      }
      explainedBits = max(explainedBits, position - start);
      if (part === MARKS && load<i32>(path, SENT) === marksLength) {
        for (let level: u32 = 1; level <= levelCount; level++) {
          addPath(path, marksLength, position, load<u32>(path, NODE), score - LEVEL_PRICE, level);
        }
        continue;
      }
      store<u8>(path, 1, IS_EXTENDED);
      enqueue(path, score - errorPriceAt(path) - BIT);
      branch(path, peek(received, position), 1, 0, 0, false);
    }
  }
  return 0;
}

export function sentBitsOf(path: usize): i32 {
  return load<i32>(path, SENT);
}

export function positionOf(path: usize): i32 {
  return load<i32>(path, POSITION);
}

export function levelOf(path: usize): i32 {
  return load<u8>(path, LEVEL);
}

/** Writes a path's bits over zeros. Returns how many bits of the packet stood before the mark where it started. */
export function tracePath(path: usize, target: usize): i32 {
  for (let parent: usize = load<u32>(path, PARENT); parent; parent = load<u32>(path, PARENT)) {
    const sent = load<i32>(parent, SENT);
    const address = target + (sent >> 3);
    store<u64>(address, load<u64>(address) | (load<u64>(path, BITS) << u64(sent & 7)));
    path = parent;
  }
  return load<i32>(path, SENT);
}
