// What the stream benchmarks share: their settings, the clock, and the tables that they print.
import { Readable, type Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type * as lopsided from 'lopsided';
import { convert } from '../../src/codec/codec.js';
import { Statistics } from '../../src/framing/statistics.js';
import { LinkWriter } from '../../src/link/writer.js';
import { median } from '../median.js';

export const MIB = 2 ** 20;
const CHUNK = 2 ** 16;

export type Build = typeof lopsided;

export interface Run {
  readonly paths: readonly string[];
  readonly data: Buffer;
  readonly rounds: number;
  readonly only: RegExp;
  readonly against: Build | undefined;
}

/** Does its work once, and returns the seconds that it took. */
export type Timer = () => number | Promise<number>;
/** A row's name, and how to measure its cells. */
export type Row = readonly [name: string, cells: () => string[] | Promise<string[]>];

/** Measures and prints the rows that `--only` picks, if there are any. */
export async function printTable(
  { only }: Run,
  topic: string,
  caption: string,
  heads: readonly string[],
  rows: readonly Row[],
): Promise<void> {
  const picked = rows.filter(([name]) => only.test(`${topic}: ${name}`));
  if (picked.length === 0) return;
  console.log(`\n${caption}\n\n| ${heads.join(' | ')} |\n|---|${'--:|'.repeat(heads.length - 1)}`);
  for (const [name, cells] of picked) console.log(`| ${[name, ...(await cells())].join(' | ')} |`);
}

/** The median seconds of each, after a round to warm up. They take turns, so that all meet the same noise. */
export async function race(rounds: number, timers: readonly Timer[]): Promise<number[]> {
  const times = timers.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, timer] of timers.entries()) times[index].push(await timer());
  }
  return times.map((own) => median(own.slice(1)));
}

export function secondsOf(work: () => void): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export function showSpeed({ length }: Uint8Array, seconds: number): string {
  const speed = length / seconds / 1e6;
  return speed.toFixed(speed < 20 ? 1 : 0);
}

export function showRatio(ratio: number): string {
  return `${ratio.toFixed(2)}x`;
}

export function chunked(bytes: Buffer): Readable {
  const starts = Array.from({ length: Math.ceil(bytes.length / CHUNK) }, (_, index) => index * CHUNK);
  return Readable.from(starts.map((start) => bytes.subarray(start, start + CHUNK)));
}

export async function outputOf(input: Buffer, stream: Transform): Promise<Buffer> {
  return Buffer.concat(await chunked(input).pipe(stream).toArray());
}

/** Seconds to run `input` through a stream. The sink compares each piece with `expected`, with the clock stopped. */
export async function timeStream(input: Buffer, stream: Transform, expected: Buffer): Promise<number> {
  let offset = 0;
  let checking = 0;
  const sink = new Writable({
    write(piece: Buffer, _encoding, callback) {
      const start = performance.now();
      const isRight = piece.equals(expected.subarray(offset, offset + piece.length));
      offset += piece.length;
      checking += performance.now() - start;
      callback(isRight ? null : new Error('the output is wrong'));
    },
  });
  const source = chunked(input);
  const start = performance.now();
  await pipeline(source, stream, sink);
  if (offset !== expected.length) throw new Error('the output is short');
  return (performance.now() - start - checking) / 1000;
}

export function statisticsOf(plain: Uint8Array, options: lopsided.EncodeOptions): Statistics {
  const statistics = new Statistics();
  for (const _ of convert(new LinkWriter(options, { statistics }), plain));
  return statistics;
}
