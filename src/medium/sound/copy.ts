// Copies sound as text, with no check to choose by: as ordinary Morse, or as the letters of a stream. Only the loudest
// station is copied, and each of its transmissions ends with a line feed.
import type { Codec } from '../../codec/codec.js';
import { LopsidedError } from '../../errors.js';
import { encodeUtf8 } from '../../platform/bytes.js';
import { CW, FREE, isCwSign, type Letters, PLAIN, textOf } from './grammars.js';
import { listening, type Passage } from './listener.js';
import type { Station } from './spotter.js';

/** `read` gives the text of a passage, which it may hold back until the station's last. */
function copying(read: (passage: Passage) => string): Codec {
  let isInLine = false;
  let current: Station | undefined;
  return listening(function* (passage) {
    // A station that is being copied keeps its place, or two of like strength would be shuffled together.
    const isWorthCopying = !passage.isInBackground && !passage.isEmpty;
    if (passage.station !== current && (current || !isWorthCopying)) return;
    current = isWorthCopying && !passage.isLast ? passage.station : undefined;
    let text = read(passage);
    isInLine ||= text !== '';
    if (isInLine && !current) text += '\n';
    isInLine &&= current !== undefined;
    if (text !== '') yield encodeUtf8(text);
  });
}

export function copyPlain(): Codec {
  return copying((passage) => textOf(passage.best(PLAIN)));
}

/** On `morse`, about a third of the marks are in signs that `cw` does not have. On `cw` only errors are. */
const LEAST_FOREIGN_SHARE = 0.12;
const TELLING_MARKS = 100;

const countMarks = (signs: readonly string[]): number => signs.join('').length;

/** Unless `letters` says which they are, that is judged at the start of each transmission. */
export function copyLetters(letters: Letters | undefined): Codec {
  const held: Passage[] = [];
  const signs: string[] = [];
  let found = letters;
  let hasHeard = false;
  const codec = copying((passage) => {
    held.push(passage);
    if (!found) {
      signs.push(...passage.best(FREE).split(/[ /]/));
      if (countMarks(signs) < TELLING_MARKS && !passage.isLast) return '';
      const foreign = countMarks(signs.filter((sign) => !isCwSign(sign)));
      found = foreign > LEAST_FOREIGN_SHARE * countMarks(signs) ? 'element' : 'character';
      signs.length = 0;
    }
    const text = held.splice(0).map((each) => (found === 'element' ? each.best(FREE) : textOf(each.best(CW))));
    if (passage.isLast) found = letters;
    hasHeard ||= text.some(Boolean);
    return text.join('');
  });
  return {
    write: codec.write,
    *end() {
      yield* codec.end();
      if (!hasHeard) throw new LopsidedError('BAD_SOUND', 'no Morse was heard in this sound');
    },
  };
}
