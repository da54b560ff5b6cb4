// How messages follow each other in a pipe, so that a receiver can join at any point: as lines of text, or as packed
// bytes with a zero after each. See "Messages in a pipe" in docs/format.md.
import type { Channel } from '../channel/channel.js';
import { ByteQueue } from '../codec/byte-queue.js';
import { concatBytes, copyBytes, decodeUtf8, encodeUtf8 } from '../platform/bytes.js';
import { CARRIAGE_RETURN, LINE_FEED } from '../text/ascii.js';

export interface Record {
  /** Counted from 1. */
  readonly number: number;
  /** Its first bytes, as many as the splitter keeps, and how many it had in all. */
  readonly bytes: Uint8Array;
  readonly length: number;
}

/** Cuts an input at any of the `ends`, in bounded memory. A carriage return and a line feed together are one end. */
export class Splitter {
  private readonly held = new ByteQueue();
  private length = 0;
  private number = 1;
  private lastEnd: number | undefined;

  constructor(
    private readonly ends: readonly number[],
    private readonly mostBytes: number,
  ) {}

  *write(chunk: Uint8Array): Generator<Record> {
    for (let start = 0, end = 0; start < chunk.length; start = ++end) {
      while (end < chunk.length && !this.ends.includes(chunk[end])) end++;
      this.held.append(chunk.subarray(start, Math.min(end, start + this.mostBytes - this.held.length)));
      this.length += end - start;
      if (end === chunk.length) return;
      const isSameEnd = this.length === 0 && this.lastEnd === CARRIAGE_RETURN && chunk[end] === LINE_FEED;
      this.lastEnd = chunk[end];
      if (!isSameEnd) yield this.take();
    }
  }

  /** The last record, if it has no end of its own. */
  end(): Record[] {
    return this.length > 0 ? [this.take()] : [];
  }

  private take(): Record {
    const record = { number: this.number++, bytes: copyBytes(this.held.bytes), length: this.length };
    this.held.skip(this.held.length);
    this.length = 0;
    return record;
  }
}

/** The longest run of bytes that one count stands for. After a run so long, no zero is implied. */
const LONGEST_RUN = 254;

/** Consistent overhead byte stuffing (Cheshire and Baker, 1999): each zero gives way to the length of the next run. */
export function stuff(bytes: Uint8Array): Uint8Array {
  const stuffed = [1];
  let countPlace = 0;
  for (const byte of bytes) {
    if (stuffed[countPlace] > LONGEST_RUN) countPlace = stuffed.push(1) - 1;
    if (byte === 0) countPlace = stuffed.push(1) - 1;
    else {
      stuffed.push(byte);
      stuffed[countPlace]++;
    }
  }
  return Uint8Array.from([...stuffed, 0]);
}

/** A count that runs past the end is taken as far as it goes, and the check of the message decides. */
export function unstuff(stuffed: Uint8Array): Uint8Array {
  const pieces: Uint8Array[] = [];
  for (let start = 0; start < stuffed.length; start += Math.max(1, stuffed[start])) {
    pieces.push(stuffed.subarray(start + 1, start + stuffed[start]));
    if (stuffed[start] <= LONGEST_RUN && start + stuffed[start] < stuffed.length) pieces.push(new Uint8Array(1));
  }
  return concatBytes(pieces);
}

/** Whether operators' signs can stand around a message on this channel, without being taken for its letters. */
export function takesCalls({ spellings }: Channel): boolean {
  const isTrimmable = (blank: RegExp): boolean => spellings.some((spelling) => !blank.test(spelling));
  return !/[=+]/.test(spellings.join('')) && isTrimmable(/^\s/) && isTrimmable(/\s$/);
}

/** A word that operators key to each other: an abbreviation, a number or a call sign. */
const TALK = /^(\w{0,4}\??|\d+|(\w{1,4}\/)?\w{1,3}\d[a-z]{1,3}(\/\w{1,4})?)$/i;

export function isTalk(text: string): boolean {
  return text.split(/[\s,=+]+/).every((word) => TALK.test(word));
}

/**
 * The messages in a line that an operator copied. If it has a `=`, one stands between the first and the next sign.
 * Lines get joined, so any other part that is intact is a message too. So is a later part that is not talk, unless it
 * only closes the first message.
 */
export function messagesIn(line: Uint8Array, channel: Channel, isIntact: (bytes: Uint8Array) => boolean): Uint8Array[] {
  const text = decodeUtf8(line);
  if (text.trim() === '') return [];
  if (!takesCalls(channel) || !text.includes('=')) return [line];
  const opening = text.indexOf('=');
  const parts = [text.slice(0, opening), ...text.slice(opening + 1).split(/[=+]/)].map((part) => part.trim());
  // A receiver that joins late may have missed the first sign.
  const firstAfterSign = parts.findIndex((part, index) => index > 0 && part !== '');
  const first = Math.max(0, firstAfterSign);
  const intact = parts.map((part) => isIntact(encodeUtf8(part)));
  const isMessage = (part: string, index: number): boolean => {
    if (index === first) return !(intact.includes(true) && isTalk(part));
    const closesFirst = index === first + 1 && index === parts.length - 1;
    return index > first && !closesFirst && !isTalk(part);
  };
  return parts.filter((part, index) => intact[index] || isMessage(part, index)).map(encodeUtf8);
}
