// Joins a station's passages into whole transmissions, each with its likeliest readings for a check to choose among.
import FlatQueue from 'flatqueue';
import type { Codec } from '../../codec/codec.js';
import { CW, FREE, type Letters, PLAIN, textOf } from './grammars.js';
import type { Grammar, Reading } from './lattice.js';
import { listening, type Passage } from './listener.js';
import type { Station } from './spotter.js';

const MOST_READINGS = 256;
/** A reading that is less likely than the best by more nats than this is not worth a share of the check. */
const MOST_LOSS = 18;
/** No message has more dots, dashes and gaps, so no more are kept of a station that never pauses. */
const MOST_SIGNS = 2 ** 14;

/** So many passages are kept unread, since the likeliest text most often passes its check and the rest is not needed. */
const MOST_UNREAD = 2;

export interface Copies {
  /** As ordinary Morse. */
  readonly plain: string;
  /** As the text of the channel's letters, likeliest first. */
  readonly candidates: readonly string[];
}

export interface Transmission {
  readonly seconds: number;
  readonly isInBackground: boolean;
  /** The first of the candidates. */
  readonly likeliest: string;
  copies(): Copies;
}

/** The end of a file that is shorter than its header states. Whole messages may have gone with it. */
export interface MissingSound {
  readonly missingSeconds: number;
}

/** No message is keyed in so little time. */
const HARMLESS_SECONDS = 0.25;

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

/** The passages of one transmission so far. */
class Gathering {
  private readonly unread: Passage[] = [];
  private readings: readonly Reading[] = [{ signs: '', loss: 0 }];
  private plain = '';

  constructor(
    readonly seconds: number,
    private readonly letters: Letters,
  ) {}

  private get grammar(): Grammar {
    return this.letters === 'element' ? FREE : CW;
  }

  add(passage: Passage): void {
    if (this.readings[0].signs.length < MOST_SIGNS) this.unread.push(passage);
    this.read(this.unread.length - MOST_UNREAD);
  }

  likeliest(): string {
    return this.spell(this.readings[0].signs + this.unread.map((passage) => passage.best(this.grammar)).join(''));
  }

  copies(): Copies {
    this.read(this.unread.length);
    return { plain: this.plain, candidates: this.readings.map(({ signs }) => this.spell(signs)) };
  }

  private read(count: number): void {
    for (const passage of this.unread.splice(0, count)) {
      this.readings = join(this.readings, passage.readings(this.grammar, MOST_READINGS, MOST_LOSS));
      this.plain += textOf(passage.best(PLAIN));
    }
  }

  private spell(signs: string): string {
    return this.letters === 'element' ? signs : textOf(signs);
  }
}

export function listenForMessages(letters: Letters): Codec<Uint8Array, Transmission | MissingSound> {
  const open = new WeakMap<Station, Gathering>();
  function* gather(passage: Passage): Generator<Transmission> {
    const { station, isInBackground, isLast, isEmpty } = passage;
    const gathering = open.get(station) ?? new Gathering(passage.seconds, letters);
    open.set(station, gathering);
    gathering.add(passage);
    // A faint carrier can keep a station open long after its keying has ended.
    if (!isLast && !isEmpty) return;
    open.delete(station);
    const likeliest = gathering.likeliest();
    if (likeliest !== '')
      yield { seconds: gathering.seconds, isInBackground, likeliest, copies: () => gathering.copies() };
  }
  return listening<Transmission | MissingSound>(gather, (missingSeconds) =>
    missingSeconds > HARMLESS_SECONDS ? [{ missingSeconds }] : [],
  );
}
