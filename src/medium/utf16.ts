// Text that an editor saved as UTF-16. See "Text" in docs/format.md.
import { encodeUtf8 } from '../platform/bytes.js';
import type { Transcriber } from './medium.js';

/** So many bytes tell UTF-16 with no byte-order mark from a packed stream whose start is damaged. */
const SAMPLE_BYTES = 64;
/** A channel's spellings come from few of Unicode's pages of 256 characters. */
const MOST_PAGES = 5;

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Text starts with a byte-order mark or a printable character. Undefined while it is too early to tell. */
function encodingOf(start: Uint8Array, isWhole: boolean): Encoding | undefined {
  if (start.length < 2) return isWhole ? 'utf-8' : undefined;
  const first = start[0];
  const second = start[1];
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  const startsWithAscii = (first === 0) !== (second === 0) && first + second < 0x80;
  if (!startsWithAscii) return 'utf-8';
  if (start.length < SAMPLE_BYTES && !isWhole) return undefined;
  const sample = start.subarray(0, SAMPLE_BYTES);
  // Noise can put one zero at the start of ordinary text.
  if (sample.length === SAMPLE_BYTES && sample.subarray(2).every((byte) => byte >= 0x20 && byte < 0x7f)) return 'utf-8';
  const highSide = first === 0 ? 0 : 1;
  const pages = new Set(sample.filter((_, offset) => offset % 2 === highSide));
  if (pages.size > MOST_PAGES) return 'utf-8';
  return highSide === 0 ? 'utf-16be' : 'utf-16le';
}

export const transcribeUtf16: Transcriber = (start, isWhole) => {
  const encoding = encodingOf(start, isWhole);
  if (!encoding) return 'too early';
  if (encoding === 'utf-8') return 'other kind';
  const decoder = new TextDecoder(encoding);
  return {
    write: (chunk) => [encodeUtf8(decoder.decode(chunk, { stream: true }))],
    end: () => [encodeUtf8(decoder.decode())],
  };
};
