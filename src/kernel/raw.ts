// The raw code, for bytes that no model can predict: headers, code tables and compressed data.
//
// Each word of six bytes is the number of a leaf in the channel's Varn code. That tree is never built: writing
// unranks a leaf from the counts of nodes by level, and reading ranks it.

import type { Bits } from '../channel/packing.js';
import { concatBytes } from '../platform/bytes.js';
import { loadBits, type Span } from './bits.js';
import { type KernelChannel, type RawLookup, WORD_BYTES } from './channel.js';
import type { Lane, Symbols } from './codewords.js';
import { type Job, runJob } from './job.js';
import { type Address, DONE, INVALID } from './module.js';

/** The 32-bit fields in a lane of assembly/raw-decode.ts. */
const LANE_FIELDS = 10;
/** Fewer words than this are quicker ranked a letter at a time than by a lookup that has left the cache. */
const FEW_WORDS = 48;

export function wordsFor(byteCount: number): number {
  return Math.ceil(byteCount / WORD_BYTES);
}

/** No raw coding of this many words takes more bits. */
export function mostRawBits({ raw, bitsPerLevel }: KernelChannel, wordCount: number): number {
  return wordCount * Math.ceil(raw.leaves.length * bitsPerLevel[1]);
}

/** The lookup's address, or 0 while the words so far are too few to pay for it. */
function addressFor(lookup: RawLookup, build: (address: Address) => void, wordCount: number): Address {
  const { address, wordsToWait } = lookup;
  if (wordsToWait === 0) return address;
  lookup.wordsToWait = Math.max(0, wordsToWait - wordCount);
  if (lookup.wordsToWait > 0) return 0;
  build(address);
  return address;
}

/** The raw codewords of a lane of bytes. Zeros complete its last word. */
export function writeRaw(job: Job, kernelChannel: KernelChannel, lane: Symbols): Span {
  const wordCount = wordsFor(lane.count);
  const lookup = addressFor(kernelChannel.unrankLookup, job.kernel.buildUnrankLookup, wordCount);
  const address = job.reserve(mostRawBits(kernelChannel, wordCount) / 8);
  return { job, address, start: 0, length: job.kernel.writeRaw(job.addressOf(lane), lane.count, address, lookup) };
}

/** Loads the states of adjacent lanes whose words go to `targets`, and takes them as far as the lookup can. */
function startLanes(kernelChannel: KernelChannel, span: Span, lanes: readonly Lane[], targets: Address[]): Address {
  const { job } = span;
  const fields: number[] = [];
  let wordCount = 0;
  for (let lane = 0, from = span.start; lane < lanes.length; from += lanes[lane++].bitCount) {
    const words = wordsFor(lanes[lane].byteCount);
    const end = from + lanes[lane].bitCount;
    const limit = targets[lane] + WORD_BYTES * words;
    fields.push(from, targets[lane], end, limit, from, 0, 0, 0, 0, 0);
    wordCount += words;
  }
  const states = job.loadNumbers(fields);
  if (wordCount < FEW_WORDS) return states;
  const lookup = addressFor(kernelChannel.rankLookup, job.kernel.buildRankLookup, wordCount);
  if (lookup) job.kernel.readRawLanes(job.addressOf(span), states, lanes.length, lookup);
  return states;
}

/** Ranks the rest of a lane's words, and returns the address after them. The kernel's outcome says how it ended. */
function finishLane(job: Job, span: Span, states: Address, lane: number): Address {
  const field = (index: number): number => job.numberAt(states, LANE_FIELDS * lane + index);
  const [from, target, end, limit] = [field(0), field(1), field(2), field(3)];
  const wordCount = job.kernel.readRaw(job.addressOf(span), from, end, target, (limit - target) / WORD_BYTES);
  return target + WORD_BYTES * wordCount;
}

/** The bytes of adjacent raw lanes, or undefined unless each lane's bits and bytes end together. */
export function readRawLanes(kernelChannel: KernelChannel, bits: Bits, lanes: readonly Lane[]): Uint8Array | undefined {
  return runJob(kernelChannel, (job) => {
    const span = loadBits(job, bits);
    const targets = lanes.map(({ byteCount }) => job.reserve(byteCount));
    const states = startLanes(kernelChannel, span, lanes, targets);
    const parts: Uint8Array[] = [];
    let end = span.start;
    for (const [lane, { byteCount, bitCount }] of lanes.entries()) {
      const words = job.view(targets[lane], finishLane(job, span, states, lane) - targets[lane]);
      end += bitCount;
      const isWhole = job.kernel.status.value === DONE && job.kernel.stopPosition.value === end;
      if (!isWhole || words.subarray(byteCount).some(Boolean)) return undefined;
      parts.push(words.subarray(0, byteCount));
    }
    return concatBytes(parts);
  });
}

type RawProgress = { bytes: Uint8Array; bitCount: number; fewestBits: number };

/**
 * Reads as many of `wordCount` words as the bits hold; undefined if they hold something else. `fewestBits` is how
 * many bits, from the start, all of the words must take at the least.
 */
export function readSomeRaw(kernelChannel: KernelChannel, bits: Bits, wordCount: number): RawProgress | undefined {
  return runJob(kernelChannel, (job) => {
    const { kernel } = job;
    const span = loadBits(job, bits);
    const { start, length } = span;
    const lane = { byteCount: wordCount * WORD_BYTES, bitCount: length };
    const target = job.reserve(lane.byteCount);
    const byteCount = finishLane(job, span, startLanes(kernelChannel, span, [lane], [target]), 0) - target;
    if (kernel.status.value === INVALID) return undefined;
    const bytes = job.copyPooled(target, byteCount);
    const bitCount = kernel.stopPosition.value - start;
    if (byteCount === lane.byteCount) return { bytes, bitCount, fewestBits: bitCount };
    const levelsLeft = (wordCount - byteCount / WORD_BYTES) * kernelChannel.firstLeafLevel - kernel.shortLevel.value;
    const bitsLeft = Math.floor(levelsLeft * kernelChannel.bitsPerLevel[0]);
    return { bytes, bitCount, fewestBits: Math.max(length + 1, kernel.shortPosition.value - start + bitsLeft) };
  });
}
