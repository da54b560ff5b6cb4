// Beam search down the levels of the tree. It finds codes, and the least bound of any state that it drops is a proof.

import FlatQueue from 'flatqueue';
import { type Branch, Branching, finish, movesOf } from '../bounds/branch.js';
import type { Prices } from '../bounds/prices.js';
import type { Instance, Plan, State } from '../core/instance.js';
import type { Task, Work } from '../core/work.js';

/** Units of work for a state, and for each level of open nodes in it. */
const STATE_WORK = 400;
const LEVEL_WORK = 20;
/** A search that stops early does so after this many descents for each of its `mostLevels`. */
const DESCENTS_PER_LEVEL = 16;

interface BeamSettings {
  readonly prices: Prices;
  /** A state is ended at once when its unplaced weight is at most this times what it has spent. */
  readonly negligible: number;
  /** The most states kept from one level to the next. */
  readonly width: number;
  /** The search stops early when its best state has open nodes on more levels than this. */
  readonly mostLevels: number;
  /** The cost of the best code known already. */
  readonly known: number;
  /** Given the best code's cost, the bound from which a state is pruned. */
  readonly cutoff: (cost: number) => number;
  readonly work: Work;
}

export interface BeamResult {
  /** The best code found, if it beats the known one. Its moves begin with the start's path. */
  readonly plan: Plan | undefined;
  /** The best state, if the search stopped early. */
  readonly unfinished: Branch | undefined;
  /** No completion of the start costs less: the least bound of any state that was finished, pruned or dropped. */
  readonly bound: number;
  readonly states: number;
}

/** A run of a branching's choices not yet looked at: `leaves`, and all beyond it in `direction` (0 for both ways). */
export interface Choices {
  readonly branching: Branching;
  readonly leaves: number;
  readonly direction: number;
}

/**
 * Goes down level by level with the most promising states. At infinite width it is exhaustive over monotone codes; at
 * any width its bound is true.
 */
export function* beamSearch(instance: Instance, start: Branch, settings: BeamSettings): Task<BeamResult> {
  const beam = new Beam(instance, start, settings);
  while (beam.canGoOn) {
    beam.descend();
    yield;
  }
  return beam.result();
}

class Beam {
  private readonly queue = new FlatQueue<Choices | Branch>();
  private readonly seen = new Map<number, Branch>();
  private branches: Branch[];
  private plan: BeamResult['plan'];
  private cost: number;
  private cutoff: number;
  private bound = Number.POSITIVE_INFINITY;
  private states = 0;
  private descents = 0;

  constructor(
    private readonly instance: Instance,
    start: Branch,
    private readonly settings: BeamSettings,
  ) {
    this.cost = settings.known;
    this.cutoff = settings.cutoff(settings.known);
    this.branches = this.finishes(start) ? [] : [start];
  }

  get canGoOn(): boolean {
    const { mostLevels, work } = this.settings;
    if (this.descents > DESCENTS_PER_LEVEL * mostLevels) return false;
    return this.branches.length > 0 && this.branches[0].open.costs.length <= mostLevels && !work.exhausted;
  }

  descend(): void {
    this.descents++;
    this.offerChoices();
    this.select();
    this.dropTheRest();
  }

  result(): BeamResult {
    for (const branch of this.branches) this.giveUp(branch.bound);
    return { plan: this.plan, unfinished: this.branches[0], bound: this.bound, states: this.states };
  }

  private giveUp(bound: number): void {
    if (bound < this.bound) this.bound = bound;
  }

  /** Queues each state's choices. A state that is deeper than the others waits, so that equal states can be merged. */
  private offerChoices(): void {
    const { instance, branches } = this;
    let level = Number.POSITIVE_INFINITY;
    for (const branch of branches) level = Math.min(level, branch.open.costs[0]);
    for (const branch of branches) {
      const depth = branch.open.costs[0];
      if (depth > level && depth >= level + instance.alphabet.costs[0]) this.queue.push(branch, branch.guess);
      else {
        const branching = new Branching(instance, this.settings.prices, branch);
        this.offer(branching, branching.likeliest(), 0);
      }
    }
  }

  private offer(branching: Branching, leaves: number, direction: number): void {
    if (leaves >= 0 && leaves <= branching.most)
      this.queue.push({ branching, leaves, direction }, branching.guess(leaves));
  }

  private select(): void {
    const { queue } = this;
    const { width, work } = this.settings;
    const branches: Branch[] = [];
    this.seen.clear();
    // Finished and repeated states take no place in the beam, so they need a limit of their own.
    for (let tries = 4 * width; tries > 0 && branches.length < width && queue.length > 0 && !work.exhausted; tries--) {
      const guess = queue.peekValue() as number;
      const next = queue.pop() as Choices | Branch;
      const branch = 'branching' in next ? this.choose(next, guess) : next;
      work.spend(STATE_WORK + LEVEL_WORK * (branch?.open.costs.length ?? 0));
      if (!branch) continue;
      if (branch.bound >= this.cutoff) this.giveUp(branch.bound);
      else if (!this.isRepeat(branch) && (branch === next || !this.finishes(branch))) branches.push(branch);
    }
    this.branches = branches;
  }

  private choose({ branching, leaves, direction }: Choices, guess: number): Branch | undefined {
    const bound = branching.bound(leaves);
    const isPruned = bound >= this.cutoff;
    const runBound = isPruned ? branching.boundFrom(leaves, direction) : bound;
    if (runBound >= this.cutoff) {
      this.giveUp(runBound);
      return undefined;
    }
    if (direction <= 0) this.offer(branching, leaves - 1, -1);
    if (direction >= 0) this.offer(branching, leaves + 1, 1);
    this.states++;
    return branching.take(leaves, bound, guess);
  }

  private dropTheRest(): void {
    const { queue } = this;
    for (let index = 0; index < queue.length; index++) {
      const next = queue.ids[index];
      if (!('branching' in next)) this.giveUp(next.bound);
      else if (next.branching.branch.bound < this.bound)
        this.giveUp(next.branching.boundFrom(next.leaves, next.direction));
    }
    queue.clear();
  }

  /** Whether the beam holds a state with the same open nodes and placed symbols that has spent no more. */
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
    const ending = finish(this.instance, this.settings.negligible, branch, this.settings.work);
    if (!ending) return false;
    this.giveUp(Math.max(branch.bound, ending.bound));
    if (ending.cost < this.cost) {
      this.cost = ending.cost;
      this.cutoff = this.settings.cutoff(ending.cost);
      this.plan = { moves: movesOf(branch.path).concat(ending.moves), cost: ending.cost };
    }
    return true;
  }
}

function haveSameFuture({ placed, open }: State, other: State): boolean {
  const { costs, counts } = other.open;
  if (placed !== other.placed || open.costs.length !== costs.length) return false;
  return open.costs.every((cost, level) => cost === costs[level] && open.counts[level] === counts[level]);
}
