import { at, join } from './bytes.js';
import type { Channel } from './channel.js';
import { type ReferenceOptions, referenceRead } from './decode.js';
import { headerLetters } from './header.js';
import { preamble, syncMark } from './marks.js';
import { rawLetters } from './raw.js';
import { type Format, writeLetters } from './spellings.js';
import type { Block } from './stream.js';

export { varint, word32 } from './bytes.js';
export { channelOf } from './channel.js';
export { rawLetters };

export interface Frame {
  /** The header's bytes after the size and before the CRC. */
  header: readonly number[];
  table?: Uint8Array | undefined;
  /** Letters. */
  payload?: readonly number[] | undefined;
}

/** Far faster than `flat` on long lists. */
function chain(parts: Iterable<readonly number[]>): number[] {
  const letters: number[] = [];
  for (const part of parts) for (const letter of part) letters.push(letter);
  return letters;
}

/** Writes the frames as they are, possible or not. The end mark is a frame like any other, and is not added. */
export function forge(channel: Channel, frames: readonly Frame[], format: Format = 'packed'): Uint8Array {
  const parts = frames.flatMap(({ header, table, payload }) => [
    syncMark(channel),
    headerLetters(channel, header),
    rawLetters(channel, table ?? []),
    payload ?? [],
  ]);
  return writeLetters(channel, chain([preamble(channel), ...parts]), format);
}

function payloadOf(channel: Channel, { code, lanes }: Block): number[] {
  if (!code) return chain(lanes.map((lane) => rawLetters(channel, lane.plain)));
  const codewords = code.tokens.map((_, symbol) => code.codeword(symbol));
  return chain(lanes.map((lane) => chain(lane.symbols.map((symbol) => at(codewords, symbol)))));
}

/** Writes the input's streams again from their headers, tables, symbols and raw bytes, never from their letters. */
export function referenceRewrite(input: Uint8Array, options: ReferenceOptions = {}): Uint8Array {
  const streams = referenceRead(input, options).map(({ channel, format, blocks, endHeader }) => {
    const frames = blocks.map((block) => ({
      header: block.header,
      table: block.table,
      payload: payloadOf(channel, block),
    }));
    if (options.bare) return writeLetters(channel, chain(frames.map((frame) => frame.payload)), format, true);
    return forge(channel, [...frames, { header: endHeader }], format);
  });
  return join(streams);
}
