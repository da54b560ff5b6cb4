import { Transform, type TransformCallback, type TransformOptions } from 'node:stream';
import type { Codec } from '../format/codec.js';

/** The options of node:stream that every stream here takes. */
export interface StreamOptions {
  readonly signal?: AbortSignal;
  readonly highWaterMark?: number;
}

/** A Transform around a codec. It draws output only as fast as it is read, however much one chunk expands. */
export class CodecStream<Input = Uint8Array, Output = Uint8Array> extends Transform {
  readonly #codec: Codec<Input, Output>;
  #paused: { readonly pieces: Iterator<Output>; readonly callback: TransformCallback } | undefined;

  constructor(codec: Codec<Input, Output>, { signal, highWaterMark }: StreamOptions, modes?: TransformOptions) {
    super({ signal, highWaterMark, ...modes });
    this.#codec = codec;
  }

  override _transform(chunk: Input, _encoding: BufferEncoding, callback: TransformCallback): void {
    this.#draw(this.#codec.write(chunk)[Symbol.iterator](), callback);
  }

  override _flush(callback: TransformCallback): void {
    // Output that was cut off by `destroy` must not look complete.
    this.#draw(this.#codec.end()[Symbol.iterator](), (error) => this.destroyed || callback(error));
  }

  override _read(size: number): void {
    const paused = this.#paused;
    this.#paused = undefined;
    if (paused) this.#draw(paused.pieces, paused.callback);
    if (!this.#paused) super._read(size);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    const paused = this.#paused;
    this.#paused = undefined;
    // A write in progress still gets its callback, which Transform would hold back until the next read.
    paused?.callback(error);
    super._read(0);
    callback(error);
  }

  #draw(pieces: Iterator<Output>, callback: TransformCallback): void {
    while (!this.destroyed) {
      let next: IteratorResult<Output>;
      try {
        next = pieces.next();
      } catch (error) {
        callback(error as Error);
        return;
      }
      if (next.done) break;
      if (this.push(next.value) || this.destroyed) continue;
      this.#paused = { pieces, callback };
      return;
    }
    callback();
  }
}
