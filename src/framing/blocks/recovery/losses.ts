// The account of what recovery delivered and what it lost. Positions count plain bytes over all streams of the input.
//
// A fault is noted when it is met, but how much it cost is known only when the next sound block arrives. So it waits
// here as the cause, and is reported with the gap before that block.

import type { Damage } from '../../../codec/decode/settings.js';
import type { LopsidedError } from '../../../errors.js';

export class Losses {
  /** The position after the last byte that was delivered or reported lost. */
  position = 0;
  /** The first fault that is not yet reported. */
  private cause: LopsidedError | undefined;
  private readonly report: (damage: Damage) => void;

  constructor(report: (damage: Damage) => void) {
    this.report = report;
  }

  noteFault(error: LopsidedError | undefined): void {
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
    if (error) this.report({ error, start, end });
  }
}
