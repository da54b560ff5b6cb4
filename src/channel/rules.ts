// The rules that give a channel state: a bounded running sum, DNA's limits, costs of pairs and explicit states.
// Each is checked here, and turned into an automaton for graph.ts to lay out.
import { showValue } from '../errors.js';
import { BASES } from './bases.js';
import { checkCost, type PairCosts, refuseChannel } from './costs.js';
import type { Automaton } from './graph.js';

/** Any deterministic graph: `states[state][spelling]` is the letter's cost there, and the state that it leads to. */
export interface StateTable<Edge = readonly (number | string)[]> {
  readonly start: string;
  /** An edge is `[cost, next]`. Its type is loose, since TypeScript infers no tuple for a table held in a variable. */
  readonly states: Readonly<Record<string, Readonly<Record<string, Edge | undefined>>>>;
  /** The order of the letters. Without it, they count in the order that they first appear. */
  readonly letters?: readonly string[];
}

type CheckedStateTable = Required<StateTable<readonly [cost: number, next: string]>>;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The state is the running sum times the level of the next cell. Folding the two signs together halves the graph. */
export function boundedSum(runs: readonly number[], bound: number): Automaton<number> {
  return {
    start: 0,
    follow: (sum, letter) => (sum + runs[letter] <= bound ? [runs[letter], -sum - runs[letter]] : undefined),
  };
}

/** The state is the last base, the length of its run, and the count of G and C less that of A and T. */
export function strand(longestRun: number, bound: number | undefined): Automaton<number[]> {
  return {
    start: [-1, 0, 0],
    follow([last, run, balance], base) {
      const nextRun = base === last ? run + 1 : 1;
      const nextBalance = bound === undefined ? 0 : balance + ('GC'.includes(BASES[base]) ? 1 : -1);
      if (nextRun > longestRun || Math.abs(nextBalance) > (bound ?? 0)) return undefined;
      return [1, [base, nextRun, nextBalance]];
    },
  };
}

/** The state is the last letter. */
export function lastLetter({ first, pairs }: PairCosts): Automaton<number> {
  return {
    start: -1,
    follow(last, letter) {
      const cost = (last < 0 ? first : pairs[last])[letter];
      return cost === null ? undefined : [cost, letter];
    },
  };
}

/** A frozen copy that lists its letters, once every edge is known to have a cost and one next state. */
export function checkStateTable({ start, states, letters }: StateTable): CheckedStateTable {
  if (!isRecord(states)) refuseChannel('"states" must be an object, such as {"s": {"x": [1, "s"], "y": [2, "s"]}}');
  const checkState = (state: unknown, role: string): string =>
    (typeof state === 'string' || typeof state === 'number') && Object.hasOwn(states, state)
      ? String(state)
      : refuseChannel(`${role} ${showValue(state)}, which is not one of the "states"`);
  const used = new Set<string>();
  const checkEdge = (state: string, spelling: string, edge: unknown): readonly [number, string] => {
    const place = `${showValue(spelling)} in state ${showValue(state)}`;
    if (Array.isArray(edge) && edge.length > 1 && (edge.every(Array.isArray) || Array.isArray(edge[1]))) {
      refuseChannel(`the graph is ambiguous: ${place} must lead to just one state`);
    }
    if (!Array.isArray(edge) || edge.length !== 2) refuseChannel(`${place} must be [cost, "next state"]`);
    used.add(spelling);
    return Object.freeze([checkCost(edge[0], () => place), checkState(edge[1], `${place} leads to`)] as const);
  };
  const rows = Object.entries(states).map(([state, edges]) => {
    if (!isRecord(edges)) refuseChannel(`state ${showValue(state)} must be an object, such as {"x": [1, "s"]}`);
    const row = Object.entries(edges).map(([spelling, edge]) => [spelling, checkEdge(state, spelling, edge)]);
    return [state, Object.freeze(Object.fromEntries(row))];
  });
  if (letters !== undefined && !Array.isArray(letters)) refuseChannel('"letters" must be a list of spellings');
  const missing = letters && [...used].find((spelling) => !letters.includes(spelling));
  if (missing !== undefined) refuseChannel(`"letters" lacks ${showValue(missing)}`);
  return Object.freeze({
    start: checkState(start, '"start" is'),
    states: Object.freeze(Object.fromEntries(rows)),
    letters: Object.freeze([...(letters ?? used)]),
  });
}

export function namedStates({ start, states, letters }: CheckedStateTable): Automaton<string> {
  return {
    start,
    follow: (state, letter) =>
      Object.hasOwn(states[state], letters[letter]) ? states[state][letters[letter]] : undefined,
  };
}
