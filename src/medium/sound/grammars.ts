// What a listener expects to hear: any dots and dashes, the letters of `cw`, or ordinary Morse.
import { SIGNS } from '../../channel/morse-signs.js';
import type { Grammar } from './lattice.js';

/** What a channel's letter is: one dot or dash with the gap before it, as on `morse`, or a character, as on `cw`. */
export type Letters = 'element' | 'character';

/** The capacities of `morse` and `cw`, in nats a dot. At capacity, a letter that costs c has the chance exp(-capacity c). */
const MORSE_CAPACITY = 0.5783 * Math.LN2;
const CW_CAPACITY = 0.5089 * Math.LN2;
/** What a dot, a dash, an inner gap, a letter gap and a word gap add to a letter's cost. */
const COSTS = [2, 4, 0, 2, 6];
/** The prices in nats, in ordinary Morse, of a sign that is no letter or figure, and of one that is nothing known. */
const PUNCTUATION_PRICE = 2;
const UNKNOWN_PRICE = 9;
const WORD_GAP_PRICE = 1.5;

/** Signs in common use that the standard lacks or gives no character. */
const CUSTOMARY = {
  ';': '-.-.-.',
  '!': '-.-.--',
  $: '...-..-',
  _: '..--.-',
  '<AS>': '.-...',
  '<SK>': '...-.-',
  '<KA>': '-.-.-',
  '<SN>': '...-.',
  '<SOS>': '...---...',
};

/** By character. */
export const SIGNS_HEARD: ReadonlyMap<string, string> = new Map([...SIGNS, ...Object.entries(CUSTOMARY)]);

/** The character for each sign. Of two that share one, the first wins: X, and not x or ×. */
const CHARACTERS: ReadonlyMap<string, string> = new Map(
  [...SIGNS_HEARD].reverse().map(([character, sign]) => [sign, character]),
);

export const isCwSign = (sign: string): boolean => /^[A-Z\d]$/.test(CHARACTERS.get(sign) ?? '');

/** Node 1 stands for every sign that is not listed, which has the price `unknown`. */
function trieOf(prices: readonly (readonly [string, number])[], unknown: number): Pick<Grammar, 'next' | 'endings'> {
  const elsewhere = Number.isFinite(unknown) ? 1 : -1;
  const next = [elsewhere, elsewhere, elsewhere, elsewhere];
  const endings = [-unknown, -unknown];
  for (const [sign, price] of prices) {
    let node = 0;
    for (const element of sign) {
      const slot = 2 * node + Number(element === '-');
      if (next[slot] === elsewhere) {
        next[slot] = endings.push(-unknown) - 1;
        next.push(elsewhere, elsewhere);
      }
      node = next[slot];
    }
    endings[node] = -price;
  }
  return { next, endings };
}

const signs = [...CHARACTERS.keys()];
const chancesOfCharacters = COSTS.map((cost) => -CW_CAPACITY * cost).with(-1, -2 * CW_CAPACITY - WORD_GAP_PRICE);

/** The `morse` channel. */
export const FREE: Grammar = {
  next: [0, 0],
  endings: [0],
  chances: COSTS.map((cost) => -MORSE_CAPACITY * cost),
  wordGap: '/',
};

/** An operator may key these letters in groups, so word gaps are allowed and mean nothing. */
export const CW: Grammar = {
  ...trieOf(
    signs.filter(isCwSign).map((sign) => [sign, 0]),
    Number.POSITIVE_INFINITY,
  ),
  chances: chancesOfCharacters,
  wordGap: ' ',
};

export const PLAIN: Grammar = {
  ...trieOf(
    signs.map((sign) => [sign, isCwSign(sign) ? 0 : PUNCTUATION_PRICE]),
    UNKNOWN_PRICE,
  ),
  chances: chancesOfCharacters,
  wordGap: '/',
};

const GAP_TEXTS: Readonly<Record<string, string>> = { ' ': '', '/': ' ' };

/** The characters for a reading, with a space for each word gap and `*` for a sign that is none. */
export function textOf(reading: string): string {
  return reading.replace(/[.-]+|[ /]/g, (part) => GAP_TEXTS[part] ?? CHARACTERS.get(part) ?? '*');
}
