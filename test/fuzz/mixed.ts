// Streams of every kind laid end to end, then damaged or cut, and read in odd chunks, with and without recovery.
import assert from 'node:assert/strict';
import { english } from '../../src/codebook/languages.js';
import { LinkWriter } from '../../src/link/writer.js';
import { decodeUntilFailure, madeUpText, randomBytes, split } from '../support/streams.js';

const KINDS = [
  { blockSize: 100 },
  { channel: 'morse', symbols: 'words' },
  { channel: 'rll:2,7', blockSize: 128 },
  { channel: 'rll:3,9' },
  { channel: 'cw', effort: 'good' },
  { channel: 'binary', effort: 'good', blockSize: 200 },
  { codebook: english('binary') },
  { parity: 0.5, packetSize: 40 },
  { channel: 'morse', packetSize: 60, blockSize: 100 },
  { channel: 'rll:2,7', survive: 1e-3, blockSize: 128 },
  { channel: 'rll:3,9', parity: 0.3, packetSize: 64 },
  { channel: 'cw', survive: 0.01 },
  { channel: 'binary', parity: 0.1, packetSize: 4, blockSize: 200 },
  { channel: 'dna' },
  { channel: 'dna:2', parity: 0.3, packetSize: 32 },
  { channel: 'rll:2,10,10', parity: 0.2, packetSize: 50 },
];
/** A line feed, a space, and the first bytes of a container, a no-break space and a byte-order mark. */
const TRICKY_BYTES = [0x0a, 0x20, 0x89, 0xc2, 0xef];
const samples = new Map();

/** No two kinds or variants hold the same bytes, so a byte that is out of place shows. */
function sampleOf(kind: number, format: string, variant: number) {
  const key = `${kind} ${format} ${variant}`;
  if (!samples.has(key)) {
    const seed = 2 * kind + variant + 1;
    const text = madeUpText(150, seed);
    const plain = Buffer.concat([randomBytes(20, seed), text, text.subarray(0, 130 * variant)]);
    const options = { ...KINDS[kind], format };
    // The longer variant is flushed midway, which gives packets a second group.
    const writer = new LinkWriter(options);
    const front = [...writer.write(plain.subarray(0, 140)), ...(variant ? writer.flush() : [])];
    const stream = Buffer.concat([...front, ...writer.write(plain.subarray(140)), ...writer.end()]);
    samples.set(key, { plain, options, stream });
  }
  return samples.get(key);
}

function damage(mutator, stream: Buffer): Uint8Array {
  const edit = (bytes) =>
    Uint8Array.from(mutator.list(bytes, 256, [stream[0], stream[9], stream[20], ...TRICKY_BYTES]));
  const [near, anywhere] = [1 + mutator.below(60), 30 + mutator.below(stream.length - 30)];
  return mutator.pick([
    () => edit(stream),
    () => Buffer.concat([edit(stream.subarray(0, near)), stream.subarray(near)]),
    () => Buffer.concat([stream.subarray(0, -near), edit(stream.subarray(-near))]),
    () => stream.subarray(0, mutator.pick([anywhere, -near])),
    () => stream.subarray(near),
    () => Buffer.concat([stream.subarray(0, anywhere), stream.subarray(anywhere + mutator.below(stream.length / 4))]),
  ])();
}

/** Whether `output` is `plain` less the damages. One with no end stands for any amount, and later ones count on. */
export function isTrueAccount(plain: Buffer, output: Buffer, damages, position = 0, shift = 0): boolean {
  const [damage, ...later] = damages;
  const count = damage ? damage.start - position : output.length;
  const kept = plain.subarray(position + shift, position + shift + count);
  if (count < 0 || kept.length < count || !kept.equals(output.subarray(0, count))) return false;
  if (!damage) return position + shift + count === plain.length;
  const goesOn = (next: number, nextShift: number) =>
    isTrueAccount(plain, output.subarray(count), later, next, nextShift);
  if (damage.end !== undefined) return damage.end >= damage.start && goesOn(damage.end, shift);
  for (let more = shift; damage.start + more <= plain.length; more++) if (goesOn(damage.start, more)) return true;
  return false;
}

export function mixedCase(mutator) {
  const parts = Array.from({ length: 1 + mutator.below(3) }, () =>
    sampleOf(mutator.below(KINDS.length), mutator.pick(['packed', 'text']), mutator.below(2)),
  );
  const hit = mutator.below(parts.length + 0.3);
  const streams = parts.map(({ stream }, index) => (index === hit ? damage(mutator, stream) : stream));
  const cuts = Array.from({ length: mutator.pick([0, 3, 40]) }, () => mutator.below(2 ** 20));
  return { parts, hit, streams, chunks: split(Buffer.concat(streams), cuts), recovers: mutator.below(2) === 0 };
}

export function mixedStreams(mutator) {
  const { parts, hit, streams, chunks, recovers } = mixedCase(mutator);
  // Nothing can miss a stream of which next to nothing is left.
  if (streams.some(({ length }) => length < 40)) return;
  const [damages, repairs] = [[], []];
  const recover = recovers ? (damage) => damages.push(damage) : undefined;
  const { output, error } = decodeUntilFailure(chunks, { recover, onRepair: (repair) => repairs.push(repair) });
  if (hit >= parts.length) assert.ok(!error && damages.length + repairs.length === 0, 'sound streams seem damaged');

  // A first stream whose start is gone looks like noise before the packets, which is reported as skipped.
  const hasStart = Buffer.from(streams[0]).subarray(0, 400).equals(parts[0].stream.subarray(0, 400));
  const isSkipped = !hasStart && repairs[0]?.skippedBytes > 0;
  const isRight = (expected) => {
    const plain = Buffer.concat(expected.map((part) => part.plain));
    return error ? output.equals(plain.subarray(0, output.length)) : isTrueAccount(plain, output, damages);
  };
  // Of the same packets twice, a copy that is not whole is a repeat ("Order and repeats"), and is reported as one.
  const twins = [...parts.keys()].filter(
    (index) => index !== hit && parts[index].plain.equals(parts[hit]?.plain ?? Buffer.alloc(0)),
  );
  const repeats = repairs.some(({ repeatedBytes }) => repeatedBytes > 0)
    ? twins.map((index) => Math.max(index, hit))
    : [];
  assert.ok(
    isRight(parts) ||
      (isSkipped && isRight(parts.slice(1))) ||
      repeats.some((index) => isRight(parts.toSpliced(index, 1))),
    'bytes are wrong, or missing with no true report',
  );
  const wereBefore = parts.slice(0, hit);
  assert.ok(!recovers || wereBefore.every(({ plain }) => output.includes(plain)), 'later damage cost a sound stream');
  if (error ?? damages[0]) throw error ?? damages[0].error;
}
