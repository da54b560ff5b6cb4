import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { english } from '../../src/codebook/languages.js';
import { buildCodebook, decode, encode, getChannel } from '../../src/index.js';
import { at, join, sum, utf8 } from '../reference/bytes.js';
import { packedBits } from '../reference/channel.js';
import { readCodebook } from '../reference/codebook.js';
import { type Block, type ReferenceOptions, referenceDecode, referenceRead } from '../reference/decode.js';
import { channelOf, type Frame, forge, rawLetters, referenceRewrite, varint, word32 } from '../reference/encode.js';

type Options = NonNullable<Parameters<typeof encode>[1]>;
type Description = Parameters<typeof getChannel>[0];

const FORMATS = ['packed', 'text'] as const;
const MODELS = ['bytes', 'chars', 'pairs', 'words', 'values'] as const;
const BUILT_IN = ['binary', 'telegraph', 'morse', 'shannon', 'cw', 'rll:1,3', 'rll:1,7', 'rll:2,7'];
const SPELLED = { costs: [1, 1, 2.5, 3], spellings: ['é', 'tick ', '😀', '日本'] };
const CHANNELS: [string, Description][] = [
  ...[...BUILT_IN, 'rll:0,1', 'rll:3,20', 'rll:40,55'].map((name): [string, Description] => [name, name]),
  ['whole costs out of order', [5, 1, 2]],
  ['costs with a common divisor', [300, 200, 700]],
  ['large whole costs', [1001, 1700, 2 ** 21]],
  ['real costs', [1, Math.SQRT2, Math.PI]],
  ['a free letter', [0, 1, 2]],
  ['two free letters', [3, 0, 0]],
  ['tiny costs', [1e-9, 2.5e-9, 1e-7]],
  ['steep costs', [1, 1000]],
  ['a letter too dear to use', [1, 2, 1e30]],
  ['256 letters', Array.from({ length: 256 }, (_, letter) => 1 + (letter % 7))],
  ['spellings of several bytes', SPELLED],
];

/** Where the encoder's choice differs from the usual one, because the raw code is dear, or free. */
const UNUSUAL_KINDS: Record<string, string[]> = {
  'a free letter': ['new 1', 'previous 1', 'new 1', 'new 1'],
  'steep costs': ['new 1', 'previous 1', 'new 1', 'new 1'],
  'two free letters': ['raw 1', 'raw 1', 'raw 1', 'raw 1'],
};

function noise(size: number): Uint8Array {
  return new Uint8Array(createHash('shake256', { outputLength: size }).update('noise').digest());
}

/** Few words, in uneven shares, so that every model beats the raw code. */
function prose(wordCount: number): Uint8Array {
  const words = ['a ', 'the ', 'then ', 'at ', 'naïve ', 'tea, ', '日 ', 'eat.\n'];
  return utf8(Array.from(noise(wordCount), (byte) => words[Math.clz32(byte | 1) - 24]).join(''));
}

function values(count: number): Uint8Array {
  const choices = [7, 'on', -12, 'a "b"', 1000];
  return utf8(Array.from(noise(count), (byte) => `${JSON.stringify(choices[byte % choices.length])}\n`).join(''));
}

function repeat(bytes: Uint8Array, times: number): Uint8Array {
  return join(new Array<Uint8Array>(times).fill(bytes));
}

/** Reports the first difference, since a diff of long arrays takes minutes. */
function expectSameBytes(actual: Uint8Array, expected: Uint8Array): void {
  const firstDifference = expected.findIndex((byte, index) => byte !== actual[index]);
  expect({ length: actual.length, firstDifference }).toEqual({ length: expected.length, firstDifference: -1 });
}

/** Checks both directions against the product's stream, and returns its blocks. */
function agree(plain: Uint8Array, options: Options): Block[] {
  const stream = encode(plain, options);
  const channel = options.format === 'text' && options.channel ? getChannel(options.channel) : undefined;
  const known: ReferenceOptions = { channel, codebook: options.codebook, bare: options.bare };
  const blocks = referenceRead(stream, known).flatMap((record) => record.blocks);
  expectSameBytes(join(blocks.map((block) => block.plain)), plain);
  expectSameBytes(referenceRewrite(stream, known), stream);
  return blocks;
}

function kinds(blocks: readonly Block[]): string[] {
  return blocks.map((block) => `${block.type} ${block.laneCount}`);
}

function longestCodeword(blocks: readonly Block[]): number {
  return Math.max(...blocks.flatMap(({ code }) => code?.tokens.map((_, symbol) => code.codeword(symbol).length) ?? []));
}

function wordBook(channel: Description) {
  const weights: [string | Uint8Array, number][] = [
    ['a ', 50],
    ['the ', 25],
    ['the', 2],
    ['t', 9],
    ['naïve ', 4],
    [Uint8Array.of(0xff, 0), 1],
    [Uint8Array.of(0xfe), 1],
  ];
  return buildCodebook(weights, { channel, symbols: 'words' });
}

function escapeCount(blocks: readonly Block[], codebook: unknown): number {
  const { listedCount } = readCodebook(codebook);
  const symbols = blocks.flatMap((block) =>
    (block.type === 'shared' ? block.lanes : []).flatMap((lane) => lane.symbols),
  );
  return symbols.filter((symbol) => symbol >= listedCount).length;
}

describe.each(CHANNELS)('the reference, given %s,', (title, channel) => {
  it.each(FORMATS)('reads and rewrites new, previous, raw and single-symbol blocks as %s', (format) => {
    const text = prose(600).subarray(0, 1024);
    const plain = join([text, text, noise(1024), new Uint8Array(1024).fill(7)]);
    const blocks = agree(plain, { channel, format, blockSize: 1024 });
    expect(kinds(blocks)).toEqual(UNUSUAL_KINDS[title] ?? ['new 1', 'previous 1', 'raw 1', 'new 1']);
    const last = at(blocks, 3);
    expect(last.payloadStart === last.end).toBe(last.type === 'new');
  });

  it('writes a raw block that the product reads, from the first word to the last', () => {
    const plain = join([new Uint8Array(6), new Uint8Array(6).fill(255), noise(601)]);
    const named = channelOf(getChannel(channel).name);
    const payload = rawLetters(named, plain);
    const letterBits = packedBits(named);
    const bits = sum(payload.map((letter) => at(letterBits, letter).length));
    const checksum = word32(crc32(plain));
    const block = { header: [4, 0, 1, ...varint(plain.length), ...varint(bits), ...checksum], payload };
    const end = { header: [0, ...varint(plain.length), ...word32(crc32(Uint8Array.from(checksum)))] };
    expectSameBytes(decode(forge(named, [block, end], 'packed')), plain);
  });

  it.each(FORMATS)('reads and rewrites shared blocks and bare messages with escapes as %s', (format) => {
    const codebook = wordBook(channel);
    const plain = join([repeat(utf8('a the a '), 60), prose(30), Uint8Array.of(0xff, 0, 0xfe, 0xff)]);
    for (const bare of [false, true]) {
      expect(escapeCount(agree(plain, { codebook, format, bare }), codebook)).toBeGreaterThan(0);
    }
    const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    const { tokens, listedCount } = readCodebook(codebook);
    const listedBytes = tokens.slice(0, listedCount).filter((token) => token.length === 1).length;
    expect(escapeCount(agree(everyByte, { codebook, format, bare: true }), codebook)).toBe(256 - listedBytes);
  });
});

describe('the reference', () => {
  it('knows the same costs and spellings as the product', () => {
    for (const [, description] of CHANNELS.filter(([, channel]) => channel !== SPELLED)) {
      const { name, costs, spellings } = getChannel(description);
      expect(channelOf(name)).toEqual({ name, costs: [...costs], spellings: [...spellings] });
    }
  });

  it.each(MODELS)('reads and rewrites one lane and four under the %s model', (symbols) => {
    const source = symbols === 'values' ? values : prose;
    const small = agree(source(2000), { channel: 'morse', format: 'text', symbols });
    const large = agree(source(34_000), { channel: 'telegraph', format: 'packed', symbols });
    expect(kinds([...small, ...large])).toEqual(['new 1', 'new 4']);
    expect([...small, ...large].map((block) => block.code?.model)).toEqual([symbols, symbols]);
  });

  it.each<[Description, Options['format']]>([
    ['binary', 'packed'],
    ['rll:2,7', 'packed'],
    ['shannon', 'text'],
    [[1, 1.5, 4], 'packed'],
  ])('reads and rewrites four lanes of every type of block on %s as %s', (channel, format) => {
    const blockSize = 33_001;
    const text = prose(blockSize).subarray(0, blockSize);
    const plain = join([text, text, noise(blockSize), new Uint8Array(blockSize)]);
    expect(kinds(agree(plain, { channel, format, blockSize }))).toEqual(['new 4', 'previous 4', 'raw 4', 'new 4']);
    const shared = join([repeat(utf8('a '), blockSize), prose(100)]);
    expect(kinds(agree(shared, { codebook: wordBook(channel), format }))).toEqual(['shared 4']);
  });

  it.each<[Description, Options['format']]>([
    ['cw', 'text'],
    ['rll:2,7', 'packed'],
  ])('reads and rewrites brotli blocks of one lane and four on %s as %s', (channel, format) => {
    const plain = join([repeat(noise(33_000), 2), repeat(noise(100), 9)]);
    expect(kinds(agree(plain, { channel, format, effort: 'good', blockSize: 66_000 }))).toEqual([
      'brotli 4',
      'brotli 1',
    ]);
  });

  it('reads blocks in English with no codebook, each from the first context', () => {
    const plain = repeat(utf8('We meet at noon. Bring THE MAP, and tell nobody else. '), 4);
    const stream = encode(plain, { codebook: english('morse'), blockSize: 70 });
    expect(new Set(kinds(referenceRead(stream)[0].blocks))).toEqual(new Set(['shared 1']));
    expectSameBytes(referenceDecode(stream), plain);
    expectSameBytes(referenceRewrite(stream), stream);
  });

  it.each(FORMATS)('adds and drops the guard letters at both ends as the product does, as %s', (format) => {
    const codebook = wordBook({ costs: [1, 2, 2, 3], spellings: [' a', 'b ', 'c', 'd'] });
    const tokens = ['a ', 'the ', 'the', 't', 'naïve ', '?'];
    for (const first of tokens) for (const last of tokens) agree(utf8(first + last), { codebook, format, bare: true });
  });

  it('reads and rewrites a lone token of several bytes', () => {
    const [block] = agree(repeat(utf8('again '), 500), { channel: 'morse', symbols: 'words' });
    expect(block?.code?.tokens).toEqual([utf8('again ')]);
  });

  it('reads and rewrites a table of many tokens, up to the longest', () => {
    const words = Array.from({ length: 1500 }, (_, index) => `${(index * 7919).toString(36)} `.repeat(8));
    const plain = utf8(`${words.join('')}${'x'.repeat(3000)}`);
    const tokens = agree(plain, { channel: [1, 1.7, 2.2], symbols: 'words' })[0]?.code?.tokens ?? [];
    expect(tokens.length).toBeGreaterThan(1500);
    expect(Math.max(...tokens.map((token) => token.length))).toBe(255);
  });

  it.each(['binary', 'telegraph', 'rll:0,1'])(
    'reads and rewrites the deep tree of Fibonacci counts on %s',
    (channel) => {
      const runs: Uint8Array[] = [];
      for (let [count, next] = [1, 1]; runs.length < 23; [count, next] = [next, count + next]) {
        runs.push(new Uint8Array(count).fill(runs.length));
      }
      expect(longestCodeword(agree(join(runs), { channel, epsilon: 0.001 }))).toBeGreaterThan(16);
    },
  );

  it.each(FORMATS)('reads and rewrites codewords of over a hundred letters on steep costs as %s', (format) => {
    const plain = noise(4000).map((byte) => byte % 200);
    expect(longestCodeword(agree(plain, { channel: [1, 100_000], format }))).toBeGreaterThan(100);
  });

  it('agrees on a table for two free letters, which the encoder has no reason to write', () => {
    const plain = prose(300);
    const { letters, blocks, endHeader } = at(
      referenceRead(encode(plain, { channel: [1, 1, 1e30], format: 'packed' })),
      0,
    );
    const { type, header, table, payloadStart, end } = at(blocks, 0);
    const frames = [{ header, table, payload: letters.slice(payloadStart, end) }, { header: endHeader }];
    const stream = forge(channelOf('0,0,3'), frames, 'packed');
    expect(type).toBe('new');
    expectSameBytes(referenceDecode(stream), plain);
    expectSameBytes(decode(stream), plain);
  });

  it('reads and rewrites a codebook of values', () => {
    const weights: [string | number, number][] = [
      [7, 5],
      ['on', 4],
      [-12, 3],
      ['a "b"', 2],
    ];
    const codebook = buildCodebook(weights, { channel: 'morse', symbols: 'values' });
    expect(escapeCount(agree(values(200), { codebook }), codebook)).toBeGreaterThan(0);
  });

  it.each(FORMATS)('reads and rewrites empty streams and empty bare messages as %s', (format) => {
    expect(agree(new Uint8Array(0), { channel: 'telegraph', format })).toEqual([]);
    expect(agree(new Uint8Array(0), { codebook: wordBook('morse'), format, bare: true })[0]?.end).toBe(0);
  });

  it('reads and rewrites any bytes on any costs', () => {
    const cost = fc.oneof(fc.integer({ min: 0, max: 40 }), fc.double({ min: 0.01, max: 50, noNaN: true }));
    const options = fc.record({
      channel: fc.oneof(fc.constantFrom(...BUILT_IN), fc.array(cost, { minLength: 2, maxLength: 9 })),
      format: fc.constantFrom(...FORMATS),
      symbols: fc.constantFrom('bytes', 'chars', 'pairs', 'words'),
      blockSize: fc.constantFrom(1024, 4096),
    });
    const bytes = fc
      .tuple(fc.integer({ min: 0, max: 255 }), fc.integer({ min: 1, max: 12 }))
      .chain(([max, times]) => fc.uint8Array({ max, maxLength: 250, size: 'max' }).map((part) => repeat(part, times)));
    const types = new Set<string>();
    fc.assert(
      fc.property(bytes, options, (plain, chosen) => {
        for (const block of agree(plain, chosen)) types.add(block.type);
      }),
      { numRuns: 80 },
    );
    expect([...types]).toEqual(expect.arrayContaining(['new', 'raw']));
  });

  it('reads and rewrites streams laid end to end', () => {
    const channels = ['morse', 'rll:2,7', 'binary', SPELLED];
    const plain = prose(150);
    const parts = channels.flatMap((channel) => FORMATS.map((format) => encode(plain, { channel, format })));
    const input = join([...parts, ...[...parts].reverse()]);
    const options = { channel: SPELLED };
    expect(referenceRead(input, options)).toHaveLength(2 * parts.length);
    expectSameBytes(referenceDecode(input, options), repeat(plain, 2 * parts.length));
    expectSameBytes(referenceRewrite(input, options), input);
  });

  it.each([
    ['rll:2,7', true],
    ['morse', false],
  ])('agrees on whether %s allows a byte-order mark inside a spelling', (channel, allowed) => {
    const plain = prose(10);
    const text = new TextDecoder().decode(encode(plain, { channel, format: 'text' }));
    const input = utf8(text.replace(/[0/]/, '$&\ufeff'));
    for (const read of [referenceDecode, decode]) {
      if (allowed) expectSameBytes(read(input), plain);
      else expect(() => read(input)).toThrow();
    }
  });

  it.each<[Description, RegExp, string, boolean]>([
    ['telegraph', /./g, '$& \t\f\u00a0', true],
    ['rll:2,7', /0/g, '0 ', true],
    ['cw', /.{5}/g, '$& ', true],
    ['morse', /[ /]/g, ' $& ', true],
    ['morse', /\./g, '.\r\n', true],
    ['morse', /(?<=.{99})[.-]/, '$&\t', false],
    ['morse', /(?<=.{99})[.-]/, '$&\u00a0', false],
    ['telegraph', /(?<=.{99})./, '$&\v', false],
    [SPELLED, /i/g, 'i  ', true],
  ])('agrees on %j with %s as %j', (channel, pattern, replacement, allowed) => {
    const plain = prose(10);
    const text = new TextDecoder().decode(encode(plain, { channel, format: 'text' }));
    const input = utf8(` \t${text.replace(pattern, replacement).toLowerCase()} \u00a0`);
    for (const read of [referenceDecode, decode]) {
      if (allowed) expectSameBytes(read(input, { channel }), plain);
      else expect(() => read(input, { channel })).toThrow(/foreign/);
    }
  });

  it('reads wrapped text, byte-order marks and UTF-16 as the product does', () => {
    const plain = prose(100);
    const text = new TextDecoder().decode(encode(plain, { channel: 'morse', format: 'text' }));
    const wrapped = text.trimEnd().replace(/.{7}/g, '$&\r\n');
    for (const variant of [wrapped, `\ufeff${wrapped}\n\ufeff`]) {
      const little = Buffer.from(variant, 'utf16le');
      for (const input of [utf8(variant), little, Buffer.from(little).swap16()]) {
        expectSameBytes(referenceDecode(input), plain);
        expectSameBytes(decode(input), plain);
      }
    }
  });
});

describe('a forged stream', () => {
  const channel = channelOf('telegraph');
  const plain = utf8('forged');
  const payload = rawLetters(channel, plain);
  const checksum = word32(crc32(plain));
  // Each telegraph letter is one packed bit.
  const lane = [plain.length, ...varint(payload.length)];
  const block = { header: [4, 0, 1, ...lane, ...checksum], payload };
  const end = { header: [0, plain.length, ...word32(crc32(Uint8Array.from(checksum)))] };
  const withHeader = (...header: number[]) => [{ header, payload }, end];

  it.each(FORMATS)('is read by both decoders when it is sound, as %s', (format) => {
    const stream = forge(channel, [block, end], format);
    expectSameBytes(referenceDecode(stream), plain);
    expectSameBytes(decode(stream), plain);
  });

  it.each<[string, Frame[], RegExp]>([
    ['no end mark', [block], /past the end/],
    ['a block twice', [block, block, end], /out of place/],
    ['a reserved type', withHeader(6, 0, 1, ...lane, ...checksum), /unsupported/],
    ['two lanes', withHeader(4, 0, 2, ...lane, ...lane, ...checksum), /1 or 4/],
    ['a spare byte in a header', withHeader(...block.header, 0), /fill/],
    ['a wrong count of bits', withHeader(4, 0, 1, 6, ...varint(payload.length - 1), ...checksum), /stated sizes/],
    ['padding that is not zero', withHeader(4, 0, 1, 5, ...varint(payload.length), ...checksum), /padded/],
    ['too large a block', withHeader(4, 0, 1, ...varint(2 ** 24 + 1), 1, ...checksum), /too many bytes/],
    ['a previous block first', withHeader(2, 0, 1, ...lane, ...word32(0), ...checksum), /not at hand/],
    ['a wrong checksum', withHeader(4, 0, 1, ...lane, ...word32(0)), /block fails/],
    ['a wrong final checksum', [block, { header: [0, plain.length, ...word32(0)] }], /stream fails/],
  ])('is refused by both decoders when it has %s', (_, frames, complaint) => {
    const stream = forge(channel, frames, 'packed');
    expect(() => referenceDecode(stream)).toThrow(complaint);
    expect(() => decode(stream)).toThrow();
  });
});
