// Which input around packet streams may be passed over. So that a stream is not taken for noise, long noise is passed
// over only before a stream with parity, and only if it shows no sign of being another stream. See "Noise" in
// docs/format.md.

import { LINE_FEED } from '../../medium/records.js';
import { looksLikeLetters } from '../../medium/surroundings.js';
import { type Notation, Tape } from '../../medium/tape.js';
import { decodeUtf8 } from '../../platform/bytes.js';
import { containersIn } from '../container.js';
import type { Gap } from '../framing.js';
import { SHORTEST_STREAM } from '../losses.js';
import { isScrapOf } from './copies.js';
import type { Group } from './group.js';

/** A gap before an intact packet. It is judged once that packet's stream is known. */
export interface Noise {
  readonly gap: Gap;
  readonly notation: Notation;
  /** How many of its last bytes may be the stream's own damaged start. */
  readonly lead: number;
  readonly isBeforeFirstPacket: boolean;
  /** Whether a stream was unfinished, so that the gap may be its damage. */
  readonly isInside: boolean;
}

/** Stretches of this size are looked at on their own too, since the stream's own letters may stand beside them. */
const STRETCH_BYTES = 128;
const CALL_SIGN = '='.charCodeAt(0);

/**
 * Whether the bytes hold a stream in some other notation: text in other letters, or a container among text. The last
 * `ownBytes` may be this stream's.
 */
export function holdsOtherLetters(bytes: Uint8Array, notation: Notation, ownBytes = 0): boolean {
  const { hasEnvelope } = notation.spelling;
  const isOther = (part: Uint8Array, foreignShare: number): boolean =>
    part.length >= SHORTEST_STREAM &&
    looksLikeLetters(part) &&
    (hasEnvelope || Tape.of(part, notation).end.foreignBytes > foreignShare * part.length);
  if (!hasEnvelope && !containersIn(bytes).next().done) return true;
  for (let start = 0; start < bytes.length; start += STRETCH_BYTES) {
    if (isOther(bytes.subarray(start, start + STRETCH_BYTES), 3 / 4)) return true;
  }
  return isOther(bytes.subarray(0, Math.max(0, bytes.length - ownBytes)), 1 / 8);
}

function mayBeStream({ gap, notation, lead, isBeforeFirstPacket, isInside }: Noise, first: Group | undefined): boolean {
  // The lead is twice what the stream's start takes when it is sound.
  const bytes = isInside ? gap.bytes : gap.bytes.subarray(-gap.length);
  const before = bytes.subarray(0, Math.max(0, bytes.length - lead / 2));
  if (holdsOtherLetters(bytes, notation, lead / 2)) return true;
  if (isInside) return false;
  // Noise on a line runs straight into the stream, but text that a program wrote ends its line first, or has a call.
  const isOwnLine =
    [LINE_FEED, CALL_SIGN].some((byte) => bytes.includes(byte, Math.max(0, before.length - 2))) &&
    looksLikeLetters(before);
  const isLong = gap.length - (isBeforeFirstPacket ? lead : 0) >= SHORTEST_STREAM;
  // A packed stream that has lost its container cannot be told from random bytes, so those pass only before all data.
  const mayBePacked = (gap.place.block ?? 0) > 0 && /[^\P{Cc}\s]|\ufffd/u.test(decodeUtf8(before));
  return gap.showsStream || isOwnLine || (isLong && (mayBePacked || first?.descriptor?.parityCount === 0));
}

/** `first` is the first group of the stream after the noise. */
export function isHarmless(noise: Noise, first: Group | undefined): boolean {
  return !mayBeStream(noise, first) || (first !== undefined && isScrapOf(noise.gap.bytes, first));
}
