import { describe, expect, test } from 'vitest';
import { decode, encode } from '../../src/index.js';
import { LinkWriter } from '../../src/link/writer.js';
import { decodeUntilFailure, failureOf, madeUpText, recoverFrom, split, withoutRanges } from '../support/streams.js';

const SIZE = 2000;
const sample = madeUpText(SIZE);
// Rotations have the same counts, so blocks share tables, yet no two are alike.
const plain = Buffer.concat(
  Array.from({ length: 20 }, (_, turn) => [sample.subarray(turn), sample.subarray(0, turn)]).flat(),
);
const blockRange = (first, last = first) => [first * SIZE, (last + 1) * SIZE];

/** The opening, the 20 blocks each with the sync mark after it, and the end mark. */
function partsOf(options, data = plain) {
  const writer = new LinkWriter({ ...options, blockSize: SIZE });
  const [opening, ...blocks] = [...writer.write(data)]
    .slice(options.format === 'text' ? 0 : 1)
    .map((part) => Buffer.from(part));
  const whole = Buffer.from(encode(data, { ...options, blockSize: SIZE }));
  return {
    opening: whole.subarray(0, whole.indexOf(opening) + opening.length),
    blocks,
    end: Buffer.concat([...writer.end()]),
  };
}

function expectLoss(stream, lost) {
  const { output, ranges } = recoverFrom(stream);
  expect(ranges.filter(([start, end]) => start !== end)).toEqual(lost);
  expect(ranges.length).toBeGreaterThan(0);
  expect(output.equals(withoutRanges(plain, lost))).toBe(true);
}

describe.each([
  { channel: 'telegraph', format: 'packed' },
  { channel: 'rll:2,7', format: 'packed' },
  { channel: '1,2,5', format: 'packed' },
  { channel: 'morse', format: 'text' },
  { channel: 'rll:1,7', format: 'text' },
])('recovery on $channel, $format', (options) => {
  const { opening, blocks, end } = partsOf(options);
  const changing = (index, change) => Buffer.concat([opening, ...blocks.with(index, change(blocks[index])), end]);
  const overwrite = (offset) => (block) =>
    Buffer.concat([block.subarray(0, offset), opening.subarray(-4), block.subarray(offset + 4)]);

  test.each([0, 7, 8, 19])('a damaged payload in block %i costs that block alone', (index) => {
    const stream = changing(index, overwrite(700));
    expect(failureOf(() => decode(stream))).toMatchObject({ code: 'BAD_PAYLOAD', block: index });
    expectLoss(stream, [blockRange(index)]);
  });

  test.each([3, 19])('so do letters deleted from or inserted into block %i', (index) => {
    expectLoss(
      changing(index, (block) => Buffer.concat([block.subarray(0, 600), block.subarray(1000)])),
      [blockRange(index)],
    );
    expectLoss(
      changing(index, (block) => Buffer.concat([block.subarray(0, 1000), block.subarray(600)])),
      [blockRange(index)],
    );
  });

  test('a damaged header costs its block, or with a table the eight that use it', () => {
    expectLoss(changing(5, overwrite(8)), [blockRange(5)]);
    expectLoss(changing(0, overwrite(8)), [blockRange(0, 7)]);
  });

  test('a cut stream keeps its whole blocks, and a stream after it is found', () => {
    const cut = Buffer.concat([opening, ...blocks.slice(0, 4), blocks[4].subarray(0, 500)]);
    expectLoss(cut, [[4 * SIZE, undefined]]);
    for (const next of [options, { channel: 'shannon', format: 'text' }]) {
      const { output } = recoverFrom(Buffer.concat([cut, encode('the next stream', next)]));
      expect(output.toString()).toBe(`${plain.subarray(0, 4 * SIZE)}the next stream`);
    }
  });

  test('without its start, the channel is found from the blocks', () => {
    const { output, ranges } = recoverFrom(
      Buffer.concat([...blocks.slice(7), end]),
      options.channel === '1,2,5' ? options : {},
    );
    expect(ranges).toEqual([blockRange(0, 7)]);
    expect(output.equals(plain.subarray(8 * SIZE))).toBe(true);
  });

  test('the result does not depend on the chunks', () => {
    const stream = changing(5, overwrite(8));
    const cuts = Array.from({ length: 300 }, (_, cut) => cut * 7919);
    const damages = [];
    const { output } = decodeUntilFailure(split(stream, cuts), { recover: (damage) => damages.push(damage) });
    expect(output.equals(recoverFrom(stream).output)).toBe(true);
    expect(damages).toEqual(recoverFrom(stream).damages);
  });
});

describe('whole blocks out of place', () => {
  const { opening, blocks, end } = partsOf({ format: 'text' });
  const inOrder = (order) => Buffer.concat([opening, ...order.map((index) => blocks[index]), end]);
  const all = [...blocks.keys()];
  const other = partsOf({ format: 'text' }, Buffer.from(plain).reverse());

  test.each([
    ['dropped', all.toSpliced(3, 1), 3, [blockRange(3)]],
    ['dropped from the end', all.slice(0, -1), 19, [blockRange(19)]],
    ['repeated', all.toSpliced(3, 0, 2), 3, []],
    ['swapped', all.toSpliced(3, 2, 4, 3), 3, []],
    ['swapped with the one that has its table', all.toSpliced(8, 2, 9, 8), 8, []],
  ])('a block that is %s is an error, and recovery puts the rest in order', (_, order, block, lost) => {
    const offset = opening.length - 16 + order.slice(0, block).reduce((sum, index) => sum + blocks[index].length, 0);
    expect(failureOf(() => decode(inOrder(order)))).toMatchObject({ code: 'OUT_OF_ORDER', block, offset });
    expectLoss(inOrder(order), lost);
  });

  test.each([0, 3, 19, 20])('a copy of the end mark before block %i costs no block, and invents no range', (index) => {
    const sync = opening.subarray(-16);
    const { output, ranges } = recoverFrom(
      Buffer.concat([opening, ...blocks.toSpliced(index, 0, Buffer.concat([end, sync])), end]),
    );
    expect(output.equals(plain)).toBe(true);
    expect(ranges).toEqual([[index * SIZE, undefined]]);
  });

  test('an end mark all alone gives an exact loss, unless it may belong to a stream that follows', () => {
    const alone = Buffer.concat([opening.subarray(-16), end]);
    expectLoss(alone, [blockRange(0, 19)]);
    const { output, ranges } = recoverFrom(Buffer.concat([alone, inOrder(all)]));
    expect(ranges).toEqual([[0, undefined]]);
    expect(output.equals(plain)).toBe(true);
  });

  test('a damaged block before an early end mark is still reported', () => {
    const damaged = Buffer.from(blocks[3]).fill('.', 900, 950);
    const parts = blocks.toSpliced(3, 1, damaged, end, opening.subarray(-16));
    const { output, ranges } = recoverFrom(Buffer.concat([opening, ...parts, end]));
    expect(ranges).toEqual([blockRange(3), [4 * SIZE, undefined]]);
    expect(output.equals(withoutRanges(plain, [blockRange(3)]))).toBe(true);
  });

  test.each([
    ['a sound stream', encode('next'), 'next', []],
    ['stray bytes', Buffer.from('junk'), '', [[20 * SIZE, 20 * SIZE]]],
    [
      'a stream without its start',
      Buffer.concat([opening.subarray(-20), ...other.blocks, other.end]),
      Buffer.from(plain).reverse(),
      [[20 * SIZE, 20 * SIZE]],
    ],
  ])('a dropped last block is reported exactly when %s follows', (_, next, content, later) => {
    const { output, ranges } = recoverFrom(Buffer.concat([inOrder(all.slice(0, -1)), next]));
    expect(ranges).toEqual([blockRange(19), ...later]);
    expect(output.equals(Buffer.concat([plain.subarray(0, 19 * SIZE), Buffer.from(content)]))).toBe(true);
  });

  test.each([
    ['the first block again', [...all.slice(0, 9), 0, ...all.slice(9)], []],
    ['a stretch copied to an earlier place', [0, ...all.slice(10, 18), ...all.slice(1)], [blockRange(1, 9)]],
  ])('%s, found after junk, is written once and in order', (_, order, lost) => {
    const junk = Buffer.concat([Buffer.from('-.--'.repeat(40)), opening.subarray(-16)]);
    const { output } = recoverFrom(Buffer.concat([opening, ...order.flatMap((index) => [blocks[index], junk]), end]));
    expect(output.equals(withoutRanges(plain, lost))).toBe(true);
  });

  test('blocks that come again after the end mark are not written twice', () => {
    const { output } = recoverFrom(Buffer.concat([inOrder(all), opening.subarray(-16), ...blocks.slice(0, 3)]));
    expect(output.equals(plain)).toBe(true);
  });

  test('a block from another stream is caught by the end mark', () => {
    const foreign = partsOf({ format: 'text' }, Buffer.from(plain).reverse()).blocks[3];
    expect(failureOf(() => decode(Buffer.concat([opening, ...blocks.with(3, foreign), end]))).code).toBe(
      'OUT_OF_ORDER',
    );
  });

  test('foreign characters are reported and cost nothing', () => {
    const quoted = inOrder(all).toString().replace(/.{72}/g, '$&\n> ');
    expect(recoverFrom(quoted).damages[0].error.code).toBe('FOREIGN_CHARACTER');
    expectLoss(quoted, []);
  });
});

test('a sound stream reports nothing, and lost ranges count across streams', () => {
  const stream = Buffer.from(encode(plain, { blockSize: SIZE }));
  expect(recoverFrom(stream).damages).toEqual([]);
  const damaged = Buffer.from(stream).fill(0, 500, 510);
  expect(recoverFrom(Buffer.concat([stream, damaged])).ranges).toEqual([blockRange(20)]);
});

describe('between streams', () => {
  const [first, second, third] = [1, 2, 3].map((seed) => madeUpText(4 * SIZE, seed));
  const streamOf = (data, options = {}) => Buffer.from(encode(data, { blockSize: SIZE, ...options }));
  const expectRecovered = (streams, contents, ranges) => {
    const recovered = recoverFrom(Buffer.concat(streams));
    expect(recovered.output.equals(Buffer.concat(contents))).toBe(true);
    expect(recovered.ranges).toEqual(ranges);
  };

  test('a burst over an end mark and the next preamble loses no block', () => {
    const next = second;
    const cut = streamOf(first);
    expectRecovered(
      [cut.fill(0, cut.length - 8), streamOf(next).fill(0, 0, 19)],
      [first, next],
      [[4 * SIZE, undefined]],
    );
  });

  test('a stream that is wiped out is reported as an unknown loss, and a few stray bytes as none', () => {
    expectRecovered(
      [streamOf(first), streamOf(second).fill(0), streamOf(third)],
      [first, third],
      [[4 * SIZE, undefined]],
    );
    expectRecovered([streamOf(first), Buffer.from('junk')], [first], [[4 * SIZE, 4 * SIZE]]);
  });

  test('the earliest stream after a cut is found, whatever its channel', () => {
    const streams = [streamOf(first).subarray(0, -5), encode('2', { channel: 'morse' }), encode('3')];
    expectRecovered(streams, [first, Buffer.from('23')], [[4 * SIZE, undefined]]);
  });
});

test('a second copy of a block makes up for a damaged one', () => {
  const { opening, blocks, end } = partsOf({ format: 'text' });
  const damaged = Buffer.from(blocks[3]).fill('.', 900, 950);
  expectLoss(Buffer.concat([opening, ...blocks.toSpliced(3, 0, damaged), end]), []);
});

test('a foreign character inside a spelling costs nothing', () => {
  const text = Buffer.from(encode(plain, { channel: 'morse', format: 'text' })).toString();
  expectLoss(text.slice(0, 99) + text.slice(99).replaceAll('/', '/X'), []);
});
