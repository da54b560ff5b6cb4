// The types of the two functions that are used from a package that has none.
declare module 'fourier-transform' {
  /** Half as many magnitudes as there are samples, valid until the next call. A cosine of amplitude 1 gives 1. */
  export default function magnitudesOf(samples: Float64Array): Float64Array;
  /** In place, and not normalised. */
  export function cfft(real: Float64Array, imaginary: Float64Array): void;
}
