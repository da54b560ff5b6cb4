// Encoders and decoders as Node Transforms, for bytes and for the caller's own symbols.
import type { TransformOptions } from 'node:stream';
import { type Codec, chain } from '../codec/codec.js';
import { checkOptions } from '../errors.js';
import { type DecodeOptions, type EncodeOptions, readOptions } from '../link/options.js';
import { LinkReader } from '../link/reader.js';
import { LinkWriter } from '../link/writer.js';
import { lineOfValue, type SymbolValue, ValueReader } from '../symbols/values.js';
import { CodecStream, type StreamOptions as NodeOptions, type ZlibLike } from './codec-stream.js';
import { Threads } from './threads.js';

export interface StreamOptions extends NodeOptions {
  /** The most blocks to work on at once, in worker threads; 1 by default. The output is the same for any number. */
  readonly threads?: number;
}

export interface Encoder extends ZlibLike {
  /** False once the solver has failed to prove a block's code within epsilon. */
  readonly proved: boolean;
}

export type Decoder = ZlibLike;

function threadsFor(options: StreamOptions): Threads {
  const { threads = 1 } = readOptions(options, 'stream');
  return new Threads({ threads, expectedBytes: Number.POSITIVE_INFINITY, sparesEventLoop: true });
}

class EncoderTransform extends CodecStream implements Encoder {
  readonly #writer: LinkWriter;

  constructor(
    options: EncodeOptions & StreamOptions,
    modes?: TransformOptions,
    bytesOf?: (chunk: unknown) => Uint8Array,
  ) {
    const threads = threadsFor(options);
    const writer = new LinkWriter(options, { offload: (plan) => threads.encoding(plan) });
    super(Object.assign(writer, { close: () => threads.close() }), options, modes, bytesOf);
    this.#writer = writer;
  }

  get proved(): boolean {
    return this.#writer.first.isProved ?? true;
  }
}

function readerFor(options: DecodeOptions & StreamOptions): LinkReader & { close(): void } {
  const threads = threadsFor(options);
  return Object.assign(new LinkReader(options, { offload: threads.decoding() }), { close: () => threads.close() });
}

/**
 * Bytes in, a stream of channel letters out.
 *
 * @example
 * await pipeline(createReadStream('book.txt'), createEncoder({ effort: 'good' }), createWriteStream('book.lop'));
 */
export function createEncoder(options: EncodeOptions & StreamOptions = {}): Encoder {
  return new EncoderTransform(options);
}

/**
 * Channel letters in, verified bytes out.
 *
 * @example
 * await pipeline(createReadStream('book.lop'), createDecoder({ maxOutputLength: 1e9 }), process.stdout);
 */
export function createDecoder(options: DecodeOptions & StreamOptions = {}): Decoder {
  return new CodecStream(readerFor(options), options);
}

/**
 * Strings and integers in, in object mode; a stream of channel letters out.
 *
 * @example
 * await pipeline(Readable.from(['left', 90, 'go']), createSymbolEncoder(), createWriteStream('moves.lop'));
 */
export function createSymbolEncoder(options: Omit<EncodeOptions, 'symbols'> & StreamOptions = {}): Encoder {
  const forValues = { ...checkOptions(options), symbols: 'values' } as const;
  return new EncoderTransform(forValues, { writableObjectMode: true }, lineOfValue);
}

/**
 * Channel letters in; the strings and integers that `createSymbolEncoder` took out, in object mode.
 *
 * @example
 * await createReadStream('moves.lop').pipe(createSymbolDecoder()).toArray(); // ['left', 90, 'go']
 */
export function createSymbolDecoder(options: Omit<DecodeOptions, 'recover'> & StreamOptions = {}): Decoder {
  // A lost block may cut a symbol in two, and the halves could read as other symbols.
  const reader = readerFor({ ...checkOptions(options), recover: undefined });
  const values = new ValueReader();
  const parsing: Codec<Uint8Array, SymbolValue> = {
    write: (chunk) => values.write(chunk),
    end() {
      values.end();
      return [];
    },
  };
  const codec = Object.assign(chain(reader, parsing), { close: reader.close });
  return new CodecStream(codec, options, { readableObjectMode: true });
}
