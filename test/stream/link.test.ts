// Blocks inside packets, through the public calls and the command. test/packets tries the packets alone.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { english } from '../../src/codebook/languages.js';
import { createDecoder, createEncoder, decode, encode } from '../../src/index.js';
import { run, temporaryFolder } from '../support/command.js';
import { failureOf, madeUpText, randomBytes, recoverFrom, withoutRanges, wordsCodebook } from '../support/streams.js';

const plain = madeUpText(60_000);
const sent = (data, options) => Buffer.from(encode(data, options));
const cutOut = (stream, share, length) => {
  const start = Math.floor(share * stream.length);
  return Buffer.concat([stream.subarray(0, start), stream.subarray(start + length)]);
};

test.each(['packed', 'text'])('a repair is reported, with its margin, and a clean stream is not: %s', (format) => {
  const stream = sent(plain, { channel: 'rll:2,7', parity: 0.1, packetSize: 256, format });
  const repairs = [];
  const options = { onRepair: (repair) => repairs.push(repair) };
  expect(plain.equals(decode(stream, options))).toBe(true);
  expect(repairs).toEqual([]);
  expect(plain.equals(decode(cutOut(stream, 0.3, 1), options))).toBe(true);
  const { groups } = JSON.parse(run(['inspect', '--json'], { input: stream }).stdout).streams[0];
  const [{ parityCount, packets }] = groups;
  expect(repairs).toEqual([
    {
      arrivedPackets: packets.length - 1,
      lostPackets: 1,
      repairedBytes: packets[0].size,
      skippedBytes: 0,
      margin: parityCount - 1,
    },
  ]);
});

test('past repair the error is typed, and recovery gives true ranges across streams', () => {
  const stream = sent(plain, { parity: 0.02, blockSize: 5000 });
  const input = Buffer.concat([sent(plain, {}), cutOut(stream, 0.5, 4000), sent('last', { format: 'text' })]);
  expect(failureOf(() => decode(input)).code).toBe('BAD_PACKETS');
  const { output, ranges, damages } = recoverFrom(input);
  expect(damages[0].error.code).toBe('BAD_PACKETS');
  expect(output.length).toBeGreaterThan(90_000);
  expect(output.equals(withoutRanges(Buffer.concat([plain, plain, Buffer.from('last')]), ranges))).toBe(true);
});

test('streams with and without packets concatenate, and share one limit on output', () => {
  const kinds = [
    {},
    { survive: 1e-3, format: 'text' },
    { channel: 'dna' },
    { format: 'text', channel: 'cw' },
    { parity: 1 },
  ];
  const input = Buffer.concat(kinds.map((options, index) => sent(`part ${index};`, options)));
  expect(Buffer.from(decode(input)).toString()).toBe('part 0;part 1;part 2;part 3;part 4;');
  expect(failureOf(() => decode(input, { maxOutputLength: 34 })).code).toBe('OUTPUT_TOO_LARGE');
});

test.each(['morse', 'rll:3,9'])('a plain text stream on %s after a damaged end is not taken for damage', (channel) => {
  const whole = sent('first ', { channel: 'rll:2,7', parity: 2, format: 'text' });
  for (let cut = 1; cut < 12; cut++) {
    const output = decode(Buffer.concat([whole.subarray(0, -cut), sent('next', { format: 'text', channel })]));
    expect(output.toString()).toBe('first next');
  }
});

test('nor is a packed stream that has lost its start', () => {
  const input = Buffer.concat([sent('first ', { parity: 2 }).subarray(0, -5), sent('next', {}).subarray(3)]);
  expect(failureOf(() => decode(input)).code).toBe('TRAILING_DATA');
  expect(recoverFrom(input).output.toString()).toBe('first next');
});

test.each(['rll:3,9', [1, 2, 5]])('a packed stream on %s is not lost in the noise before packets', (channel) => {
  const input = Buffer.concat([Buffer.from('junk'), sent('first ', { channel }), sent('next', { parity: 1 })]);
  expect(failureOf(() => decode(input)).code).toBe('NOT_LOPSIDED');
  expect(recoverFrom(input).output.toString()).toBe('first next');
});

test('noise before packets is passed over and counted, but a plain stream with a damaged start is not', () => {
  const stream = sent('message', { parity: 1 });
  const repairs = [];
  decode(Buffer.concat([randomBytes(5000), stream]), { onRepair: (repair) => repairs.push(repair) });
  expect(repairs[0].skippedBytes).toBeGreaterThanOrEqual(5000);
  const input = Buffer.concat([sent('first ', {}).fill(7, 0, 4), stream]);
  expect(failureOf(() => decode(input)).code).toBe('NOT_LOPSIDED');
  expect(recoverFrom(input).output.toString()).toBe('first message');
});

test.each([
  ['telegraph', 'Here is the file:\n', '.'],
  ['cw', 'VVV VVV VVV CQ CQ CQ DE K1ABC K1ABC K1ABC MESSAGE FOLLOWS PSE COPY\n', 'AR SK\n'],
  ['dna', '\0', 'A\n'],
])('on %s, a call before a protected stream and a sign-off after it are passed over', (channel, call, signOff) => {
  const stream = sent('message', { channel, survive: 1e-3, format: 'text' });
  const repairs = [];
  const output = decode(call + stream + signOff, { onRepair: (repair) => repairs.push(repair) });
  expect([output.toString(), repairs.at(-1).skippedBytes]).toEqual(['message', signOff.length]);
  expect(failureOf(() => decode(stream + signOff.repeat(40))).code).toBe('TRAILING_DATA');
});

test('stray letters after packets with no parity are an error', () => {
  expect(failureOf(() => decode(`${sent('message', { channel: 'dna', format: 'text' })}xyz`)).code).toBe(
    'TRAILING_DATA',
  );
});

test('inspect counts every letter of a stream of packets', () => {
  const input = sent('message', { channel: 'dna', survive: 1e-3, format: 'text' });
  expect(JSON.parse(run(['inspect', '--json'], { input }).stdout).streams[0].cost).toBe(input.length - 1);
});

test.each([
  ['English', { codebook: english('cw'), survive: 0.01 }, {}],
  ['English, with state', { codebook: english('binary'), channel: 'dna' }, {}],
  ["the channel's own", { codebook: wordsCodebook('morse'), parity: 0.5 }, { codebook: wordsCodebook('morse') }],
  [
    'one for binary',
    { codebook: wordsCodebook('binary'), channel: 'dna:3' },
    { codebook: wordsCodebook('binary'), channel: 'dna:3' },
  ],
])('a codebook serves inside packets: %s', (name, options, known) => {
  const message = name.startsWith('English')
    ? 'we will meet at the station in the morning, '.repeat(4)
    : madeUpText(3000).toString();
  const stream = sent(message, { ...options, format: 'text' });
  expect(Buffer.from(decode(stream, known)).toString()).toBe(message);
  const channel = options.channel ?? options.codebook.channel;
  expect(stream.length).toBeLessThan(
    sent(message, { ...options, channel, codebook: undefined, format: 'text' }).length,
  );
});

test.each([
  [{ codebook: english('cw'), bare: true, survive: 1e-3 }, /bare/],
  [{ codebook: wordsCodebook('morse'), channel: 'dna' }, /morse/],
  [{ survive: 0.4 }, /highest|at most|up to/],
  [{ survive: 1e-4, format: 'txt' }, /format must be packed, text/],
])('%# contradicting options are refused', (options, problem) => {
  expect(failureOf(() => encode('a', options))).toMatchObject({
    name: 'LopsidedError',
    message: expect.stringMatching(problem),
  });
});

test.each([{ survive: 1e-3 }, { channel: 'dna', format: 'text' }])(
  'after flush(), a decoder delivers all that was written: %j',
  async (options) => {
    const encoder = createEncoder(options);
    const decoder = encoder.pipe(createDecoder())[Symbol.asyncIterator]();
    for (const line of ['one\n', 'two\n']) {
      encoder.write(line);
      encoder.flush();
      expect((await decoder.next()).value.toString()).toBe(line);
    }
    encoder.end();
    expect((await decoder.next()).done).toBe(true);
  },
);

test('the command exits 0 after a repair, and says what was repaired', () => {
  const { stdout, stderr } = run(['encode', '-c', 'morse', '--parity', '10%', '--packet-size', '200', '--stats'], {
    input: plain,
  });
  expect(stderr).toMatch(/packets +\d+ in 1 group, \d+ of them parity/);
  const input = cutOut(stdout, 0.4, 500);
  const result = run(['decode'], { input });
  expect(result).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^lopsided: repaired: \d+ of \d+ packets damaged.*margin/),
  });
  expect(result.stdout.equals(plain)).toBe(true);
  expect(run(['inspect'], { input }).stdout.toString()).toMatch(/version 2, channel morse.* repaired\n/s);
});

test("--codebook english needs no file, and a user's file of that name wins", () => {
  const cwd = temporaryFolder();
  const link = ['-c', 'cw', '--codebook', 'english'];
  const keyed = run(['encode', ...link, '--bare', '--format', 'text'], {
    input: 'All is well.\n',
    cwd,
  }).stdout.toString();
  expect(keyed).toMatch(/^[A-Z0-9]{3,12}\n$/);
  expect(run(['decode', ...link, '--bare'], { input: keyed.toLowerCase(), cwd }).stdout.toString()).toBe(
    'All is well.\n',
  );
  const framed = run(['encode', ...link], { input: 'All is well.\n', cwd }).stdout;
  expect(run(['decode'], { input: framed, cwd }).stdout.toString()).toBe('All is well.\n');
  expect(run(['inspect'], { input: framed, cwd }).stdout.toString()).toContain('every block is verified');
  writeFileSync(join(cwd, 'english'), JSON.stringify(wordsCodebook('morse')));
  expect(run(['encode', ...link], { cwd }).stderr).toContain('the codebook is for the channel morse');
});

test('the command warns when a version 1 codebook starts a bare message with a gap', () => {
  const cwd = temporaryFolder();
  const codewords = [
    { symbol: 'GO', codeword: ' .' },
    { symbol: 'STOP', codeword: '.' },
  ];
  const codebook = {
    format: 'lopsided-codebook',
    version: 1,
    channel: 'morse',
    symbols: 'words',
    escape: '-',
    codewords,
  };
  writeFileSync(join(cwd, 'old.json'), JSON.stringify(codebook));
  const send = (input) => run(['encode', '--codebook', 'old.json', '--bare', '--format', 'text'], { input, cwd });
  expect(send('GO')).toEqual({
    status: 0,
    stdout: Buffer.from(' .\n'),
    stderr: expect.stringMatching(/warning: .* gap/),
  });
  expect(send('STOP').stderr).toBe('');
});

test('recovery finds packets after a cut plain stream, and reports a wrecked stream as an unknown loss', () => {
  const packets = sent('second', { channel: 'dna', format: 'text' });
  const wreck = Buffer.from(
    packets.toString().replace(/(.{100})(.)/, (_, before, base) => before + (base === 'A' ? 'C' : 'A')),
  );
  expect(failureOf(() => decode(wreck)).code).toBe('BAD_PACKETS');
  for (const first of [sent(plain, {}).subarray(0, 900), wreck]) {
    const { output, ranges } = recoverFrom(Buffer.concat([first, packets]));
    expect([output.toString(), ranges]).toEqual(['second', [[0, undefined]]]);
  }
});

test('between streams, long noise is a loss, unless it is text and the stream after it has parity', () => {
  const around = (noise, parity) => Buffer.concat([sent('one', {}), noise, sent('two', { parity })]);
  const talk = Buffer.from('Stand by, the second part of the report follows in a moment. '.repeat(5));
  for (const input of [around(randomBytes(300), 0), around(randomBytes(300), 1), around(talk, 0)]) {
    expect(failureOf(() => decode(input)).code).toBe('BAD_PACKETS');
    expect(recoverFrom(input)).toMatchObject({ output: Buffer.from('onetwo'), ranges: [[3, undefined]] });
  }
  expect(decode(around(talk, 1)).toString()).toBe('onetwo');
});
