// The one table of options: which calls take each, and how its value is checked. resolve.ts checks how they go together.
import { type Channel, type ChannelDescription, getChannel } from '../channel/channel.js';
import type { Codebook } from '../codebook/codebook.js';
import { sharedCodeOf } from '../codebook/compile.js';
import { checkChoice, checkOptions, checkWhole, refuseOption, showValue } from '../errors.js';
import { type Breadth, type Damage, NARROW, type Protection, type Repair } from '../framing/plan.js';
import { MAX_BLOCK_BYTES, MAX_PACKET_SIZE, MIN_PACKET_SIZE } from '../limits.js';
import type { Format } from '../medium/medium.js';
import { checkEpsilon, checkMethod, checkSignal, type Method } from '../solver/options.js';
import { checkModel, MODELS, type Model } from '../symbols/models.js';

export type Effort = 'fast' | 'good' | 'best';

/** What both ends must agree on. */
interface CommonOptions {
  /** `telegraph` by default, or the codebook's. A decoder needs it only for `text` on a channel that is not built in. */
  readonly channel?: ChannelDescription;
  /** A code that both ends hold, so that the stream need not carry one. */
  readonly codebook?: Codebook;
  /** Codewords alone: no header, no checksum, no end mark. Needs a codebook. */
  readonly bare?: boolean;
  /** Nanoseconds in a cell of flux. By default the shortest interval takes 4,000. A decoder seldom needs it. */
  readonly cell?: number;
}

/** How the format `wav` is keyed. A receiver finds both for itself. */
interface KeyingOptions {
  /** Words a minute, from 5 to 60; 20 by default. */
  readonly wpm?: number;
  /** The tone in hertz, from 250 to 2,500; 600 by default. */
  readonly pitch?: number;
}

export interface EncodeOptions extends CommonOptions, Protection, KeyingOptions {
  /** `packed` (the default) holds the letters as bits; `text` spells them; `wav` keys them; `flux` and `scp` time them. */
  readonly format?: Format;
  /** How bytes are cut into symbols: `bytes` by default, or as the codebook was trained. */
  readonly symbols?: Model;
  /** `fast` (the default) uses `symbols` alone. `good` and `best` give each block the cheapest model, or brotli. */
  readonly effort?: Effort;
  /** Each block's code costs at most 1 + epsilon times the optimum; 0.01 by default. */
  readonly epsilon?: number;
  /** How each block's code is built: `search` (the default), or `paper` for the scheme as published. */
  readonly method?: Method;
  /** Plain bytes in a block: 1 MiB by default, 16 MiB at most. */
  readonly blockSize?: number;
}

export interface DecodeOptions extends CommonOptions {
  /** Fails with OUTPUT_TOO_LARGE, before it decodes the block that would pass this many bytes. */
  readonly maxOutputLength?: number;
  /** Delivers every block that can be verified, and reports damage to this function where it would have failed. */
  readonly recover?: (damage: Damage) => void;
  /** Called at the end of each stream of packets that arrived damaged, and again if a few stray letters follow it. */
  readonly onRepair?: (repair: Repair) => void;
}

/**
 * What both ends of a link for messages must agree on.
 *
 * @example
 * const link: MessageOptions = { codebook: english('cw'), repair: 2, format: 'text' };
 */
export interface MessageOptions extends KeyingOptions {
  /** The built-in English by default. */
  readonly codebook?: Codebook;
  /** The codebook's by default, or else `cw`. It must have no state. */
  readonly channel?: ChannelDescription;
  /** How many errors in a message are mended: 0, 1 (the default) or 2. */
  readonly repair?: number;
  /** `packed` (the default) holds the letters as bits; `text` spells them; `wav` keys them, in a sender's stream. */
  readonly format?: Exclude<Format, 'flux' | 'scp'>;
}

const FORMATS: readonly Format[] = ['packed', 'text', 'wav', 'flux', 'scp'];

/**
 * Neither of brotli's qualities tells what the other gives. On noise whose bytes depend on their neighbours only the
 * higher gains anything, and on a list of consecutive numbers the lower is nearly four times as good.
 */
const BREADTHS: Readonly<Record<Effort, Breadth>> = {
  fast: NARROW,
  good: { triesAllModels: true, brotliQualities: [5] },
  best: { triesAllModels: true, brotliQualities: [5, 11] },
};
export const EFFORTS = Object.keys(BREADTHS) as readonly Effort[];

export const REPAIR_LEVELS = [0, 1, 2];
const MOST_PARITY_SHARE = 10;
const MOST_THREADS = 256;
const LEAST_CELL = 10;
const MOST_CELL = 1e9;

function checkShare(name: string, value: number | null, most: number): number | undefined {
  if (value === null || (typeof value === 'number' && value >= 0 && value <= most)) return value ?? undefined;
  return refuseOption(`${name} must be a number from 0 to ${most}, got ${showValue(value)}`);
}

function checkRange(name: string, value: number, least: number, most: number, unit: string): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  return refuseOption(`${name} must be from ${least} to ${most} ${unit}, got ${showValue(value)}`);
}

function checkType<Value>(value: Value, type: 'boolean' | 'function', problem: string): Value {
  return typeof value === type ? value : refuseOption(`${problem}, got ${showValue(value)}`);
}

/** Who reads an option: a writer, a reader, either end of messages, a simulation, or the stream around any of them. */
type Use = 'write' | 'read' | 'message' | 'simulate' | 'stream';

function option<Given, Value>(uses: string, check: (given: Given) => Value): { uses: string[]; check: typeof check } {
  return { uses: uses.split(' '), check };
}

const OPTIONS = {
  codebook: option('write read message simulate', (codebook: Codebook) => ({
    codebook,
    shared: sharedCodeOf(codebook),
  })),
  // `readOptionsWith` has made it a channel by then.
  channel: option('write read message simulate', (channel: Channel) => channel),
  bare: option('write read simulate', (bare: boolean) => checkType(bare, 'boolean', 'bare must be true or false')),
  format: option('write message', (format) => checkChoice('format', format, FORMATS)),
  cell: option('write read', (cell: number) => checkRange('the cell', cell, LEAST_CELL, MOST_CELL, 'nanoseconds')),
  wpm: option('write message', (wpm: number) => checkRange('the keying speed', wpm, 5, 60, 'words a minute')),
  pitch: option('write message', (pitch: number) => checkRange('the pitch', pitch, 250, 2500, 'Hz')),
  symbols: option('write simulate', (model) => checkModel(model, MODELS)),
  effort: option('write simulate', (effort) => BREADTHS[checkChoice('effort', effort, EFFORTS)]),
  epsilon: option('write simulate', checkEpsilon),
  method: option('write simulate', checkMethod),
  blockSize: option('write simulate', (size: number) => checkWhole('the block size', size, 1, MAX_BLOCK_BYTES)),
  survive: option('write simulate', (rate: number | null) => checkShare('survive', rate, 1)),
  parity: option('write simulate', (share: number | null) => checkShare('parity', share, MOST_PARITY_SHARE)),
  packetSize: option('write simulate', (size: number | null) =>
    size === null ? undefined : checkWhole('the packet size', size, MIN_PACKET_SIZE, MAX_PACKET_SIZE),
  ),
  repair: option('message', (level) => checkChoice('repair', level, REPAIR_LEVELS)),
  maxOutputLength: option('read', (most: number) =>
    most === Number.POSITIVE_INFINITY ? most : checkWhole('the output limit', most, 0, Number.MAX_SAFE_INTEGER),
  ),
  recover: option('read', (report: DecodeOptions['recover']) =>
    checkType(report, 'function', 'recover must be a function to report to'),
  ),
  onRepair: option('read', (report: DecodeOptions['onRepair']) =>
    checkType(report, 'function', 'onRepair must be a function'),
  ),
  threads: option('stream', (threads: number) => checkWhole('threads', threads, 1, MOST_THREADS)),
  signal: option('stream', checkSignal),
  highWaterMark: option('stream', (mark: number) => checkWhole('highWaterMark', mark, 0, Number.MAX_SAFE_INTEGER)),
};

type OptionName = keyof typeof OPTIONS;
export type CheckedOptions = { readonly [Name in OptionName]?: ReturnType<(typeof OPTIONS)[Name]['check']> };

const namesByUse = new Map<Use, OptionName[]>();

export function optionNames(use: Use): readonly OptionName[] {
  const names =
    namesByUse.get(use) ?? (Object.keys(OPTIONS) as OptionName[]).filter((name) => OPTIONS[name].uses.includes(use));
  namesByUse.set(use, names);
  return names;
}

/** The options that are given for this use, each checked. Others are ignored, since one object often serves both ends. */
export function readOptions(options: object, use: Use): CheckedOptions {
  return readOptionsWith(getChannel, options, use);
}

/** The same, with the caller's reader of channels. Messages allow no state, and their bundle is small without the graphs. */
export function readOptionsWith(
  readChannel: (description: ChannelDescription) => Channel,
  options: object,
  use: Use,
): CheckedOptions {
  const given = checkOptions(options) as Record<string, unknown>;
  const checked: Record<string, unknown> = {};
  for (const name of optionNames(use)) {
    const value = given[name];
    if (value === undefined) continue;
    const read = name === 'channel' ? readChannel(value as ChannelDescription) : value;
    checked[name] = OPTIONS[name].check(read as never);
  }
  return checked;
}
