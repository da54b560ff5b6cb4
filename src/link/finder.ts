// The one finder. It asks each framing where its next stream or remnant stands, lets the earliest read, and starts over.
//
// Whatever lies before that place is the *gap*. The framing that read last takes off what may be the damaged rest of
// its own stream, and the one that reads next decides whether the remainder may be passed over.
import { NO_BYTES } from '../codec/byte-queue.js';
import type { Input, Wait } from '../codec/input.js';
import { type ErrorPlace, LopsidedError } from '../errors.js';
import { containersIn } from '../framing/container.js';
import type { FramingReader, Gap, Match, Parsing, Reading, Search, Sign } from '../framing/framing.js';
import { SHORTEST_STREAM } from '../framing/losses.js';
import { skipBlanks, skipHeading } from '../medium/surroundings.js';
import { concatBytes, copyBytes } from '../platform/bytes.js';
import { notLopsided } from './guess.js';

/** All searches cover so many bytes before any goes further, and then ever more, up to the largest step. */
const FIRST_STEP = 2 ** 10;
const LARGEST_STEP = 2 ** 18;
/** So much of a long gap is kept. It holds the text of any packet. */
const KEPT_BYTES = 2 ** 19;
/** So much of a gap's start is enough to say what it seems to be. */
const SAMPLE_BYTES = 256;

interface Finding {
  readonly gap: Gap;
  /** Both are undefined if the input ends after the gap, or nothing was found within reach. */
  readonly reader: FramingReader | undefined;
  readonly match: Match | undefined;
  readonly blanks: number;
}

export class Finder {
  /** The reader that read last. */
  private last: FramingReader | undefined;

  constructor(
    private readonly readers: readonly FramingReader[],
    private readonly reading: Reading,
  ) {}

  /** Reads an input to its end. If `goesOn` then says so, the streams are left open for another input to continue. */
  *read(input: Input, goesOn?: () => boolean): Parsing {
    for (;;) {
      const { gap: whole, reader, match, blanks } = yield* this.find(input);
      const { last } = this;
      if (!match && goesOn?.()) return;
      const gap = last ? { ...whole, length: last.disown(whole, match ? 0 : blanks) } : whole;
      if (last && last !== reader) yield* last.leave(match !== undefined);
      if (!match) {
        const error = gap.length > 0 || !last ? gap.error() : undefined;
        const isHarmless = gap.length < SHORTEST_STREAM && error?.code === 'TRAILING_DATA';
        return error && this.reading.losses.reportStray(error, isHarmless);
      }
      this.last = reader;
      yield* match.read(gap);
      if (reader?.isWholeInput) return;
    }
  }

  /** Lets the reader that read last give what it holds back. */
  starve(): Parsing | undefined {
    return this.last?.starve?.();
  }

  private *find(input: Input): Wait<Finding> {
    const { readers, reading } = this;
    const isFirst = !this.last;
    const isWholeInput = readers[0].isWholeInput === true;
    const blanks = isWholeInput || (input.followsHole && input.offset === 0) ? NO_BYTES : yield* this.takeBlanks(input);
    const place = reading.placeOf(input);
    const start = input.offset;
    const searches: Search[] = [];
    let earliest: Pick<Finding, 'reader' | 'match'> = { reader: undefined, match: undefined };
    let sample: Uint8Array | undefined;
    // The first round looks only for a stream that starts just here, which is the usual case and must be quick.
    for (let limit = start, step = FIRST_STEP; input.length > 0 || isWholeInput; ) {
      for (let index = 0; index < readers.length && earliest.match?.offset !== start; index++) {
        searches[index] ??= readers[index].find(input);
        const match = yield* searches[index].upTo(earliest.match ? earliest.match.offset - 1 : limit);
        if (match) earliest = { reader: readers[index], match };
      }
      if (earliest.match && limit === start) {
        const gap = {
          place,
          length: 0,
          bytes: blanks,
          showsStream: false,
          error: () => this.refusal(NO_BYTES, place, isFirst),
        };
        return { gap, reader: earliest.reader, match: earliest.match, blanks: blanks.length };
      }
      if (input.offset === start) sample = copyBytes(input.between(start, start + SAMPLE_BYTES));
      const isSpent =
        !reading.losses.isRecovering && searches.every(({ reach }) => reach <= Math.min(limit, input.end));
      if (earliest.match || isSpent || (limit >= input.end && input.hasEnded)) break;
      input.skipTo(Math.min(limit, input.end) - KEPT_BYTES);
      if (limit < input.end) {
        limit += step;
        step = Math.min(2 * step, LARGEST_STEP);
      } else yield;
    }

    const { reader, match } = earliest;
    const end = match?.offset ?? input.end;
    const stray = input.between(start, end - (match?.lead ?? 0));
    // The framing that matched knows best what is wrong before it. Otherwise later framings know more than earlier ones.
    const asked = [...searches.filter((_, index) => readers[index] === reader), ...searches.toReversed()];
    const signs = asked.flatMap((search): Sign | [] => search.signBefore(end - (match?.lead ?? 0)) ?? []);
    const gap = {
      place,
      length: end - start,
      bytes: concatBytes([blanks, input.between(end - KEPT_BYTES, end)]),
      showsStream: signs.some(({ isCertain }) => isCertain) || !containersIn(stray).next().done,
      error: () => signs[0]?.error ?? this.refusal(sample ?? NO_BYTES, place, isFirst),
    };
    return { gap, reader, match, blanks: blanks.length };
  }

  /** Skips blanks and headings, and returns them. */
  private *takeBlanks(input: Input): Wait<Uint8Array> {
    const { channel } = this.reading.plan;
    const { offset } = input;
    input.mark();
    while ((yield* skipBlanks(input, channel)) && (yield* skipHeading(input, channel)));
    const end = input.offset;
    input.rewind();
    const blanks = end > offset ? copyBytes(input.between(offset, end)) : NO_BYTES;
    input.skipTo(end);
    input.unmark();
    return blanks;
  }

  /** The error for a gap that shows no sign of a stream. */
  private refusal(sample: Uint8Array, place: ErrorPlace, isFirst: boolean): LopsidedError {
    if (isFirst) return notLopsided(sample, this.reading.plan, place);
    const advice = 'if it is noise, recovery (--recover) keeps all before it';
    return new LopsidedError('TRAILING_DATA', `what follows the end mark is not a lopsided stream; ${advice}`, place);
  }
}
