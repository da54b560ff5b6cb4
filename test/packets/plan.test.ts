import { expect, test } from 'vitest';
import { getChannel } from '../../src/channel/channel.js';
import { PacketModel } from '../../src/framing/packets/loss.js';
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

/** Of one group of so many bytes, by the loss of packets that bench/packet-loss.ts and mend.long.test.ts measure. */
function chanceOfFailure(plan, size: number, place: string, survive: number) {
  const { packetSize, level, parityCount } = plan.cutFor(size, place);
  const loss = 1 - PacketModel.of(plan.channel).arrivalOf(packetSize, level, survive);
  return chanceOfMore(Math.ceil(size / packetSize) + parityCount, parityCount, loss);
}

test.each([
  ['telegraph', 1e-6],
  ['telegraph', 1e-3],
  ['dna', 1e-4],
  ['cw', 1e-2],
])('on %s at %d a MiB is lost less than once in 1,000 tries, however it is flushed', (channel, survive) => {
  const plan = planPackets(getChannel(channel), { survive });
  const last = Math.max(...[40, 1000, plan.groupSize].map((size) => chanceOfFailure(plan, size, 'last', survive)));
  for (const record of [1, 30, 1000, plan.groupSize >> 2, plan.groupSize - 50]) {
    // A flushed record brings a block header and a descriptor with it.
    expect(chanceOfFailure(plan, record + 50, 'inner', survive) * (2 ** 20 / record) + last).toBeLessThan(1e-3);
  }
});

test('with no check bits, the model counts the letters that a packet really has', () => {
  const writer = writerFor('telegraph', { parity: 0, packetSize: 100 });
  const letters = Buffer.concat([...writer.write(randomBytes(9995)), ...writer.end()]).length / 100;
  expect(PacketModel.of(getChannel('telegraph')).arrivalOf(100, 0, 1e-3)).toBeCloseTo((1 - 1e-3) ** letters, 2);
});

test.each([
  ['rll:2,7', 0.51737, [1.11, 1.21, 1.52]],
  ['morse', getChannel('morse').capacity, [1.11, 1.21, 1.52]],
  ['telegraph', 0.69424, [1.13, 1.27, 1.82]],
])('protection on %s costs little more than capacity allows', (channel, capacity, limits) => {
  const data = randomBytes(134_000);
  for (const [index, survive] of [1e-4, 1e-3, 1e-2].entries()) {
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
