// Chooses the size of packets and the number of parity packets. Large packets waste less on their fields, but are hit
// more often. A plan uses only + - * /, so every engine makes the same one, and so writes the same stream.

import type { Channel } from '../../channel/channel.js';
import { refuseOption } from '../../errors.js';
import { kernelChannelOf } from '../../kernel/channel.js';
import { spellBits } from '../../kernel/text.js';
import { MIN_PACKET_SIZE } from '../../limits.js';
import { memoize } from '../../platform/memoize.js';
import type { Protection } from '../plan.js';
import { type Cut, MAX_DESCRIPTOR_BYTES, MAX_GROUP_PACKETS } from './group.js';
import { Shaper } from './shaper.js';

/** The cut of a full group, and how to cut any other. */
export interface PacketPlan extends Cut {
  readonly channel: Channel;
  readonly dataCount: number;
  /** The most data in a group, in bytes. */
  readonly groupSize: number;
  /** The cheapest cut of so many bytes that is as safe as a full group. `isRemainder` if it ends a run of those. */
  cutFor(size: number, isRemainder: boolean): Cut;
}

/** The average letters in a packet are `fixed + perByte * size`. */
interface LetterEstimate {
  readonly fixed: number;
  readonly perByte: number;
  /** The size at which a packet's text nears MOST_PACKET_TEXT. */
  readonly largestSize: number;
}

/** How many parity packets protect so many data packets of this size; more than fit a group if none do. */
type ParityRule = (dataCount: number, size: number) => number;

/** Half of the promised 1 in 1,000 for a MiB, since the letters in a packet are only estimated. */
const LOSS_PER_BYTE = 0.0005 / 2 ** 20;
/** One spot of damage can straddle two packets. */
const LEAST_PARITY = 2;
/** A short group survives the loss of a stretch that is this much of its share of parity: a half, and a tenth to spare. */
const SURVIVED_SHARE = 0.55;
const SIZE_WITH_PARITY = 256;
/** The fields of such a packet cost a third of a per cent. Larger ones save little, and make a reader wait longer. */
const LARGE_SIZE = 4096;
const GROUP_WITHOUT_PARITY = 65_536;
/** A reader looks only so far for the first packet, so on a very slow channel packets are kept smaller. */
const MOST_PACKET_TEXT = 2 ** 18;
const SAMPLE_SIZES = [1, 128];
const SAMPLE_PACKETS = 64;

/** Packets are scrambled, so a sample of them tells the letters for any data. */
function measure(channel: Channel): LetterEstimate {
  const [small, large] = SAMPLE_SIZES.map((size) => {
    const shaper = Shaper.of(channel);
    const total = { packets: 0, letters: 0, bits: 0, textBytes: 0 };
    while (total.packets < SAMPLE_PACKETS && total.bits < MOST_PACKET_TEXT) {
      const payload = new Uint8Array(size);
      const bits = shaper.write([{ index: total.packets++, dataCount: SAMPLE_PACKETS, tag: 0, payload }]);
      total.letters += shaper.measure(bits, shaper.graph.home).count;
      total.bits += bits.length;
      for (const text of spellBits(kernelChannelOf(channel), bits)) total.textBytes += text.length;
    }
    return { letters: total.letters / total.packets, text: Math.max(total.textBytes, total.bits / 8) / total.packets };
  });
  const perByte = Math.max(0, large.letters - small.letters) / (SAMPLE_SIZES[1] - SAMPLE_SIZES[0]);
  const largestSize = Math.max(MIN_PACKET_SIZE, Math.floor((MOST_PACKET_TEXT * SAMPLE_SIZES[1]) / large.text));
  return { fixed: small.letters - perByte, perByte, largestSize };
}

const lettersOn = /* @__PURE__ */ memoize(measure);

/** By squaring, since `**` differs between engines. */
function power(base: number, exponent: number): number {
  if (exponent === 0) return 1;
  const root = power(base, Math.floor(exponent / 2));
  return exponent % 2 ? root * root * base : root * root;
}

/** The fewest parity packets with which a group fails at most with the chance `allowed`. */
function parityToSurvive(dataCount: number, letters: number, errorRate: number, allowed: number): number {
  const intact = power(1 - errorRate, Math.ceil(letters));
  // `term` is the chance that just `parity` packets are lost before `dataCount` have arrived.
  let term = power(intact, dataCount);
  let parity = 0;
  for (let failure = 1 - term; failure > allowed && dataCount + parity <= MAX_GROUP_PACKETS; failure -= term) {
    term *= ((1 - intact) * (dataCount + parity)) / ++parity;
  }
  return Math.max(LEAST_PARITY, parity);
}

/** The share, and in a short group enough for a stretch of half that share, which may touch a packet at either end. */
function parityForShare(dataCount: number, share: number): number {
  const parity = Math.ceil(share * dataCount - 1e-9);
  return share && Math.max(parity, Math.ceil(SURVIVED_SHARE * (share / (1 + share)) * (dataCount + parity + 2)) + 1);
}

/** The cheapest full group with packets of one of these sizes, or undefined if none is safe. */
function bestGroup(
  sizes: number[],
  rule: ParityRule,
  { fixed, perByte }: LetterEstimate,
): (Cut & { dataCount: number }) | undefined {
  let best: ReturnType<typeof bestGroup>;
  let leastCost = Number.POSITIVE_INFINITY;
  for (const packetSize of sizes) {
    let dataCount = 0;
    for (let jump = 128; jump >= 1; jump /= 2) {
      if (dataCount + jump + rule(dataCount + jump, packetSize) <= MAX_GROUP_PACKETS) dataCount += jump;
    }
    const data = dataCount * packetSize - MAX_DESCRIPTOR_BYTES;
    if (data <= 0) continue;
    const parityCount = rule(dataCount, packetSize);
    if (parityCount === 0) dataCount = Math.min(dataCount, Math.ceil(GROUP_WITHOUT_PARITY / packetSize));
    const cost = ((dataCount + parityCount) * (fixed + perByte * packetSize)) / data;
    if (cost < leastCost) best = { packetSize, dataCount, parityCount };
    leastCost = Math.min(leastCost, cost);
  }
  return best;
}

/** With no protection asked for, packets have no parity. */
export function planPackets(channel: Channel, { survive, parity, packetSize }: Protection = {}): PacketPlan {
  const letters = lettersOn(channel);
  const lettersIn = (size: number): number => letters.fixed + letters.perByte * size;

  const sizes = [Math.min(packetSize ?? (parity ? SIZE_WITH_PARITY : LARGE_SIZE), letters.largestSize)];
  if (survive !== undefined && packetSize === undefined) {
    for (let size = sizes[0]; size > MIN_PACKET_SIZE; sizes.push(size)) size -= Math.ceil(size / 16);
  }
  /** A group may fail as often as a full one of `fullSize` bytes, or by default as its own size allows. */
  const ruleAt = (rate: number | undefined, fullSize?: number): ParityRule =>
    rate === undefined
      ? (dataCount) => parityForShare(dataCount, parity ?? 0)
      : (dataCount, size) => {
          const allowed = LOSS_PER_BYTE * ((fullSize ?? dataCount * size) - MAX_DESCRIPTOR_BYTES);
          return parityToSurvive(dataCount, lettersIn(size), rate, allowed);
        };
  const full = bestGroup(sizes, ruleAt(survive), letters);
  if (!full) {
    // Bisects the rates of two digits, which fall from 0.99.
    let rank = 0;
    const rateOf = (place: number): number => Number(`${99 - (place % 90)}e-${2 + Math.floor(place / 90)}`);
    for (let jump = 1024; jump >= 1; jump /= 2)
      if (!bestGroup(sizes, ruleAt(rateOf(rank + jump)), letters)) rank += jump;
    const where = `on this channel${packetSize ? ' with this packet size' : ''}`;
    refuseOption(
      `an error rate of ${survive} cannot be survived ${where}; the highest that can is ${rateOf(rank + 1)}`,
    );
  }

  const fullSize = full.dataCount * full.packetSize;
  const rule = ruleAt(survive, fullSize);
  const cutFor = (size: number, isRemainder: boolean): Cut => {
    const fewest = Math.ceil(size / full.packetSize);
    const ownSize = Math.min(size, full.packetSize);
    let best = { packetSize: ownSize, parityCount: rule(fewest, ownSize) };
    if (parity && isRemainder) {
      // A burst that the other groups would survive must not be fatal here, so the parity takes as many letters.
      const parityCount = Math.ceil(full.parityCount * (lettersIn(full.packetSize) / lettersIn(ownSize)));
      return { packetSize: ownSize, parityCount: Math.min(parityCount, MAX_GROUP_PACKETS - fewest) };
    }
    if (packetSize !== undefined || best.parityCount === 0) return best;
    // More and smaller packets may need less parity in all.
    let leastLetters = (fewest + best.parityCount) * lettersIn(ownSize);
    for (let count = fewest; count <= full.dataCount && count <= size; count++) {
      const evenSize = Math.ceil(size / count);
      const parityCount = rule(count, evenSize);
      const total = (count + parityCount) * lettersIn(evenSize);
      if (total >= leastLetters || count + parityCount > MAX_GROUP_PACKETS) continue;
      best = { packetSize: evenSize, parityCount };
      leastLetters = total;
    }
    return best;
  };
  return { ...full, channel, groupSize: fullSize - MAX_DESCRIPTOR_BYTES, cutFor };
}
