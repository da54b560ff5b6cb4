// Finds the rows that are no symbols, though they split into a symbol and a weight like any other: totals, averages,
// and captions such as "Letter counts, 2024". A summary is dropped only if its label and its figure both say so.
import { quote } from '../text/display.js';
import { sumOf } from './numbers.js';
import { type Entry, isFilled, isPhrase, type Note, refuse, YEAR } from './rows.js';

const TOTAL =
  /^((grand|sub) ?)?(totals?|totale|totaal|sum|summe|suma|somme|gesamt(ergebnis)?|insgesamt|overall|all|итого|合計|合计):?$|^(total|sum) /iu;
const AVERAGE = /^(average|avg\.?|mean|mittelwert|durchschnitt|moyenne|promedio|среднее|平均):?$|^(average|mean) /iu;
/** These figures are not checked, so such a row is dropped only beside a total or an average. */
const STATISTIC =
  /^(median|min(imum)?|max(imum)?|count|rows|distinct|unique|st(d|dev|d\.? ?dev\.?)|standard deviation|variance):?$/i;
const MOST_SUMMARIES = 8;
/** Rounded figures seldom fit exactly. */
const TOLERANCE = 0.01;

const isLabel = (text: string): boolean => [TOTAL, AVERAGE, STATISTIC].some((label) => label.test(text));
const isCapitalized = (text: string): boolean => /^\p{Lu}\p{Ll}/u.test(text);

/** Whether `weight` is the total or the average of `others`, as its label claims. */
function fits(label: string, weight: number, others: readonly number[]): boolean {
  const figure = sumOf(others) / (TOTAL.test(label) ? 1 : others.length);
  return (TOTAL.test(label) || AVERAGE.test(label)) && Math.abs(weight - figure) <= TOLERANCE * figure;
}

/** Where the summaries start, among the rows of `footer`, which all have the label of one. */
function findSummaries(labels: string[], weights: number[], footer: number[]): number | undefined {
  const symbols = labels.slice(0, footer[0]);
  const counts = weights.slice(0, footer[0]);
  // In a list of words, "mean" may be just a word. It is, if its case and the form of its weight match the other rows.
  const isWord = (row: number): boolean =>
    symbols.some(({ length }) => length > 1) &&
    (!/\p{Lu}/u.test(labels[row]) || !labels.some((text) => /\p{Ll}/u.test(text))) &&
    (Number.isInteger(weights[row]) || !counts.every(Number.isInteger));
  // The row that proves them summaries may stand below others, as in Min, Max, Average.
  for (const proof of footer.filter((row) => TOTAL.test(labels[row]) || !isWord(row))) {
    for (let start = proof; start >= footer[0]; start--) {
      const holds = (row: number): boolean => fits(labels[row], weights[row], weights.slice(0, start));
      if (holds(proof) && footer.every((row) => row < start || !isWord(row) || holds(row))) return start;
    }
  }
  return undefined;
}

/** The rows that hold symbols, from `start` up to `end`: all but a total at the top, or summaries at the bottom. */
export function findSymbolRows(entries: readonly Entry[], weights: number[], note: Note): [start: number, end: number] {
  const last = entries.length - 1;
  if (last < 2) return [0, entries.length];
  const labels = entries.map(({ symbol }, row) => (row === last && !isFilled(symbol) ? 'Total' : symbol.text));
  const footer: number[] = [];
  for (let row = last; row > 1 && row > last - MOST_SUMMARIES && isLabel(labels[row]); row--) footer.unshift(row);
  const end = findSummaries(labels, weights, footer);
  const hasTopTotal = TOTAL.test(labels[0]);
  if (end !== undefined || (hasTopTotal && fits(labels[0], weights[0], weights.slice(1)))) {
    for (const row of end ? footer.filter((row) => row >= end) : [0]) {
      const what = TOTAL.test(labels[row]) ? 'the totals row' : `${quote(labels[row])}, which sums up the rows above`;
      note(entries[row].line, `skipped ${what}`);
    }
    return end ? [0, end] : [1, entries.length];
  }

  // Other labelled rows may be symbols, unless the rest are letters. An unknown label is suspect if its figure fits.
  const sum = sumOf(weights.slice(0, last));
  const isFigure = labels[last].length > 2 && [sum, sum / last].includes(weights[last]) && new Set(weights).size > 1;
  for (const row of new Set([...footer, ...(isFigure ? [last] : []), ...(hasTopTotal ? [0] : [])])) {
    const { line, symbol } = entries[row];
    const isTotal = TOTAL.test(symbol.text);
    const isKin = (text: string): boolean => (isTotal ? TOTAL.test(text) : isCapitalized(text) && isLabel(text));
    if (isKin(symbol.text) && labels.every((text) => text.length <= 2 || isKin(text))) {
      const rest = sumOf(weights) - weights[row];
      const kind = isTotal ? 'a totals row' : AVERAGE.test(symbol.text) ? 'an average' : 'a summary';
      const figure = isTotal ? `add up to ${rest}` : `average ${rest / last}`;
      refuse(line, `${quote(symbol.text)} looks like ${kind}, but the other rows ${figure}; remove it`);
    }
    note(line, `kept ${quote(symbol.text)} as a symbol; remove it if it is a total or another summary`);
  }
  return [0, entries.length];
}

/** Looks at the first and the last row of a table whose other symbols are not phrases. */
export function checkCaptions(entries: readonly Entry[], hasHeader: boolean, note: Note): void {
  const first = entries[0];
  const last = entries[entries.length - 1];
  if (entries.length < 3 || ![first, last].some(({ symbol }) => isPhrase(symbol.text))) return;
  if (entries.slice(1, -1).some(({ symbol }) => isPhrase(symbol.text))) return;
  if (!hasHeader && isPhrase(first.symbol.text)) {
    const shown = quote(first.symbol.text);
    if (YEAR.test(first.weight.text) || entries.slice(1).every(({ symbol }) => symbol.text.length <= 2)) {
      refuse(first.line, `${shown} may be a title or a symbol; put the header "symbol", "weight" above the symbols`);
    }
    note(first.line, `kept ${shown} as a symbol; remove it if it is a title`);
  }
  if (isPhrase(last.symbol.text)) {
    note(last.line, `kept ${quote(last.symbol.text)} as a symbol; remove it if it is a footer`);
  }
}
