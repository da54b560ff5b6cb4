// The share of the data that is delivered as the error rate rises, with and without protection. Every point is
// really sent, damaged and decoded. The time is bounded by sending only as much of the data as fits MOST_TEXT_BYTES.
import { resultOrError } from '../errors.js';
import { concatBytes } from '../platform/bytes.js';
import { coverFor } from './cells.js';
import type { NoiseKind, NoiseOptions } from './noisy-channel.js';
import { Receiver, Sender, type SenderOptions, UNPROTECTED } from './transmission.js';

export interface Curve {
  readonly name: string;
  readonly cost: number;
  /** By rising rate. They stop at the first rate at which nothing arrived. */
  readonly points: readonly { readonly errorRate: number; readonly share: number }[];
}

export interface Sweep {
  readonly kind: NoiseKind;
  /** So many bytes from the start of the data were sent, with `trials` seeds at each rate. */
  readonly plainBytes: number;
  readonly isWhole: boolean;
  readonly trials: number;
  /** The unprotected stream, and then the protected one if the channel can carry any. */
  readonly curves: readonly Curve[];
}

const MOST_PLAIN_BYTES = 2 ** 16;
const MOST_TEXT_BYTES = 2 ** 17;
const TRIALS = 8;
/** 1, 2 and 5 in each decade from 1e-7 to 0.1. */
const ERROR_RATES = Array.from({ length: 19 }, (_, rank) => Number(`${'125'[rank % 3]}e${Math.floor(rank / 3) - 7}`));
const USUAL_SURVIVE = 1e-4;

type Variant = readonly [name: string, options: SenderOptions];

function isAccepted([, options]: Variant): boolean {
  return resultOrError(() => new Sender(options)) instanceof Sender;
}

/** The protection that was asked for; or else that for the error rate; or else a usual one. */
function protectedVariant(options: SenderOptions & NoiseOptions): Variant | undefined {
  const { survive, parity, noise, errorRate = 0 } = options;
  if (parity) return [`${Number((100 * parity).toPrecision(6))}% parity`, options];
  const isByCell = noise === 'cells' && errorRate > 0;
  const letterRate = isByCell
    ? coverFor(new Sender(options).link.plan.channel, errorRate).coveringSurvive
    : Number(errorRate.toPrecision(2));
  return [survive, letterRate, USUAL_SURVIVE]
    .flatMap((rate): Variant[] =>
      rate ? [[`survive ${rate.toExponential()}`, { ...options, bare: false, parity: undefined, survive: rate }]] : [],
    )
    .find(isAccepted);
}

function encodeVariant(variant: Variant, plain: Uint8Array): { name: string; sender: Sender; text: Uint8Array } {
  const [name, options] = variant;
  const sender = new Sender(options);
  return { name, sender, text: concatBytes([...sender.sendWhole(plain)]) };
}

/** Undefined if there is no data. */
export function sweepErrorRates(data: Uint8Array, options: SenderOptions & NoiseOptions): Sweep | undefined {
  if (data.length === 0) return undefined;
  const { noise = 'change', seed = 1 } = options;
  const name = options.bare ? 'bare, bytes right but unchecked' : 'no parity';
  const unprotected: Variant = [name, { ...options, ...UNPROTECTED }];
  // A codebook for binary goes on another channel only inside packets.
  const withoutParity: Variant = isAccepted(unprotected) ? unprotected : [name, { ...unprotected[1], parity: 0 }];
  const variants = [withoutParity, protectedVariant(options)].filter((variant) => variant !== undefined);
  let plain = data.subarray(0, MOST_PLAIN_BYTES);
  let streams = variants.map((variant) => encodeVariant(variant, plain));
  while (plain.length > 1 && streams.some(({ text }) => text.length > MOST_TEXT_BYTES)) {
    plain = plain.subarray(0, plain.length >>> 1);
    streams = variants.map((variant) => encodeVariant(variant, plain));
  }

  const curves = streams.map(({ name, sender, text }): Curve => {
    const points: Curve['points'][number][] = [];
    for (const errorRate of ERROR_RATES) {
      let rightBytes = 0;
      for (let trial = 0; trial < TRIALS; trial++) {
        const receiver = new Receiver(sender, { noise, errorRate, seed: (seed + trial) >>> 0 });
        receiver.expect(plain);
        receiver.write(text);
        const { bytesDelivered, wrongBytes } = receiver.end();
        rightBytes += bytesDelivered - wrongBytes;
      }
      points.push({ errorRate, share: rightBytes / TRIALS / plain.length });
      if (rightBytes === 0) break;
    }
    return { name, cost: sender.statistics.cost, points };
  });
  return { kind: noise, plainBytes: plain.length, isWhole: plain.length === data.length, trials: TRIALS, curves };
}
