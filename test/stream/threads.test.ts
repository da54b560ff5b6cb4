import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import { afterEach, expect, test, vi } from 'vitest';
import { english } from '../../src/codebook/languages.js';
import { createDecoder, createEncoder, createSymbolDecoder, encode } from '../../src/index.js';
import { COMMAND, run } from '../support/command.js';
import { failureOf, madeUpText, randomBytes, wordsCodebook } from '../support/streams.js';

const BLOCK = 2 ** 18;
const text = madeUpText(BLOCK);
const skewed = randomBytes(BLOCK).map((byte) => Math.clz32(byte + 1));
// Repeats let a block keep the code in force, which is the one thing that ties it to the others.
const opening = [4, 5].map((seed) => madeUpText(BLOCK, seed));
const plain = Buffer.concat([
  ...opening,
  text,
  text,
  text,
  randomBytes(BLOCK),
  skewed,
  skewed,
  madeUpText(BLOCK + 999, 2),
]);

const through = async (stream, input) => Buffer.concat(await Readable.from([input]).pipe(stream).toArray());
const watchWorkers = () => vi.spyOn(Worker.prototype, 'postMessage');
afterEach(() => vi.restoreAllMocks());

test.each([
  ['words', { symbols: 'words' }],
  ['pairs, as text', { symbols: 'pairs', format: 'text', channel: 'morse' }],
  ['good', { effort: 'good', channel: '1,5' }],
  ['good, in packets', { effort: 'good', channel: 'dna', parity: 0.1 }],
  ['a trained codebook', { codebook: wordsCodebook('telegraph') }],
])('threads change no byte: %s', async (_, given) => {
  const options = { ...given, blockSize: BLOCK };
  const alone = encode(plain, options);
  const sent = watchWorkers();
  expect((await through(createEncoder({ ...options, threads: 3 }), plain)).equals(alone)).toBe(true);
  expect(sent.mock.calls.length).toBeGreaterThan(5);
  expect((await through(createDecoder({ codebook: given.codebook, threads: 3 }), alone)).equals(plain)).toBe(true);
});

test('a block that was sent away, though the code in force serves it, comes out as on one thread', async () => {
  const other = madeUpText(BLOCK, 3);
  const blocks = [...opening, ...Array(11).fill(text), other, text, text, other, other, text];
  const [input, options] = [Buffer.concat(blocks), { symbols: 'words', blockSize: BLOCK }];
  const sent = watchWorkers();
  expect((await through(createEncoder({ ...options, threads: 2 }), input)).equals(encode(input, options))).toBe(true);
  expect(sent.mock.calls.length).toBeGreaterThan(2);
});

test('blocks that keep their code stay on the calling thread', async () => {
  const sent = watchWorkers();
  await through(createEncoder({ symbols: 'words', blockSize: BLOCK, threads: 2 }), Buffer.alloc(12 * BLOCK, text));
  expect(sent).not.toHaveBeenCalled();
});

test('a worker is handed the English words', async () => {
  const options = { codebook: english('morse'), effort: 'good' };
  const stream = await through(createEncoder(options), 'all is well');
  expect(stream.equals(encode('all is well', { codebook: english('morse') }))).toBe(true);
});

test('quick blocks stay on the calling thread, and at good even one small block leaves it', async () => {
  const sent = watchWorkers();
  await through(createEncoder({ threads: 4, blockSize: BLOCK }), plain);
  await through(createEncoder({ symbols: 'words', blockSize: BLOCK }), plain);
  expect(sent).not.toHaveBeenCalled();
  await through(createEncoder({ effort: 'good' }), 'a few words');
  expect(sent).toHaveBeenCalledOnce();
});

test('flush gets all that was written through both ends, with no further input', async () => {
  const [encoder, decoder] = [
    createEncoder({ effort: 'good', threads: 2, blockSize: BLOCK }),
    createDecoder({ threads: 2 }),
  ];
  let received = 0;
  encoder.pipe(decoder).on('data', ({ length }) => (received += length));
  const sent = watchWorkers();
  encoder.write(Buffer.alloc(3 * BLOCK, text.subarray(0, 9999)));
  encoder.flush();
  await vi.waitFor(() => expect(received).toBe(3 * BLOCK), { timeout: 60_000 });
  expect(sent.mock.calls.some(([{ task }]) => task.frame)).toBe(true);
  await once(encoder.end(), 'close');
});

test('an encoder that is not read takes no more than a few blocks', async () => {
  const encoder = createEncoder({ symbols: 'words', threads: 2, blockSize: BLOCK });
  const sent = watchWorkers();
  for (let seed = 0; seed < 12; seed++) encoder.write(Buffer.concat([Buffer.from(`w${seed} `), text]));
  await vi.waitFor(() => expect(encoder.readableLength).toBeGreaterThan(encoder.readableHighWaterMark), {
    timeout: 60_000,
  });
  await new Promise((resolve) => setTimeout(resolve, 300));
  expect(sent.mock.calls.length).toBeLessThanOrEqual(4);
  encoder.destroy();
});

test('a fault in a block that a worker decodes comes after the blocks before it, with its place', async () => {
  const stream = Buffer.from(encode(randomBytes(6 * BLOCK), { blockSize: BLOCK }));
  stream[Math.floor(stream.length * 0.58)] ^= 1;
  const decoder = createDecoder({ threads: 3 }).end(stream);
  let received = 0;
  const [error] = await once(
    decoder.on('data', ({ length }) => (received += length)),
    'error',
  );
  expect(error).toMatchObject({ name: 'LopsidedError', code: 'BAD_PAYLOAD', block: 3 });
  expect(received).toBe(3 * BLOCK);
});

test('an abort ends the workers that are busy with the stream', async () => {
  const [sent, ended, stopper] = [watchWorkers(), vi.spyOn(Worker.prototype, 'terminate'), new AbortController()];
  const encoder = createEncoder({ effort: 'best', signal: stopper.signal, blockSize: BLOCK }).end(plain).resume();
  await vi.waitFor(() => expect(sent).toHaveBeenCalled());
  stopper.abort();
  expect((await once(encoder, 'error'))[0].name).toBe('AbortError');
  expect(ended.mock.contexts).toContain(sent.mock.contexts[0]);
});

test('a worker that dies fails its stream with a typed error, and the next stream works', async () => {
  const sent = watchWorkers();
  const encoder = createEncoder({ effort: 'best', blockSize: BLOCK }).end(plain).resume();
  await vi.waitFor(() => expect(sent).toHaveBeenCalled());
  void sent.mock.contexts[0].terminate();
  expect((await once(encoder, 'error'))[0]).toMatchObject({ name: 'LopsidedError', code: 'THREAD_FAILED' });
  expect((await through(createEncoder({ effort: 'best' }), 'abc')).equals(encode('abc', { effort: 'best' }))).toBe(
    true,
  );
});

test('symbols come through threads too', async () => {
  const lines = Array.from({ length: 90_000 }, (_, index) => `"k${index % 5000}"\n`).join('');
  const stream = encode(lines, { effort: 'good', blockSize: BLOCK });
  const values = await Readable.from([stream])
    .pipe(createSymbolDecoder({ threads: 2 }))
    .toArray();
  expect([values.length, values.at(-1)]).toEqual([90_000, 'k4999']);
});

test.each([0, 1.5, '2', 1000])('threads: %j is refused', (threads) => {
  expect(failureOf(() => createEncoder({ threads })).code).toBe('INVALID_OPTION');
});

test('the command writes the same with -T, and does not sit on finished blocks while its pipe is quiet', async () => {
  const flags = ['--symbols', 'words', '--block-size', `${BLOCK}`];
  const { stdout: stream } = run(['encode', '-T2', ...flags], { input: plain });
  expect(stream.equals(encode(plain, { symbols: 'words', blockSize: BLOCK }))).toBe(true);
  const child = spawn(process.execPath, [COMMAND, 'decode', '-T', '2']);
  let received = 0;
  child.stdout.on('data', ({ length }) => (received += length));
  child.stdin.write(encode(Buffer.concat([text, text]), { symbols: 'words', blockSize: BLOCK }));
  await vi.waitFor(() => expect(received).toBe(2 * BLOCK), { timeout: 60_000 });
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([0, null]);
});
