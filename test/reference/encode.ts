// Writing. It makes no choices of its own: it forges a stream from given fields, or writes again one that was read.
import { at, join } from './bytes.js';
import type { Channel } from './channel.js';
import { readCodebook, withGuardLetters } from './codebook.js';
import { type PacketStream, type ReferenceOptions, referenceRead } from './decode.js';
import { descriptorBytes, forgePackets, packetsOf } from './packets.js';
import { type Format, writeLetters } from './spellings.js';
import { type Block, headerLetters, preamble, type Stream, syncMark } from './stream.js';
import { rawLetters } from './trees.js';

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
  if (!code) return chain(lanes.map((lane) => rawLetters(channel, lane.bytes)));
  const codewords = code.tokens.map((_, symbol) => code.codeword(symbol));
  return chain(lanes.map((lane) => chain(lane.symbols.map((symbol) => at(codewords, symbol)))));
}

function rewritePlain(
  { channel, format, blocks, endHeader }: Stream,
  { bare, codebook }: ReferenceOptions,
): Uint8Array {
  const frames = blocks.map((block) => ({
    header: block.header,
    table: block.table,
    payload: payloadOf(channel, block),
  }));
  if (!bare) return forge(channel, [...frames, { header: endHeader }], format);
  return writeLetters(channel, withGuardLetters(readCodebook(codebook), at(frames, 0).payload), format, true);
}

function rewritePackets({ channel, format, groups }: PacketStream, options: ReferenceOptions): Uint8Array {
  const inner = referenceRewrite(join(groups.map(({ data }) => data)), options);
  const packets = groups.flatMap((group) => {
    const { position, length, packetSize, parityCount } = group;
    const bytes = join([Uint8Array.from(descriptorBytes(group)), inner.subarray(position, position + length)]);
    const { version, level, isAfterIdle } = at(group.packets, 0);
    const [first, ...others] = packetsOf(bytes, packetSize, parityCount).map((each) => ({ ...each, version, level }));
    return [{ ...first, isAfterIdle }, ...others];
  });
  return forgePackets(channel, packets, format);
}

/** Writes the input's streams again from their fields, tables, symbols and raw bytes, never from their letters. */
export function referenceRewrite(input: Uint8Array, options: ReferenceOptions = {}): Uint8Array {
  const rewrite = (stream) => ('groups' in stream ? rewritePackets(stream, options) : rewritePlain(stream, options));
  return join(referenceRead(input, options).map(rewrite));
}
