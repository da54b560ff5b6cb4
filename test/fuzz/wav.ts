// WAV files of a message, in several shapes, with their headers or their samples mutated. A receiver must deliver what
// was sent or refuse, and a decoder of streams must refuse.
import assert from 'node:assert/strict';
import { withoutPauses } from '../../src/codec/codec.js';
import { encodeMessage } from '../../src/index.js';
import { MessageReceiver } from '../../src/link/message-pipes.js';
import { resolveMessages } from '../../src/link/resolve.js';
import { keyed, signsOf, wavOf } from '../support/radio.js';
import { decodeUntilFailure, split } from '../support/streams.js';

const PLAIN = Buffer.from('Go.');
const SHAPES = [
  {},
  { bits: 8, length: 0 },
  { bits: 32, isFloat: true, hasExtraChunks: true },
  { bits: 24, isExtensible: true },
];
const HEADER_BYTES = 100;
const samples = new Map();

function sampleOf(shape: number) {
  if (!samples.has(shape)) {
    const text = Buffer.from(encodeMessage(PLAIN, { format: 'text' })).toString();
    samples.set(shape, wavOf(keyed(signsOf(text), { wpm: 55 }), SHAPES[shape]));
  }
  return Buffer.from(samples.get(shape));
}

export function damagedWav(mutator) {
  const wav = sampleOf(mutator.below(SHAPES.length));
  const place = mutator.below(wav.length);
  const input = mutator.pick([
    () => Buffer.concat([Uint8Array.from(mutator.list(wav.subarray(0, HEADER_BYTES))), wav.subarray(HEADER_BYTES)]),
    () => wav.fill(mutator.pick([0, 1, 127, 255]), 2 * mutator.below(HEADER_BYTES / 2) + 2).subarray(0, 20_000),
    () => {
      wav.writeUInt32LE(mutator.number(8000) % 2 ** 32, 4 * mutator.below(HEADER_BYTES / 4));
      return wav;
    },
    () => wav.subarray(0, mutator.pick([mutator.below(HEADER_BYTES), place])),
    () => wav.map((byte, offset) => (offset >= place && offset < place + 4000 ? mutator.below(256) : byte)),
    () => Buffer.concat([wav.subarray(0, place), wav.subarray(place + mutator.below(2000))]),
  ])();
  const chunks = split(input, [mutator.below(50), mutator.below(input.length)]);
  if (mutator.below(4) === 0) throw decodeUntilFailure(chunks).error ?? new Error('a message was taken for a stream');
  const receiver = new MessageReceiver(resolveMessages({ format: 'wav' }));
  const receptions = [...chunks.flatMap((chunk) => [...withoutPauses(receiver.write(chunk))]), ...receiver.end()];
  for (const { data, error } of receptions) {
    if (error) throw error;
    assert.deepEqual(Buffer.from(data), PLAIN);
  }
}
