// Shortens a message without changing its CRC-32, by XOR alone. WebAssembly has no carry-less product to do it with.
//
// A CRC is a remainder by a polynomial, so adding a multiple of that polynomial to the message leaves it as it is.
// x^300 + x^155 + x^117 + x^89 + 1 is such a multiple, and so is the same sum in powers of x^128, since squaring a
// polynomial over GF(2) squares each term. So a word of 16 bytes can be cleared by adding it to the words that lie
// 145, 183, 211 and 300 places after it.

const WORD: usize = 16;
/** The last 300 words cannot be cleared. */
const KEPT_BYTES: usize = 300 * WORD;

/** The word that lies KEPT_BYTES after `before`, with the four earlier ones added that are cleared into it. */
function gather(before: usize): v128 {
  const far = v128.xor(v128.load(before), v128.load(before, 89 * WORD));
  const near = v128.xor(v128.load(before, 117 * WORD), v128.load(before, 155 * WORD));
  return v128.xor(v128.xor(far, near), v128.load(before, KEPT_BYTES));
}

/**
 * `zeros` holds KEPT_BYTES of zeros and then a message of `length` bytes, which are whole words and no fewer than that.
 * Both are overwritten. The last KEPT_BYTES of the cleared message are left in `kept`.
 */
export function shortenMessage(zeros: usize, length: usize, kept: usize): void {
  const end = zeros + length - KEPT_BYTES;
  for (let before = zeros; before < end; before += WORD) v128.store(before, inline.always(gather(before)), KEPT_BYTES);
  for (let offset: usize = 0; offset < KEPT_BYTES; offset += WORD) {
    v128.store(kept + offset, gather(end + offset));
    // This word is not cleared, so it adds nothing to those after it.
    v128.store(end + offset, i32x4.splat(0), KEPT_BYTES);
  }
}
