// Reads plain streams, frame after frame. reorder.ts then checks each block's place, and decodes it.
//
// Without recovery the first fault is thrown. With it, a fault only ends the reading, and the finder looks for the
// next sound frame. This file then decides whose frame that is: the current stream's, or a further one's.

import type { Bits } from '../../channel/packing.js';
import type { Input, Wait } from '../../codec/input.js';
import { type ErrorPlace, LopsidedError, placed } from '../../errors.js';
import { costOfBits } from '../../kernel/bits.js';
import { type LetterReader, truncation } from '../../medium/medium.js';
import type { FramingReader, Gap, Parsing, Reading, Search } from '../framing.js';
import { SHORTEST_STREAM } from '../losses.js';
import { readCodeTable, readHeader, readSync } from './frames.js';
import { type BlockHeader, type Header, payloadLength } from './header.js';
import { marksOf } from './marks.js';
import { type DecodingHooks, Reorderer } from './reorder.js';
import { type Entry, FrameSearch } from './search.js';
import type { Frame } from './types/block.js';

/** A frame that was just read. `letters.cost` counts every letter of its stream so far. */
export interface ObservedFrame {
  readonly letters: LetterReader;
  readonly offset: number;
  /** Absent for an end mark. */
  readonly frame?: Frame;
}

export interface BlockHooks extends DecodingHooks {
  /** Sees each frame, and says whether to decode it. */
  readonly observe?: (observed: ObservedFrame) => boolean;
}

/** Rereading after faults may take this many times the input, so crafted headers cannot make it quadratic. */
const MOST_REREADING = 8;

/** Under recovery, the input's mark is where a search would start: all before it is accounted for. */
export class BlockReader implements FramingReader {
  /** Those that were read last. */
  private letters: LetterReader | undefined;
  /** Undefined between streams. */
  private current: Reorderer | undefined;
  /** The stream whose end mark was the last frame. */
  private ended: Reorderer | undefined;
  /** The first fault since the last frame. */
  private cause: LopsidedError | undefined;
  private place: ErrorPlace = {};
  private rereadBytes = 0;

  constructor(
    private readonly reading: Reading,
    private readonly hooks: BlockHooks,
  ) {}

  find(input: Input): Search {
    return new FrameSearch(input, this.reading, this.letters, (entry, gap) => this.read(input, entry, gap));
  }

  strayBytesIn({ length, bytes }: Gap, endsInput: boolean): number {
    // Blanks after a packed stream show that it was handled as text, which may have harmed it.
    const countsBlanks = endsInput && this.letters?.spelling.hasEnvelope;
    return this.current ? 0 : Math.max(length, countsBlanks ? bytes.length : 0);
  }

  *leave(isFollowed: boolean): Parsing {
    const { current, place } = this;
    this.current = undefined;
    if (current) yield* current.close(undefined, place, this.takeCause() ?? placed(truncation(), place));
    this.ended?.reportUpToEnd(isFollowed);
    this.ended = undefined;
  }

  private *read(input: Input, entry: Entry, gap: Gap): Parsing {
    const { letters } = entry;
    if (this.current || this.ended || gap.length > 0 || !entry.hasOpening) yield* this.join(entry, gap);
    this.letters = letters;
    this.current ??= new Reorderer(letters.kernelChannel, this.reading, this.hooks, entry.hasPreamble);
    letters.onForeign = (problem, offset) =>
      this.noteFault(new LopsidedError('FOREIGN_CHARACTER', problem, { block: this.reading.blockCount, offset }));
    if (this.hooks.observe) {
      const { preamble, sync } = marksOf(letters.kernelChannel);
      const costOf = (bits: Bits): number => costOfBits(letters.kernelChannel, bits);
      letters.cost = costOf(preamble) + (entry.header ? costOf(sync) : 0);
    }
    this.mark(input);
    for (let isAtHeader = entry.header !== undefined; this.current; isAtHeader = false) {
      if (!(yield* this.readFrame(input, letters, this.current, isAtHeader))) return this.stepBack(input);
    }
    input.unmark();
  }

  /** Decides whose stream the entry is, and closes any other. */
  private *join({ letters, header, hasPreamble, hasOpening }: Entry, gap: Gap): Parsing {
    const { current, ended, letters: earlier } = this;
    // Only a frame in the same notation, with no preamble before it, can belong to a stream that was already open.
    const isAlike = letters.spelling === earlier?.spelling && letters.kernelChannel === earlier.kernelChannel;
    const mayBelong = header && isAlike && !hasPreamble;
    if (mayBelong && current?.admits(header)) return;
    if (mayBelong && ended?.awaits(header)) {
      this.current = ended;
      this.ended = undefined;
      return ended.reopen(gap.error());
    }
    yield* this.leave(true);
    if (current || (hasOpening && gap.length === 0)) return;
    // A stream that has lost its start shows by its positions how much is missing. Before a preamble, nothing does.
    if (!hasPreamble) this.noteFault(gap.error());
    else this.reading.losses.reportStray(gap.error(), gap.length < SHORTEST_STREAM);
  }

  /** False if the letters after the frame cannot be trusted to start the next. */
  private *readFrame(input: Input, letters: LetterReader, stream: Reorderer, isAtHeader: boolean): Parsing<boolean> {
    const place = this.reading.placeOf(input);
    const { offset } = place;
    this.place = place;
    let header: Header;
    try {
      const damage = isAtHeader ? undefined : yield* readSync(letters);
      if (damage) this.noteFault(damage);
      header = yield* readHeader(letters);
    } catch (error) {
      this.noteFault(error);
      return false;
    }
    this.mark(input);
    if (header.type === 'end') {
      this.hooks.observe?.({ letters, offset });
      try {
        letters.close();
      } catch (error) {
        this.noteFault(error);
      }
      this.current = undefined;
      this.ended = stream;
      yield* stream.close(header, place, this.takeCause());
      return true;
    }
    const payload = yield* this.readBody(letters, stream, header);
    const isWanted = payload && this.hooks.observe?.({ letters, offset, frame: stream.frameOf(header, payload) });
    this.reading.blockCount++;
    const arrival = { header, payload: isWanted === false ? undefined : payload, place, cause: this.takeCause() };
    if (yield* stream.accept(arrival, input.followsHole)) this.mark(input);
    return payload !== undefined;
  }

  private *readBody(letters: LetterReader, stream: Reorderer, header: BlockHeader): Wait<Bits | undefined> {
    try {
      const table = yield* readCodeTable(letters, header);
      if (table) stream.keepTable(table);
      return yield* letters.take(payloadLength(header));
    } catch (error) {
      this.noteFault(error);
      return undefined;
    }
  }

  private mark(input: Input): void {
    if (this.reading.losses.isRecovering) input.mark();
  }

  /** Letters may have been deleted, so the next sound frame can lie in what was already read. */
  private stepBack(input: Input): void {
    const reached = input.offset;
    if (this.rereadBytes <= MOST_REREADING * reached) input.rewind();
    this.rereadBytes += reached - input.offset;
    input.unmark();
  }

  private noteFault(error: unknown): void {
    const fault = placed(error, this.place);
    if (!this.reading.losses.isRecovering) throw fault;
    this.cause ??= fault;
  }

  private takeCause(): LopsidedError | undefined {
    const { cause } = this;
    this.cause = undefined;
    return cause;
  }
}
