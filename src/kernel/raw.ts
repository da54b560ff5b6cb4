import { type ChannelTables, WORD_BYTES } from './channel-tables.js';
import type { Symbols } from './count.js';
import { type Address, DONE, INVALID, kernel } from './module.js';
import type { Lane } from './read-codewords.js';
import type { Span } from './spans.js';
import { copyOut, reserve, view } from './workspace.js';

/** Building a lookup table for every level pays off from about this many words a level. */
const WORDS_PER_LEVEL = 64;

export function wordsFor(byteCount: number): number {
  return Math.ceil(byteCount / WORD_BYTES);
}

/** Packed bits for each level that a letter descends, over the letters that the raw code can use. */
function bitsPerLevel({ raw, packing }: ChannelTables): number[] {
  return raw.steps.flatMap((step, letter) => (step < raw.leaves.length ? [packing[letter].length / step] : []));
}

/** No raw coding of this many words takes more bits. */
export function mostRawBits(tables: ChannelTables, wordCount: number): number {
  return wordCount * Math.ceil(tables.raw.leaves.length * Math.max(...bitsPerLevel(tables)));
}

function lookupTable(
  tables: ChannelTables,
  byteCount: number,
  entryBytes: number,
  build: (table: Address) => void,
): Address {
  const levelCount = tables.raw.leaves.length;
  if (wordsFor(byteCount) < WORDS_PER_LEVEL * levelCount) return 0;
  const table = reserve(256 * entryBytes * levelCount);
  build(table);
  return table;
}

/** The raw codewords of each lane of bytes. Zeros complete a lane's last word. */
export function writeRaw(tables: ChannelTables, lanes: readonly Symbols[]): Span[] {
  const guide = lookupTable(tables, lanes.length * lanes[0].count, 16, kernel.buildRawGuide);
  return lanes.map(({ address, count }) => {
    const room = Math.ceil(mostRawBits(tables, wordsFor(count)) / 8) + 8;
    const target = reserve(room);
    const length = kernel.writeRaw(address, count, target + room, guide);
    return { address: target, start: 8 * room - length, length };
  });
}

/** The plain bytes of adjacent raw lanes, or undefined unless each lane's bits and bytes end together. */
export function readRawLanes(tables: ChannelTables, span: Span, lanes: readonly Lane[]): Uint8Array | undefined {
  const total = lanes.reduce((sum, { byteCount }) => sum + byteCount, 0);
  const table = lookupTable(tables, total, 8, kernel.buildRawTable);
  const first = reserve(total);
  let [target, start] = [first, span.start];
  for (const { byteCount, bitCount } of lanes) {
    kernel.readRaw(span.address, start, start + bitCount, target, wordsFor(byteCount), table);
    start += bitCount;
    target += byteCount;
    const padding = view(target, wordsFor(byteCount) * WORD_BYTES - byteCount);
    if (kernel.status.value !== DONE || kernel.stopPosition.value !== start || padding.some(Boolean)) return undefined;
  }
  return copyOut(first, total);
}

/**
 * Reads as many of `wordCount` words as the span holds; undefined if it holds something else. `fewestBits` is how
 * many bits, from the span's start, all of them must take at the least.
 */
export function readSomeRaw(
  tables: ChannelTables,
  { address, start, length }: Span,
  wordCount: number,
): { bytes: Uint8Array; bitCount: number; fewestBits: number } | undefined {
  const target = reserve(wordCount * WORD_BYTES);
  const done = kernel.readRaw(address, start, start + length, target, wordCount, 0);
  if (kernel.status.value === INVALID) return undefined;
  const bitCount = kernel.stopPosition.value - start;
  const levelsLeft = (wordCount - done) * tables.firstLeafLevel - kernel.shortLevel.value;
  const bitsLeft = Math.floor(levelsLeft * Math.min(...bitsPerLevel(tables)));
  const fewestBits =
    done === wordCount ? bitCount : Math.max(length + 1, kernel.shortPosition.value - start + bitsLeft);
  return { bytes: copyOut(target, done * WORD_BYTES), bitCount, fewestBits };
}
