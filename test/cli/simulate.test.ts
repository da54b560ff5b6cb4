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

test('the bars are as long as the costs, and the text of the message is escaped', async () => {
  const message = `<&>${input}`;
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
