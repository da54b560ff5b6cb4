import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/index.js';
import { run } from '../support/command.js';
import {
  anyChannel,
  anyData,
  failureOf,
  MODELS,
  madeUpText,
  randomBytes,
  recoverFrom,
  wordsCodebook,
} from '../support/streams.js';

/** Read off the text, with none of the product's accounting. */
const telegraphCost = (data, options = {}) => {
  const text = encode(data, { ...options, format: 'text' });
  return text.length - 1 + text.filter((byte) => byte === 0x2d).length;
};
const blocksOf = (stream) => JSON.parse(run(['inspect', '--json'], { input: stream }).stdout).streams[0].blocks;
const records = Buffer.from(
  Array.from({ length: 1500 }, (_, row) => `{"id":${row},"name":"user${row % 37}","active":${row % 3 > 0}}\n`).join(''),
);

test('every effort round-trips any data on any channel', () => {
  const options = fc.record({
    channel: anyChannel,
    effort: fc.constantFrom('good', 'best'),
    blockSize: fc.integer({ min: 50, max: 3000 }),
  });
  fc.assert(
    fc.property(anyData, options, (data, given) => data.equals(decode(encode(data, given)))),
    { numRuns: 40 },
  );
});

test("best is no dearer than brotli piped in, even where brotli's output has patterns of its own", () => {
  const cell = (index) => [2, 0, 9, 0, (index >> 3) & 255, index >> 11, index & 7, 0, 64, 0, 0, index % 250, 0];
  const sheet = Buffer.from(Array.from({ length: 8000 }, (_, index) => cell(index)).flat());
  const compressed = brotliCompressSync(sheet);
  expect(blocksOf(encode(compressed))[0].type).toBe('new');
  expect(telegraphCost(sheet, { effort: 'best' })).toBeLessThan(telegraphCost(compressed));
  expect(sheet.equals(decode(encode(sheet, { effort: 'best' })))).toBe(true);
});

test('more effort never costs more than any model does at fast', () => {
  fc.assert(
    fc.property(anyData, fc.constantFrom('good', 'best'), (data, effort) => {
      const cost = telegraphCost(data, { effort });
      expect(cost).toBeLessThanOrEqual(telegraphCost(data));
      // Offers leave out the few bytes by which headers differ.
      for (const symbols of MODELS) expect(cost).toBeLessThanOrEqual(1.01 * telegraphCost(data, { symbols }) + 150);
    }),
    { numRuns: 40 },
  );
});

test('good beats gzip piped in, and best matches brotli piped in', () => {
  const brotli = brotliCompressSync(records, { params: { [constants.BROTLI_PARAM_QUALITY]: 11 } });
  expect(telegraphCost(records, { effort: 'good' })).toBeLessThan(telegraphCost(gzipSync(records, { level: 9 })));
  expect(telegraphCost(records, { effort: 'best' })).toBeLessThan(1.01 * telegraphCost(brotli));
});

test('each block gets what suits it, and a table is still used again', () => {
  const size = 60_000;
  const skewed = (seed) => randomBytes(size, seed).map((byte) => Math.clz32(byte + 1));
  const plain = Buffer.concat([records.subarray(0, size), randomBytes(size), skewed(2), skewed(3)]);
  const stream = encode(plain, { effort: 'good', blockSize: size, channel: '1,5' });
  expect(
    blocksOf(stream)
      .map(({ type }) => type)
      .slice(0, 3),
  ).toEqual(['brotli', 'raw', 'new']);
  const small = { blockSize: 2000, channel: '1,5' };
  const twice = Buffer.concat([skewed(2).subarray(0, 2000), skewed(2).subarray(0, 2000)]);
  expect(blocksOf(encode(twice, { ...small, effort: 'good' })).map(({ type }) => type)).toEqual(['new', 'previous']);
  expect(blocksOf(encode(madeUpText(2 ** 20), { effort: 'good' }))[0].model).toBe('words');
});

test('a codebook is one offer among the others', () => {
  const codebook = wordsCodebook('telegraph');
  expect(telegraphCost(records, { codebook, effort: 'good' })).toBeLessThan(telegraphCost(records, { codebook }) / 4);
  expect(failureOf(() => encode('a', { codebook, bare: true, effort: 'good' })).code).toBe('INVALID_OPTION');
  expect(failureOf(() => encode('a', { effort: 'max' })).message).toMatch(/fast, good or best/);
});

test('a brotli block is checked, limited and recovered like any other', () => {
  const stream = Buffer.from(encode(records, { effort: 'good', blockSize: 20_000 }));
  const { offset, type } = blocksOf(stream)[1];
  expect(type).toBe('brotli');
  expect(failureOf(() => decode(stream, { maxOutputLength: 30_000 })).code).toBe('OUTPUT_TOO_LARGE');
  stream[offset + 100] ^= 4;
  expect(failureOf(() => decode(stream))).toMatchObject({ code: 'BAD_PAYLOAD', block: 1 });
  expect(recoverFrom(stream).ranges).toEqual([[20_000, 40_000]]);
});

test('--stats shows what was chosen', () => {
  expect(run(['encode', '--effort', 'good', '--stats'], { input: records }).stderr).toMatch(/blocks +1 \(1 brotli\)/);
});
