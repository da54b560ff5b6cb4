// A Morse key: plays a signal as a tone, by Web Audio.
import type { Pulse } from '../../../src/simulate/pulses.js';

const PITCH_HERTZ = 650;
const VOLUME = 0.2;
/** A tone that starts or stops at once clicks. */
const EDGE_SECONDS = 0.002;
/** Time for the audio thread to take up the first tone. */
const LEAD_SECONDS = 0.1;

/** Browsers allow sound only after a click, so this is made at the first. */
let audio: AudioContext | undefined;

export interface Playing {
  /** How many units of the signal have been heard. */
  position(): number;
  stop(): void;
}

/** Speeds count the word PARIS, which lasts as long as 50 dots with its gap. */
export function secondsPerDot(wordsPerMinute: number): number {
  return 60 / (50 * wordsPerMinute);
}

/** A unit of the pulses lasts `unit` seconds. Calls `onEnd` when the signal is over, or stopped. */
export function play(pulses: readonly Pulse[], unit: number, onEnd: () => void): Playing {
  audio ??= new AudioContext();
  const context = audio;
  void context.resume();
  const tone = new OscillatorNode(context, { frequency: PITCH_HERTZ });
  const key = new GainNode(context, { gain: 0 });
  tone.connect(key).connect(context.destination);

  const start = context.currentTime + LEAD_SECONDS;
  let [time, isDown] = [start, false];
  for (const { length, level } of pulses) {
    const isHigh = level > 0;
    if (length === 0) continue;
    if (isHigh !== isDown) key.gain.setTargetAtTime(isHigh ? VOLUME : 0, time, EDGE_SECONDS);
    [time, isDown] = [time + length * unit, isHigh];
  }
  if (isDown) key.gain.setTargetAtTime(0, time, EDGE_SECONDS);
  tone.onended = (): void => {
    key.disconnect();
    onEnd();
  };
  tone.start(start);
  tone.stop(time + 10 * EDGE_SECONDS);
  return { position: () => Math.max(0, context.currentTime - start) / unit, stop: () => tone.stop() };
}
