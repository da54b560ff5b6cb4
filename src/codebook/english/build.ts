// Solves the English codes for a channel: for `build --weights english`, and once for each built-in channel.
import type { Channel } from '../../channel/channel.js';
import { type CodeTree, nodeCosts } from '../../solver/core/tree.js';
import { type Codebook, refuseState } from '../codebook.js';
import { sealCodebook } from '../compile.js';
import { describeEnglish, englishCode, stepsOf } from './code.js';
import { englishVocabulary, FIRST_LONG, FIRST_SHIFT, type Ranking, SURPRISE_PER_BIT } from './vocabulary.js';

/** The context after a noun, in which most kinds of symbol have a fair chance. */
const AFTER_NOUN = 16;

function chanceOf(ranking: Ranking, symbol: number): number {
  return 2 ** (-ranking.surpriseOf(symbol) / SURPRISE_PER_BIT);
}

/** The tokens with their chances after a noun, likeliest first. Each other context has a similar table. */
export function englishWeights(): [token: Uint8Array, weight: number][] {
  const vocabulary = englishVocabulary();
  const { pool, starts, symbolCount } = vocabulary;
  const ranking = vocabulary.rankings[AFTER_NOUN];
  return Array.from({ length: symbolCount }, (_, rank) => ranking.symbolAt(rank))
    .filter((symbol) => symbol < FIRST_SHIFT || symbol >= FIRST_LONG)
    .map((symbol) => [
      pool.slice(starts[symbol] + (vocabulary.isWord(symbol) ? 0 : 1), starts[symbol + 1]),
      chanceOf(ranking, symbol),
    ]);
}

/** The inner nodes and the leaves on each level, in turn. */
function countsByLevel(tree: CodeTree, steps: readonly number[]): number[] {
  const levels = nodeCosts(tree, steps);
  const counts = new Array<number>(2 * levels.reduce((most, level) => Math.max(most, level)) + 2).fill(0);
  for (const level of levels) counts[2 * level]++;
  for (const node of tree.leaf) {
    counts[2 * levels[node]]--;
    counts[2 * levels[node] + 1]++;
  }
  return counts;
}

/** Calls `solve` once for each context. The codebook holds the codes, so that its readers need no solver. */
export async function buildEnglish<Solution extends { readonly tree: CodeTree }>(
  channel: Channel,
  solve: (weights: readonly number[], costs: readonly number[]) => Solution | Promise<Solution>,
): Promise<{ codebook: Codebook; solutions: Solution[] }> {
  refuseState(channel);
  const { rankings, symbolCount } = englishVocabulary();
  const steps = stepsOf(channel);
  const solutions: Solution[] = [];
  for (const ranking of rankings) {
    const weights = Array.from({ length: symbolCount }, (_, symbol) => chanceOf(ranking, symbol));
    solutions.push(await solve(weights, steps));
  }
  const levels = solutions.map(({ tree }) => countsByLevel(tree, steps));
  const { fingerprint } = englishCode(channel, levels);
  return { codebook: sealCodebook(describeEnglish(channel, fingerprint, levels)), solutions };
}
