// Rebuilds a code tree from its counts on each level, so that a stream or a codebook need carry no more than those.
// See "Trees" in docs/format.md.
import { LopsidedError } from '../errors.js';
import { checkLimit, MAX_BRANCHES, MAX_CODEWORD_LETTERS, MAX_LEVELS } from '../limits.js';
import { pooled } from '../platform/pool.js';
import type { CodeTree } from '../solver/core/tree.js';

/**
 * What becomes of a level's nodes: the first are inner, leaves follow, and the rest go unused. In all there must be
 * fewer inner nodes than leaves.
 */
type LevelPlan = (level: number, nodeCount: number) => { inner: number; leaves: number };

/** The inner nodes of one level, which have consecutive numbers. */
interface Parents {
  readonly level: number;
  readonly first: number;
  readonly count: number;
}

type GrowingTree = Omit<CodeTree, 'leaf'> & { readonly depth: Uint16Array };

/** Makes the nodes from `start` to `end` children of consecutive parents, along one letter. Returns `end`. */
function addChildren(tree: GrowingTree, start: number, end: number, above: number, along: number): number {
  const { parent, letter, depth } = tree;
  for (let node = start; node < end; node++) {
    parent[node] = above + node - start;
    letter[node] = along;
    depth[node] = depth[parent[node]] + 1;
    checkLimit(depth[node], MAX_CODEWORD_LETTERS, 'letters in a codeword');
  }
  return end;
}

/** Lists the nodes from `start` to `end` after the first `placed` leaves, and returns how many there are then. */
function addLeaves(leaf: Int32Array, placed: number, start: number, end: number): number {
  for (let node = start; node < end; node++) leaf[placed + node - start] = node;
  return placed + end - start;
}

/**
 * The one tree with the planned counts on each level. A level is a sum of `steps`, and only those with nodes are
 * visited. On a level, nodes are ordered by their last letter, then by their parent. Leaves are listed in that order.
 */
export function canonicalTree(steps: readonly number[], leafCount: number, plan: LevelPlan): CodeTree {
  const parent = pooled(Int32Array, 2 * leafCount);
  const letter = pooled(Int32Array, 2 * leafCount);
  const nodes = { parent, letter, depth: pooled(Uint16Array, 2 * leafCount) };
  const leaf = pooled(Int32Array, leafCount);
  parent[0] = -1;
  let size = 1;
  let placed = plan(0, 1).leaves;
  const groups: Parents[] = [{ level: 0, first: 0, count: 1 }];
  /** For each letter, the first group whose children along it are still to come. */
  const waiting = steps.map(() => 0);
  const levelAlong = (along: number): number =>
    waiting[along] < groups.length ? groups[waiting[along]].level + steps[along] : Number.POSITIVE_INFINITY;

  for (let visited = 2, innerCount = 1; placed < leafCount; visited++) {
    checkLimit(visited, MAX_LEVELS, 'levels in a code');
    let level = Number.POSITIVE_INFINITY;
    for (let along = 0; along < steps.length; along++) level = Math.min(level, levelAlong(along));
    if (level === Number.POSITIVE_INFINITY) throw new LopsidedError('BAD_TABLE', 'a code has too few codewords');
    let nodeCount = 0;
    for (let along = 0; along < steps.length; along++) {
      if (levelAlong(along) === level) nodeCount += groups[waiting[along]].count;
    }
    const { inner, leaves } = plan(level, nodeCount);
    innerCount += inner;
    checkLimit(innerCount * steps.length, MAX_BRANCHES, 'branches in a code');

    const first = size;
    const end = first + inner + leaves;
    for (let along = 0; along < steps.length; along++) {
      if (levelAlong(along) !== level) continue;
      const above = groups[waiting[along]++];
      size = addChildren(nodes, size, Math.min(end, size + above.count), above.first, along);
    }
    if (inner > 0) groups.push({ level, first, count: inner });
    placed = addLeaves(leaf, placed, first + inner, end);
  }
  return { parent: parent.subarray(0, size), letter: letter.subarray(0, size), leaf };
}
