import { LopsidedError } from '../errors.js';

/** One of the caller's own symbols: a string, or a safe integer. */
export type SymbolValue = string | number;

export function isSymbolValue(value: unknown): value is SymbolValue {
  return typeof value === 'string' || Number.isSafeInteger(value);
}

export function checkValue(value: unknown): SymbolValue {
  if (isSymbolValue(value)) return value;
  const shown = typeof value === 'number' ? value : typeof value;
  throw new LopsidedError('INVALID_INPUT', `a symbol must be a string or a safe integer, got ${shown}`);
}

/** One line of JSON, which keeps 7 apart from "7" and carries lone surrogates unharmed. */
export function lineOfValue(value: unknown): Uint8Array {
  return Buffer.from(`${JSON.stringify(checkValue(value))}\n`);
}

export function valueOfLine(line: string): SymbolValue {
  try {
    return checkValue(JSON.parse(line));
  } catch {
    throw new LopsidedError('INVALID_INPUT', 'the stream holds bytes, not symbols: read it with createDecoder');
  }
}
