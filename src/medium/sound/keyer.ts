// Keys dots and dashes as sound. See "Sound" in docs/format.md.
import type { Keying } from '../medium.js';
import { SAMPLE_RATE } from './wav.js';

/** A dot lasts this many seconds at one word a minute. */
export const DOT_SECONDS = 1.2;
/** The key-down amplitude, which leaves room for a listener's filters to ring. */
export const AMPLITUDE = 0.5;
/** A tone rises and falls in this time, along half a cosine, so that it makes no clicks. */
const EDGE_SECONDS = 0.005;
/** The silence before the first tone, in which a sound card or a transmitter wakes up. */
export const LEAD_SECONDS = 0.25;
/** The silence after a transmission. A receiver takes a shorter one as its end, so a live pipe needs no more. */
export const PAUSE_SECONDS = 2.5;

/** The dots of tone and then of silence for each character of the `morse` channel's text. */
const DOTS: Readonly<Record<string, readonly [tone: number, silence: number]>> = {
  '.': [1, 1],
  '-': [3, 1],
  ' ': [0, 2],
  '/': [0, 6],
};

/** How many dots these dots, dashes and gaps last. */
export function dotsIn(signs: string): number {
  return Array.from(signs).reduce((sum, element) => sum + DOTS[element][0] + DOTS[element][1], 0);
}

/** One oscillator runs all the time, and the key lets it out. Each call goes on where the last one ended. */
export class Keyer {
  /** The time is kept apart from the count of samples, so that rounding never adds up. */
  private seconds = 0;
  private sampleCount = 0;

  constructor(private readonly keying: Keying) {}

  /** Takes dots, dashes, spaces between characters and slashes between words. Gives a piece for each. */
  *key(signs: string): Generator<Float32Array> {
    const dot = DOT_SECONDS / this.keying.wpm;
    for (const element of signs) {
      const [tone, silence] = DOTS[element];
      yield this.sound(tone * dot, silence * dot);
    }
  }

  /** A tone and the silence after it, in seconds. The tone falls within the silence, so it is as long at half height. */
  sound(tone: number, silence: number): Float32Array {
    const start = this.seconds;
    this.seconds += tone + silence;
    const samples = new Float32Array(Math.ceil(this.seconds * SAMPLE_RATE) - this.sampleCount);
    for (let index = 0; tone > 0 && index < samples.length; index++) {
      const time = (this.sampleCount + index) / SAMPLE_RATE;
      const rise = Math.min(time - start, start + tone + EDGE_SECONDS - time, EDGE_SECONDS) / EDGE_SECONDS;
      if (rise <= 0) continue;
      const height = (AMPLITUDE * (1 - Math.cos(Math.PI * rise))) / 2;
      samples[index] = height * Math.sin(2 * Math.PI * this.keying.pitch * time);
    }
    this.sampleCount += samples.length;
    return samples;
  }
}
