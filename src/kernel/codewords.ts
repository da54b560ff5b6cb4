// Symbols to codewords and back, under any prefix code that is given as a tree.
// A block has one lane or four, whose lookups the processor can overlap. See "Blocks" in docs/format.md.
import { runLimitsOf } from '../channel/channel.js';
import type { Bits } from '../channel/packing.js';
import { allocate, concatBytes } from '../platform/bytes.js';
import { pooled } from '../platform/pool.js';
import type { CodeTree } from '../solver/core/tree.js';
import { ALL_BYTES, isBytewise, type TokenList, tokenCount } from '../symbols/token-list.js';
import { loadBits, type Span } from './bits.js';
import type { KernelChannel } from './channel.js';
import { type Job, type Region, runJob } from './job.js';
import { type Address, INVALID } from './module.js';

/** A part of a block that is coded on its own, with its size as plain bytes and as packed bits. */
export interface Lane {
  readonly byteCount: number;
  readonly bitCount: number;
}

/** A sequence of symbol numbers. */
export interface Symbols extends Region {
  readonly count: number;
  /** Bytes for each: 1 or 4. */
  readonly width: number;
}

/** A code as the decoding kernels need it. */
export interface DecodingTree {
  readonly tokens: TokenList;
  /** The rows that assembly/walk.ts describes; empty when the only codeword is the empty one. */
  readonly children: Int32Array;
}

/** So many bits repay a table of codewords for all pairs of bytes. */
const BITS_TO_REPAY_PAIRS = 2 ** 18;
/** Tokens are many, and a miss in the cache costs less than a walk down the tree. */
const MAX_TOKEN_LOOKUP_BITS = 17;
/** The 32-bit fields in a lane of assembly/lane.ts, and the place of its target. */
const LANE_FIELDS = 5;
const TARGET = 1;

export function loadSymbols(job: Job, numbers: Uint8Array | Uint32Array): Symbols {
  const address = numbers.BYTES_PER_ELEMENT === 1 ? job.load(numbers as Uint8Array) : job.loadNumbers(numbers);
  return { job, address, count: numbers.length, width: numbers.BYTES_PER_ELEMENT };
}

/** How often each number below `symbolCount` occurs. */
export function countSymbols(job: Job, symbols: Symbols, symbolCount: number): Uint32Array {
  const counts = job.reserve(4 * symbolCount);
  if (symbols.width === 1) job.kernel.countBytes(job.addressOf(symbols), symbols.count, counts);
  else job.kernel.countNumbers(job.addressOf(symbols), symbols.count, counts, symbolCount);
  return job.copyNumbers(counts, symbolCount);
}

/** The codewords of each lane, which take `bitCount` bits in all. A symbol that does not occur may have leaf -1. */
export function writeCodewords(job: Job, tree: CodeTree, lanes: readonly Symbols[], bitCount: number): Span[] {
  const { parent, letter, leaf } = tree;
  const entries = job.reserve(8 * leaf.length);
  const scratch = job.reserve(8 * parent.length);
  const [parents, letters, leaves] = [job.loadNumbers(parent), job.loadNumbers(letter), job.loadNumbers(leaf)];
  job.kernel.useTree(parents, letters, parent.length, leaves, leaf.length, entries, scratch);
  if (lanes[0].width === 1 && bitCount >= BITS_TO_REPAY_PAIRS) job.kernel.usePairs();
  let address = job.reserve(bitCount / 8 + lanes.length);
  return lanes.map((lane) => {
    const length = job.kernel.writeSymbols(job.addressOf(lane), lane.count, lane.width, address);
    const span = { job, address, start: 0, length };
    address += Math.ceil(length / 8);
    return span;
  });
}

export function decodingTreeOf(tree: CodeTree, tokens: TokenList, letterCount: number): DecodingTree {
  const { parent, letter, leaf } = tree;
  // An entry for a node with no children stays 0, so a dead branch reads as no codeword.
  const entries = pooled(Int32Array, parent.length);
  let size = parent.length > 1 ? letterCount : 0;
  for (let node = 1; node < parent.length; node++) {
    if (parent[node] === 0 || entries[parent[node]] > 0) continue;
    entries[parent[node]] = size;
    size += letterCount;
  }
  if (size === 0) return { tokens, children: new Int32Array(0) };
  const bytewise = isBytewise(tokens);
  for (let symbol = 0; symbol < leaf.length; symbol++)
    entries[leaf[symbol]] = ~(bytewise ? tokens.pool[symbol] : symbol);
  const children = pooled(Int32Array, size);
  for (let node = 1; node < parent.length; node++) children[entries[parent[node]] + letter[node]] = entries[node];
  return { tokens: bytewise ? ALL_BYTES : tokens, children };
}

/** The kernel has one machine, in memory that no job uses. So it lasts while a code stays in force. */
let machine: { readonly children: Int32Array; readonly width: number } | undefined;

/** False if the code has too many states for a machine. */
function useMachine(job: Job, children: Int32Array, laneCount: number): boolean {
  // Only a long block has four lanes, and only that repays steps of eight bits.
  const width = laneCount === 4 ? 8 : 4;
  if (machine?.children === children && machine.width >= width) return true;
  job.kernel.useChildren(job.loadNumbers(children));
  machine = job.kernel.buildMachine(width) ? { children, width } : undefined;
  return machine !== undefined;
}

function useTokens(job: Job, { channel }: KernelChannel, { tokens, children }: DecodingTree, bitCount: number): void {
  // 4 bits more than the tokens' numbers take will cover all but those that are 16 times rarer than the average.
  const useful = (Math.log2(tokenCount(tokens)) + 4) / (runLimitsOf(channel) ? channel.capacity : 1);
  const bits = Math.floor(Math.min(MAX_TOKEN_LOOKUP_BITS, useful, Math.log2(bitCount / 8 + 16)));
  job.kernel.useChildren(job.loadNumbers(children));
  job.kernel.buildTokenLookup(job.reserve(4 << bits), bits, job.load(tokens.pool), job.loadNumbers(tokens.starts));
}

/** Adjacent lanes as the decoding kernels keep them, with their bits from `start` and their bytes going to `targets`. */
function loadLanes(job: Job, lanes: readonly Lane[], start: number, targets: readonly Address[]): Address {
  const fields: number[] = [];
  let position = start;
  for (let lane = 0; lane < lanes.length; lane++) {
    const { bitCount, byteCount } = lanes[lane];
    fields.push(position, targets[lane], position + bitCount, targets[lane] + byteCount, 0);
    position += bitCount;
  }
  return job.loadNumbers(fields);
}

/** True if every lane's bits and bytes end together. */
function readTokenLanes(job: Job, source: Address, states: Address, laneCount: number): boolean {
  if (laneCount === 4) job.kernel.readTokenLanes(source, states);
  for (let lane = 0; lane < laneCount; lane++) {
    const state = states + 4 * LANE_FIELDS * lane;
    job.kernel.readTokens(source, state);
    const [position, target, end, targetEnd] = job.copyNumbers(state, LANE_FIELDS);
    if (position !== end || target !== targetEnd) return false;
  }
  return true;
}

/** Fills `byteCount` bytes with copies of `token`. */
function repeat(token: Uint8Array, byteCount: number): Uint8Array {
  const bytes = allocate(byteCount);
  bytes.set(token);
  for (let filled = token.length; filled < byteCount; filled *= 2) bytes.copyWithin(filled, 0, filled);
  return bytes;
}

/** The plain bytes of adjacent lanes, or undefined unless each lane's bits and bytes end together. */
export function readLanes(
  kernelChannel: KernelChannel,
  code: DecodingTree,
  payload: Bits,
  lanes: readonly Lane[],
): Uint8Array | undefined {
  const { tokens, children } = code;
  const total = lanes.reduce((sum, { byteCount }) => sum + byteCount, 0);
  if (children.length === 0) {
    const fits = payload.length === 0 && lanes.every(({ byteCount }) => byteCount % tokens.pool.length === 0);
    return fits ? repeat(tokens.pool, total) : undefined;
  }
  return runJob(kernelChannel, (job) => {
    const { address, start, length } = loadBits(job, payload);
    // Each lane writes a little past its end, so their targets lie apart.
    const targets = lanes.map(({ byteCount }) => job.reserve(byteCount));
    const states = loadLanes(job, lanes, start, targets);
    let isWhole: boolean;
    if (tokens === ALL_BYTES && useMachine(job, children, lanes.length)) {
      isWhole = job.kernel.readByteLanes(address, states, lanes.length) !== 0;
    } else {
      useTokens(job, kernelChannel, code, length);
      isWhole = readTokenLanes(job, address, states, lanes.length);
    }
    if (!isWhole) return undefined;
    if (lanes.length === 1) return job.copyOut(targets[0], total);
    return concatBytes(lanes.map(({ byteCount }, lane) => job.view(targets[lane], byteCount)));
  });
}

type Decoded = { plain: Uint8Array; bitCount: number; isInvalid: boolean };

/** Decodes whole codewords until the bits end or about `room` bytes are out. */
export function readSomeCodewords(kernelChannel: KernelChannel, code: DecodingTree, bits: Bits, room: number): Decoded {
  return runJob(kernelChannel, (job) => {
    const { kernel } = job;
    const { address, start, length } = loadBits(job, bits);
    useTokens(job, kernelChannel, code, length);
    const target = job.reserve(room);
    const state = loadLanes(job, [{ byteCount: room, bitCount: length }], start, [target]);
    kernel.readTokens(address, state);
    const plain = job.copyOut(target, job.numberAt(state, TARGET) - target);
    return { plain, bitCount: kernel.stopPosition.value - start, isInvalid: kernel.status.value === INVALID };
  });
}
