// The raw block: the plain bytes in the raw code, with no model. Random bytes go at about 99% of capacity this way.
import { costOfSpans, type Span } from '../../../kernel/bits.js';
import { type KernelChannel, WORD_BYTES } from '../../../kernel/channel.js';
import { loadSymbols } from '../../../kernel/codewords.js';
import type { Job } from '../../../kernel/job.js';
import { mostRawBits, readRawLanes, wordsFor, writeRaw } from '../../../kernel/raw.js';
import { MAX_PAYLOAD_BITS } from '../../../limits.js';
import { pooled } from '../../../platform/pool.js';
import { type BlockDecoder, type Offer, type Payload, type PlainBlock, splitLanes } from './block.js';

const SAMPLE_WORDS = 64;

/** Bytes in the raw code, in one lane, as headers and code tables are sent. */
export function rawSpan(job: Job, kernelChannel: KernelChannel, bytes: Uint8Array): Span {
  return writeRaw(job, kernelChannel, loadSymbols(job, bytes));
}

/** Raw codewords differ little in cost, so a few evenly spaced ones tell that of all. */
export function estimateRawCost({ job, kernelChannel }: PlainBlock, bytes: Uint8Array): number {
  const wordCount = wordsFor(bytes.length);
  const taken = Math.min(wordCount, SAMPLE_WORDS);
  const sample = taken === wordCount ? bytes : pooled(Uint8Array, taken * WORD_BYTES);
  for (let index = 0; taken < wordCount && index < taken; index++) {
    const start = WORD_BYTES * Math.floor((index * wordCount) / taken);
    for (let place = 0; place < WORD_BYTES; place++) sample[WORD_BYTES * index + place] = bytes[start + place];
  }
  return (costOfSpans(job, [rawSpan(job, kernelChannel, sample)]) * wordCount) / taken;
}

/** No estimate is below this, even after rounding. */
export function leastRawCost({ kernelChannel, plain }: PlainBlock): number {
  return 0.999 * kernelChannel.leastWordCost * wordsFor(plain.length);
}

function rawPayload({ job, kernelChannel }: PlainBlock, bytes: Uint8Array): Payload | undefined {
  if (mostRawBits(kernelChannel, wordsFor(bytes.length)) > MAX_PAYLOAD_BITS) return undefined;
  const parts = splitLanes(loadSymbols(job, bytes));
  const spans = parts.map((part) => writeRaw(job, kernelChannel, part));
  return { lanes: parts.map(({ count }, lane) => ({ byteCount: count, bitCount: spans[lane].length })), spans };
}

export function offerRaw(block: PlainBlock, bytes = block.plain): Offer {
  const cost = estimateRawCost(block, bytes);
  return { type: 'raw', label: 'raw', cost, informationBits: 8 * bytes.length, write: () => rawPayload(block, bytes) };
}

export const decodeRaw: BlockDecoder = ({ header, payload }, kernelChannel) =>
  readRawLanes(kernelChannel, payload, header.lanes);
