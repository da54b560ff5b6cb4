// Which input around packet streams may be passed over. So that a stream is not taken for noise, long noise is passed
// over only before a stream with parity, and only if it shows no sign of being another stream. See "Noise" in
// docs/format.md.

import { looksLikeLetters } from '../../medium/surroundings.js';
import { type Notation, Tape } from '../../medium/tape.js';
import { decodeUtf8 } from '../../platform/bytes.js';
import { LINE_FEED } from '../../text/ascii.js';
import { holdsContainer } from '../container.js';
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
/** Text is in other letters if more than this share of its bytes are foreign: in one stretch, or over all of it. */
const FOREIGN_IN_STRETCH = 3 / 4;
const FOREIGN_OVERALL = 1 / 8;
/** It ends an operator's call. */
const EQUALS_SIGN = '='.charCodeAt(0);
/** A control character other than white space, or a byte that is not UTF-8. */
const NOT_TEXT = /[^\P{Cc}\s]|\ufffd/u;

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
  if (!hasEnvelope && holdsContainer(bytes)) return true;
  for (let start = 0; start < bytes.length; start += STRETCH_BYTES) {
    if (isOther(bytes.subarray(start, start + STRETCH_BYTES), FOREIGN_IN_STRETCH)) return true;
  }
  return isOther(bytes.subarray(0, Math.max(0, bytes.length - ownBytes)), FOREIGN_OVERALL);
}

function mayBeStream({ gap, notation, lead, isBeforeFirstPacket, isInside }: Noise, first: Group | undefined): boolean {
  const bytes = isInside ? gap.bytes : gap.bytes.subarray(-gap.length);
  // The lead is twice what the stream's start takes when it is intact.
  const ownBytes = lead / 2;
  const before = bytes.subarray(0, Math.max(0, bytes.length - ownBytes));
  if (holdsOtherLetters(bytes, notation, ownBytes)) return true;
  if (isInside) return false;
  // Noise on a line runs straight into the stream, but text that a program wrote ends its line first, or has a call.
  const isOwnLine =
    [LINE_FEED, EQUALS_SIGN].some((byte) => bytes.includes(byte, Math.max(0, before.length - 2))) &&
    looksLikeLetters(before);
  const isLong = gap.length - (isBeforeFirstPacket ? lead : 0) >= SHORTEST_STREAM;
  // A packed stream that has lost its container cannot be told from random bytes, so those pass only before all data.
  const mayBePacked = (gap.place.block ?? 0) > 0 && NOT_TEXT.test(decodeUtf8(before));
  return gap.showsStream || isOwnLine || (isLong && (mayBePacked || first?.descriptor?.parityCount === 0));
}

/** `first` is the first group of the stream after the noise. */
export function isHarmless(noise: Noise, first: Group | undefined): boolean {
  return !mayBeStream(noise, first) || (first !== undefined && isScrapOf(noise.gap.bytes, first));
}
