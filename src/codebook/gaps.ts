// Keeps gaps away from the ends of a bare message. No key can send a gap there, and any trim() removes it, after
// which the rest decodes to other words.
//
// Barring gaps from the start of every codeword would make words 7% dearer on `morse`, and bytes 14%. So a codebook of
// version 2 adds at most one letter to each end. The *guard letter* of an end is the cheapest that has no gap on
// that side. The writer adds it when the message's outermost letter has a gap or is the guard letter itself, so the
// reader may drop it whenever it stands there. See "Guard letters" in docs/format.md.
import type { Channel } from '../channel/channel.js';
import { traitsOf } from '../channel/named.js';
import { type Bits, type CostedBits, LetterUnpacker, packingOf, packLetters } from '../channel/packing.js';

function startsWithGap(channel: Channel, text: string): boolean {
  const { wordGap } = traitsOf(channel);
  return /^\s/.test(text) || (wordGap !== undefined && text.startsWith(wordGap));
}

function endsWithGap(text: string): boolean {
  return /\s$/.test(text);
}

/** One end of a message. */
interface End {
  /** By letter: whether it has a gap on this side. */
  readonly hasGap: readonly boolean[];
  readonly guardLetter: number;
  readonly guardBits: CostedBits;
}

/** Undefined if no letter has a gap on this side. Also if all have, since then no letter can guard it. */
function endOf(channel: Channel, test: (spelling: string) => boolean): End | undefined {
  const { costs, spellings } = channel;
  const hasGap = spellings.map(test);
  const safe = [...costs.keys()].filter((letter) => !hasGap[letter]);
  if (safe.length === 0 || safe.length === costs.length) return undefined;
  const guardLetter = safe.reduce((best, letter) => (costs[letter] < costs[best] ? letter : best));
  return { hasGap, guardLetter, guardBits: packLetters([guardLetter], packingOf(channel)) };
}

function frontOf(channel: Channel): End | undefined {
  return endOf(channel, (spelling) => startsWithGap(channel, spelling));
}

/** The letters that can guard the start and the end, where the channel needs them. */
export function guardLettersOf(channel: Channel): [front: number | undefined, back: number | undefined] {
  return [frontOf(channel)?.guardLetter, endOf(channel, endsWithGap)?.guardLetter];
}

/** Negative if the bits do not end with a whole letter. Packed letters can only be read forward. */
function lastLetter(channel: Channel, bits: Bits): number {
  const unpacker = new LetterUnpacker(packingOf(channel), bits);
  let letter = unpacker.read();
  while (letter >= 0 && unpacker.count < bits.length) letter = unpacker.read();
  return letter;
}

function firstLetter(channel: Channel, bits: Bits): number {
  return new LetterUnpacker(packingOf(channel), bits).read();
}

const NO_LETTER: CostedBits = { bytes: new Uint8Array(0), start: 0, length: 0, cost: 0 };

/** Adds and drops the guard letters. All bits given to it must start at a letter. */
export class GapGuard {
  /** How many bits a reader must leave unread while more input may come: they may be the last guard letter. */
  readonly heldBits: number;
  private readonly front: End | undefined;
  private readonly back: End | undefined;

  /** Unless `isActive`, it adds and drops nothing, as a codebook of version 1 requires. */
  constructor(
    private readonly channel: Channel,
    isActive = true,
  ) {
    this.front = isActive ? frontOf(channel) : undefined;
    this.back = isActive ? endOf(channel, endsWithGap) : undefined;
    this.heldBits = this.back?.guardBits.length ?? 0;
  }

  /** Whether no message starts with a gap, so that any white space before one was added on the way. */
  get guardsStart(): boolean {
    return this.front !== undefined;
  }

  /** What to send before a message that starts with these bits. */
  leadIn(first: Bits): CostedBits {
    return this.front ? this.guard(this.front, firstLetter(this.channel, first)) : NO_LETTER;
  }

  /** What to send after a message that ends with these bits. */
  leadOut(last: Bits): CostedBits {
    return this.back ? this.guard(this.back, lastLetter(this.channel, last)) : NO_LETTER;
  }

  /** How many bits to skip in a received message that starts with these. They must hold its first letter, if any. */
  leadInLength(first: Bits): number {
    const { front, channel } = this;
    return front && firstLetter(channel, first) === front.guardLetter ? front.guardBits.length : 0;
  }

  /** The codewords among the last bits of a received message. */
  beforeLeadOut(last: Bits): Bits {
    const isGuarded = this.back && lastLetter(this.channel, last) === this.back.guardLetter;
    return isGuarded ? { bytes: last.bytes, start: last.start, length: last.length - this.heldBits } : last;
  }

  /** Whether a message whose codewords start and end with these bits still has a gap at an end, once guarded. */
  hasOuterBlank(first: Bits, last: Bits): boolean {
    const { channel } = this;
    const { spellings } = channel;
    if (!this.front && startsWithGap(channel, spellings[firstLetter(channel, first)] ?? '')) return true;
    return !this.back && spellings.some(endsWithGap) && endsWithGap(spellings[lastLetter(channel, last)] ?? '');
  }

  private guard({ hasGap, guardLetter, guardBits }: End, outermost: number): CostedBits {
    return outermost === guardLetter || hasGap[outermost] ? guardBits : NO_LETTER;
  }
}
