// A sweep: the share of what was sent that arrives, at each of several strengths of one kind of noise. It knows nothing
// of streams, messages or media. An *experiment* supplies the codes to compare, and really sends with each of them.
import { LopsidedError } from '../errors.js';
import { sumOf } from '../platform/sum.js';

/** What a sweep can vary: its name for people, and whether its values are drawn on a logarithmic axis. */
export const PARAMETERS = {
  errorRate: { title: 'error rate', isLogarithmic: true },
  jitter: { title: 'jitter in cells', isLogarithmic: false },
  snr: { title: 'SNR in dB', isLogarithmic: false },
} as const;
export type Parameter = keyof typeof PARAMETERS;

/** What one run delivered, in the experiment's unit. */
export interface Arrival {
  readonly right: number;
  readonly wrong: number;
}

export function totalOf(arrivals: readonly Arrival[]): Arrival {
  return { right: sumOf(arrivals.map(({ right }) => right)), wrong: sumOf(arrivals.map(({ wrong }) => wrong)) };
}

interface Code {
  /** `lopsided`, or a baseline's name. */
  readonly name: string;
  /** For people to read; the wording may change. */
  readonly description: string;
  readonly cost: number;
}

export const OUR_CODE = { name: 'lopsided', description: 'lopsided' };

export interface Contender extends Code {
  /** Sends everything once, through noise of this strength. */
  send(value: number, seed: number): Arrival;
}

interface Setting {
  readonly channel: string;
  readonly parameter: Parameter;
  /** The kind of noise, such as `slip` or `jitter`. */
  readonly noise: string;
  readonly unit: 'byte' | 'message';
  /** How many of that unit each run sends. */
  readonly sent: number;
  /** Each point is so many runs, with `seed` and the seeds after it. */
  readonly trials: number;
  readonly seed: number;
}

export interface Experiment extends Setting {
  readonly contenders: readonly Contender[];
}

/** The counts are totals over all the runs, and `share` is `right` over all that they sent. */
export interface Point extends Arrival {
  readonly value: number;
  readonly share: number;
}

export interface Curve extends Code {
  readonly points: readonly Point[];
}

/** This is also the command's JSON. */
export interface Sweep extends Setting {
  readonly curves: readonly Curve[];
}

/** With `stopsAtNothing`, a curve ends at the first value at which nothing arrives. */
export function runSweep(experiment: Experiment, values: readonly number[], stopsAtNothing = false): Sweep {
  const { contenders, ...setting } = experiment;
  const { sent, trials, seed } = setting;
  if (sent === 0) throw new LopsidedError('INVALID_INPUT', 'a sweep needs something to send, but the input is empty');
  const curves = contenders.map(({ send, ...code }): Curve => {
    const points: Point[] = [];
    for (const value of values) {
      const runs = Array.from({ length: trials }, (_, trial) => send(value, (seed + trial) >>> 0));
      const { right, wrong } = totalOf(runs);
      points.push({ value, share: right / trials / sent, right, wrong });
      if (stopsAtNothing && right === 0) break;
    }
    return { ...code, points };
  });
  return { ...setting, curves };
}
