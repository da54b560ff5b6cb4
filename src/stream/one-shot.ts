// Encoding and decoding in one synchronous call.
import { type Codec, convert } from '../codec/codec.js';
import { LopsidedError } from '../errors.js';
import type { DecodeOptions, EncodeOptions } from '../link/options.js';
import { LinkReader } from '../link/reader.js';
import { LinkWriter } from '../link/writer.js';
import { concatBytes, encodeUtf8, MAX_ARRAY_BYTES, ownBytes } from '../platform/bytes.js';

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

function convertWhole(codec: Codec, data: Data): Bytes {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for (const piece of convert(codec, bytesOf(data))) {
    length += piece.length;
    if (length > MAX_ARRAY_BYTES) {
      throw new LopsidedError('OUTPUT_TOO_LARGE', 'the output is too large for one buffer; use a stream');
    }
    pieces.push(piece);
  }
  return pieces.length === 1 ? ownBytes(pieces[0]) : concatBytes(pieces);
}

/**
 * The whole stream for `data`.
 *
 * @example
 * const track = encode(bytes, { channel: 'rll:2,7', effort: 'best' });
 */
export function encode(data: Data, options?: EncodeOptions): Bytes {
  return convertWhole(new LinkWriter(options), data);
}

/**
 * The bytes of a whole stream, or of several laid end to end.
 *
 * @example
 * new TextDecoder().decode(decode(encode('all is well'))); // 'all is well'
 */
export function decode(stream: Data, options?: DecodeOptions): Bytes {
  return convertWhole(new LinkReader(options), stream);
}
