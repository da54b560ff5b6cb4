import fc from 'fast-check';
import { expect, test } from 'vitest';
import { coreOf } from '../../src/channel/chances.js';
import { type ChannelDescription, descriptionOf, getChannel, runLimitsOf } from '../../src/channel/channel.js';
import { graphOf, hasState } from '../../src/channel/graph.js';
import { packingOf } from '../../src/channel/packing.js';
import { seededRandom } from '../../src/simulate/random.js';
import { failureOf } from '../support/streams.js';
import { type Constraint, checkConstraint } from './constraints.js';

type States = Record<string, Record<string, [number, string]>>;

const GOLDEN = Math.log2((1 + Math.sqrt(5)) / 2);
const fromStates = (states: States) => ({ start: Object.keys(states)[0], states });
const numbered = (count: number, edgesOf: (state: number) => States[string]) =>
  fromStates(Object.fromEntries(Array.from({ length: count }, (_, state) => [`${state}`, edgesOf(state)])));

const PAIRS = {
  letters: ['f', 'j', 'kk'],
  first: [1, null, 2],
  pairs: [
    [null, 1, 2],
    [1.5, 3, null],
    [1, 1, 4],
  ],
};
const STATES = fromStates({ s: { x: [1, 't'], y: [2, 's'] }, t: { y: [0, 's'], z: [3, 't'] } });
const RULES: Constraint[] = [
  'rll:1,3,3',
  'rll:0,4,3',
  'dna:1',
  'dna:2,1',
  PAIRS,
  STATES,
  { channel: 'dna:2,2', forbid: ['GAG', 'AGT', 'CACC', 'AC'] },
  { channel: 'rll:1,3', forbid: ['10101', '00010001'] },
  { channel: { channel: { a: 1, bc: 2 }, forbid: ['aaa'] }, forbid: ['cbcb'] },
];

/** The information and the cost of a letter, on average over a long run of the chain that the chances make. */
function rateOfChain(description: ChannelDescription, rounds: number) {
  const graph = graphOf(getChannel(description));
  const { states, chances } = coreOf(graph);
  let shares = new Float64Array(graph.stateCount);
  for (const state of states) shares[state] = 1 / states.length;
  let [bits, cost] = [0, 0];
  for (let round = 0; round < rounds; round++) {
    const moved = shares.map((share) => share / 2);
    [bits, cost] = [0, 0];
    for (let edge = 0; edge < chances.length; edge++) {
      const flow = shares[Math.floor(edge / graph.letterCount)] * chances[edge];
      if (flow === 0) continue;
      moved[graph.next[edge]] += flow / 2;
      bits -= flow * Math.log2(chances[edge]);
      cost += flow * graph.costs[edge];
    }
    shares = moved;
  }
  return bits / cost;
}

test.each([
  ['rll:2,10,10', 0.52639],
  ['rll:2,7,8', 0.50107],
  ['rll:0,4,3', 0.88317],
  ['dna:1', 1.58496],
  ['dna:3', 1.98235],
  ['dna:3,5', 1.93706],
  ['dna', 1.93706],
])('%s has its known capacity, and its chances reach it', (name, capacity) => {
  expect(getChannel(name).capacity).toBeCloseTo(capacity, 5);
  expect(rateOfChain(name, 1000)).toBeCloseTo(capacity, 5);
});

test.each<[string, ChannelDescription, number]>([
  ['one state', fromStates({ s: { x: [1, 's'], y: [2, 's'] } }), GOLDEN],
  ['no two ones in a row', { channel: 'binary', forbid: ['11'] }, GOLDEN],
  ['a period of 3', fromStates({ a: { x: [1, 'b'], y: [1, 'b'] }, b: { x: [1, 'c'] }, c: { x: [2, 'a'] } }), 1 / 4],
  ['a free edge', fromStates({ a: { x: [0, 'b'], y: [0, 'b'] }, b: { x: [1, 'a'] } }), 1],
  ['a free cycle', fromStates({ a: { x: [0, 'a'], y: [1, 'a'] } }), Number.POSITIVE_INFINITY],
  ['a free cycle with no choice', fromStates({ a: { x: [1, 'a'], y: [1, 'a'], z: [1, 'b'] }, b: { x: [0, 'b'] } }), 1],
  ['tiny costs', { channel: { x: 1e-9, y: 2e-9 }, forbid: [] }, GOLDEN * 1e9],
  ['a huge cost', { channel: { x: 1, y: 2, z: 1e300 }, forbid: [] }, GOLDEN],
  [
    'a ring of 4,096 states',
    numbered(4096, (state) => ({ x: [1, `${(state + 1) % 4096}`], ...(state ? {} : { y: [1, '1'] }) })),
    1 / 4096,
  ],
  // Chien's formula for a bounded running sum.
  [
    'a walk over 4,096 states',
    numbered(4096, (state) => ({
      ...(state < 4095 && { u: [1, `${state + 1}`] }),
      ...(state > 0 && { d: [1, `${state - 1}`] }),
    })),
    Math.log2(2 * Math.cos(Math.PI / 4097)),
  ],
])('the capacity of a graph with %s', (_, description, capacity) => {
  const found = getChannel(description).capacity;
  expect(found === capacity || Math.abs(found / capacity - 1) < 1e-9, `${found}`).toBe(true);
});

test('a wide periodic graph, too dear to eliminate, has the capacity of the small graph that it covers', () => {
  const random = seededRandom(1);
  const anyOf = (parity: number) => `${2 * Math.floor(1024 * random()) + parity}`;
  const wide = numbered(2048, (state) =>
    state % 2 ? { x: [1, anyOf(0)], y: [2.5, anyOf(0)] } : { x: [1, anyOf(1)], y: [1, anyOf(1)], z: [3, anyOf(1)] },
  );
  const small = fromStates({ a: { x: [1, 'b'], y: [1, 'b'], z: [3, 'b'] }, b: { x: [1, 'a'], y: [2.5, 'a'] } });
  expect(getChannel(wide).capacity).toBeCloseTo(getChannel(small).capacity, 9);
  expect(rateOfChain(wide, 40)).toBeCloseTo(getChannel(small).capacity, 6);
});

test('the core is the part of greatest capacity, wherever it lies', () => {
  const channel = getChannel(
    fromStates({
      start: { x: [1, 'slow'], y: [1, 'trap'] },
      slow: { x: [2, 'slow'], y: [2, 'slow'], z: [1, 'fast'] },
      fast: { x: [1, 'fast'], y: [1, 'fast'], z: [1, 'after'] },
      after: { x: [1, 'after'], y: [3, 'after'] },
      trap: { x: [1, 'end'] },
      end: {},
      unreached: { x: [0.1, 'unreached'], y: [0.1, 'unreached'] },
    }),
  );
  const graph = graphOf(channel);
  expect([...graph.next]).toEqual([1, -1, -1, 1, 1, 2, 2, 2, 3, 3, 3, -1]);
  expect(channel.capacity).toBeCloseTo(1, 10);
  expect(coreOf(graph)).toMatchObject({ states: [2], entry: [0, 2] });
  expect([...coreOf(graph).chances]).toEqual([0, 0, 0, 0, 0, 0, 0.5, 0.5, 0, 0, 0, 0]);
});

test('on random graphs, the capacity is the rate at which paths multiply', () => {
  const edge = fc.option(fc.tuple(fc.integer({ min: 1, max: 3 }), fc.nat(4).map(String)), { freq: 3 });
  const rows = fc.array(fc.tuple(edge, edge, edge), { minLength: 5, maxLength: 5 });
  let compared = 0;
  fc.assert(
    fc.property(rows, (table) => {
      // paths[cost][state] counts the paths from the state that cost at most so much.
      const paths: number[][] = [];
      for (let cost = 0; cost <= 600; cost++) {
        paths.push(
          table.map((row) => row.reduce((sum, one) => sum + (one ? (paths[cost - one[0]]?.[+one[1]] ?? 0) : 0), 1)),
        );
      }
      const growth = Math.log2(paths[600][0] / paths[300][0]) / 300;
      const edgesOf = (state: number) =>
        Object.fromEntries(table[state].flatMap((one, letter) => (one ? [['xyz'[letter], one]] : [])));
      const description = { ...numbered(5, edgesOf), letters: ['x', 'y', 'z'] };
      if (growth < 0.03) {
        expect(failureOf(() => getChannel(description)).message).toMatch(/no capacity/);
        return;
      }
      compared++;
      expect(Math.abs(getChannel(description).capacity - growth)).toBeLessThan(0.01);
      expect(rateOfChain(description, 500)).toBeCloseTo(getChannel(description).capacity, 4);
    }),
    { numRuns: 150 },
  );
  expect(compared).toBeGreaterThan(100);
});

test.each(RULES)('the graph of %j allows just the strings that the checker does, dead ends aside', (rule) => {
  const channel = getChannel(rule);
  const { letterCount, next } = graphOf(channel);
  const goesOn = (text: string, letters: number): boolean =>
    !checkConstraint(text, rule) &&
    (letters === 0 || channel.spellings.some((more) => goesOn(text + more, letters - 1)));
  const visit = (text: string, state: number, letters: number): void => {
    for (const [letter, spelling] of channel.spellings.entries()) {
      const target = next[state * letterCount + letter];
      if (target >= 0 !== goesOn(text + spelling, 4)) expect.fail(`the two differ on ${text + spelling}`);
      if (target >= 0 && letters > 1) visit(text + spelling, target, letters - 1);
    }
  };
  visit('', 0, 6);
});

test.each(RULES)('a copy of %j is the same channel', (rule) => {
  const channel = getChannel(rule);
  const copies = [
    structuredClone(channel),
    JSON.parse(JSON.stringify(channel)),
    structuredClone(descriptionOf(channel)),
  ];
  // Pushes the original out of the cache, as in a worker that never saw it.
  for (let cost = 2; cost < 50; cost++) getChannel([1, cost]);
  expect(hasState(channel)).toBe(true);
  for (const copy of copies) {
    expect(getChannel(copy)).not.toBe(channel);
    expect(getChannel(copy)).toEqual(channel);
    expect(graphOf(getChannel(copy))).toEqual(graphOf(channel));
  }
});

test('a name tells graphs apart, but not the names of their states', () => {
  const nameOf = (cost: number, next: string, state = 't') =>
    getChannel(fromStates({ s: { x: [1, state], y: [2, 's'] }, [state]: { x: [cost, next], y: [1, 's'] } })).name;
  expect(new Set([nameOf(1, 's'), nameOf(1, 't'), nameOf(1.000001, 's')]).size).toBe(3);
  expect(nameOf(1, 'u', 'u')).toBe(nameOf(1, 't'));
  expect(getChannel('dna')).toBe(getChannel('dna: 3, 5'));
});

test('a bounded track keeps the letters and the packing of the plain one', () => {
  expect(runLimitsOf(getChannel('rll:2,10,4'))).toEqual([2, 10]);
  expect(packingOf(getChannel('rll:2,10,4'))).toEqual(packingOf(getChannel('rll:2,10')));
});

test('numbers are costs by spelling, whatever the letters are called', () => {
  expect(getChannel({ states: 1, pairs: 2, forbid: 3, channel: 4 })).toMatchObject({ name: '1,2,3,4' });
});

test.each<[unknown, RegExp]>([
  ['rll:2,7,1', /no capacity/],
  ['dna:0', /no capacity/],
  ['dna:3,0', /no capacity/],
  ['dna:3,200', /too many states: the limit is 4096/],
  ['dna:4096,2', /below 4096/],
  [{ channel: 'binary', forbid: ['10'] }, /no capacity/],
  [{ channel: 'dna', forbid: ['GAZTC'] }, /"Z", which is in no letter/],
  [{ channel: 'dna', forbid: 'GAATTC' }, /list of strings/],
  [{ channel: 'dna', forbidden: ['GAATTC'] }, /needs "forbid"/],
  [{ forbid: ['11'] }, /needs a "channel"/],
  [{ ...PAIRS, forbid: ['fj'] }, /"pairs" or "forbid", not both/],
  [{ ...PAIRS, first: [1, 1] }, /"first" must be a list of 3 costs/],
  [
    {
      ...PAIRS,
      pairs: [
        [1, 1, 1],
        [1, 1, -1],
        [1, 1, 1],
      ],
    },
    /"kk" after "j" is negative/,
  ],
  [{ ...PAIRS, letters: ['f', 'k', 'kk'] }, /ambiguous/],
  [
    {
      start: 's',
      states: {
        s: {
          x: [
            [1, 's'],
            [2, 's'],
          ],
          y: [1, 's'],
        },
      },
    },
    /ambiguous: "x" in state "s"/,
  ],
  [{ start: 's', states: { s: { x: [1, 's'], y: [1, 'constructor'] } } }, /leads to "constructor", which is not/],
  [{ start: 's', states: { s: { x: 1, y: 2 } } }, /must be \[cost, "next state"\]/],
  [{ ...STATES, start: 'u' }, /"start" is "u"/],
  [{ ...STATES, letters: ['x', 'y'] }, /lacks "z"/],
  [{ ...getChannel('dna'), spellings: ['A', 'C', 'G', 'U'] }, /would lose its states/],
  [getChannel(STATES).name, /only names a graph/],
])('%j is refused by name', (description, cause) => {
  expect(failureOf(() => getChannel(description as ChannelDescription))).toMatchObject({
    code: 'INVALID_CHANNEL',
    message: expect.stringMatching(cause),
  });
});
