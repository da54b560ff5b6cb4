// The job behind Send: what a message costs beside the standard codes, and its first letters and signal.
import { decodeUtf8 } from '../../../src/platform/bytes.js';
import { cellsOf, lineCodesOf } from '../../../src/simulate/baselines/line-codes.js';
import { gzipBaseline, metersFor } from '../../../src/simulate/baselines/meters.js';
import { asTelegram, hasMorseBaseline, MorseKey } from '../../../src/simulate/baselines/morse.js';
import type { PricedCode, Simulation } from '../../../src/simulate/report.js';
import { openingSignals, type Signal } from '../../../src/simulate/signal.js';
import { discard, Sender } from '../../../src/simulate/transmission.js';
import type { Channel } from '../../../src/web.js';
import { blame, type Progress } from '../jobs.js';
import { type Link, linkFor, type SendRequest, type Source, sourceOf } from './link.js';
import { printCommand, shellWord } from './shell.js';

/** As `lopsided simulate` reports them. */
export interface Costs extends Pick<Simulation, 'channel' | 'plainBytes' | 'bare' | 'cost' | 'headerShare'> {
  readonly baselines: readonly PricedCode[];
}

export interface Sent {
  readonly costs: Costs;
  /** Ours first. */
  readonly signals: readonly Signal[];
  /** The first letters as text: ours, headers and all, and then those of the standard code, if there is one. */
  readonly letters: readonly (readonly [name: string, text: string])[];
  readonly note: string | undefined;
  readonly command: string;
}

/** At least a block, since the code of the first bytes depends on all of it. */
const OPENING_BYTES = 2 ** 21;
const SIGNAL_LETTERS = 170;
const MOST_CHARACTERS = 1200;

/** The baseline `gzip | lopsided encode`, with the browser's own gzip. */
function gzipMeter(channel: Channel): { add(bytes: BufferSource): Promise<void>; finish(): Promise<PricedCode> } {
  const sender = new Sender({ channel }, 'packed');
  const { readable, writable } = new CompressionStream('gzip');
  const sending = readable.pipeTo(new WritableStream({ write: (chunk) => discard(sender.write(chunk)) }));
  const writer = writable.getWriter();
  return {
    add: (bytes) => writer.write(bytes),
    async finish() {
      await Promise.all([writer.close(), sending]);
      discard(sender.end());
      return gzipBaseline(sender.statistics.cost);
    },
  };
}

/** Encodes the whole message, and keeps only its first letters. */
async function price({ size, read }: Source, { options }: Link, progress: Progress): Promise<[Costs, letters: string]> {
  const { channel, symbols = 'bytes', bare = false } = options;
  const sender = blame('own', () => new Sender(options));
  const meters = metersFor(channel, symbols);
  const gzip = gzipMeter(channel);
  const decoder = new TextDecoder();
  let letters = '';
  const keepStart = (pieces: Iterable<Uint8Array>): void => {
    for (const piece of pieces)
      if (letters.length <= MOST_CHARACTERS) letters += decoder.decode(piece, { stream: true });
  };
  // The standard codes are fitted to the same blocks as ours.
  const { blockSize } = sender.link.plan;
  for (let offset = 0; offset < size; offset += blockSize) {
    progress(offset / size);
    const block = await read(offset, offset + blockSize);
    keepStart(sender.write(block));
    for (const meter of meters) meter.add(block);
    await gzip.add(block);
  }
  keepStart(sender.end());
  const { cost, headerShare } = sender.statistics;
  const baselines = [...meters.flatMap((meter) => meter.finish()), await gzip.finish()];
  return [{ channel: channel.name, plainBytes: size, bare, cost, headerShare, baselines }, letters];
}

export function inMorse(plain: Uint8Array): string {
  const key = new MorseKey();
  return Array.from(asTelegram(decodeUtf8(plain)), (character) => key.key(character)).join('');
}

function standardLetters(opening: Uint8Array, channel: Channel): Sent['letters'] {
  const plain = opening.subarray(0, 4 * MOST_CHARACTERS);
  if (hasMorseBaseline(channel)) return [['International Morse', inMorse(plain)]];
  const [code] = lineCodesOf(channel);
  const cells = code && cellsOf(code, plain);
  return cells ? [[code.title, cells]] : [];
}

function commandFor({ message, channel }: SendRequest, { flags }: Link): string {
  const encode = `lopsided encode -c ${shellWord(channel)} ${flags} --format text`;
  return typeof message === 'string'
    ? `${printCommand(message)} | ${encode}`
    : `${encode} < ${shellWord(message.name)}`;
}

export async function sendJob(request: SendRequest, progress: Progress): Promise<Sent> {
  const link = linkFor(request);
  const source = sourceOf(request.message);
  const [costs, ourLetters] = await price(source, link, progress);
  const opening = await source.read(0, OPENING_BYTES);
  const letters = [['lopsided', ourLetters], ...standardLetters(opening, link.options.channel)];
  return {
    costs,
    signals: openingSignals(opening, link.options, SIGNAL_LETTERS),
    letters: letters.map(([name, text]) => [
      name,
      text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text.replace(/\n$/, ''),
    ]),
    note: link.note,
    command: commandFor(request, link),
  };
}
