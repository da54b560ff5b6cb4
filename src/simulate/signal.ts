import { type Channel, runLimitsOf } from '../channel/channel.js';
import { spell } from '../channel/spelling.js';

/** A stretch of the signal at one level. */
export interface Pulse {
  readonly length: number;
  readonly isHigh: boolean;
}

/** In Morse a dot is one unit of tone and a dash three, and one of silence follows each. */
const TONES: Readonly<Record<string, number>> = { '.': 1, '-': 3 };

/** NRZI: the level changes in the middle of each cell that holds a 1. It starts low. */
export class Nrzi {
  private isHigh = false;

  write(cells: string): Pulse[] {
    return Array.from(cells).flatMap((cell) => {
      const before = this.isHigh;
      if (cell === '1') this.isHigh = !before;
      return [before, this.isHigh].map((isHigh) => ({ length: 0.5, isHigh }));
    });
  }
}

/** Turns letters into a signal that lasts as long as they cost. Each call goes on where the last one ended. */
export function modulatorFor(channel: Channel): (letters: readonly number[]) => Pulse[] {
  const { name, costs, spellings } = channel;
  if (runLimitsOf(channel)) {
    const nrzi = new Nrzi();
    return (letters) => nrzi.write(spell(letters, spellings));
  }
  if (name === 'binary') return (letters) => letters.map((letter) => ({ length: 1, isHigh: letter === 1 }));
  const isMorse = name === 'morse' || name === 'shannon';
  // Other channels say nothing of their signal, so a letter is one tone with a short silence to end it.
  const rest = isMorse ? 1 : Math.min(...costs.filter((cost) => cost > 0)) / 2;
  return (letters) =>
    letters.flatMap((letter) => {
      const silence = Math.min(rest, costs[letter]);
      const tone = isMorse ? TONES[spellings[letter].slice(-1)] : costs[letter] - silence;
      return [
        { length: costs[letter] - tone - silence, isHigh: false },
        { length: tone, isHigh: true },
        { length: silence, isHigh: false },
      ];
    });
}
