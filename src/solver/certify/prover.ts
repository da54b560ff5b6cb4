// Finds the proof of a certificate: closes each case with a curve, from the search's own prices, or else branches.

import {
  afterLeaf,
  afterSplit,
  type Curve,
  FINEST_SCALE,
  type Levels,
  type Proof,
  toDouble,
  toWhole,
} from '../../certificate/check.js';
import type { SlidingPrices } from '../bounds/curve.js';
import { KraftPrices } from '../bounds/prices.js';
import { bottomPrices, type PricingInput, programPrices } from '../bounds/pricing.js';
import { type State, secondCost, signatureOf } from '../core/instance.js';
import type { Problem } from '../core/problem.js';
import { Progress } from '../core/progress.js';
import type { Task, Work } from '../core/work.js';
import { budgetOf } from '../search/pass.js';
import { CurveMaker, sumBelow, thinned } from './curves.js';

/** A curve is thinned with each of these multiples of epsilon in turn, until it closes its case. */
const TOLERANCES = [16, 4, 1, 1 / 4, 1 / 16, 1 / 64, 1e-4];
/** A case is tried with so many of the latest curves before it gets its own. */
const RECENT_CURVES = 24;
/** Units of work for each level of a case. */
const LEVEL_WORK = 1500;

/** A case of the proof. Its depths are exact, since the checker's must tie just where these do. */
interface Case {
  readonly placed: number;
  readonly spent: number;
  readonly open: Levels;
}

export class Prover {
  private readonly letters: bigint[];
  private readonly second: number;
  private readonly maker: CurveMaker;
  /** The curves that closed a case, the latest used last; and those that fell short, but may close a part of theirs. */
  private readonly used = new Set<Curve>();
  private readonly spare: Curve[] = [];

  /** Prices grow finer with the `round`. */
  constructor(
    private readonly problem: Problem,
    private readonly epsilon: number,
    private readonly round: number,
    private readonly work: Work,
  ) {
    const { costs, symbols } = problem;
    const sorted = costs.toSorted((one, other) => one - other);
    const cheapest = sorted.slice(0, symbols.values.length);
    this.letters = cheapest.map((cost) => toWhole(cost, FINEST_SCALE));
    this.second = secondCost(signatureOf(sorted));
    this.maker = new CurveMaker(symbols.values, signatureOf(cheapest), epsilon / 4 ** round, work);
  }

  /** A proof that no code costs less than `target`, unless the work done would pass `limit`. */
  *prove(target: number, limit: number): Task<Proof | undefined> {
    const { letters, work } = this;
    const weights = this.problem.symbols.values;
    const steps: (Curve | 'branch')[] = [];
    const waiting: Case[] = [{ placed: 0, spent: 0, open: afterSplit([[0n, 1]], letters, weights.length) }];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const { placed, spent, open } = next;
      if (placed === weights.length || open.length === 0) continue;
      if (work.done >= limit) return undefined;
      work.spend(LEVEL_WORK * (open.length + letters.length));
      const costs = open.map(([depth]) => toDouble(depth, FINEST_SCALE, 'below'));
      const state = { placed, spent, open: { costs, counts: open.map(([, count]) => count) } };
      const curve = yield* this.close(state, target);
      steps.push(curve ?? 'branch');
      if (curve) {
        this.used.delete(curve);
        this.used.add(curve);
      } else {
        waiting.push({ placed, spent, open: afterSplit(open, letters, weights.length - placed) });
        waiting.push({ placed: placed + 1, spent: spent + weights[placed] * costs[0], open: afterLeaf(open) });
      }
      yield;
    }
    const numbers = new Map(Array.from(this.used, (curve, index) => [curve, index]));
    return { curves: [...this.used], steps: steps.map((step) => numbers.get(step as Curve) ?? 'branch') };
  }

  /** A curve that closes the case. One in use adds nothing to the proof, and of the others a short one adds least. */
  private *close(state: State, target: number): Task<Curve | undefined> {
    const { maker, spare } = this;
    const closes = (curve: Curve | undefined): boolean => curve !== undefined && maker.boundOf(curve, state) >= target;
    const known = [...this.used].slice(-RECENT_CURVES).findLast(closes) ?? this.plainCurves(state).find(closes);
    if (known) return known;
    const shortest = (fine: Curve): Curve => {
      for (const tolerance of TOLERANCES) {
        const curve = maker.validated(maker.shortened(thinned(fine, tolerance * this.epsilon)));
        if (closes(curve)) return curve as Curve;
      }
      return fine;
    };
    const inherited = spare.slice(-2).findLast(closes);
    if (inherited) return shortest(inherited);
    const fine = yield* this.pricedCurve(state, closes);
    if (fine && closes(fine)) return shortest(fine);
    if (fine) spare.splice(0, spare.length - 1, fine);
    return undefined;
  }

  /** That no symbol lies above the open nodes; and that only one for each node does without a second-cheapest letter. */
  private plainCurves({ placed, open }: State): (Curve | undefined)[] {
    const [depth] = open.costs;
    const end = sumBelow(depth, this.second);
    const nodes = open.counts.reduce((sum, count, level) => sum + (open.costs[level] < end ? count : 0), 0);
    const weight = this.problem.symbols.values[placed + nodes] ?? 0;
    const step = { depths: [depth, end], prices: [weight * (end - depth), 0] };
    return [{ depths: [depth], prices: [0] }, this.maker.validated(step)];
  }

  /** Prices from the bottom of the tree if they are enough, and else those of the linear program. */
  private *pricedCurve(state: State, isEnough: (curve: Curve | undefined) => boolean): Task<Curve | undefined> {
    const { instance, start, unit } = this.problem;
    const { placed, spent, open } = state;
    if (instance.alphabet.costs[0] === 0 || !(instance.weights.values[placed] > 0)) return undefined;
    const depths = open.costs.map((depth) => (instance.integral ? Math.round(depth / unit) : depth / unit));
    if (!Number.isFinite(depths.at(-1))) return undefined;
    const scaled = { placed, spent: spent / unit / instance.weights.unit, open: signatureOf(depths, open.counts) };
    // The code is settled by now, so what the program offers is dropped.
    const progress = new Progress(instance, start, this.epsilon, this.work);
    const input: PricingInput = { instance, state: scaled, kraft: new KraftPrices(instance), toTrue: () => [] };
    const budget = budgetOf(this.epsilon, instance.weights.count, this.round);
    const quick = this.curveOf(bottomPrices(progress, budget, input), scaled, open.costs[0]);
    if (isEnough(quick)) return quick;
    return this.curveOf(yield* programPrices(progress, budget, input), scaled, open.costs[0]);
  }

  /** The search's prices, slid to suit a state whose shallowest nodes lie at `from` in the caller's units. */
  private curveOf(sliding: SlidingPrices, scaled: State, from: number): Curve | undefined {
    const { instance, unit } = this.problem;
    const { curve } = sliding;
    const place = Math.round((scaled.open.costs[0] - curve.origin) / curve.spacing);
    const boundFrom = (first: number): number => {
      const worthOf = (depth: number): number => curve.price(first + (depth - scaled.open.costs[0]) / curve.spacing);
      const worth = scaled.open.costs.reduce((sum, depth, at) => sum + scaled.open.counts[at] * worthOf(depth), 0);
      return curve.bound(scaled.placed, first, worth);
    };
    let first = Math.min(Math.max(place, curve.first), curve.last);
    for (const stride of [64, -64, 8, -8, 1, -1]) {
      while (first + stride >= curve.first && boundFrom(first + stride) > boundFrom(first)) first += stride;
    }
    const levels = Array.from({ length: Math.max(0, curve.last - first) + 1 }, (_, level) => level);
    return this.maker.validated({
      depths: levels.map((level) => from + level * curve.spacing * unit),
      prices: levels.map((level) => curve.price(first + level) * unit * instance.weights.unit),
    });
  }
}
