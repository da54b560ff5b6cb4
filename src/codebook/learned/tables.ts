// What a learned codebook knows, whatever the channel, and the rules of case. See "Learned codebooks" in
// docs/format.md. None of it may ever change, since messages do not name their codebook.
//
// Symbols fall into *groups*, and a symbol's group chooses the *context* in which the next is coded. Its *surprise*,
// the negative logarithm of its chance, is that of its group in the context plus its own within the group.

export interface Tables {
  /** By symbol: the 256 single bytes, the styles, which are empty, and then what was learned. Some may be equal. */
  readonly tokens: readonly Uint8Array[];
  /** By symbol. */
  readonly groups: readonly number[];
  /** By symbol, within its group. */
  readonly surprises: readonly number[];
  /** By group: the context that follows. */
  readonly next: readonly number[];
  /** By context: what it does to a word, as a sum of DROPS_SPACE and CAPITALISES. */
  readonly forms: readonly number[];
  /** By context: the surprise of each group. */
  readonly contexts: readonly (readonly number[])[];
}

export const SURPRISE_PER_BIT = 3;
export const MAX_SURPRISE = 127;
export const MAX_LEARNED_SYMBOLS = 2 ** 16 - 1;
export const MAX_LEARNED_TOKEN = 32;
export const MAX_GROUPS = 4096;
export const MAX_LEARNED_CONTEXTS = 512;

/** The symbol FIRST_STYLE + style sets a style. CAPITALISED lasts for one token, and the others until the next. */
export const FIRST_STYLE = 256;
export const FIRST_LEARNED = 260;
export const SMALL = 1;
export const CAPITALS = 2;
export const CAPITALISED = 3;

export const DROPS_SPACE = 1;
export const CAPITALISES = 2;

// From its lowest bit, a state holds the context, the style, and whether the last symbol was a style.
export const CONTEXT_MASK = 511;
export const STYLE_PLACE = 9;
export const PENDING = 2048;

export const SPACE = 0x20;
/** In every alphabet that has case here, a small letter's code point is this much above its capital's. */
export const CASE_DISTANCE = 0x20;

export function styleOf(state: number): number {
  return (state >> STYLE_PLACE) & CAPITALISED;
}

/** The tokens that every learned codebook starts with. */
export function fixedTokens(): Uint8Array[] {
  return Array.from({ length: FIRST_LEARNED }, (_, byte) => Uint8Array.from(byte < FIRST_STYLE ? [byte] : []));
}

export function isWord(token: Uint8Array): boolean {
  return token.length > 1 && token[0] === SPACE;
}

/** Of ASCII, Latin-1, Greek and Cyrillic. The engine's own tables would change with its version of Unicode. */
function isCapital(point: number): boolean {
  if (point < 0x100) return (point >= 0x41 && point <= 0x5a) || (point >= 0xc0 && point <= 0xde && point !== 0xd7);
  return (point >= 0x391 && point <= 0x3a9) || (point >= 0x410 && point <= 0x42f);
}

/** If a whole letter of UTF-8 lies at `place`, before `end`, makes it SMALL or one of the CAPITALS. */
export function recase(bytes: Uint8Array, place: number, end: number, style: number): void {
  const lead = bytes[place];
  const isPair = lead >= 0xc2 && lead < 0xe0 && place + 1 < end && bytes[place + 1] >> 6 === 2;
  if (lead >= 0x80 && !isPair) return;
  const point = isPair ? ((lead & 0x1f) << 6) | (bytes[place + 1] & 0x3f) : lead;
  const changed = point + (style === SMALL ? CASE_DISTANCE : -CASE_DISTANCE);
  if (!isCapital(Math.min(point, changed))) return;
  bytes[place] = isPair ? 0xc0 | (changed >> 6) : changed;
  if (isPair) bytes[place + 1] = 0x80 | (changed & 0x3f);
}
