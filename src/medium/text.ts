// The text medium: the letters' spellings in UTF-8, and then a line feed. See "Text" in docs/format.md.
//
// Which blanks are skipped, and which small letters stand for capitals, is laid down in one trie (kernel/channel.ts).

import type { Bits } from '../channel/packing.js';
import { ByteQueue } from '../codec/byte-queue.js';
import type { Wait } from '../codec/input.js';
import { LopsidedError } from '../errors.js';
import { readSomeText, spellBits } from '../kernel/text.js';
import { characterEnd, decodeUtf8, isUtf8 } from '../platform/bytes.js';
import { LINE_FEED } from '../text/ascii.js';
import { showToken } from '../text/display.js';
import { type ForeignHandler, LetterReader, type Spelling, truncation } from './medium.js';

export function refusingForeign(blockNumber: () => number | undefined = () => undefined): ForeignHandler {
  return (problem, offset) => {
    throw new LopsidedError('FOREIGN_CHARACTER', problem, { block: blockNumber(), offset });
  };
}

/** In UTF-8: the most bytes in a character, and the least byte that starts one of several. */
const LONGEST_CHARACTER = 4;
const FIRST_LEAD_BYTE = 0xc2;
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
  const shown = text === ' ' ? ' ' : showToken(character);
  return `the character "${shown}" (U+${point}) ${verdict}${hintOnAutocorrection(text)}`;
}

/** Reads no letter before it is asked for, since the text after an end mark may be in other letters. */
class TextReader extends LetterReader {
  readonly spelling = TEXT;
  private readonly packed = new ByteQueue();
  /** The bits in `packed` that are not yet taken. */
  private ready = 0;
  /** The last bytes read, which may begin a foreign character that shares them with a letter. */
  private recent: readonly number[] = [];

  get longestLetter(): number {
    return this.kernelChannel.longestSpelling;
  }

  *fill(count: number, most = count): Wait<boolean> {
    while (this.ready < count || (this.ready < most && this.input.length > 0)) {
      if (!(yield* this.input.need(1))) return false;
      const { onForeign } = this;
      if (this.convert(most, !onForeign) === 0 || !onForeign) continue;
      yield* this.input.need(LONGEST_CHARACTER);
      this.reportForeign(onForeign);
      this.convert(most, true);
    }
    return true;
  }

  finishLetter(): number {
    const { ready } = this;
    this.advance(ready);
    return ready;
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

  /** Returns how many foreign bytes it met. Unless it is lenient, it stops at the first. */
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
    this.foreignBytes += progress.foreignBytes;
    return progress.foreignBytes;
  }

  private reportForeign(onForeign: ForeignHandler): void {
    const { recent, input } = this;
    const bytes = Uint8Array.of(...recent, ...input.bytes.subarray(0, LONGEST_CHARACTER));
    // The bytes that were taken may end with the start of the foreign character, or with a broken one.
    let start = recent.length - 1;
    while (start > 0 && bytes[start] >> 6 === 2) start--;
    const end = characterEnd(bytes, start);
    const isUnfinished = bytes[start] >= FIRST_LEAD_BYTE && (end === start + 1 || end > recent.length);
    if (!isUnfinished) start = recent.length;
    const problem = describeForeign(bytes.subarray(start), this.kernelChannel.channel.name);
    onForeign(problem, input.offset - recent.length + start);
  }
}

export const TEXT: Spelling = {
  format: 'text',
  hasEnvelope: false,
  writer: (kernelChannel) => ({
    alignment: 0,
    send: (bits) => spellBits(kernelChannel, bits),
    close: () => [Uint8Array.of(LINE_FEED)],
  }),
  reader: (input, kernelChannel, state) => new TextReader(input, kernelChannel, state),
};
