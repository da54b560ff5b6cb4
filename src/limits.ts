// The limits of the stream format and of codebooks.
// Part of the format: a reader refuses whatever passes these before it allocates, and a writer stays within them.
import { LopsidedError } from './errors.js';

export const MAX_BLOCK_BYTES = 2 ** 24;
export const MAX_PAYLOAD_BITS = 2 ** 28;
export const MAX_TABLE_BYTES = 2 ** 22;
export const MAX_SYMBOLS = 2 ** 17;
/** All of a code's tokens together. */
export const MAX_TOKEN_BYTES = 2 ** 23;
export const MAX_CODEWORD_LETTERS = 4096;
/** Inner nodes times letters: the size of the decoder's table of children. */
export const MAX_BRANCHES = 2 ** 22;
export const MAX_LEVELS = 2 ** 18;
/** Bytes in a packet's payload. A reader takes smaller ones too. */
export const MIN_PACKET_SIZE = 4;
export const MAX_PACKET_SIZE = 2 ** 14;

export function checkLimit(count: number, limit: number, what: string): void {
  if (count > limit) throw new LopsidedError('LIMIT_EXCEEDED', `${count} ${what}, but the limit is ${limit}`);
}
