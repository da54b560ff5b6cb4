import { Readable } from 'node:stream';
import fc from 'fast-check';
import { madeUpText, randomBytes } from '../../bench/data.js';
import { buildCodebook, decode, LopsidedError } from '../../src/index.js';
import { LinkReader } from '../../src/link/reader.js';

export { madeUpText, randomBytes };

export const BUILT_IN = [
  'binary',
  'telegraph',
  'morse',
  'shannon',
  'rll:0,2',
  'rll:1,3',
  'rll:1,7',
  'rll:2,7',
  'rll:2,10',
];
export const FORMATS = ['packed', 'text'] as const;
export const MODELS = ['bytes', 'chars', 'pairs', 'words'] as const;

const anyCost = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: 1, max: 9 }) },
  { weight: 2, arbitrary: fc.integer({ min: 10, max: 5000 }).map((cost) => cost / 1000) },
  { weight: 1, arbitrary: fc.constantFrom(0, 100, Math.PI) },
);

export const anyChannel = fc.oneof(
  fc.constantFrom(...BUILT_IN),
  fc.tuple(fc.nat(12), fc.integer({ min: 1, max: 20 })).map(([shortest, more]) => `rll:${shortest},${shortest + more}`),
  fc.array(anyCost, { minLength: 2, maxLength: 7 }),
  fc.tuple(anyCost, anyCost, anyCost).map(([first, second, third]) => ({ é: first, ès: second, '🙂': third })),
);

/** Stretches of text, noise, runs and broken UTF-8. */
export const anyData = fc
  .array(
    fc.oneof(
      fc.tuple(fc.nat(2000), fc.nat()).map(([size, seed]) => madeUpText(size, seed)),
      fc.tuple(fc.nat(600), fc.nat()).map(([size, seed]) => randomBytes(size, seed)),
      fc.tuple(fc.nat(900), fc.nat(255)).map(([size, byte]) => Buffer.alloc(size, byte)),
      fc
        .tuple(fc.string({ unit: 'binary', maxLength: 40 }), fc.nat(3))
        .map(([text, cut]) => Buffer.from(text).subarray(cut)),
    ),
    { maxLength: 5 },
  )
  .map((parts) => Buffer.concat(parts));

export const anyCuts = fc.array(fc.nat(), { maxLength: 12 });

/** Every cut is made twice, which gives empty chunks too. */
export function split(bytes: Uint8Array, cuts: number[]) {
  const offsets = cuts.flatMap((cut) => [cut % (bytes.length + 1), cut % (bytes.length + 1)]).sort((a, b) => a - b);
  return [0, ...offsets].map((start, index) => bytes.subarray(start, offsets[index]));
}

export function wordsCodebook(channel, sample = madeUpText(3000)) {
  const words = sample.toString().match(/\w+ ?|\W+/g) ?? [];
  return buildCodebook(
    words.map((word) => [word, 1]),
    { channel, symbols: 'words' },
  );
}

/** The typed error that `action` throws. */
export function failureOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof LopsidedError) return error;
    throw error;
  }
  throw new Error('expected a LopsidedError, but nothing was thrown');
}

/** What a decoder gives before it fails, if it does. */
export function decodeUntilFailure(chunks: Uint8Array[], options = {}) {
  const reader = new LinkReader(options);
  const pieces: Uint8Array[] = [];
  try {
    for (const chunk of chunks) for (const piece of reader.write(chunk)) pieces.push(piece);
    for (const piece of reader.end()) pieces.push(piece);
    return { output: Buffer.concat(pieces), error: undefined };
  } catch (error) {
    if (!(error instanceof LopsidedError)) throw error;
    return { output: Buffer.concat(pieces), error };
  }
}

export function recoverFrom(stream: Uint8Array, options = {}) {
  const damages = [];
  const output = Buffer.from(decode(stream, { ...options, recover: (damage) => damages.push(damage) }));
  return { output, damages, ranges: damages.map(({ start, end }) => [start, end]) };
}

/** `plain` less the ranges that were reported lost. */
export function withoutRanges(plain: Uint8Array, ranges: (number | undefined)[][]) {
  return Buffer.from(
    plain.filter((_, offset) => !ranges.some(([start, end]) => offset >= start && offset < (end ?? Infinity))),
  );
}

/** All that a Node stream gives for these chunks. */
export const through = async (chunks, stream) => Buffer.concat(await Readable.from(chunks).pipe(stream).toArray());
