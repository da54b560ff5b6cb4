// These files stand for what releases have written with codebooks of version 2. Add to them; never change one.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { english } from '../../src/codebook/languages.js';
import { decode, parseCodebook } from '../../src/index.js';
import { referenceDecode } from '../reference/decode.js';

const read = (name) => readFileSync(new URL(`../golden/v2/codebooks/${name}`, import.meta.url));
const entries = JSON.parse(read('manifest.json').toString());
const codebookOf = (entry) => (entry.english ? english(entry.english) : parseCodebook(read(entry.codebook)));

test.each(entries)('$file decodes to its recorded bytes', (entry) => {
  // A framed stream names its built-in code itself.
  const codebook = entry.english && !entry.bare ? undefined : codebookOf(entry);
  expect(read(entry.plain).equals(decode(read(entry.file), { codebook, bare: entry.bare }))).toBe(true);
});

// The reference takes a second to build a channel's English trees, so it reads only some.
const forReference = entries.filter((entry) => entry.english === 'morse' || entry.file.startsWith('guarded'));
test.each(forReference)('$file decodes to them in the reference too', (entry) => {
  const plain = referenceDecode(read(entry.file), { codebook: codebookOf(entry), bare: entry.bare });
  expect(read(entry.plain).equals(plain)).toBe(true);
});
