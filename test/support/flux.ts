// Flux as a drive would capture it, as text and as an SCP image.
import { encode } from '../../src/index.js';
import { seededRandom } from '../../src/simulate/random.js';

export const intervalsOf = (data, options = {}): number[] =>
  String(encode(data, { channel: 'rll:2,7', ...options, format: 'flux' }))
    .split('\n')
    .slice(0, -1)
    .map(Number);

export const fluxText = (intervals: number[]) => `${intervals.join('\n')}\n`;

/** So many turns of a track, from a share of the way round. */
export const turnsOf = (track: number[], turns: number, start = 0) =>
  Array.from({ length: Math.round(turns * track.length) }, (_, index) => {
    return track[(index + Math.floor(start * track.length)) % track.length];
  });

/** `jitter` is in nanoseconds, and moves each transition on its own. The speed swings by `wow` in 3,000 intervals. */
export function drive(intervals: number[], { jitter = 0, speed = 1, wow = 0, seed = 1 }) {
  const random = seededRandom(seed);
  let before = 0;
  return intervals.map((interval, index) => {
    const shift = jitter * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const time = (interval + shift - before) / (speed + wow * Math.sin((2 * Math.PI * index) / 3000));
    before = shift;
    return Math.max(1, Math.round(time));
  });
}

/** Tracks by number, each a list of turns, each a list of nanoseconds. */
export function writeScp(tracks: (number[][] | undefined)[], resolution = 0) {
  const tick = 25 * (1 + resolution);
  const header = Buffer.alloc(0x2b0);
  header.set([
    ...Buffer.from('SCP'),
    0x19,
    0x84,
    tracks.find(Boolean).length,
    0,
    tracks.length - 1,
    0,
    0,
    0,
    resolution,
  ]);
  const parts = [header];
  let offset = header.length;
  for (const [number, turns] of tracks.entries()) {
    if (!turns) continue;
    header.writeUInt32LE(offset, 0x10 + 4 * number);
    const head = Buffer.alloc(4 + 12 * turns.length);
    head.set([...Buffer.from('TRK'), number]);
    parts.push(head);
    let size = head.length;
    for (const [index, turn] of turns.entries()) {
      const ticks = turn.map((time) => Math.max(1, Math.round(time / tick)));
      const entries = ticks.flatMap((count) => [...Array(count >>> 16).fill(0), count & 0xffff]);
      const fields = [Math.round(turn.reduce((sum, time) => sum + time, 0) / 25), entries.length, size];
      for (const [place, field] of fields.entries()) head.writeUInt32LE(field, 4 + 12 * index + 4 * place);
      parts.push(Buffer.from(Uint16Array.from(entries).buffer).swap16());
      size += 2 * entries.length;
    }
    offset += size;
  }
  const image = Buffer.concat(parts);
  image.writeUInt32LE(image.subarray(0x10).reduce((sum, byte) => sum + byte, 0) >>> 0, 0x0c);
  return image;
}
