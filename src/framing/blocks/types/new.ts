// The new block: a prefix code built for this block's own symbols, sent as a code table ahead of the payload.

import { LopsidedError, resultOrError } from '../../../errors.js';
import { type DecodingTree, decodingTreeOf, readLanes } from '../../../kernel/codewords.js';
import { type Sorted, sortTokens } from '../../../kernel/tokens.js';
import { bytesFrom, crc32 } from '../../../platform/bytes.js';
import { pooled } from '../../../platform/pool.js';
import type { Solution } from '../../../solver/core/solution.js';
import type { CodeTree } from '../../../solver/core/tree.js';
import { solve } from '../../../solver/solve.js';
import type { Model } from '../../../symbols/models.js';
import { ALL_BYTES, type TokenList } from '../../../symbols/token-list.js';
import type { Proof } from '../../statistics.js';
import { formatCodeTable, parseCodeTable } from '../code-table.js';
import type { BlockDecoder, Offer, PlainBlock, ReceivedTable } from './block.js';
import { type CountedBlock, codedPayload, type Histogram, payloadCostOf } from './histogram.js';
import { estimateRawCost } from './raw.js';

/** The code of a table that was sent. A token that its block did not hold has the leaf -1. */
export interface SentCode {
  readonly codeName: number;
  readonly model: Model;
  readonly tokens: TokenList;
  readonly tree: CodeTree;
}

export interface NewOffer extends Offer {
  readonly proof: Proof;
  readonly code: SentCode;
}

/** A lone symbol needs no letters. */
const LONE_LEAF: CodeTree = { parent: Int32Array.of(-1), letter: Int32Array.of(0), leaf: Int32Array.of(0) };

type Solved = Pick<Solution, 'tree' | 'lowerBound' | 'proved'>;

export function solveCounts(counts: ArrayLike<number>, { kernelChannel, solver }: PlainBlock): Solved {
  const { costs } = kernelChannel;
  return counts.length === 1 ? { tree: LONE_LEAF, lowerBound: 0, proved: true } : solve(counts, costs, solver);
}

/** The tokens that occur, in the order in which a code table lists them. */
function listed({ tokens, counts }: Histogram): Sorted {
  // Numbered tokens all occur, and the bytes are in order already.
  if (tokens !== ALL_BYTES) return sortTokens(tokens);
  const present: number[] = [];
  for (let byte = 0; byte < 256; byte++) if (counts[byte] > 0) present.push(byte);
  return {
    tokens: { pool: bytesFrom(present), starts: tokens.starts.subarray(0, present.length + 1) },
    order: present,
  };
}

function pickCounts(counts: Uint32Array, order: ArrayLike<number>): Int32Array {
  const picked = pooled(Int32Array, order.length);
  for (let place = 0; place < order.length; place++) picked[place] = counts[order[place]];
  return picked;
}

/** From leaves in listing order to leaves by symbol. */
function leavesBySymbol(leaves: Int32Array, order: ArrayLike<number>, symbolCount: number): Int32Array {
  const leaf = pooled(Int32Array, symbolCount).fill(-1);
  for (let place = 0; place < order.length; place++) leaf[order[place]] = leaves[place];
  return leaf;
}

function build(block: PlainBlock, counted: CountedBlock, model: Model): NewOffer {
  const { tokens, counts, informationBits } = counted;
  const { costs } = block.kernelChannel;
  const { tokens: sortedTokens, order } = listed(counted);
  const { tree: solved, lowerBound, proved } = solveCounts(pickCounts(counts, order), block);
  // The payload must use the canonical tree, which is the one that a reader grows from the table.
  const sorted = { model, tokens: sortedTokens, tree: solved };
  const { bytes: table, tree: canonical } = formatCodeTable(sorted, costs, block.plain.length);
  const leaf = leavesBySymbol(canonical.leaf, order, counts.length);
  const tree = { parent: canonical.parent, letter: canonical.letter, leaf };
  const codeName = crc32(table);
  const payloadCost = payloadCostOf(tree, counts, costs);
  return {
    type: 'new',
    label: model,
    cost: payloadCost + estimateRawCost(block, table),
    codeName,
    table,
    code: { codeName, model, tokens, tree },
    proof: { payloadCost, lowerBound, isProved: proved },
    informationBits,
    write: () => codedPayload(block, counted, tree),
  };
}

/** Undefined if the code would pass a limit of the format, or its cost would overflow. */
export function offerNew(block: PlainBlock, counted: CountedBlock, model: Model): NewOffer | undefined {
  const offer = resultOrError(() => build(block, counted, model));
  if (!(offer instanceof LopsidedError)) return offer;
  if (offer.code === 'LIMIT_EXCEEDED' || offer.code === 'INVALID_WEIGHTS') return undefined;
  throw offer;
}

/** A table serves several blocks, and is parsed once, even if that fails. */
const parsed = new WeakMap<ReceivedTable, DecodingTree | LopsidedError>();
const SHORT_BLOCK_BYTES = 2 ** 12;

function parse({ bytes, plainBytes }: ReceivedTable, costs: readonly number[]): DecodingTree {
  const { tree, tokens } = parseCodeTable(bytes, costs, plainBytes);
  return decodingTreeOf(tree, tokens, costs.length);
}

export const decodeNew: BlockDecoder = ({ header, table, payload }, kernelChannel) => {
  if (!table) throw new LopsidedError('BAD_TABLE', 'a block needs the table of an earlier block, which is missing');
  const code = parsed.get(table) ?? resultOrError(() => parse(table, kernelChannel.costs));
  // A stream's first block is often its last, and for a short one the entry would cost more than it could save.
  if (header.position > 0 || header.plainBytes > SHORT_BLOCK_BYTES) parsed.set(table, code);
  if (code instanceof LopsidedError) throw code;
  return readLanes(kernelChannel, code, payload, header.lanes);
};
