// The flags that several commands share, and readers for their values. Each reader passes undefined through.

import { existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { CHANNEL_NAMES, type Channel, getChannel, type getLetters } from '../../channel/channel.js';
import { hasState } from '../../channel/graph.js';
import { BUILT_IN_NAMES, builtInCodebook } from '../../codebook/built-in.js';
import { CODEBOOK_FORMAT, type Codebook } from '../../codebook/codebook.js';
import { LopsidedError, refuseOption, resultOrError } from '../../errors.js';
import type { MessageOptions } from '../../link/options.js';
import { type Effort, type EncodeOptions, readOptions } from '../../link/options.js';
import { INNER_CHANNEL, MESSAGE_CHANNEL } from '../../link/resolve.js';
import type { Method } from '../../solver/options.js';
import { Threads } from '../../stream/threads.js';
import { checkModel, SYMBOL_MODELS, type SymbolModel } from '../../symbols/models.js';
import { quote } from '../../text/display.js';
import type { Values } from '../command-line.js';
import { didYouMean, looksLikeFile, NOT_GZIP_C, withCommas } from '../hints.js';
import type { InputFile, Inputs } from '../io/input.js';
import { FileError } from '../io/system.js';

export const FLAGS = {
  output: { short: 'o', value: 'OUT', help: 'write to this file, not to standard output' },
  force: { short: 'f', help: 'replace an output file that exists' },
  channel: { short: 'c', value: 'CHANNEL', help: 'a name, costs or a JSON file; see "lopsided channels" (telegraph)' },
  symbols: { value: 'MODEL', help: 'bytes, chars, pairs or words (bytes)' },
  epsilon: { value: 'E', help: 'cost at most 1 + E times the optimum (0.01)' },
  method: { value: 'METHOD', help: 'search, or paper for the scheme as published (search)' },
  codebook: { value: 'FILE', help: 'a language, such as "english", or a file made by "train" or "build -o"' },
  threads: { short: 'T', value: 'N', help: 'use at most N threads; 0 is one a core (0)' },
  json: { help: 'print JSON' },
} as const;

/** The flags that change a stream's letters, which `encode` and `simulate` share. `readEncoding` reads them. */
export const ENCODING_FLAGS = {
  channel: FLAGS.channel,
  symbols: FLAGS.symbols,
  effort: { value: 'EFFORT', help: 'fast, good or best; the last two try every model, and brotli (fast)' },
  epsilon: FLAGS.epsilon,
  method: FLAGS.method,
  codebook: FLAGS.codebook,
  bare: { help: 'with --codebook: codewords alone, with no header or checksum' },
  'block-size': { value: 'SIZE', help: 'plain bytes in a block, up to 16M (1M)' },
  survive: { value: 'P', help: 'add parity to survive this rate of letter errors, such as 1e-4' },
  parity: { value: 'SHARE', help: 'in place of --survive: this much parity, such as 20%' },
  'packet-size': { value: 'SIZE', help: 'bytes of data in a packet' },
} as const;

/** The flags that both ends of a link for messages must give alike. `readMessageOptions` reads them. */
export const MESSAGE_FLAGS = {
  channel: { ...FLAGS.channel, help: "a channel with no state (cw, or the codebook's)" },
  codebook: { ...FLAGS.codebook, help: 'a built-in language, or a codebook file (english)' },
  repair: { value: 'N', help: 'mend up to N errors in a message: 0, 1 or 2 (1)' },
  format: { value: 'FORMAT', help: 'text, packed or wav (text)' },
} as const;

/** The flags of `--format wav`. `readKeying` reads them. */
export const KEYING_FLAGS = {
  wpm: { value: 'N', help: 'key sound at N words a minute, 5 to 60 (20)' },
  pitch: { value: 'HZ', help: 'the tone of sound, 250 to 2500 (600)' },
} as const;

export function readKeying(values: Values<typeof KEYING_FLAGS>): Pick<EncodeOptions, 'wpm' | 'pitch'> {
  return { wpm: readNumber('--wpm', values.wpm), pitch: readNumber('--pitch', values.pitch) };
}

export function readNumber(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const number = text.trim() === '' ? Number.NaN : Number(text);
  return Number.isFinite(number) ? number : refuseOption(`${flag} needs a number, got ${quote(text)}`);
}

/** A number, or a percentage. */
export function readShare(flag: string, text: string | undefined): number | undefined {
  const percent = /^(.+)%$/.exec(text ?? '');
  return percent ? (readNumber(flag, percent[1]) as number) / 100 : readNumber(flag, text);
}

/** Whoever wants five times as much parity as data can say 500%, and a bare 10 is far more likely to mean 10%. */
function readParity(text: string | undefined): number | undefined {
  if (Number(text) >= 5) refuseOption(`--parity ${text} would be ${text} times the data; did you mean "${text}%"?`);
  return readShare('--parity', text);
}

export function readSize(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, digits, unit] =
    /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(text) ??
    refuseOption(`${flag} needs a size such as 4096, 64K or 1M, got ${quote(text)}`);
  return unit ? Math.floor(Number(digits) * 1024 ** ('kmgt'.indexOf(unit.toLowerCase()) + 1)) : Number(digits);
}

export function readModel(text: string | undefined): SymbolModel | undefined {
  return text === undefined ? undefined : checkModel(text, SYMBOL_MODELS);
}

/** A folder that happens to be called `dna` or `english` must not hide the built-in one. */
function namesFile(path: string): boolean {
  return existsSync(path) && !statSync(path).isDirectory();
}

function isChannel(text: string): boolean {
  return !(resultOrError(() => getChannel(text)) instanceof LopsidedError);
}

function readChannelText(text: string): Channel {
  const channel = resultOrError(() => getChannel(text));
  if (!(channel instanceof LopsidedError)) return channel;
  const unknown = `unknown channel ${quote(text)}`;
  if (isChannel(withCommas(text))) refuseOption(`${unknown}; ${didYouMean(withCommas(text))}`);
  // A file, or what follows the c in gzip's `-cd`, `-c9` or `-c -`.
  const isGzipHabit = /^(-|[dfkqv]*\d?)$/.test(text) || (/[,=]/.test(text) ? existsSync(text) : looksLikeFile(text));
  if (isGzipHabit) refuseOption(`${/^\d$/.test(text) ? channel.message : unknown}. ${NOT_GZIP_C}`);
  throw channel;
}

/** The start of a file, with only its printable ASCII, which is then the same in UTF-8 and UTF-16. */
function asciiStart(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes.subarray(0, 4096).filter((byte) => byte > 0x20 && byte < 0x7f));
}

async function readChannelFile(inputs: Inputs, path: string, complete?: typeof getLetters): Promise<Channel> {
  const { parseChannel } = await import('../../channel/channel-file.js');
  let start: string | undefined;
  try {
    return await inputs.parse(path, (bytes) => {
      start = asciiStart(bytes);
      return parseChannel(bytes, complete);
    });
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    if (start?.includes(CODEBOOK_FORMAT) || start?.includes('"codewords":')) {
      refuseOption(`${path} is a codebook, not a channel; ${didYouMean(`--codebook ${path}`)}`);
    }
    if (/\.json$/i.test(path) || /^[[{/`]/.test(start ?? '')) {
      throw new FileError(`-c names the channel: ${error.message}`);
    }
    return refuseOption(`${path} is not a channel file in JSON. ${NOT_GZIP_C}`);
  }
}

export async function readChannel(
  inputs: Inputs,
  text: string | undefined,
  complete?: typeof getLetters,
): Promise<Channel | undefined> {
  if (text === undefined) return undefined;
  const isFile = /\.json$/i.test(text) || (!CHANNEL_NAMES.includes(text) && !text.includes(',') && namesFile(text));
  return isFile ? readChannelFile(inputs, text, complete) : readChannelText(text);
}

/** Whether a flag's value stands for a built-in language. A file of that name comes first. */
export function isLanguage(path: string | undefined): boolean {
  return path !== undefined && BUILT_IN_NAMES.includes(path) && !namesFile(path);
}

/** `channel` says which of a built-in language's codebooks to take. */
export async function readCodebook(inputs: Inputs, path?: string, channel?: Channel): Promise<Codebook | undefined> {
  if (path === undefined) return undefined;
  if (isLanguage(path))
    return builtInCodebook(path, getChannel(channel && hasState(channel) ? INNER_CHANNEL : channel));
  if (!existsSync(path) && isChannel(path))
    refuseOption(`${path} is a channel, not a codebook; ${didYouMean(`-c ${path}`)}`);
  const { parseCodebook } = await import('../../codebook/parse.js');
  return inputs.parse(path, parseCodebook);
}

/** 0, as in xz and zstd, is the default: all cores, if the input is long enough to repay starting them. */
export function readThreads(text: string | undefined, { size = 0 }: InputFile): Threads {
  const given = readNumber('--threads', text);
  const { threads = availableParallelism() } = readOptions({ threads: given || undefined }, 'stream');
  return new Threads({ threads, expectedBytes: given ? Number.POSITIVE_INFINITY : size });
}

export async function readEncoding(
  inputs: Inputs,
  values: Values<typeof ENCODING_FLAGS>,
): Promise<EncodeOptions & { symbols?: SymbolModel }> {
  const channel = await readChannel(inputs, values.channel);
  return {
    channel,
    codebook: await readCodebook(inputs, values.codebook, channel),
    bare: values.bare,
    symbols: readModel(values.symbols),
    effort: values.effort as Effort | undefined,
    epsilon: readNumber('--epsilon', values.epsilon),
    method: values.method as Method | undefined,
    blockSize: readSize('--block-size', values['block-size']),
    survive: readShare('--survive', values.survive),
    parity: readParity(values.parity),
    packetSize: readSize('--packet-size', values['packet-size']),
  };
}

export async function readMessageOptions(
  inputs: Inputs,
  values: Values<typeof MESSAGE_FLAGS>,
): Promise<MessageOptions> {
  const channel = await readChannel(inputs, values.channel);
  return {
    channel,
    codebook: await readCodebook(inputs, values.codebook, channel ?? getChannel(MESSAGE_CHANNEL)),
    repair: readNumber('--repair', values.repair),
    format: (values.format ?? 'text') as MessageOptions['format'],
  };
}
