// A tape is the input read ahead as packed bits, in one spelling and on one channel, for a search to look through.
// It uses up no input, so many tapes can try the same bytes. Text loses its blanks and foreign characters on the way,
// so the tape also remembers where in the input its bits came from.

import { type Bits, bitAt } from '../channel/packing.js';
import { finish, Input } from '../codec/input.js';
import type { KernelChannel } from '../kernel/channel.js';
import type { LetterReader, Spelling } from './medium.js';

/** A way in which an input may hold letters. */
export interface Notation {
  readonly spelling: Spelling;
  readonly kernelChannel: KernelChannel;
}

/** A place in the input, and the state of the reading there. */
export interface Place {
  readonly offset: number;
  readonly bits: number;
  readonly foreignBytes: number;
  readonly state: number;
}

/** The input is read in slices of this size, and the start of each is kept, so that finding a bit rereads only one. */
const SLICE_BYTES = 4096;
const ALL_BITS = 2 ** 30;

export function digitsOf(bits: Bits): string {
  return Array.from({ length: bits.length }, (_, place) => bitAt(bits, place)).join('');
}

export class Tape {
  /** How many bits have been dropped from the front. Positions on the tape count them too. */
  start = 0;
  /** How far the input has been read. */
  end: Place;
  private readonly copy = new Input();
  private readonly letters: LetterReader;
  private readonly slices: Place[] = [];

  /** `origin` is the offset in the input at which the tape starts. */
  constructor(
    readonly input: Input,
    readonly notation: Notation,
    origin: number,
  ) {
    this.letters = notation.spelling.reader(this.copy, notation.kernelChannel);
    this.end = { offset: origin, bits: 0, foreignBytes: 0, state: 0 };
  }

  /** The tape of these bytes alone. */
  static of(bytes: Uint8Array, notation: Notation): Tape {
    const tape = new Tape(Input.of(bytes), notation, 0);
    tape.extend(bytes.length);
    return tape;
  }

  /** From `start` to the end; valid until the tape changes. */
  get bits(): Bits {
    return this.letters.peek(ALL_BITS);
  }

  /** Reads on as far as the offset `limit`, which the input must have reached. */
  extend(limit: number): void {
    const { input, letters, slices } = this;
    while (slices[0]?.offset < input.offset) slices.shift();
    while (this.end.offset < limit) {
      if (!(this.end.offset - slices[slices.length - 1]?.offset < SLICE_BYTES)) slices.push(this.end);
      const offset = Math.min(limit, this.end.offset + SLICE_BYTES);
      this.copy.append(input.between(this.end.offset, offset));
      finish(letters.fill(0, ALL_BITS));
      const { foreignBytes, state } = letters;
      this.end = { offset, bits: this.start + this.bits.length, foreignBytes, state };
    }
  }

  /** The bits between two positions as a string of 0 and 1, or as many of them as the input still holds. */
  digitsAt(from: number, to: number): string {
    const place = this.sliceBefore(from);
    const slice = Input.of(this.input.between(place.offset, this.locate(to).offset));
    const letters = this.readerAfter(slice, place, 0);
    finish(letters.fill(0, ALL_BITS));
    const { bytes, start, length } = letters.peek(ALL_BITS);
    const first = Math.max(0, from - place.bits);
    return digitsOf({ bytes, start: start + first, length: Math.max(0, Math.min(length, to - place.bits) - first) });
  }

  dropBefore(position: number): void {
    if (position <= this.start) return;
    this.letters.skip(position - this.start);
    this.start = position;
  }

  /** The last place before this position from which the input can be read again. */
  sliceBefore(position: number): Place {
    const known = this.slices.filter(({ offset }) => offset >= this.input.offset);
    return known.findLast(({ bits }) => bits < position) ?? known[0] ?? this.end;
  }

  /** The place after the bits before `position`, and the rest of their letter or byte; or the oldest that is known. */
  locate(position: number): Place {
    const from = this.sliceBefore(position);
    const count = Math.min(position, this.end.bits) - from.bits;
    if (count <= 0) return from;
    const slice = Input.of(this.input.between(from.offset, from.offset + 2 * SLICE_BYTES));
    const letters = this.readerAfter(slice, from, count);
    const bits = from.bits + count + letters.finishLetter();
    const foreignBytes = from.foreignBytes + letters.foreignBytes;
    return { offset: from.offset + slice.offset, bits, foreignBytes, state: letters.state };
  }

  /** The offset of the letter or byte that holds this bit. Blanks and foreign bytes may come before it. */
  offsetOf(position: number): number {
    const before = this.locate(position);
    const earliest = this.locate(position + 1).offset - this.letters.longestLetter;
    // Junk may have merged with the letter, which then does not start at this bit.
    return Math.max(this.input.offset, earliest, before.bits === position ? before.offset : 0);
  }

  /** Uses up the input before this position, and gives the letters from there on. */
  readFrom(position: number): LetterReader {
    const from = this.sliceBefore(position);
    this.input.skipTo(from.offset);
    return this.readerAfter(this.input, from, Math.max(0, position - from.bits));
  }

  private readerAfter(input: Input, { state }: Place, count: number): LetterReader {
    const letters = this.notation.spelling.reader(input, this.notation.kernelChannel, state);
    finish(letters.take(count));
    return letters;
  }
}
