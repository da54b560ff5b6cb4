// A group is a stretch of the stream's data behind a descriptor, cut into data packets and followed by parity packets.
// Any `dataCount` of its packets give all of it back. This module turns a group into packets, and packets into a group.
// See "Groups" in docs/format.md.
import BitSet from 'bitset';
import { addNumber, Fields } from '../../codec/fields.js';
import { runJob } from '../../kernel/job.js';
import type { Notation } from '../../medium/tape.js';
import { areEqual, concatBytes, crc32, varint } from '../../platform/bytes.js';
import { type Form, type Packet, type ReadPacket, TAG_BYTES } from './shaper.js';

/** What a group says of itself. It lies within the data packets, so parity protects it. */
export interface Descriptor {
  readonly parityCount: number;
  /** Bytes of data in the group, and before it in the stream. */
  readonly length: number;
  readonly position: number;
  readonly isLast: boolean;
  /** The tags of the stream's first group and of the one before this. The first group sends neither. */
  readonly firstTag: number;
  readonly previousTag: number;
}

/** A descriptor as it was read, with the bytes that it took. */
type ReadDescriptor = Descriptor & { readonly size: number };

/** How to cut a group. The last data packet may be shorter. */
export interface Cut extends Form {
  readonly packetSize: number;
  readonly parityCount: number;
}

export const MAX_GROUP_PACKETS = 255;
export const MAX_DESCRIPTOR_BYTES = 17;

/** Fills in the `wanted` payloads from the `known` ones, which count as padded with zeros to `size`. */
function interpolate(payloads: Uint8Array[], known: number[], wanted: number[], size: number): void {
  if (wanted.length === 0) return;
  // The kernel works on 16 bytes at a time.
  const width = 16 * Math.ceil(size / 16);
  runJob(undefined, (job) => {
    const points = job.load(Uint8Array.from([...known, ...wanted]));
    const byteCount = width * (Math.max(...known, ...wanted) + 1);
    const rows = job.reserveZeros(byteCount);
    const table = job.view(rows, byteCount);
    for (const index of known) table.set(payloads[index], index * width);
    job.kernel.interpolate(points, known.length, known.length + wanted.length, rows, width);
    for (const index of wanted) payloads[index] = table.slice(index * width, index * width + size);
  });
}

function tagOf(bytes: Uint8Array): number {
  return crc32(bytes) & 0xffff;
}

/** The packets of a descriptor and its data, which together are `bytes`. */
function cutIntoPackets(bytes: Uint8Array, { version, level, packetSize, parityCount }: Cut): Packet[] {
  const dataCount = Math.ceil(bytes.length / packetSize);
  const indexes = Array.from({ length: dataCount + parityCount }, (_, index) => index);
  const known = indexes.slice(0, dataCount);
  const payloads = known.map((index): Uint8Array => bytes.subarray(index * packetSize, (index + 1) * packetSize));
  interpolate(payloads, known, indexes.slice(dataCount), payloads[0].length);
  const tag = tagOf(bytes);
  return payloads.map((payload, index) => ({ version, level, index, dataCount, tag, payload }));
}

/** `cutFor` is told the size of the descriptor and the data together. */
export function packetsOf(
  data: Uint8Array,
  { position, isLast, firstTag, previousTag }: Omit<Descriptor, 'parityCount' | 'length'>,
  cutFor: (size: number) => Cut,
): Packet[] {
  // The first byte will hold the number of parity packets.
  const descriptor = varint(position, varint(2 * data.length + Number(isLast), [0]));
  if (position > 0) addNumber(addNumber(descriptor, firstTag, TAG_BYTES), previousTag, TAG_BYTES);
  const bytes = concatBytes([Uint8Array.from(descriptor), data]);
  const cut = cutFor(bytes.length);
  bytes[0] = cut.parityCount;
  return cutIntoPackets(bytes, cut);
}

/** Undefined if the bytes end first. A first group's own `tag` stands for the first tag that it does not send. */
function readDescriptor(bytes: Uint8Array, tag: number): ReadDescriptor | undefined {
  const fields = new Fields(bytes, 0, MAX_DESCRIPTOR_BYTES);
  const parityCount = fields.byte();
  const lengthAndEnd = fields.varint();
  const position = fields.varint();
  const firstTag = position > 0 ? fields.number(TAG_BYTES) : tag;
  const previousTag = position > 0 ? fields.number(TAG_BYTES) : 0;
  if (fields.fault) return undefined;
  const length = Math.floor(lengthAndEnd / 2);
  return { parityCount, length, position, isLast: lengthAndEnd % 2 === 1, firstTag, previousTag, size: fields.offset };
}

/** A packet that arrived intact. `offset` is in the input, and `size` is that of the payload. */
export interface PacketInfo {
  readonly index: number;
  readonly offset: number;
  readonly size: number;
  readonly cost: number;
}

/** The packets of one group that have arrived intact, in any order. */
export class Group {
  readonly dataCount: number;
  readonly tag: number;
  readonly version: number;
  readonly level: number;
  readonly arrived = new BitSet();
  /** Filled only for an inspection. */
  readonly listing: PacketInfo[] = [];
  /** Known once the first packets are in, or have been repaired. */
  descriptor: ReadDescriptor | undefined;
  /** Whether enough packets have arrived, and fit together. */
  isWhole = false;
  arrivedCount = 0;
  /** How many of those had to be mended. */
  mendedCount = 0;
  private highestIndex = -1;
  private packetSize = 0;
  /** The payloads until the group is whole. After that it keeps its descriptor and data, from which all follow. */
  private payloads: Uint8Array[] = [];
  private bytes: Uint8Array | undefined;
  private rebuilt: Packet[] | undefined;

  /** The packet is the first that arrived, and `notation` is the one that it came in. */
  constructor(
    { version, level, dataCount, tag }: Packet,
    readonly notation: Notation,
  ) {
    this.version = version;
    this.level = level;
    this.dataCount = dataCount;
    this.tag = tag;
  }

  /** How many packets were sent; without a descriptor, at least so many. */
  get packetCount(): number {
    return Math.max(this.dataCount + (this.descriptor?.parityCount ?? 0), this.highestIndex + 1);
  }

  get lostIndexes(): number[] {
    return Array.from({ length: this.packetCount }, (_, index) => index).filter((index) => !this.arrived.get(index));
  }

  /** Whether all packets up to some point arrived, and then nothing more, as after a cut. */
  get isCutShort(): boolean {
    return this.arrivedCount < this.dataCount && this.arrivedCount === this.highestIndex + 1;
  }

  /** About how much memory it holds. */
  get byteCount(): number {
    return this.packetSize * Math.min(this.arrivedCount, this.dataCount);
  }

  /** The bytes of the lost data packets, which parity gave back. */
  get repairedBytes(): number {
    const { descriptor, packetSize } = this;
    if (!this.isWhole || !descriptor) return 0;
    const left = (index: number): number => descriptor.size + descriptor.length - index * packetSize;
    return this.lostIndexes.reduce((sum, index) => sum + Math.max(0, Math.min(packetSize, left(index))), 0);
  }

  /** Undefined unless the group is whole. */
  get data(): Uint8Array | undefined {
    return this.bytes?.subarray(this.descriptor?.size);
  }

  /** All the packets as they were sent; none unless the group is whole. */
  get packets(): Packet[] {
    const parityCount = Math.min(this.descriptor?.parityCount ?? 0, MAX_GROUP_PACKETS - this.dataCount);
    const { version, level, packetSize, bytes } = this;
    this.rebuilt ??= bytes && cutIntoPackets(bytes, { version, level, packetSize, parityCount });
    return this.rebuilt ?? [];
  }

  /** Whether the packet can be this group's. Two groups may have the same tag, but not the same packets. */
  mayHold({ version, level, tag, dataCount, index, payload }: Packet): boolean {
    const hasSameForm = version === this.version && level === this.level;
    if (tag !== this.tag || dataCount !== this.dataCount || !hasSameForm) return false;
    if (this.isWhole) return areEqual(payload, this.packets[index]?.payload);
    return this.arrivedCount < dataCount && (!this.arrived.get(index) || areEqual(payload, this.payloads[index]));
  }

  /** Takes a packet that has not arrived before, and repairs the group as soon as it can. */
  add({ index, payload, isMended }: ReadPacket): void {
    this.mendedCount += Number(isMended);
    this.arrived.set(index);
    this.highestIndex = Math.max(this.highestIndex, index);
    if (++this.arrivedCount > this.dataCount) return;
    this.packetSize = Math.max(this.packetSize, payload.length);
    this.payloads[index] = payload;
    if (this.arrivedCount === this.dataCount) this.repair();
    else if (!this.descriptor && index < MAX_DESCRIPTOR_BYTES) {
      const firstMissing = this.payloads.findIndex((known) => !known);
      const start = this.payloads.slice(0, firstMissing < 0 ? undefined : firstMissing);
      this.descriptor = readDescriptor(concatBytes(start.slice(0, MAX_DESCRIPTOR_BYTES)), this.tag);
    }
  }

  /** The stretches of data in the packets that arrived, in order, each with its place in the group's data. */
  salvage(): [place: number, bytes: Uint8Array][] {
    // With no descriptor it is not known where the data starts, so all that could be part of one is left out.
    const dataStart = this.descriptor?.size ?? MAX_DESCRIPTOR_BYTES;
    return this.payloads.slice(0, this.dataCount).flatMap((payload, index) => {
      const place = index * this.packetSize - dataStart;
      const bytes = payload.subarray(Math.max(0, -place));
      return bytes.length > 0 ? [[Math.max(0, place), bytes]] : [];
    });
  }

  /** Frees its memory. Its counts stay. */
  release(): void {
    this.payloads = [];
    this.bytes = undefined;
    this.rebuilt = undefined;
  }

  /** The packets may not fit together, as when they come from different streams. The group then stays broken. */
  private repair(): void {
    const { payloads, dataCount } = this;
    const missing = this.lostIndexes.filter((index) => index < dataCount);
    interpolate(payloads, this.arrived.toArray(), missing, this.packetSize);
    const padded = concatBytes(payloads.slice(0, dataCount));
    const descriptor = readDescriptor(padded, this.tag);
    const end = descriptor ? descriptor.size + descriptor.length : Number.POSITIVE_INFINITY;
    this.isWhole = end <= padded.length && tagOf(padded.subarray(0, end)) === this.tag;
    this.descriptor = this.isWhole ? descriptor : undefined;
    this.bytes = this.isWhole ? padded.subarray(0, end) : undefined;
    this.payloads = [];
  }
}
