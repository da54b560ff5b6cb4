// `lopsided simulate`: sends a file over a simulated channel, and compares its cost with the standard codes'.

import { drawComparison } from '../../pictures/comparison.js';
import { streamExperiment, sweepErrorRates } from '../../simulate/experiments.js';
import type { NoiseKind } from '../../simulate/noisy-channel.js';
import type { Simulation } from '../../simulate/report.js';
import { openingSignals } from '../../simulate/signal.js';
import { runSimulator } from '../../simulate/simulate.js';
import { Simulator } from '../../simulate/simulator.js';
import { defineCommand } from '../command-line.js';
import { showUnproved } from '../display/phrases.js';
import { showSimulation } from '../display/simulation.js';
import { Inputs, readWhole } from '../io/input.js';
import { ReportOutputs } from '../io/output.js';
import { withProgress } from '../io/progress.js';
import { warn } from '../io/system.js';
import { ENCODING_FLAGS, FLAGS, readEncoding, readNumber } from './flags.js';
import { readSweep, reportSweep } from './simulate/sweep.js';

/** A sweep sends the data many times, so it holds it whole. */
const MOST_SWEPT_BYTES = 2 ** 24;

function draw(simulation: Simulation, { sample, options, runningSum }: Simulator): string {
  const [signals, sweep] = [openingSignals(sample, options), sweepErrorRates(sample, options)];
  return drawComparison(simulation, { signals, runningSum, sweep });
}

export const command = defineCommand({
  operands: '[FILE]',
  description:
    'Encode FILE, or standard input, send the letters through a channel, and decode them. Report the cost beside\n' +
    'that of the standard codes, and what noise does.',
  flags: {
    ...ENCODING_FLAGS,
    'block-size': { value: 'SIZE', help: 'plain bytes in a block, which one error can cost (1M)' },
    noise: { value: 'KIND', help: 'change, slip (add and drop), burst, or cells of an RLL track (change)' },
    'error-rate': { value: 'P', help: 'the share of the letters, or cells, that the noise hits (0); a list sweeps' },
    seed: { value: 'N', help: 'the same seed damages the same letters (1)' },
    wpm: { value: 'N', help: 'give times too, at this many words a minute' },
    json: FLAGS.json,
    csv: { help: 'print a sweep as CSV' },
    svg: { value: 'FILE', help: 'draw the signal, the costs, and what arrives at each error rate' },
    force: FLAGS.force,
  },
  examples: [
    'lopsided simulate -c morse --symbols words book.txt',
    'echo "All is well." | lopsided simulate -c cw --codebook english --bare --wpm 25',
    'lopsided simulate -c rll:2,10,10 disk.img --svg track.svg',
    'lopsided simulate --survive 1e-4 --noise slip --error-rate 1e-4 book.txt',
    'lopsided simulate --survive 1e-3 --error-rate 1e-4,1e-3,1e-2 --csv book.txt',
  ],
  async run(values, [file]) {
    const inputs = new Inputs();
    const outputs = new ReportOutputs([values.svg], Boolean(values.json || values.csv));
    const { strengths, sweep } = readSweep(values);
    const options = {
      ...(await readEncoding(inputs, values)),
      noise: values.noise as NoiseKind | undefined,
      ...strengths,
      seed: readNumber('--seed', values.seed),
      wpm: readNumber('--wpm', values.wpm),
    };
    // Every value of a sweep is checked before any work is done.
    if (sweep) for (const value of sweep.values) new Simulator({ ...options, [sweep.parameter]: value });
    const simulator = new Simulator(options);
    const input = inputs.open(file);
    outputs.open(inputs, values.force);
    if (sweep) {
      const experiment = streamExperiment(await readWhole(input, MOST_SWEPT_BYTES), options, sweep.parameter);
      return reportSweep(experiment, sweep, values, outputs);
    }
    const simulation = await runSimulator(simulator, withProgress(input));
    await outputs.save([values.svg && draw(simulation, simulator)]);
    await outputs.report(values.json ? `${JSON.stringify(simulation, null, 2)}\n` : showSimulation(simulation));
    if (!simulation.proved) await warn(showUnproved(simulator.sender.link.plan.solver));
    // Noise explains lost bytes, and wrong ones only where no checksum guards them.
    const { wrongBytes, bytesLost, damagedLetters } = simulation.noise;
    const isExplained = damagedLetters > 0 && (simulation.bare || wrongBytes === 0);
    if (wrongBytes + bytesLost > 0 && !isExplained) throw new Error('the round trip failed');
  },
});
