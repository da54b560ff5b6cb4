import { describe, expect, test } from 'vitest';
import { english } from '../../src/codebook/english/index.js';
import { decode, encode, simulate } from '../../src/index.js';
import { LinkReader } from '../../src/link/reader.js';
import { Clock, findCell } from '../../src/medium/flux/clock.js';
import { seededRandom } from '../../src/simulate/random.js';
import { drive, fluxText, intervalsOf, turnsOf } from '../support/flux.js';
import { decodeUntilFailure, randomBytes, split } from '../support/streams.js';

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

test.each([
  ['rll:2,7', undefined, CELL],
  ['rll:1,3', undefined, 2000],
  ['rll:0,2', 1000, 1000],
  ['rll:2,10,10', 231, 231],
])('on %s with the cell %s, each line is the time of a letter', (channel, cell, expected) => {
  const letters = String(encode(DATA, { channel, format: 'text' })).match(/0*1/g);
  const intervals = intervalsOf(DATA, { channel, cell });
  expect(intervals).toEqual(letters.map(({ length }) => Math.round(length * expected)));
  expect(read(intervals)).toEqual(DATA);
});

test.each([
  [{ format: 'flux' }, 'needs an RLL channel'],
  [{ channel: 'rll:2,7', cell: 1000 }, 'only for the formats'],
  [{ channel: 'rll:2,7', format: 'flux', cell: 0 }, 'the cell must be'],
  [{ channel: 'rll:2,7', format: 'scp', cell: 50 }, 'needs a cell'],
])('%j is refused', (options, problem) => {
  expect(() => encode(DATA, options)).toThrow(problem);
});

describe('the clock', () => {
  const sent = intervalsOf(randomBytes(6000, 4));
  const errorsIn = (runs) => sent.filter((time, index) => runs[index] !== Math.round(time / CELL)).length;

  test.each([0.97, 1.03])('at the speed %f, with wow, errs far less than rounding at the true speed', (speed) => {
    const jitter = 0.13 * CELL;
    const intervals = Float32Array.from(drive(sent, { jitter, speed, wow: 0.005 }));
    const cell = findCell(intervals);
    expect((cell * speed) / CELL).toBeCloseTo(1, 1);
    const rounded = errorsIn(drive(sent, { jitter }).map((time) => Math.round(time / CELL)));
    expect(errorsIn(new Clock(CELL).read(intervals))).toBeLessThan(rounded / 4);
  });

  test('a stray pulse is joined to the interval after it', () => {
    const intervals = intervalsOf(DATA);
    expect(read(intervals.toSpliced(700, 1, 200, intervals[700] - 200))).toEqual(DATA);
  });

  test('flux with no clock is refused, and a given cell serves where none is found', () => {
    expect(() => read(FILLERS.noise)).toThrow('shows no clock');
    const options = { codebook: english('rll:2,7'), bare: true };
    expect(String(read(intervalsOf('Go.', options), options))).toBe('Go.');
    expect(String(read(intervalsOf('Go.', { ...options, cell: 1000 }), { ...options, cell: 1000 }))).toBe('Go.');
  });
});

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

describe('the file', () => {
  const text = fluxText(intervalsOf(DATA));

  test.each([
    ['CRLF and no last line end', text.replaceAll('\n', '\r\n').trim()],
    ['comments', `# Track 0\n\n${text.replace('\n', ' # first\n# more\n')}`],
    ['a title', `ns\n${text}`],
    ['a long title', `\ufeffFLUX OF TRACK 0 AND SIDE 1 IN NANOSECONDS\n${text}`],
    ['exponents', text.replace(/\d+/g, (time) => Number(time).toExponential(18))],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('may have %s, in chunks of any size', (_, file) => {
    for (const cuts of [[], [...Array(200).keys()]]) {
      expect(decodeUntilFailure(split(Buffer.from(file), cuts))).toEqual({ output: DATA });
    }
  });

  test('a line that is no time is named, and recovery goes past it', () => {
    const file = text.split('\n').toSpliced(99, 0, 'oops').join('\r\n');
    expect(() => decode(file)).toThrow('line 100 of the flux');
    const damages = [];
    expect(Buffer.from(decode(file, { recover: (damage) => damages.push(damage) }))).toEqual(DATA);
    expect(damages).toHaveLength(1);
  });
});

test.each(['binary', 'rll:0,2', 'rll:2,7', 'cw', 'dna', '1,1,2,2,3'])(
  'text on %s is not taken for flux at any width, and is delivered before its pipe ends',
  (channel) => {
    const text = String(encode('hi', { channel, format: 'text' }));
    for (const width of [1, 2, 4, 5, 12, 1000]) {
      const reader = new LinkReader(channel.includes(',2,') ? { channel } : {});
      const wrapped = Buffer.from(text.replace(new RegExp(`.{${width}}`, 'g'), '$&\n'));
      expect(String(Buffer.concat([...reader.write(wrapped)] as Uint8Array[]))).toBe('hi');
    }
  },
);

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
