// The cells and rows that every form of weight table is turned into, and the two ways to speak of a line:
// a note, when something was assumed, and a refusal, when it would have been a guess.
import { LopsidedError } from '../errors.js';

export interface Cell {
  /** Without the spaces that stand outside quotes. */
  readonly text: string;
  /** With those spaces, if there are any. */
  readonly padded?: string;
  /** Set for a JSON number, whose decimal mark is never in doubt. */
  readonly number?: number;
}

export interface Row {
  /** Counted from 1. */
  readonly line: number;
  readonly cells: readonly Cell[];
  /** Set on a first row that the form itself marks as the header: JSON's keys, or a row that is underlined. */
  readonly isHeader?: boolean;
}

/** A line of text that is not blank. */
export interface Line {
  readonly line: number;
  readonly text: string;
}

/** A row once its two columns are known. */
export interface Entry {
  readonly line: number;
  readonly symbol: Cell;
  readonly weight: Cell;
  /** Whether the header calls the weight a count, which has no decimals. */
  readonly isCount?: boolean;
}

/** Receives each choice that the file left open, and each line that was left out. */
export type Note = (line: number, remark: string) => void;

export const EMPTY_CELL: Cell = { text: '' };
export const PAIR = ['symbol', 'weight'];
/** A number that may be part of a title or a name. */
export const YEAR = /^(19|20)\d\d$/;

export function refuse(line: number, problem: string): never {
  throw new LopsidedError('INVALID_TABLE', `line ${line}: ${problem}`);
}

/** A space counts as content here: it may be the symbol. */
export function isFilled(cell: Cell): boolean {
  return cell.text !== '' || cell.padded !== undefined;
}

export function textsOf({ cells }: Row): string[] {
  return cells.map((cell) => cell.text).filter(Boolean);
}

/** Whether text has several words, as titles and footers do. */
export function isPhrase(text: string): boolean {
  return /\p{L}{2}\S?\s+\S/u.test(text);
}

/** Puts a header above rows whose form has already told what their columns hold. */
export function withHeader(names: readonly string[], rows: readonly Row[]): Row[] {
  if (rows.length === 0) return [];
  return [{ line: rows[0].line, cells: names.map((text) => ({ text })), isHeader: true }, ...rows];
}

/** Gives rows that hold only a weight the symbols 0, 1, 2 and so on. */
export function numberRows(rows: readonly Row[]): Row[] {
  const pairs = rows.map(({ line, cells }, number) => ({ line, cells: [{ text: String(number), number }, ...cells] }));
  return withHeader(PAIR, pairs);
}
