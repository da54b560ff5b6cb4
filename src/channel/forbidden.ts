// Strings that must never occur on a channel. On DNA they are sites, which may be written with IUPAC codes.
import { showValue } from '../errors.js';
import { warn } from '../platform/warn.js';
import { BASE_CODES, BASES, complementOf } from './bases.js';
import { refuseChannel } from './costs.js';
import { type Automaton, graphOf, type Letters } from './graph.js';

/** A site that stands for more strings would need far more states than a channel may have. */
const MOST_STRINGS = 2 ** 16;

function isStrand(spellings: readonly string[]): boolean {
  return spellings.length === BASES.length && BASES.every((base) => spellings.includes(base));
}

/** The strings that a forbidden text stands for. One that the letters could never spell must be a mistake. */
export function stringsMeantBy(text: string, spellings: readonly string[]): string[] {
  const characters = new Set(spellings.join(''));
  let strings = [''];
  for (const character of text) {
    const meant = isStrand(spellings)
      ? BASE_CODES.get(character.toUpperCase())
      : characters.has(character) && character;
    if (!meant) refuseChannel(`the forbidden ${showValue(text)} holds ${showValue(character)}, which is in no letter`);
    strings = strings.flatMap((start) => Array.from(meant, (next) => start + next));
    if (strings.length > MOST_STRINGS) refuseChannel(`the forbidden ${showValue(text)} stands for too many strings`);
  }
  return strings;
}

/** A frozen copy. */
export function checkForbidden(strings: readonly string[]): readonly string[] {
  if (!Array.isArray(strings)) refuseChannel('"forbid" must be a list of strings');
  for (const text of strings) {
    if (typeof text !== 'string' || text === '') refuseChannel(`"forbid" must list strings, got ${showValue(text)}`);
  }
  return Object.freeze([...strings]);
}

const examined = new WeakSet<Letters>();

/** An enzyme finds its site on either strand, so a site's reverse complement is usually meant to be forbidden too. */
export function warnOfReverseSites(channel: Letters, sites: readonly string[]): void {
  const { spellings } = channel;
  if (!isStrand(spellings) || examined.has(channel)) return;
  examined.add(channel);
  const { stateCount, letterCount, next } = graphOf(channel);
  for (const site of sites) {
    const reverse = Array.from(site.toUpperCase(), complementOf).reverse();
    let states = new Set(Array(stateCount).keys());
    for (const code of reverse) {
      const letters = Array.from(BASE_CODES.get(code) ?? '', (base) => spellings.indexOf(base));
      states = new Set([...states].flatMap((state) => letters.map((letter) => next[state * letterCount + letter])));
      states.delete(-1);
    }
    if (states.size > 0) warn(`${site} is forbidden, but its reverse complement ${reverse.join('')} is still allowed`);
  }
}

/**
 * The state is that of the graph, and the longest end of the text that starts a forbidden string (Aho and Corasick).
 * Strings are matched by character, so one may start or end inside a letter's spelling.
 */
export function avoiding(strings: readonly string[], base: Letters): Automaton<[state: number, node: number]> {
  const { letterCount, start, next, costs } = graphOf(base);
  // A trie of the strings. A node's fallback is the node of the longest proper end of its text.
  const nodes = [{ children: new Map<string, number>(), fallback: 0, isForbidden: false }];
  for (const text of strings) {
    let node = nodes[0];
    for (const character of text) {
      if (!node.children.has(character)) {
        node.children.set(character, nodes.push({ children: new Map(), fallback: 0, isForbidden: false }) - 1);
      }
      node = nodes[node.children.get(character) as number];
    }
    node.isForbidden = true;
  }
  const advance = (from: number, character: string): number => {
    let node = from;
    while (node > 0 && !nodes[node].children.has(character)) node = nodes[node].fallback;
    return nodes[node].children.get(character) ?? 0;
  };
  const queue = [...nodes[0].children.values()];
  for (const parent of queue) {
    for (const [character, child] of nodes[parent].children) {
      nodes[child].fallback = advance(nodes[parent].fallback, character);
      nodes[child].isForbidden ||= nodes[nodes[child].fallback].isForbidden;
      queue.push(child);
    }
  }
  return {
    start: [start, 0],
    follow([state, from], letter) {
      const edge = state * letterCount + letter;
      if (next[edge] < 0) return undefined;
      let node = from;
      for (const character of base.spellings[letter]) {
        node = advance(node, character);
        if (nodes[node].isForbidden) return undefined;
      }
      return [costs[edge], [next[edge], node]];
    },
  };
}
