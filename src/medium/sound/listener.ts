// Takes a WAV file as it arrives, and gives each transmission in it as passages that are ready to be read.
//
// A long transmission is cut in its clearest gaps. That keeps memory and the delay at its end small, and lets the
// pitch and the strength change from one passage to the next.
import type { Codec } from '../../codec/codec.js';
import { type Baseband, Decimator, mixDown } from './baseband.js';
import { type Hearing, hear } from './hearing.js';
import {
  DASH,
  type Grammar,
  INNER_GAP,
  Lattice,
  LETTER_GAP,
  OPEN_GAP,
  type Reading,
  type Span,
  WORD_GAP,
} from './lattice.js';
import { Spotter, type Station } from './spotter.js';
import { SAMPLE_RATE, type Sound, WavReader } from './wav.js';

const PASSAGE_SECONDS = 20;
/** A cut lies between these many seconds before the newest sound, so that what is left over holds enough to fit. */
const EARLIEST_CUT = 10;
const LATEST_CUT = 5;
const SHORTEST_SECONDS = 0.1;
/** Readings of the second-best hearing are taken to be this many nats less likely. */
const SECOND_HEARING_LOSS = 2;

export class Passage {
  constructor(
    readonly station: Station,
    /** When it starts in the file, in seconds. */
    readonly seconds: number,
    private readonly hearings: readonly Hearing[],
    /** The gap between the station's last passage and this one, as in a reading. */
    private readonly gapBefore: string,
    /** The baseband sample at which it ends. */
    private readonly end: number,
    readonly isLast: boolean,
  ) {}

  /** Whether it held nothing but noise. */
  get isEmpty(): boolean {
    return this.hearings.length === 0;
  }

  /** Whether a louder station was on the air for most of the time that this one was. */
  get isInBackground(): boolean {
    return this.station.loudestEnergy > 2 * this.station.energy;
  }

  /** Up to `most` distinct readings, best first, within `mostLoss` nats. If nothing was heard, there is one, empty. */
  readings(grammar: Grammar, most: number, mostLoss: number): Reading[] {
    const gap = this.gapBefore.replace('/', grammar.wordGap);
    const losses = new Map<string, number>();
    for (const [rank, { evidence, timing }] of this.hearings.slice(0, most).entries()) {
      const stepCount = evidence.edges.findLastIndex((edge) => edge <= this.end);
      let count = 0;
      for (const { signs, loss } of new Lattice(evidence, timing, grammar, stepCount).readings(mostLoss)) {
        losses.set(signs, Math.min(loss + rank * SECOND_HEARING_LOSS, losses.get(signs) ?? Number.POSITIVE_INFINITY));
        if (++count === most) break;
      }
    }
    const readings = Array.from(losses, ([signs, loss]) => ({ signs: gap + signs, loss }));
    if (readings.length === 0) return [{ signs: '', loss: 0 }];
    return readings.sort((left, right) => left.loss - right.loss).slice(0, most);
  }

  best(grammar: Grammar): string {
    return this.readings(grammar, 1, 1)[0].signs;
  }
}

const GAPS = { [INNER_GAP]: '', [LETTER_GAP]: ' ', [WORD_GAP]: '/', [OPEN_GAP]: '/' } as Record<number, string>;

/**
 * The sample at which to cut, and the gap that it lies in; no gap if nothing was heard before it. It is a gap between
 * characters if there is any, and that in which a lost dot is least likely.
 */
function chooseCut(hearing: Hearing | undefined, { real, rate }: Baseband): { end: number; gap?: string } {
  const earliest = real.length - EARLIEST_CUT * rate;
  const latest = real.length - LATEST_CUT * rate;
  if (!hearing) return { end: latest };
  const { evidence, spans } = hearing;
  const { edges, stepsPerDot } = evidence;
  if (edges[spans[0].start] > earliest + rate) return { end: earliest };
  const gaps = spans.filter(({ kind, start, end }) => kind > DASH && edges[end] > earliest && edges[start] < latest);
  const long = gaps.filter(({ kind }) => kind > INNER_GAP);
  const doubtOf = ({ kind, start, end }: Span): number => {
    const starts = Array.from({ length: Math.max(0, end - start - stepsPerDot + 1) }, (_, index) => start + index);
    return Math.max(...starts.map((step) => evidence.score(step, step + stepsPerDot))) + (kind - LETTER_GAP);
  };
  const [cut] = (long.length > 0 ? long : gaps).sort((left, right) => doubtOf(left) - doubtOf(right));
  if (!cut) return { end: latest, gap: GAPS[OPEN_GAP] };
  return { end: (edges[cut.start] + edges[cut.end]) / 2, gap: GAPS[cut.kind] };
}

/** What a station's next passage needs to know of its last. */
interface Previous {
  readonly hearing: Hearing;
  readonly gap: string;
}

class Listener {
  private readonly previous = new WeakMap<Station, Previous | undefined>();
  private tuner: { readonly rate: number; readonly decimator: Decimator; readonly spotter: Spotter } | undefined;
  /** The length of the files before this one, if their rates differed. */
  private earlierSeconds = 0;

  *listen({ rate, samples }: Sound): Generator<Passage> {
    if (this.tuner?.rate !== rate) {
      yield* this.endStations();
      const decimator = new Decimator(Math.max(1, Math.floor(rate / SAMPLE_RATE)));
      this.tuner = { rate, decimator, spotter: new Spotter(rate / decimator.factor) };
    }
    const { decimator, spotter } = this.tuner;
    const kept = decimator.write(samples);
    for (let index = 0; index < kept.length; index++) if (spotter.add(kept[index])) yield* this.attend(spotter);
  }

  /** Fills the last frame with silence, and ends every transmission. */
  *endStations(): Generator<Passage> {
    const spotter = this.tuner?.spotter;
    if (!spotter) return;
    this.tuner = undefined;
    for (let hasEndedFrame = false; !hasEndedFrame; ) hasEndedFrame = spotter.add(0);
    for (const station of spotter.stations) station.hasEnded = true;
    yield* this.attend(spotter);
    this.earlierSeconds += spotter.now / spotter.rate;
  }

  private *attend(spotter: Spotter): Generator<Passage> {
    for (const station of spotter.stations) {
      if (station.hasEnded || spotter.now - station.start >= PASSAGE_SECONDS * spotter.rate) {
        yield this.takePassage(spotter, station);
      }
    }
  }

  private takePassage(spotter: Spotter, station: Station): Passage {
    const { rate, now, binHertz } = spotter;
    const { start, hasEnded } = station;
    const before = this.previous.get(station);
    const baseband = mixDown(spotter.since(start), rate, station.bin * binHertz);
    const { length } = baseband.real;
    const hearings = length < SHORTEST_SECONDS * baseband.rate ? [] : hear(baseband, before?.hearing);
    const { end, gap } = hasEnded ? { end: length, gap: '' } : chooseCut(hearings[0], baseband);
    station.start = now - Math.round(((length - end) * rate) / baseband.rate);
    this.previous.set(station, gap === undefined ? undefined : { hearing: hearings[0], gap });
    const seconds = this.earlierSeconds + start / rate;
    return new Passage(station, seconds, gap === undefined ? [] : hearings, before?.gap ?? '', end, hasEnded);
  }
}

/** A codec that takes a WAV file, and gives what `take` makes of each passage, and `close` of the seconds that it lacks. */
export function listening<Piece>(
  take: (passage: Passage) => Iterable<Piece>,
  close?: (missingSeconds: number) => Piece[],
): Codec<Uint8Array, Piece> {
  const wav = new WavReader();
  const listener = new Listener();
  return {
    *write(chunk) {
      for (const sound of wav.write(chunk)) for (const passage of listener.listen(sound)) yield* take(passage);
    },
    *end() {
      const missingSeconds = wav.end();
      for (const passage of listener.endStations()) yield* take(passage);
      yield* close?.(missingSeconds) ?? [];
    },
  };
}
