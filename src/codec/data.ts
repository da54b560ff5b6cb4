// The forms in which callers give and get bytes.
import { LopsidedError } from '../errors.js';
import { concatBytes, encodeUtf8 } from '../platform/bytes.js';

/** A string stands for its UTF-8 bytes. */
export type Data = string | ArrayBufferView | ArrayBufferLike;

/** `Uint8Array<ArrayBuffer>`, in words that TypeScript before 5.7 also knows. */
export type Bytes = ReturnType<Uint8Array['slice']>;

export function bytesOf(data: Data): Uint8Array {
  if (typeof data === 'string') return encodeUtf8(data);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  // The tag, unlike `instanceof`, also knows a buffer from another realm.
  if (/ArrayBuffer]$/.test(Object.prototype.toString.call(data))) return new Uint8Array(data);
  throw new LopsidedError('INVALID_INPUT', `expected bytes or a string, got ${data === null ? 'null' : typeof data}`);
}

/** Turns a stream's chunks into bytes. A character whose halves are in two strings is kept whole. */
export class ChunkJoiner {
  private half = '';

  bytesOf(chunk: Data): Uint8Array {
    if (typeof chunk !== 'string') return this.half ? concatBytes([this.end(), bytesOf(chunk)]) : bytesOf(chunk);
    const text = this.half + chunk;
    this.half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    return encodeUtf8(text.slice(0, text.length - this.half.length));
  }

  /** A half that nothing completed becomes U+FFFD. */
  end(): Uint8Array {
    const { half } = this;
    this.half = '';
    return encodeUtf8(half);
  }
}
