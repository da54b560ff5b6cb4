// A learned token model: which bytes each symbol stands for, and how likely it is in each context.
// See "Learned codebooks" in docs/format.md; the steps that the comments cite are those of its "Reading symbols".
import { INVALID } from '../../channel/packing.js';
import type { SymbolOrder } from '../level-code.js';
import type { TokenModel } from '../shared-code.js';
import { Cutter, type Prices, WINDOW_BYTES } from './cut.js';
import {
  CAPITALISED,
  CAPITALISES,
  CAPITALS,
  CONTEXT_MASK,
  DROPS_SPACE,
  FIRST_STYLE,
  isWord,
  MAX_SURPRISE,
  PENDING,
  recase,
  SMALL,
  STYLE_PLACE,
  SURPRISE_PER_BIT,
  styleOf,
  type Tables,
} from './tables.js';

/** Each symbol's place in a context's order, by a counting sort. */
function ranksOf({ contexts, groups, surprises }: Tables, context: number): Uint16Array {
  const row = contexts[context];
  const before = new Uint16Array(2 * MAX_SURPRISE + 2);
  const ranks = new Uint16Array(groups.length);
  for (let symbol = 0; symbol < ranks.length; symbol++) {
    ranks[symbol] = row[groups[symbol]] + surprises[symbol];
    before[ranks[symbol] + 1]++;
  }
  for (let surprise = 1; surprise < before.length; surprise++) before[surprise] += before[surprise - 1];
  for (let symbol = 0; symbol < ranks.length; symbol++) ranks[symbol] = before[ranks[symbol]]++;
  return ranks;
}

export class LearnedModel implements TokenModel {
  readonly symbolCount: number;
  /** A program that only decodes never needs it. */
  private cutter: Cutter | undefined;

  constructor(readonly tables: Tables) {
    this.symbolCount = tables.tokens.length;
  }

  surpriseOf(symbol: number, context: number): number {
    const { contexts, groups, surprises } = this.tables;
    return contexts[context][groups[symbol]] + surprises[symbol];
  }

  /** The symbols by rising surprise, and then by number. A message meets few contexts, so each is sorted on first use. */
  orderIn(context: number): SymbolOrder {
    const { symbolCount, tables } = this;
    let ranks: Uint16Array | undefined;
    let symbols: Uint16Array | undefined;
    return {
      rankOf(symbol) {
        ranks ??= ranksOf(tables, context);
        return ranks[symbol];
      },
      symbolAt(rank) {
        if (!symbols) {
          symbols = new Uint16Array(symbolCount);
          for (let symbol = 0; symbol < symbols.length; symbol++) symbols[this.rankOf(symbol)] = symbol;
        }
        return symbols[rank];
      },
    };
  }

  cut(plain: Uint8Array, first: number, codes: Prices, send: (symbol: number) => number): number {
    this.cutter ??= new Cutter(this, this.tables);
    let state = first;
    let surprise = 0;
    for (let start = 0; start < plain.length; start += WINDOW_BYTES) {
      for (const symbol of this.cutter.cut(plain, start, state, codes)) {
        surprise += this.surpriseOf(symbol, state & CONTEXT_MASK);
        state = send(symbol);
      }
    }
    return surprise / SURPRISE_PER_BIT;
  }

  contextOf(state: number): number {
    return state & CONTEXT_MASK;
  }

  /** Steps 1 and 4. */
  stateAfter(symbol: number, state: number): number {
    const { tokens, groups, next } = this.tables;
    if (tokens[symbol].length === 0) return PENDING | ((symbol - FIRST_STYLE) << STYLE_PLACE) | (state & CONTEXT_MASK);
    const style = styleOf(state);
    return (style === CAPITALISED ? 0 : style << STYLE_PLACE) | next[groups[symbol]];
  }

  canEnd(state: number): boolean {
    return state < PENDING;
  }

  /** Steps 1 and 2. */
  lengthOf(symbol: number, state: number): number {
    const { tokens, forms } = this.tables;
    const token = tokens[symbol];
    if (token.length === 0 && state >= PENDING) return INVALID;
    return token.length - Number((forms[state & CONTEXT_MASK] & DROPS_SPACE) > 0 && isWord(token));
  }

  /** Step 3. */
  copyToken(symbol: number, state: number, target: Uint8Array, offset: number): void {
    const token = this.tables.tokens[symbol];
    const end = offset + this.lengthOf(symbol, state);
    const start = end - token.length;
    for (let place = offset; place < end; place++) target[place] = token[place - start];
    const style = styleOf(state);
    if (style === SMALL || style === CAPITALS) {
      for (let place = offset; place < end; place++) recase(target, place, end, style);
    } else if (style === CAPITALISED || (this.tables.forms[state & CONTEXT_MASK] & CAPITALISES && isWord(token))) {
      if (end > offset) recase(target, start + Number(isWord(token)), end, CAPITALS);
    }
  }
}
