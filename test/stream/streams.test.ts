import { once } from 'node:events';
import { Duplex, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  buildCodebook,
  createDecoder,
  createEncoder,
  createSymbolDecoder,
  createSymbolEncoder,
  decode,
  encode,
} from '../../src/index.js';
import { BUILT_IN, FORMATS, MODELS, madeUpText, randomBytes } from '../support/streams.js';

const plain = madeUpText(100_000);
const chunksOf = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );
const collect = async (source) => Buffer.concat(await Readable.from(source).toArray());
const write = (stream, chunk) => new Promise((resolve) => stream.write(chunk, resolve));

async function settle() {
  for (let turn = 0; turn < 50; turn++) await nextTurn();
}

test.each(BUILT_IN.flatMap((channel) => FORMATS.map((format) => ({ channel, format }))))(
  'after flush() on $channel, $format, a decoder delivers all that was written',
  async (options) => {
    const encoder = createEncoder(options);
    let received = '';
    encoder.pipe(createDecoder()).on('data', (chunk) => {
      received += chunk;
    });
    for (const line of ['a', '', 'second line\n', 'zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz']) {
      received = '';
      encoder.write(line);
      await new Promise((resolve) => encoder.flush(resolve));
      await settle();
      expect(received).toBe(line);
    }
    encoder.end();
    await new Promise((resolve) => encoder.flush(resolve));
  },
);

test.each([
  ['encoder', () => createEncoder({ blockSize: 20_000, format: 'text' }), plain, 20_000],
  ['decoder', createDecoder, encode(plain, { blockSize: 20_000 }), 12_000],
])('with a stalled sink the %s reads only a few blocks ahead', async (_, create, input, blockBytes) => {
  let supplied = 0;
  function* endless() {
    for (;;) {
      for (const chunk of chunksOf(input, 1000)) {
        supplied += chunk.length;
        yield chunk;
      }
    }
  }
  const stream = create();
  Readable.from(endless())
    .pipe(stream)
    .pipe(new Writable({ write() {} }));
  await settle();
  expect(supplied).toBeGreaterThan(blockBytes);
  expect(supplied).toBeLessThan(8 * blockBytes + 2 * stream.writableHighWaterMark + 2 * stream.readableHighWaterMark);
  stream.destroy();
});

test('a tiny chunk that expands hugely is decoded only as fast as it is read', async () => {
  const bomb = Buffer.concat(Array(2000).fill(encode(Buffer.alloc(2 ** 20))));
  const decoder = createDecoder();
  decoder.end(bomb);
  await settle();
  expect(decoder.readableLength).toBe(2 ** 20);
  let total = 0;
  for await (const chunk of decoder) {
    total += chunk.length;
    expect(decoder.readableLength).toBeLessThanOrEqual(2 ** 21);
    if (total > 2 ** 23) break;
  }
  expect(decoder.destroyed).toBe(true);
});

test.each([
  ['encoder', () => createEncoder({ blockSize: 3000 }), plain, encode(plain, { blockSize: 3000 })],
  ['decoder', createDecoder, encode(plain, { blockSize: 3000 }), plain],
])('the %s lets a caller reuse its buffer, and never reuses its own', async (_, create, input, expected) => {
  const stream = create();
  const output = collect(stream);
  const reused = Buffer.alloc(7000);
  for (const chunk of chunksOf(input, reused.length)) {
    reused.set(chunk);
    await write(stream, reused.subarray(0, chunk.length));
    reused.fill(0xee);
  }
  stream.end();
  expect((await output).equals(expected)).toBe(true);
});

test('many streams interleaved in one process do not disturb each other', async () => {
  const runs = Array.from({ length: 18 }, async (_, index) => {
    const data = index % 5 === 0 ? randomBytes(40_000, index) : madeUpText(40_000, index);
    const options = {
      channel: BUILT_IN[index % 9],
      format: FORMATS[index % 2],
      symbols: MODELS[index % 4],
      blockSize: 9000,
    };
    async function* slowly(source) {
      for await (const chunk of source) for (const piece of chunksOf(chunk, 2500)) yield nextTurn(piece);
    }
    return data.equals(await pipeline([data], slowly, createEncoder(options), slowly, createDecoder(), collect));
  });
  expect(await Promise.all(runs)).toEqual(Array(18).fill(true));
});

test.each([createEncoder, createDecoder])(
  'destroy() in mid-output closes the stream and calls the writer back',
  async (create) => {
    const stream = create({ blockSize: 20_000 });
    const written = write(stream, create === createDecoder ? encode(plain, { blockSize: 20_000 }) : plain);
    stream.destroy();
    await Promise.all([written, once(stream, 'close')]);
    expect(await write(stream, 'more')).toMatchObject({ code: 'ERR_STREAM_DESTROYED' });
  },
);

test.each([createEncoder, createDecoder])('an AbortSignal ends the stream with an AbortError', async (create) => {
  const controller = new AbortController();
  const failed = once(create({ signal: controller.signal }), 'error');
  controller.abort();
  expect((await failed)[0].name).toBe('AbortError');
});

test.each([createEncoder, createDecoder])('so does one that is aborted already', async (create) => {
  expect((await once(create({ signal: AbortSignal.abort() }), 'error'))[0].name).toBe('AbortError');
});

test('a timer can abort a stream whose source and sink never wait', async () => {
  const bomb = Buffer.concat(Array(20_000).fill(encode(Buffer.alloc(2 ** 20))));
  const sink = new Writable({ write: (_chunk, _encoding, callback) => callback() });
  const run = pipeline([bomb], createDecoder(), sink, { signal: AbortSignal.timeout(1) });
  await expect(run).rejects.toMatchObject({ name: 'AbortError' });
});

test('verified bytes reach a reader before the fault that follows them', async () => {
  let received = '';
  const read = async () => {
    for await (const chunk of createDecoder().end(Buffer.concat([encode('whole'), Buffer.from('junk')])))
      received += chunk;
  };
  await expect(read()).rejects.toMatchObject({ code: 'TRAILING_DATA' });
  expect(received).toBe('whole');
});

test('both work as web streams, and a fault rejects', async () => {
  const web = (input, ...streams) =>
    streams.reduce((source, stream) => source.pipeThrough(Duplex.toWeb(stream)), new Blob([input]).stream());
  expect((await collect(web(plain, createEncoder({ blockSize: 9000 }), createDecoder()))).equals(plain)).toBe(true);
  await expect(collect(web(encode(plain).subarray(0, -1), createDecoder()))).rejects.toMatchObject({
    code: 'TRUNCATED',
  });
});

test("sequences of the caller's own symbols come back with their types", async () => {
  const symbol = fc.oneof(
    fc.constantFrom(7, '7', '', 0, 'up\n', '\ud800', 'x'.repeat(600)),
    fc.maxSafeInteger(),
    fc.string(),
  );
  const codebook = buildCodebook(
    new Map([
      [7, 5],
      ['7', 3],
      ['', 1],
    ]),
    { symbols: 'values', channel: 'morse' },
  );
  const link = fc.constantFrom({}, { codebook }, { codebook, bare: true });
  await fc.assert(
    fc.asyncProperty(
      fc.array(symbol, { maxLength: 200, size: 'max' }),
      link,
      fc.constantFrom(...FORMATS),
      async (symbols, options, format) => {
        const encoder = createSymbolEncoder({ ...options, format, blockSize: 700 });
        expect(await Readable.from(symbols).pipe(encoder).pipe(createSymbolDecoder(options)).toArray()).toEqual(
          symbols,
        );
      },
    ),
    { numRuns: 40 },
  );
});

test('symbol streams refuse other things, and read as lines of JSON through the plain decoder', async () => {
  await expect(pipeline([{}], createSymbolEncoder(), collect)).rejects.toMatchObject({ code: 'INVALID_INPUT' });
  await expect(
    Readable.from([encode('prose')])
      .pipe(createSymbolDecoder())
      .toArray(),
  ).rejects.toMatchObject({ code: 'INVALID_INPUT' });
  expect(Buffer.from(decode(await pipeline([1, 'a'], createSymbolEncoder(), collect))).toString()).toBe('1\n"a"\n');
});
