// The packed medium: the letters' packed bits, eight to a byte, inside an envelope. See "Packed" in docs/format.md.

import type { Bits } from '../channel/packing.js';
import type { Wait } from '../codec/input.js';
import { LopsidedError } from '../errors.js';
import { joinSpans, loadBits } from '../kernel/bits.js';
import { runJob } from '../kernel/job.js';
import { firstBytes } from '../platform/bytes.js';
import { type Envelope, LetterReader, type LetterWriter, type Spelling } from './medium.js';

class PackedWriter implements LetterWriter {
  alignment = 0;
  /** The bits that wait for others to fill their byte. */
  private waiting = 0;
  /** The label, until it has gone out with the first bytes. */
  private readonly unsent: Uint8Array[];

  constructor(private readonly envelope: Envelope) {
    this.unsent = [envelope.label];
  }

  send(bits: Bits): Uint8Array[] {
    const { alignment } = this;
    const pieces = this.unsent.splice(0);
    if (bits.length === 0) return pieces;
    const { bytes } =
      bits.start === alignment ? bits : runJob(undefined, (job) => joinSpans(job, [loadBits(job, bits)], alignment));
    const end = alignment + bits.length;
    bytes[0] |= this.waiting;
    this.alignment = end & 7;
    this.waiting = this.alignment > 0 ? bytes[end >>> 3] : 0;
    if (end >= 8) pieces.push(firstBytes(bytes, end >>> 3));
    return pieces;
  }

  close(): Uint8Array[] {
    const { padding, isAlwaysPadded } = this.envelope;
    const pieces = this.unsent.splice(0);
    if (this.alignment > 0 || isAlwaysPadded) pieces.push(Uint8Array.of(this.waiting | (padding << this.alignment)));
    return pieces;
  }
}

class PackedReader extends LetterReader {
  readonly spelling = PACKED;

  get longestLetter(): number {
    return 1;
  }

  fill(count: number): Wait<boolean> {
    return this.input.need(Math.ceil((this.taken + count) / 8));
  }

  peek(most: number): Bits {
    const { bytes } = this.input;
    return { bytes, start: this.taken, length: Math.min(most, 8 * bytes.length - this.taken) };
  }

  finishLetter(): number {
    const rest = -this.taken & 7;
    this.advance(rest);
    return rest;
  }

  close(): void {
    const padding = this.taken > 0 ? this.input.first >> this.taken : 0;
    this.finishLetter();
    if (padding !== 0) throw new LopsidedError('TRAILING_DATA', 'the bits after the end mark are not zero');
  }

  protected advance(count: number): void {
    this.input.skip((this.taken + count) >>> 3);
    this.taken = (this.taken + count) & 7;
  }
}

export const PACKED: Spelling = {
  format: 'packed',
  hasEnvelope: true,
  writer: (_, envelope) => new PackedWriter(envelope),
  reader: (input, kernelChannel) => new PackedReader(input, kernelChannel),
};
