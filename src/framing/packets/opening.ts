// How a packet stream names its channel, so that a decoder needs no flag. Packed, a container gives the name. In text,
// a reader can try each named channel, but not each member of the families `rll` and `dna`. Their streams open with
// the two numbers that tell the member, in letters that every member allows.
// See "Start and end" in docs/format.md.
import { type Channel, MAX_RUN } from '../../channel/channel.js';
import { hasState } from '../../channel/graph.js';
import type { Input } from '../../codec/input.js';
import type { Spelling } from '../../medium/medium.js';
import { PACKED } from '../../medium/packed.js';
import { digitsOf } from '../../medium/tape.js';
import { TEXT } from '../../medium/text.js';
import { CASE_BIT, ONE, SPACE, ZERO } from '../../text/ascii.js';
import { CONTAINER_FIELD_BYTES, CONTAINER_MAGIC, containerAt, MENDING_VERSION, PACKET_VERSION } from '../container.js';
import { BitGraph, letterBitsOf } from './bit-graph.js';

/** What an intact opening states. The name need not be that of a channel. */
export interface Opening {
  readonly name: string;
  readonly spelling: Spelling;
  /** Where it starts and ends in the input. */
  readonly offset: number;
  readonly end: number;
}

const FAMILY = /^(?:dna:|(rll):\d+,)(\d+),?(\d*)$/;
/** Each of the two numbers has so many binary digits, lowest first. */
export const DIGITS = 12;
/** The bases for the digits 0 and 1 at even places, and then at odd ones. No base repeats, and G and C stay balanced. */
const BASES = 'ATCG';
/** The search for openings sees text as tokens: a run of cells is its number of zeros, and a base is this or more. */
const FIRST_BASE = 2 ** 30;
const OPENING_TOKENS = 4 * DIGITS + 1;
/** No opening is followed by fewer bytes than this before its first packet ends. */
const FEWEST_BYTES = 16;
/** A track whose bound times its letters is more than this takes long to solve. */
const LARGE_TRACK = 2 ** 12;
const BOUNDED_TRACK = /^rll:(\d{1,2}),(\d{1,2}),(\d+)$/;

function namingLetters({ name, spellings }: Pick<Channel, 'name' | 'spellings'>): number[] {
  const [, isTrack, longest, bound] = FAMILY.exec(name) ?? [];
  if (!longest) return [];
  const numbers = Number(longest) + (Number(bound) << DIGITS);
  const digits = Array.from({ length: 2 * DIGITS }, (_, place) => (numbers >> place) & 1);
  // Two equal runs bring a track's running sum back to where it was.
  if (isTrack) return [0, ...digits.flatMap((digit) => [digit, digit])];
  return digits.map((digit, place) => spellings.indexOf(BASES[2 * (place % 2) + digit]));
}

/** The bits that lead from the channel's start to the first packet mark. */
export function openingOf(channel: Channel): number[] {
  const graph = BitGraph.of(channel);
  const letterBits = letterBitsOf(channel);
  const bits = namingLetters(channel).flatMap((letter) => letterBits[letter]);
  return [...bits, ...graph.wayHome(bits.reduce((node, bit) => graph.next[2 * node + bit], 0))];
}

/**
 * A few bytes can name a graph that takes a second to solve. That is worthwhile only once a packet's worth of input
 * follows them, which after a container must show either half of the naming letters.
 */
export function isWorthSolving({ name, spelling, end }: Opening, input: Input): boolean {
  if (!hasState({ name })) return true;
  const { hasEnvelope } = spelling;
  const start = hasEnvelope ? end + name.length : end;
  if (input.end - start < FEWEST_BYTES) return false;
  const [shortest, longest, bound] = BOUNDED_TRACK.exec(name)?.slice(1).map(Number) ?? [];
  if (!hasEnvelope || !(bound * (longest - shortest) > LARGE_TRACK)) return true;
  const runs = namingLetters({ name, spellings: [] }).map((letter) => `${'0'.repeat(shortest + letter)}1`);
  const bytes = input.between(start, start + Math.ceil(runs.join('').length / 4));
  const received = digitsOf({ bytes, start: 0, length: 8 * bytes.length });
  return [runs.slice(0, 2 * DIGITS), runs.slice(2 * DIGITS)].some((half) => received.includes(half.join('')));
}

/** The name that the latest tokens spell, and the index of the first of them. */
function spelledName(tokens: readonly number[]): { name: string; first: number } | undefined {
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
  const longest = numbers % 2 ** DIGITS;
  const bound = numbers >> DIGITS;
  const name = `${isTrack ? `rll:${shortest},` : 'dna:'}${longest}${bound ? `,${bound}` : ''}`;
  const isPossible = isTrack ? shortest < longest && longest <= MAX_RUN : longest > 0;
  return isPossible ? { name, first: Math.max(0, first - width + 1) } : undefined;
}

/** Finds the openings in an input, from where it stands at first. It uses up none of it. */
export class OpeningFinder {
  /** The offset of the next byte to look at. */
  private offset: number;
  private readonly tokens: number[] = [];
  /** The offset of each token. */
  private readonly starts: number[] = [];
  private zeros = 0;

  constructor(private readonly input: Input) {
    this.offset = input.offset;
  }

  /** The next opening that ends before the offset `limit`, as far as the input has come. */
  next(limit: number): Opening | undefined {
    const { input } = this;
    const { bytes } = input;
    while (this.offset < Math.min(input.end, limit)) {
      const { offset } = this;
      const place = offset - input.offset;
      const mayBeContainer = bytes[place] === CONTAINER_MAGIC[0];
      const container = mayBeContainer ? containerAt(bytes, place) : undefined;
      const isOfPackets = container?.version === PACKET_VERSION || container?.version === MENDING_VERSION;
      const needed = isOfPackets ? container.end : place + CONTAINER_FIELD_BYTES;
      if (mayBeContainer && !input.hasEnded && bytes.length < needed) return undefined;
      this.offset++;
      const opening = this.addToText(bytes[place], offset);
      if (opening) return opening;
      if (isOfPackets) return { name: container.name, spelling: PACKED, offset, end: offset + CONTAINER_FIELD_BYTES };
    }
    return undefined;
  }

  private addToText(byte: number, offset: number): Opening | undefined {
    const { tokens, starts } = this;
    if (byte <= SPACE) return undefined;
    if (this.zeros === 0) starts[tokens.length] = offset;
    if (byte === ZERO) {
      this.zeros++;
      return undefined;
    }
    const base = BASES.indexOf(String.fromCharCode(byte & ~CASE_BIT));
    const token = byte === ONE ? this.zeros : FIRST_BASE + base;
    this.zeros = 0;
    // No opening reaches back past a foreign byte, or further than its own length.
    const isForeign = byte !== ONE && base < 0;
    if (isForeign || tokens.push(token) > 16 * OPENING_TOKENS) {
      const dropped = isForeign ? tokens.length + 1 : tokens.length - OPENING_TOKENS;
      tokens.splice(0, dropped);
      starts.splice(0, dropped);
    }
    const spelled = tokens.length >= 2 * DIGITS ? spelledName(tokens) : undefined;
    return spelled && { name: spelled.name, spelling: TEXT, offset: starts[spelled.first], end: offset + 1 };
  }
}
