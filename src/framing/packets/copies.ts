// Compares stretches of the input with the letters of a stream that is known. That tells a whole copy of the stream
// from a part that was repeated, and a scrap of it from the remains of another. See "Order and repeats" in
// docs/format.md.
//
// This is rare work on few bits, so they are held as strings of 0 and 1, which can be searched.

import { NO_BYTES } from '../../codec/byte-queue.js';
import { digitsOf, type Notation, Tape } from '../../medium/tape.js';
import { containerOf } from '../container.js';
import { endingOf } from './ending.js';
import type { Group } from './group.js';
import { openingOf } from './opening.js';
import { type Packet, Shaper } from './shaper.js';

/** An end of a stream is known by any of its eight outermost pieces of so many bits. */
const PIECE_BITS = 64;
const PIECES = 8;
/** A cut through a spelling can change so many bits beside it, and a last byte is padded with up to 7. */
const FRAYED_BITS = 16;

export function digitsOfPackets(packets: readonly Packet[], { kernelChannel }: Notation): string {
  return digitsOf(Shaper.of(kernelChannel.channel).write(packets));
}

/** All that stands before a stream's first packet. */
export function digitsOfOpening(notation: Notation, version: number): string {
  const { channel } = notation.kernelChannel;
  const container = notation.spelling.hasEnvelope ? containerOf(channel, version) : NO_BYTES;
  const label = digitsOf({ bytes: container, start: 0, length: 8 * container.length });
  return label + openingOf(channel).join('');
}

/** All that stands after a stream's last packet, which ends at this position on a tape. */
export function digitsOfEnding({ kernelChannel, spelling }: Notation, version: number, position: number): string {
  return endingOf(kernelChannel.channel, version, spelling.hasEnvelope ? position : undefined).join('');
}

/**
 * Whether some letters are there: one of the three values below, of which the least holds for several stretches
 * together. Letters are in doubt if there is room for them, but noise may have made them unknowable.
 */
export type Presence = number;
export const ABSENT = 0;
export const IN_DOUBT = 1;
export const PRESENT = 2;

function reversed(digits: string): string {
  return [...digits].reverse().join('');
}

/** Whether `received` starts with a later part of `sent`, bit for bit. */
function isCleanCut(received: string, sent: string): boolean {
  const head = received.slice(0, PIECE_BITS);
  for (let cut = sent.indexOf(head, 1); cut > 0; cut = sent.indexOf(head, cut + 1)) {
    if (sent.startsWith(received.slice(0, sent.length - cut), cut)) return true;
  }
  return false;
}

/** Whether the start of `sent` is in `received`, perhaps damaged. A foreign byte may stand for a letter that seems cut. */
function presenceIn(received: string, sent: string, hasForeignBytes: boolean): Presence {
  if (!hasForeignBytes && isCleanCut(received, sent)) return ABSENT;
  let verdict = ABSENT;
  for (let start = 0, tried = 0; tried < PIECES && start + PIECE_BITS <= sent.length; start += PIECE_BITS) {
    const piece = sent.slice(start, start + PIECE_BITS);
    // All packets with check bits start alike, so such a piece does not tell the first from the others.
    if (sent.includes(piece, start + 1)) continue;
    tried++;
    const found = received.indexOf(piece, Math.max(0, start - FRAYED_BITS / 2));
    if (found < 0) continue;
    // Bits 0 to 15, or 24 to 39, must stand about where this piece puts them. One error cannot spoil both.
    const near = received.slice(Math.max(0, found - start - FRAYED_BITS), found - start + 4 * FRAYED_BITS);
    if ([0, 1.5 * FRAYED_BITS].some((from) => near.includes(sent.slice(from, from + FRAYED_BITS)))) return PRESENT;
    verdict = IN_DOUBT;
  }
  return verdict;
}

/** Enough packets to hold the outermost pieces, however small the packets are. */
const OUTER_PACKETS = 4;

/** Whether these bytes, which end with an intact packet of a stream's first group, hold that stream's first letters. */
export function presenceOfStart(bytes: Uint8Array, first: Group, notation: Notation): Presence {
  const sent =
    digitsOfOpening(notation, first.version) + digitsOfPackets(first.packets.slice(0, OUTER_PACKETS), notation);
  const { bits, end } = Tape.of(bytes, notation);
  return presenceIn(digitsOf(bits), sent, end.foreignBytes > 0);
}

/** Where `sent` ends in `received`, or would end, going by the last of its pieces that is there. */
function endOf(sent: string, received: string): number {
  for (let rest = PIECE_BITS; rest <= PIECES * PIECE_BITS; rest += PIECE_BITS) {
    const found = received.indexOf(sent.slice(-rest).slice(0, PIECE_BITS));
    if (found >= 0) return found + rest;
  }
  return received.length;
}

/** Whether these bytes, which start with an intact packet of a stream's last group, hold that stream's last letters. */
export function presenceOfEnd(bytes: Uint8Array, last: Group, notation: Notation): Presence {
  const packets = digitsOfPackets(last.packets.slice(-OUTER_PACKETS), notation);
  const { bits, end } = Tape.of(bytes, notation);
  const received = digitsOf(bits);
  const ending = digitsOfEnding(notation, last.version, endOf(packets, received));
  return presenceIn(reversed(received), reversed(packets + ending), end.foreignBytes > 0);
}

/** Whether these bytes are a stretch of the group's own letters, too short to hold a packet. A false start is one. */
export function isScrapOf(bytes: Uint8Array, { packets, dataCount, notation, version }: Group): boolean {
  const { bits, end } = Tape.of(bytes, notation);
  if (end.foreignBytes > 1 || packets.length === 0) return false;
  // With parity, a scrap from the middle passes as noise, so only the two ends need to be known.
  const known = packets.length > dataCount ? [packets[0], packets[packets.length - 1]] : packets;
  const body = digitsOfOpening(notation, version) + digitsOfPackets(known, notation);
  const sent = body + digitsOfEnding(notation, version, body.length);
  if (bits.length > sent.length + FRAYED_BITS) return false;
  const scrap = digitsOf(bits);
  // A few bits stand somewhere in any stream by chance, so they must stand at one of its ends.
  if (scrap.length >= PIECE_BITS + 2 * FRAYED_BITS) return sent.includes(scrap.slice(FRAYED_BITS, -FRAYED_BITS));
  return sent.startsWith(scrap.slice(0, -FRAYED_BITS / 2)) || sent.endsWith(scrap.slice(FRAYED_BITS / 2));
}
