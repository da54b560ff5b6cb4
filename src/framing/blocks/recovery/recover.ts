// The path for damaged input. It reads the same frames as decode/streams.ts, but a fault does not end it.
//
// After a fault, resync.ts finds the next sound frame. This file decides whose frame that is: the current stream's,
// or a further one's. reorder.ts then delivers each stream's blocks, and losses.ts reports the gaps.

import type { Bits } from '../../../channel/packing.js';
import type { Input, Wait } from '../../../codec/input.js';
import { type ErrorPlace, LopsidedError, placed } from '../../../errors.js';
import { LetterReader, TextReader, truncation } from '../../../medium/text.js';
import type { DecodeContext, Parsing, WrapperParser } from '../../framing.js';
import { readCodeTable, readHeader, readSync } from '../frames.js';
import { type BlockHeader, type Header, payloadLength } from '../header.js';
import { openingBytes, StreamOpener } from '../opening.js';
import type { Losses } from './losses.js';
import { Reorderer } from './reorder.js';
import { type FoundFrame, resync, SHORTEST_STREAM } from './resync.js';

/** Rereading after faults may take this many times the input, so crafted headers cannot make it quadratic. */
const MOST_REREADING = 8;

/** The input's mark is where a resync would start: all before it is accounted for. */
export class Recovery {
  private readonly input: Input;
  private readonly context: DecodeContext;
  private readonly losses: Losses;
  private readonly opener: StreamOpener;
  /** Undefined between streams. */
  private current: Reorderer | undefined;
  /** The stream whose end mark was the last frame. */
  private ended: Reorderer | undefined;
  /** The first fault since the last frame. */
  private cause: LopsidedError | undefined;
  private place: ErrorPlace = {};
  private rereadBytes = 0;
  private lastWrapperOffset = -1;
  private readonly isInner: boolean;

  /** `isInner` says that these streams came out of a wrapper, and so can hold no other. */
  constructor(input: Input, context: DecodeContext, losses: Losses, isInner = false) {
    this.input = input;
    this.context = context;
    this.losses = losses;
    this.isInner = isInner;
    this.opener = new StreamOpener(input, context, isInner);
  }

  /** Each of the methods that it calls uses up some input, and is false once there is no more. */
  *run(): Parsing {
    for (let hasMore = true; hasMore; ) {
      const { current, opener } = this;
      hasMore = current && opener.letters ? yield* this.readFrame(current, opener.letters) : yield* this.open();
    }
    this.leaveEnded(false);
  }

  private leaveEnded(isFollowed: boolean): void {
    this.ended?.reportUpToEnd(isFollowed);
    this.ended = undefined;
  }

  private noteFault(error: unknown): void {
    const fault = placed(error, this.place);
    this.cause ??= fault;
  }

  private takeCause(): LopsidedError | undefined {
    const { cause } = this;
    this.cause = undefined;
    return cause;
  }

  /** Reads on from these letters, as a new stream unless one is under way. */
  private follow(letters: LetterReader, hasPreamble: boolean): void {
    this.leaveEnded(true);
    this.opener.letters = letters;
    this.current ??= new Reorderer(letters.kernelChannel, this.context, this.losses, hasPreamble);
    if (!(letters instanceof TextReader)) return;
    letters.onForeign = (problem, offset) => {
      this.cause ??= new LopsidedError('FOREIGN_CHARACTER', problem, { block: this.context.blockCount, offset });
    };
  }

  private *open(): Parsing<boolean> {
    let opened: LetterReader | WrapperParser | undefined;
    try {
      opened = yield* this.opener.next();
    } catch (error) {
      this.place = this.opener.place;
      this.noteFault(error);
      return yield* this.resume();
    }
    if (opened instanceof LetterReader) this.follow(opened, true);
    else if (opened) yield* this.readWrapper(opened);
    this.input.mark();
    return opened !== undefined;
  }

  private *readWrapper(wrapper: WrapperParser): Parsing {
    const { context, losses } = this;
    this.leaveEnded(true);
    this.input.unmark();
    yield* wrapper({
      parse: (inner) => new Recovery(inner, context, losses, true).run(),
      fault: (error) => losses.noteFault(error),
      lose(error) {
        losses.noteFault(error);
        losses.reportUpTo(undefined);
      },
    });
    // The streams inside have reported their losses, so a fault that is left cost nothing.
    losses.reportUpTo(losses.position);
  }

  private *readFrame(current: Reorderer, letters: LetterReader): Parsing<boolean> {
    const { input, context } = this;
    const place = context.placeOf(input);
    this.place = place;
    let header: Header;
    try {
      const damage = yield* readSync(letters);
      if (damage) this.noteFault(damage);
      header = yield* readHeader(letters);
    } catch (error) {
      this.noteFault(error);
      return yield* this.resume();
    }
    input.mark();
    if (header.type === 'end') {
      try {
        letters.close();
      } catch (error) {
        this.noteFault(error);
      }
      [this.current, this.ended] = [undefined, current];
      yield* current.close(header, place, this.takeCause());
      return true;
    }
    const payload = yield* this.readBody(current, letters, header);
    context.blockCount++;
    if (yield* current.accept({ header, payload, place, cause: this.takeCause() })) input.mark();
    return payload ? true : yield* this.resume();
  }

  private *readBody(current: Reorderer, letters: LetterReader, header: BlockHeader): Wait<Bits | undefined> {
    try {
      const table = yield* readCodeTable(letters, header);
      if (table) current.keepTable(table);
      return yield* letters.take(payloadLength(header));
    } catch (error) {
      this.noteFault(error);
      return undefined;
    }
  }

  /** Goes on from the next sound frame. Letters may have been deleted, so that can lie in what was already read. */
  private *resume(): Parsing<boolean> {
    const { input, current, ended } = this;
    const { letters } = this.opener;
    const reached = input.offset;
    if (this.rereadBytes <= MOST_REREADING * reached) input.rewind();
    this.rereadBytes += reached - input.offset;
    const next = yield* resync(input, letters, this.context.settings.channel, (bytes) => this.findWrapper(bytes));
    const found = next === 'wrapper' ? undefined : next;
    // Only a frame in the same letters, with no preamble before it, can belong to a stream that was already open.
    const sequel = found && !found.hasPreamble && found.notation === letters ? found.header : undefined;
    if (current) {
      if (!sequel || !current.admits(sequel)) {
        this.current = undefined;
        yield* current.close(undefined, this.place, this.takeCause() ?? placed(truncation(), this.place));
      }
    } else if (sequel && this.cause?.code === 'TRAILING_DATA' && ended?.awaits(sequel)) {
      [this.current, this.ended] = [ended, undefined];
      ended.reopen(this.takeCause());
    } else if (!found || found.hasPreamble) this.reportSkipped(next);
    if (found) this.follow(found.letters, found.hasPreamble);
    return next !== undefined;
  }

  /** Each wrapper is gone to only once, so the input advances even if one then fails to open. */
  private findWrapper(bytes: Uint8Array): number | undefined {
    const start = this.isInner ? undefined : this.context.hooks.wrappers?.find(bytes);
    if (start === undefined || this.input.offset + start <= this.lastWrapperOffset) return undefined;
    this.lastWrapperOffset = this.input.offset + start;
    return start;
  }

  /** What lay between two streams may have been whole streams, unless it is too short for one. */
  private reportSkipped(next: FoundFrame | 'wrapper' | undefined): void {
    const { input, losses } = this;
    this.leaveEnded(next !== undefined);
    const end = next
      ? input.offset - (next === 'wrapper' ? 0 : openingBytes(next.letters))
      : input.offset + input.length;
    const cause = this.takeCause();
    const isStray = end - (this.place.offset ?? 0) < SHORTEST_STREAM && (next || cause?.code === 'TRAILING_DATA');
    losses.noteFault(cause);
    losses.reportUpTo(isStray ? losses.position : undefined);
  }
}
