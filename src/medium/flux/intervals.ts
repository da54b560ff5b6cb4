// The flux medium: the time from each transition to the next, in nanoseconds, one a line. See "Flux" in docs/format.md.
import { ByteQueue } from '../../codec/byte-queue.js';
import type { Codec } from '../../codec/codec.js';
import { LopsidedError } from '../../errors.js';
import { decodeUtf8, encodeUtf8 } from '../../platform/bytes.js';
import { CARRIAGE_RETURN, isLineEnd, LINE_FEED, ZERO } from '../../text/ascii.js';
import { quote } from '../../text/display.js';
import type { Medium, MediumSettings, Transcriber, Transcribing } from '../medium.js';
import { clockFor, holdsOtherCell, mayBeFlux, spellCapture, withoutStrayPulses } from './capture.js';
import type { Clock } from './clock.js';
import { defaultCellOf, LONGEST_RUN, RunCutter, spellRuns } from './runs.js';

/** A spreadsheet may quote a number, or put empty columns after it. */
const NUMBER = /^"?(\d+(?:\.\d*)?(?:e[+-]?\d+)?)"?[\s,;]*(?:#.*)?$/i;
const NOTHING = /^[\s,;]*$|^"?#/;
/** So many lines of numbers make an input flux, and comments before them may take so many bytes. */
const CONVINCING_LINES = 32;
const LONGEST_START = 2 ** 16;
/** Most inputs are told from flux by so many bytes. */
const FIRST_LOOK = 2 ** 6;
/** No stream delivers anything within a short title's length. A longer one must read as words. */
const SHORT_TITLE = 24;
const LONGEST_TITLE = 200;
/** The clock is found in the first batch of intervals. */
const BATCH_INTERVALS = 2 ** 20;
/** A longer input is no track of a disk. It is read straight through, so that memory stays bounded. */
const MOST_TRACK_RUNS = 2 ** 25;
/** So many runs from a stream's start hold its first checksum. */
const SIGNATURE_RUNS = 512;

export function fluxMedium(settings: MediumSettings): Medium {
  return {
    writer({ channel }) {
      const cell = settings.cell ?? defaultCellOf(channel);
      const lines = Array.from({ length: LONGEST_RUN }, (_, run) => `${Math.round(run * cell)}\n`);
      const cutter = new RunCutter();
      return {
        alignment: 0,
        *send(bits) {
          for (const runs of cutter.cut(bits)) yield encodeUtf8(Array.from(runs, (run) => lines[run]).join(''));
        },
        close: () => [],
      };
    },
  };
}

class IntervalReader implements Codec {
  /** The line that is not yet ended. */
  private readonly text = new ByteQueue();
  private lineCount = 0;
  private previousEnd = 0;
  private mayBeTitle = true;
  private readonly intervals = new Float32Array(BATCH_INTERVALS);
  private count = 0;
  private clock: Clock | undefined;
  private readonly runs = new ByteQueue();
  /** Set once the input is too long for a track: the start of its first stream. */
  private signature: string | undefined;
  /** The last runs that were passed on, since a signature may straddle two batches. */
  private tail = '';

  constructor(private readonly settings: Transcribing) {}

  *write(chunk: Uint8Array): Generator<Uint8Array> {
    const { text } = this;
    text.append(chunk);
    for (;;) {
      text.skip(this.parse(text.bytes));
      if (this.count < BATCH_INTERVALS) break;
      this.readBatch();
      if (this.signature !== undefined || this.runs.length > MOST_TRACK_RUNS) yield* this.passOn();
    }
    if (text.length > LONGEST_START) {
      this.addLine(text.bytes, text.offset);
      text.skip(text.length);
    }
  }

  *end(): Generator<Uint8Array> {
    yield* this.write(Uint8Array.of(LINE_FEED));
    this.readBatch();
    yield* this.signature === undefined ? spellCapture(this.runs.bytes, this.settings) : this.passOn();
  }

  /** Reads whole lines until the batch is full, and returns the bytes that they took. */
  private parse(bytes: Uint8Array): number {
    let start = 0;
    // It turns to NaN unless the line is all digits, as nearly all are.
    let value = 0;
    for (let index = 0; index < bytes.length && this.count < BATCH_INTERVALS; index++) {
      const byte = bytes[index];
      if (!isLineEnd(byte)) {
        value = byte >= ZERO && byte <= ZERO + 9 ? 10 * value + byte - ZERO : Number.NaN;
        continue;
      }
      const isSameEnd = index === start && byte === LINE_FEED && this.previousEnd === CARRIAGE_RETURN;
      if (!isSameEnd) this.lineCount++;
      if (Number.isNaN(value)) this.addLine(bytes.subarray(start, index), this.text.offset + start);
      else if (index > start) this.add(value);
      this.previousEnd = byte;
      start = index + 1;
      value = 0;
    }
    return start;
  }

  private add(interval: number): void {
    this.intervals[this.count++] = Math.min(interval, Number.MAX_SAFE_INTEGER);
    this.mayBeTitle = false;
  }

  private addLine(bytes: Uint8Array, offset: number): void {
    const line = decodeUtf8(bytes).trim();
    const [, number] = NUMBER.exec(line) ?? [];
    if (number) this.add(Number(number));
    if (number || NOTHING.test(line)) return;
    const problem = `line ${this.lineCount} of the flux is no time in nanoseconds: ${quote(line.slice(0, SHORT_TITLE))}`;
    if (!this.mayBeTitle) this.settings.onFault(new LopsidedError('FOREIGN_CHARACTER', problem, { offset }));
    this.mayBeTitle = false;
  }

  private readBatch(): void {
    const intervals = this.intervals.subarray(0, this.count);
    this.clock ??= clockFor([intervals], this.settings);
    const { examiner, cell, onFault } = this.settings;
    if (examiner && !cell && holdsOtherCell(intervals, this.clock, examiner())) {
      const problem = 'the flux holds streams with cells of different lengths; decode each with its own cell (--cell)';
      onFault(new LopsidedError('TRAILING_DATA', problem));
    }
    this.runs.append(withoutStrayPulses(this.clock.read(intervals)));
    this.count = 0;
  }

  /** Gives the runs as they are. A further turn would deliver the data again, so it is a fault. */
  private *passOn(): Generator<Uint8Array> {
    const { runs, settings } = this;
    const text = this.tail + decodeUtf8(runs.bytes);
    let from = 0;
    if (this.signature === undefined) {
      const [start] = settings.examiner?.().startsIn(runs.bytes) ?? [];
      this.signature = start === undefined ? '' : text.slice(start, start + SIGNATURE_RUNS);
      from = start + 1;
    }
    if (this.signature && text.includes(this.signature, from)) {
      const problem = `the flux repeats itself, but has more than the ${MOST_TRACK_RUNS} intervals that a track may have`;
      settings.onFault(new LopsidedError('LIMIT_EXCEEDED', problem));
    }
    this.tail = text.slice(1 - SIGNATURE_RUNS);
    yield* spellRuns(runs.bytes);
    runs.skip(runs.length);
  }
}

function mayBeTitle(line: string, isEnded: boolean): boolean {
  if (line.length > LONGEST_TITLE || /[^\P{Cc}\t]/u.test(line)) return false;
  const hasLetter = /\p{L}/u.test(line);
  if (line.length < SHORT_TITLE) return hasLetter || !isEnded;
  // A stream's letters stand unbroken, or in even groups.
  const lengths = new Set(Array.from(line.matchAll(/\S+(?=\s)/g), ([word]) => word.length));
  return hasLetter && (lengths.size > 1 || /[^\p{L}\d\s]/u.test(line));
}

/** Cells that are wrapped into lines are numbers too, but have no digit above 1. */
function isFlux(start: Uint8Array, isWhole: boolean, { cell, examiner }: Transcribing): boolean | undefined {
  const isBare = !examiner;
  const text = decodeUtf8(start);
  let count = 0;
  let hasHighDigit = false;
  let hasTitle = isBare;
  for (const { 0: raw, index } of text.matchAll(/[^\r\n]+/g)) {
    const line = raw.trim();
    const isEnded = isWhole || index + raw.length < text.length;
    if (NOTHING.test(line)) continue;
    // A line that is cut off after a quotation mark, or within an exponent, may yet become a number.
    const [, number] = NUMBER.exec(isEnded ? line : line.replace(/(?<=^"|\de[+-]?)$/i, '0')) ?? [];
    if (!number) {
      if (count > 0 || hasTitle || !mayBeTitle(line, isEnded)) return false;
      hasTitle = true;
      continue;
    }
    hasHighDigit ||= /[2-9]/.test(number);
    // No time starts with a zero or has so many digits, but cells do.
    if (/^0\d|^\d{13}/.test(number)) return false;
    // A bare message is delivered as it comes, so it cannot wait for further lines.
    if (isBare && !hasHighDigit && !cell) return false;
    if (isEnded && ++count === CONVINCING_LINES) return hasHighDigit;
  }
  return isWhole ? isBare && hasHighDigit : undefined;
}

export const transcribeFlux: Transcriber = (start, isWhole, settings) => {
  // A packed stream starts with a byte that no character of UTF-8 starts with.
  if (start[0] >> 6 === 2 || !mayBeFlux(settings)) return 'other kind';
  for (let length = FIRST_LOOK; length <= LONGEST_START; length *= 4) {
    const answer = isFlux(start.subarray(0, length), isWhole && start.length <= length, settings);
    if (answer !== undefined) return answer ? new IntervalReader(settings) : 'other kind';
    if (start.length <= length) return 'too early';
  }
  return 'other kind';
};
