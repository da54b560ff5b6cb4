// `lopsided channels`: lists the built-in channels, and the other forms that -c takes.

import { COMMON_CHANNELS, COMMON_STATE_CHANNELS, getChannel, runLimitsOf } from '../../channel/channel.js';
import { defineCommand } from '../command-line.js';
import { showColumns } from '../display/columns.js';
import { formatJson } from '../display/phrases.js';
import { print } from '../io/system.js';
import { FLAGS } from './flags.js';

const OTHERS = [
  ['rll:D,K', 'j zeros and a one, D <= j <= K; each costs j + 1'],
  ['rll:D,K,B', 'the same, with the running sum of the signal kept within B'],
  ['dna:R,B', 'no base more than R times in a row, and G and C within B of A and T; "dna" is dna:3,5'],
  ['1,2,5', 'any costs; the letters are 0-9, a-z, A-Z in order'],
  ['f=1,j=1,z=2.5', 'letters with their costs; no spelling may start another'],
  ['FILE.json', 'the same as JSON: {"f": 1, "j": 1, "z": 2.5}; or costs of pairs, states, forbidden strings'],
];

const MOST_SHOWN = 12;

export const command = defineCommand({
  operands: '',
  description: 'List the channels, with their letters, costs and capacity in bits per unit of cost.',
  flags: { json: FLAGS.json },
  examples: ['lopsided channels', 'lopsided channels --json'],
  async run({ json }) {
    const channels = [...COMMON_CHANNELS, ...COMMON_STATE_CHANNELS].map((name) => getChannel(name));
    if (json) return print(formatJson(channels));
    const rows = channels.map((channel) => {
      const letters = channel.spellings.map((spelling) => `"${spelling}"`);
      const isLong = letters.length > (runLimitsOf(channel) ? 3 : MOST_SHOWN);
      const range = `${Math.min(...channel.costs)} to ${Math.max(...channel.costs)}`;
      const costs = channel.costs.length > MOST_SHOWN ? range : channel.costs.join(',');
      const shown = isLong ? [letters[0], letters[1], '...', letters.at(-1)] : letters;
      return [channel.name, channel.capacity.toFixed(4), costs, shown.join(' ')];
    });
    const table = showColumns([['channel', 'capacity', 'costs', 'letters'], ...rows], 'lrll');
    return print(`${table}\n-c also takes\n${showColumns(OTHERS, 'll')}`);
  },
});
