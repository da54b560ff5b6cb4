// What the writers of streams and of bare messages share: cutting the input into blocks.

import { ByteQueue } from '../codec/byte-queue.js';
import type { Codec, Pause } from '../codec/codec.js';
import { type KernelChannel, kernelChannelOf } from '../kernel/channel.js';
import type { EncoderSettings } from '../link/plan.js';
import { LetterWriter } from '../medium/packed.js';
import type { Statistics } from './statistics.js';

export type Writing<Result = void> = Generator<Uint8Array | Pause, Result>;

/** Blocks end at fixed counts of bytes, so the output does not depend on the chunks. */
export abstract class BlockWriter implements Codec {
  readonly settings: EncoderSettings;
  /** False once the solver has reached its work limit before it proved a code within epsilon. */
  isProved = true;
  protected readonly statistics: Statistics | undefined;
  protected readonly kernelChannel: KernelChannel;
  protected readonly letters: LetterWriter;
  private readonly held = new ByteQueue();

  /** Keeping `statistics` takes a second pass over the letters. */
  constructor(settings: EncoderSettings, statistics?: Statistics) {
    this.settings = settings;
    this.statistics = statistics;
    this.kernelChannel = kernelChannelOf(settings.channel);
    this.letters = new LetterWriter(this.kernelChannel, settings.format);
  }

  /** `plain` is valid only until the last piece is drawn. */
  protected abstract writeBlock(plain: Uint8Array): Writing;
  abstract end(): Writing;

  *write(chunk: Uint8Array): Writing {
    const { blockSize } = this.settings;
    for (let offset = 0; offset < chunk.length; ) {
      const room = blockSize - this.held.length;
      const piece = offset === 0 && chunk.length <= room ? chunk : chunk.subarray(offset, offset + room);
      offset += piece.length;
      if (piece.length === blockSize) yield* this.writeBlock(piece);
      else this.held.append(piece);
      if (this.held.length === blockSize) yield* this.writeHeld();
    }
  }

  /** Ends the block early, so that a reader can deliver all that was written. */
  flush(): Writing {
    return this.writeHeld();
  }

  private *writeHeld(): Writing {
    if (this.held.length === 0) return;
    const { bytes } = this.held;
    this.held.skip(bytes.length);
    yield* this.writeBlock(bytes);
  }
}
