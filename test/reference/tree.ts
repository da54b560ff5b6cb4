import { at, check } from './bytes.js';
import { LIMITS } from './limits.js';
import type { RangeDecoder } from './range.js';
import type { NextLetter } from './spellings.js';

/** An inner node has children, a leaf has a symbol, and an unused node has neither. */
export interface TreeNode {
  level: number;
  depth: number;
  letter: number;
  parent?: TreeNode;
  children?: TreeNode[];
  symbol?: number;
}

export interface Tree {
  root: TreeNode;
  /** By symbol. */
  leaves: TreeNode[];
}

/** The nodes on the next level that has any. `given[letter]` counts the inner nodes that have their child along it. */
function nextLevel(inner: readonly TreeNode[], given: number[], steps: readonly number[]): TreeNode[] {
  const childLevel = (letter: number) => (inner[at(given, letter)]?.level ?? Infinity) + at(steps, letter);
  const level = Math.min(...steps.map((_, letter) => childLevel(letter)));
  check(level < Infinity, 'no nodes are left before the last tier');
  const nodes: TreeNode[] = [];
  for (const letter of steps.keys()) {
    while (childLevel(letter) === level) {
      const parent = at(inner, at(given, letter));
      const child = { level, depth: parent.depth + 1, letter, parent };
      if (parent.children) parent.children[letter] = child;
      nodes.push(child);
      given[letter] = at(given, letter) + 1;
    }
  }
  return nodes;
}

/** Reads the table's levels. Each tier is a list of symbols. */
export function readTree(decoder: RangeDecoder, tiers: readonly number[][], steps: readonly number[]): Tree {
  const symbolCount = tiers.flat().length;
  const root: TreeNode = { level: 0, depth: 0, letter: -1 };
  const leaves = new Array<TreeNode>(symbolCount);
  const inner: TreeNode[] = [];
  const given = steps.map(() => 0);
  let tiersDone = 0;
  for (let visited = 1, nodes = [root]; ; visited++, nodes = nextLevel(inner, given, steps)) {
    check(visited <= LIMITS.levels, 'too many levels');
    const symbols = decoder.bit('leaves') ? at(tiers, tiersDone++) : [];
    const last = tiersDone === tiers.length;
    const innerCount = last ? 0 : nodes.length - symbols.length - decoder.count('unused');
    check(innerCount >= 0 && symbols.length <= nodes.length, 'a level has too few nodes');
    for (const node of nodes.slice(0, innerCount)) {
      node.children = [];
      inner.push(node);
    }
    check(inner.length < symbolCount, 'as many inner nodes as symbols');
    check(inner.length * steps.length <= LIMITS.branches, 'the tree is too large');
    for (const [index, symbol] of symbols.entries()) {
      const leaf = at(nodes, innerCount + index);
      check(leaf.depth <= LIMITS.codewordLetters, 'a codeword is too long');
      leaf.symbol = symbol;
      leaves[symbol] = leaf;
    }
    if (last) return { root, leaves };
  }
}

export function descend(root: TreeNode, next: NextLetter): number {
  let node: TreeNode | undefined = root;
  while (node?.children) node = node.children[next()];
  check(node?.symbol !== undefined, 'letters lead to an unused node');
  return node.symbol;
}

export function pathTo(leaf: TreeNode): number[] {
  const letters: number[] = [];
  for (let node = leaf; node.parent; node = node.parent) letters.push(node.letter);
  return letters.reverse();
}
