import { expect, test } from 'vitest';
import { simulate } from '../../src/index.js';
import { prose } from '../simulate/support.js';
import { run } from '../support/command.js';

const input = prose(4000);

test("the JSON is the library's report", async () => {
  const flags = '-c rll:2,7 --symbols pairs --epsilon 0.1 --block-size 1K --error-rate 1e-4 --seed 9'.split(' ');
  const { status, stdout } = run(['simulate', '--json', ...flags], { input });
  const options = { channel: 'rll:2,7', symbols: 'pairs', epsilon: 0.1, blockSize: 1024, errorRate: 1e-4 } as const;
  expect([status, JSON.parse(String(stdout))]).toEqual([0, await simulate(input, { ...options, seed: 9 })]);
});

test('the listing names each baseline that is cheaper, and what Morse leaves out', () => {
  const listing = String(run(['simulate', '-c', 'morse'], { input: `${input}\x1b` }).stdout);
  expect(listing.match(/^Cheaper here: \w+/gm)).toEqual(['Cheaper here: gzip']);
  expect(listing).toContain('International Morse leaves out 1 character. It has no sign for \\x1b\n');
  expect(listing).toMatch(/^Huffman .* not counted .*^wrong bytes +0$/ms);
});

test('Morse is not said to leave out characters when it only loses their case', () => {
  const listing = String(run(['simulate', '-c', 'morse'], { input: 'all is well' }).stdout);
  expect(listing).toContain('\nInternational Morse sends small letters as capitals\n');
});

test('an empty stream that noise has wiped out is not said to need no repair', () => {
  const listing = String(run(['simulate', '--parity', '20%', '--error-rate', '0.5'], { input: '' }).stdout);
  expect(listing).toMatch(/^noise .* damaged.*\nblocks delivered/m);
});

test('the bars are as long as the costs, and the text of the message is escaped', async () => {
  const message = `<&>${input.slice(0, 2000)}`;
  const picture = String(run(['simulate', '-c', 'rll:1,3', '--svg', '-'], { input: message }).stdout);
  expect(picture.match(/>&#\d+;</g)).toEqual(['>&#60;<', '>&#38;<', '>&#62;<', '>&#60;<', '>&#38;<', '>&#62;<']);
  const { cost, payloadCost, baselines } = await simulate(message, { channel: 'rll:1,3' });
  const widths = Array.from(picture.matchAll(/width="([\d.]+)" height="16"/g), ([, width]) => Number(width));
  const costs = [cost, payloadCost, ...baselines.map((baseline) => baseline.cost)];
  expect(widths).toEqual(costs.map((each) => expect.closeTo((widths[0] * each) / cost, 1)));
});

test.each([
  ['', 'telegraph'],
  ['\0'.repeat(900), 'morse'],
  ['free', '0,0'],
])('degenerate input gives a whole picture and listing (case %#)', (message, channel) => {
  const { status, stdout, stderr } = run(['simulate', '-c', channel, '--svg', '-'], { input: message });
  expect([status, String(stdout).trim().slice(-6)]).toEqual([0, '</svg>']);
  expect(stdout + stderr).not.toMatch(/NaN|Infinity|undefined|null/);
});

test.each<[string[], number, RegExp]>([
  [['--error-rate', '2'], 2, /from 0 to 1/],
  [['--seed', 'x'], 2, /--seed needs a number/],
  [['no such file'], 1, /cannot read no such file/],
])('simulate %j fails', (args, status, message) => {
  expect(run(['simulate', ...args])).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

test('the flags of encode and of the noise reach the library', async () => {
  const flags = '-c dna --effort good --parity 30% --packet-size 32 --noise burst --error-rate 0.01 --wpm 12';
  const { stdout } = run(['simulate', '--json', ...flags.split(' ')], { input });
  const options = { effort: 'good', parity: 0.3, packetSize: 32, noise: 'burst', errorRate: 0.01, wpm: 12 } as const;
  expect(JSON.parse(String(stdout))).toEqual(await simulate(input, { channel: 'dna', ...options }));
});

test('the listing says what would beat Morse, and wrong bytes in a bare message are no failure', () => {
  const sentence = { input: 'The tide turns at noon.' };
  const listing = String(run(['simulate', '-c', 'cw', '--wpm', '20'], sentence).stdout);
  const [, flags, cost] = /^With (.*): (\d+) units.*International Morse\.$/m.exec(listing) ?? [];
  expect(listing).toMatch(/^International Morse +\d+ +[\d.]+ s /m);
  const { status, stdout } = run(['simulate', '-c', 'cw', '--error-rate', '0.2', ...flags.split(' ')], sentence);
  expect([status, String(stdout)]).toEqual([0, expect.stringContaining(` ${cost} units on cw`)]);
  expect(String(stdout)).toMatch(/^wrong bytes +[1-9]\d*: a bare message has no checksum/m);
});

test('a protected track shows its repair, its margin, published rates and its running sum', () => {
  const flags = '-c rll:2,10,10 --survive 1e-3 --error-rate 1e-3 --svg -'.split(' ');
  const { stdout, stderr } = run(['simulate', ...flags], { input: input.slice(0, 1000) });
  expect(stderr).toMatch(
    /^running sum +from -10 to 10.*^EFM, published rate 8\/17.*^repair +[1-9].*^margin +the worst/ms,
  );
  expect(String(stdout)).toMatch(/The running sum.*from -10 to 10.*The data delivered.*no parity.*survive 1e-3/s);
});
