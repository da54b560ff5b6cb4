import type { Transform, TransformCallback } from 'node:stream';
import { objectTransform, transform } from 'through2';
import { checkModel, MODELS, type Model, SYMBOL_MODELS, type SymbolModel } from '../model/models.js';
import { Tally } from '../model/tally.js';
import { Tokenizer } from '../model/tokenizer.js';
import { checkValue, type SymbolValue } from '../model/values.js';

/** Passes its input on unchanged. */
export interface Counter<Counted = Uint8Array> extends Transform {
  /** Each symbol with how often it occurred; complete once the input has ended. */
  counts(): [symbol: Counted, count: number][];
}

function countValues(): Counter<SymbolValue> {
  const counts = new Map<SymbolValue, number>();
  const stage = objectTransform((chunk: unknown, _encoding: BufferEncoding, callback: TransformCallback): void => {
    let value: SymbolValue;
    try {
      value = checkValue(chunk);
    } catch (error) {
      callback(error as Error);
      return;
    }
    counts.set(value, (counts.get(value) ?? 0) + 1);
    callback(null, value);
  });
  return Object.assign(stage as unknown as Transform, { counts: () => [...counts] });
}

function countTokens(model: Model): Counter {
  const tally = new Tally(model);
  const stage = transform(
    {},
    (chunk: Uint8Array, _encoding: BufferEncoding, callback: TransformCallback): void => {
      tally.write(chunk);
      // The writer may reuse its buffer once called back, while this chunk still waits downstream.
      callback(null, Buffer.from(chunk));
    },
    (callback: TransformCallback): void => {
      tally.end();
      callback();
    },
  );
  return Object.assign(stage as unknown as Transform, { counts: () => tally.entries() });
}

/** A stage that counts the symbols which pass through it. With `values` it counts strings and integers, in object mode. */
export function createCounter(options?: { readonly symbols?: SymbolModel }): Counter;
export function createCounter(options: { readonly symbols: 'values' }): Counter<SymbolValue>;
export function createCounter(options?: { readonly symbols?: Model }): Counter<Uint8Array | SymbolValue> {
  const model = checkModel(options?.symbols, MODELS);
  return model === 'values' ? countValues() : countTokens(model);
}

/** Bytes in; one Buffer for each symbol out, in object mode. */
export function createTokenizer(options?: { readonly symbols?: SymbolModel }): Transform {
  const tokenizer = new Tokenizer(checkModel(options?.symbols, SYMBOL_MODELS), (bytes, start, end) => {
    stage.push(Buffer.from(bytes.subarray(start, end)));
  });
  const stage = transform(
    { readableObjectMode: true },
    (chunk: Uint8Array, _encoding: BufferEncoding, callback: TransformCallback): void => {
      tokenizer.write(chunk);
      callback();
    },
    (callback: TransformCallback): void => {
      tokenizer.end();
      callback();
    },
  );
  return stage as unknown as Transform;
}
