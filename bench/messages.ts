// Usage: npm run bench:messages -- [FILE...]
// Each line of a file is sent alone and bare with the English codebook, against International Morse and against two
// compressors for short strings. With no files, a few kinds of message are built in.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { compatto } from 'compatto';
import { dictionary } from 'compatto/dictionary';
import { decode, encode, getChannel } from 'lopsided';
import { english } from 'lopsided/english';
import { lettersOf } from '../src/channel/spelling.js';
import { asTelegram, MorseKey } from '../src/simulate/baselines/morse.js';
import { timeCalls } from './median.js';
import { unishoxBytes } from './unishox.js';

/** An implementation of smaz that takes any text. */
const smaz = compatto({ dictionary });

const SENTENCES = [
  'The ferry leaves at noon, so pack your bags tonight.',
  "I can't find the spare key. Did you move it?",
  'Heavy snow has closed the pass until Thursday.',
  'running late, please start without me',
  'We have 14 people aboard and water for two days.',
  'ARRIVING MONDAY STOP MEET ME AT THE STATION STOP',
];
/** What the codebook was not made for. These are always shown. */
const UNSUITED = {
  German: ['Die Fähre legt mittags ab, also pack heute Abend.', 'Wo ist der Schlüssel für die Werkstatt?'],
  Russian: ['Паром уходит в полдень.', 'Где запасной ключ от мастерской?'],
  identifiers: ['7f3a9c1e-52b4-4d08-9e6f-0a1b2c3d4e5f', '2031-04-17T09:26:53.120Z', 'c0ffee42deadbeef00a1b2c3d4e5f607'],
};

const sum = (figures: readonly number[]): number => figures.reduce((total, figure) => total + figure, 0);

function costOf(letters: string, channel: string): number {
  const { costs, spellings } = getChannel(channel);
  const numbers = lettersOf(letters, spellings);
  if (!numbers) throw new Error(`not letters of ${channel}: ${letters}`);
  return sum(numbers.map((letter) => costs[letter]));
}

function ourCost(line: string, channel: string): number {
  const options = { codebook: english(channel), bare: true };
  const letters = Buffer.from(encode(line, { ...options, format: 'text' }))
    .toString()
    .trim();
  if (Buffer.from(decode(letters, options)).toString() !== line) throw new Error(`did not come back: ${line}`);
  return costOf(letters, channel);
}

/** Undefined if International Morse has no sign for a character, since it would then send less than we do. */
function morseCost(lines: readonly string[]): number | undefined {
  const keys = lines.map(() => new MorseKey());
  const keyed = lines.map((line, index) =>
    Array.from(asTelegram(line), (character) => keys[index].key(character)).join(''),
  );
  return keys.some(({ signless }) => signless.size > 0) ? undefined : sum(keyed.map((line) => costOf(line, 'morse')));
}

function showRow(name: string, lines: readonly string[]): void {
  const morse = morseCost(lines);
  const ofMorse = (channel: string): string =>
    morse ? (sum(lines.map((line) => ourCost(line, channel))) / morse).toFixed(3) : '-';
  const characters = sum(lines.map((line) => [...line].length));
  const perCharacter = (bitsOf: (line: string) => number): string => (sum(lines.map(bitsOf)) / characters).toFixed(2);
  const cells = [
    name,
    ofMorse('morse'),
    ofMorse('cw'),
    perCharacter((line) => ourCost(line, 'binary')),
    perCharacter((line) => 8 * encode(line, { codebook: english('binary'), bare: true }).length),
    perCharacter((line) => 8 * unishoxBytes(line)),
    perCharacter((line) => 8 * smaz.compress(line).length),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}

const files = process.argv.slice(2);
const sets: [name: string, lines: string[]][] =
  files.length > 0
    ? files.map((file) => [basename(file), readFileSync(file, 'utf8').match(/[^\r\n]+/g) ?? []])
    : [['sentences', SENTENCES]];

console.log('The first two figures are shares of International Morse, and the others bits a character.');
console.log('The last three count whole bytes; ours then include a marker byte and a stop bit.\n');
console.log('| messages | `morse` | `cw` | `binary` | `binary`, packed | Unishox2 | smaz |');
console.log('| --- | --: | --: | --: | --: | --: | --: |');
for (const [name, lines] of sets) {
  showRow(name, lines);
  showRow(
    `${name} in capitals`,
    lines.map((line) => line.toUpperCase()),
  );
}
for (const [name, lines] of Object.entries(UNSUITED)) showRow(name, lines);

const [ours, gzip] = timeCalls(sets[0][1], [
  (line) => encode(line, { codebook: english('morse'), bare: true }),
  (line) => gzipSync(line),
]);
console.log(`\nA warm call on ${sets[0][0]}: encode ${ours.toFixed(1)} µs, gzipSync ${gzip.toFixed(1)} µs.`);
