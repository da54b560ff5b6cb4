// The code table: the prefix code that a block carries, as bytes. See "Code tables" in docs/format.md.
//
// A table lists its tokens, then the shape of its tree, all behind an adaptive range coder. Of the tree only counts are
// sent: the level of each symbol's leaf, and how many nodes on each level are unused. Both ends grow the same canonical
// tree from those. The loops over the symbols are in kernel/assembly/code-table.ts.
//
// One set of functions serves both ways. They write if given a value and read if not, so writer and reader cannot drift
// apart, and both meet the same limits.
import { scaledSteps } from '../../channel/levels.js';
import { canonicalTree } from '../../codebook/canonical.js';
import { LopsidedError } from '../../errors.js';
import { runJob } from '../../kernel/job.js';
import { RangeCoder } from '../../kernel/range-coder.js';
import { checkLimit, MAX_SYMBOLS, MAX_TOKEN_BYTES } from '../../limits.js';
import { pooled } from '../../platform/pool.js';
import { type CodeTree, nodeCosts } from '../../solver/core/tree.js';
import { MAX_TOKEN_LENGTH, MODELS, type Model } from '../../symbols/models.js';
import { type TokenList, tokenCount } from '../../symbols/token-list.js';

export interface CodeTable {
  /** How the writer cut its tokens. Decoding does not need it, so a model from a later release is no obstacle. */
  readonly model: Model | undefined;
  readonly tokens: TokenList;
  readonly tree: CodeTree;
}

/** The faults that `codeLongerTokens` returns. */
const SHARES_TOO_MUCH = 1;
const LONG_TOKEN = 2;
const LONG_LIST = 3;

/**
 * Writes `given`, which `sortTokens` has ordered, or reads such a list: a map of the single bytes, then the longer tokens.
 * Every token occurs in the block, so together they take no more than its `plainLength`.
 */
function codeTokens(coder: RangeCoder, plainLength: number, given?: TokenList): TokenList {
  const { job } = coder;
  const mostBytes = Math.min(plainLength, MAX_TOKEN_BYTES);
  const pool = given ? job.load(given.pool) : job.reserve(mostBytes);
  let givenSingles = 0;
  while (given?.starts[givenSingles + 1] === givenSingles + 1) givenSingles++;
  const singles = coder.checked(job.kernel.codeSingleBytes(coder.contexts(4), pool, givenSingles));
  const count = singles + coder.count(coder.contexts(64), given ? tokenCount(given) - singles : 0);
  checkLimit(count, MAX_SYMBOLS, 'symbols in a code');
  if (count === 0 || count > plainLength) throw new LopsidedError('BAD_TABLE', `a block cannot hold ${count} symbols`);

  const address = given ? job.loadNumbers(given.starts) : job.reserveZeros(4 * count + 4);
  if (count > singles) {
    const contexts = coder.contexts(259 * 256);
    const fault = coder.checked(job.kernel.codeLongerTokens(contexts, pool, address, singles, count, mostBytes));
    if (fault === SHARES_TOO_MUCH)
      throw new LopsidedError('BAD_TABLE', 'a token shares more than the one before it has');
    if (fault === LONG_TOKEN) checkLimit(MAX_TOKEN_LENGTH + 1, MAX_TOKEN_LENGTH, 'bytes in a token');
    if (fault === LONG_LIST) {
      const used = job.copyNumbers(address, count + 1).find((end) => end > mostBytes) ?? 0;
      checkLimit(used, MAX_TOKEN_BYTES, 'bytes in the tokens of a code');
      throw new LopsidedError('BAD_TABLE', 'the tokens are longer than their block');
    }
  }
  if (given) return given;
  const starts = job.copyNumbers(address, count + 1);
  for (let index = 1; index <= singles; index++) starts[index] = index;
  return { pool: job.copyPooled(pool, starts[count]), starts };
}

/** Divisible by 1 to 16, so that costs in simple ratios keep their ties. */
const FINE_STEP = 720720;

/** Whole numbers that stand for the costs so closely that nodes on one level cost the same for every purpose. */
function fineSteps(costs: readonly number[]): readonly number[] {
  const areSmall = costs.every((cost) => Number.isInteger(cost) && cost >= 1 && cost <= 2 ** 20);
  return areSmall ? costs : scaledSteps(costs, FINE_STEP, 2 ** 40);
}

/** A level of a tree. One that has leaves is a tier, and tiers are numbered from the root down. */
interface Level {
  /** Levels are numbered as they are met. */
  readonly number: number;
  /** Of the steps that lead to it. */
  readonly sum: number;
  nodes: number;
  leaves: number;
  /** -1 if it has no leaves. */
  tier: number;
}

/** All that the stream keeps of a tree: its levels by their sums of steps, and the tier of each symbol. */
interface Shape {
  readonly levels: ReadonlyMap<number, Level>;
  readonly tierCount: number;
  readonly tiers: Int32Array;
}

function shapeOf(tree: CodeTree, steps: readonly number[]): Shape {
  const { parent, leaf } = tree;
  const sums = nodeCosts(tree, steps);
  const levels = new Map<number, Level>();
  const listed: Level[] = [];
  const levelNumbers = pooled(Int32Array, parent.length);
  for (let node = 0, level: Level | undefined; node < parent.length; node++) {
    // The nodes of a level mostly stand together, which saves looking it up.
    if (level === undefined || level.sum !== sums[node]) level = levels.get(sums[node]);
    if (level === undefined) {
      level = { number: listed.length, sum: sums[node], nodes: 0, leaves: 0, tier: -1 };
      levels.set(level.sum, level);
      listed.push(level);
    }
    level.nodes++;
    levelNumbers[node] = level.number;
  }
  for (let symbol = 0; symbol < leaf.length; symbol++) listed[levelNumbers[leaf[symbol]]].leaves++;
  const withLeaves = listed.filter(({ leaves }) => leaves > 0).sort((left, right) => left.sum - right.sum);
  for (let tier = 0; tier < withLeaves.length; tier++) withLeaves[tier].tier = tier;
  const tiers = pooled(Int32Array, leaf.length);
  for (let symbol = 0; symbol < leaf.length; symbol++) tiers[symbol] = listed[levelNumbers[leaf[symbol]]].tier;
  return { levels, tierCount: withLeaves.length, tiers };
}

function refuse(problem: string): never {
  throw new LopsidedError('BAD_TABLE', `a table describes an impossible tree: ${problem}`);
}

function tierSizes(tiers: Uint32Array, tierCount: number): number[] {
  const sizes: number[] = new Array(tierCount).fill(0);
  for (let symbol = 0; symbol < tiers.length; symbol++) {
    if (tiers[symbol] >= tierCount) refuse('a symbol lies below the last tier');
    sizes[tiers[symbol]]++;
  }
  return sizes.includes(0) ? refuse('a tier has no symbol') : sizes;
}

/** Gives each symbol the next leaf of its tier. */
function dealLeaves(leaves: Int32Array, tiers: Uint32Array, sizes: readonly number[]): Int32Array {
  const nextLeaves = [0];
  for (let above = 0; above < sizes.length; above++) nextLeaves.push(nextLeaves[above] + sizes[above]);
  const leaf = pooled(Int32Array, tiers.length);
  for (let symbol = 0; symbol < tiers.length; symbol++) leaf[symbol] = leaves[nextLeaves[tiers[symbol]]++];
  return leaf;
}

/** Writes the shape of `tree` or reads one, and returns the canonical tree in which each symbol has the same level. */
function codeShape(coder: RangeCoder, costs: readonly number[], symbolCount: number, tree?: CodeTree): CodeTree {
  const steps = fineSteps(costs);
  const given = tree && shapeOf(tree, steps);
  const { job } = coder;
  const tierCount = 1 + coder.count(coder.contexts(64), given ? given.tierCount - 1 : 0);
  if (tierCount > symbolCount) refuse('more tiers than symbols');
  const width = 32 - Math.clz32(tierCount - 1);
  const fields = given ? job.loadNumbers(given.tiers) : job.reserve(4 * symbolCount);
  coder.checked(job.kernel.codeFields(coder.contexts(1 << width), width, fields, symbolCount));
  const tiers = job.copyNumbers(fields, symbolCount);
  const sizes = tierSizes(tiers, tierCount);

  const leafContext = coder.contexts(1);
  const unusedContexts = coder.contexts(64);
  let tier = 0;
  let innerCount = 0;
  const canonical = canonicalTree(steps, symbolCount, (level, nodeCount) => {
    const givenLevel = given?.levels.get(level);
    const leaves = coder.bit(leafContext, Number(givenLevel?.tier === tier)) ? sizes[tier++] : 0;
    if (leaves > nodeCount) refuse('a level has more leaves than nodes');
    if (tier === tierCount) return { inner: 0, leaves };
    const others = nodeCount - leaves;
    const inner =
      others - coder.count(unusedContexts, others - (givenLevel ? givenLevel.nodes - givenLevel.leaves : 0));
    innerCount += inner;
    // Theorem 21: with no one-child chains, a tree has fewer inner nodes than leaves.
    if (inner < 0 || innerCount >= symbolCount) refuse('a level has too many or too few inner nodes');
    if (level === 0 && inner === 0) refuse('the root has no children');
    return { inner, leaves };
  });
  return { parent: canonical.parent, letter: canonical.letter, leaf: dealLeaves(canonical.leaf, tiers, sizes) };
}

function codeTable(coder: RangeCoder, costs: readonly number[], plainLength: number, given?: CodeTable): CodeTable {
  const model = MODELS.at(coder.field(coder.contexts(16), 4, given?.model ? MODELS.indexOf(given.model) : 0));
  const tokens = codeTokens(coder, plainLength, given?.tokens);
  return { model, tokens, tree: codeShape(coder, costs, tokenCount(tokens), given?.tree) };
}

type Formatted = { bytes: Uint8Array; tree: CodeTree };

/** The table's bytes, and the tree that a reader will grow from them. Throws if the code passes a limit. */
export function formatCodeTable(table: CodeTable, costs: readonly number[], plainLength: number): Formatted {
  return runJob(undefined, (job) => {
    const coder = new RangeCoder(job);
    const { tree } = codeTable(coder, costs, plainLength, table);
    return { bytes: coder.finish(), tree };
  });
}

export function parseCodeTable(bytes: Uint8Array, costs: readonly number[], plainLength: number): CodeTable {
  return runJob(undefined, (job) => codeTable(new RangeCoder(job, bytes), costs, plainLength));
}
