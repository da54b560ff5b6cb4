// Encoding and decoding in one synchronous call.
import { type Codec, convert } from '../codec/codec.js';
import { type Bytes, bytesOf, type Data } from '../codec/data.js';
import { LopsidedError } from '../errors.js';
import type { DecodeOptions, EncodeOptions } from '../link/options.js';
import { LinkReader } from '../link/reader.js';
import { LinkWriter } from '../link/writer.js';
import { concatBytes, MAX_ARRAY_BYTES, ownBytes } from '../platform/bytes.js';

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
