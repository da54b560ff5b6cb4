// A lane as the decoders of bytes and of tokens keep it: the byte offsets of its fields, and then its size.

/** Where the lane stands: a bit of the source, and an address for its next symbol. */
export const POSITION: usize = 0;
export const TARGET: usize = 4;
/** Where both must end. */
export const END: usize = 8;
export const TARGET_END: usize = 12;
/** Of the machine in machine.ts. */
export const STATE: usize = 16;
export const LANE: usize = 20;
