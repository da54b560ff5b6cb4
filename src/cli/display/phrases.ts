// The phrases that several reports have in common.

import type { LopsidedError } from '../../errors.js';
import type { Repair, WritingPlan } from '../../framing/plan.js';
import type { PacketFigures } from '../../framing/statistics.js';
import { SYMBOL_MODELS } from '../../symbols/models.js';
import { showCount, showGap, showNumber } from '../../text/numbers.js';

export const INFINITE_CAPACITY = 'capacity is infinite: a letter is free';

export function formatJson(report: unknown): string {
  return `${JSON.stringify(report, null, 2)}\n`;
}

export function showError({ message, code }: LopsidedError): string {
  return `${message} [${code}]`;
}

/** The gap is infinite if the lower bound is 0, as when a block is one symbol over and over. */
export function showProvedGap(gap: number): string {
  return Number.isFinite(gap) ? `${showGap(gap)} above the optimum at most` : 'unbounded: the lower bound is 0';
}

export function showPackets({ packets, parityPackets, groups }: PacketFigures): string {
  return `${showNumber(packets)} in ${showCount(groups, 'group')}, ${showNumber(parityPackets)} of them parity`;
}

export function showRestored({ arrivedPackets, lostPackets, mendedPackets = 0, repairedBytes }: Repair): string {
  const sent = showCount(arrivedPackets + lostPackets, 'packet');
  const damaged = `${showNumber(lostPackets + mendedPackets)} of ${sent} damaged`;
  const mended = mendedPackets > 0 ? `, ${showNumber(mendedPackets)} of them mended` : '';
  return `${damaged}${mended}, ${showCount(repairedBytes, 'byte')} restored`;
}

export function showMargin({ margin }: Repair): string {
  if (margin < 0) return `the worst group lost ${showCount(-margin, 'packet')} too many`;
  return `the worst group could lose ${showCount(margin, 'more packet')}`;
}

export function showUnproved({ epsilon, method }: WritingPlan['solver']): string {
  const cause = method === 'paper' ? "the paper's scheme promises only 1 + O(epsilon)" : 'the work limit was reached';
  return `a code was not proved within ${epsilon} of the optimum: ${cause}`;
}

/** How many blocks were sent in one way. "1 bytes" would read as a size, so a model gets a word before it. */
export function showChoice([way, count]: readonly [string, number]): string {
  return `${showNumber(count)} ${SYMBOL_MODELS.some((model) => model === way) ? 'as ' : ''}${way}`;
}
