// Decides which column holds the symbols and which the weights: by the user's choice, else by the header's names,
// else by what the cells hold. Ranks and row numbers are never taken for weights, and a real choice is left to the user.
import { LopsidedError } from '../errors.js';
import { quote } from '../text/display.js';
import { isCountName, isKnownHeader, isRankName, isSymbolName, isWeightName, type Table } from './header.js';
import { roughValue, sumOf } from './numbers.js';
import { EMPTY_CELL, type Entry, isFilled, type Note, type Row, refuse } from './rows.js';

const SAMPLE_ROWS = 1000;
const MOST_LISTED = 20;
/** Counts and their rounded percentages differ by less than this share of the whole. */
const ROUNDING = 0.02;
const QUOTING_ADVICE = 'put a symbol or a number that holds the separator in double quotes';

/** What the header and the first rows tell of a column. */
interface Column {
  /** Its place in a row, from 0. */
  readonly index: number;
  readonly name: string;
  /** The text of its first cell below the header. */
  readonly example: string;
  /** The values of those cells that are numbers. */
  readonly values: readonly number[];
  readonly isNumeric: boolean;
  /** It numbers the rows. */
  readonly isRank: boolean;
}

type Choice = readonly [symbol: Column, weight: Column];
/** Refuses with a list of the columns. */
type RefuseChoice = (problem: string) => never;

const firstFilled = (...lists: Column[][]): Column[] => lists.find(({ length }) => length > 0) ?? [];

/** Whether values run 0, 1, 2 or 1, 2, 3, where a tie may repeat a place. */
function countsUp(values: readonly number[]): boolean {
  const isInPlace = (value: number, at: number): boolean => value === values[0] + at || value === values[at - 1];
  return [0, 1].includes(values[0]) && values.every(isInPlace) && 2 * new Set(values).size > Math.max(2, values.length);
}

/** Whether values are ranks with a few gaps, or the row numbers from 0 in any order. */
function numbersRows(values: readonly number[]): boolean {
  const { length } = values;
  if (countsUp(values)) return true;
  if (length < 4 || !values.every(Number.isInteger) || new Set(values).size < length) return false;
  const isRising = values[0] <= 1 && values.every((value, at) => at === 0 || value > values[at - 1]);
  return values.every((value) => value >= 0 && value < (isRising ? 1.5 * length : length));
}

/** The columns that the header names or, without one, that most rows fill. */
function describeColumns({ header, body }: Table): Column[] {
  const sample = body.slice(0, SAMPLE_ROWS);
  const width = header?.cells.length ?? Math.max(...sample.map(({ cells }) => cells.length));
  const columns: Column[] = [];
  for (let index = 0; index < width; index++) {
    const name = header?.cells[index].text ?? '';
    const cells = sample.map((row) => row.cells[index] ?? EMPTY_CELL);
    const isMostlyFilled = 2 * cells.filter(isFilled).length >= sample.length;
    // A data frame's row labels have no name, and may have been sorted out of their order.
    const labelsRows = header !== undefined && !name && index === 0 && isMostlyFilled;
    if (header ? !name && !labelsRows : !isMostlyFilled && width !== 2) continue;
    const values = cells.map(roughValue).filter((value) => !Number.isNaN(value));
    const isNumeric = 2 * values.length > sample.length;
    const isRank = labelsRows || isRankName(name) || (index === 0 && !isWeightName(name) && numbersRows(values));
    columns.push({ index, name, example: cells[0].text, values, isNumeric, isRank: isNumeric && isRank });
  }
  return columns;
}

/** The columns that "SYMBOL,WEIGHT" asks for. A number wins over a name that is a number. */
function findChosen(chosen: string, columns: readonly Column[], refuseChoice: RefuseChoice): Choice {
  const plain = (name: string): string => name.replace(/\[\w+\]/g, '').trim();
  const find = (wanted: string): Column => {
    const numbered = columns.filter(({ index }) => String(index + 1) === wanted.trim());
    const alike = columns.filter(({ name }) => plain(name).toLowerCase() === plain(wanted).toLowerCase());
    const exact = alike.filter(({ name }) => name === wanted);
    const [column, second] = firstFilled(numbered, exact, alike);
    if (second) refuseChoice(`two columns are named ${quote(wanted)}`);
    return column ?? refuseChoice(`there is no column ${quote(wanted)}`);
  };
  const [symbol, weight] = /^([^,]+),(.+)$/s.exec(chosen)?.slice(1).map(find) ?? [];
  if (symbol !== weight) return [symbol, weight];
  const expected = 'two different columns as SYMBOL,WEIGHT, each a name or a number from 1';
  throw new LopsidedError('INVALID_OPTION', `--columns takes ${expected}, not ${quote(chosen)}`);
}

/** Whether two columns give the same weights on different scales, as counts and percentages do. */
function areProportional({ values: left }: Column, { values: right }: Column): boolean {
  const [leftSum, rightSum] = [left, right].map(sumOf);
  return sumOf(left.map((value, at) => Math.abs(value / leftSum - right[at] / rightSum))) / 2 <= ROUNDING;
}

/** Chooses the columns by their names. Where names do not decide, the cells must fit just one column, or it refuses. */
function inferChoice(columns: readonly Column[], refuseChoice: RefuseChoice, note: (remark: string) => void): Choice {
  const doubt = `cannot tell which of ${columns.length} columns to read`;
  const only = (candidates: Column[]): Column => (candidates.length === 1 ? candidates[0] : refuseChoice(doubt));
  const named = (matches: Column[], role: 'symbol' | 'weight'): Column | undefined => {
    const exact = matches.filter(({ name }) => [role, `${role}s`].includes(name.toLowerCase()));
    const isRepeated = matches.slice(1).some(({ name }) => name === matches[0].name);
    if (exact.length > 1 || isRepeated) refuseChoice(`two columns hold the ${role}s`);
    if (exact.length === 0 && matches.length > 1) note(`took the ${role}s from ${quote(matches[0].name)}`);
    return exact[0] ?? matches[0];
  };
  const weightNamed = columns.filter(({ name }) => isWeightName(name));
  // pandas names counts after what was counted, and leaves the symbols in a column with no name or the name "index".
  const areCounted = !weightNamed[0] && columns.some(({ name, isNumeric }) => !isNumeric && /^(index)?$/.test(name));
  const symbolNamed = columns.filter(({ name, isNumeric }) => isSymbolName(name) && !(isNumeric && areCounted));
  const unranked = symbolNamed.filter(({ isRank }) => !isRank);
  let symbol = named(firstFilled(unranked, symbolNamed), 'symbol');
  let weight = named(weightNamed, 'weight');
  // The user must choose between "English frequency" and "German frequency", unless they are proportional. A name
  // of one word, such as "Count", is taken without asking.
  const differs = (other: Column): boolean => other.isNumeric && !areProportional(weightNamed[0], other);
  if (weight && /\P{L}/u.test(weight.name) && weightNamed.slice(1).some(differs)) refuseChoice(doubt);

  if (!weight && columns.length === 2) {
    // A first column of digits with one bad weight beside it must not be taken for swapped columns.
    const [left, right] = columns;
    weight = (symbol ? symbol === right : left.isNumeric && !right.isNumeric) ? left : right;
    if (weight.isRank) refuseChoice(`column ${weight.index + 1} looks like a rank or a row number, which is no weight`);
  }
  weight ??= only(columns.filter((column) => column !== symbol && column.isNumeric && !column.isRank));
  if (symbol) return [symbol, weight];
  const others = columns.filter((column) => column !== weight);
  const texts = others.filter(({ isNumeric }) => !isNumeric);
  // Numbers are the symbols only if no column holds text. A column before the named weights is then preferred.
  const numbers = others.filter(({ isRank, index }) => !isRank && index < (weightNamed[0]?.index ?? 0));
  symbol = only(firstFilled(texts, numbers, others));
  if (symbol.isNumeric && isWeightName(symbol.name)) refuseChoice('either column may hold the weights');
  return [symbol, weight];
}

/** Each row's two cells. Refuses a row whose cells have slipped out of their columns, and a second header. */
function readEntries(body: readonly Row[], columns: readonly Column[], [symbol, weight]: Choice): Entry[] {
  const inUse = new Set(columns.map(({ index }) => index));
  const isBesideText = columns.some((next) => next.index === weight.index + 1 && next !== symbol && !next.isNumeric);
  // Lone numbers with decimal commas also split into two columns. Only a leading zero, as in 8,05, reveals that.
  const mayBeDecimals = columns.length === 2 && !weight.name && symbol.isNumeric && weight.index === 1;
  const isCount = isCountName(weight.name);
  return body.map((row) => {
    const { line, cells } = row;
    const { text } = cells[weight.index] ?? EMPTY_CELL;
    const stray = cells.find((cell, index) => cell.text !== '' && !inUse.has(index));
    if (stray) refuse(line, `${quote(stray.text)} is in no column of the table; ${QUOTING_ADVICE}`);
    const beside = cells[weight.index + 1]?.text ?? '';
    if (isBesideText && cells.length <= columns.length && /^\d{3}(\.\d+)?$/.test(beside)) {
      refuse(line, `${quote(text)} and ${quote(beside)} look like one number cut in two; ${QUOTING_ADVICE}`);
    }
    if (mayBeDecimals && /^0\d+$/.test(text)) {
      refuse(line, `${quote(cells[0].text)} and ${quote(text)} look like one number cut in two; add a header`);
    }
    if (/^\D/.test(text) && isWeightName(text) && isKnownHeader(row)) {
      refuse(line, 'a header stands below other rows; keep one table in the file, with nothing above its header');
    }
    return { line, symbol: cells[symbol.index] ?? EMPTY_CELL, weight: cells[weight.index] ?? EMPTY_CELL, isCount };
  });
}

/** Each row's symbol and weight. `chosen` is the user's "SYMBOL,WEIGHT". */
export function pickColumns(table: Table, chosen: string | undefined, note: Note): Entry[] {
  const { header, body } = table;
  const { line } = header ?? body[0];
  if (body.length === 0) refuse(line, 'the table has a header but no rows');
  const columns = describeColumns(table);
  if (columns.length < 2) refuse(line, 'expected a symbol and a weight, with a comma, a tab or a space between them');
  const refuseChoice: RefuseChoice = (problem) => {
    const names = columns.map(({ index, name, example }) => `${index + 1} ${quote(name || example)}`);
    const listed = names.slice(0, MOST_LISTED).join(', ') + (names.length > MOST_LISTED ? ' and more' : '');
    return refuse(line, `${problem}; the columns are ${listed}; choose with --columns SYMBOL,WEIGHT`);
  };
  if (chosen !== undefined) return readEntries(body, columns, findChosen(chosen, columns, refuseChoice));

  const [symbol, weight] = inferChoice(columns, refuseChoice, (remark) => note(line, remark));
  if (!isSymbolName(symbol.name) || !isWeightName(weight.name)) {
    const show = ({ example, index }: Column): string => `${quote(example)} in column ${index + 1}`;
    note(body[0].line, `took ${show(symbol)} as a symbol and ${show(weight)} as its weight`);
  }
  if (!isWeightName(weight.name) && weight.values.length > 3 && countsUp(weight.values)) {
    note(body[0].line, 'the weights count up from row to row; if they are ranks, the code is wrong');
  }
  return readEntries(body, columns, [symbol, weight]);
}
