// Jitter: a track is written as flux, and each transition is moved by a Gaussian amount of its own. Our stream is then
// decoded from that flux. The standard code's cells take the same jitter and the same clock.
import { type Channel, runLimitsOf } from '../channel/channel.js';
import { ByteQueue } from '../codec/byte-queue.js';
import { refuseOption, showValue } from '../errors.js';
import { Clock } from '../medium/flux/clock.js';
import { defaultCellOf } from '../medium/flux/runs.js';
import { encodeUtf8 } from '../platform/bytes.js';
import { ONE, ZERO } from '../text/ascii.js';
import { cellsFor, cellsOf, type LineCode, lineCodesOf } from './baselines/line-codes.js';
import { gaussian, seededRandom } from './random.js';

export interface JitterOptions {
  /** On an RLL channel: the standard deviation, in cells, by which each flux transition is moved. */
  readonly jitter?: number;
}

const MOST_JITTER = 1;
/** A disk checks its data in sectors of this size. */
const SECTOR_BYTES = 512;

export class Jitter {
  /** In nanoseconds. */
  readonly cell: number;
  private readonly random: () => number;
  private run = 0;
  /** How far the last transition was moved, in cells. */
  private shift = 0;

  constructor(
    channel: Channel,
    /** In cells. */
    readonly deviation: number,
    seed: number,
  ) {
    if (typeof deviation !== 'number' || !(deviation >= 0 && deviation <= MOST_JITTER)) {
      refuseOption(`the jitter must be from 0 to ${MOST_JITTER} cell, got ${showValue(deviation)}`);
    }
    if (!runLimitsOf(channel))
      refuseOption(`jitter needs an RLL channel, such as rll:2,7; ${channel.name} has no cells`);
    this.cell = defaultCellOf(channel);
    this.random = seededRandom(seed);
  }

  /** The runs that this text of cells completes, and their times in nanoseconds. Transitions keep their order. */
  move(text: Uint8Array): { runs: number[]; intervals: number[] } {
    const { random, cell } = this;
    const runs: number[] = [];
    const intervals: number[] = [];
    for (const byte of text) {
      if (byte === ZERO || byte === ONE) this.run++;
      if (byte !== ONE) continue;
      const shift = gaussian(random, this.deviation);
      runs.push(this.run);
      intervals.push(Math.max(1, Math.round((this.run + shift - this.shift) * cell)));
      this.run = 0;
      this.shift = shift;
    }
    return { runs, intervals };
  }

  /** Cells in, and the flux format out. */
  fluxOf(text: Uint8Array): Uint8Array {
    const { intervals } = this.move(text);
    return encodeUtf8(intervals.length > 0 ? `${intervals.join('\n')}\n` : '');
  }
}

/**
 * The channel's standard code under jitter. A sector arrives if every one of its runs is read right. It is charged
 * nothing for the marks and checksums that a real sector needs, and has no parity.
 */
export class StandardTrack {
  bytesDelivered = 0;
  private readonly jitter: Jitter;
  private readonly clock: Clock;
  private readonly waiting = new ByteQueue();

  private constructor(
    readonly code: LineCode,
    channel: Channel,
    jitter: number,
    seed: number,
  ) {
    this.jitter = new Jitter(channel, jitter, seed);
    this.clock = new Clock(this.jitter.cell);
  }

  /** Undefined unless the channel has a standard code that is known in full. */
  static on(channel: Channel, jitter: number, seed: number): StandardTrack | undefined {
    const code = lineCodesOf(channel).find(({ write }) => write);
    return code && new StandardTrack(code, channel, jitter, seed);
  }

  costOf(byteCount: number): number {
    return cellsFor(this.code, 8 * byteCount);
  }

  write(data: Uint8Array): void {
    this.waiting.append(data);
    while (this.waiting.length >= SECTOR_BYTES) this.sendSector();
  }

  end(): void {
    if (this.waiting.length > 0) this.sendSector();
  }

  private sendSector(): void {
    const sector = this.waiting.bytes.subarray(0, SECTOR_BYTES);
    const { runs, intervals } = this.jitter.move(encodeUtf8(cellsOf(this.code, sector) ?? ''));
    const heard = this.clock.read(Float32Array.from(intervals));
    if (runs.every((run, index) => heard[index] === run)) this.bytesDelivered += sector.length;
    this.waiting.skip(sector.length);
  }
}
