// The two spellings for a short run of letters that stands alone, in plain JavaScript. They follow the same tables as
// the kernels, whose set-up would cost a message too much. See "Messages" in docs/format.md.
import type { Channel } from '../channel/channel.js';
import { LetterPacker, LetterUnpacker, packingOf } from '../channel/packing.js';
import { SKIP, spell, spellingTrie } from '../channel/spelling.js';
import { characterEnd, copyBytes, decodeUtf8, encodeUtf8 } from '../platform/bytes.js';
import { memoize } from '../platform/memoize.js';

/** Letters as they arrived. What is no letter stands as -1, and `foreign` has its text by its place. */
export interface Heard {
  readonly letters: readonly number[];
  readonly foreign: ReadonlyMap<number, string>;
}

export interface ShortSpelling {
  write(letters: readonly number[], channel: Channel): Uint8Array;
  read(bytes: Uint8Array, channel: Channel): Heard;
}

const trieFor = /* @__PURE__ */ memoize((channel: Channel) => spellingTrie(channel, channel.spellings.map(encodeUtf8)));

function readText(bytes: Uint8Array, channel: Channel): Heard {
  const [trie, restingStates] = trieFor(channel);
  const letters: number[] = [];
  const foreign = new Map<number, string>();
  let state = 0;
  let start = 0;
  const addForeign = (end: number): void => {
    foreign.set(letters.length, decodeUtf8(bytes.subarray(start, end)).trim());
    letters.push(-1);
  };
  for (let offset = 0; offset < bytes.length; ) {
    if (state === 0) start = offset;
    const edge = trie[256 * state + bytes[offset]];
    if (edge < SKIP) letters.push(-2 - edge);
    if (edge !== 0) offset++;
    else {
      // A spelling that breaks off is one error, and the byte that broke it may start the next letter.
      if (state === 0 || trie[bytes[offset]] === 0) offset = characterEnd(bytes, offset);
      addForeign(offset);
    }
    state = Math.max(0, edge);
  }
  if (!restingStates.has(state)) addForeign(bytes.length);
  return { letters, foreign };
}

/** The letters' packed bits, then a one, and zeros to the end of the byte. */
function writePacked(letters: readonly number[], channel: Channel): Uint8Array {
  const packer = new LetterPacker(packingOf(channel));
  for (const letter of letters) packer.write(letter);
  const { bytes, length } = packer;
  bytes[length >> 3] |= 1 << (length & 7);
  return copyBytes(bytes, 0, (length >> 3) + 1);
}

function readPacked(bytes: Uint8Array, channel: Channel): Heard {
  const last = bytes.findLastIndex(Boolean);
  const length = last < 0 ? 0 : 8 * last + 31 - Math.clz32(bytes[last]);
  const unpacker = new LetterUnpacker(packingOf(channel), { bytes, start: 0, length });
  const letters: number[] = [];
  const foreign = new Map<number, string>();
  while (unpacker.count < length) {
    const letter = unpacker.read();
    if (letter < 0) foreign.set(letters.length, '?');
    letters.push(Math.max(-1, letter));
  }
  return { letters, foreign };
}

export const SHORT_TEXT: ShortSpelling = {
  write: (letters, { spellings }) => encodeUtf8(spell(letters, spellings)),
  read: readText,
};

export const SHORT_PACKED: ShortSpelling = { write: writePacked, read: readPacked };
