// Checks the fields of a codebook, which may come from any file, and turns their text into bytes and letters.
// Whether the codewords form a code is for listed.ts to find. See "Shared codebooks" in docs/format.md.

import { type Channel, type ChannelDescription, getStatelessChannel } from '../channel/channel.js';
import { isRecord } from '../channel/rules.js';
import { lettersOf } from '../channel/spelling.js';
import { LopsidedError, resultOrError } from '../errors.js';
import { checkLimit, MAX_CODEWORD_LETTERS, MAX_SYMBOLS } from '../limits.js';
import { decodeHexadecimal, encodeUtf8, showChecksum } from '../platform/bytes.js';
import { MAX_TOKEN_LENGTH, MODELS, type Model } from '../symbols/models.js';
import { isSymbolValue, lineOfValue } from '../symbols/values.js';
import { quote } from '../text/display.js';
import { CODEBOOK_FORMAT, LATEST_VERSION, refuseCodebook, refuseStateOf } from './codebook.js';

/** What every codebook states, and its other fields as they came. */
export interface CodebookHead {
  readonly version: number;
  readonly channel: Channel;
  readonly fields: Readonly<Record<string, unknown>>;
}

/** The fields of a codebook that lists its codewords. */
export interface ListedFields {
  readonly model: Model;
  readonly escapeLetters: readonly number[];
  readonly entries: readonly { readonly token: Uint8Array; readonly letters: readonly number[] }[];
}

export function fieldsOf(value: unknown, name: string): Record<string, unknown> {
  return isRecord(value) ? value : refuseCodebook(`${name} is not an object`);
}

/** The bytes that a symbol stands for under a model, or undefined if it cannot be one of its symbols. */
export function tokenOfSymbol(symbol: unknown, model: Model): Uint8Array | undefined {
  if (model === 'values') return isSymbolValue(symbol) ? lineOfValue(symbol) : undefined;
  if (typeof symbol === 'string') return /\p{Cs}/u.test(symbol) ? undefined : encodeUtf8(symbol);
  return symbol instanceof Uint8Array ? symbol : undefined;
}

function tokenOf({ symbol, bytes }: Record<string, unknown>, model: Model, name: string): Uint8Array {
  if ((symbol === undefined) === (bytes === undefined)) refuseCodebook(`${name} needs either "symbol" or "bytes"`);
  const isHexadecimal = typeof bytes === 'string' && bytes.length % 2 === 0 && !/[^0-9a-f]/i.test(bytes);
  const token = isHexadecimal ? decodeHexadecimal(bytes) : tokenOfSymbol(symbol, model);
  if (!token?.length) refuseCodebook(`${name} has no valid ${bytes === undefined ? 'symbol' : 'hexadecimal bytes'}`);
  checkLimit(token.length, MAX_TOKEN_LENGTH, `bytes in the symbol of ${name}`);
  return token;
}

function lettersIn(codeword: unknown, { spellings }: Channel, name: string): number[] {
  if (typeof codeword !== 'string' || codeword === '') refuseCodebook(`${name} has no codeword`);
  const letters =
    lettersOf(codeword, spellings) ??
    refuseCodebook(`${name} has the codeword ${quote(codeword)}, which is not in the channel's letters`);
  checkLimit(letters.length, MAX_CODEWORD_LETTERS, `letters in the codeword of ${name}`);
  return letters;
}

function channelIn(description: unknown): Channel {
  const channel = resultOrError(() => getStatelessChannel((description ?? null) as ChannelDescription, refuseStateOf));
  return channel instanceof LopsidedError ? refuseCodebook(channel.message) : channel;
}

export function checkHead(value: unknown): CodebookHead {
  if (typeof value === 'string') {
    refuseCodebook("it is a string; parseCodebook reads saved JSON, and 'lopsided/english' has the built-in codebook");
  }
  const fields = fieldsOf(value, 'it');
  const { format, version } = fields;
  if (format !== CODEBOOK_FORMAT) refuseCodebook(`"format" is not "${CODEBOOK_FORMAT}"`);
  if (typeof version !== 'number' || !Number.isSafeInteger(version) || version < 1) {
    refuseCodebook('"version" is not a whole number');
  }
  if (version > LATEST_VERSION) {
    const problem = `got a codebook of version ${version}, but this release reads up to version ${LATEST_VERSION}`;
    throw new LopsidedError('UNSUPPORTED_VERSION', problem);
  }
  return { version, channel: channelIn(fields.channel), fields };
}

/** The stated fingerprint must be the code's own, so a changed token, count or cost cannot pass as another code. */
export function checkFingerprint(stated: unknown, fingerprint: number): void {
  const own = showChecksum(fingerprint);
  if (stated !== own) refuseCodebook(`its "fingerprint" is not that of its code, ${own}`);
}

export function checkListed({ channel, fields }: CodebookHead): ListedFields {
  const { codewords } = fields;
  const model =
    MODELS.find((name) => name === fields.symbols) ?? refuseCodebook(`"symbols" is not one of ${MODELS.join(', ')}`);
  if (!Array.isArray(codewords) || codewords.length === 0) refuseCodebook('"codewords" is not a list of entries');
  checkLimit(codewords.length, MAX_SYMBOLS, 'symbols in a codebook');
  const entries = Array.from(codewords, (entry, index) => {
    const name = `entry ${index + 1}`;
    const entryFields = fieldsOf(entry, name);
    return { token: tokenOf(entryFields, model, name), letters: lettersIn(entryFields.codeword, channel, name) };
  });
  return { model, escapeLetters: lettersIn(fields.escape, channel, 'the escape'), entries };
}
