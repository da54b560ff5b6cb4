// "English", with every tree built node by node. Only the data comes from src/, since the format page cannot hold it.
import { crc32 } from 'node:zlib';
import { languageText } from '../../src/codebook/language-text.js';
import { at, check, sum, utf8 } from './bytes.js';
import type { Channel } from './channel.js';
import { type Code, coarseSteps, descend, pathTo, type Tree, type TreeNode } from './trees.js';

type Form = (text: string) => string;
const asListed: Form = (text) => text;
const small: Form = (text) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
const capitals: Form = (text) => text.replace(/[a-z]/g, (letter) => letter.toUpperCase());
const capitalised: Form = (text) => capitals(text.slice(0, 1)) + text.slice(1);
const SHIFTS: Record<number, Form> = { 256: capitalised, 257: small, 258: capitals };
const STYLES: Record<number, string> = { 259: 'sentence', 260: 'small', 261: 'capitals' };

function readData() {
  const data = JSON.parse(languageText('english'));
  // Texts are strings with one character for each byte.
  const listed = Buffer.from(data.tokens)
    .toString('latin1')
    .split(/(?=[ |])/);
  const entries = [...Array.from({ length: 256 }, (_, byte) => `|${String.fromCharCode(byte)}`), ...listed];
  const groups: number[] = data.sizes.flatMap((size: number, group: number) => new Array(size).fill(group));
  const symbols = entries.map((entry, symbol) => ({
    isWord: entry[0] === ' ',
    text: entry.slice(1),
    group: at(groups, symbol),
  }));
  return { ...data, symbols };
}

let loaded: ReturnType<typeof readData> | undefined;
/** By fingerprint, then by context. Each is built when it is first needed. */
const treesByName = new Map<number, Tree[]>();

export function buildTree(counts: readonly number[], steps: readonly number[], order: readonly number[]): Tree {
  check(counts.length <= 2 * 4096, 'too many levels');
  const root: TreeNode = { level: 0, depth: 0, letter: -1 };
  const inner: TreeNode[][] = [];
  const leaves: TreeNode[] = [];
  let placed = 0;
  for (let level = 0; 2 * level < counts.length; level++) {
    const childrenAlong = (step: number, letter: number) =>
      (inner[level - step] ?? []).map((parent): TreeNode => ({ level, depth: parent.depth + 1, letter, parent }));
    const nodes = level === 0 ? [root] : steps.flatMap(childrenAlong);
    const [innerCount, leafCount] = [at(counts, 2 * level), at(counts, 2 * level + 1)];
    check(innerCount + leafCount <= nodes.length, 'a level has too few nodes');
    inner.push(nodes.slice(0, innerCount));
    for (const [index, node] of nodes.slice(0, innerCount + leafCount).entries()) {
      if (node.parent?.children) node.parent.children[node.letter] = node;
      if (index < innerCount) node.children = [];
      else {
        node.symbol = at(order, placed++);
        leaves[node.symbol] = node;
      }
    }
  }
  check(placed === order.length, 'a symbol has no leaf');
  return { root, leaves };
}

export function englishFingerprint({ name }: Channel, levels: readonly number[][]): number {
  loaded ??= readData();
  const { tokens, sizes, next, surprises } = loaded;
  return crc32(utf8(tokens + [sizes, next, ...surprises].join('\n') + [name, ...levels].join('\n')));
}

/** What `read` returns is a new entry of `tokens`: the bytes that one step of decoding put out. */
export function englishCode(channel: Channel, fields: Record<string, unknown>): Code {
  loaded ??= readData();
  const { sizes, next, surprises, symbols } = loaded;
  const levels = fields.levels ?? loaded.levels[channel.name];
  check(levels?.length === surprises.length && sum(sizes) === symbols.length, 'each context needs a code');
  const name = englishFingerprint(channel, levels);
  check(fields.fingerprint === name.toString(16).padStart(8, '0'), 'the fingerprint is wrong');

  const trees = treesByName.get(name) ?? [];
  treesByName.set(name, trees);
  const treeOf = (context: number): Tree => {
    if (!trees[context]) {
      const surprise = symbols.map(({ group }) => surprises[context].charCodeAt(group));
      const order = [...surprise.keys()].sort((left, right) => surprise[left] - surprise[right] || left - right);
      trees[context] = buildTree(levels[context], coarseSteps(channel.costs), order);
    }
    return trees[context];
  };
  const tokens: Uint8Array[] = [];
  const codewords: number[][] = [];
  let [context, style] = [0, 'sentence'];
  const formOf = (isWord: boolean): Form => {
    if (style === 'capitals') return capitals;
    if (!isWord) return asListed;
    if (style === 'small') return small;
    return [0, 1, 4].includes(context) ? capitalised : asListed;
  };
  return {
    name,
    model: 'words',
    tokens,
    startLane() {
      [context, style] = [0, 'sentence'];
    },
    read(nextLetter) {
      const { root, leaves } = treeOf(context);
      const read = [descend(root, nextLetter)];
      const shift = SHIFTS[read[0]];
      if (shift) read.push(descend(root, nextLetter));
      const symbol = at(read, read.length - 1);
      check(!shift || !(SHIFTS[symbol] || STYLES[symbol]), 'a shift stands before no token');
      const { isWord, text, group } = symbols[symbol];
      tokens.push(Buffer.from((isWord && context >= 4 ? ' ' : '') + (shift ?? formOf(isWord))(text), 'latin1'));
      style = STYLES[symbol] ?? style;
      context = next.charCodeAt(group) - 35;
      return codewords.push(read.flatMap((each) => pathTo(at(leaves, each)))) - 1;
    },
    codeword: (symbol) => at(codewords, symbol),
  };
}
