// Finds the codewords of a message's start, in our code and in the one that it would replace.
//
// A *segment* is a token with the pulses of its codeword (pulses.ts), and a *signal* is a named row of segments.
import type { Channel } from '../channel/channel.js';
import { type Bits, packingOf, unpackLetters } from '../channel/packing.js';
import type { SharedCode } from '../codebook/shared-code.js';
import { encodeBlock } from '../framing/blocks/encode-block.js';
import { rawSpan } from '../framing/blocks/types/raw.js';
import { findBody, type MessageCode } from '../framing/message/message.js';
import type { WritingPlan } from '../framing/plan.js';
import { joinSpans } from '../kernel/bits.js';
import { kernelChannelOf, WORD_BYTES } from '../kernel/channel.js';
import { runJob } from '../kernel/job.js';
import { type TokenEnd, tokenEndIn } from '../kernel/tokens.js';
import { decodeUtf8, encodeUtf8 } from '../platform/bytes.js';
import { type CodeTree, codewordOf } from '../solver/core/tree.js';
import { huffmanTree } from '../solver/exact/huffman.js';
import { Dictionary } from '../symbols/dictionary.js';
import type { Model } from '../symbols/models.js';
import { listTokens, type TokenList } from '../symbols/token-list.js';
import { cellsFor, cellsOf, lineCodesOf } from './baselines/line-codes.js';
import { asTelegram, closingGapOn, hasMorseBaseline, MorseKey } from './baselines/morse.js';
import { tallyBlock } from './baselines/symbol-codes.js';
import { keyMorse, modulatorFor, nrziWriter, type Pulse, roomOn, silence } from './pulses.js';
import { Sender, type SenderOptions } from './transmission.js';

interface Segment {
  readonly token: Uint8Array;
  readonly pulses: readonly Pulse[];
  /** What it is called, if it stands for no token. */
  readonly label?: string;
}

export interface Signal {
  readonly name: string;
  readonly segments: readonly Segment[];
  /** Where no letter stands for particular bytes, each token is a letter's spelling, from this place in the stream. */
  readonly firstLetter?: number;
}

/** A signal whose segments are made as they are drawn. */
type LazySignal = readonly [name: string, segments: Iterator<Segment, void>];

/** Enough letters to see the pattern, and few enough to tell them apart. */
const LETTERS_SHOWN = 56;
/** Every stream starts with much the same letters, so this many are passed over. */
const OPENING_LETTERS = 200;
/** A signal shows at most this many bytes for each letter asked for, however well they compress. */
const BYTES_PER_LETTER = 6 / 7;
/** A code that looks ahead is given this many bytes, which is twice the most that a signal shows. */
const LOOK_AHEAD_BYTES = 4096;

export function costOfSegments(segments: readonly Segment[]): number {
  return segments.flatMap(({ pulses }) => pulses).reduce((sum, { length }) => sum + length, 0);
}

type PulsesOf = (start: number, end: number) => Pulse[];

function* cutBy(tokenEnd: TokenEnd, block: Uint8Array, pulsesOf: PulsesOf): Generator<Segment, void> {
  for (let start = 0, end = 0; start < block.length; start = end) {
    end = tokenEnd(block, start);
    yield { token: block.subarray(start, end), pulses: pulsesOf(start, end) };
  }
}

type Code = { readonly model: Model; readonly tokens: TokenList; readonly tree: CodeTree };

function inCode(block: Uint8Array, channel: Channel, { model, tokens, tree }: Code): Iterator<Segment, void> {
  const dictionary = Dictionary.of(tokens);
  const modulate = modulatorFor(channel);
  const coded: PulsesOf = (start, end) => modulate(codewordOf(tree, dictionary.find(block, start, end)));
  return cutBy(tokenEndIn(model), block, coded);
}

function inRawCode(block: Uint8Array, channel: Channel): Iterator<Segment, void> {
  const kernelChannel = kernelChannelOf(channel);
  const modulate = modulatorFor(channel);
  const wordEnd: TokenEnd = (bytes, start) => Math.min(bytes.length, start + WORD_BYTES);
  return cutBy(wordEnd, block, (start, end) => {
    const word = block.subarray(start, end);
    const bits = runJob(kernelChannel, (job) => joinSpans(job, [rawSpan(job, kernelChannel, word)]));
    return modulate(unpackLetters(bits, kernelChannel.packing));
  });
}

/** Each token with its letters. A reader stops before a token that has no room, so the room grows until one fits. */
function* codewordsOf(block: Uint8Array, code: SharedCode): Generator<[token: Uint8Array, bits: Bits], void> {
  let { bits } = code.write(block.subarray(0, LOOK_AHEAD_BYTES));
  for (let room = 1, state = 0; bits.length > 0 && room <= LOOK_AHEAD_BYTES; room++) {
    const read = code.read(bits, room, state);
    if (read.plain.length === 0) continue;
    yield [read.plain, { ...bits, length: read.bitCount }];
    bits = { ...bits, start: bits.start + read.bitCount, length: bits.length - read.bitCount };
    room = 0;
    state = read.state;
  }
}

/** A bare message may start with a guard letter. It belongs to no token, but is paid for, so it joins the first. */
function* inSharedCode(block: Uint8Array, code: SharedCode, isBare: boolean): Generator<Segment, void> {
  const packing = packingOf(code.channel);
  const modulate = modulatorFor(code.channel);
  let needsGuard = isBare;
  for (const [token, bits] of codewordsOf(block, code)) {
    const leadIn = needsGuard ? unpackLetters(code.guard.leadIn(bits), packing) : [];
    needsGuard = false;
    yield { token, pulses: modulate([...leadIn, ...unpackLetters(bits, packing)]) };
  }
}

/** The check, and then each token. The last takes the letters that are left, which may hold a guard. */
function* inMessage(data: Uint8Array, code: MessageCode): Generator<Segment, void> {
  const { channel, shared, repair } = code;
  const modulate = modulatorFor(channel);
  const letters = code.write(data);
  const check = letters.splice(0, findBody(letters, channel, shared.fingerprint, repair));
  yield { token: new Uint8Array(0), pulses: modulate(check), label: 'check' };
  let bytesLeft = data.length;
  for (const [token, bits] of codewordsOf(data, shared)) {
    bytesLeft -= token.length;
    const count = bytesLeft > 0 ? unpackLetters(bits, packingOf(channel)).length : letters.length;
    yield { token, pulses: modulate(letters.splice(0, count)) };
  }
}

/** Codes the first block again, as the writer did, to learn its codewords. Undefined if it went through brotli. */
function ourSignal(block: Uint8Array, plan: WritingPlan): LazySignal | undefined {
  const { channel, shared, breadth } = plan;
  const isBare = plan.framing === 'bare';
  const [first] = isBare ? [] : encodeBlock({ plain: block, position: 0, breadth, isMeasured: false }, plan);
  const plain = block.subarray(0, first?.plainBytes);
  if (first?.code) return ['lopsided', inCode(plain, channel, first.code)];
  if (first?.type === 'raw') return ['lopsided, raw block', inRawCode(plain, channel)];
  if (!shared || first?.type === 'brotli') return undefined;
  return ['lopsided', inSharedCode(plain, shared, isBare)];
}

function rivalSignal(block: Uint8Array, channel: Channel, model: Model): LazySignal {
  if (hasMorseBaseline(channel)) {
    const key = new MorseKey();
    const text = encodeUtf8(asTelegram(decodeUtf8(block)));
    const keyed: PulsesOf = (start, end) => keyMorse(key, decodeUtf8(text.subarray(start, end)));
    return ['International Morse', cutBy(tokenEndIn('chars'), text, keyed)];
  }
  const [code] = lineCodesOf(channel);
  const cells = code && cellsOf(code, block.subarray(0, LOOK_AHEAD_BYTES));
  if (cells) {
    const write = nrziWriter();
    const written: PulsesOf = (start, end) => write(cells.slice(cellsFor(code, 8 * start), cellsFor(code, 8 * end)));
    return [code.title, cutBy(tokenEndIn('bytes'), block, written)];
  }
  const entries = tallyBlock(block, model);
  const counts = entries.map(([, count]) => count);
  const tokens = listTokens(entries.map(([token]) => token));
  const tree = huffmanTree(counts, channel.costs);
  return ['Huffman', inCode(block, channel, { model, tokens, tree })];
}

/** Some letters of the real stream, from just after its opening. */
function lettersAsSent(data: Uint8Array, sender: Sender, letterCount: number): Signal {
  const { channel } = sender.link.plan;
  const { spellings } = channel;
  const wanted = OPENING_LETTERS + letterCount;
  const decoder = new TextDecoder();
  let text = '';
  for (const piece of sender.sendWhole(data)) {
    text += decoder.decode(piece, { stream: true });
    if (text.length >= wanted * Math.max(...spellings.map(({ length }) => length))) break;
  }
  const modulate = modulatorFor(channel);
  const all: Segment[] = [];
  for (let offset = 0; all.length < wanted; ) {
    const letter = spellings.findIndex((spelling) => text.startsWith(spelling, offset));
    if (letter < 0) break;
    all.push({ token: encodeUtf8(spellings[letter]), pulses: modulate([letter]) });
    offset += spellings[letter].length;
  }
  const firstLetter = Math.max(0, all.length - letterCount);
  let room = roomOn(channel, letterCount);
  const segments: Segment[] = [];
  for (const segment of all.slice(firstLetter)) {
    segments.push(segment);
    room -= costOfSegments([segment]);
    if (room < 0) break;
  }
  return { name: 'lopsided', segments, firstLetter };
}

/**
 * Our signal for the start of `data`, and a rival's, without headers. Both hold the same bytes, but for a last token
 * that runs past the other's. Packets and brotli mix the bytes, so with them there is only our signal, by letter.
 * The longer one takes about `letterCount` letters.
 */
export function openingSignals(data: Uint8Array, options: SenderOptions, letterCount = LETTERS_SHOWN): Signal[] {
  if (data.length === 0) return [];
  const sender = new Sender(options);
  const { plan } = sender.link;
  const { channel } = plan;
  const block = data.subarray(0, plan.blockSize);
  const ownSignal = plan.inner ? undefined : ourSignal(block, plan);
  if (!ownSignal) return [lettersAsSent(data, sender, letterCount)];
  return keptLevel([ownSignal, rivalSignal(block, channel, options.symbols ?? 'bytes')], channel, letterCount);
}

/** As `openingSignals`, for a checked message, whose check is shown. */
export function messageSignals(data: Uint8Array, code: MessageCode, letterCount: number): Signal[] {
  const { channel } = code;
  return keptLevel([['lopsided', inMessage(data, code)], rivalSignal(data, channel, 'bytes')], channel, letterCount);
}

/** Draws on our signal and the rival's in turn, so that they hold the same bytes. */
function keptLevel(signals: readonly [LazySignal, LazySignal], channel: Channel, letterCount: number): Signal[] {
  const [ours, theirs] = signals.map(([name, rest]) => {
    return { name, rest, plainBytes: 0, cost: 0, segments: [] as Segment[] };
  });
  const extend = (signal: typeof ours): boolean => {
    const { value } = signal.rest.next();
    if (!value) return false;
    signal.segments.push(value);
    signal.plainBytes += value.token.length;
    signal.cost += costOfSegments([value]);
    return true;
  };
  const room = roomOn(channel, letterCount);
  const mostBytes = Math.min(BYTES_PER_LETTER * letterCount, LOOK_AHEAD_BYTES / 2);
  while (extend(ours)) {
    while (theirs.plainBytes < ours.plainBytes && extend(theirs));
    if (ours.plainBytes >= mostBytes || Math.max(ours.cost, theirs.cost) >= room) break;
  }
  const last = theirs.segments.findLastIndex(({ pulses }) => pulses.length > 0);
  const segments = theirs.segments.map(({ token, pulses }, index) => {
    return { token, pulses: index === last ? [...pulses, silence(closingGapOn(channel))] : pulses };
  });
  return [
    { name: ours.name, segments: ours.segments },
    { name: theirs.name, segments },
  ];
}
