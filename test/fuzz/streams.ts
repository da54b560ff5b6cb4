// One stream at a time: damaged as it stands, or forged with its checksums repaired, so that the fault gets past them.
import assert from 'node:assert/strict';
import { brotliCompressSync, constants, crc32 } from 'node:zlib';
import { english } from '../../src/codebook/english/index.js';
import { decode, encode } from '../../src/index.js';
import { attempt, sum, varint, word32 } from '../reference/bytes.js';
import { channelOf, packedBits } from '../reference/channel.js';
import { referenceDecode } from '../reference/decode.js';
import { forge } from '../reference/encode.js';
import { descriptorBytes, forgePackets, packetsOf } from '../reference/packets.js';
import { rawLetters } from '../reference/trees.js';
import { assemble, dissect } from '../support/frames.js';
import {
  decodeUntilFailure,
  FORMATS,
  madeUpText,
  randomBytes,
  recoverFrom,
  withoutRanges,
  wordsCodebook,
} from '../support/streams.js';
import { isTrueAccount } from './mixed.js';

const SEEDS = [
  [Buffer.concat([Buffer.alloc(160, 'aaaabaac'), randomBytes(20)]), { blockSize: 80 }],
  [Buffer.alloc(300, madeUpText(60)), { channel: 'morse', symbols: 'words' }],
  [Buffer.alloc(200, madeUpText(40)), { channel: 'rll:2,7' }],
  [Buffer.alloc(200, 'ñaña€'), { channel: '1,1.5,4', symbols: 'chars' }],
  [Buffer.alloc(120, 'ab'), { channel: 'binary', symbols: 'pairs' }],
  [madeUpText(60), { codebook: wordsCodebook('telegraph', madeUpText(120)) }],
  [madeUpText(60), { channel: 'cw' }],
  [randomBytes(30), { channel: 'rll:1,3' }],
].map(([plain, options]) => ({
  plain,
  link: { codebook: options.codebook, channel: options.channel },
  streams: ['packed', 'text'].map((format) => encode(plain, { ...options, format })),
  ...dissect(plain, options),
}));

export function damagedStream(mutator) {
  const { plain, link, streams } = mutator.pick(SEEDS);
  const sound = mutator.pick(streams);
  const stream = Uint8Array.from(mutator.list(sound, 256, [sound[0], sound[1], sound[9], 0x0a]));
  if (mutator.below(8) === 0) {
    const { output, ranges } = recoverFrom(stream, link);
    // An unknown loss may turn out to be none.
    const known = ranges.filter(([, end]) => end !== undefined);
    assert.ok(
      [ranges, known].some((lost) => output.equals(withoutRanges(plain, lost))),
      'recovery misreported its loss',
    );
  }
  assert.ok(plain.equals(decode(stream, link)), 'damage gave other bytes');
}

/** Changes fields, tables and payloads, then repairs the checksums of header and table to get past them. */
export function forgedStream(mutator) {
  const { channel, frames, end, link } = mutator.pick(SEEDS);
  const index = mutator.below(frames.length);
  const frame = frames[index];
  const lanes = () => frame.lanes.map((lane) => lane.map((size) => (mutator.below(2) ? mutator.number(size) : size)));
  const table = () => ({ table: frame.table && Uint8Array.from(mutator.list(frame.table)) });
  const change = mutator.pick([
    table,
    table,
    () => ({ ...table(), lanes: lanes() }),
    () => ({ lanes: lanes() }),
    () => ({ lanes: [...lanes(), ...lanes(), ...lanes(), ...lanes()] }),
    () => ({ type: mutator.below(7), position: mutator.pick([frame.position, mutator.number(frame.position)]) }),
    () => ({ payload: mutator.list(frame.payload, channel.costs.length) }),
  ])();
  const parts = [...frames.with(index, { ...frame, ...change }).map(assemble), end];
  if (mutator.below(8) === 0) parts[index].header = mutator.list(parts[index].header).slice(0, 250);
  const stream = forge(channel, parts, mutator.pick(['packed', 'text']));
  if (mutator.below(8) === 0) recoverFrom(stream, link);
  const output = decode(stream, link);
  assert.deepEqual([...output], [...referenceDecode(stream, { channel, codebook: link.codebook })]);
}

/** For a stream of one block. */
function endMark(size: number, checksum: number[]) {
  return { header: [0, ...varint(size), ...word32(crc32(Uint8Array.from(checksum)))] };
}

const SENTENCE = Buffer.from('We meet at NOON, by the 2nd gate. Zyx will bring a café ☕.');

/** The letters of a block in English change, and its lane is made to fit them. */
export function forgedEnglish(mutator) {
  const codebook = english('binary');
  const digits = Buffer.from(encode(SENTENCE, { codebook, bare: true, format: 'text' }))
    .toString()
    .trim();
  const payload = mutator.list([...digits].map(Number), 2);
  const lanes = [[mutator.pick([SENTENCE.length, mutator.number(SENTENCE.length)]), payload.length]];
  const [codeName, checksum] = [Number.parseInt(codebook.english.fingerprint, 16), crc32(SENTENCE)].map(word32);
  const block = assemble({ type: 3, position: 0, lanes, codeName, checksum, payload });
  assert.ok(SENTENCE.equals(decode(forge(channelOf('binary'), [block, endMark(SENTENCE.length, checksum)]))));
}

const compress = (bytes) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } });
const REPETITIVE = Buffer.alloc(400, madeUpText(70));
const COMPRESSED = compress(REPETITIVE);
/** A few bytes that inflate to more than a block may hold. */
const BOMB = compress(Buffer.alloc(2 ** 25));

/** Brotli streams that are broken, stop short, run on, or inflate past the stated size. */
export function forgedBrotli(mutator) {
  const channel = channelOf(mutator.pick(['binary', 'telegraph', 'cw']));
  const bytes = mutator.pick([
    () => Uint8Array.from(mutator.list(COMPRESSED)),
    () => COMPRESSED.subarray(0, -1 - mutator.below(8)),
    () => Buffer.concat([COMPRESSED, mutator.pick([COMPRESSED, randomBytes(5)])]),
    () => compress(Buffer.alloc(mutator.pick([0, 399, 401, 5000]), REPETITIVE)),
    () => COMPRESSED,
    () => compress(mutator.pick([COMPRESSED, compress(COMPRESSED), BOMB])),
    () => BOMB,
  ])();
  const size = mutator.below(4) ? REPETITIVE.length : mutator.number(REPETITIVE.length);
  const cuts = mutator.below(3) ? [0] : [0, 1, 2, mutator.below(bytes.length)];
  const lanes = cuts.map((start, index) => bytes.subarray(start, cuts[index + 1]));
  const letters = lanes.map((lane) => rawLetters(channel, lane));
  const widths = packedBits(channel).map((bits) => bits.length);
  const sizes = lanes.flatMap((lane, index) => [lane.length, sum(letters[index].map((letter) => widths[letter]))]);
  const checksum = word32(crc32(REPETITIVE));
  const header = [5, 0, lanes.length, ...[...sizes, size].flatMap(varint), ...word32(crc32(bytes)), ...checksum];
  const stream = forge(channel, [{ header, payload: letters.flat() }, endMark(size, checksum)], mutator.pick(FORMATS));
  if (mutator.below(4) === 0) assert.ok([0, REPETITIVE.length].includes(recoverFrom(stream).output.length));
  const { output, error } = decodeUntilFailure([stream]);
  assert.equal(!error, attempt(() => referenceDecode(stream)) !== undefined, 'only one decoder accepts it');
  if (error) throw error;
  assert.ok(REPETITIVE.equals(output));
}

const BLOCK_SIZE = 32;
const CARRIED = randomBytes(3 * BLOCK_SIZE);
const INNER = encode(CARRIED, { channel: 'binary', format: 'packed', blockSize: BLOCK_SIZE });

/** Three groups, of which `change` may alter a descriptor before the tags are worked out. */
function groupsOf(packetSize: number, change: (descriptor, index: number) => number[]) {
  const length = Math.ceil(INNER.length / 3);
  const groups = [];
  for (let index = 0; index < 3; index++) {
    const data = INNER.subarray(index * length, (index + 1) * length);
    const tags = index > 0 ? [groups[0][0].tag, groups[index - 1][0].tag] : [];
    const descriptor = { parityCount: 2, length: data.length, isLast: index === 2, position: index * length, tags };
    groups.push(packetsOf(Uint8Array.of(...change(descriptor, index), ...data), packetSize, 2));
  }
  return groups;
}

function sendPackets(mutator, packets): Uint8Array {
  return forgePackets(channelOf(mutator.pick(['binary', 'morse', 'dna:2'])), packets, mutator.pick(FORMATS));
}

/** Packets are lost singly and in runs, up to whole groups. */
export function lostPackets(mutator) {
  const sent = groupsOf(mutator.pick([5, 30, 200]), descriptorBytes).flat();
  const [chance, start, run] = [
    mutator.pick([0, 0.1, 0.5]),
    mutator.below(sent.length),
    mutator.below(sent.length / 2),
  ];
  const packets = sent.filter((_, place) => mutator.random() >= chance && (place < start || place >= start + run));
  const stream = sendPackets(mutator, packets);
  const { output, damages } = recoverFrom(stream);
  assert.ok(isTrueAccount(CARRIED, output, damages), 'recovery misreported its loss');
  const isEnough = (tag: number, dataCount: number) =>
    packets.filter((packet) => packet.tag === tag).length >= dataCount;
  const { error, output: strict } = decodeUntilFailure([stream]);
  assert.equal(
    !error,
    sent.every(({ tag, dataCount }) => isEnough(tag, dataCount)),
    'repair goes by the count alone',
  );
  if (error) throw error;
  assert.ok(CARRIED.equals(strict));
}

/** Packets with check bits at any level, with bytes changed, added and dropped, from a few to far too many. */
export function noisyPackets(mutator) {
  const form = { version: 3, level: 1 + mutator.below(20) };
  const packets = groupsOf(mutator.pick([30, 200]), descriptorBytes).flatMap((group) =>
    group.map((packet) => ({ ...packet, ...form })),
  );
  const bytes = [...sendPackets(mutator, packets)];
  for (let edits = mutator.pick([1, 5, 40]); edits > 0; edits--) {
    const other = mutator.pick([[], [mutator.pick(bytes)], [mutator.below(256)]]);
    bytes.splice(mutator.below(bytes.length), mutator.below(2), ...other);
  }
  const { output, error } = decodeUntilFailure([Uint8Array.from(bytes)], { channel: 'dna:2' });
  assert.ok(output.equals(error ? CARRIED.subarray(0, output.length) : CARRIED), 'noise gave other bytes');
  if (error) throw error;
}

/** Descriptors and packets that lie, but pass their tags and CRCs. */
export function forgedPackets(mutator) {
  const target = mutator.below(6);
  const packets = groupsOf(mutator.pick([5, 30, 200]), (descriptor, index) => {
    if (index !== target) return descriptorBytes(descriptor);
    const field = mutator.pick(['parityCount', 'length', 'position']);
    return mutator.pick([
      () => descriptorBytes({ ...descriptor, [field]: mutator.number(descriptor[field]) }),
      () => descriptorBytes({ ...descriptor, isLast: !descriptor.isLast }),
      () => descriptorBytes({ ...descriptor, tags: descriptor.tags.map((tag) => tag ^ mutator.below(2)) }),
      () => mutator.list(descriptorBytes(descriptor), 256, [0, 0xff]),
    ])();
  }).flat();
  for (let edits = mutator.below(3) + Number(target >= 3); edits > 0; edits--) {
    const place = mutator.below(packets.length);
    const packet = packets[place];
    const field = mutator.pick(['index', 'dataCount']);
    const replacement = mutator.pick([
      () => [],
      () => [packet, packet],
      () => [{ ...packet, [field]: mutator.pick([0, 255, mutator.number(packet[field]) % 256]) }],
      () => [{ ...packet, payload: Uint8Array.of(...mutator.list(packet.payload), 0) }],
    ])();
    packets.splice(place, 1, ...replacement);
  }
  const stream = sendPackets(mutator, packets);
  if (mutator.below(2)) {
    // A group that lies about its place claims to be of another stream, so the lost ranges may count that one too.
    const { output, damages } = recoverFrom(stream);
    for (let start = 0; start < output.length; start += BLOCK_SIZE) {
      assert.equal(CARRIED.indexOf(output.subarray(start, start + BLOCK_SIZE)) % BLOCK_SIZE, 0, 'a wrong byte');
    }
    assert.ok(CARRIED.equals(output) || damages.some(({ start, end }) => start !== end), 'a loss went unreported');
  }
  assert.ok(CARRIED.equals(decode(stream)), 'forged packets gave other bytes');
}

/** A container may name any channel, and the decoder must then solve its graph. */
export function forgedContainer(mutator) {
  const number = () => mutator.pick([mutator.below(12), mutator.below(60), mutator.number(mutator.below(200))]);
  const family = mutator.pick(['rll:', 'dna:', 'graph:', '']);
  const name = Buffer.from(family + Array.from({ length: 1 + mutator.below(3) }, number));
  const container = Uint8Array.of(0x89, 0x4c, 0x4f, 0x50, 1 + mutator.below(3), name.length, 0, ...name);
  decode(Buffer.concat([container, randomBytes(100, mutator.below(1000))]));
  assert.fail('random letters were accepted');
}
