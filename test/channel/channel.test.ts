import { expect, test } from 'vitest';
import { buildCodebook, getChannel } from '../../src/index.js';
import { failureOf } from '../support/streams.js';

test.each([
  ['binary', 1],
  ['telegraph', Math.log2((1 + Math.sqrt(5)) / 2)],
  ['morse', 0.5783],
  ['shannon', 0.5389],
  ['cw', 0.5089],
  ['rll:2,7', 0.5174],
  ['rll:1,7', 0.6793],
  ['rll:1,3', 0.5515],
  ['2,2,2,2', 1],
  ['0,1', Number.POSITIVE_INFINITY],
])('%s has its known capacity', (name, capacity) => {
  expect(getChannel(name).capacity).toBeCloseTo(capacity, 4);
});

test('a letter of cw costs its time in International Morse, with the gap after it', () => {
  const signs =
    `.- -... -.-. -.. . ..-. --. .... .. .--- -.- .-.. -- -. --- .--. --.- .-. ... - ..- ...- .-- -..- -.-- --..
    ----- .---- ..--- ...-- ....- ..... -.... --... ---.. ----.`.split(/\s+/);
  const timeOf = (sign: string) => [...sign].reduce((sum, mark) => sum + (mark === '.' ? 1 : 3), sign.length - 1 + 3);
  expect(getChannel('cw').costs).toEqual(signs.map(timeOf));
  expect(getChannel('cw').spellings.join('')).toBe('ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789');
});

test('equal descriptions give one object, so that what is derived from it is derived once', () => {
  expect(getChannel({ f: 1, j: 2 })).toBe(getChannel('f=1,j=2'));
  expect(getChannel({ f: 1, k: 2 }).spellings).toEqual(['f', 'k']);
});

test('every form of description gives the same channel', () => {
  const expected = { name: '1,1,2.5', costs: [1, 1, 2.5], spellings: ['f', 'j', 'z'] };
  for (const form of ['f=1,j=1,z=2.5', 'f=1, j=1, z=2.5', { f: 1, j: 1, z: 2.5 }, expected]) {
    expect(getChannel(form)).toMatchObject(expected);
  }
  expect(getChannel([1, 2, 5])).toEqual(getChannel('1,2,5'));
  expect(getChannel(JSON.parse(JSON.stringify(getChannel('morse'))))).toBe(getChannel('morse'));
});

test.each([
  ['1', /at least two letters/],
  ['1,-2', /letter 1 is negative/],
  ['1,Infinity', /not a finite number/],
  [[1, Number.NaN], /not a finite number/],
  ['1,,2', /letter 1 is missing/],
  ['a=1,ab=2', /"a" is a prefix of "ab"/],
  ['a=1,a=2', /given twice/],
  [{ 'a\n': 1, b: 2 }, /control character/],
  ['rll:7,2', /D < K/],
  ['rll:3,3', /D < K/],
  ['rll:1,56', /K <= 55/],
  [Array(257).fill(1), /at most 256 letters/],
  ['telegrpah', /did you mean "telegraph"/],
  ['RLL 2,7', /did you mean "rll:2,7"/],
  ['rll 2 10 10', /did you mean "rll:2,10,10"/],
  ['DNA', /did you mean "dna"/],
  ['dna 3,5', /did you mean "dna:3,5"/],
  ['CW', /did you mean "cw"/],
  ['xy', /use binary/],
  ['1 1 2', /did you mean "1,1,2"/],
  ['1;2.5', /did you mean "1,2.5"/],
  ['f=1 j=1 z=2', /did you mean "f=1,j=1,z=2"/],
  [
    buildCodebook([
      ['GO', 2],
      ['STOP', 1],
    ]),
    /a codebook, not a channel/,
  ],
  [null, /a channel is a name/],
])('%j is refused by name', (description, cause) => {
  expect(failureOf(() => getChannel(description))).toMatchObject({
    code: 'INVALID_CHANNEL',
    message: expect.stringMatching(cause),
  });
});
