import { at, type ByteReader, check, join, startsWith, toLittleEndian, utf8 } from './bytes.js';
import { type Channel, packedBits } from './channel.js';
import { VERSION } from './marks.js';
import { Trie } from './trie.js';

export type Format = 'packed' | 'text';
export type NextLetter = () => number;

export const PACKED_MAGIC = [0x89, 0x4c, 0x4f, 0x50];
export const BARE_MAGIC = 0x8a;
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

function isLineBreak(byte: number | undefined): boolean {
  return byte === 0x0a || byte === 0x0d;
}

/** Converts input that is UTF-16, and leaves any other alone. */
export function fromUtf16(input: Uint8Array): Uint8Array {
  const [first = -1, second = -1] = input;
  const isAscii = (byte: number) => byte >= 1 && byte <= 127;
  const little = (first === 0xff && second === 0xfe) || (isAscii(first) && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && isAscii(second));
  if (!little && !big) return input;
  return utf8(new TextDecoder(little ? 'utf-16le' : 'utf-16be', { fatal: true }).decode(input));
}

/** Skips line breaks and byte-order marks. */
export function skipFiller(source: ByteReader): void {
  for (;;) {
    if (isLineBreak(source.input[source.offset])) source.offset++;
    else if (startsWith(source.input, source.offset, BYTE_ORDER_MARK)) source.offset += BYTE_ORDER_MARK.length;
    else return;
  }
}

/** Reads which of the spellings comes next. */
function spellingReader(source: ByteReader, spellings: readonly string[]): () => number {
  const trie = Trie.of([...spellings.map(utf8), BYTE_ORDER_MARK]);
  const nextByte = () => {
    while (isLineBreak(source.input[source.offset])) source.offset++;
    return source.byte();
  };
  return () => {
    for (;;) {
      const index = trie.read(nextByte);
      if (index < spellings.length) return index;
    }
  };
}

export function textLetters(source: ByteReader, channel: Channel): NextLetter {
  if (!channel.name.startsWith('rll:')) return spellingReader(source, channel.spellings);
  return packedLetters({ bit: spellingReader(source, ['0', '1']) }, channel);
}

export class BitReader {
  private readonly source: ByteReader;
  private unread = 0;
  private count = 0;

  constructor(source: ByteReader) {
    this.source = source;
  }

  /** Whether nothing is left but a one bit and zeros, which is how a bare message ends. */
  get atStopBit(): boolean {
    const { input, offset, done } = this.source;
    return this.count > 0 ? done && this.unread === 1 : offset === input.length - 1 && input[offset] === 1;
  }

  bit(): number {
    if (this.count === 0) {
      this.unread = this.source.byte();
      this.count = 8;
    }
    const bit = this.unread & 1;
    this.unread >>= 1;
    this.count--;
    return bit;
  }

  checkPadding(): void {
    check(this.unread === 0, 'the last byte is not padded with zeros');
  }
}

export function packedLetters(bits: Pick<BitReader, 'bit'>, channel: Channel): NextLetter {
  const trie = Trie.of(packedBits(channel).map((string) => [...string].map(Number)));
  const nextBit = () => bits.bit();
  return () => trie.read(nextBit);
}

function spell(spellings: readonly string[], letters: readonly number[]): string {
  return letters.map((letter) => at(spellings, letter)).join('');
}

function packBits(bits: string): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (let index = 0; index < bits.length; index++) {
    if (bits[index] === '1') bytes[index >> 3] = at(bytes, index >> 3) | (1 << (index % 8));
  }
  return bytes;
}

export function writeLetters(channel: Channel, letters: readonly number[], format: Format, bare = false): Uint8Array {
  if (format === 'text') return utf8(`${spell(channel.spellings, letters)}\n`);
  const bits = spell(packedBits(channel), letters);
  if (bare) return join([Uint8Array.of(BARE_MAGIC), packBits(`${bits}1`)]);
  const opening = Uint8Array.of(...PACKED_MAGIC, VERSION, ...toLittleEndian(channel.name.length, 2));
  return join([opening, utf8(channel.name), packBits(bits)]);
}
