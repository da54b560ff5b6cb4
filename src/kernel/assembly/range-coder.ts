// The adaptive binary range coder behind code tables. It has no carries. See "The range coder" in docs/format.md.
//
// Each function takes the value to write, which a reader ignores, and returns the value in the stream, so the
// same code writes and reads.
//
// A context is a u32. Its low half is the chance of a 1 in 4096ths, and its high half is the offset of the *rule* for
// the number of bits that it has seen. A context that has not been used yet is 0.

const FRESH: u32 = 2048;
const CHANCE: u32 = 0xffff;
/** A context adapts at the rate 1 / (seen + 2), and stops counting the bits seen at this number. */
const MOST_SEEN: u32 = 30;
/** How much a context trusts the chance that it inherits. */
const INHERITED_SEEN: u32 = 2;
/** The reader holds four bytes, and the writer ends with one. */
const READ_AHEAD: i32 = 3;

// A rule is the format's `adapt` as one product and one sum, in 65536ths: chance x KEPT, plus AFTER_ZERO or AFTER_ONE.
// Those also hold the next rule's offset, above the chance. These are the byte offsets of the three u64, and its size.
const KEPT: usize = 0;
const AFTER_ZERO: usize = 8;
const AFTER_ONE: usize = 16;
const RULE: u32 = 24;
const rules: usize = memory.data((MOST_SEEN + 1) * RULE, 64);

export let isReading = false;
let bytes: usize = 0;
let capacity: i32 = 0;
let offset: i32 = 0;
/** The ends of the range, and a reader's next four bytes. */
let rangeLow: u32 = 0;
let rangeHigh: u32 = 0;
let window: u32 = 0;

/** Past the end of the bytes, a reader finds zeros and a writer only counts. */
function moveByte(reads: bool, byte: u32): void {
  if (reads) window = (window << 8) | (offset < capacity ? u32(load<u8>(bytes + offset)) : 0);
  else if (offset < capacity) store<u8>(bytes + offset, byte);
  offset++;
}

function writeRules(): void {
  for (let seen: u32 = 0; seen <= MOST_SEEN; seen++) {
    const rate = 65536 / (seen + 2);
    const next = u64(min(seen + 1, MOST_SEEN) * RULE) << 32;
    store<u64>(seen * RULE, 65536 - rate, rules + KEPT);
    store<u64>(seen * RULE, next + 65535, rules + AFTER_ZERO);
    store<u64>(seen * RULE, next + 4095 * rate, rules + AFTER_ONE);
  }
}

export function startRange(address: usize, length: i32, reads: bool): void {
  if (load<u64>(rules) === 0) writeRules();
  isReading = reads;
  bytes = address;
  capacity = length;
  offset = 0;
  rangeLow = 0;
  rangeHigh = u32.MAX_VALUE;
  while (reads && offset <= READ_AHEAD) moveByte(true, 0);
}

/** The top bytes of the range's ends differ, so the next one up, followed by zeros, lies between them. */
export function finishRange(): i32 {
  moveByte(false, (rangeLow >> 24) + 1);
  return offset;
}

/** Whether a reader has wanted more bytes than a writer would have left it. */
export function isOverrun(): bool {
  return isReading && offset > capacity + READ_AHEAD;
}

function adapted(context: u32, isOne: bool): u32 {
  const rule = context >> 16;
  const added = isOne ? load<u64>(rule, rules + AFTER_ONE) : load<u64>(rule, rules + AFTER_ZERO);
  return u32((u64(context & CHANCE) * load<u64>(rule, rules + KEPT) + added) >> 16);
}

/** Whether both ends of the range have the same top byte, which can then be dropped. */
function agreeOnTop(low: u32, high: u32): bool {
  return (low ^ high) < 1 << 24;
}

/** The last value of the range that stands for a 1. */
function middleOf(low: u32, high: u32, context: u32): u32 {
  return low + ((high - low) >> 12) * (context & CHANCE);
}

/**
 * The `width` bits of a number, highest first. Each has the context at the node that those before it reach in a binary
 * tree whose root is 1. A fresh context inherits from the same node of `general`, unless that is 0, and both adapt.
 */
function codeBits(reads: bool, contexts: usize, general: usize, width: i32, given: i32): i32 {
  let low = rangeLow;
  let high = rangeHigh;
  // A node is kept as the offset of its context, and a writer's next bit is the sign of `rest`.
  let node: u32 = 4;
  let rest = given << (32 - width);
  const firstLeaf: u32 = 4 << width;
  do {
    const address = contexts + node;
    let context = load<u32>(address);
    if (context === 0) {
      context = FRESH;
      if (general !== 0) {
        const inherited = load<u32>(general + node) || FRESH;
        const isOne = reads ? window <= middleOf(low, high, inherited) : rest < 0;
        store<u32>(general + node, inline.always(adapted(inherited, isOne)));
        context = (inherited & CHANCE) | ((INHERITED_SEEN * RULE) << 16);
      }
    }
    // Most bits are the likely ones, so a branch lets the processor run ahead to the next context.
    const middle = middleOf(low, high, context);
    if (reads ? window <= middle : rest < 0) {
      high = middle;
      store<u32>(address, inline.always(adapted(context, true)));
      node = 2 * node + 4;
    } else {
      low = middle + 1;
      store<u32>(address, inline.always(adapted(context, false)));
      node = 2 * node;
    }
    rest <<= 1;
    // A loop checks the stack at its head, so the usual bit does not enter this one.
    if (!agreeOnTop(low, high)) continue;
    do {
      inline.always(moveByte(reads, low >> 24));
      low <<= 8;
      high = (high << 8) | 0xff;
    } while (agreeOnTop(low, high));
  } while (node < firstLeaf);
  rangeLow = low;
  rangeHigh = high;
  return (node - firstLeaf) >> 2;
}

// Each direction has its own copy of the loop, which then never asks for the direction.
function readBits(contexts: usize, general: usize, width: i32): i32 {
  return inline.always(codeBits(true, contexts, general, width, 0));
}

function writeBits(contexts: usize, general: usize, width: i32, given: i32): i32 {
  return inline.always(codeBits(false, contexts, general, width, given));
}

function codeEitherWay(contexts: usize, general: usize, width: i32, given: i32): i32 {
  return isReading ? readBits(contexts, general, width) : writeBits(contexts, general, width, given);
}

export function codeBit(context: usize, given: i32): i32 {
  return inline.always(codeEitherWay(context - 4, 0, 1, given));
}

/** A number below 2^width. Needs 2^width contexts. */
export function codeField(contexts: usize, width: i32, given: i32): i32 {
  return width === 0 ? 0 : inline.always(codeEitherWay(contexts, 0, width, given));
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
  return inline.always(codeEitherWay(contexts + (before << 10), contexts + (256 << 10), 8, given));
}
