// The letters after a stream's last packet. In version 3 they leave the channel so that another stream may follow
// without breaking its rule. See "Start and end" in docs/format.md.
import type { Channel } from '../../channel/channel.js';
import { graphOf } from '../../channel/graph.js';
import { memoize } from '../../platform/memoize.js';
import { PACKET_VERSION } from '../container.js';
import { BitGraph } from './bit-graph.js';
import { openingOf } from './opening.js';

const BYTE_BITS = 8;

/** The shortest ending, and the shortest for each length modulo 8, where there is one. */
interface Endings {
  readonly shortest: number[];
  readonly byRemainder: (number[] | undefined)[];
}

/** Breadth first from home, bit 0 first. A place in the search is a node, with a length modulo 8. */
const endingsOn = /* @__PURE__ */ memoize((channel: Channel): Endings => {
  const { home, next, nodeCount } = BitGraph.of(channel);
  const { stateCount } = graphOf(channel);
  const opening = openingOf(channel);
  const mayOpen = (state: number): boolean =>
    opening.reduce((node, bit) => (node < 0 ? node : next[2 * node + bit]), state) === home;
  const first = BYTE_BITS * home;
  /** By place: twice the place before it, plus the bit between them. */
  const links = new Int32Array(BYTE_BITS * nodeCount).fill(-1);
  const bitsUpTo = (last: number): number[] => {
    const bits: number[] = [];
    for (let place = last; place !== first; place = links[place] >> 1) bits.push(links[place] & 1);
    return bits.reverse();
  };
  const byRemainder: Endings['byRemainder'] = [];
  let shortest: number[] | undefined;
  const queue = [first];
  for (const place of queue) {
    const node = Math.floor(place / BYTE_BITS);
    const remainder = place % BYTE_BITS;
    if (node < stateCount && !byRemainder[remainder] && mayOpen(node)) {
      byRemainder[remainder] = bitsUpTo(place);
      shortest ??= byRemainder[remainder];
    }
    for (const bit of [0, 1]) {
      const target = BYTE_BITS * next[2 * node + bit] + ((remainder + 1) % BYTE_BITS);
      if (target < 0 || target === first || links[target] >= 0) continue;
      links[target] = 2 * place + bit;
      queue.push(target);
    }
  }
  return { shortest: shortest ?? [], byRemainder };
});

/** The bits from home on. A packed stream, which has `bitCount` bits so far, must also fill its last byte. */
export function endingOf(channel: Channel, version: number, bitCount?: number): readonly number[] {
  const endings = version === PACKET_VERSION ? undefined : endingsOn(channel);
  if (bitCount === undefined) return endings?.shortest ?? [];
  const missing = -bitCount & (BYTE_BITS - 1);
  return endings?.byRemainder[missing] ?? BitGraph.of(channel).idle.slice(0, missing);
}
