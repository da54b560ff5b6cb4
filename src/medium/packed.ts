// The last stage of writing: letters, as packed bits, become the bytes of one format.

import type { Bits } from '../channel/packing.js';
import type { Format } from '../framing/blocks/marks.js';
import { joinSpans, loadBits } from '../kernel/bits.js';
import type { KernelChannel } from '../kernel/channel.js';
import { runJob } from '../kernel/job.js';
import { spellBits } from '../kernel/text.js';
import { firstBytes } from '../platform/bytes.js';

export class LetterWriter {
  /** How many packed bits wait for others to fill their byte. */
  alignment = 0;
  private waiting = 0;
  private readonly kernelChannel: KernelChannel;
  private readonly format: Format;

  constructor(kernelChannel: KernelChannel, format: Format) {
    this.kernelChannel = kernelChannel;
    this.format = format;
  }

  /** The bits around `bits` must be 0. If they start at `alignment`, their bytes are changed and passed on uncopied. */
  send(bits: Bits): Iterable<Uint8Array> {
    const { kernelChannel, alignment } = this;
    if (this.format === 'text') return spellBits(kernelChannel, bits);
    if (bits.length === 0) return [];
    const { bytes } =
      bits.start === alignment
        ? bits
        : runJob(kernelChannel, (job) => joinSpans(job, [loadBits(job, bits)], alignment));
    const end = alignment + bits.length;
    bytes[0] |= this.waiting;
    this.alignment = end & 7;
    this.waiting = this.alignment > 0 ? bytes[end >>> 3] : 0;
    return end >= 8 ? [firstBytes(bytes, end >>> 3)] : [];
  }

  /** A bare message has no end mark, so a stop bit shows where its padding begins. */
  close(hasStopBit: boolean): Uint8Array[] {
    if (this.format === 'text') return [Uint8Array.of(0x0a)];
    return hasStopBit || this.alignment > 0
      ? [Uint8Array.of(this.waiting | (Number(hasStopBit) << this.alignment))]
      : [];
  }
}
