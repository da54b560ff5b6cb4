// Turns a table that is not JSON into rows. `uniq -c` output and lone weights are known by the shape of every line.
// Any other table is split in the way that turns most of its lines into data: as CSV, at drawn bars, or at spaces.
import { quote } from '../text/display.js';
import { readCsvRows, splitPlainly } from './csv-rows.js';
import { isKnownHeader, isRankName, isSymbolName, isWeightName, looksLikeData } from './header.js';
import { isNumber } from './numbers.js';
import { type Cell, EMPTY_CELL, type Line, type Note, numberRows, type Row, refuse, withHeader, YEAR } from './rows.js';

const SAMPLE_LINES = 200;
/** No row is longer, and a regular expression can overflow the stack on a line of some millions. */
const LONGEST_LINE = 2 ** 20;
/** In order of trust: commas also occur inside the numbers of a file that is separated by something else. */
const SEPARATORS = ['\t', ';', '|', ','];
/** Excel's way of declaring the separator. */
const DECLARATION = /^"?sep=([^\r\n])"?[\t;,]*(?=[\r\n])/i;
/** A line drawn across a table, or the types that R prints under a header. */
const RULE = /^(?=[-=+|:\s\u2500-\u257f]+$).*([-=\u2500-\u257f]{2}|[|:]-|-[|:])|^(\s*<\w+>){2,}\s*$/;
/** What psql, MySQL and pandas print under a table. */
const TRAILER = /^(\(\d+ rows?\)|\d+ rows? in set.*|\[\d+ rows x \d+ columns\]|(Name: .*, )?dtype: \w+)$/;
const COMMENT = /^# +\D/;
/** A symbol and a weight with a mark between them, as in "e: 12" and "e = 12", but not in "9 12:30". */
const MARKED_PAIR = /^(?!.*\s\d+:\d)(.+)(?::|=>?|->|\s[-\u2013](?=\s))\s*([^\s:=]+(?: %)?)\s*$/;
/** Several pairs on a line, as in "e 12, t 9" and "e=12 t=9". */
const RUN_ON = /[\s:=][\d.]+%?[,;] *[^\s\d]\S{0,40}[\s:=]+[\d.]|[:=] ?[\d.]+%? \S{1,40} ?[:=] ?[\d.]/;
/** A cell in double quotes, with R's or CSV's way of writing one inside; Python's ' '; "5 %"; or a run without spaces. */
const WORD = /[ \t]?(?:"(?:\\"|""|[^"]){1,1000}"(?!\S)|' '|(?<!^)[\d.,]{1,40} %(?!\S)|[^ \t]+)/g;

function cellOf(written: string): Cell {
  const text = written.trim() || written;
  return { text: /^".+"$/.test(text) ? text.slice(1, -1).replace(/\\"|""/g, '"') : text };
}

/** The rows of `uniq -c`: a count at the right of 7 columns (GNU) or 4 (BSD), one space, and the symbol as it is. */
function readCounted(lines: readonly Line[], note: Note): Row[] | undefined {
  const width = /^ +\d+/.exec(lines.find(({ text }) => text.startsWith(' '))?.text ?? '')?.[0].length;
  if (width !== 7 && width !== 4) return undefined;
  const shape = new RegExp(`^( *\\d+(?<=^.{${width}})|\\d{${width},}) (.*)$`, 's');
  const pairs = lines.map(({ text }) => shape.exec(text)?.slice(1) ?? []);
  if (pairs.some(({ length }) => length === 0)) return undefined;
  // Aligned columns of other kinds only look like it: CSV, padded symbols, a rank, a third column.
  const isOtherForm = ([count, rest]: string[], index: number): boolean =>
    /^\s*[,;|\t].|^ +\S/.test(rest) ||
    (width === 4 && (Number(count) === index + 1 || /^[\d.,%]+ +\S|\S +[\d.,%]+$/.test(rest)));
  const isRightAligned = pairs.every(([, rest]) => rest.length === pairs[0][1].length && /^ *\S+$/.test(rest));
  if (pairs.every(isOtherForm) || (isRightAligned && pairs.some(([, rest]) => rest.startsWith(' ')))) return undefined;

  note(lines[0].line, 'read as the output of uniq -c: a count in column 1, then its symbol');
  const padding = pairs.reduce((least, [, rest]) => Math.min(least, rest.length - rest.trimEnd().length), Infinity);
  if (padding > 0) note(lines[0].line, 'dropped the spaces that end every line');
  const rows: Row[] = [];
  for (const [index, [count, rest]] of pairs.entries()) {
    const { line } = lines[index];
    if (rest.length === padding) note(line, 'skipped the count of empty lines');
    else rows.push({ line, cells: [{ text: count.trim() }, { text: rest.slice(0, rest.length - padding) }] });
  }
  return withHeader(['count', 'symbol'], rows);
}

/** One weight a line, perhaps under a name. It gives up if a space or a comma in a number might separate columns. */
function readLoneWeights(lines: readonly Line[], note: Note): Row[] | undefined {
  const name = /^\p{L}[\p{L} _]*$/u.exec(cellOf(lines[0].text).text)?.[0];
  const body = name ? lines.slice(1) : lines;
  const mayBeTwo = name && !name.includes(' ') && isWeightName(name) ? /\d[ \t]+[\d[]/ : /^\s*\d+,\d|\d[ \t]+[\d[]/;
  if (body.length === 0 || body.some(({ text }) => !isNumber(cellOf(text)) || mayBeTwo.test(text))) return undefined;
  if (name && (isSymbolName(name) || isRankName(name)))
    refuse(lines[0].line, `${quote(name)} has no weights beside it`);
  const gap = body.find(({ line }, index) => line !== body[0].line + index);
  if (gap) refuse(gap.line - 1, 'a blank line among lone weights may be a missing one; remove it, or write 0');
  note(body[0].line, 'took each line as a weight, for the symbols 0, 1, 2 and so on');
  return numberRows(body.map(({ line, text }) => ({ line, cells: [cellOf(text)] })));
}

/** Bars between the cells, and perhaps around them. Spaces are only layout, and so is Markdown's markup. */
function splitAtBars(text: string, isMarkdown: boolean): Cell[] {
  const inner = text.trim().replace(/^[|\u2502\u2503](.*)[|\u2502\u2503]$/, '$1');
  if (!isMarkdown) return inner.split(/[|\u2502\u2503]/).map((cell) => cellOf(cell.trim()));
  return inner.split(/(?<!\\)\|/).map((padded) => {
    const cell = padded.trim();
    const [, , code = ''] = /^(`+) ?(.+?) ?\1$/.exec(cell) ?? [];
    if (/[^`]/.test(code)) return { text: code.replaceAll('\\|', '|') };
    return cellOf(cell.replace(/^\*\*([^*]+)\*\*$|\\([\\|*_`#<>[\]])/g, '$1$2'));
  });
}

/** Cells with spaces between them. With `joinsWords`, words one space apart are one cell, unless one is a number. */
function splitAtSpaces(text: string, joinsWords = false): Cell[] {
  const cells: string[] = [];
  let wordEnd = -1;
  for (const { 0: written, index } of text.matchAll(WORD)) {
    const isWord = joinsWords && !/^\s?"/.test(written) && !isNumber({ text: written.trim() });
    if (isWord && index === wordEnd && written[0] === ' ') cells[cells.length - 1] += written;
    else cells.push(written);
    wordEnd = isWord ? index + written.length : -1;
  }
  return cells.map(cellOf);
}

/** Columns with spaces, or a mark such as a colon, between them. A symbol may be a phrase, and so may a name. */
function readSpaced(lines: readonly Line[], note: Note): Row[] {
  const holdsDigit = ({ text }: Line): boolean => !COMMENT.test(text) && /\b\d/.test(text);
  const data = lines.filter(holdsDigit).slice(0, SAMPLE_LINES);
  if (data.length > 0 && data.every(({ text }) => RUN_ON.test(text))) {
    refuse(data[0].line, 'this line holds several weights; write one symbol and its weight a line');
  }
  const splitAtMark = (text: string): Cell[] => (MARKED_PAIR.exec(text)?.slice(1) ?? [text]).map(cellOf);
  if (2 * data.filter(({ text }) => splitAtMark(text).slice(1).some(isNumber)).length > data.length) {
    return lines.map(({ line, text }) => ({ line, cells: splitAtMark(text) }));
  }
  const start = lines.findIndex((line) => holdsDigit(line) && splitAtSpaces(line.text).some(isNumber));
  // If the header has a name for every word of a row, each word is a column. An indented header may omit the first.
  const above = lines[start - 1]?.text.replace(/^# +\D.*/, '') ?? '';
  const names = splitAtSpaces(above).length;
  const allHave = (count: number): boolean => data.every(({ text }) => splitAtSpaces(text).length === count);
  const joinsWords = !allHave(names) && !(above.startsWith(' ') && allHave(names + 1));
  const width = splitAtSpaces(data[data.length >> 1]?.text ?? '', joinsWords).length;
  // Where each row is one character, one space and a weight, a row that starts with two spaces is the space's.
  const isOfCharacters = data.every(({ text }) => /^. \S+$/u.test(text));
  return lines.map(({ line, text }, index) => {
    if (COMMENT.test(text)) return { line, cells: [cellOf(text)] };
    if (index < start) {
      const splits = [splitAtSpaces(text), splitAtSpaces(text, true)];
      const fitting = [width, width - 1].flatMap((count) => splits.filter(({ length }) => length === count));
      return { line, cells: fitting[0] ?? [cellOf(text)] };
    }
    if (!isOfCharacters || !text.startsWith('  ')) return { line, cells: splitAtSpaces(text, joinsWords) };
    note(line, 'took the first space as a symbol');
    return { line, cells: [{ text: ' ' }, cellOf(text)] };
  });
}

/** The separator that splits the most lines into data, or none if spaces split more of them. */
function findSeparator(sample: readonly Line[]): string | undefined {
  const split = (written: string, separator: string): Row => {
    const text = written.replace(/"((?:""|[^"]){1,1000})"/g, (_, inner) => inner.replaceAll(separator, '_'));
    return splitPlainly({ line: 0, text }, separator);
  };
  const splits = SEPARATORS.map((separator) => sample.map(({ text }) => split(text, separator)));
  const counts = splits.map((rows) => rows.filter(looksLikeData).length);
  const most = Math.max(...counts);
  const likely = [...SEPARATORS.keys()].filter((index) => most === 0 || 2 * counts[index] > most);
  const named = likely.find((index) => splits[index].some(isKnownHeader));
  const best = named ?? (most === 0 ? SEPARATORS.length - 1 : likely[0]);
  const separator = SEPARATORS[best];
  if (!sample[0].text.includes(' ') && isKnownHeader(splits[best][0])) return separator;

  const spaced = sample
    .filter(({ text }) => !looksLikeData(split(text.replace(/(?<=\d),(?=\d)/g, ''), separator)))
    .map(({ line, text }) => ({ line, cells: splitAtSpaces(text) }))
    .filter(looksLikeData);
  if (spaced.length !== counts[best]) return spaced.length > counts[best] ? undefined : separator;
  if (most === 0) return sample.some(({ text }) => text.includes(separator)) ? separator : undefined;
  // "e 17,40" splits at either. Its comma is a decimal mark, unless a header has one too or the symbols would repeat.
  const symbols = new Set(spaced.map(({ cells }) => cells.find((cell) => !isNumber(cell))?.text));
  const hasHeader = sample.some(({ text }) => /\p{L}"?, ?"?\p{L}/u.test(text));
  return separator === ',' && !hasHeader && symbols.size === spaced.length ? undefined : separator;
}

/** R and pandas print no name above their row labels, so the header is one cell short. Gives it an empty first cell. */
function alignHeader(rows: Row[], lines: readonly Line[], hasTrailer = false): Row[] {
  const start = rows.findIndex(looksLikeData);
  const header = rows[start - 1];
  const body = rows.slice(start);
  if (!header || body.some(({ cells }) => cells.length !== header.cells.length + 1)) return rows;
  // A lone name might be a title, and a cell too many might be half a number, so each needs a further sign.
  const written = lines.find(({ line }) => line === header.line)?.text ?? '';
  const isLabelled = ({ cells: [label, next] }: Row): boolean => /^\d+$/.test(label.text) || label.text === next.text;
  const isShort =
    header.cells.length === 1
      ? hasTrailer || /^( +\S+|"\w+"|count|word|token) *$/.test(written)
      : /^\s/.test(written) || (body.every(isLabelled) && !(written.includes(',') && isNumber(body[0].cells[1])));
  return isShort ? rows.with(start - 1, { ...header, cells: [EMPTY_CELL, ...header.cells] }) : rows;
}

/** In a printed table only its place tells a cell's column, so a row with a cell more or fewer cannot be read. */
function checkWidths(rows: readonly Row[]): void {
  const first = rows.find(looksLikeData);
  const odd = rows.find((row) => row.cells.length !== first?.cells.length && looksLikeData(row));
  if (!first || !odd) return;
  const problem = `this row has ${odd.cells.length} cells, but line ${first.line} has ${first.cells.length}`;
  refuse(odd.line, `${problem}; put a symbol that holds a space in double quotes, and write a bar as \\|`);
}

/** The rows of a table, and whether it is CSV with commas, in which a point is all but surely a decimal mark. */
export function readTextRows(source: string, note: Note): { rows: Row[]; favoursPoint: boolean } {
  const declared = DECLARATION.exec(source)?.[1];
  const text = source.replace(DECLARATION, '');
  const lines: Line[] = [];
  const rules: Line[] = [];
  text.split(/\r\n|\r|\n/).forEach((written, index) => {
    if (written.length > LONGEST_LINE) refuse(index + 1, 'this line is too long to be a row of a table');
    if (written.trim()) (RULE.test(written) ? rules : lines).push({ line: index + 1, text: written });
  });
  const trailer = lines.length > 1 && TRAILER.test(lines[lines.length - 1].text.trim()) ? lines.pop() : undefined;
  if (trailer) note(trailer.line, `skipped ${quote(trailer.text)} below the table`);
  if (lines.length === 0) return { rows: [], favoursPoint: false };
  const simple = declared ? undefined : (readCounted(lines, note) ?? readLoneWeights(lines, note));
  if (simple) return { rows: simple, favoursPoint: false };

  const sample = lines.slice(0, SAMPLE_LINES);
  const separator = declared ?? findSeparator(sample);
  const mostHave = (mark: RegExp): boolean => 2 * sample.filter((line) => mark.test(line.text)).length > sample.length;
  // Bars with no rule, border or padding are CSV's.
  const hasBars =
    separator === '|'
      ? !declared && (rules.length > 0 || mostHave(/^\|.*\|\s*$|\S\s+\|\s+\S/))
      : mostHave(/\s[\u2502\u2503]/);
  const drawn = new Set([...rules, trailer].map((line) => line?.line));
  const isInTable = ({ line, cells }: Row): boolean => !drawn.has(line) && cells.some((cell) => cell.text !== '');
  if (separator && !hasBars) {
    const rows = readCsvRows(text, lines, separator, note).filter(isInTable);
    return { rows: alignHeader(rows, lines), favoursPoint: separator === ',' };
  }
  const isMarkdown = rules.some((rule) => rule.text.includes('|') && !rule.text.includes('+'));
  const rows: Row[] = hasBars
    ? lines.map((line) => ({ line: line.line, cells: splitAtBars(line.text, isMarkdown) })).filter(isInTable)
    : alignHeader(readSpaced(lines, note), lines, trailer !== undefined);
  checkWidths(rows);
  // A rule under the first row marks it as the header, unless it holds what could be a weight.
  const [first] = rows;
  const isUnderlined = first?.cells.length > 1 && drawn.has(first.line + 1);
  const isHeader = isUnderlined && first.cells.every((cell) => !isNumber(cell) || YEAR.test(cell.text));
  return { rows: isHeader ? rows.with(0, { ...first, isHeader }) : rows, favoursPoint: false };
}
