import { expect, test } from 'vitest';
import { convert } from '../../src/codec/codec.js';
import { Statistics } from '../../src/framing/statistics.js';
import { buildOptimalCode, createDecoder, decode, encode, getChannel } from '../../src/index.js';
import { Inspection } from '../../src/link/inspection.js';
import { LinkReader } from '../../src/link/reader.js';
import { LinkWriter } from '../../src/link/writer.js';
import { costOfText } from '../simulate/support.js';
import { BUILT_IN, FORMATS, failureOf, madeUpText, randomBytes, through } from '../support/streams.js';

const textOf = (data, options) => Buffer.from(encode(data, { ...options, format: 'text' })).toString();

function blocksOf(stream) {
  const inspection = new Inspection(false);
  const reader = new LinkReader({}, { observe: inspection.observe });
  Array.from(convert(reader, stream));
  return inspection.streams.flatMap(({ blocks }) => blocks);
}

test.each(BUILT_IN)(
  'the smallest and the plainest inputs come back on %s, also when read a byte at a time',
  async (channel) => {
    const inputs = [Buffer.alloc(0), Buffer.of(0), Buffer.alloc(70_000, 'a'), Buffer.from([...Array(256).keys()])];
    for (const format of FORMATS) {
      for (const data of inputs) {
        const bytes = Array.from(encode(data, { channel, format }), (byte) => Buffer.of(byte));
        expect(data.equals(await through(bytes, createDecoder()))).toBe(true);
      }
    }
  },
);

test.each([
  [2, 7],
  [1, 3],
  [0, 2],
  [2, 10],
])('every run of a whole stream on rll:%i,%i is in bounds', (shortest, longest) => {
  const data = Buffer.concat([madeUpText(9000), randomBytes(3000), Buffer.alloc(3000)]);
  const text = textOf(data, { channel: `rll:${shortest},${longest}`, blockSize: 3000 });
  expect(text.replaceAll(new RegExp(`0{${shortest},${longest}}1`, 'g'), '')).toBe('\n');
});

test('the reported cost is that of the letters, and the proved gap holds against the optimum', async () => {
  const data = madeUpText(50_000);
  const statistics = new Statistics();
  const text = Buffer.concat([...convert(new LinkWriter({ format: 'text' }, { statistics }), data)]).toString();
  expect(statistics.cost).toBe(costOfText(text, 'telegraph'));
  const counts = [...new Set(data)].map((byte) => data.filter((other) => other === byte).length);
  const optimum = (await buildOptimalCode(counts, [1, 2])).cost;
  expect(statistics.payloadCost).toBeGreaterThanOrEqual(optimum);
  expect(statistics.payloadCost).toBeLessThanOrEqual(optimum * (1 + statistics.provedGap) + 1e-6);
  expect(statistics.provedGap).toBeLessThanOrEqual(0.01);
});

test.each(['telegraph', 'rll:1,3', 'rll:1,7', 'rll:2,7', 'rll:2,10'])(
  'random bytes reach 98.8 percent of capacity on %s',
  (channel) => {
    const text = textOf(randomBytes(2 ** 17), { channel });
    const cost = channel === 'telegraph' ? costOfText(text, channel) : text.length - 1;
    expect(2 ** 20 / cost / getChannel(channel).capacity).toBeGreaterThan(0.988);
  },
);

test('a code is kept while it fits, for at most eight blocks, and noise goes raw', () => {
  const steady = Buffer.alloc(10 * 4000, madeUpText(4000));
  const data = Buffer.concat([steady, randomBytes(4000), Buffer.alloc(4000, 'eeeeeeet')]);
  const types = blocksOf(encode(data, { blockSize: 4000 })).map(({ type }) => type);
  expect(types).toEqual(['new', ...Array(7).fill('previous'), 'new', 'previous', 'raw', 'new']);
});

test('a block with too many different words is halved', () => {
  const data = Buffer.from(Array.from({ length: 140_000 }, (_, index) => `${index.toString(36)} `).join(''));
  const stream = encode(data, { symbols: 'words' });
  expect(blocksOf(stream)).toHaveLength(2);
  expect(data.equals(decode(stream))).toBe(true);
});

test('words whose codewords would be too long are coded as bytes', () => {
  const data = Buffer.from(Array.from({ length: 5000 }, (_, index) => `${index} `).join(''));
  const stream = encode(data, { symbols: 'words', channel: [0, 1] });
  expect(blocksOf(stream).map(({ model }) => model)).toEqual(['bytes']);
  expect(data.equals(decode(stream))).toBe(true);
});

test.each([
  [{ format: 'binary' }, /format must be packed, text/],
  [{ symbols: 'lines' }, /symbols must be/],
  [{ epsilon: 0 }, /epsilon/],
  [{ blockSize: 0 }, /block size/],
  [{ blockSize: 2 ** 24 + 1 }, /block size/],
  [{ bare: true }, /needs a codebook/],
  [null, /must be an object/],
])('the options %j are refused', (options, cause) => {
  expect(failureOf(() => encode('a', options))).toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringMatching(cause),
  });
});

test('any view of bytes is accepted, and nothing else', () => {
  const { buffer } = Uint8Array.of(1, 2, 3, 4);
  expect([...decode(encode(new DataView(buffer, 1, 2)))]).toEqual([2, 3]);
  expect([...decode(encode(buffer))]).toEqual([1, 2, 3, 4]);
  expect(failureOf(() => encode([1, 2])).code).toBe('INVALID_INPUT');
});
