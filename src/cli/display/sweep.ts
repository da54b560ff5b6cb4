// The report of a sweep, as a table for people and as CSV.

import { PARAMETERS, type Sweep } from '../../simulate/sweep.js';
import { showCount, showNumber, showPercent } from '../../text/numbers.js';
import { showColumns, showFacts } from './columns.js';

export function showSweep({ channel, parameter, noise, unit, sent, trials, seed, curves }: Sweep): string {
  const facts = showFacts([
    ['data', `${showCount(sent, unit)} on ${channel}`],
    ['noise', `${noise}, in ${showCount(trials, 'run')} at each value, from seed ${seed}`],
    ...curves.map(({ description, cost }) => [description, `${showNumber(cost)} units`] as const),
  ]);
  const headings = curves.flatMap(({ name }) => [`${name}: delivered`, `wrong ${unit}s`]);
  const rows = curves[0].points.map(({ value }, index) => [
    String(value),
    ...curves.flatMap(({ points }) => [showPercent(points[index].share), showNumber(points[index].wrong)]),
  ]);
  const table = showColumns([[PARAMETERS[parameter].title, ...headings], ...rows], `l${'rr'.repeat(curves.length)}`);
  return `${facts}\n${table}`;
}

/** A row for each value and code. No field can hold a comma. */
export function showSweepAsCsv({ parameter, unit, sent, trials, curves }: Sweep): string {
  const rows = curves.flatMap(({ name, cost, points }) =>
    points.map(({ value, share, right, wrong }) => [value, name, cost, unit, sent, trials, right, wrong, share]),
  );
  const headings = [parameter, 'code', 'cost', 'unit', 'sent', 'trials', 'right', 'wrong', 'share'];
  return [headings, ...rows].map((row) => `${row.join(',')}\n`).join('');
}
