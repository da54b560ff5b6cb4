// A queue of bytes that always lies in one piece, and can step back to a mark.
import { copyRange } from '../platform/bytes.js';
import { pooled } from '../platform/pool.js';

export const NO_BYTES: Uint8Array = new Uint8Array(0);
/** What was skipped is kept for `rewind` up to this many bytes. */
const MOST_KEPT = 2 ** 25;

/** Bytes that have arrived and are not yet used, in one piece. Offsets count from the first byte ever appended. */
export class ByteQueue {
  /** Of the next unused byte. */
  offset = 0;
  /** The offset after the last byte. */
  end = 0;
  private buffer: Uint8Array = NO_BYTES;
  /** The offset of the buffer's first byte. */
  private origin = 0;
  private kept = Number.POSITIVE_INFINITY;

  get length(): number {
    return this.end - this.offset;
  }

  /** Valid until the next `append`. */
  get bytes(): Uint8Array {
    return this.buffer.subarray(this.offset - this.origin, this.end - this.origin);
  }

  /** As `bytes[0]`, with no view made. */
  get first(): number {
    return this.buffer[this.offset - this.origin];
  }

  /** The unused bytes between two offsets; valid until the next `append`. */
  between(start: number, end: number): Uint8Array {
    const first = Math.max(start, this.offset);
    return this.buffer.subarray(first - this.origin, Math.max(first, Math.min(end, this.end)) - this.origin);
  }

  append(chunk: Uint8Array): void {
    const first = this.earliest();
    if (first === this.end) this.origin = first;
    if (this.end - this.origin + chunk.length > this.buffer.length) {
      const { buffer } = this;
      const size = this.end - first + chunk.length;
      // Leaving a quarter free keeps the moving linear in the input.
      if (size > 0.75 * buffer.length) this.buffer = pooled(Uint8Array, 2 * size);
      copyRange(buffer, first - this.origin, this.end - this.origin, this.buffer, 0);
      this.origin = first;
    }
    this.buffer.set(chunk, this.end - this.origin);
    this.end += chunk.length;
  }

  skip(count: number): void {
    this.offset += count;
  }

  /** Skips all before this offset, if that is still to do. */
  skipTo(offset: number): void {
    this.offset = Math.max(this.offset, offset);
  }

  /** Takes back the bytes appended last. */
  retract(count: number): void {
    this.end -= count;
  }

  /** Makes this the place that `rewind` returns to. */
  mark(): void {
    this.kept = this.offset;
  }

  unmark(): void {
    this.kept = Number.POSITIVE_INFINITY;
  }

  rewind(): void {
    this.offset = this.earliest();
  }

  private earliest(): number {
    return Math.max(Math.min(this.offset, this.kept), this.offset - MOST_KEPT, this.origin);
  }
}
