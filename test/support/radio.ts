// A keyer and a radio path for tests and benchmarks, which share no code with the sound in src/.
import { seededRandom } from '../../src/simulate/random.js';

export const RATE = 8000;
const AMPLITUDE = 0.05;

export interface Fist {
  readonly wpm?: number;
  readonly pitch?: number;
  /** The standard deviation of the logarithm of each length. */
  readonly unevenness?: number;
  /** The share by which the speed grows from the start to the end. */
  readonly drift?: number;
  /** The factor on the gaps between letters and words. */
  readonly stretch?: number;
  readonly seed?: number;
}

const ITU =
  'A.- B-... C-.-. D-.. E. F..-. G--. H.... I.. J.--- K-.- L.-.. M-- N-. O--- P.--. Q--.- R.-. S... T- U..- V...- W.-- ' +
  'X-..- Y-.-- Z--.. 1.---- 2..--- 3...-- 4....- 5..... 6-.... 7--... 8---.. 9----. 0----- ..-.-.- ,--..-- ?..--.. /-..-. =-...-';
const SIGNS = new Map(ITU.split(' ').map((entry) => [entry[0], entry.slice(1)]));

export function signsOf(text: string): string {
  return text.replace(/\S+| /g, (word) => (word === ' ' ? '/' : Array.from(word, (each) => SIGNS.get(each)).join(' ')));
}

function gaussian(seed: number): () => number {
  const random = seededRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Keys dots, dashes, spaces and slashes, with a second of silence at either end. Each tone has a phase of its own. */
export function keyed(signs: string, fist: Fist = {}): Float32Array {
  const { wpm = 20, pitch = 700, unevenness = 0, drift = 0, stretch = 1, seed = 1 } = fist;
  const normal = gaussian(seed);
  const parts = [...signs.matchAll(/([.-])([ /]?)/g)];
  let time = 1;
  const tones = parts.map(([, mark, gap], index) => {
    const seconds = (dots: number): number =>
      (dots * 1.2 * Math.exp(unevenness * normal())) / wpm / (1 + (drift * index) / parts.length);
    const start = time;
    const end = start + seconds(mark === '.' ? 1 : 3);
    time = end + seconds(gap === '' ? 1 : (gap === ' ' ? 3 : 7) * stretch);
    return { start, end, phase: 10 * normal() };
  });
  const samples = new Float32Array(Math.ceil((time + 1) * RATE));
  for (const { start, end, phase } of tones) {
    for (let index = Math.ceil(start * RATE); index < (end + 0.004) * RATE; index++) {
      const edge = Math.min(1, (index / RATE - start) / 0.004, (end + 0.004 - index / RATE) / 0.004);
      samples[index] = AMPLITUDE * edge * Math.sin((2 * Math.PI * pitch * index) / RATE + phase);
    }
  }
  return samples;
}

/** `snr` is the key-down power of `keyed` over that of the noise in 2,500 Hz. */
export function noisy(samples: Float32Array, snr: number, seed = 1): Float32Array {
  const normal = gaussian(seed + 1e6);
  const deviation = Math.sqrt(((AMPLITUDE ** 2 / 2) * 10 ** (-snr / 10) * (RATE / 2)) / 2500);
  return samples.map((sample) => sample + deviation * normal());
}

export function mixed(samples: Float32Array, other: Float32Array, decibels: number, delaySeconds = 0): Float32Array {
  const delay = Math.round(delaySeconds * RATE);
  return samples.map((sample, index) => sample + 10 ** (decibels / 20) * (other[index - delay] ?? 0));
}

/** The level swings from full down by `decibels`, and back, once in `period` seconds. */
export function faded(samples: Float32Array, decibels: number, period: number, phase = 0): Float32Array {
  const depthAt = (index: number): number => (1 + Math.sin((2 * Math.PI * index) / RATE / period + phase)) / 2;
  return samples.map((sample, index) => sample * 10 ** ((-decibels * depthAt(index)) / 20));
}

export interface WavShape {
  readonly rate?: number;
  readonly channels?: number;
  readonly bits?: number;
  readonly isFloat?: boolean;
  readonly isExtensible?: boolean;
  /** In place of the data's true length. */
  readonly length?: number;
  readonly hasExtraChunks?: boolean;
}

/** Samples at `RATE`, as a WAV file of any shape. */
export function wavOf(samples: Float32Array, shape: WavShape = {}): Buffer {
  const { rate = RATE, channels = 1, bits = 16, isFloat, isExtensible, length, hasExtraChunks } = shape;
  const size = bits / 8;
  const data = Buffer.alloc(Math.floor((samples.length * rate) / RATE) * channels * size);
  for (let offset = 0; offset < data.length; offset += size) {
    const place = (Math.floor(offset / size / channels) * RATE) / rate;
    const before = samples[Math.floor(place)];
    const value = Math.max(-1, Math.min(1, before + (place % 1) * ((samples[Math.ceil(place)] ?? 0) - before)));
    if (isFloat) data[bits === 32 ? 'writeFloatLE' : 'writeDoubleLE'](value, offset);
    else if (bits === 8) data[offset] = 128 + Math.round(127 * value);
    else data.writeIntLE(Math.round(value * (2 ** (bits - 1) - 1)), offset, size);
  }
  const chunk = (name: string, body: Buffer, stated = body.length): Buffer => {
    const head = Buffer.from(`${name}    `);
    head.writeUInt32LE(stated, 4);
    return Buffer.concat([head, body, Buffer.alloc(body.length % 2)]);
  };
  const format = Buffer.alloc(isExtensible ? 40 : 16);
  format.writeUInt16LE(0xfffe, 0);
  format.writeUInt16LE(isFloat ? 3 : 1, isExtensible ? 24 : 0);
  format.writeUInt16LE(channels, 2);
  format.writeUInt32LE(rate, 4);
  format.writeUInt32LE(rate * channels * size, 8);
  format.writeUInt16LE(channels * size, 12);
  format.writeUInt16LE(bits, 14);
  const extra = hasExtraChunks ? [chunk('LIST', Buffer.from('INFO with data in it.'))] : [];
  const chunks = [...extra, chunk('fmt ', format), ...extra, chunk('data', data, length), ...extra];
  return chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks]), length);
}
