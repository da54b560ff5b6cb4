// The frame parser: letters become a sync mark, a header, a code table if there is one, and a payload.
//
// Nothing here is decoded beyond the raw code, and nothing is known of other frames. See "Plain streams" in
// docs/format.md.

import { hasBitsAt } from '../../channel/packing.js';
import type { Wait } from '../../codec/input.js';
import { type ErrorCode, type ErrorPlace, LopsidedError } from '../../errors.js';
import { WORD_BYTES } from '../../kernel/channel.js';
import { mostRawBits, readSomeRaw, wordsFor } from '../../kernel/raw.js';
import { type LetterReader, truncation } from '../../medium/medium.js';
import { concatBytes, crc32, firstBytes } from '../../platform/bytes.js';
import { type BlockHeader, type Header, parseHeader } from './header.js';
import { marksOf } from './marks.js';
import type { ReceivedTable } from './types/block.js';

type Part = 'header' | 'table';

const ERROR_CODES: Record<Part, ErrorCode> = { header: 'BAD_HEADER', table: 'BAD_TABLE' };
/** Keeps each job small, and its count of bits within 32. */
const WORDS_PER_JOB = 4096;

function damage(part: Part, problem: string): LopsidedError {
  return new LopsidedError(ERROR_CODES[part], `a ${part} is damaged: ${problem}`);
}

/** Raw words state no length, so this asks only for the bits that they are sure to take, again and again. */
function* readWords(letters: LetterReader, wordCount: number, part: Part): Wait<Uint8Array[]> {
  const { kernelChannel } = letters;
  const pieces: Uint8Array[] = [];
  for (let left = wordCount, needed = 1; left > 0; ) {
    const isWhole = yield* letters.fill(needed);
    const count = Math.min(left, WORDS_PER_JOB);
    const result = readSomeRaw(kernelChannel, letters.peek(mostRawBits(kernelChannel, count) + 64), count);
    if (!result) throw damage(part, 'its letters form no codeword');
    if (!isWhole) throw truncation();
    letters.skip(result.bitCount);
    needed = Math.max(1, result.fewestBits - result.bitCount);
    left -= result.bytes.length / WORD_BYTES;
    if (result.bytes.length > 0) pieces.push(result.bytes);
  }
  return pieces;
}

function withoutPadding(pieces: readonly Uint8Array[], size: number, part: Part): Uint8Array {
  const words = pieces.length === 1 ? pieces[0] : concatBytes(pieces);
  for (let offset = size; offset < words.length; offset++) {
    if (words[offset] !== 0) throw damage(part, 'its padding is not zero');
  }
  return firstBytes(words, size);
}

/** Takes the letters where a sync mark belongs. If they are not one, it gives the error for the caller to raise. */
export function* readSync(letters: LetterReader): Wait<LopsidedError | undefined> {
  const { sync } = marksOf(letters.kernelChannel);
  if (hasBitsAt(yield* letters.take(sync.length), 0, sync)) return undefined;
  return new LopsidedError('BAD_HEADER', 'a sync mark is damaged');
}

export function* readHeader(letters: LetterReader): Wait<Header> {
  const [first] = yield* readWords(letters, 1, 'header');
  const size = first[0];
  const rest = yield* readWords(letters, wordsFor(size) - 1, 'header');
  return parseHeader(withoutPadding([first, ...rest], size, 'header'));
}

/** Undefined if no table follows this header. */
export function* readCodeTable(letters: LetterReader, header: BlockHeader): Wait<ReceivedTable | undefined> {
  const { tableSize, codeName, plainBytes } = header;
  if (tableSize === 0) return undefined;
  const bytes = withoutPadding(yield* readWords(letters, wordsFor(tableSize), 'table'), tableSize, 'table');
  if (crc32(bytes) !== codeName) throw damage('table', 'its checksum does not match');
  return { codeName, bytes, plainBytes };
}

/** The error for a frame at `position`, where the block before it ended at `expected`. */
export function disorder(position: number, expected: number, place?: ErrorPlace): LopsidedError {
  const problem = position > expected ? 'a block is missing or out of order' : 'a block is repeated or out of order';
  return new LopsidedError('OUT_OF_ORDER', `${problem}: expected byte ${expected}, got byte ${position}`, place);
}

export function wrongBlocks(place?: ErrorPlace): LopsidedError {
  return new LopsidedError('OUT_OF_ORDER', 'the blocks are not those that the end mark sums up', place);
}
