// The contexts that English treats specially. vocabulary.ts says what a context is.

/** Sets of contexts are bit masks, so there are at most this many. */
export const MAX_CONTEXTS = 32;
/** Contexts 0 to 3, such as the start of a message, drop the space in front of a word. */
export const SPACELESS_CONTEXTS = 0b1111;
/** Contexts 0, 1 and 4 start a sentence. */
export const OPENING_CONTEXTS = 0b10011;
