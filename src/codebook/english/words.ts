// The only module that reads the English data, which scripts/build-english.mjs generates.
//
// In Node, the build puts the data in a file that is loaded on first use. A worker and a browser's bundle cannot load
// a file synchronously, so there it must have been provided before it is needed.
import { LopsidedError } from '../../errors.js';
import { englishData } from './words.generated.js';

/** `lopsided/english` and `lopsided/web` are bundled apart, and share the data by this versioned key. */
const SLOT = Symbol.for('lopsided.english.1');
const globals = globalThis as { [SLOT]?: string };

export function hasWords(): boolean {
  return globals[SLOT] !== undefined;
}

export function provideWords(words: string): void {
  globals[SLOT] = words;
}

/** JSON, in the shape of `EnglishData` in vocabulary.ts. */
export function loadWords(): string {
  globals[SLOT] ??= englishData();
  if (globals[SLOT] !== undefined) return globals[SLOT];
  const advice = "call english() from 'lopsided/english' first, or use a stream, which loads it";
  throw new LopsidedError('MISSING_CODEBOOK', `the English codebook is not loaded: ${advice}`);
}
