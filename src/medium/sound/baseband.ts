// One station's sound, mixed down from its pitch to 0 Hz and thinned to about 500 complex samples a second.
import { cfft } from 'fourier-transform';
import { noiseAmong } from './spotter.js';

const BASEBAND_RATE = 500;
/** The true pitch is sought this many hertz either side of the spotter's. */
const PITCH_REACH = 40;
const NOISE_REACH = 120;
/** The noise is this quantile of that in each frame, since a squelch or an editor may have left many of them silent. */
const NOISY_FRAMES = 0.75;
/** Spectra are of half a second, padded to four times that, so that they place the pitch within a quarter of a hertz. */
const FRAME = 256;
const PADDED = 4 * FRAME;

export interface Baseband {
  readonly rate: number;
  readonly pitch: number;
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
  /** The power of the noise in one sample. */
  readonly noise: number;
}

/** Keeps one sample in `factor`, under a triangular window, whose zeros fall where they would alias to 0 Hz. */
export class Decimator {
  private count = 0;
  private falling = 0;
  private rising = 0;

  constructor(readonly factor: number) {}

  write(samples: ArrayLike<number>): Float64Array {
    const { factor } = this;
    const kept = new Float64Array(Math.floor((this.count + samples.length) / factor));
    let { count, falling, rising } = this;
    for (let index = 0, keptCount = 0; index < samples.length; index++) {
      falling += (factor - count) * samples[index];
      rising += count * samples[index];
      if (++count < factor) continue;
      kept[keptCount++] = falling / factor ** 2;
      falling = rising;
      rising = 0;
      count = 0;
    }
    this.count = count;
    this.falling = falling;
    this.rising = rising;
    return kept;
  }
}

export type Parts = Pick<Baseband, 'real' | 'imaginary'>;

/** Lowers every frequency by `turns` a sample, in place. */
function shift({ real, imaginary }: Parts, turns: number): void {
  const stepCosine = Math.cos(2 * Math.PI * turns);
  const stepSine = -Math.sin(2 * Math.PI * turns);
  for (let index = 0, cosine = 1, sine = 0; index < real.length; index++) {
    const turned = real[index] * cosine - imaginary[index] * sine;
    imaginary[index] = real[index] * sine + imaginary[index] * cosine;
    real[index] = turned;
    const nextCosine = cosine * stepCosine - sine * stepSine;
    sine = cosine * stepSine + sine * stepCosine;
    cosine = nextCosine;
  }
}

export function mixDown(samples: Float32Array, soundRate: number, roughPitch: number): Baseband {
  const wide = { real: Float64Array.from(samples), imaginary: new Float64Array(samples.length) };
  shift(wide, roughPitch / soundRate);
  const factor = Math.round(soundRate / BASEBAND_RATE);
  const rate = soundRate / factor;
  const parts = {
    real: new Decimator(factor).write(wide.real),
    imaginary: new Decimator(factor).write(wide.imaginary),
  };
  const { offset, noise } = survey(parts, rate);
  shift(parts, offset / rate);
  return { ...parts, rate, pitch: roughPitch + offset, noise };
}

/** Finds the peak of the mean spectrum, in hertz, and the noise beside it. */
function survey(parts: Parts, rate: number): { offset: number; noise: number } {
  const spectrum = new Float64Array(PADDED);
  const real = new Float64Array(PADDED);
  const imaginary = new Float64Array(PADDED);
  const binOf = (hertz: number): number => Math.round((hertz * PADDED) / rate);
  const noiseBins = binOf(NOISE_REACH);
  const noises: number[] = [];
  for (let start = -FRAME / 2; start < parts.real.length; start += FRAME / 2) {
    let windowPower = 0;
    real.fill(0);
    imaginary.fill(0);
    for (let index = Math.max(0, -start); index < Math.min(FRAME, parts.real.length - start); index++) {
      const weight = Math.sin((Math.PI * (index + 0.5)) / FRAME);
      real[index] = weight * parts.real[start + index];
      imaginary[index] = weight * parts.imaginary[start + index];
      windowPower += weight ** 2;
    }
    cfft(real, imaginary);
    const powers = real.map((value, bin) => value ** 2 + imaginary[bin] ** 2);
    for (let bin = 0; bin < PADDED; bin++) spectrum[bin] += powers[bin];
    const near = Float64Array.of(...powers.subarray(0, noiseBins), ...powers.subarray(-noiseBins));
    noises.push(noiseAmong(near) / (windowPower || 1));
  }
  let peak = 0;
  for (let bin = -binOf(PITCH_REACH); bin <= binOf(PITCH_REACH); bin++) {
    if (spectrum[(bin + PADDED) % PADDED] > spectrum[(peak + PADDED) % PADDED]) peak = bin;
  }
  return {
    offset: (peak * rate) / PADDED,
    noise: Float64Array.from(noises).sort()[Math.floor(NOISY_FRAMES * noises.length)],
  };
}
