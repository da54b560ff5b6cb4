import { expect, test } from 'vitest';
import { buildCodebook, decode, encode, parseCodebook } from '../../src/index.js';
import { FORMATS, failureOf, madeUpText, wordsCodebook } from '../support/streams.js';

const BOOK = {
  format: 'lopsided-codebook',
  version: 1,
  channel: 'telegraph',
  symbols: 'words',
  escape: '--',
  codewords: [
    { symbol: 'a', codeword: '..' },
    { symbol: 'abc', codeword: '.-' },
    { bytes: 'ff00', codeword: '-.' },
  ],
};
const bareText = (data, codebook) => Buffer.from(encode(data, { codebook, bare: true, format: 'text' })).toString();

test('a bare message is the longest matching codewords and nothing else', () => {
  expect(bareText(Buffer.from('abca\xff\0aabc', 'latin1'), BOOK)).toBe('.-..-....-\n');
  expect([...encode('abca', { codebook: BOOK, bare: true })]).toEqual([0x8a, 0b10010]);
  expect(bareText('ab', BOOK)).toMatch(/^\.\.--[.-]+\n$/);
});

test.each(FORMATS)('every byte that the codebook lacks goes through the escape, %s', (format) => {
  const data = Buffer.from([...Array(256).keys()]);
  const options = { codebook: BOOK, bare: true };
  expect(data.equals(decode(encode(data, { ...options, format }), options))).toBe(true);
});

test('a bare message that ends inside a codeword, or is not one, is refused', () => {
  const options = { codebook: BOOK, bare: true };
  expect(failureOf(() => decode('...', options)).code).toBe('TRUNCATED');
  expect(failureOf(() => decode(Uint8Array.of(0x8a), options)).code).toBe('TRUNCATED');
  expect(failureOf(() => decode('..x', options)).code).toBe('FOREIGN_CHARACTER');
  expect(failureOf(() => decode(encode('a'), options)).message).toMatch(/not a bare message/);
  expect(failureOf(() => decode(encode('a', options))).message).toMatch(/bare/);
  expect(failureOf(() => decode('.-.-', { ...options, maxOutputLength: 5 })).code).toBe('OUTPUT_TOO_LARGE');
});

test('a missing codebook and a wrong one are named as such', () => {
  const stream = encode('abcabcabca', { codebook: BOOK });
  expect(failureOf(() => decode(stream)).code).toBe('MISSING_CODEBOOK');
  expect(failureOf(() => decode(stream, { codebook: wordsCodebook('telegraph') })).code).toBe('WRONG_CODEBOOK');
  expect(failureOf(() => decode(stream, { codebook: wordsCodebook('morse') })).code).toBe('WRONG_CODEBOOK');
  expect(failureOf(() => encode('a', { codebook: BOOK, channel: 'morse' })).message).toMatch(
    /for the channel telegraph/,
  );
  expect(failureOf(() => encode('a', { codebook: BOOK, symbols: 'bytes' })).message).toMatch(/symbols are words/);
});

test('the fingerprint survives reordering and saving in another encoding', () => {
  const reordered = JSON.stringify({ ...BOOK, codewords: BOOK.codewords.toReversed() }, null, '\t');
  const codebook = parseCodebook(Buffer.from(`\ufeff${reordered}`, 'utf16le'));
  expect(Buffer.from(decode(encode('abcabcabca', { codebook: BOOK }), { codebook })).toString()).toBe('abcabcabca');
});

test('a trained codebook makes a short message cheaper than its own table does', () => {
  const text = madeUpText(60_000);
  const codebook = parseCodebook(JSON.stringify(wordsCodebook('morse', text.subarray(200))));
  const message = text.subarray(0, 200);
  expect(encode(message, { codebook }).length).toBeLessThan(0.8 * encode(message, { channel: 'morse' }).length);
});

const withEntry = (entry) => ({ ...BOOK, codewords: [...BOOK.codewords.slice(0, 2), entry] });
test.each([
  [[], 'INVALID_CODEBOOK', /not an object/],
  [{ ...BOOK, format: 'other' }, 'INVALID_CODEBOOK', /"format"/],
  [{ ...BOOK, version: 4 }, 'UNSUPPORTED_VERSION', /version 4/],
  [{ ...BOOK, channel: undefined }, 'INVALID_CODEBOOK', /channel/],
  [{ ...BOOK, escape: '' }, 'INVALID_CODEBOOK', /escape has no codeword/],
  [withEntry({ symbol: 'b', codeword: '...' }), 'INVALID_CODEBOOK', /entry 3 starts with another/],
  [withEntry({ symbol: 'b', codeword: '-' }), 'INVALID_CODEBOOK', /entry 3 is another codeword, or the start/],
  [withEntry({ symbol: 'b', codeword: '-x' }), 'INVALID_CODEBOOK', /not in the channel's letters/],
  [withEntry({ bytes: '61', codeword: '-.' }), 'INVALID_CODEBOOK', /entry 3 repeats a symbol/],
  [withEntry({ bytes: '6', codeword: '-.' }), 'INVALID_CODEBOOK', /hexadecimal/],
  [withEntry({ symbol: 'b'.repeat(256), codeword: '-.' }), 'LIMIT_EXCEEDED', /256 bytes/],
  [withEntry({ symbol: 'b', codeword: `-${'.'.repeat(4096)}` }), 'LIMIT_EXCEEDED', /4097 letters/],
])('unsound codebook %# is refused with its cause', (value, code, cause) => {
  expect(failureOf(() => parseCodebook(JSON.stringify(value)))).toMatchObject({
    code,
    message: expect.stringMatching(cause),
  });
});

test.each([[[]], [[['a', -1]]], [[['', 1]]], [[[7, 1]]], [{ a: 1 }]])('the weights %j make no codebook', (weights) => {
  expect(failureOf(() => buildCodebook(weights)).code).toBe('INVALID_WEIGHTS');
});
