// What a medium is: a way to put letters into a file or a pipe. It knows nothing of what the letters mean.
//
// Letters reach a medium as packed bits (channel/packing.ts). Every medium can write them. Two of them, packed and
// text, are *spellings*, which can be read as letters directly and may follow each other in one input. Any other
// medium has a *transcriber*, which turns a whole input into text first.

import type { Channel } from '../channel/channel.js';
import type { Bits } from '../channel/packing.js';
import type { Codec, Pause } from '../codec/codec.js';
import type { Input, Wait } from '../codec/input.js';
import { LopsidedError } from '../errors.js';
import { costOfBits } from '../kernel/bits.js';
import type { KernelChannel } from '../kernel/channel.js';

export type Format = 'packed' | 'text' | 'wav' | 'flux' | 'scp';

/** The first byte of a packed stream. No text and no other medium starts with it. */
export const PACKED_START = 0x89;

/** What a framing asks a medium to put around its letters, if the medium stores bits. Others need neither. */
export interface Envelope {
  /** The bytes that the file starts with. */
  readonly label: Uint8Array;
  /** The bits that fill the last byte, lowest first. */
  readonly padding: number;
  /** Whether there is padding even after a full byte, because only the padding shows where the letters end. */
  readonly isAlwaysPadded?: boolean;
}

export interface LetterWriter {
  /** The bit of their first byte at which the next bits should start, so that they need not be shifted. */
  readonly alignment: number;
  /** Takes whole letters. The bits around them must be 0, and their bytes may be changed and passed on. */
  send(bits: Bits): Iterable<Uint8Array>;
  close(): Iterable<Uint8Array>;
}

export interface Medium {
  writer(kernelChannel: KernelChannel, envelope: Envelope): LetterWriter;
}

/** How sound is keyed: in words a minute by the word PARIS, and in hertz. */
export interface Keying {
  readonly wpm: number;
  readonly pitch: number;
}

/** What a medium may need to know of the link that it writes for. */
export interface MediumSettings {
  /** The nanoseconds in a cell of a track, if the caller gave them. */
  readonly cell: number | undefined;
  readonly keying: Keying;
  /** How much data has been written so far. */
  plainBytes(): number;
}

export interface Spelling extends Medium {
  readonly format: Format;
  /** Whether it writes the envelope. */
  readonly hasEnvelope: boolean;
  /** `state` is that of an earlier reader, from whose place in the input this one goes on. */
  reader(input: Input, kernelChannel: KernelChannel, state?: number): LetterReader;
}

export interface WholeStream {
  /** How many runs it takes. */
  readonly length: number;
  /** Equal for two streams that hold the same data. */
  readonly digest: string;
}

/** Tells a medium what only the framings know: which way a strand reads, or how a track repeats. */
export interface Examiner {
  /** How many frames and groups of packets a text holds. */
  countParts(text: Uint8Array): number;
  /** Where streams seem to start among a track's runs (flux/runs.ts). */
  startsIn(runs: Uint8Array): number[];
  /** The stream that the runs start with, if all its data can be read from them. */
  firstStreamIn(runs: Uint8Array): WholeStream | undefined;
  /** Whether the runs hold any part of a stream that can be told from noise. */
  showsStream(runs: Uint8Array): boolean;
}

/** What a transcriber may need to know of the link that it reads for. */
export interface Transcribing {
  /** The caller's channel and cell, if any. */
  readonly channel: Channel | undefined;
  readonly cell: number | undefined;
  /** Undefined for a bare message. */
  readonly examiner: (() => Examiner) | undefined;
  /** It throws, unless recovery was asked for. */
  onFault(error: LopsidedError): void;
  /** Loads the code for sound, where that takes a wait. */
  readonly fetchSound: (() => Iterable<Pause>) | undefined;
}

/** The codec that turns an input into text, unless the input is of another kind or more of it must be seen. */
export type Verdict<Piece = never> = Codec<Uint8Array, Uint8Array | Piece> | 'other kind' | 'too early';

/** Judges an input by its `start`. If that `isWhole`, there is no more to be seen. */
export type Transcriber<Piece = never> = (
  start: Uint8Array,
  isWhole: boolean,
  settings?: Transcribing,
) => Verdict<Piece>;

/** Hears of a character that is no letter. Unless it throws, the character is skipped. */
export type ForeignHandler = (problem: string, offset: number) => void;

export function truncation(): LopsidedError {
  return new LopsidedError('TRUNCATED', 'the stream is cut short');
}

/** The letters of one stream. It uses up its input as it reads. */
export abstract class LetterReader {
  abstract readonly spelling: Spelling;
  /** What the letters taken so far cost. It is kept only once set to a number, since that takes time. */
  cost: number | undefined;
  /** Without a handler, foreign characters are skipped and their bytes counted. */
  onForeign: ForeignHandler | undefined;
  foreignBytes = 0;
  /** The bits that were taken from the first byte of those that are ready. */
  protected taken = 0;

  constructor(
    protected readonly input: Input,
    readonly kernelChannel: KernelChannel,
    /** How far into a letter the input has been read; 0 between letters. */
    public state = 0,
  ) {}

  /** The most bytes of input that are read as one. */
  abstract get longestLetter(): number;
  /** Waits for `count` bits, and is false if they never come. Up to `most` are made ready if that needs no waiting. */
  abstract fill(count: number, most?: number): Wait<boolean>;
  /** Up to `most` of the bits that are ready; valid until the next wait. */
  abstract peek(most: number): Bits;
  /** Skips the rest of the byte or letter under way, and returns how many bits that was. */
  abstract finishLetter(): number;
  /** Checks that the input holds no part of a further letter, and leaves it at the next stream. */
  abstract close(): void;
  protected abstract advance(count: number): void;

  skip(count: number): void {
    if (this.cost !== undefined) this.cost += costOfBits(this.kernelChannel, this.peek(count));
    this.advance(count);
  }

  /** The next `count` bits; valid until the next wait. */
  *take(count: number): Wait<Bits> {
    if (!(yield* this.fill(count))) throw truncation();
    const bits = this.peek(count);
    this.skip(count);
    return bits;
  }
}
