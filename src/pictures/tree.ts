// The picture of a code: its tree, with each leaf as deep as its codeword costs.

import type { Channel } from '../channel/channel.js';
import { hasState } from '../channel/graph.js';
import { spell } from '../channel/spelling.js';
import { type CodeTree, codewordOf } from '../solver/core/tree.js';
import { showToken } from '../text/display.js';
import { showCount, showNumber } from '../text/numbers.js';
import { shorten, widthOf } from '../text/width.js';
import { type BuiltCode, costsOfNodes, showCodeword } from './built-code.js';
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
/** The most columns of text in each part of a leaf's caption. */
const COLUMNS = { label: 18, weight: 13, codeword: 26 };
/** The least width of the tree itself, beside its captions. */
const LEAST_TREE_WIDTH = 100;
/** The axis and its caption. */
const FOOT = 40;
const LETTER_COLOURS = ['#0b62c4', '#d55e00', '#00875f', '#b0489a', '#a67c00', '#3aa0d8'];

/** One tree, ready to draw: the cost of each node, and the leaves that are shown with their captions. */
interface Figure {
  readonly tree: CodeTree;
  readonly costs: Float64Array;
  readonly leaves: readonly ({ readonly node: number } & Readonly<Record<keyof typeof COLUMNS, string>>)[];
}

/** Where things stand across a picture. Trees that share a scale can be compared by eye. */
interface Scale {
  readonly deepest: number;
  /** The right edge, which lies further out than was asked for if the captions need the room. */
  readonly end: number;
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
    label: shorten(showToken(symbols[symbol].token), COLUMNS.label),
    weight: shorten(showNumber(symbols[symbol].weight), COLUMNS.weight),
    codeword: shorten(showCodeword(spell(codewordOf(tree, symbol), channel.spellings)), COLUMNS.codeword),
  }));
  return { tree, costs: costsOfNodes(tree, channel), leaves };
}

function scaleFor(figures: readonly Figure[], start: number, leastEnd: number): Scale {
  const shown = figures.flatMap(({ costs, leaves }) => leaves.map((leaf) => ({ ...leaf, cost: costs[leaf.node] })));
  const roomFor = (column: keyof typeof COLUMNS): number =>
    COLUMN * Math.max(column.length, ...shown.map((leaf) => widthOf(leaf[column])));
  const captions = roomFor('label') + 24 + roomFor('weight') + 16 + roomFor('codeword');
  const left = start + 6;
  const right = Math.max(left + LEAST_TREE_WIDTH, leastEnd - captions);
  const end = right + captions;
  const codewordX = end - roomFor('codeword');
  const weightX = codewordX - 16;
  const deepest = Math.max(...shown.map(({ cost }) => cost)) || 1;
  return { deepest, end, weightX, codewordX, xOf: (cost) => round(left + (right - left) * (cost / deepest)) };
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
  const { deepest, weightX, codewordX, xOf } = scale;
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
  const labels = leaves.map(({ node, label, weight, codeword }) =>
    [
      dot(node, 3),
      text(xOf(costs[node]) + 8, yOf(node) + 4, label),
      text(weightX, yOf(node) + 4, weight, RIGHT_ALIGNED),
      text(codewordX, yOf(node) + 4, codeword),
    ].join(''),
  );
  return [
    drawAxis(scale, top, bottom),
    text(Math.max(60, xOf(deepest / 2)), bottom + 33, 'cost of the codeword', CENTRED),
    text(weightX, top - 4, 'weight', RIGHT_ALIGNED),
    text(codewordX, top - 4, 'codeword', MUTED),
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
  const body = drawLegend(channel) + drawFigure(figure, scaleFor([figure], MARGIN, WIDTH - MARGIN), top);
  const part = symbols.length > MOST_LEAVES ? ` Only the ${MOST_LEAVES} heaviest symbols are drawn.` : '';
  const title = `A code for ${showCount(symbols.length, 'symbol')} on ${shorten(channel.name, 40)}`;
  const rival = Number.isFinite(huffmanCost) ? `; Huffman's code costs ${showNumber(huffmanCost)}` : '';
  const subtitle = `It costs ${showNumber(solution.cost)}${rival}.${part}`;
  return card(bottomOf(figure, top) + FOOT + 10, title, subtitle, body);
}

/** A picture of each tree for the same symbols, all on one scale. Long captions make them wider than `width`. */
export function drawTreesToScale(alphabet: Alphabet, trees: readonly CodeTree[], width: number): string[] {
  const figures = trees.map((tree) => figureOf(alphabet, tree));
  const scale = scaleFor(figures, 0, width);
  const top = 18;
  return figures.map((figure) =>
    element('svg', { width: scale.end, height: bottomOf(figure, top) + FOOT }, drawFigure(figure, scale, top)),
  );
}
