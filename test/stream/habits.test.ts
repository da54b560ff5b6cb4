// What people do out of habit: from zlib, from other libraries, and in editors.
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { afterEach, expect, test, vi } from 'vitest';
import { createCounter as builtCounter, createNoise, createTokenizer } from '../../dist/index.js';
import { english } from '../../src/codebook/languages.js';
import {
  buildCode,
  buildCodebook,
  countSymbols,
  createCounter,
  createDecoder,
  createEncoder,
  decode,
  encode,
} from '../../src/index.js';
import { run } from '../support/command.js';
import { failureOf, madeUpText, wordsCodebook } from '../support/streams.js';

const textOf = (data, options) => Buffer.from(encode(data, { ...options, format: 'text' })).toString();
const decoded = (stream, options?) => Buffer.from(decode(stream, options)).toString();
afterEach(() => vi.restoreAllMocks());

test.each(['telegraph', 'morse', 'rll:2,7', 'cw', 'dna', 'é=1,èa=2,🙂=2'])(
  'blanks around text on %s are ignored',
  (channel) => {
    const text = textOf('all is well', { channel }).trimEnd();
    const link = channel.includes('=') ? { channel } : {};
    for (const blank of [' ', '\t', ' \r\n ', '\u00a0']) {
      expect(decoded(`${blank}${text}${blank}\n${blank}${text}${blank}`, link)).toBe('all is wellall is well');
    }
  },
);

test.each([
  ['telegraph', (text) => text.replace(/.{5}/g, '$& ')],
  ['rll:2,7', (text) => text.replace(/.{8}/g, '$&\t')],
  ['cw', (text) => text.toLowerCase().replace(/.{5}/g, '$& ')],
  ['morse', (text) => text.replaceAll(' ', '  ').replaceAll('/', ' / ')],
])('so are blanks within text on %s that are no letter', (channel, retype) => {
  const plain = madeUpText(2000).toString();
  expect(decoded(retype(textOf(plain, { channel })))).toBe(plain);
});

test('a bare message on morse survives blanks at both ends', () => {
  const link = { codebook: english('morse'), bare: true };
  expect(decoded(`  ${textOf('go west', link).trim()} \n`, link)).toBe('go west');
});

test.each([
  [
    'a forgotten bare option',
    textOf('ab', { codebook: wordsCodebook('morse'), bare: true }).repeat(3),
    { codebook: wordsCodebook('morse') },
    /--bare/,
  ],
  ['International Morse', '.... . .-.. .-.. --- / .-- --- .-. .-.. -..\n', { channel: 'morse' }, /International Morse/],
  ['an em dash', textOf('data', { channel: 'morse' }).replace('.', '\u2014'), { channel: 'morse' }, /an editor/],
  ['an ellipsis', textOf('data', { channel: 'morse' }).replace('...', '\u2026'), { channel: 'morse' }, /an editor/],
])('the decoder names %s', (_, stream, options, hint) => {
  const { message } = failureOf(() => decode(stream, options));
  expect(message).toMatch(hint);
  expect(message).not.toMatch(/give that channel/);
});

test.each([
  ['maxOutput', 'maxOutputLength', (options) => decode(encode('a'), options)],
  ['chanel', 'channel', (options) => encode('a', options)],
  ['costs', 'channel', (options) => createEncoder(options)],
  ['block_size', 'blockSize', (options) => encode('a', options)],
  ['level', 'effort', (options) => encode('a', options)],
  ['symbol', 'symbols', (options) => createCounter(options)],
  ['Channel', 'channel', (options) => buildCodebook([['a', 1]], options)],
  ['eps', 'epsilon', (options) => buildCode([1, 2], [1, 2], options)],
])('the option %s is warned of once', (key, meant, call) => {
  const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  for (const _ of [1, 2]) call({ [key]: 1 });
  expect(warning.mock.calls.map(([message]) => message)).toEqual([expect.stringContaining(`did you mean "${meant}"?`)]);
});

test("a program's own keys, and the other end's options, pass in silence", () => {
  const warning = vi.spyOn(process, 'emitWarning');
  const options = { name: 'x', id: 1, path: 'p', verbose: true, format: 'text', blockSize: 9, maxOutputLength: 99 };
  expect(decoded(encode('a', options), options)).toBe('a');
  expect(warning).not.toHaveBeenCalled();
});

test.each([['morse'], [[1, 2]]])('%j in place of options is an error', (options) => {
  const calls = [
    () => encode('a', options),
    () => decode('a', options),
    () => createEncoder(options),
    () => createCounter(options),
  ];
  for (const call of [...calls, () => buildCodebook([['a', 1]], options)])
    expect(failureOf(call).code).toBe('INVALID_OPTION');
});

test('countSymbols reads to the end, however long', async () => {
  const values = Array.from({ length: 1000 }, (_, index) => index % 2);
  expect(await countSymbols(Readable.from(values), { symbols: 'values' })).toEqual([
    [0, 500],
    [1, 500],
  ]);
  for (const source of ['aab', Buffer.from('aab'), ['a', Buffer.from('ab')]]) {
    expect(await countSymbols(source)).toEqual([
      [Uint8Array.of(97), 2],
      [Uint8Array.of(98), 1],
    ]);
  }
  await expect(countSymbols([1, null], { symbols: 'values' })).rejects.toMatchObject({ code: 'INVALID_INPUT' });
  await expect(countSymbols(7)).rejects.toMatchObject({ code: 'INVALID_INPUT' });
});

test.each([builtCounter, createTokenizer, createNoise])('stage %# takes any view of bytes', async (create) => {
  const { buffer } = Uint8Array.from(Buffer.from('.-.-'));
  const stage = create();
  stage.write(new Uint16Array(buffer));
  expect(Buffer.concat(await stage.end(new DataView(buffer)).toArray()).toString()).toBe('.-.-.-.-');
});

test("streams have zlib's bytesWritten, flush and close", async () => {
  const [encoder, decoder] = [createEncoder(), createDecoder()];
  encoder.write('héllo');
  await new Promise((resolve) => encoder.flush(resolve));
  const sent = encoder.read();
  decoder.write(sent);
  await new Promise((resolve) => decoder.flush(resolve));
  expect([decoder.read().toString(), encoder.bytesWritten, decoder.bytesWritten]).toEqual(['héllo', 6, sent.length]);
  expect(encoder.proved).toBe(true);
  await Promise.all([new Promise((resolve) => encoder.close(resolve)), once(decoder, 'close'), decoder.close()]);
  await new Promise((resolve) => encoder.close(resolve));
  expect([encoder.destroyed, decoder.destroyed]).toEqual([true, true]);
});

test('the command keeps its output when a blank follows the stream', () => {
  expect(run(['decode'], { input: `${textOf('kept')} ` })).toMatchObject({ status: 0, stderr: '' });
});
