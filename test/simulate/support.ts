import { getChannel } from '../../src/channel/channel.js';
import { seededRandom } from '../../src/simulate/random.js';

/** Words of capitals, some far likelier than others. */
export function prose(wordCount: number): string {
  const words = 'THE TIDE TURNS AT NOON AND SEVEN SHIPS WAIT QUIETLY BEYOND OUR JETTY'.split(' ');
  const random = seededRandom(3);
  return Array.from({ length: wordCount }, () => words[Math.floor(words.length * random() ** 2)]).join(' ');
}

/** The spelling of each letter of a text. */
export function split(text: Uint8Array | string, channel: string): string[] {
  const spellings = getChannel(channel).spellings.map((spelling) => spelling.replaceAll('.', '\\.'));
  return (
    Buffer.from(text)
      .toString()
      .match(new RegExp(spellings.join('|'), 'gy')) ?? []
  );
}

export function costOfText(text: Uint8Array | string, channel: string): number {
  const { costs, spellings } = getChannel(channel);
  return split(text, channel).reduce((sum, spelling) => sum + costs[spellings.indexOf(spelling)], 0);
}
