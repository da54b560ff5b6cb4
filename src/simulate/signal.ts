// The start of a message as a signal, in our code and in the one that it would replace.
//
// A *pulse* is a stretch of time at one level, a *segment* is a token with the pulses of its codeword, and a *signal*
// is a named row of segments. A signal lasts as long as its letters cost.
import { type Channel, getChannel } from '../channel/channel.js';
import { graphOf } from '../channel/graph.js';
import { packingOf } from '../channel/packing.js';
import { BASES } from '../channel/rules.js';
import { lettersOf, spell } from '../channel/spelling.js';
import { alphabetOf, LetterUnpacker } from '../codebook/bits.js';
import type { EnglishCode, ListedCode, SharedCode } from '../codebook/shared-code.js';
import { encodeBlock } from '../framing/blocks/encode-block.js';
import { rawSpan } from '../framing/blocks/types/raw.js';
import { type Bits, joinSpans, packLetters } from '../kernel/bits.js';
import { kernelChannelOf, WORD_BYTES } from '../kernel/channel.js';
import { runJob } from '../kernel/job.js';
import { TOKEN_END, type TokenEnd } from '../kernel/tokens.js';
import type { EncoderSettings } from '../link/plan.js';
import { decodeUtf8, encodeUtf8 } from '../platform/bytes.js';
import { type CodeTree, codewordOf } from '../solver/core/tree.js';
import { huffmanTree } from '../solver/exact/huffman.js';
import { Dictionary } from '../symbols/dictionary.js';
import type { Model } from '../symbols/models.js';
import { listTokens, type TokenList, tokenAt } from '../symbols/token-list.js';
import { cellsFor, cellsOf, lineCodesOf } from './baselines/line-codes.js';
import { closingGapOn, hasMorseBaseline, MorseKey } from './baselines/morse.js';
import { tallyBlock } from './baselines/symbol-codes.js';
import { isTrack } from './running-sum.js';
import { Sender, type SenderOptions } from './transmission.js';

export interface Pulse {
  readonly length: number;
  /** 0 is low or silent, and 1 is high or a tone. The bases of DNA take four levels from 0 to 1. */
  readonly level: number;
}

export interface Segment {
  readonly token: Uint8Array;
  readonly pulses: readonly Pulse[];
}

export interface Signal {
  readonly name: string;
  readonly segments: readonly Segment[];
  /** Where no letter stands for particular bytes, each token is a letter's spelling, from this place in the stream. */
  readonly firstLetter?: number;
}

/** Turns letters into pulses. Each call goes on where the last one ended. */
type Modulator = (letters: readonly number[]) => Pulse[];

/** A signal whose segments are made as they are drawn. */
type LazySignal = readonly [name: string, segments: Iterator<Segment, void>];

/** In Morse a dot is one unit of tone and a dash three, and one of silence follows each. */
const TONES: Readonly<Record<string, number>> = { '.': 1, '-': 3 };
/** Enough letters to see the pattern, and few enough to tell them apart. */
const LETTERS_SHOWN = 56;
const OPENING_LETTERS = 200;
/** However few letters they take, no more bytes are shown for each letter that there is room for. */
const BYTES_PER_LETTER = 6 / 7;
/** A code that looks ahead is given so many bytes, twice as many as a signal ever stands for. */
const LOOK_AHEAD_BYTES = 4096;

/** NRZI: the level changes in the middle of each cell that holds a 1. It starts low. */
function nrziWriter(): (cells: string) => Pulse[] {
  let level = 0;
  return (cells) =>
    Array.from(cells).flatMap((cell) => {
      const before = level;
      if (cell === '1') level = 1 - before;
      return [before, level].map((half) => ({ length: 0.5, level: half }));
    });
}

function silence(length: number): Pulse {
  return { length, level: 0 };
}

function modulatorFor(channel: Channel): Modulator {
  const { name, spellings } = channel;
  if (isTrack(channel)) {
    const write = nrziWriter();
    return (letters) => write(spell(letters, spellings));
  }
  const { start, next, costs, letterCount } = graphOf(channel);
  const hasLevels = name === 'binary' || `${spellings}` === `${BASES}`;
  const isMorse = name === 'morse' || name === 'shannon';
  // Other channels say nothing of their signal, so a letter is one tone with a short silence to end it.
  const rest = isMorse ? 1 : Math.min(...channel.costs.filter((cost) => cost > 0)) / 2;
  let state = start;
  return (letters) =>
    letters.flatMap((letter) => {
      const cost = costs[state * letterCount + letter];
      state = next[state * letterCount + letter];
      if (hasLevels) return { length: cost, level: letter / (letterCount - 1) };
      if (name === 'cw') return [...keyMorse(new MorseKey(), spellings[letter]), silence(closingGapOn(channel))];
      const after = Math.min(rest, cost);
      const tone = isMorse ? TONES[spellings[letter].slice(-1)] : cost - after;
      return [silence(cost - tone - after), { length: tone, level: 1 }, silence(after)];
    });
}

function keyMorse(key: MorseKey, character: string): Pulse[] {
  const morse = getChannel('morse');
  return modulatorFor(morse)(lettersOf(key.key(character), morse.spellings) ?? []);
}

export function costOfSegments(segments: readonly Segment[]): number {
  return segments.flatMap(({ pulses }) => pulses).reduce((sum, { length }) => sum + length, 0);
}

function* cutBy(
  tokenEnd: TokenEnd,
  block: Uint8Array,
  pulsesOf: (start: number, end: number) => Pulse[],
): Generator<Segment, void> {
  for (let start = 0, end = 0; start < block.length; start = end) {
    end = tokenEnd(block, start);
    yield { token: block.subarray(start, end), pulses: pulsesOf(start, end) };
  }
}

function unpackLetters(channel: Channel, bits: Bits): number[] {
  const unpacker = new LetterUnpacker(alphabetOf(channel), bits);
  const letters: number[] = [];
  for (let letter = unpacker.read(); letter >= 0; letter = unpacker.read()) letters.push(letter);
  return letters;
}

type Code = { readonly model: Model; readonly tokens: TokenList; readonly tree: CodeTree };

function inCode(block: Uint8Array, channel: Channel, { model, tokens, tree }: Code): Iterator<Segment, void> {
  const [dictionary, modulate] = [Dictionary.of(tokens), modulatorFor(channel)];
  return cutBy(TOKEN_END[model], block, (start, end) => modulate(codewordOf(tree, dictionary.find(block, start, end))));
}

function inRawCode(block: Uint8Array, channel: Channel): Iterator<Segment, void> {
  const [kernelChannel, modulate] = [kernelChannelOf(channel), modulatorFor(channel)];
  const wordEnd: TokenEnd = (bytes, start) => Math.min(bytes.length, start + WORD_BYTES);
  return cutBy(wordEnd, block, (start, end) => {
    const word = block.subarray(start, end);
    const bits = runJob(kernelChannel, (job) => joinSpans(job, [rawSpan(job, kernelChannel, word)]));
    return modulate(unpackLetters(channel, bits));
  });
}

/** A token of a codebook, with the letters of its codeword. */
type Coded = readonly [token: Uint8Array, letters: readonly number[]];

function* cutByListed(block: Uint8Array, { cut, tokens, tree }: ListedCode): Generator<Coded, void> {
  for (const symbol of cut(block.subarray(0, LOOK_AHEAD_BYTES)))
    yield [tokenAt(tokens, symbol), codewordOf(tree, symbol)];
}

/** English tells where its tokens end only as it reads, so it is asked for ever more bytes until one fits. */
function* cutByEnglish(block: Uint8Array, code: EnglishCode): Generator<Coded, void> {
  let { bits } = code.write(block.subarray(0, LOOK_AHEAD_BYTES));
  for (let room = 1, state = 0; bits.length > 0 && room <= LOOK_AHEAD_BYTES; room++) {
    const read = code.read(bits, room, state);
    if (read.plain.length === 0) continue;
    yield [read.plain, unpackLetters(code.channel, { ...bits, length: read.bitCount })];
    bits = { ...bits, start: bits.start + read.bitCount, length: bits.length - read.bitCount };
    [room, state] = [0, read.state];
  }
}

/** A bare message may start with a guard letter. It belongs to no token, but is paid for, so it joins the first. */
function* inSharedCode(block: Uint8Array, code: SharedCode, isBare: boolean): Generator<Segment, void> {
  const { channel, guard } = code;
  const modulate = modulatorFor(channel);
  let needsGuard = isBare;
  for (const [token, letters] of code.kind === 'english' ? cutByEnglish(block, code) : cutByListed(block, code)) {
    const leadIn = needsGuard ? unpackLetters(channel, guard.leadIn(packLetters(letters, packingOf(channel)))) : [];
    needsGuard = false;
    yield { token, pulses: modulate([...leadIn, ...letters]) };
  }
}

/** Codes the first block again, as the writer did, to learn its codewords. Undefined if it went through brotli. */
function ourSignal(block: Uint8Array, settings: EncoderSettings): LazySignal | undefined {
  const { channel, shared, isBare, effort } = settings;
  const [first] = isBare ? [] : encodeBlock({ plain: block, position: 0, effort, isMeasured: false }, settings);
  const plain = block.subarray(0, first?.plainBytes);
  if (first?.code) return ['lopsided', inCode(plain, channel, first.code)];
  if (first?.type === 'raw') return ['lopsided, raw block', inRawCode(plain, channel)];
  if (!shared || first?.type === 'brotli') return undefined;
  return ['lopsided', inSharedCode(plain, shared, isBare)];
}

function rivalSignal(block: Uint8Array, channel: Channel, model: Model): LazySignal {
  if (hasMorseBaseline(channel)) {
    const key = new MorseKey();
    const keyed = (start: number, end: number): Pulse[] => keyMorse(key, decodeUtf8(block.subarray(start, end)));
    return ['International Morse', cutBy(TOKEN_END.chars, block, keyed)];
  }
  const [code] = lineCodesOf(channel);
  const cells = code && cellsOf(code, block.subarray(0, LOOK_AHEAD_BYTES));
  if (cells) {
    const write = nrziWriter();
    const written = (start: number, end: number): Pulse[] =>
      write(cells.slice(cellsFor(code, 8 * start), cellsFor(code, 8 * end)));
    return [code.title, cutBy(TOKEN_END.bytes, block, written)];
  }
  const entries = tallyBlock(block, model);
  const counts = entries.map(([, count]) => count);
  const [tokens, tree] = [listTokens(entries.map(([token]) => token)), huffmanTree(counts, channel.costs)];
  return ['Huffman', inCode(block, channel, { model, tokens, tree })];
}

/** What about so many letters cost. */
function roomOn({ name, costs, capacity }: Channel, letterCount: number): number {
  // At capacity a letter of cost c has the chance 2^(-capacity c), which gives the cost of a typical letter.
  const chances = costs.map((cost) => (cost > 0 ? 2 ** (-capacity * cost) : 0));
  const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value);
  const typical = sum(costs.map((cost, letter) => cost * chances[letter])) / sum(chances) || Math.max(...costs);
  // A letter of `cw` is several tones, so fewer fit.
  return (letterCount * typical) / (name === 'cw' ? 2 : 1);
}

/** Some letters of the real stream. Every stream opens with much the same ones, so those are passed over. */
function lettersAsSent(data: Uint8Array, sender: Sender, letterCount: number): Signal {
  const { channel } = sender.link;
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
  const { channel, blocks, packets } = sender.link;
  const block = data.subarray(0, blocks.settings.blockSize);
  const ownSignal = packets ? undefined : ourSignal(block, blocks.settings);
  if (!ownSignal) return [lettersAsSent(data, sender, letterCount)];

  const [ours, theirs] = [ownSignal, rivalSignal(block, channel, options.symbols ?? 'bytes')].map(([name, rest]) => {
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
