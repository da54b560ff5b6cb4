// Counting symbols, and cutting bytes into them: the first steps toward a shared codebook.

import type { Transform, TransformCallback } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { objectTransform, transform } from 'through2';
import type { Codec } from '../codec/codec.js';
import { bytesOf, ChunkJoiner, type Data } from '../codec/data.js';
import { LopsidedError, resultOrError } from '../errors.js';
import { Tally, Tokenizer } from '../kernel/tokens.js';
import { checkModel, MODELS, type Model, SYMBOL_MODELS, type SymbolModel } from '../symbols/models.js';
import { checkValue, type SymbolValue } from '../symbols/values.js';
import { checkKeys } from '../text/options.js';
import { CodecStream, dataOf } from './codec-stream.js';

function modelIn<Allowed extends Model>(options: object | undefined, allowed: readonly Allowed[]): Allowed {
  return checkModel(checkKeys<{ symbols?: unknown }>(options ?? {}, ['symbols']).symbols, allowed);
}

/** Passes its input on unchanged. */
export interface Counter<Counted = Uint8Array> extends Transform {
  /** Each symbol with how often it occurred; complete once the input has ended. */
  counts(): [symbol: Counted, count: number][];
}

function countValues(): Counter<SymbolValue> {
  const counts = new Map<SymbolValue, number>();
  const stage = objectTransform((chunk: unknown, _encoding: BufferEncoding, callback: TransformCallback): void => {
    const value = resultOrError(() => checkValue(chunk));
    if (value instanceof LopsidedError) return void callback(value);
    counts.set(value, (counts.get(value) ?? 0) + 1);
    callback(null, value);
  });
  return Object.assign(stage as unknown as Transform, { counts: () => [...counts] });
}

function countTokens(model: Model): Counter {
  const tally = new Tally(model);
  const joiner = new ChunkJoiner();
  const count = (chunk: unknown, encoding: BufferEncoding, callback: TransformCallback): void => {
    const bytes = joiner.bytesOf(dataOf(chunk, encoding));
    tally.write(bytes);
    // The writer may reuse its buffer once called back, while this chunk still waits downstream.
    callback(null, Buffer.from(bytes));
  };
  const end = (callback: TransformCallback): void => {
    const rest = joiner.end();
    tally.write(rest);
    tally.end();
    callback(null, rest);
  };
  const stage = transform({ decodeStrings: false }, count, end);
  return Object.assign(stage as unknown as Transform, { counts: () => tally.entries() });
}

/**
 * A stage that counts the symbols which pass through it. With `values` it counts strings and integers, in object mode.
 * Something must read what it passes on; to count and no more, use `countSymbols`.
 *
 * @example
 * const counter = createCounter({ symbols: 'words' });
 * await pipeline(createReadStream('book.txt'), counter, createWriteStream('copy.txt'));
 * counter.counts(); // [[bytes, count], ...]
 */
export function createCounter(options?: { readonly symbols?: SymbolModel }): Counter;
export function createCounter(options: { readonly symbols: 'values' }): Counter<SymbolValue>;
export function createCounter(options?: { readonly symbols?: Model }): Counter<Uint8Array | SymbolValue> {
  const model = modelIn(options, MODELS);
  return model === 'values' ? countValues() : countTokens(model);
}

type Source<Chunk> = Iterable<Chunk> | AsyncIterable<Chunk>;

/**
 * Reads some data, or a stream to its end, and gives each symbol with how often it occurred.
 *
 * @example
 * const counts = await countSymbols(createReadStream('book.txt'), { symbols: 'words' });
 * const codebook = buildCodebook(counts, { channel: 'morse', symbols: 'words' });
 */
export function countSymbols(
  source: Data | Source<string | ArrayBufferView>,
  options?: { readonly symbols?: SymbolModel },
): Promise<[symbol: Uint8Array, count: number][]>;
export function countSymbols(
  source: Source<SymbolValue>,
  options: { readonly symbols: 'values' },
): Promise<[symbol: SymbolValue, count: number][]>;
export async function countSymbols(
  source: Data | Source<unknown>,
  options?: { readonly symbols?: Model },
): Promise<[symbol: Uint8Array | SymbolValue, count: number][]> {
  const model = modelIn(options, MODELS);
  const isWhole =
    ArrayBuffer.isView(source) || !(Symbol.iterator in Object(source) || Symbol.asyncIterator in Object(source));
  const chunks = isWhole || typeof source === 'string' ? [source] : (source as Source<unknown>);
  const counter = model === 'values' ? countValues() : countTokens(model);
  // Checked here, since a stream would take null for its end and refuse other chunks with an error of Node's.
  await pipeline(async function* () {
    for await (const chunk of chunks) {
      if (model === 'values') yield checkValue(chunk);
      else yield typeof chunk === 'string' ? chunk : bytesOf(chunk as Data);
    }
  }, counter.resume());
  return counter.counts();
}

/** A chunk is cut this many bytes at a time, so that its tokens are made only as fast as they are read. */
const SLICE_BYTES = 4096;

/**
 * Bytes in; one Buffer for each symbol out, in object mode.
 *
 * @example
 * for await (const word of createReadStream('book.txt').pipe(createTokenizer({ symbols: 'words' }))) console.log(`${word}`);
 */
export function createTokenizer(options?: { readonly symbols?: SymbolModel }): Transform {
  const tokens: Uint8Array[] = [];
  const tokenizer = new Tokenizer(modelIn(options, SYMBOL_MODELS), (bytes, start, end) => {
    tokens.push(Buffer.from(bytes.subarray(start, end)));
  });
  const codec: Codec = {
    *write(chunk) {
      for (let offset = 0; offset < chunk.length; offset += SLICE_BYTES) {
        tokenizer.write(chunk.subarray(offset, offset + SLICE_BYTES));
        yield* tokens.splice(0);
      }
    },
    end() {
      tokenizer.end();
      return tokens;
    },
  };
  return new CodecStream(codec, {}, { readableObjectMode: true });
}
