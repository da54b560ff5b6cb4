// International Morse as the rival on the page: text into signs, and signs into what a listener writes down.
import { textOf } from '../../../src/medium/sound/grammars.js';
import { asTelegram, MorseKey } from '../../../src/simulate/baselines/morse.js';

export const MORSE_NAME = 'International Morse';

export function inMorse(text: string): string {
  const key = new MorseKey();
  return Array.from(asTelegram(text), (character) => key.key(character)).join('');
}

/** What a flawless copy would be if Morse had a sign for everything: capitals, single spaces, and "%" spelled out. */
export function asCopied(text: string): string {
  const characters = Array.from(asTelegram(text), (character) => textOf(inMorse(character)) || character);
  return characters
    .join('')
    .replace(/[ \t\r\n]+/g, ' ')
    .replace(/^ | $/g, '');
}
