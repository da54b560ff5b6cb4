// What English is, whatever the channel: its symbols, and the contexts in which they are coded. "The data" in
// docs/format.md specifies it, and none of it may ever change, since bare messages do not name their codebook.
//
// Each symbol is coded in a *context*, such as "after a determiner" or "inside a number", which the symbol before it
// chose. A context ranks all symbols from likeliest to rarest, so its code on a channel is just counts by level.
// Words are listed once, with a space in front. Their case comes from the message's *style*, or from a *shift*.

import { crc32, encodeUtf8 } from '../../platform/bytes.js';
import { GOLDEN_RATIO } from '../../platform/hash.js';
import { CASE_BIT, SPACE } from '../../text/ascii.js';
import { languageText } from '../language-text.js';

/** Symbols 0 to 255 are the single bytes. Three shifts and three styles follow, then the longer tokens. */
export const FIRST_SHIFT = 256;
export const FIRST_STYLE = 259;
export const FIRST_LONG = 262;

/** Surprise, the negative logarithm of a symbol's chance, is counted in thirds of a bit. */
export const SURPRISE_PER_BIT = 3;

/** Whether a symbol stands for bytes, and is no shift or style. */
export function isToken(symbol: number): boolean {
  return symbol < FIRST_SHIFT || symbol >= FIRST_LONG;
}

/** Symbols come in *groups*: runs of consecutive symbols that every context treats alike. A common word is its own group. */
interface EnglishData {
  /** The symbols from FIRST_SHIFT on. A word starts with its space, and any other symbol with a bar that is no part of it. */
  readonly tokens: string;
  /** By group. */
  readonly sizes: readonly number[];
  /** By group, the context that follows its symbols. This and each of `surprises` is one character a number. */
  readonly next: string;
  /** By context, then by group. */
  readonly surprises: readonly string[];
  /** The frozen codes, by channel and then by context, as `LevelCode` takes them. */
  readonly levels: Readonly<Record<string, readonly (readonly number[])[]>>;
}

/** The character for the number 0. */
const ZERO = 0x23;
const MAX_SURPRISE = 0x7e - ZERO;
const BAR = 0x7c;
const SLOT_BITS = 16;

/** Takes one more byte into a hash that ignores case. A token's hash starts as 1 for a word, and 0 otherwise. */
export function extendHash(hash: number, byte: number): number {
  return Math.imul(hash + (byte | CASE_BIT), GOLDEN_RATIO);
}

export function slotOf(hash: number): number {
  return hash >>> (32 - SLOT_BITS);
}

/** One context's order of the symbols. A symbol's place in it is its *rank*, and the number of its leaf. */
export class Ranking {
  /** By group: the rank of its first symbol. */
  private readonly firstRank: Uint16Array;
  /** The groups, likeliest first. */
  private readonly order: Uint16Array;

  /** A counting sort by surprise, which keeps tied groups in their order. */
  constructor(
    private readonly groupOf: Uint16Array,
    private readonly firstSymbol: Uint16Array,
    private readonly surprises: string,
    sizes: readonly number[],
  ) {
    const groupsBefore = new Uint16Array(MAX_SURPRISE + 2);
    const symbolsBefore = new Uint16Array(MAX_SURPRISE + 2);
    for (let group = 0; group < sizes.length; group++) {
      const after = surprises.charCodeAt(group) - ZERO + 1;
      groupsBefore[after]++;
      symbolsBefore[after] += sizes[group];
    }
    for (let surprise = 1; surprise <= MAX_SURPRISE; surprise++) {
      groupsBefore[surprise] += groupsBefore[surprise - 1];
      symbolsBefore[surprise] += symbolsBefore[surprise - 1];
    }
    this.order = new Uint16Array(sizes.length);
    this.firstRank = new Uint16Array(sizes.length);
    for (let group = 0; group < sizes.length; group++) {
      const surprise = surprises.charCodeAt(group) - ZERO;
      this.order[groupsBefore[surprise]++] = group;
      this.firstRank[group] = symbolsBefore[surprise];
      symbolsBefore[surprise] += sizes[group];
    }
  }

  surpriseOf(symbol: number): number {
    return this.surprises.charCodeAt(this.groupOf[symbol]) - ZERO;
  }

  rankOf(symbol: number): number {
    const group = this.groupOf[symbol];
    return this.firstRank[group] + symbol - this.firstSymbol[group];
  }

  symbolAt(rank: number): number {
    const { order, firstRank } = this;
    let low = 0;
    // No group is empty, so a likely symbol's group is among the first few.
    for (let high = Math.min(order.length, rank + 1); high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if (firstRank[order[middle]] <= rank) low = middle;
      else high = middle;
    }
    return this.firstSymbol[order[low]] + rank - firstRank[order[low]];
  }
}

export class Vocabulary {
  readonly symbolCount: number;
  /** Symbol s is a space or a bar at `pool[starts[s]]`, then its bytes up to `starts[s + 1]`. */
  readonly pool: Uint8Array;
  readonly starts: Uint32Array;
  /** A hash table of the longer tokens, with linear probing. An empty slot holds 0. */
  readonly slots = new Uint16Array(2 ** SLOT_BITS);
  /** By symbol. */
  readonly groupOf: Uint16Array;
  /** By group. */
  readonly firstSymbol: Uint16Array;
  /** By context. */
  readonly rankings: readonly Ranking[];
  /** Stands for all of the above in a fingerprint. */
  readonly checksum: number;
  readonly builtInLevels: EnglishData['levels'];
  private readonly next: string;

  constructor({ tokens, sizes, next, surprises, levels }: EnglishData) {
    this.symbolCount = sizes.reduce((sum, size) => sum + size);
    this.groupOf = new Uint16Array(this.symbolCount);
    this.firstSymbol = new Uint16Array(sizes.length);
    for (let group = 0, symbol = 0; group < sizes.length; symbol += sizes[group++]) {
      this.firstSymbol[group] = symbol;
      this.groupOf.fill(group, symbol, symbol + sizes[group]);
    }
    const text = encodeUtf8(tokens);
    this.pool = new Uint8Array(2 * FIRST_SHIFT + text.length + 1);
    this.pool.set(text, 2 * FIRST_SHIFT);
    this.pool[this.pool.length - 1] = BAR;
    this.starts = new Uint32Array(this.symbolCount + 1);
    for (let byte = 0; byte < FIRST_SHIFT; byte++) {
      this.starts[byte + 1] = 2 * byte + 2;
      this.pool[2 * byte + 1] = byte;
    }
    indexTokens(this.pool, this.starts, this.slots);
    this.next = next;
    this.rankings = surprises.map((row) => new Ranking(this.groupOf, this.firstSymbol, row, sizes));
    this.checksum = crc32(encodeUtf8([sizes, next, ...surprises].join('\n')), crc32(text));
    this.builtInLevels = levels;
  }

  isWord(symbol: number): boolean {
    return this.pool[this.starts[symbol]] === SPACE;
  }

  /** Not for shifts, which leave the context as it is. */
  contextAfter(symbol: number): number {
    return this.next.charCodeAt(this.groupOf[symbol]) - ZERO;
  }
}

/** A copy of a symbol's bytes. A word keeps its space. */
export function tokenOf(vocabulary: Vocabulary, symbol: number): Uint8Array {
  const { pool, starts } = vocabulary;
  return pool.slice(starts[symbol] + (vocabulary.isWord(symbol) ? 0 : 1), starts[symbol + 1]);
}

/** Finds where each token starts, and hashes it in the same pass. */
function indexTokens(pool: Uint8Array, starts: Uint32Array, slots: Uint16Array): void {
  let offset = starts[FIRST_SHIFT];
  for (let symbol = FIRST_SHIFT; symbol + 1 < starts.length; symbol++) {
    let hash = pool[offset++] === SPACE ? 1 : 0;
    for (let byte = pool[offset]; byte !== SPACE && byte !== BAR; byte = pool[++offset]) hash = extendHash(hash, byte);
    starts[symbol + 1] = offset;
    if (symbol < FIRST_LONG) continue;
    let slot = slotOf(hash);
    while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = symbol;
  }
}

let loaded: Vocabulary | undefined;

/** Loads the words on the first call. */
export function englishVocabulary(): Vocabulary {
  loaded ??= new Vocabulary(JSON.parse(languageText('english')));
  return loaded;
}
