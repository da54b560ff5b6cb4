// A channel as the kernels know it: lookups for its letters, its raw code and its text.
//
// Kernels see letters only as packed bits (channel/packing.ts), so one loop serves every channel. The lookups are
// built once for each channel, and stay in the kernel's memory.

import { type Channel, runLimitsOf } from '../channel/channel.js';
import { type VarnSignature, varnSignature } from '../channel/levels.js';
import { type PackedLetter, packingOf } from '../channel/packing.js';
import { spellingTrie } from '../channel/spelling.js';
import { encodeUtf8 } from '../platform/bytes.js';
import { memoize } from '../platform/memoize.js';
import { listTokens } from '../symbols/token-list.js';
import type { Job, Resident } from './job.js';
import type { Address, Kernel } from './module.js';

/** The raw code sends this many bytes as one codeword. */
export const WORD_BYTES = 6;

/**
 * A lookup that takes several letters of the raw code at once. It is large, so the channel only keeps room for it, and
 * raw.ts fills that once enough words have come to pay for it.
 */
export interface RawLookup {
  readonly byteCount: number;
  address: Address;
  /** How many more words go without it. At 0 it is in place. */
  wordsToWait: number;
}

export interface KernelChannel extends Resident {
  readonly channel: Channel;
  /** A copy of the channel's, since engines read a frozen array several times as slowly. */
  readonly costs: readonly number[];
  readonly packing: readonly PackedLetter[];
  /** The number of packed bits in each letter. */
  readonly letterBits: readonly number[];
  /** The raw code: the Varn code for all words of WORD_BYTES bytes. */
  readonly raw: VarnSignature;
  readonly firstLeafLevel: number;
  readonly unrankLookup: RawLookup;
  readonly rankLookup: RawLookup;
  /** The fewest and the most packed bits for each level that a letter of the raw code descends. */
  readonly bitsPerLevel: readonly [fewest: number, most: number];
  /** No word of the raw code costs less. */
  readonly leastWordCost: number;
  /** The most bytes of text that are read as one: a letter's spelling, or a cell of a track. */
  readonly longestSpelling: number;
  /** The most bytes of text that one packed bit can take. */
  readonly textPerBit: number;
  /** The states of reading text in which it may end: between letters, or after blanks that might have begun one. */
  readonly restingStates: ReadonlySet<number>;
}

/** Loads some lookups, and returns the call that points the kernel at them. */
type Installer = (job: Job) => (kernel: Kernel) => void;

/** A raw lookup has a row for every level. About this many words a row pay for building it. */
const WORDS_TO_BUILD = 16;
/** The part of the lookup in assembly/raw-decode.ts that comes before its rows. */
const PHRASE_BYTES = 64 + 2 ** 14;

/** Whole numbers below 2^64 as the kernels read them. */
function wideIntegers(values: readonly number[]): Uint32Array {
  const halves = new Uint32Array(2 * values.length);
  for (let index = 0; index < values.length; index++) {
    halves[2 * index] = values[index] % 2 ** 32;
    halves[2 * index + 1] = values[index] / 2 ** 32;
  }
  return halves;
}

/** The lookups of assembly/letters.ts. */
function letterInstaller(channel: Channel, packing: readonly PackedLetter[], steps: readonly number[]): Installer {
  const forms = wideIntegers(packing.flatMap(({ value, length }, letter) => [value, length + steps[letter] * 2 ** 32]));
  const costs = Float64Array.from(channel.costs);
  const matches = new Uint16Array(256);
  for (const [letter, { value, length }] of packing.entries()) {
    for (let bits = value; bits < 256; bits += 2 ** length) matches[bits] = (letter << 8) | length;
  }
  const shortestRun = runLimitsOf(channel)?.[0] ?? -1;
  return (job) => {
    const addresses = [job.loadNumbers(forms), job.loadArray(costs), job.loadArray(matches)] as const;
    return (kernel) => kernel.useLetters(costs.length, ...addresses, shortestRun);
  };
}

/** The lookups of assembly/varn.ts. */
function rawInstaller({ steps, inner, leaves }: VarnSignature, firstLeafLevel: number): Installer {
  const levels: number[] = [];
  const offsets: number[] = [];
  for (let level = 0, above = 0; level <= leaves.length; above += leaves[level++]) {
    levels.push(inner[level] ?? 0, above);
    // An offset past 2^53 is inexact, but it then lies beyond every node in use.
    let offset = 0;
    for (const step of steps) {
      offsets.push(offset);
      if (step <= level) offset += inner[level - step];
    }
  }
  return (job) => {
    const addresses = [job.loadNumbers(wideIntegers(levels)), job.loadNumbers(wideIntegers(offsets))] as const;
    return (kernel) => kernel.useVarn(leaves.length, firstLeafLevel, ...addresses);
  };
}

function prepare(channel: Channel): KernelChannel {
  const packing = packingOf(channel);
  const letterBits = packing.map(({ length }) => length);
  const raw = varnSignature(channel.costs, 2 ** (8 * WORD_BYTES));
  const firstLeafLevel = raw.leaves.findIndex((count) => count > 0);
  const densities = raw.steps.flatMap((step, letter) => (step < raw.leaves.length ? [letterBits[letter] / step] : []));
  const spellings = channel.spellings.map(encodeUtf8);
  const { pool, starts } = listTokens(spellings);
  // Where a bit is spelled by one character, the kernel compares many at once, and needs no trie for them.
  const [zero = 0, one = 0] = runLimitsOf(channel) ? encodeUtf8('01') : pool.length === 2 ? pool : [];
  const [trie, restingStates] = spellingTrie(channel, zero ? [] : spellings);
  const rowCount = raw.leaves.length + 1;
  const rawLookups: RawLookup[] = [16 * 256 * rowCount, PHRASE_BYTES + 8 * 256 * rowCount].map((byteCount) => {
    return { byteCount, address: 0, wordsToWait: 0 };
  });
  const installers: Installer[] = [
    letterInstaller(channel, packing, raw.steps),
    rawInstaller(raw, firstLeafLevel),
    (job) => {
      const addresses = [job.load(pool), job.loadNumbers(starts), job.loadArray(trie)] as const;
      return (kernel) => kernel.useText(zero, one, ...addresses);
    },
  ];
  let selectors: ReturnType<Installer>[] = [];
  return {
    channel,
    costs: [...channel.costs],
    packing,
    letterBits,
    raw,
    firstLeafLevel,
    unrankLookup: rawLookups[0],
    rankLookup: rawLookups[1],
    bitsPerLevel: [Math.min(...densities), Math.max(...densities)],
    leastWordCost: firstLeafLevel * Math.min(...raw.steps.map((step, letter) => channel.costs[letter] / step)),
    longestSpelling: zero ? 1 : Math.max(...spellings.map(({ length }) => length)),
    textPerBit: Math.max(...spellings.map(({ length }, letter) => Math.ceil(length / letterBits[letter]))),
    restingStates,
    install(job) {
      selectors = installers.map((installer) => installer(job));
      for (const lookup of rawLookups) {
        lookup.address = job.reserve(lookup.byteCount);
        lookup.wordsToWait = WORDS_TO_BUILD * rowCount;
      }
    },
    select(kernel) {
      for (const selector of selectors) selector(kernel);
    },
  };
}

export const kernelChannelOf = /* @__PURE__ */ memoize(prepare);
