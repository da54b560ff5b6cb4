import { check, utf8 } from './bytes.js';
import { LIMITS } from './limits.js';

export interface CustomChannel {
  readonly costs: readonly number[];
  readonly spellings: readonly string[];
}

export interface Channel extends CustomChannel {
  readonly name: string;
}

const MORSE_SPELLINGS = ['.', '-', ' .', ' -', '/.', '/-'];
const ALPHANUMERICS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

export const NAMED_CHANNELS: readonly Channel[] = [
  { name: 'binary', costs: [1, 1], spellings: ['0', '1'] },
  { name: 'telegraph', costs: [1, 2], spellings: ['.', '-'] },
  { name: 'morse', costs: [2, 4, 4, 6, 8, 10], spellings: MORSE_SPELLINGS },
  { name: 'shannon', costs: [2, 4, 5, 7, 8, 10], spellings: MORSE_SPELLINGS },
];

export function isRunLength(shortest: number, longest: number): boolean {
  return shortest < longest && longest <= LIMITS.longestRun;
}

function runLengthChannel(shortest: number, longest: number): Channel {
  check(isRunLength(shortest, longest), 'impossible run-length limits');
  const runs = Array.from({ length: longest - shortest + 1 }, (_, index) => shortest + index);
  return {
    name: `rll:${shortest},${longest}`,
    costs: runs.map((run) => run + 1),
    spellings: runs.map((run) => `${'0'.repeat(run)}1`),
  };
}

export function customChannel({ costs, spellings }: CustomChannel): Channel {
  check(costs.length >= 2 && costs.length <= LIMITS.letters, 'too few or too many letters');
  check(spellings.length === costs.length, 'each letter needs one spelling');
  for (const cost of costs) check(Number.isFinite(cost) && cost >= 0, 'an impossible cost');
  for (const spelling of spellings) {
    check(utf8(spelling).length <= LIMITS.spellingBytes, 'a spelling is too long');
    check(!/[\p{Cc}\p{Cs}\ufeff]/u.test(spelling), 'a spelling holds a forbidden character');
    check(spellings.filter((other) => other.startsWith(spelling)).length === 1, 'a spelling starts another');
  }
  return { name: costs.join(','), costs, spellings };
}

function defaultSpelling(letter: number): string {
  return ALPHANUMERICS[letter] ?? String.fromCodePoint(0x100 + letter - ALPHANUMERICS.length);
}

function parseName(name: string): Channel {
  const named = NAMED_CHANNELS.find((channel) => channel.name === name);
  if (named) return named;
  const runs = /^rll:(\d+),(\d+)$/.exec(name);
  if (runs) return runLengthChannel(Number(runs[1]), Number(runs[2]));
  const costs = name.split(',').map(Number);
  return customChannel({ costs, spellings: costs.map((_, letter) => defaultSpelling(letter)) });
}

/** The channel with this name. A list of costs gets the default spellings. */
export function channelOf(name: string): Channel {
  const channel = parseName(name);
  check(channel.name === name, 'not the name of a channel');
  return channel;
}

/** Each letter's packed bits, as a string of zeros and ones. */
export function packedBits({ name, costs }: Channel): string[] {
  if (name.startsWith('rll:')) return costs.map((cost) => `${'0'.repeat(cost - 1)}1`);
  if (name === 'morse' || name === 'shannon') return ['1', '01', '001', '0001', '00001', '00000'];
  const width = Math.ceil(Math.log2(costs.length));
  const short = 2 ** width - costs.length;
  return costs.map((_, letter) =>
    letter < short ? letter.toString(2).padStart(width - 1, '0') : (letter + short).toString(2).padStart(width, '0'),
  );
}
