import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decode, encode, parseCodebook } from '../../src/index.js';
import { widthOf } from '../../src/text/width.js';
import { costOfText, prose } from '../simulate/support.js';
import { COMMAND, run, temporaryFolder } from '../support/command.js';

interface Entry {
  symbol?: string | number;
  bytes?: string;
  weight: number;
  codeword: string;
  cost: number;
}

function built(args: string[], input: string | Uint8Array, cwd?: string) {
  const { status, stdout, stderr } = run(['build', '--json', ...args], { input, cwd });
  expect(status, stderr).toBe(0);
  return { ...JSON.parse(String(stdout)), stderr } as { codewords: Entry[] } & Record<string, unknown>;
}

const TABLE = ['--weights', '-'];
/** Steep, unrelated costs on many symbols: far too hard to prove exactly. */
const HARD = ['-c', '1,100.3', ...TABLE];
const HARD_TABLE = Array.from({ length: 2000 }, (_, rank) => `s${rank},${1 / (rank + 1.5)}\n`).join('');

test('the code for a table is the optimum for exactly its weights', () => {
  // By hand: aaa, b, ab and aab cost 3, 3, 4 and 5; the other shapes of tree cost 22 and more.
  const report = built([...TABLE, '-c', 'a=1,b=3', '--exact'], 'symbol,weight\nw,2\nx,2\ny,1\nz,1\n');
  expect(report).toMatchObject({ cost: 21, lowerBound: 21, provedGap: 0, proved: true, huffmanCost: 22, stderr: '' });
  const { codewords } = report;
  expect(codewords.map(({ symbol }) => symbol)).toEqual([...'wxyz']);
  expect(codewords.reduce((sum, { weight, codeword }) => sum + weight * costOfText(codeword, 'a=1,b=3'), 0)).toBe(21);
  for (const { codeword } of codewords) {
    expect(codewords.filter((other) => other.codeword.startsWith(codeword))).toHaveLength(1);
  }
});

test('a table gives the same code however it is saved and ordered', () => {
  const { codewords } = built(TABLE, 'symbol,weight\né,12.5\nt,12.5\n" ",75\n');
  const excel = Buffer.from('Anteile\r\n\r\nZeichen;Gewicht\r\n ;75%\r\nt;12,5%\r\né;12,5%\r\n', 'latin1');
  expect(built(TABLE, excel)).toMatchObject({ codewords, stderr: expect.stringMatching(/note: .*Windows-1252/) });
  expect(built(TABLE, Buffer.from('\ufeff{"t": 12.5, " ": 75, "é": 12.5}', 'utf16le'))).toMatchObject({ codewords });
});

test('--columns picks the columns of a table', () => {
  expect(built([...TABLE, '--columns', 'word,3'], 'word,spoken,written\na,1,5\nb,9,2\n').codewords).toMatchObject([
    { symbol: 'a', weight: 5 },
    { symbol: 'b', weight: 2 },
  ]);
});

test('signs take one column in a listing, and emoji and East Asian signs two', () => {
  expect(['©', '™', '®', '↔', '©\ufe0e'].map(widthOf)).toEqual([1, 1, 1, 1, 1]);
  expect(['©\ufe0f', '😀', '☝🏽', '🏃\u200d♀', '㊗', '漢'].map(widthOf)).toEqual([2, 2, 2, 2, 2, 2]);
});

test('files are counted together, and no symbol spans two of them', () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'one'), 'go go');
  writeFileSync(join(cwd, 'two'), Buffer.from('go \xff', 'latin1'));
  expect(built(['--symbols', 'words', 'one', 'two'], '', cwd).codewords).toMatchObject([
    { symbol: 'go ', weight: 2 },
    { symbol: 'go', weight: 1 },
    { bytes: 'ff', weight: 1 },
  ]);
});

test('the listing shows symbols safely, with the stages, the bound and the cost of Huffman', () => {
  const listing = String(run(['build', '--explain'], { input: '     \x1b\x1b\n' }).stdout);
  expect(listing).toMatch(/^␣ +5 +1 +\.\n\\x1b +2 +3 +-\.\n\\n +1 +4 +--\n/m);
  expect(listing).toMatch(/^stage .*^tree .*^cost +15 units.*^lower bound +15$.*^Huffman's cost +15: the same/ms);
});

test("a table's codebook holds its symbols and an escape, and sends text made of them", () => {
  const cwd = temporaryFolder();
  const saved = run(['build', ...TABLE, '-o', 'book.json'], { input: 'GO,9\nSTOP,4\n" ",6\nWAIT,1\n', cwd });
  expect(String(saved.stdout)).toMatch(/saved in book.json: 5 codewords/);
  const { codewords } = parseCodebook(readFileSync(join(cwd, 'book.json')));
  const codewordOf = new Map(codewords.map(({ symbol, codeword }) => [symbol, codeword]));
  expect([...codewordOf.keys()]).toEqual(['GO', ' ', 'STOP', 'WAIT']);
  const sent = run(['encode', '--codebook', 'book.json', '--bare', '--format', 'text'], { input: 'GO WAITGO', cwd });
  expect(String(sent.stdout).trim()).toBe(['GO', ' ', 'WAIT', 'GO'].map((word) => codewordOf.get(word)).join(''));
});

test('a trained codebook can go to standard output, and also sends what it never saw', () => {
  const { stdout, stderr } = run(['build', '-c', 'morse', '--symbols', 'words', '-o', '-'], { input: prose(500) });
  const codebook = parseCodebook(stdout);
  expect(stderr).toMatch(/lower bound/);
  expect(String(decode(encode('THE TIDE ébbs', { codebook }), { codebook }))).toBe('THE TIDE ébbs');
});

test('as values, a JSON table keeps its integers', () => {
  const { stdout } = run(['build', ...TABLE, '--symbols', 'values', '-o', '-'], { input: '[[7, 5], ["x", 2]]' });
  expect(parseCodebook(stdout)).toMatchObject({ symbols: 'values', codewords: [{ symbol: 7 }, { symbol: 'x' }] });
});

test.each([
  [['--work-limit', '0', '--epsilon', '1e-5'], /warning: the work limit was reached .* within 0.00001 /],
  [
    ['--work-limit', '0', '--method', 'paper'],
    /warning: the code was not proved within 0.01 .* "paper" reached the work limit after 0 of its \d+ cases/,
  ],
  [['--exact', '--time-limit', '0'], /warning: the search reached its time limit/],
])('with %j the best code so far comes with a warning', (flags, warning) => {
  expect(built([...HARD, ...flags], HARD_TABLE)).toMatchObject({
    proved: false,
    stderr: expect.stringMatching(warning),
  });
});

test.skipIf(process.platform === 'win32')('Ctrl-C ends an exact search with the best code so far', () => {
  // The process sends itself the signal once the search listens for it, so nothing here depends on timing.
  const press = `process.on('newListener', (name) => name === 'SIGINT' && setImmediate(() => process.kill(process.pid, name)))`;
  const args = ['--import', `data:text/javascript,${press}`, COMMAND, 'build', ...HARD, '--exact', '--json'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { input: HARD_TABLE, maxBuffer: 2 ** 26 });
  expect([status, JSON.parse(String(stdout)).codewords.length]).toEqual([130, 2000]);
  expect(String(stderr)).toMatch(/was interrupted/);
});

test('the tree is drawn with depth equal to cost, and with its text escaped', () => {
  const input = JSON.stringify({ '</text><script>': 9, '&\x1b': 4, c: 2, d: 1 });
  const cwd = temporaryFolder();
  const { codewords } = built([...TABLE, '-c', '<=1,&=2.5', '--svg', 'tree.svg'], input, cwd);
  const picture = readFileSync(join(cwd, 'tree.svg'), 'utf8');
  expect(picture).toContain('>&#60;/text&#62;&#60;script&#62;<');
  expect(picture.replaceAll('\n', '')).not.toMatch(/<(?!\/?(svg|title|rect|text|path|circle|g)\b)|&(?!#\d+;)|\p{Cc}/u);
  const places = (radius: string): number[] =>
    Array.from(picture.matchAll(new RegExp(`cx="([\\d.]+)" cy="[\\d.]+" r="${radius}"`, 'g')), ([, x]) => Number(x));
  const scales = places('3').map((x, symbol) => (x - places('1.6')[0]) / codewords[symbol].cost);
  expect(scales).toEqual(codewords.map(() => expect.closeTo(scales[0], 1)));
});

test.each<[string[], string, number, RegExp]>([
  [[], '', 1, /the input is empty/],
  [TABLE, 'a,5\nb,x\n', 1, /standard input: line 2: the weight "x" is not a number/],
  [[...TABLE, '-o', 'new'], `a,5\n${'b'.repeat(256)},1\n`, 1, /line 2: .*limit of 255 bytes/],
  [['-c', '0,1', '--symbols', 'words', '-o', 'new'], [...Array(5000).keys()].join(' '), 1, /longest codeword/],
  [['-o', 'new', '--svg', 'old'], 'ab', 1, /old exists/],
  [['old', '-o', 'old', '-f'], '', 1, /also an input/],
  [['old', ...TABLE], '', 2, /not both/],
  [[...TABLE, '--columns', ','], 'a,b,c\nx,1,2\ny,3,4\n', 2, /columns/],
  [['--exact', '--epsilon', '0.1'], 'ab', 2, /not both/],
  [['--time-limit', '1'], 'ab', 2, /goes with --exact/],
  [['-o', 'new', '--svg', './new'], 'ab', 2, /different files/],
  [['--json', '-o', '-'], 'ab', 2, /standard output/],
])('build %j fails and changes no file (case %#)', (args, input, status, message) => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'old'), 'kept');
  expect(run(['build', ...args], { input, cwd })).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect([readdirSync(cwd), readFileSync(join(cwd, 'old'), 'utf8')]).toEqual([['old'], 'kept']);
});
