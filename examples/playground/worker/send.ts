// The job behind Send: what a message costs beside the standard codes, and its letters and signal.
import { costOfLetters } from '../../../src/channel/channel.js';
import { lettersOn, signsOn } from '../../../src/medium/sound/medium.js';
import { decodeUtf8 } from '../../../src/platform/bytes.js';
import { cellsOf, lineCodesOf } from '../../../src/simulate/baselines/line-codes.js';
import { gzipBaseline, metersFor } from '../../../src/simulate/baselines/meters.js';
import { hasMorseBaseline, morseCostOf } from '../../../src/simulate/baselines/morse.js';
import type { PricedCode, Simulation } from '../../../src/simulate/report.js';
import { messageSignals, openingSignals, type Signal } from '../../../src/simulate/signal.js';
import { discard, Sender } from '../../../src/simulate/transmission.js';
import type { Channel } from '../../../src/web.js';
import { blame, type Progress } from '../jobs.js';
import { type Link, linkFor, type SendRequest, SIGNAL_LETTERS } from './link.js';
import { inMorse, MORSE_NAME } from './morse.js';
import { printCommand, shellWord } from './shell.js';

/** As `lopsided simulate` reports them. The header of a message is its check. */
export interface Costs extends Pick<Simulation, 'channel' | 'plainBytes' | 'cost' | 'headerShare'> {
  /** How many checked messages there are; 0 for a stream. */
  readonly messageCount: number;
  readonly baselines: readonly PricedCode[];
}

/** The text of one code's letters. */
export interface Letters {
  readonly name: string;
  readonly text: string;
  /** False if there are too many to keep, and `text` is only their start. */
  readonly isWhole: boolean;
  /** The dots and dashes of each transmission, if all of it can be keyed. */
  readonly signs?: readonly string[] | undefined;
}

export interface Sent {
  readonly costs: Costs;
  /** Ours first, in both. */
  readonly signals: readonly Signal[];
  readonly letters: readonly Letters[];
  /** How many bytes the signals would hold if they were not cut. */
  readonly signalBytes: number;
  /** Whether a receiver can take our letters as sound. */
  readonly hasSound: boolean;
  readonly note: string | undefined;
  readonly commands: readonly [write: string, read: string];
}

/** At least a block, since the code of the first bytes depends on all of it. */
const OPENING_BYTES = 2 ** 21;
const MOST_KEPT_CHARACTERS = 2 ** 24;
/** Far more than anyone would listen to. */
const MOST_KEYED_CHARACTERS = 2 ** 16;
/** So much is put into a rival's letters. */
const RIVAL_BYTES = 2 ** 14;

type Priced = Pick<Costs, 'cost' | 'headerShare'> & Pick<Letters, 'text' | 'isWhole'>;

/** Takes the data a block at a time, and gives a figure for it. */
interface Gauge<Figure> {
  add(block: Uint8Array<ArrayBuffer>): unknown;
  finish(): Figure | Promise<Figure>;
}

/** The baseline `gzip | lopsided encode`, with the browser's own gzip. */
function gzipGauge(channel: Channel): Gauge<PricedCode[]> {
  const sender = new Sender({ channel }, 'packed');
  const { readable, writable } = new CompressionStream('gzip');
  const sending = readable.pipeTo(new WritableStream({ write: (chunk) => discard(sender.write(chunk)) }));
  const writer = writable.getWriter();
  return {
    add: (bytes) => writer.write(bytes),
    async finish() {
      await Promise.all([writer.close(), sending]);
      discard(sender.end());
      return [gzipBaseline(sender.statistics.cost)];
    },
  };
}

function streamGauge(sender: Sender): Gauge<Priced> {
  const decoder = new TextDecoder();
  let text = '';
  let isWhole = true;
  const keep = (pieces: Iterable<Uint8Array>): void => {
    for (const piece of pieces) {
      isWhole &&= text.length < MOST_KEPT_CHARACTERS;
      if (isWhole) text += decoder.decode(piece, { stream: true });
    }
  };
  return {
    add: (block) => keep(sender.write(block)),
    finish() {
      keep(sender.end());
      return { text, isWhole, cost: sender.statistics.cost, headerShare: sender.statistics.headerShare };
    },
  };
}

/** Encodes all the data, as a stream unless it goes as messages, and prices it in the standard codes. */
async function price({ source, options, messages }: Link, progress: Progress): Promise<[Priced, PricedCode[]]> {
  const { channel, symbols = 'bytes' } = options;
  const sender = blame('own', () => new Sender(options));
  const ours = messages ? { add: () => {}, finish: () => priceMessages(messages) } : streamGauge(sender);
  const rivals: Gauge<PricedCode[]>[] = [...metersFor(channel, symbols), gzipGauge(channel)];
  // The standard codes are fitted to the same blocks as ours.
  const { blockSize } = sender.link.plan;
  for (let offset = 0; offset < source.size; offset += blockSize) {
    progress(offset / source.size);
    const block = await source.read(offset, offset + blockSize);
    for (const gauge of [ours, ...rivals]) await gauge.add(block);
  }
  const baselines = (await Promise.all(rivals.map((rival) => rival.finish()))).flat();
  const byMessage = (code: PricedCode): PricedCode =>
    messages && code.name === 'international-morse' ? { ...code, cost: morseCostOf(messages.lines, channel) } : code;
  return [await ours.finish(), baselines.map(byMessage)];
}

function priceMessages({ link, lines }: NonNullable<Link['messages']>): Priced {
  const { channel, shared } = link.code;
  const letters = lines.flatMap((line) => link.code.write(line));
  const cost = costOfLetters(letters, channel);
  const payload = lines.reduce((sum, line) => sum + shared.write(line).cost, 0);
  const text = lines.map((line) => `${decodeUtf8(link.write(line))}\n`).join('');
  return { text, isWhole: true, cost, headerShare: 1 - payload / cost };
}

/** The letters of `telegraph` have the timing of Morse's dots and dashes, so a key can send them too. */
function signsOf(text: string, { options: { channel }, messages }: Link): Letters['signs'] {
  if (text.length > MOST_KEYED_CHARACTERS) return undefined;
  const transmissions = messages ? text.split('\n').slice(0, -1) : [text.replaceAll('\n', '')];
  if (lettersOn(channel)) return transmissions.map((each) => signsOn(channel, each));
  return channel.name === 'telegraph' ? transmissions : undefined;
}

function standardLetters(opening: Uint8Array, { options: { channel }, messages }: Link): Letters[] {
  const plain = opening.subarray(0, RIVAL_BYTES);
  const isWhole = plain.length === opening.length;
  if (hasMorseBaseline(channel)) {
    const signs = (messages?.lines ?? [plain]).map((each) => inMorse(decodeUtf8(each))).filter(Boolean);
    return [{ name: MORSE_NAME, text: signs.join('\n'), isWhole, signs: isWhole ? signs : undefined }];
  }
  const [code] = lineCodesOf(channel);
  const cells = code && cellsOf(code, plain);
  return cells ? [{ name: code.title, text: cells, isWhole }] : [];
}

function commandsFor({ message }: SendRequest, { commands: [write, read] }: Link): Sent['commands'] {
  const output = typeof message !== 'string' && message.name === 'letters.txt' ? 'sent.txt' : 'letters.txt';
  const writing = `lopsided ${write} -o ${output}`;
  return [
    typeof message === 'string' ? `${printCommand(message)} | ${writing}` : `${writing} < ${shellWord(message.name)}`,
    `lopsided ${read} ${output}`,
  ];
}

export async function sendJob(request: SendRequest, progress: Progress): Promise<Sent> {
  const link = await linkFor(request);
  const { source, options, messages, note } = link;
  const [{ text, isWhole, cost, headerShare }, baselines] = await price(link, progress);
  const opening = await source.read(0, OPENING_BYTES);
  const messageCount = messages?.lines.length ?? 0;
  return {
    costs: { channel: options.channel.name, plainBytes: source.size, cost, headerShare, messageCount, baselines },
    signals: messages
      ? messageSignals(messages.lines[0], messages.link.code, SIGNAL_LETTERS)
      : openingSignals(opening, options, SIGNAL_LETTERS),
    letters: [{ name: 'lopsided', text, isWhole, signs: signsOf(text, link) }, ...standardLetters(opening, link)],
    signalBytes: messages?.lines[0].length ?? source.size,
    hasSound: lettersOn(options.channel) !== undefined,
    note,
    commands: commandsFor(request, link),
  };
}
