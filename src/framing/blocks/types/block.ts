// What all types of block have in common. Each type has a file beside this one, with two functions.
//
// Its `offer` says what a block would cost in that type, and can write the payload if it is chosen. Its `decode` turns
// a frame back into plain bytes. ../choose.ts weighs the offers, and dispatch.ts picks the decoder. See "Blocks" in
// docs/format.md.

import type { Bits } from '../../../channel/packing.js';
import type { SharedCode } from '../../../codebook/shared-code.js';
import type { Span } from '../../../kernel/bits.js';
import { type KernelChannel, WORD_BYTES } from '../../../kernel/channel.js';
import type { Lane, Symbols } from '../../../kernel/codewords.js';
import type { Job } from '../../../kernel/job.js';
import type { WritingPlan } from '../../plan.js';
import type { Proof } from '../../statistics.js';
import type { BlockHeader, BlockType } from '../header.js';

/** A block that is being encoded. */
export interface PlainBlock {
  readonly job: Job;
  readonly kernelChannel: KernelChannel;
  readonly plain: Uint8Array;
  readonly solver: WritingPlan['solver'];
}

/** The codewords of a block, a span for each lane. */
export interface Payload {
  readonly lanes: readonly Lane[];
  readonly spans: readonly Span[];
}

/** One way to send a block. It is good for as long as the block's job runs. */
export interface Offer {
  readonly type: BlockType;
  /** For people: the symbol model, or else the type. */
  readonly label: string;
  /** Of the payload and the code table. The part that is in the raw code is an estimate. */
  readonly cost: number;
  readonly codeName?: number;
  readonly table?: Uint8Array;
  readonly proof?: Proof;
  /** The entropy of the symbols that are sent. */
  readonly informationBits: number;
  /** Undefined if the payload would pass the format's limit. */
  write(): Payload | undefined;
}

/** A code table as it arrived. */
export interface ReceivedTable {
  readonly codeName: number;
  readonly bytes: Uint8Array;
  /** Of the block that carried it, which bounds what it may hold. */
  readonly plainBytes: number;
}

/** All that decoding one block takes. It is plain data, so it can be sent to another thread. */
export interface Frame {
  readonly header: BlockHeader;
  /** The code table that the header names, if that has arrived: in this frame or an earlier one. */
  readonly table: ReceivedTable | undefined;
  readonly payload: Bits;
}

/** Undefined if the codewords do not fill the lanes. Checking the plain bytes is left to the caller. */
export type BlockDecoder = (frame: Frame, kernelChannel: KernelChannel, shared?: SharedCode) => Uint8Array | undefined;

/** Below this many symbols, the sizes of three more lanes cost more than their speed is worth. */
const FOUR_LANE_SYMBOLS = 2 ** 15;
const SAMPLES = 1024;

/**
 * One lane, or four. They are decoded in lockstep, so they should be equal in work, which `workAt` tells for a symbol's
 * place; without it all symbols count alike. Lanes hold whole raw words, so only the last can need padding.
 */
export function splitLanes(symbols: Symbols, workAt: (place: number) => number = () => 1): Symbols[] {
  const { job, address, count, width } = symbols;
  if (count < FOUR_LANE_SYMBOLS) return [symbols];
  const placeOf = (sample: number): number => Math.floor((sample * count) / SAMPLES);
  const sums = new Float64Array(SAMPLES + 1);
  // The offset keeps samples from falling on the same field of every record.
  for (let sample = 0; sample < SAMPLES; sample++)
    sums[sample + 1] = sums[sample] + workAt(placeOf(sample) + (sample % 31));
  const bounds = [0];
  for (let lane = 1, sample = 0; lane < 4; lane++) {
    do sample++;
    while (sample < SAMPLES - 4 + lane && 4 * sums[sample] < lane * sums[SAMPLES]);
    bounds.push(WORD_BYTES * Math.floor(placeOf(sample) / WORD_BYTES));
  }
  return bounds.map((start, lane) => {
    return { job, address: address + start * width, count: (bounds[lane + 1] ?? count) - start, width };
  });
}
