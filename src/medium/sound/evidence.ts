// How much likelier a stretch of sound is with the key down than with noise alone.
//
// For a tone of amplitude A and unknown phase in noise of power N, whose L samples add up to S, the logarithm of that
// ratio is ln I0(2A|S|/N) - A²L/N. Prefix sums make it O(1), also where A changes from sample to sample.
import type { Baseband } from './baseband.js';

/** A baseband, with the amplitude that a mark would have at each sample. */
export interface Signal extends Baseband {
  readonly amplitudes: Float64Array;
}

const TABLE_STEPS = 8;
const TABLE_END = 512;
/** z - ln I0(z), which grows so slowly that a table serves. I0(z) is the mean of exp(z cos t) over a half turn. */
const SHORTFALLS = Float64Array.from({ length: TABLE_STEPS * TABLE_END + 1 }, (_, index) => {
  const z = (index + 0.5) / TABLE_STEPS;
  const points = 32;
  if (z > points) return Math.log(2 * Math.PI * z) / 2;
  let sum = 0;
  for (let point = 0.5; point < points; point++) sum += Math.exp(z * (Math.cos((Math.PI * point) / points) - 1));
  return -Math.log(sum / points);
});

export class Evidence {
  readonly stepCount: number;
  /** At each step, the sums so far of 2Ax/N, in its two parts, and of A²/N. */
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;
  private readonly energy: Float64Array;

  /**
   * `edges` has the sample at which each step starts. No real signal fits the model perfectly, so the noise is taken
   * to be at least such that one sample has the signal-to-noise ratio `mostClarity`.
   */
  constructor(
    { real, imaginary, amplitudes, noise }: Signal,
    readonly edges: Float64Array,
    readonly stepsPerDot: number,
    mostClarity: number,
  ) {
    this.stepCount = edges.length - 1;
    this.real = new Float64Array(edges.length);
    this.imaginary = new Float64Array(edges.length);
    this.energy = new Float64Array(edges.length);
    for (let step = 1; step < edges.length; step++) {
      this.real[step] = this.real[step - 1];
      this.imaginary[step] = this.imaginary[step - 1];
      this.energy[step] = this.energy[step - 1];
      for (let sample = Math.floor(edges[step - 1]); sample < edges[step]; sample++) {
        const share = Math.min(sample + 1, edges[step]) - Math.max(sample, edges[step - 1]);
        const amplitude = amplitudes[sample];
        const weight = (share * amplitude) / Math.max(noise, amplitude ** 2 / mostClarity);
        this.real[step] += 2 * weight * real[sample];
        this.imaginary[step] += 2 * weight * imaginary[sample];
        this.energy[step] += weight * amplitude;
      }
    }
  }

  /** In nats, for a mark from one step to another. */
  score(start: number, end: number): number {
    const real = this.real[end] - this.real[start];
    const imaginary = this.imaginary[end] - this.imaginary[start];
    const z = Math.sqrt(real * real + imaginary * imaginary);
    const shortfall = SHORTFALLS[z < TABLE_END ? (z * TABLE_STEPS) | 0 : TABLE_STEPS * TABLE_END];
    return z - shortfall - (this.energy[end] - this.energy[start]);
  }
}
