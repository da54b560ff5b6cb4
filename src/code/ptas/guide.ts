/**
 * Prices that steer and prune the search. A node is worth at least its children together, so the leaves of any
 * completion are worth no more than the open nodes, and that limits how shallow they can be.
 */
export interface Guide {
  /** What a node is worth, when no open node is shallower than `from`. */
  price(depth: number, from: number): number;
  /**
   * A lower bound on the cost of the symbols after the first `placed`, given open nodes of this total worth.
   * With the cost of the placed symbols added, it is convex in the number of leaves taken from a level.
   */
  bound(placed: number, from: number, worth: number): number;
  /** What to add to the bound for a fair guess of that cost. Absent when the bound is itself the best guess. */
  readonly penalty?: (placed: number, from: number, worth: number) => number;
}
