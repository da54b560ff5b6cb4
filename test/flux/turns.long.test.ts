import { describe, expect, test } from 'vitest';
import { decode, simulate } from '../../src/index.js';
import { seededRandom } from '../../src/simulate/random.js';
import { drive, fluxText, intervalsOf, turnsOf } from '../support/flux.js';
import { randomBytes } from '../support/streams.js';

const DATA = randomBytes(400, 1);
const OTHER = randomBytes(400, 2);
const CELL = 4000 / 3;
const read = (intervals: number[], options = {}) => Buffer.from(decode(fluxText(intervals), options));
const refusal = (code: string) => expect.objectContaining({ code });
const random = seededRandom(3);
const FILLERS = {
  none: [],
  even: Array(500).fill(4000),
  legal: Array.from({ length: 500 }, () => Math.round((3 + Math.floor(6 * random())) * CELL)),
  noise: Array.from({ length: 500 }, () => Math.round(500 + 12_000 * random())),
};

describe.each([{}, { parity: 0 }, { parity: 0.3, packetSize: 50 }])('a track with %j', (options) => {
  const stream = intervalsOf(DATA, options);
  const other = intervalsOf(OTHER, options);

  test.each([
    ['none', 2, 0],
    ['none', 1, 0.4],
    ['even', 1, 0.005],
    ['legal', 1.3, 0.5],
    ['noise', 3, 0.7],
  ])('with the filler %s, %f turns from %f of the way round deliver the data once', (filler, turns, start) => {
    const capture = turnsOf([...stream, ...FILLERS[filler]], turns, start);
    expect(read(drive(capture, { jitter: 40, speed: 1.03 }))).toEqual(DATA);
  });

  test('two streams are both delivered', () => {
    const track = [...stream, ...FILLERS.even, ...other, ...FILLERS.legal];
    expect(read(turnsOf(track, 2.2, 0.6))).toEqual(Buffer.concat([DATA, OTHER]));
    expect(read(turnsOf(track, 1, 0.2))).toEqual(Buffer.concat([OTHER, DATA]));
  });

  test('a ruined turn is passed over, but a ruined stream is an error', () => {
    const ruined = (intervals: number[]) => intervals.toSpliced(300, 1000);
    expect(read([...ruined(stream), ...FILLERS.even, ...stream])).toEqual(DATA);
    expect(() => read([...ruined(other), ...FILLERS.even, ...stream])).toThrow();
    expect(() => read([...stream, ...other.slice(0, 900)])).toThrow();
  });
});

test('packets that one turn lacks are taken from another', () => {
  const stream = intervalsOf(DATA, { parity: 0, packetSize: 50 });
  const turns = [400, 1200].map((place) => [...stream.toSpliced(place, 20), ...FILLERS.even]);
  for (const turn of turns) expect(() => read(turn)).toThrow(refusal('BAD_PACKETS'));
  expect(read(turns.flat())).toEqual(DATA);
});

test('data that repeats itself is not taken for turns', () => {
  const data = Buffer.alloc(3000, 'hello world ');
  for (const turns of [1, 2.5]) expect(read(turnsOf(intervalsOf(data), turns, 0.5))).toEqual(data);
});

test('jitter that ruins sectors of the standard code is survived', async () => {
  const data = randomBytes(4096, 5);
  const run = (jitter: number) => simulate(data, { channel: 'rll:2,7', survive: 3e-3, jitter });
  const standard = ({ baselines }) => baselines.find(({ name }) => name === 'standard-rll').bytesDelivered;
  const [calm, rough] = [await run(0.05), await run(0.14)];
  expect([calm.noise.bytesLost, standard(calm), calm.noise.repair]).toEqual([0, 4096, undefined]);
  expect(rough.noise).toMatchObject({ jitter: 0.14, bytesLost: 0, wrongBytes: 0, repair: expect.anything() });
  expect(standard(rough)).toBeLessThan(4096);
  await expect(simulate(data, { jitter: 0.1 })).rejects.toThrow('needs an RLL channel');
});
