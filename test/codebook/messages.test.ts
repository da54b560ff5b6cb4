// Short messages through the whole codec: English, and the guard letters that keep gaps off the ends of a bare one.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COMMON_CHANNELS } from '../../src/channel/channel.js';
import { GapGuard } from '../../src/codebook/gaps.js';
import { english } from '../../src/codebook/languages.js';
import { buildCodebook, decode, encode, getChannel } from '../../src/index.js';
import { referenceDecode } from '../reference/decode.js';
import { anyCuts, decodeUntilFailure, FORMATS, failureOf, madeUpText, split } from '../support/streams.js';
import { anyMessage, bitsOf } from './support.js';

const text = (bytes) => Buffer.from(bytes).toString();
const ORDERS = Object.entries({ GO: 5, STOP: 3, LEFT: 2, RIGHT: 2, ' ': 6 });
/** With gaps at the start of letters, at their end, at both, and white space that is not ASCII. */
const GAPPED = [
  'morse',
  'shannon',
  { '.': 2, '-': 4, ' ': 1 },
  { 'dit ': 1, dah: 3, ' x': 2 },
  { ' a': 1, 'b ': 1, '\u00a0c\u3000': 2 },
];

test('trimming never changes a bare message of a new codebook', () => {
  const codebooks = [...GAPPED.map((channel) => buildCodebook(ORDERS, { channel })), english('morse')];
  const orders = fc.array(fc.constantFrom(...ORDERS.map(([order]) => order), '?'), { maxLength: 4 });
  const messages = fc.oneof(
    orders.map((parts) => Buffer.from(parts.join(''))),
    anyMessage.map((plain) => plain.subarray(0, 100)),
  );
  const blockSizes = fc.constantFrom(2, 7, 2 ** 20);
  fc.assert(
    fc.property(fc.constantFrom(...codebooks), messages, blockSizes, anyCuts, (codebook, plain, blockSize, cuts) => {
      const options = { codebook, bare: true };
      const [packed, spelled] = FORMATS.map((format) => encode(plain, { ...options, format, blockSize }));
      const letters = text(spelled).slice(0, -1);
      expect(letters).toBe(letters.trim());
      expect(letters).not.toMatch(/^\//);
      for (const sent of [packed, Buffer.from(letters)]) {
        expect(decodeUntilFailure(split(sent, cuts), options)).toEqual({ output: plain, error: undefined });
        expect(plain.equals(referenceDecode(sent, options))).toBe(true);
      }
    }),
    { numRuns: 250 },
  );
});

const GAP_FIRST = {
  format: 'lopsided-codebook',
  version: 1,
  channel: 'morse',
  symbols: 'bytes',
  escape: '/-',
  codewords: Object.entries({ a: '.', b: '-', c: ' .', d: '/.' }).map(([symbol, codeword]) => ({ symbol, codeword })),
};

test.each([
  ['ab', '.-', '..-'],
  ['ba', '-.', '-.'],
  ['cb', ' .-', '. .-'],
  ['d', '/.', './.'],
  ['', '', ''],
])('%j keeps its letters in version 1, and has a guard letter in version 2 only if it must', (plain, ...expected) => {
  for (const [index, letters] of expected.entries()) {
    const options = { codebook: { ...GAP_FIRST, version: index + 1 }, bare: true };
    expect(text(encode(plain, { ...options, format: 'text' }))).toBe(`${letters}\n`);
    expect(text(decode(letters, options))).toBe(plain);
  }
});

test('a new codebook is of version 2 only where a letter can guard a gap', () => {
  const channels = ['telegraph', 'cw', { '/': 1, 'a b': 2 }, { 'dit ': 1, 'dah ': 3 }, ...GAPPED];
  const versions = channels.map((channel) => buildCodebook(ORDERS, { channel }).version);
  expect(versions).toEqual([1, 1, 1, 1, 2, 2, 2, 2, 2]);
});

test.each([
  ['morse', [0, 2], false, false],
  ['morse', [2, 0], true, false],
  ['morse', [4], true, false],
  ['morse', [], false, false],
  [GAPPED[3], [0, 1], false, false],
  [GAPPED[3], [1, 0], true, false],
  [{ 'dit ': 1, 'dah ': 3 }, [0], true, true],
])(
  'on %j, whether the letters %j leave a gap is %s in version 1, and %s in version 2',
  (channel, letters, ...expected) => {
    const bits = bitsOf(channel, letters);
    const guards = [false, true].map((isActive) => new GapGuard(getChannel(channel), isActive));
    expect(guards.map((guard) => guard.hasOuterBlank(bits, bits))).toEqual(expected);
  },
);

test.each(COMMON_CHANNELS)('a framed English stream on %s needs no codebook to decode', (channel) => {
  const plain = 'The harbour is closed. Wait for the tide, and send word when you are ready.\n'.repeat(3);
  for (const format of FORMATS) {
    const stream = encode(plain, { codebook: english(channel), format, blockSize: 100 });
    expect(text(decode(stream))).toBe(plain);
    expect(stream.length).toBeLessThan(encode(plain, { channel, format, blockSize: 100 }).length);
  }
});

test('a long bare message decodes as one, whatever its blocks, and within the output limit', () => {
  const plain = Buffer.concat([madeUpText(150_000), Buffer.from('THE END IS NEAR STOP '.repeat(8000))]);
  const options = { codebook: structuredClone(english('telegraph')), bare: true };
  const message = encode(plain, { ...options, blockSize: 7001 });
  expect(plain.equals(decode(message, options))).toBe(true);
  expect(failureOf(() => decode(message, { ...options, maxOutputLength: 300_000 })).code).toBe('OUTPUT_TOO_LARGE');
});

test('an English message that ends inside a codeword is refused', () => {
  const options = { codebook: english('binary'), bare: true };
  const letters = text(encode('Send the helicopter', { ...options, format: 'text' })).trim();
  expect(failureOf(() => decode(letters.slice(0, -1), options)).code).toBe('TRUNCATED');
});
