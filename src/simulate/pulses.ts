// Turns letters into what is on the line. A *pulse* is a stretch of time at one level, and the pulses of a letter last
// as long as it costs.

import { BASES } from '../channel/bases.js';
import { type Channel, getChannel } from '../channel/channel.js';
import { graphOf } from '../channel/graph.js';
import { traitsOf } from '../channel/named.js';
import { lettersOf, spell } from '../channel/spelling.js';
import { sumOf } from '../platform/sum.js';
import { closingGapOn, MorseKey } from './baselines/morse.js';
import { isTrack } from './running-sum.js';

export interface Pulse {
  readonly length: number;
  /** 0 is low or silent, and 1 is high or a tone. The bases of DNA take four levels from 0 to 1. */
  readonly level: number;
}

/** Turns letters into pulses. Each call goes on where the last one ended. */
type Modulator = (letters: readonly number[]) => Pulse[];

/** In Morse a dot is one unit of tone and a dash three, and one of silence follows each. */
const TONES: Readonly<Record<string, number>> = { '.': 1, '-': 3 };

/** NRZI: the level changes in the middle of each cell that holds a 1. It starts low. */
export function nrziWriter(): (cells: string) => Pulse[] {
  let level = 0;
  return (cells) =>
    Array.from(cells).flatMap((cell) => {
      const before = level;
      if (cell === '1') level = 1 - before;
      return [before, level].map((half) => ({ length: 0.5, level: half }));
    });
}

export function silence(length: number): Pulse {
  return { length, level: 0 };
}

export function modulatorFor(channel: Channel): Modulator {
  const { spellings } = channel;
  const { signal } = traitsOf(channel);
  if (isTrack(channel)) {
    const write = nrziWriter();
    return (letters) => write(spell(letters, spellings));
  }
  const { start, next, costs, letterCount } = graphOf(channel);
  const hasLevels = signal === 'level' || `${spellings}` === `${BASES}`;
  const isMorse = signal === 'element';
  // Other channels say nothing of their signal, so a letter is one tone with a short silence to end it.
  const rest = isMorse ? 1 : Math.min(...channel.costs.filter((cost) => cost > 0)) / 2;
  let state = start;
  return (letters) =>
    letters.flatMap((letter) => {
      const cost = costs[state * letterCount + letter];
      state = next[state * letterCount + letter];
      if (hasLevels) return { length: cost, level: letter / (letterCount - 1) };
      if (signal === 'character')
        return [...keyMorse(new MorseKey(), spellings[letter]), silence(closingGapOn(channel))];
      const after = Math.min(rest, cost);
      const tone = isMorse ? TONES[spellings[letter].slice(-1)] : cost - after;
      return [silence(cost - tone - after), { length: tone, level: 1 }, silence(after)];
    });
}

export function keyMorse(key: MorseKey, character: string): Pulse[] {
  const morse = getChannel('morse');
  return modulatorFor(morse)(lettersOf(key.key(character), morse.spellings) ?? []);
}

/** The time that `letterCount` typical letters take. */
export function roomOn(channel: Channel, letterCount: number): number {
  const { costs, capacity } = channel;
  // At capacity a letter of cost c has the chance 2^(-capacity c), which gives the cost of a typical letter.
  const chances = costs.map((cost) => (cost > 0 ? 2 ** (-capacity * cost) : 0));
  const typical = sumOf(costs.map((cost, letter) => cost * chances[letter])) / sumOf(chances) || Math.max(...costs);
  // A whole character of Morse is several tones, so fewer fit.
  return (letterCount * typical) / (traitsOf(channel).signal === 'character' ? 2 : 1);
}
