// What a framing is: a way to make letters of bytes, and to find and read them again. Framings know nothing of each
// other. link/ lists them, composes their writers, and has one finder ask each of their readers.
import type { Codec, Future, Pause } from '../codec/codec.js';
import type { Input, Wait } from '../codec/input.js';
import { type ErrorPlace, LopsidedError } from '../errors.js';
import { Losses } from './losses.js';
import type { ReadingPlan } from './plan.js';

export type Writing<Result = void> = Generator<Uint8Array | Pause, Result>;

export interface FramingWriter extends Codec {
  /** False once the solver has failed to prove a code within epsilon. */
  readonly isProved?: boolean;
  /** Whether the letters, as text, start or end with white space. Only a version 1 codebook lets that happen. */
  readonly hasOuterBlank?: boolean;
}

/** What a framing that carries another stream hands upward: its bytes, a place where some are lost, and its end. */
export type Carried =
  | { readonly kind: 'bytes'; readonly bytes: Uint8Array }
  | { readonly kind: 'hole'; readonly error: LopsidedError }
  | { readonly kind: 'end' };

/**
 * A reader at work. It yields plain bytes, a future for those that another thread is decoding, a pause, a part of a
 * carried stream, or nothing when it must wait for input.
 */
export type Parsing<Result = void> = Generator<
  Uint8Array | Future<Uint8Array> | Pause | Carried | undefined,
  Result,
  void
>;

/** The input that the finder passed over before a match, or before the end. */
export interface Gap {
  readonly place: ErrorPlace;
  /** How many bytes of it the stream before does not account for. Blanks at its start do not count. */
  readonly length: number;
  /** Its last bytes, as many as were kept, with any blanks at its start. */
  readonly bytes: Uint8Array;
  /** Whether it shows a sign of being a stream that cannot be read. */
  readonly showsStream: boolean;
  /** What to raise if it cannot be passed over. */
  error(): LopsidedError;
}

/** A place at which a reader can start or go on. */
export interface Match {
  readonly offset: number;
  /** How many bytes before that may be the damaged start of the same stream. */
  readonly lead: number;
  /** Reads until the stream ends or its trail is lost. It uses up some input, so the finder always advances. */
  read(gap: Gap): Parsing;
}

/** Why some input is no stream that can be read, though it seems to be one. */
export interface Sign {
  readonly error: LopsidedError;
  /** False if noise could well have made it. */
  readonly isCertain: boolean;
}

/** One framing's search, from where the input stood when it began. Unless it matches just there, it uses up no input. */
export interface Search {
  /** The earliest match before the offset `limit`, as far as the input has come. The limit may grow from call to call. */
  upTo(limit: number): Wait<Match | undefined>;
  /** What the input before the offset `end` shows of this framing, if it holds no match. */
  signBefore(end: number): Sign | undefined;
  /** The offset up to which searching is worthwhile, unless recovery was asked for. */
  readonly reach: number;
}

/** Reads one framing's streams in one input. It keeps an unfinished stream open, since a later match may go on with it. */
export interface FramingReader {
  /** Whether its one stream is the whole input, which may then be empty or start with blanks. */
  readonly isWholeInput?: boolean;
  find(input: Input): Search;
  /** Sees the gap after its last reading, and returns how many of those bytes are not the rest of its own stream. */
  strayBytesIn(gap: Gap, endsInput: boolean): number;
  /** Closes what is open, since another framing's stream follows, or nothing does. */
  leave(isFollowed: boolean): Parsing;
  /** Called when the input has run dry for now. Gives what it was holding back, if it should not wait. */
  releaseWhenIdle?(): Parsing;
}

/** A search gives up after so many bytes, unless it knows the channel. */
export const SHORT_REACH = 2 ** 18;

/** What the readers of one input share. */
export class Reading {
  readonly losses: Losses;
  /** Blocks so far, over the whole input. */
  blockCount = 0;
  private claimed = 0;

  constructor(readonly plan: ReadingPlan) {
    this.losses = new Losses(plan.recover);
  }

  placeOf({ offset }: Input): Required<ErrorPlace> {
    return { block: this.blockCount, offset };
  }

  /** Counts output against the limit. Blocks count even if they turn out damaged, so the limit bounds the work too. */
  claim(byteCount: number, place: ErrorPlace): void {
    const { maxOutputLength } = this.plan;
    this.claimed += byteCount;
    if (this.claimed <= maxOutputLength) return;
    throw new LopsidedError('OUTPUT_TOO_LARGE', `the output would pass the limit of ${maxOutputLength} bytes`, place);
  }
}
