// Usage: npm start -- [FILE]. Sends a file over the telegraph channel, reads it back, and compares the cost.
import { createReadStream, readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createDecoder, createEncoder, simulate } from 'lopsided';

const path = process.argv[2] ?? fileURLToPath(new URL('../package-lock.json', import.meta.url));
const original = readFileSync(path);

const received = await pipeline(
  createReadStream(path),
  createEncoder({ channel: 'telegraph' }),
  createDecoder(),
  buffer,
);
if (!received.equals(original)) throw new Error('the decoded file differs');
console.log(`${path}: ${original.length} bytes encoded, decoded and found identical`);

const { cost, baselines } = await simulate(original, { channel: 'telegraph' });
const huffman = baselines.find(({ name }) => name === 'huffman')?.cost ?? 0;
console.log('A dot costs 1, and a dash 2.');
console.log(`Huffman's code, without its table:  ${huffman}`);
console.log(`lopsided, with all its headers:     ${cost}`);
console.log(`saved:                              ${huffman - cost} (${(100 * (1 - cost / huffman)).toFixed(2)}%)`);
