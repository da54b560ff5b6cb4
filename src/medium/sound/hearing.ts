// Fits the model to one station's sound: its amplitude, its speed as that drifts, and the operator's fist.
//
// There are two ways to listen. Adding samples *in phase* copies the weakest signals, but needs a steady tone. Taking
// *magnitudes* under a fast gain control needs a stronger signal, and follows fading, chirp and a wandering pitch.

import { sumOf } from '../../platform/sum.js';
import type { Baseband } from './baseband.js';
import { withoutEcho } from './echo.js';
import { Evidence, type Signal } from './evidence.js';
import { FREE } from './grammars.js';
import { DOT_SECONDS } from './keyer.js';
import { DASH, DOT, INNER_GAP, Lattice, LETTER_GAP, OPEN_GAP, type Span, type Timing } from './lattice.js';

export interface Hearing {
  readonly evidence: Evidence;
  readonly timing: Timing;
  /** The best reading, if any sign is allowed. */
  readonly spans: readonly Span[];
  readonly score: number;
  /** The samples in a dot, at the end. */
  readonly dot: number;
  /** How badly the marks and gaps fit the timing. Of two hearings, that with less is tried first. */
  readonly misfit: number;
  /** In phase: the signal-to-noise ratio of a dot. */
  readonly clarity: number;
  /** In phase: the power in the gaps that is not noise, over that in the marks. */
  readonly clutter: number;
}

const STANDARD_MEANS = [1, 3, 1, 3, 7];
const SLOWEST_WPM = 4.5;
const FASTEST_WPM = 65;
/** A fit that speeds up by more than this beyond the fastest is following clicks or noise. */
const MOST_DRIFT = 1.3;
const SPEED_RATIO = 1.09;
const SEARCH = { stepsPerDot: 4, timing: { means: STANDARD_MEANS, unevenness: 0.12, gapUnevenness: 0.2 } };
/** A run of T is also a run of dots at a third of the speed, so the speed that went before is worth these nats. */
const CHANGE_OF_SPEED = 40;
/** Speeds within this factor of each other count as the same. */
const SAME_SPEED = 1.3;
const STEPS_PER_DOT = 8;
const UNEVENNESSES = [0.015, 0.08, 0.17];
const GAP_UNEVENNESSES = [0.025, 0.06, 0.12, 0.2, 0.3];
const WORD_RATIO = 7 / 3;
/** The odds of a word gap against a letter gap, and the density of gaps that are neither. */
const WORD_ODDS = 0.25;
const ODD_GAP_CHANCE = 0.02;
/** The most nats that a letter gap other than the expected one costs. */
const CHANGE_OF_SPACING = 4;
const ROUNDS = 4;
/** A misfit is the mean square of the logarithms of lengths over their means. */
const OPEN_GAP_MISFIT = 0.1;
const TIDY_MISFIT = 0.005;
const MOST_MISFIT = 0.055;
/** The speed at a moment is a mean over about this many dots on either side. */
const PACE_DOTS = 50;
/** Each mean length is drawn toward the standard, as if this many standard ones had been seen. */
const PRIOR_COUNT = 3;

/** The amplitude is first judged in windows of this length, which are shorter than most dots. */
const WINDOW_SECONDS = 0.032;
/** The most signal-to-noise ratio that is believed: of a second while the speed is sought, and then of a dot. */
const SEARCH_CLARITY = 500;
const DOT_CLARITY = 60;
/** From this signal-to-noise ratio in a window on, magnitudes are worth trying. */
const STRONG = 14;
const MAGNITUDE_SECONDS = 0.016;
/** The gain rises by a factor of e in this time, and by this factor at most. */
const GAIN_SECONDS = 0.3;
const MOST_GAIN = 8;
/** Nor does it take a level for a mark's unless that is so many times the noise. */
const LEAST_LEVEL = 5;
/** With less clutter, no echo is sought. */
const ECHO_CLUTTER = 0.02;
/** Noise alone always has a best reading, but its marks are faint and few. */
const LEAST_CLARITY = 5;
const SURE_CLARITY = 100;
const MOST_LOUD_GAPS = 0.6;
const LEAST_SCORE = 30;

const isMark = ({ kind }: Span): boolean => kind <= DASH;

/** The magnitude of the mean of the samples from `start` to `end`. */
function magnitude({ real, imaginary }: Baseband, start: number, end: number): number {
  let realSum = 0;
  let imaginarySum = 0;
  const first = Math.round(start);
  const last = Math.max(first + 1, Math.round(end));
  for (let sample = Math.max(0, first); sample < Math.min(real.length, last); sample++) {
    realSum += real[sample];
    imaginarySum += imaginary[sample];
  }
  return Math.sqrt(realSum ** 2 + imaginarySum ** 2) / (last - first);
}

function magnitudes(baseband: Baseband, width: number): Float64Array {
  return baseband.real.map((_, sample) => magnitude(baseband, sample + 0.5 - width / 2, sample + 0.5 + width / 2));
}

/** The second and fourth moments give the amplitude of a keyed tone in Gaussian noise, however long the key is down. */
function amplitudeOf(levels: Float64Array, noise: number): number {
  const moment = (power: number): number => levels.reduce((total, level) => total + level ** power, 0) / levels.length;
  const excess = moment(2) - noise;
  return Math.sqrt((moment(4) - 2 * noise ** 2) / excess - 4 * noise);
}

function withGainControl(baseband: Baseband, levels: Float64Array, least: number): Signal {
  const amplitudes = levels.map((level) => Math.max(level, least));
  const decay = Math.exp(-1 / (GAIN_SECONDS * baseband.rate));
  const last = amplitudes.length - 1;
  for (let at = 1; at <= last; at++) amplitudes[at] = Math.max(amplitudes[at], decay * amplitudes[at - 1]);
  for (let at = last - 1; at >= 0; at--) amplitudes[at] = Math.max(amplitudes[at], decay * amplitudes[at + 1]);
  const real = magnitudes(baseband, MAGNITUDE_SECONDS * baseband.rate);
  return { ...baseband, real, imaginary: new Float64Array(real.length), amplitudes };
}

/** The samples at which steps start, where a dot has `dotAt(sample)` samples. */
function edgesOf({ real }: Signal, stepsPerDot: number, dotAt: (sample: number) => number): Float64Array {
  const edges: number[] = [];
  for (let edge = 0; edge <= real.length; edge += dotAt(edge) / stepsPerDot) edges.push(edge);
  return Float64Array.from(edges);
}

/** The samples in a dot, roughly. */
function searchSpeed(signal: Signal, before: Hearing | undefined): number {
  let best = { score: Number.NEGATIVE_INFINITY, dot: signal.rate };
  for (let wpm = SLOWEST_WPM; wpm <= FASTEST_WPM; wpm *= SPEED_RATIO) {
    const dot = (signal.rate * DOT_SECONDS) / wpm;
    const edges = edgesOf(signal, SEARCH.stepsPerDot, () => dot);
    const evidence = new Evidence(signal, edges, SEARCH.stepsPerDot, SEARCH_CLARITY / signal.rate);
    const isChange = before && Math.abs(Math.log(dot / before.dot)) > Math.log(SAME_SPEED);
    const score = new Lattice(evidence, SEARCH.timing, FREE).score - (isChange ? CHANGE_OF_SPEED : 0);
    if (score > best.score) best = { score, dot };
  }
  return best.dot;
}

/**
 * The letter gap and its unevenness under which these long gaps are likeliest. Farnsworth's spacing stretches letter
 * and word gaps alike, so their ratio is known. Where that leaves a doubt, the `expected` letter gap wins.
 */
function fitLongGaps(gaps: readonly number[], expected: number): { letter: number; gapUnevenness: number } {
  let best = { score: Number.NEGATIVE_INFINITY, letter: expected, gapUnevenness: 0 };
  for (const gapUnevenness of GAP_UNEVENNESSES) {
    const density = (gap: number, mean: number): number =>
      Math.exp(-((Math.log(gap / mean) / gapUnevenness) ** 2) / 2) / gapUnevenness;
    // The letter gaps that are tried run from three quarters of the standard one to twelve times that one.
    for (let step = -12; step <= 100; step++) {
      const letter = STANDARD_MEANS[LETTER_GAP] * 1.025 ** step;
      const chanceOf = (gap: number): number =>
        density(gap, letter) + WORD_ODDS * density(gap, letter * WORD_RATIO) + ODD_GAP_CHANCE;
      const surprise = Math.min(CHANGE_OF_SPACING, Math.abs(Math.log(letter / expected)) * 10);
      const score = sumOf(gaps.map((gap) => Math.log(chanceOf(gap)))) - surprise;
      if (score > best.score) best = { score, letter, gapUnevenness };
    }
  }
  return best;
}

/** The mean lengths in dots, scaled so that a dot and the gap after it make 2. */
function fitLengths(spans: readonly Span[], before: Timing): Omit<Timing, 'unevenness'> {
  const dotsOf = (isWanted: (kind: number) => boolean): number[] =>
    spans.filter(({ kind }) => isWanted(kind)).map(({ start, end }) => (end - start) / STEPS_PER_DOT);
  const short = [DOT, DASH, INNER_GAP].map((wanted) => {
    const lengths = dotsOf((kind) => kind === wanted);
    return (sumOf(lengths) + PRIOR_COUNT * STANDARD_MEANS[wanted]) / (lengths.length + PRIOR_COUNT);
  });
  const scaled = (dots: number): number => (2 * dots) / (short[DOT] + short[INNER_GAP]);
  const longGaps = dotsOf((kind) => kind > INNER_GAP).map(scaled);
  const { letter, gapUnevenness } = fitLongGaps(longGaps, before.means[LETTER_GAP]);
  return { means: [...short.map(scaled), letter, letter * WORD_RATIO], gapUnevenness };
}

/** The samples in a dot near each sample: the time that nearby spans took, over the dots that they should take. */
function fitPace({ edges }: Evidence, spans: readonly Span[], means: readonly number[], dot: number) {
  const regular = spans.filter(({ kind }) => kind <= LETTER_GAP);
  const width = PACE_DOTS * dot;
  const spacing = width / 4;
  const knots = Array.from({ length: Math.floor(edges[edges.length - 1] / spacing) + 3 }, (_, knot) => {
    let samples = dot / 10;
    let dots = 1 / 10;
    for (const { kind, start, end } of regular) {
      const weight =
        Math.exp(-(((edges[start] - knot * spacing) / width) ** 2) / 2) / Math.max(1, means[kind] / 3) ** 2;
      samples += weight * (edges[end] - edges[start]);
      dots += weight * means[kind];
    }
    return samples / dots;
  });
  return (sample: number): number => {
    const knot = Math.min(knots.length - 2, Math.floor(sample / spacing));
    return knots[knot] + (knots[knot + 1] - knots[knot]) * (sample / spacing - knot);
  };
}

/** Measures the marks, and the noise in the gaps: that may be more than the spectrum showed, or be echo. */
function fitLevels(signal: Signal, { edges }: Evidence, spans: readonly Span[], dot: number): Signal {
  const marks = spans.filter(isMark);
  const lengthOf = ({ start, end }: Span): number => edges[end] - edges[start];
  const totals = marks.map((mark) => lengthOf(mark) * magnitude(signal, edges[mark.start], edges[mark.end]));
  const noises = spans
    .filter(({ kind }) => kind >= LETTER_GAP)
    .map(({ start }) => dot * magnitude(signal, edges[start] + dot / 2, edges[start] + (3 * dot) / 2) ** 2);
  const noise = Math.max(signal.noise, sumOf(noises) / (noises.length + 1));
  return { ...signal, noise, amplitudes: signal.amplitudes.slice().fill(sumOf(totals) / sumOf(marks.map(lengthOf))) };
}

/** A steady tone or a burst of noise also has a best reading, but the gaps within its signs sound much like marks. */
function isUnkeyed(evidence: Evidence, spans: readonly Span[]): boolean {
  const gaps = spans.filter(({ kind }) => kind === INNER_GAP);
  return gaps.filter(({ start, end }) => evidence.score(start, end) > 0).length > MOST_LOUD_GAPS * gaps.length;
}

function fit(start: Signal, isInPhase: boolean, roughDot: number, expected: Timing): Hearing | undefined {
  let signal = start;
  let dot = roughDot;
  let dotAt = (_sample: number): number => dot;
  let timings: Timing[] = [SEARCH.timing];
  for (let round = 1; ; round++) {
    const evidence = new Evidence(signal, edgesOf(signal, STEPS_PER_DOT, dotAt), STEPS_PER_DOT, DOT_CLARITY / dot);
    const { timing, lattice } = timings
      .map((timing) => ({ timing, lattice: new Lattice(evidence, timing, FREE) }))
      .reduce((best, other) => (other.lattice.score > best.lattice.score ? other : best));
    const { score } = lattice;
    if (!(score > 0)) return undefined;
    const spans = lattice.spans();
    if (round === ROUNDS) {
      if (isUnkeyed(evidence, spans)) return undefined;
      const misfits = spans.map(({ kind, start, end }) =>
        kind === OPEN_GAP ? OPEN_GAP_MISFIT : Math.log((end - start) / STEPS_PER_DOT / timing.means[kind]) ** 2,
      );
      const dotEnergy = signal.amplitudes[0] ** 2 * dot;
      const levels = { clarity: dotEnergy / signal.noise, clutter: (signal.noise - start.noise) / dotEnergy };
      const lastDot = dotAt(evidence.edges[spans[spans.length - 1].end]);
      return { evidence, timing, spans, score, dot: lastDot, misfit: sumOf(misfits) / spans.length, ...levels };
    }
    if (isInPhase) signal = fitLevels(start, evidence, spans, dot);
    const lengths = fitLengths(spans, expected);
    dotAt = fitPace(evidence, spans, lengths.means, dot);
    dot = dotAt(evidence.edges[spans[spans.length >> 1].start]);
    if (dot < (start.rate * DOT_SECONDS) / FASTEST_WPM / MOST_DRIFT) return undefined;
    const unevennesses = round === ROUNDS - 1 ? UNEVENNESSES : [SEARCH.timing.unevenness];
    timings = unevennesses.map((unevenness) => ({ ...lengths, unevenness }));
  }
}

function fitAtAnySpeed(signal: Signal, isInPhase: boolean, before: Hearing | undefined): Hearing | undefined {
  const fitAt = (dot: number): Hearing | undefined => fit(signal, isInPhase, dot, before?.timing ?? SEARCH.timing);
  // A weak signal fits any speed tidily, so only a clear one can show that the speed is as before.
  const isSure = ({ misfit, clarity }: Hearing): boolean => misfit < TIDY_MISFIT && clarity > SURE_CLARITY;
  const same = before && isSure(before) ? fitAt(before.dot) : undefined;
  if (same && isSure(same)) return same;
  const found = fitAt(searchSpeed(signal, before));
  if (!found || found.misfit < TIDY_MISFIT) return found;
  // Finer steps fit edges better, which can tip the search toward taking slow dots for dashes.
  const slower = 3 * found.dot < (signal.rate * DOT_SECONDS) / SLOWEST_WPM ? fitAt(3 * found.dot) : undefined;
  return slower && slower.misfit < found.misfit / 4 && slower.spans.length >= found.spans.length ? slower : found;
}

/** The share of the energy that the best reading leaves over, at a speed of so many seconds a dot. */
function unexplained(baseband: Baseband, dotSeconds: number): number {
  const { real, imaginary, rate } = baseband;
  let energy = 0;
  let squares = 0;
  for (let at = 0; at < real.length; at++) {
    const power = real[at] ** 2 + imaginary[at] ** 2;
    energy += power;
    squares += power ** 2;
  }
  const markPower = squares / energy;
  const signal = { ...baseband, noise: 0, amplitudes: new Float64Array(real.length).fill(Math.sqrt(markPower)) };
  const clarity = DOT_CLARITY / (dotSeconds * rate);
  const edges = edgesOf(signal, SEARCH.stepsPerDot, () => dotSeconds * rate);
  const { score } = new Lattice(new Evidence(signal, edges, SEARCH.stepsPerDot, clarity), SEARCH.timing, FREE);
  return 1 - (score * markPower) / (clarity * energy);
}

function measure(baseband: Baseband): { levels: Float64Array; noise: number; amplitude: number; steady: Signal } {
  const width = Math.round(WINDOW_SECONDS * baseband.rate);
  const levels = magnitudes(baseband, width);
  const noise = baseband.noise / width;
  const amplitude = amplitudeOf(levels, noise);
  return { levels, noise, amplitude, steady: { ...baseband, amplitudes: levels.slice().fill(amplitude) } };
}

/** The ways to hear this sound, best first; none if it holds no Morse. `before` is that of the sound that it continues. */
export function hear(baseband: Baseband, before: Hearing | undefined): Hearing[] {
  const { levels, noise, amplitude, steady } = measure(baseband);
  if (!(amplitude > 0 && amplitude < Number.POSITIVE_INFINITY)) return [];
  const expected = before?.timing ?? SEARCH.timing;
  const isHeard = (hearing: Hearing | undefined): hearing is Hearing =>
    hearing !== undefined && (before !== undefined || hearing.score > LEAST_SCORE);
  const isClear = (hearing: Hearing | undefined): hearing is Hearing =>
    isHeard(hearing) && hearing.clarity > LEAST_CLARITY;

  const inPhase = fitAtAnySpeed(steady, true, before);
  const hearings = isClear(inPhase) ? [inPhase] : [];
  if (amplitude ** 2 < STRONG * noise) return hearings;

  const least = Math.max(amplitude / MOST_GAIN, Math.min(amplitude, LEAST_LEVEL * Math.sqrt(noise)));
  const levelled = withGainControl(baseband, levels, least);
  const byMagnitude = fitAtAnySpeed(levelled, false, before);
  if (isHeard(byMagnitude) && byMagnitude.misfit < MOST_MISFIT) hearings.push(byMagnitude);
  hearings.sort((left, right) => left.misfit - right.misfit);
  if (!inPhase || inPhase.clutter < ECHO_CLUTTER) return hearings;

  const clean = withoutEcho(baseband, (signal) => unexplained(signal, inPhase.dot / baseband.rate));
  const echoless = clean && fit(measure(clean).steady, true, inPhase.dot, expected);
  return isClear(echoless) && echoless.clutter < inPhase.clutter / 2 ? [echoless, ...hearings.slice(0, 1)] : hearings;
}
