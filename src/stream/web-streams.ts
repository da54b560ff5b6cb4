// Encoders and decoders as web streams, used as CompressionStream is.
import { builtInFingerprint } from '../codebook/built-in.js';
import { hasWords, provideWords } from '../codebook/english/words.js';
import { type Codec, chain, Future, type Pause, pump } from '../codec/codec.js';
import { type Bytes, ChunkJoiner, type Data } from '../codec/data.js';
import { type DecodeOptions, type EncodeOptions, readOptions } from '../link/options.js';
import { LinkReader, type ReaderHooks } from '../link/reader.js';
import { LinkWriter } from '../link/writer.js';
import { provideSound } from '../medium/sound/medium.js';
import { loadBrotli } from '../platform/browser-brotli.js';

/** Work stops while this much output waits to be read. */
const BUFFERED_BYTES = 2 ** 20;
/** After this much work, the page gets a turn. */
const SLICE_MILLISECONDS = 30;

interface Abortable {
  /** Aborting it fails both sides at once, with its reason. */
  readonly signal?: AbortSignal;
}

/** A TransformStream would queue all that one chunk expands to. This makes output only as fast as it is read. */
class CodecPair {
  readonly readable: ReadableStream<Bytes>;
  readonly writable: WritableStream<Data>;
  /** Draws more output, once the chunks that have been written so far are done. */
  protected readonly afterWrites: (pieces: () => Iterable<Uint8Array | Pause>) => Promise<void>;

  constructor(codec: Codec, options: Abortable = {}) {
    const { signal } = readOptions(options, 'stream');
    const joiner = new ChunkJoiner();
    let output: ReadableStreamDefaultController<Bytes>;
    let input: WritableStreamDefaultController;
    let failure: { readonly reason: unknown } | undefined;
    let wake = (): void => {};
    let busyMilliseconds = 0;

    /** An error discards what is queued, so it waits until the verified bytes before it have been read. */
    const update = (): void => {
      if (failure && output.desiredSize === BUFFERED_BYTES) output.error(failure.reason);
      wake();
    };
    const fail = (reason: unknown): void => {
      failure ??= { reason };
      for (const begin of queued.splice(0).flat()) begin();
      update();
    };
    let start = 0;
    const put = async (piece: Uint8Array): Promise<void> => {
      busyMilliseconds += performance.now() - start;
      if (!failure) output.enqueue(piece as Bytes);
      while (!failure && (output.desiredSize ?? 0) <= 0) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      if (busyMilliseconds > SLICE_MILLISECONDS)
        busyMilliseconds = await new Promise((resolve) => setTimeout(resolve, 0, 0));
      if (failure) throw failure.reason;
      start = performance.now();
    };
    // A flush does not pass through the writable's queue, so each piece of work takes its turn here.
    let turn = Promise.resolve();
    const draw = (pieces: () => Iterable<Uint8Array | Pause>): Promise<void> => {
      turn = turn.then(() => {
        start = performance.now();
        return pump(pieces(), put);
      });
      turn.catch(fail);
      return turn;
    };
    /** For each chunk in the writable's queue, what to start once it has been taken. */
    const queued: (() => void)[][] = [];
    let isClosed = false;
    this.afterWrites = (pieces) =>
      new Promise((resolve, reject) => {
        const begin = (): void => (failure ? reject(failure.reason) : resolve(isClosed ? turn : draw(pieces)));
        if (failure || !queued.at(-1)?.push(begin)) begin();
      });

    const strategy = { highWaterMark: BUFFERED_BYTES, size: ({ length }: Bytes): number => length };
    /** Unlike a fault in the data, an abort also discards the output that is queued. */
    const cancel = (reason: unknown): void => {
      input.error(reason);
      output.error(reason);
      fail(reason);
    };
    const open = (controller: typeof output): void => {
      output = controller;
    };
    this.readable = new ReadableStream({ start: open, pull: update, cancel }, strategy);
    const sink = {
      start(controller: WritableStreamDefaultController): void {
        input = controller;
        // `abort` itself is called only once the write under way has ended, which may be waiting for a reader.
        const own = (controller as Abortable).signal;
        own?.addEventListener('abort', () => fail(own.reason));
      },
      write(chunk: Data): Promise<void> {
        const written = draw(() => codec.write(joiner.bytesOf(chunk)));
        for (const begin of queued.shift() ?? []) begin();
        return written;
      },
      close(): Promise<void> {
        isClosed = true;
        void draw(() => codec.write(joiner.end()));
        return draw(() => codec.end()).then(() => output.close());
      },
      abort: fail,
    };
    // The queue asks for a chunk's size the moment it is written, which is the only way to hear of it so early.
    this.writable = new WritableStream(sink, { size: () => Math.sign(queued.push([])) });
    if (signal?.aborted) cancel(signal.reason);
    else signal?.addEventListener('abort', () => cancel(signal.reason), { once: true });
  }
}

/** Fetches the two large parts that a bundle leaves out, when a block first needs one. */
const load: ReaderHooks['load'] = ({ header }, { channel }) => {
  if (header.type === 'brotli') return loadBrotli();
  if (header.type !== 'shared' || header.codeName !== builtInFingerprint('english', channel) || hasWords())
    return undefined;
  return import('../codebook/english/words.generated.js').then((loaded) => {
    // The build makes this a CommonJS file, which some bundlers give as the default export.
    provideWords(((loaded as { default?: typeof loaded }).default ?? loaded).englishData());
  });
};

function* fetchSound(): Generator<Pause> {
  provideSound(yield* new Future(import('../medium/sound/index.js')).wait());
}

/** Passes its input on, once the code for sound is there. */
const AFTER_SOUND: Codec = {
  *write(chunk) {
    yield* fetchSound();
    yield chunk;
  },
  flush: fetchSound,
  end: fetchSound,
};

/**
 * Bytes or strings in, a stream of channel letters out.
 *
 * @example
 * const letters = file.stream().pipeThrough(new EncoderStream({ channel: 'rll:2,7' }));
 */
export class EncoderStream extends CodecPair {
  readonly #writer: Codec;

  constructor(options?: EncodeOptions & Abortable) {
    const link = new LinkWriter(options);
    const writer = link.plan.medium === 'wav' ? chain(AFTER_SOUND, link) : link;
    super(writer, options);
    this.#writer = writer;
  }

  /** Ends the block and any group of packets early. It resolves once all that was written before can be read. */
  flush(): Promise<void> {
    return this.afterWrites(() => this.#writer.flush?.() ?? []);
  }
}

/**
 * Channel letters in, verified bytes out. It reads everything that Node writes.
 *
 * @example
 * const text = await new Response(response.body.pipeThrough(new DecoderStream())).text();
 */
export class DecoderStream extends CodecPair {
  constructor(options?: DecodeOptions & Abortable) {
    super(new LinkReader(options, { load, fetchSound }), options);
  }
}
