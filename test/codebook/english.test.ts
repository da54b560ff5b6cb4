// English by itself: the model, the frozen codes, and bytes to bits and back. messages.test.ts sends it through the codec.
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COMMON_CHANNELS, getChannel } from '../../src/channel/channel.js';
import { builtInCode } from '../../src/codebook/built-in.js';
import { formatCodebook } from '../../src/codebook/codebook.js';
import { sharedCodeOf } from '../../src/codebook/compile.js';
import { buildEnglish, englishWeights } from '../../src/codebook/english/build.js';
import { languageText } from '../../src/codebook/language-text.js';
import { english } from '../../src/codebook/languages.js';
import { buildCodebook, parseCodebook } from '../../src/index.js';
import { solve } from '../../src/solver/solve.js';
import { readCodebook } from '../reference/codebook.js';
import { failureOf } from '../support/streams.js';
import { anyMessage, bitsOf, lettersIn } from './support.js';

const bitsFor = (text: string) => sharedCodeOf(english('binary')).write(Buffer.from(text)).cost;
const custom = async (channel) =>
  (await buildEnglish(getChannel(channel), (weights, costs) => solve(weights, costs, { epsilon: 0.05 }))).codebook;
const saved = JSON.parse(formatCodebook(await custom('1,2,5')));

test('the data and the codes are those that messages have been written with', () => {
  const { levels, ...model } = JSON.parse(languageText('english'));
  expect(createHash('sha256').update(JSON.stringify(model)).digest('hex')).toBe(
    'b392939b159e652a5bc76eab2b3e911273a1dbcc84bd3a9d36bb2a11894b5dec',
  );
  expect(Object.keys(levels)).toEqual(COMMON_CHANNELS);
  // A codebook is checked against the fingerprint of its counts as it is made.
  expect(Object.fromEntries(COMMON_CHANNELS.map((name) => [name, english(name).english?.fingerprint]))).toEqual({
    binary: 'b3e2ca47',
    telegraph: '74506bc5',
    morse: '8f93c6fe',
    shannon: 'ffd04650',
    cw: 'daa121ac',
    'rll:0,2': '587839e0',
    'rll:1,3': '3d25f171',
    'rll:1,7': '8d3c553e',
    'rll:2,7': '2440ed3d',
    'rll:2,10': '92b37dee',
  });
  expect(Buffer.byteLength(JSON.stringify(languageText('english')))).toBeLessThan(300_000);
});

test('any bytes come back on any channel, at the stated cost', () => {
  const codebooks = [...COMMON_CHANNELS.map(english), parseCodebook(JSON.stringify(saved))];
  fc.assert(
    fc.property(anyMessage, fc.constantFrom(...codebooks), (plain, codebook) => {
      const code = sharedCodeOf(codebook);
      const { bits, cost, state } = code.write(plain);
      const read = code.read(bits, plain.length);
      expect(plain.equals(read.plain)).toBe(true);
      expect(read).toMatchObject({ bitCount: bits.length, isInvalid: false, state });
      expect(cost).toBe(lettersIn(code.channel, bits).reduce((sum, letter) => sum + code.channel.costs[letter], 0));
    }),
    { numRuns: 150 },
  );
});

test('every word is found, and takes one codeword', () => {
  const code = sharedCodeOf(english('binary'));
  const words = englishWeights().filter(([token]) => /^ [A-Z]?[a-z]{2,}$/.test(Buffer.from(token).toString()));
  expect(words.length).toBeGreaterThan(23_000);
  const { state } = code.write(Buffer.from('The door'));
  const misfits = words.filter(([token, weight]) => {
    const { informationBits } = code.write(token, state);
    return Math.abs(informationBits + Math.log2(weight)) > 1e-9;
  });
  expect(misfits).toEqual([]);
});

test('a message may be written in parts, and read a few bits at a time', () => {
  const code = sharedCodeOf(english('rll:2,7'));
  fc.assert(
    fc.property(anyMessage, fc.nat(), fc.integer({ min: 1, max: 90 }), (plain, cut, stride) => {
      const first = code.write(plain.subarray(0, cut % (plain.length + 1)));
      const second = code.write(plain.subarray(cut % (plain.length + 1)), first.state);
      const { bytes, length } = bitsOf(
        code.channel,
        [first, second].flatMap(({ bits }) => lettersIn(code.channel, bits)),
      );
      const pieces: Uint8Array[] = [];
      for (let start = 0, end = 0, state = 0; start < length; ) {
        end = Math.min(length, end + stride);
        const read = code.read({ bytes, start, length: end - start }, 32, state);
        if (read.plain.length > 32 || read.isInvalid || (end === length && read.bitCount === 0)) break;
        pieces.push(read.plain);
        [start, state] = [start + read.bitCount, read.state];
      }
      expect(plain.equals(Buffer.concat(pieces))).toBe(true);
    }),
    { numRuns: 60 },
  );
});

test('the reference reads any letters as we do, up to the same fault', () => {
  const code = sharedCodeOf(saved);
  const { channel } = code;
  const reference = readCodebook(saved);
  const randomLetters = fc.array(fc.nat(code.channel.costs.length - 1), { maxLength: 200, size: 'max' });
  const writtenLetters = anyMessage.map((plain) => lettersIn(channel, code.write(plain).bits));
  fc.assert(
    fc.property(fc.oneof(randomLetters, writtenLetters), (letters) => {
      const expected: Uint8Array[] = [];
      let used = 0;
      reference.startLane?.();
      const next = () => (used < letters.length ? letters[used++] : expect.unreachable('the end'));
      let fault: string;
      try {
        for (;;) expected.push(reference.tokens[reference.read(next)]);
      } catch (error) {
        fault = (error as Error).message;
      }
      const { plain, isInvalid } = code.read(bitsOf(channel, letters), Infinity);
      expect(Buffer.concat(expected).equals(plain)).toBe(true);
      expect(isInvalid).toBe(!fault.includes('the end'));
    }),
    { numRuns: 150 },
  );
});

test('a shift before a shift or a style is no codeword', () => {
  const code = sharedCodeOf(english('binary'));
  const [shift, style] = [256, 260].map((symbol) => codewordAtStart(symbol));
  for (const second of [shift, style]) {
    expect(code.read(bitsOf('binary', [...shift, ...second]), 99)).toMatchObject({ bitCount: 0, isInvalid: true });
  }
  expect(code.read(bitsOf('binary', shift), 99)).toMatchObject({ bitCount: 0, isInvalid: false });
});

function codewordAtStart(symbol: number) {
  const letters: number[] = [];
  sharedCodeOf(english('binary')).codes[0].write(symbol, { write: (letter) => letters.push(letter) });
  return letters;
}

test('case and a final line feed cost a few bits a message, not a word', () => {
  const sentence = 'We reached London on Monday. I think the ship will sail before the storm.';
  const plain = bitsFor(sentence);
  expect(plain).toBeLessThan(2.2 * sentence.length);
  for (const variant of [sentence.toUpperCase(), sentence.toLowerCase(), `${sentence}\n`]) {
    expect(bitsFor(variant)).toBeLessThan(plain + 5);
  }
});

test.each([
  ["I don't think she's coming, but we'll see.", 2.2],
  ['I don’t think she’s coming, but we’ll see.', 2.6],
  ['ARRIVING TUESDAY NOON STOP MEET ME AT STATION STOP', 2.5],
  ['Flight 2317 lands at 18:45, gate 12.', 3.8],
  ['Ask Ndiaye and Kowalczyk about it.', 4.3],
])('%j takes at most %d bits a character', (text, most) => {
  expect(bitsFor(text) / text.length).toBeLessThan(most);
});

test('an unlisted word is cut no dearer than by any one split of it', () => {
  const code = sharedCodeOf(english('morse'));
  const { state } = code.write(Buffer.from('The'));
  for (const word of [' theodolites', ' Anantapur', ' inchworming', ' McAllisterish']) {
    const plain = Buffer.from(word);
    const splits = Array.from({ length: plain.length - 1 }, (_, index) => {
      const front = code.write(plain.subarray(0, index + 1), state);
      return front.cost + code.write(plain.subarray(index + 1), front.state).cost;
    });
    const { cost } = code.write(plain, state);
    expect(cost).toBeLessThanOrEqual(Math.min(...splits));
    expect(cost).toBeLessThan(Math.max(...splits));
  }
});

test('a codebook is small, frozen, and the same code after JSON or cloning', () => {
  const codebook = english('morse');
  expect(JSON.stringify(codebook).length).toBeLessThan(200);
  expect(Object.isFrozen(codebook) && Object.isFrozen(codebook.english)).toBe(true);
  for (const copy of [structuredClone(codebook), parseCodebook(formatCodebook(codebook))]) {
    expect(sharedCodeOf(copy)).toBe(sharedCodeOf(codebook));
  }
  expect(english()).toBe(english('telegraph'));
});

test('a fingerprint is recognised only on its own channel', () => {
  const { fingerprint } = sharedCodeOf(english('morse'));
  expect(builtInCode(getChannel('morse'), fingerprint)).toBe(sharedCodeOf(english('morse')));
  expect(builtInCode(getChannel('shannon'), fingerprint)).toBeUndefined();
  expect(builtInCode(getChannel('1,2'), fingerprint)).toBeUndefined();
});

test.each(['0,1', '1,3.14159,1000'])('English can be built for the costs %s', async (channel) => {
  const code = sharedCodeOf(await custom(channel));
  const plain = Buffer.from('Odd costs, odd bytes: \xff\0', 'latin1');
  expect(plain.equals(code.read(code.write(plain).bits, 99).plain)).toBe(true);
});

test('other channels are refused, with what to do instead', () => {
  expect(failureOf(() => english('1,2,5'))).toMatchObject({
    code: 'INVALID_CHANNEL',
    message: expect.stringContaining('build --weights english'),
  });
  const attempts = [
    () => english('dna'),
    () => buildCodebook([['a', 1]], { channel: 'rll:2,10,10' }),
    () => parseCodebook(JSON.stringify({ ...english('binary'), channel: 'dna' })),
  ];
  for (const attempt of attempts) expect(failureOf(attempt).message).toMatch(/has state.*binary/);
});

const withFirstCode = (change) => {
  const [first, ...others] = saved.english.levels;
  return { ...saved, english: { ...saved.english, levels: [change(first), ...others] } };
};
test.each([
  [{ ...english('morse'), channel: 'shannon' }, /"fingerprint"/],
  [{ ...english('morse'), channel: '1,2' }, /not built in/],
  [{ ...english('morse'), english: null }, /"english" is not an object/],
  [{ ...english('morse'), version: 1 }, /"codewords"/],
  [{ ...english('morse'), codewords: [{ symbol: 'a', codeword: '.' }] }, /no "codewords"/],
  [{ ...saved, channel: '2,4,10' }, /"fingerprint"/],
  [{ ...saved, english: { ...saved.english, levels: saved.english.levels.slice(1) } }, /list of 25/],
  [withFirstCode(() => saved.english.levels[1]), /"fingerprint"/],
  [withFirstCode((counts) => counts.slice(0, -2)), /describe no code/],
  [withFirstCode((counts) => counts.with(0, 2)), /describe no code/],
  [withFirstCode((counts) => counts.with(0, '1')), /describe no code/],
  [withFirstCode((counts) => [...counts, ...new Array(9000).fill(0)]), /describe no code/],
  [withFirstCode(() => null), /describe no code/],
])('unsound English codebook %# is refused with its cause', (value, cause) => {
  expect(failureOf(() => parseCodebook(JSON.stringify(value)))).toMatchObject({
    code: 'INVALID_CODEBOOK',
    message: expect.stringMatching(cause),
  });
});
