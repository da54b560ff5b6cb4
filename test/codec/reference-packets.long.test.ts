// Holds the product's packets, graphs and shaping to the reference, and so to docs/format.md.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { coreOf } from '../../src/channel/chances.js';
import { graphOf } from '../../src/channel/graph.js';
import { decode, encode, getChannel, LopsidedError } from '../../src/index.js';
import { LinkWriter } from '../../src/link/writer.js';
import { describedChannel } from '../reference/channel.js';
import { referenceDecode, referenceRead } from '../reference/decode.js';
import { referenceRewrite } from '../reference/encode.js';
import * as graphs from '../reference/graph.js';
import { forgePackets } from '../reference/packets.js';
import { FORMATS, failureOf, randomBytes } from '../support/streams.js';

const PLAIN = randomBytes(90);
const CHANNELS = [
  ...[
    'binary',
    'telegraph',
    'morse',
    'shannon',
    'cw',
    'rll:2,7',
    'rll:40,55',
    'rll:0,4,3',
    'rll:2,10,10',
    'dna:1',
    'dna',
  ],
  { costs: [1, 1, 2.5, 3], spellings: ['é', 'tick ', '😀', '日本'] },
  { costs: [1, 2, 1e30], spellings: ['a', 'b', 'c'] },
  { costs: [0, 1], spellings: ['a', '>'] },
  { channel: 'dna:3', forbid: ['GAATTC', 'TATA'] },
  { channel: 'morse', forbid: ['...', '- -'] },
  {
    letters: ['f', 'j', 'k'],
    first: [1, null, 2],
    pairs: [
      [3, 1, 1.5],
      [1, null, 2],
      [1, 2, 3],
    ],
  },
  {
    start: 'out',
    states: { out: { x: [1, 'out'], y: [5, 'in'], z: [1, 'dead'] }, in: { x: [1, 'in'], y: [2, 'in'] }, dead: {} },
  },
];

/** Both directions: the reference reads the stream, and writes the same bytes. */
function agree(stream, channel) {
  expect(PLAIN.equals(referenceDecode(stream, { channel }))).toBe(true);
  expect(Buffer.from(stream).equals(referenceRewrite(stream, { channel }))).toBe(true);
}

test.each(CHANNELS)('the reference reads and rewrites packets on %j', (channel) => {
  agree(encode(PLAIN, { channel, format: 'packed', parity: 0.3, packetSize: 50 }), channel);
  agree(encode(PLAIN, { channel, format: 'text', parity: 0 }), channel);
  for (const format of FORMATS) agree(encode(PLAIN, { channel, format, survive: 2e-3 }), channel);
});

test.each(FORMATS)('it reads and rewrites several groups, and the idle bits of a flush, as %s', (format) => {
  const writer = new LinkWriter({ channel: 'rll:1,7,9', format, parity: 0.2 });
  const parts = [0, 30, 60].flatMap((start) => [...writer.write(PLAIN.subarray(start, start + 30)), ...writer.flush()]);
  const stream = Buffer.concat([...parts, ...writer.end()]);
  expect(referenceRead(stream)[0].groups).toHaveLength(4);
  agree(stream, undefined);
});

test('both decoders repair any k packets of a group, and refuse fewer', () => {
  const [{ channel, groups }] = referenceRead(encode(PLAIN, { channel: 'morse', parity: 1, packetSize: 30 }));
  const [{ packets }] = groups;
  const { dataCount } = packets[0];
  const arrivals = fc.subarray(packets, { minLength: dataCount, maxLength: dataCount });
  const property = fc.property(arrivals, fc.constantFrom(...FORMATS), (arrived, format) => {
    const [enough, tooFew] = [arrived, arrived.slice(1)].map((some) => forgePackets(channel, some, format));
    for (const read of [decode, referenceDecode]) expect(PLAIN.equals(read(enough))).toBe(true);
    expect(() => referenceDecode(tooFew)).toThrow(/past repair/);
    expect(['BAD_PACKETS', 'TRUNCATED']).toContain(failureOf(() => decode(tooFew)).code);
  });
  fc.assert(property, { numRuns: 10 });
});

/** The name covers the numbering of the states. Chances must be equal to the last bit. */
function agreeOnGraph(description) {
  const [ours, theirs] = [getChannel(description), describedChannel(description)];
  expect(theirs.name).toBe(ours.name);
  const [core, reference] = [coreOf(graphOf(ours)), graphs.coreOf(theirs.graph)];
  expect(reference).toMatchObject({ states: core.states });
  expect(reference.chances.flat()).toEqual([...core.chances]);
}

test('it derives the same name, chances and letters on any small graph', () => {
  const cost = fc.oneof(fc.integer({ min: 0, max: 6 }), fc.double({ min: 0.1, max: 40, noNaN: true }));
  const graph = fc.integer({ min: 1, max: 7 }).chain((count) => {
    const edge = fc.tuple(
      cost,
      fc.nat(count - 1).map((state) => `s${state}`),
    );
    const row = fc.record({ a: edge, b: edge, c: edge }, { requiredKeys: [] });
    return fc.array(row, { minLength: count, maxLength: count });
  });
  let usable = 0;
  const property = fc.property(graph, (rows) => {
    const channel = { start: 's0', states: Object.fromEntries(rows.map((row, state) => [`s${state}`, row])) };
    try {
      getChannel(channel);
    } catch (error) {
      expect(error).toBeInstanceOf(LopsidedError);
      expect(() => graphs.coreOf(describedChannel(channel).graph)).toThrow();
      return;
    }
    agreeOnGraph(channel);
    if (usable++ % 8 === 0) agree(encode(PLAIN, { channel, format: 'text' }), channel);
  });
  fc.assert(property, { numRuns: 60 });
  expect(usable).toBeGreaterThan(25);
});

test('it derives the same chances on a graph too wide for elimination', () => {
  const targets = new Uint16Array(Uint8Array.from(randomBytes(2 * 8 * 450)).buffer);
  const rowOf = (state: number) =>
    [...'abcdefgh'].map((letter, place) => [letter, [1 + place, `s${targets[8 * state + place] % 450}`]]);
  const states = Array.from({ length: 450 }, (_, state) => [`s${state}`, Object.fromEntries(rowOf(state))]);
  const channel = { start: 's0', states: Object.fromEntries(states) };
  agreeOnGraph(channel);
  agree(encode(PLAIN, { channel, format: 'packed' }), channel);
});
