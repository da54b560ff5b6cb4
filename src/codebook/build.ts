// Builds a codebook from symbols and weights, in three steps: draft the list of tokens, solve for its code, and spell
// the codewords. The command runs the middle step with a solver of its own choice.
import { type Channel, type ChannelDescription, getChannel } from '../channel/channel.js';
import { spell } from '../channel/spelling.js';
import { refuseWeights } from '../errors.js';
import { checkLimit, MAX_CODEWORD_LETTERS, MAX_SYMBOLS } from '../limits.js';
import { decodeUtf8, encodeHexadecimal, isUtf8 } from '../platform/bytes.js';
import { type CodeTree, codewordOf, nodeCosts } from '../solver/core/tree.js';
import type { Method } from '../solver/options.js';
import { solve } from '../solver/solve.js';
import { Dictionary } from '../symbols/dictionary.js';
import { checkModel, MAX_TOKEN_LENGTH, MODELS, type Model } from '../symbols/models.js';
import { tokenAt } from '../symbols/token-list.js';
import { type SymbolValue, valueOfLine } from '../symbols/values.js';
import { checkKeys } from '../text/options.js';
import { tokenOfSymbol } from './check.js';
import { CODEBOOK_FORMAT, type Codebook, describeChannel, refuseState } from './codebook.js';
import { sealCodebook } from './compile.js';
import { guardLettersOf } from './gaps.js';

/** Symbols with their weights: text or bytes, or strings and integers if `symbols` is `values`. */
type SymbolWeights = Iterable<readonly [symbol: SymbolValue | Uint8Array, weight: number]>;

/**
 * What `buildCodebook` builds for.
 *
 * @example
 * const options: CodebookOptions = { channel: 'morse', symbols: 'words', epsilon: 0.001 };
 */
export interface CodebookOptions {
  /** `telegraph` by default. It must have no state. */
  readonly channel?: ChannelDescription;
  /** The model that the symbols came from; `bytes` by default. */
  readonly symbols?: Model;
  /** The code costs at most 1 + epsilon times the optimum; 0.01 by default. */
  readonly epsilon?: number;
  /** `search` (the default), or `paper` for the scheme as published. */
  readonly method?: Method;
}

/** A codebook that lacks only its code. */
interface CodebookDraft {
  readonly channel: Channel;
  readonly model: Model;
  /** Heaviest first. */
  readonly tokens: readonly Uint8Array[];
  /** One for each token, then the escape's. */
  readonly weights: readonly number[];
}

type Entry = [token: Uint8Array, weight: number];

function checkEntries(given: SymbolWeights, model: Model): Entry[] {
  if (typeof given?.[Symbol.iterator] !== 'function') refuseWeights('give a Map, or a list of [symbol, weight] pairs');
  const entries = Array.from(given, (entry, index): Entry => {
    const [symbol, weight] = Array.isArray(entry)
      ? entry
      : refuseWeights(`entry ${index + 1} is not a [symbol, weight] pair`);
    const token = tokenOfSymbol(symbol, model);
    if (token?.length === 0) refuseWeights(`the symbol of entry ${index + 1} is empty`);
    if (!token) {
      const expected =
        model === 'values' ? 'a string or a safe integer' : `text or bytes; others need symbols: 'values'`;
      refuseWeights(`the symbol of entry ${index + 1} must be ${expected}`);
    }
    checkLimit(token.length, MAX_TOKEN_LENGTH, `bytes in the symbol of entry ${index + 1}`);
    if (!Number.isFinite(weight) || weight < 0)
      refuseWeights(`the weight of entry ${index + 1} is not a number of 0 or more`);
    return [token, weight];
  });
  return entries.length > 0 ? entries : refuseWeights('a codebook needs at least one symbol');
}

/**
 * Tokens not yet seen will be spelled out, so their bytes need weight. By the Good-Turing estimate, they are about as
 * common as the tokens seen once, and look like them.
 */
function spellingWeights(entries: readonly Entry[]): Entry[] {
  const weights = new Map<number, number>();
  for (const [token, weight] of entries) {
    if (weight === 1 && token.length > 1) for (const byte of token) weights.set(byte, (weights.get(byte) ?? 0) + 1);
  }
  return Array.from(weights, ([byte, weight]) => [Uint8Array.of(byte), weight]);
}

/** Repeated symbols add up. Past the limit on symbols, the lightest are left to be spelled out. */
export function draftCodebook(given: SymbolWeights, options: CodebookOptions): CodebookDraft {
  const channel = refuseState(getChannel(options.channel));
  const model = checkModel(options.symbols, MODELS);
  const entries = checkEntries(given, model);
  const dictionary = new Dictionary();
  const sums: number[] = [];
  const spelled = model === 'words' || model === 'pairs' ? spellingWeights(entries) : [];
  for (const [token, weight] of entries.concat(spelled)) {
    const number = dictionary.add(token, 0, token.length);
    sums[number] = (sums[number] ?? 0) + weight;
  }
  const kept = [...sums.keys()].sort((left, right) => sums[right] - sums[left]).slice(0, MAX_SYMBOLS);
  const weights = kept.map((number) => sums[number]);
  // The escape weighs as much as the lightest symbol that occurs.
  weights.push(weights.findLast((weight) => weight > 0) ?? 1);
  const { tokens } = dictionary;
  return { channel, model, tokens: kept.map((number) => tokenAt(tokens, number)), weights };
}

/** A token as JSON names it. */
export function describeToken(token: Uint8Array, model: Model): { symbol: SymbolValue } | { bytes: string } {
  if (model === 'values') return { symbol: valueOfLine(decodeUtf8(token)) };
  return isUtf8(token) ? { symbol: decodeUtf8(token) } : { bytes: encodeHexadecimal(token) };
}

/** `tree` is a code for the draft's weights. */
export function finishCodebook({ channel, model, tokens }: CodebookDraft, tree: CodeTree): Codebook {
  const { costs, spellings } = channel;
  // Checked before the codewords are spelled, since with a free letter they could fill the memory.
  const lengths = nodeCosts(tree, new Float64Array(costs.length).fill(1));
  const longest = lengths.reduce((most, length) => Math.max(most, length));
  checkLimit(longest, MAX_CODEWORD_LETTERS, "letters in a codebook's longest codeword");
  const spelled = (symbol: number): string => spell(codewordOf(tree, symbol), spellings);
  return sealCodebook({
    format: CODEBOOK_FORMAT,
    version: guardLettersOf(channel).some((letter) => letter !== undefined) ? 2 : 1,
    channel: describeChannel(channel),
    symbols: model,
    escape: spelled(tokens.length),
    codewords: tokens.map((token, symbol) => ({ ...describeToken(token, model), codeword: spelled(symbol) })),
  });
}

/**
 * A codebook for these symbols, within epsilon of the cheapest, with an escape for all others.
 *
 * @example
 * const codebook = buildCodebook([['GO', 5], ['STOP', 3], [' ', 6]], { channel: 'morse' });
 * const letters = encode('GO STOP', { codebook, bare: true, format: 'text' });
 */
export function buildCodebook(weights: SymbolWeights, options?: CodebookOptions): Codebook {
  const draft = draftCodebook(weights, checkKeys(options ?? {}, ['channel', 'symbols', 'epsilon', 'method']));
  const { tree } = solve(draft.weights, draft.channel.costs, { epsilon: options?.epsilon, method: options?.method });
  return finishCodebook(draft, tree);
}
