// Solves the English codes for a channel: for `build --weights english`, and once for each built-in channel.
import type { Channel } from '../../channel/channel.js';
import { type CodeTree, countsByLevel } from '../../solver/core/tree.js';
import { type Codebook, refuseState } from '../codebook.js';
import { sealCodebook } from '../compile.js';
import { stepsOf } from '../level-code.js';
import { describeEnglish, englishCode } from './code.js';
import { englishVocabulary, isToken, type Ranking, SURPRISE_PER_BIT, tokenOf } from './vocabulary.js';

/** The context after a noun, in which most kinds of symbol have a fair chance. */
const AFTER_NOUN = 16;

function chanceOf(ranking: Ranking, symbol: number): number {
  return 2 ** (-ranking.surpriseOf(symbol) / SURPRISE_PER_BIT);
}

/** The tokens with their chances after a noun, likeliest first. Each other context has a similar table. */
export function englishWeights(): [token: Uint8Array, weight: number][] {
  const vocabulary = englishVocabulary();
  const ranking = vocabulary.rankings[AFTER_NOUN];
  return Array.from({ length: vocabulary.symbolCount }, (_, rank) => ranking.symbolAt(rank))
    .filter(isToken)
    .map((symbol) => [tokenOf(vocabulary, symbol), chanceOf(ranking, symbol)]);
}

/** The weights of each context's symbols. */
export function englishContexts(): number[][] {
  const { rankings, symbolCount } = englishVocabulary();
  return rankings.map((ranking) => Array.from({ length: symbolCount }, (_, symbol) => chanceOf(ranking, symbol)));
}

/** `trees` are codes for `englishContexts`, over the channel's steps. The codebook holds them, so its readers need no solver. */
export function finishEnglish(channel: Channel, trees: readonly CodeTree[]): Codebook {
  const levels = trees.map((tree) => countsByLevel(tree, stepsOf(channel)));
  const { fingerprint } = englishCode(channel, levels);
  return sealCodebook(describeEnglish(channel, fingerprint, levels));
}

/** Calls `solve` once for each context. */
export async function buildEnglish<Solution extends { readonly tree: CodeTree }>(
  channel: Channel,
  solve: (weights: readonly number[], costs: readonly number[]) => Solution | Promise<Solution>,
): Promise<{ codebook: Codebook; solutions: Solution[] }> {
  const steps = stepsOf(refuseState(channel));
  const solutions: Solution[] = [];
  for (const weights of englishContexts()) solutions.push(await solve(weights, steps));
  const trees = solutions.map(({ tree }) => tree);
  return { codebook: finishEnglish(channel, trees), solutions };
}
