// Usage: npm run bench:sound -- SENTENCES [COUNT [RECORDING.wav...]]
// The first COUNT lines are sent as messages at repair 1, keyed by the tests' own keyer, and put through each kind of
// radio path. multimon-ng hears the same sound, is told the speed and pitch, and has its copy mended by our receiver. Each
// recording is copied as ordinary Morse, and compared with the .txt file beside it. Needs sox, ffmpeg and multimon-ng.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { createReceiver, encodeMessage } from 'lopsided';
import { editDistance } from '../src/text/suggest.js';
import { COMMAND } from '../test/support/command.js';
import { type Fist, faded, keyed, mixed, noisy, RATE, signsOf, wavOf } from '../test/support/radio.js';

const [path, count = '100', ...recordings] = process.argv.slice(2);
const sentences = readFileSync(path, 'utf8').trim().split('\n').slice(0, Number(count));
const RIVAL_SENTENCES = 10;
const MULTIMON_RATE = 22_050;
const OTHER_STATION = signsOf('CQ CQ DE DL1ABC DL1ABC K UR RST 579 NAME IS KARL QTH NEAR BONN HW');

function pipe(program: string, flags: string, input: Uint8Array): Buffer {
  return execFileSync(program, flags.split(' '), { input, maxBuffer: 2 ** 28 });
}

function throughMp3(samples: Float32Array): Float32Array {
  const mp3 = pipe('ffmpeg', '-v error -i - -b:a 16k -f mp3 -', wavOf(samples));
  return new Float32Array(new Uint8Array(pipe('ffmpeg', '-v error -f mp3 -i - -f f32le -', mp3)).buffer);
}

interface Path {
  readonly snr: number;
  readonly fist?: (seed: number) => Fist;
  readonly before?: (samples: Float32Array, fist: Required<Pick<Fist, 'seed' | 'pitch'>>) => Float32Array;
  readonly after?: (samples: Float32Array) => Float32Array;
}

const PATHS: Record<string, Path> = {
  'white noise, +10 dB': { snr: 10 },
  '12 words a minute': { snr: -12, fist: () => ({ wpm: 12 }) },
  '20 words a minute': { snr: -10 },
  '35 words a minute': { snr: -7, fist: () => ({ wpm: 35 }) },
  'hand keying': { snr: -3, fist: () => ({ unevenness: 0.15 }) },
  drift: { snr: -3, fist: (seed) => ({ drift: seed % 2 ? 0.15 : -0.15 }) },
  Farnsworth: { snr: -3, fist: (seed) => ({ stretch: 1.5 + (seed % 6) / 2 }) },
  'echo, 10 dB down': { snr: -3, before: (own, { seed }) => mixed(own, own, -10, 0.02 + ((seed * 0.0137) % 0.13)) },
  'echo, 6 dB down': { snr: -3, before: (own, { seed }) => mixed(own, own, -6, 0.02 + ((seed * 0.0137) % 0.13)) },
  MP3: { snr: -3, after: throughMp3 },
  'second station': {
    snr: -3,
    before: (own, { seed, pitch }) =>
      mixed(own, keyed(OTHER_STATION, { seed, wpm: 23, pitch: pitch + (seed % 2 ? 150 : -150) }), -6),
  },
  fading: { snr: 10, before: (own, { seed }) => faded(own, 12, 1 + (seed % 5), seed) },
};

async function receive(input: Uint8Array | string): Promise<string[]> {
  const received = await createReceiver({ format: 'text' }).end(input).toArray();
  return received.flatMap(({ data }) => (data ? Buffer.from(data).toString() : []));
}

/** It has no filter of its own, so it is given one around the pitch where that is known. */
function copyWithMultimon(wav: Uint8Array, fist?: { wpm: number; pitch: number }): string {
  const filter = fist ? `sinc -t 40 ${fist.pitch - 40}-${fist.pitch + 40} ` : '';
  const flags = `-V1 -t wav - -r ${MULTIMON_RATE} -e signed -b 16 -c 1 -t raw - ${filter}gain -n -3 pad 0 1`;
  const raw = pipe('sox', flags, wav);
  const speed = fist ? ` -d ${Math.round(1200 / fist.wpm)} -g ${Math.round(1200 / fist.wpm)} -y` : '';
  return pipe('multimon-ng', `-q -t raw -a MORSE_CW${speed} -`, raw).toString().trim();
}

const rows = Object.entries(PATHS).map(([name, { snr }]) => ({
  name,
  snr,
  arrived: 0,
  wrong: 0,
  multimon: 0,
  cpu: 0,
  minutes: 0,
}));
for (const [seed, sentence] of sentences.entries()) {
  const signs = signsOf(Buffer.from(encodeMessage(sentence, { format: 'text' })).toString());
  for (const row of rows) {
    const { snr, fist: fistOf, before, after } = PATHS[row.name];
    const fist = { seed, wpm: 20, pitch: 500 + ((seed * 37.3) % 400), ...fistOf?.(seed) };
    const clean = keyed(signs, fist);
    const samples = noisy(before?.(clean, fist) ?? clean, snr, seed);
    const wav = wavOf(after?.(samples) ?? samples);
    const start = process.cpuUsage();
    const texts = await receive(wav);
    row.cpu += process.cpuUsage(start).user / 1e6;
    row.minutes += samples.length / RATE / 60;
    row.arrived += Number(texts.includes(sentence));
    row.wrong += texts.filter((text) => text !== sentence).length;
    if (seed < RIVAL_SENTENCES) row.multimon += Number((await receive(copyWithMultimon(wav, fist))).includes(sentence));
  }
  if ((seed + 1) % 10 !== 0 && seed + 1 < sentences.length) continue;
  console.log(`After ${seed + 1} sentences, of which multimon-ng hears the first ${RIVAL_SENTENCES}:`);
  console.table(
    rows.map(({ cpu, minutes, ...row }) => ({ ...row, 'CPU s a minute': Number((cpu / minutes).toFixed(2)) })),
  );
}

console.table(
  recordings.map((recording) => {
    const text = readFileSync(recording.replace(/\.wav$/, '.txt'), 'utf8').trim();
    const errorsIn = (copy: string): number => editDistance(copy.trim().replace(/\s+/g, ' '), text);
    const ours = execFileSync(process.execPath, [COMMAND, 'receive', '--plain', recording]).toString();
    const theirs = copyWithMultimon(readFileSync(recording));
    return {
      recording: basename(recording),
      characters: text.length,
      errors: errorsIn(ours),
      'multimon-ng': errorsIn(theirs),
    };
  }),
);
