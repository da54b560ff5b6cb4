// Letters as text: which spellings a channel may have, and how its text is written and read (docs/format.md, "Text").
import { encodeUtf8 } from '../platform/bytes.js';
import { refuseChannel } from './costs.js';
import { hasState, type Letters } from './graph.js';
import { traitsOf } from './named.js';

/** What a reader of text accepts besides the spellings, as UTF-8. */
export interface TextAliases {
  /** Blanks that are part of no spelling, and so mean nothing wherever they stand. */
  readonly skipped: readonly Uint8Array[];
  /** Other spellings of letters. */
  readonly aliases: readonly (readonly [spelling: Uint8Array, letter: number])[];
}

/** Line breaks and the byte-order mark, which no spelling may hold. */
const BREAKS = '\r\n\ufeff';
/** Where a spelling holds a space, none of these is skipped: it may stand for that space, and so change a letter. */
const SPACES = ' \t\f\u00a0';
const MAX_SPELLING_BYTES = 64;

const ALPHANUMERICS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const LATIN_EXTENDED_START = 0x100;

/** How a letter is spelled when only its cost was given. */
export function defaultSpelling(letter: number): string {
  return ALPHANUMERICS[letter] ?? String.fromCharCode(LATIN_EXTENDED_START + letter - ALPHANUMERICS.length);
}

/** Text must split into letters in one way only, even after an editor has added line breaks or a byte-order mark. */
export function checkSpellings(spellings: readonly string[]): void {
  for (const [letter, spelling] of spellings.entries()) {
    if (typeof spelling !== 'string' || spelling === '') refuseChannel(`letter ${letter} has no spelling`);
    if (/[\p{Cc}\p{Cs}\ufeff]/u.test(spelling))
      refuseChannel(`the spelling of letter ${letter} holds a control character`);
    if (encodeUtf8(spelling).length > MAX_SPELLING_BYTES) {
      refuseChannel(`the spelling of letter ${letter} is longer than ${MAX_SPELLING_BYTES} bytes`);
    }
  }
  const sorted = spellings.toSorted();
  for (let index = 1; index < sorted.length; index++) {
    const shorter = sorted[index - 1];
    const longer = sorted[index];
    if (longer === shorter) refuseChannel(`ambiguous spellings: "${shorter}" is given twice`);
    if (longer.startsWith(shorter)) refuseChannel(`ambiguous spellings: "${shorter}" is a prefix of "${longer}"`);
  }
}

const isCapitalOrDigit = (spelling: string): boolean => /^[A-Z\d]$/.test(spelling);

/** Small letters stand for capitals on `cw`, and on channels with state that are spelled in capitals, such as `dna`. */
export function textAliasesOf(channel: Letters): TextAliases {
  const { spellings } = channel;
  const text = spellings.join('');
  const blanks = [...BREAKS, ...(text.includes(' ') ? '' : SPACES)].filter((blank) => !text.includes(blank));
  const ignoresCase = traitsOf(channel).ignoresCase ?? (hasState(channel) && spellings.every(isCapitalOrDigit));
  const aliases = spellings.flatMap((spelling, letter) =>
    ignoresCase && /[A-Z]/.test(spelling) ? [[encodeUtf8(spelling.toLowerCase()), letter] as const] : [],
  );
  return { skipped: blanks.map((blank) => encodeUtf8(blank)), aliases };
}

/** The text of a sequence of letters. */
export function spell(letters: readonly number[], spellings: readonly string[]): string {
  return letters.map((letter) => spellings[letter]).join('');
}

/** The letters of a text, or undefined if it is not a sequence of these spellings. */
export function lettersOf(text: string, spellings: readonly string[]): number[] | undefined {
  const letters: number[] = [];
  for (let offset = 0; offset < text.length; ) {
    const letter = spellings.findIndex((spelling) => text.startsWith(spelling, offset));
    if (letter < 0) return undefined;
    letters.push(letter);
    offset += spellings[letter].length;
  }
  return letters;
}

/** Slot 256 x state + byte holds the next state, the complement of a word's index, or 0. State 0 is the start. */
export function trieOf(words: readonly Uint8Array[]): Int16Array {
  const trie = new Int16Array(256 * words.reduce((states, { length }) => states + length - 1, 1));
  let stateCount = 1;
  for (const [index, word] of words.entries()) {
    let state = 0;
    for (const byte of word.subarray(0, -1)) state = trie[256 * state + byte] ||= stateCount++;
    trie[256 * state + word[word.length - 1]] = ~index;
  }
  return trie.subarray(0, 256 * stateCount);
}

/** In the trie of spellings: what was read stands for nothing. */
export const SKIP = -1;
const SPACE = 0x20;

/**
 * The trie by which all text is read, and its states in which no letter is under way. `letters` are those that it
 * must know. Slot 256 x state + byte holds 0 for a foreign byte, the next state, SKIP, or -2 - letter.
 *
 * A blank is passed over wherever it continues no spelling, and so are blanks that turn out to start none.
 */
export function spellingTrie(
  channel: Letters,
  letters: readonly Uint8Array[],
): [trie: Int16Array, resting: Set<number>] {
  const { skipped, aliases } = textAliasesOf(channel);
  const wideBlanks = skipped.filter(({ length }) => length > 1);
  const meanings = [...letters.keys(), ...aliases.map(([, letter]) => letter)].map((letter) => -2 - letter);
  const words = trieOf([...letters, ...aliases.map(([spelling]) => spelling), ...wideBlanks]);
  const trie = words.map((edge) => (edge < 0 ? (meanings[~edge] ?? SKIP) : edge));
  const restingStates = new Set([0]);
  for (const state of restingStates) if (trie[256 * state + SPACE] > 0) restingStates.add(trie[256 * state + SPACE]);
  const narrowBlanks = [SPACE, ...skipped.flatMap((blank) => (blank.length === 1 ? [blank[0]] : []))];
  for (let state = 0; 256 * state < trie.length; state++) {
    for (const blank of narrowBlanks) trie[256 * state + blank] ||= state || SKIP;
    if (restingStates.has(state)) for (let byte = 0; byte < 256; byte++) trie[256 * state + byte] ||= trie[byte];
  }
  return [trie, restingStates];
}
