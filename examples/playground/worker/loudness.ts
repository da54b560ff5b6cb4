// How loud a WAV file is from moment to moment, for the picture of what was heard.
import { WavReader } from '../../../src/medium/sound/wav.js';

const STEPS_PER_SECOND = 100;
const KEPT_SECONDS = 60;

export interface Envelope {
  /** The mean size of the samples in each step, up to the end of the sound. */
  readonly levels: Float32Array;
  /** How long the levels last, and the whole sound. */
  readonly shownSeconds: number;
  readonly seconds: number;
}

export class Loudness {
  private readonly reader = new WavReader();
  private readonly levels: number[] = [];
  private stepCount = 0;
  private sum = 0;
  private sampleCount = 0;

  write(chunk: Uint8Array): void {
    for (const { rate, samples } of this.reader.write(chunk)) {
      for (const sample of samples) {
        this.sum += Math.abs(sample);
        if (++this.sampleCount < rate / STEPS_PER_SECOND) continue;
        this.levels.push(this.sum / this.sampleCount);
        this.stepCount++;
        this.sum = 0;
        this.sampleCount = 0;
      }
      this.levels.splice(0, this.levels.length - KEPT_SECONDS * STEPS_PER_SECOND);
    }
  }

  get envelope(): Envelope {
    const levels = Float32Array.from(this.levels);
    return { levels, shownSeconds: levels.length / STEPS_PER_SECOND, seconds: this.stepCount / STEPS_PER_SECOND };
  }
}
