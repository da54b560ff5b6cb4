// `lopsided simulate`: sends a file over a simulated channel, and compares its cost with the standard codes'.

import { LopsidedError, resultOrError } from '../../errors.js';
import { resolveMessages } from '../../link/resolve.js';
import { drawComparison } from '../../pictures/comparison.js';
import { copyBytes } from '../../platform/bytes.js';
import { streamExperiment, sweepErrorRates, sweepJitters } from '../../simulate/experiments.js';
import { MessageSimulator, messageExperiment } from '../../simulate/messages.js';
import type { NoiseKind } from '../../simulate/noisy-channel.js';
import type { Simulation } from '../../simulate/report.js';
import { openingSignals } from '../../simulate/signal.js';
import { runSimulator } from '../../simulate/simulate.js';
import { type SimulateOptions, Simulator } from '../../simulate/simulator.js';
import { defineCommand, type Values } from '../command-line.js';
import { formatJson, showUnproved } from '../display/phrases.js';
import { showMessageSimulation, showSimulation } from '../display/simulation.js';
import { convertFile } from '../io/convert.js';
import { Inputs, readWhole } from '../io/input.js';
import { byLine } from '../io/lines.js';
import { ReportOutputs, reportFlagOf } from '../io/output.js';
import { withProgress } from '../io/progress.js';
import { warn } from '../io/system.js';
import { ENCODING_FLAGS, FLAGS, readEncoding, readMessageOptions, readNumber } from './flags.js';
import { simulateSound } from './simulate/sound.js';
import { checkMessageFlags, readSweep, reportSweep } from './simulate/sweep.js';

const SIMULATE_FLAGS = {
  ...ENCODING_FLAGS,
  'block-size': { value: 'SIZE', help: 'plain bytes in a block, which one error can cost (1M)' },
  repair: { value: 'N', help: 'treat each line as a message that mends N errors, as "send" does' },
  noise: { value: 'KIND', help: 'change, slip (add and drop), burst, or cells of an RLL track (change)' },
  'error-rate': { value: 'P', help: 'the share of the letters, or cells, that the noise hits (0); a list sweeps' },
  jitter: { value: 'CELLS', help: 'send a track as flux, each transition moved by about so much; a list sweeps' },
  snr: { value: 'DB', help: 'send Morse as sound, with the tone so far above the noise in 2500 Hz; a list sweeps' },
  seed: { value: 'N', help: 'the same seed damages the same letters (1)' },
  wpm: { value: 'N', help: 'give times too, at this many words a minute' },
  json: FLAGS.json,
  csv: { help: 'print a sweep as CSV' },
  svg: { value: 'FILE', help: 'draw the signal, the costs, and what arrives under more noise and less' },
  force: FLAGS.force,
} as const;

type Given = Values<typeof SIMULATE_FLAGS>;

/** A sweep sends the data many times, so it holds it whole. */
const MOST_SWEPT_BYTES = 2 ** 24;

function readNoiseAndSpeed(values: Given): SimulateOptions {
  return {
    noise: values.noise as NoiseKind | undefined,
    ...readSweep(values).strengths,
    seed: readNumber('--seed', values.seed),
    wpm: readNumber('--wpm', values.wpm),
  };
}

function draw(simulation: Simulation, { sample, options, runningSum }: Simulator): string {
  const signals = openingSignals(sample, options);
  const sweep = (options.jitter === undefined ? sweepErrorRates : sweepJitters)(sample, options);
  return drawComparison(simulation, { signals, runningSum, sweep });
}

async function simulateStream(values: Given, file: string | undefined): Promise<void> {
  const inputs = new Inputs();
  const outputs = new ReportOutputs([values.svg], reportFlagOf(values));
  const simulator = new Simulator({ ...(await readEncoding(inputs, values)), ...readNoiseAndSpeed(values) });
  const { options } = simulator;
  const { sweep } = readSweep(values);
  // Every value of a sweep is checked before any work is done.
  if (sweep) for (const value of sweep.values) new Simulator({ ...options, [sweep.parameter]: value });
  const input = inputs.open(file);
  outputs.open(inputs, values.force);
  if (sweep) {
    const experiment = streamExperiment(await readWhole(input, MOST_SWEPT_BYTES), options, sweep.parameter);
    return reportSweep(experiment, sweep, values, outputs);
  }
  const simulation = await runSimulator(simulator, withProgress(input));
  await outputs.save([values.svg && draw(simulation, simulator)]);
  await outputs.report(values.json ? formatJson(simulation) : showSimulation(simulation));
  if (!simulation.proved) await warn(showUnproved(simulator.sender.link.plan.solver));
  // Noise explains lost bytes, and wrong ones only where no checksum guards them.
  const { wrongBytes, bytesLost, damagedLetters, jitter = 0 } = simulation.noise;
  const isExplained = damagedLetters + jitter > 0 && (simulation.bare || wrongBytes === 0);
  if (wrongBytes + bytesLost > 0 && !isExplained) throw new Error('the round trip failed');
}

async function simulateMessages(values: Given, file: string | undefined): Promise<void> {
  const { sweep } = readSweep(values);
  checkMessageFlags(values, ['noise', 'error-rate'], sweep !== undefined);
  const inputs = new Inputs();
  const outputs = new ReportOutputs([values.svg], reportFlagOf(values));
  const plan = resolveMessages(await readMessageOptions(inputs, values));
  const options = readNoiseAndSpeed(values);
  const simulator = new MessageSimulator(plan, options);
  const lines: Uint8Array[] = [];
  const input = inputs.open(file);
  outputs.open(inputs, values.force);
  const send = (line: Uint8Array, number: number): [] => {
    const fault = resultOrError(() => simulator.send(line));
    if (fault) throw new LopsidedError(fault.code, `line ${number}: ${fault.message}`);
    if (sweep) lines.push(copyBytes(line));
    return [];
  };
  await convertFile(input, byLine(send));
  if (sweep) return reportSweep(messageExperiment(lines, plan, options, sweep.parameter), sweep, values, outputs);
  const simulation = simulator.report();
  await outputs.report(values.json ? formatJson(simulation) : showMessageSimulation(simulation));
}

export const command = defineCommand({
  operands: '[FILE]',
  description:
    'Encode FILE, or standard input, send the letters through a channel, and decode them. Report the cost beside\n' +
    'that of the standard codes, and what noise does.',
  flags: SIMULATE_FLAGS,
  examples: [
    'lopsided simulate -c morse --symbols words book.txt',
    'lopsided simulate --repair 1 --wpm 25 --error-rate 0.01 sentences.txt',
    'lopsided simulate --repair 1 --snr -12,-9,-6 sentences.txt',
    'lopsided simulate -c rll:2,10,10 disk.img --svg track.svg',
    'lopsided simulate --survive 1e-4 --noise slip --error-rate 1e-4 book.txt',
    'lopsided simulate --survive 1e-3 --error-rate 1e-4,1e-3,1e-2 --csv book.txt',
    'lopsided simulate -c rll:2,7 --survive 1e-3 --jitter 0.1,0.13,0.16 disk.img',
  ],
  run(values, [file]) {
    if (values.snr !== undefined) return simulateSound(values, file);
    return (values.repair === undefined ? simulateStream : simulateMessages)(values, file);
  },
});
