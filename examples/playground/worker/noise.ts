// The job behind the noisy line: the message is really encoded, damaged and decoded, as the commands would decode it.
import { costOfLetters } from '../../../src/channel/channel.js';
import { convert } from '../../../src/codec/codec.js';
import { LopsidedError, resultOrError } from '../../../src/errors.js';
import { messageOf } from '../../../src/link/messages.js';
import { LinkReader } from '../../../src/link/reader.js';
import { textOf } from '../../../src/medium/sound/grammars.js';
import { lettersOn } from '../../../src/medium/sound/medium.js';
import { areEqual, concatBytes, decodeUtf8, encodeUtf8 } from '../../../src/platform/bytes.js';
import { hasMorseBaseline, morseCostOf } from '../../../src/simulate/baselines/morse.js';
import { type NoiseOptions, NoisyChannel } from '../../../src/simulate/noisy-channel.js';
import { Sender } from '../../../src/simulate/transmission.js';
import { showCount, showNumber } from '../../../src/text/numbers.js';
import type { Channel, Repair } from '../../../src/web.js';
import type { Progress, Run } from '../jobs.js';
import { markDamage } from './damage.js';
import { type Link, linkFor, SAMPLE_BYTES, type SendRequest } from './link.js';
import { asCopied, inMorse, MORSE_NAME } from './morse.js';

export interface NoiseRequest extends SendRequest {
  readonly noise: Omit<NoiseOptions, 'channel'>;
  readonly survive: number;
}

/** The sending that is shown: the first that noise hit, after so many that it spared. */
export interface Hit {
  readonly letters: number;
  readonly damagedLetters: number;
  readonly spared: number;
}

export interface Arrival {
  readonly name: string;
  /** Only `whole` data is what was sent. `known` damage is reported by the receiver, and `silent` damage is not. */
  readonly state: 'whole' | 'known' | 'silent' | 'unsent';
  readonly outcome: string;
  /** All that the receiver gives out. */
  readonly runs: readonly Run[];
  /** Absent if nothing could be sent. */
  readonly figures?: Hit & { readonly cost: number };
}

export interface Arrivals {
  /** The last two are ours, as it is sent above and with protection. */
  readonly arrivals: readonly Arrival[];
  /** If only so many bytes from the start were sent. */
  readonly sampleBytes: number | undefined;
}

type Verdict = Pick<Arrival, 'state' | 'outcome'>;

const GARBLED: Verdict = { state: 'silent', outcome: 'Garbled, with no warning' };
const LOST: Verdict = { state: 'known', outcome: 'Lost, and the receiver knows it' };

/** Most sendings of a short message escape rare noise, and would show nothing, so it is sent until one is hit. */
function sendUntilHit<Heard>(noise: NoiseOptions, send: (damage: (text: string) => string) => Heard): [Heard, Hit] {
  const line = new NoisyChannel(noise);
  for (let spared = 0; ; spared++) {
    const heard = send((text) => decodeUtf8(line.damage(encodeUtf8(text))));
    const { letters, damagedLetters, errorRate } = line;
    if (damagedLetters > 0 || errorRate === 0 || letters === 0) {
      return [heard, { letters: letters / (spared + 1), damagedLetters, spared }];
    }
  }
}

function sendMorse(messages: readonly Uint8Array[], noise: NoiseOptions & { channel: Channel }): Arrival {
  const texts = messages.map((message) => decodeUtf8(message));
  const signs = texts.map(inMorse).join('\n');
  const read = (heard: string): string => heard.split('\n').map(textOf).join('\n');
  const flawless = read(signs);
  // Where a letter is a whole character, the gaps and the punctuation are no letters, and noise spares them.
  const isByCharacter = lettersOn(noise.channel) === 'character';
  const [heard, hit] = sendUntilHit(noise, (damage) =>
    isByCharacter ? flawless.replace(/[A-Z\d]+/g, damage) : damage(signs),
  );
  const copy = isByCharacter ? heard : read(heard);
  const due = texts.map(asCopied).join('\n');
  const judge = (): Verdict => {
    if (copy !== flawless) return GARBLED;
    const sent = texts.join('\n');
    if (copy.trim() === '') return { state: 'silent', outcome: 'Not sent: Morse has no sign for any of it' };
    if (copy !== due) return { state: 'silent', outcome: 'Incomplete: Morse has no sign for some of it' };
    const form = copy === sent.toUpperCase() ? 'in capitals' : 'in Morse’s own spelling and spacing';
    return { state: 'whole', outcome: copy === sent ? 'Whole' : `Whole, but ${form}` };
  };
  const figures = { ...hit, cost: morseCostOf(messages, noise.channel) };
  return { name: MORSE_NAME, ...judge(), runs: markDamage(due, copy), figures };
}

function sendMessages({ link, lines }: NonNullable<Link['messages']>, noise: NoiseOptions): Arrival {
  const sent = lines.map((line) => decodeUtf8(link.write(line)));
  const [heard, hit] = sendUntilHit(noise, (damage) => sent.map(damage));
  const messages = heard.map((letters) => {
    const message = resultOrError(() => messageOf(link.read(encodeUtf8(letters))));
    return message instanceof LopsidedError ? undefined : message;
  });
  const lostCount = messages.filter((message) => !message).length;
  const mended = messages.reduce((sum, message) => sum + (message?.repaired ?? 0), 0);
  const judge = (): Verdict => {
    if (messages.some((message, index) => message && !areEqual(message.data, lines[index]))) return GARBLED;
    if (lostCount === lines.length) return LOST;
    if (lostCount > 0) {
      const share = `${showNumber(lostCount)} of ${showCount(lines.length, 'message')}`;
      return { state: 'known', outcome: `${share} lost, and the receiver knows it` };
    }
    return { state: 'whole', outcome: mended > 0 ? `Whole, with ${showCount(mended, 'error')} mended` : 'Whole' };
  };
  const runs = messages.flatMap((message, index): Run[] => {
    const line = decodeUtf8(lines[index]);
    const marked = message ? markDamage(line, decodeUtf8(message.data)) : [{ text: '', remark: `Missing: “${line}”` }];
    return index > 0 ? [{ text: '\n' }, ...marked] : marked;
  });
  const letters = lines.flatMap((line) => link.code.write(line));
  const cost = costOfLetters(letters, link.plan.channel);
  const name = `lopsided, checked message${lines.length > 1 ? 's' : ''}`;
  return { name, ...judge(), runs: lostCount === lines.length ? [] : runs, figures: { ...hit, cost } };
}

function sendStream(name: string, plain: Uint8Array, options: Link['options'], noise: NoiseOptions): Arrival {
  const sender = resultOrError(() => new Sender(options));
  if (sender instanceof LopsidedError) return { name, state: 'unsent', outcome: sender.message, runs: [] };
  const sent = decodeUtf8(concatBytes([...sender.sendWhole(plain)]));
  const [heard, hit] = sendUntilHit(noise, (damage) => damage(sent));
  let repair: Repair | undefined;
  const onRepair = (report: Repair): void => {
    repair = report;
  };
  const decode = (recover?: () => void): Uint8Array | undefined => {
    const reader = new LinkReader({ channel: options.channel, codebook: options.codebook, recover, onRepair });
    const data = resultOrError(() => concatBytes([...convert(reader, encodeUtf8(heard))]));
    return data instanceof LopsidedError ? undefined : data;
  };
  const accepted = decode();
  const data = accepted ?? decode(() => {}) ?? new Uint8Array(0);
  const judge = (): Verdict => {
    const isRight = areEqual(data, plain);
    if (accepted && !isRight) return GARBLED;
    if (accepted) {
      const damaged = (repair?.lostPackets ?? 0) + (repair?.mendedPackets ?? 0);
      return { state: 'whole', outcome: damaged > 0 ? `Whole, with ${showCount(damaged, 'packet')} mended` : 'Whole' };
    }
    if (data.length === 0) return LOST;
    return { state: 'known', outcome: `Refused as damaged; only --recover gives ${isRight ? 'the text' : 'a part'}` };
  };
  const runs = markDamage(decodeUtf8(plain), decodeUtf8(data));
  return { name, ...judge(), runs, figures: { ...hit, cost: sender.statistics.cost } };
}

export async function noiseJob(request: NoiseRequest, _progress: Progress): Promise<Arrivals> {
  const { source, options, messages } = await linkFor(request);
  const plain = await source.read(0, SAMPLE_BYTES);
  const noise = { ...request.noise, channel: options.channel };
  return {
    arrivals: [
      ...(hasMorseBaseline(options.channel) ? [sendMorse(messages?.lines ?? [plain], noise)] : []),
      messages ? sendMessages(messages, noise) : sendStream('lopsided, stream', plain, options, noise),
      sendStream('lopsided, protected stream', plain, { ...options, survive: request.survive }, noise),
    ],
    sampleBytes: source.size > plain.length ? plain.length : undefined,
  };
}
