// A noisy channel: it reads text as letters, and damages some of them.
//
// Chances are drawn by the letter, or by the cell, so the way the text is chunked makes no difference. Programs rely
// on a seed to damage the same letters in every release, so the order of the draws must not change.

import { type Channel, type ChannelDescription, getChannel } from '../channel/channel.js';
import { trieOf } from '../channel/spelling.js';
import { checkChoice, LopsidedError, refuseOption, showValue } from '../errors.js';
import { encodeUtf8, withRoom } from '../platform/bytes.js';
import { isLineEnd } from '../text/ascii.js';
import { showToken } from '../text/display.js';
import { checkSeed, seededRandom } from './random.js';
import { isTrack } from './running-sum.js';

const NOISE_KINDS = ['change', 'slip', 'burst', 'cells'] as const;
export type NoiseKind = (typeof NOISE_KINDS)[number];

/**
 * What a noisy channel does to the letters.
 *
 * @example
 * const options: NoiseOptions = { channel: 'rll:2,7', noise: 'cells', errorRate: 1e-5, seed: 7 };
 */
export interface NoiseOptions {
  /** `telegraph` by default. */
  readonly channel?: ChannelDescription;
  /**
   * `change` (the default) turns a letter into another, `slip` adds or drops one, `burst` changes 32 in a row on
   * average, and `cells` flips a cell of an RLL track.
   */
  readonly noise?: NoiseKind;
  /** The share of the letters, or with `cells` of the cells, that are hit: from 0, the default, to 1. */
  readonly errorRate?: number;
  /** The same seed damages the same letters. A whole number below 2^32; 1 by default. */
  readonly seed?: number;
}

export const NOISE_KEYS = ['channel', 'noise', 'errorRate', 'seed'];

const MEAN_BURST_LETTERS = 32;
/** Room for two of the longest spellings: a letter, and one added before it. */
const MARGIN_BYTES = 128;

export class NoisyChannel {
  readonly channel: Channel;
  readonly kind: NoiseKind;
  readonly errorRate: number;
  readonly seed: number;
  letters = 0;
  /** Those that were changed or dropped, had a letter added before them, or had a cell flipped. */
  damagedLetters = 0;
  private readonly spellings: readonly Uint8Array[];
  private readonly trie: Int16Array;
  private readonly random: () => number;
  private node = 0;
  private offset = 0;
  /** How many letters, or cells, pass before the next is hit. */
  private cleanRun: number;
  /** What the current chunk has become so far. */
  private text: Uint8Array = new Uint8Array(0);
  private used = 0;

  constructor({ channel, noise = 'change', errorRate = 0, seed }: NoiseOptions) {
    if (typeof errorRate !== 'number' || !(errorRate >= 0 && errorRate <= 1)) {
      refuseOption(`the error rate must be a number from 0 to 1, got ${showValue(errorRate)}`);
    }
    this.errorRate = errorRate;
    this.seed = checkSeed(seed);
    this.kind = checkChoice('noise', noise, NOISE_KINDS);
    this.channel = getChannel(channel);
    if (noise === 'cells' && !isTrack(this.channel)) {
      refuseOption(`the noise "cells" needs an RLL channel, such as rll:2,7; ${this.channel.name} has no cells`);
    }
    this.random = seededRandom(this.seed);
    this.spellings = this.channel.spellings.map((spelling) => encodeUtf8(spelling));
    this.trie = trieOf(this.spellings);
    this.cleanRun = this.drawCleanRun();
  }

  /** What arrives of the letters that this chunk completes. Line breaks pass through. */
  damage(chunk: Uint8Array): Uint8Array {
    const { trie } = this;
    let { node } = this;
    this.text = new Uint8Array(chunk.length + 2 * MARGIN_BYTES);
    this.used = 0;
    for (let index = 0; index < chunk.length; index++) {
      if (this.used + MARGIN_BYTES > this.text.length) this.text = withRoom(this.text, this.used + MARGIN_BYTES);
      const byte = chunk[index];
      const edge = trie[256 * node + byte];
      if (edge > 0) node = edge;
      else if (edge < 0) {
        this.send(~edge);
        node = 0;
      } else if (isLineEnd(byte)) this.text[this.used++] = byte;
      else {
        const problem = `the byte "${showToken(Uint8Array.of(byte))}" is foreign: noise takes the channel's text format`;
        throw new LopsidedError('FOREIGN_CHARACTER', problem, { offset: this.offset + index });
      }
    }
    this.node = node;
    this.offset += chunk.length;
    return this.text.subarray(0, this.used);
  }

  end(): void {
    if (this.node !== 0) throw new LopsidedError('TRUNCATED', 'the text ends within a letter', { offset: this.offset });
  }

  private send(letter: number): void {
    const places = this.kind === 'cells' ? this.spellings[letter].length : 1;
    this.letters++;
    if (this.cleanRun >= places) {
      this.cleanRun -= places;
      this.append(letter);
      return;
    }
    this.damagedLetters++;
    if (this.kind === 'cells') this.flipCells(letter);
    else if (this.kind === 'slip') this.slip(letter);
    else this.change(letter);
  }

  private append(letter: number): void {
    const spelling = this.spellings[letter];
    for (let place = 0; place < spelling.length; place++) this.text[this.used++] = spelling[place];
  }

  private change(letter: number): void {
    const { length } = this.spellings;
    const burstGoesOn = this.kind === 'burst' && this.random() >= 1 / MEAN_BURST_LETTERS;
    this.cleanRun = burstGoesOn ? 0 : this.drawCleanRun();
    this.append((letter + 1 + Math.floor(this.random() * (length - 1))) % length);
  }

  private slip(letter: number): void {
    this.cleanRun = this.drawCleanRun();
    if (this.random() < 0.5) return;
    this.append(Math.floor(this.random() * this.spellings.length));
    this.append(letter);
  }

  private flipCells(letter: number): void {
    const start = this.used;
    this.append(letter);
    let cell = start + this.cleanRun;
    // The characters 0 and 1 differ in their lowest bit.
    for (; cell < this.used; cell += 1 + this.drawCleanRun()) this.text[cell] ^= 1;
    this.cleanRun = cell - this.used;
  }

  /** The places between two errors are geometric in number, so one draw serves them all. */
  private drawCleanRun(): number {
    const { errorRate } = this;
    if (errorRate === 0) return Number.POSITIVE_INFINITY;
    // Bursts start so much more rarely that the share of the letters in them is still the error rate.
    const chance = this.kind === 'burst' ? errorRate / (errorRate + MEAN_BURST_LETTERS * (1 - errorRate)) : errorRate;
    return Math.floor(Math.log1p(-this.random()) / Math.log1p(-chance));
  }
}
