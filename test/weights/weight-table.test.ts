import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LopsidedError } from '../../src/errors.js';
import { readWeightTable, type WeightTable } from '../../src/weights/weight-table.js';

const read = (source: string | Uint8Array): WeightTable => readWeightTable(Buffer.from(source));
const pairsOf = ({ symbols, weights }: WeightTable): unknown[] => symbols.map((symbol, at) => [symbol, weights[at]]);

const CLEAN = [
  ['e', 1270.25],
  [' ', 1800],
  ['é', 81.5],
  [',', 61],
  ['7', 3],
  ['"', 2],
  ['€', 0.5],
] as const;
const ROWS = 'e,1270.25\n" ",1800\né,81.5\n",",61\n7,3\n"""",2\n€,0.5\n';
const CSV = `symbol,weight\n${ROWS}`;
const GERMAN = 'Zeichen;Häufigkeit\r\ne;1.270,25\r\n ;1.800\r\né;81,5\r\n,;61\r\n7;3\r\n"""";2\r\n€;0,5\r\n';
const TSV = 'e\t1270.25\n \t1800\né\t81.5\n,\t61\n7\t3\n"\t2\n€\t0.5';
const quoted = (symbol: string): string => `"${symbol.replaceAll('"', '""')}"`;
const written = (header: string, row: (symbol: string, weight: number, index: number) => string): string =>
  header + CLEAN.map(([symbol, weight], index) => `${row(quoted(symbol), weight, index)}\n`).join('');

describe('a table gives the same symbols and weights when saved', () => {
  test.each<[string, string | Uint8Array]>([
    ['as plain CSV', CSV],
    ['without a header', ROWS],
    ['with a byte-order mark', `\ufeff${CSV}`],
    ['in UTF-16 with a mark', Buffer.from(`\ufeff${TSV}`, 'utf16le')],
    ['in big-endian UTF-16 without a mark', Buffer.from(CSV, 'utf16le').swap16()],
    ['in Windows-1252', Buffer.from(GERMAN.replace('€', '\x80'), 'latin1')],
    ['with semicolons and decimal commas', GERMAN],
    ['with spaces between thousands', GERMAN.replace('1.270', '1\u00a0270').replace('1.800', '1 800')],
    ['with thousands commas', CSV.replace('1270.25', '"1,270.25"').replace('1800', '"1,800"')],
    ['with a sep= line', `sep=;\r\n${GERMAN}`],
    ['with a declared bar', written('sep=|\n', (symbol, weight) => `${symbol}|${weight}`)],
    ['as TSV that never quotes', TSV],
    ['with percent signs', written('letter,share\n', (symbol, weight) => `${symbol},${weight} %`)],
    ['with exponents', written('', (symbol, weight) => `${symbol},${weight.toExponential().toUpperCase()}`)],
    ['with full-width digits', CSV.replace('1800', '１８００')],
    ['with a fraction', CSV.replace('0.5', '1/2')],
    ['with a title and a header', `Letter counts, spring\n\n${CSV}`],
    ['with a title that ends in a number', `Letter counts, 2024\n${CSV}`],
    ['with a title alone', `Letter counts\n${ROWS}`],
    ['with export details', `Rows:,7\nExported,2024-03-01\n\n${CSV}`],
    ['with a header in another language', `merkki,paino\n${ROWS}`],
    ['with blank rows', `\n${CSV.replace('7,3', '\n  \n,\n7,3')},,\n\n`],
    ['with CRLF', CSV.replaceAll('\n', '\r\n')],
    ['with CR', CSV.replaceAll('\n', '\r')],
    ['with mixed line ends', CSV.replace('\n', '\r\n')],
    ['with a totals row', `${CSV}Total,3218.25\n`],
    ['with an unlabelled total', `${CSV},3218.25\n`],
    ['with the columns swapped', written('Count , Letter \n', (symbol, weight) => `${weight}, ${symbol}`)],
    ['swapped and without a header', written('', (symbol, weight) => `${weight},${symbol}`)],
    ['from a data frame', written(',symbol,weight\n', (symbol, weight, index) => `${index},${symbol},${weight}`)],
    ['from a series', `,count\n${ROWS}`],
    ['with more columns', written('rank,char,freq,note\n', (symbol, weight, at) => `${at},${symbol},${weight},x`)],
    ['with a trailing separator', CSV.replaceAll('\n', ',\n')],
    ['in a code fence', `\`\`\`csv\n${CSV}\`\`\`\n`],
    ['as a JSON object', `{${CLEAN.map(([symbol, weight]) => `${JSON.stringify(symbol)}: ${weight}`)}}`],
    ['as JSON pairs', JSON.stringify(CLEAN)],
    ['as JSON records', JSON.stringify(CLEAN.map(([symbol, weight]) => ({ weight, id: 1, symbol })))],
    ['as JSON columns', JSON.stringify({ symbols: CLEAN.map(([s]) => s), weights: CLEAN.map(([, w]) => String(w)) })],
    ['as wrapped JSON', `// spring\n${JSON.stringify({ version: 2, weights: CLEAN }, null, 2)}`],
  ])('%s', (_, source) => {
    expect(pairsOf(read(source))).toEqual(CLEAN);
  });
});

describe('a table that could be misread is refused with its line and cause', () => {
  test.each<[string, RegExp]>([
    ['a;1.234\nb;987\n', /^line 1: .*"1.234".*write 1234 or 1.2340/],
    ['a\t12\nb\t1,234\n', /^line 2: .*thousands separator or a decimal mark/],
    ['a,12\nb,"1,234"\n', /^line 2: .*thousands separator or a decimal mark/],
    ['a;1,5\nb;2.5\n', /^line 1: .*decimal comma.*line 2/],
    ['symbol,weight\na,1,234\nb,5\n', /^line 2: "234" is in no column/],
    ['symbol,weight,note\na,1,234\nb,5,rare\nc,4,\n', /^line 2: .*cut in two/],
    ['a,12,5\nb,3,25\n', /^line 1: cannot tell which of 3 columns/],
    ['a,5\n,,4\nb,3\n', /^line 2: "4" is in no column/],
    ['e,12O\nt,9\na,8\n', /^line 1: the weight "12O" is not a number/],
    ['e,twelve\nt,9\na,8\n', /^line 1: the weight "twelve" is not a number/],
    ['the,l2\nof,9\nand,8\n', /^line 1: the weight "l2" is not a number/],
    ['word,n/a\nof,9\nand,8\n', /^line 1: the weight "n\/a" is not a number/],
    ['e\nt,9\na,8\n', /^line 1: "e" has no weight/],
    ['the 12\nt,9\na,8\n', /^line 1: "the 12" has no weight/],
    ['1,5\n2,x\n3,4\n', /^line 2: the weight "x"/],
    ['a;1,5\nb;x,5\nc;2,5\n', /^line 2: the weight "x,5"/],
    ['a,5\nb,10²\n', /^line 2: .*not a number/],
    ['a,5\nb,0x10\n', /^line 2: .*not a number/],
    ['a,5\nb,-1\n', /^line 2: .*negative/],
    ['a,5\nb,1e999\n', /^line 2: .*too large/],
    ['a,5\nb,1e-999\n', /^line 2: .*too small/],
    ['a,50%\nb,0.5\n', /^line 2: .*no percent sign/],
    ['a,0\nb,0\n', /every weight is zero/],
    ['a,5\n"x\r\ny",1\na,2\n', /^line 4: the symbol "a" was already given on line 1/],
    ['a,5\n,4\nb,3\n', /^line 2: the symbol is missing/],
    ['"a",5\n"b,4\nc,3\n', /^line 2: a double quote is not closed/],
    ['a,5\n"b,4\n"c",3\n', /^line 2: a double quote is not closed/],
    ['a,5\nb,4\nTotal,20\n', /^line 3: .*totals row.*add up to 9/],
    ['a,5\nb,4\nsymbol,weight\nc,3\n', /^line 3: a header stands below/],
    ['symbol,weight,Weight\na,1,2\n', /^line 1: two columns hold the weights/],
    ['Word counts, 2024\nthe,5\nof,4\n', /^line 1: "Word counts" may be a title or a symbol/],
    ['symbol,weight\n', /^line 1: .*no rows/],
    ['a\nb\n', /^line 1: expected a symbol and a weight/],
    ['\n\n', /empty/],
    ['{}', /empty/],
    ['{"a": 1,\n"a": 2}', /^line 2: the key "a" is given twice/],
    ['{"a": 1,\n"b": null}', /^line 2: "b" has no weight/],
    ['{"a": 1,\n"b": [2, 3]}', /^line 2: .*not a number/],
    ['{"a": 1,\n"b": 2', /^line 2: not valid JSON/],
    ['{"\\ud800": 1}', /surrogate/],
    ['[["a", 1],\n2]', /^line 2: .*same kind/],
    ['{"symbols": ["a"], "weights": [1, 2]}', /1 symbols but 2 weights/],
    ['a,5\nb,\x1b[2J\n', /"\\x1b\[2J"/],
  ])('%j', (source, message) => {
    expect(() => read(source)).toThrow(
      expect.objectContaining({ code: 'INVALID_TABLE', message: expect.stringMatching(message) }),
    );
  });
});

test.each<[string, Record<string, number>, RegExp | undefined]>([
  ['a;1.234\nb;0.5\n', { a: 1.234, b: 0.5 }, undefined],
  ['a;1.234\nb;0,5\n', { a: 1234, b: 0.5 }, undefined],
  ['a\t8.167%\nb\t1.492%\n', { a: 8.167, b: 1.492 }, undefined],
  ['a,1.234\nb,2\n', { a: 1.234, b: 2 }, /^line 1: read the point/],
  ['[,5\n],4\n', { '[': 5, ']': 4 }, undefined],
  ['&lt;,5\n&gt;,4\n', { '&lt;': 5, '&gt;': 4 }, undefined],
  ['#,5\n;,4\n",3\n', { '#': 5, ';': 4, '"': 3 }, undefined],
  ['count,5\nword,4\n', { count: 5, word: 4 }, undefined],
  ['65,5\n66,4\n', { 65: 5, 66: 4 }, undefined],
  ['a  ,5\nbcd,4\n', { a: 5, bcd: 4 }, /^line 1: dropped the spaces/],
  ['e ,5\n e,4\n', { 'e ': 5, ' e': 4 }, /^line 1: kept the spaces/],
  ['the,9\nand,5\ntotal,2\n', { the: 9, and: 5, total: 2 }, /^line 3: kept "total"/],
  ['a,1\nb,1\nc,2\nd,4\n', { a: 1, b: 1, c: 2, d: 4 }, undefined],
  ['letter,count,percent\na,3,75\nb,1,25\n', { a: 3, b: 1 }, /^line 1: took the weights from "count"/],
  ['e,5\nt,4\nSource: survey, 2019\n', { e: 5, t: 4, 'Source: survey': 2019 }, /^line 3: kept .* footer/],
  ['all well,5\nsend help,4\nstop,1\n', { 'all well': 5, 'send help': 4, stop: 1 }, undefined],
  ['New York,9\nRome,5\nOslo,4\n', { 'New York': 9, Rome: 5, Oslo: 4 }, /^line 1: kept .* title/],
  ['[5, 3]', { 0: 5, 1: 3 }, undefined],
])('%j is read, with a note only where something was assumed', (source, expected, note) => {
  const table = read(source);
  expect(pairsOf(table).map(String)).toEqual(Object.entries(expected).map(String));
  const assumptions = table.notes.filter((text) => !/took .* in column 1 as a symbol/.test(text));
  expect(assumptions).toEqual(note ? [expect.stringMatching(note)] : []);
});

test('any symbols survive being quoted, under each separator and line end', () => {
  const symbol = fc.string({ unit: fc.constantFrom(...'ab7 ,;\t"\n#[{é😀'), minLength: 1, maxLength: 3 });
  const weight = fc.integer({ min: 1, max: 1e6 }).map((quarters) => quarters / 4);
  const rows = fc.uniqueArray(fc.tuple(symbol, weight), { minLength: 1, selector: ([text]) => text });
  fc.assert(
    fc.property(rows, fc.constantFrom(',', ';', '\t'), fc.constantFrom('\n', '\r\n'), (pairs, separator, end) => {
      const lines = pairs.map(([text, value]) => `${quoted(text)}${separator}${value}`);
      expect(pairsOf(read([`symbol${separator}weight`, ...lines].join(end)))).toEqual(pairs);
    }),
    { numRuns: 500, seed: 1 },
  );
});

test('any text gives a table or an INVALID_TABLE error', () => {
  const pieces = [
    ...'a01,;\t"\n\n  []{}:%.|()#\'',
    '---',
    '      2 ',
    'weight',
    'symbol',
    'Total',
    'sep=',
    '"a"',
    '""',
    'null',
  ];
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 16, size: 'max' }), (text) => {
      let table: WeightTable;
      try {
        table = read(text);
      } catch (error) {
        expect(error).toBeInstanceOf(LopsidedError);
        return;
      }
      expect(table.weights.filter((weight) => weight >= 0)).toHaveLength(new Set(table.symbols).size);
    }),
    { numRuns: 1500, seed: 1 },
  );
});

test.each([
  ['Word\tCount\nthe\t21,912\nof\t205\n', { the: 21912, of: 205 }],
  ['Wort;Anzahl\nder;21.912\nund;205\n', { der: 21912, und: 205 }],
  ['symbol,weight\ne,40\n"x,1\ny",17\no,9\n', { e: 40, 'x,1\ny': 17, o: 9 }],
])('%j is read, with a note', (text, expected) => {
  const { symbols, weights, notes } = readWeightTable(Buffer.from(text));
  expect([symbols, weights, notes.length]).toEqual([Object.keys(expected), Object.values(expected), 1]);
});

test.each(['a', '1', ' a', '"', 'é,'])('5 MB of %j is refused as a table', (unit) => {
  expect(() => readWeightTable(Buffer.from(unit.repeat(5e6 / unit.length)))).toThrow(
    expect.objectContaining({ code: 'INVALID_TABLE' }),
  );
});
