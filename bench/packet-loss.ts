// Usage: npx tsx bench/packet-loss.ts [--packets N] [CHANNEL...]
// How often noise loses a packet of a full group, beside the rate on which the plan builds its promise.
import { parseArgs } from 'node:util';
import { getChannel } from '../src/channel/channel.js';
import { PacketModel } from '../src/framing/packets/loss.js';
import { planPackets } from '../src/framing/packets/plan.js';
import { countLosses } from '../test/packets/support.js';

const CHANNELS = ['rll:2,7', 'telegraph', 'morse', 'cw', 'dna', 'rll:2,10,10'];
const { values, positionals } = parseArgs({
  options: { packets: { type: 'string', default: '2000' }, rates: { type: 'string', default: '1e-4,1e-3,1e-2' } },
  allowPositionals: true,
});

console.log(
  '| channel | survive | packets | bytes | level | sent | lost | the plan allows |\n|---|--:|--:|--:|--:|--:|--:|--:|',
);
for (const name of positionals.length > 0 ? positionals : CHANNELS) {
  for (const survive of values.rates.split(',').map(Number)) {
    const channel = getChannel(name);
    const plan = planPackets(channel, { survive });
    const { dataCount, parityCount, packetSize, level } = plan;
    const { sent, lost } = countLosses(plan, survive, Number(values.packets));
    const allowed = sent * (1 - PacketModel.of(channel).arrivalOf(packetSize, level, survive));
    const cells = [name, survive.toExponential(), `${dataCount}+${parityCount}`, packetSize, level, sent, lost];
    console.log(`| ${cells.join(' | ')} | ${allowed.toFixed(1)} |`);
  }
}
