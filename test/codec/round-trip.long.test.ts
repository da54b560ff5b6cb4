import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createDecoder, createEncoder, decode, encode } from '../../src/index.js';
import { Inspection } from '../../src/link/inspection.js';
import { LinkReader } from '../../src/link/reader.js';
import { LinkWriter } from '../../src/link/writer.js';
import {
  anyChannel,
  anyCuts,
  anyData,
  BUILT_IN,
  FORMATS,
  MODELS,
  madeUpText,
  split,
  through,
  wordsCodebook,
} from '../support/streams.js';

test('any data on any channel comes back, and the stream does not depend on the chunks', async () => {
  const settings = fc.record({
    channel: anyChannel,
    format: fc.constantFrom(...FORMATS),
    symbols: fc.constantFrom(...MODELS),
    blockSize: fc.integer({ min: 200, max: 3000 }),
    kind: fc.constantFrom('own', 'own', 'shared', 'bare'),
  });
  await fc.assert(
    fc.asyncProperty(anyData, settings, anyCuts, async (data, { kind, ...options }, cuts) => {
      const { channel } = options;
      const codebook = kind === 'own' ? undefined : wordsCodebook(channel, madeUpText(500));
      const link = { codebook: codebook && { ...codebook, symbols: options.symbols }, bare: kind === 'bare' };
      const stream = encode(data, { ...options, ...link });
      expect((await through(split(data, cuts), createEncoder({ ...options, ...link }))).equals(stream)).toBe(true);
      const needed = options.format === 'text' && typeof channel !== 'string' ? { channel, ...link } : link;
      expect(data.equals(decode(stream, needed))).toBe(true);
      expect(data.equals(await through(split(stream, cuts), createDecoder(needed)))).toBe(true);
    }),
    { numRuns: 200 },
  );
});

test('streams laid end to end decode as their contents, whatever their channels and formats', () => {
  const part = fc.record({
    data: anyData,
    channel: fc.constantFrom(...BUILT_IN),
    format: fc.constantFrom(...FORMATS),
    isTrimmed: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(part, { minLength: 2, maxLength: 4 }), (parts) => {
      const streams = parts.map(({ data, isTrimmed, ...options }) =>
        encode(data, options).subarray(0, isTrimmed && options.format === 'text' ? -1 : undefined),
      );
      expect(Buffer.concat(parts.map(({ data }) => data)).equals(decode(Buffer.concat(streams)))).toBe(true);
    }),
    { numRuns: 60 },
  );
});

test('positions past 2^32 work', () => {
  const block = Buffer.alloc(2 ** 24);
  const writer = new LinkWriter({ blockSize: block.length });
  const inspection = new Inspection(false);
  const reader = new LinkReader({}, { observe: inspection.observe });
  let length = 0;
  for (let count = 0; count <= 257; count++) {
    for (const piece of count < 257 ? writer.write(block) : writer.end()) {
      for (const plain of reader.write(piece)) length += plain.length;
    }
  }
  expect([...reader.end()]).toEqual([]);
  expect(length).toBe(2 ** 32 + 2 ** 24);
});
