// Treats the lines of an input one by one: as messages, or as places at which to flush a stream.

import type { Codec, Pause } from '../../codec/codec.js';
import { LopsidedError } from '../../errors.js';
import { type Record, Splitter } from '../../medium/records.js';
import { CARRIAGE_RETURN, LINE_FEED } from '../../text/ascii.js';

const UTF16_MARKS = [0xfffe, 0xfeff];
/** Far more than a message holds, so that a line which is too long is refused with its true length. */
const MOST_LINE_BYTES = 2 ** 24;

/** A codec that gives each line, without its LF or CRLF, to `take`. */
export function byLine<Piece>(
  take: (line: Uint8Array, number: number) => Iterable<Piece | Pause>,
  end: () => Iterable<Piece | Pause> = () => [],
): Codec<Uint8Array, Piece> {
  const splitter = new Splitter([LINE_FEED], MOST_LINE_BYTES);
  function* takeAll(records: Iterable<Record>): Generator<Piece | Pause> {
    for (const { bytes, number } of records) {
      if (number === 1 && UTF16_MARKS.includes(256 * bytes[0] + bytes[1])) {
        const problem = 'the input starts as UTF-16 does, whose lines would be cut wrongly; save it as UTF-8';
        throw new LopsidedError('INVALID_INPUT', problem);
      }
      yield* take(bytes.at(-1) === CARRIAGE_RETURN ? bytes.subarray(0, -1) : bytes, number);
    }
  }
  return {
    write: (chunk) => takeAll(splitter.write(chunk)),
    *end() {
      yield* takeAll(splitter.end());
      yield* end();
    },
  };
}

/** The same codec, flushed after each line feed. */
export function flushedByLine(codec: Required<Pick<Codec, 'flush'>> & Codec): Codec {
  return {
    get pending() {
      return codec.pending;
    },
    *write(chunk) {
      let start = 0;
      for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED, start)) {
        yield* codec.write(chunk.subarray(start, end + 1));
        yield* codec.flush();
        start = end + 1;
      }
      yield* codec.write(chunk.subarray(start));
    },
    end: () => codec.end(),
  };
}
