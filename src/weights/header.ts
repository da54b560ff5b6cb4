// Finds the header of a table and the titles above it, and knows what the names of columns mean.
import { quote } from '../text/display.js';
import { isNumber, roughValue } from './numbers.js';
import { isFilled, isPhrase, type Note, PAIR, type Row, refuse, textsOf, withHeader } from './rows.js';

const WEIGHT_WORDS =
  'weight|count|freq|frequency|frequencies|prob|probability|probabilities|occurrence|percent|percentage|share|' +
  'proportion|gewicht|anzahl|häufigkeit|poids|fréquence|peso|frecuencia';
const SYMBOL_WORDS =
  'symbol|letter|char|character|token|word|key|byte|name|label|zeichen|buchstabe|wort|lettre|mot|letra|símbolo';
/** Columns that number the rows or add them up, and so hold no weights. */
const RANK_WORDS = 'rank|ranking|rang|rango|platz|index|idx|id|position|unnamed|cumulative|cum';
const wordOf = (words: string): RegExp => new RegExp(`(?<!\\p{L})(?:${words})s?(?!\\p{L})`, 'iu');
const WEIGHT_NAME = wordOf(WEIGHT_WORDS);
const SYMBOL_NAME = wordOf(SYMBOL_WORDS);
const COUNT_NAME = /^(count|occurrence|anzahl|nombre|recuento|n)s?$/i;
const RANK_NAME = wordOf(RANK_WORDS);

/** What programs write where a number is missing, among them a spreadsheet's #DIV/0! and #####. */
const NO_VALUE = /^(#\S+|n\/?a|nan|null|nil|none|inf|infinity|undefined|unknown|missing|error|tbd|true|false)$/i;
/** Headers that could pass for a row, with their cells joined by commas. */
const ODD_HEADERS = [
  /^(0?,)?(|symbol|letter|char|character|token|word|index),(0|(19|20)\d\d)$/i, // pandas' name 0 for counts, or a year
  /^\D*(,(19|20)\d\d){2,}$/, // several years
  /^0,(count|proportion)$|^,0,1(,\d+)*$|^0,1,2(,\d+)*$/, // pandas' numbered columns
  /^,?(\D+)[01](,\1\d+)+$/, // V1,V2
  /^\D+,[fnpwy]$/i, // a formula's letter, as in x,p
];
/** A symbol and its weight with the wrong separator between them. The bound on length keeps backtracking short. */
const UNSPLIT_ROW = /^(?=.{0,100}$)(\S*[\s,;|:=]+[\d.,]+\s*%?|[\d.,]+%?[\s,;|:=]+\S+)$/s;
const MOST_TITLES = 8;

export interface Table {
  readonly header?: Row;
  readonly body: readonly Row[];
}

export const isRankName = (text: string): boolean => RANK_NAME.test(text);
export const isCountName = (text: string): boolean => COUNT_NAME.test(text);
export const isWeightName = (text: string): boolean => WEIGHT_NAME.test(text) && !isRankName(text);
export const isSymbolName = (text: string): boolean => SYMBOL_NAME.test(text) && !WEIGHT_NAME.test(text);

export function looksLikeData({ cells }: Row): boolean {
  return cells.filter(isFilled).length > 1 && cells.some(isNumber);
}

/** Data frames leave the column of their row labels unnamed. */
function hasUnnamedColumn({ cells }: Row): boolean {
  return cells.length > 1 && !isFilled(cells[0]);
}

/** Rules out a first row of data whose weight is mistyped or missing. */
function couldBeNames(row: Row): boolean {
  const texts = textsOf(row);
  const isName = (text: string): boolean => /^(%|#$|\P{N}*\p{L})/u.test(text) && !NO_VALUE.test(text);
  return (texts.length > 1 || hasUnnamedColumn(row)) && texts.every(isName);
}

/** Whether a row is a header by its words alone. */
export function isKnownHeader(row: Row): boolean {
  const texts = textsOf(row);
  const namesSymbol = texts.some(isSymbolName) && (texts.length > 2 || !/\d/.test(texts.join('')));
  return couldBeNames(row) && (texts.some(isWeightName) || namesSymbol);
}

/** Whether the first row of several cells is a header, though none of its words says so. */
function isLikelyHeader(row: Row, below: readonly Row[]): boolean {
  const joined = row.cells.map(({ text }) => text).join(',');
  if (/^0,1(\.0)?$/.test(joined) && below.length > 0) {
    // Either pandas' names for two columns, or the symbol 0 with the weight 1. The other symbols tell.
    const symbols = below.map(({ cells }) => roughValue(cells[0]));
    const numbers = symbols.filter((value) => !Number.isNaN(value));
    if (numbers.length === 0 || numbers.includes(0)) return true;
    if (symbols[0] > 0 && numbers.every((value, at) => at === 0 || value > numbers[at - 1])) return false;
    refuse(row.line, '"0", "1" may be a header or a row; remove it, or put the header "symbol", "weight" above it');
  }
  const texts = textsOf(row);
  const areWords = texts.length > 2 || hasUnnamedColumn(row) || texts.every((text) => /^\D{2,}$/u.test(text));
  return (areWords && couldBeNames(row)) || ODD_HEADERS.some((header) => header.test(joined));
}

/** The index of the header, or -1. */
function findHeader(rows: readonly Row[], note: Note): number {
  if (rows[0].isHeader) return 0;
  const isDetail = (row: Row): boolean => /^#\s|^\P{L}*\p{L}.*:$/u.test(textsOf(row)[0]);
  const namesWeight = (row: Row): boolean => isKnownHeader(row) && textsOf(row).some(isWeightName);
  const clearHeader = rows.slice(0, MOST_TITLES + 1).findIndex(namesWeight);
  const isCaption = (row: Row, index: number): boolean => index < clearHeader && textsOf(row).some(isPhrase);
  const firstData = rows.findIndex((row, index) => looksLikeData(row) && !isDetail(row) && !isCaption(row, index));
  const top = firstData < 0 ? rows : rows.slice(0, firstData);

  const known = top.some(namesWeight) ? top.findLastIndex(namesWeight) : top.findIndex(isKnownHeader);
  if (known >= 0) return known;
  const first = rows.findIndex((row) => textsOf(row).length > 1 || hasUnnamedColumn(row));
  if (first < 0 || !isLikelyHeader(rows[first], rows.slice(first + 1))) return -1;
  note(rows[first].line, `took ${textsOf(rows[first]).map(quote).join(', ')} as a header`);
  return first;
}

/** With no header to mark where the table starts, a title must not look like a symbol that lost its weight. */
function countTitles(rows: readonly Row[]): number {
  if (textsOf(rows[0]).length > 1) return 0;
  const data = rows.filter(looksLikeData);
  const longest = data
    .flatMap(({ cells }) => cells.filter((cell) => !isNumber(cell)))
    .reduce((most, { text }) => Math.max(most, text.length), 1);
  const isTitle = ([text = '', other]: string[]): boolean =>
    other === undefined &&
    (/^# \D/.test(text) || (text.length > longest && /\p{L}{2}/u.test(text) && !UNSPLIT_ROW.test(text)));
  return data.length === 0 ? 0 : rows.findIndex((row) => !isTitle(textsOf(row)));
}

/** Turns a row of symbols above a row of weights, as R prints them. Just two columns are a header above one row. */
function turnIfWide(rows: readonly Row[], note: Note): readonly Row[] {
  const [symbols, weights] = rows.slice(-2);
  if (weights?.cells.length !== symbols.cells.length || weights.cells.length < 3) return rows;
  const areSymbols = symbols.cells.every(isFilled) && !isKnownHeader(symbols);
  if (!areSymbols || !weights.cells.every(isNumber) || rows.find(looksLikeData) !== weights) return rows;
  note(symbols.line, 'took this row as the symbols, the next as their weights, and nothing else');
  const pairs = symbols.cells.map((symbol, at) => ({ line: weights.line, cells: [symbol, weights.cells[at]] }));
  return withHeader(PAIR, pairs);
}

/** Splits off the header, if there is one, and drops the titles and export details above it. */
export function splitHeader(written: readonly Row[], note: Note): Table {
  const rows = turnIfWide(written, note);
  const header = findHeader(rows, note);
  const start = header < 0 ? countTitles(rows) : header;
  for (const row of rows.slice(0, start)) note(row.line, `skipped ${quote(textsOf(row).join(' '))} above the table`);
  return header < 0 ? { body: rows.slice(start) } : { header: rows[header], body: rows.slice(header + 1) };
}
