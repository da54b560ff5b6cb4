// Learns tokens by byte-pair encoding: the commonest pair of neighbours becomes a token, again and again.
//
// The text is a linked list, and each pair keeps the places where it was seen, so a merge visits only those. A place
// may have gone stale by then, which the merge checks.
import FlatQueue from 'flatqueue';
import { isUtf8 } from '../../platform/bytes.js';
import { MAX_LEARNED_TOKEN } from '../learned/tables.js';
import { BOUNDARY } from './cluster.js';

export interface Merged {
  /** The 256 single bytes come first. */
  readonly tokens: readonly Uint8Array[];
  /** By token. Only a byte can have been absent. */
  readonly isSeen: readonly boolean[];
  /** The messages in tokens, with a BOUNDARY around each. */
  readonly text: Int32Array;
}

export interface MergeLimits {
  /** A pair must be seen this often, and first and last at least this share of the log apart. */
  readonly leastCount: number;
  readonly leastSpread: number;
  readonly mostTokens: number;
}

interface Pair {
  readonly left: number;
  readonly right: number;
  count: number;
  places: number[];
}

/** Stands where a token was merged into the one before it. */
const ABSORBED = -2;
/** A pair's key is its left token times this, plus its right. */
const KEY_BASE = 2 ** 15;
export const MOST_MERGES = KEY_BASE - 256;
/** A log is text if this share of its messages is UTF-8. */
const TEXT_SHARE = 0.9;

export function mergePairs(
  messages: readonly Uint8Array[],
  { leastCount, leastSpread, mostTokens }: MergeLimits,
): Merged {
  const text = new Int32Array(messages.reduce((sum, { length }) => sum + length + 1, 1)).fill(BOUNDARY);
  let offset = 1;
  for (const message of messages) {
    text.set(message, offset);
    offset += message.length + 1;
  }
  const after = text.map((_, place) => place + 1);
  const before = text.map((_, place) => place - 1);
  const tokens: Uint8Array[] = Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte));
  const isSeen = tokens.map(() => false);
  for (const token of text) if (token !== BOUNDARY) isSeen[token] = true;
  const isWhole = tokens.map((token) => isUtf8(token));
  const isText = messages.filter((message) => isUtf8(message)).length >= TEXT_SHARE * messages.length;
  const pairs = new Map<number, Pair>();
  const queue = new FlatQueue<Pair>();
  let fresh: Pair[] = [];

  /** In text a token is whole characters, or the start of one. Others would not survive a change of case. */
  const mayMerge = (left: number, right: number): boolean => {
    if (left === BOUNDARY || right === BOUNDARY) return false;
    if (tokens[left].length + tokens[right].length > MAX_LEARNED_TOKEN) return false;
    if (!isText || (isWhole[left] && isWhole[right])) return true;
    const startsCharacter = !isWhole[left] && tokens[left][0] >= 0xc0;
    const isContinuationByte = right >> 6 === 2;
    return startsCharacter && isContinuationByte;
  };
  const count = (place: number, change: number): void => {
    const left = text[place];
    const right = text[after[place]];
    if (!mayMerge(left, right)) return;
    let pair = pairs.get(left * KEY_BASE + right);
    if (!pair) {
      if (change < 0) return;
      pair = { left, right, count: 0, places: [] };
      pairs.set(left * KEY_BASE + right, pair);
      fresh.push(pair);
    }
    pair.count += change;
    if (change > 0) pair.places.push(place);
  };
  /** A pair's count only falls once the merge that made it is over, so one that is too rare can be forgotten. */
  const enqueue = (pair: Pair): void => {
    const spread = (pair.places[pair.places.length - 1] - pair.places[0]) / text.length;
    if (pair.count >= leastCount && spread >= leastSpread) queue.push(pair, -pair.count);
    else pairs.delete(pair.left * KEY_BASE + pair.right);
  };

  for (let place = 1; place < text.length - 1; place++) count(place, 1);
  while (tokens.length < 256 + mostTokens) {
    for (const pair of fresh) enqueue(pair);
    fresh = [];
    const queuedCount = -(queue.peekValue() ?? 0);
    const pair = queue.pop();
    if (!pair) break;
    if (pair.count < queuedCount) {
      enqueue(pair);
      continue;
    }
    const merged = tokens.push(Uint8Array.of(...tokens[pair.left], ...tokens[pair.right])) - 1;
    isSeen.push(true);
    isWhole.push(isUtf8(tokens[merged]));
    pairs.delete(pair.left * KEY_BASE + pair.right);
    for (const place of pair.places) {
      const second = after[place];
      if (text[place] !== pair.left || text[second] !== pair.right) continue;
      count(before[place], -1);
      count(second, -1);
      text[place] = merged;
      text[second] = ABSORBED;
      after[place] = after[second];
      before[after[place]] = place;
      count(before[place], 1);
      count(place, 1);
    }
    pair.places = [];
  }
  return { tokens, isSeen, text: text.filter((token) => token !== ABSORBED) };
}
