// Tells sound files by their first bytes. This much is loaded with every reader, so it is kept small.
import { LopsidedError } from '../../errors.js';

const TELLING_BYTES = 12;
const WAV = /^(RIF[FX]|RF64)....WAVE/s;

/** Each has its name, its usual ending, and its start in Latin-1. */
const OTHER_KINDS: readonly (readonly [name: string, ending: string, start: RegExp])[] = [
  ['MP3', 'mp3', /^ID3.\0|^\xff[\xe2\xe3\xf2\xf3\xfa\xfb]/],
  ['AAC', 'aac', /^\xff[\xf1\xf9]/],
  ['FLAC', 'flac', /^fLaC[^ -~]/],
  ['Ogg', 'ogg', /^OggS\0/],
  ['MP4', 'm4a', /^\0...ftyp/s],
  ['AIFF', 'aiff', /^FORM....AIF/s],
  ['WebM or Matroska', 'webm', /^.E\xdf\xa3/s],
  ['AU', 'au', /^\.snd\0/],
  ['CAF', 'caf', /^caff\0/],
  ['AMR', 'amr', /^#!AMR/],
  ['WMA', 'wma', /^0&\xb2u/],
  ['Wave64', 'w64', /^riff\.\x91/],
];

const headOf = (start: Uint8Array): string => String.fromCharCode(...start.subarray(0, TELLING_BYTES));

export function adviseConversion(ending: string): string {
  return `convert it with: ffmpeg -i FILE.${ending} -ar 8000 sound.wav`;
}

/** Undefined while it is too early to tell. */
export function isWav(start: Uint8Array, isWhole: boolean): boolean | undefined {
  const head = headOf(start);
  if (head.length === TELLING_BYTES || isWhole) return WAV.test(head);
  return ['RIFF', 'RIFX', 'RF64'].some((name) => name.startsWith(head.slice(0, 4))) ? undefined : false;
}

/** The refusal for a file of sound that is not WAV, if this is the start of one. */
export function otherSoundError(start: Uint8Array): LopsidedError | undefined {
  const head = headOf(start);
  const [name, ending] = OTHER_KINDS.find((kind) => kind[2].test(head)) ?? [];
  if (!ending) return undefined;
  return new LopsidedError('BAD_SOUND', `this is ${name} sound, and only WAV is read; ${adviseConversion(ending)}`);
}
