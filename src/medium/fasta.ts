// A strand of DNA in a FASTA file: in any number of records, with comments, and read from either side. See "Text" in
// docs/format.md.
import { BASES, complementOf } from '../channel/bases.js';
import { ByteQueue } from '../codec/byte-queue.js';
import type { Codec } from '../codec/codec.js';
import { LopsidedError } from '../errors.js';
import { concatBytes, decodeUtf8 } from '../platform/bytes.js';
import { CARRIAGE_RETURN, CASE_BIT, isLineEnd, LINE_FEED } from '../text/ascii.js';
import { type Examiner, PACKED_START, type Transcriber } from './medium.js';

const HEADING = '>'.charCodeAt(0);
const COMMENT = ';'.charCodeAt(0);
const MOST_HEADING_BASES = 100;
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const FIRST_BYTES = [HEADING, COMMENT, '@'.charCodeAt(0), LINE_FEED, CARRIAGE_RETURN, BYTE_ORDER_MARK[0]];
/** The lines before the first bases, and then so much of those as tells a sequence from other text. */
const START = /^\ufeff?\s*((?:[>;@][^\r\n]*[\r\n]\s*)+)([^>;@\s].{31})/s;
const SEQUENCE = /^[ACGTNRYKMSWBDHV\s]*(?:[>;+].*)?$/is;
const LONGEST_START = 2 ** 14;
/** The opening of a stream on `dna:R,B`, which shows at once that the strand reads forward. */
const OPENING = /^\s*(?:[AT][CG]){12}/i;
/** Other strands are held back until a trial shows which way they read. Past this size they are taken to read forward. */
const MOST_HELD = 2 ** 28;
const FIRST_TRIAL = 2 ** 20;

const COMPLEMENTS = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, byte) =>
  byte < 0x80 ? complementOf(String.fromCharCode(byte).toUpperCase()).charCodeAt(0) : byte,
);

function reverseComplement(bases: Uint8Array): Uint8Array {
  return bases.map((byte) => COMPLEMENTS[byte]).reverse();
}

class FastaReader implements Codec {
  private isAtLineStart = true;
  private isInHeading = false;
  private basesInRow = 0;
  /** Files get joined, and any byte may start a line of a packed stream. */
  private hasMetPacked = false;
  /** Where each record starts in what is held. */
  private readonly starts = [0];
  private nextTrial = FIRST_TRIAL;

  constructor(
    private held: ByteQueue | undefined,
    private readonly examiner: Examiner,
  ) {}

  write(chunk: Uint8Array): Uint8Array[] {
    const { held } = this;
    const text = this.withoutHeadings(chunk);
    if (!held) return [text];
    held.append(text);
    if (held.length < this.nextTrial) return [];
    this.nextTrial *= 4;
    if (held.length < MOST_HELD && this.examiner.countParts(held.bytes) === 0) return [];
    this.held = undefined;
    return [held.bytes];
  }

  /** A tool may turn each record round, or the strand may have been turned before it was cut into records. */
  end(): Uint8Array[] {
    if (!this.held) return [];
    const { bytes } = this.held;
    const records = this.starts.map((start, index) => reverseComplement(bytes.subarray(start, this.starts[index + 1])));
    const readings = [bytes, concatBytes(records), reverseComplement(bytes)];
    const counts = readings.map((reading) => this.examiner.countParts(reading));
    return [readings[counts.indexOf(Math.max(...counts))]];
  }

  /** Headings and comments become line feeds, so that an error's offset is still that in the file. */
  private withoutHeadings(chunk: Uint8Array): Uint8Array {
    return Uint8Array.from(chunk, (byte, place) => {
      this.hasMetPacked ||= this.isAtLineStart && byte === PACKED_START;
      if (this.hasMetPacked) return byte;
      if (this.isAtLineStart && byte === HEADING && this.held) this.starts.push(this.held.length + place);
      if (this.isAtLineStart) this.isInHeading = byte === HEADING || byte === COMMENT;
      const isBaseInHeading = this.isInHeading && BASES.includes(String.fromCharCode(byte & ~CASE_BIT));
      this.basesInRow = isBaseInHeading ? this.basesInRow + 1 : 0;
      // A strand that has run into its heading must not vanish with it.
      if (this.basesInRow > MOST_HEADING_BASES) this.isInHeading = false;
      // The bytes of a byte-order mark leave the line at its start.
      this.isAtLineStart = isLineEnd(byte) || (this.isAtLineStart && BYTE_ORDER_MARK.includes(byte));
      return this.isInHeading || this.isAtLineStart ? LINE_FEED : byte;
    });
  }
}

export const transcribeFasta: Transcriber = (start, isWhole, settings) => {
  if (start.length === 0) return isWhole ? 'other kind' : 'too early';
  const hasOtherLetters = settings?.channel?.spellings.some((spelling) => !BASES.includes(spelling));
  if (!settings?.examiner || hasOtherLetters || !FIRST_BYTES.includes(start[0])) return 'other kind';
  const text = decodeUtf8(start.subarray(0, LONGEST_START));
  const [, headings, bases] = START.exec(text) ?? [];
  if (!bases) {
    const lacksHeading = /^\s*[^>;@\s\ufffd]/.test(text);
    return isWhole || start.length >= LONGEST_START || lacksHeading ? 'other kind' : 'too early';
  }
  if (!SEQUENCE.test(bases) || !/[ACGT]/i.test(bases[0])) return 'other kind';
  if (headings.startsWith('@')) {
    const advice = 'join its reads into one strand, and give that as FASTA';
    throw new LopsidedError('NOT_LOPSIDED', `this is FASTQ, which lopsided does not read; ${advice}`);
  }
  return new FastaReader(OPENING.test(bases) ? undefined : new ByteQueue(), settings.examiner());
};
