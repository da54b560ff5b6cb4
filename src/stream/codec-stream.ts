// A Node Transform around a codec, with the habits of zlib's streams.
import { addAbortSignal, finished, Transform, type TransformCallback, type TransformOptions } from 'node:stream';
import { type Codec, isPause, type Pause } from '../codec/codec.js';
import { ChunkJoiner, type Data } from '../codec/data.js';
import { readOptions } from '../link/options.js';

/** The options of node:stream that encoders and decoders take. */
export interface StreamOptions {
  readonly signal?: AbortSignal;
  readonly highWaterMark?: number;
}

type Callback = (error?: Error | null) => void;

/** What node:zlib adds to a Transform. */
export interface ZlibLike extends Transform {
  /** The bytes of input taken so far. */
  readonly bytesWritten: number;
  /** Calls back once all that the input so far can give has been put out. An encoder ends its block early for that. */
  flush(callback?: Callback): void;
  /** As node:zlib takes it. There is only one kind of flush. */
  flush(kind: number, callback?: Callback): void;
  /** Destroys the stream, and calls back once it has closed. */
  close(callback?: () => void): void;
}

/** A codec, with what a stream needs of it besides. */
export interface StreamCodec<Piece> extends Codec<Uint8Array, Piece> {
  close?(): void;
}

/** After this much work, timers, signals and other streams get a turn. */
const SLICE_MILLISECONDS = 10;
/** These are written like data, so that they keep their place in the queue. */
const FLUSH = Buffer.alloc(0);
const COLLECT = Buffer.alloc(0);

/** A chunk of a stream that leaves strings as they are. Only UTF-8 stays a string, since only it can split a character. */
export function dataOf(chunk: unknown, encoding: BufferEncoding): Data {
  return typeof chunk === 'string' && !/^utf-?8$/i.test(encoding) ? Buffer.from(chunk, encoding) : (chunk as Data);
}

/** It draws output only as fast as it is read, however much one chunk expands. */
export class CodecStream<Piece = Uint8Array> extends Transform implements ZlibLike {
  bytesWritten = 0;
  readonly #codec: StreamCodec<Piece>;
  readonly #bytesOf: ((chunk: unknown) => Uint8Array) | undefined;
  readonly #joiner = new ChunkJoiner();
  #paused: { readonly pieces: Iterator<Piece | Pause>; readonly callback: TransformCallback } | undefined;
  #watched: Pause | undefined;
  #busyMilliseconds = 0;

  /** `bytesOf` is for a stream that is written in object mode. */
  constructor(
    codec: StreamCodec<Piece>,
    options: StreamOptions,
    modes?: TransformOptions,
    bytesOf?: (chunk: unknown) => Uint8Array,
  ) {
    const { signal, highWaterMark } = readOptions(options, 'stream');
    super({ highWaterMark, decodeStrings: false, ...modes });
    this.#codec = codec;
    this.#bytesOf = bytesOf;
    // Not left to `super`, where a signal that is already aborted would destroy a stream that has no fields yet.
    if (signal) addAbortSignal(signal, this);
  }

  flush(first?: number | Callback, second?: Callback): void {
    const callback = typeof first === 'function' ? first : second;
    if (!this.writableEnded) this.write(FLUSH, callback);
    else if (callback) finished(this, { readable: false }, callback);
  }

  close(callback?: () => void): void {
    if (callback && this.closed) process.nextTick(callback);
    else if (callback) this.once('close', callback);
    this.destroy();
  }

  override _transform(chunk: unknown, encoding: BufferEncoding, callback: TransformCallback): void {
    this.#draw(this.#piecesFor(this.#bytesOf ? chunk : dataOf(chunk, encoding)), (error) => {
      callback(error);
      this.#watch();
    });
  }

  override _flush(callback: TransformCallback): void {
    // Output that was cut off by `destroy` must not look complete.
    this.#draw(this.#lastPieces(), (error) => this.destroyed || callback(error));
  }

  override _read(size: number): void {
    const paused = this.#paused;
    this.#paused = undefined;
    if (paused) this.#draw(paused.pieces, paused.callback);
    if (!this.#paused) super._read(size);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#codec.close?.();
    this._read(0);
    callback(error);
  }

  *#piecesFor(chunk: unknown): Generator<Piece | Pause> {
    if (chunk === FLUSH) return yield* this.#codec.flush?.() ?? [];
    const bytes = chunk === COLLECT ? COLLECT : (this.#bytesOf?.(chunk) ?? this.#joiner.bytesOf(chunk as Data));
    this.bytesWritten += bytes.length;
    yield* this.#codec.write(bytes);
  }

  *#lastPieces(): Generator<Piece | Pause> {
    const rest = this.#joiner.end();
    if (rest.length > 0) yield* this.#piecesFor(rest);
    yield* this.#codec.end();
  }

  /** What other threads finish must come out even if nothing more is written. */
  #watch(): void {
    const { pending } = this.#codec;
    if (!pending || pending === this.#watched) return;
    this.#watched = pending;
    void pending.then(() => this.writable && this.#codec.pending === pending && this.write(COLLECT));
  }

  #draw(pieces: Iterator<Piece | Pause>, callback: TransformCallback): void {
    const resume = (): void => this.#draw(pieces, callback);
    while (!this.destroyed) {
      if (this.#busyMilliseconds > SLICE_MILLISECONDS) {
        this.#busyMilliseconds = 0;
        return void setImmediate(resume);
      }
      const start = performance.now();
      let next: IteratorResult<Piece | Pause>;
      try {
        next = pieces.next();
      } catch (error) {
        // An error discards what is buffered, so a reader first gets a turn to take the verified bytes.
        return void setImmediate(callback, error as Error);
      }
      this.#busyMilliseconds += performance.now() - start;
      if (next.done) break;
      // Not in the promise's own turn, where an error thrown by a listener would become a rejection.
      if (isPause(next.value)) return void next.value.then(() => process.nextTick(resume));
      if (this.push(next.value) || this.destroyed) continue;
      this.#paused = { pieces, callback };
      return;
    }
    callback();
    // A write in progress still gets its callback, which Transform would hold back until the next read.
    if (this.destroyed) super._read(0);
  }
}
