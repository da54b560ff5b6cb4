// The report of `build`: a code's codewords, the stages that found it and its figures, as text, JSON or CSV.

import type { Certificate } from '../../certificate/check.js';
import { spell } from '../../channel/spelling.js';
import { describeToken } from '../../codebook/build.js';
import { checkLimit } from '../../limits.js';
import { type BuiltCode, costsOfNodes, showCodeword } from '../../pictures/built-code.js';
import { decodeUtf8, isUtf8 } from '../../platform/bytes.js';
import { gapOf, type Solution } from '../../solver/core/solution.js';
import { codewordOf, nodeCosts } from '../../solver/core/tree.js';
import { formatCsv } from '../../text/csv.js';
import { showText, showToken } from '../../text/display.js';
import { showNumber, showPercent } from '../../text/numbers.js';
import { widthOf } from '../../text/width.js';
import { showColumns, showFacts } from './columns.js';
import { formatJson, showProvedGap } from './phrases.js';

/** A longer symbol pushes its own row out of line, rather than widen every row. */
const WIDEST_COLUMN = 24;
/** With a nearly free letter, the codewords of n symbols have n^2 / 2 letters in all. */
const MOST_CHARACTERS = 2 ** 27;

function codewordsOf({ channel, symbols, solution: { tree } }: BuiltCode): { codeword: string; cost: number }[] {
  const letterLengths = channel.spellings.map(({ length }) => length);
  const lengths = nodeCosts(tree, letterLengths);
  const total = tree.leaf.reduce((sum, node) => sum + lengths[node], 0);
  checkLimit(total, MOST_CHARACTERS, 'characters in the codewords to print');
  const costs = costsOfNodes(tree, channel);
  return symbols.map((_, symbol) => ({
    codeword: spell(codewordOf(tree, symbol), channel.spellings),
    cost: costs[tree.leaf[symbol]],
  }));
}

export function showCodewords(built: BuiltCode): string {
  const rows = codewordsOf(built).map(({ codeword, cost }, symbol) => {
    const { token, weight } = built.symbols[symbol];
    return [showToken(token), showNumber(weight), showNumber(cost), showCodeword(codeword)];
  });
  const cappedWidth = (cell: string): number => Math.min(WIDEST_COLUMN, widthOf(cell));
  return showColumns([['symbol', 'weight', 'cost', 'codeword'], ...rows], 'lrrl', cappedWidth);
}

function compare(cost: number, rival: number): string {
  if (!Number.isFinite(rival)) return 'none: it would use a forbidden pair, or overflow';
  // Sums taken in another order differ in their last digits.
  if (Math.abs(cost - rival) <= 1e-12 * cost) return `${showNumber(rival)}: the same`;
  const share = Math.abs(cost / rival - 1);
  const amount = share < 1e-4 ? 'under 0.01%' : showPercent(share);
  return `${showNumber(rival)}: this code costs ${amount} ${cost < rival ? 'less' : 'more'}`;
}

export function showSummary({ channel, symbols, solution, huffmanCost, editorCost }: BuiltCode): string {
  const { cost, lowerBound } = solution;
  const total = symbols.reduce((sum, { weight }) => sum + weight, 0);
  const gap = gapOf(solution);
  return showFacts([
    ['symbols', `${showNumber(symbols.length)}, of total weight ${showNumber(total)}`],
    ['cost', `${showNumber(cost)} units on ${channel.name}, ${showNumber(cost / total)} a symbol`],
    ['lower bound', showNumber(lowerBound)],
    ['proved gap', gap === 0 ? 'none: the code is optimal' : showProvedGap(gap)],
    ["Huffman's cost", compare(cost, huffmanCost)],
    ["editors' hints", editorCost !== undefined && compare(cost, editorCost)],
  ]);
}

export function showStages({ stages }: Solution): string {
  return showColumns([['stage', 'what it did'], ...stages.map(({ name, detail }) => [name, detail])], 'll');
}

/** Symbols are given as in a codebook. */
export function formatCodeAsJson(built: BuiltCode, withStages: boolean): string {
  const { channel, symbols, solution, huffmanCost, editorCost } = built;
  const { cost, lowerBound, proved, stages } = solution;
  const codewords = codewordsOf(built).map((entry, index) => {
    const { token, value, weight } = symbols[index];
    const name = value === undefined ? describeToken(token, 'bytes') : { symbol: value };
    return { ...name, weight, ...entry };
  });
  const provedGap = gapOf(solution);
  const report = { channel: channel.name, cost, lowerBound, provedGap, proved, huffmanCost, editorCost };
  return formatJson({ ...report, ...(withStages && { stages }), codewords });
}

/** A symbol stays the text that it is, unless it is no text or holds a control that a terminal would obey. */
export function formatCodeAsCsv(built: BuiltCode): string {
  const rows = codewordsOf(built).map(({ codeword, cost }, index) => {
    const { token, value, weight } = built.symbols[index];
    const text = isUtf8(token) ? decodeUtf8(token).replace(/[^\P{Cc}\t\r\n]/gu, showText) : showToken(token);
    return [typeof value === 'number' ? value : text, weight, cost, codeword];
  });
  return formatCsv([['symbol', 'weight', 'cost', 'codeword'], ...rows]);
}

/** One field a line: a line for each number would make a large certificate several times larger. */
export function formatCertificate(certificate: Certificate): string {
  const fields = Object.entries(certificate).map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`);
  return `{\n${fields.join(',\n')}\n}\n`;
}
