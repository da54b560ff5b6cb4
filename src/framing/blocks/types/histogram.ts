// A block cut into symbols and counted, and its payload under a prefix code. The new, previous and shared types all
// start from here.
import { countSymbols, loadSymbols, type Symbols, writeCodewords } from '../../../kernel/codewords.js';
import type { Job } from '../../../kernel/job.js';
import { numberBlock } from '../../../kernel/tokens.js';
import { MAX_PAYLOAD_BITS, MAX_SYMBOLS } from '../../../limits.js';
import { isAscii } from '../../../platform/bytes.js';
import { type CodeTree, nodeCosts } from '../../../solver/core/tree.js';
import type { Model } from '../../../symbols/models.js';
import { ALL_BYTES, isBytewise, type TokenList, tokenCount } from '../../../symbols/token-list.js';
import { type Payload, type PlainBlock, splitLanes } from './block.js';

/** Tokens, and how often each occurs in a block. Some counts may be 0. */
export interface Histogram {
  readonly tokens: TokenList;
  readonly counts: Uint32Array;
}

/** A histogram with the block itself, in the kernel's memory. */
export interface CountedBlock extends Histogram {
  readonly symbols: Symbols;
  /** The entropy of the whole block. */
  readonly informationBits: number;
}

/** Valid until the job next reserves memory. */
function numbersOf(job: Job, symbols: Symbols): Uint8Array | Uint32Array {
  const bytes = job.view(job.addressOf(symbols), symbols.count * symbols.width);
  return symbols.width === 1 ? bytes : new Uint32Array(bytes.buffer, bytes.byteOffset, symbols.count);
}

export function countNumbers(job: Job, tokens: TokenList, symbols: Symbols): CountedBlock {
  const counts = countSymbols(job, symbols, tokenCount(tokens));
  let informationBits = 0;
  for (let symbol = 0; symbol < counts.length; symbol++) {
    if (counts[symbol] > 0) informationBits += counts[symbol] * Math.log2(symbols.count / counts[symbol]);
  }
  return { tokens, counts, symbols, informationBits };
}

/** Whether the model cuts these bytes as `bytes` does. */
export function cutsIntoBytes(plain: Uint8Array, model: Model): boolean {
  return model === 'bytes' || (model === 'chars' && isAscii(plain));
}

/** Undefined if the block has too many different tokens. */
export function countBlock({ job, plain }: PlainBlock, model: Model): CountedBlock | undefined {
  if (cutsIntoBytes(plain, model)) return countNumbers(job, ALL_BYTES, loadSymbols(job, plain));
  const numbered = numberBlock(job, plain, model, MAX_SYMBOLS);
  return numbered && countNumbers(job, numbered.tokens, numbered.symbols);
}

/** The sum, over a block's symbols, of the values at their leaves. Leaves of absent symbols are not read. */
function sumAtLeaves(values: Float64Array, leaf: Int32Array, counts: Uint32Array): number {
  let total = 0;
  for (let symbol = 0; symbol < counts.length; symbol++) {
    if (counts[symbol] > 0) total += counts[symbol] * values[leaf[symbol]];
  }
  return total;
}

/** What a block's codewords cost. */
export function payloadCostOf(tree: CodeTree, counts: Uint32Array, costs: readonly number[]): number {
  return sumAtLeaves(nodeCosts(tree, costs), tree.leaf, counts);
}

/** The tree's leaves follow the histogram's tokens. Undefined if the payload would pass the format's limit. */
export function codedPayload(block: PlainBlock, counted: CountedBlock, tree: CodeTree): Payload | undefined {
  const { job } = block;
  const { letterBits } = block.kernelChannel;
  const { tokens, counts, symbols } = counted;
  const lengths = nodeCosts(tree, letterBits);
  const bitCount = sumAtLeaves(lengths, tree.leaf, counts);
  if (bitCount > MAX_PAYLOAD_BITS) return undefined;
  const numbers = numbersOf(job, symbols);
  // A decoder's work goes by the bits. A lone symbol has none, and its lanes are made equal.
  const parts = splitLanes(symbols, (place) => lengths[tree.leaf[numbers[place]]] || 1);
  const spans = writeCodewords(job, tree, parts, bitCount);
  const starts = symbols.width === 1 || isBytewise(tokens) ? undefined : job.loadNumbers(tokens.starts);
  const lanes = parts.map((part, lane) => ({
    byteCount: starts ? job.kernel.lengthOfTokens(starts, job.addressOf(part), part.count) : part.count,
    bitCount: spans[lane].length,
  }));
  return { lanes, spans };
}
