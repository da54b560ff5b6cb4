// Parses JSON that a person wrote: comments and trailing commas pass, and a fault or a repeated key names its line.
// JSON.parse does the work where it can; the slower parser runs only if that fails or drops a key.
import { type JSONVisitor, printParseErrorCode, visit } from 'jsonc-parser';
import { type ErrorCode, LopsidedError } from '../errors.js';
import { quote } from './display.js';
import { decodeTextFile } from './text-file.js';

/** The parser recurses; no file that this package reads is nested more than a few levels. */
const MAX_DEPTH = 64;

const CAUSES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'expected a number, or text in straight double quotes',
  InvalidNumberFormat: 'expected a number',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected a colon',
  CommaExpected: 'expected a comma',
  CloseBraceExpected: 'expected a closing brace',
  CloseBracketExpected: 'expected a closing bracket',
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfComment: 'a comment is never closed',
  UnexpectedEndOfString: 'a string is never closed',
  UnexpectedEndOfNumber: 'a number is cut short',
  InvalidUnicode: 'expected four hexadecimal digits after \\u',
  InvalidEscapeCharacter: 'a backslash in a string must be doubled',
  InvalidCharacter: 'a control character in a string must be escaped',
};

/** The members of all objects in a text of strict JSON: each has the one colon that stands outside a string. */
function countWrittenKeys(text: string): number {
  let count = 0;
  let inString = false;
  for (let offset = 0; offset < text.length; offset++) {
    const character = text[offset];
    if (character === '"') inString = !inString;
    else if (character === '\\') offset++;
    else if (character === ':' && !inString) count++;
  }
  return count;
}

/** The members of all objects in a value; NaN if it is nested too deep. */
function countKeptKeys(value: unknown, depth = 1): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (depth > MAX_DEPTH) return Number.NaN;
  const children = Array.isArray(value) ? value : Object.values(value);
  let count = children === value ? 0 : children.length;
  for (const child of children) count += countKeptKeys(child, depth + 1);
  return count;
}

/** Several times slower than JSON.parse, but it knows the line of a fault and sees a repeated key. */
function parseWithLines(text: string, code: ErrorCode): unknown {
  const refuse = (lineIndex: number, problem: string): never => {
    throw new LopsidedError(code, `line ${lineIndex + 1}: ${problem}`);
  };

  const document: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [document];
  let key = '';
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else if (key !== '__proto__') parent[key] = value;
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const begin = (container: unknown[] | Record<string, unknown>, lineIndex: number): void => {
    if (open.length > MAX_DEPTH) refuse(lineIndex, `the JSON is nested more than ${MAX_DEPTH} deep`);
    add(container);
    open.push(container);
  };

  const visitor: JSONVisitor = {
    onObjectBegin: (_offset, _length, lineIndex) => begin({}, lineIndex),
    onArrayBegin: (_offset, _length, lineIndex) => begin([], lineIndex),
    onObjectEnd: () => open.pop(),
    onArrayEnd: () => open.pop(),
    onLiteralValue: add,
    onObjectProperty: (name, _offset, _length, lineIndex) => {
      if (Object.hasOwn(open[open.length - 1], name)) refuse(lineIndex, `the key ${quote(name)} is given twice`);
      key = name;
    },
    onError: (error, offset, length, lineIndex) => {
      const found =
        length > 0 ? quote(text.slice(offset, offset + length).replace(/^"|"$/g, '')) : 'the end of the file';
      refuse(lineIndex, `not valid JSON: ${CAUSES[printParseErrorCode(error)] ?? 'unexpected text'}, at ${found}`);
    },
  };
  visit(text, visitor, { allowTrailingComma: true });
  return document[0];
}

/** Parses JSON as people save it: in any encoding of `decodeTextFile`, with comments and trailing commas allowed. */
export function parseJson(source: string | Uint8Array, code: ErrorCode): unknown {
  const text = typeof source === 'string' ? source.replace(/^\ufeff+/, '') : decodeTextFile(source, code);
  if (text.trim() === '') throw new LopsidedError(code, 'the file is empty');
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return parseWithLines(text, code);
  }
  return countKeptKeys(value) === countWrittenKeys(text) ? value : parseWithLines(text, code);
}
