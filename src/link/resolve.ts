// Turns a caller's options into a plan. This is the only place that knows what the options mean together.
import {
  type Channel,
  type ChannelDescription,
  getChannel,
  getStatelessChannel,
  runLimitsOf,
} from '../channel/channel.js';
import { hasState } from '../channel/graph.js';
import { onBinary } from '../codebook/binary.js';
import { builtInCodebook, builtInNameOf } from '../codebook/built-in.js';
import { sharedCodeOf } from '../codebook/compile.js';
import { refuseOption } from '../errors.js';
import { type MessagePlan, NARROW, type ReadingPlan, type WritingPlan } from '../framing/plan.js';
import type { Keying } from '../medium/medium.js';
import { lettersOn } from '../medium/sound/medium.js';
import { checkEpsilon } from '../solver/options.js';
import { checkKeys } from '../text/options.js';
import {
  type CheckedOptions,
  type DecodeOptions,
  type EncodeOptions,
  type MessageOptions,
  optionNames,
  readOptions,
  readOptionsWith,
} from './options.js';

/** Packets put bytes on the real channel, so the stream inside them is written for this one. */
export const INNER_CHANNEL = 'binary';
const DEFAULT_BLOCK_SIZE = 2 ** 20;
export const DEFAULT_KEYING = { wpm: 20, pitch: 600 };
const FLUX_FORMATS = ['flux', 'scp'];
export const MESSAGE_CHANNEL = 'cw';
const MESSAGE_LANGUAGE = 'english';

export function messageChannel(description: ChannelDescription): Channel {
  return getStatelessChannel(description, (name) =>
    refuseOption(`the channel ${name} has state, so no message can stand alone on it; use encode`),
  );
}

/** Also warns of keys that look mistyped. */
function optionsFor(
  given: object,
  use: 'write' | 'read' | 'message',
  readChannel: typeof messageChannel,
): CheckedOptions {
  return readOptionsWith(readChannel, checkKeys(given, optionNames(use).concat(optionNames('stream'))), use);
}

/** The channel that is given, or else the codebook's. */
function channelOf({ channel, codebook, bare }: CheckedOptions): Channel | undefined {
  const own = codebook?.shared.channel;
  if (own && channel && channel.name !== own.name) {
    refuseOption(`the codebook is for the channel ${own.name}, not ${channel.name}`);
  }
  if (bare && !own) refuseOption('a bare message needs a codebook');
  return channel ?? own;
}

function keyingOf({ wpm = DEFAULT_KEYING.wpm, pitch = DEFAULT_KEYING.pitch }: CheckedOptions): Keying {
  return { wpm, pitch };
}

function checkSound({ format, wpm, pitch }: CheckedOptions, channel: Channel): void {
  if (format === 'wav' && !lettersOn(channel)) refuseOption(`sound needs the channel cw or morse, not ${channel.name}`);
  if (format !== 'wav' && (wpm ?? pitch) !== undefined) refuseOption('wpm and pitch are only for the format wav');
}

/** The plan for letters that go straight to a medium. */
function directPlan(options: CheckedOptions): WritingPlan {
  const { codebook, shared } = options.codebook ?? {};
  const { bare, effort: breadth = NARROW, symbols: model = shared?.model ?? 'bytes' } = options;
  const channel = channelOf(options) ?? getChannel();
  if (bare && breadth !== NARROW)
    refuseOption("a bare message is its codebook's codewords, so more effort has no choice");
  if (shared && model !== shared.model) refuseOption(`the codebook's symbols are ${shared.model}, not ${model}`);
  return {
    framing: bare ? 'bare' : 'blocks',
    medium: options.format ?? 'packed',
    cell: options.cell,
    keying: keyingOf(options),
    channel,
    codebook,
    shared,
    model,
    breadth,
    solver: { epsilon: options.epsilon ?? checkEpsilon(undefined), method: options.method ?? 'search' },
    blockSize: options.blockSize ?? DEFAULT_BLOCK_SIZE,
    protection: {},
    inner: undefined,
  };
}

/** The plan of the stream inside packets. A codebook for the packets' own channel has its code moved to the inner one. */
function innerPlan(options: CheckedOptions, channel: Channel): WritingPlan {
  const inner = { ...options, format: 'packed', channel: getChannel(INNER_CHANNEL) } as const;
  const shared = options.codebook?.shared;
  if (!shared || shared.channel.name === INNER_CHANNEL) return directPlan(inner);
  const name = shared.channel.name === channel.name ? builtInNameOf(shared) : undefined;
  if (!name) {
    return {
      ...directPlan({ ...inner, channel }),
      channel: inner.channel,
      shared: onBinary(shared),
      hasMovedCode: true,
    };
  }
  return directPlan({ ...inner, ...readOptions({ codebook: builtInCodebook(name, inner.channel) }, 'write') });
}

/** Blocks go inside packets if they must survive noise, or if the channel has state. */
export function resolveWriting(given: EncodeOptions = {}): WritingPlan {
  const options = optionsFor(given, 'write', getChannel);
  const { survive, parity, packetSize, format = 'packed' } = options;
  const channel = options.channel ?? options.codebook?.shared.channel ?? getChannel();
  checkSound(options, channel);
  const isFlux = FLUX_FORMATS.includes(format);
  if (isFlux && !runLimitsOf(channel)) {
    refuseOption(`the format ${format} needs an RLL channel, such as rll:2,7; ${channel.name} has no cells`);
  }
  if (!isFlux && options.cell !== undefined) refuseOption('a cell is only for the formats flux and scp');
  if ((survive ?? parity ?? packetSize) === undefined && !hasState(channel)) return directPlan(options);
  if (survive !== undefined && parity !== undefined) refuseOption('give survive or parity, not both');
  if (options.bare)
    refuseOption('a bare message has no packets, so it cannot have parity or go on a channel with state');
  const inner = innerPlan(options, channel);
  return { ...inner, framing: 'packets', medium: format, channel, protection: { survive, parity, packetSize }, inner };
}

export function resolveReading(given: DecodeOptions = {}): ReadingPlan {
  const options = optionsFor(given, 'read', getChannel);
  const { bare, cell, recover, onRepair, maxOutputLength = Number.POSITIVE_INFINITY } = options;
  const shared = options.codebook?.shared;
  if (recover && bare) refuseOption('a bare message has no checksums, so it cannot be recovered');
  // A codebook for the inner channel may serve a stream on any other, inside its packets.
  const mayBeInner = !bare && shared?.channel.name === INNER_CHANNEL;
  const channel = (mayBeInner && options.channel) || channelOf(options);
  const framings = bare ? (['bare'] as const) : (['blocks', 'packets'] as const);
  return { framings, innerFramings: ['blocks'], channel, shared, cell, maxOutputLength, recover, onRepair };
}

export function resolveMessages(given: MessageOptions = {}): MessagePlan {
  const options = optionsFor(given, 'message', messageChannel);
  if (FLUX_FORMATS.includes(options.format ?? '')) refuseOption(`messages cannot be ${options.format}; use encode`);
  const channel = channelOf(options) ?? messageChannel(MESSAGE_CHANNEL);
  const shared = options.codebook?.shared ?? sharedCodeOf(builtInCodebook(MESSAGE_LANGUAGE, channel));
  checkSound(options, channel);
  return {
    medium: options.format ?? 'packed',
    keying: keyingOf(options),
    channel,
    shared,
    repair: options.repair ?? 1,
  };
}
