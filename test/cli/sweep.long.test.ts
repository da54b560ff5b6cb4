import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Simulator } from '../../src/simulate/simulator.js';
import { prose } from '../simulate/support.js';
import { run, temporaryFolder } from '../support/command.js';

const input = prose(1000);
const sweep = (flags: string) => run(['simulate', ...flags.split(' ')], { input });

test('a list makes a sweep whose points are single simulations added up, in JSON, CSV and SVG alike', () => {
  const flags = '--block-size 200 --noise slip --seed 5 --error-rate 0,1e-4,0.1%';
  const picture = join(temporaryFolder(), 'sweep.svg');
  const { curves, trials, sent } = JSON.parse(String(sweep(`${flags} --json --svg ${picture}`).stdout));
  const expected = [];
  for (const value of [0, 1e-4, 1e-3]) {
    let right = 0;
    for (let seed = 5; seed < 5 + trials; seed++) {
      const simulator = new Simulator({ blockSize: 200, noise: 'slip', errorRate: value, seed });
      simulator.write(Buffer.from(input));
      right += simulator.end().noise.bytesDelivered;
    }
    expected.push({ value, share: right / trials / sent, right, wrong: 0 });
  }
  expect(new Set(expected.map(({ share }) => share)).size).toBe(3);
  expect(curves[0].points).toEqual(expected);

  const [headings, ...rows] = String(sweep(`${flags} --csv`).stdout)
    .trim()
    .split('\n');
  expect(headings).toBe('errorRate,code,cost,unit,sent,trials,right,wrong,share');
  const { cost } = curves[0];
  expect(rows).toEqual(
    expected.map(({ value, right, share }) => `${value},lopsided,${cost},byte,${sent},${trials},${right},0,${share}`),
  );
  const heights = Array.from(
    readFileSync(picture, 'utf8').matchAll(/<circle cx="[\d.]+" cy="([\d.]+)"/g),
    ([, y]) => +y,
  );
  expect(heights).toEqual(expected.map(({ share }) => expect.closeTo(154 - 120 * share, 1)));
});

test('a sweep of jitter has the standard code beside ours', () => {
  const { curves } = JSON.parse(String(sweep('-c rll:2,7 --survive 1e-2 --jitter 0,0.16 --json').stdout));
  expect(curves).toMatchObject([
    { name: 'lopsided', points: [{ share: 1 }, { share: 1 }] },
    { name: 'standard-rll', cost: 16 * input.length, points: [{ share: 1 }, { value: 0.16 }] },
  ]);
  expect(curves[1].points[1].share).toBeLessThan(0.5);
});

test('messages are swept too', () => {
  const input = 'We are safe.\nThe tide turns at noon.\n'.repeat(10);
  const report = (rates: string) =>
    JSON.parse(String(run(['simulate', '--repair', '1', '--error-rate', rates, '--json'], { input }).stdout));
  const { intact, mended, refused } = report('0.08').noise;
  expect(Math.min(intact, mended, refused)).toBeGreaterThan(0);
  expect(report('0,0.08')).toMatchObject({
    unit: 'message',
    curves: [{ points: [{ right: 20 }, { right: intact + mended, wrong: 0 }] }],
  });
});

test.each([
  ['--error-rate 1e-4,2', 'from 0 to 1'],
  ['-c rll:2,7 --error-rate 0,1e-4 --jitter 0,0.1', 'varies one thing'],
  ['-c rll:2,7 --error-rate 1e-4 --jitter 0.1', 'not both'],
  ['--error-rate 1e-4,', 'needs a number'],
  ['--error-rate 0,1e-4 --csv --json', 'not both'],
])('%s is refused', (flags, problem) => {
  expect(sweep(flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(problem) });
});
