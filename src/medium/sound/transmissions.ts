// Joins a station's passages into whole transmissions, each with its likeliest readings for a check to choose among.
import FlatQueue from 'flatqueue';
import { PLAIN, textOf } from './grammars.js';
import type { Grammar, Reading } from './lattice.js';
import type { Passage } from './listener.js';
import type { Station } from './spotter.js';

const MOST_READINGS = 1000;
/** A reading that is less likely than the best by more nats than this is not worth a share of the check. */
const MOST_LOSS = 22;
/** No message has more dots, dashes and gaps, so no more are kept of a station that never pauses. */
const MOST_SIGNS = 2 ** 15;

export interface Transmission {
  readonly seconds: number;
  readonly isInBackground: boolean;
  /** As ordinary Morse. */
  readonly text: string;
  /** Best first. */
  readonly readings: readonly Reading[];
}

/** The best of all ways to follow a head with a tail. Each head is queued with the best tail that it has not had yet. */
function join(heads: readonly Reading[], tails: readonly Reading[]): Reading[] {
  const queue = new FlatQueue<readonly [head: Reading, tail: number]>();
  for (const head of heads) queue.push([head, 0], head.loss + tails[0].loss);
  const joined: Reading[] = [];
  for (let next = queue.pop(); next && joined.length < MOST_READINGS; next = queue.pop()) {
    const [head, tail] = next;
    const loss = head.loss + tails[tail].loss;
    if (loss > MOST_LOSS) break;
    joined.push({ signs: head.signs + tails[tail].signs, loss });
    if (tail + 1 < tails.length) queue.push([head, tail + 1], head.loss + tails[tail + 1].loss);
  }
  return joined;
}

export class Transmissions {
  private readonly open = new WeakMap<Station, Transmission>();

  constructor(private readonly grammar: Grammar) {}

  *take(passages: Iterable<Passage>): Generator<Transmission> {
    for (const passage of passages) {
      const { station, seconds, isInBackground } = passage;
      let whole = this.open.get(station) ?? { seconds, isInBackground, text: '', readings: [{ signs: '', loss: 0 }] };
      if (whole.readings[0].signs.length < MOST_SIGNS) {
        const readings = join(whole.readings, passage.readings(this.grammar, MOST_READINGS, MOST_LOSS));
        whole = { ...whole, text: whole.text + textOf(passage.best(PLAIN)), readings };
      }
      this.open.set(station, whole);
      if (passage.isLast && whole.text !== '') yield { ...whole, isInBackground };
    }
  }
}
