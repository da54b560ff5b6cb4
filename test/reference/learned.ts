// "Learned codebooks", with every tree built node by node. Only the data of the built-in languages comes from src/.
import { crc32 } from 'node:zlib';
import { languageText } from '../../src/codebook/language-text.js';
import { at, check, sum, utf8 } from './bytes.js';
import type { Channel } from './channel.js';
import { buildTree } from './english.js';
import { type Code, coarseSteps, descend, pathTo, type Tree } from './trees.js';

const LANGUAGES = ['german', 'spanish', 'french', 'portuguese', 'russian', 'arabic', 'chinese', 'japanese'];
const STYLES = ['as listed', 'small', 'capitals', 'capitalised'];
const CAPITALS = [
  [0x41, 0x5a],
  [0xc0, 0xd6],
  [0xd8, 0xde],
  [0x391, 0x3a9],
  [0x410, 0x42f],
].flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, index) => first + index));

// Texts are strings with one character for each byte.
const textOf = (point: number) => Buffer.from(String.fromCharCode(point)).toString('latin1');
const TO_SMALL = new Map(CAPITALS.map((point) => [textOf(point), textOf(point + 32)]));
const TO_CAPITAL = new Map(CAPITALS.map((point) => [textOf(point + 32), textOf(point)]));
const everywhere = (text: string, changes: Map<string, string>) =>
  text.replace(/[\xc2-\xdf][\x80-\xbf]|[A-Za-z]/g, (letter) => changes.get(letter) ?? letter);
const capitalised = (text: string) =>
  text.replace(/^[\xc2-\xdf][\x80-\xbf]|^[a-z]/, (letter) => TO_CAPITAL.get(letter) ?? letter);

function numbersOf(text: unknown, most: number): number[] {
  check(typeof text === 'string', 'a list of numbers is a string');
  const numbers = text.split('').map((character) => character.charCodeAt(0) - 35);
  for (const number of numbers) check(number >= 0 && number <= most, 'a number is out of range');
  return numbers;
}

export function learnedFingerprint(channelName: string, data, levels): string {
  const { kept, added, tokens, groups, surprises, next, forms, contexts } = data;
  const items = [channelName, kept, added, tokens, groups, surprises, next, forms, ...contexts, ...levels];
  return crc32(utf8(items.join('\n')))
    .toString(16)
    .padStart(8, '0');
}

function readTokens(data): string[] {
  const tokens = [...Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte)), '', '', '', ''];
  const added = numbersOf(data.added, 32);
  check(sum(added) === data.tokens.length && data.kept.length === added.length, 'the tokens do not add up');
  let offset = 0;
  for (const [index, kept] of numbersOf(data.kept, 32).entries()) {
    check(kept <= tokens.at(-1).length, 'a token keeps more than there is');
    tokens.push(tokens.at(-1).slice(0, kept) + data.tokens.slice(offset, offset + added[index]));
    check(tokens.at(-1).length >= 1 && tokens.at(-1).length <= 32, 'a token is empty or too long');
    offset += added[index];
  }
  return tokens;
}

function withInnerCounts(leaves: readonly number[], steps: readonly number[]): number[] {
  const inner: number[] = [];
  return leaves.flatMap((count, level) => {
    const nodes = level === 0 ? 1 : sum(steps.map((step) => inner[level - step] ?? 0));
    check(count <= nodes, 'a level has too few nodes');
    inner.push(Math.min(nodes - count, sum(leaves.slice(level + 1))));
    return [inner[level], count];
  });
}

/** What `read` returns is a new entry of `tokens`: the bytes that one step of decoding put out. */
export function learnedCode(channel: Channel, fields: Record<string, unknown>): Code {
  const data = fields.language === undefined ? fields : JSON.parse(languageText(String(fields.language)));
  const levels = fields.language === undefined ? data.levels : data.levels[channel.name];
  check(fields.fingerprint === learnedFingerprint(channel.name, data, levels), 'the fingerprint is wrong');
  const texts = readTokens(data);
  const forms = numbersOf(data.forms, 3);
  const next = numbersOf(data.next, forms.length - 1);
  const groups = numbersOf(data.groups, next.length - 1);
  const surprises = numbersOf(data.surprises, 127);
  const steps = coarseSteps(channel.costs);
  const trees: Tree[] = [];
  const treeOf = (context: number): Tree => {
    if (!trees[context]) {
      const row = numbersOf(data.contexts[context], 127);
      const surprise = texts.map((_, symbol) => at(row, at(groups, symbol)) + at(surprises, symbol));
      const order = [...surprise.keys()].sort((left, right) => surprise[left] - surprise[right] || left - right);
      trees[context] = buildTree(withInnerCounts(levels[context], steps), steps, order);
    }
    return trees[context];
  };
  const tokens: Uint8Array[] = [];
  const codewords: number[][] = [];
  let context = 0;
  let style = 'as listed';
  return {
    name: Number.parseInt(String(fields.fingerprint), 16),
    model: 'words',
    tokens,
    startLane() {
      context = 0;
      style = 'as listed';
    },
    read(nextLetter) {
      const { root, leaves } = treeOf(context);
      const read = [descend(root, nextLetter)];
      if (texts[read[0]] === '') {
        style = STYLES[read[0] - 256];
        read.push(descend(root, nextLetter));
      }
      const symbol = at(read, read.length - 1);
      check(texts[symbol] !== '', 'a style stands before no token');
      const isWord = /^ ./s.test(texts[symbol]);
      let text = texts[symbol].slice(Number(isWord));
      if (style === 'small') text = everywhere(text, TO_SMALL);
      else if (style === 'capitals') text = everywhere(text, TO_CAPITAL);
      else if (style === 'capitalised' || (isWord && forms[context] >= 2)) text = capitalised(text);
      tokens.push(Buffer.from((isWord && forms[context] % 2 === 0 ? ' ' : '') + text, 'latin1'));
      if (style === 'capitalised') style = 'as listed';
      context = next[groups[symbol]];
      return codewords.push(read.flatMap((each) => pathTo(at(leaves, each)))) - 1;
    },
    codeword: (symbol) => at(codewords, symbol),
  };
}

const parsed = new Map<string, Record<string, unknown>>();

/** The built-in language whose code for this channel has this fingerprint, if there is one. */
export function languageNamed(channel: Channel, name: number): Code | undefined {
  const fingerprint = name.toString(16).padStart(8, '0');
  const language = LANGUAGES.find((each) => {
    if (!parsed.has(each)) parsed.set(each, JSON.parse(languageText(each)));
    const levels = parsed.get(each).levels[channel.name];
    return levels && learnedFingerprint(channel.name, parsed.get(each), levels) === fingerprint;
  });
  return language && learnedCode(channel, { language, fingerprint });
}
