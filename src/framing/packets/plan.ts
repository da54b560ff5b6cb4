// Chooses the size of packets, their level of check bits and the number of parity packets. Large packets waste less on
// their fields, but are lost more often. A plan uses only + - * /, so every engine makes the same one, and so writes
// the same stream.

import type { Channel } from '../../channel/channel.js';
import { hasState } from '../../channel/graph.js';
import { refuseOption } from '../../errors.js';
import { MIN_PACKET_SIZE } from '../../limits.js';
import { MENDING_VERSION, PACKET_VERSION } from '../container.js';
import type { Protection } from '../plan.js';
import { type Cut, MAX_DESCRIPTOR_BYTES, MAX_GROUP_PACKETS } from './group.js';
import { PacketModel, power } from './loss.js';

/** A group is `inner` if more follow. The last is a `remainder` if a full one came before it. */
type GroupPlace = 'inner' | 'last' | 'remainder';

/** The cut of a full group, and how to cut any other. */
export interface PacketPlan extends Cut {
  readonly channel: Channel;
  readonly dataCount: number;
  /** The most data in a group, in bytes. */
  readonly groupSize: number;
  /** The cheapest cut of so many bytes that keeps the promise. */
  cutFor(size: number, place: GroupPlace): Cut;
}

type Shape = Omit<Cut, 'version'>;

/** How many parity packets protect so many data packets; more than fit a group if none do. */
type ParityRule = (dataCount: number, size: number, level: number) => number;

/**
 * A MiB is lost less than once in 1,000 tries. Half of that is shared among the groups by the plain bytes that they
 * hold, so flushes cannot add to it. A stream has just one last group, which may take as much as LAST_GROUP_BYTES do.
 */
const LOSS_PER_BYTE = 0.0005 / 2 ** 20;
const LAST_GROUP_BYTES = 2 ** 18;
/** So much of a flushed group may be its descriptor and the header of its block. */
const HEADER_BYTES = 64;
/** One spot of damage can straddle two packets. */
const LEAST_PARITY = 2;
/** A short group survives the loss of a stretch that is this much of its share of parity: a half, and a tenth to spare. */
const SURVIVED_SHARE = 0.55;
/** Each size of packet that is tried is smaller than the one before by one part in so many. */
const SIZE_STEP = 16;
const SIZE_WITH_PARITY = 256;
/** The fields of such a packet cost a third of a per cent. Larger ones save little, and make a reader wait longer. */
const LARGE_SIZE = 4096;
const GROUP_WITHOUT_PARITY = 65_536;

/** The fewest parity packets with which a group fails at most with the chance `allowed`. */
function parityToSurvive(dataCount: number, arrival: number, allowed: number): number {
  // `term` is the chance that just `parity` packets are lost before `dataCount` have arrived.
  let term = power(arrival, dataCount);
  let parity = 0;
  for (let failure = 1 - term; failure > allowed && dataCount + parity <= MAX_GROUP_PACKETS; failure -= term) {
    term *= ((1 - arrival) * (dataCount + parity)) / ++parity;
  }
  return Math.max(LEAST_PARITY, parity);
}

/** The share, and in a short group enough for a stretch of half that share, which may touch a packet at either end. */
function parityForShare(dataCount: number, share: number): number {
  if (share === 0) return 0;
  // The margin keeps an error of rounding from adding a packet.
  const parity = Math.ceil(share * dataCount - 1e-9);
  return Math.max(parity, Math.ceil(SURVIVED_SHARE * (share / (1 + share)) * (dataCount + parity + 2)) + 1);
}

/** The cheapest full group with packets of one of these sizes and levels, or undefined if none is safe. */
function bestGroup(
  sizes: number[],
  levels: number[],
  rule: ParityRule,
  model: PacketModel,
): (Shape & { dataCount: number }) | undefined {
  let best: ReturnType<typeof bestGroup>;
  let leastCost = Number.POSITIVE_INFINITY;
  for (const packetSize of sizes) {
    for (const level of levels) {
      const letters = model.lettersIn(packetSize, level);
      if (letters / packetSize >= leastCost) break;
      // This bisects for the most data packets that fit a group together with their parity.
      let dataCount = 0;
      for (let jump = 128; jump >= 1; jump /= 2) {
        if (dataCount + jump + rule(dataCount + jump, packetSize, level) <= MAX_GROUP_PACKETS) dataCount += jump;
      }
      const data = dataCount * packetSize - MAX_DESCRIPTOR_BYTES;
      if (data <= 0) continue;
      const parityCount = rule(dataCount, packetSize, level);
      if (parityCount === 0) dataCount = Math.min(dataCount, Math.ceil(GROUP_WITHOUT_PARITY / packetSize));
      const cost = ((dataCount + parityCount) * letters) / data;
      if (cost < leastCost) best = { packetSize, level, dataCount, parityCount };
      leastCost = Math.min(leastCost, cost);
    }
  }
  return best;
}

/** Bisects the rates that have two digits. By rank they are 0.99 down to 0.10, then 0.099 down to 0.010, and so on. */
function highestRate(isSurvived: (rate: number) => boolean): number {
  const rateOf = (rank: number): number => Number(`${99 - (rank % 90)}e-${2 + Math.floor(rank / 90)}`);
  let lastFatal = 0;
  for (let jump = 1024; jump >= 1; jump /= 2) if (!isSurvived(rateOf(lastFatal + jump))) lastFatal += jump;
  return rateOf(lastFatal + 1);
}

/** With no protection asked for, packets have no parity. */
export function planPackets(channel: Channel, protection: Protection = {}, hasMovedCode = false): PacketPlan {
  const { survive, parity, packetSize } = protection;
  const version = survive !== undefined || hasState(channel) || hasMovedCode ? MENDING_VERSION : PACKET_VERSION;
  const model = PacketModel.of(channel);
  const sizes = [Math.min(packetSize ?? (parity ? SIZE_WITH_PARITY : LARGE_SIZE), model.largestSize)];
  if (survive !== undefined && packetSize === undefined) {
    for (let size = sizes[0]; size > MIN_PACKET_SIZE; ) {
      size -= Math.ceil(size / SIZE_STEP);
      sizes.push(size);
    }
  }
  const levelsAt = (rate: number | undefined): number[] => (rate === undefined ? [0] : model.levelsFor(rate));
  /** A group may fail as often as so many bytes allow, or by default as its own size does. */
  const ruleAt = (rate: number | undefined, byteCount?: number): ParityRule =>
    rate === undefined
      ? (dataCount) => parityForShare(dataCount, parity ?? 0)
      : (dataCount, size, level) => {
          const allowed = LOSS_PER_BYTE * Math.max(1, (byteCount ?? dataCount * size) - HEADER_BYTES);
          return parityToSurvive(dataCount, model.arrivalOf(size, level, rate), allowed);
        };
  const fullAt = (rate: number | undefined): ReturnType<typeof bestGroup> =>
    bestGroup(sizes, levelsAt(rate), ruleAt(rate), model);
  const full = fullAt(survive);
  if (!full) {
    const highest = highestRate((rate) => fullAt(rate) !== undefined);
    const where = `on this channel${packetSize ? ' with this packet size' : ''}`;
    refuseOption(`an error rate of ${survive} cannot be survived ${where}; the highest that can is ${highest}`);
  }

  const fullSize = full.dataCount * full.packetSize;
  const levels = levelsAt(survive);
  const shapeFor = (size: number, place: GroupPlace): Shape => {
    const fewest = Math.ceil(size / full.packetSize);
    const ownSize = Math.min(size, full.packetSize);
    const rule = ruleAt(survive, place === 'inner' ? size : Math.max(size, Math.min(fullSize, LAST_GROUP_BYTES)));
    let parityCount = rule(fewest, ownSize, full.level);
    const matchesFullGroup = parity && place === 'remainder';
    if (matchesFullGroup) {
      // A burst that the other groups would survive must not be fatal here, so the parity takes as many letters.
      parityCount = Math.ceil(full.parityCount * (model.lettersIn(full.packetSize, 0) / model.lettersIn(ownSize, 0)));
    }
    parityCount = Math.min(parityCount, MAX_GROUP_PACKETS - fewest);
    let best = { packetSize: ownSize, level: full.level, parityCount };
    if (parityCount === 0 || matchesFullGroup) return best;
    // More and smaller packets, or another level, may need less in all.
    let leastLetters = (fewest + parityCount) * model.lettersIn(ownSize, full.level);
    const mostAllowed = survive === undefined ? full.dataCount : MAX_GROUP_PACKETS;
    const most = packetSize === undefined ? Math.min(mostAllowed, size) : fewest;
    for (let count = fewest; count <= most; count++) {
      const evenSize = packetSize === undefined ? Math.ceil(size / count) : ownSize;
      for (const level of levels) {
        const letters = model.lettersIn(evenSize, level);
        if (count * letters >= leastLetters) break;
        const needed = rule(count, evenSize, level);
        if ((count + needed) * letters >= leastLetters || count + needed > MAX_GROUP_PACKETS) continue;
        best = { packetSize: evenSize, level, parityCount: needed };
        leastLetters = (count + needed) * letters;
      }
    }
    return best;
  };
  const cutFor = (size: number, place: GroupPlace): Cut => ({ ...shapeFor(size, place), version });
  return { ...full, version, channel, groupSize: fullSize - MAX_DESCRIPTOR_BYTES, cutFor };
}
