// What `receive` prints: messages, what was mended in them, and the same as JSON.

import type { Mend, Reception } from '../../link/message-pipes.js';
import { concatBytes, decodeUtf8, encodeHexadecimal, encodeUtf8, isUtf8 } from '../../platform/bytes.js';
import { quote, showToken } from '../../text/display.js';
import { showCount } from '../../text/numbers.js';

/** Characters that would move the cursor, start an escape sequence, end the line or reorder the text. */
const CONTROLS = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;

/** A message and a line feed. A pipe or a file gets the very bytes, but a terminal gets no control raw. */
export function formatMessage(data: Uint8Array, isTerminal: boolean): Uint8Array {
  if (!isTerminal) return concatBytes([data, encodeUtf8('\n')]);
  const escaped = (character: string): string => showToken(encodeUtf8(character));
  return encodeUtf8(`${isUtf8(data) ? decodeUtf8(data).replace(CONTROLS, escaped) : showToken(data)}\n`);
}

export function showMend({ place, heard, sent }: Mend): string {
  if (heard === '') return `${quote(sent)} was lost before letter ${place}`;
  return sent === ''
    ? `letter ${place}, ${quote(heard)}, was added`
    : `${quote(sent)} was heard as ${quote(heard)} at letter ${place}`;
}

export function showMends({ where, repaired, mends }: Exclude<Reception, { error: unknown }>): string {
  const details = mends.length > 0 ? `: ${mends.map(showMend).join('; ')}` : '';
  return `lopsided: ${where}: mended ${showCount(repaired, 'error')}${details}\n`;
}

function fieldsOf(reception: Reception): object {
  if ('error' in reception) {
    const { code, message } = reception.error;
    return { error: { code, message }, heard: reception.heard };
  }
  const { data, repaired } = reception;
  return { ...(isUtf8(data) ? { text: decodeUtf8(data) } : { bytes: encodeHexadecimal(data) }), repaired };
}

export function formatReceptionAsJson(reception: Reception): Uint8Array {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return encodeUtf8(`${JSON.stringify({ line: reception.line, ...fieldsOf(reception) }).replace(CONTROLS, escaped)}\n`);
}
