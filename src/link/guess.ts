// Says what an input probably is, when it holds no stream.
import { type ErrorPlace, LopsidedError } from '../errors.js';
import { BARE_MARKER } from '../framing/container.js';
import type { ReadingPlan } from '../framing/plan.js';
import { otherSoundError } from '../medium/sound/kinds.js';
import { hintOnAutocorrection } from '../medium/text.js';
import { decodeUtf8 } from '../platform/bytes.js';

const GZIP_MAGIC = 0x1f;
const MORSE_SIGNS = /^[.-]{1,6}([ /|\r\n]+[.-]{1,6})+[ /|\r\n]*$/;
const LINES_OF_NUMBERS = /(?:^[^\d\n]{0,2}[2-9][\d,.]{2,8}\b.{0,12}\r?\n){3}/m;

function guessAt(start: Uint8Array, { channel, shared }: ReadingPlan): string {
  if (start[0] === BARE_MARKER) return ', unless a bare one, which needs its codebook and the bare option (--bare)';
  if (start[0] === GZIP_MAGIC) return '; it may be gzip';
  const text = decodeUtf8(start);
  const autocorrection = hintOnAutocorrection(text);
  if (autocorrection) return autocorrection;
  const orMessage = `; if it is a message, use receive, or if a bare one, give ${shared ? '' : 'its codebook and '}the bare option (--bare)`;
  if (LINES_OF_NUMBERS.test(text)) {
    return '; if it is flux, it needs an RLL channel or none, and one number a line after at most one title line';
  }
  if (shared) return orMessage;
  if (MORSE_SIGNS.test(text)) return `; it looks like International Morse, which lopsided does not read${orMessage}`;
  if (channel) return ` on the channel ${channel.name}${orMessage}`;
  return `; if it is text on a custom channel, give that channel${orMessage}`;
}

/** `start` is the input's first bytes after any blanks. */
export function notLopsided(start: Uint8Array, plan: ReadingPlan, place: ErrorPlace): LopsidedError {
  if (start.length === 0) return new LopsidedError('TRUNCATED', 'the input is empty', place);
  return (
    otherSoundError(start) ?? new LopsidedError('NOT_LOPSIDED', `not a lopsided stream${guessAt(start, plan)}`, place)
  );
}
