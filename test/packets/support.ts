// Sends bytes through the packet layer alone, and damages them on the way. The noise shares no code with the product.
import { type ChannelDescription, getChannel } from '../../src/channel/channel.js';
import { Input } from '../../src/codec/input.js';
import { Reading } from '../../src/framing/framing.js';
import { Reserve } from '../../src/framing/packets/mender.js';
import type { PacketPlan } from '../../src/framing/packets/plan.js';
import { PacketReader } from '../../src/framing/packets/reader.js';
import { Shaper } from '../../src/framing/packets/shaper.js';
import { PacketWriter } from '../../src/framing/packets/writer.js';
import type { Protection } from '../../src/framing/plan.js';
import { Scanner } from '../../src/framing/scanner.js';
import { Statistics } from '../../src/framing/statistics.js';
import { kernelChannelOf } from '../../src/kernel/channel.js';
import { spellBits } from '../../src/kernel/text.js';
import { Finder } from '../../src/link/finder.js';
import { resolveReading } from '../../src/link/resolve.js';
import { MEDIA } from '../../src/medium/media.js';
import type { Format } from '../../src/medium/medium.js';
import { Tape } from '../../src/medium/tape.js';
import { TEXT } from '../../src/medium/text.js';

export type Options = Protection & { format?: Format };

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

export function writerFor(channel: ChannelDescription, { format = 'text', ...protection }: Options = {}) {
  const statistics = new Statistics();
  const writer = new PacketWriter({ channel: getChannel(channel), protection }, MEDIA[format](), statistics);
  return Object.assign(writer, { sent: statistics });
}

export function send(data: Uint8Array, channel: ChannelDescription, options?: Options) {
  const writer = writerFor(channel, options);
  return Buffer.concat([...writer.write(data), ...writer.end()]);
}

/** Reads packet streams under recovery, and notes what they hand upward: bytes, holes and ends. */
export class Receiver {
  readonly input = new Input();
  /** A `stray` is input that could not be passed over. */
  readonly events = [];
  readonly groups = [];
  readonly repairs = [];
  private readonly steps;

  constructor(channel?: ChannelDescription) {
    const recover = ({ error }) => this.events.push({ kind: 'stray', error });
    const reading = new Reading(resolveReading({ channel, recover, onRepair: (repair) => this.repairs.push(repair) }));
    const reader = new PacketReader(reading, { observeGroup: (group) => this.groups.push(group) });
    this.steps = new Finder([reader], reading).read(this.input);
  }

  private run() {
    for (let event = this.steps.next().value; event; event = this.steps.next().value) this.events.push(event);
    return this;
  }

  write(bytes: Uint8Array, chunkSize = bytes.length) {
    for (let start = 0; start < bytes.length; start += chunkSize) {
      this.input.append(bytes.subarray(start, start + chunkSize));
      this.run();
    }
    return this;
  }

  end() {
    this.input.hasEnded = true;
    return this.run();
  }

  of(kind: string) {
    return this.events.filter((event) => event.kind === kind);
  }

  get data() {
    return Buffer.concat(this.of('bytes').map(({ bytes }) => bytes));
  }

  get losses() {
    return this.events.filter(({ error }) => error);
  }

  /** Whether just this came, with no loss told. */
  gave(data: Uint8Array) {
    return this.of('end').length > 0 && this.losses.length === 0 && this.data.equals(data);
  }
}

export function receive(stream: Uint8Array, channel?: ChannelDescription, chunkSize?: number) {
  return new Receiver(channel).write(stream, chunkSize).end();
}

/** Where each letter of a text starts, and where the last ends. */
export function letterStarts(text: Buffer, spellings: readonly string[]) {
  if (spellings.every(({ length }) => length === 1))
    return Array.from({ length: text.length + Number(text.at(-1) !== 0x0a) }, (_, place) => place);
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

/** Sends at least `count` packets of a plan's full groups through noise, 250 at a time, and counts those not found. */
export function countLosses(
  { channel, version, level, packetSize }: PacketPlan,
  rate: number,
  count: number,
  reserve = new Reserve(),
) {
  const [shaper, kernelChannel] = [Shaper.of(channel), kernelChannelOf(channel)];
  const packets = Array.from({ length: 250 }, (_, index) => {
    return { version, level, index, dataCount: 250, tag: 0, payload: randomBytes(packetSize, index) };
  });
  const text = Buffer.concat([...spellBits(kernelChannel, shaper.write(packets))]);
  const starts = letterStarts(text, channel.spellings);
  const total = { sent: 0, lost: 0 };
  for (; total.sent < count; total.sent += packets.length) {
    const input = Input.of(addNoise(text, starts, channel.spellings, rate, total.sent));
    const scanner = new Scanner(new Tape(input, { spelling: TEXT, kernelChannel }, 0), shaper.quarry(reserve));
    total.lost += packets.length;
    while (scanner.backlog > 0) total.lost -= scanner.scan().length;
  }
  return total;
}

export function splice(stream: Buffer, start: number, removed: number, added: Uint8Array | string = '') {
  return Buffer.concat([stream.subarray(0, start), Buffer.from(added), stream.subarray(start + removed)]);
}
