import FlatQueue from 'flatqueue';
import { type Branch, boundOf, branchAt, Fork, stepsOf } from './branch.js';
import { finish } from './finish.js';
import type { Guide } from './guide.js';
import type { Instance, Plan, State } from './instance.js';
import type { Threshold } from './threshold.js';
import type { Work } from './work.js';

/** Steps of work for a state, and for each level of open nodes in it. */
const STATE_WORK = 250;
const LEVEL_WORK = 10;

export interface SearchSettings {
  readonly guide: Guide;
  readonly threshold: Threshold;
  /** The most states kept from one level to the next. */
  readonly width: number;
  /** The cost of the best code known already. */
  readonly known: number;
  /** A state is pruned when the best code is within 1 + gap of its bound. */
  readonly gap: number;
  readonly work: Work;
}

export interface SearchResult {
  /** The best completion found, if it beats the known code. */
  readonly plan: (Plan & { readonly rounded: number }) | undefined;
  /** No completion of the start costs less: the least bound of any state that was finished, pruned or dropped. */
  readonly bound: number;
  readonly states: number;
}

/** A run of a fork's choices not yet looked at: `leaves`, and all beyond it in `direction` (0 for both ways). */
interface Choices {
  readonly fork: Fork;
  readonly leaves: number;
  readonly direction: number;
  /** The choice with the fork's least bound. */
  readonly lowest: number;
}

/**
 * The enumeration of section 2.5, over monotone codes only and pruned, as section 5 advises. It goes down level by
 * level with the most promising states. At infinite width it is exhaustive; at any width its bound is true.
 * Once it knows of a code it also stops at the work limit.
 */
export function search(instance: Instance, start: State, settings: SearchSettings): SearchResult {
  return new Search(instance, settings).run(start);
}

class Search {
  private readonly instance: Instance;
  private readonly settings: SearchSettings;
  private readonly queue = new FlatQueue<Choices | Branch>();
  private readonly seen = new Map<number, Branch>();
  private plan: SearchResult['plan'];
  private cost: number;
  private bound = Number.POSITIVE_INFINITY;
  private states = 0;

  constructor(instance: Instance, settings: SearchSettings) {
    this.instance = instance;
    this.settings = settings;
    this.cost = settings.known;
  }

  run(start: State): SearchResult {
    const first = branchAt(start, boundOf(start, this.settings.guide));
    let beam = this.finishes(first) ? [] : [first];
    while (beam.length > 0 && !(this.settings.work.exhausted && Number.isFinite(this.cost))) {
      this.offerChoices(beam);
      beam = this.select();
      this.dropTheRest();
    }
    for (const branch of beam) this.giveUp(branch.bound);
    return { plan: this.plan, bound: this.bound, states: this.states };
  }

  private isPruned(bound: number): boolean {
    return bound * (1 + this.settings.gap) >= this.cost;
  }

  private giveUp(bound: number): void {
    if (bound < this.bound) this.bound = bound;
  }

  /** States that are ahead of the others wait, so that equal states meet. */
  private offerChoices(beam: readonly Branch[]): void {
    const { instance, queue } = this;
    const { guide } = this.settings;
    let level = Number.POSITIVE_INFINITY;
    for (const branch of beam) level = Math.min(level, branch.open.costs[0]);
    for (const branch of beam) {
      const depth = branch.open.costs[0];
      if (depth > level && depth >= level + instance.alphabet.costs[0]) {
        queue.push(branch, branch.guess);
        continue;
      }
      const fork = new Fork(instance, guide, branch);
      const lowest = fork.best(false);
      const likeliest = guide.penalty ? fork.best(true) : lowest;
      const leaves = likeliest !== lowest && this.isPruned(fork.bound(likeliest)) ? lowest : likeliest;
      this.offer(fork, leaves, 0, lowest);
    }
  }

  private offer(fork: Fork, leaves: number, direction: number, lowest: number): void {
    if (leaves >= 0 && leaves <= fork.most) this.queue.push({ fork, leaves, direction, lowest }, fork.guess(leaves));
  }

  private select(): Branch[] {
    const { queue } = this;
    const { width, work } = this.settings;
    const beam: Branch[] = [];
    this.seen.clear();
    // Finished and repeated states take no place in the beam, so they need a limit of their own.
    for (let tries = 4 * width; tries > 0 && beam.length < width && queue.length > 0; tries--) {
      const guess = queue.peekValue() as number;
      const next = queue.pop() as Choices | Branch;
      const branch = 'fork' in next ? this.choose(next, guess) : next;
      if (!branch) continue;
      work.spend(STATE_WORK + LEVEL_WORK * branch.open.costs.length);
      if (this.isPruned(branch.bound)) this.giveUp(branch.bound);
      else if (!this.isRepeat(branch) && (branch === next || !this.finishes(branch))) beam.push(branch);
    }
    return beam;
  }

  private choose(choices: Choices, guess: number): Branch | undefined {
    const { fork, leaves, direction, lowest } = choices;
    const bound = this.settings.guide.penalty ? fork.bound(leaves) : guess;
    if (this.isPruned(bound)) {
      this.drop(choices);
      return undefined;
    }
    if (direction <= 0) this.offer(fork, leaves - 1, -1, lowest);
    if (direction >= 0) this.offer(fork, leaves + 1, 1, lowest);
    this.states++;
    return fork.take(leaves, bound, guess);
  }

  /** By convexity, the least bound of a run of choices is at its near end, unless it holds the fork's least. */
  private drop({ fork, leaves, direction, lowest }: Choices): void {
    if (fork.branch.bound >= this.bound) return;
    const bound = fork.bound((lowest - leaves) * direction >= 0 ? lowest : leaves);
    this.giveUp(Math.max(bound, fork.branch.bound));
  }

  private dropTheRest(): void {
    const { queue } = this;
    for (let index = 0; index < queue.length; index++) {
      const next = queue.ids[index];
      if ('fork' in next) this.drop(next);
      else this.giveUp(next.bound);
    }
    queue.clear();
  }

  /** Whether a state with the same future, and no dearer past, is in the beam. */
  private isRepeat(branch: Branch): boolean {
    const { costs, counts } = branch.open;
    let hash = branch.placed;
    for (let level = 0; level < costs.length; level++) {
      hash = (Math.imul(hash, 0x2c9277b5) + Math.imul(counts[level], 0x1b873593) + ((costs[level] * 1021) | 0)) | 0;
    }
    // Two bits fewer keep the key a small integer in every engine.
    const other = this.seen.get(hash >> 2);
    if (other && other.spent <= branch.spent && haveSameFuture(other, branch)) return true;
    this.seen.set(hash >> 2, branch);
    return false;
  }

  private finishes(branch: Branch): boolean {
    const ending = finish(this.instance, this.settings.threshold, branch, this.settings.work);
    if (!ending) return false;
    this.giveUp(Math.max(branch.bound, ending.bound));
    if (ending.cost < this.cost) {
      this.cost = ending.cost;
      this.plan = { steps: stepsOf(branch.trail).concat(ending.steps), cost: ending.cost, rounded: ending.rounded };
    }
    return true;
  }
}

function haveSameFuture({ placed, open }: State, other: State): boolean {
  const { costs, counts } = other.open;
  return (
    placed === other.placed &&
    open.costs.length === costs.length &&
    open.costs.every((cost, level) => cost === costs[level] && open.counts[level] === counts[level])
  );
}
