// Turns letters into a WAV file, a piece at a time. See "Sound" in docs/format.md.
import { refuseOption } from '../../errors.js';
import type { Keying } from '../medium.js';
import { SIGNS_HEARD } from './grammars.js';
import { Keyer, LEAD_SECONDS, PAUSE_SECONDS } from './keyer.js';
import { wavData, wavHeader } from './wav.js';

/** Ordinary text as dots and dashes, with a gap after each character. */
export function signsOf(text: string): string {
  const signOf = (character: string): string =>
    SIGNS_HEARD.get(character) ?? refuseOption(`Morse has no sign for ${JSON.stringify(character)}`);
  const words = text.trim().split(/\s+/);
  return `${words.map((word) => Array.from(word, signOf).join(' ')).join('/')} `;
}

/** Pieces of sound are joined until they have this many samples, since one is only a dot or a dash. */
const PIECE_SAMPLES = 2 ** 15;

export class Transmitter {
  private readonly keyer: Keyer;
  private hasStarted = false;

  constructor(keying: Keying) {
    this.keyer = new Keyer(keying);
  }

  /** Gives the start of the file, unless that is out already. */
  *start(): Generator<Uint8Array> {
    if (this.hasStarted) return;
    this.hasStarted = true;
    yield wavHeader();
    yield wavData([this.keyer.sound(0, LEAD_SECONDS)]);
  }

  /** Takes dots, dashes and gaps, as the `morse` channel spells them. */
  *send(signs: string): Generator<Uint8Array> {
    yield* this.start();
    const held: Float32Array[] = [];
    let count = 0;
    for (const samples of this.keyer.key(signs)) {
      held.push(samples);
      count += samples.length;
      if (count < PIECE_SAMPLES) continue;
      yield wavData(held.splice(0));
      count = 0;
    }
    if (count > 0) yield wavData(held);
  }

  /** Ends a transmission. */
  *pause(): Generator<Uint8Array> {
    yield* this.start();
    yield wavData([this.keyer.sound(0, PAUSE_SECONDS)]);
  }
}
