// Writes a codebook as one C99 header, which encodes and decodes packed messages. Every table is written as numbers,
// and the only text from outside is a prefix that is checked, so nothing in a codebook can break out of the C.
import { packingOf } from '../channel/packing.js';
import { guardLettersOf } from '../codebook/gaps.js';
import { LearnedModel } from '../codebook/learned/model.js';
import { type LevelCode, stepsOf } from '../codebook/level-code.js';
import type { SharedCode } from '../codebook/shared-code.js';
import { LopsidedError, refuseOption } from '../errors.js';
import { Checks, keysOf } from '../framing/message/check.js';
import type { MessageCode } from '../framing/message/message.js';
import { showChecksum } from '../platform/bytes.js';
import { quote } from '../text/display.js';
import { showBytes } from '../text/numbers.js';
import { DECLARATIONS, LETTERS, MESSAGES } from './frame.js';
import { learnedSource, listedSource, type Source } from './sources.js';

/** Half the flash of a large microcontroller. */
const MOST_TABLE_BYTES = 2 ** 19;
/** A size_t may have only 16 bits, and a compiler warns of a test that cannot fail. */
const MOST_PACKED_BYTES = 2 ** 16 - 2;
const NUMBERS_A_LINE = 24;

export interface Header {
  readonly text: string;
  readonly tableBytes: number;
}

function sourceOf({ listing, tokenModel, codes }: SharedCode): Source {
  if (listing) return listedSource(listing);
  if (tokenModel instanceof LearnedModel) return learnedSource(tokenModel.tables, codes as LevelCode[]);
  return refuseOption(
    'English is no listed or learned codebook; learn one from it and your messages, with "lopsided train --from english"',
  );
}

/** Each size of check that a message may have, with the most letters in a body that has it. */
function checkSizes(code: MessageCode): { bitCount: number; longestBody: number }[] {
  const sizes = [];
  for (let first = 0; first <= code.mostLetters; ) {
    const bitCount = code.checkBits(first);
    let longestBody = first;
    const isAlike = (letters: number): boolean => letters <= code.mostLetters && code.checkBits(letters) === bitCount;
    // This bisects, from a step that is longer than any message.
    for (let step = 2 ** 23; step >= 1; step /= 2) if (isAlike(longestBody + step)) longestBody += step;
    sizes.push({ bitCount, longestBody });
    first = longestBody + 1;
  }
  return sizes;
}

/** The fewest bytes that hold each of the numbers. */
function widthOf(numbers: readonly number[]): number {
  const most = numbers.reduce((left, right) => Math.max(left, right), 0);
  return Math.ceil(most.toString(16).length / 2);
}

/** Codes by level, end to end. Each has counts of its own width, lowest byte first. */
function codeArrays(codes: readonly (readonly number[])[]): Record<string, number[]> {
  const widths = codes.map(widthOf);
  const bytes = codes.map((counts, code) =>
    counts.flatMap((count) =>
      Array.from({ length: widths[code] }, (_, place) => Math.floor(count / 256 ** place) % 256),
    ),
  );
  const starts = [0];
  for (const { length } of bytes) starts.push(starts[starts.length - 1] + length);
  return { code_widths: widths, code_starts: starts, code_counts: bytes.flat() };
}

/** The bytes in an element of a C array for these numbers. */
function elementBytes(numbers: readonly number[]): number {
  return 2 ** Math.ceil(Math.log2(widthOf(numbers)));
}

function showArray(name: string, numbers: readonly number[]): string {
  const lines = [];
  for (let start = 0; start < numbers.length; start += NUMBERS_A_LINE) {
    lines.push(`  ${numbers.slice(start, start + NUMBERS_A_LINE).join(', ')},\n`);
  }
  return `static const uint${8 * elementBytes(numbers)}_t $_${name}[${numbers.length}] = {\n${lines.join('')}};\n`;
}

export function writeHeader(code: MessageCode, prefix: string): Header {
  if (!/^[A-Za-z]\w{0,31}$/.test(prefix)) {
    refuseOption(`a prefix is a letter and then at most 31 letters, digits or underscores, got ${quote(prefix)}`);
  }
  const { channel, shared, repair } = code;
  const source = sourceOf(shared);
  const packing = packingOf(channel);
  const sizes = checkSizes(code);
  const checkCodes = sizes.map(({ bitCount }) => {
    const { inner, leaves } = Checks.of(channel).codeOf(bitCount).signature;
    return leaves.flatMap((count, level) => [inner[level], count]);
  });
  const arrays = Object.entries({
    steps: stepsOf(channel),
    letter_lengths: packing.map(({ length }) => length),
    letter_zeros: packing.map(({ zeros }) => zeros),
    letter_tails: packing.map(({ tail }) => tail),
    check_bits: sizes.map(({ bitCount }) => bitCount),
    check_bodies: sizes.map(({ longestBody }) => longestBody),
    ...codeArrays([...checkCodes, ...source.codes]),
    token_lengths: source.tokens.map(({ length }) => length),
    tokens: source.tokens.flatMap((token) => Array.from(token)),
    ...source.arrays,
  });
  const tableBytes = arrays.reduce((sum, [, numbers]) => sum + numbers.length * elementBytes(numbers), 0);
  if (tableBytes > MOST_TABLE_BYTES) {
    const problem = `the tables would take ${showBytes(tableBytes)}, and the limit is ${showBytes(MOST_TABLE_BYTES)}`;
    const advice = 'learn a smaller codebook with "lopsided train --tokens 2000", from your own messages alone';
    throw new LopsidedError('LIMIT_EXCEEDED', `${problem}; ${advice}`);
  }

  const [startGuard = -1, endGuard = -1] = guardLettersOf(channel);
  const [lowKey, highKey] = keysOf(shared.fingerprint, repair).map((key) => `UINT32_C(0x${showChecksum(key >>> 0)})`);
  const constants = Object.entries({
    LETTERS: packing.length,
    START_GUARD: `(${startGuard})`,
    END_GUARD: `(${endGuard})`,
    MOST_LETTERS: code.mostLetters,
    MOST_PACKED: `${MOST_PACKED_BYTES}u`,
    CHECKS: sizes.length,
    LOW_KEY: lowKey,
    HIGH_KEY: highKey,
    SYMBOLS: source.tokens.length,
    ...source.constants,
  });
  const text = `/* A codec for packed messages, written by "lopsided export". Do not edit it.
 *
 * The other end needs the codebook with fingerprint ${showChecksum(shared.fingerprint)}, the channel ${channel.name}, repair ${repair} and the
 * format "packed". This end refuses a damaged message, and does not mend it. Its tables take ${tableBytes} bytes.
 *
 * Include this file in one source file. Any other must define $$_DECLARATIONS_ONLY before it does. */
#ifndef $$_CODEC_H
#define $$_CODEC_H

#define $$_MOST_BYTES ${code.mostBytes} /* The most data in one message. */

${DECLARATIONS}
#ifndef $$_DECLARATIONS_ONLY

${constants.map(([name, value]) => `#define $$_${name} ${value}\n`).join('')}
${arrays.map(([name, numbers]) => showArray(name, numbers)).join('')}
${LETTERS}
${source.text}
${MESSAGES}
#endif
#endif
`;
  return { text: text.replaceAll('$$', prefix.toUpperCase()).replaceAll('$', prefix), tableBytes };
}
