// "Packet streams": groups, their parity, packets, and the opening. It repairs damage, but gives up at the first group
// that is past repair, and a stream whose last packet is lost takes the rest of the input.
import { crc32 } from 'node:zlib';
import { at, attempt, ByteReader, check, fromLittleEndian, join, toLittleEndian, varint, word32 } from './bytes.js';
import { type Channel, channelOf, packedBits } from './channel.js';
import { BitGraph, type BitNode, DENSITIES, shape, unshape, walk } from './shaping.js';
import { type Format, packedFile, spellingReader, textBits, writeLetters } from './spellings.js';

export const PACKET_VERSION = 2;
export const MENDING_VERSION = 3;
const LEAST_STREAM_BITS = 8 * 40;

export interface Packet {
  dataCount: number;
  index: number;
  tag: number;
  payload: Uint8Array;
  /** 2 and 0 if absent. */
  version?: number;
  level?: number;
  /** Whether the idle bits stand before it. */
  isAfterIdle?: boolean;
}

export interface Descriptor {
  parityCount: number;
  length: number;
  isLast: boolean;
  position: number;
  /** Those of the first group and of the one before; none at position 0. */
  tags: number[];
}

export interface Group extends Descriptor {
  data: Uint8Array;
  tag: number;
  packetSize: number;
  /** Those that arrived. */
  packets: Packet[];
}

function multiply(left: number, right: number): number {
  let product = 0;
  for (let power = left, rest = right; rest > 0; rest >>= 1, power = (power << 1) ^ (power & 128 ? 0x11d : 0)) {
    if (rest & 1) product ^= power;
  }
  return product;
}

const INVERSES = Array.from({ length: 256 }, (_, value) =>
  Array.from({ length: 256 }).findIndex((_, other) => multiply(value, other) === 1),
);

/** The payload of the packet with this index, by Lagrange's formula. In GF(256), XOR both adds and subtracts. */
function interpolate(known: readonly Pick<Packet, 'index' | 'payload'>[], index: number, size: number): Uint8Array {
  const result = new Uint8Array(size);
  for (const packet of known) {
    let factor = 1;
    for (const other of known) {
      if (other !== packet)
        factor = multiply(multiply(factor, index ^ other.index), INVERSES[packet.index ^ other.index]);
    }
    if (factor > 0) for (const [offset, byte] of packet.payload.entries()) result[offset] ^= multiply(factor, byte);
  }
  return result;
}

function tagOf(bytes: Uint8Array): number {
  return crc32(bytes) % 2 ** 16;
}

export function descriptorBytes({ parityCount, length, isLast, position, tags }: Descriptor): number[] {
  const fields = [parityCount, ...varint(2 * length + Number(isLast)), ...varint(position)];
  return [...fields, ...tags.flatMap((tag) => toLittleEndian(tag, 2))];
}

/** Cuts a descriptor and its data, possible or not. */
export function packetsOf(group: Uint8Array, packetSize: number, parityCount: number): Packet[] {
  const dataCount = Math.ceil(group.length / packetSize);
  const packets: Packet[] = [];
  for (let index = 0; index < dataCount + parityCount; index++) {
    const payload =
      index < dataCount
        ? group.subarray(index * packetSize, (index + 1) * packetSize)
        : interpolate(packets.slice(0, dataCount), index, packets[0].payload.length);
    packets.push({ dataCount, index, tag: tagOf(group), payload });
  }
  return packets;
}

function repair(packets: Packet[]): Group {
  const { dataCount, tag } = at(packets, 0);
  const known = [...new Map(packets.map((packet) => [packet.index, packet])).values()].slice(0, dataCount);
  check(known.length === dataCount, 'a group is past repair');
  const packetSize = Math.max(...known.map(({ payload }) => payload.length));
  const payloadOf = (index: number) => known.filter((packet) => packet.index === index);
  const rows = known.map((_, index) =>
    interpolate(payloadOf(index).length ? payloadOf(index) : known, index, packetSize),
  );
  const fields = new ByteReader(join(rows));
  const [parityCount, lengthAndEnd, position] = [fields.byte(), fields.varint(), fields.varint()];
  const tags = position > 0 ? [fields.bytes(2), fields.bytes(2)].map(fromLittleEndian) : [];
  check(fields.offset <= 17, 'a descriptor is too long');
  const [length, isLast] = [Math.floor(lengthAndEnd / 2), lengthAndEnd % 2 === 1];
  const bytes = fields.input.subarray(0, fields.offset + length);
  check(bytes.length === fields.offset + length && tagOf(bytes) === tag, 'a group fails its tag');
  const data = bytes.subarray(fields.offset);
  return { parityCount, length, isLast, position, tags, data, tag, packetSize, packets };
}

function scramble(bytes: Uint8Array, checksum: number): Uint8Array {
  let seed = checksum;
  return Uint8Array.from(bytes, (byte) => {
    seed = (1664525 * seed + 1013904223) % 2 ** 32;
    return byte ^ (seed >>> 24);
  });
}

function packetBytes({ dataCount, index, tag, payload, version }: Packet): Uint8Array {
  const head = Uint8Array.of(...varint(payload.length - 1), dataCount);
  const tail = join([Uint8Array.of(index, ...toLittleEndian(tag, 2)), payload]);
  const crc = crc32(join([head, new Uint8Array(4), tail]));
  const checksum = version === MENDING_VERSION ? 2 ** 32 - 1 - crc : crc;
  return join([head, Uint8Array.from(word32(checksum)), scramble(tail, checksum)]);
}

function packetSizeOf(start: Uint8Array): number {
  const fields = new ByteReader(start.subarray(0, 2));
  const payloadSize = fields.varint() + 1;
  return fields.offset + 8 + payloadSize;
}

function parsePacket(bytes: Uint8Array, level: number): Packet {
  const fields = new ByteReader(bytes);
  fields.varint();
  const [dataCount, checksum] = [fields.byte(), fields.word32()];
  const tail = scramble(bytes.subarray(fields.offset), checksum);
  const crc = crc32(join([bytes.subarray(0, fields.offset - 4), new Uint8Array(4), tail]));
  const version = crc + checksum === 2 ** 32 - 1 ? MENDING_VERSION : PACKET_VERSION;
  const isIntact = version === MENDING_VERSION || (crc === checksum && level === 0);
  check(isIntact && dataCount >= 1, 'a packet is lost');
  return {
    version,
    level,
    dataCount,
    index: tail[0],
    tag: fromLittleEndian(tail.subarray(1, 3)),
    payload: tail.subarray(3),
  };
}

function namingLetters({ name }: Channel): number[] {
  const [family, list = ''] = name.split(':');
  const [longest, bound = 0] = list.split(',').slice(family === 'rll' ? 1 : 0);
  const digits = [longest, bound].flatMap((number) => Array.from({ length: 12 }, (_, place) => (+number >> place) & 1));
  if (family === 'rll') return [0, ...digits.flatMap((digit) => [digit, digit])];
  return family === 'dna' ? digits.map((digit, place) => 'ACGT'.indexOf(['AT', 'CG'][place % 2][digit])) : [];
}

function openingBits(channel: Channel): number[] {
  const [graph, letterBits] = [BitGraph.of(channel), packedBits(channel)];
  const bits = namingLetters(channel).flatMap((letter) => [...letterBits[letter]].map(Number));
  return [...bits, ...graph.wayHome(walk(graph.start, bits))];
}

/** The first of the shortest walks from a node to a state where an opening may start, whose length `fits`. */
function walkToOpening(channel: Channel, from: BitNode, fits: (length: number) => boolean): number[] | undefined {
  const [graph, opening] = [BitGraph.of(channel), openingBits(channel)];
  const seen = Array.from({ length: 8 }, () => new Set<BitNode>());
  const queue = [{ node: from, bits: [] }];
  for (const { node, bits } of queue) {
    if (seen[bits.length % 8].has(node)) continue;
    seen[bits.length % 8].add(node);
    if (node.isState && fits(bits.length) && attempt(() => walk(node, opening)) === graph.home) return bits;
    for (const [bit, edge] of node.edges.entries()) if (edge) queue.push({ node: edge.next, bits: [...bits, bit] });
  }
  return undefined;
}

/** What follows the last way home, which ends after `length` bits. */
function endingBits(channel: Channel, version: number, format: Format, length: number): number[] {
  const { home } = BitGraph.of(channel);
  const bits = (version === MENDING_VERSION && walkToOpening(channel, home, () => true)) || [];
  if (format === 'text') return bits;
  const fills = (more: number) => (length + bits.length + more) % 8 === 0;
  bits.push(...((version === MENDING_VERSION && walkToOpening(channel, walk(home, bits), fills)) || []));
  while (!fills(0)) {
    const { odds, edges } = walk(home, bits);
    bits.push(odds[0] >= 2048 || !edges[1] ? 0 : 1);
  }
  return bits;
}

/** The channel that the naming letters at the start of a text give. It fails if there are none. */
export function readNamingLetters(source: ByteReader, family: 'rll' | 'dna'): Channel {
  const next = spellingReader(source, channelOf(family === 'rll' ? 'binary' : 'dna:1'));
  const run = (): number => (next() === 0 ? 1 + run() : 0);
  const shortest = family === 'rll' ? run() : undefined;
  const digits = Array.from({ length: 24 }, (_, place) =>
    family === 'rll' ? (run() + run()) / 2 - shortest : ['AT', 'CG'][place % 2].indexOf('ACGT'[next()]),
  );
  check(
    digits.every((digit) => digit === 0 || digit === 1),
    'no naming letters',
  );
  const [longest, bound] = [0, 12].map((from) =>
    Number(
      `0b${digits
        .slice(from, from + 12)
        .reverse()
        .join('')}`,
    ),
  );
  return channelOf(`${family}:${[shortest, longest, bound || undefined].filter((number) => number !== undefined)}`);
}

/** The rest of the input as packed bits, read only as far as they are asked for. */
export class Track {
  private readonly bits: number[] = [];
  /** For each bit, the offset after its byte or letter. */
  private readonly offsets: number[] = [];
  private readonly ahead: ByteReader;
  private readonly more: () => number[] | undefined;
  private readonly graph: BitGraph;

  constructor(
    private readonly source: ByteReader,
    readonly channel: Channel,
    readonly format: Format,
  ) {
    const ahead = source.copy();
    const byteBits = (byte: number) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1);
    this.ahead = ahead;
    this.more =
      format === 'text' ? textBits(ahead, channel, true) : () => (ahead.done ? undefined : byteBits(ahead.byte()));
    this.graph = BitGraph.of(channel);
  }

  private bit(position: number): number | undefined {
    while (position >= this.bits.length && !this.ahead.done) {
      for (const bit of this.more() ?? []) this.offsets[this.bits.push(bit) - 1] = this.ahead.offset;
    }
    return this.bits[position];
  }

  private has(position: number, bits: readonly number[]): boolean {
    return bits.every((bit, place) => this.bit(position + place) === bit);
  }

  /** The first intact packet that starts from this position on, and before an offset. Its way home starts at `end`. */
  private find(position: number, offset = Infinity) {
    const { graph } = this;
    for (let start = position; this.bit(start) !== undefined && this.offsets[start] < offset; start++) {
      if (!this.has(start, graph.mark)) continue;
      for (const level of this.has(start, graph.marks) ? [...DENSITIES.keys()].reverse() : [0]) {
        let end = start + (level > 0 ? graph.marks : graph.mark).length;
        const shaped = attempt(() => unshape(graph, () => this.bit(end++), packetSizeOf, level));
        const packet = shaped && attempt(() => parsePacket(shaped.bytes, level));
        if (packet) return { packet, start, end, home: end + shaped.wayHome.length };
      }
    }
    return undefined;
  }

  /** The offset at which the first intact packet ends, if it starts before the limit. */
  firstPacketEnd(limit: number): number {
    return this.offsets[this.find(0, limit)?.end - 1] ?? Infinity;
  }

  /** Leaves the source after the stream. */
  readGroups(): Group[] {
    const runs: Packet[][] = [];
    this.source.offset = this.source.input.length;
    const [opening, first] = [openingBits(this.channel), this.find(0)];
    const isFarIn = first?.packet.index === 0 && first.start > opening.length + LEAST_STREAM_BITS;
    check(!(isFarIn && opening.length > 0 && this.has(0, opening)), 'an earlier stream has no intact packet');
    let [home, lastIndex] = [-1, -1];
    for (let found = first; found; found = this.find(found.end - 32)) {
      const packet = { ...found.packet, isAfterIdle: found.start === home + this.graph.idle.length && home >= 0 };
      const fellow = runs.at(-1)?.at(-1);
      if (fellow?.tag !== packet.tag || fellow.dataCount !== packet.dataCount || fellow.index >= packet.index)
        runs.push([]);
      if (runs.at(-1).push(packet) === packet.dataCount) {
        const { isLast, parityCount } = repair(runs.at(-1));
        if (isLast) lastIndex = packet.dataCount + parityCount - 1;
      }
      home = found.home;
      if (packet.index !== lastIndex) continue;
      home += endingBits(this.channel, packet.version, this.format, home).length;
      if (this.bit(home - 1) !== undefined) this.source.offset = this.offsets[home - 1];
      break;
    }

    const groups = runs.map(repair);
    for (const [index, { position, tags, isLast }] of groups.entries()) {
      const before = groups[index - 1];
      check(position === (before ? before.position + before.length : 0), 'a group is out of place');
      check(`${tags}` === `${position > 0 ? [groups[0].tag, before.tag] : []}`, 'a group is of another stream');
      check(isLast === (index === groups.length - 1), 'the last group is missing');
    }
    return groups;
  }
}

/** Writes the packets as they are, possible or not. */
export function forgePackets(channel: Channel, packets: readonly Packet[], format: Format = 'packed'): Uint8Array {
  const graph = BitGraph.of(channel);
  const walks = packets.flatMap((packet) => [
    packet.isAfterIdle ? graph.idle : [],
    shape(graph, packetBytes(packet), packet.level),
  ]);
  const version = packets.at(-1)?.version ?? PACKET_VERSION;
  const body = [openingBits(channel), ...walks].flat();
  const bits = [...body, ...endingBits(channel, version, format, body.length)];
  if (format === 'text') return writeLetters(channel, graph.lettersOf(bits), format);
  return packedFile(channel, version, bits.join(''));
}
