// The case of a token's letters in English. Like the vocabulary, none of this may ever change.

import { CASE_BIT } from '../../text/ascii.js';
import { OPENING_CONTEXTS } from './contexts.js';

/** The forms that a token's letters can take. The shift FIRST_SHIFT + form gives the next token one of the first three. */
export const CAPITALISED = 0;
export const SMALL = 1;
export const CAPITALS = 2;
export const AS_LISTED = 3;
/** The styles are SMALL, CAPITALS and this one. The symbol FIRST_STYLE + style sets one, which holds until the next. */
export const SENTENCE_CASE = 0;

const SMALL_A = 0x61;

export function isLetter(byte: number): boolean {
  return ((byte | CASE_BIT) - SMALL_A) >>> 0 < 26;
}

/** The form of a token that has no shift before it. */
export function defaultForm(style: number, context: number, isWord: boolean): number {
  if (style === CAPITALS) return CAPITALS;
  if (!isWord) return AS_LISTED;
  if (style === SMALL) return SMALL;
  return (OPENING_CONTEXTS >>> context) & 1 ? CAPITALISED : AS_LISTED;
}
