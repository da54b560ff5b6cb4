// Sends messages through a noisy channel one by one, counts what becomes of them, and compares their cost with Morse.
import { costOfLetters } from '../channel/channel.js';
import { LopsidedError, resultOrError } from '../errors.js';
import type { MessagePlan } from '../framing/plan.js';
import { MessageLink } from '../link/messages.js';
import { SHORT_TEXT } from '../medium/short.js';
import { areEqual } from '../platform/bytes.js';
import { hasMorseBaseline, priceInMorse } from './baselines/morse.js';
import { type NoiseKind, type NoiseOptions, NoisyChannel } from './noisy-channel.js';
import { checkWpm, timed } from './speed.js';
import { type Contender, type Experiment, OUR_CODE, type Parameter } from './sweep.js';

type Options = NoiseOptions & { readonly wpm?: number };

interface Priced {
  readonly cost: number;
  readonly seconds?: number;
}

/** What became of the messages. A wrong one was delivered with other data than it was sent with. */
interface Fates {
  intact: number;
  mended: number;
  refused: number;
  wrong: number;
}

export interface MessageSimulation extends Priced {
  readonly channel: string;
  readonly repair: number;
  readonly wpm?: number;
  readonly messages: number;
  readonly plainBytes: number;
  /** Only over the messages for whose every character Morse has a sign. */
  readonly morse?: Priced & { readonly messages: number; readonly ours: Priced };
  readonly noise: Readonly<Fates> & {
    readonly kind: NoiseKind;
    readonly errorRate: number;
    readonly seed: number;
    readonly letters: number;
    readonly damagedLetters: number;
  };
}

export class MessageSimulator {
  private readonly link: MessageLink;
  private readonly noise: NoisyChannel;
  private readonly wpm: number | undefined;
  private readonly total = { messages: 0, plainBytes: 0, cost: 0 };
  private readonly morse = { messages: 0, cost: 0, ours: 0 };
  private readonly fates: Fates = { intact: 0, mended: 0, refused: 0, wrong: 0 };

  constructor(plan: MessagePlan, options: Options) {
    this.link = new MessageLink({ ...plan, medium: 'text' });
    this.noise = new NoisyChannel({ ...options, channel: plan.channel });
    this.wpm = checkWpm(options.wpm);
  }

  send(data: Uint8Array): void {
    const { link, total, fates } = this;
    const { channel } = link.plan;
    const letters = link.code.write(data);
    const cost = costOfLetters(letters, channel);
    total.messages++;
    total.plainBytes += data.length;
    total.cost += cost;
    if (hasMorseBaseline(channel)) this.compareWithMorse(data, cost);
    const received = resultOrError(() => link.read(this.noise.damage(SHORT_TEXT.write(letters, channel))));
    if (received instanceof LopsidedError) fates.refused++;
    else if (!areEqual(received.data, data)) fates.wrong++;
    else fates[received.edits.length > 0 ? 'mended' : 'intact']++;
  }

  private compareWithMorse(data: Uint8Array, ours: number): void {
    const { cost, signlessCharacters } = priceInMorse(data, this.link.plan.channel);
    if (cost === 0 || signlessCharacters !== 0) return;
    this.morse.messages++;
    this.morse.cost += cost;
    this.morse.ours += ours;
  }

  report(): MessageSimulation {
    const { total, morse, wpm } = this;
    const { channel, repair } = this.link.plan;
    const { kind, errorRate, seed, letters, damagedLetters } = this.noise;
    const priced = (cost: number): Priced => ({ cost, ...timed(cost, wpm) });
    return {
      channel: channel.name,
      repair,
      wpm,
      ...total,
      ...priced(total.cost),
      morse: morse.messages > 0 ? { ...morse, ...priced(morse.cost), ours: priced(morse.ours) } : undefined,
      noise: { kind, errorRate, seed, letters, damagedLetters, ...this.fates },
    };
  }
}

/** Each message meets noise of its own, so one run at each value is already many trials. */
export function messageExperiment(
  messages: readonly Uint8Array[],
  plan: MessagePlan,
  options: Options,
  parameter: Parameter,
): Experiment {
  const run = (changes: object): MessageSimulation => {
    const simulator = new MessageSimulator(plan, { ...options, ...changes });
    for (const message of messages) simulator.send(message);
    return simulator.report();
  };
  const send: Contender['send'] = (value, seed) => {
    const { intact, mended, wrong } = run({ [parameter]: value, seed }).noise;
    return { right: intact + mended, wrong };
  };
  const { channel, cost, noise } = run({ errorRate: 0, [parameter]: undefined });
  const contenders = [{ ...OUR_CODE, cost, send }];
  const setting = { unit: 'message', sent: messages.length, trials: 1, seed: noise.seed } as const;
  return { channel, parameter, noise: noise.kind, ...setting, contenders };
}
