// The fixed letters of a plain stream: the preamble, and the sync mark before each frame. They are written a bit to a
// letter, so they can be found without decoding anything. See "Plain streams" in docs/format.md.

import type { Channel } from '../../channel/channel.js';
import { cheapestTwo } from '../../channel/costs.js';
import { type Bits, packLetters } from '../../channel/packing.js';
import type { KernelChannel } from '../../kernel/channel.js';
import { crc32, encodeUtf8 } from '../../platform/bytes.js';
import { memoize } from '../../platform/memoize.js';
import { PLAIN_VERSION } from '../container.js';

export const PREAMBLE_MAGIC: readonly number[] = [0x4c, 0x6f];
const SYNC = [0xd0, 0xa4];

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

export const marksOf = /* @__PURE__ */ memoize(({ channel, packing }: KernelChannel): Marks => {
  const check = channelCheck(channel);
  const fields = lettersOfBytes([...PREAMBLE_MAGIC, PLAIN_VERSION, check & 0xff, check >> 8], channel);
  const preamble = packLetters([...extremeLetters(channel), ...fields], packing);
  return { preamble, sync: packLetters(lettersOfBytes(SYNC, channel), packing) };
});
