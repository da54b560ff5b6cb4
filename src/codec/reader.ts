// Reads any number of streams laid end to end, or one bare message.
//
// The parsers in decode/ and recovery/ pull from an input. This turns one of them into a codec that is pushed to, and
// keeps the output in order when other threads decode some of the blocks.

import { readBare } from '../framing/bare/reader.js';
import { readStreams } from '../framing/blocks/reader.js';
import { Losses } from '../framing/blocks/recovery/losses.js';
import { Recovery } from '../framing/blocks/recovery/recover.js';
import { DecodeContext, type Parsing, type ReaderHooks } from '../framing/framing.js';
import { NO_BYTES } from './byte-queue.js';
import { type Codec, Future, type Pause } from './codec.js';
import type { DecoderSettings } from './decode/settings.js';
import { Input } from './input.js';

type Output = Generator<Uint8Array | Pause>;

/** A large chunk is taken in by parts, so that it is never copied whole. */
const SLICE_BYTES = 2 ** 20;

export class StreamReader implements Codec {
  private readonly input = new Input();
  private readonly parsing: Parsing;
  private readonly depth: number;
  /** Blocks that other threads have, oldest first. */
  private readonly away: Future<Uint8Array>[] = [];

  constructor(settings: DecoderSettings, hooks: ReaderHooks = {}) {
    const { shared, isBare, recover } = settings;
    const context = new DecodeContext(settings, hooks);
    this.depth = hooks.offload?.depth ?? 1;
    if (shared && isBare) this.parsing = readBare(this.input, context, shared);
    else if (recover) this.parsing = new Recovery(this.input, context, new Losses(recover)).run();
    else this.parsing = readStreams(this.input, context);
  }

  get pending(): Pause | undefined {
    return this.away[0]?.pause;
  }

  *write(chunk: Uint8Array): Output {
    for (let offset = 0; offset < chunk.length; offset += SLICE_BYTES) {
      this.input.write(chunk.length > SLICE_BYTES ? chunk.subarray(offset, offset + SLICE_BYTES) : chunk);
      yield* this.parse();
    }
    yield* this.collect(Number.POSITIVE_INFINITY);
  }

  /** Gives all that can be decoded from the input so far. */
  flush(): Output {
    return this.collect(0);
  }

  *end(): Output {
    this.input.write(NO_BYTES, true);
    yield* this.parse();
    yield* this.collect(0);
  }

  /** Runs the parser until it needs more input. */
  private *parse(): Output {
    for (;;) {
      let piece: ReturnType<Parsing['next']>['value'];
      try {
        piece = this.parsing.next().value;
      } catch (error) {
        // The blocks before a fault are still good, and a fault in one of them comes first.
        yield* this.collect(0);
        throw error;
      }
      if (!piece) return;
      if (piece instanceof Future) this.away.push(piece);
      yield* this.collect(piece instanceof Future ? this.depth - 1 : 0);
      if (!(piece instanceof Future)) yield piece;
    }
  }

  /** Gives the blocks that have come back, in order, and waits until at most `most` are still away. */
  private *collect(most: number): Output {
    while (this.away.length > most || this.away[0]?.isSettled) yield yield* this.away.splice(0, 1)[0].wait();
  }
}
