// What stands around streams in a file: blanks, headings and operators' signs, which mean nothing, and text that may be
// a stream in letters that no one has named. See "Between streams" in docs/format.md.
import { type Channel, isBuiltIn } from '../channel/channel.js';
import type { Input, Wait } from '../codec/input.js';
import { decodeUtf8 } from '../platform/bytes.js';
import { LINE_FEED, SPACE } from '../text/ascii.js';
import { isTalk, takesCalls } from './records.js';

const HEADING_MARK = '>';
const LONGEST_HEADING = 4096;
/** The first bytes of a no-break space and of a byte-order mark, with their lengths. */
const WIDE_BLANKS: Readonly<Record<number, number>> = { 194: 2, 239: 3 };
const TAB = 0x09;
/** Prose and call signs have no words this long, no stretches this long of so few characters, and no even groups. */
const LONG_WORD = /[^\s\p{Cc}\ufffd]{48}/gu;
const LONG_STRETCH = /[^\s\p{Cc}\ufffd]{96}/gu;
const FEW_CHARACTERS = 8;
const EVEN_GROUPS = /(?:\s+\w{5}(?!\S)){12}/;

/** Whether some of these bytes read as the letters of a channel, and are enough for a stream. A ruled line is not. */
export function looksLikeLetters(bytes: Uint8Array): boolean {
  const text = decodeUtf8(bytes);
  const varieties = (stretches: string[] | null): number[] => (stretches ?? []).map((each) => new Set(each).size);
  if (varieties(text.match(LONG_WORD)).some((count) => count > 1) || EVEN_GROUPS.test(text)) return true;
  const unbroken = text.replace(/\s/g, '').match(LONG_STRETCH);
  return varieties(unbroken).some((count) => count > 1 && count <= FEW_CHARACTERS);
}

/** No stream on a built-in channel starts with a gap, but one on the user's own channel may start with anything. */
function startsLetter(character: string, given: Channel | undefined): boolean {
  return given !== undefined && !isBuiltIn(given) && given.spellings.some((each) => each.startsWith(character));
}

/** Skips white space and byte-order marks. False at the end of the input. */
export function* skipBlanks(input: Input, given?: Channel): Wait<boolean> {
  while (input.length > 0 || (yield* input.need(1))) {
    const size = input.first <= SPACE ? 1 : WIDE_BLANKS[input.first];
    if (!size) return true;
    yield* input.need(size);
    const character = decodeUtf8(input.bytes.subarray(0, size));
    if (!/^\s$/.test(character) || startsLetter(character, given)) return true;
    input.skip(size);
  }
  return false;
}

/** Skips a FASTA heading, which is a line that starts with `>`. False if there is none. */
export function* skipHeading(input: Input, given: Channel | undefined): Wait<boolean> {
  if (input.first !== HEADING_MARK.charCodeAt(0) || startsLetter(HEADING_MARK, given)) return false;
  for (let length = 1; length < LONGEST_HEADING && (yield* input.need(length)); length++) {
    const line = input.bytes.subarray(0, length);
    // A packed stream that has lost its container may start with the same byte, and so does a stream quoted in mail.
    if (line[length - 1] < TAB) break;
    if (line[length - 1] !== LINE_FEED) continue;
    if (looksLikeLetters(line)) break;
    input.skip(length);
    return true;
  }
  return false;
}

/** Every stream has more letters than this, so a call cannot hide one. */
const LONGEST_CALL = 64;
const LONGEST_WORD = 16;
const CALL_CHARACTER = /[\w\s/?,=+]/;

/** Whether these bytes are what an operator keys after a stream: a sign, and then talk such as `K`. */
export function isClosing(bytes: Uint8Array): boolean {
  const text = bytes.length < LONGEST_HEADING ? decodeUtf8(bytes).trim() : '';
  return /^[+=]/.test(text) && isTalk(text);
}

/** Skips what an operator keys around a stream: a call up to its `=`, or a closing. False if there is none. */
export function* skipCall(input: Input, given: Channel | undefined): Wait<boolean> {
  if (given && !takesCalls(given)) return false;
  let callLength = 0;
  let printedCount = 0;
  let wordLength = 0;
  for (
    let length = 0;
    printedCount < LONGEST_CALL && wordLength <= LONGEST_WORD && length < LONGEST_HEADING;
    length++
  ) {
    const hasMore = yield* input.need(length + 1);
    const character = hasMore ? String.fromCharCode(input.bytes[length]) : '';
    // A `=` may open a stream that is wrapped, so only after a `+` does the end of a line end a closing.
    const mayClose = !hasMore || (character === '\n' && input.first === '+'.charCodeAt(0) && callLength === 0);
    const endsCall = mayClose ? isClosing(input.bytes.subarray(0, length)) : character === '=';
    if (endsCall) callLength = length + character.length;
    if (!CALL_CHARACTER.test(character)) break;
    if (character > ' ') printedCount++;
    wordLength = /\w/.test(character) ? wordLength + 1 : 0;
  }
  input.skip(callLength);
  return callLength > 0;
}
