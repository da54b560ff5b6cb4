// Reads the user's file of symbols and weights, in whatever form a program or a person saved it:
//
//   text -> rows            text-rows.ts and csv-rows.ts, or literals.ts and json-rows.ts
//        -> header, body    header.ts
//        -> two columns     columns.ts
//        -> weights         numbers.ts, less the rows that summaries.ts finds
//
// Each stage notes what it assumed, and refuses where it would have to guess. docs/weight-tables.md lists the forms.
import { LopsidedError } from '../errors.js';
import type { SymbolValue } from '../symbols/values.js';
import { quote } from '../text/display.js';
import { decodeTextFile, encodingOf, lineAt } from '../text/text-file.js';
import { pickColumns } from './columns.js';
import { splitHeader } from './header.js';
import { readJsonRows } from './json-rows.js';
import { looksLikeLiteral, toJson, unquote } from './literals.js';
import { readWeights } from './numbers.js';
import { type Entry, type Note, refuse } from './rows.js';
import { checkCaptions, findSymbolRows } from './summaries.js';
import { readTextRows } from './text-rows.js';

export interface WeightTable {
  /** In the file's order. Only JSON can tell the integer 7 from the text "7". */
  readonly symbols: SymbolValue[];
  readonly weights: number[];
  /** The line of each symbol. */
  readonly lines: number[];
  /** What was skipped or assumed, for the user to check. */
  readonly notes: string[];
}

export interface WeightTableOptions {
  /** "SYMBOL,WEIGHT": the two columns to read, each by its name or its number from 1. */
  readonly columns?: string;
}

/** A program that printed `repr(symbol)` put all in single quotes, but for those that hold one. */
function withoutSingleQuotes(entries: Entry[], note: Note): Entry[] {
  const isQuoted = ({ symbol }: Entry): boolean => /^'(\\.|[^'\\]){1,1000}'$/.test(symbol.text);
  const areQuoted = entries.every(({ symbol }) => symbol.text.includes("'"));
  if (!areQuoted || 2 * entries.filter(isQuoted).length <= Math.max(2, entries.length)) return entries;
  note(entries[0].line, 'dropped the single quotes around the symbols');
  return entries.map((entry) => (isQuoted(entry) ? { ...entry, symbol: { text: unquote(entry.symbol.text) } } : entry));
}

/** Spaces outside quotes are layout, unless they are the whole symbol or all that tells two symbols apart. */
function readSymbols(entries: readonly Entry[], note: Note): SymbolValue[] {
  const padded = entries.find(({ symbol }) => symbol.text !== '' && symbol.padded !== undefined);
  const whole = entries.map(({ symbol }) => symbol.padded ?? symbol.text);
  // In a column padded to one width, a blank is a single space.
  const isAligned = padded !== undefined && whole.every(({ length }) => length === whole[0].length);
  const trimmed = entries.map(({ symbol }, index) => symbol.text || (isAligned ? whole[index][0] : whole[index]));
  const keepsSpaces = padded !== undefined && new Set(trimmed).size < new Set(whole).size;
  if (padded) {
    const action = keepsSpaces ? 'kept' : 'dropped';
    note(padded.line, `${action} the spaces around symbols, as in ${quote(padded.symbol.padded ?? '')}`);
  }
  const firstLines = new Map<string, number>();
  return (keepsSpaces ? whole : trimmed).map((text, index) => {
    const { line, symbol } = entries[index];
    if (text === '') refuse(line, 'the symbol is missing; write a space as " " and a comma as ","');
    if (/\p{Cs}/u.test(text)) refuse(line, `the symbol ${quote(text)} holds half of a surrogate pair`);
    const firstLine = firstLines.get(text);
    if (firstLine) refuse(line, `the symbol ${quote(text)} was already given on line ${firstLine}`);
    firstLines.set(text, line);
    return Number.isSafeInteger(symbol.number) && String(symbol.number) === text ? Number(text) : text;
  });
}

/**
 * Reads symbols and weights from a saved table, or throws INVALID_TABLE with the line and the cause.
 *
 * @example
 * const { symbols, weights, notes } = readWeightTable(readFileSync('letters.csv'), { columns: 'Letter,German' });
 */
export function readWeightTable(bytes: Uint8Array, { columns }: WeightTableOptions = {}): WeightTable {
  const text = decodeTextFile(bytes, 'INVALID_TABLE');
  const notes: string[] = [];
  const note: Note = (line, remark) => notes.push(`line ${line}: ${remark}`);
  if (encodingOf(bytes) === 'windows-1252') {
    note(lineAt(text, text.search(/\P{ASCII}/u)), 'not UTF-8, so read as Windows-1252');
  }

  const isLiteral = looksLikeLiteral(text);
  const { rows, favoursPoint } = isLiteral
    ? { rows: readJsonRows(toJson(text), columns !== undefined, note), favoursPoint: true }
    : readTextRows(text, note);
  if (rows.length === 0) throw new LopsidedError('INVALID_TABLE', 'the table is empty');
  const table = splitHeader(rows, note);
  const allEntries = pickColumns(table, columns, note);
  const allWeights = readWeights(allEntries, favoursPoint, note);
  const [start, end] = findSymbolRows(allEntries, allWeights, note);
  const entries = allEntries.slice(start, end);
  const weights = allWeights.slice(start, end);
  if (!isLiteral) checkCaptions(entries, table.header !== undefined, note);
  if (weights.every((weight) => weight === 0)) refuse(entries[0].line, 'every weight is zero');
  const symbols = readSymbols(isLiteral ? entries : withoutSingleQuotes(entries, note), note);
  return { symbols, weights, lines: entries.map(({ line }) => line), notes };
}
