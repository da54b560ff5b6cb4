// Some invisible characters are part of how a word or an emoji is spelled. A terminal's listing escapes them, since it
// cannot know their width; a picture or a page keeps them, wherever they have an effect that can be seen.
import { decodeUtf8, encodeUtf8, isUtf8 } from '../platform/bytes.js';
import { showToken } from '../text/display.js';

const PICTOGRAPH = String.raw`\p{Extended_Pictographic}(?:\ufe0f|\p{Emoji_Modifier})?`;
const KEYCAP = String.raw`[#*\d]\ufe0f\u20e3`;
/** England, Scotland and Wales. Any other run of tags could hide text. */
const TAGGED_FLAG = String.raw`\u{1f3f4}\u{e0067}\u{e0062}[\u{e0061}-\u{e007a}]{3}\u{e007f}`;
/** The blocks from Arabic to Sinhala, whose letters join or form ligatures. */
const JOINING = String.raw`[\u0620-\u0dff]`;
const JOINER = String.raw`(?<=${JOINING})[\u200c\u200d](?=${JOINING})`;
const KEPT = new RegExp(String.raw`(${TAGGED_FLAG}|${PICTOGRAPH}(?:\u200d${PICTOGRAPH})*|${KEYCAP}|${JOINER})`, 'u');

/** Gives all the text to `show`, but for emoji and the joiners within words. */
export function keepingJoiners(text: string, show: (part: string) => string): string {
  return text
    .split(KEPT)
    .map((part, index) => (index % 2 === 0 ? show(part) : part))
    .join('');
}

/** As `showToken`, with the joiners kept. */
export function showSymbol(token: Uint8Array): string {
  return isUtf8(token) ? keepingJoiners(decodeUtf8(token), (part) => showToken(encodeUtf8(part))) : showToken(token);
}
