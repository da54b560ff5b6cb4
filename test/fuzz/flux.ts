// Captures of a track, as flux and as SCP images, with their times or their bytes mutated. Whatever is accepted must be
// the data, once.
import assert from 'node:assert/strict';
import { encode } from '../../src/index.js';
import { readScp } from '../reference/scp.js';
import { fluxText, intervalsOf, turnsOf, writeScp } from '../support/flux.js';
import { decodeUntilFailure, madeUpText, split } from '../support/streams.js';

const PLAIN = madeUpText(200, 1);
const KINDS = [
  { channel: 'rll:2,7', blockSize: 100 },
  { channel: 'rll:1,3', parity: 0.5, packetSize: 40 },
  { channel: 'rll:2,7', survive: 1e-3 },
  { channel: 'rll:2,10,10' },
];
/** With so long a cell a track has few transitions, so an image is small. */
const LONG_CELL = 9000;
const TIMES = [0, 1, 4000, 5333, 8000, 1e7, 1e30];
const samples = new Map();

function sampleOf(key: string, make) {
  if (!samples.has(key)) samples.set(key, make());
  return samples.get(key);
}

function capture(mutator, track: number[]) {
  const turns = turnsOf(track, mutator.pick([1, 1.2, 2, 3]), mutator.below(2) * mutator.random());
  return mutator.below(3) ? mutator.list(turns, 12_000, TIMES) : turns;
}

function check(mutator, input: Uint8Array) {
  const damages = [];
  const recover = mutator.below(4) === 0 ? (damage) => damages.push(damage) : undefined;
  const { output, error } = decodeUntilFailure(split(input, [mutator.below(40), mutator.below(input.length)]), {
    recover,
  });
  if (error) throw error;
  if (damages.length === 0) assert.deepEqual(output, PLAIN);
}

export function damagedFlux(mutator) {
  const kind = mutator.below(KINDS.length);
  const stream = sampleOf(`flux ${kind}`, () => intervalsOf(PLAIN, KINDS[kind]));
  const track = [...stream, ...Array(mutator.pick([0, 10, 300])).fill(mutator.pick(TIMES.slice(2)))];
  const text = Buffer.from(fluxText(capture(mutator, track)));
  check(mutator, mutator.below(2) ? text : Uint8Array.from(mutator.list(text, 256, [...Buffer.from('\n\r#09.e-')])));
}

export function damagedScp(mutator) {
  const kind = mutator.below(KINDS.length);
  const tracks = sampleOf(`scp ${kind}`, () => {
    const image = encode(PLAIN, { ...KINDS[kind], format: 'scp', cell: LONG_CELL });
    return readScp(image).tracks.map(([{ intervals }]) => intervals);
  });
  const image = writeScp(tracks.map((track) => [capture(mutator, track).map((time) => Math.min(time, 1e7))]));
  // Most of an image is times, so its header, its table and its first track's header get their own share of harm.
  const field = mutator.pick([3, 5, 9, 11, 16, 20, 0x2b4, 0x2b8, 0x2bc]);
  const harmed = mutator.pick([
    () => image,
    () => image.subarray(0, mutator.pick([12, 20, 0x2b6, mutator.below(image.length)])),
    () => image.fill(mutator.pick([0, 1, 16, 255]), field, field + mutator.pick([1, 4])),
    () => Uint8Array.from(mutator.list(image)),
  ]);
  check(mutator, harmed());
}
