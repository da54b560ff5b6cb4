// The container, which labels a packed stream with its version and its channel. See "Packed" in docs/format.md.

import type { Channel } from '../channel/channel.js';
import { addNumber, Fields } from '../codec/fields.js';
import { PACKED_START } from '../medium/medium.js';
import { bytesFrom, concatBytes, decodeUtf8, encodeUtf8 } from '../platform/bytes.js';

/** No UTF-8 text starts with 0x89 or 0x8a, so one byte tells a packed stream or a packed bare message from text. */
export const CONTAINER_MAGIC: readonly number[] = [PACKED_START, 0x4c, 0x4f, 0x50];
export const BARE_MARKER = 0x8a;
export const PLAIN_VERSION = 1;
export const PACKET_VERSION = 2;
/** Packet streams that may have check bits, and that end so that another may follow. */
export const MENDING_VERSION = 3;
/** The bytes of a container before its channel's name. */
export const CONTAINER_FIELD_BYTES = 7;

export interface Container {
  readonly version: number;
  readonly name: string;
  readonly start: number;
  /** It may lie beyond the bytes, and the name is then cut. */
  readonly end: number;
}

export function containerOf({ name }: Channel, version: number): Uint8Array {
  return concatBytes([bytesFrom(addNumber([...CONTAINER_MAGIC, version], name.length, 2)), encodeUtf8(name)]);
}

/** No channel's name is longer: it would list 256 costs in full. */
const LONGEST_NAME = 256 * 25;

/** The container that starts at `start`, if one does. */
export function containerAt(bytes: Uint8Array, start: number): Container | undefined {
  const fields = new Fields(bytes, start);
  for (const byte of CONTAINER_MAGIC) if (fields.byte() !== byte) return undefined;
  const version = fields.byte();
  const nameStart = start + CONTAINER_FIELD_BYTES;
  const end = nameStart + Math.min(LONGEST_NAME, fields.number(2));
  return { version, name: decodeUtf8(bytes.subarray(nameStart, end)), start, end };
}

/** The containers in these bytes, from `from` on. */
export function* containersIn(bytes: Uint8Array, from = 0): Generator<Container> {
  const [first] = CONTAINER_MAGIC;
  for (let start = bytes.indexOf(first, from); start >= 0; start = bytes.indexOf(first, start + 1)) {
    const container = containerAt(bytes, start);
    if (container) yield container;
  }
}

export function holdsContainer(bytes: Uint8Array): boolean {
  return !containersIn(bytes).next().done;
}
