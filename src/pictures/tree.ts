// The picture of a code: its tree, with each leaf as deep as its codeword costs.

import type { Channel } from '../channel/channel.js';
import { hasState } from '../channel/graph.js';
import { spell } from '../channel/spelling.js';
import { type CodeTree, codewordOf } from '../solver/core/tree.js';
import { showCount, showNumber } from '../text/numbers.js';
import { shorten, widthOf } from '../text/width.js';
import { type BuiltCode, costsOfNodes, showCodeword } from './built-code.js';
import { showSymbol } from './joiners.js';
import { shortenApart } from './labels.js';
import {
  CENTRED,
  COLOURS,
  COLUMN,
  card,
  element,
  FIXED_WIDTH,
  MARGIN,
  MUTED,
  RIGHT_ALIGNED,
  round,
  stroke,
  text,
  WIDTH,
} from './svg.js';

export const MOST_LEAVES = 64;
const ROW = 18;
/** The most columns of text in each part of a leaf's caption. A part with none is left out. */
type Columns = Readonly<Record<'label' | 'weight' | 'codeword', number>>;
const CARD_COLUMNS: Columns = { label: 32, weight: 13, codeword: 26 };
/** A name is cut to no fewer columns than this to make room for its codeword. */
const FAIR_LABEL_COLUMNS = 32;
/** The space before each part of a caption, and before the root. */
const SPACES = { label: 8, weight: 16, codeword: 16, root: 6 };
/** The least width of the tree itself, beside its captions. */
const LEAST_TREE_WIDTH = 100;
/** The axis and its caption. */
const FOOT = 40;
const LETTER_COLOURS = ['#0b62c4', '#d55e00', '#00875f', '#b0489a', '#a67c00', '#3aa0d8'];

/** One tree, ready to draw: the cost of each node, and the leaves that are shown with their captions. */
interface Figure {
  readonly tree: CodeTree;
  readonly costs: Float64Array;
  readonly leaves: readonly ({ readonly node: number } & Readonly<Record<keyof Columns, string>>)[];
}

/** Where things stand across a picture. Trees that share a scale can be compared by eye. */
interface Scale {
  readonly deepest: number;
  readonly columns: Columns;
  readonly weightX: number;
  readonly codewordX: number;
  xOf(cost: number): number;
}

type Alphabet = Pick<BuiltCode, 'channel' | 'symbols'>;

export function colourOf(letter: number): string {
  return LETTER_COLOURS[letter] ?? COLOURS.theirs;
}

/** The row of each node on the way to these leaves. A parent stands midway between its outer children. */
function layOut({ parent, letter }: CodeTree, leaves: readonly number[]): Map<number, number> {
  const children = new Map<number, number[]>();
  const seen = new Set([0]);
  for (const leaf of leaves) {
    for (let node = leaf; !seen.has(node); node = parent[node]) {
      seen.add(node);
      children.set(parent[node], [...(children.get(parent[node]) ?? []), node]);
    }
  }
  const rows = new Map<number, number>();
  const visited: number[] = [];
  for (const stack = [0]; stack.length > 0; ) {
    const node = stack.pop() as number;
    const below = children.get(node)?.sort((left, right) => letter[right] - letter[left]);
    if (below) visited.push(node);
    else rows.set(node, rows.size);
    stack.push(...(below ?? []));
  }
  for (const node of visited.reverse()) {
    const places = (children.get(node) ?? []).map((child) => rows.get(child) ?? 0);
    rows.set(node, (Math.min(...places) + Math.max(...places)) / 2);
  }
  return rows;
}

function drawLegend(channel: Channel): string {
  const { costs, spellings } = channel;
  // Where a cost depends on the letter before, only the least can be given.
  const sign = hasState(channel) ? '\u2265' : '=';
  const labels = costs
    .slice(0, LETTER_COLOURS.length)
    .map((cost, letter) => shorten(`${shorten(showCodeword(spellings[letter]), 9)} ${sign} ${showNumber(cost)}`, 14));
  if (costs.length > labels.length) labels.push('others');
  let x = MARGIN;
  const entries = labels.map((label, letter) => {
    const entry = stroke(`M${round(x)} 78h12`, colourOf(letter), 3) + text(x + 16, 82, label, FIXED_WIDTH);
    x += 26 + COLUMN * widthOf(label);
    return entry;
  });
  return entries.join('');
}

function figureOf({ channel, symbols }: Alphabet, tree: CodeTree): Figure {
  const heaviest = [...symbols.keys()].sort((left, right) => symbols[right].weight - symbols[left].weight);
  const leaves = heaviest.slice(0, MOST_LEAVES).map((symbol) => ({
    node: tree.leaf[symbol],
    label: showSymbol(symbols[symbol].token),
    weight: showNumber(symbols[symbol].weight),
    codeword: showCodeword(spell(codewordOf(tree, symbol), channel.spellings)),
  }));
  return { tree, costs: costsOfNodes(tree, channel), leaves };
}

/** The columns that the captions and their headings take, up to the `most` of each part. */
function columnsOf(figures: readonly Figure[], most?: Columns): Columns {
  const leaves = figures.flatMap((figure) => figure.leaves);
  const widest = (part: keyof Columns): number => {
    // A width is counted as `shorten` counts it.
    const widths = leaves.map((leaf) => Math.max(widthOf(leaf[part]), Array.from(leaf[part]).length));
    return Math.min(Math.max(part.length, ...widths), most?.[part] ?? Number.POSITIVE_INFINITY);
  };
  return { label: widest('label'), weight: widest('weight'), codeword: widest('codeword') };
}

function roomFor(columns: Columns, ...parts: (keyof Columns)[]): number {
  return parts.reduce((sum, part) => sum + (columns[part] && SPACES[part] + COLUMN * columns[part]), 0);
}

/** Gives up the weights first, and then the codewords, until the names have fair room. */
function columnsWithin(figures: readonly Figure[], width: number): Columns {
  const whole = columnsOf(figures);
  const choices = [whole, { ...whole, weight: 0 }, { ...whole, weight: 0, codeword: 0 }].map((columns) => {
    const room = width - SPACES.root - LEAST_TREE_WIDTH - SPACES.label - roomFor(columns, 'weight', 'codeword');
    return { ...columns, label: Math.min(whole.label, Math.floor(room / COLUMN)) };
  });
  return choices.find(({ label }) => label >= Math.min(whole.label, FAIR_LABEL_COLUMNS)) ?? choices[choices.length - 1];
}

function scaleFor(figures: readonly Figure[], columns: Columns, start: number, end: number): Scale {
  const left = start + SPACES.root;
  const right = end - roomFor(columns, 'label', 'weight', 'codeword');
  const codewordX = end - COLUMN * columns.codeword;
  const weightX = end - roomFor(columns, 'codeword');
  const deepest = Math.max(...figures.flatMap(({ costs, leaves }) => leaves.map(({ node }) => costs[node]))) || 1;
  return { deepest, columns, weightX, codewordX, xOf: (cost) => round(left + (right - left) * (cost / deepest)) };
}

/** Lines across the tree at round costs, each with its figure below, as many as there is room for. */
function drawAxis({ deepest, xOf }: Scale, top: number, bottom: number): string {
  const power = 10 ** Math.floor(Math.log10(deepest / 10));
  const labelOf = (cost: number): string => String(Number(cost.toPrecision(6)));
  const fits = (size: number): boolean =>
    deepest / size <= 12 && xOf(size) - xOf(0) >= COLUMN * (labelOf(11 * size).length + 1);
  const spacing = [1, 2, 5, 10, 20, 50].map((factor) => factor * power).find(fits);
  const ticks = spacing
    ? Array.from({ length: Math.floor(deepest / spacing) + 1 }, (_, index) => index * spacing)
    : [0];
  const tick = (cost: number): string =>
    stroke(`M${xOf(cost)} ${top}V${bottom}`, COLOURS.rule) + text(xOf(cost), bottom + 15, labelOf(cost), CENTRED);
  return ticks.map(tick).join('');
}

function bottomOf({ leaves }: Figure, top: number): number {
  return top + ROW * leaves.length + 4;
}

/** The tree on its side, each edge as long as its letter costs. */
function drawFigure(figure: Figure, scale: Scale, top: number): string {
  const { deepest, columns, weightX, codewordX, xOf } = scale;
  const { tree, costs, leaves } = figure;
  const leafNodes = leaves.map(({ node }) => node);
  const rows = layOut(tree, leafNodes);
  const yOf = (node: number): number => round(top + ROW * ((rows.get(node) ?? 0) + 0.5));
  const bottom = bottomOf(figure, top);

  const nodes = [...rows.keys()].filter((node) => node > 0);
  const edges = nodes.map((node) => {
    const above = tree.parent[node];
    const path = `M${xOf(costs[above])} ${yOf(above)}V${yOf(node)}H${xOf(costs[node])}`;
    return stroke(path, colourOf(tree.letter[node]), 1.6);
  });
  const dot = (node: number, radius: number): string =>
    element('circle', { cx: xOf(costs[node]), cy: yOf(node), r: radius });
  const names = shortenApart(
    leaves.map(({ label }) => label),
    columns.label,
  );
  const cell = (part: keyof Columns, x: number, y: number, content: string, style = {}): string =>
    columns[part] > 0 ? text(x, y, shorten(content, columns[part]), style) : '';
  const labels = leaves.map(({ node, weight, codeword }, index) =>
    [
      dot(node, 3),
      text(xOf(costs[node]) + SPACES.label, yOf(node) + 4, names[index]),
      cell('weight', weightX, yOf(node) + 4, weight, RIGHT_ALIGNED),
      cell('codeword', codewordX, yOf(node) + 4, codeword),
    ].join(''),
  );
  return [
    drawAxis(scale, top, bottom),
    text(Math.max(60, xOf(deepest / 2)), bottom + 33, 'cost of the codeword', CENTRED),
    cell('weight', weightX, top - 4, 'weight', RIGHT_ALIGNED),
    cell('codeword', codewordX, top - 4, 'codeword', MUTED),
    ...edges,
    ...[0, ...nodes].map((node) => dot(node, 1.6)),
    element('g', FIXED_WIDTH, labels.join('')),
  ].join('');
}

/** The code's tree on a card. Of a large code, only the heaviest symbols. */
export function drawTree(built: BuiltCode): string {
  const { channel, symbols, solution, huffmanCost } = built;
  const figure = figureOf(built, solution.tree);
  const top = 112;
  const scale = scaleFor([figure], columnsOf([figure], CARD_COLUMNS), MARGIN, WIDTH - MARGIN);
  const body = drawLegend(channel) + drawFigure(figure, scale, top);
  const part = symbols.length > MOST_LEAVES ? ` Only the ${MOST_LEAVES} heaviest symbols are drawn.` : '';
  const title = `A code for ${showCount(symbols.length, 'symbol')} on ${shorten(channel.name, 40)}`;
  const rival = Number.isFinite(huffmanCost) ? `; Huffman's code costs ${showNumber(huffmanCost)}` : '';
  const subtitle = `It costs ${showNumber(solution.cost)}${rival}.${part}`;
  return card(bottomOf(figure, top) + FOOT + 10, title, subtitle, body);
}

/** A picture of each tree for the same symbols, all on one scale. No weight or codeword is cut: they are whole, or left out. */
export function drawTreesToScale(alphabet: Alphabet, trees: readonly CodeTree[], width: number): string[] {
  const figures = trees.map((tree) => figureOf(alphabet, tree));
  const scale = scaleFor(figures, columnsWithin(figures, width), 0, width);
  const top = 18;
  return figures.map((figure) =>
    element('svg', { width, height: bottomOf(figure, top) + FOOT }, drawFigure(figure, scale, top)),
  );
}
