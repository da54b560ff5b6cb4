// The check of a message: a hash of its body, sent in front of it as one word of a Varn code. See "Messages" in
// docs/format.md. All of this is format, and needs only whole numbers, so that a small radio can do the same.
//
// The hash is a sum with one term for each letter and its distance from the end. So a search for errors can work out the
// hash of an edited body in a few steps, however long the body is.
import type { Channel } from '../../channel/channel.js';
import { type VarnSignature, varnSignature } from '../../channel/levels.js';
import { traitsOf } from '../../channel/named.js';
import { GOLDEN_RATIO, mix } from '../../platform/hash.js';
import { memoize } from '../../platform/memoize.js';

/** The check of a message that is not mended has this many bits, whatever its length. */
const DETECTING_BITS = 16;
/** Otherwise it has this many more than it takes to number all that the mending tries. */
const SPARE_BITS = 11;
const MOST_BITS = 48;
/** An ear can split a character, or run two together, in fewer ways than this. */
const EAR_ERRORS = 8;

/** The stated chance that a ruined message gives wrong text. */
export function wrongTextChance(repair: number): number {
  return repair === 0 ? 1e-4 : 2 ** -SPARE_BITS;
}

/** The keys of the hash's low and high 32 bits. They tie a message to its codebook and its level of repair. */
export function keysOf(fingerprint: number, repair: number): [low: number, high: number] {
  const low = mix(fingerprint + Math.imul(repair + 1, GOLDEN_RATIO));
  return [low, mix(low + GOLDEN_RATIO)];
}

/** What a letter adds to the hash, if so many letters follow it. */
export function termOf(key: number, following: number, letter: number): number {
  return mix(key + Math.imul(256 * following + letter + 1, GOLDEN_RATIO));
}

/** The hash of the letters from `start` on, in so many bits. */
export function hashOf(keys: readonly number[], letters: readonly number[], start: number, bitCount: number): number {
  const sumWith = (key: number): number => {
    let sum = key;
    for (let place = start; place < letters.length; place++) {
      sum = (sum + termOf(key, letters.length - 1 - place, letters[place])) | 0;
    }
    return sum >>> 0;
  };
  const low = sumWith(keys[0]);
  return bitCount <= 32 ? low % 2 ** bitCount : low + 2 ** 32 * (sumWith(keys[1]) % 2 ** (bitCount - 32));
}

/** The Varn code for all hashes of one size. A node is known by its level, and its index on that level. */
export class CheckCode {
  readonly signature: VarnSignature;
  /** No word has more letters. */
  readonly longest: number;
  /** By level: the leaves on earlier levels. */
  private readonly firstLeaf: number[] = [0];
  /** By level and then by letter: how many of the level's nodes end in a lower letter. */
  private readonly offsets: number[] = [];

  constructor(
    costs: readonly number[],
    readonly bitCount: number,
  ) {
    this.signature = varnSignature(costs, 2 ** bitCount);
    const { steps, inner, leaves } = this.signature;
    this.longest = Math.floor((leaves.length - 1) / Math.min(...steps));
    for (let level = 0; level < leaves.length; level++) {
      this.firstLeaf.push(this.firstLeaf[level] + leaves[level]);
      let offset = 0;
      for (const step of steps) {
        this.offsets.push(offset);
        if (step <= level) offset += inner[level - step];
      }
    }
  }

  /** The word for a hash, found by climbing from its leaf to the root. */
  wordOf(hash: number): number[] {
    const { steps, inner } = this.signature;
    const letters: number[] = [];
    let level = this.firstLeaf.findLastIndex((first) => first <= hash);
    let index = inner[level] + hash - this.firstLeaf[level];
    while (level > 0) {
      let letter = steps.length - 1;
      while (steps[letter] > level || this.offsets[level * steps.length + letter] > index) letter--;
      index -= this.offsets[level * steps.length + letter];
      level -= steps[letter];
      letters.push(letter);
    }
    return letters.reverse();
  }

  /** The index on `level` of the child, along `letter`, of the inner node with this index. NaN if no node is there. */
  childIndex(level: number, index: number, letter: number): number {
    return index + (this.offsets[level * this.signature.steps.length + letter] ?? Number.NaN);
  }

  /** The hash that a node stands for, if it is not inner; or -1 if it is no leaf either. */
  hashAt(level: number, index: number): number {
    const leaf = index - this.signature.inner[level];
    return leaf < this.signature.leaves[level] ? this.firstLeaf[level] + leaf : -1;
  }

  /** The hash in the word at `start`, and where that word ends; undefined if the letters there are no word. */
  read(letters: readonly number[], start: number): { hash: number; end: number } | undefined {
    const { steps, inner } = this.signature;
    let level = 0;
    let index = 0;
    let end = start;
    for (; index < inner[level] && letters[end] >= 0; end++) {
      level += steps[letters[end]];
      index = this.childIndex(level, index, letters[end]);
    }
    const hash = index < inner[level] ? -1 : this.hashAt(level, index);
    return hash < 0 ? undefined : { hash, end };
  }
}

/** The checks of one channel, at each level of repair. */
export class Checks {
  /** At most so many edits of one error each start at any letter. */
  readonly editsPerLetter: number;
  private readonly codes: CheckCode[] = [];

  static readonly of: (channel: Channel) => Checks = /* @__PURE__ */ memoize((channel) => new Checks(channel));

  private constructor(private readonly channel: Channel) {
    this.editsPerLetter = 2 * channel.costs.length + (traitsOf(channel).signal === 'character' ? EAR_ERRORS : 0);
  }

  codeOf(bitCount: number): CheckCode {
    this.codes[bitCount] ??= new CheckCode(this.channel.costs, bitCount);
    return this.codes[bitCount];
  }

  /** The bits in the check of a body of so many letters. Each wrong candidate passes with the chance 2^-bits. */
  bitsFor(bodyLetters: number, repair: number): number {
    if (repair === 0) return DETECTING_BITS;
    const isEnough = (bitCount: number, checkLetters: number): boolean => {
      const edits = this.editsPerLetter * (bodyLetters + checkLetters);
      return 2 ** (bitCount - SPARE_BITS) >= (repair === 1 ? edits : (edits * edits) / 2);
    };
    let bitCount = DETECTING_BITS;
    // The first test only saves making codes that are far too small.
    for (; bitCount < MOST_BITS; bitCount++) {
      if (isEnough(bitCount, 1) && isEnough(bitCount, this.codeOf(bitCount).longest)) break;
    }
    return bitCount;
  }

  /** The codes that the check may be in, if a whole message has about so many letters, give or take `slack`. */
  codesFor(letterCount: number, repair: number, slack: number): CheckCode[] {
    const most = this.bitsFor(letterCount + slack, repair);
    const fewest = this.bitsFor(Math.max(0, letterCount - slack - this.codeOf(most).longest), repair);
    return Array.from({ length: most - fewest + 1 }, (_, more) => this.codeOf(fewest + more));
  }
}
