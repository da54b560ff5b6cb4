// The bytes of ASCII that readers of text look for.

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
/** All that is not above this is white space or a control character. */
export const SPACE = 0x20;
/** The digits, which also spell the cells of a track. */
export const ZERO = 0x30;
export const ONE = 0x31;
/** A small letter is its capital with this bit set. */
export const CASE_BIT = 0x20;

export function isLineEnd(byte: number | undefined): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}
