// The experiments on streams, for sweeps (sweep.ts). Every run really sends, damages and decodes the data.
import { resultOrError } from '../errors.js';
import { concatBytes } from '../platform/bytes.js';
import { coverFor } from './cells.js';
import { type JitterOptions, StandardTrack } from './jitter.js';
import { type NoiseOptions, NoisyChannel } from './noisy-channel.js';
import { type Contender, type Experiment, type Parameter, runSweep, type Sweep } from './sweep.js';
import { Receiver, Sender, type SenderOptions, UNPROTECTED } from './transmission.js';

type Options = SenderOptions & NoiseOptions & JitterOptions;

/** The sweep that a picture makes by itself sends only so much, which bounds its time. */
const MOST_PLAIN_BYTES = 2 ** 16;
const MOST_TEXT_BYTES = 2 ** 17;
const MOST_JITTERED_BYTES = 2 ** 13;
const MOST_TRIALS = 8;
/** Longer data gets fewer runs, so that those of one point send about so much in all. */
const BYTES_A_POINT = 2 ** 20;
/** 1, 2 and 5 in each decade from 1e-7 to 0.1. */
const ERROR_RATES = Array.from({ length: 19 }, (_, rank) => Number(`${'125'[rank % 3]}e${Math.floor(rank / 3) - 7}`));
const JITTERS = [0.08, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2, 0.22];
const USUAL_SURVIVE = 1e-4;

type Variant = readonly [description: string, options: SenderOptions];

function isAccepted(options: SenderOptions): boolean {
  return resultOrError(() => new Sender(options)) instanceof Sender;
}

/** The protection that was asked for; or else that for the error rate; or else a usual one. */
function protectedVariant(options: Options): Variant | undefined {
  const { survive, parity, noise, errorRate = 0 } = options;
  if (parity) return [`${Number((100 * parity).toPrecision(6))}% parity`, options];
  const isByCell = noise === 'cells' && errorRate > 0;
  const letterRate = isByCell
    ? coverFor(new Sender(options).link.plan.channel, errorRate).coveringSurvive
    : Number(errorRate.toPrecision(2));
  for (const rate of [survive, letterRate, USUAL_SURVIVE]) {
    if (!rate) continue;
    const own = { ...options, bare: false, parity: undefined, survive: rate };
    if (isAccepted(own)) return [`survive ${rate.toExponential()}`, own];
  }
  return undefined;
}

function streamContender(description: string, plain: Uint8Array, options: Options, parameter: Parameter): Contender {
  const sender = new Sender(options);
  const text = concatBytes([...sender.sendWhole(plain)]);
  const send: Contender['send'] = (value, seed) => {
    const receiver = new Receiver(sender, { ...options, [parameter]: value, seed });
    receiver.expect(plain);
    receiver.write(text);
    const { bytesDelivered, wrongBytes } = receiver.end();
    return { right: bytesDelivered - wrongBytes, wrong: wrongBytes };
  };
  return { name: 'lopsided', description, cost: sender.statistics.cost, send };
}

function settingOf({ length }: Uint8Array, options: Options, parameter: Parameter): Omit<Experiment, 'contenders'> {
  const { channel } = new Sender(options).link.plan;
  const { kind, seed } = new NoisyChannel({ ...options, channel });
  const trials = Math.min(MOST_TRIALS, Math.ceil(BYTES_A_POINT / length));
  const noise = parameter === 'errorRate' ? kind : parameter;
  return { channel: channel.name, parameter, noise, unit: 'byte', sent: length, trials, seed };
}

function standardContenders(data: Uint8Array, options: Options): Contender[] {
  const { channel } = new Sender(options).link.plan;
  const track = StandardTrack.on(channel, 0, 0);
  if (!track) return [];
  const send: Contender['send'] = (jitter, seed) => {
    const run = StandardTrack.on(channel, jitter, seed) as StandardTrack;
    run.write(data);
    run.end();
    return { right: run.bytesDelivered, wrong: 0 };
  };
  return [{ name: track.code.name, description: track.code.title, cost: track.costOf(data.length), send }];
}

/** All the data as one stream, with just these options, and under jitter also in the standard code. */
export function streamExperiment(data: Uint8Array, options: Options, parameter: Parameter): Experiment {
  const baselines = parameter === 'jitter' ? standardContenders(data, options) : [];
  const contenders = [streamContender('lopsided', data, options, parameter), ...baselines];
  return { ...settingOf(data, options, parameter), contenders };
}

function textBytesOf([, options]: Variant, plain: Uint8Array): number {
  return [...new Sender(options).sendWhole(plain)].reduce((sum, { length }) => sum + length, 0);
}

/** The start of the data at all the usual strengths of jitter. Undefined if there is no data. */
export function sweepJitters(data: Uint8Array, options: Options): Sweep | undefined {
  if (data.length === 0) return undefined;
  return runSweep(streamExperiment(data.subarray(0, MOST_JITTERED_BYTES), options, 'jitter'), JITTERS, true);
}

/** The start of the data at all the usual rates, unprotected and then protected. Undefined if there is no data. */
export function sweepErrorRates(data: Uint8Array, options: Options): Sweep | undefined {
  if (data.length === 0) return undefined;
  const name = options.bare ? 'bare, bytes right but unchecked' : 'no parity';
  const unprotected = { ...options, ...UNPROTECTED };
  // A codebook for binary goes on another channel only inside packets.
  const withoutParity: Variant = [name, isAccepted(unprotected) ? unprotected : { ...unprotected, parity: 0 }];
  const variants = [withoutParity, protectedVariant(options)].filter((variant) => variant !== undefined);
  let plain = data.subarray(0, MOST_PLAIN_BYTES);
  while (plain.length > 1 && variants.some((variant) => textBytesOf(variant, plain) > MOST_TEXT_BYTES)) {
    plain = plain.subarray(0, plain.length >>> 1);
  }
  const contenders = variants.map(([description, own]) => streamContender(description, plain, own, 'errorRate'));
  return runSweep({ ...settingOf(plain, options, 'errorRate'), contenders }, ERROR_RATES, true);
}
