// How a packet stream names its channel, so that a decoder needs no flag. Packed, a container gives the name. In text,
// a reader can try each named channel, but not each member of the families `rll` and `dna`. Their streams open with
// the two numbers that tell the member, in letters that every member allows.
import { type Channel, MAX_RUN } from '../../channel/channel.js';
import type { Input } from '../../codec/input.js';
import { CONTAINER_FIELD_BYTES, CONTAINER_MAGIC, containerAt, type Format, PACKET_VERSION } from '../blocks/marks.js';
import { BitGraph, letterBitsOf } from './bit-graph.js';

/** What an intact opening states. The name need not be that of a channel. */
export interface Opening {
  readonly name: string;
  readonly format: Format;
  /** Bytes from where the input stands. */
  readonly start: number;
}

const FAMILY = /^(?:dna:|(rll):\d+,)(\d+),?(\d*)$/;
/** Each of the two numbers has so many binary digits, lowest first. */
const DIGITS = 12;
/** The bases for the digits 0 and 1 at even places, and then at odd ones. No base repeats, and G and C stay balanced. */
const BASES = 'ATCG';
/** The search for openings sees text as tokens: a run of cells is its number of zeros, and a base is this or more. */
const FIRST_BASE = 2 ** 30;

function namingLetters({ name, spellings }: Channel): number[] {
  const [, isTrack, longest, bound] = FAMILY.exec(name) ?? [];
  if (!longest) return [];
  const numbers = Number(longest) + (Number(bound) << DIGITS);
  const digits = Array.from({ length: 2 * DIGITS }, (_, place) => (numbers >> place) & 1);
  // Two equal runs bring a track's running sum back to where it was.
  if (isTrack) return [0, ...digits.flatMap((digit) => [digit, digit])];
  return digits.map((digit, place) => spellings.indexOf(BASES[2 * (place % 2) + digit]));
}

/** The bits that lead from the channel's start to the first sync mark. */
export function openingOf(channel: Channel): number[] {
  const graph = BitGraph.of(channel);
  const letterBits = letterBitsOf(channel);
  const bits = namingLetters(channel).flatMap((letter) => letterBits[letter]);
  return [...bits, ...graph.wayHome(bits.reduce((node, bit) => graph.next[2 * node + bit], 0))];
}

/** The name that the latest tokens spell, and the index of the first of them. */
function spelledName(tokens: readonly number[]): [name: string, first: number] | undefined {
  const isTrack = tokens[tokens.length - 1] < FIRST_BASE;
  const width = isTrack ? 2 : 1;
  const first = tokens.length - 2 * DIGITS * width;
  // The top digit of a track's K is 0, so its runs are the shortest.
  const shortest = tokens[first + 2 * DIGITS - 1];
  let numbers = 0;
  for (let place = 0; place < 2 * DIGITS; place++) {
    const token = tokens[first + width * place];
    const digit = token - (isTrack ? shortest : FIRST_BASE + 2 * (place % 2));
    if ((digit !== 0 && digit !== 1) || token !== tokens[first + width * place + width - 1]) return undefined;
    numbers |= digit << place;
  }
  const [longest, bound] = [numbers % 2 ** DIGITS, numbers >> DIGITS];
  const name = `${isTrack ? `rll:${shortest},` : 'dna:'}${longest}${bound ? `,${bound}` : ''}`;
  const isPossible = isTrack ? shortest < longest && longest <= MAX_RUN : longest > 0;
  return isPossible ? [name, Math.max(0, first - width + 1)] : undefined;
}

/** Yields the openings from `start` on, and undefined whenever it has reached `limit()`. It skips no input. */
export function* findOpenings(input: Input, start: number, limit: () => number): Generator<Opening | undefined> {
  const [tokens, starts]: number[][] = [[], []];
  let zeros = 0;
  for (let place = start; ; yield) {
    for (const { bytes } = input; place < Math.min(bytes.length, limit()); place++) {
      const byte = bytes[place];
      if (byte === CONTAINER_MAGIC[0]) {
        const { version, name = '', end = 0 } = containerAt(bytes, place) ?? {};
        const isOfPackets = version === PACKET_VERSION;
        if (!input.hasEnded && bytes.length < (isOfPackets ? end : place + CONTAINER_FIELD_BYTES)) break;
        if (isOfPackets) yield { name, format: 'packed', start: place };
      }
      if (byte <= 0x20) continue;
      if (zeros === 0) starts[tokens.length] = place;
      if (byte === 0x30) zeros++;
      else {
        const base = BASES.indexOf(String.fromCharCode(byte & ~0x20));
        const isToken = byte === 0x31 || base >= 0;
        tokens.push(byte === 0x31 ? zeros : isToken ? FIRST_BASE + base : -FIRST_BASE);
        zeros = 0;
        const [name, first = 0] = (isToken && spelledName(tokens)) || [];
        if (name) yield { name, format: 'text', start: starts[first] };
      }
    }
  }
}
