import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createNoise, encode, type NoiseOptions } from '../../src/index.js';
import { randomBytes } from '../support/streams.js';
import { split } from './support.js';

const send = (chunks: Uint8Array[], options: NoiseOptions): Promise<Buffer> =>
  buffer(Readable.from(chunks).pipe(createNoise(options)));
const textOn = (channel: string, length: number): Uint8Array =>
  encode(randomBytes(length), { channel, format: 'text' });
const CHANNELS = ['telegraph', 'morse', 'rll:2,7', 'é=1,è=2,long😀=3'];

test.each(CHANNELS)('on %s the stated share of letters arrive as other letters', async (channel) => {
  const text = textOn(channel, 8000);
  const sent = split(text, channel);
  for (const errorRate of [0, 0.02, 0.5, 1]) {
    const received = split(await send([text], { channel, errorRate }), channel);
    expect(received).toHaveLength(sent.length);
    const changed = received.filter((letter, index) => letter !== sent[index]).length;
    const deviation = Math.sqrt(sent.length * errorRate * (1 - errorRate));
    expect(Math.abs(changed - errorRate * sent.length)).toBeLessThanOrEqual(4 * deviation);
  }
});

test('a damaged letter becomes each of the others equally often', async () => {
  const received = String(await send([Buffer.from('0'.repeat(9000))], { channel: '1,2,3,4', errorRate: 1 }));
  for (const letter of '123') expect(Math.abs(received.split(letter).length - 3000)).toBeLessThan(200);
});

test('the output depends on the seed, and not on the chunks', async () => {
  const cuts = fc.array(fc.nat(1500), { maxLength: 30, size: 'max' });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...CHANNELS), fc.nat(1e9), cuts, async (channel, seed, places) => {
      const text = textOn(channel, 100);
      const ends = [...places.sort((left, right) => left - right), text.length];
      const chunks = ends.map((end, index) => text.subarray(ends[index - 1] ?? 0, end));
      const whole = await send([text], { channel, errorRate: 0.1, seed });
      expect(String(await send(chunks, { channel, errorRate: 0.1, seed }))).toBe(String(whole));
      expect(String(await send([text], { channel, errorRate: 0.1, seed: seed + 1 }))).not.toBe(String(whole));
    }),
    { numRuns: 40 },
  );
});

test('what is not whole letters as text is refused', async () => {
  await expect(send([encode('packed')], {})).rejects.toMatchObject({ code: 'FOREIGN_CHARACTER', offset: 0 });
  await expect(send([Buffer.from('.-\n'), Buffer.from('.x')], {})).rejects.toMatchObject({ offset: 4 });
  await expect(send([Buffer.from('00100')], { channel: 'rll:2,7' })).rejects.toMatchObject({ code: 'TRUNCATED' });
});

test.each([{ errorRate: -0.1 }, { errorRate: 2 }, { errorRate: Number.NaN }, { seed: 0.5 }, { seed: 2 ** 32 }])(
  'the option %j is refused',
  (options) => expect(() => createNoise(options)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' })),
);

test('a seed changes the letters that it has always changed', async () => {
  const received = await send([Buffer.from('0123'.repeat(10))], { channel: '1,2,3,4', errorRate: 0.2, seed: 7 });
  expect(String(received)).toBe('3121012202200023010301230123022301220120');
});

test('a slip adds a letter or drops one, equally often', async () => {
  const options = { channel: '1,2,3,4', noise: 'slip', errorRate: 0.2 } as const;
  const received = String(await send([Buffer.from('0'.repeat(40_000))], options));
  const [zeros, ...others] = Array.from('0123', (letter) => received.split(letter).length - 1);
  // About 4,000 are dropped, and 1,000 of each letter are added.
  expect(Math.abs(zeros - 37_000)).toBeLessThan(300);
  for (const count of others) expect(Math.abs(count - 1000)).toBeLessThan(130);
});

test('bursts hit the stated share of the letters, 32 in a row on average', async () => {
  const options = { channel: 'binary', noise: 'burst', errorRate: 0.2 } as const;
  const bursts = String(await send([Buffer.from('0'.repeat(400_000))], options)).match(/1+/g) ?? [];
  const { length } = bursts.join('');
  expect(Math.abs(length / 400_000 - 0.2)).toBeLessThan(0.02);
  expect(Math.abs(length / bursts.length - 32)).toBeLessThan(3);
});

test('flipped cells keep the length of a track, and may break its run limits', async () => {
  const text = textOn('rll:2,7', 4000);
  for (const errorRate of [0.05, 1]) {
    const received = await send([text], { channel: 'rll:2,7', noise: 'cells', errorRate });
    expect(received).toHaveLength(text.length);
    expect(received.filter((cell, index) => cell !== text[index]).length / text.length).toBeCloseTo(errorRate, 2);
    expect(String(received)).toMatch(/^[01]*11[01]*\n$/);
  }
});

test.each(['slip', 'burst', 'cells'] as const)('the noise %s does not depend on the chunks', async (noise) => {
  const [text, options] = [textOn('rll:1,7', 200), { channel: 'rll:1,7', noise, errorRate: 0.3 }];
  const chunks = Array.from(text, (byte) => Uint8Array.of(byte));
  expect(await send(chunks, options)).toEqual(await send([text], options));
});

test.each([['morse'], [[1, 2]], [{ noise: 'hiss' }], [{ noise: 'cells' }]])('the options %j are refused', (options) =>
  expect(() => createNoise(options as never)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' })),
);

test('null stands for no options', async () => {
  expect(String(await send([Buffer.from('.-')], null as never))).toBe('.-');
});
