// The caller's own symbols, strings and integers, which travel as one line of JSON each.
import { LopsidedError } from '../errors.js';
import { concatBytes, decodeUtf8, encodeUtf8 } from '../platform/bytes.js';
import { LINE_FEED } from '../text/ascii.js';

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

/** Bounds what a reader must hold while it waits for the end of a line. */
const MAX_LINE_BYTES = 2 ** 24;

/** One line of JSON, which keeps 7 apart from "7" and carries lone surrogates unharmed. */
export function lineOfValue(value: unknown): Uint8Array {
  const line = encodeUtf8(`${JSON.stringify(checkValue(value))}\n`);
  if (line.length <= MAX_LINE_BYTES) return line;
  throw new LopsidedError('LIMIT_EXCEEDED', `a symbol takes ${line.length} bytes, but the limit is ${MAX_LINE_BYTES}`);
}

function notValues(): LopsidedError {
  return new LopsidedError('INVALID_INPUT', 'the stream holds bytes, not symbols: read it with createDecoder');
}

export function valueOfLine(line: string): SymbolValue {
  try {
    return checkValue(JSON.parse(line));
  } catch {
    throw notValues();
  }
}

/** Turns lines back into values, however they are chunked. */
export class ValueReader {
  private held: Uint8Array[] = [];
  private heldLength = 0;

  *write(chunk: Uint8Array): Generator<SymbolValue> {
    const whole = chunk.lastIndexOf(LINE_FEED) + 1;
    if (whole > 0) {
      const text = decodeUtf8(concatBytes([...this.held, chunk.subarray(0, whole)]));
      this.held = [];
      this.heldLength = 0;
      for (let start = 0, end = 0; start < text.length; start = end + 1) {
        end = text.indexOf('\n', start);
        yield valueOfLine(text.slice(start, end));
      }
    }
    this.held.push(chunk.subarray(whole));
    this.heldLength += chunk.length - whole;
    if (this.heldLength > MAX_LINE_BYTES) throw notValues();
  }

  end(): void {
    if (this.heldLength > 0) throw notValues();
  }
}
