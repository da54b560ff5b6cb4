import fc from 'fast-check';
import { expect, test } from 'vitest';
import { german, russian } from '../../src/codebook/languages.js';
import { BOUNDARY, exchange, firstClasses } from '../../src/codebook/train/cluster.js';
import { mergePairs } from '../../src/codebook/train/merge.js';
import { Sample } from '../../src/codebook/train/sample.js';
import { buildCodebook, decode, encode, encodeMessage, parseCodebook, trainCodebook } from '../../src/index.js';
import { referenceDecode } from '../reference/decode.js';
import { exchanges, readings } from '../support/logs.js';
import '../support/seed.js';

const radio = trainCodebook(exchanges(100, 1), { channel: 'morse' });
const bitsOf = (text, codebook) => encode(text, { codebook, bare: true, format: 'text' }).length - 1;

test('any bytes come back, in the reference too, however the blocks fall', () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom(' ', 'CQ ', ' de', ' Name', 'é', 'Я', 'ω', '×').map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(piece), fc.integer({ min: 1, max: 40 }), (pieces, blockSize) => {
      const plain = Buffer.concat(pieces);
      const link = { codebook: radio, bare: true };
      const letters = encode(plain, { ...link, blockSize });
      return plain.equals(decode(letters, link)) && plain.equals(referenceDecode(letters, link));
    }),
  );
});

test('a language copes with case, figures, emoji and a missing full stop', () => {
  for (const [codebook, sentence] of [
    [german('binary'), 'Wir müssen morgen früh nach Hause fahren.'],
    [russian('binary'), 'Мы должны вернуться домой сегодня.'],
  ]) {
    const extra = (text) => bitsOf(text, codebook) - bitsOf(sentence, codebook);
    expect(bitsOf(sentence, codebook)).toBeLessThan(2.5 * sentence.length);
    for (const text of [sentence.toLowerCase(), sentence.toUpperCase(), sentence.slice(0, -1)])
      expect(extra(text), text).toBeLessThan(14);
    for (const text of [`${sentence} 👍`, sentence.replace(' ', ' 250 ')]) expect(extra(text), text).toBeLessThan(40);
  }
});

test('a timestamp that runs on is not learned as it stood', () => {
  const log = readings(500, 1);
  const codebook = trainCodebook(log.slice(0, 400), { channel: 'binary' });
  expect(Buffer.concat(log.slice(400).map((line) => encodeMessage(line, { codebook }))).length).toBeLessThan(900);
});

test('training is deterministic, and takes any iterable of strings or bytes', () => {
  const asBytes = exchanges(100, 1).map((line) => Buffer.from(line));
  expect(trainCodebook(asBytes.values(), { channel: 'morse' })).toEqual(radio);
});

test('with no text, a codebook is rebuilt for another channel, and back', () => {
  const rebuilt = trainCodebook([], { channel: [1, 2.5, 0], from: radio });
  expect({ ...rebuilt.learned, levels: 0, fingerprint: 0 }).toEqual({ ...radio.learned, levels: 0, fingerprint: 0 });
  expect(decode(encode('CQ DX', { codebook: rebuilt }), { codebook: rebuilt }).toString()).toBe('CQ DX');
  expect(trainCodebook([], { channel: 'morse', from: rebuilt })).toEqual(radio);
});

test.each([
  [() => trainCodebook([]), /no text/],
  [() => trainCodebook(['', '']), /no text/],
  [() => trainCodebook('one string'), /list of messages/],
  [() => trainCodebook([7]), /list of messages/],
  [() => trainCodebook(['a'], { channel: 'dna' }), /has state/],
  [() => trainCodebook(['a'], { from: buildCodebook([['a', 1]]) }), /lists its codewords/],
  [() => german('rll:2,7'), /train --from german/],
])('%s is refused', (call, message) => {
  expect(call).toThrow(message);
});

test.each([
  [{ tokens: radio.learned.tokens.replace('C', 'D') }, /"fingerprint"/],
  [{ tokens: radio.learned.tokens.slice(1) }, /"tokens"/],
  [{ kept: `$${radio.learned.kept.slice(1)}` }, /"kept"/],
  [{ next: `~${radio.learned.next.slice(1)}` }, /"next"/],
  [{ contexts: radio.learned.contexts.with(0, null) }, /"contexts"/],
  [{ levels: radio.learned.levels.with(0, [0, 999]) }, /"levels"/],
  [{ language: '../worker' }, /"language"/],
  [{ language: 'klingon' }, /not loaded/],
])('damaged file %# is refused', (change, message) => {
  expect(() => parseCodebook(JSON.stringify({ ...radio, learned: { ...radio.learned, ...change } }))).toThrow(message);
});

test('merging leaves the text whole, and no pair that is common enough', () => {
  fc.assert(
    fc.property(fc.array(fc.stringMatching(/^[abc]{0,30}$/)), (lines) => {
      const limits = { leastCount: 3, leastSpread: 0, mostTokens: 1000 };
      const { tokens, text } = mergePairs(
        lines.map((line) => Buffer.from(line)),
        limits,
      );
      const words = Array.from(text, (token) => (token === BOUNDARY ? '\n' : String.fromCharCode(...tokens[token])));
      expect(words.join('')).toBe(['', ...lines, ''].join('\n'));
      const pairs = Array.from(text.subarray(1), (token, place) => `${text[place]} ${token}`).filter(
        (pair) => !pair.includes('-'),
      );
      for (const pair of pairs) expect(pairs.filter((other) => other === pair).length).toBeLessThan(3);
    }),
  );
});

test('exchange finds two classes that take turns', () => {
  const tokens = Array.from({ length: 400 }, (_, place) => 2 * (Math.floor(place ** 1.5) % 4) + (place % 2));
  const classes = firstClasses(Array(8).fill(1), 2);
  exchange(Int32Array.of(BOUNDARY, ...tokens, BOUNDARY), classes, 2, 4);
  expect(classes.join('')).toMatch(/^(01){4}$|^(10){4}$/);
});

test('the sample of a long log is bounded, even and in order', () => {
  const sample = new Sample();
  for (let index = 0; index < 20_000; index++) sample.add(Buffer.from(String(index).padEnd(1000)));
  const kept = sample.messages.map((message) => Number(Buffer.from(message)));
  expect(kept).toEqual(kept.toSorted((left, right) => left - right));
  expect(kept.length).toSatisfy((count) => count > 3000 && count < 4200);
  expect(kept[kept.length >> 1]).toSatisfy((middle) => Math.abs(middle - 10_000) < 500);
});
