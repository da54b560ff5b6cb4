// The sources and methods of `build` beyond files and tables.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, temporaryFolder } from '../support/command.js';

const keys = {
  letters: ['a', 'b', 'c'],
  first: [2, 3, 4],
  pairs: [
    [9, 1, 2],
    [1, 9, 3],
    [2, 1, 9],
  ],
};

function withKeys(description = keys) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'keys.json'), JSON.stringify(description));
  return cwd;
}

test('--count gives labels that are priced by pairs, beside the hints that editors make', () => {
  const cwd = withKeys();
  const report = JSON.parse(
    run(['build', '--count', '5', '-c', 'keys.json', '--json', '--svg', 'tree.svg'], { cwd }).stdout,
  );
  const timeOf = (hint) =>
    [...hint]
      .map((key) => keys.letters.indexOf(key))
      .reduce((sum, key, at, all) => sum + (at ? keys.pairs[all[at - 1]] : keys.first)[key], 0);
  const total = (hints) => hints.reduce((sum, hint) => sum + timeOf(hint), 0);
  expect(report.codewords.map(({ symbol }) => symbol)).toEqual([1, 2, 3, 4, 5]);
  for (const { codeword, cost } of report.codewords) expect(cost).toBe(timeOf(codeword));
  expect(report).toMatchObject({ cost: total(report.codewords.map(({ codeword }) => codeword)), proved: true });
  expect(report.editorCost).toBe(total(['b', 'c', 'aa', 'ab', 'ac']));
  expect(report.cost).toBeLessThan(report.editorCost);
  expect(readFileSync(join(cwd, 'tree.svg'), 'utf8')).toContain(`It costs ${report.cost}`);
});

test('a baseline that needs a forbidden pair has no cost', () => {
  const cwd = withKeys({ ...keys, pairs: keys.pairs.map((row, key) => row.with(key, null)) });
  expect(run(['build', '--count', '9', '-c', 'keys.json', '--exact'], { cwd }).stdout.toString()).toMatch(
    /the code is optimal.*editors' hints +none: .*forbidden/s,
  );
});

test('a lower bound of 0 gives no figure for the gap', () => {
  const cwd = withKeys({
    letters: ['a', 'b'],
    first: [0, 0],
    pairs: [
      [0, 1],
      [1, 0],
    ],
  });
  const { stdout, stderr } = run(['build', '--count', '50', '-c', 'keys.json', '--work-limit', '0'], { cwd });
  expect(String(stdout)).toMatch(/^lower bound +0\nproved gap +unbounded/m);
  expect(stderr).toMatch(/its gap is unbounded\n$/);
});

test('--method paper runs the published scheme', () => {
  const stagesOf = (...flags) =>
    JSON.parse(
      run(['build', '--epsilon', '0.4', '--explain', '--json', ...flags], { input: 'abracadabra, said the wizard' })
        .stdout,
    ).stages.map(({ name }) => name);
  expect(stagesOf('--method', 'paper')).toContain('enumerate');
  expect(stagesOf()).not.toContain('enumerate');
});

test('--weights english saves a codebook for a channel that has none built in', () => {
  const cwd = temporaryFolder();
  expect(run(['encode', '-c', '1,2,5', '--codebook', 'english'], { cwd }).stderr).toContain('--weights english');
  expect(run(['build', '--weights', 'english', '-c', '1,2,5', '-o', 'book.json'], { cwd }).status).toBe(0);
  const link = ['--codebook', 'book.json', '--bare'];
  const { stdout } = run(['encode', ...link, '--format', 'text'], { input: 'All is well.', cwd });
  expect(stdout.toString()).toMatch(/^[012]{5,40}\n$/);
  expect(run(['decode', ...link], { input: stdout, cwd }).stdout.toString()).toBe('All is well.');
});

test.each([
  [['--count', '0'], /--count must be/],
  [['--count', '3', 'file.txt'], /takes the place/],
  [['--count', '3', '-c', 'dna'], /has state/],
  [['--count', '3', '--method', 'paper', '--exact'], /not both/],
  [['--count', '3', '--method', 'fast'], /search.*paper/],
])('build %j is refused', (flags, problem) => {
  expect(run(['build', ...flags])).toMatchObject({ status: 2, stderr: expect.stringMatching(problem) });
});
