// The first stage of reading: the bytes of either format become letters, as packed bits.

import type { Bits } from '../channel/packing.js';
import { ByteQueue } from '../codec/byte-queue.js';
import type { Input, Wait } from '../codec/input.js';
import { LopsidedError } from '../errors.js';
import type { Format } from '../framing/blocks/marks.js';
import { costOfBits } from '../kernel/bits.js';
import type { KernelChannel } from '../kernel/channel.js';
import { readSomeText } from '../kernel/text.js';
import { characterEnd, decodeUtf8, isUtf8 } from '../platform/bytes.js';
import { showToken } from '../text/display.js';

export function truncation(): LopsidedError {
  return new LopsidedError('TRUNCATED', 'the stream is cut short');
}

/** The letters of one stream. */
export abstract class LetterReader {
  abstract readonly format: Format;
  readonly kernelChannel: KernelChannel;
  /** What the letters taken so far cost. It is kept only once set to a number, since that takes time. */
  cost: number | undefined;
  protected readonly input: Input;

  constructor(input: Input, kernelChannel: KernelChannel) {
    this.input = input;
    this.kernelChannel = kernelChannel;
  }

  /** Waits for `count` bits, and is false if they never come. Up to `most` are made ready if that needs no waiting. */
  abstract fill(count: number, most?: number): Wait<boolean>;
  /** Up to `most` of the bits that are ready; valid until the next wait. */
  abstract peek(most: number): Bits;
  /** Checks that the input holds no part of a further letter, and leaves it at the next stream. */
  abstract close(): void;
  protected abstract advance(count: number): void;

  skip(count: number): void {
    if (this.cost !== undefined) this.cost += costOfBits(this.kernelChannel, this.peek(count));
    this.advance(count);
  }

  /** The next `count` bits; valid until the next wait. */
  *take(count: number): Wait<Bits> {
    if (!(yield* this.fill(count))) throw truncation();
    const bits = this.peek(count);
    this.skip(count);
    return bits;
  }
}

export class PackedReader extends LetterReader {
  readonly format = 'packed';
  /** Bits taken from the input's first byte. */
  private taken = 0;

  fill(count: number): Wait<boolean> {
    return this.input.need(Math.ceil((this.taken + count) / 8));
  }

  peek(most: number): Bits {
    const { bytes } = this.input;
    return { bytes, start: this.taken, length: Math.min(most, 8 * bytes.length - this.taken) };
  }

  close(): void {
    if (this.taken === 0) return;
    const padding = this.input.bytes[0] >> this.taken;
    this.advance(8 - this.taken);
    if (padding !== 0) throw new LopsidedError('TRAILING_DATA', 'the bits after the end mark are not zero');
  }

  protected advance(count: number): void {
    this.input.skip((this.taken + count) >>> 3);
    this.taken = (this.taken + count) & 7;
  }
}

/** Hears of a character that is no letter. Unless it throws, such characters are skipped. */
export type ForeignHandler = (problem: string, offset: number) => void;

export function refusingForeign(blockNumber: () => number | undefined = () => undefined): ForeignHandler {
  return (problem, offset) => {
    throw new LopsidedError('FOREIGN_CHARACTER', problem, { block: blockNumber(), offset });
  };
}

const LONGEST_CHARACTER = 4;
/** What word processors and phones make of two hyphens and of three full stops. */
const AUTOCORRECTED = /[\u2013\u2014\u2026]/;

export function hintOnAutocorrection(text: string): string {
  const [found] = AUTOCORRECTED.exec(text) ?? [];
  return found ? `; an editor may have put "${found}" in place of dots or dashes, so send it as plain text` : '';
}

function describeForeign(bytes: Uint8Array, channelName: string): string {
  const character = bytes.subarray(0, characterEnd(bytes, 0));
  const verdict = `is foreign to the channel ${channelName}`;
  if (!isUtf8(character)) return `the byte ${showToken(character)} ${verdict}`;
  const text = decodeUtf8(character);
  const point = (text.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  return `the character "${text === ' ' ? ' ' : showToken(character)}" (U+${point}) ${verdict}${hintOnAutocorrection(text)}`;
}

/** Reads no letter before it is asked for, since the text after an end mark may be in other letters. */
export class TextReader extends LetterReader {
  readonly format = 'text';
  onForeign: ForeignHandler;
  private readonly packed = new ByteQueue();
  /** Bits taken from the first byte of `packed`, and bits ready after them. */
  private taken = 0;
  private ready = 0;
  /** How far into a spelling the text has been read. */
  private state = 0;
  /** The last bytes read, which may begin a foreign character that shares them with a letter. */
  private recent: readonly number[] = [];

  constructor(input: Input, kernelChannel: KernelChannel, onForeign: ForeignHandler) {
    super(input, kernelChannel);
    this.onForeign = onForeign;
  }

  *fill(count: number, most = count): Wait<boolean> {
    while (this.ready < count || (this.ready < most && this.input.length > 0)) {
      if (!(yield* this.input.need(1))) return false;
      if (this.convert(most, false) < 0) continue;
      yield* this.input.need(LONGEST_CHARACTER);
      this.reportForeign();
      this.convert(most, true);
    }
    return true;
  }

  peek(most: number): Bits {
    return { bytes: this.packed.bytes, start: this.taken, length: Math.min(most, this.ready) };
  }

  close(): void {
    if (!this.kernelChannel.restingStates.has(this.state)) throw truncation();
  }

  protected advance(count: number): void {
    this.packed.skip((this.taken + count) >>> 3);
    this.taken = (this.taken + count) & 7;
    this.ready -= count;
  }

  /** Returns where it met a foreign byte, or -1. */
  private convert(most: number, isLenient: boolean): number {
    const { input, packed, kernelChannel, state } = this;
    const bitCount = (this.taken + this.ready) & 7;
    const from = { byte: bitCount > 0 ? packed.bytes[packed.length - 1] : 0, bitCount, state };
    const text = input.bytes;
    packed.retract(Math.sign(bitCount));
    const progress = readSomeText(kernelChannel, text, most - this.ready, from, isLenient, packed);
    const { takenBytes } = progress;
    input.skip(takenBytes);
    this.ready += progress.newBitCount;
    this.state = progress.state;
    const last = this.state === 0 ? undefined : text.subarray(Math.max(0, takenBytes - LONGEST_CHARACTER), takenBytes);
    this.recent = last ? [...this.recent, ...last].slice(-LONGEST_CHARACTER) : [];
    return progress.foreignOffset;
  }

  private reportForeign(): void {
    const { recent, input } = this;
    const bytes = Uint8Array.of(...recent, ...input.bytes.subarray(0, LONGEST_CHARACTER));
    // The bytes that were taken may end with the start of the foreign character, or with a broken one.
    let start = recent.length - 1;
    while (start > 0 && bytes[start] >> 6 === 2) start--;
    const end = characterEnd(bytes, start);
    if (!(bytes[start] >= 0xc2 && (end === start + 1 || end > recent.length))) start = recent.length;
    const problem = describeForeign(bytes.subarray(start), this.kernelChannel.channel.name);
    this.onForeign(problem, input.offset - recent.length + start);
  }
}
