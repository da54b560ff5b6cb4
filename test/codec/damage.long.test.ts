import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { decode, encode, getChannel } from '../../src/index.js';
import {
  decodeUntilFailure,
  failureOf,
  madeUpText,
  randomBytes,
  recoverFrom,
  withoutRanges,
  wordsCodebook,
} from '../support/streams.js';

const skewed = (size) => Buffer.alloc(size, 'aaaaabaaac');
const KINDS = [
  ['new, previous and raw blocks', Buffer.concat([skewed(120), randomBytes(13)]), { blockSize: 60 }],
  ['words on morse', Buffer.alloc(90, 'to and fro '), { channel: 'morse', symbols: 'words' }],
  ['pairs on rll:2,7', skewed(61), { channel: 'rll:2,7', symbols: 'pairs' }],
  ['characters on a custom channel', Buffer.from('éé€'.repeat(9)), { channel: 'f=1,j=1,zé=2.5', symbols: 'chars' }],
  ['one symbol on binary', Buffer.alloc(99), { channel: 'binary' }],
  ['a shared codebook', madeUpText(30), { codebook: wordsCodebook('telegraph') }],
  ['nothing on shannon', Buffer.alloc(0), { channel: 'shannon' }],
];

function* bitFlips(stream) {
  for (let bit = 0; bit < 8 * stream.length; bit++)
    yield stream.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
}

function* letterChanges(stream, { spellings }) {
  const text = Buffer.from(stream).toString();
  for (let start = 0, end = 0; start < text.length - 1; start = end) {
    end = start + spellings.find((spelling) => text.startsWith(spelling, start)).length;
    const letter = text.slice(start, end);
    const other = spellings[(spellings.indexOf(letter) + 1 + (start % (spellings.length - 1))) % spellings.length];
    for (const stand of [other, '', other + letter]) yield Buffer.from(text.slice(0, start) + stand + text.slice(end));
  }
}

describe.each(KINDS)('a stream of %s', (_, plain, options) => {
  const link = { channel: options.channel, codebook: options.codebook };
  const packed = encode(plain, options);
  const text = encode(plain, { ...options, format: 'text' });
  const changed = [...bitFlips(packed), ...letterChanges(text, getChannel(options.channel))];

  test('is refused as cut short at every prefix', () => {
    for (const stream of [packed, text.subarray(0, -1)]) {
      for (let length = 0; length < stream.length; length++) {
        const { output, error } = decodeUntilFailure([stream.subarray(0, length)], link);
        expect(error?.code, `at ${length}`).toBe('TRUNCATED');
        expect(output.equals(plain.subarray(0, output.length))).toBe(true);
      }
    }
  });

  test('gives a placed error after any flipped bit or changed, deleted or inserted letter, and never other bytes', () => {
    for (const stream of changed) {
      const { output, error } = decodeUntilFailure([stream], link);
      expect([typeof error?.block, typeof error?.offset]).toEqual(['number', 'number']);
      expect(output.equals(plain.subarray(0, output.length))).toBe(true);
    }
  });

  test('is recovered with exactly the reported ranges missing', () => {
    for (const stream of changed.filter((_, index) => index % 7 === 0)) {
      const { output, ranges } = recoverFrom(stream, link);
      expect(ranges.length).toBeGreaterThan(0);
      expect(output.equals(withoutRanges(plain, ranges)), JSON.stringify(ranges)).toBe(true);
    }
  });
});

test.each([
  ['packed', '\n'],
  ['packed', '\0'],
  ['packed', 'garbage'],
  ['text', 'garbage'],
  ['text', '....'],
  ['packed', ' '],
])('%s followed by %j is an error, after all the data', (format, trailer) => {
  const stream = encode('data', { format });
  const { output, error } = decodeUntilFailure([stream, Buffer.from(trailer)]);
  expect([output.toString(), error?.code]).toEqual(['data', 'TRAILING_DATA']);
});

test.each([
  ['gzip', gzipSync('hello')],
  ['prose', 'Once upon a time there was a file.\n'],
  ['a picture', Buffer.from('89504e470d0a1a0a', 'hex')],
  ['International Morse', '.-.. --- .--. ... .. -.. . -..\n'],
  ['binary digits', '0110100001101001'.repeat(9)],
  ['zeros', Buffer.alloc(500)],
])('%s is called not a lopsided stream', (_, input) => {
  expect(failureOf(() => decode(input))).toMatchObject({
    code: 'NOT_LOPSIDED',
    message: expect.stringContaining('not a lopsided stream'),
  });
});

test('a newer format version is named in both spellings', () => {
  const packed = encode('data').map((byte, offset) => (offset === 4 ? 2 : byte));
  const text = Buffer.from(encode('data', { format: 'text' }));
  text.write('.-', 18);
  for (const stream of [packed, text]) {
    expect(failureOf(() => decode(stream))).toMatchObject({
      code: 'UNSUPPORTED_VERSION',
      message: expect.stringContaining('version 2'),
    });
  }
});

test('text on a custom channel is refused without that channel, or with other costs', () => {
  const text = encode('data', { channel: [1, 3], format: 'text' });
  expect(failureOf(() => decode(text)).code).toBe('WRONG_CHANNEL');
  expect(failureOf(() => decode(text, { channel: [1, 4] })).code).toBe('WRONG_CHANNEL');
});

test('the output limit is exact, and spans streams', () => {
  const twice = Buffer.concat([encode(skewed(100)), encode(skewed(100))]);
  expect(decode(twice, { maxOutputLength: 200 })).toHaveLength(200);
  const { output, error } = decodeUntilFailure([twice], { maxOutputLength: 199 });
  expect([output.length, error?.code]).toEqual([100, 'OUTPUT_TOO_LARGE']);
  expect(failureOf(() => recoverFrom(twice, { maxOutputLength: 199 })).code).toBe('OUTPUT_TOO_LARGE');
});
