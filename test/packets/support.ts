// Sends bytes through the packet layer alone, and damages them on the way. The noise shares no code with the product.
import { type ChannelDescription, getChannel } from '../../src/channel/channel.js';
import { Input } from '../../src/codec/input.js';
import type { Format } from '../../src/framing/blocks/marks.js';
import { type PacketOptions, planPackets } from '../../src/framing/packets/plan.js';
import { probePackets, type ReadOptions } from '../../src/framing/packets/probe.js';
import { type PacketEvent, readPackets } from '../../src/framing/packets/reader.js';
import { PacketWriter } from '../../src/framing/packets/writer.js';

export type Options = PacketOptions & { format?: Format };

/** Marsaglia's xorshift, in [0, 1). */
export function randomSource(seed: number) {
  let state = Math.imul(seed + 1, 0x2545f491) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (Math.imul(state, 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
}

export function randomBytes(length: number, seed = 1) {
  const random = randomSource(seed);
  return Buffer.from(new Uint8Array(length).map(() => 256 * random()));
}

export function writerFor(channel: ChannelDescription, { format = 'text', ...options }: Options = {}) {
  return new PacketWriter(planPackets(getChannel(channel), options), format, true);
}

export function send(data: Uint8Array, channel: ChannelDescription, options?: Options) {
  const writer = writerFor(channel, options);
  return Buffer.concat([...writer.write(data), ...writer.end()]);
}

/** Reads packet streams for as long as they follow one another, as the decoder does. */
export class Receiver {
  readonly input = new Input();
  readonly events: PacketEvent[] = [];
  /** Whether it has stopped, at the end or at input that is no packet stream. */
  isDone = false;
  strayBytes = 0;
  private readonly steps: Generator<undefined>;

  constructor(options: ReadOptions = {}) {
    this.steps = this.run(options);
  }

  private *run(options: ReadOptions): Generator<undefined> {
    const { input } = this;
    for (;;) {
      while ((yield* input.need(1)) && (input.bytes[0] === 10 || input.bytes[0] === 13)) input.skip(1);
      const stream = yield* probePackets(input, options);
      if (!stream) return;
      this.strayBytes += stream.strayBytes;
      for (const event of readPackets(stream)) {
        if (event) this.events.push(event);
        else yield;
      }
    }
  }

  write(bytes: Uint8Array, chunkSize = bytes.length) {
    for (let start = 0; start < bytes.length; start += chunkSize) {
      this.input.append(bytes.subarray(start, start + chunkSize));
      this.isDone = this.steps.next().done ?? false;
    }
    return this;
  }

  end() {
    this.input.hasEnded = true;
    this.isDone = this.steps.next().done ?? false;
    return this;
  }

  of<Kind extends PacketEvent['kind']>(kind: Kind) {
    return this.events.filter((event): event is Extract<PacketEvent, { kind: Kind }> => event.kind === kind);
  }

  get data() {
    return Buffer.concat(this.of('data').map(({ bytes }) => bytes));
  }

  /** Whether just this came, with no loss told and no input left over. */
  gave(data: Uint8Array) {
    const isWhole = this.isDone && this.of('end').length > 0 && this.of('loss').length === 0;
    return isWhole && this.input.length === 0 && this.data.equals(data);
  }
}

export function receive(stream: Uint8Array, channel?: ChannelDescription, chunkSize?: number) {
  return new Receiver({ channel: channel === undefined ? undefined : getChannel(channel) })
    .write(stream, chunkSize)
    .end();
}

/** Where each letter of a text starts, and where the last ends. */
export function letterStarts(text: Buffer, spellings: readonly string[]) {
  const known = new Set(spellings);
  const whole = text.toString('latin1').replace(/\n$/, '');
  const starts = [0];
  for (let end = 1; end <= whole.length; end++)
    if (known.has(whole.slice(starts[starts.length - 1], end))) starts.push(end);
  return starts;
}

/** Changes, adds and drops letters in equal shares, at this rate in all. */
export function addNoise(text: Buffer, starts: number[], spellings: readonly string[], rate: number, seed: number) {
  const random = randomSource(seed);
  const cleanRun = () => Math.floor(Math.log(1 - random()) / Math.log(1 - rate));
  const pieces: Uint8Array[] = [];
  let copied = 0;
  for (let place = cleanRun(); place < starts.length - 1; place += 1 + cleanRun()) {
    const old = text.toString('latin1', starts[place], starts[place + 1]);
    const pick = (choices: readonly string[]) => choices[Math.floor(random() * choices.length)];
    const outcomes = [pick(spellings.filter((spelling) => spelling !== old)), old + pick(spellings), ''];
    pieces.push(text.subarray(copied, starts[place]), Buffer.from(pick(outcomes), 'latin1'));
    copied = starts[place + 1];
  }
  return Buffer.concat([...pieces, text.subarray(copied)]);
}

export function splice(stream: Buffer, start: number, removed: number, added: Uint8Array | string = '') {
  return Buffer.concat([stream.subarray(0, start), Buffer.from(added), stream.subarray(start + removed)]);
}
