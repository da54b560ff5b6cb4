// Shaping: a packet's bytes become packed bits that obey the channel, and back. The writer runs an arithmetic
// *decoder* on the bytes to choose among strides of `width` bits, and the reader runs the encoder to get the bytes back.
// See "Shaping" in docs/format.md.
//
// A stride takes 8 bytes in `strides`: where its share of 2^15 starts and ends (two u16), then its bits plus the next
// node times 2^12. A node's strides are in the order of their shares. Both lookups give offsets into `strides`, and
// have 2^width entries a node: `byBits` by a stride's bits, with 0 if there is none; `byShare` by the top of a share.
//
// The range stays above 2^23 and at most 2^31, in units of the last byte taken in. So once 4 bytes beyond the packet
// are in, it is at most half a unit of the packet's last byte. The writer aims at the middle of that unit, and so
// every byte is settled.
import { peek } from './bits';
import { borderBits, checkBit, DENSITY_UNIT, follow, stir } from './checks';

const SHARE_BITS: u64 = 15;
const GUARD_BYTES: u32 = 4;
const SHORTEST_PACKET: u32 = 10;

/** The offsets of a stride's fields, and the place of the next node in its outcome. */
const SHARE_END: usize = 2;
const OUTCOME: usize = 4;
const STRIDE_BYTES: usize = 8;
const NODE_SHIFT: u32 = 12;

export let strideWidth: u32 = 0;
let strideList: usize = 0;
let stridesByBits: usize = 0;
let stridesByShare: usize = 0;

/** Of the packet in hand: the hash after its preamble, and the density of its check bits. */
let firstHash: u32 = 0;
let density: u32 = 0;

/** The node at which `shape` or `unshape` stopped. */
export let stopNode: u32 = 0;
/** Whether the closing check bits that `unshape` saw were right. */
export let isClosed = false;
/** How many letters `walk` passed. */
export let walkLetters: u32 = 0;

export function useStrides(width: u32, strides: usize, byBits: usize, byShare: usize): void {
  strideWidth = width;
  strideList = strides;
  stridesByBits = byBits;
  stridesByShare = byShare;
}

export function useDensity(checkDensity: u32, hash: u32): void {
  density = checkDensity;
  firstHash = hash;
}

function boundary(range: u32, share: u32): u32 {
  return u32((u64(range) * share) >> SHARE_BITS);
}

/** How many bits to take in, in whole bytes, to bring the range back above 2^23. */
function shortfall(range: u32): u32 {
  return (clz(range - 1) - 1) & 24;
}

/** Its own inverse. It makes the letters, and so the chance of damage, the same for any data. */
export function scramble(bytes: usize, end: usize, seed: u32): void {
  for (; bytes < end; bytes++) {
    seed = seed * 1664525 + 1013904223;
    store<u8>(bytes, load<u8>(bytes) ^ (seed >> 24));
  }
}

/** Writes a packet's walk from `node` to `bits`, and returns its length; or 0 if that would be more than `limit`. */
export function shape(packet: usize, length: u32, bits: usize, limit: u32, node: u32): u32 {
  const width = strideWidth;
  const strides = strideList;
  const byShare = stridesByShare;
  store<u64>(packet + length, 0x80);
  let range: u32 = 1 << 24;
  let value = bswap(load<u32>(packet)) >> 8;
  let position: u32 = 0;
  let partial: u32 = 0;
  const earned = width * density;
  let hash = firstHash;
  let credit: u32 = 0;
  for (let used: u32 = 3; used < length + GUARD_BYTES; ) {
    if (position > limit) return 0;
    // The quotient errs low, so the right stride is this one or soon after it.
    let stride = strides + load<u32>(byShare + 4 * ((node << width) + value / ((range >> width) + 1)));
    while (boundary(range, load<u16>(stride, SHARE_END)) <= value) stride += STRIDE_BYTES;
    const start = boundary(range, load<u16>(stride));
    range = boundary(range, load<u16>(stride, SHARE_END)) - start;
    const shift = shortfall(range);
    value = u32(((u64(value - start) << 32) | bswap(load<u32>(packet + used))) >> (32 - shift));
    range <<= shift;
    used += shift >> 3;

    const outcome = load<u32>(stride, OUTCOME);
    node = outcome >> NODE_SHIFT;
    const strideBits = outcome & ((1 << NODE_SHIFT) - 1);
    partial |= strideBits << (position & 7);
    store<u32>(bits + (position >> 3), partial);
    partial >>= ((position & 7) + width) & 24;
    position += width;
    if (!earned) continue;

    hash = stir(hash ^ strideBits);
    credit += earned;
    if (used >= length + GUARD_BYTES) {
      hash = stir(~hash);
      credit = borderBits * DENSITY_UNIT;
    }
    for (; credit >= DENSITY_UNIT; credit -= DENSITY_UNIT) {
      if (position > limit) return 0;
      const bit = checkBit(hash, node);
      hash = stir(hash);
      node = follow(node, bit);
      partial |= bit << (position & 7);
      store<u8>(bits + (position >> 3), partial);
      partial >>= ((position++ & 7) + 1) & 8;
    }
  }
  stopNode = node;
  return position;
}

/**
 * Reads the packet at `position` into `packet`, which has slack before it, and returns where it ends. A negative result
 * is minus the position at which the bits proved to be no packet, or minus the least `end` that could be enough. The
 * closing check bits may be damaged, or lie beyond `end`.
 */
export function unshape(packet: usize, bits: usize, position: u32, end: u32, node: u32): i32 {
  const width = strideWidth;
  const strides = strideList;
  const byBits = stridesByBits;
  let range: u32 = 1 << 24;
  let low: u64 = 0;
  let used: u32 = 3;
  let length = SHORTEST_PACKET;
  const earned = width * density;
  let hash = firstHash;
  let credit: u32 = 0;
  // The first pass reads as much as the shortest packet has, which settles the size; the second reads the rest.
  for (let pass = 0; pass < 2; pass++) {
    while (used < length + GUARD_BYTES) {
      for (; credit >= DENSITY_UNIT && position < end; credit -= DENSITY_UNIT) {
        const bit = checkBit(hash, node);
        if (bit !== (u32(peek(bits, position)) & 1)) return -position;
        hash = stir(hash);
        node = follow(node, bit);
        position++;
      }
      // A stride brings in two bytes at most.
      if (position + width > end) return -(position + width * ((length + GUARD_BYTES + 1 - used) >> 1));
      const strideBits = u32(peek(bits, position)) & ((1 << width) - 1);
      const offset = load<u32>(byBits + 4 * ((node << width) + strideBits));
      if (!offset) return -position;
      const stride = strides + offset;
      node = load<u32>(stride, OUTCOME) >> NODE_SHIFT;
      position += width;
      hash = stir(hash ^ strideBits);
      credit += earned;

      const start = boundary(range, load<u16>(stride));
      range = boundary(range, load<u16>(stride, SHARE_END)) - start;
      low += start;
      const window = packet + used - 4;
      for (let carry = u32(low >> 32), place = window - 1; carry; place--) {
        carry += load<u8>(place);
        store<u8>(place, carry);
        carry >>= 8;
      }
      store<u32>(window, bswap(u32(low)));
      const shift = shortfall(range);
      low = u64(u32(low) << shift);
      range <<= shift;
      used += shift >> 3;
    }
    // The size is followed by a byte that is not zero, so no carry can reach it any more.
    const first: u32 = load<u8>(packet);
    const second: u32 = load<u8>(packet, 1);
    if (first & second & 128) return -position;
    length = SHORTEST_PACKET + (first < 128 ? first : first - 127 + 128 * second);
  }
  isClosed = true;
  hash = stir(~hash);
  for (let left = earned ? borderBits : 0; left > 0; left--) {
    const bit = checkBit(hash, node);
    if (position < end && bit !== (u32(peek(bits, position)) & 1)) isClosed = false;
    hash = stir(hash);
    node = follow(node, bit);
    position++;
  }
  stopNode = node;
  return position;
}

/** Follows bits through the bit graph, whose arrays are the last three, and returns what their letters cost. */
export function walk(bits: usize, start: u32, end: u32, node: u32, next: usize, letters: usize, costs: usize): f64 {
  let letterCount: u32 = 0;
  let cost: f64 = 0;
  for (let position = start; position < end; position++) {
    const edge = 2 * node + ((u32(load<u8>(bits + (position >> 3))) >> (position & 7)) & 1);
    node = load<u32>(next + 4 * edge);
    letterCount += u32(load<u16>(letters + 2 * edge) !== 0);
    cost += load<f64>(costs + 8 * edge);
  }
  walkLetters = letterCount;
  return cost;
}
