// The forms in which callers give and get bytes.
import { LopsidedError } from '../errors.js';
import { encodeUtf8 } from '../platform/bytes.js';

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
