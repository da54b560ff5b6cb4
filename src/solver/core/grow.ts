// Builds the code tree from a list of moves. Beside the sort, it is the only part whose time grows with n.

import { pooled } from '../../platform/pool.js';
import type { Move } from './instance.js';
import { LevelWalk, ROOTS } from './moves.js';
import type { Problem } from './problem.js';
import type { CodeTree } from './tree.js';

/** Where nodes hang: below the parent with some number, along a letter; or, for a parent of ROOTS, at that root. */
interface Places {
  readonly parent: Int32Array;
  readonly letter: Int32Array;
}

/**
 * The tree for complete moves (Theorem 21), in time O(n) for a given alphabet. Below the roots every parent has two
 * children or more, so there are under 2n nodes. The leaves come last, by rank.
 */
export function growTree(problem: Problem, moves: readonly Move[]): CodeTree {
  const { order, spare } = problem.symbols;
  const splitCount = moves.reduce((sum, { splits }) => sum + splits, 0);
  const places = placeNodes(problem, moves, splitCount);
  const children = countChildren(places.parent, splitCount);
  // With the empty string as the only root and nothing to contract, the places are the tree, and a copy is saved.
  const isTree = problem.roots[0].length === 0 && !children.includes(0) && !children.includes(1);
  const { parent, letter } = isTree ? places : contract(places, children, problem.roots);
  const leaf = spare.order;
  const firstLeaf = parent.length - order.length;
  for (let rank = 0; rank < order.length; rank++) leaf[order[rank]] = firstLeaf + rank;
  return { parent, letter, leaf };
}

/** Follows the moves node by node. Parents are numbered from 0, and leaves from `splitCount`. */
function placeNodes({ instance, start, letters }: Problem, moves: readonly Move[], splitCount: number): Places {
  const { alphabet, weights } = instance;
  const parent = pooled(Int32Array, splitCount + weights.count);
  const letter = pooled(Int32Array, parent.length);
  const walk = new LevelWalk(start.open, alphabet);
  const firstLetters = [0];
  for (const count of alphabet.counts) firstLetters.push(firstLetters[firstLetters.length - 1] + count);
  const nextParents = new Int32Array(alphabet.costs.length);
  const nextLetters = firstLetters.slice();
  let nextRoot = 0;

  const place = (first: number, end: number): void => {
    const { source } = walk;
    if (source === ROOTS) {
      parent.fill(ROOTS, first, end);
      for (let node = first; node < end; node++) letter[node] = nextRoot++;
      return;
    }
    const endLetter = firstLetters[source + 1];
    let above = nextParents[source];
    let along = nextLetters[source];
    for (let node = first; node < end; node++) {
      parent[node] = above;
      letter[node] = letters[along++];
      if (along === endLetter) {
        along = firstLetters[source];
        above++;
      }
    }
    nextParents[source] = above;
    nextLetters[source] = along;
  };

  let split = 0;
  let leaf = splitCount;
  for (const { splits, leaves } of moves) {
    for (const end = split + splits; split < end; ) {
      const count = walk.reach(end - split);
      place(split, split + count);
      walk.split(count);
      split += count;
    }
    for (const end = leaf + leaves; leaf < end; ) {
      const count = walk.reach(end - leaf);
      place(leaf, leaf + count);
      walk.take(count);
      leaf += count;
    }
  }
  return { parent, letter };
}

/** For each parent, how many of its children lead to a leaf; the count stops at 2. */
function countChildren(parent: Int32Array, splitCount: number): Uint8Array {
  const children = new Uint8Array(splitCount);
  for (let node = parent.length - 1; node >= 0; node--) {
    const above = parent[node];
    if (above !== ROOTS && children[above] < 2 && (node >= splitCount || children[node] > 0)) children[above]++;
  }
  return children;
}

/** Drops parents with no child, moves each only child into its parent's place, and spells out the roots in use. */
function contract(places: Places, children: Uint8Array, roots: Problem['roots']): Places {
  const size = roots.reduce((sum, root) => sum + root.length, places.parent.length + 1);
  const parent = new Int32Array(size);
  const letter = new Int32Array(size);
  const isKept = (node: number): boolean => node >= children.length || children[node] === 2;
  parent[0] = -1;
  let next = 1;

  const prefixes = new Map<string, number>();
  const rootParents = new Int32Array(roots.length);
  for (let node = 0, found = 0; node < places.parent.length && found < roots.length; node++) {
    if (places.parent[node] !== ROOTS) continue;
    found++;
    if (node < children.length && children[node] === 0) continue;
    const root = places.letter[node];
    for (const along of roots[root].slice(0, -1)) {
      const edge = `${rootParents[root]},${along}`;
      if (!prefixes.has(edge)) {
        parent[next] = rootParents[root];
        letter[next] = along;
        prefixes.set(edge, next++);
      }
      rootParents[root] = prefixes.get(edge) as number;
    }
  }

  // From here on, a kept parent's entry in `places.parent` is its node in the tree.
  for (let node = 0; node < places.parent.length; node++) {
    let above = places.parent[node];
    let along = places.letter[node];
    if (above === ROOTS) {
      above = roots[along].length > 0 ? rootParents[along] : -1;
      along = roots[along].at(-1) ?? 0;
    } else {
      if (!isKept(above)) along = places.letter[above];
      above = places.parent[above];
    }
    if (!isKept(node)) {
      places.parent[node] = above;
      places.letter[node] = along;
    } else if (above === -1) places.parent[node] = 0;
    else {
      parent[next] = above;
      letter[next] = along;
      places.parent[node] = next++;
    }
  }
  return { parent: parent.subarray(0, next), letter: letter.subarray(0, next) };
}
