// Usage: npm run bench:pairs -- [KEYS.json]
// Codes for costs of pairs, against hints as editors make them. The keys are those of a file, or else the home row.
import { readFileSync } from 'node:fs';
import type { PairCosts } from '../src/channel/costs.js';
import { solveWithin } from '../src/solver/dispatch.js';
import { editorHints } from '../src/solver/pairs/editor-hints.js';
import { codewordCost } from '../src/solver/pairs/problem.js';
import { HOME_ROW } from '../test/solver/pairs-home-row.js';
import { median } from './median.js';

const RUNS = 15;
const keys: PairCosts = process.argv[2] ? JSON.parse(readFileSync(process.argv[2], 'utf8')) : HOME_ROW;
const CASES: [name: string, weightOf: (rank: number) => number, counts: number[]][] = [
  ['equal', () => 1, [20, 60, 100, 200, 5000]],
  ['round(100 / rank)', (rank) => Math.round(100 / rank), [20, 60, 200]],
  ['1 / rank', (rank) => 1 / rank, [5000]],
];

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

// CPU time counts the compiler's threads too, so let them finish first.
for (let run = 0; run < 300; run++) solveWithin(Array(100).fill(1), keys);

console.log('| weights | symbols | cost | above the bound | editors cost more by | CPU ms, warm |');
console.log('|---|--:|--:|--:|--:|--:|');
for (const [name, weightOf, counts] of CASES) {
  for (const count of counts) {
    const weights = Array.from({ length: count }, (_, index) => weightOf(index + 1));
    const { cost, lowerBound } = solveWithin(weights, keys);
    const times = Array.from({ length: RUNS }, () => {
      const start = process.cpuUsage();
      solveWithin(weights, keys);
      const { user, system } = process.cpuUsage(start);
      return (user + system) / 1000;
    });
    // The editors' hints at their best: the quickest go to the heaviest symbols.
    const editors = editorHints(count, keys.letters.length)
      .map((hint) => codewordCost(hint, keys))
      .sort((left, right) => left - right)
      .reduce((sum, time, rank) => sum + time * weights[rank], 0);
    const figures = [Math.round(cost), percent(cost / lowerBound - 1), percent(editors / cost - 1)];
    console.log(`| ${[name, count, ...figures, median(times).toFixed(1)].join(' | ')} |`);
  }
}
