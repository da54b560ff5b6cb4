// How many letters a packet takes, and how often noise loses one. A plan is built on these two.
//
// A packet with no check bits is lost if any letter is hit, which is exact. For one with check bits the law is fitted
// to measurements, and lies above them: bench/packet-loss.ts prints both. Only + - * / and square roots are used, which
// every engine rounds alike.
import type { Channel } from '../../channel/channel.js';
import { kernelChannelOf } from '../../kernel/channel.js';
import { spellBits } from '../../kernel/text.js';
import { MIN_PACKET_SIZE } from '../../limits.js';
import { memoize } from '../../platform/memoize.js';
import { PACKET_VERSION } from '../container.js';
import { packBits } from './bit-graph.js';
import { DENSITIES, DENSITY_UNIT, MARK_COUNT } from './checks.js';
import { Shaper } from './shaper.js';

/** A reader looks only so far for the first packet, so on a very slow channel packets are kept smaller. */
const MOST_PACKET_TEXT = 2 ** 18;
const SAMPLE_SIZES = [1, 128];
const SAMPLE_PACKETS = 64;
/** Letters are only estimated, so check bits must seem this much better before they are chosen over none. */
const CHECKS_DOUBT = 1.03;
/** A longer packet could use up the search's memory. */
const MOST_MENDED_LETTERS = 2 ** 15;
/**
 * The search stays short while the checked bits in a letter exceed a multiple of sqrt(rate * 2^information), as the
 * cutoff rate of sequential decoding has it. That multiple is the *strength*. Below the least, searches grow long.
 */
const LEAST_STRENGTH = 2.5;
/**
 * At the least strength, the share of the errors that defeat the search is the first of these over sqrt(rate), plus the
 * second over the rate: sparse checks make even a lone error hard to place. It falls as the cube of the strength.
 */
const CROWDED_FAILURE = 4e-5;
const SPARSE_FAILURE = 1.2e-6;
/** Errors that are rarer than this are each as hard to find as at this rate. */
const LONE_ERROR_RATE = 3e-5;
/** However dense the checks, so many of the errors are taken to be fatal. */
const FATAL_SHARE = 5e-5;
/** The search gives up sooner near a packet's start, which loses as many packets as so many more letters would. */
const HURRIED_LETTERS = 500;
/** Errors in the check bits after the marks lose fewer packets than this many times what lost marks do. */
const MARK_FACTOR = 2;

/** By squaring, since `**` differs between engines. */
export function power(base: number, exponent: number): number {
  if (exponent === 0) return 1;
  const root = power(base, Math.floor(exponent / 2));
  return exponent % 2 ? root * root * base : root * root;
}

export class PacketModel {
  /** The size at which a packet's text nears MOST_PACKET_TEXT. */
  readonly largestSize: number;
  /** With no check bits, the average letters in a packet are `fixed + perByte * size`. */
  private readonly fixed: number;
  private readonly perByte: number;
  /** The letters of one mark with its way home, and of the check bits at one border. */
  private readonly markLetters: number;
  private readonly borderLetters: number;

  static readonly of: (channel: Channel) => PacketModel = /* @__PURE__ */ memoize(
    (channel) => new PacketModel(channel),
  );

  /** Packets are scrambled, so a sample of them tells the letters for any data. */
  private constructor(channel: Channel) {
    const shaper = Shaper.of(channel);
    const { home } = shaper.graph;
    const form = { version: PACKET_VERSION, level: 0, dataCount: SAMPLE_PACKETS, tag: 0 };
    const [small, large] = SAMPLE_SIZES.map((size) => {
      const total = { packets: 0, letters: 0, bits: 0, textBytes: 0 };
      while (total.packets < SAMPLE_PACKETS && total.bits < MOST_PACKET_TEXT) {
        const bits = shaper.write([{ ...form, index: total.packets++, payload: new Uint8Array(size) }]);
        total.letters += shaper.measure(bits, home).count;
        total.bits += bits.length;
        for (const text of spellBits(kernelChannelOf(channel), bits)) total.textBytes += text.length;
      }
      const text = Math.max(total.textBytes, total.bits / 8) / total.packets;
      return { letters: total.letters / total.packets, text, lettersPerBit: total.letters / total.bits };
    });
    this.perByte = Math.max(0, large.letters - small.letters) / (SAMPLE_SIZES[1] - SAMPLE_SIZES[0]);
    this.fixed = small.letters - this.perByte;
    this.largestSize = Math.max(MIN_PACKET_SIZE, Math.floor((MOST_PACKET_TEXT * SAMPLE_SIZES[1]) / large.text));
    this.markLetters = shaper.measure(packBits(shaper.checks.marks), home).count / MARK_COUNT;
    this.borderLetters = shaper.checks.borderBits * large.lettersPerBit;
  }

  /** The bits that an average letter carries. */
  get information(): number {
    return 8 / this.perByte;
  }

  lettersIn(size: number, level: number): number {
    const { markLetters, borderLetters } = this;
    const plain = this.fixed + this.perByte * size;
    if (level === 0) return plain;
    const checks = ((plain - markLetters) * DENSITIES[level]) / DENSITY_UNIT;
    return CHECKS_DOUBT * (plain + checks + (MARK_COUNT - 1) * markLetters + 2 * borderLetters);
  }

  /** The levels that are worth trying at this rate of errors, in rising order. */
  levelsFor(rate: number): number[] {
    return [...DENSITIES.keys()].filter((level) => level === 0 || this.strengthOf(level, rate) >= LEAST_STRENGTH);
  }

  /** The chance that a packet arrives, if each letter is changed, added or dropped at this rate. */
  arrivalOf(size: number, level: number, rate: number): number {
    const letters = Math.ceil(this.lettersIn(size, level));
    if (level === 0 || letters > MOST_MENDED_LETTERS) return power(1 - rate, letters);
    const weakness = LEAST_STRENGTH / this.strengthOf(level, rate);
    const effectiveRate = Math.max(rate, LONE_ERROR_RATE);
    const fatalShare =
      (CROWDED_FAILURE / Math.sqrt(effectiveRate) + SPARSE_FAILURE / effectiveRate) * power(weakness, 3) + FATAL_SHARE;
    const markLoss = power(1 - power(1 - rate, Math.ceil(this.markLetters)), MARK_COUNT);
    const searchSuccess = power(1 - rate * fatalShare, Math.ceil(this.lettersIn(size, 0)) + HURRIED_LETTERS);
    return searchSuccess * Math.max(0, 1 - MARK_FACTOR * markLoss);
  }

  private strengthOf(level: number, rate: number): number {
    const { information } = this;
    const checked = (information * DENSITIES[level]) / (DENSITIES[level] + DENSITY_UNIT);
    // This is near 2^information, which is the number of letters that an error chooses among.
    const choices = power(1 + (Math.LN2 * information) / 256, 256);
    return checked / Math.sqrt(Math.max(rate, LONE_ERROR_RATE) * choices);
  }
}
