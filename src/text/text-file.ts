// Turns a file that a person saved into text: finds its encoding, and refuses what is not text with the line and cause.
import { type ErrorCode, LopsidedError } from '../errors.js';
import { encodeHexadecimal, isUtf8 } from '../platform/bytes.js';

type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** Files that are often given in place of text, by their first bytes in hexadecimal. */
const NOT_TEXT: readonly [magic: RegExp, problem: string][] = [
  [/^(fffe0000|0000feff)/, 'the file is in UTF-32; save it as UTF-8'],
  [/^(504b0304|d0cf11e0)/, 'the file is a workbook or an archive, not text; export it as CSV or JSON'],
  [/^1f8b08/, 'the file is compressed with gzip; unpack it first'],
];
/** Bytes that Windows-1252 leaves undefined, or more accented letters in a row than its languages have. */
const OTHER_CODE_PAGE = /[\u0080-\u009f]|\P{ASCII}{4}/u;
const SAMPLE_BYTES = 4096;

/** The line, counted from 1, that holds `text[offset]`. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n|\r|\n/).length;
}

function magicOf(bytes: Uint8Array): string {
  return encodeHexadecimal(bytes.subarray(0, 4));
}

/** What to tell the user, if the file starts as something that is often given in place of text. */
export function otherFormatOf(bytes: Uint8Array): string | undefined {
  return NOT_TEXT.find(([magic]) => magic.test(magicOf(bytes)))?.[1];
}

/** The encoding that a byte-order mark declares, or else the one that the bytes fit. */
export function encodingOf(bytes: Uint8Array): TextEncoding {
  const start = magicOf(bytes);
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  // Digits and punctuation are ASCII in any language, so unmarked UTF-16 has many zeros on one side of its units.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0];
  for (const [offset, byte] of sample.entries()) if (byte === 0) zeros[offset % 2]++;
  if (Math.abs(zeros[0] - zeros[1]) > sample.length / 8) return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** The fence around text that was copied from Markdown. Its lines stay, so that line numbers hold. */
function withoutFence(text: string): string {
  return /^\s*```\w*[\r\n]/.test(text) ? text.replace(/^```\w*$/gm, '') : text;
}

/** The text of a saved file, without its byte-order mark. */
export function decodeTextFile(bytes: Uint8Array, code: ErrorCode): string {
  const format = otherFormatOf(bytes);
  if (format) throw new LopsidedError(code, format);
  const encoding = encodingOf(bytes);
  const decoder = new TextDecoder(encoding);
  // Unless it streams, Node 20 reads Windows-1252 as Latin-1, which loses the euro sign and the curly quotes.
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  const refuseAt = (offset: number, problem: string): void => {
    if (offset >= 0) throw new LopsidedError(code, `line ${lineAt(text, offset)}: ${problem}`);
  };
  refuseAt(text.indexOf('\0'), 'a zero byte: the file is not text');
  if (encoding === 'windows-1252') {
    const asUtf8 = new TextDecoder().decode(bytes);
    if (/[^\p{ASCII}\ufffd]/u.test(asUtf8)) {
      const problem = 'not valid UTF-8, though other text in the file is; save it as UTF-8';
      throw new LopsidedError(code, `line ${lineAt(asUtf8, asUtf8.indexOf('\ufffd'))}: ${problem}`);
    }
    refuseAt(text.search(OTHER_CODE_PAGE), 'neither UTF-8 nor Windows-1252; save the file as UTF-8');
  } else if (text.includes('\ufffd')) {
    try {
      new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      refuseAt(text.indexOf('\ufffd'), `not valid ${encoding.toUpperCase()}; save the file as UTF-8`);
    }
  }
  // A program that takes the mark for text adds a second one when it saves.
  return withoutFence(text.replace(/^\ufeff+/, ''));
}
