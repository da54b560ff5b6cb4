// Reports on encoded streams: the figures of `encode --stats`, the losses of `decode --recover`, and `inspect`'s list.

import type { Channel } from '../../channel/channel.js';
import type { Damage, Repair } from '../../framing/plan.js';
import type { Statistics } from '../../framing/statistics.js';
import type { GroupReport, StreamReport } from '../../link/inspection.js';
import { showCount, showNumber, showPercent } from '../../text/numbers.js';
import { showColumns, showFacts } from './columns.js';
import {
  INFINITE_CAPACITY,
  showChoice,
  showError,
  showMargin,
  showPackets,
  showProvedGap,
  showRestored,
} from './phrases.js';

export function showStatistics(statistics: Statistics, { name, capacity }: Channel): string {
  const { plainBytes, blocks, choices, cost, headerShare, provedGap, packets } = statistics;
  const chosen = Object.entries(choices).map(showChoice);
  const used = `${showPercent(statistics.shareOfCapacity(capacity))} of ${capacity.toFixed(4)} bits per unit`;
  return showFacts([
    ['plain bytes', showNumber(plainBytes)],
    ['blocks', `${showNumber(blocks)}${chosen.length > 0 ? ` (${chosen.join(', ')})` : ''}`],
    ['packets', packets && showPackets(packets)],
    ['total cost', `${showNumber(cost)} units on ${name}`],
    ['header share', showPercent(headerShare)],
    ['proved gap', provedGap === undefined ? 'no code was built' : showProvedGap(provedGap)],
    ['capacity used', Number.isFinite(capacity) ? used : INFINITE_CAPACITY],
  ]);
}

export function showDamage({ error, start, end }: Damage): string {
  let loss = `lost an unknown number of bytes from byte ${start}`;
  if (end !== undefined) loss = end === start ? `nothing lost at byte ${start}` : `lost bytes ${start}-${end - 1}`;
  return `lopsided: ${loss}: ${showError(error)}\n`;
}

export function showRepair(repair: Repair): string {
  const { skippedBytes, repeatedBytes = 0, margin } = repair;
  const stray = skippedBytes > repeatedBytes && `${showCount(skippedBytes - repeatedBytes, 'stray byte')} skipped`;
  const repeated =
    repeatedBytes > 0 && `${showCount(repeatedBytes, 'byte')} in packets that came again and were not written twice`;
  const done = [showRestored(repair), stray, repeated].filter(Boolean).join(', ');
  if (margin < 0) return `lopsided: repaired in part: ${done}; ${showMargin(repair)}\n`;
  return `lopsided: repaired: ${done}; margin: ${showMargin(repair)}\n`;
}

function showCells(cells: readonly (string | number | undefined)[]): string[] {
  return cells.map((cell) => (typeof cell === 'number' ? showNumber(cell) : (cell ?? '-')));
}

function showGroups(groups: readonly GroupReport[]): string {
  const rows = groups.map(({ length, dataCount, parityCount, packets, lostIndexes, isWhole }, index) => {
    const state = !isWhole ? 'past repair' : lostIndexes.length > 0 ? 'repaired' : 'intact';
    const [first] = packets;
    const counts = [dataCount, parityCount, packets.length, lostIndexes.length];
    return showCells([index, first?.offset, length, first?.size, ...counts, state]);
  });
  const headings = ['group', 'offset', 'bytes', 'packet size', 'data packets', 'parity', 'arrived', 'lost', 'state'];
  return showColumns([headings, ...rows], 'rrrrrrrrl');
}

/** The heading of each field of a block that is listed. */
const BLOCK_COLUMNS = {
  offset: 'offset',
  type: 'type',
  position: 'position',
  plainBytes: 'bytes',
  lanes: 'lanes',
  code: 'code',
  model: 'model',
  symbols: 'symbols',
  tableBytes: 'table',
  payloadCost: 'payload cost',
};

export function showStream(stream: StreamReport, index: number): string {
  const { format, version, channel, isComplete, plainBytes, cost, headerShare, blocks, groups } = stream;
  const fields = Object.keys(BLOCK_COLUMNS) as (keyof typeof BLOCK_COLUMNS)[];
  const rows = blocks.map((block) => showCells(fields.map((field) => block[field])));
  return [
    `stream ${index}: ${format}, format version ${version}, channel ${channel}${isComplete ? '' : ', no end mark'}\n`,
    `${showNumber(plainBytes)} plain bytes, cost ${showNumber(cost)}, header share ${showPercent(headerShare)}\n`,
    groups ? showGroups(groups) : '',
    rows.length > 0 ? showColumns([Object.values(BLOCK_COLUMNS), ...rows], 'rlrrrllrrr') : '',
  ].join('');
}
