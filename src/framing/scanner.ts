// The one search for marks. Frames and packets both start with a mark, which can also occur by chance. So the scanner
// tries every mark on a tape, and keeps those that something sound follows. It needs no notion of where damage starts
// or ends, it never waits, and it uses up no input.
import type { Bits } from '../channel/packing.js';
import { loadBits, type Span } from '../kernel/bits.js';
import { type Job, type Resident, runJob } from '../kernel/job.js';
import type { Tape } from '../medium/tape.js';

/** How an attempt to read after a mark went. Positions count from the start of the bits that it was given. */
export interface Attempt<Found> {
  /** Where the reading stopped; or, if that is past the bits, how many it takes before another try is worthwhile. */
  readonly end: number;
  readonly found?: Found | undefined;
  /** Where that starts, if not at the mark. */
  readonly start?: number;
  /** The marks before this position belong to the same thing, and need no attempts of their own. */
  readonly marksEnd?: number;
}

/** What a scanner looks for. */
export interface Quarry<Found> {
  readonly mark: Bits;
  readonly lookups: Resident;
  /** Reads what follows the mark at `start`. `span` holds the same bits as `bits`, which begin at `origin` on the tape. */
  read(job: Job, span: Span, bits: Bits, start: number, origin: number): Attempt<Found>;
}

/** Something sound, with the positions on the tape of its mark and of its end. */
export interface Hit<Found> {
  readonly found: Found;
  readonly start: number;
  readonly end: number;
}

/** The input that one scan takes grows between these, so that little is read beyond a short stream's end. */
export const FIRST_SCAN_BYTES = 512;
const MOST_SCAN_BYTES = 2 ** 17;
/**
 * A mark is passed over if so many failed attempts have read through it. Chance does not bring that about. It keeps the
 * time linear on input that is full of marks, at the price of at most one largest packet's length after such input.
 */
const MOST_OVERLAPS = 32;
/** So many bits stay on the tape behind the search. They hold any preamble. */
const KEPT_BITS = 2 ** 12;
/** The last bits of a packet settle so little that it may pass with them damaged, and even run into the next. */
export const LOOSE_BITS = 32;

export class Scanner<Found> {
  /** Marks whose attempts ran out of bits, oldest first. Each is tried again when the tape reaches its `end`. */
  unfinished: { readonly start: number; readonly end: number }[] = [];
  firstMark: number | undefined;
  /** Where each failed attempt since the last hit stopped. */
  private failures: number[] = [];
  /** Every mark before this position has been tried. */
  private searched = 0;
  private scanBytes = FIRST_SCAN_BYTES;

  constructor(
    readonly tape: Tape,
    private readonly quarry: Quarry<Found>,
  ) {}

  /** The bytes of input that have arrived and are not yet scanned. */
  get backlog(): number {
    return this.tape.input.end - this.tape.end.offset;
  }

  /** The first hits that start before the offset `limit`, as far as the input has come. */
  scanTo(limit: number): Hit<Found>[] {
    const { tape } = this;
    let hits: Hit<Found>[] = [];
    while (hits.length === 0 && this.backlog > 0 && tape.end.offset < limit) hits = this.scan();
    const reached = tape.end.bits;
    while (hits.length === 0 && this.backlog > 0 && this.unfinished[0]?.start < reached) hits = this.scan();
    return hits;
  }

  /** Scans some of the backlog, and returns the hits that end in it. */
  scan(): Hit<Found>[] {
    const { tape, quarry } = this;
    tape.dropBefore((this.unfinished[0]?.start ?? this.searched) - KEPT_BITS);
    const bitsBefore = tape.end.bits;
    tape.extend(tape.end.offset + Math.min(this.backlog, this.scanBytes));
    this.scanBytes = Math.min(2 * this.scanBytes, MOST_SCAN_BYTES);
    return tape.end.bits === bitsBefore ? [] : runJob(quarry.lookups, (job) => this.tryMarks(job));
  }

  private tryMarks(job: Job): Hit<Found>[] {
    const { tape, quarry } = this;
    const { bits, start: origin } = tape;
    const span = loadBits(job, bits);
    const hits: Hit<Found>[] = [];
    const attempt = (start: number): void => {
      // Each attempt gives back the memory that it took.
      const outcome = runJob(undefined, (own) => quarry.read(own, { ...span, job: own }, bits, start - origin, origin));
      const { end, found, marksEnd = 0 } = outcome;
      this.searched = Math.max(this.searched, origin + marksEnd);
      if (found) {
        hits.push({ found, start: origin + (outcome.start ?? start - origin), end: origin + end });
        // An attempt that overlaps a hit was a false one.
        this.unfinished = [];
        this.failures = [];
        this.searched = Math.max(start + 1, origin + end - LOOSE_BITS);
      } else if (end > bits.length) this.unfinished.push({ start, end: origin + end });
      else this.failures.push(origin + end);
    };

    for (const earlier of this.unfinished.splice(0)) {
      if (earlier.end > tape.end.bits) this.unfinished.push(earlier);
      else attempt(earlier.start);
      if (hits.length > 0) break;
    }
    const { mark } = quarry;
    const pattern = job.load(mark.bytes);
    const shift = span.start - origin;
    const limit = tape.end.bits - mark.length + 1;
    while (this.searched < limit) {
      const start =
        job.kernel.findBits(span.address, this.searched + shift, limit + shift, pattern, mark.length) - shift;
      this.searched = Math.min(start + 1, limit);
      if (start === limit) break;
      this.firstMark ??= start;
      this.failures = this.failures.filter((end) => end > start);
      if (this.failures.length + this.unfinished.length < MOST_OVERLAPS) attempt(start);
    }
    return hits;
  }
}
