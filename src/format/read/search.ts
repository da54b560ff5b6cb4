import { type Channel, COMMON_CHANNELS, getChannel } from '../../channel/channel.js';
import { LopsidedError } from '../../errors.js';
import { type ChannelTables, tablesOf } from '../../kernel/channel-tables.js';
import { mostRawBits, wordsFor } from '../../kernel/raw.js';
import { type Bits, findPattern, hasBitsAt, loadBits } from '../../kernel/spans.js';
import { type Format, marksOf } from '../marks.js';
import { readHeader } from './frame.js';
import { finish, Input, type Wait } from './input.js';
import { PackedSource, type Source } from './source.js';
import { TextSource } from './text-source.js';

/** A way in which the input may hold letters. */
interface Spelling {
  readonly format: Format;
  readonly tables: ChannelTables;
}

export interface Find {
  /** Stands at a sync mark that a sound header follows. */
  readonly source: Source;
  /** Whether that belongs to another stream than the one that was being read. */
  readonly isNewStream: boolean;
}

/** Samples double from the first size to the last, so a live stream is not kept waiting for long. */
const FIRST_SAMPLE = 2 ** 10;
const LAST_SAMPLE = 2 ** 18;
/** Holds a preamble and a header, even in long spellings. */
const OVERLAP = 2 ** 16;

function open(input: Input, { format, tables }: Spelling): Source {
  return format === 'packed' ? new PackedSource(input, tables) : new TextSource(input, tables, () => {});
}

function hasHeaderAt({ bytes, start }: Bits, index: number, tables: ChannelTables): boolean {
  const first = (start + index) >>> 3;
  const longest = Math.ceil(mostRawBits(tables, wordsFor(255)) / 8) + 1;
  const source = new PackedSource(Input.of(bytes.subarray(first, first + longest)), tables);
  source.skip((start + index) & 7);
  try {
    finish(readHeader(source));
    return true;
  } catch (error) {
    if (error instanceof LopsidedError) return false;
    throw error;
  }
}

/** The first frame in a sample: at which bit it starts, and whether a preamble stands before it. */
function findInSample(sample: Uint8Array, spelling: Spelling): { index: number; hasPreamble: boolean } | undefined {
  const { tables } = spelling;
  const { preamble, sync } = marksOf(tables);
  const source = open(Input.of(sample), spelling);
  finish(source.fill(8 * sample.length));
  const bits = source.peek(8 * sample.length);
  tables.begin();
  const index = findPattern(loadBits(bits), sync).find((found) => hasHeaderAt(bits, found + sync.length, tables));
  return index === undefined ? undefined : { index, hasPreamble: hasBitsAt(bits, index - preamble.length, preamble) };
}

/**
 * Skips to the next frame whose header is sound. The spelling in use is tried first; the others find a stream whose
 * opening is lost, or one that follows a cut stream. Undefined at the end of the input.
 */
export function* search(
  input: Input,
  current: Spelling | undefined,
  given: Channel | undefined,
): Wait<Find | undefined> {
  const others = [...new Set([...(given ? [given] : []), ...COMMON_CHANNELS.map(getChannel)])]
    .flatMap((channel) => (['packed', 'text'] as const).map((format) => ({ format, tables: tablesOf(channel) })))
    .filter(({ format, tables }) => format !== current?.format || tables !== current.tables);
  for (let size = FIRST_SAMPLE; ; size = Math.min(LAST_SAMPLE, 2 * size)) {
    input.unmark();
    const hasMore = yield* input.need(size);
    const sample = input.bytes.subarray(0, size);
    for (const spelling of current ? [current, ...others] : others) {
      const found = findInSample(sample, spelling);
      if (!found) continue;
      const source = open(input, spelling);
      yield* source.take(found.index);
      return { source, isNewStream: found.hasPreamble || spelling !== current };
    }
    if (!hasMore) return undefined;
    if (size === LAST_SAMPLE) input.skip(size - OVERLAP);
  }
}
