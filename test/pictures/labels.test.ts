import fc from 'fast-check';
import { expect, test } from 'vitest';
import { showSymbol } from '../../src/pictures/joiners.js';
import { shortenApart } from '../../src/pictures/labels.js';
import '../support/seed.js';

test('names that start alike keep the part that tells them apart', () => {
  const names = [
    'editor.action.formatDocument',
    'editor.action.formatSelection',
    'workbench.action.closeWindow',
    'tab',
  ];
  expect(shortenApart(names, 18)).toEqual(['…on.formatDocument', '…n.formatSelection', 'workbench.action.…', 'tab']);
});

test('different names give different labels, each of which fits', () => {
  const name = fc
    .array(fc.constantFrom('aaaaaaa', 'b', 'c'), { minLength: 1, maxLength: 8 })
    .map((parts) => parts.join(''));
  const property = fc.property(
    fc.uniqueArray(name, { maxLength: 64, size: 'max' }),
    fc.integer({ min: 8, max: 20 }),
    (names, columns) => {
      const labels = shortenApart(names, columns);
      expect(new Set(labels).size).toBe(names.length);
      for (const label of labels) expect(label.length).toBeLessThanOrEqual(columns);
    },
  );
  fc.assert(property);
});

test('a joiner is kept only where it changes what is seen', () => {
  const show = (text) => showSymbol(Buffer.from(text));
  for (const text of ['👩🏽‍🚀', '🏳️‍🌈', '1️⃣', 'می\u200cروم', 'क्\u200dष']) expect(show(text)).toBe(text);
  expect(['a\u200cb', '\u200d🙂', 'م\u200c', 'x\ufe0f', '🏴\u{e0061}'].map(show)).toEqual([
    'a\\u{200c}b',
    '\\u{200d}🙂',
    'م\\u{200c}',
    'x\\u{fe0f}',
    '🏴\\u{e0061}',
  ]);
});
