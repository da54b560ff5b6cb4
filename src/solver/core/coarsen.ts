// Stand-ins for awkward letter costs (section 4 of the paper): costs rounded to a lattice, and runs of a very cheap
// letter taken as chunks. Moves found for a stand-in are followed with the true costs.
//
// The paper coarsens first, and rounds upward. The default method coarsens late, to the nearest point of a wide lattice:
// since the moves are costed truly, the loss is of second order. Likewise a chunk takes its mean cost and not its last
// letter's, because no bound is drawn from it and the mean steers better.
import type { Instance, Move, Nodes, Signature, State } from './instance.js';
import { secondCost, signatureOf } from './instance.js';

/** An instance on whole costs that stands in for one with real, large or very unequal costs. */
export interface Coarse {
  readonly instance: Instance;
  /** The true depth of one coarse level. */
  readonly unit: number;
  /** The N of Definition 24: how many cheapest letters make a chunk. 1 if the letters are not chunked. */
  readonly chunk: number;
}

/**
 * Coarsens the letter costs (Subroutine 1), to the widest lattice that is expected to lose no more than `loss` of the
 * cost. Gives nothing if the costs are small whole numbers already.
 */
export function coarsen(instance: Instance, loss: number): Coarse | undefined {
  const { alphabet, weights } = instance;
  const cheapest = alphabet.costs[0];
  const chunk = Math.max(1, Math.floor((secondCost(alphabet) / cheapest) * Math.sqrt(loss)));
  let unit = chunk * cheapest;
  for (let parts = 2; chunk === 1 && spreadLoss(instance, unit) > loss; parts += 1 + Math.floor(parts / 32)) {
    unit = cheapest / parts;
  }
  if (instance.integral && unit <= 1) return undefined;
  const coarse = onLattice(chunkAlphabet(alphabet, chunk), unit);
  // The true rate is near enough to steer by, and no bound is taken from a coarse instance.
  return { instance: { weights, alphabet: coarse, rate: instance.rate * unit, integral: true }, unit, chunk };
}

export function coarseState({ placed, spent, open }: State, { unit }: Coarse): State {
  return { placed, spent: spent / unit, open: onLattice(open, unit) };
}

/**
 * The share of the cost that is lost if each letter's cost is spread over the two nearest multiples of `unit`. Spread
 * depths raise the Kraft sum by half their variance times the rate squared, to second order.
 */
export function spreadLoss({ alphabet: { costs, counts }, rate }: Instance, unit: number): number {
  let variance = 0;
  let mean = 0;
  for (let index = 0; index < costs.length; index++) {
    const use = counts[index] * Math.exp(-rate * costs[index]);
    const above = costs[index] % unit;
    variance += use * above * (unit - above);
    mean += use * costs[index];
  }
  return (rate * variance) / (2 * mean);
}

function onLattice({ costs, counts }: Signature, unit: number): Signature {
  const rounded = costs.map((cost) => Math.round(cost / unit));
  return signatureOf(rounded, counts);
}

/**
 * The signature of the chunk alphabet (Definition 24): `size` cheapest letters in a row, and every other letter after
 * each shorter run of them. The chunks are counted, never listed. Those that end alike take their mean cost.
 */
export function chunkAlphabet(alphabet: Signature, size: number): Signature {
  if (size === 1) return alphabet;
  const [cheapest] = alphabet.costs;
  return {
    costs: alphabet.costs.map((cost, index) => (index === 0 ? size * cheapest : cost + ((size - 1) * cheapest) / 2)),
    counts: alphabet.counts.map((count, index) => (index === 0 ? 1 : size * count)),
  };
}

/** Moves over the letters for moves over chunks (Lemma 28): a parent of chunks is a run of `size` parents of letters. */
export function unchunk(moves: readonly Move[], size: number): Move[] {
  return moves.map(({ splits, leaves }) => ({ splits: splits * size, leaves }));
}

/**
 * Lemma 27: the other roots, and the nodes that branch off a run of `length` cheapest letters below the cheapest root.
 * The run's parents are taken `stride` at a time, each lot at the depth that `depthAt` gives for its first.
 */
export function nodesBesideRun(
  alphabet: Signature,
  roots: Signature,
  length: number,
  stride: number,
  depthAt: (along: number) => number,
): Nodes[] {
  const nodes = roots.costs.map((cost, level): Nodes => [cost, roots.counts[level]]).slice(1);
  for (let letter = 1; letter < alphabet.costs.length; letter++) {
    for (let along = 0; along < length; along += stride) {
      nodes.push([depthAt(along) + alphabet.costs[letter], Math.min(stride, length - along) * alphabet.counts[letter]]);
    }
  }
  return nodes;
}
