// Sorts tokens into classes that tell much about their neighbours, by the exchange algorithm (Kneser and Ney, 1993).
//
// With f(n) = n ln n, the log-likelihood of a class bigram model is, but for a constant, the sum of f over the counts
// of pairs of classes, less twice its sum over the counts of classes. Each token in turn moves to where that is most.

/** In a text: the place between two messages, and a token that keeps a class of its own. Other tokens count from 0. */
export const BOUNDARY = -1;
export const FOREIGN = -2;
const FIXED_CLASSES = 2;

/** How often each class stands on one side of a token. */
class Neighbours {
  readonly counts: Int32Array;
  /** The classes whose count is not 0. */
  readonly seen: number[] = [];

  constructor(width: number) {
    this.counts = new Int32Array(width);
  }

  add(neighbour: number): void {
    if (this.counts[neighbour]++ === 0) this.seen.push(neighbour);
  }

  clear(): void {
    for (const neighbour of this.seen) this.counts[neighbour] = 0;
    this.seen.length = 0;
  }
}

/** The commonest tokens get a class each, and the rest share the last. */
export function firstClasses(counts: readonly number[], classCount: number): number[] {
  const classes = counts.map(() => classCount - 1);
  const commonest = [...counts.keys()].sort((left, right) => counts[right] - counts[left]);
  for (const [rank, token] of commonest.slice(0, classCount).entries()) classes[token] = rank;
  return classes;
}

/** Improves `classes`, which is by token. `text` starts and ends with a BOUNDARY. */
export function exchange(text: Int32Array, classes: number[], classCount: number, passes: number): void {
  const width = classCount + FIXED_CLASSES;
  const classOf = (token: number): number => (token < 0 ? width + token : classes[token]);
  const gainOf = new Float64Array(text.length + 1);
  for (let count = 1; count < gainOf.length; count++) gainOf[count] = count * Math.log(count);
  const pairs = new Int32Array(width * width);
  const totals = new Int32Array(width);
  // Each token's places are a linked list, which ends in 0.
  const lastPlace = new Int32Array(classes.length);
  const placeBefore = new Int32Array(text.length);
  for (let place = 1; place < text.length; place++) {
    const token = text[place];
    pairs[classOf(text[place - 1]) * width + classOf(token)]++;
    totals[classOf(token)]++;
    if (token < 0) continue;
    placeBefore[place] = lastPlace[token];
    lastPlace[token] = place;
  }
  const earlier = new Neighbours(width);
  const later = new Neighbours(width);
  const gains = new Float64Array(classCount);

  /** Adds a token to a class, or takes it out. It occurs `count` times, of which `repeats` follow itself. */
  const move = (target: number, sign: number, count: number, repeats: number): void => {
    for (const other of earlier.seen) pairs[other * width + target] += sign * earlier.counts[other];
    for (const other of later.seen) pairs[target * width + other] += sign * later.counts[other];
    pairs[target * width + target] += sign * repeats;
    totals[target] += sign * count;
  };
  const addGains = ({ seen, counts }: Neighbours, otherStride: number, targetStride: number): void => {
    for (const other of seen) {
      const added = counts[other];
      for (let target = 0, cell = other * otherStride; target < classCount; target++, cell += targetStride) {
        if (target !== other) gains[target] += gainOf[pairs[cell] + added] - gainOf[pairs[cell]];
      }
    }
  };
  const bestClass = (current: number, count: number, repeats: number): number => {
    for (let target = 0; target < classCount; target++) {
      const within = pairs[target * width + target];
      const added = earlier.counts[target] + later.counts[target] + repeats;
      const total = totals[target];
      gains[target] = gainOf[within + added] - gainOf[within] - 2 * (gainOf[total + count] - gainOf[total]);
    }
    addGains(earlier, width, 1);
    addGains(later, 1, width);
    let best = current;
    for (let target = 0; target < classCount; target++) if (gains[target] > gains[best]) best = target;
    return best;
  };

  for (let pass = 0; pass < passes; pass++) {
    for (let token = 0; token < classes.length; token++) {
      let count = 0;
      let repeats = 0;
      for (let place = lastPlace[token]; place > 0; place = placeBefore[place], count++) {
        if (text[place - 1] === token) repeats++;
        else earlier.add(classOf(text[place - 1]));
        if (text[place + 1] !== token) later.add(classOf(text[place + 1]));
      }
      if (count === 0) continue;
      move(classes[token], -1, count, repeats);
      classes[token] = bestClass(classes[token], count, repeats);
      move(classes[token], 1, count, repeats);
      earlier.clear();
      later.clear();
    }
  }
}
