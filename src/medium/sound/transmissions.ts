// Joins a station's passages into whole transmissions, each with its likeliest readings for a check to choose among.
import FlatQueue from 'flatqueue';
import type { Codec } from '../../codec/codec.js';
import { CW, FREE, type Letters, PLAIN, textOf } from './grammars.js';
import type { Reading } from './lattice.js';
import { listening } from './listener.js';
import type { Station } from './spotter.js';

const MOST_READINGS = 256;
/** A reading that is less likely than the best by more nats than this is not worth a share of the check. */
const MOST_LOSS = 18;
/** No message has more dots, dashes and gaps, so no more are kept of a station that never pauses. */
const MOST_SIGNS = 2 ** 14;

export interface Transmission {
  readonly seconds: number;
  readonly isInBackground: boolean;
  /** As ordinary Morse. */
  readonly plain: string;
  /** As the text of the channel's letters, likeliest first. */
  readonly candidates: readonly string[];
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

export function listenForMessages(letters: Letters): Codec<Uint8Array, Transmission> {
  const grammar = letters === 'element' ? FREE : CW;
  const spell = letters === 'element' ? String : textOf;
  const open = new WeakMap<Station, { seconds: number; plain: string; readings: readonly Reading[] }>();
  return listening(function* (passage) {
    const { station, isInBackground } = passage;
    const whole = open.get(station) ?? { seconds: passage.seconds, plain: '', readings: [{ signs: '', loss: 0 }] };
    open.set(station, whole);
    if (whole.readings[0].signs.length < MOST_SIGNS) {
      whole.readings = join(whole.readings, passage.readings(grammar, MOST_READINGS, MOST_LOSS));
      whole.plain += textOf(passage.best(PLAIN));
    }
    const { seconds, plain, readings } = whole;
    // A faint carrier can keep a station open long after its keying has ended.
    if (passage.isLast || passage.isEmpty) open.delete(station);
    if (open.has(station) || plain === '') return;
    yield { seconds, isInBackground, plain, candidates: readings.map(({ signs }) => spell(signs)) };
  });
}
