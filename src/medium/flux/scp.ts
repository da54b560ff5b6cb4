// The SCP medium: a SuperCard Pro image of a floppy disk, as in version 1.9 of Jim Drew's specification of that format.
// See "SCP images" in docs/format.md. An image starts with a table of its tracks and a sum of its bytes, so it is
// written and read whole.
import type { Channel } from '../../channel/channel.js';
import type { Bits } from '../../channel/packing.js';
import { ByteQueue } from '../../codec/byte-queue.js';
import { LopsidedError, refuseOption } from '../../errors.js';
import { concatBytes } from '../../platform/bytes.js';
import { showNumber } from '../../text/numbers.js';
import type { LetterWriter, Medium, MediumSettings, Transcriber, Transcribing } from '../medium.js';
import { clockFor, mayBeFlux, spellCapture, withoutStrayPulses } from './capture.js';
import { TICK } from './clock.js';
import { defaultCellOf, RunCutter } from './runs.js';
import { sliceOf, TrackLayout } from './tracks.js';

const MAGIC = [0x53, 0x43, 0x50];
const TRACK_MAGIC = [0x54, 0x52, 0x4b];
/** Offsets in the image's header. */
const HEADER = { version: 3, diskType: 4, turns: 5, lastTrack: 7, flags: 8, width: 9, heads: 10, resolution: 11 };
const CHECKSUM = 12;
const TABLE = 16;
const TABLE_ENTRIES = 168;
/** A track's header has an entry for each turn. These are the offsets in one, and its size. */
const TURN = { duration: 0, count: 4, offset: 8, size: 12 };
const FIRST_TURN = 4;
const VERSION = 0x19;
/** A disk of 720 kB, by no particular maker. */
const DISK_TYPE = 0x84;
/** Tracks start at the index, and there are 96 to the inch. */
const FLAGS = 0b11;
const MOST_HEADS = 2;
/** An entry of 0 adds so many ticks to the next. */
const OVERFLOW = 2 ** 16;

/** Times are in nanoseconds. */
const TURN_TIME = 200e6;
const MOST_TRACKS = 160;
const LEAST_CELL = 4 * TICK;
const LONGEST_INTERVAL = 100_000;
/** Data that does not fit is counted on, to tell what would, but only for so many tracks. */
const MOST_COUNTED_TRACKS = 64 * MOST_TRACKS;
/** Five turns of every track of a high-density disk take two thirds of this. */
const MOST_IMAGE_BYTES = 2 ** 28;
const SAMPLE_TRACKS = 16;

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

class ImageWriter implements LetterWriter {
  readonly alignment = 0;
  private readonly cell: number;
  private readonly layout: TrackLayout;
  private readonly cutter = new RunCutter();
  private readonly tracks: Uint8Array[] = [];
  private trackCount = 0;
  /** The runs of the track under way, and their cells. */
  private readonly slice: Uint8Array;
  private runCount = 0;
  private cellCount = 0;

  constructor(
    private readonly channel: Channel,
    private readonly settings: MediumSettings,
  ) {
    const { costs } = channel;
    const cell = settings.cell ?? defaultCellOf(channel);
    const most = Math.floor(LONGEST_INTERVAL / costs[costs.length - 1]);
    if (cell < LEAST_CELL || cell > most) {
      refuseOption(`an SCP image on ${channel.name} needs a cell (--cell) from ${LEAST_CELL} to ${most} ns`);
    }
    this.cell = cell;
    this.layout = new TrackLayout(TURN_TIME / cell, costs[0]);
    this.slice = new Uint8Array(this.layout.room);
  }

  send(bits: Bits): Uint8Array[] {
    for (const runs of this.cutter.cut(bits)) {
      for (let index = 0; index < runs.length; index++) {
        if (this.cellCount + runs[index] > this.layout.room) this.endTrack();
        this.slice[this.runCount++] = runs[index];
        this.cellCount += runs[index];
      }
    }
    return [];
  }

  close(): Uint8Array[] {
    const needed = this.trackCount + this.cellCount / this.layout.room;
    if (needed > MOST_TRACKS) throw this.overflow(needed);
    this.endTrack();
    const header = new Uint8Array(TABLE + 4 * TABLE_ENTRIES);
    const view = viewOf(header);
    header.set(MAGIC);
    header[HEADER.version] = VERSION;
    header[HEADER.diskType] = DISK_TYPE;
    header[HEADER.turns] = 1;
    header[HEADER.lastTrack] = this.tracks.length - 1;
    header[HEADER.flags] = FLAGS;
    let offset = header.length;
    for (const [number, track] of this.tracks.entries()) {
      view.setUint32(TABLE + 4 * number, offset, true);
      offset += track.length;
    }
    let sum = 0;
    for (const part of [header.subarray(TABLE), ...this.tracks]) {
      for (let index = 0; index < part.length; index++) sum += part[index];
    }
    view.setUint32(CHECKSUM, sum >>> 0, true);
    return [header, ...this.tracks];
  }

  private endTrack(): void {
    if (this.trackCount < MOST_TRACKS) this.tracks.push(this.formatTrack());
    if (++this.trackCount > MOST_COUNTED_TRACKS) throw this.overflow(undefined);
    this.runCount = 0;
    this.cellCount = 0;
  }

  private formatTrack(): Uint8Array {
    const runs = this.layout.frame(this.slice.subarray(0, this.runCount));
    const start = FIRST_TURN + TURN.size;
    const track = new Uint8Array(start + 2 * runs.length);
    const view = viewOf(track);
    track.set([...TRACK_MAGIC, this.trackCount]);
    view.setUint32(FIRST_TURN + TURN.duration, TURN_TIME / TICK, true);
    view.setUint32(FIRST_TURN + TURN.count, runs.length, true);
    view.setUint32(FIRST_TURN + TURN.offset, start, true);
    // Each transition goes to its nearest tick, so that roundings do not add up.
    for (let index = 0, cells = 0, before = 0; index < runs.length; index++) {
      cells += runs[index];
      const ticks = Math.round((cells * this.cell) / TICK);
      view.setUint16(start + 2 * index, ticks - before);
      before = ticks;
    }
    return track;
  }

  /** `needed` is undefined if the data was too long to count. */
  private overflow(needed: number | undefined): LopsidedError {
    const { channel, layout, settings } = this;
    const share = MOST_TRACKS / (needed ?? Number.POSITIVE_INFINITY);
    const bytes = needed ? share * settings.plainBytes() : (MOST_TRACKS * layout.room * channel.capacity) / 8;
    // The advice leaves a little to spare, since less data need not take just so much less room.
    const fitting = showNumber(Math.floor(Number((0.98 * bytes).toPrecision(3))));
    const cell = Math.floor(0.995 * share * this.cell);
    const orShorterCell = cell >= LEAST_CELL ? `, or all of it with a cell of ${cell} ns (--cell)` : '';
    const advice = needed
      ? `about ${fitting} bytes of it would fit${orShorterCell}`
      : `they take about ${fitting} bytes, after compression and with parity`;
    const count = needed ? showNumber(Math.ceil(needed)) : `over ${showNumber(MOST_COUNTED_TRACKS)}`;
    const problem = `the data needs ${count} tracks, but an SCP image holds ${MOST_TRACKS}; ${advice}`;
    return new LopsidedError('LIMIT_EXCEEDED', problem);
  }
}

export function scpMedium(settings: MediumSettings): Medium {
  return { writer: ({ channel }) => new ImageWriter(channel, settings) };
}

/** The entries of each turn, for each track. What a cut or damaged image lacks is left out, for parity to make up. */
function tracksOf(image: Uint8Array): Uint8Array[][] {
  const view = viewOf(image);
  const tracks: Uint8Array[][] = [];
  // Older images have a shorter table, which their first track follows at once.
  let tableEnd = Math.min(image.length, TABLE + 4 * TABLE_ENTRIES);
  let total = 0;
  for (let entry = TABLE; entry + 4 <= tableEnd; entry += 4) {
    const start = view.getUint32(entry, true);
    if (start <= entry || !TRACK_MAGIC.every((byte, place) => image[start + place] === byte)) continue;
    tableEnd = Math.min(tableEnd, start);
    const turns: Uint8Array[] = [];
    for (let at = start + FIRST_TURN; turns.length < image[HEADER.turns] && at + TURN.size <= image.length; ) {
      const first = start + view.getUint32(at + TURN.offset, true);
      turns.push(image.subarray(first, first + 2 * view.getUint32(at + TURN.count, true)));
      total += turns[turns.length - 1].length;
      at += TURN.size;
    }
    tracks.push(turns);
  }
  // Turns may share their entries, so a small image could stand for any amount of flux.
  if (total > 8 * image.length) throw new LopsidedError('BAD_HEADER', 'the tracks of the SCP image overlap');
  return tracks;
}

function intervalsOf(turns: readonly Uint8Array[], tick: number): Float32Array {
  const intervals = new Float32Array(turns.reduce((sum, { length }) => sum + (length >>> 1), 0));
  let count = 0;
  let ticks = 0;
  for (const entries of turns) {
    for (let index = 0; index + 1 < entries.length; index += 2) {
      const entry = (entries[index] << 8) | entries[index + 1];
      ticks += entry || OVERFLOW;
      if (entry === 0) continue;
      intervals[count++] = ticks * tick;
      ticks = 0;
    }
  }
  return intervals.subarray(0, count);
}

/** No text has a control character where the header has its count of heads. */
function isHeaderAt(bytes: Uint8Array, start: number): boolean {
  return MAGIC.every((byte, place) => bytes[start + place] === byte) && bytes[start + HEADER.heads] <= MOST_HEADS;
}

/** The image's own sum is not checked. Parity may mend what spoils it, and the streams have better checks. */
function readImage(image: Uint8Array, settings: Transcribing): Uint8Array {
  const width = image[HEADER.width] || 16;
  if (width !== 16) throw new LopsidedError('BAD_HEADER', `the SCP image has times of ${width} bits, and not of 16`);
  const tick = TICK * (1 + image[HEADER.resolution]);
  const tracks = tracksOf(image);
  if (tracks.length === 0) throw new LopsidedError('TRUNCATED', 'the SCP image holds no track');
  const end = Math.max(...tracks.flat().map((turn) => turn.byteOffset + turn.length)) - image.byteOffset;
  const rest = image.subarray(Math.max(TABLE, end));
  if (rest.some((_, start) => isHeaderAt(rest, start))) {
    const problem = 'a second SCP image follows the first; decode each on its own';
    settings.onFault(new LopsidedError('TRAILING_DATA', problem));
  }
  // A disk that is only partly filled has its data on its first tracks.
  const samples = [1, SAMPLE_TRACKS].map((count) => intervalsOf(tracks.slice(0, count).flat(), tick));
  const clock = clockFor(samples, settings);
  const slices = tracks.map((turns) => {
    const runs = withoutStrayPulses(clock.read(intervalsOf(turns, tick)));
    return sliceOf(runs) ?? runs;
  });
  return concatBytes(slices);
}

export const transcribeScp: Transcriber = (start, isWhole, settings) => {
  if (MAGIC.some((byte, place) => (start[place] ?? byte) !== byte) || !mayBeFlux(settings)) return 'other kind';
  if (start.length <= HEADER.heads && !isWhole) return 'too early';
  if (!isHeaderAt(start, 0)) return 'other kind';
  const image = new ByteQueue();
  return {
    write(chunk) {
      if (image.length + chunk.length > MOST_IMAGE_BYTES) {
        throw new LopsidedError('LIMIT_EXCEEDED', `an SCP image may have at most ${MOST_IMAGE_BYTES} bytes`);
      }
      image.append(chunk);
      return [];
    },
    end: () => spellCapture(readImage(image.bytes, settings), settings),
  };
};
