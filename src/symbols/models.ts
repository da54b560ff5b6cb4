// Symbol models: the ways of cutting bytes into tokens. A token is the bytes that one symbol stands for.
//
// - `bytes` and `pairs`: one byte, and two.
// - `chars`: a UTF-8 character, or one byte where there is none.
// - `words`: a run of letters and digits with the one space after it, or a run of other bytes. Bytes above ASCII count
//   as letters, so that words in any script stay whole without being decoded.
// - `values`: a line.
//
// Every model cuts any bytes into tokens that concatenate to those bytes, so decoding needs no model. kernel/tokens.ts
// does the cutting.
import { refuseOption, showValue } from '../errors.js';

/** The ways of cutting bytes into symbols. */
export type SymbolModel = 'bytes' | 'chars' | 'pairs' | 'words';
/** `values` is for the caller's own symbols, which travel as one line of JSON each. */
export type Model = SymbolModel | 'values';

export const SYMBOL_MODELS: readonly SymbolModel[] = ['bytes', 'chars', 'pairs', 'words'];
/** A model's index here is its number in a code table. See "Fields" in docs/format.md. */
export const MODELS: readonly Model[] = [...SYMBOL_MODELS, 'values'];

export const MAX_TOKEN_LENGTH = 255;

export function checkModel<Allowed extends Model>(model: unknown, allowed: readonly Allowed[]): Allowed {
  const found = allowed.find((name) => name === (model ?? 'bytes'));
  if (found) return found;
  return refuseOption(`symbols must be one of ${allowed.join(', ')}; got ${showValue(model)}`);
}
