import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/index.js';
import { readScp } from '../reference/scp.js';
import { drive, fluxText, intervalsOf, turnsOf, writeScp } from '../support/flux.js';
import { randomBytes } from '../support/streams.js';

const CELL = 4000 / 3;
const DATA = randomBytes(25_000, 1);
const imageOf = (data, options = {}) => encode(data, { channel: 'rll:2,7', format: 'scp', ...options });
const tracksOf = (data, options = {}) => readScp(imageOf(data, options)).tracks.map(([{ intervals }]) => intervals);
const holds = (image, data) => Buffer.from(decode(image)).equals(data);

test('an image holds 1.25 MB at 1e-4, in tracks of 200 ms that keep the run limits', () => {
  const data = randomBytes(1_250_000, 2);
  const image = imageOf(data, { survive: 1e-4 });
  const { tracks, revolutionsAMinute } = readScp(image);
  expect(revolutionsAMinute).toBe(300);
  expect(tracks.length).toBeLessThanOrEqual(160);
  for (const [{ duration, intervals }] of tracks) {
    expect(duration).toBe(200e6);
    expect(Math.abs(duration - 2000 - intervals.reduce((sum, time) => sum + time))).toBeLessThanOrEqual(2025);
    const isLegal = (time) => [3, 4, 5, 6, 7, 8].some((cells) => Math.abs(time - cells * CELL) <= 25);
    expect(intervals.every(isLegal)).toBe(true);
  }
  expect(holds(image, data)).toBe(true);
});

test('the tracks are filled as the format page says', () => {
  const word = (value) => Array.from({ length: 32 }, (_, place) => 3 + ((value >>> place) & 1)).join('');
  const [start, end] = [
    [0x243f6a88, 0x85a308d3, 0x13198a2e],
    [0xb7e15162, 0x8aed2a6a, 0xbf715880],
  ].map((words) => words.map(word).join(''));
  const slices = tracksOf(DATA).map((track) => {
    const runs = track.map((time) => Math.round(time / CELL)).join('');
    const [, slice, checksum] = new RegExp(`^3{250,}${start}(.*)${end}(.{32})3{250,}$`).exec(runs);
    expect(checksum).toBe(word(crc32(Uint8Array.from(slice, Number))));
    return slice.replace(/./g, (run) => '1'.padStart(Number(run), '0'));
  });
  expect(`${slices.join('')}\n` === String(encode(DATA, { channel: 'rll:2,7', format: 'text' }))).toBe(true);
});

test('data that does not fit is refused, and what the refusal offers does fit', () => {
  const data = randomBytes(400_000, 3);
  const options = { cell: 6000, survive: 1e-4 };
  let message = '';
  try {
    imageOf(data, options);
  } catch (error) {
    expect(error.code).toBe('LIMIT_EXCEEDED');
    message = error.message.replaceAll(',', '');
  }
  const [bytes, cell] = /about (\d+) bytes .* cell of (\d+) ns/.exec(message).slice(1).map(Number);
  expect(tracksOf(data.subarray(0, bytes), options).length).toBeGreaterThan(150);
  expect(tracksOf(data, { ...options, cell }).length).toBeGreaterThan(150);
});

test.each([
  [1, 0.3],
  [1.03, 0.6],
  [3, 0.9],
])('a plain stream is read from %f turns of each track, from %f of the way round, at two speeds', (turns, start) => {
  const captured = tracksOf(DATA).map((track, number) => {
    const intervals = drive(turnsOf(track, turns, start), { jitter: 50, speed: number % 2 ? 0.97 : 1.03 });
    const count = Math.floor(turns);
    const size = Math.ceil(intervals.length / count);
    return Array.from({ length: count }, (_, turn) => intervals.slice(turn * size, (turn + 1) * size));
  });
  expect(captured.length).toBeGreaterThan(2);
  expect(holds(writeScp(captured, turns === 3 ? 1 : 0), DATA)).toBe(true);
});

test('a sound turn is preferred, and three spoiled ones outvote each other', () => {
  const tracks = tracksOf(DATA);
  const spoiled = (track, place) => track.with(place, track[place] === 4000 ? 8000 : 4000);
  expect(holds(writeScp(tracks.map((track) => [track.toSpliced(900, 5), track])), DATA)).toBe(true);
  expect(holds(writeScp(tracks.map((track) => [900, 1900, 2900].map((at) => spoiled(track, at)))), DATA)).toBe(true);
  expect(() => decode(writeScp(tracks.map((track) => [spoiled(track, 900)])))).toThrow();
});

test('any one track may be missing if parity covers it, and is an error if none does', () => {
  const without = (tracks, missing) =>
    writeScp(tracks.map((track, number) => (number === missing ? undefined : [track])));
  const tracks = tracksOf(DATA, { parity: 0.7 });
  for (const missing of tracks.keys()) expect(holds(without(tracks, missing), DATA)).toBe(true);
  const plain = tracksOf(DATA);
  for (const missing of plain.keys()) expect(() => decode(without(plain, missing))).toThrow();
});

test('blank tracks after the data, a track with no marks, and a track given as flux are all read', () => {
  const data = DATA.subarray(0, 3000);
  const [track] = tracksOf(data);
  const blank = drive(Array(20_000).fill(9000), { jitter: 2000 });
  expect(holds(writeScp([[track], [blank], [[200e6]]]), data)).toBe(true);
  const unmarked = turnsOf([...intervalsOf(data), 5e6], 1, 0.5);
  expect(holds(writeScp([[unmarked, unmarked]]), data)).toBe(true);
  expect(holds(fluxText(turnsOf(track, 2, 0.1)), data)).toBe(true);
});
