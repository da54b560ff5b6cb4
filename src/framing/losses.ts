// The account of what was delivered and what was lost. Positions count plain bytes over all streams of the input.
//
// Readers tell every fault to this account. Without recovery it throws the fault at once. With recovery, how much a
// fault cost is known only when the next sound block arrives, so it waits here and is reported with the loss.
import type { LopsidedError } from '../errors.js';
import type { Damage } from './plan.js';

/** No stream that holds any data takes fewer bytes. */
export const SHORTEST_STREAM = 40;

export class Losses {
  /** The position after the last byte that was delivered or reported lost. */
  position = 0;
  /** The first fault that is not yet reported. */
  private cause: LopsidedError | undefined;

  constructor(private readonly report: ((damage: Damage) => void) | undefined) {}

  get isRecovering(): boolean {
    return this.report !== undefined;
  }

  noteFault(error: LopsidedError | undefined): void {
    if (error && !this.report) throw error;
    this.cause ??= error;
  }

  noteDelivery(position: number, byteCount: number): void {
    this.reportUpTo(position);
    this.position += byteCount;
  }

  /** If there was a fault, reports all up to `end` as lost; or, with no `end`, an unknown amount. */
  reportUpTo(end: number | undefined): void {
    const { cause: error, position: start } = this;
    this.cause = undefined;
    this.position = end ?? start;
    if (error) this.report?.({ error, start, end });
  }

  /** Reports input that belongs to no stream: as no loss if it is a few stray bytes, and otherwise as an unknown one. */
  reportStray(error: LopsidedError, isHarmless: boolean): void {
    this.noteFault(error);
    this.reportUpTo(isHarmless ? this.position : undefined);
  }
}
