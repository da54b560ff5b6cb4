// Holds the law of packet loss, on which the promise rests, to fresh measurements; and bounds the work on hopeless damage.
import { expect, test } from 'vitest';
import { getChannel } from '../../src/channel/channel.js';
import { PacketModel } from '../../src/framing/packets/loss.js';
import { Reserve } from '../../src/framing/packets/mender.js';
import { planPackets } from '../../src/framing/packets/plan.js';
import { countLosses } from './support.js';

test.each([
  ['telegraph', 1e-2, 3000],
  ['rll:2,10,10', 1e-2, 20_000],
  ['cw', 3e-2, 20_000],
  ['dna', 1e-3, 20_000],
])('on %s at %d, a group of %d bytes loses no more packets than its plan allows', (name, survive, size) => {
  const channel = getChannel(name);
  const plan = planPackets(channel, { survive });
  const cut = plan.cutFor(size, 'inner');
  const { sent, lost } = countLosses({ ...plan, ...cut }, survive, 1000);
  const allowed = sent * (1 - PacketModel.of(channel).arrivalOf(cut.packetSize, cut.level, survive));
  expect(cut.level).toBeGreaterThan(0);
  expect(lost).toBeLessThan(allowed + 2 * Math.sqrt(allowed));
});

test('hopeless damage empties the reserve, after which a search has only its own few paths', () => {
  const reserve = new Reserve();
  const { sent, lost } = countLosses(planPackets(getChannel('telegraph'), { survive: 1e-3 }), 2e-2, 1, reserve);
  expect([lost, reserve.paths]).toEqual([sent, 0]);
});
