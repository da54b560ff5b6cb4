// The cheapest ordered code, by a dynamic program over intervals of symbols. A node's children take consecutive
// intervals along rising letters, and any letter may be skipped. A node with one child gains nothing, so has two or more.

import type { Task } from '../core/work.js';

/** A child of a node: its letter, and the end of its interval, which starts where the child before it ends. */
export type Child = readonly [letter: number, end: number];

/** Units of work for each interval and letter, beside those for trying its cuts. */
const CELL_WORK = 12;

/** The work of the program for so many symbols and letters. */
export function intervalWork(count: number, letters: number): number {
  return (CELL_WORK * letters * count ** 2) / 2 + (letters > 2 ? ((letters - 1) * count ** 3) / 6 : 0);
}

/** The bytes in its tables: two doubles for each interval, a cut for each letter, and the first child. */
export function intervalBytes(count: number, letters: number): number {
  return ((16 + 2 * letters + 6) * count ** 2) / 2;
}

/** Gives, for each interval of two or more symbols, the children of the root of its cheapest tree. */
export function* solveIntervals(
  weights: Float64Array,
  costs: readonly number[],
): Task<(start: number, end: number) => Child[]> {
  const count = weights.length;
  const last = costs.length - 1;
  // An interval runs from `start` to just before `end`. Each table is laid out in the order in which it is read most.
  const cellOf = (start: number, end: number): number => (end * (end - 1)) / 2 + start;
  const rowOf = (start: number): number => start * (2 * count - start - 1) - 2;
  const cells = (count * (count + 1)) / 2;
  // At rowOf(start) + 2 x end is an interval's weight, and after it the cost of its cheapest tree.
  const parts = new Float64Array(2 * cells);
  const firstLetters = new Int32Array(cells);
  const firstCuts = new Uint16Array(cells);
  // For the present `end`, rest[letter][start] is the least cost of the interval on this letter and later ones. Then
  // the letter's own part ends at its entry in `cuts`.
  const rest = costs.map(() => new Float64Array(count));
  const cuts = new Uint16Array(cells * last);
  const shared = new Float64Array(last);
  const sharedCuts = new Int32Array(last);

  for (let end = 1; end <= count; end++) {
    for (let start = end - 1, mass = 0; start >= 0; start--) {
      const row = rowOf(start);
      const cell = cellOf(start, end);
      mass += weights[start];
      let low = start + 1;
      let high = end - 1;
      // With two letters the best cut never moves left as the interval moves right (Knuth). With three it can,
      // as for weights 4,7,1,5 over costs 2,4,6.
      if (last === 1 && end - start > 2) {
        low = firstCuts[cellOf(start, end - 1)];
        high = Math.max(low, firstCuts[cell + 1]);
      }
      let first = 0;
      for (let letter = 0; letter < last; letter++) {
        const cost = costs[letter];
        const later = rest[letter + 1];
        let best = Number.POSITIVE_INFINITY;
        let bestCut = low;
        for (let cut = low; cut <= high; cut++) {
          const total = cost * parts[row + 2 * cut] + parts[row + 2 * cut + 1] + later[cut];
          if (total < best) {
            best = total;
            bestCut = cut;
          }
        }
        shared[letter] = best;
        sharedCuts[letter] = bestCut;
        if (best < shared[first]) first = letter;
      }
      const inside = end - start > 1 ? shared[first] : 0;
      parts[row + 2 * end] = mass;
      parts[row + 2 * end + 1] = inside;
      firstLetters[cell] = first;
      firstCuts[cell] = sharedCuts[first];
      let best = costs[last] * mass + inside;
      rest[last][start] = best;
      for (let letter = last - 1; letter > 0; letter--) {
        const whole = costs[letter] * mass + inside;
        const used = Math.min(whole, shared[letter]);
        cuts[cell * last + letter] = used >= best ? start : used === whole ? end : sharedCuts[letter];
        best = Math.min(best, used);
        rest[letter][start] = best;
      }
    }
    yield;
  }

  return (start, end) => {
    const children: Child[] = [[firstLetters[cellOf(start, end)], firstCuts[cellOf(start, end)]]];
    for (let letter = children[0][0] + 1, from = children[0][1]; from < end; letter++) {
      const cut = letter === last ? end : cuts[cellOf(from, end) * last + letter];
      if (cut > from) children.push([letter, cut]);
      from = cut;
    }
    return children;
  };
}
