// The experiments on sound, for sweeps (sweep.ts). Every run keys a WAV file, adds white noise, and listens to it.
// Plain Morse goes through the same noise at the same speed, and is copied by the same listener.

import { costOfLetters } from '../channel/channel.js';
import { type Codec, convert, withoutPauses } from '../codec/codec.js';
import { refuseOption, resultOrError, showValue } from '../errors.js';
import type { MessagePlan } from '../framing/plan.js';
import { MessageReceiver, MessageSender } from '../link/message-pipes.js';
import { MessageLink } from '../link/messages.js';
import { LinkReader } from '../link/reader.js';
import { LinkWriter } from '../link/writer.js';
import type { Keying } from '../medium/medium.js';
import { sound } from '../medium/sound/medium.js';
import { areEqual, decodeUtf8 } from '../platform/bytes.js';
import { LINE_FEED } from '../text/ascii.js';
import { MorseKey, morseCostOf } from './baselines/morse.js';
import { gaussian, seededRandom } from './random.js';
import { type Arrival, type Contender, type Experiment, OUR_CODE, totalOf } from './sweep.js';
import { DeliveryCheck, discard, Sender, type SenderOptions } from './transmission.js';

/** The signal-to-noise ratio is the power of the tone, with the key down, over that of the noise in so many hertz. */
const BANDWIDTH = 2500;
const MOST_DECIBELS = 100;
/** The tone and the noise together have this root mean square, so that almost no sample is clipped. */
const LEVEL = 0.15;
const LOUDEST_SAMPLE = 0x7fff;

export function checkSnr(snr: number): void {
  if (Math.abs(snr) <= MOST_DECIBELS) return;
  refuseOption(`the SNR must be from -${MOST_DECIBELS} to ${MOST_DECIBELS} dB, got ${showValue(snr)}`);
}

/** What a listener makes of a transmitter's WAV file with noise in it. The file's first piece is its header. */
function* overTheAir<Piece>(
  wav: Iterable<Uint8Array>,
  listener: Codec<Uint8Array, Piece>,
  snr: number,
  random: () => number,
): Generator<Piece> {
  const { AMPLITUDE, SAMPLE_RATE } = sound();
  const tonePower = AMPLITUDE ** 2 / 2;
  const noisePower = (tonePower * 10 ** (-snr / 10) * SAMPLE_RATE) / 2 / BANDWIDTH;
  const gain = LEVEL / Math.sqrt(tonePower + noisePower);
  const deviation = LOUDEST_SAMPLE * Math.sqrt(noisePower);
  let isHeader = true;
  for (const piece of wav) {
    const view = new DataView(piece.buffer, piece.byteOffset, piece.length);
    for (let offset = 0; offset < piece.length && !isHeader; offset += 2) {
      const sample = Math.round(gain * (view.getInt16(offset, true) + gaussian(random, deviation)));
      view.setInt16(offset, Math.max(-LOUDEST_SAMPLE, Math.min(LOUDEST_SAMPLE, sample)), true);
    }
    isHeader = false;
    yield* withoutPauses(listener.write(piece));
  }
  yield* withoutPauses(listener.end());
}

/**
 * Each line is a transmission, which counts for `weightOf(line)`. It is right if it is copied as it would be with no
 * noise, so case and signless characters are not held against Morse. Nothing tells its reader when it is wrong.
 */
function plainMorse(
  lines: readonly Uint8Array[],
  { channel, keying }: Pick<MessagePlan, 'channel' | 'keying'>,
  weightOf: (line: Uint8Array) => number,
): Contender {
  const { Transmitter, copyPlain, textOf } = sound();
  const sendLine = (line: Uint8Array, snr: number, random: () => number): Arrival => {
    const key = new MorseKey();
    const signs = Array.from(decodeUtf8(line), (character) => key.key(character)).join('');
    const transmitter = new Transmitter(keying);
    // A line may take hours to key, so its sound is made only as it is heard.
    function* wav(): Generator<Uint8Array> {
      yield* transmitter.send(signs);
      yield* transmitter.pause();
    }
    const pieces = [...overTheAir(wav(), copyPlain(), snr, random)];
    const copy = pieces.map(decodeUtf8).join('').trim();
    if (copy === textOf(signs)) return { right: weightOf(line), wrong: 0 };
    return { right: 0, wrong: copy === '' ? 0 : weightOf(line) };
  };
  return {
    name: 'international-morse',
    description: 'International Morse',
    cost: morseCostOf(lines, channel),
    send(snr, seed) {
      const random = seededRandom(seed);
      return totalOf(lines.map((line) => sendLine(line, snr, random)));
    },
  };
}

const SETTING = { parameter: 'snr', noise: 'white noise in sound', trials: 1 } as const;

/** `plan` has the format `wav`. */
export function messagesAsSound(messages: readonly Uint8Array[], plan: MessagePlan, seed: number): Experiment {
  const { channel } = plan;
  const { code } = new MessageLink({ ...plan, medium: 'text' });
  const letters = messages.flatMap((data) => code.write(data));
  const cost = costOfLetters(letters, channel);
  const send: Contender['send'] = (snr, ownSeed) => {
    const random = seededRandom(ownSeed);
    const sendOne = (data: Uint8Array): Arrival => {
      const receptions = [...overTheAir(new MessageSender(plan).write(data), new MessageReceiver(plan), snr, random)];
      const delivered = receptions.flatMap((reception) => ('data' in reception ? [reception.data] : []));
      const right = Number(delivered.some((other) => areEqual(other, data)));
      return { right, wrong: delivered.length - right };
    };
    return totalOf(messages.map(sendOne));
  };
  const contenders = [{ ...OUR_CODE, cost, send }, plainMorse(messages, plan, () => 1)];
  return { ...SETTING, channel: channel.name, unit: 'message', sent: messages.length, seed, contenders };
}

/** Each keeps its line feed. */
function linesOf(data: Uint8Array): Uint8Array[] {
  const lines: Uint8Array[] = [];
  for (let start = 0; start < data.length; start += lines[lines.length - 1].length) {
    lines.push(data.subarray(start, data.indexOf(LINE_FEED, start) + 1 || data.length));
  }
  return lines;
}

export function streamAsSound(
  data: Uint8Array,
  options: SenderOptions,
  keying: Partial<Keying>,
  seed: number,
): Experiment {
  const sender = new Sender(options);
  const writerOf = (): LinkWriter => new LinkWriter({ ...sender.options, ...keying, format: 'wav' });
  const { plan } = writerOf();
  discard(sender.sendWhole(data));
  const { codebook, bare } = options;
  const send: Contender['send'] = (snr, ownSeed) => {
    const check = new DeliveryCheck(sender.statistics.blockEnds);
    check.expect(data);
    const recover = bare ? undefined : check.lose.bind(check);
    const reader = new LinkReader({ channel: plan.channel, codebook, bare, recover });
    // A bare message has no recovery, and under enough noise there is no sound to recover from.
    resultOrError(() => {
      const wav = convert(writerOf(), data);
      for (const piece of overTheAir(wav, reader, snr, seededRandom(ownSeed))) check.receive(piece);
    });
    return { right: check.bytesDelivered - check.wrongBytes, wrong: check.wrongBytes };
  };
  const ours = { ...OUR_CODE, cost: sender.statistics.cost, send };
  const contenders = [ours, plainMorse(linesOf(data), plan, ({ length }) => length)];
  return { ...SETTING, channel: plan.channel.name, unit: 'byte', sent: data.length, seed, contenders };
}
