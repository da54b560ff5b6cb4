// What training starts from. It only ever adds tokens, groups and contexts to a *base*: a language, a codebook that was
// learned before, or else a blank one that can do no more than spell.
import { OPENING_CONTEXTS, SPACELESS_CONTEXTS } from '../english/contexts.js';
import { CAPITALISED, CAPITALS, SENTENCE_CASE, SMALL } from '../english/forms.js';
import { englishVocabulary, FIRST_LONG, FIRST_SHIFT, FIRST_STYLE, tokenOf } from '../english/vocabulary.js';
import {
  CAPITALISES,
  DROPS_SPACE,
  fixedTokens,
  MAX_SURPRISE,
  SURPRISE_PER_BIT,
  type Tables,
} from '../learned/tables.js';

export function surpriseOf(chance: number): number {
  return Math.max(0, Math.min(MAX_SURPRISE, Math.round(-SURPRISE_PER_BIT * Math.log2(chance))));
}

export function chanceOf(surprise: number): number {
  return 2 ** (-surprise / SURPRISE_PER_BIT);
}

/** Kinds of byte, as ranges that end before these: controls, ASCII, continuation bytes and lead bytes of UTF-8. */
const KIND_ENDS = [0x20, 0x80, 0xc0, 0x100];
/** By the kind of byte that came last, after one row for the start: the chance of each kind. */
const KIND_CHANCES = [
  [0.05, 0.7, 0.05, 0.2],
  [0.25, 0.45, 0.15, 0.15],
  [0.06, 0.74, 0.1, 0.1],
  [0.05, 0.2, 0.45, 0.3],
  [0.05, 0.15, 0.7, 0.1],
];
const STYLE_CHANCE = 2 ** -12;

/** A group and a context for each kind of byte, so that a script which the log lacks costs about its bytes. */
export function blankTables(): Tables {
  const tokens = fixedTokens();
  const kinds = KIND_ENDS.length;
  const groups = tokens.map(([byte], symbol) =>
    byte === undefined ? kinds + symbol - FIRST_SHIFT : KIND_ENDS.findIndex((end) => byte < end),
  );
  const next = [...new Set(groups)].map((group) => (group < kinds ? group + 1 : 0));
  return {
    tokens,
    groups,
    surprises: groups.map((group) => surpriseOf(1 / groups.filter((other) => other === group).length)),
    next,
    forms: KIND_CHANCES.map((_, context) => (context === 0 ? DROPS_SPACE + CAPITALISES : 0)),
    contexts: KIND_CHANCES.map((row) => next.map((_, group) => surpriseOf(row[group] ?? STYLE_CHANCE))),
  };
}

/** English as learned tables. All that it loses is the two shifts to small letters and to capitals. */
export function englishTables(): Tables {
  const vocabulary = englishVocabulary();
  const { symbolCount, groupOf, firstSymbol, rankings } = vocabulary;
  const range = (start: number, end: number): number[] =>
    Array.from({ length: end - start }, (_, index) => start + index);
  const styles = [FIRST_STYLE + SENTENCE_CASE, FIRST_STYLE + SMALL, FIRST_STYLE + CAPITALS, FIRST_SHIFT + CAPITALISED];
  const long = range(FIRST_LONG, symbolCount);
  const symbols = [...range(0, FIRST_SHIFT), ...styles, ...long];
  const firsts = Array.from(firstSymbol);
  // English gives each symbol's surprise, and learned tables split it between the group and the symbol.
  const within = firsts.map((first, group) => surpriseOf(1 / ((firsts[group + 1] ?? symbolCount) - first)));
  return {
    tokens: [...fixedTokens(), ...long.map((symbol) => tokenOf(vocabulary, symbol))],
    groups: symbols.map((symbol) => groupOf[symbol]),
    surprises: symbols.map((symbol) => within[groupOf[symbol]]),
    next: firsts.map((first) => vocabulary.contextAfter(first)),
    forms: rankings.map(
      (_, context) =>
        DROPS_SPACE * ((SPACELESS_CONTEXTS >> context) & 1) + CAPITALISES * ((OPENING_CONTEXTS >> context) & 1),
    ),
    contexts: rankings.map((ranking) =>
      firsts.map((first, group) => Math.max(0, ranking.surpriseOf(first) - within[group])),
    ),
  };
}
