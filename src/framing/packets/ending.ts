// The letters after a stream's last packet. In version 3 they leave the channel so that another stream may follow
// without breaking its rule. See "Start and end" in docs/format.md.
import type { Channel } from '../../channel/channel.js';
import { graphOf } from '../../channel/graph.js';
import { memoize } from '../../platform/memoize.js';
import { PACKET_VERSION } from '../container.js';
import { BitGraph, type Walk } from './bit-graph.js';
import { openingOf } from './opening.js';

const BYTE_BITS = 8;

/** Breadth first, bit 0 first: the shortest walks to a state in which an opening may start, by their length modulo 8. */
function walksToOpening(channel: Channel, from: number): (Walk | undefined)[] {
  const { home, next, nodeCount } = BitGraph.of(channel);
  const { stateCount } = graphOf(channel);
  const opening = openingOf(channel);
  const mayOpen = (state: number): boolean =>
    opening.reduce((node, bit) => (node < 0 ? node : next[2 * node + bit]), state) === home;
  // A place in the search is a node with a length modulo 8. Its link is twice the place before it, plus the bit between.
  const first = BYTE_BITS * from;
  const links = new Int32Array(BYTE_BITS * nodeCount).fill(-1);
  const bitsUpTo = (last: number): number[] => {
    const bits: number[] = [];
    for (let place = last; place !== first; place = links[place] >> 1) bits.push(links[place] & 1);
    return bits.reverse();
  };
  const walks: (Walk | undefined)[] = [];
  const queue = [first];
  for (const place of queue) {
    const end = Math.floor(place / BYTE_BITS);
    const remainder = place % BYTE_BITS;
    if (end < stateCount && !walks[remainder] && mayOpen(end)) walks[remainder] = { bits: bitsUpTo(place), end };
    for (let bit = 0; bit < 2; bit++) {
      const target = BYTE_BITS * next[2 * end + bit] + ((remainder + 1) % BYTE_BITS);
      if (target < 0 || target === first || links[target] >= 0) continue;
      links[target] = 2 * place + bit;
      queue.push(target);
    }
  }
  return walks;
}

const endingOn = /* @__PURE__ */ memoize((channel: Channel): Walk => {
  const { home } = BitGraph.of(channel);
  const walks = walksToOpening(channel, home).filter((walk) => walk !== undefined);
  return walks.sort((left, right) => left.bits.length - right.bits.length)[0] ?? { bits: [], end: home };
});

/** By the bits that the last byte lacks. */
const paddingsOn = /* @__PURE__ */ memoize((channel: Channel) => walksToOpening(channel, endingOn(channel).end));

/** The bits from home on. A packed stream, which has `bitCount` bits so far, must also fill its last byte. */
export function endingOf(channel: Channel, version: number, bitCount?: number): readonly number[] {
  const graph = BitGraph.of(channel);
  const isVersion2 = version === PACKET_VERSION;
  const { bits, end } = isVersion2 ? { bits: [], end: graph.home } : endingOn(channel);
  if (bitCount === undefined) return bits;
  const missing = -(bitCount + bits.length) & (BYTE_BITS - 1);
  const padding = isVersion2 ? undefined : paddingsOn(channel)[missing];
  return [...bits, ...(padding ?? graph.likeliest(end, missing)).bits];
}
