// Usage: npx tsx bench/packets.ts [--size MIB] [--rounds N] [--seeds N] [--other-seeds N]
// What packets cost and how fast they run, as whole streams of random bytes, beside the plain raw code in the same run.
import { parseArgs } from 'node:util';
import { decode, type EncodeOptions, encode } from 'lopsided';
import { type Channel, getChannel } from '../src/channel/channel.js';
import { graphOf, hasState } from '../src/channel/graph.js';
import { addNoise, letterStarts } from '../test/packets/support.js';
import { randomBytes } from './data.js';
import { median } from './median.js';

const MIB = 2 ** 20;
const FILE_BYTES = 134_000;
const RATES = [1e-4, 1e-3, 1e-2];
const MAIN_CHANNELS = ['rll:2,7', 'telegraph'];
const UNEQUAL_COSTS = {
  start: 's',
  states: { s: { a: [1, 't'], b: [3, 's'] }, t: { a: [2, 's'], b: [5, 's'], c: [1.5, 't'] } },
} as const;

const { values } = parseArgs({
  options: {
    size: { type: 'string', default: '8' },
    rounds: { type: 'string', default: '5' },
    seeds: { type: 'string', default: '200' },
    'other-seeds': { type: 'string', default: '10' },
  },
});

function textOf(data: Uint8Array, options: EncodeOptions): Buffer {
  return Buffer.from(encode(data, { ...options, format: 'text' }));
}

/** Counted from the text itself. */
function costOf(text: Buffer, channel: Channel): number {
  const { letterCount, next, costs } = graphOf(channel);
  const starts = letterStarts(text, channel.spellings);
  let [state, cost] = [0, 0];
  for (let place = 1; place < starts.length; place++) {
    const spelling = text.toString('latin1', starts[place - 1], starts[place]);
    const edge = state * letterCount + channel.spellings.indexOf(spelling);
    [state, cost] = [next[edge], cost + costs[edge]];
  }
  return cost;
}

function entropy(chances: readonly number[]): number {
  return -chances.reduce((sum, chance) => sum + (chance > 0 ? chance * Math.log2(chance) : 0), 0);
}

/**
 * Shannon's limit is not known exactly for added and dropped letters. This is the limit for letters that are only
 * changed, each to any other: the least cost over a noiseless channel's, by Blahut's and Arimoto's iteration.
 */
function shannonLimit({ costs, capacity }: Channel, rate: number): number {
  const rows = costs.map((_, sent) => costs.map((_, got) => (sent === got ? 1 - rate : rate / (costs.length - 1))));
  let chances = costs.map((cost) => 2 ** (-capacity * cost));
  let perCost = capacity;
  for (let round = 0; round < 1000; round++) {
    const output = costs.map((_, got) => rows.reduce((sum, row, sent) => sum + chances[sent] * row[got], 0));
    const gains = rows.map((row) =>
      row.reduce((sum, chance, got) => sum + chance * Math.log2(chance / output[got]), 0),
    );
    const meanCost = chances.reduce((sum, chance, letter) => sum + chance * costs[letter], 0);
    perCost = (entropy(output) - entropy(rows[0])) / meanCost;
    const weights = chances.map((chance, letter) => chance * 2 ** (gains[letter] - perCost * costs[letter]));
    chances = weights.map((weight) => weight / weights.reduce((sum, other) => sum + other));
  }
  return capacity / perCost;
}

function arrives(stream: Buffer, data: Buffer): boolean {
  try {
    return data.equals(decode(stream));
  } catch {
    return false;
  }
}

function printTable(title: string, columns: string[], rows: Iterable<(string | number)[]>): void {
  console.log(`\n${title}\n\n| ${columns.join(' | ')} |\n|---|${'--:|'.repeat(columns.length - 1)}`);
  for (const row of rows) console.log(`| ${row.join(' | ')} |`);
}

function* noiseRows(): Generator<(string | number)[]> {
  const data = randomBytes(FILE_BYTES);
  for (const name of [...MAIN_CHANNELS, 'morse', 'cw', 'dna', 'rll:2,10,10']) {
    const channel = getChannel(name);
    const plainCost = costOf(textOf(data, { channel }), channel);
    for (const survive of RATES) {
      const text = textOf(data, { channel, survive });
      const starts = letterStarts(text, channel.spellings);
      const length = Number(MAIN_CHANNELS.includes(name) ? values.seeds : values['other-seeds']);
      let whole = 0;
      const times = Array.from({ length }, (_, seed) => {
        const noisy = addNoise(text, starts, channel.spellings, survive, seed);
        return seconds(() => {
          whole += Number(arrives(noisy, data));
        });
      });
      const time = [median(times), Math.max(...times)].map((each) => each.toFixed(2));
      const limit = hasState(channel) ? '' : shannonLimit(channel, survive).toFixed(4);
      const cost = (costOf(text, channel) / plainCost).toFixed(3);
      yield [name, survive.toExponential(), cost, limit, `${whole} of ${length}`, ...time];
    }
  }
}

function* capacityRows(): Generator<string[]> {
  const data = randomBytes(MIB);
  for (const description of ['rll:2,10,10', 'rll:0,4,3', 'dna:3', 'dna:3,5', UNEQUAL_COSTS]) {
    const channel = getChannel(description);
    const rate = (8 * MIB) / costOf(textOf(data, { channel }), channel);
    const name = typeof description === 'string' ? description : 'two states, unequal costs';
    yield [name, rate.toFixed(4), channel.capacity.toFixed(4), `${((100 * rate) / channel.capacity).toFixed(2)}%`];
  }
}

/** Of the processor's time, which other programs disturb less than the clock's. */
function seconds(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Flips a bit at the rate at which letters would be hit. */
function withFlips(stream: Uint8Array, count: number): Uint8Array {
  const places = randomBytes(4 * count, 2);
  const damaged = Uint8Array.from(stream);
  for (let flip = 0; flip < count; flip++) damaged[places.readUInt32LE(4 * flip) % stream.length] ^= 1 << (flip % 8);
  return damaged;
}

function* speedRows(): Generator<string[]> {
  const data = randomBytes(Number(values.size) * MIB);
  const cases: [channel: string, rival: string, survive?: number][] = [
    ['telegraph', 'telegraph', 1e-5],
    ['rll:2,7', 'rll:2,7', 1e-5],
    ['morse', 'morse', 1e-5],
    ['dna', 'rll:2,7'],
    ['rll:2,10,10', 'rll:2,7'],
  ];
  for (const format of ['packed', 'text'] as const) {
    for (const [name, rival, survive] of cases) {
      const options: EncodeOptions[] = [
        { channel: name, format, survive },
        { channel: rival, format },
      ];
      const streams: Uint8Array[] = options.map((own) => encode(data, own));
      if (survive) {
        const sample = textOf(data.subarray(0, MIB / 8), options[0]);
        const letters = (letterStarts(sample, getChannel(name).spellings).length * data.length) / (MIB / 8);
        streams[0] = withFlips(streams[0], Math.round(survive * letters));
      }
      const label = `${name}, ${format}${survive ? `, survive ${survive.toExponential()}` : ''}`;
      if (!arrives(Buffer.from(streams[0]), data)) {
        yield [label, '', '', '', 'lost', '', ''];
        continue;
      }
      // Ours and the rival take turns, so that both meet the same noise.
      const rounds = Array.from({ length: Number(values.rounds) }, () => [
        ...options.map((own) => seconds(() => encode(data, own))),
        ...streams.map((stream) => seconds(() => decode(stream))),
      ]);
      const speeds = [0, 1, 2, 3].map((column) => data.length / 1e6 / median(rounds.map((round) => round[column])));
      const compare = (own: number, other: number): string[] => [
        own.toFixed(0),
        other.toFixed(0),
        `${(own / other).toFixed(2)}x`,
      ];
      yield [label, ...compare(speeds[0], speeds[1]), ...compare(speeds[2], speeds[3])];
    }
  }
}

printTable(
  `${FILE_BYTES} random bytes, with letters changed, added and dropped. Costs are over those of the stream with no parity.`,
  ['channel', 'survive', 'cost', "Shannon's limit, for changed letters", 'arrived whole', 'decoding, s', 'slowest'],
  noiseRows(),
);
printTable('1 MiB of random bytes, with no parity.', ['channel', 'bits a unit', 'capacity', 'share'], capacityRows());
printTable(
  `MB/s on ${values.size} MiB; protected streams are decoded with damage at their rate. The rival is the plain raw code on the same channel, or else on rll:2,7.`,
  ['case', 'encode', 'rival', 'ratio', 'decode', 'rival', 'ratio'],
  speedRows(),
);
