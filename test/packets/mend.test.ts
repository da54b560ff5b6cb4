// Version 3 through the public calls: mending, bursts, joins, moved codebooks, and headers that name large graphs.
import { expect, onTestFinished, test, vi } from 'vitest';
import { Input } from '../../src/codec/input.js';
import { Mender } from '../../src/framing/packets/mender.js';
import { isWorthSolving, OpeningFinder } from '../../src/framing/packets/opening.js';
import { decode, encode, getChannel, simulate } from '../../src/index.js';
import { describedChannel } from '../reference/channel.js';
import { referenceDecode } from '../reference/decode.js';
import { BitGraph } from '../reference/shaping.js';
import { decodeUntilFailure, failureOf, madeUpText, wordsCodebook } from '../support/streams.js';
import { addNoise, letterStarts, randomBytes, randomSource, receive, send, splice } from './support.js';

const sent = (data, options) => Buffer.from(encode(data, options));
function repairOf(stream, data) {
  const repairs = [];
  expect(data.equals(decode(stream, { onRepair: (repair) => repairs.push(repair) }))).toBe(true);
  return repairs[0];
}

test.each(['telegraph', 'cw', 'dna'])('on %s one error anywhere loses no packet, and is reported', (channel) => {
  const data = randomBytes(40);
  const stream = sent(data, { channel, survive: 1e-2, format: 'text' });
  expect(repairOf(stream, data)).toBeUndefined();
  const { spellings } = getChannel(channel);
  const repairs = [];
  for (let place = 30; place < stream.length - 12; place += 1 + (stream.length >> 5)) {
    const other = spellings.find((spelling) => spelling !== stream.toString('latin1', place, place + 1));
    for (const damaged of [splice(stream, place, 1), splice(stream, place, 1, other), splice(stream, place, 0, other)])
      repairs.push(repairOf(damaged, data));
  }
  expect(repairs.filter((repair) => repair?.lostPackets > 0)).toEqual([]);
  // The letters on the way home between two packets carry nothing.
  expect(repairs.filter((repair) => repair?.mendedPackets > 0).length).toBeGreaterThan(0.9 * repairs.length);
});

test('the way in which damaged input is chunked does not lose packets', () => {
  const data = randomBytes(1500);
  const text = send(data, 'morse', { survive: 1e-2 });
  const { spellings } = getChannel('morse');
  const noisy = addNoise(text, letterStarts(text, spellings), spellings, 5e-3, 1);
  for (const chunkSize of [7, 300, noisy.length]) {
    const receiver = receive(noisy, undefined, chunkSize);
    expect([receiver.gave(data), receiver.repairs[0].lostPackets]).toEqual([true, 0]);
  }
});

test.each([
  [
    'transitions that come a cell early or late',
    1 / 2000,
    (cells, place, isEarly) =>
      cells.fill(48, place, place + 1).fill(49, place + (isEarly ? -1 : 1), place + (isEarly ? 0 : 2)),
  ],
  [
    'flipped cells',
    1 / 2000,
    (cells, place, isEarly) => cells.fill(isEarly ? 49 : 48, place - Number(isEarly), place + Number(!isEarly)),
  ],
])('a track at 1e-3 has its packets mended of %s', (_, rate, hit) => {
  const data = randomBytes(30_000);
  const cells = sent(data, { channel: 'rll:2,7', survive: 1e-3, format: 'text' });
  const random = randomSource(3);
  for (let place = cells.indexOf('1', 300); place > 0; place = cells.indexOf('1', place + 2))
    if (random() < rate) hit(cells, place, random() < 0.5);
  const { mendedPackets, lostPackets } = repairOf(cells, data);
  expect(mendedPackets).toBeGreaterThan(15);
  expect(lostPackets).toBe(0);
});

test.each([
  ['dropped', '00'],
  ['added', '1001'],
])('a track with sparse checks has its packets mended of a 1 that was %s', (_, replacement) => {
  const data = randomBytes(400_000);
  const cells = Buffer.from(sent(data, { channel: 'rll:2,7', survive: 1e-5, format: 'text' })).toString();
  let count = 0;
  const noisy = cells.replace(/100(?=00)/g, (start) => (++count % 60_000 > 0 ? start : replacement));
  const { mendedPackets, lostPackets } = repairOf(Buffer.from(noisy), data);
  expect([mendedPackets > 8, lostPackets]).toEqual([true, 0]);
});

test.each([
  ['morse', 'runs two letters together', /(?<=[.-])\.(?=[.-])/g, '/'],
  ['shannon', 'splits a letter', /\//g, '-'],
])('%s with sparse checks has its packets mended of one wrong sign that %s', (channel, _, signs, replacement) => {
  const data = randomBytes(400_000);
  const text = sent(data, { channel, survive: 1e-5, format: 'text' }).toString();
  const spacing = Math.ceil(text.match(signs).length / 16.5);
  let count = 0;
  const noisy = text.replace(signs, (sign) => (++count % spacing > 0 ? sign : replacement));
  const { mendedPackets, lostPackets } = repairOf(Buffer.from(noisy), data);
  expect([mendedPackets, lostPackets]).toEqual([16, 0]);
});

test('where a free letter makes the mark short, recovery does not search at each of the marks in other data', () => {
  const channel = Array.from('344123042234111143114441343114424', Number);
  const stream = Buffer.concat([splice(sent(madeUpText(8000), { channel }), 30, 100), sent('the end', { channel })]);
  const searches = vi.spyOn(Mender.prototype, 'guesses');
  onTestFinished(() => searches.mockRestore());
  expect(String(decode(stream, { channel, recover() {} }))).toBe('the end');
  expect(searches.mock.calls.length).toBeGreaterThan(64);
  expect(searches.mock.calls.length).toBeLessThan(500);
});

test('a burst one packet shorter than the parity is survived anywhere, and one longer than it is refused', () => {
  const data = randomBytes(6000);
  const stream = sent(data, { channel: 'rll:2,7', survive: 1e-3 });
  const [{ descriptor, listing }] = receive(stream).groups;
  const packetBytes = listing[2].offset - listing[1].offset;
  const burst = (share: number, packets: number) => {
    const length = Math.floor(packets * packetBytes);
    return splice(stream, Math.floor(share * (stream.length - length)), length, randomBytes(length, 5));
  };
  for (const share of [0, 0.13, 0.5, 0.77, 1])
    expect(data.equals(decode(burst(share, descriptor.parityCount - 1)))).toBe(true);
  expect(failureOf(() => decode(burst(0.5, descriptor.parityCount + 1))).code).toBe('BAD_PACKETS');
});

test('a noisy copy that starts late, and then a whole one, deliver the data once', () => {
  const { spellings } = getChannel('telegraph');
  const text = sent('PAY 100', { survive: 1e-2, format: 'text' }).subarray(0, -1);
  for (const cut of [20, 60, 200]) {
    const late = addNoise(text.subarray(cut), letterStarts(text.subarray(cut), spellings), spellings, 1e-2, cut);
    expect(`${decodeUntilFailure([late, text]).output}`).toBe('PAY 100');
  }
});

test.each(['dna', 'dna:1,2', 'rll:2,10,10', 'rll:0,4,3', { channel: 'dna', forbid: ['GAATTC', 'AA'] }])(
  'joined streams obey the rule of %j, packed padding and all',
  (channel) => {
    const { name } = getChannel(channel);
    const graph = BitGraph.of(describedChannel(channel));
    const records = Array.from({ length: 12 }, (_, seed) => randomBytes(1 + seed, seed));
    const [texts, packed] = ['text', 'packed'].map((format) =>
      records.map((record) => sent(record, { channel, format })),
    );
    const bitsOf = (bytes) =>
      [...bytes].flatMap((byte) => Array.from({ length: 8 }, (_, place) => (byte >> place) & 1));
    const digits = { A: '00', C: '01', G: '10', T: '11', 0: '0', 1: '1', '\n': '' };
    const fromText = [...texts.join('').replace(/./gs, (character) => digits[character])].map(Number);
    const fromPacked = packed.flatMap((stream) => bitsOf(stream.subarray(7 + name.length)));
    for (const bits of [fromText, fromPacked]) expect(() => graph.lettersOf(bits)).not.toThrow();
    for (const streams of [texts, packed])
      expect(Buffer.concat(records).equals(decode(Buffer.concat(streams), { channel }))).toBe(true);
  },
);

test("inside packets, a codebook for the packets' channel costs what one for binary does, in any order", () => {
  const text = madeUpText(20_000);
  const [own, binary] = ['rll:2,7', 'binary'].map((channel) => wordsCodebook(channel, text));
  const [moved, best] = [own, binary].map((codebook) => sent(text, { channel: 'rll:2,7', codebook, survive: 1e-4 }));
  expect(moved.length).toBeLessThan(1.03 * best.length);
  const reversed = { ...own, codewords: own.codewords.toReversed() };
  for (const read of [decode, referenceDecode]) expect(text.equals(read(moved, { codebook: reversed }))).toBe(true);
  expect(failureOf(() => decode(moved, { codebook: binary })).code).toBe('WRONG_CODEBOOK');
});

test('a large graph is solved only for input that looks like its stream', () => {
  const isWorth = (bytes) => {
    const input = Input.of(bytes);
    return isWorthSolving(new OpeningFinder(input).next(100), input);
  };
  const stream = sent('hello', { channel: 'rll:0,30,150' });
  const header = stream.subarray(0, 19);
  const inputs = [stream, splice(stream, 20, 1), stream.subarray(0, 24), Buffer.concat([header, randomBytes(5000)])];
  expect(inputs.map(isWorth)).toEqual([true, true, false, false]);
  expect(failureOf(() => decode(inputs[3])).code).toBe('BAD_PACKETS');
});

test('a simulation with flipped cells tells their letter rate, and a `survive` that covers it', async () => {
  const options = { channel: 'rll:2,7', noise: 'cells', errorRate: 5e-4 } as const;
  const data = randomBytes(8000);
  const { coveringSurvive: survive } = (await simulate('', options)).noise;
  const { letterRate, damagedLetters, letters, bytesLost } = (await simulate(data, { ...options, survive })).noise;
  expect(damagedLetters / letters / letterRate).toBeCloseTo(1, 0.3);
  expect(bytesLost).toBe(0);
});
