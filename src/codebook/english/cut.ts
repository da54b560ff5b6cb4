// Cuts text into English symbols at the least cost. The format allows any cut, so this may change.
//
// The cut is a shortest path. A *node* is a place in the text together with the context that holds there, and each
// token that fits at a place is an edge, which costs its codeword and, if its case needs one, a shift. All edges lead
// forward, so one pass settles every node.
//
// Most of the work would go to spelling and splitting words that are listed, which hardly ever pays. So a listed word
// that no letter follows is taken whole, and the search goes on from its end.

import { CASE_BIT, SPACE } from '../../text/ascii.js';
import type { PrefixCode } from '../shared-code.js';
import { MAX_CONTEXTS, OPENING_CONTEXTS, SPACELESS_CONTEXTS } from './contexts.js';
import { AS_LISTED, CAPITALISED, CAPITALS, defaultForm, isLetter, SENTENCE_CASE, SMALL } from './forms.js';
import { extendHash, FIRST_SHIFT, slotOf, type Vocabulary } from './vocabulary.js';

/** Text is cut a window at a time, which bounds the memory and lets the style change. */
const WINDOW_BYTES = 1024;
/** Bytes in the longest word, without its space, and in the longest other token. */
const LONGEST_WORD = 20;
const LONGEST_PIECE = 5;
const FULL_STOP = 0x2e;
const EXCLAMATION_MARK = 0x21;
const QUESTION_MARK = 0x3f;

/** Sorts of longer token: those that are no words, words, and words that no letter follows in the text. */
const PIECES = 0;
const WORDS = 1;
const WHOLE_WORDS = 2;

/** The end of the window that begins at `start`: before a space if one is near, so that no word is split. */
export function windowEnd(text: Uint8Array, start: number): number {
  const limit = start + WINDOW_BYTES;
  if (limit >= text.length) return text.length;
  for (let end = limit; end >= limit - LONGEST_WORD; end--) if (text[end] === SPACE) return end;
  return limit;
}

/** The style that suits a window: capitals if most letters are, or else as most of its sentences start. */
export function chooseStyle(text: Uint8Array, start: number, end: number, style: number, context: number): number {
  let capitalsOverSmall = 0;
  let smallOverCapitalStarts = 0;
  let isOpening = ((OPENING_CONTEXTS >>> context) & 1) === 1;
  for (let offset = start; offset < end; offset++) {
    const byte = text[offset];
    if (isLetter(byte)) {
      const vote = byte & CASE_BIT ? 1 : -1;
      capitalsOverSmall -= vote;
      if (isOpening) smallOverCapitalStarts += vote;
      isOpening = false;
    } else if (byte === FULL_STOP || byte === EXCLAMATION_MARK || byte === QUESTION_MARK) {
      isOpening = offset + 1 < end && text[offset + 1] <= SPACE;
    }
  }
  if (capitalsOverSmall > 0) return CAPITALS;
  if (smallOverCapitalStarts !== 0) return smallOverCapitalStarts > 0 ? SMALL : SENTENCE_CASE;
  return style === CAPITALS && capitalsOverSmall < 0 ? SENTENCE_CASE : style;
}

/** The lowest number in a set that is a bit mask. */
function lowestOf(set: number): number {
  return 31 - Math.clz32(set & -set);
}

/** It reuses its arrays, so a cut is valid until the next. */
export class Cutter {
  /** The symbols of the latest cut, last first. */
  readonly symbols = new Uint16Array(2 * WINDOW_BYTES);
  /** By place in the window: the set of contexts in which a path arrives there. */
  private readonly reached = new Int32Array(WINDOW_BYTES + 1);
  /** By node, which is place x MAX_CONTEXTS + context: the cost of the best path so far, and its last edge. */
  private readonly costs = new Int32Array((WINDOW_BYTES + 1) * MAX_CONTEXTS);
  private readonly lastNodes = new Uint16Array(this.costs.length);
  private readonly lastSymbols = new Uint16Array(this.costs.length);
  /** The form that the edge's shift asks for, or AS_LISTED if it has no shift. */
  private readonly lastShifts = new Uint8Array(this.costs.length);
  /** By context. Set these before a cut. */
  codes: readonly PrefixCode[] = [];
  private style = SENTENCE_CASE;

  constructor(private readonly vocabulary: Vocabulary) {}

  /** Cuts one window, and returns the number of symbols. */
  cut(text: Uint8Array, start: number, end: number, style: number, context: number): number {
    const { reached, costs } = this;
    const length = end - start;
    this.style = style;
    reached.fill(0, 0, length + 1);
    reached[0] = 1 << context;
    costs[context] = 0;
    for (let place = 0; place < length; ) {
      const offset = start + place;
      // A word starts here or after this space. If it is not taken whole, the space as a byte leads to a spaceless
      // context, so the next round tries every word.
      const isSpaceless = (reached[place] & SPACELESS_CONTEXTS) !== 0;
      if (isSpaceless || text[offset] === SPACE) {
        const skip = isSpaceless ? 0 : 1;
        const wordLength = this.tryLonger(text, offset + skip, end, place + skip, WHOLE_WORDS);
        if (wordLength > 0) {
          place += skip + wordLength;
          continue;
        }
        if (isSpaceless) this.tryLonger(text, offset, end, place, WORDS);
      }
      // Every byte is a symbol, so some edge always leaves. A capital may also be a small letter in another form.
      const byte = text[offset];
      this.tryToken(byte, text, offset, place, false);
      if (isLetter(byte) && !(byte & CASE_BIT)) this.tryToken(byte | CASE_BIT, text, offset, place, false);
      this.tryLonger(text, offset, end, place, PIECES);
      place++;
    }
    return this.walkBack(length);
  }

  /** Tries the longer tokens of one sort at `offset`. Returns the length of the longest that fits, or 0. */
  private tryLonger(text: Uint8Array, offset: number, end: number, place: number, sort: number): number {
    const { slots, starts, pool } = this.vocabulary;
    const isWord = sort !== PIECES;
    const limit = Math.min(end, offset + (isWord ? LONGEST_WORD : LONGEST_PIECE));
    let hash = isWord ? 1 : 0;
    let longest = 0;
    for (let after = offset; after < limit && text[after] !== SPACE; ) {
      hash = extendHash(hash, text[after++]);
      if (sort === WHOLE_WORDS && after < end && isLetter(text[after])) continue;
      for (let slot = slotOf(hash); slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
        const symbol = slots[slot];
        const length = starts[symbol + 1] - starts[symbol] - 1;
        const isLike = length === after - offset && (pool[starts[symbol]] === SPACE) === isWord;
        if (isLike && this.tryToken(symbol, text, offset, place, isWord)) longest = length;
      }
    }
    return longest;
  }

  /** Whether the text at `offset` is a symbol in some form; if so, adds its edges. A word's space lies before `offset`. */
  private tryToken(symbol: number, text: Uint8Array, offset: number, place: number, isWord: boolean): boolean {
    const { starts, pool } = this.vocabulary;
    const first = starts[symbol] + 1;
    const length = starts[symbol + 1] - first;
    let forms = (1 << CAPITALISED) | (1 << SMALL) | (1 << CAPITALS) | (1 << AS_LISTED);
    for (let index = 0; index < length; index++) {
      const listed = pool[first + index];
      const byte = text[offset + index];
      if (isLetter(listed) && (listed | CASE_BIT) === (byte | CASE_BIT)) {
        const isSmall = (byte & CASE_BIT) !== 0;
        forms &= ~(1 << (isSmall ? CAPITALS : SMALL));
        if (byte !== listed) forms &= ~(1 << AS_LISTED);
        if (index === 0 ? isSmall : byte !== listed) forms &= ~(1 << CAPITALISED);
      } else if (byte !== listed) return false;
    }
    if (forms === 0) return false;
    const { reached } = this;
    this.addEdges(symbol, forms, isWord, place, reached[place] & (isWord ? SPACELESS_CONTEXTS : -1), place + length);
    if (isWord && place > 0 && text[offset - 1] === SPACE) {
      this.addEdges(symbol, forms, isWord, place - 1, reached[place - 1] & ~SPACELESS_CONTEXTS, place + length);
    }
    return true;
  }

  /** Edges from place `from`, in each of a set of contexts, to place `to`. `forms` is the set of forms that fit. */
  private addEdges(symbol: number, forms: number, isWord: boolean, from: number, contexts: number, to: number): void {
    if (contexts === 0) return;
    const { vocabulary, reached, costs } = this;
    const next = vocabulary.contextAfter(symbol);
    const target = to * MAX_CONTEXTS + next;
    for (let rest = contexts; rest !== 0; rest &= rest - 1) {
      const context = lowestOf(rest);
      const source = from * MAX_CONTEXTS + context;
      const code = this.codes[context];
      let cost = costs[source] + code.costOf(symbol);
      let shift = AS_LISTED;
      if (!((forms >>> defaultForm(this.style, context, isWord)) & 1)) {
        // A token is listed small or with a capital first, so one of the shifts fits whenever its listed form does.
        shift = lowestOf(forms);
        cost += code.costOf(FIRST_SHIFT + shift);
      }
      if ((reached[to] >>> next) & 1 && costs[target] <= cost) continue;
      reached[to] |= 1 << next;
      costs[target] = cost;
      this.lastNodes[target] = source;
      this.lastSymbols[target] = symbol;
      this.lastShifts[target] = shift;
    }
  }

  /** The node of the cheapest path to a place, which some path must have reached. */
  private cheapestNode(place: number): number {
    const { costs } = this;
    let node = -1;
    for (let rest = this.reached[place]; rest !== 0; rest &= rest - 1) {
      const rival = place * MAX_CONTEXTS + lowestOf(rest);
      if (node < 0 || costs[rival] < costs[node]) node = rival;
    }
    return node;
  }

  private walkBack(length: number): number {
    const { symbols } = this;
    let count = 0;
    for (let node = this.cheapestNode(length); node >= MAX_CONTEXTS; node = this.lastNodes[node]) {
      symbols[count++] = this.lastSymbols[node];
      if (this.lastShifts[node] !== AS_LISTED) symbols[count++] = FIRST_SHIFT + this.lastShifts[node];
    }
    return count;
  }
}
