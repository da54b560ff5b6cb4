// What the writers of streams and of bare messages share: cutting the input into blocks.
import { ByteQueue } from '../codec/byte-queue.js';
import type { FramingWriter, Writing } from './framing.js';

/** Blocks end at fixed counts of bytes, so the output does not depend on the chunks. */
export abstract class BlockWriter implements FramingWriter {
  private readonly held = new ByteQueue();

  constructor(private readonly blockSize: number) {}

  /** `plain` is valid only until the last piece is drawn. */
  protected abstract writeBlock(plain: Uint8Array): Writing;
  abstract end(): Writing;

  *write(chunk: Uint8Array): Writing {
    const { blockSize } = this;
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
