import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { english } from '../../src/codebook/languages.js';
import { decode, encode } from '../../src/index.js';
import { LinkReader } from '../../src/link/reader.js';
import { Clock, findCell } from '../../src/medium/flux/clock.js';
import { seededRandom } from '../../src/simulate/random.js';
import { drive, fluxText, intervalsOf } from '../support/flux.js';
import { decodeUntilFailure, failureOf, randomBytes, split } from '../support/streams.js';

const DATA = randomBytes(400, 1);
const CELL = 4000 / 3;
const read = (intervals: number[], options = {}) => Buffer.from(decode(fluxText(intervals), options));
const random = seededRandom(3);
const NOISE = Array.from({ length: 500 }, () => Math.round(500 + 12_000 * random()));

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
    expect(() => read(NOISE)).toThrow('shows no clock');
    const options = { codebook: english('rll:2,7'), bare: true };
    expect(String(read(intervalsOf('Go.', options), options))).toBe('Go.');
    expect(String(read(intervalsOf('Go.', { ...options, cell: 1000 }), { ...options, cell: 1000 }))).toBe('Go.');
  });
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

  test('a table of other forms is refused with a hint', () => {
    expect(() => decode(`Track 0\nns\n${text}`)).toThrow('at most one title line');
  });

  test('a line that is no time is named, and recovery goes past it', () => {
    const file = text.split('\n').toSpliced(99, 0, 'oops').join('\r\n');
    expect(() => decode(file)).toThrow('line 100 of the flux');
    const damages = [];
    expect(Buffer.from(decode(file, { recover: (damage) => damages.push(damage) }))).toEqual(DATA);
    expect(damages).toHaveLength(1);
  });

  test.each(['\n', '\r\n', '\r'])('a blank first line that ends in %j is counted', (lineEnd) => {
    const file = ['', ...text.split('\n')].toSpliced(99, 0, 'oops').join(lineEnd);
    expect(() => decode(file)).toThrow('line 100 of the flux');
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

test.each([
  ['plain.txt', { format: 'flux' }],
  ['plain.scp', { format: 'scp', cell: 12_500 }],
])('the released file %s opens, and is still written so', (name, options) => {
  const file = readFileSync(new URL(`../golden/flux/${name}`, import.meta.url));
  expect(String(decode(file))).toBe('A track is a loop.\n');
  expect(file.equals(encode('A track is a loop.\n', { channel: 'rll:2,7', ...options }))).toBe(true);
});

test('a second image, or a stream with another cell, is not dropped in silence', () => {
  const sent = (seed, options) => encode(randomBytes(1000, seed), { channel: 'rll:2,7', format: 'flux', ...options });
  const pairs = [
    [{ format: 'scp' }, { format: 'scp' }],
    [{}, { cell: 2000 }],
    [{}, { channel: 'rll:1,3' }],
  ];
  for (const [first, second] of pairs) {
    expect(failureOf(() => decode(Buffer.concat([sent(1, first), sent(2, second)]))).code).toBe('TRAILING_DATA');
  }
});
