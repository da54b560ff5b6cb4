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

function checkLengths(parent: Int32Array): void {
  const lengths = new Int32Array(parent.length);
  for (let node = 1; node < parent.length; node++) {
    lengths[node] = lengths[parent[node]] + 1;
    checkLimit(lengths[node], MAX_CODEWORD_LETTERS, 'letters in a codeword');
  }
}

/**
 * The one tree with the planned counts on each level. A level is a sum of `steps`, and only those with nodes are
 * visited. On a level, nodes are ordered by their last letter, then by their parent. Leaves are listed in that order.
 */
export function canonicalTree(steps: readonly number[], leafCount: number, plan: LevelPlan): CodeTree {
  const parent = pooled(Int32Array, 2 * leafCount);
  const letter = pooled(Int32Array, 2 * leafCount);
  const leaf = pooled(Int32Array, leafCount);
  parent[0] = -1;
  let size = 1;
  let placed = plan(0, 1).leaves;
  const groups: Parents[] = [{ level: 0, first: 0, count: 1 }];
  /** For each letter, the first group whose children along it are still to come. */
  const waiting = steps.map(() => 0);

  for (let visited = 2, innerCount = 1; placed < leafCount; visited++) {
    checkLimit(visited, MAX_LEVELS, 'levels in a code');
    let level = Number.POSITIVE_INFINITY;
    let nodeCount = 0;
    for (let along = 0; along < steps.length; along++) {
      if (waiting[along] === groups.length) continue;
      const above = groups[waiting[along]];
      if (above.level + steps[along] > level) continue;
      nodeCount = above.count + (above.level + steps[along] === level ? nodeCount : 0);
      level = above.level + steps[along];
    }
    if (nodeCount === 0) throw new LopsidedError('BAD_TABLE', 'a code has too few codewords');
    const { inner, leaves } = plan(level, nodeCount);
    innerCount += inner;
    checkLimit(innerCount * steps.length, MAX_BRANCHES, 'branches in a code');

    const first = size;
    const end = first + inner + leaves;
    for (let along = 0; along < steps.length; along++) {
      if (waiting[along] === groups.length || groups[waiting[along]].level + steps[along] !== level) continue;
      const above = groups[waiting[along]++];
      for (let place = 0; place < above.count && size < end; place++, size++) {
        parent[size] = above.first + place;
        letter[size] = along;
      }
    }
    if (inner > 0) groups.push({ level, first, count: inner });
    for (let node = first + inner; node < end; node++) leaf[placed++] = node;
  }
  const tree = { parent: parent.subarray(0, size), letter: letter.subarray(0, size), leaf };
  // A codeword passes each group of parents once at most.
  if (groups.length > MAX_CODEWORD_LETTERS) checkLengths(tree.parent);
  return tree;
}
