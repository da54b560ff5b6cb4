// Reads weights as people and spreadsheets write them: with either decimal mark, groups of digits, percent signs,
// fractions and footnotes. One cell may fit both marks, so the mark is settled for a whole column.
import { quote } from '../text/display.js';
import { type Cell, type Entry, type Note, refuse } from './rows.js';

type DecimalMark = '.' | ',';

/** Digits in groups of three, or in the Indian manner; spaces and apostrophes group under either decimal mark. */
const WHOLE_PART = (groupMark: string): string =>
  `\\d+|[1-9]\\d{0,2}(?:(?:${groupMark}\\d{2})*|(?:${groupMark}\\d{3})*)${groupMark}\\d{3}|[1-9]\\d{0,2}(?:[\\s'\u2019]\\d{3})+`;
const NUMBER: Record<DecimalMark, RegExp> = {
  '.': new RegExp(`^([+-]?)(${WHOLE_PART(',')}|(?=\\.\\d))(?:\\.(\\d*))?(e[+-]?\\d+)?$`, 'i'),
  ',': new RegExp(`^([+-]?)(${WHOLE_PART('\\.')})(?:,(\\d+))?(e[+-]?\\d+)?$`, 'i'),
};
const FRACTION = /^(\d+)\s*\/\s*([1-9]\d*)$/;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const PERCENT = /[%\uff05]/;
/** What may stand around the digits: a sign for "about", a percent sign, and footnotes such as [12] or [note 1]. */
const ORNAMENT = /^[~\u2248]|[%\uff05]?(?: ?\[[\w ]{1,12}\]){0,9}$/g;
/** Most weights need no more than `Number`. */
const PLAIN: Record<DecimalMark, RegExp> = { '.': /^\d+(\.\d+)?$/, ',': /^\d+$/ };

export const sumOf = (weights: readonly number[]): number => weights.reduce((sum, weight) => sum + weight, 0);

function readNumber({ text, number }: Cell, mark: DecimalMark): number | undefined {
  if (number !== undefined) return number;
  if (PLAIN[mark].test(text)) return Number(text);
  if (!/[\d\uff10-\uff19]/.test(text)) return undefined;
  const bare = text.trim().replace(ORNAMENT, '').replace('\u2212', '-');
  const plain = bare.replace(FULL_WIDTH, (character) => character.normalize('NFKC')).trim();
  const fraction = FRACTION.exec(plain);
  if (fraction) return Number(fraction[1]) / Number(fraction[2]);
  const parts = NUMBER[mark].exec(plain);
  if (!parts) return undefined;
  const [, sign, whole, decimals = '', exponent = ''] = parts;
  const digits = whole.replace(/\D/g, '');
  // 8.167% is never eight thousand percent.
  if (digits !== whole && PERCENT.test(text)) return undefined;
  return Number(`${sign}${digits}.${decimals}${exponent}`);
}

/** The cell's value under whichever mark fits, or NaN. Good for telling columns apart, but not for a weight. */
export function roughValue(cell: Cell): number {
  return readNumber(cell, '.') ?? readNumber(cell, ',') ?? Number.NaN;
}

export function isNumber(cell: Cell): boolean {
  return !Number.isNaN(roughValue(cell));
}

/** A column has one decimal mark: any cell that fits only one settles it. Else a point is trusted if `favoursPoint`. */
function findMark(entries: readonly Entry[], favoursPoint: boolean, note: Note): DecimalMark {
  const unfitFor = (mark: DecimalMark): Entry | undefined =>
    entries.find(({ weight }) => readNumber(weight, mark) === undefined);
  const needsComma = unfitFor('.');
  const needsPoint = unfitFor(',');
  if (needsComma && needsPoint) {
    const point = `${quote(needsPoint.weight.text)} on line ${needsPoint.line}`;
    refuse(needsComma.line, `${quote(needsComma.weight.text)} has a decimal comma, but ${point} has a decimal point`);
  }
  if (needsComma || needsPoint) return needsComma ? ',' : '.';
  const doubtful = entries.filter(({ weight }) => readNumber(weight, '.') !== readNumber(weight, ','));
  const refused = doubtful.find(({ weight }) => !favoursPoint || !weight.text.includes('.'));
  const groupMarks = new Set(doubtful.map(({ weight }) => (weight.text.includes(',') ? ',' : '.')));
  if (refused?.isCount && groupMarks.size === 1) {
    note(
      refused.line,
      `read the mark in ${quote(refused.weight.text)} as a thousands separator, since counts are whole`,
    );
    return groupMarks.has(',') ? '.' : ',';
  }
  if (refused) {
    const { text } = refused.weight;
    const choices = `write ${text.replace(/[.,]/, '')} or ${text}0`;
    refuse(refused.line, `the mark in ${quote(text)} may be a thousands separator or a decimal mark; ${choices}`);
  }
  if (doubtful.length > 0) note(doubtful[0].line, `read the point in ${quote(doubtful[0].weight.text)} as decimal`);
  return '.';
}

export function readWeights(entries: readonly Entry[], favoursPoint: boolean, note: Note): number[] {
  for (const { line, symbol, weight } of entries) {
    if (weight.text === '') refuse(line, `${quote(symbol.padded ?? symbol.text)} has no weight`);
    if (!isNumber(weight)) refuse(line, `the weight ${quote(weight.text)} is not a number`);
  }
  const mark = findMark(entries, favoursPoint, note);
  const percent = entries.find(({ weight }) => PERCENT.test(weight.text));
  return entries.map(({ line, weight }) => {
    const value = readNumber(weight, mark) ?? 0;
    const refuseWeight = (problem: string): never => refuse(line, `the weight ${quote(weight.text)} ${problem}`);
    if (value < 0) refuseWeight('is negative');
    if (!Number.isFinite(value)) refuseWeight('is too large');
    if (value === 0 && /^[^e/[]*[1-9]/i.test(weight.text)) refuseWeight('is too small');
    if (percent && value > 0 && !PERCENT.test(weight.text)) {
      refuseWeight(`has no percent sign, but line ${percent.line} has one`);
    }
    return value + 0; // -0 becomes 0
  });
}
