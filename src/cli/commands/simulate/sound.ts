// The part of `simulate` that goes through sound. Its result is always a sweep, if only of one value.
import { refuseOption } from '../../../errors.js';
import { resolveMessages } from '../../../link/resolve.js';
import { copyBytes } from '../../../platform/bytes.js';
import { checkSeed } from '../../../simulate/random.js';
import { checkSnr, messagesAsSound, streamAsSound } from '../../../simulate/sound.js';
import type { Experiment } from '../../../simulate/sweep.js';
import type { Values } from '../../command-line.js';
import { Inputs, readWhole } from '../../io/input.js';
import { byLine } from '../../io/lines.js';
import { ReportOutputs, reportFlagOf } from '../../io/output.js';
import { type ENCODING_FLAGS, isLanguage, readEncoding, readMessageOptions, readNumber } from '../flags.js';
import { checkMessageFlags, readSweep, reportSweep } from './sweep.js';

type Given = Values<typeof ENCODING_FLAGS> &
  Parameters<typeof readSweep>[0] & { readonly [Flag in 'repair' | 'seed' | 'wpm']?: string } & {
    readonly force?: true;
  };

/** This much takes half a day to key, and minutes to simulate. */
const MOST_BYTES = 2 ** 16;
const OTHER_NOISES = ['noise', 'error-rate', 'jitter'];

function linesOf(data: Uint8Array): Uint8Array[] {
  const lines = byLine((line) => [copyBytes(line)]);
  return [...lines.write(data), ...lines.end()] as Uint8Array[];
}

export async function simulateSound(values: Given, file: string | undefined): Promise<void> {
  const other = Object.keys(values).find((flag) => OTHER_NOISES.includes(flag));
  if (other) refuseOption(`give --snr or --${other}, not both`);
  if (values.repair !== undefined) checkMessageFlags(values, ['snr'], true);
  const { strengths, sweep = { parameter: 'snr', values: [strengths.snr ?? 0] } } = readSweep(values);
  sweep.values.forEach(checkSnr);
  const seed = checkSeed(readNumber('--seed', values.seed));
  const wpm = readNumber('--wpm', values.wpm);
  const inputs = new Inputs();
  const outputs = new ReportOutputs([values.svg], reportFlagOf(values));
  let experimentOn: (data: Uint8Array) => Experiment;
  if (values.repair === undefined) {
    const hasOwnChannel = values.codebook !== undefined && !isLanguage(values.codebook);
    const options = await readEncoding(inputs, hasOwnChannel ? values : { channel: 'cw', ...values });
    experimentOn = (data) => streamAsSound(data, options, { wpm }, seed);
  } else {
    const plan = resolveMessages({ ...(await readMessageOptions(inputs, values)), format: 'wav', wpm });
    experimentOn = (data) => messagesAsSound(linesOf(data), plan, seed);
  }
  const input = inputs.open(file);
  outputs.open(inputs, values.force);
  await reportSweep(experimentOn(await readWhole(input, MOST_BYTES)), sweep, values, outputs);
}
