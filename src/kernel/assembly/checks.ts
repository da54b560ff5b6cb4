// Check bits, which stand between a packet's strides. Each is drawn at the bit graph's own odds from a hash of all that
// came before it, so a damaged walk soon stops fitting them. See "Check bits" in docs/format.md.

/** A density counts check bits for so many bits of strides. */
export const DENSITY_UNIT: u32 = 256;

/** The bit graph, by edge: the next node or -1 (i32), and the odds out of 4096 (u16). */
export let nextNodes: usize = 0;
export let edgeOdds: usize = 0;
/** How many check bits open a packet that has any, and how many close it. */
export let borderBits: u32 = 0;

export function useChecks(next: usize, odds: usize, border: u32): void {
  nextNodes = next;
  edgeOdds = odds;
  borderBits = border;
}

export function stir(hash: u32): u32 {
  return (hash ^ (hash >> 15)) * 0x9e3779b1 + 0x7f4a7c15;
}

export function checkBit(hash: u32, node: u32): u32 {
  return u32(hash >> 20 >= u32(load<u16>(edgeOdds + 4 * node)));
}

export function follow(node: u32, bit: u32): i32 {
  return load<i32>(nextNodes + 8 * node + 4 * bit);
}
