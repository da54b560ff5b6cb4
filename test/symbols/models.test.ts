import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCounter, createTokenizer } from '../../src/index.js';
import { sortTokens } from '../../src/kernel/tokens.js';
import { compareTokens, listTokens, tokenAt } from '../../src/symbols/token-list.js';
import { anyCuts, anyData, MODELS, split } from '../support/streams.js';

const tokensOf = (chunks, symbols) => Readable.from(chunks).pipe(createTokenizer({ symbols })).toArray();

test.each([
  ['bytes', 'aé', ['a', '\xc3', '\xa9']],
  ['chars', 'aé€🙂', ['a', '\xc3\xa9', '\xe2\x82\xac', '\xf0\x9f\x99\x82']],
  ['pairs', 'abcde', ['ab', 'cd', 'e']],
  ['words', "It's 42 past,  now", ['It', "'", 's ', '42 ', 'past', ',  ', 'now']],
])('%s cuts %s as documented', async (symbols, text, expected) => {
  const bytes = Array.from(Buffer.from(text), (byte) => Buffer.of(byte));
  expect((await tokensOf(bytes, symbols)).map((token) => token.toString('latin1'))).toEqual(expected);
});

test('tokens make up the input, do not depend on its chunks, and are what the counter counts', async () => {
  await fc.assert(
    fc.asyncProperty(anyData, anyCuts, fc.constantFrom(...MODELS), async (data, cuts, symbols) => {
      const tokens = await tokensOf(split(data, cuts), symbols);
      const hexadecimal = tokens.map((token) => token.toString('hex'));
      expect(hexadecimal.join('')).toBe(data.toString('hex'));
      expect(hexadecimal).toEqual((await tokensOf([data], symbols)).map((token) => token.toString('hex')));

      const counter = createCounter({ symbols });
      const passed = await pipeline(split(data, cuts), counter, (chunks) => Readable.from(chunks).toArray());
      expect(Buffer.concat(passed).equals(data)).toBe(true);
      const expected = {};
      for (const token of hexadecimal) expected[token] = (expected[token] ?? 0) + 1;
      const counted = counter.counts().map(([token, count]) => [Buffer.from(token).toString('hex'), count]);
      expect(Object.fromEntries(counted)).toEqual(expected);
    }),
    { numRuns: 40 },
  );
});

test("the caller's own symbols are counted by type and value, and others are refused", async () => {
  const counter = createCounter({ symbols: 'values' });
  expect(await Readable.from([7, '7', 7, '', 0]).pipe(counter).toArray()).toEqual([7, '7', 7, '', 0]);
  expect(counter.counts()).toEqual([
    [7, 2],
    ['7', 1],
    ['', 1],
    [0, 1],
  ]);
  const refused = Readable.from([1.5])
    .pipe(createCounter({ symbols: 'values' }))
    .toArray();
  await expect(refused).rejects.toMatchObject({ code: 'INVALID_INPUT' });
});

test('the tokenizer cuts a large chunk only as fast as it is read', async () => {
  const tokenizer = createTokenizer();
  tokenizer.write(Buffer.alloc(2 ** 20));
  // On a slow machine it first gives the event loop a turn or two.
  for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
  expect(tokenizer.readableLength).toBe(tokenizer.readableHighWaterMark);
});

test("both sorts of tokens agree with Buffer's comparison", () => {
  const tail = fc.array(fc.constantFrom(0, 1, 255), { minLength: 1, maxLength: 6 });
  const token = fc
    .tuple(fc.constantFrom(0, 0, 3, 9), tail)
    .map(([ones, bytes]) => Buffer.from([...Array(ones).fill(1), ...bytes]));
  fc.assert(
    fc.property(fc.array(token, { maxLength: 400, size: 'max' }), (tokens) => {
      const expected = tokens.toSorted((a, b) => Math.min(a.length, 2) - Math.min(b.length, 2) || a.compare(b));
      const list = listTokens(tokens);
      const sorted = sortTokens(list);
      const compared = [...tokens.keys()].sort((a, b) => compareTokens(list, a, b));
      expect(Array.from(sorted.order, (index) => tokens[index])).toEqual(expected);
      expect(tokens.map((_, place) => Buffer.from(tokenAt(sorted.tokens, place)))).toEqual(expected);
      expect(compared.map((index) => tokens[index])).toEqual(expected);
    }),
    { numRuns: 40 },
  );
});
