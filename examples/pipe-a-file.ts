// Usage: npm start -- [FILE]. Pipes files over several channels, reads them back, and compares each cost with that of
// the cheapest rival of the same kind that `simulate` knows for the channel.
import { createReadStream, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createDecoder, createEncoder, simulate } from 'lopsided';

const SAMPLES = ['README.md', 'src/solver/bounds/simplex.ts', 'docs/images/playground.png'];
const LINKS = [
  { channel: 'telegraph', effort: 'fast' },
  { channel: 'morse', effort: 'fast' },
  { channel: 'rll:2,7', effort: 'fast' },
  { channel: 'telegraph', effort: 'good' },
  { channel: 'rll:2,7', effort: 'good' },
] as const;

function printRow(
  channel: string,
  effort: string,
  cost: string,
  rivalCost: string,
  change: string,
  rival: string,
): void {
  const figures = [cost, rivalCost, change].map((figure) => figure.padStart(11)).join('');
  console.log(`  ${channel.padEnd(11)}${effort.padEnd(6)}${figures}  ${rival}`);
}

const given = process.argv.slice(2);
const paths = given.length > 0 ? given : SAMPLES.map((path) => fileURLToPath(new URL(`../${path}`, import.meta.url)));

for (const path of paths) {
  const original = readFileSync(path);
  console.log(`${basename(path)}, ${original.length} bytes`);
  printRow('channel', 'effort', 'our cost', "rival's", 'change', 'cheapest rival');
  for (const options of LINKS) {
    const received = await pipeline(createReadStream(path), createEncoder(options), createDecoder(), buffer);
    if (!received.equals(original)) throw new Error(`${path} came back changed from ${options.channel}`);

    const { cost, baselines } = await simulate(original, options);
    // A rival must deliver the same bytes, and International Morse has a note when it cannot. Gzip is a compressor,
    // so it is the rival of the efforts that compress.
    const rivals = baselines.filter(({ name, note }) => !note && (name !== 'gzip' || options.effort !== 'fast'));
    const [rival] = rivals.sort((left, right) => left.cost - right.cost);
    const percent = 100 * (cost / rival.cost - 1);
    const change = rival.cost === 0 ? 'dearer' : `${percent > 0 ? '+' : ''}${percent.toFixed(1)}%`;
    const name = rival.description + (rival.header === 'uncounted' ? ' (table not counted)' : '');
    printRow(options.channel, options.effort, String(cost), String(rival.cost), change, name);
  }
  console.log();
}
console.log('Every file came back identical. Our costs include all headers, and a change with + is a loss.');
console.log('"fast" gives each byte a codeword, so its rivals are codes that do not look for repeats.');
console.log('"good" compresses too, so it also faces gzip, which beats "fast" on most files.');
