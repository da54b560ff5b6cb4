import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { getChannel } from '../../src/channel/channel.js';
import { LinkReader } from '../../src/link/reader.js';
import { descriptorBytes } from '../reference/packets.js';
import {
  addNoise,
  letterStarts,
  Receiver,
  randomBytes,
  randomSource,
  receive,
  send,
  splice,
  writerFor,
} from './support.js';

const FORMATS = ['text', 'packed'] as const;
/** Groups of 212 data packets and 43 parity packets. */
const SMALL = { parity: 0.2, packetSize: 32 };

/** The stream without the packets that `isLost` picks. */
function without(stream: Buffer, isLost: (group: number, index: number) => boolean) {
  const packets = receive(stream).groups.flatMap(({ listing: packets }, group) =>
    packets.map(({ index, offset }) => ({ group, index, offset })),
  );
  const kept = packets.flatMap(({ group, index, offset }, place) =>
    isLost(group, index) ? [] : [stream.subarray(offset, packets[place + 1]?.offset)],
  );
  return Buffer.concat([stream.subarray(0, packets[0].offset), ...kept]);
}

describe('repairs', () => {
  test.each([
    ['rll:2,7', 1e-3],
    ['morse', 1e-3],
    ['telegraph', 1e-4],
    ['cw', 1e-2],
    ['dna', 1e-4],
    ['rll:2,10,10', 1e-4],
  ])('changed, added and dropped letters on %s at %d', (name, survive) => {
    const data = randomBytes(10_000);
    const { spellings } = getChannel(name);
    const text = send(data, name, { survive });
    const starts = letterStarts(text, spellings);
    const receivers = [0, 1, 2, 3].map((seed) =>
      receive(addNoise(text, starts, spellings, survive, seed), undefined, 5000),
    );
    expect(receivers.filter((receiver) => !receiver.gave(data))).toEqual([]);
    expect(receivers.some((receiver) => receiver.repairs[0]?.mendedPackets > 0)).toBe(true);
  });

  test.each([
    ['morse', 'text'],
    ['rll:2,7', 'text'],
    ['dna', 'packed'],
  ] as const)('any one spot on %s, %s, and then reads the next stream', (name, format) => {
    const data = randomBytes(20);
    const stream = send(data, name, { format, parity: 0.1 });
    const otherData = randomBytes(20, 2);
    const other = send(otherData, name, { format, parity: 0.1 });
    const random = randomSource(1);
    const fatal: string[] = [];
    for (let place = 0; place < stream.length; place += place < stream.length - 12 ? 1 + (stream.length >> 6) : 1) {
      // On a track, the flipped cell may break the run limits.
      const flipped = Buffer.of(stream[place] ^ (format === 'text' ? 1 : 1 << (8 * random())));
      const damaged = [splice(stream, place, 1), splice(stream, place, 1, flipped), splice(stream, place, 0, flipped)];
      for (const [kind, first] of [...damaged, splice(stream, place, 1, 'é')].entries()) {
        // A copy that has lost its very first or last letters is a part of the stream, and no second one.
        const isCut =
          first.length < stream.length && [first, first.subarray(0, -1)].some((each) => stream.includes(each));
        const isRepaired =
          receive(Buffer.concat([first, other])).gave(Buffer.concat([data, otherData])) &&
          (isCut || receive(Buffer.concat([first, stream])).gave(Buffer.concat([data, data])));
        if (!isRepaired) fatal.push(`${kind} at ${place}`);
      }
    }
    expect(fatal).toEqual([]);
  });

  test.each([300, 5000, 59_200])(
    'a twentieth of a group cut out anywhere in %d bytes with a tenth of parity',
    (size) => {
      const data = randomBytes(size);
      const stream = send(data, 'rll:2,7', { format: 'packed', parity: 0.1 });
      const groupBytes = receive(stream).groups[1]?.listing[0].offset ?? stream.length;
      const cut = Math.floor(groupBytes / 20);
      for (let step = 0; step <= 12; step++) {
        const start = Math.floor((stream.length - cut) * Math.sqrt(step / 12));
        expect(receive(splice(stream, start, cut)).gave(data)).toBe(true);
      }
    },
  );

  test('as many lost packets as there is parity, whichever they are, and reports them', () => {
    const data = randomBytes(6000);
    const stream = send(data, 'binary', SMALL);
    const [{ dataCount, descriptor }] = receive(stream).groups;
    const { parityCount } = descriptor;
    const random = randomSource(2);
    for (const lostCount of [0, 1, parityCount - 1, parityCount, parityCount]) {
      const lost = new Set<number>();
      while (lost.size < lostCount) lost.add(Math.floor(random() * (dataCount + parityCount)));
      const receiver = receive(without(stream, (_, index) => lost.has(index)));
      const lostData = [...lost].filter((index) => index < dataCount).length;
      expect(receiver.gave(data)).toBe(true);
      expect(receiver.groups[0].lostIndexes).toEqual([...lost].sort((left, right) => left - right));
      const [report = { lostPackets: 0, margin: parityCount, repairedBytes: 0 }] = receiver.repairs;
      expect(report).toMatchObject({ lostPackets: lostCount, margin: parityCount - lostCount });
      expect(Math.ceil(report.repairedBytes / SMALL.packetSize)).toBe(lostData);
    }
  });

  test('the last packet of a group whose size is a multiple of 32', () => {
    const data = randomBytes(16 * 32 - 10);
    const stream = send(data, 'binary', { parity: 1, packetSize: 32 });
    expect(receive(without(stream, (_, index) => index === 3)).groups).toMatchObject([{ lostIndexes: [3] }]);
  });

  test.each(FORMATS)('a stretch that arrives twice, wherever it lies after the start: %s', (format) => {
    const data = randomBytes(16_000);
    const stream = send(data, 'binary', { ...SMALL, format });
    const starts = receive(stream).groups.map(({ listing: packets }) => packets[0].offset);
    const length = Math.floor(starts[1] / 20);
    const ends = [3 * length, starts[1] + (length >> 1), starts[2], starts[2] + (length >> 1), stream.length - length];
    const stretches = [...ends.map((end) => [end - length, end]), [starts[1], starts[2]], [length, starts[2] + length]];
    for (const [start, end] of stretches) {
      const receiver = receive(splice(stream, end, 0, stream.subarray(start, end)));
      expect(receiver.gave(data), `${start} to ${end}`).toBe(true);
      expect(receiver.repairs[0].skippedBytes).toBeGreaterThan(0);
    }
  });

  test('long garbage, even if it is full of the starts of larger packets, in flat memory', () => {
    const data = randomBytes(20_000);
    const stream = send(data, 'telegraph', { ...SMALL, format: 'packed' });
    const head = send(data, 'telegraph', { packetSize: 512, format: 'packed' }).subarray(16, 24);
    for (const garbage of [randomBytes(1_500_000), Buffer.alloc(200_000, head)]) {
      const receiver = new Receiver().write(stream.subarray(0, 5000)).write(garbage, 65_536);
      expect(receiver.input.length).toBeLessThan(700_000);
      expect(receiver.write(stream.subarray(5000)).end().gave(data)).toBe(true);
    }
  });

  test('a ruined start, if the channel is given, and foreign characters, which it counts', () => {
    const data = randomBytes(3000);
    const text = splice(send(data, 'rll:3,8,9', SMALL), 0, 3000, '0110'.repeat(500));
    expect(receive(text).of('bytes')).toEqual([]);
    const receiver = receive(splice(text, 9000, 0, '??é'), 'rll:3,8,9');
    expect(receiver.gave(data)).toBe(true);
    expect(receiver.repairs[0].skippedBytes).toBe(4);
  });
});

describe('past repair', () => {
  const data = randomBytes(25_000);
  const stream = send(data, 'binary', SMALL);

  test.each([
    ['the middle of a group', (group: number, index: number) => group === 1 && index % 4 === 2, 53 * 32],
    ['a whole group', (group: number) => group === 2, 212 * 32 - 17],
    ['the first group', (group: number) => group === 0, 212 * 32 - 17],
  ])('the loss of %s leaves holes just there, and the rest arrives', (_, isLost, lostBytes) => {
    const receiver = receive(without(stream, isLost));
    let position = 0;
    for (const [place, { kind, bytes, error }] of receiver.events.entries()) {
      if (kind === 'hole') expect(error.code).toBe('BAD_PACKETS');
      if (kind !== 'bytes') continue;
      const start = data.indexOf(bytes, position);
      expect(Math.sign(start - position)).toBe(Number(receiver.events[place - 1]?.kind === 'hole'));
      position = start + bytes.length;
    }
    expect([position, receiver.data.length]).toEqual([data.length, data.length - lostBytes]);
  });

  test('a group that has lost its descriptor still gives its intact data', () => {
    const receiver = receive(without(stream, (group, index) => group === 1 && index < 50));
    expect(receiver.of('bytes').every(({ bytes }) => data.includes(Buffer.from(bytes)))).toBe(true);
    expect(data.length - receiver.data.length).toBeLessThan(50 * 32);
    expect(receiver.events[0].bytes).toHaveLength(212 * 32 - 17);
    expect(receiver.events[1].kind).toBe('hole');
    expect(receiver.repairs[0].margin).toBe(-7);
  });

  test('a cut stream is TRUNCATED, wherever it is cut before its last parity', () => {
    const starts = receive(stream).groups.map(({ listing: packets }) => packets[0].offset);
    for (const length of [1000, starts[1] - 500, starts[1], starts[3] + 1000]) {
      const receiver = receive(stream.subarray(0, length));
      expect(receiver.losses[0].error.code).toBe('TRUNCATED');
      expect(data.subarray(0, receiver.data.length).equals(receiver.data)).toBe(true);
    }
  });

  test('the groups of two streams of one size are never joined', () => {
    const other = send(randomBytes(data.length, 2), 'binary', SMALL);
    const halves = [without(stream, (group) => group >= 2), without(other, (group) => group < 2)];
    const receiver = receive(Buffer.concat(halves));
    expect(receiver.of('end')).toHaveLength(2);
    expect(receiver.losses.map(({ error }) => error.code)).toEqual(['TRUNCATED', 'BAD_PACKETS']);
  });
});

describe('streams end to end', () => {
  const [first, second] = [randomBytes(150), randomBytes(150, 2)];
  const followers = [
    ['one of the same size', second, (format) => send(second, 'telegraph', { format, parity: 0.5 })],
    ['text on binary', second, () => send(second, 'binary')],
    ['text on a rare track', second, () => send(second, 'rll:1,5,9')],
    ['a packed one', second, () => send(second, [1, 2, 5], { format: 'packed' })],
  ] as [string, Buffer, (format: (typeof FORMATS)[number]) => Buffer][];

  test.each(followers)('%s follows a whole end, a damaged one, and a cut', (_, data, write) => {
    for (const format of FORMATS) {
      const stream = send(first, 'telegraph', { format, parity: 0.5 });
      for (const kept of [
        stream.length,
        stream.length - 1,
        0.9 * stream.length,
        0.5 * stream.length,
        format === 'text' ? 90 : 27,
      ]) {
        const receiver = receive(Buffer.concat([stream.subarray(0, kept), write(format)]), undefined, 100);
        if (kept > 0.8 * stream.length) expect(receiver.gave(Buffer.concat([first, data]))).toBe(true);
        else expect(receiver.losses.length).toBeGreaterThan(0);
        expect(receiver.data.subarray(-data.length)).toEqual(data);
      }
    }
  });

  test('a stream with no intact packet is a loss, but a little noise before a stream is not', () => {
    const whole = send(second, 'cw');
    for (const place of [0, 100]) {
      const receiver = receive(Buffer.concat([splice(send(first, 'cw'), place, 1), whole]));
      expect(receiver.events.map(({ kind }) => kind)).toEqual(['stray', 'bytes', 'end']);
    }
    const receiver = receive(Buffer.concat([Buffer.from('E E T IE <_..> E TE\n'), whole]));
    expect([receiver.gave(second), receiver.repairs[0].skippedBytes]).toEqual([true, 20]);
  });
});

test.each([4, 50])('neighbouring groups with the same tag stay apart, in packets of %d bytes', (packetSize) => {
  // At this size, the second and third descriptors start with the same four bytes.
  const length = 128;
  const parts = [1, 2, 3].map((seed) => randomBytes(length, seed));
  const tags: number[] = [];
  const tagOf = (group: number) => {
    const earlier = group > 0 ? [tags[0], tags[group - 1]] : [];
    const descriptor = descriptorBytes({
      parityCount: 0,
      length,
      isLast: false,
      position: group * length,
      tags: earlier,
    });
    return crc32(parts[group], crc32(Uint8Array.from(descriptor))) & 0xffff;
  };
  for (const group of [0, 1]) tags.push(tagOf(group));
  for (let filler = 0; tagOf(2) !== tags[1]; filler++) parts[2].writeUInt32LE(filler);

  const writer = writerFor('binary', { packetSize });
  const stream = Buffer.concat([
    ...parts.flatMap((part) => [...writer.write(part), ...writer.flush()]),
    ...writer.end(),
  ]);
  expect(receive(stream).gave(Buffer.concat(parts))).toBe(true);
});

test('the search gives up on other input after 256 KiB', () => {
  const reader = new LinkReader();
  expect(() => [...reader.write(randomBytes(2 ** 18))]).toThrow(/not a lopsided stream/);
});

test('a listing accounts for the cost of every letter', () => {
  const text = send(randomBytes(9000), 'telegraph', SMALL);
  const packets = receive(text).groups.flatMap((group) => group.listing);
  for (const [place, { offset, cost }] of packets.entries()) {
    const letters = text.toString('latin1', offset, packets[place + 1]?.offset ?? text.length - 1);
    expect(cost).toBe(letters.replaceAll('-', '..').length);
  }
  expect(packets[0].offset).toBe(0);
});
