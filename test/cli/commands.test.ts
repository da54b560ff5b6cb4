import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encode } from '../../src/index.js';
import { ROOT, run, temporaryFolder } from '../support/command.js';
import { madeUpText, wordsCodebook } from '../support/streams.js';

const plain = madeUpText(20_000);

test('encode gives what the library gives, and decode undoes it', () => {
  const flags = ['-c', 'rll:2,7', '--format=text', '--symbols', 'words', '--epsilon', '0.1', '--block-size', '8K'];
  const { stdout } = run(['encode', ...flags], { input: plain });
  const options = { channel: 'rll:2,7', format: 'text', symbols: 'words', epsilon: 0.1, blockSize: 8192 };
  expect(stdout.equals(encode(plain, options))).toBe(true);
  expect(run(['decode', '-'], { input: stdout }).stdout.equals(plain)).toBe(true);
});

test('--stats and inspect report the cost of the letters', () => {
  const { stdout, stderr } = run(['encode', '--format', 'text', '--stats', '--block-size', '15000'], { input: plain });
  const cost = stdout.length - 1 + stdout.filter((byte) => byte === 0x2d).length;
  expect(stderr).toContain(`total cost     ${cost.toLocaleString('en')} units`);
  expect(stderr).toMatch(/header share +\d.*\nproved gap +0\.\d+%.*\ncapacity used +9\d/);
  const { streams, verified } = JSON.parse(run(['inspect', '--json'], { input: stdout }).stdout.toString());
  expect(verified).toBe(true);
  expect(streams).toMatchObject([
    { channel: 'telegraph', cost, blocks: [{ plainBytes: 15_000 }, { position: 15_000 }] },
  ]);
});

test('--stats gives no figure for a gap that has no bound', () => {
  const cwd = temporaryFolder();
  run(['build', '-o', 'book.json'], { input: 'aaab', cwd });
  const { stderr } = run(['encode', '--codebook', 'book.json', '--stats'], { input: 'aaaa', cwd });
  expect(stderr).toContain('proved gap     unbounded: the lower bound is 0\n');
});

test('inspect lists what it could read before a fault, and shared blocks without their codebook', () => {
  const cut = run(['inspect'], { input: encode(plain, { blockSize: 9000 }).subarray(0, -20) });
  expect([cut.status, cut.stdout.toString(), cut.stderr]).toEqual([
    1,
    expect.stringMatching(/no end mark.*18,000/s),
    expect.stringContaining('TRUNCATED'),
  ]);
  const shared = run(['inspect'], { input: encode(plain, { codebook: wordsCodebook('morse') }) });
  expect([shared.status, shared.stdout.toString()]).toEqual([0, expect.stringMatching(/shared.*not verified/s)]);
});

test('channels and codebooks come from files, and faults in them name the file', () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'keys.json'), Buffer.from('\ufeff{"f": 1, "j": 1.5}', 'utf16le'));
  writeFileSync(join(cwd, 'book.json'), JSON.stringify(wordsCodebook('morse')));
  writeFileSync(join(cwd, 'bad.json'), '{\n"f": 1\n"j": 2}');
  for (const link of [
    ['-c', 'keys.json'],
    ['--codebook', 'book.json'],
    ['--codebook', 'book.json', '--bare'],
  ]) {
    const { stdout } = run(['encode', '--format', 'text', ...link], { input: plain, cwd });
    expect(run(['decode', ...link], { input: stdout, cwd }).stdout.equals(plain)).toBe(true);
  }
  writeFileSync(join(cwd, 'digits.json'), '{"1": 1, "0": 2}');
  const digits = run(['encode', '--format', 'text', '-c', 'digits.json'], { input: 'in order', cwd }).stdout;
  expect(run(['decode', '-c', '1=1,0=2'], { input: digits }).stdout.toString()).toBe('in order');
  expect(run(['encode', '-c', 'bad.json'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('-c names the channel: bad.json: line 3'),
  });
});

test('a folder does not hide the channel or the codebook of its name', () => {
  const cwd = temporaryFolder();
  for (const name of ['dna', 'english']) mkdirSync(join(cwd, name));
  const { stdout } = run(['encode', '-c', 'dna', '--codebook', 'english', '--format', 'text'], { input: 'hi', cwd });
  expect(String(stdout)).toMatch(/^[ACGT]+\n$/);
});

test('damage gives status 1 and one line; --recover lists the loss and keeps the rest', () => {
  const cwd = temporaryFolder();
  const input = Buffer.from(encode(plain, { blockSize: 5000 })).fill(0, 4000, 4008);
  expect(run(['decode'], { input })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^lopsided: .*block 1.*\[BAD_PAYLOAD\]\n$/),
  });
  expect(run(['decode', '--recover', '-o', 'saved'], { input, cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('lost bytes 5000-9999'),
  });
  expect(
    readFileSync(join(cwd, 'saved')).equals(Buffer.concat([plain.subarray(0, 5000), plain.subarray(10_000)])),
  ).toBe(true);
  expect(run(['decode', '--max-output', '4K'], { input }).stderr).toContain('OUTPUT_TOO_LARGE');
});

test.each([
  [['encdoe'], 'did you mean "encode"?'],
  [['encode', '--chanel', 'morse'], 'did you mean "--channel"?'],
  [['encode', '-c', 'mors'], 'did you mean "morse"?'],
  [['encode', '-c', '-1,2'], 'negative'],
  [['encode', '-o'], '-o needs a value'],
  [['encode', '-o', '--stats'], '-o needs a value'],
  [['encode', '--stats=yes'], 'takes no value'],
  [['encode', '--block-size', 'big'], 'needs a size'],
  [['encode', '--epsilon', '2'], 'epsilon must be'],
  [['decode', '--bare'], 'needs a codebook'],
  [['decode', 'one', 'two'], 'unexpected argument "two"'],
  [[], 'Usage:'],
])('%j is bad usage', (args, cause) => {
  expect(run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});

test.each([
  'send',
  'receive',
  'encode',
  'decode',
  'build',
  'check',
  'train',
  'export',
  'simulate',
  'inspect',
  'channels',
  'playground',
])('%s --help shows examples, and docs/command.md has each flag', (name) => {
  const help = run([name, '--help']).stdout.toString();
  expect(help).toMatch(new RegExp(`^Usage: lopsided ${name}.*Examples:.*lopsided ${name}`, 's'));
  const manual = readFileSync(join(ROOT, 'docs/command.md'), 'utf8');
  for (const [flag] of help.matchAll(/(?<=^ {2}.{4})--[a-z-]+/gm)) expect(manual).toContain(flag);
});

test.each([
  ['help help', 'COMMAND'],
  ['help --help', 'COMMAND'],
  ['-h -h decode', 'decode'],
])('%s is help on %s', (line, topic) => {
  const { status, stdout } = run(line.split(' '));
  expect([status, String(stdout)]).toEqual([0, expect.stringMatching(`^Usage: lopsided ${topic} `)]);
});

test("--version is the package's", () => {
  expect(run(['--version']).stdout.toString()).toBe(
    `${JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version}\n`,
  );
});
