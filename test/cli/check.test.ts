// `check`, and the flags of `build` for certificates, constraints and CSV.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { encode } from '../../src/index.js';
import { run, temporaryFolder } from '../support/command.js';

const TABLE = 'symbol,weight\nwest,10\nnorth,50\neast,15\nsouth,25\nup,1\n';
const build = (args: string[], input = TABLE, cwd?: string) =>
  run(['build', '--weights', '-', ...args], { input, cwd });
const codewordsOf = (args: string[]) => JSON.parse(String(build(['--json', ...args]).stdout)).codewords;

test('check verifies what build saved, however it is saved again, and refuses a false claim', () => {
  const cwd = temporaryFolder();
  const report = JSON.parse(String(build(['-c', '1,3', '--json', '--certificate', 'proof.json'], TABLE, cwd).stdout));
  const text = readFileSync(join(cwd, 'proof.json'), 'utf8');
  const { cost, lowerBound, codewords } = JSON.parse(text);
  expect(report).toMatchObject({ cost, lowerBound, proved: true });
  expect(report.codewords.map(({ codeword }) => codeword)).toEqual(codewords.map((letters) => letters.join('')));
  writeFileSync(join(cwd, 'wide.json'), `\ufeff// saved\r\n${text}`, 'utf16le');
  const checked = run(['check', 'wide.json', '--json'], { cwd });
  expect(JSON.parse(String(checked.stdout))).toMatchObject({ verified: true, cost, lowerBound });
  const forged = run(['check'], { input: JSON.stringify({ ...JSON.parse(text), lowerBound: cost + 1 }) });
  expect(forged).toMatchObject({ status: 1, stderr: expect.stringMatching(/shows only .*INVALID_CERTIFICATE/) });
  expect(run(['check'], { input: text.slice(0, 80) }).stderr).toMatch(/line \d+: not valid JSON/);
});

test.each(['packed', 'text'] as const)('check points a %s stream to inspect', (format) => {
  const input = encode('all is well', { format });
  expect(run(['check'], { input })).toMatchObject({ status: 1, stderr: expect.stringContaining('"lopsided inspect"') });
});

test('--ordered keeps the order of the rows, and --max-length the cap', () => {
  const ordered = codewordsOf(['-c', '3,1', '--ordered']);
  expect(ordered.map(({ symbol }) => symbol)).toEqual(['west', 'north', 'east', 'south', 'up']);
  const words = ordered.map(({ codeword }) => codeword);
  expect(words).toEqual(words.toSorted());
  const longest = (args) => Math.max(...codewordsOf(args).map(({ codeword }) => codeword.length));
  expect([longest(['-c', '1,9']), longest(['-c', '1,9', '--max-length', '3', '--exact'])]).toEqual([4, 3]);
});

test('--csv keeps every symbol and codeword as text', () => {
  const symbols = ['=1+1', '@a', '-', "'q", '007', 'Mar1', 'TRUE', 'a,"b"\nc', 'x;=y', 'é', 'plain'];
  const table = JSON.stringify(Object.fromEntries(symbols.map((symbol, rank) => [symbol, 20 - rank])));
  const text = String(build(['-c', '1,2', '--csv'], table).stdout);
  const rows = parse(text, { bom: true, columns: true });
  expect(text).toMatch(/^\ufeffsymbol,weight,cost,codeword\n.*"x;=y"/s);
  expect(rows.map(({ symbol }) => symbol)).toEqual(symbols.map((symbol, rank) => (rank < 7 ? `'${symbol}` : symbol)));
  const { codewords } = JSON.parse(String(build(['-c', '1,2', '--json'], table).stdout));
  expect(rows.map(({ codeword }) => codeword)).toEqual(codewords.map(({ codeword }) => `'${codeword}`));
});

test.each([
  [['--max-length', '2'], 'the least that can is 3'],
  [['--max-length', '0'], '--max-length must be'],
  [['--certificate', 'new', '--ordered'], 'no certificate for an ordered code'],
  [['--certificate', 'new', '--exact'], '--epsilon'],
  [['--certificate', 'new', '-o', 'book'], 'not both'],
  [['--ordered', '-o', 'book'], 'not both'],
  [['--csv', '--json'], 'not both'],
  [['--csv', '--certificate', '-'], '--csv needs standard output'],
])('build %j is refused', (args, words) => {
  expect(build(args, TABLE, temporaryFolder())).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});
