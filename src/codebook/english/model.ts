// English as a token model: what each symbol does to the state, and which bytes it stands for. The steps that the
// comments cite are those of "Decoding" in docs/format.md.

import { INVALID } from '../../channel/packing.js';
import { CASE_BIT } from '../../text/ascii.js';
import type { PrefixCode, TokenModel } from '../shared-code.js';
import { MAX_CONTEXTS, SPACELESS_CONTEXTS } from './contexts.js';
import { Cutter, chooseStyle, windowEnd } from './cut.js';
import { CAPITALISED, CAPITALS, defaultForm, isLetter, SMALL } from './forms.js';
import { FIRST_SHIFT, FIRST_STYLE, isToken, SURPRISE_PER_BIT, type Vocabulary } from './vocabulary.js';

// From its lowest bit, a state holds the context, the style, and the form of a pending shift plus one.
const CONTEXT_MASK = MAX_CONTEXTS - 1;
const STYLE_PLACE = 5;
const STYLE_MASK = 0b11 << STYLE_PLACE;
const SHIFT_PLACE = 7;

function inForm(byte: number, form: number, isFirst: boolean): number {
  if (!isLetter(byte)) return byte;
  if (form === CAPITALS || (form === CAPITALISED && isFirst)) return byte & ~CASE_BIT;
  return form === SMALL ? byte | CASE_BIT : byte;
}

export class EnglishModel implements TokenModel {
  readonly symbolCount: number;
  /** Its arrays are large, and a program that only decodes never needs them. */
  private cutter: Cutter | undefined;

  constructor(private readonly vocabulary: Vocabulary) {
    this.symbolCount = vocabulary.symbolCount;
  }

  cut(plain: Uint8Array, first: number, codes: readonly PrefixCode[], send: (symbol: number) => number): number {
    this.cutter ??= new Cutter(this.vocabulary);
    const { cutter } = this;
    cutter.codes = codes;
    const { rankings } = this.vocabulary;
    let state = first;
    let surprise = 0;
    const take = (symbol: number): void => {
      surprise += rankings[state & CONTEXT_MASK].surpriseOf(symbol);
      state = send(symbol);
    };
    for (let start = 0, end = 0; start < plain.length; start = end) {
      end = windowEnd(plain, start);
      const style = chooseStyle(plain, start, end, state >> STYLE_PLACE, state & CONTEXT_MASK);
      if (style !== state >> STYLE_PLACE) take(FIRST_STYLE + style);
      let count = cutter.cut(plain, start, end, style, state & CONTEXT_MASK);
      while (count > 0) take(cutter.symbols[--count]);
    }
    return surprise / SURPRISE_PER_BIT;
  }

  contextOf(state: number): number {
    return state & CONTEXT_MASK;
  }

  /** A shift keeps the context (step 1). Any other symbol sets it, and a style sets the style too (step 4). */
  stateAfter(symbol: number, state: number): number {
    if (isToken(symbol)) return (state & STYLE_MASK) | this.vocabulary.contextAfter(symbol);
    if (symbol < FIRST_STYLE) return state | ((symbol - FIRST_SHIFT + 1) << SHIFT_PLACE);
    return ((symbol - FIRST_STYLE) << STYLE_PLACE) | this.vocabulary.contextAfter(symbol);
  }

  canEnd(state: number): boolean {
    return state >> SHIFT_PLACE === 0;
  }

  /** Shifts and styles have no bytes, and neither may follow a shift (step 1). */
  lengthOf(symbol: number, state: number): number {
    if (!isToken(symbol)) return this.canEnd(state) ? 0 : INVALID;
    return this.vocabulary.starts[symbol + 1] - this.startOf(symbol, state);
  }

  /** Step 3. */
  copyToken(symbol: number, state: number, target: Uint8Array, offset: number): void {
    const { vocabulary } = this;
    const { pool, starts } = vocabulary;
    const shift = (state >> SHIFT_PLACE) - 1;
    const form =
      shift >= 0 ? shift : defaultForm(state >> STYLE_PLACE, state & CONTEXT_MASK, vocabulary.isWord(symbol));
    const text = starts[symbol] + 1;
    const end = starts[symbol + 1];
    for (let from = this.startOf(symbol, state), to = offset; from < end; from++) {
      target[to++] = inForm(pool[from], form, from === text);
    }
  }

  /** Where a symbol's bytes start in the pool: at a word's space, unless the context drops that (step 2). */
  private startOf(symbol: number, state: number): number {
    const hasSpace = this.vocabulary.isWord(symbol) && !((SPACELESS_CONTEXTS >>> (state & CONTEXT_MASK)) & 1);
    return this.vocabulary.starts[symbol] + (hasSpace ? 0 : 1);
  }
}
