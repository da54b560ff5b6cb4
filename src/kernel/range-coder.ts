// The adaptive range coder of assembly/range-coder.ts, for code tables. See "The range coder" in docs/format.md.
import { LopsidedError } from '../errors.js';
import { checkLimit, MAX_TABLE_BYTES } from '../limits.js';
import type { Job } from './job.js';
import type { Address } from './module.js';

/**
 * Reads if it is given bytes, and writes otherwise. Each method takes the value to write, which a reader ignores, and
 * returns the value in the stream. The kernel holds the state, so only the newest coder may be used.
 */
export class RangeCoder {
  private readonly bytes: Address;

  constructor(
    readonly job: Job,
    source?: Uint8Array,
  ) {
    this.bytes = source ? job.load(source) : job.reserve(MAX_TABLE_BYTES);
    job.kernel.startRange(this.bytes, source?.length ?? MAX_TABLE_BYTES, source !== undefined);
  }

  /** Fresh contexts. Each learns the chance of one kind of bit. */
  contexts(count: number): Address {
    return this.job.reserveZeros(4 * count);
  }

  /** Passes on what a kernel has coded, unless the bytes ran out first. */
  checked<Value>(value: Value): Value {
    if (this.job.kernel.isOverrun()) throw new LopsidedError('BAD_TABLE', 'a table ends too soon');
    return value;
  }

  bit(context: Address, given: number): number {
    return this.checked(this.job.kernel.codeBit(context, given));
  }

  /** A number below 2^width. Needs 2^width contexts. */
  field(contexts: Address, width: number, given: number): number {
    return this.checked(this.job.kernel.codeField(contexts, width, given));
  }

  /** A number below 2^31. Needs 64 contexts. */
  count(contexts: Address, given: number): number {
    return this.checked(this.job.kernel.codeCount(contexts, given));
  }

  /** What was written, in pooled bytes. */
  finish(): Uint8Array {
    const length = this.job.kernel.finishRange();
    checkLimit(length, MAX_TABLE_BYTES, 'bytes in a table');
    return this.job.copyPooled(this.bytes, length);
  }
}
