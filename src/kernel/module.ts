// The WebAssembly module that holds the hot loops, as TypeScript sees it. Its source is in assembly/.
import { LopsidedError } from '../errors.js';
import { decodeHexadecimal } from '../platform/bytes.js';
import { KERNEL_HEXADECIMAL } from './binary.generated.js';

/** A byte offset in the module's memory. */
export type Address = number;

interface Global {
  readonly value: number;
}

/** The values of `status`. */
export const DONE = 0;
export const INVALID = 2;

// Arguments that several calls take together.
type Tree = [parents: Address, letters: Address, nodeCount: number, leaves: Address, symbolCount: number];
type Tokens = [pool: Address, starts: Address];
type Numbering = [distinctPool: Address, distinctStarts: Address, most: number, slots: Address, factor: bigint];
type TextTarget = [target: Address, start: number, wanted: number];
type Graph = [next: Address, letters: Address, costs: Address];

/** The exports of assembly/index.ts, where each is explained. */
export interface Kernel {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  readonly firstFree: Global;
  readonly status: Global;
  readonly stopPosition: Global;
  readonly shortLevel: Global;
  readonly shortPosition: Global;
  readonly textState: Global;
  readonly foreignBytes: Global;
  readonly stopNode: Global;
  readonly walkLetters: Global;
  readonly isClosed: Global;
  readonly isProved: Global;
  readonly isSpent: Global;
  readonly starvedPath: Global;
  copyBits(source: Address, start: number, length: number, target: Address, position: number): void;
  findBits(source: Address, start: number, end: number, pattern: Address, length: number): number;
  shortenMessage(zeros: Address, length: number, kept: Address): void;
  countBytes(bytes: Address, length: number, counts: Address): void;
  countNumbers(numbers: Address, length: number, counts: Address, symbolCount: number): void;
  useLetters(count: number, forms: Address, costs: Address, matches: Address, shortestRun: number): void;
  costOfBits(source: Address, start: number, end: number): number;
  useTree(...given: [...Tree, entries: Address, scratch: Address]): void;
  usePairs(): void;
  writeSymbols(symbols: Address, count: number, width: number, target: Address): number;
  useChildren(children: Address): void;
  buildMachine(width: number): number;
  readByteLanes(source: Address, lanes: Address, laneCount: number): number;
  buildTokenLookup(lookup: Address, bits: number, pool: Address, starts: Address): void;
  readTokens(source: Address, lane: Address): void;
  readTokenLanes(source: Address, lanes: Address): void;
  cutTokens(model: number, bytes: Address, length: number, starts: Address): number;
  numberTokens(...given: [...Tokens, count: number, ...Numbering]): number;
  sortTokens(...given: [...Tokens, count: number, ...Tokens, order: Address, items: Address]): void;
  lengthOfTokens(starts: Address, numbers: Address, count: number): number;
  startRange(bytes: Address, length: number, reads: boolean): void;
  finishRange(): number;
  isOverrun(): number;
  codeBit(context: Address, given: number): number;
  codeField(contexts: Address, width: number, given: number): number;
  codeCount(contexts: Address, given: number): number;
  codeSingleBytes(contexts: Address, pool: Address, given: number): number;
  codeLongerTokens(contexts: Address, ...list: [...Tokens, singles: number, count: number, mostBytes: number]): number;
  codeFields(contexts: Address, width: number, values: Address, count: number): void;
  useVarn(levelCount: number, firstLeafLevel: number, levels: Address, offsets: Address): void;
  buildUnrankLookup(lookup: Address): void;
  writeRaw(bytes: Address, length: number, target: Address, lookup: Address): number;
  buildRankLookup(lookup: Address): void;
  readRaw(source: Address, start: number, end: number, target: Address, wordCount: number): number;
  readRawLanes(source: Address, lanes: Address, laneCount: number, lookup: Address): void;
  useText(zeroGlyph: number, oneGlyph: number, pool: Address, starts: Address, trie: Address): void;
  writeText(source: Address, start: number, end: number, target: Address): number;
  readText(text: Address, length: number, ...rest: [...TextTarget, state: number, lenient: boolean]): number;
  interpolate(points: Address, knownCount: number, count: number, rows: Address, width: number): void;
  scramble(bytes: Address, end: Address, seed: number): void;
  useStrides(width: number, strides: Address, byBits: Address, byShare: Address): void;
  useChecks(next: Address, odds: Address, borderBits: number): void;
  useDensity(density: number, hash: number): void;
  useLetterErrors(list: Address, count: number, price: number, isTrack: boolean, states: number, edges: Address): void;
  useMishearings(list: Address, count: number): void;
  useLevels(list: Address, count: number, marks: Address, markBitCount: number): void;
  roomToMend(pathCount: number): number;
  startMending(room: Address, bits: Address, position: number, end: number, home: number, markCount: number): void;
  mend(mostPaths: number, reserve: number): Address;
  ownPaths(): number;
  pathCount(): number;
  sentBitsOf(path: Address): number;
  positionOf(path: Address): number;
  levelOf(path: Address): number;
  tracePath(path: Address, target: Address): number;
  shape(packet: Address, length: number, bits: Address, limit: number, node: number): number;
  unshape(packet: Address, bits: Address, position: number, end: number, node: number): number;
  walk(bits: Address, start: number, end: number, node: number, ...graph: Graph): number;
}

// TypeScript declares WebAssembly only along with the whole browser.
declare const WebAssembly: {
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

export function instantiateKernel(): Kernel {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(decodeHexadecimal(KERNEL_HEXADECIMAL))).exports as Kernel;
  } catch (error) {
    const need =
      "streams need WebAssembly with SIMD, and a page's Content Security Policy must allow 'wasm-unsafe-eval'";
    throw new LopsidedError('NO_WEBASSEMBLY', `${need}: ${(error as Error).message}`);
  }
}
