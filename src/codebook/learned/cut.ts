// Cuts bytes into the symbols of a learned codebook at the least cost. The format allows any cut, so this may change.
//
// The cut is a shortest path. A *node* is a place in the text with the state that holds there, and each token that
// fits is an edge. A token fits if the decoder would put out those very bytes, so no fault here can change a message.

import { GOLDEN_RATIO } from '../../platform/hash.js';
import type { PrefixCode, TokenModel } from '../shared-code.js';
import {
  CASE_DISTANCE,
  CONTEXT_MASK,
  DROPS_SPACE,
  FIRST_LEARNED,
  FIRST_STYLE,
  MAX_LEARNED_TOKEN,
  SPACE,
  type Tables,
} from './tables.js';

/** Text is cut a window at a time, which bounds the memory. */
export const WINDOW_BYTES = 4096;
const SLOT_BITS = 18;
const NONE = -1;
/** More than any window costs, and still a small integer to the engine. */
const NO_LIMIT = 2 ** 29;

/** By context. */
export type Prices = readonly Pick<PrefixCode, 'costOf'>[];

interface Node {
  readonly state: number;
  cost: number;
  /** The edge that led here: from this node, by the style's symbol if there is one, and then by `symbol`. */
  readonly from?: Node;
  readonly style: number;
  readonly symbol: number;
  /** Another node at the same place. */
  readonly sibling?: Node;
}

/** Places are counted from `start`. */
interface Window {
  readonly text: Uint8Array;
  readonly start: number;
  readonly length: number;
  readonly codes: Prices;
  readonly nodes: (Node | undefined)[];
  /** By place. A node that is behind another by more than a change of style hardly ever catches up. */
  readonly limits: number[];
}

function cheapest(first: Node): Node {
  let best = first;
  for (let node = first.sibling; node; node = node.sibling) if (node.cost < best.cost) best = node;
  return best;
}

/** Takes one more byte into a hash that ignores case. Case may also change the lowest bit of a lead byte. */
function extendHash(hash: number, byte: number): number {
  return Math.imul((hash ^ (hash >>> 15)) + (byte | CASE_DISTANCE | Number(byte >= 0xc0)), GOLDEN_RATIO);
}

function slotOf(hash: number): number {
  return hash >>> (32 - SLOT_BITS);
}

export class Cutter {
  /** By the slot of a hash: 0 if no token starts so, and otherwise 2 more than the first token that has it, or NONE. */
  private readonly slots = new Int32Array(2 ** SLOT_BITS);
  /** By symbol: the next in its slot, or NONE. */
  private readonly chain: number[];
  private readonly scratch = new Uint8Array(MAX_LEARNED_TOKEN);

  constructor(
    private readonly model: TokenModel,
    private readonly tables: Tables,
  ) {
    const { slots } = this;
    this.chain = tables.tokens.map((token, symbol) => {
      let hash = 0;
      for (let place = 0; place < token.length; place++) {
        hash = extendHash(hash, token[place]);
        slots[slotOf(hash)] ||= NONE + 2;
      }
      const earlier = slots[slotOf(hash)] - 2;
      if (token.length > 0) slots[slotOf(hash)] = symbol + 2;
      return earlier;
    });
  }

  /** The symbols of the window that begins at `start`. */
  cut(text: Uint8Array, start: number, state: number, codes: Prices): number[] {
    const length = Math.min(WINDOW_BYTES, text.length - start);
    const nodes = new Array<Node | undefined>(length + 1);
    const limits = new Array<number>(length + 1).fill(NO_LIMIT);
    const window = { text, start, length, codes, nodes, limits };
    nodes[0] = { state, cost: 0, from: undefined, style: NONE, symbol: NONE, sibling: undefined };
    for (let place = 0; place < length; place++) {
      // The cheapest node may set any style, so some single byte leads on from it, and every place has a node.
      const best = cheapest(nodes[place] as Node);
      for (let node = nodes[place]; node; node = node.sibling) {
        if (node !== best && node.cost > limits[place]) continue;
        this.expand(window, node, place, 0, node === best);
        if (!(this.tables.forms[node.state & CONTEXT_MASK] & DROPS_SPACE)) continue;
        this.expand(window, node, place, extendHash(0, SPACE), node === best);
      }
    }
    const symbols: number[] = [];
    for (let node = cheapest(nodes[length] as Node); node.from; node = node.from) {
      symbols.push(node.symbol);
      if (node.style !== NONE) symbols.push(node.style);
    }
    return symbols.reverse();
  }

  /** Tries the tokens whose hash is that of the text, after `seed`. A style is set at the start, or when needed. */
  private expand(window: Window, from: Node, place: number, seed: number, maySetStyle: boolean): void {
    const { text, start, length } = window;
    for (let end = place, hash = seed; end < length && end - place < MAX_LEARNED_TOKEN; ) {
      hash = extendHash(hash, text[start + end++]);
      const slot = this.slots[slotOf(hash)];
      if (slot === 0) return;
      for (let symbol = slot - 2; symbol !== NONE; symbol = this.chain[symbol]) {
        const fits = this.follow(window, from, NONE, symbol, place, end);
        if (!maySetStyle || (fits && place > 0)) continue;
        for (let style = FIRST_STYLE; style < FIRST_LEARNED; style++)
          this.follow(window, from, style, symbol, place, end);
      }
    }
  }

  /** Adds an edge unless it is too dear. Returns false if the token turned out not to fit. */
  private follow(window: Window, from: Node, style: number, symbol: number, place: number, end: number): boolean {
    const { model, scratch } = this;
    const { text, start, codes, nodes, limits } = window;
    const code = codes[from.state & CONTEXT_MASK];
    const cost = from.cost + code.costOf(symbol) + (style === NONE ? 0 : code.costOf(style));
    if (cost > limits[end]) return true;
    const before = style === NONE ? from.state : model.stateAfter(style, from.state);
    if (model.lengthOf(symbol, before) !== end - place) return false;
    model.copyToken(symbol, before, scratch, 0);
    for (let index = place; index < end; index++) if (scratch[index - place] !== text[start + index]) return false;
    const state = model.stateAfter(symbol, before);
    limits[end] = Math.min(limits[end], cost + codes[state & CONTEXT_MASK].costOf(FIRST_STYLE));
    let node = nodes[end];
    while (node && node.state !== state) node = node.sibling;
    if (node && node.cost <= cost) return true;
    // A dearer node with this state stays in the list, priced out of the search.
    if (node) node.cost = NO_LIMIT;
    nodes[end] = { state, cost, from, style, symbol, sibling: nodes[end] };
    return true;
  }
}
