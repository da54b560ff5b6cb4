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
