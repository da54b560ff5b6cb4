// Usage: npx tsx bench/flux.ts [--seeds N]
// What arrives through jitter beside the standard (2,7) code, and how much an SCP image holds.
import { parseArgs } from 'node:util';
import { decode, encode, LopsidedError } from 'lopsided';
import { streamExperiment } from '../src/simulate/experiments.js';
import { randomBytes } from './data.js';

const CHANNEL = 'rll:2,7';
const FILE_BYTES = 100_000;
const JITTERS = [0.13, 0.15];
const STEP_BYTES = 10_000;

const { values } = parseArgs({ options: { seeds: { type: 'string', default: '20' } } });
const seeds = Array.from({ length: Number(values.seeds) }, (_, index) => index + 1);

const { contenders } = streamExperiment(randomBytes(FILE_BYTES), { channel: CHANNEL, survive: 1e-3 }, 'jitter');
for (const { description, cost, send } of contenders) {
  for (const jitter of JITTERS) {
    const runs = seeds.map((seed) => send(jitter, seed));
    const whole = runs.filter(({ right }) => right === FILE_BYTES).length;
    const share = runs.reduce((sum, { right }) => sum + right, 0) / runs.length / FILE_BYTES;
    const wrong = runs.reduce((sum, run) => sum + run.wrong, 0);
    const arrived = `${whole} of ${runs.length} whole, ${(100 * share).toFixed(1)}% of the bytes, ${wrong} wrong`;
    console.log(`${description}, ${cost} cells, jitter ${jitter}: ${arrived}`);
  }
}

function imageOf(data: Uint8Array): Uint8Array | undefined {
  try {
    return encode(data, { channel: CHANNEL, survive: 1e-4, format: 'scp' });
  } catch (error) {
    if (error instanceof LopsidedError && error.code === 'LIMIT_EXCEEDED') return undefined;
    throw error;
  }
}

let size = 0;
for (let jump = 128 * STEP_BYTES; jump >= STEP_BYTES; jump /= 2) if (imageOf(randomBytes(size + jump))) size += jump;
const data = randomBytes(size);
const image = imageOf(data) as Uint8Array;
const start = process.cpuUsage();
if (!data.equals(decode(image))) throw new Error('the image did not give its data back');
console.log(`an SCP image holds ${size} bytes at 1e-4, and is read in ${process.cpuUsage(start).user / 1e6} s`);
