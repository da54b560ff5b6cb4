// Keeps an even sample of a log of any size, in its order and in bounded memory. The same log gives the same sample.

import { mix } from '../../platform/hash.js';
import { WINDOW_BYTES } from '../learned/cut.js';

/** More than this makes a codebook little better, and training slower. */
const SAMPLE_BYTES = 2 ** 22;
/** What a message takes beyond its bytes, so that very short ones cannot fill the memory. */
const MESSAGE_OVERHEAD = 8;
/** When the sample is full, about this share of it stays. */
const THINNING = 0.8;

export class Sample {
  /** Of the whole log. */
  totalBytes = 0;
  private kept: { readonly lot: number; readonly message: Uint8Array }[] = [];
  private size = 0;
  private count = 0;
  /** A message is kept if its lot is below this. */
  private threshold = 2 ** 32;

  get messages(): Uint8Array[] {
    return this.kept.map(({ message }) => message);
  }

  /** Copies `bytes[start, end)`. A long message counts as several, one for each window that an encoder would cut. */
  add(bytes: Uint8Array, start = 0, end = bytes.length): void {
    this.totalBytes += end - start;
    for (let offset = start; offset < end; offset += WINDOW_BYTES) {
      // A lot looks random, so that a log with a period is sampled evenly too.
      const lot = mix(this.count++) >>> 0;
      if (lot >= this.threshold) continue;
      const message = new Uint8Array(bytes.subarray(offset, Math.min(end, offset + WINDOW_BYTES)));
      this.kept.push({ lot, message });
      this.size += message.length + MESSAGE_OVERHEAD;
      if (this.size > SAMPLE_BYTES) this.thin();
    }
  }

  private thin(): void {
    this.threshold *= THINNING;
    this.kept = this.kept.filter(({ lot }) => lot < this.threshold);
    this.size = this.kept.reduce((sum, { message }) => sum + message.length + MESSAGE_OVERHEAD, 0);
  }
}
