// The figures on docs/format.md that no decoder would notice to be wrong: its example, and the English fingerprints.
import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { english } from '../../src/codebook/languages.js';
import { decode } from '../../src/index.js';
import { word32 } from '../reference/bytes.js';
import { referenceRead } from '../reference/decode.js';
import { rawLetters } from '../reference/trees.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url));
const page = read('docs/format.md').toString();
const sectionOf = (title) => page.split(/^#+ /m).find((section) => section.startsWith(`${title}\n`));
const quoted = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, inside]) => inside);
const bytesOf = (hexadecimal) => [...Buffer.from(hexadecimal.replace(/\s/g, ''), 'hex')];
/** The cells of each table in the text, below its heading. */
const tablesOf = (text) =>
  text.match(/^(\|.*\n)+/gm).map((table) =>
    table
      .trim()
      .split('\n')
      .slice(2)
      .map((row) =>
        row
          .split('|')
          .slice(1, -1)
          .map((cell) => cell.trim()),
      ),
  );

const example = sectionOf('An example');
const [plain, , path] = quoted(example);
const [partRows, levelRows] = tablesOf(example);
const file = read(path);
const [{ channel, letters, blocks }] = referenceRead(file);
const spell = (some) => some.map((letter) => channel.spellings[letter]).join('');

test('the bytes of the example are those of its golden file, and decode to its text', () => {
  expect(bytesOf(example.match(/^( {4}.*\n)+/m)[0])).toEqual([...file]);
  expect(Buffer.from(decode(file)).toString()).toBe(plain);
});

test('its parts cover its letters, and each holds the stated bytes', () => {
  const parts = [];
  for (const [range, name, bytes] of partRows) {
    if (range) parts.push({ name, range: range.split('-').map(Number), bytes: [] });
    parts.at(-1).bytes.push(...quoted(bytes).flatMap(bytesOf));
  }
  const digitsOf = (bytes) => bytes.flatMap((byte) => [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => (byte >> bit) & 1));
  const lane = quoted(example).at(-1).replaceAll(' ', '').repeat(2);
  let next = 0;
  for (const { name, range, bytes } of parts) {
    const isInDigits = name === 'preamble' || name === 'sync mark';
    const fromBytes = spell(isInDigits ? digitsOf(bytes) : rawLetters(channel, bytes));
    expect([range[0], spell(letters.slice(next, range[1] + 1))]).toEqual([
      next,
      name === 'lane' ? lane : fromBytes || '.-',
    ]);
    next = range[1] + 1;
  }
  expect(next).toBe(letters.length);
  const [checksum] = partRows.filter(([, , , meaning]) => meaning === 'the CRC of the plain bytes');
  expect(bytesOf(quoted(checksum[2])[0])).toEqual(word32(crc32(plain)));
});

test('its tree gives each symbol its codeword', () => {
  const { code } = blocks[0];
  const stated = levelRows.flatMap(([, nodes, leaves]) =>
    quoted(leaves).map((token, place) => [token, quoted(nodes)[place]]),
  );
  const actual = code.tokens.map((token, symbol) => [String.fromCharCode(...token), spell(code.codeword(symbol))]);
  expect(Object.fromEntries(stated)).toEqual(Object.fromEntries(actual));
});

test('the English fingerprints are those of the built-in codebooks', () => {
  const cells = tablesOf(sectionOf('English'))[0].flat().flatMap(quoted);
  expect(cells).toHaveLength(20);
  for (let index = 0; index < cells.length; index += 2)
    expect(english(cells[index]).english.fingerprint).toBe(cells[index + 1]);
});
