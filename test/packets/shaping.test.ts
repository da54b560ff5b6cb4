import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { getChannel } from '../../src/channel/channel.js';
import { LopsidedError } from '../../src/errors.js';
import { type Constraint, checkConstraint } from '../channel/constraints.js';
import { Receiver, randomBytes, receive, send, writerFor } from './support.js';

const FORMATS = ['text', 'packed'] as const;
const INPUTS = [
  Buffer.alloc(0),
  Buffer.alloc(5000),
  Buffer.alloc(5000, 'ab'),
  Buffer.alloc(300, 255),
  randomBytes(5000),
];

type States = Record<string, Record<string, [number, string]>>;

/** The cost of a text of one-character letters, or NaN if the graph forbids it. */
function costIn(states: States, text: string) {
  let [state, total] = ['0', 0];
  for (const letter of text) {
    const [cost, next] = states[state]?.[letter] ?? [Number.NaN, ''];
    [state, total] = [next, total + cost];
  }
  return total;
}

/** The bits after the container, as `0` and `1`. */
function packedBits(stream: Buffer) {
  const bytes = stream.subarray(7 + stream.readUInt16LE(5));
  return Array.from(bytes, (byte) => [...byte.toString(2).padStart(8, '0')].reverse().join('')).join('');
}

describe('the constraint holds from the first letter to the last', () => {
  const names = ['rll:2,10,10', 'rll:0,4,3', 'rll:2,10,3', 'rll:7,55', 'dna:1,1', 'dna:4', 'dna:3,5'];
  test.each(names)('on %s, which decodes with no flag', (name) => {
    for (const data of INPUTS) {
      const [text, packed] = FORMATS.map((format) => {
        const writer = writerFor(name, { format, parity: 0.1 });
        const parts = [writer.write(data), writer.flush(), writer.write(data.subarray(0, 9)), writer.end()];
        const stream = Buffer.concat(parts.flatMap((part) => [...part]));
        const receiver = receive(stream);
        expect(receiver.gave(Buffer.concat([data, data.subarray(0, 9)]))).toBe(true);
        expect(receiver.of('end')).toHaveLength(1);
        expect(receiver.groups[0].notation).toMatchObject({
          kernelChannel: { channel: { name } },
          spelling: { format },
        });
        return stream;
      });
      const letters = text.toString().slice(0, -1);
      expect(text.at(-1)).toBe(10);
      expect(checkConstraint(letters, name)).toBeUndefined();
      // The bits that fill the last byte are allowed too.
      const bits = packedBits(packed);
      const unpacked = name.startsWith('rll') ? bits : bits.replace(/../g, (pair) => 'ACGT'[Number.parseInt(pair, 2)]);
      expect(unpacked.startsWith(letters)).toBe(true);
      expect([undefined, 'the last run has no closing one']).toContain(checkConstraint(unpacked, name));
    }
  });

  test.each<Constraint>([
    { channel: 'dna', forbid: ['GAATTC', 'ACAC'] },
    {
      letters: ['f', 'j', 'k'],
      first: [null, 1, 2],
      pairs: [
        [null, 1, 2],
        [1, null, 3],
        [2, 1, 1],
      ],
    },
  ])('on %j', (constraint) => {
    const channel = getChannel(constraint);
    for (const data of INPUTS) {
      const text = send(data, channel);
      expect(checkConstraint(text.toString(), constraint)).toBeUndefined();
      expect(receive(text, channel).gave(data)).toBe(true);
    }
  });

  test('on random graphs, with transient states, periods, and letters that are free or very dear', () => {
    const cost = fc.constantFrom(0, 1, 1, 1, 2, 2.5, 7, 100_000);
    const graphs = fc.integer({ min: 1, max: 7 }).chain((count) => {
      const edge = fc.tuple(cost, fc.nat(count - 1).map(String));
      const state = fc.dictionary(fc.constantFrom(...'abcde'), edge, { minKeys: 1, noNullPrototype: true });
      return fc.array(state, { minLength: count, maxLength: count }).map((list) => ({ ...list }) as unknown as States);
    });
    fc.assert(
      fc.property(graphs, fc.uint8Array({ maxLength: 60 }), fc.constantFrom(...FORMATS), (states, data, format) => {
        let channel: ReturnType<typeof getChannel>;
        try {
          channel = getChannel({ start: '0', states });
        } catch (error) {
          fc.pre(!(error instanceof LopsidedError));
          throw error;
        }
        const writer = writerFor(channel, { format });
        const stream = Buffer.concat([...writer.write(data), ...writer.end()]);
        expect(receive(stream, channel).gave(data)).toBe(true);
        const text = send(data, channel).toString().trimEnd();
        expect(writer.sent.cost).toBe(costIn(states, text));
        expect(writer.sent.cost).not.toBeNaN();
      }),
      { numRuns: 60 },
    );
  });

  test('on a ring of 4,096 states', () => {
    const step = (state: number, by: number): [number, string] => [by, String((state + by) % 4096)];
    const states: States = Object.fromEntries(
      Array.from({ length: 4096 }, (_, state) => [state, { a: step(state, 1), b: step(state, 2), c: [3, '0'] }]),
    );
    const [channel, data] = [getChannel({ start: '0', states }), randomBytes(500)];
    const text = send(data, channel);
    expect(costIn(states, text.toString().trimEnd())).toBeGreaterThan(0);
    expect(receive(text, channel).gave(data)).toBe(true);
  });
});

test('with no parity, any data reaches 99% of the known capacity', () => {
  const size = 2 ** 17;
  const capacities = { 'rll:2,10,10': 0.52639, 'rll:0,4,3': 0.88317, 'dna:3': 1.98235, 'dna:3,5': 1.93706 };
  for (const [name, capacity] of Object.entries(capacities)) {
    for (const data of [randomBytes(size), Buffer.alloc(size)]) {
      expect((8 * size) / send(data, name).length).toBeGreaterThan(0.99 * capacity);
    }
  }
  // A letter of cost 1 and one of cost 2 carry the logarithm of the golden ratio. The third is not worth using.
  const text = send(randomBytes(size), { a: 1, b: 2, c: 1e6 }).toString().trimEnd();
  const cost = costIn({ 0: { a: [1, '0'], b: [2, '0'], c: [1e6, '0'] } }, text);
  expect((8 * size) / cost).toBeGreaterThan(0.99 * Math.log2((1 + Math.sqrt(5)) / 2));
});

test('custom costs decode packed with no flag, and as text with their channel', () => {
  const data = randomBytes(300);
  const long = { ['x'.repeat(64)]: 1, ['y'.repeat(17)]: 2, é: 3, ' z': 3 };
  for (const channel of [[0, 1], [1, 1e9], Array.from({ length: 256 }, (_, letter) => 1 + (letter % 5)), long]) {
    expect(receive(send(data, channel, { format: 'packed' })).gave(data)).toBe(true);
    expect(receive(send(data, channel), channel).gave(data)).toBe(true);
  }
});

test('text may be wrapped, spaced, in small letters and under a FASTA header', () => {
  const data = randomBytes(200);
  const wrap = (text: string, between: string) => text.trimEnd().replace(/.{7}/g, `$&${between}`);
  const texts = [
    `>a gattaca 0101\n${wrap(send(data, 'dna:2,7').toString().toLowerCase(), '\r\n')}\n`,
    wrap(send(data, 'cw').toString().toLowerCase(), ' '),
    wrap(send(data, 'morse').toString(), '\n'),
    wrap(send(data, 'rll:3,9').toString(), ' \t'),
  ];
  for (const text of texts) {
    const receiver = receive(Buffer.from(text), undefined, 50);
    expect(receiver.gave(data)).toBe(true);
    expect(receiver.repairs).toEqual([]);
  }
});

describe.each(FORMATS)('streaming, %s', (format) => {
  const options = { format, parity: 0.2, packetSize: 16 };

  test('chunks change nothing, and streams on other channels may run between them', () => {
    const data = randomBytes(12_000);
    const whole = send(data, 'dna', options);
    const [writer, receiver] = [writerFor('dna', options), new Receiver()];
    const pieces: Uint8Array[] = [];
    for (let start = 0; start < data.length; start += 997) {
      for (const piece of writer.write(data.subarray(start, start + 997))) {
        pieces.push(piece);
        receiver.write(piece, 333);
        send(data.subarray(0, 50), 'morse', options);
        // The reader holds on to little of what it has read.
        expect(receiver.input.length).toBeLessThan(10_000);
      }
    }
    const rest = Buffer.concat([...writer.end()]);
    expect(Buffer.concat([...pieces, rest])).toEqual(whole);
    expect(receiver.write(rest, 1).end().gave(data)).toBe(true);
  });

  test.each([0, 0.2])('after a flush all that was written arrives, with parity %d', (parity) => {
    for (const channel of ['telegraph', 'cw', 'rll:1,6,7']) {
      const [writer, receiver] = [writerFor(channel, { format, parity }), new Receiver()];
      const data = randomBytes(400);
      for (let length = 1, sent = 0; sent + length <= data.length; sent += length++) {
        receiver.write(Buffer.concat([...writer.write(data.subarray(sent, sent + length)), ...writer.flush()]));
        expect(receiver.data).toEqual(data.subarray(0, sent + length));
      }
    }
  });
});
