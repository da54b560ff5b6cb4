// What the parsers of one input share: the settings, the running counts, and the hooks of the layers above.

import type { Future, Offload, Pause } from '../codec/codec.js';
import type { DecoderSettings } from '../codec/decode/settings.js';
import type { Input, Wait } from '../codec/input.js';
import { type ErrorPlace, LopsidedError } from '../errors.js';
import type { KernelChannel } from '../kernel/channel.js';
import type { LetterReader } from '../medium/text.js';
import type { Header } from './blocks/header.js';
import type { Frame } from './blocks/types/block.js';

/**
 * A parser at work. It yields plain bytes, a future for those that another thread is decoding, a pause, or nothing
 * when it must wait for input.
 */
export type Parsing<Result = void> = Generator<Uint8Array | Future<Uint8Array> | Pause | undefined, Result, void>;

/** A frame that was just read. `letters.cost` counts every letter of its stream so far. */
export interface ObservedFrame {
  readonly letters: LetterReader;
  readonly offset: number;
  readonly header: Header;
  /** Absent for an end mark. */
  readonly frame?: Frame;
}

/** What a wrapped stream needs of the reader that found it. */
export interface Host {
  /** Parses the streams that were inside. Their output counts as part of the whole. */
  parse(inner: Input): Parsing;
  /** Throws; or, under recovery, names the cause of the next loss. */
  fault(error: LopsidedError): void;
  /** Throws; or, under recovery, reports that an unknown amount is lost here. */
  lose(error: LopsidedError): void;
}

/** Reads one wrapper to its end. */
export type WrapperParser = (host: Host) => Parsing | [];

/** Streams that wrap plain ones, as packets do. */
export interface Wrappers {
  /**
   * Tried where no plain stream opens. Gives the parser of a wrapper that starts here, or else leaves the input where
   * it was. `mayFollowNoise` is for the start of the input, where a line may have been open before any stream.
   */
  open(input: Input, mayFollowNoise: boolean): Wait<WrapperParser | undefined>;
  /** Where the first wrapper in these bytes starts. */
  find(bytes: Uint8Array): number | undefined;
}

export interface ReaderHooks {
  /** Sees each frame, and says whether to decode it. */
  readonly observe?: (observed: ObservedFrame) => boolean;
  readonly offload?: Offload<{ readonly frame: Frame; readonly kernelChannel: KernelChannel }, Uint8Array> | undefined;
  /** Fetches what decoding a block needs, where that cannot be done synchronously. */
  readonly load?: (frame: Frame, kernelChannel: KernelChannel) => Promise<void> | undefined;
  readonly wrappers?: Wrappers;
}

export class DecodeContext {
  readonly settings: DecoderSettings;
  readonly hooks: ReaderHooks;
  /** Blocks so far, over the whole input. */
  blockCount = 0;
  private claimed = 0;

  constructor(settings: DecoderSettings, hooks: ReaderHooks) {
    this.settings = settings;
    this.hooks = hooks;
  }

  placeOf({ offset }: Input): Required<ErrorPlace> {
    return { block: this.blockCount, offset };
  }

  /** Counts output against the limit. Blocks count even if they turn out damaged, so the limit bounds the work too. */
  claim(byteCount: number, place: ErrorPlace): void {
    const { maxOutputLength } = this.settings;
    this.claimed += byteCount;
    if (this.claimed <= maxOutputLength) return;
    throw new LopsidedError('OUTPUT_TOO_LARGE', `the output would pass the limit of ${maxOutputLength} bytes`, place);
  }
}
