// Finds streams. It asks each framing where its next stream, or the rest of a damaged one, stands. It lets the earliest
// read, and starts over.
//
// Whatever lies before that place is the *gap*. The framing that read last takes off what may be the damaged rest of
// its own stream, and the one that reads next decides whether the remainder may be passed over.
import { NO_BYTES } from '../codec/byte-queue.js';
import type { Input, Wait } from '../codec/input.js';
import { type ErrorPlace, LopsidedError } from '../errors.js';
import { holdsContainer } from '../framing/container.js';
import type { FramingReader, Gap, Match, Parsing, Reading, Search, Sign } from '../framing/framing.js';
import { SHORTEST_STREAM } from '../framing/losses.js';
import { skipBlanks, skipCall, skipHeading } from '../medium/surroundings.js';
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
  readonly reader?: FramingReader;
  readonly match?: Match;
}

export interface FinderHooks {
  /** Sees each gap. From the offset `strayStart` on, the stream before does not account for it. */
  readonly observeGap?: (gap: Gap, strayStart: number, isFollowed: boolean) => void;
}

export class Finder {
  /** The reader that read last. */
  private last: FramingReader | undefined;

  constructor(
    private readonly readers: readonly FramingReader[],
    private readonly reading: Reading,
    private readonly hooks: FinderHooks = {},
  ) {}

  /** Reads an input to its end. If `goesOn` then says so, the streams are left open for another input to continue. */
  *read(input: Input, goesOn?: () => boolean): Parsing {
    for (;;) {
      const { gap: whole, reader, match } = yield* this.find(input);
      const { last } = this;
      if (!match && goesOn?.()) return;
      const length = last ? last.strayBytesIn(whole, !match) : whole.length;
      const gap = length === whole.length ? whole : { ...whole, length };
      this.hooks.observeGap?.(whole, (whole.place.offset ?? 0) + whole.length - length, match !== undefined);
      if (last && last !== reader) yield* last.leave(match !== undefined);
      if (!match) {
        const error = gap.length > 0 || !last ? gap.error() : undefined;
        const isHarmless = gap.length < SHORTEST_STREAM && error?.code === 'TRAILING_DATA';
        if (error) this.reading.losses.reportStray(error, isHarmless);
        return;
      }
      this.last = reader;
      yield* match.read(gap);
      if (reader?.isWholeInput) return;
    }
  }

  /** Lets the reader that read last give what it holds back. */
  releaseWhenIdle(): Parsing | undefined {
    return this.last?.releaseWhenIdle?.();
  }

  private *find(input: Input): Wait<Finding> {
    const { readers } = this;
    const keepsBlanks = readers[0].isWholeInput || (input.followsHole && input.offset === 0);
    const blanks = keepsBlanks ? NO_BYTES : yield* this.takeBlanks(input);
    const place = this.reading.placeOf(input);
    const isFirst = !this.last;
    const error = (): LopsidedError => this.refusal(NO_BYTES, place, isFirst);
    const gap = { place, length: 0, bytes: blanks, showsStream: false, error };
    // The usual cases must be quick: the input ends here, or a stream starts here.
    if (input.length === 0 && !keepsBlanks) return { gap };
    const searches: Search[] = [];
    for (const reader of readers) {
      const search = reader.find(input);
      const match = yield* search.upTo(place.offset);
      if (match) return { gap, reader, match };
      searches.push(search);
    }
    return yield* this.findFurther(input, searches, blanks, isFirst);
  }

  private *findFurther(input: Input, searches: readonly Search[], blanks: Uint8Array, isFirst: boolean): Wait<Finding> {
    const { readers, reading } = this;
    const place = reading.placeOf(input);
    const start = input.offset;
    let reader: FramingReader | undefined;
    let match: Match | undefined;
    let sample = NO_BYTES;
    for (let step = FIRST_STEP, limit = start + step; ; ) {
      for (const [index, search] of searches.entries()) {
        const earlier: Match | undefined = yield* search.upTo(match ? match.offset - 1 : limit);
        if (earlier) reader = readers[index];
        match = earlier ?? match;
      }
      if (input.offset === start) sample = copyBytes(input.between(start, start + SAMPLE_BYTES));
      const covered = Math.min(limit, input.end);
      const isOutOfReach = !reading.losses.isRecovering && searches.every(({ reach }) => reach <= covered);
      if (match || isOutOfReach || (covered === input.end && input.hasEnded)) break;
      input.skipTo(covered - KEPT_BYTES);
      if (covered === input.end) yield;
      else {
        step = Math.min(2 * step, LARGEST_STEP);
        limit += step;
      }
    }

    const end = match?.offset ?? input.end;
    const strayEnd = end - (match?.lead ?? 0);
    // The framing that matched knows best what is wrong before it. Otherwise later framings know more than earlier ones.
    const asked = [...searches.filter((_, index) => readers[index] === reader), ...searches.toReversed()];
    const signs = asked.flatMap((search): Sign | [] => search.signBefore(strayEnd) ?? []);
    const gap = {
      place,
      length: end - start,
      bytes: concatBytes([blanks, input.between(end - KEPT_BYTES, end)]),
      showsStream: signs.some(({ isCertain }) => isCertain) || holdsContainer(input.between(start, strayEnd)),
      error: () => signs[0]?.error ?? this.refusal(sample, place, isFirst),
    };
    return { gap, reader, match };
  }

  /** Skips blanks, headings and calls, and returns them. */
  private *takeBlanks(input: Input): Wait<Uint8Array> {
    const { channel } = this.reading.plan;
    const { offset } = input;
    input.mark();
    while (yield* skipBlanks(input, channel)) {
      const hasSkipped = (yield* skipHeading(input, channel)) || (yield* skipCall(input, channel));
      if (!hasSkipped) break;
    }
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
