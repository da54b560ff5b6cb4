// Builds a code with its certificate. Each round makes the code a little better, so that the proof has more room, and
// tries for a proof with finer prices and more work. The proof is small; the codewords are most of the file.

import { appraise, type Certificate, MOST_LETTERS } from '../../certificate/check.js';
import type { PairCosts } from '../../channel/costs.js';
import { checkOptions, LopsidedError, refuseOption, resultOrError } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import { showCount } from '../../text/numbers.js';
import { buildSolution } from '../build.js';
import type { Numbers } from '../core/numeric.js';
import { problemOf } from '../core/problem.js';
import { type Solution, withClosingStages } from '../core/solution.js';
import { type CodeTree, nodeCosts } from '../core/tree.js';
import { checkCodeCost } from '../core/weights.js';
import { runWhile, Work } from '../core/work.js';
import { type BuildCodeOptions, checkEpsilon, checkMethod, checkWorkLimit } from '../options.js';
import { isPairCosts } from '../pairs/problem.js';
import { Prover } from './prover.js';

/** The work for the code and for the proof in the first round. It grows fourfold with each. */
const FIRST_CODE_WORK = 3e7;
const FIRST_PROOF_WORK = 1.5e8;
/** With no work limit, a proof that took longer than these rounds could not be checked. */
const MOST_ROUNDS = 6;
/** The prover's estimates may be high by rounding, so it aims this share of epsilon closer. */
const SAFETY = 0.01;

function refuseUncertifiable(costs: Numbers | PairCosts, options: BuildCodeOptions): asserts costs is Numbers {
  const refuse = (kind: string): never => refuseOption(`there is no certificate for ${kind}`);
  if (isPairCosts(costs)) refuse('costs of pairs');
  if (options.roots !== undefined) refuse('a code with roots');
  if (options.maxLength !== undefined) refuse('a code with a cap on length');
  if (options.ordered !== undefined && options.ordered !== false) refuse('an ordered code');
  if (checkMethod(options.method) === 'paper') refuse('the method "paper"');
}

/** Each list is made at its full length, since a million that grew would take twice the time and memory. */
function codewordsOf(tree: CodeTree, letterCount: number): number[][] {
  const { parent, letter, leaf } = tree;
  const lengths = nodeCosts(tree, new Uint8Array(letterCount).fill(1));
  const total = leaf.reduce((sum, node) => sum + lengths[node], 0);
  checkLimit(total, MOST_LETTERS, 'letters in the codewords of a certificate');
  return Array.from(leaf, (end) => {
    const codeword = new Array<number>(lengths[end]);
    for (let node = end, index = codeword.length - 1; index >= 0; node = parent[node]) codeword[index--] = letter[node];
    return codeword;
  });
}

/** `buildCertificate`, with the code as a tree too. The solution's figures are those of the certificate. */
export async function certify(
  givenWeights: Numbers,
  givenCosts: Numbers | PairCosts,
  options: BuildCodeOptions = {},
): Promise<Solution & { certificate: Certificate }> {
  refuseUncertifiable(givenCosts, checkOptions(options));
  const epsilon = checkEpsilon(options.epsilon);
  const work = new Work(checkWorkLimit(options.workLimit));
  const problem = problemOf(givenWeights, givenCosts);
  const { costs } = problem;
  // JSON has no -0.
  const weights = Array.from(givenWeights).map((weight) => weight + 0);
  const isWhole = weights.every(Number.isInteger) && costs.every(Number.isInteger);
  for (let round = 0; round === 0 || (round < MOST_ROUNDS && !work.exhausted); round++) {
    const workLimit = Math.min(FIRST_CODE_WORK * 4 ** round, work.left);
    const code = buildSolution(weights, costs, { epsilon: epsilon / (3 + round) || epsilon, workLimit });
    const least = code.cost / (1 + epsilon * (1 - SAFETY));
    // The checker rounds the bound up where every code costs a whole number.
    const target = isWhole ? Math.min(least, Math.ceil(least) - 1 + SAFETY) : least;
    const limit = Math.min(work.done + FIRST_PROOF_WORK * 4 ** round, Math.max(1, work.limit));
    const proof = await runWhile(new Prover(problem, epsilon, round, work).prove(target, limit), () => true);
    if (proof) {
      const codewords = codewordsOf(code.tree, costs.length);
      const figures = resultOrError(() => appraise({ weights, costs, codewords, proof }));
      if (figures instanceof LopsidedError) {
        throw new LopsidedError('LIMIT_EXCEEDED', `the certificate would not pass its check: ${figures.message}`);
      }
      if (checkCodeCost(figures.cost) <= (1 + epsilon) * figures.lowerBound) {
        const detail = `${showCount(proof.steps.length, 'step')}, with ${showCount(proof.curves.length, 'curve')}`;
        const stages = [...code.stages.slice(0, -2), { name: 'certificate', detail }];
        const solution = withClosingStages({ tree: code.tree, ...figures, proved: true, stages });
        return { ...solution, certificate: { version: 1, ...figures, costs, weights, codewords, proof } };
      }
    }
    work.spend(workLimit);
  }
  const advice = 'allow a larger epsilon, or more work';
  throw new LopsidedError('LIMIT_EXCEEDED', `no certificate within ${epsilon} of the optimum was found; ${advice}`);
}
