// An exact dynamic program, for few symbols or few distinct weights: the cheapest way to share a set of symbols among
// a node's edges, for every state and every set.
//
// Symbols of one weight are alike, so a set is a count for each distinct weight, read as the digits of a number in a
// mixed radix. With equal weights that is just a count; with distinct ones it is a bit mask. Either way, the set that
// is left when a part is taken out is the difference of the two numbers.
import type { Task, Work } from '../core/work.js';
import { childOf, type TreeNode, type TreeProblem } from './nodes.js';

/** How many symbols have each distinct weight. */
function countsOf({ weights }: TreeProblem): number[] {
  const counts: number[] = [];
  for (const [rank, weight] of weights.entries())
    counts.push(weight === weights[rank - 1] ? (counts.pop() ?? 0) + 1 : 1);
  return counts;
}

/** The work that `share` takes: a unit for each edge, set and part of that set. */
export function sharingWork(problem: TreeProblem): number {
  return countsOf(problem).reduce((work, count) => (work * (count + 1) * (count + 2)) / 2, problem.edges.flat().length);
}

/** The leaves of a cheapest code, in no order. */
export function* share(problem: TreeProblem, work: Work): Task<TreeNode[]> {
  const { weights, edges, top } = problem;
  // For each distinct weight, the set of one such symbol, and how many there are.
  const digits: { single: number; count: number; weight: number }[] = [];
  let setCount = 1;
  let rank = 0;
  for (const count of countsOf(problem)) {
    digits.push({ single: setCount, count, weight: weights[rank] });
    setCount *= count + 1;
    rank += count;
  }
  const isSingle = (set: number): boolean => digits.some(({ single }) => single === set);
  const table = (): Float64Array => new Float64Array(setCount).fill(Number.POSITIVE_INFINITY, 1);
  const masses = new Float64Array(setCount);
  // inside[state][set] is the least cost of the set in the subtree of a node, counted from that node.
  const inside = edges.map(table);
  // For each edge: `least` is the same with only that edge and those before it, of which it gets `taken`.
  const rows = edges.map((list) => list.map(() => ({ least: table(), taken: new Int32Array(setCount) })));
  const none = table();

  for (let set = 1; set < setCount; set++) {
    const parts = [0];
    for (const { single, count, weight } of digits) {
      const digit = Math.floor(set / single) % (count + 1);
      masses[set] += digit * weight;
      for (let index = 0, end = digit * parts.length; index < end; index++) parts.push(parts[index] + single);
    }
    // First the edges that take a proper part of the set, whose costs are known.
    for (const [state, list] of edges.entries()) {
      let before = none;
      for (const [index, edge] of list.entries()) {
        const { least, taken } = rows[state][index];
        const below = inside[edge.state];
        let best = before[set];
        // The first edge has none before it to take the rest.
        for (let choice = index > 0 ? parts.length - 2 : 0; choice > 0; choice--) {
          const part = parts[choice];
          const cost = before[set - part] + edge.cost * masses[part] + below[part];
          if (cost < best) {
            best = cost;
            taken[set] = part;
          }
        }
        least[set] = best;
        before = least;
      }
      inside[state][set] = state !== top.state && isSingle(set) ? 0 : before[set];
      work.spend(list.length * parts.length);
    }
    // One edge may also take all of it, to reach a better state. That is a shortest path, by Bellman and Ford.
    for (let hasFallen = true; hasFallen; ) {
      hasFallen = false;
      for (const [state, list] of edges.entries()) {
        let best = Number.POSITIVE_INFINITY;
        for (const [index, edge] of list.entries()) {
          const { least, taken } = rows[state][index];
          const cost = edge.cost * masses[set] + inside[edge.state][set];
          if (best < least[set]) {
            least[set] = best;
            taken[set] = 0;
          }
          if (cost < least[set]) {
            least[set] = cost;
            taken[set] = set;
          }
          best = least[set];
        }
        hasFallen ||= best < inside[state][set];
        inside[state][set] = Math.min(inside[state][set], best);
      }
    }
    yield;
  }

  const leaves: TreeNode[] = [];
  const pending: [node: TreeNode, set: number][] = [[top, setCount - 1]];
  for (let [node, set] of pending) {
    if (node !== top && isSingle(set)) leaves.push(node);
    else {
      for (let index = edges[node.state].length - 1; index >= 0; index--) {
        const part = rows[node.state][index].taken[set];
        if (part > 0) pending.push([childOf(node, edges[node.state][index]), part]);
        set -= part;
      }
    }
  }
  return leaves;
}
