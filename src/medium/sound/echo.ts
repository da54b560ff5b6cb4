// Takes an echo out of a baseband. The echo is the delay and complex gain whose inverse filter leaves a signal that
// dots and dashes explain best.
import { type Baseband, Decimator, type Parts } from './baseband.js';

/** A shorter echo only rounds the edges of marks. */
const SHORTEST_SECONDS = 0.04;
const LONGEST_SECONDS = 0.32;
/** The search is made on one sample in so many. */
const THINNING = 4;
const FIRST_GAIN = 0.4;
const FIRST_PHASES = 4;
const GAIN_STEPS = [0.2, 0.15, 0.1, 0.05];
const MOST_GAIN = 0.8;
/** An echo counts only if taking it out leaves no more than this share of what was unexplained. */
const WORTHWHILE = 0.95;

interface Echo {
  readonly delay: number;
  readonly real: number;
  readonly imaginary: number;
}

function cancel(parts: Parts, echo: Echo): Parts {
  const real = parts.real.slice();
  const imaginary = parts.imaginary.slice();
  for (let at = echo.delay, from = 0; at < real.length; at++, from++) {
    real[at] -= echo.real * real[from] - echo.imaginary * imaginary[from];
    imaginary[at] -= echo.real * imaginary[from] + echo.imaginary * real[from];
  }
  return { real, imaginary };
}

/** Undefined if no echo is found. `unexplained` gives the share of a signal's energy that is not in its marks. */
export function withoutEcho(baseband: Baseband, unexplained: (signal: Baseband) => number): Baseband | undefined {
  const thin = (samples: Float64Array): Float64Array => new Decimator(THINNING).write(samples);
  const rate = baseband.rate / THINNING;
  const thinned = { ...baseband, rate, real: thin(baseband.real), imaginary: thin(baseband.imaginary) };
  let best = { delay: 0, real: 0, imaginary: 0 };
  let least = Number.POSITIVE_INFINITY;
  const consider = (echo: Echo): void => {
    if (echo.delay < SHORTEST_SECONDS * rate || Math.hypot(echo.real, echo.imaginary) > MOST_GAIN) return;
    const share = unexplained({ ...thinned, ...cancel(thinned, echo) });
    if (share < least) best = echo;
    least = Math.min(share, least);
  };
  for (let delay = 1; delay <= LONGEST_SECONDS * rate; delay += Math.ceil(delay / 6)) {
    for (let phase = 0; phase < FIRST_PHASES; phase++) {
      const angle = (2 * Math.PI * phase) / FIRST_PHASES;
      consider({ delay, real: FIRST_GAIN * Math.cos(angle), imaginary: FIRST_GAIN * Math.sin(angle) });
    }
  }
  for (const step of GAIN_STEPS) {
    for (const sign of [1, -1]) {
      consider({ ...best, real: best.real + sign * step });
      consider({ ...best, imaginary: best.imaginary + sign * step });
      consider({ ...best, delay: best.delay + sign });
    }
  }
  if (!(least < WORTHWHILE * unexplained(thinned))) return undefined;
  return { ...baseband, ...cancel(baseband, { ...best, delay: THINNING * best.delay }) };
}
