// `createNoise`: the noisy channel as a Node stream. Only this file and simulate.ts in this folder need Node.
import type { Transform, TransformCallback } from 'node:stream';
import { transform } from 'through2';
import { checkKeys } from '../text/options.js';
import { NOISE_KEYS, type NoiseOptions, NoisyChannel } from './noisy-channel.js';

export type { NoiseOptions };

function attempt(callback: TransformCallback, work: () => Uint8Array | undefined): void {
  let text: Uint8Array | undefined;
  try {
    text = work();
  } catch (error) {
    callback(error as Error);
    return;
  }
  callback(null, text?.length ? text : undefined);
}

/**
 * A noisy channel, for the `text` format: letters go in, and come out with some of them damaged.
 *
 * @example
 * const encoder = createEncoder({ channel: 'morse', format: 'text', survive: 1e-4 });
 * const noise = createNoise({ channel: 'morse', noise: 'slip', errorRate: 1e-4 });
 * await pipeline(source, encoder, noise, createDecoder(), sink);
 */
export function createNoise(options?: NoiseOptions): Transform {
  const channel = new NoisyChannel(checkKeys(options ?? {}, NOISE_KEYS));
  const damage = (chunk: Uint8Array, _encoding: BufferEncoding, callback: TransformCallback): void =>
    attempt(callback, () => channel.damage(chunk));
  const end = (callback: TransformCallback): void => attempt(callback, () => void channel.end());
  return transform({}, damage, end) as unknown as Transform;
}
