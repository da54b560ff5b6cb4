// The loops of a code table that run once for each symbol. See "Fields" in docs/format.md.
//
// Each function both writes and reads: a writer codes what is in the arrays, and a reader fills them.
import { codeBit, codeByte, codeField, isOverrun, isReading } from './range-coder';
import { MAX_TOKEN_LENGTH } from './tokens';

/** What can be wrong with a list of tokens. */
const SHARES_TOO_MUCH: i32 = 1;
const LONG_TOKEN: i32 = 2;
const LONG_LIST: i32 = 3;

/**
 * Codes a bit for each byte value that says whether it is a token, with the two bits before it as the context. A writer
 * has `given` such tokens at the start of the pool. Returns their number. Needs 4 contexts.
 */
export function codeSingleBytes(contexts: usize, pool: usize, given: i32): i32 {
  let count: i32 = 0;
  for (let byte: i32 = 0, recent: i32 = 0; byte < 256; byte++) {
    const bit = codeBit(contexts + (recent << 2), i32(count < given && i32(load<u8>(pool + count)) === byte));
    if (bit) store<u8>(pool + count++, byte);
    recent = ((recent << 1) & 3) | bit;
  }
  return count;
}

/**
 * Codes the tokens after the `singleCount` single bytes. Each has the length of the prefix that it shares with the one
 * before, and then one or more further bytes, each with a bit that says whether it is the last. The pool has room for
 * `mostBytes`. Returns 0 or a fault. Needs 259 x 256 contexts.
 */
export function codeLongerTokens(
  contexts: usize,
  pool: usize,
  starts: usize,
  singleCount: i32,
  count: i32,
  mostBytes: i32,
): i32 {
  const ending = contexts + 4 * 256;
  const spelling = ending + 4 * 256;
  let token = pool + singleCount;
  for (let index = singleCount, lastLength: i32 = 0; index < count && !isOverrun(); index++) {
    const last = token - lastLength;
    const given = isReading ? 0 : i32(pool + load<i32>(starts + (index << 2), 4) - token);
    let length: i32 = 0;
    while (length < min(lastLength, given - 1) && load<u8>(token + length) === load<u8>(last + length)) length++;
    length = codeField(contexts, 8, length);
    if (length > lastLength) return SHARES_TOO_MUCH;
    for (let place: i32 = 0; isReading && place < length; place++) store<u8>(token + place, load<u8>(last + place));
    let byte: i32 = length > 0 ? load<u8>(token + length - 1) : 0;
    do {
      if (length === MAX_TOKEN_LENGTH) return LONG_TOKEN;
      byte = inline.always(codeByte(spelling, byte, load<u8>(token + length)));
      store<u8>(token + length++, byte);
    } while (length < 2 || !inline.always(codeBit(ending + (byte << 2), i32(length === given))));
    token += length;
    lastLength = length;
    store<i32>(starts + (index << 2), i32(token - pool), 4);
    if (i32(token - pool) > mostBytes) return LONG_LIST;
  }
  return 0;
}

/** Codes an array of `count` u32, each as a field of `width` bits. */
export function codeFields(contexts: usize, width: i32, values: usize, count: i32): void {
  for (let address = values; address < values + (count << 2); address += 4) {
    store<i32>(address, codeField(contexts, width, load<i32>(address)));
  }
}
