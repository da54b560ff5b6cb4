// What people do with ordinary tools around a stream, and with the streams of Node and of the web.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { countSymbols, createCounter, createEncoder, decode, encode, getChannel, simulate } from '../../src/index.js';
import { DecoderStream, EncoderStream } from '../../src/web.js';
import { run, temporaryFolder } from '../support/command.js';
import { decodeUntilFailure, failureOf, through } from '../support/streams.js';

const TEXT = 'The tide tables are in the second drawer.\n';

describe.each([{}, { parity: 0 }, { survive: 1e-3 }])("operators' signs around a cw stream with %j", (options) => {
  const letters = encode(TEXT, { channel: 'cw', format: 'text', ...options })
    .toString()
    .trim();
  const grouped = letters.replace(/.{5}/g, '$& ').replace(/.{60}/g, '$&\r\n');

  test.each([
    [`VVV = ${letters} + K\n`, 1],
    [`cq cq de w2xyz/p =\r\n${grouped}= k1abc de w2xyz kn`, 1],
    [`=${letters}=`, 1],
    [`VVV = ${letters} + 73, K\n${letters}\n`, 2],
    [`VVV = ${letters} = K\nVVV = ${grouped} +\n`, 2],
  ])('are passed over in log %#, with no report', (log, count) => {
    const onRepair = vi.fn();
    expect(decode(log, { onRepair }).toString()).toBe(TEXT.repeat(count));
    expect(decodeUntilFailure(Array.from(Buffer.from(log), (byte) => Uint8Array.of(byte))).output.toString()).toBe(
      TEXT.repeat(count),
    );
    expect(onRepair).not.toHaveBeenCalled();
  });

  test('do not hide a stream that is ruined or cut short', () => {
    const ruined = letters
      .replace(/.(.{4})/g, 'E$1')
      .slice(60)
      .repeat(9);
    expect(failureOf(() => decode(`VVV = ${ruined} + K\nVVV = ${letters} + K\n`)).name).toBe('LopsidedError');
    const other = encode('other', { channel: 'cw', format: 'text' }).toString().replace(/.{5}/g, '$& ');
    expect(failureOf(() => decode(`${letters} = ${other.slice(0, 70)}`)).name).toBe('LopsidedError');
  });
});

describe.each(['dna', { channel: 'dna', forbid: ['GAATTC'] }])('a strand on %j in a FASTA file', (channel) => {
  const strand = encode(TEXT.repeat(3), { channel, format: 'text' }).toString().trim();
  const options = channel === 'dna' ? {} : { channel };
  const turned = (bases) =>
    Array.from(bases, (base) => 'TGCA'['ACGT'.indexOf(base)])
      .reverse()
      .join('');
  const cut = (bases) => bases.match(/.{1,150}/g);
  const fileOf = (records) =>
    records.map((bases, index) => `>tag ${index} of a cat\n; at a gate\n${bases.replace(/.{60}/g, '$&\n')}\n`).join('');

  test.each([
    ['several records', fileOf(cut(strand))],
    ['a byte-order mark and CRLF', `\ufeff${fileOf(cut(strand)).replaceAll('\n', '\r\n')}`],
    ['the other strand', fileOf([turned(strand).toLowerCase()])],
    ['the other strand in records', fileOf(cut(turned(strand)))],
    ['each record turned', fileOf(cut(strand).map(turned))],
  ])('is read with %s, and nothing is reported', (_, file) => {
    const onRepair = vi.fn();
    for (const input of [file, Buffer.from(file.replace(/^\ufeff?/, '\ufeff'), 'utf16le')])
      expect(decode(input, { ...options, onRepair }).toString()).toBe(TEXT.repeat(3));
    expect(
      decodeUntilFailure(
        Array.from(Buffer.from(file), (byte) => Uint8Array.of(byte)),
        options,
      ).output.toString(),
    ).toBe(TEXT.repeat(3));
    expect(onRepair).not.toHaveBeenCalled();
  });

  test('does not vanish when it runs into a heading', () => {
    const other = encode('other', { channel, format: 'text' });
    expect(failureOf(() => decode(`>a\n${strand}\n>b ${other}`, options)).name).toBe('LopsidedError');
  });

  test('is damaged by an N, and FASTQ is named', () => {
    expect(failureOf(() => decode(fileOf([strand.replace(/(.{200})./, '$1N')]), options)).code).toBe('BAD_PACKETS');
    expect(() => decode(`@read\n${strand}\n+\n${'I'.repeat(strand.length)}\n`, options)).toThrow(/FASTQ/);
  });
});

test('build takes costs of pairs in which every word ends, and encode does not', () => {
  const path = join(temporaryFolder(), 'hands.json');
  const [toRight, none] = [[null, null, 1, 1], Array(4).fill(null)];
  writeFileSync(
    path,
    JSON.stringify({ letters: [...'dfjk'], first: toRight.toReversed(), pairs: [toRight, toRight, none, none] }),
  );
  const { stdout } = run(['build', '--count', '4', '-c', path]);
  expect(
    stdout
      .toString()
      .match(/\b[df][jk]\b/g)
      .sort(),
  ).toEqual(['dj', 'dk', 'fj', 'fk']);
  expect(run(['encode', '-c', path]).stderr).toContain('no capacity');
});

describe('a character that is split between two strings', () => {
  const chunks = ['a\ud83d', '', '\ude00b\ud83d', Buffer.from('c'), '\ud83d'];
  const whole = 'a😀b\ufffdc\ufffd';

  test('is kept by the encoders', async () => {
    expect(decode(await through(chunks, createEncoder())).toString()).toBe(whole);
    const letters = await new Response(
      Readable.toWeb(Readable.from(chunks)).pipeThrough(new EncoderStream()),
    ).arrayBuffer();
    expect(decode(letters).toString()).toBe(whole);
  });

  test('is kept by the counters', async () => {
    expect((await through(chunks, createCounter())).toString()).toBe(whole);
    expect(await countSymbols(chunks, { symbols: 'chars' })).toEqual(await countSymbols(whole, { symbols: 'chars' }));
  });

  test('and a string in another encoding is still read in that', async () => {
    expect(decode(Buffer.concat(await createEncoder().end('6869', 'hex').toArray())).toString()).toBe('hi');
  });
});

test.each([
  [EncoderStream, TEXT.repeat(99)],
  [DecoderStream, encode(TEXT)],
])('an abort of web stream %# discards what is queued, and fails both sides', async (Stream, input) => {
  const controller = new AbortController();
  const { readable, writable } = new Stream({ signal: controller.signal, blockSize: 1000 });
  const writer = writable.getWriter();
  await writer.write(input);
  controller.abort('enough');
  await expect(readable.getReader().read()).rejects.toBe('enough');
  await expect(writer.write(input)).rejects.toBe('enough');
  await expect(new Stream({ signal: controller.signal }).readable.getReader().read()).rejects.toBe('enough');
});

describe('a forbidden site', () => {
  const forbidding = (...forbid) => getChannel({ channel: 'dna', forbid });

  test('may be in small letters, or have IUPAC codes', () => {
    expect(forbidding('gaattc').name).toBe(forbidding('GAATTC').name);
    expect(forbidding('GANTC').name).toBe(forbidding('GAATC', 'GACTC', 'GAGTC', 'GATTC').name);
    expect(forbidding('RGCGCY').name).toBe(forbidding('AGCGCC', 'AGCGCT', 'GGCGCC', 'GGCGCT').name);
    expect(() => forbidding('GAXTC')).toThrow(/"X", which is in no letter/);
    expect(() => forbidding('N'.repeat(40))).toThrow(/too many strings/);
  });

  test('gets a warning only while its reverse complement is allowed', () => {
    const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warning.mockRestore());
    for (const sites of [['GGATCC'], ['GGTCTC', 'GAGACC'], ['AAAAT'], ['ggtctcn']]) forbidding(...sites);
    expect(warning.mock.calls.map(([message]) => message)).toEqual([
      expect.stringContaining('NGAGACC is still allowed'),
    ]);
  });
});

test.each([
  ['a=1,b=-2', 'the cost of "b" is negative'],
  ['a=1,b=', 'the cost of "b" is missing'],
  [',1,2', 'the cost of letter 0 is missing'],
  ['', 'the channel is empty'],
  ['a:1,b:3', 'after "=", not ":"; did you mean "a=1,b=3"?'],
  ['mfm', `"rll:1,3"? It has MFM's run limits, but is not its code`],
])('the channel %j is refused for its true fault', (text, cause) => {
  expect(() => getChannel(text)).toThrow(cause);
});

test('--stats does not show a count of blocks as one of bytes', () => {
  expect(run(['encode', '--stats'], { input: TEXT.repeat(50) }).stderr).toMatch(/^blocks +1 \(1 as bytes\)$/m);
});

test.each([
  ['1 1/2', '1-1/2', 90],
  ['1½', '1-1/2', 90],
  ['1′15″', "1'15''", 116],
])('International Morse sends %s as %s', async (text, sent, units) => {
  const morseOf = async (data) =>
    (await simulate(data, { channel: 'morse', blockSize: 2 })).baselines.find(
      ({ name }) => name === 'international-morse',
    );
  for (const each of [text, sent]) expect(await morseOf(each)).toMatchObject({ cost: units, unsentCharacters: 0 });
});
