// Strings of packed bits, which is the form that letters take everywhere in the codec.
//
// They come in two kinds. `Bits` lie in ordinary memory and last as long as they are held. A `Span` lies in the
// kernel's memory and lasts as long as its job. In both, bits fill each byte from its lowest upward.
import type { Bits } from '../channel/packing.js';
import { copyBytes } from '../platform/bytes.js';
import type { KernelChannel } from './channel.js';
import { type Job, type Region, runJob } from './job.js';

/** `length` bits, from bit `start` of the region. */
export interface Span extends Region {
  readonly start: number;
  readonly length: number;
}

/** The byte after the last that holds any of the bits. */
function endByte({ bytes, start, length }: Bits): number {
  return Math.min(bytes.length, (start + length + 7) >>> 3);
}

/** The same bits in bytes of their own. */
export function copyBits(bits: Bits): Bits {
  return { bytes: copyBytes(bits.bytes, bits.start >>> 3, endByte(bits)), start: bits.start & 7, length: bits.length };
}

export function loadBits(job: Job, bits: Bits): Span {
  const address = job.load(bits.bytes, bits.start >>> 3, endByte(bits));
  return { job, address, start: bits.start & 7, length: bits.length };
}

/** The spans end to end, copied out. They begin at bit `start` of the first byte, and the bits around them are 0. */
export function joinSpans(job: Job, spans: readonly Span[], start = 0): Bits {
  const byteCount = Math.ceil(spans.reduce((sum, { length }) => sum + length, start) / 8);
  const target = job.reserve(byteCount);
  job.setByte(target, 0);
  let position = start;
  for (const span of spans) {
    job.kernel.copyBits(job.addressOf(span), span.start, span.length, target, position);
    position += span.length;
  }
  return { bytes: job.copyOut(target, byteCount), start, length: position - start };
}

/** What the letters of these spans cost on the job's channel. */
export function costOfSpans(job: Job, spans: readonly Span[]): number {
  let cost = 0;
  for (const span of spans) cost += job.kernel.costOfBits(job.addressOf(span), span.start, span.start + span.length);
  return cost;
}

export function costOfBits(kernelChannel: KernelChannel, bits: Bits): number {
  return runJob(kernelChannel, (job) => costOfSpans(job, [loadBits(job, bits)]));
}
