// "Letter counts, 2024" is a title or a footer, but it splits into a symbol and a weight like any row.
import { quote } from '../visible.js';
import { type Entry, type Note, refuse } from './rows.js';

export function isPhrase(text: string): boolean {
  return /\p{L}{2}\S?\s+\S/u.test(text);
}

/** Looks at the first and the last row of a CSV table whose other symbols are not phrases. */
export function checkCaptions(entries: readonly Entry[], hasHeader: boolean, note: Note): void {
  if (entries.length < 3 || entries.slice(1, -1).some(({ symbol }) => isPhrase(symbol.text))) return;
  const [first, last] = [entries[0], entries[entries.length - 1]];
  if (!hasHeader && isPhrase(first.symbol.text)) {
    const advice = 'put the header "symbol", "weight" above the first symbol';
    refuse(first.line, `${quote(first.symbol.text)} may be a title or a symbol; ${advice}`);
  }
  if (isPhrase(last.symbol.text)) {
    note(last.line, `kept ${quote(last.symbol.text)} as a symbol; remove it if it is a footer`);
  }
}
