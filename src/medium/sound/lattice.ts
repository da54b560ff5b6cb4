// Every way to read a stretch of sound as marks and gaps, scored in nats against noise alone.
//
// Time goes in steps of a fraction of a dot. A reading scores the evidence for each of its marks, the chance of each
// length, and the chance of each sign. One backward pass (Viterbi) gives the best score from every state to the end.
// With that, the best reading is found by walking forward, and the next best by A*, which is then exact.
import FlatQueue from 'flatqueue';
import type { Evidence } from './evidence.js';

export const DOT = 0;
export const DASH = 1;
export const INNER_GAP = 2;
export const LETTER_GAP = 3;
export const WORD_GAP = 4;
/** A word gap of any length, for an operator who stops to think. */
export const OPEN_GAP = 5;
const ELEMENTS = '.-';
const NEVER = Number.NEGATIVE_INFINITY;

export interface Timing {
  /** The mean length in dots of each kind, from `DOT` to `WORD_GAP`. */
  readonly means: readonly number[];
  /** The standard deviation of the logarithm of a length, within a sign and between signs. */
  readonly unevenness: number;
  readonly gapUnevenness: number;
}

/** Which signs there are, as a trie of dots and dashes whose root is node 0. */
export interface Grammar {
  /** At 2 x node + element, the next node, or -1. */
  readonly next: readonly number[];
  /** By node, the logarithm of the chance of the sign that ends there. */
  readonly endings: readonly number[];
  /** The same for each dot, dash, letter gap and word gap. */
  readonly chances: readonly number[];
  /** How a word gap is written in a reading: as a space, if it means no more than a letter gap. */
  readonly wordGap: ' ' | '/';
}

/** A mark or a gap of the best reading, from one step to another. */
export interface Span {
  readonly kind: number;
  readonly start: number;
  readonly end: number;
}

/** Dots, dashes and gaps, in the text of the `morse` channel. */
export interface Reading {
  readonly signs: string;
  /** By how many nats it is less likely than the best. */
  readonly loss: number;
}

const OPEN_GAP_PRICE = 9;
/** A length of a mark that is this many nats worse than its best length is not followed through the trie. */
const LENGTH_BEAM = 8;
const MOST_EXTENSIONS = 40_000;
/** One length in so many is taken to be far more uneven than the rest. */
const STRAY_SHARE = 0.02;
/** Lengths are tried up to this factor from their mean, which for a stray one is so many standard deviations. */
const STRETCH = 1.8;
const STRAY_DEVIATIONS = 2.4;
/** Rounding both ends to steps spreads a length by this many. */
const ROUNDING = 0.4;

/** The logarithm of the chance of each length in steps, from the least on. */
interface Lengths {
  readonly least: number;
  readonly scores: Float64Array;
}

function lengthsAround(mean: number, unevenness: number, prior: number, shortest = mean / STRETCH): Lengths {
  const least = Math.max(1, Math.round(shortest));
  const density = (length: number, spread: number): number => {
    const deviation = Math.hypot(spread, ROUNDING / mean);
    return Math.exp(-((Math.log(length / mean) / deviation) ** 2) / 2) / deviation / length;
  };
  const straySpread = Math.log(mean / shortest) / STRAY_DEVIATIONS;
  const chances = Float64Array.from(
    { length: Math.max(1, Math.round(mean * STRETCH) - least + 1) },
    (_, index) =>
      (1 - STRAY_SHARE) * density(least + index, unevenness) + STRAY_SHARE * density(least + index, straySpread),
  );
  const total = chances.reduce((sum, chance) => sum + chance);
  return { least, scores: chances.map((chance) => prior + Math.log(chance / total)) };
}

/** The readings that start with `signs`. `scores` has the best for each step, from `first` on, at which a mark is next. */
interface Prefix {
  readonly signs: string;
  readonly node: number;
  readonly first: number;
  readonly scores: Float64Array;
}

export class Lattice {
  /** That of the best reading. */
  readonly score: number;
  private readonly lengths: readonly Lengths[];
  private readonly nodeCount: number;
  /** At step x nodeCount + node: the best score to the end if a mark starts there, and if one has just ended. */
  private readonly beforeMark: Float64Array;
  private readonly afterMark: Float64Array;
  /** By step: the step from there on at which a sign best starts. */
  private readonly bestStart: Int32Array;
  private readonly leastOpenGap: number;

  constructor(
    private readonly evidence: Evidence,
    { means, unevenness, gapUnevenness }: Timing,
    private readonly grammar: Grammar,
    private readonly stepCount = evidence.stepCount,
  ) {
    const { stepsPerDot } = evidence;
    this.lengths = means.map((dots, kind) => {
      // A letter gap may be as short as ever, however much the others are stretched.
      const shortest = ((kind === LETTER_GAP ? Math.min(dots, 3) : dots) * stepsPerDot) / STRETCH;
      return lengthsAround(
        dots * stepsPerDot,
        kind < LETTER_GAP ? unevenness : gapUnevenness,
        grammar.chances[kind],
        shortest,
      );
    });
    this.leastOpenGap = Math.round(STRETCH * means[LETTER_GAP] * stepsPerDot);
    this.nodeCount = grammar.endings.length;
    this.beforeMark = new Float64Array((stepCount + 1) * this.nodeCount).fill(NEVER);
    this.afterMark = this.beforeMark.slice();
    this.bestStart = new Int32Array(stepCount + 2).fill(stepCount);
    this.fill();
    this.score = this.beforeMark[this.bestStart[0] * this.nodeCount];
  }

  /** The marks of the best reading, and the gaps between them. */
  spans(): Span[] {
    const { nodeCount, beforeMark, afterMark, evidence, grammar } = this;
    const spans: Span[] = [];
    let step = this.bestStart[0];
    let node = 0;
    let best = { score: NEVER, kind: 0, end: 0 };
    const consider = (kind: number, rest: (end: number) => number): void => {
      const { least, scores } = this.lengths[kind];
      for (let end = step + least; end < step + least + scores.length && end <= this.stepCount; end++) {
        const score = scores[end - step - least] + rest(end);
        if (score > best.score) best = { score, kind, end };
      }
    };
    const take = (): void => {
      spans.push({ kind: best.kind, start: step, end: best.end });
      step = best.end;
    };
    while (this.score > NEVER) {
      best = { score: NEVER, kind: 0, end: 0 };
      for (const kind of [DOT, DASH]) {
        const next = grammar.next[2 * node + kind];
        if (next >= 0) consider(kind, (end) => evidence.score(step, end) + afterMark[end * nodeCount + next]);
      }
      take();
      node = grammar.next[2 * node + best.kind];
      const ending = grammar.endings[node];
      const end = this.startAfterOpenGap(step);
      best = { score: ending + beforeMark[end * nodeCount] - OPEN_GAP_PRICE, kind: OPEN_GAP, end };
      consider(INNER_GAP, (end) => beforeMark[end * nodeCount + node]);
      for (const kind of [LETTER_GAP, WORD_GAP]) consider(kind, (end) => ending + beforeMark[end * nodeCount]);
      if (ending >= best.score) break;
      take();
      if (best.kind !== INNER_GAP) node = 0;
    }
    return spans;
  }

  /** Distinct readings, best first, as far as they are within `mostLoss` of the best. Each is found when it is drawn. */
  *readings(mostLoss: number): Generator<Reading> {
    const { nodeCount, beforeMark, afterMark, stepCount, grammar, evidence } = this;
    if (this.score === NEVER) return;
    const least = this.score - mostLoss;
    const queue = new FlatQueue<Prefix | string>();
    const offer = (signs: string, node: number, scores: Float64Array, from: number, to: number): void => {
      let best = NEVER;
      let first = to;
      let last = from;
      for (let step = from; step <= to; step++) {
        const total = scores[step] + beforeMark[step * nodeCount + node];
        if (total < least) scores[step] = NEVER;
        else {
          best = Math.max(best, total);
          first = Math.min(first, step);
          last = step;
        }
      }
      if (best > NEVER) queue.push({ signs, node, first, scores: scores.slice(first, last + 1) }, this.score - best);
      scores.fill(NEVER, from, to + 1);
    };
    /** Scores by step, for after a letter gap, a word gap and an inner gap. `offer` leaves them empty again. */
    const [letter, word, inner] = [0, 1, 2].map(() => new Float64Array(stepCount + 1).fill(NEVER));
    const afterWord = grammar.wordGap === ' ' ? letter : word;
    offer('', 0, letter.fill(0), 0, stepCount);

    const extend = ({ signs, node: parent, first, scores }: Prefix, element: number): void => {
      const node = grammar.next[2 * parent + element];
      const ending = grammar.endings[node];
      const mark = this.lengths[element];
      let from = stepCount;
      let to = 0;
      let open = NEVER;
      const reach = (kind: number, end: number, score: number, into: Float64Array): void => {
        const { least: shortest, scores: lengths } = this.lengths[kind];
        const count = Math.min(lengths.length, stepCount + 1 - end - shortest);
        for (let index = 0; index < count; index++) {
          into[end + shortest + index] = Math.max(into[end + shortest + index], score + lengths[index]);
        }
        to = Math.max(to, end + shortest + count - 1);
      };
      const lastEnd = Math.min(stepCount, first + scores.length + mark.least + mark.scores.length - 2);
      for (let end = first + mark.least; end <= lastEnd; end++) {
        let score = NEVER;
        const lastStart = Math.min(end - mark.least, first + scores.length - 1);
        for (let start = Math.max(first, end - mark.least - mark.scores.length + 1); start <= lastStart; start++) {
          if (scores[start - first] === NEVER) continue;
          const gain = mark.scores[end - start - mark.least] + evidence.score(start, end);
          score = Math.max(score, scores[start - first] + gain);
        }
        if (score + afterMark[end * nodeCount + node] < least) continue;
        from = Math.min(from, end);
        reach(INNER_GAP, end, score, inner);
        reach(LETTER_GAP, end, score + ending, letter);
        reach(WORD_GAP, end, score + ending, afterWord);
        if (score + ending <= open) continue;
        open = score + ending;
        const afterOpenGap = open - OPEN_GAP_PRICE;
        for (let step = end + this.leastOpenGap; step <= stepCount; step++) {
          if (afterOpenGap + beforeMark[this.bestStart[step] * nodeCount] < least) break;
          afterWord[step] = Math.max(afterWord[step], afterOpenGap);
          to = Math.max(to, step);
        }
      }
      const longer = signs + ELEMENTS[element];
      if (open >= least) queue.push(longer, this.score - open);
      offer(longer, node, inner, from, to);
      offer(`${longer} `, 0, letter, from, to);
      if (afterWord === word) offer(`${longer}/`, 0, word, from, to);
    };

    // Rounding and ties could send the search down many equal paths, so its work is bounded.
    for (let work = 0; work < MOST_EXTENSIONS && queue.length > 0; work++) {
      const loss = queue.peekValue() as number;
      const item = queue.pop() as Prefix | string;
      if (typeof item === 'string') yield { signs: item, loss };
      else for (const element of [DOT, DASH]) if (grammar.next[2 * item.node + element] >= 0) extend(item, element);
    }
  }

  private startAfterOpenGap(step: number): number {
    return this.bestStart[Math.min(this.stepCount, step + this.leastOpenGap)];
  }

  /** The best score to the end from a gap of this kind that starts at `step` and leads to `node`. */
  private acrossGap(kind: number, step: number, node: number): number {
    const { beforeMark, nodeCount } = this;
    const { least, scores } = this.lengths[kind];
    const count = Math.min(scores.length, this.stepCount - step - least);
    let best = NEVER;
    for (let index = 0, slot = (step + least) * nodeCount + node; index < count; index++, slot += nodeCount) {
      const score = scores[index] + beforeMark[slot];
      if (score > best) best = score;
    }
    return best;
  }

  private fill(): void {
    const { nodeCount, beforeMark, afterMark, bestStart, stepCount, evidence } = this;
    const { next, endings } = this.grammar;
    const bestAfterMark = new Float64Array(stepCount + 1).fill(NEVER);
    const gains = new Float64Array(this.lengths[DOT].scores.length + this.lengths[DASH].scores.length);
    for (let step = stepCount; step >= 0; step--) {
      const row = step * nodeCount;
      const afterSign = Math.max(
        0,
        this.acrossGap(LETTER_GAP, step, 0),
        this.acrossGap(WORD_GAP, step, 0),
        beforeMark[this.startAfterOpenGap(step) * nodeCount] - OPEN_GAP_PRICE,
      );
      for (let node = 0; node < nodeCount; node++) {
        afterMark[row + node] = Math.max(endings[node] + afterSign, this.acrossGap(INNER_GAP, step, node));
        bestAfterMark[step] = Math.max(bestAfterMark[step], afterMark[row + node]);
      }
      for (let kind = DOT; kind <= DASH; kind++) {
        const { least, scores } = this.lengths[kind];
        const count = Math.min(scores.length, stepCount + 1 - step - least);
        let best = NEVER;
        for (let index = 0; index < count; index++) {
          gains[index] = scores[index] + evidence.score(step, step + least + index);
          best = Math.max(best, gains[index] + bestAfterMark[step + least + index]);
        }
        for (let index = 0, end = step + least; index < count; index++, end++) {
          const gain = gains[index];
          if (gain + bestAfterMark[end] < best - LENGTH_BEAM) continue;
          for (let node = 0; node < nodeCount; node++) {
            const child = next[2 * node + kind];
            if (child < 0) continue;
            const score = gain + afterMark[end * nodeCount + child];
            if (score > beforeMark[row + node]) beforeMark[row + node] = score;
          }
        }
      }
      const later = bestStart[step + 1];
      bestStart[step] = beforeMark[row] >= beforeMark[later * nodeCount] ? step : later;
    }
  }
}
