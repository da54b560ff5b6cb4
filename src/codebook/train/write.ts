// Turns learned tables into a codebook: solves a code for each context, and writes the fields of the file.
// See "Learned codebooks" in docs/format.md.
import type { Channel } from '../../channel/channel.js';
import { checkLimit, MAX_CODEWORD_LETTERS } from '../../limits.js';
import { type CodeTree, countsByLevel } from '../../solver/core/tree.js';
import { solve } from '../../solver/solve.js';
import type { Codebook } from '../codebook.js';
import { sealCodebook } from '../compile.js';
import { describeLearned, learnedCode, ZERO } from '../learned/code.js';
import { LearnedModel } from '../learned/model.js';
import { FIRST_LEARNED, SURPRISE_PER_BIT, type Tables } from '../learned/tables.js';
import { stepsOf } from '../level-code.js';
import { chanceOf } from './base.js';

const EPSILON = 0.002;
/** Rarer symbols are all taken to be this rare, which costs nothing to speak of and keeps the trees shallow. */
const DEEPEST_SURPRISE = 32 * SURPRISE_PER_BIT;

export function solveContext(weights: readonly number[], channel: Channel): CodeTree {
  return solve(weights, stepsOf(channel), { epsilon: EPSILON }).tree;
}

/** The leaves on each level of one context's code. */
function leavesOf(model: LearnedModel, context: number, channel: Channel): number[] {
  const weights = model.tables.tokens.map((_, symbol) =>
    chanceOf(Math.min(DEEPEST_SURPRISE, model.surpriseOf(symbol, context))),
  );
  const counts = countsByLevel(solveContext(weights, channel), stepsOf(channel));
  checkLimit(counts.length / 2, MAX_CODEWORD_LETTERS, 'levels in a code for letters whose costs are so far apart');
  return counts.filter((_, index) => index % 2 === 1);
}

function textOf(numbers: readonly number[], zero = ZERO): string {
  return numbers.map((number) => String.fromCharCode(zero + number)).join('');
}

/** The learned tokens are sorted, so that each can keep the start of the one before it. */
function fieldsOf({ tokens, groups, surprises, next, forms, contexts }: Tables): Record<string, unknown> {
  const keys = tokens.map((token) => String.fromCharCode(...token));
  const sorted = [...tokens.keys()]
    .slice(FIRST_LEARNED)
    .sort((left, right) => Number(keys[left] > keys[right]) - Number(keys[left] < keys[right]));
  const order = [...new Array(FIRST_LEARNED).keys(), ...sorted];
  const kept = sorted.map((symbol, index) => {
    const last = tokens[order[FIRST_LEARNED + index - 1]];
    const differing = tokens[symbol].findIndex((byte, place) => byte !== last[place]);
    return differing < 0 ? tokens[symbol].length : differing;
  });
  const added = sorted.map((symbol, index) => Array.from(tokens[symbol]).slice(kept[index]));
  return {
    kept: textOf(kept),
    added: textOf(added.map(({ length }) => length)),
    tokens: textOf(added.flat(), 0),
    groups: textOf(order.map((symbol) => groups[symbol])),
    surprises: textOf(order.map((symbol) => surprises[symbol])),
    next: textOf(next),
    forms: textOf(forms),
    contexts: contexts.map((row) => textOf(row)),
  };
}

/** It pauses before each context, with a word on its progress. */
export function* writeCodebook(tables: Tables, channel: Channel): Generator<string, Codebook> {
  const model = new LearnedModel(tables);
  const levels: number[][] = [];
  for (const context of tables.forms.keys()) {
    yield `solving code ${context + 1} of ${tables.forms.length}`;
    levels.push(leavesOf(model, context, channel));
  }
  const fields = fieldsOf(tables);
  const { fingerprint } = learnedCode(channel, fields, levels);
  return sealCodebook(describeLearned(channel, fingerprint, { ...fields, levels }));
}
