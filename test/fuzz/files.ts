// What users write or save: codebooks, bare messages, channels and weight tables. What is accepted must then work.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { parseChannel } from '../../src/channel/channel-file.js';
import { english } from '../../src/codebook/english/index.js';
import { decode, decodeMessage, encode, encodeMessage, LopsidedError, parseCodebook } from '../../src/index.js';
import { readWeightTable } from '../../src/weights/weight-table.js';
import { attempt } from '../reference/bytes.js';
import { describedChannel } from '../reference/channel.js';
import { referenceDecode } from '../reference/decode.js';
import { englishFingerprint } from '../reference/english.js';
import { FORMATS, madeUpText, wordsCodebook } from '../support/streams.js';

const MESSAGE = madeUpText(40);
/** Those on channels with gaps have version 2. */
const LISTED = ['telegraph', 'morse', [1, 2.5, 0], { ' a': 1, 'b ': 2, c: 2 }].map((channel) =>
  wordsCodebook(channel, madeUpText(120)),
);
const BOOKS = [...LISTED, english('morse'), english('cw')];
const SAVED_ENGLISH = JSON.parse(
  readFileSync(new URL('../golden/v2/codebooks/english.codebook.json', import.meta.url), 'utf8'),
);
const CHANNELS = [
  { f: 1, j: 1, z: 2.5 },
  { costs: [1, 2, 3], spellings: ['a', ' b', 'é'] },
  {
    letters: ['f', 'j', 'k'],
    first: [1, null, 2],
    pairs: [
      [3, 1, 1.5],
      [1, null, 2],
      [1, 2, 3],
    ],
  },
  {
    start: 'a',
    states: { a: { x: [1, 'a'], y: [2, 'b'] }, b: { x: [1, 'a'], z: [3, 'c'] }, c: { y: [1, 'c'], z: [0, 'a'] } },
  },
  { channel: 'dna:2', forbid: ['GAT', 'CC'] },
  { channel: { channel: 'rll:1,3,4', forbid: ['010101'] }, forbid: ['00010001'] },
];
const TABLES = [
  'symbol,weight\na,5\n" ",3\n"""",1e-3\n',
  'Letters\r\n\r\nZeichen;Anteil\r\nä;1.234,5\r\nb;12,5\r\nSumme;1.247,0\r\n',
  'e\t12.7%\nt\t9.1%\n',
  '{"a": 1, "b": 2.5, /* note */ "c": 0,}',
  '[{"symbol": 7, "weight": 2}, {"symbol": "7", "weight": 1}]',
  'you 900\nthe  700\nto 400\n',
  '    900 you\n     70 the end\n      4 to\n',
  '| letter | share |\n|:--|--:|\n| e | 12 |\n| \\| | 9 |\n',
  '"","word","n"\n"1","the",12\n"2","of",9\n',
  ',0,1\n0,the,4\n1,of,2\n2,to,1\n',
  'Rank,Letter,English,German\n1,a,8.2,6.5\n2,b,1.5,1.9\nAverage,,4.85,4.2\n',
  "Counter({'e': 12, \"'\": 9, '\\x20': 20, '\\u00e4': 1})",
  "[('e', 12), ('t', 9.5)]",
  '{"word": "the", "n": 4}\n{"word": "of", "n": 2}\n',
  '// note\n{"word": {"0": "the", "1": "of"}, "n": {"0": 4, "1": 2}}',
  '5\n3\n0.5\n',
].flatMap((text) => [Buffer.from(text), Buffer.from(`\ufeff${text}`, 'utf16le')]);
const PUNCTUATION = [...Buffer.from(',;\t"\n\r.%-e09{}[]():|\'\\ ')];

/** The value's JSON, with a change to its text or to its structure. */
function mutatedJson(mutator, value): Uint8Array {
  if (mutator.below(2)) return Buffer.from(JSON.stringify(mutator.json(value)));
  return Uint8Array.from(mutator.list(Buffer.from(JSON.stringify(value)), 256, PUNCTUATION));
}

function checkRoundTrip(options): void {
  try {
    assert.ok(MESSAGE.equals(decode(encode(MESSAGE, options), { ...options, format: undefined })));
  } catch (error) {
    throw error instanceof LopsidedError ? new Error(`it was accepted, and then fails: ${error.message}`) : error;
  }
}

export function codebook(mutator) {
  const book = parseCodebook(mutatedJson(mutator, mutator.pick(BOOKS)));
  checkRoundTrip({ codebook: book, bare: true, format: mutator.pick(FORMATS) });
}

/** Changes one code's counts, and repairs the fingerprint. */
export function englishLevels(mutator) {
  const { levels: sound } = SAVED_ENGLISH.english;
  const context = mutator.below(sound.length);
  const counts = sound[context];
  const [from, to] = [mutator.below(counts.length), mutator.below(counts.length)];
  const changed = mutator.pick([
    () => counts.with(from, mutator.number(counts[from])),
    () => counts.map((count, place) => count + Number(place === to) - Number(place === from)),
    () => mutator.list(counts, 2 ** 16),
  ])();
  const levels = sound.with(context, changed);
  const fingerprint = englishFingerprint(describedChannel(SAVED_ENGLISH.channel), levels).toString(16).padStart(8, '0');
  checkRoundTrip({
    codebook: parseCodebook(JSON.stringify({ ...SAVED_ENGLISH, english: { fingerprint, levels } })),
    bare: true,
  });
}

/** Nothing checks a bare message, so the two decoders must give the same bytes. English is too slow in the reference. */
export function bareMessage(mutator) {
  const link = { codebook: mutator.pick(BOOKS), bare: true };
  const sound = encode(MESSAGE, { ...link, format: mutator.pick(FORMATS) });
  const message = Uint8Array.from(mutator.list(sound, 256, [sound[1], sound[2], 0x20]));
  const output = Buffer.from(decode(message, link));
  if (LISTED.includes(link.codebook))
    assert.deepEqual(
      output,
      attempt(() => Buffer.from(referenceDecode(message, link))),
    );
}

/** What is delivered with no repair must be the very message that its data gives. */
export function checkedMessage(mutator) {
  const link = { codebook: mutator.pick(BOOKS), repair: mutator.below(3), format: mutator.pick(FORMATS) };
  const sound = encodeMessage(MESSAGE.slice(0, mutator.below(20)), link);
  const heard = Uint8Array.from(mutator.list(sound, 256, [sound[1], sound[2], 0x20]));
  const { data, repaired } = decodeMessage(heard, link);
  assert.ok(repaired <= link.repair);
  if (repaired === 0 && link.format === 'packed')
    assert.deepEqual(
      Buffer.from(heard)
        .toString('hex')
        .replace(/(00)+$/, ''),
      encodeMessage(data, link).toString('hex'),
    );
}

export function channelFile(mutator) {
  checkRoundTrip({
    channel: parseChannel(mutatedJson(mutator, mutator.pick(CHANNELS))),
    format: mutator.pick(FORMATS),
  });
}

export function weightTable(mutator) {
  const table = Uint8Array.from(mutator.list(mutator.pick(TABLES), 256, PUNCTUATION));
  const columns = mutator.pick([undefined, undefined, undefined, '2,3', 'word,n']);
  const { symbols, weights } = readWeightTable(table, { columns });
  assert.ok(new Set(symbols).size === weights.length && weights.every((weight) => weight >= 0 && weight < Infinity));
}
