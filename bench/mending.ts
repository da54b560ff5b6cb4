// Usage: npm run bench:mending -- FILE [TRIALS] [CHANNEL]
// Checked messages in English, made of the lines of FILE: their cost against International Morse, what becomes of them
// under errors, and their speed.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { decodeMessage, encodeMessage, getChannel, LopsidedError } from 'lopsided';
import { english } from 'lopsided/english';
import { lettersOf } from '../src/channel/spelling.js';
import { meterMorse } from '../src/simulate/baselines/morse.js';
import { seededRandom } from '../src/simulate/random.js';
import { miscopy } from '../test/support/miscopy.js';
import { median, timeCalls } from './median.js';

const [file, trials = '20000', channelName = 'cw'] = process.argv.slice(2);
const lines = readFileSync(file, 'utf8').match(/[^\r\n]+/g) ?? [];
const prose = Buffer.from(lines.join(' '));
const channel = getChannel(channelName);
const random = seededRandom(1);
const below = (limit: number): number => Math.floor(random() * limit);
const MOST_BYTES = [1024, 1024, 256];
const links = [0, 1, 2].map((repair) => ({ codebook: english(channel.name), repair, format: 'text' as const }));

function lettersFor(data: string | Uint8Array, repair: number): number[] {
  return lettersOf(Buffer.from(encodeMessage(data, links[repair])).toString(), channel.spellings) ?? [];
}

function miscopied(data: string | Uint8Array, repair: number, errors: number): string {
  let letters = lettersFor(data, repair).map((letter) => channel.spellings[letter]);
  for (let error = 0; error < errors; error++) letters = miscopy(letters, channel, below);
  return letters.join('');
}

function fateOf(data: Uint8Array, letters: string, repair: number): 'right' | 'refused' | 'wrong' {
  try {
    return Buffer.compare(decodeMessage(letters, links[repair]).data, data) === 0 ? 'right' : 'wrong';
  } catch (error) {
    if (error instanceof LopsidedError) return 'refused';
    throw error;
  }
}

/** Lengths run from 2 bytes to the limit, evenly in their logarithm. */
function countFates(repair: number, drawErrors: () => number): Record<ReturnType<typeof fateOf>, number> {
  const fates = { right: 0, refused: 0, wrong: 0 };
  for (let trial = 0; trial < Number(trials); trial++) {
    const length = Math.round(2 * (MOST_BYTES[repair] / 2) ** random());
    const start = below(prose.length - length);
    const data = prose.subarray(start, start + length);
    fates[fateOf(data, miscopied(data, repair, drawErrors()), repair)]++;
  }
  return fates;
}

function shareOfMorse(repair: number): string {
  let [ours, theirs] = [0, 0];
  for (const line of lines) {
    const meter = meterMorse(channel);
    meter.add(Buffer.from(line));
    theirs += meter.finish()[0].cost;
    for (const letter of lettersFor(line, repair)) ours += channel.costs[letter];
  }
  return (ours / theirs).toFixed(3);
}

/** Milliseconds for each line, of which the first is cold. */
function timeMending(): number[] {
  return lines.map((line) => {
    const letters = miscopied(line, 2, 2);
    const before = performance.now();
    fateOf(Buffer.from(line), letters, 2);
    return performance.now() - before;
  });
}

console.log('| repair | of Morse | `encodeMessage` / `gzipSync` | `decodeMessage` / `gzipSync` |');
for (const link of links) {
  const [encoding, decoding, gzip] = timeCalls(
    lines.map((line) => ({ line, letters: encodeMessage(line, link) })),
    [
      ({ line }) => encodeMessage(line, link),
      ({ letters }) => decodeMessage(letters, link),
      ({ line }) => gzipSync(line),
    ],
  );
  console.log(
    `| ${[link.repair, shareOfMorse(link.repair), (encoding / gzip).toFixed(2), (decoding / gzip).toFixed(2)].join(' | ')} |`,
  );
}
const times = timeMending();
const [first, usual, most] = [times[0], median(times), Math.max(...times.slice(1))].map((time) => time.toFixed(1));
console.log(
  `\nMending two errors in a line took ${first} ms at first; then a median of ${usual}, and at most ${most}.\n`,
);

console.log(`Of ${trials} trials in each column:`);
console.log('| repair | as many errors: mended | refused | wrong | 1 to 3 more: wrong |');
for (const { repair } of links) {
  const { right, refused, wrong } = countFates(repair, () => repair);
  console.log(
    `| ${[repair, right, refused, wrong, countFates(repair, () => repair + 1 + below(3)).wrong].join(' | ')} |`,
  );
}
