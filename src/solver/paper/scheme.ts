// The approximation scheme of Golin, Mathieu and Young as published (Theorem 2). Section 4 reduces any letter costs to
// a few instances with small whole costs, Fig. 7 solves each, and the best is rounded and made into a tree. The code is
// within 1 + O(epsilon) of the optimum by construction.
//
// We read these slips in the paper's text as follows. Definition 11's max(cost, tau) means min. "Second-largest letter
// cost" means second-cheapest. Lemma 29's tau / epsilon means epsilon / tau. In Theorem 21 and Lemma 16, sigma(j - i)
// means sigma(i - j). Subroutine 1 divides by cost(0), which may be 0, so core/direct.ts takes a free letter first.

import { refuseOption } from '../../errors.js';
import { nodesBesideRun, unchunk } from '../core/coarsen.js';
import { solveTrivially } from '../core/direct.js';
import { type Instance, type Signature, type State, secondCost, shallowest, signatureOf } from '../core/instance.js';
import type { Problem } from '../core/problem.js';
import { Progress } from '../core/progress.js';
import type { Outcome } from '../core/solution.js';
import { runToEnd, type Work } from '../core/work.js';
import { enumerate, type RelaxedCode } from './enumerate.js';
import { groupEnds, LevelSet, levelIntervals, round, thresholdOf } from './relaxed.js';

/** Units of work to set up one level of the level set, and for each letter cost there. They also bound its size. */
const LEVEL_WORK = 4000;
const LETTER_WORK = 40;
/** More levels than this would not fit in memory. The default work limit stops the scheme long before. */
const MOST_LEVELS = 5e6;

/** Instances with whole costs and cost(1) <= 3 / epsilon, whose best code is near the best for the true costs. */
interface Reduction {
  readonly instance: Instance;
  /** How many cheapest letters make a chunk. */
  readonly chunk: number;
  /** One start for the codes with no runt, and one for each length of the runt. */
  readonly starts: readonly (State & { readonly runt?: number })[];
}

/** Runs the scheme. If the work runs out, the code is the best relaxed code so far, rounded. It proves no bound. */
export function solveByPaper(problem: Problem, epsilon: number, work: Work): Outcome {
  const trivial = solveTrivially(problem);
  if (trivial) return trivial;
  const progress = new Progress(problem.instance, problem.start, epsilon, work);
  const { instance, chunk, starts } = reduce(progress);
  const { alphabet, weights } = instance;
  const tau = thresholdOf(alphabet, epsilon);
  progress.note('threshold', `tau is ${tau}`);
  let best: (RelaxedCode & { levelSet: LevelSet; runt?: number }) | undefined;
  let finished = 0;
  for (const start of starts) {
    const size = levelIntervals(instance, start.open, tau).reduce((sum, [first, last]) => sum + last - first, 0);
    work.spend(size * (LEVEL_WORK + LETTER_WORK * alphabet.costs.length));
    if (work.exhausted) break;
    if (size > MOST_LEVELS)
      refuseOption(`epsilon ${epsilon} is too small for the method "paper": it needs ${size} levels`);
    const levelSet = new LevelSet(instance, start, tau, work);
    const groups = groupEnds(weights, start.placed, epsilon / tau);
    const code = runToEnd(enumerate(instance, start, levelSet, groups, best?.cost ?? Number.POSITIVE_INFINITY, work));
    if (!work.exhausted) finished++;
    if (!code) continue;
    best = { ...code, levelSet, runt: start.runt };
    progress.note('group', `${groups.length - 1} groups`);
    progress.note('levels', `${levelSet.levels.length} levels can hold a node`);
  }
  const ending = work.exhausted ? 'stopped at the work limit' : 'finished';
  progress.note('enumerate', `${ending}${best ? `, with a relaxed code of cost ${best.cost}` : ''}`);

  // With no relaxed code at all, any shallow tree must do.
  let moves = [{ splits: weights.count, leaves: weights.count }];
  if (best) {
    const { signature, levelSet, runt } = best;
    const deep = signature.counts.reduce((sum, count, at) => sum + (signature.costs[at] < tau ? 0 : count), 0);
    if (deep > 0) progress.note('round', `${deep} codewords from tau down made prefix-free`);
    moves = unchunk(levelSet.treeOf(round(signature, alphabet, tau)), chunk);
    if (runt !== undefined) moves.unshift({ splits: runt, leaves: 1 });
  }
  progress.offer(moves);
  const obstacle = work.exhausted
    ? `the method "paper" reached the work limit after ${finished} of its ${starts.length} cases`
    : 'the method "paper" ran to its end, but promises only 1 + O(epsilon)';
  return { ...progress.outcome, obstacle };
}

/** Section 4, for the costs that need it. */
function reduce(progress: Progress): Reduction {
  const { instance, start, epsilon } = progress;
  const { alphabet, weights } = instance;
  const [cheapest] = alphabet.costs;
  const second = secondCost(alphabet);
  if (instance.integral && second <= 3 / epsilon) return { instance, chunk: 1, starts: [start] };

  // Subroutine 1: the cheapest letter becomes whole, or 1 / chunk, and the others round up.
  const ratio = (epsilon * second) / cheapest;
  const chunk = Math.max(1, Math.floor(ratio));
  const unit = ratio >= 1 ? chunk * cheapest : cheapest / Math.ceil(1 / ratio);
  const roundUp = (cost: number): number => Math.min(Math.ceil((cost / unit) * (1 - 1e-15)), 1e280);
  const coarse = ({ costs, counts }: Signature): Signature => signatureOf(costs.map(roundUp), counts);
  const letters = coarse(alphabet);
  // Definition 24: the chunk 0^N costs 1, and each other letter stands for N chunks. No parent needs more than n.
  const counts = letters.counts.map((count, at) => (at === 0 ? count : Math.min(chunk * count, weights.count)));
  const chunks = { costs: letters.costs, counts };
  const roots = coarse(start.open);
  const starts: Reduction['starts'][number][] = [{ placed: 0, spent: start.spent / unit, open: roots }];
  progress.note('coarsen', `letter costs ${letters.costs.slice(0, 8)}`);
  if (chunk > 1) {
    progress.note('chunk', `${chunk} cheapest letters to a chunk`);
    // Definition 25: runts near powers of 1 + epsilon. A runt is the cheapest codeword, so no other root is shallower.
    const room = roots.counts[0] > 1 ? 0 : (start.open.costs[1] ?? Number.POSITIVE_INFINITY) / cheapest;
    const longest = Math.min(weights.count, chunk / epsilon, Math.floor(room));
    for (let runt = Math.ceil(longest), power = longest; runt > 0 && !progress.work.exhausted; ) {
      const spent = starts[0].spent + (weights.values[0] * runt) / chunk;
      const open = shallowest(nodesBesideRun(letters, roots, runt, chunk, (along) => along / chunk));
      starts.push({ placed: 1, spent, open, runt });
      progress.work.spend(LEVEL_WORK * letters.costs.length * (1 + runt / chunk));
      // The powers that round up to this same runt are skipped.
      power /= (1 + epsilon) ** Math.max(1, Math.ceil(Math.log(power / (runt - 1)) / Math.log1p(epsilon)));
      runt = Math.min(runt - 1, Math.ceil(power));
      progress.note('runt', `${starts.length - 1} lengths of the cheapest codeword`);
    }
  }
  return { instance: { weights, alphabet: chunks, rate: instance.rate * unit, integral: true }, chunk, starts };
}
