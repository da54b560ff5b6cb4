// Reads a codebook file. It stands alone so that programs which read none need not load the JSON parser.
import { LopsidedError } from '../errors.js';
import { parseJson } from '../text/json.js';
import type { Codebook } from './codebook.js';
import { sealCodebook } from './compile.js';

/**
 * Reads and checks a saved codebook. Bytes may be in UTF-8, UTF-16 or Windows-1252.
 *
 * @example
 * const codebook = parseCodebook(await readFile('book.json'));
 * const plain = decode(received, { codebook });
 */
export function parseCodebook(source: string | Uint8Array): Codebook {
  if (typeof source !== 'string' && !(source instanceof Uint8Array)) {
    throw new LopsidedError('INVALID_CODEBOOK', 'parseCodebook takes the text or the bytes of a codebook file');
  }
  return sealCodebook(parseJson(source, 'INVALID_CODEBOOK'));
}
