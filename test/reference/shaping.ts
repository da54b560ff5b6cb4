// "The bit graph" and "Shaping": a packet's bytes as a walk that obeys the channel, and back.
import { at, check } from './bytes.js';
import { type Channel, graphOf, packedBits } from './channel.js';
import { coreOf, endless } from './graph.js';

interface BitEdge {
  next: BitNode;
  /** The letter that this bit completes, if any. */
  letter?: number;
  weight: number;
  isInCore: boolean;
}

export interface BitNode {
  /** Both by bit. */
  edges: (BitEdge | undefined)[];
  odds: number[];
  /** The length of its way home. */
  distance: number;
  isState?: boolean;
}

/** Undefined once the input has ended. */
export type NextBit = () => number | undefined;

function setOdds(nodes: readonly BitNode[], least: number): void {
  for (const node of nodes) {
    const [zero, one] = node.edges;
    node.odds = [zero?.isInCore ? 4096 : 0, one?.isInCore ? 4096 : 0];
    if (!zero?.isInCore || !one?.isInCore) continue;
    const total = zero.weight + one.weight;
    const rounded = total === 0 ? 2048 : Math.round(4096 * (zero.weight / total));
    const odds = Math.min(4096 - least, Math.max(least, rounded));
    node.odds = [odds, 4096 - odds];
  }
}

function distanceBy({ edges, odds }: BitNode, bit: number): number {
  const digits = odds[bit] === 0 ? 0 : odds[bit].toString(2).length;
  return 14 - digits + (edges[bit]?.next.distance ?? Infinity);
}

export function walk(from: BitNode, bits: readonly number[]): BitNode {
  return bits.reduce((node, bit) => at(node.edges, bit).next, from);
}

export const DENSITIES = [0, 4, 6, 8, 11, 15, 20, 26, 33, 42, 53, 66, 80, 96, 114, 134, 154, 180, 224, 288, 400];

const stir = (hash: number) => Number((BigInt((hash ^ (hash >>> 15)) >>> 0) * 0x9e3779b1n + 0x7f4a7c15n) % 2n ** 32n);

/** "Check bits": the hash, and the node that the walk has reached. */
class Checks {
  hash: number;

  constructor(
    level: number,
    public node: BitNode,
  ) {
    this.hash = stir(stir(level));
  }

  draw(): number {
    const bit = Math.floor(this.hash / 2 ** 20) < this.node.odds[0] ? 0 : 1;
    this.node = walk(this.node, [bit]);
    this.hash = stir(this.hash);
    return bit;
  }
}

const graphs = new Map<string, BitGraph>();

export class BitGraph {
  readonly start: BitNode;
  readonly home: BitNode;
  readonly mark: number[] = [];
  readonly idle: number[] = [];
  readonly strideBits: number;
  /** The three marks of a packet with check bits, and the number of check bits at each of its borders. */
  readonly marks: number[];
  readonly borderBits: number = 0;

  static of(channel: Channel): BitGraph {
    if (!graphs.has(channel.name)) graphs.set(channel.name, new BitGraph(channel));
    return graphs.get(channel.name);
  }

  private constructor(channel: Channel) {
    const graph = graphOf(channel);
    const core = coreOf(graph);
    const [inCore, letterBits] = [new Set(core.states), packedBits(channel)];
    const nodes: BitNode[] = [];
    const newNode = () => nodes[nodes.push({ edges: [], odds: [], distance: Infinity }) - 1];
    const states = graph.map(() => Object.assign(newNode(), { isState: true }));
    for (const [state, row] of graph.entries()) {
      for (const [letter, allowed] of row.entries()) {
        let node = states[state];
        const bits = allowed ? [...letterBits[letter]].map(Number) : [];
        for (const [place, bit] of bits.entries()) {
          const end = place === bits.length - 1 && { next: states[allowed.next], letter };
          node.edges[bit] ??= { ...(end || { next: newNode() }), weight: 0, isInCore: false };
          node.edges[bit].weight += core.chances[state][letter];
          node.edges[bit].isInCore ||= inCore.has(state) && inCore.has(allowed.next);
          node = node.edges[bit].next;
        }
      }
    }
    setOdds(nodes, 0);
    const forced = ({ edges, odds }: BitNode) => edges.flatMap((edge, bit) => (odds[bit] === 4096 ? [edge.next] : []));
    if (endless(nodes, forced).size > 0) setOdds(nodes, 1);

    [this.start, this.home] = [states[0], states[core.states[0]]];
    this.strideBits = [12, 8, 4].find((width) => nodes.length * 2 ** width <= 2 ** 17) ?? 1;
    this.home.distance = 0;
    for (let isSettled = false; !isSettled; ) {
      isSettled = true;
      for (const node of nodes) {
        const distance = Math.min(node.distance, distanceBy(node, 0), distanceBy(node, 1));
        isSettled &&= distance === node.distance;
        node.distance = distance;
      }
    }

    for (let product = 1, choices = 0; product > 2 ** -14; ) {
      const { odds } = walk(this.home, this.mark);
      const bit = odds.includes(4096) ? odds.indexOf(4096) : (0x9e371a4f >>> (choices++ % 32)) & 1;
      this.mark.push(bit);
      product *= odds[bit] / 4096;
    }
    while (this.idle.length < 7) this.idle.push(walk(this.home, this.idle).odds[0] >= 2048 ? 0 : 1);
    this.idle.push(...this.wayHome(walk(this.home, this.idle)));
    this.marks = [0, 1, 2].flatMap(() => [...this.mark, ...this.wayHome(walk(this.home, this.mark))]);
    for (
      let product = 1, checks = new Checks(0, this.home);
      product > 2 ** -32 && this.borderBits < 4096;
      this.borderBits++
    ) {
      const { odds } = checks.node;
      product *= odds[checks.draw()] / 4096;
    }
  }

  wayHome(from: BitNode): number[] {
    const bits: number[] = [];
    for (let node = from; node !== this.home; node = walk(node, bits.slice(-1))) {
      bits.push(distanceBy(node, 0) <= distanceBy(node, 1) ? 0 : 1);
    }
    return bits;
  }

  /** The letters of a walk from the start. It fails on a walk that breaks the channel's rule. */
  lettersOf(bits: readonly number[]): number[] {
    let node = this.start;
    return bits.flatMap((bit) => {
      const { next, letter } = at(node.edges, bit);
      node = next;
      return letter === undefined ? [] : [letter];
    });
  }
}

/** The arithmetic coder that both directions run, from the end of the packet mark. */
class Coder {
  low = 0n;
  range = 2 ** 24;
  used = 3;
  node: BitNode;
  private readonly checks: Checks;
  private credit = 0;

  /** With a level above 0 it starts after the three marks, and tells `onCheck` of each check bit. */
  constructor(
    private readonly graph: BitGraph,
    private readonly level: number,
    private readonly onCheck: (bit: number) => void,
  ) {
    this.node = level > 0 ? graph.home : walk(graph.home, graph.mark);
    this.checks = new Checks(level, this.node);
    this.drawChecks(graph.borderBits);
  }

  private drawChecks(count: number): void {
    this.checks.node = this.node;
    for (let drawn = 0; drawn < count && this.level > 0; drawn++) this.onCheck(this.checks.draw());
    this.node = this.checks.node;
  }

  close(): void {
    this.checks.hash = stir(~this.checks.hash);
    this.drawChecks(this.graph.borderBits);
  }

  /** `choose` is told the least value above `low` that a bit 1 stands for. */
  stride(choose: (boundary: number) => number | undefined): void {
    const scaled = (share: number) => Math.floor((this.range * share) / 2 ** 15);
    this.drawChecks(Math.floor(this.credit / 256));
    this.credit = (this.credit % 256) + this.graph.strideBits * DENSITIES[this.level];
    let [start, end] = [0, 2 ** 15];
    for (let count = 0; count < this.graph.strideBits; count++) {
      const middle = start + Math.round(((end - start) * this.node.odds[0]) / 4096);
      const bit = choose(scaled(middle));
      [start, end] = bit === 0 ? [start, middle] : [middle, end];
      check(bit !== undefined && start < end, 'no packet');
      this.node = walk(this.node, [bit]);
      this.checks.hash ^= bit << count;
    }
    if (this.level > 0) this.checks.hash = stir(this.checks.hash);
    this.low += BigInt(scaled(start));
    this.range = scaled(end) - scaled(start);
    for (; this.range <= 2 ** 23; this.used++) [this.low, this.range] = [256n * this.low, 256 * this.range];
  }

  get bytes(): Buffer {
    return Buffer.from(this.low.toString(16).padStart(2 * this.used, '0'), 'hex');
  }
}

/** Reads what follows a packet mark, as far as the way home. `sizeOf` is given the packet's first bytes. */
export function unshape(graph: BitGraph, next: NextBit, sizeOf: (start: Uint8Array) => number, level = 0) {
  const coder = new Coder(graph, level, (bit) => check(next() === bit, 'a check bit is wrong'));
  while (coder.used < 14) coder.stride(next);
  const size = sizeOf(coder.bytes);
  while (coder.used < size + 4) coder.stride(next);
  coder.close();
  return { bytes: coder.bytes.subarray(0, size), wayHome: graph.wayHome(coder.node) };
}

/** The packet mark, the bytes, and the way home. */
export function shape(graph: BitGraph, bytes: Uint8Array, level = 0): number[] {
  const bits = [...(level > 0 ? graph.marks : graph.mark)];
  const coder = new Coder(graph, level, (bit) => bits.push(bit));
  const aim = Buffer.concat([bytes, Uint8Array.of(0x80, 0, 0, 0)]).toString('hex');
  while (coder.used < bytes.length + 4) {
    const value = Number(BigInt(`0x${aim.slice(0, 2 * coder.used)}`) - coder.low);
    coder.stride((boundary) => bits[bits.push(value < boundary ? 0 : 1) - 1]);
  }
  coder.close();
  return [...bits, ...graph.wayHome(coder.node)];
}
