import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { english } from '../../src/codebook/languages.js';
import { buildCodebook, createNoise, decode, encode, type SimulateOptions, simulate } from '../../src/index.js';
import { sweepErrorRates } from '../../src/simulate/experiments.js';
import { costOfSegments, openingSignals } from '../../src/simulate/signal.js';
import { ROOT } from '../support/command.js';
import { costOfText, prose } from './support.js';

const TEXT = prose(800);
const SENTENCE = 'The tide turns at noon.';

const textOf = (data: string | Uint8Array, options: object) => String(encode(data, { ...options, format: 'text' }));
const damage = (text: string, options: object) => buffer(Readable.from([text]).pipe(createNoise(options)));

test.each<SimulateOptions & { channel: string }>([
  { channel: 'cw', codebook: english('cw'), bare: true },
  { channel: 'morse', codebook: english('morse'), survive: 1e-3 },
  { channel: 'telegraph', effort: 'good' },
  { channel: 'rll:2,7', parity: 0.2, packetSize: 64, blockSize: 300 },
  { channel: 'dna', codebook: english('binary') },
])('on $channel the cost is that of the real stream, and every block arrives', async (options) => {
  const { cost, blocks, noise } = await simulate(TEXT, options);
  expect(cost).toBe(costOfText(textOf(TEXT, options), options.channel));
  expect(noise).toMatchObject({ blocksDelivered: blocks, bytesDelivered: TEXT.length, wrongBytes: 0 });
});

test.each([
  ['slip', 1e-3, true],
  ['cells', 2e-4, true],
  ['change', 1e-2, false],
] as const)('under the noise %s the repair is that of a decoder run by hand', async (noise, errorRate, survives) => {
  const options = { channel: 'rll:2,7', survive: 1e-3, noise, errorRate };
  const repairs: object[] = [];
  const received = await damage(textOf(TEXT, options), options);
  const { length } = decode(received, { ...options, recover() {}, onRepair: (repair) => repairs.push(repair) });
  const delivery = (await simulate(TEXT, options)).noise;
  expect([[delivery.repair], delivery.bytesDelivered]).toEqual([repairs, length]);
  expect([Number(delivery.repair?.margin) >= 0, delivery.bytesLost === 0]).toEqual([survives, survives]);
});

test('a bare message under noise gives wrong bytes, which are counted', async () => {
  const options = { channel: 'cw', codebook: english('cw'), bare: true, errorRate: 0.01, seed: 2 };
  const received = decode(await damage(textOf(TEXT, options), options), options);
  const wrongBytes = received.filter((byte, index) => byte !== TEXT.charCodeAt(index)).length;
  expect(wrongBytes).toBeGreaterThan(0);
  expect((await simulate(TEXT, options)).noise).toMatchObject({ wrongBytes, blocksDelivered: 0 });
});

test('a bare message that noise makes unreadable is a loss, not a failure', async () => {
  const options = { codebook: english('rll:2,7'), bare: true, noise: 'cells', errorRate: 1 } as const;
  expect((await simulate(SENTENCE, options)).noise.bytesLost).toBe(SENTENCE.length);
});

test('a sentence that loses to Morse is told what wins, at its true cost', async () => {
  const { advice } = await simulate(SENTENCE, { channel: 'morse' });
  const cost = costOfText(textOf(SENTENCE, { codebook: english('morse'), bare: true }), 'morse');
  const winners = advice?.alternatives.filter(({ beats }) => beats.includes('international-morse'));
  expect(winners).toMatchObject([{ codebook: 'english', bare: true, cost }]);
});

test('no win is promised where there is none', async () => {
  const { advice } = await simulate('QZX JVK', { channel: 'morse' });
  expect(advice?.unbeaten).toContain('international-morse');
});

test('past a MiB, the effort that beats gzip is measured on the first', async () => {
  const data = Buffer.alloc(2 ** 20 + 5000, 'ab');
  const sample = data.subarray(0, 2 ** 20);
  const { advice } = await simulate(data, { channel: 'binary' });
  const cost = costOfText(textOf(sample, { channel: 'binary', effort: 'good' }), 'binary');
  expect(advice).toMatchObject({ plainBytes: 2 ** 20, alternatives: [{ effort: 'good', cost }], unbeaten: [] });
  expect(cost).toBeLessThan(8 * gzipSync(sample).length);
});

test('where small blocks lose to gzip at any effort, larger ones are advised', async () => {
  const { advice } = await simulate(TEXT, { blockSize: 500 });
  const winner = advice?.alternatives.find(({ beats }) => beats.includes('gzip'));
  expect(winner?.description).toMatch(/without --block-size/);
});

test.each(['rll:2,10,10', 'rll:1,7'])('the running sum on %s is that of the letters sent', async (channel) => {
  // Each run, with the 1 that ends it, has one level.
  const runs = textOf(TEXT, { channel }).match(/0*1/g) ?? [];
  const sums: number[] = [];
  for (const [index, run] of runs.entries()) for (const _ of run) sums.push((sums.at(-1) ?? 0) + (-1) ** index);
  const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
  const centre = mean(sums);
  const variance = expect.closeTo(mean(sums.map((sum) => (sum - centre) ** 2)), 6);
  const { runningSum } = await simulate(TEXT, { channel, errorRate: 0.01 });
  expect(runningSum).toEqual({ least: Math.min(...sums), most: Math.max(...sums), variance });
});

test('each point of the sweep is the mean of real runs, and protection moves the curve', async () => {
  const [data, options] = [TEXT.slice(0, 600), { channel: 'morse', noise: 'slip', errorRate: 2e-3 } as const];
  const [plain, protectedCurve] = sweepErrorRates(Buffer.from(data), options)?.curves ?? [];
  let delivered = 0;
  for (let seed = 1; seed <= 8; seed++) {
    const received = await damage(textOf(data, options), { ...options, errorRate: 5e-4, seed });
    delivered += decode(received, { channel: 'morse', recover() {} }).length;
  }
  expect(delivered % (8 * 600)).toBeGreaterThan(0);
  expect(plain.points).toContainEqual({ value: 5e-4, share: delivered / 8 / 600, right: delivered, wrong: 0 });
  expect(protectedCurve.points).toContainEqual({ value: 2e-3, share: 1, right: 8 * 600, wrong: 0 });
  expect(protectedCurve.cost).toBe(costOfText(textOf(data, { ...options, survive: 2e-3 }), 'morse'));
});

test.each([
  ['English', english('cw')],
  ['a trained codebook', buildCodebook([['tide ', 2]], { channel: 'cw', symbols: 'words' })],
])('the signals of %s and of Morse on cw hold the message, and last as long as they cost', async (_, codebook) => {
  const options = { codebook, bare: true };
  const signals = openingSignals(Buffer.from(SENTENCE), options, 1000);
  const { cost, baselines } = await simulate(SENTENCE, options);
  const morse = baselines.find(({ name }) => name === 'international-morse');
  expect(signals.map(({ segments }) => costOfSegments(segments))).toEqual([cost, morse?.cost]);
  for (const { segments } of signals) expect(String(Buffer.concat(segments.map(({ token }) => token)))).toBe(SENTENCE);
});

test.each([
  ['English', english('morse')],
  ['a trained codebook', buildCodebook([['tide ', 2]], { channel: 'morse', symbols: 'words' })],
])('the signal of a bare message in %s has its guard letter', async (_, codebook) => {
  const options = { codebook, bare: true };
  let guarded = 0;
  for (const message of ['tide ', 'The', 'Storm', 'we', '7', 'x']) {
    const [ours] = openingSignals(Buffer.from(message), options, 1000);
    const { cost, payloadCost } = await simulate(message, options);
    expect(costOfSegments(ours.segments), message).toBe(cost);
    if (cost > payloadCost) guarded++;
  }
  expect(guarded).toBeGreaterThan(0);
});

test('the signal of a strand is its bases as sent, at four levels', () => {
  const [{ segments, firstLetter }] = openingSignals(Buffer.from(TEXT), { channel: 'dna' });
  const bases = segments.map(({ pulses: [{ level }] }) => 'ACGT'[3 * level]).join('');
  expect(bases).toBe(textOf(TEXT, { channel: 'dna' }).slice(firstLetter).slice(0, 56));
});

test('the simulator and its pictures need Node only through platform/', async () => {
  const { metafile } = await build({
    entryPoints: ['simulate/simulator', 'simulate/advice', 'simulate/experiments', 'pictures/comparison'].map(
      (name) => `src/${name}.ts`,
    ),
    absWorkingDir: ROOT,
    bundle: true,
    packages: 'external',
    external: ['#languages'],
    metafile: true,
    write: false,
    outdir: 'unused',
  });
  const needingNode = Object.entries(metafile.inputs)
    .filter(([, { imports }]) => imports.some(({ path }) => /^node:|^through2$/.test(path)))
    .map(([name]) => name);
  expect(needingNode.filter((name) => !name.startsWith('src/platform/'))).toEqual([]);
});
