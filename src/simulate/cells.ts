// `survive` is a rate for each letter, but the noise `cells` has a rate for each cell. This turns one into the other.
import type { Channel } from '../channel/channel.js';
import { LopsidedError, resultOrError } from '../errors.js';
import { PacketModel } from '../framing/packets/loss.js';
import { planPackets } from '../framing/packets/plan.js';
import type { Delivery } from './report.js';

/** A flipped cell splits a run or joins two, which is one letter changed and one added or dropped. */
const ERRORS_IN_A_FLIP = 2;

/** `channel` is a track, and the letters are those of packets. Both rates have two digits. */
export function coverFor(channel: Channel, cellRate: number): Pick<Delivery, 'letterRate' | 'coveringSurvive'> {
  const cellsInLetter = PacketModel.of(channel).information / channel.capacity;
  const rounded = (rate: number): number => Number(rate.toPrecision(2));
  const letterRate = rounded(1 - (1 - cellRate) ** cellsInLetter);
  const survive = rounded(Math.min(1, ERRORS_IN_A_FLIP * letterRate));
  const isRefused = resultOrError(() => planPackets(channel, { survive })) instanceof LopsidedError;
  return isRefused ? { letterRate } : { letterRate, coveringSurvive: survive };
}
