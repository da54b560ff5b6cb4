// Encoding one block: plain bytes in, a finished frame out, in memory that the caller owns. It reads nothing but its
// arguments, so any thread can run it.

import type { Bits } from '../../channel/packing.js';
import { costOfSpans, joinSpans, loadBits, type Span } from '../../kernel/bits.js';
import { kernelChannelOf } from '../../kernel/channel.js';
import { checksumOf } from '../../kernel/checksum.js';
import { runJob } from '../../kernel/job.js';
import type { Breadth, WritingPlan } from '../plan.js';
import { chooseFast, chooseShared, chooseWidely } from './choose.js';
import { formatHeader } from './header.js';
import { marksOf } from './marks.js';
import type { Offer, PlainBlock } from './types/block.js';
import type { Histogram } from './types/histogram.js';
import type { NewOffer, SentCode } from './types/new.js';
import type { CodeInForce } from './types/previous.js';
import { estimateRawCost, rawSpan } from './types/raw.js';

/** Plain data, so that it can be sent to another thread. */
export interface BlockTask {
  readonly plain: Uint8Array;
  /** Plain bytes of the stream before these. */
  readonly position: number;
  readonly breadth: Breadth;
  readonly inForce?: CodeInForce | undefined;
  /** The bit of its first byte at which the frame should start, so that it need not be shifted to join the stream. */
  readonly alignment?: number;
  /** Whether to add up the exact costs, which takes a second pass over the letters. */
  readonly isMeasured: boolean;
}

export interface EncodedBlock extends Omit<Offer, 'write' | 'table'> {
  /** The header, any code table, the payload, and the sync mark of the next frame. */
  readonly frame: Bits;
  readonly plainBytes: number;
  readonly checksum: number;
  /** The code of the table that the frame carries. */
  readonly code: SentCode | undefined;
  /** Under the plan's model, so that a writer can tell whether another code would serve the block. */
  readonly histogram: Histogram | undefined;
  readonly measured: { readonly cost: number; readonly payloadCost: number } | undefined;
}

/** Offers leave out headers, which differ by fewer bytes than this, and estimate the raw code to within this share. */
const HEADER_DOUBT = new Uint8Array(48);
const ESTIMATE_DOUBT = 0.02;

interface WrittenFrame {
  readonly offer: Offer;
  readonly spans: readonly Span[];
  readonly payload: readonly Span[];
}

function writeFrame(block: PlainBlock, offer: Offer, position: number, checksum: number): WrittenFrame | undefined {
  const { job, kernelChannel, plain } = block;
  const { type, codeName, table } = offer;
  const payload = offer.write();
  if (!payload) return undefined;
  const { lanes, spans } = payload;
  const tableSize = table?.length ?? 0;
  const header = formatHeader({ type, position, plainBytes: plain.length, lanes, tableSize, codeName, checksum });
  const front = (table ? [header, table] : [header]).map((part) => rawSpan(job, kernelChannel, part));
  return { offer, spans: [...front, ...spans, loadBits(job, marksOf(kernelChannel).sync)], payload: spans };
}

/** Undefined if the block would pass a limit of the format. */
function encodeWhole(block: PlainBlock, task: BlockTask, plan: WritingPlan): EncodedBlock | undefined {
  const { job, plain } = block;
  const { position, breadth, alignment, isMeasured } = task;
  const { shared, model } = plan;
  const first = shared ? chooseShared(block, shared, isMeasured) : chooseFast(block, model, task.inForce);
  if (!first) return undefined;
  const fast = first.offer;
  const best = breadth.triesAllModels ? chooseWidely(block, fast, shared ? undefined : model, breadth) : fast;
  const checksum = checksumOf(plain);
  let written = writeFrame(block, best, position, checksum);
  // More effort must never cost more, so a close call is settled by the exact costs of both frames.
  if (best !== fast && best.cost + estimateRawCost(block, HEADER_DOUBT) > (1 - ESTIMATE_DOUBT) * fast.cost) {
    const rival = writeFrame(block, fast, position, checksum);
    if (!written || (rival && costOfSpans(job, rival.spans) <= costOfSpans(job, written.spans))) written = rival;
  }
  if (!written) return undefined;
  const { offer, spans, payload } = written;
  const { type, label, cost, proof, informationBits, code } = offer as Offer & Partial<NewOffer>;
  const frame = joinSpans(job, spans, alignment);
  const measured = isMeasured ? { cost: costOfSpans(job, spans), payloadCost: costOfSpans(job, payload) } : undefined;
  const histogram = first.counted && { tokens: first.counted.tokens, counts: first.counted.counts };
  const plainBytes = plain.length;
  return { type, label, cost, proof, informationBits, frame, plainBytes, checksum, code, histogram, measured };
}

export function inForceAfter({ type, code }: EncodedBlock, before: CodeInForce | undefined): CodeInForce | undefined {
  if (code) return { code, uses: 1 };
  return before && type === 'previous' ? { code: before.code, uses: before.uses + 1 } : before;
}

/** One frame; or several, if the bytes must be halved to stay within the format's limits. One byte always fits. */
export function encodeBlock(task: BlockTask, plan: WritingPlan): EncodedBlock[] {
  const { plain, position, breadth } = task;
  const kernelChannel = kernelChannelOf(plan.channel);
  const { solver } = plan;
  const whole = runJob(kernelChannel, (job) => encodeWhole({ job, kernelChannel, plain, solver }, task, plan));
  if (whole) return [whole];
  const half = plain.length >>> 1;
  const front = encodeBlock({ ...task, plain: plain.subarray(0, half) }, plan);
  const afterFront = front.reduce((code, each) => inForceAfter(each, code), task.inForce);
  const inForce = breadth.triesAllModels ? undefined : afterFront;
  return front.concat(encodeBlock({ ...task, plain: plain.subarray(half), position: position + half, inForce }, plan));
}
