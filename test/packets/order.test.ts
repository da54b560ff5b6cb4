// The rule on order and repeats, through the public calls: the right bytes once, or a typed error.
import { describe, expect, test } from 'vitest';
import { decode, encode } from '../../src/index.js';
import { LinkReader } from '../../src/link/reader.js';
import { LinkWriter } from '../../src/link/writer.js';
import { decodeUntilFailure, failureOf, recoverFrom, split } from '../support/streams.js';
import { randomBytes, randomSource } from './support.js';

const sent = (data, options) => Buffer.from(encode(data, options));
const unbroken = (stream) => (stream.at(-1) === 10 && stream[0] !== 0x89 ? stream.subarray(0, -1) : stream);
const outcomeOf = (parts, options?) => {
  const { output, error } = decodeUntilFailure([Buffer.concat(parts)], options);
  return error ? error.code : output.toString('latin1');
};
const cutsOf = ({ length }, count: number) => [
  ...new Set([
    1,
    2,
    3,
    9,
    length - 9,
    length - 3,
    length - 2,
    ...Array.from({ length: count }, (_, step) => 1 + Math.floor(((length - 3) * step) / count)),
  ]),
];

function flushed(records: Uint8Array[], options) {
  const writer = new LinkWriter(options);
  return [...records.map((record) => [...writer.write(record), ...writer.flush()]), [...writer.end()]].map((pieces) =>
    Buffer.concat(pieces),
  );
}

describe.each([
  { channel: 'cw', survive: 1e-3, format: 'text' },
  { channel: 'morse', parity: 0.5, format: 'text' },
  { channel: 'rll:2,7', survive: 1e-4, format: 'text' },
  { channel: 'telegraph', parity: 1, format: 'packed' },
  { channel: 'dna', format: 'text' },
])('a short stream with %j', (options) => {
  const text = 'PAY 100\n';
  const whole = sent(text, options);
  const forms = [whole, unbroken(whole)];

  test('is two streams when it comes whole twice, and nothing is reported', () => {
    const repairs = [];
    const onRepair = (repair) => repairs.push(repair);
    for (const stream of forms) expect(outcomeOf([stream, stream, stream], { onRepair })).toBe(text.repeat(3));
    expect(repairs).toEqual([]);
  });

  test('is delivered once with any start or end of it before or after', () => {
    const faults = forms.flatMap((stream) =>
      cutsOf(stream, 25).flatMap((cut) => {
        const [head, tail] = [stream.subarray(0, cut), stream.subarray(cut)];
        const orders = {
          'false start': [head, stream],
          'late start': [tail, stream],
          'turn and a part': [stream, head],
          'repeated end': [stream, tail],
        };
        return Object.entries(orders).flatMap(([name, parts]) =>
          outcomeOf(parts) === text ? [] : `${name} at ${cut} of ${stream.length}: ${outcomeOf(parts)}`,
        );
      }),
    );
    expect(faults).toEqual([]);
  });
});

describe('a track of several groups', () => {
  const data = randomBytes(30_000);
  const track = unbroken(
    sent(data, { channel: 'rll:2,7', parity: 0.1, packetSize: 32, format: 'text', blockSize: 4000 }),
  );

  test.each([0.1, 0.5, 0.77])('is whole when read from %d of the way round, and nothing is called lost', (share) => {
    const turns = Buffer.concat([track, track, track]);
    for (const length of [1, 1.5]) {
      const read = turns.subarray(share * track.length, (share + length) * track.length);
      expect(data.equals(decode(read))).toBe(true);
      const { output, damages } = recoverFrom(read);
      expect([data.equals(output), damages]).toEqual([true, []]);
    }
  });

  test('is two streams when it comes whole twice', () => {
    expect(Buffer.concat([data, data]).equals(decode(Buffer.concat([track, track])))).toBe(true);
  });
});

test('two streams that start with the same group are both delivered', () => {
  const [one, two] = ['one', 'two'].map((end) => flushed([Buffer.from('hello '), Buffer.from(end)], { parity: 0.5 }));
  expect(outcomeOf([...one, ...two])).toBe('hello onehello two');
  expect(outcomeOf([one[0], ...two])).toBe('hello two');
  expect(outcomeOf([one[0], one[1], ...two])).toBe('TRUNCATED');
});

test('a stream that is longer than the window is two when it comes twice', () => {
  const records = Array.from({ length: 258 }, (_, record) => Buffer.from(`${record};`));
  for (const count of [254, 255, 256, 258]) {
    const stream = flushed(records.slice(0, count), { parity: 0 });
    expect(outcomeOf([...stream, ...stream])).toBe(records.slice(0, count).join('').repeat(2));
  }
});

test('a second copy with a badly damaged end is not dropped in silence', () => {
  const strand = sent('pay 100\n', { channel: 'dna', parity: 1, format: 'text' }).toString();
  const spoiled = [strand.replace(/^(..).(.{12})./, '$1N$2N'), strand.replace(/^(.{4}).{10}/, '$1GGGGGGGGGG')];
  for (const copy of spoiled) {
    for (const pair of [strand + copy, copy + strand]) expect(outcomeOf([Buffer.from(pair)])).toBe('BAD_PACKETS');
  }
});

test('no stream vanishes as noise', () => {
  const strand = (text) => sent(text, { channel: 'dna', format: 'text' });
  const packed = (text) => sent(text, { channel: 'dna' });
  expect(outcomeOf([strand('one').subarray(29), strand('two')])).toBe('BAD_PACKETS');
  expect(outcomeOf([packed('one').subarray(29), packed('two')])).toBe('BAD_PACKETS');
  const headless = sent('one'.repeat(30), { channel: 'rll:3,9' }).subarray(20);
  expect(outcomeOf([packed('zero'), headless, sent('two', { parity: 1 })])).toBe('BAD_PACKETS');
  for (const channel of ['f=1,j=1,z=2.5', [1, 2, 5], [1, 3]]) {
    for (const own of [{}, { parity: 1 }]) {
      const hidden = sent('one', { channel, format: 'text', ...own });
      for (const next of [
        { format: 'text' },
        { channel: 'rll:2,7', format: 'text' },
        { channel: 'cw', format: 'text' },
        {},
      ]) {
        const protectedStream = sent('two', { parity: 1, ...next });
        expect(failureOf(() => decode(Buffer.concat([hidden, protectedStream]))).name).toBe('LopsidedError');
        expect(failureOf(() => decode(Buffer.concat([protectedStream, hidden, protectedStream]))).name).toBe(
          'LopsidedError',
        );
      }
    }
  }
});

test('doubled spaces in Morse are no damage to packets', () => {
  const repairs = [];
  const text = sent('message', { channel: 'morse', parity: 0.5, format: 'text' }).toString().replaceAll(' ', '  ');
  expect(decode(text, { onRepair: (repair) => repairs.push(repair) }).toString()).toBe('message');
  expect(repairs).toEqual([]);
});

test('a receiver that joins a flushed stream late delivers from the next whole group on', () => {
  const records = Array.from({ length: 12 }, (_, record) => randomBytes(30, record));
  for (const format of ['packed', 'text']) {
    const pieces = flushed(records, { channel: 'rll:2,7', survive: 1e-4, format });
    const damages = [];
    const reader = new LinkReader({ channel: 'rll:2,7', recover: (damage) => damages.push(damage) });
    expect([...reader.write(pieces[4].subarray(-9))]).toEqual([]);
    for (let record = 5; record < 12; record++)
      expect(Buffer.concat([...reader.write(pieces[record])])).toEqual(records[record]);
    expect(damages).toMatchObject([{ start: 0, end: 150 }]);
  }
});

test('junk after a cut stream does not hold the error back until the input ends', () => {
  const reader = new LinkReader();
  Array.from(reader.write(sent(randomBytes(5000), { parity: 0.1 }).subarray(0, 3000)));
  const junk = Buffer.alloc(2 ** 18, 'x');
  const feed = () => Array.from({ length: 20 }, () => [...reader.write(junk)]);
  expect(failureOf(feed).code).toBe('BAD_PACKETS');
});

test('stretches that are repeated, swapped, cut and restarted give the right bytes once, or a typed error', () => {
  const random = randomSource(22);
  const below = (count: number) => Math.floor(random() * count);
  const pick = (choices) => choices[below(choices.length)];
  const kinds = [
    { channel: 'cw', survive: 1e-3 },
    { channel: 'rll:2,7', parity: 0.3, packetSize: 24 },
    { channel: 'morse', survive: 1e-2 },
    { channel: 'dna', packetSize: 40 },
    { channel: 'binary', parity: 1, packetSize: 4 },
  ];
  let delivered = 0;
  const trials = Number(process.env.TRIALS ?? 60);
  for (let trial = 0; trial < trials; trial++) {
    const streams = Array.from({ length: 1 + below(3) }, (_, index) => {
      const records = Array.from({ length: 1 + below(3) }, (_, record) =>
        randomBytes(5 + below(150), 10 * (3 * trial + index) + record),
      );
      let bytes = Buffer.concat(flushed(records, { ...pick(kinds), format: pick(['text', 'packed']) }));
      for (let edits = below(3); edits > 0; edits--) {
        const [start, middle, end] = [0, 1, 2]
          .map(() => 1 + below(bytes.length - 9))
          .sort((left, right) => left - right);
        const part = (from, to?) => bytes.subarray(from, to);
        bytes = Buffer.concat(
          pick([
            [part(0, end), part(start)],
            [part(0, start), part(middle, end), part(start, middle), part(end)],
            [part(0, start), part(Math.min(middle, start + 30))],
            [part(0, middle), bytes],
            [part(middle), part(0, middle)],
          ]),
        );
      }
      return { plain: Buffer.concat(records), bytes };
    });
    const plain = Buffer.concat(streams.map((stream) => stream.plain));
    const chunks = split(Buffer.concat(streams.map(({ bytes }) => bytes)), [below(9999), below(9999)]);
    const { output, error } = decodeUntilFailure(chunks);
    expect(output.equals(error ? plain.subarray(0, output.length) : plain), `trial ${trial}`).toBe(true);
    delivered += Number(!error);
  }
  expect(delivered).toBeGreaterThan(trials / 2);
});
