// A channel as a graph. In each state some letters are allowed, and each has a cost and leads to one next state.
// A channel with no state is the graph of one state. See "Graphs" in docs/format.md.
import { refuseChannel } from './costs.js';

/** As much of a `Channel` as this module and spelling.ts need. They lie below channel.ts, and cannot import it. */
export interface Letters {
  readonly name: string;
  readonly costs: readonly number[];
  readonly spellings: readonly string[];
}

/** States are numbered breadth first from the start, taking letters in order. No state is a dead end. */
export interface ChannelGraph {
  readonly stateCount: number;
  readonly letterCount: number;
  readonly start: number;
  /** By state * letterCount + letter; -1 if the letter is forbidden in that state. */
  readonly next: Int32Array;
  /** Indexed like `next`; 0 for a forbidden letter. */
  readonly costs: Float64Array;
}

/** A graph that has not been laid out yet. Equal states must give equal strings. */
export interface Automaton<State> {
  readonly start: State;
  /** Undefined if the letter is forbidden. */
  follow(state: State, letter: number): readonly [cost: number, next: State] | undefined;
}

/** Counts every state that can be reached, dead ends too. */
export const MAX_STATES = 4096;
export const NO_CAPACITY = 'the channel has no capacity';

const NAME_WITH_STATE = /^(graph:[\da-f]{16}|dna:\d+(,\d+)?|rll:\d+,\d+,\d+)$/;
const graphs = new WeakMap<Letters, ChannelGraph>();

/** Whether the channel was described by a rule, so that its `costs` and `spellings` do not tell all. */
export function hasState({ name }: Pick<Letters, 'name'>): boolean {
  return NAME_WITH_STATE.test(name);
}

export function attachGraph(channel: Letters, graph: ChannelGraph): void {
  graphs.set(channel, graph);
}

/** The graph of a channel that `getChannel` gave. */
export function graphOf(channel: Letters): ChannelGraph {
  const known = graphs.get(channel);
  if (known) return known;
  if (hasState(channel)) refuseChannel('a copy of a channel must pass through getChannel');
  const letterCount = channel.costs.length;
  const costs = Float64Array.from(channel.costs);
  const graph = { stateCount: 1, letterCount, start: 0, next: new Int32Array(letterCount), costs };
  graphs.set(channel, graph);
  return graph;
}

/** The states that can be reached, numbered in the order that they are met. */
export function explore<State>({ start, follow }: Automaton<State>, letterCount: number): ChannelGraph {
  const states = [start];
  const numbers = new Map([[String(start), 0]]);
  const next: number[] = [];
  const costs: number[] = [];
  for (const state of states) {
    for (let letter = 0; letter < letterCount; letter++) {
      const edge = follow(state, letter);
      costs.push(edge ? edge[0] : 0);
      const key = edge && String(edge[1]);
      if (edge && key !== undefined && !numbers.has(key)) numbers.set(key, states.push(edge[1]) - 1);
      next.push(key === undefined ? -1 : (numbers.get(key) as number));
    }
    if (states.length > MAX_STATES) refuseChannel(`the channel has too many states: the limit is ${MAX_STATES}`);
  }
  const stateCount = states.length;
  return { stateCount, letterCount, start: 0, next: Int32Array.from(next), costs: Float64Array.from(costs) };
}

/** For each state, where its edges lead, in the order of their letters. */
function successorsOf({ stateCount, letterCount, next }: ChannelGraph): number[][] {
  return Array.from({ length: stateCount }, (_, state) =>
    Array.from(next.subarray(state * letterCount, (state + 1) * letterCount)).filter((target) => target >= 0),
  );
}

function predecessorsOf(successors: readonly (readonly number[])[]): number[][] {
  const predecessors = successors.map((): number[] => []);
  for (const [state, targets] of successors.entries()) for (const target of targets) predecessors[target].push(state);
  return predecessors;
}

/** For each state, how many of its edges start an endless path. A dead end has none. */
export function countWaysOn(successors: readonly (readonly number[])[]): number[] {
  const predecessors = predecessorsOf(successors);
  const waysOn = successors.map(({ length }) => length);
  const dead = [...waysOn.keys()].filter((state) => waysOn[state] === 0);
  for (const state of dead) for (const source of predecessors[state]) if (--waysOn[source] === 0) dead.push(source);
  return waysOn;
}

/** The graph without its dead ends, numbered afresh. */
export function prune(graph: ChannelGraph): ChannelGraph {
  const { letterCount, start, next, costs } = graph;
  const waysOn = countWaysOn(successorsOf(graph));
  if (waysOn[start] === 0) refuseChannel(`${NO_CAPACITY}: every string of its letters meets a dead end`);
  if (!waysOn.includes(0)) return graph;
  const follow = (state: number, letter: number): [number, number] | undefined => {
    const edge = state * letterCount + letter;
    return next[edge] >= 0 && waysOn[next[edge]] > 0 ? [costs[edge], next[edge]] : undefined;
  };
  return explore({ start, follow }, letterCount);
}

/** The strongly connected parts, each in rising order, and listed by their lowest states. Kosaraju's method. */
export function connectedParts(graph: ChannelGraph): number[][] {
  const unvisited = successorsOf(graph);
  const predecessors = predecessorsOf(unvisited);
  const finished: number[] = [];
  const waiting = new Set([graph.start]);
  for (const path = [graph.start]; path.length > 0; ) {
    const target = unvisited[path[path.length - 1]].pop();
    if (target === undefined) finished.push(path.pop() as number);
    else if (!waiting.has(target)) {
      waiting.add(target);
      path.push(target);
    }
  }
  const parts: number[][] = [];
  for (const root of finished.reverse()) {
    if (!waiting.delete(root)) continue;
    const part = [root];
    for (const state of part) for (const source of predecessors[state]) if (waiting.delete(source)) part.push(source);
    parts.push(part.sort((left, right) => left - right));
  }
  return parts.sort((left, right) => left[0] - right[0]);
}

/** The fewest letters that lead from the start to a state; of several such strings, the first in letter order. */
export function pathTo({ letterCount, start, next }: ChannelGraph, target: number): number[] {
  // States are numbered breadth first, so the first edge into a state is the one by which it was found.
  const firstEdges = new Map<number, number>();
  for (const [edge, state] of next.entries()) if (!firstEdges.has(state)) firstEdges.set(state, edge);
  const letters: number[] = [];
  for (let state = target; state !== start; ) {
    const edge = firstEdges.get(state) as number;
    letters.push(edge % letterCount);
    state = Math.floor(edge / letterCount);
  }
  return letters.reverse();
}
