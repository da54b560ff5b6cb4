// A codebook as its users hold it: plain JSON that sender and receiver share. check.ts reads its fields, and
// compile.ts makes it ready for coding.

import { type Channel, isBuiltIn } from '../channel/channel.js';
import { refuseChannel } from '../channel/costs.js';
import { hasState } from '../channel/graph.js';
import { LopsidedError } from '../errors.js';
import type { SymbolValue } from '../symbols/values.js';

export const CODEBOOK_FORMAT = 'lopsided-codebook';
/**
 * Version 2 adds English, and guards the ends of bare messages (gaps.ts). Version 3 adds learned codebooks. The
 * lowest version that will do is written.
 */
export const LATEST_VERSION = 3;

/**
 * A code that sender and receiver both hold. It is plain JSON: save it with `JSON.stringify`.
 *
 * @example
 * const codebook: Codebook = buildCodebook([['GO', 5], ['STOP', 3]], { channel: 'morse' });
 * const letters = encode('GO', { codebook, bare: true, format: 'text' });
 */
export interface Codebook {
  readonly format: typeof CODEBOOK_FORMAT;
  readonly version: number;
  readonly channel: string | { readonly costs: readonly number[]; readonly spellings: readonly string[] };
  readonly symbols: 'bytes' | 'chars' | 'pairs' | 'words' | 'values';
  /** Precedes each byte that no symbol covers. */
  readonly escape: string;
  /** A symbol that is not UTF-8 text is given as `bytes`, in hexadecimal. */
  readonly codewords: readonly { readonly symbol?: SymbolValue; readonly bytes?: string; readonly codeword: string }[];
  /** Only in an English codebook, whose symbols are built in, so that `escape` and `codewords` are empty. */
  readonly english?: {
    /** Eight hexadecimal digits. */
    readonly fingerprint: string;
    /** The codes, as counts by level. Absent if they are built in too. */
    readonly levels?: readonly (readonly number[])[];
  };
  /** Only in a learned codebook, whose `escape` and `codewords` are empty. docs/format.md gives its other fields. */
  readonly learned?: {
    /** Eight hexadecimal digits. */
    readonly fingerprint: string;
    /** Present if the tokens and codes are those of a built-in language. */
    readonly language?: string;
  };
}

/** A channel as a codebook names it. */
export function describeChannel(channel: Channel): Codebook['channel'] {
  return isBuiltIn(channel) ? channel.name : { costs: channel.costs, spellings: channel.spellings };
}

/** The fields that English and learned codebooks share. Their codewords follow from tables, so none is listed. */
export function unlistedCodebook(channel: Channel, version: number): Codebook {
  const head = { format: CODEBOOK_FORMAT, version, channel: describeChannel(channel) } as const;
  return { ...head, symbols: 'words', escape: '', codewords: [] };
}

/** JSON with one codeword on a line. */
export function formatCodebook({ codewords, ...fields }: Codebook): string {
  const head = Object.entries(fields).map(([key, value]) => `  "${key}": ${JSON.stringify(value)},\n`);
  const lines = codewords.map((entry) => `\n    ${JSON.stringify(entry)}`);
  return `{\n${head.join('')}  "codewords": [${lines.join(',')}\n  ]\n}\n`;
}

export function refuseCodebook(problem: string): never {
  throw new LopsidedError('INVALID_CODEBOOK', `invalid codebook: ${problem}`);
}

/** A codeword's letters must be free to follow any other's, which a channel with state does not allow. */
export function refuseStateOf(name: string): never {
  const advice = 'use a codebook for binary, which streams on such channels hold inside';
  return refuseChannel(`the channel ${name} has state, so it has no codebooks: ${advice}`);
}

export function refuseState(channel: Channel): Channel {
  return hasState(channel) ? refuseStateOf(channel.name) : channel;
}
