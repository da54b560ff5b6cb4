// Splits CSV and TSV into rows. csv-parse does the quoting; this adds the lines, the spaces around cells, and files
// from programs that never quote.
import { CsvError, type Options, parse } from 'csv-parse/sync';
import { quote } from '../text/display.js';
import { type Cell, type Line, type Note, type Row, refuse } from './rows.js';

/** Within a quoted cell, the sign that a stray quote has swallowed whole rows. */
const SWALLOWED_ROW = /[\t;,] *\.?\d[\d.,]{0,40} *%?[\r\n]+.|[\r\n][\d.]+%?[\t;,].|\|[\d.]+[\r\n]+./;
const LENIENT: Options = { record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true, relax_quotes: true };

/** The records before the first quoting fault, and whether there is one. */
function parseRecords(text: string, options: Options): [records: string[][], failed: boolean] {
  try {
    return [parse(text, { ...LENIENT, ...options }), false];
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return [error.records ? parse(text, { ...LENIENT, ...options, to: Number(error.records) }) : [], true];
  }
}

function cellOf(text: string, padded: string): Cell {
  return padded !== text && padded.trim() === text ? { text, padded } : { text };
}

/** A line's cells, with no regard for quotes. */
export function splitPlainly({ line, text }: Line, separator: string): Row {
  return { line, cells: text.split(separator).map((written) => cellOf(written.trim(), written)) };
}

/** The rows of `text`, of which `lines` are the lines that are not blank. */
export function readCsvRows(text: string, lines: readonly Line[], delimiter: string, note: Note): Row[] {
  const readUnquoted = (): Row[] => lines.map((line) => splitPlainly(line, delimiter));
  if (!text.includes('"')) return readUnquoted();

  const [records, failed] = parseRecords(text, { delimiter, trim: true });
  const hasPadding = /[^\S\r\n]/.test(text.replaceAll(delimiter, ''));
  const [padded] = hasPadding ? parseRecords(text, { delimiter }) : [records];
  // A stray quote seldom leaves a table that keeps every rule of RFC 4180, unless a second one happens to close it.
  let keepsRules: boolean | undefined;
  const strictly = { delimiter, trim: true, relax_quotes: false, relax_column_count: false, skip_empty_lines: true };
  const isStrict = (): boolean => (keepsRules ??= !parseRecords(text, strictly)[1]);
  const rows: Row[] = [];
  let line = 1;
  for (const [index, record] of records.entries()) {
    const doubtful = record.find((cell) => SWALLOWED_ROW.test(cell));
    if (doubtful && !isStrict()) break;
    if (doubtful) note(line, `took ${quote(doubtful)}, with its line break, as one cell`);
    rows.push({ line, cells: record.map((cell, column) => cellOf(cell, padded[index]?.[column] ?? cell)) });
    line += record.join(' ').split(/\r\n|\r|\n/).length;
  }
  if (!failed && rows.length === records.length) return rows;

  // Programs that never quote write the symbol " bare. Assume that only if no cell is really quoted.
  const unquoted = readUnquoted();
  const opensQuote = delimiter === '\t' ? /^".*"$/ : /^"./;
  if (!unquoted.some(({ cells }) => cells.some((cell) => opensQuote.test(cell.text)))) return unquoted;
  return refuse(line, 'a double quote is not closed in its cell; write the symbol " as """"');
}
