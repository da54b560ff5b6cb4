// The adaptive binary range coder behind code tables. It has no carries. See "The range coder" in docs/format.md.
//
// Each function takes the value to write, which a reader ignores, and returns the value in the stream, so the
// same code writes and reads. A context is a u32: the chance of a 1 in 4096ths, times 32, plus the number of bits that
// it has seen. A context that has not been used yet is 0.

const FRESH: i32 = 2048 << 5;
/** A context adapts at the rate 1 / (seen + 2), and stops counting the bits seen at this number. */
const MOST_SEEN: i32 = 30;
/** How much a context trusts the chance that it inherits. */
const INHERITED_SEEN: i32 = 2;
/** The reader holds four bytes, and the writer ends with one. */
const READ_AHEAD: i32 = 3;
/** For each number of bits seen, the rate of adapting in 65536ths (u16). */
const rates: usize = memory.data(64, 64);

export let isReading = false;
let bytes: usize = 0;
let capacity: i32 = 0;
let offset: i32 = 0;
let low: u32 = 0;
/** The range reaches from `low` to `low + breadth`. */
let breadth: u32 = 0;
/** A reader's next four bytes. */
let window: u32 = 0;

/** Past the end of the bytes, a reader finds zeros and a writer only counts. */
function moveByte(byte: u32): void {
  if (isReading) window = (window << 8) | (offset < capacity ? u32(load<u8>(bytes + offset)) : 0);
  else if (offset < capacity) store<u8>(bytes + offset, byte);
  offset++;
}

export function startRange(address: usize, length: i32, reads: bool): void {
  for (let seen: i32 = 0; seen <= MOST_SEEN; seen++) store<u16>(rates + (seen << 1), 65536 / (seen + 2));
  isReading = reads;
  bytes = address;
  capacity = length;
  offset = 0;
  low = 0;
  breadth = u32.MAX_VALUE;
  while (reads && offset <= READ_AHEAD) moveByte(0);
}

/** The top bytes of the range's ends differ, so the next one up, followed by zeros, lies between them. */
export function finishRange(): i32 {
  moveByte((low >> 24) + 1);
  return offset;
}

/** Whether a reader has wanted more bytes than a writer would have left it. */
export function isOverrun(): bool {
  return isReading && offset > capacity + READ_AHEAD;
}

// The bits are unpredictable by design, so this and `codeBits` choose with masks rather than branches.
function adapted(context: i32, bit: i32): i32 {
  const seen = context & 31;
  const change = ((((context >> 5) ^ (-bit & 4095)) * i32(load<u16>(usize(seen << 1), rates))) >> 16) << 5;
  return context - change + ((2 * change) & -bit) + i32(seen < MOST_SEEN);
}

/**
 * The `width` bits of a number, highest first. Each has the context at the node that those before it reach in a binary
 * tree whose root is 1. A fresh context inherits from the same node of `general`, unless that is 0, and both adapt.
 */
function codeBits(contexts: usize, general: usize, width: i32, given: i32): i32 {
  let node: i32 = 1;
  let context = load<i32>(contexts, 4);
  // The range is kept in registers, and so are both contexts that may come next.
  let bottom = low;
  let range = breadth;
  for (let place = width - 1; place >= 0; place--) {
    const children = load<u64>(contexts + (node << 3));
    let inherited: i32 = 0;
    if (context === 0) {
      if (general !== 0) inherited = load<i32>(general + (node << 2)) || FRESH;
      context = general !== 0 ? (inherited & ~31) | INHERITED_SEEN : FRESH;
    }
    const span = (range >> 12) * u32(context >> 5);
    const bit = isReading ? i32(window - bottom <= span) : (given >> place) & 1;
    bottom += (span + 1) & u32(bit - 1);
    range = select<u32>(span, range - span - 1, bit);
    store<i32>(contexts + (node << 2), inline.always(adapted(context, bit)));
    if (inherited !== 0) store<i32>(general + (node << 2), adapted(inherited, bit));
    // The top bytes on which both ends of the range agree are dropped.
    while ((bottom ^ (bottom + range)) >> 24 === 0) {
      inline.always(moveByte(bottom >> 24));
      bottom <<= 8;
      range = (range << 8) | 0xff;
    }
    context = i32(children >> u64(bit << 5));
    node = (node << 1) | bit;
  }
  low = bottom;
  breadth = range;
  return node - (1 << width);
}

export function codeBit(context: usize, given: i32): i32 {
  return codeBits(context - 4, 0, 1, given);
}

/** A number below 2^width. Needs 2^width contexts. */
export function codeField(contexts: usize, width: i32, given: i32): i32 {
  return codeBits(contexts, 0, width, given);
}

/** A number below 2^31: its width, then the bits after its leading 1. Needs 64 contexts. */
export function codeCount(contexts: usize, given: i32): i32 {
  const width = codeField(contexts, 5, 32 - clz(given));
  let value = min(width, 1);
  for (let place = width - 2; place >= 0; place--) {
    value = (value << 1) | codeBit(contexts + ((32 + place) << 2), (given >> place) & 1);
  }
  return value;
}

/** A byte, with the one before as its context. Needs 257 x 256 contexts: fresh ones inherit from the last 256. */
export function codeByte(contexts: usize, before: i32, given: i32): i32 {
  return codeBits(contexts + (before << 10), contexts + (256 << 10), 8, given);
}
