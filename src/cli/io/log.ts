// Splits a log into messages, a line each, in bounded memory. A log that was saved with CRLF, with a byte-order mark or
// as UTF-16 gives the same messages as the clean one.

import { LopsidedError } from '../../errors.js';
import { CARRIAGE_RETURN, LINE_FEED } from '../../text/ascii.js';
import { encodingOf, otherFormatOf } from '../../text/text-file.js';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');
/** The encoding is judged by this much of the start. */
const START_BYTES = 4096;
/** A longer line is given in pieces of this size. */
const PIECE_BYTES = 2 ** 16;

/** The chunks, of which the first is long enough to judge, as UTF-8 if they were UTF-16. */
async function* asUtf8(chunks: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<Uint8Array> {
  let start: Buffer | undefined = Buffer.alloc(0);
  let convert = (chunk: Uint8Array): Uint8Array => chunk;
  const begin = (bytes: Buffer): Uint8Array => {
    const problem = otherFormatOf(bytes);
    if (problem) throw new LopsidedError('INVALID_INPUT', `${name}: ${problem}`);
    const encoding = encodingOf(bytes.subarray(0, START_BYTES));
    const decoder = new TextDecoder(encoding.startsWith('utf-16') ? encoding : 'utf-8');
    if (decoder.encoding !== 'utf-8') convert = (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
    return convert(bytes);
  };
  for await (const chunk of chunks) {
    if (!start) {
      yield convert(chunk);
      continue;
    }
    start = Buffer.concat([start, chunk]);
    if (start.length < START_BYTES) continue;
    yield begin(start);
    start = undefined;
  }
  if (start) yield begin(start);
}

function startsWithMark(bytes: Buffer, start: number, end: number): boolean {
  return BYTE_ORDER_MARK.every((byte, place) => start + place < end && bytes[start + place] === byte);
}

/** Gives each line to `take`, as a range of bytes that is valid only during the call. */
export async function readLog(
  chunks: AsyncIterable<Uint8Array>,
  name: string,
  take: (bytes: Uint8Array, start: number, end: number) => void,
): Promise<void> {
  const takeLine = (bytes: Buffer, first: number, last: number): void => {
    let start = first;
    let end = last;
    // Logs that were joined have a mark in the middle too.
    while (startsWithMark(bytes, start, end)) start += BYTE_ORDER_MARK.length;
    while (end > start && bytes[end - 1] === CARRIAGE_RETURN) end--;
    take(bytes, start, end);
  };
  let rest = Buffer.alloc(0);
  for await (const chunk of asUtf8(chunks, name)) {
    const bytes = Buffer.concat([rest, chunk]);
    let start = 0;
    for (let end = bytes.indexOf(LINE_FEED); ; ) {
      if ((end < 0 ? bytes.length : end) - start > PIECE_BYTES) {
        takeLine(bytes, start, start + PIECE_BYTES);
        start += PIECE_BYTES;
        continue;
      }
      if (end < 0) break;
      takeLine(bytes, start, end);
      start = end + 1;
      end = bytes.indexOf(LINE_FEED, start);
    }
    rest = bytes.subarray(start);
  }
  takeLine(rest, 0, rest.length);
}
