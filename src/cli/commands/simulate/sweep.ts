// The part of `simulate` that makes a sweep: it reads the flags that take a list of values, and gives the result.
import { refuseOption } from '../../../errors.js';
import { drawSweep } from '../../../pictures/comparison.js';
import { type Experiment, type Parameter, runSweep } from '../../../simulate/sweep.js';
import { formatJson } from '../../display/phrases.js';
import { showSweep, showSweepAsCsv } from '../../display/sweep.js';
import type { ReportOutputs } from '../../io/output.js';
import { readNumber, readShare } from '../flags.js';

/** The flags that give a strength of noise. */
const STRENGTHS = [
  { parameter: 'errorRate', flag: 'error-rate', read: readShare },
  { parameter: 'jitter', flag: 'jitter', read: readShare },
  { parameter: 'snr', flag: 'snr', read: readNumber },
] as const;

const FLAGS_FOR_MESSAGES = ['channel', 'codebook', 'repair', 'seed', 'wpm', 'json'];
const FLAGS_FOR_SWEEPS = ['csv', 'svg', 'force'];

type Flags = { readonly [Flag in (typeof STRENGTHS)[number]['flag'] | 'svg']?: string } & {
  readonly json?: true;
  readonly csv?: true;
};

interface SweepRequest {
  readonly parameter: Parameter;
  readonly values: readonly number[];
}

/** The first value of each strength that is given, and the sweep if there is one. `--csv` makes one of a single value. */
export function readSweep(flags: Flags): { strengths: { [Name in Parameter]?: number }; sweep?: SweepRequest } {
  if (flags.json && flags.csv) refuseOption('give --json or --csv, not both');
  const given = STRENGTHS.flatMap(({ parameter, flag, read }) => {
    const values = flags[flag]?.split(',').map((text) => read(`--${flag}`, text) as number);
    return values ? { parameter, flag, values } : [];
  });
  const [list, otherList] = given.filter(({ values }) => values.length > 1);
  if (otherList) refuseOption(`a sweep varies one thing, but --${list.flag} and --${otherList.flag} both have a list`);
  const strengths = Object.fromEntries(given.map(({ parameter, values }) => [parameter, values[0]]));
  if (!list && !flags.csv) return { strengths };
  return { strengths, sweep: list ?? given.at(-1) ?? { parameter: 'errorRate', values: [0] } };
}

/** `--repair` goes only with the flags of messages, of these kinds of noise, and of a sweep if there is one. */
export function checkMessageFlags(flags: object, noises: readonly string[], isSweep: boolean): void {
  const allowed = [...FLAGS_FOR_MESSAGES, ...noises, ...(isSweep ? FLAGS_FOR_SWEEPS : [])];
  const unfit = Object.keys(flags).find((flag) => !allowed.includes(flag));
  if (unfit === 'svg') refuseOption('with --repair, --svg draws a sweep; give a list of values, such as 0.01,0.02');
  if (unfit) refuseOption(`--${unfit} is for streams, and --repair is for messages; give one of them`);
}

export async function reportSweep(
  experiment: Experiment,
  { values }: SweepRequest,
  flags: Flags,
  outputs: ReportOutputs,
): Promise<void> {
  const sweep = runSweep(experiment, values);
  await outputs.save([flags.svg && drawSweep(sweep)]);
  if (flags.json) await outputs.report(formatJson(sweep));
  else await outputs.report(flags.csv ? showSweepAsCsv(sweep) : showSweep(sweep));
}
