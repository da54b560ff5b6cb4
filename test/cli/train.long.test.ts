import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { randomBytes } from '../../bench/data.js';
import { english } from '../../src/codebook/languages.js';
import { decode, encode, parseCodebook, simulate, trainCodebook } from '../../src/index.js';
import { run, temporaryFolder } from '../support/command.js';
import { exchanges } from '../support/logs.js';

const LINES = [...exchanges(300, 1), 'Grüße 73'];
const LOG = `${LINES.join('\n')}\n`;

test('a log trains the same however it was saved, and as in the library', () => {
  const clean = run(['train'], { input: LOG });
  expect(clean.stderr).toMatch(/\d\.\d\d bits a character on 31 held-back lines/);
  expect(parseCodebook(clean.stdout)).toEqual(trainCodebook(LINES));
  const windows = `\ufeff${LOG.replaceAll('\n', '\r\n')}`;
  const wide = Buffer.from(windows, 'utf16le');
  for (const input of [windows, LOG.trim(), wide, Buffer.from(wide).swap16(), Buffer.from(LOG, 'utf16le')])
    expect(run(['train'], { input }).stdout.toString()).toBe(clean.stdout.toString());
});

test.each([
  ['one byte', 'a'],
  ['one line', 'CQ CQ DE W1AW'],
  ['binary data', randomBytes(50_000)],
  ['one long run', Buffer.alloc(200_000, 'a')],
])('%s gets a codebook', (_, input) => {
  const codebook = parseCodebook(run(['train', '--tokens', '50'], { input }).stdout);
  expect(codebook.learned.kept.length).toBeLessThanOrEqual(256 + 50);
  expect(decode(encode(LOG, { codebook }), { codebook }).toString()).toBe(LOG);
});

test.each([
  ['', /no text/],
  ['\r\n\n', /no text/],
  [gzipSync(LOG), /unpack it first/],
])('log %# is refused, and leaves no file', (input, message) => {
  const cwd = temporaryFolder();
  expect(run(['train', '-o', 'book.json'], { input, cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(join(cwd, 'book.json'))).toBe(false);
});

test('a small log adds to English, and does not replace it', async () => {
  const codebook = parseCodebook(run(['train', '--from', 'english'], { input: LOG }).stdout);
  const costs = async (lines, options) => {
    const results = await Promise.all(lines.map((line) => simulate(line, { ...options, bare: true })));
    const morse = results.flatMap(({ baselines }) => baselines.filter(({ name }) => name === 'international-morse'));
    return [results, morse].map((list) => list.reduce((sum, { cost }) => sum + cost, 0));
  };
  const [ours, morse] = await costs(exchanges(40, 2), { codebook });
  expect(ours / morse).toBeLessThan(0.75);
  const prose = [
    'The ferry leaves at noon, so pack your bags tonight.',
    'heavy snow has closed the pass',
    'SEND MORE COAL',
  ];
  expect((await costs(prose, { codebook }))[0]).toBeLessThan(
    1.2 * (await costs(prose, { codebook: english('cw') }))[0],
  );
});

test.each(['english', 'arabic'])('with no text, %s is rebuilt for another channel', (name) => {
  const codebook = parseCodebook(run(['train', '--from', name, '-c', '1,2,5']).stdout);
  expect(codebook.version).toBe(name === 'english' ? 2 : 3);
  expect(decode(encode(LOG, { codebook }), { codebook }).toString()).toBe(LOG);
});

test('learned codebooks work in messages, in packets and on threads, and a language needs no flag to decode', () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'log.txt'), LOG);
  expect(run(['train', 'log.txt', '-o', 'book.json'], { cwd }).status).toBe(0);
  for (const [there, back] of [
    ['send --codebook book.json', 'receive --codebook book.json'],
    ['send --codebook french', 'receive --codebook french'],
    ['encode --codebook book.json --survive 1e-3', 'decode --codebook book.json'],
    ['encode --codebook japanese -c dna', 'decode'],
    ['encode --codebook spanish -c cw --parity 20%', 'decode'],
  ]) {
    const { stdout } = run(there.split(' '), { input: LOG, cwd });
    expect(run(back.split(' '), { input: stdout, cwd }).stdout.toString(), there).toBe(LOG);
  }
  const long = LOG.repeat(60);
  const threaded = run(['encode', '--codebook', 'german', '-T', '2', '--block-size', '200K'], { input: long });
  expect(decode(threaded.stdout).toString()).toBe(long);
});
