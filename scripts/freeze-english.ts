// Solves the English codes for each common channel that has none yet, and adds them to english/codes.txt. It never
// touches a channel that has them, since messages depend on those very codes.
//
// Run `npx tsx scripts/freeze-english.ts` after a build, and add what it prints to ENGLISH_FINGERPRINTS.
import { appendFileSync, readFileSync } from 'node:fs';
import { COMMON_CHANNELS, getChannel } from '../src/channel/channel.js';
import { buildEnglish } from '../src/codebook/english/build.js';
import { solve } from '../src/solver/solve.js';

const EPSILON = 0.0005;
const file = new URL('english/codes.txt', import.meta.url);
const frozen = new Set(readFileSync(file, 'utf8').match(/^\S+/gm));

for (const name of COMMON_CHANNELS.filter((channel) => !frozen.has(channel))) {
  const { codebook, solutions } = await buildEnglish(getChannel(name), (weights, costs) =>
    solve(weights, costs, { epsilon: EPSILON }),
  );
  if (!codebook.english?.levels || !solutions.every(({ proved }) => proved))
    throw new Error(`no proved code for ${name}`);
  appendFileSync(file, codebook.english.levels.map((counts) => `${name} ${counts.join(' ')}\n`).join(''));
  console.log(`  '${name}': 0x${codebook.english.fingerprint},`);
}
