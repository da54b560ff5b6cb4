import { expect, test } from 'vitest';
import { getChannel } from '../../src/channel/channel.js';
import { planPackets } from '../../src/framing/packets/plan.js';
import { encode } from '../../src/index.js';
import { randomBytes, send, writerFor } from './support.js';

/** The chance that more than `most` of so many packets are lost, a packet at a time. */
function chanceOfMore(count: number, most: number, loss: number) {
  let chances = [1];
  for (let packet = 0; packet < count; packet++) {
    chances = [...chances, 0].map((chance, lost) => chance * (1 - loss) + (chances[lost - 1] ?? 0) * loss);
  }
  return chances.slice(most + 1).reduce((sum, chance) => sum + chance, 0);
}

/** Of a stream of one group, by the letters that it really has. */
function chanceOfFailure(size: number, channel: string, survive: number) {
  const writer = writerFor(channel, { survive });
  const letters = Buffer.concat([...writer.write(randomBytes(size)), ...writer.end()]).length - 1;
  const { packets, parityPackets } = writer.sent.packets;
  return chanceOfMore(packets, parityPackets, 1 - (1 - survive) ** (letters / packets));
}

test.each([
  ['telegraph', 1e-5],
  ['telegraph', 1e-3],
  ['dna', 1e-4],
  ['cw', 1e-2],
])('on %s at %d a MiB is lost less than once in 1,000 tries, and short groups are as safe', (channel, survive) => {
  const { groupSize } = planPackets(getChannel(channel), { survive });
  for (const size of [groupSize, groupSize >> 2, 100, 1]) {
    expect(chanceOfFailure(size, channel, survive) * (2 ** 20 / groupSize)).toBeLessThan(1e-3);
  }
});

test.each([
  ['rll:2,7', 0.51737, [1.1, 1.26, 1.9]],
  ['morse', getChannel('morse').capacity, [1.1, 1.26, 1.9]],
  ['telegraph', 0.69424, [1.14, 1.4, 2.5]],
])('protection on %s costs little more than capacity allows', (channel, capacity, limits) => {
  const data = randomBytes(134_000);
  for (const [index, survive] of [1e-5, 1e-4, 1e-3].entries()) {
    const writer = writerFor(channel, { survive, format: 'packed' });
    Array.from([...writer.write(data), ...writer.end()]);
    expect((writer.sent.cost * capacity) / (8 * data.length)).toBeLessThan(limits[index]);
  }
});

test('a short message gets small packets', () => {
  const data = randomBytes(60);
  // One packet and two copies of it would take three times as many letters.
  expect(send(data, 'cw', { parity: 0.2 }).length).toBeLessThan(2.5 * send(data, 'cw').length);
});

test('a rate that cannot be survived is refused, with the highest that can', () => {
  const plan = (survive: number) => planPackets(getChannel('morse'), { survive });
  let highest = 0;
  try {
    plan(1);
  } catch (error) {
    highest = Number(/the highest that can is (\S+)$/.exec(String(error))?.[1]);
  }
  expect(plan(highest).dataCount).toBeGreaterThan(0);
  expect(() => plan(1.1 * highest)).toThrow(`the highest that can is ${highest}`);
});

test.each([
  { survive: -1 },
  { survive: Number.NaN },
  { survive: '1e-4' },
  { parity: 11 },
  { packetSize: 3 },
  { packetSize: 100.5 },
  { packetSize: 16_385 },
  { survive: 1e-4, parity: 0.1 },
])('refuses %o', (options) => {
  expect(() => encode('', options)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' }));
});
