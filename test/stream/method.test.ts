import { expect, test } from 'vitest';
import { buildCode, buildCodebook, createEncoder, decode, encode, simulate } from '../../src/index.js';
import { run } from '../support/command.js';
import { failureOf, madeUpText } from '../support/streams.js';

const plain = madeUpText(20_000);
const counts = [...new Set(plain)]
  .sort((left, right) => left - right)
  .map((byte) => [byte, plain.filter((each) => each === byte).length]);
const weights = counts.map(([, count]) => count);
const paper = { channel: [1, 2, 5], method: 'paper', epsilon: 0.3 } as const;

test("the paper's scheme builds a stream's code, in every encoder", async () => {
  const { cost } = buildCode(weights, paper.channel, paper);
  expect((await simulate(plain, paper)).payloadCost).toBe(cost);
  expect((await simulate(plain, { ...paper, method: 'search' })).payloadCost).not.toBe(cost);
  const stream = Buffer.from(encode(plain, paper));
  expect(stream.equals(encode(plain, { ...paper, method: 'search' }))).toBe(false);
  expect(plain.equals(decode(stream))).toBe(true);
  expect(Buffer.concat(await createEncoder(paper).end(plain).toArray())).toEqual(stream);
  expect(run(['encode', '-c', '1,2,5', '--method', 'paper', '--epsilon', '0.3'], { input: plain }).stdout).toEqual(
    stream,
  );
  const wide = { ...paper, effort: 'good', blockSize: 700 };
  expect(Buffer.concat(await createEncoder(wide).end(plain).toArray()).equals(encode(plain, wide))).toBe(true);
});

test("it builds a codebook's too", () => {
  const symbols = counts
    .map(([byte, count]) => [Uint8Array.of(byte), count])
    .sort(([, left], [, right]) => right - left);
  const sorted = symbols.map(([, count]) => count);
  const code = buildCode([...sorted, sorted.at(-1)], paper.channel, paper);
  expect(buildCodebook(symbols, paper).codewords.map(({ codeword }) => codeword)).toEqual(
    sorted.map((_, symbol) => code.codeword(symbol).join('')),
  );
});

test('an unknown method is refused', () => {
  expect(failureOf(() => encode('a', { method: 'huffman' })).code).toBe('INVALID_OPTION');
});
