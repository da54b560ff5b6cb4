// Writes CSV (RFC 4180) that a spreadsheet opens without running or changing any text in it.

/** Text that would run as a formula. A leading apostrophe is here too, so that a reader can always drop one. */
const FORMULA = /^[\t\r\n']|^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]/;
/** Text that would become a number, a date, an error or a truth value: 0010, .5, Mar1, #N/A, TRUE. */
const VALUE = /^\P{L}*\d|^(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*\W*\d|^#\w|^(true|false)$/iu;

function formatCell(cell: string | number): string {
  if (typeof cell === 'number') return String(cell);
  const text = FORMULA.test(cell) || VALUE.test(cell) ? `'${cell}` : cell;
  // In some countries a spreadsheet splits cells at semicolons.
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Text that is at risk gets an apostrophe before it. Excel reads UTF-8 only after a byte-order mark. */
export function formatCsv(rows: readonly (readonly (string | number)[])[]): string {
  const text = rows.map((row) => `${row.map(formatCell).join(',')}\n`).join('');
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
