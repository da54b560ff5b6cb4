// Warns of options that look mistyped. A program may pass keys of its own, so an unknown key is never an error.
import { checkOptions } from '../errors.js';
import { warn } from '../platform/warn.js';
import { closestName } from './suggest.js';

/** What people write for each option, in small letters, from habit or from other libraries. */
const GUESSES: Readonly<Record<string, string>> = {
  channel: 'costs letters alphabet',
  symbols: 'model tokens',
  codebook: 'dictionary',
  effort: 'level quality',
  threads: 'workers jobs',
  epsilon: 'eps tolerance',
  maxOutputLength: 'limit maxlength maxsize maxbytes maxoutputsize maxoutputbytes',
  timeLimit: 'timeout',
  signal: 'abortsignal',
  survive: 'errorrate',
};
/** One object often serves several calls, so an option of one is not taken for a typing error in another. */
const OPTIONS_OF_OTHER_CALLS = 'symbols format effort survive parity errorRate seed workLimit timeLimit'.split(' ');
/** Most short words are within two edits of each other, so a key up to this long must also start like the name. */
const SHORT_KEY = 5;

const warned = new Set<string>();

function meantBy(key: string, names: readonly string[]): string | undefined {
  const word = key.toLowerCase().replace(/[-_]/g, '');
  const guessed = names.find((name) => GUESSES[name]?.split(' ').includes(word));
  const words = names.map((name) => name.toLowerCase());
  const near = closestName(word, words);
  const isLikely = near && (word.length > SHORT_KEY || word.slice(0, 3) === near.slice(0, 3));
  return guessed ?? (isLikely ? names[words.indexOf(near)] : undefined);
}

/** Checks that `options` is an object, and warns, once for each, of keys that probably stand for one of `names`. */
export function checkKeys<Options extends object>(options: Options, names: readonly string[]): Options {
  for (const key in checkOptions(options)) {
    if (names.includes(key) || warned.has(key) || OPTIONS_OF_OTHER_CALLS.includes(key)) continue;
    const meant = meantBy(key, names);
    if (!meant || meant in options) continue;
    warned.add(key);
    warn(`the option "${key}" is ignored; did you mean "${meant}"?`);
  }
  return options;
}
