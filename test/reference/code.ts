import type { NextLetter } from './spellings.js';

/** What a table or a codebook describes. A symbol is an index into `tokens`. */
export interface Code {
  /** The CRC of the table, or the fingerprint of the codebook. */
  name: number;
  model: string;
  tokens: Uint8Array[];
  read(next: NextLetter): number;
  codeword(symbol: number): number[];
}
