// Learns a built-in language from a file of sentences, one a line and gzipped, and writes languages/NAME.json. It never
// touches a language that has such a file, since messages depend on those very tokens and codes.
//
// Run `npx tsx scripts/train-language.ts NAME SENTENCES.txt.gz` after a build, and add what it prints to the registry.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { getChannel } from '../src/channel/channel.js';
import { LEARNED_CHANNELS } from '../src/codebook/built-in.js';
import type { Codebook } from '../src/codebook/codebook.js';
import { trainCodebook } from '../src/codebook/train/train.js';

const [name, path] = process.argv.slice(2);
const file = new URL(`languages/${name}.json`, import.meta.url);
if (existsSync(file)) throw new Error(`${name} is frozen`);

let seed = 1;
function random(): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return seed / 2 ** 32;
}
const below = (count: number): number => Math.floor(random() * count);
const pick = <Item>(items: readonly Item[]): Item => items[below(items.length)];

const isSpaced = !['chinese', 'japanese'].includes(name);
const space = isSpaced ? ' ' : '';
const EMOJI = [...'😀😁😂🤣😊😍😘😉🙂😢😭😡🤔👍🙏👋💪🎉🔥✅', '❤️', ':)', ':-)', ';)'];
const twoDigits = (count: number): string => String(below(count)).padStart(2, '0');
const FIGURES = [
  () => `${below(10)}`,
  () => `${below(100)}`,
  () => `${below(10 ** (3 + below(4)))}`,
  () => `${1950 + below(100)}`,
  () => `${below(24)}:${twoDigits(60)}`,
  () => `${below(100)}${pick([...'.,.,/-'])}${below(100)}`,
  () => `${below(100)}${pick(['%', ' %', '°', ' €', '$', ' km', ' kg'])}`,
];
const LATIN = [...'abcdefghijklmnopqrstuvwxyzaeiouaeiotnsr'];

function inserted(sentence: string, text: string): string {
  const parts = sentence.split(space === '' ? /(?:)/u : space);
  parts.splice(below(parts.length), 0, text);
  return parts.join(space);
}

/**
 * Sentences that were written to be read aloud have no figures or emoji, end in a full stop, and come one at a time.
 * Messages are not so tidy, so some sentences are changed to show the trainer each of these.
 */
function seasoned(sentences: readonly string[]): string[] {
  const messages: string[] = [];
  for (const sentence of sentences) {
    let message = sentence;
    if (random() < 0.04) message = inserted(message, pick(FIGURES)());
    if (random() < 0.004) message = inserted(message, Array.from({ length: 2 + below(6) }, () => pick(LATIN)).join(''));
    if (random() < 0.002) message = inserted(message, pick([...'@#&*+=_/()"\'']));
    const isFollowing = random() < 0.06 && /[.!?。！？؟]$/.test(messages.at(-1) ?? '');
    if (random() < 0.08) message = message.replace(/ ?[.。]$/, '');
    if (random() < 0.015) message += pick([space, ' ', '']) + pick(EMOJI).repeat(pick([1, 1, 1, 2]));
    if (random() < 0.01) message += '\n';
    messages.push(isFollowing ? `${messages.pop()}${random() < 0.2 ? '\n' : space}${message}` : message);
  }
  return messages;
}

const sentences = gunzipSync(readFileSync(path)).toString().split('\n').filter(Boolean);
// The files run from one source to the next, and the trainer holds back the end, so the order is made random.
const shuffled = sentences.map((sentence) => [random(), sentence] as const).sort(([left], [right]) => left - right);
const from = trainCodebook(seasoned(shuffled.map(([, sentence]) => sentence)), { channel: LEARNED_CHANNELS[0] });
const learned = LEARNED_CHANNELS.map((channel, index) => {
  const codebook: Codebook = index === 0 ? from : trainCodebook([], { channel: getChannel(channel), from });
  return codebook.learned as Codebook['learned'] & { levels: number[][] };
});
const levels = Object.fromEntries(LEARNED_CHANNELS.map((channel, index) => [channel, learned[index].levels]));
writeFileSync(file, JSON.stringify({ ...learned[0], fingerprint: undefined, levels }));
console.log(`  ${name}: [${learned.map(({ fingerprint }) => `0x${fingerprint}`).join(', ')}],`);
