import { check, fromLittleEndian, toLittleEndian } from './bytes.js';
import type { Channel } from './channel.js';
import type { NextLetter } from './spellings.js';
import { VarnCode } from './varn.js';

const WORD_BYTES = 6;
const codes = new WeakMap<Channel, VarnCode>();

function rawCode(channel: Channel): VarnCode {
  const code = codes.get(channel) ?? new VarnCode(channel.costs, 256 ** WORD_BYTES);
  codes.set(channel, code);
  return code;
}

export function readRawWord(channel: Channel, next: NextLetter): number[] {
  return toLittleEndian(rawCode(channel).read(next), WORD_BYTES);
}

/** Reads `size` bytes and their padding, of which `known` have been read already. */
export function readRaw(channel: Channel, next: NextLetter, size: number, known: readonly number[] = []): Uint8Array {
  const bytes = [...known];
  while (bytes.length < size) bytes.push(...readRawWord(channel, next));
  check(fromLittleEndian(bytes.slice(size)) === 0, 'raw bytes are not padded with zeros');
  return Uint8Array.from(bytes.slice(0, size));
}

export function rawLetters(channel: Channel, bytes: Uint8Array | readonly number[]): number[] {
  const letters: number[] = [];
  for (let start = 0; start < bytes.length; start += WORD_BYTES) {
    letters.push(...rawCode(channel).codeword(fromLittleEndian(bytes.slice(start, start + WORD_BYTES))));
  }
  return letters;
}
