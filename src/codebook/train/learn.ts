// Learns tables of one size from merged tokens: sort the tokens into classes, count, cut the messages anew,
// and count again. Each class becomes a group, and a context, after those of the base.

import { sumOf } from '../../platform/sum.js';
import { LearnedModel } from '../learned/model.js';
import { FIRST_LEARNED, FIRST_STYLE, type Tables } from '../learned/tables.js';
import { blankTables, chanceOf, surpriseOf } from './base.js';
import { BOUNDARY, exchange, FOREIGN, firstClasses } from './cluster.js';
import type { Merged } from './merge.js';

/** A context's counts are smoothed by this many for each group that it saw (after Witten and Bell). */
const SMOOTHING = 4;
/** Added to each token's count. */
const TOKEN_PRIOR = 0.3;
/** What a context leaves to the other side, before any counts: a language's to the log, and the log's to the base. */
const CROSSING = 1 / 16;
/** The least share that a language keeps in its own contexts, however long the log: at the start, and elsewhere. */
const KEPT_AT_START = 1 / 2;
const KEPT_ELSEWHERE = 3 / 4;
/** The least chance of each style, which a tidy log would never show: at the start, and elsewhere. */
const STYLE_AT_START = 2 ** -7;
const STYLE_ELSEWHERE = 2 ** -12;
/** Passes of the exchange algorithm. */
const FIRST_PASSES = 3;
const LATER_PASSES = 2;

function isStyle(symbol: number): boolean {
  return symbol >= FIRST_STYLE && symbol < FIRST_LEARNED;
}

function normalised(weights: readonly number[]): number[] {
  const sum = sumOf(weights) || 1;
  return weights.map((weight) => weight / sum);
}

/** The symbols of all messages at the least surprise, with a BOUNDARY around each message, and their bits. */
export function cutAll(tables: Tables, messages: readonly Uint8Array[]): { symbols: Int32Array; bits: number } {
  const model = new LearnedModel(tables);
  const codes = tables.forms.map((_, context) => ({ costOf: (symbol: number) => model.surpriseOf(symbol, context) }));
  const symbols = [BOUNDARY];
  let bits = 0;
  for (const message of messages) {
    let state = 0;
    bits += model.cut(message, state, codes, (symbol) => {
      symbols.push(symbol);
      state = model.stateAfter(symbol, state);
      return state;
    });
    symbols.push(BOUNDARY);
  }
  return { symbols: Int32Array.from(symbols), bits };
}

/** Tables in the making. At first the messages are cut as the merges left them. */
export class Learner {
  private readonly base: Tables;
  /** A new token's symbol is its number plus this. */
  private readonly firstNew: number;
  private readonly tokens: readonly Uint8Array[];
  private readonly classCount: number;
  /** By new token. */
  private counts: number[] = [];
  private readonly classes: number[];
  /** The messages as last cut. */
  private symbols: Int32Array = Int32Array.of();

  constructor(
    private readonly language: Tables | undefined,
    { tokens, isSeen, text }: Merged,
    classCount: number,
  ) {
    this.base = language ?? blankTables();
    this.firstNew = this.base.tokens.length;
    // A token stays even if longer ones took all its uses, since it helps to spell what is new.
    const kept = [...tokens.keys()].filter((token) => isSeen[token]);
    const symbols = new Map(kept.map((token, number) => [token, this.firstNew + number]));
    this.tokens = kept.map((token) => tokens[token]);
    this.count(text.map((token) => symbols.get(token) ?? BOUNDARY));
    this.classCount = Math.min(classCount, Math.ceil(kept.length / 2));
    this.classes = firstClasses(this.counts, this.classCount);
    this.cluster(FIRST_PASSES);
  }

  /** Cuts the messages as an encoder would, and learns from that cut. */
  refine(messages: readonly Uint8Array[]): void {
    this.count(cutAll(this.tables(), messages).symbols);
    this.cluster(LATER_PASSES);
  }

  private count(symbols: Int32Array): void {
    this.symbols = symbols;
    this.counts = this.tokens.map(() => 0);
    for (const symbol of symbols) if (symbol >= this.firstNew) this.counts[symbol - this.firstNew]++;
  }

  private cluster(passes: number): void {
    const { firstNew } = this;
    const text = this.symbols
      .filter((symbol) => !isStyle(symbol))
      .map((symbol) => (symbol >= firstNew ? symbol - firstNew : symbol === BOUNDARY ? BOUNDARY : FOREIGN));
    exchange(text, this.classes, this.classCount, passes);
  }

  tables(): Tables {
    const { base, classes, counts } = this;
    const totals = new Array<number>(this.classCount).fill(0);
    for (const [token, count] of counts.entries()) totals[classes[token]] += count + TOKEN_PRIOR;
    const groups = [...base.groups, ...classes.map((number) => base.next.length + number)];
    const next = [...base.next, ...totals.map((_, number) => base.forms.length + number)];
    const forms = [...base.forms, ...totals.map(() => 0)];
    const within = counts.map((count, token) => surpriseOf((count + TOKEN_PRIOR) / totals[classes[token]]));

    const seen = forms.map(() => next.map(() => 0));
    let context = 0;
    for (const symbol of this.symbols) {
      if (symbol !== BOUNDARY) seen[context][groups[symbol]]++;
      if (symbol === BOUNDARY) context = 0;
      else if (!isStyle(symbol)) context = next[groups[symbol]];
    }
    const contexts = this.priors(normalised(totals), seen).map((prior, index) =>
      this.smooth(seen[index], prior, index),
    );
    return {
      tokens: [...base.tokens, ...this.tokens],
      groups,
      surprises: [...base.surprises, ...within],
      next,
      forms,
      contexts,
    };
  }

  /** By context: the chance of each group before its own counts are known. `ofClasses` is that of the new ones. */
  private priors(ofClasses: readonly number[], seen: readonly (readonly number[])[]): number[][] {
    const rows = this.base.contexts.map((row) => normalised(row.map(chanceOf)));
    const typical = normalised(rows[0].map((_, group) => sumOf(rows.map((row) => row[group]))));
    /** The base's groups take this share, and the new ones the rest. */
    const join = (row: readonly number[], share: number): number[] => [
      ...row.map((chance) => chance * share),
      ...ofClasses.map((chance) => chance * (1 - share)),
    ];
    const withShares = (inBaseContext: number, inNewContext: number): number[][] =>
      seen.map((_, context) => (rows[context] ? join(rows[context], inBaseContext) : join(typical, inNewContext)));
    if (!this.language) return withShares(1 / 2, CROSSING / 4);
    // The log's contexts fall back on the language as often as the log as a whole does.
    const inLanguage = sumOf(seen.map((row) => sumOf(row.slice(0, typical.length))));
    return withShares(1 - CROSSING, Math.max(CROSSING, (inLanguage + 1) / (sumOf(seen.map(sumOf)) + 2)));
  }

  private smooth(seen: readonly number[], prior: readonly number[], context: number): number[] {
    const total = sumOf(seen);
    const added = SMOOTHING * Math.max(1, seen.filter(Boolean).length);
    const isLanguage = this.language && context < this.base.forms.length;
    const kept = context === 0 ? KEPT_AT_START : KEPT_ELSEWHERE;
    const share = Math.max(added / (total + added), isLanguage ? kept : 0);
    const chances = prior.map((chance, group) => share * chance + ((1 - share) * seen[group]) / (total || 1));
    for (const group of this.base.groups.slice(FIRST_STYLE, FIRST_LEARNED)) {
      chances[group] = Math.max(chances[group], context === 0 ? STYLE_AT_START : STYLE_ELSEWHERE);
    }
    return normalised(chances).map(surpriseOf);
  }
}
