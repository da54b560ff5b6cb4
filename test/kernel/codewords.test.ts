// The kernels that count, write and read codewords, against a letter at a time in plain JavaScript.
import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { getChannel } from '../../src/channel/channel.js';
import { LetterPacker } from '../../src/channel/packing.js';
import { joinSpans } from '../../src/kernel/bits.js';
import { kernelChannelOf } from '../../src/kernel/channel.js';
import { checksumOf } from '../../src/kernel/checksum.js';
import { countSymbols, decodingTreeOf, loadSymbols, readLanes, writeCodewords } from '../../src/kernel/codewords.js';
import { runJob } from '../../src/kernel/job.js';
import { seededRandom } from '../../src/simulate/random.js';
import { codewordOf } from '../../src/solver/core/tree.js';
import { solve } from '../../src/solver/solve.js';
import { ALL_BYTES } from '../../src/symbols/token-list.js';

const random = seededRandom(11);
/** Mostly the first few bytes, and now and then any. */
const skewed = (length) => Buffer.alloc(length).map(() => (random() < 0.1 ? 256 : 6) * random() ** 2);

test.each([0, 1, 14_399, 14_400, 14_401, 14_415, 100_003])("the checksum of %i bytes is zlib's", (length) => {
  const bytes = Buffer.alloc(length).map(() => 256 * random());
  expect(checksumOf(bytes)).toBe(crc32(bytes));
});

test.each([0, 7, 32_767, 32_768, 50_005])('%i bytes are counted rightly', (length) => {
  const bytes = skewed(length);
  const expected = new Uint32Array(256);
  for (const byte of bytes) expected[byte]++;
  expect(runJob(undefined, (job) => [...countSymbols(job, loadSymbols(job, bytes), 256)])).toEqual([...expected]);
});

describe.each([
  ['a codeword of one bit', 'binary', (rank) => (rank === 0 ? 1000 : 1)],
  ['codewords longer than a register', 'telegraph', (rank) => 0.8 ** rank],
  ['letters that span steps', 'rll:2,7', (rank) => 1 / (rank + 1)],
  ['many letters', 'cw', (rank) => 1 / (rank + 1)],
  ['too many states for steps of eight bits', 'rll:12,13', () => 1],
  ['too many states for a machine', 'rll:54,55', (rank) => 1 / (rank + 1)],
])('a code with %s', (_, name, weightOf) => {
  const kernelChannel = kernelChannelOf(getChannel(name));
  const { tree } = solve(Array.from(ALL_BYTES.pool, weightOf), kernelChannel.costs);
  const code = decodingTreeOf(tree, ALL_BYTES, kernelChannel.costs.length);
  const codewords = Array.from(ALL_BYTES.pool, (byte) => codewordOf(tree, byte));

  function packed(parts) {
    const bits = new LetterPacker(kernelChannel.packing);
    const lanes = parts.map((part) => {
      const before = bits.length;
      for (const byte of part) for (const letter of codewords[byte]) bits.write(letter);
      return { byteCount: part.length, bitCount: bits.length - before };
    });
    return { bits, lanes };
  }

  test.each([[[1]], [[300]], [[1, 2, 3, 4]], [[30_001, 29_000, 31_002, 30_003]]])(
    'is written and read in lanes of %j bytes',
    (sizes) => {
      const parts = sizes.map(skewed);
      const { bits, lanes } = packed(parts);
      const written = runJob(kernelChannel, (job) => {
        const symbols = parts.map((part) => loadSymbols(job, part));
        return joinSpans(job, writeCodewords(job, tree, symbols, bits.length));
      });
      expect(written.length).toBe(bits.length);
      expect(Buffer.compare(written.bytes, bits.bytes.subarray(0, written.bytes.length))).toBe(0);
      expect(Buffer.compare(readLanes(kernelChannel, code, bits, lanes), Buffer.concat(parts))).toBe(0);
    },
  );

  test('is refused unless the bits and the bytes of every lane end together', () => {
    const { bits, lanes } = packed([900, 800, 700, 1000].map(skewed));
    const last = lanes[3];
    const changes = [{ byteCount: 1 }, { byteCount: last.byteCount - 1 }, { byteCount: last.byteCount + 1 }];
    for (const change of [...changes, { bitCount: last.bitCount - 1 }, { bitCount: 0 }]) {
      expect(readLanes(kernelChannel, code, bits, lanes.with(3, { ...last, ...change }))).toBeUndefined();
    }
    // The last symbol is whole, but the bits go on into another codeword.
    const longer = packed([Buffer.from([0, 255])]);
    expect(
      readLanes(kernelChannel, code, longer.bits, [{ byteCount: 1, bitCount: longer.bits.length - 1 }]),
    ).toBeUndefined();
  });
});

test('bits that spell no letter are refused, even where the rest would fill the lane', () => {
  const kernelChannel = kernelChannelOf(getChannel('rll:2,7'));
  const tree = { parent: Int32Array.of(-1, 0, 0), letter: Int32Array.of(0, 0, 1), leaf: Int32Array.of(1, 2) };
  const code = decodingTreeOf(tree, ALL_BYTES, 6);
  const read = (byte, bitCount, byteCount) =>
    readLanes(kernelChannel, code, { bytes: Uint8Array.of(byte), start: 0, length: bitCount }, [
      { bitCount, byteCount },
    ]);
  expect([...read(0b1000_100, 7, 2)]).toEqual([0, 1]);
  expect(read(0b1_1000_100, 8, 2)).toBeUndefined();
  expect(read(0b10000, 5, 1)).toBeUndefined();
});
