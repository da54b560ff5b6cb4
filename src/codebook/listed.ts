// Turns a codebook that lists its codewords into one tree, and refuses it unless it is a prefix code. Symbols 0 to 255
// are the single bytes, whose codewords start with the escape unless listed (docs/format.md, "Shared codebooks").
import type { Channel } from '../channel/channel.js';
import { varnSignature } from '../channel/levels.js';
import { checkLimit, MAX_BRANCHES, MAX_TOKEN_BYTES } from '../limits.js';
import { crc32, encodeUtf8, varint } from '../platform/bytes.js';
import type { CodeTree } from '../solver/core/tree.js';
import { Dictionary, LongestMatch } from '../symbols/dictionary.js';
import { ALL_BYTES, compareTokens, listTokens, type TokenList, tokenAt, tokenCount } from '../symbols/token-list.js';
import { canonicalTree } from './canonical.js';
import { type CodebookHead, checkListed, type ListedFields } from './check.js';
import { refuseCodebook } from './codebook.js';
import { GapGuard } from './gaps.js';
import { type Listing, SharedCode, type TokenModel } from './shared-code.js';
import { treeCode } from './tree-code.js';

const BYTE_COUNT = 256;

/** A tree that grows a codeword at a time, and refuses one that breaks the prefix rule. */
class Trie {
  readonly parent = [-1];
  readonly letter = [0];
  /** From node x letterCount + letter to the child. */
  private readonly edges = new Map<number, number>();
  private readonly leaves = new Set<number>();

  constructor(private readonly letterCount: number) {}

  /** Returns the codeword's leaf. `name` says whose it is in an error. */
  add(letters: readonly number[], name: string): number {
    const known = this.parent.length;
    let node = 0;
    for (const along of letters) {
      if (this.leaves.has(node)) refuseCodebook(`the codeword of ${name} starts with another codeword`);
      const edge = node * this.letterCount + along;
      if (!this.edges.has(edge)) {
        this.edges.set(edge, this.parent.push(node) - 1);
        this.letter.push(along);
      }
      node = this.edges.get(edge) as number;
    }
    if (node < known) refuseCodebook(`the codeword of ${name} is another codeword, or the start of one`);
    this.leaves.add(node);
    checkLimit((this.parent.length - this.leaves.size) * this.letterCount, MAX_BRANCHES, 'branches in a codebook');
    return node;
  }
}

/** After the escape, all 256 bytes are equally likely. */
function escapedBytes(costs: readonly number[]): CodeTree {
  const { steps, inner, leaves } = varnSignature(costs, BYTE_COUNT);
  return canonicalTree(steps, BYTE_COUNT, (level) => ({ inner: inner[level], leaves: leaves[level] }));
}

/** It depends on the code alone, not on the order of entries or the spellings (docs/format.md, "Fingerprint"). */
function fingerprintOf(channel: Channel, { escapeLetters, entries }: ListedFields, tokens: TokenList): number {
  const counted = (bytes: ArrayLike<number>): number[] => [...varint(bytes.length), ...Array.from(bytes)];
  const head = [...counted(encodeUtf8(channel.name)), ...counted(escapeLetters)];
  const order = Array.from({ length: tokenCount(tokens) }, (_, index) => index);
  let fingerprint = crc32(Uint8Array.from(head));
  for (const index of order.sort((left, right) => compareTokens(tokens, left, right))) {
    const { token, letters } = entries[index];
    fingerprint = crc32(Uint8Array.from([...counted(token), ...counted(letters)]), fingerprint);
  }
  return fingerprint;
}

/** It has one context and no memory, and takes the longest token that fits at each place. */
function listedModel({ tokens, cut }: Listing): TokenModel {
  return {
    symbolCount: tokenCount(tokens),
    cut(plain, _state, _codes, send) {
      const symbols = cut(plain);
      const counts = new Map<number, number>();
      for (const symbol of symbols) {
        send(symbol);
        counts.set(symbol, (counts.get(symbol) ?? 0) + 1);
      }
      // The codebook keeps no chances, so the information is the entropy of these symbols.
      return [...counts.values()].reduce((bits, count) => bits + count * Math.log2(symbols.length / count), 0);
    },
    contextOf: () => 0,
    stateAfter: () => 0,
    canEnd: () => true,
    lengthOf: (symbol) => tokens.starts[symbol + 1] - tokens.starts[symbol],
    copyToken: (symbol, _state, target, offset) => target.set(tokenAt(tokens, symbol), offset),
  };
}

export function compileListed(head: CodebookHead): SharedCode {
  const { channel, version } = head;
  const fields = checkListed(head);
  const { model, escapeLetters, entries } = fields;
  const listed = listTokens(entries.map(({ token }) => token));
  checkLimit(listed.pool.length, MAX_TOKEN_BYTES, 'bytes in the symbols of a codebook');
  const dictionary = Dictionary.of(ALL_BYTES);
  const trie = new Trie(channel.costs.length);
  const leaf: number[] = new Array(BYTE_COUNT).fill(-1);
  const escapeNode = trie.add(escapeLetters, 'the escape');
  for (const [index, { token, letters }] of entries.entries()) {
    const symbol = dictionary.add(token, 0, token.length);
    if (leaf[symbol] >= 0) refuseCodebook(`entry ${index + 1} repeats a symbol`);
    leaf[symbol] = trie.add(letters, `entry ${index + 1}`);
  }

  // Hang the tree of the bytes below the escape, whose node stands in for that tree's root.
  const { parent, letter } = trie;
  const escaped = escapedBytes(channel.costs);
  const shift = parent.length - 1;
  for (let node = 1; node < escaped.parent.length; node++) {
    parent.push(escaped.parent[node] === 0 ? escapeNode : escaped.parent[node] + shift);
    letter.push(escaped.letter[node]);
  }
  for (let byte = 0; byte < BYTE_COUNT; byte++) if (leaf[byte] < 0) leaf[byte] = escaped.leaf[byte] + shift;

  const { tokens } = dictionary;
  const tree = { parent: new Int32Array(parent), letter: new Int32Array(letter), leaf: new Int32Array(leaf) };
  const matcher = new LongestMatch(tokens);
  const listing: Listing = { tokens, tree, cut: (bytes) => matcher.cut(bytes) };
  const fingerprint = fingerprintOf(channel, fields, listed);
  const guard = new GapGuard(channel, version > 1);
  const codes = [treeCode(tree, channel.costs)];
  return new SharedCode(channel, model, fingerprint, 'shared', guard, listedModel(listing), codes, listing);
}
