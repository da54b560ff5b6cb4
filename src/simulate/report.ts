// The result of a simulation, which is also the command's JSON. Costs are in the channel's units.

import type { Repair } from '../framing/plan.js';
import type { Effort } from '../link/options.js';
import type { SymbolModel } from '../symbols/models.js';
import type { NoiseKind } from './noisy-channel.js';
import type { RunningSumFigures } from './running-sum.js';

export type LineCodeName = 'standard-rll' | 'efm' | 'efm-plus' | '8b10b' | 'goldman';

/** Another way to send the same data on the same channel, and its cost. */
export interface PricedCode {
  readonly name: 'fixed-length' | 'huffman' | 'international-morse' | 'gzip' | LineCodeName | `huffman-${LineCodeName}`;
  /** For people to read; the wording may change. */
  readonly description: string;
  readonly cost: number;
  /** Whether `cost` includes what the receiver must be told of the code; `none` for a standard that it knows. */
  readonly header: 'counted' | 'uncounted' | 'none';
  /** For International Morse: the characters that it leaves out. */
  readonly unsentCharacters?: number;
  /** Those of them that have no sign. The others are spare white space. */
  readonly signlessCharacters?: number;
  /** For International Morse: what in this data it cannot send, if anything. For people to read. */
  readonly note?: string;
  /** For a code that was not run: the published bits per unit from which its cost was worked out. */
  readonly publishedRate?: number;
  /** With `publishedRate`: how the code's constraint differs from the channel's, if it does. For people to read. */
  readonly mismatch?: string;
  /** For the standard RLL code under jitter: the bytes in those of its sectors that were read right. */
  readonly bytesDelivered?: number;
}

/** A priced code beside our own cost. */
export interface Baseline extends PricedCode {
  /** The whole stream's cost over this one: above 1, the baseline is cheaper. Null if the baseline costs nothing. */
  readonly ratio: number | null;
  readonly seconds?: number;
}

/** Prices the data under one or more codes, a block at a time. */
export interface Meter {
  add(block: Uint8Array): void;
  finish(): PricedCode[];
}

/** What the channel did to the letters, and what the decoder made of them. */
export interface Delivery {
  readonly kind: NoiseKind;
  readonly errorRate: number;
  /** In cells, if the letters went through flux. */
  readonly jitter?: number;
  readonly seed: number;
  readonly letters: number;
  readonly damagedLetters: number;
  /** For `cells`: the share of the letters that such noise hits, and the `survive` that covers it, if one does. */
  readonly letterRate?: number;
  readonly coveringSurvive?: number;
  readonly blocksDelivered: number;
  readonly blocksLost: number;
  readonly bytesDelivered: number;
  readonly bytesLost: number;
  /** Delivered bytes that differ from those sent in the same place. Only a bare message can have any. */
  readonly wrongBytes: number;
  /** The decoder's account, if it found packets and any were damaged. */
  readonly repair?: Repair;
}

/** Other options, which were tried because a baseline was cheaper. */
export interface Alternative {
  /** What it changes, in the command's flags. For people to read. */
  readonly description: string;
  readonly effort: Effort;
  readonly codebook?: 'english';
  readonly bare: boolean;
  readonly cost: number;
  /** Those of the cheaper baselines that cost more than this. */
  readonly beats: readonly Baseline['name'][];
}

export interface Advice {
  /** The alternatives were run on so many bytes from the start, and compared with the baselines on the same bytes. */
  readonly plainBytes: number;
  /** What the options given cost on those bytes. */
  readonly cost: number;
  readonly alternatives: readonly Alternative[];
  /** The cheaper baselines that no alternative beat. */
  readonly unbeaten: readonly Baseline['name'][];
}

/**
 * What sending some data cost, beside the standard codes, and what arrived.
 *
 * @example
 * const { cost, baselines, noise }: Simulation = await simulate('all is well', { channel: 'morse' });
 * const cheaper = baselines.filter((baseline) => baseline.cost < cost);
 */
export interface Simulation {
  readonly channel: string;
  /** Bits per unit; null if a letter is free, which makes it infinite. */
  readonly capacity: number | null;
  readonly symbols: SymbolModel;
  readonly bare: boolean;
  readonly plainBytes: number;
  readonly blocks: number;
  readonly rawBlocks: number;
  /** How many blocks took each way: a symbol model's name, `raw`, `brotli`, `shared` or `english`. */
  readonly choices: Readonly<Record<string, number>>;
  /** If the stream is in packets. Those of parity are among the `packets`. */
  readonly packets?: { readonly packets: number; readonly parityPackets: number; readonly groups: number };
  /** Of every letter, from the preamble to the end mark. */
  readonly cost: number;
  /** The speed of keying, if one was given, and the time that `cost` then takes. */
  readonly wpm?: number;
  readonly seconds?: number;
  /** Of the codewords alone. In packets, they count at capacity. */
  readonly payloadCost: number;
  readonly headerShare: number;
  /** The entropy of the blocks' symbols, or 8 bits for each byte sent in a raw or brotli block, over `cost`. */
  readonly bitsPerUnit: number;
  /** English counts the bits that its model expects, so a short message can pass 1. */
  readonly shareOfCapacity: number | null;
  /**
   * The codes cost at most this share more than the optimum; null if the solver bounded no block. A shared codebook is
   * measured against a code made for this data alone. Raw, brotli and English blocks have no bound.
   */
  readonly provedGap: number | null;
  /** False if the solver reached its work limit before it proved epsilon. */
  readonly proved: boolean;
  /** On an RLL channel. */
  readonly runningSum?: RunningSumFigures;
  readonly baselines: readonly Baseline[];
  /** If a baseline is cheaper. */
  readonly advice?: Advice;
  readonly noise: Delivery;
}

/** A code that leaves out some of the text does not do the same job, whatever it costs. */
export function isCheaper({ cost, signlessCharacters = 0 }: PricedCode, ours: number): boolean {
  return cost < ours && signlessCharacters === 0;
}
