// The fixed parts of a stream: the container that opens a packed one, the preamble, and the sync mark before each
// frame. The last two are written a bit to a letter, so they can be found without decoding anything.
import type { Channel } from '../../channel/channel.js';
import { cheapestTwo } from '../../channel/costs.js';
import { type Bits, packLetters } from '../../channel/packing.js';
import type { KernelChannel } from '../../kernel/channel.js';
import { bytesFrom, concatBytes, crc32, decodeUtf8, encodeUtf8 } from '../../platform/bytes.js';

export type Format = 'packed' | 'text';

export const VERSION = 1;
/** The version of a stream that is wrapped in packets. */
export const PACKET_VERSION = 2;
/** No UTF-8 text starts with 0x89 or 0x8a, so one byte tells the formats apart. */
export const CONTAINER_MAGIC: readonly number[] = [0x89, 0x4c, 0x4f, 0x50];
export const BARE_MARKER = 0x8a;
export const PREAMBLE_MAGIC: readonly number[] = [0x4c, 0x6f];
const SYNC = [0xd0, 0xa4];

export function containerOf({ name }: Channel, version = VERSION): Uint8Array {
  const fields = bytesFrom([...CONTAINER_MAGIC, version, name.length & 0xff, name.length >> 8]);
  return concatBytes([fields, encodeUtf8(name)]);
}

/** The bytes of a container before its channel's name. */
export const CONTAINER_FIELD_BYTES = 7;
/** No channel's name is longer: it would list 256 costs in full. */
const LONGEST_NAME = 256 * 25;

/** The container that starts at `start`, if one does. Its `end` may lie beyond the bytes, and its name be cut. */
export function containerAt(
  bytes: Uint8Array,
  start: number,
): { version: number; name: string; end: number } | undefined {
  if (bytes[start] !== CONTAINER_MAGIC[0]) return undefined;
  if (CONTAINER_MAGIC.some((byte, place) => bytes[start + place] !== byte)) return undefined;
  const nameStart = start + CONTAINER_FIELD_BYTES;
  const end = nameStart + Math.min(LONGEST_NAME, bytes[nameStart - 2] | (bytes[nameStart - 1] << 8));
  return { version: bytes[nameStart - 3], name: decodeUtf8(bytes.subarray(nameStart, end)), end };
}

/** Tells apart channels that share their spellings. */
export function channelCheck({ name }: Channel): number {
  return crc32(encodeUtf8(name)) & 0xffff;
}

/** The first and the last letter: on an RLL channel they show D and K. */
export function extremeLetters({ costs }: Channel): number[] {
  return [0, costs.length - 1];
}

/** The binary digits of each byte, lowest first, as the marks send them. */
export function digitsOfBytes(bytes: readonly number[]): number[] {
  return bytes.flatMap((byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1));
}

function lettersOfBytes(bytes: readonly number[], { costs }: Channel): number[] {
  const letters = cheapestTwo(costs);
  return digitsOfBytes(bytes).map((digit) => letters[digit]);
}

interface Marks {
  readonly preamble: Bits;
  readonly sync: Bits;
}

const cache = new WeakMap<Channel, Marks>();

export function marksOf({ channel, packing }: KernelChannel): Marks {
  let marks = cache.get(channel);
  if (!marks) {
    const check = channelCheck(channel);
    const fields = lettersOfBytes([...PREAMBLE_MAGIC, VERSION, check & 0xff, check >> 8], channel);
    marks = {
      preamble: packLetters([...extremeLetters(channel), ...fields], packing),
      sync: packLetters(lettersOfBytes(SYNC, channel), packing),
    };
    cache.set(channel, marks);
  }
  return marks;
}
