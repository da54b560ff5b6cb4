// The one coder in plain JavaScript, against the kernels and letter by letter.
import { build } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { getChannel } from '../../src/channel/channel.js';
import { BUILT_IN_NAMES, builtInCodebook, builtInNameOf } from '../../src/codebook/built-in.js';
import { sharedCodeOf } from '../../src/codebook/compile.js';
import { readShared, writeShared } from '../../src/framing/blocks/types/shared.js';
import { buildCodebook } from '../../src/index.js';
import { kernelChannelOf } from '../../src/kernel/channel.js';
import { anyMessage, bitsOf, lettersIn } from './support.js';

const CHANNELS = ['binary', 'telegraph', 'morse', 'cw', 'rll:2,7', 'rll:0,55', '0,1', '1,2.5,9'];
const weights = ['the', ' ', 'e', 'London', 'STOP', '. ', 'é'].map((token, index) => [token, 9 - index] as const);
const listed = CHANNELS.flatMap((channel) =>
  [weights, weights.slice(1, 3)].map((some) => sharedCodeOf(buildCodebook(some, { channel }))),
);
const builtIn = BUILT_IN_NAMES.map((name) => sharedCodeOf(builtInCodebook(name, getChannel('morse'))));

test('the coder and the kernels write the same letters for a listed codebook', () => {
  const messages = anyMessage.filter(({ length }) => length > 0);
  fc.assert(
    fc.property(messages, fc.constantFrom(...listed), (plain, code) => {
      const ours = code.write(plain);
      const theirs = writeShared(code, kernelChannelOf(code.channel), plain, 0, undefined) ?? expect.unreachable();
      expect(lettersIn(code.channel, ours.bits)).toEqual(lettersIn(code.channel, theirs.bits));
      expect(ours.cost).toBeCloseTo(theirs.cost);
      expect(ours.informationBits).toBeCloseTo(theirs.informationBits);
      expect(plain.equals(code.read(theirs.bits, plain.length).plain)).toBe(true);
    }),
  );
});

test('the coder and the kernels read any letters alike, up to the same fault', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(), { maxLength: 200, size: 'max' }), fc.constantFrom(...listed), (numbers, code) => {
      const { channel } = code;
      const letters = numbers.map((number) => number % channel.costs.length);
      const bits = bitsOf(channel, letters);
      const { plain, ...theirs } = readShared(code, kernelChannelOf(channel), bits, 4096, 0);
      const ours = code.read(bits, 4096);
      expect([...ours.plain]).toEqual([...plain]);
      expect(ours).toMatchObject(theirs);
    }),
    { numRuns: 300 },
  );
});

test('any codebook reads back what it wrote, and counts only the bits of whole tokens', () => {
  fc.assert(
    fc.property(anyMessage, fc.oneof(fc.constantFrom(...listed), fc.constantFrom(...builtIn)), (plain, code) => {
      const { bits, state } = code.write(plain);
      const readFirst = (length: number) => code.read({ ...bits, length }, plain.length);
      const whole = readFirst(bits.length);
      expect(plain.equals(whole.plain)).toBe(true);
      expect(whole).toMatchObject({ bitCount: bits.length, isInvalid: false, state });
      const short = readFirst(Math.max(0, bits.length - 1));
      expect(readFirst(short.bitCount)).toEqual(short);
    }),
  );
});

test('a codeword costs what its letters do', () => {
  for (const { codes, channel, tokenModel } of listed) {
    for (let symbol = 0; symbol < tokenModel.symbolCount; symbol++) {
      let cost = 0;
      codes[0].write(symbol, { write: (letter) => (cost += channel.costs[letter]) });
      expect(codes[0].costOf(symbol)).toBe(cost);
    }
  }
});

test('only a built-in language has a name', () => {
  expect([...builtIn, listed[0]].map(builtInNameOf)).toEqual([...BUILT_IN_NAMES, undefined]);
});

test('coding with a codebook loads neither the kernels nor the solver', async () => {
  const entryPoints = ['src/codebook/built-in.ts'];
  const { metafile } = await build({ entryPoints, bundle: true, platform: 'node', write: false, metafile: true });
  const inputs = Object.keys(metafile.inputs);
  expect(inputs).toContain('src/codebook/shared-code.ts');
  expect(inputs.filter((path) => /^src\/(kernel|solver)\//.test(path))).toEqual([]);
});
