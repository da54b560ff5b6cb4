// Turns a table in JSON into rows. It walks the syntax tree, not a parsed value, which would lose the lines, move the
// keys that are digits to the front, and round a weight that is too small to zero.
import { type Node, parseTree } from 'jsonc-parser';
import { quote } from '../text/display.js';
import { parseJson } from '../text/json.js';
import { isSymbolName, isWeightName } from './header.js';
import { type Cell, EMPTY_CELL, type Note, numberRows, PAIR, type Row, refuse, withHeader } from './rows.js';

const SHAPES = 'expected {"a": 5, ...}, [["a", 5], ...] or [{"symbol": "a", "weight": 5}, ...]';
const TABLE_KEY = /^(symbols|data|table|items|rows|entries)$/i;
/** Among more keys than this, "count" is a word that was counted, and not the name of a column. */
const MOST_COLUMNS = 4;

/** What every step of the walk needs. */
interface Source {
  readonly lineOf: (node: Node) => number;
  /** A row stands on the line of its last cell, which most often is the weight. */
  readonly rowOf: (nodes: readonly (Node | undefined)[]) => Row;
  readonly note: Note;
  /** The user will choose among the columns, so none may be left out. */
  readonly keepsColumns: boolean;
}

/** A list's items, an object's members, or a member's key and value. */
const partsOf = (node: Node | undefined): Node[] => node?.children ?? [];
const membersOf = (node: Node): Node[][] => partsOf(node).map(partsOf);
const byKey = (node: Node): Map<string, Node> => new Map(membersOf(node).map(([key, value]) => [key.value, value]));
const isContainer = ({ type }: Node): boolean => type === 'object' || type === 'array';

/** A list of weights, of rows, or of records. */
function readList(items: readonly Node[], { lineOf, rowOf }: Source): Row[] {
  const [first] = items;
  const odd = items.find(({ type }) => type !== first.type);
  if (odd) refuse(lineOf(odd), `this item is not of the same kind as the first; ${SHAPES}`);
  if (first.type === 'number') return numberRows(items.map((item) => rowOf([item])));
  if (first.type === 'object' && items.every((item) => partsOf(item).length === 1)) {
    return withHeader(PAIR, items.flatMap(membersOf).map(rowOf));
  }
  if (partsOf(first).length < 2) refuse(lineOf(first), SHAPES);
  if (first.type === 'array') return items.map((item) => rowOf(item.children?.length ? item.children : [item]));
  const names = [...byKey(first).keys()];
  const rowFor = (record: Map<string, Node>): Row => rowOf(names.map((name) => record.get(name)));
  const rows = items.map((item) => ({ ...rowFor(byKey(item)), line: lineOf(item) }));
  return withHeader(names, rows);
}

/** pandas' "split" form: rows under "data", their labels under "index" and their names under "columns". */
function readSplit(members: readonly Node[][], { rowOf }: Source): Row[] | undefined {
  const [names, index, data] = ['columns', 'index', 'data'].map((name) =>
    partsOf(members.find(([key, value]) => key.value === name && value.type === 'array')?.[1]),
  );
  if (data.length === 0 || (names.length === 0 ? index.length === 0 : data[0].type !== 'array')) return undefined;
  // With two columns or more, an index that only numbers the rows is left out.
  const isLabelled = names.length < 2 || index.some(({ type, value }) => type !== 'number' || value >= data.length);
  const rows = data.map((item, at) => rowOf([...(isLabelled ? [index[at]] : []), ...(item.children ?? [item])]));
  const header = names.length === 0 ? ['data'] : names.map(({ value }) => String(value));
  return withHeader(isLabelled ? ['', ...header] : header, rows);
}

/** Objects with the same keys, inside an object. Either level of keys may name the columns; the other labels the rows. */
function readGrid(members: readonly Node[][], { lineOf, rowOf, keepsColumns }: Source): Row[] | undefined {
  if (members.length < 2 || members.some(([, value]) => value.type !== 'object')) return undefined;
  const records = members.map(([, value]) => byKey(value));
  const outer = members.map(([key]): string => key.value);
  const inner = [...records[0].keys()];
  const isNumbered = records.every((record) => [...record.keys()].every((key) => /^\d+$/.test(key)));
  const isEven = (record: Map<string, Node>): boolean =>
    record.size === inner.length && [...record].every(([key, value]) => records[0].has(key) && !isContainer(value));
  if (!records.every(isEven)) {
    // Taken alone, one column of a data frame would give its row numbers as the symbols.
    if (isNumbered) refuse(lineOf(members[0][0]), 'the columns of this data frame differ in their keys');
    return undefined;
  }
  // A column holds values of one type. Where that does not decide, names do, and then the shorter side.
  const isMixed = (nodes: (Node | undefined)[]): boolean =>
    ['string', 'number'].every((type) => nodes.some((node) => node?.type === type));
  const namesWeight = (keys: string[]): boolean => keys.length <= MOST_COLUMNS && keys.some(isWeightName);
  const innerAreNames =
    isMixed([...records[0].values()]) ||
    (!isMixed(records.map((record) => record.get(inner[0]))) &&
      ((namesWeight(inner) && !namesWeight(outer)) || inner.length < outer.length));
  if (innerAreNames) {
    const rows = members.map(([key], at) => rowOf([key, ...inner.map((name) => records[at].get(name))]));
    return withHeader(['', ...inner], rows);
  }
  // Keys that are not row numbers are the symbols, so one object named for weights is a table by itself.
  if (outer.filter(isWeightName).length === 1 && !isNumbered && !keepsColumns) return undefined;
  const rows = membersOf(members[0][1]).map(([key]) => rowOf([key, ...records.map((record) => record.get(key.value))]));
  return withHeader(['', ...outer], rows);
}

/** Lists side by side, each a column under its key. */
function readColumns(members: readonly Node[][], { lineOf, rowOf, keepsColumns }: Source): Row[] | undefined {
  const lists = members.filter(([, value]) => value.type === 'array' && !partsOf(value).some(isContainer));
  const [symbols, weights] = [isSymbolName, isWeightName].map((isName) => lists.find(([key]) => isName(key.value)));
  const hasTexts = lists.some(([, list]) => partsOf(list)[0]?.type === 'string');
  const areEven = lists.length > 1 && new Set(lists.map(([, list]) => partsOf(list).length)).size === 1;
  const columns = areEven && (hasTexts || symbols || keepsColumns) ? lists : symbols && weights && [symbols, weights];
  if (!columns) return undefined;
  const [first, second] = columns.map(([, list]) => partsOf(list).length);
  if (first !== second) refuse(lineOf(columns[0][0]), `there are ${first} symbols but ${second} weights`);
  const names = columns.map(([key]) => key.value);
  const rows = Array.from({ length: first }, (_, at) => rowOf(columns.map(([, list]) => partsOf(list)[at])));
  return withHeader(names, rows);
}

/** A list, a data frame, a table under one of an object's keys, or else weights by symbol. */
function readNode(node: Node | undefined, source: Source): Row[] {
  if (!node?.children?.length) return [];
  if (node.type === 'array') return readList(node.children, source);
  const members = membersOf(node);
  const frame = readSplit(members, source) ?? readGrid(members, source) ?? readColumns(members, source);
  if (frame) return frame;
  const isTableKey = (key: string): boolean => members.length === 1 || isWeightName(key) || TABLE_KEY.test(key);
  const tables = members.filter(([key, value]) => isContainer(value) && isTableKey(key.value));
  if (tables.length !== 1) return withHeader(PAIR, members.map(source.rowOf));
  const [[key, table]] = tables;
  const remark = `read the table under ${quote(key.value)} and nothing beside it`;
  if (members.length > 1) source.note(source.lineOf(key), remark);
  return readNode(table, source);
}

/** The rows of a JSON table, in the order written. */
export function readJsonRows(text: string, keepsColumns: boolean, note: Note): Row[] {
  // This call only checks the text, because `parseTree` would read on past a fault.
  parseJson(text, 'INVALID_TABLE');
  const lineByOffset = new Uint32Array(text.length);
  let line = 0;
  for (const { 0: written, index } of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    lineByOffset.fill(++line, index, index + written.length);
  }
  const lineOf = (node: Node | undefined): number => lineByOffset[node?.offset ?? 0];
  const cellOf = (node: Node | undefined): Cell => {
    if (!node || node.type === 'null') return EMPTY_CELL;
    if (node.type === 'string') return { text: node.value };
    const written = text.slice(node.offset, node.offset + node.length);
    return node.type === 'number' ? { text: written, number: node.value } : { text: written };
  };
  const rowOf: Source['rowOf'] = (nodes) => ({ line: lineOf(nodes.findLast(Boolean)), cells: nodes.map(cellOf) });
  return readNode(parseTree(text, [], { allowTrailingComma: true }), { lineOf, rowOf, note, keepsColumns });
}
