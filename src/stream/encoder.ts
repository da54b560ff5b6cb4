import type { Transform, TransformOptions } from 'node:stream';
import type { Codec } from '../format/codec.js';
import type { EncodeOptions } from '../format/write/settings.js';
import { StreamWriter } from '../format/write/writer.js';
import { lineOfValue } from '../model/values.js';
import { CodecStream, type StreamOptions } from './codec-stream.js';

export interface Encoder extends Transform {
  /** Ends the block early, so that a decoder can deliver all that was written so far. */
  flush(callback?: (error?: Error | null) => void): void;
}

/** Written like data, so that a flush keeps its place in the queue. */
const FLUSH = Buffer.alloc(0);

class EncoderStream extends CodecStream<unknown> implements Encoder {
  constructor(
    options: EncodeOptions & StreamOptions,
    bytesOf: (chunk: unknown) => Uint8Array,
    modes?: TransformOptions,
  ) {
    const writer = new StreamWriter(options);
    const codec: Codec<unknown> = {
      *write(chunk) {
        yield* chunk === FLUSH ? writer.flush() : writer.write(bytesOf(chunk));
      },
      end: () => writer.end(),
    };
    super(codec, options, modes);
  }

  flush(callback?: (error?: Error | null) => void): void {
    if (!this.writableEnded) this.write(FLUSH, callback);
    else if (callback && (this.writableFinished || this.destroyed)) process.nextTick(callback);
    else if (callback) this.once('finish', callback);
  }
}

/** Bytes in, a stream of channel letters out. */
export function createEncoder(options: EncodeOptions & StreamOptions = {}): Encoder {
  return new EncoderStream(options, (chunk) => chunk as Uint8Array);
}

/** Strings and integers in, in object mode; a stream of channel letters out. */
export function createSymbolEncoder(options: Omit<EncodeOptions, 'symbols'> & StreamOptions = {}): Encoder {
  return new EncoderStream({ ...options, symbols: 'values' }, lineOfValue, { writableObjectMode: true });
}
