import { type ChannelTables, WORD_BYTES } from './channel-tables.js';
import type { Symbols } from './count.js';
import { type Address, DONE, INVALID, kernel } from './module.js';
import type { Lane } from './read-codewords.js';
import type { Span } from './spans.js';
import { copyOut, load, reserve, view } from './workspace.js';

/** Loading a lookup table with a row for every level pays off from about this many words a level. */
const WORDS_PER_LEVEL = 16;
/** The 32-bit fields in a lane of assembly/raw-decode.ts. */
const LANE_FIELDS = 10;

/** Tables that a kernel builds once for each channel. */
interface Lookup {
  readonly entryBytes: number;
  readonly build: (table: Address) => void;
  readonly built: WeakMap<ChannelTables, Uint8Array>;
}

const FOR_WRITING: Lookup = { entryBytes: 16, build: kernel.buildRawGuide, built: new WeakMap() };
const FOR_READING: Lookup = { entryBytes: 8, build: kernel.buildRawTable, built: new WeakMap() };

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

/** 0 if so few words are quicker without. */
function loadLookup({ entryBytes, build, built }: Lookup, tables: ChannelTables, wordCount: number): Address {
  const rowCount = tables.raw.leaves.length + 1;
  if (wordCount < WORDS_PER_LEVEL * rowCount) return 0;
  const known = built.get(tables);
  if (known) return load(known);
  const table = reserve(256 * entryBytes * rowCount);
  build(table);
  built.set(tables, copyOut(table, 256 * entryBytes * rowCount));
  return table;
}

/** The raw codewords of each lane of bytes. Zeros complete a lane's last word. */
export function writeRaw(tables: ChannelTables, lanes: readonly Symbols[]): Span[] {
  const guide = loadLookup(FOR_WRITING, tables, lanes.length * wordsFor(lanes[0].count));
  return lanes.map(({ address, count }) => {
    const room = Math.ceil(mostRawBits(tables, wordsFor(count)) / 8) + 8;
    const target = reserve(room);
    const length = kernel.writeRaw(address, count, target + room, guide);
    return { address: target, start: 8 * room - length, length };
  });
}

/** Yields the words of each lane, as far as they could be ranked. The kernel's outcome then says how that lane ended. */
function* rankLanes(tables: ChannelTables, { address, start }: Span, lanes: readonly Lane[]): Generator<Uint8Array> {
  const sizes = lanes.map(({ byteCount }) => WORD_BYTES * wordsFor(byteCount));
  const targets = sizes.map(reserve);
  let states = new Uint32Array(LANE_FIELDS * lanes.length);
  for (let lane = 0, from = start; lane < lanes.length; from += lanes[lane++].bitCount) {
    states.set(
      [from, targets[lane], from + lanes[lane].bitCount, targets[lane] + sizes[lane], from],
      LANE_FIELDS * lane,
    );
  }
  const table = loadLookup(FOR_READING, tables, (lanes.length * sizes[0]) / WORD_BYTES);
  if (table) {
    const loaded = load(states);
    kernel.readRawLanes(address, loaded, lanes.length, table);
    states = new Uint32Array(view(loaded, states.byteLength).slice().buffer);
  }
  for (const [lane, first] of targets.entries()) {
    const [from, target, end, limit] = states.subarray(LANE_FIELDS * lane);
    yield view(
      first,
      target - first + WORD_BYTES * kernel.readRaw(address, from, end, target, (limit - target) / WORD_BYTES),
    );
  }
}

/** The plain bytes of adjacent raw lanes, or undefined unless each lane's bits and bytes end together. */
export function readRawLanes(tables: ChannelTables, span: Span, lanes: readonly Lane[]): Uint8Array | undefined {
  const parts: Uint8Array[] = [];
  let end = span.start;
  for (const words of rankLanes(tables, span, lanes)) {
    const { byteCount, bitCount } = lanes[parts.length];
    end += bitCount;
    const isWhole = kernel.status.value === DONE && kernel.stopPosition.value === end;
    if (!isWhole || words.subarray(byteCount).some(Boolean)) return undefined;
    parts.push(words.subarray(0, byteCount));
  }
  return Buffer.concat(parts);
}

/**
 * Reads as many of `wordCount` words as the span holds; undefined if it holds something else. `fewestBits` is how
 * many bits, from the span's start, all of them must take at the least.
 */
export function readSomeRaw(
  tables: ChannelTables,
  span: Span,
  wordCount: number,
): { bytes: Uint8Array; bitCount: number; fewestBits: number } | undefined {
  const { start, length } = span;
  const [words] = rankLanes(tables, span, [{ byteCount: wordCount * WORD_BYTES, bitCount: length }]);
  const done = words.length / WORD_BYTES;
  if (kernel.status.value === INVALID) return undefined;
  const bitCount = kernel.stopPosition.value - start;
  const levelsLeft = (wordCount - done) * tables.firstLeafLevel - kernel.shortLevel.value;
  const bitsLeft = Math.floor(levelsLeft * Math.min(...bitsPerLevel(tables)));
  const fewestBits =
    done === wordCount ? bitCount : Math.max(length + 1, kernel.shortPosition.value - start + bitsLeft);
  return { bytes: words.slice(), bitCount, fewestBits };
}
