// These files stand for what releases have written with codebooks of version 3. Add to them; never change one.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as languages from '../../src/codebook/languages.js';
import { decode, parseCodebook } from '../../src/index.js';
import { referenceDecode } from '../reference/decode.js';
import { read as readPage } from '../support/project.js';

const read = (name) => readFileSync(new URL(`../golden/v3/codebooks/${name}`, import.meta.url));
const entries = JSON.parse(read('manifest.json').toString());
const builtIn = new Map(Object.entries(languages));

/** A framed stream names its built-in code itself. */
function optionsOf({ language, channel, codebook, bare }) {
  if (codebook) return { codebook: parseCodebook(read(codebook)), bare };
  return bare ? { codebook: builtIn.get(language)(channel), bare } : {};
}

test.each(entries)('$file decodes to its recorded bytes', (entry) => {
  expect(read(entry.plain).equals(decode(read(entry.file), optionsOf(entry)))).toBe(true);
});

// The reference is slow to build a language's trees, so it reads only some.
const forReference = entries.filter(({ file, codebook }) => codebook || /^(russian-morse|spanish-binary)/.test(file));
test.each(forReference)('$file decodes to them in the reference too', (entry) => {
  expect(read(entry.plain).equals(referenceDecode(read(entry.file), optionsOf(entry)))).toBe(true);
});

test('the format page lists the fingerprint of every learned language', () => {
  const rows = Array.from(readPage('docs/format.md').matchAll(/^\| `([a-z]+)` +((?:\| `\w{8}` +){4})\|$/gm));
  expect(rows).toHaveLength(builtIn.size - 1);
  for (const [, name, cells] of rows) {
    const codebooks = ['binary', 'telegraph', 'morse', 'cw'].map((channel) => builtIn.get(name)(channel));
    expect(codebooks.map(({ learned }) => learned.fingerprint)).toEqual(cells.match(/\w+/g));
  }
});
