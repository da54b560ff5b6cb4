// Finds the intact packets in the input, on one channel and in one format. It tries every sync mark that lies outside
// an intact packet, so it needs no notion of where damage starts or ends. It never waits, and never skips input.
import type { Channel } from '../../channel/channel.js';
import type { Input } from '../../codec/input.js';
import type { Format } from '../blocks/marks.js';
import { type Packet, Shaper } from './shaper.js';
import { Tape } from './tape.js';

/** Positions are in bits, on the scanner's tape. */
export interface FoundPacket extends Packet {
  /** Of the sync mark. */
  readonly start: number;
  /** Of the way home. */
  readonly end: number;
  /** From the mark to home, if the scanner was asked for it. */
  readonly cost: number;
}

/** A sync mark that has given no packet yet. It is tried again when the tape reaches `end`. */
interface Attempt {
  readonly start: number;
  readonly end: number;
}

/** The input that one scan takes grows between these, so that little is read beyond a short stream's end. */
const FIRST_SCAN_BYTES = 512;
const MOST_SCAN_BYTES = 2 ** 17;
/**
 * A mark is passed over if so many failed attempts have read through it. Chance does not bring that about. It keeps the
 * time linear on input that is full of marks, at the price of at most one largest packet's length after such input.
 */
const MOST_OVERLAPS = 32;
/** So many bits stay on the tape behind the search, for `hasBits`. */
const KEPT_BITS = 2 ** 15;

/** The last strides of a packet settle so little that it may pass with them damaged, and even run into the next. */
export const LOOSE_BITS = 32;

export class Scanner {
  readonly tape: Tape;
  /** Attempts that ran out of bits, oldest first. */
  unfinished: Attempt[] = [];
  firstMark: number | undefined;
  /** Where each failed attempt since the last packet stopped. */
  private failures: number[] = [];
  /** Every mark before this position has been tried. */
  private searched = 0;
  private scanBytes = FIRST_SCAN_BYTES;

  constructor(
    readonly input: Input,
    readonly channel: Channel,
    readonly format: Format,
    origin: number,
    private readonly measuresCost = false,
  ) {
    this.tape = new Tape(input, channel, format, origin);
  }

  /** The bytes of input that have arrived and are not yet scanned. */
  get backlog(): number {
    return this.input.offset + this.input.length - this.tape.end.offset;
  }

  /** Scans some of the backlog, and returns the packets that end in it. */
  scan(): FoundPacket[] {
    const { tape } = this;
    const oldest = Math.min(this.unfinished[0]?.start ?? this.searched, this.searched - KEPT_BITS);
    tape.queue.skip(Math.max(0, Math.floor(oldest / 8) - tape.queue.offset));
    const bitsBefore = tape.end.bits;
    tape.extend(tape.end.offset + Math.min(this.backlog, this.scanBytes));
    this.scanBytes = Math.min(2 * this.scanBytes, MOST_SCAN_BYTES);
    if (tape.end.bits === bitsBefore) return [];

    const shaper = this.load();
    const origin = 8 * tape.queue.offset;
    const packets: FoundPacket[] = [];
    const attempt = (start: number): void => {
      const { end, node, packet } = shaper.readPacket(start - origin);
      if (packet) {
        const { graph } = shaper;
        const cost = this.measuresCost
          ? shaper.spell(start - origin, end, graph.home).cost + graph.costOf(graph.wayHome(node), node)
          : 0;
        const { index, dataCount, tag, payload } = packet;
        packets.push({ index, dataCount, tag, payload, start, end: origin + end, cost });
        // An attempt that overlaps an intact packet was a false one.
        [this.unfinished, this.failures] = [[], []];
        this.searched = Math.max(start + 1, origin + end - LOOSE_BITS);
      } else if (end > shaper.length) this.unfinished.push({ start, end: origin + end });
      else this.failures.push(origin + end);
    };

    for (const earlier of this.unfinished.splice(0)) {
      if (earlier.end > tape.end.bits) this.unfinished.push(earlier);
      else attempt(earlier.start);
      if (packets.length > 0) break;
    }
    for (
      let mark = shaper.findMark(this.searched - origin);
      mark >= 0;
      mark = shaper.findMark(this.searched - origin)
    ) {
      const start = origin + mark;
      this.searched = start + 1;
      this.firstMark ??= start;
      this.failures = this.failures.filter((end) => end > start);
      if (this.failures.length + this.unfinished.length < MOST_OVERLAPS) attempt(start);
    }
    this.searched = Math.max(this.searched, tape.end.bits - shaper.graph.mark.bits.length + 1);
    return packets;
  }

  /** Whether these bits stand at a recent position. */
  hasBits(position: number, bits: readonly number[]): boolean {
    return this.load().hasBits(position - 8 * this.tape.queue.offset, bits);
  }

  private load(): Shaper {
    const { queue, partial, end } = this.tape;
    return new Shaper(this.channel, queue.bytes, partial, end.bits % 8);
  }
}
