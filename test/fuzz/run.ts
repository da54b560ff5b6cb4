// Usage: npm run fuzz -- [--cases N] [--first N]. Case N is the same in every run, so --first N --cases 1 repeats it.
import { parseArgs } from 'node:util';
import { Mutator } from './mutator.js';
import { runCase } from './targets.js';

const MOST_MILLISECONDS = 2000;
const MOST_MEGABYTES = 400;

const { values } = parseArgs({
  options: { cases: { type: 'string', default: '200000' }, first: { type: 'string', default: '0' } },
});
const outcomes = new Map();
const peakMegabytes = () => Math.round(process.resourceUsage().maxRSS / 1000);
let slowest = 0;
for (let number = Number(values.first), end = number + Number(values.cases); number < end; number++) {
  try {
    const start = performance.now();
    const outcome = runCase(new Mutator(number));
    slowest = Math.max(slowest, performance.now() - start);
    if (slowest > MOST_MILLISECONDS) throw new Error(`it took ${Math.round(slowest)} ms`);
    if (peakMegabytes() > MOST_MEGABYTES) throw new Error(`memory reached ${peakMegabytes()} MB`);
    outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
  } catch (error) {
    console.error(`case ${number} failed:`, error);
    process.exit(1);
  }
}
for (const outcome of [...outcomes.keys()].sort()) console.log(String(outcomes.get(outcome)).padStart(7), outcome);
console.log(
  `${values.cases} cases passed; the slowest took ${Math.round(slowest)} ms; peak memory ${peakMegabytes()} MB`,
);
