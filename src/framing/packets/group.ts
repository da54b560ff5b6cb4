// A group is a stretch of the stream's data behind a descriptor, cut into data packets and followed by parity packets.
// Any `dataCount` of its packets give all of it back. This module turns a group into packets, and packets into a group.
import BitSet from 'bitset';
import { layOut, memoryUpTo, packetKernel } from '../../kernel/packets.js';
import { concatBytes, crc32, varint } from '../../platform/bytes.js';
import type { Packet } from './shaper.js';

/** What a group says of itself. It lies within the data packets, so parity protects it. */
export interface Descriptor {
  readonly parityCount: number;
  /** Bytes of data in the group, and before it in the stream. */
  readonly length: number;
  readonly position: number;
  readonly isLast: boolean;
  /** The tags of the stream's first group and of the one before this. The first group has neither. */
  readonly firstTag: number;
  readonly previousTag: number;
}

/** How to cut a group. The last data packet may be shorter. */
export interface Cut {
  readonly packetSize: number;
  readonly parityCount: number;
}

export const MAX_GROUP_PACKETS = 255;
export const MAX_DESCRIPTOR_BYTES = 17;

/** Fills in the `wanted` payloads from the `known` ones, which count as padded with zeros to `size`. */
function interpolate(payloads: Uint8Array[], known: number[], wanted: number[], size: number): void {
  if (wanted.length === 0) return;
  const [points] = layOut();
  const [rows, width] = [points + 256, 16 * Math.ceil(size / 16)];
  const end = rows + width * (Math.max(...known, ...wanted) + 1);
  const memory = memoryUpTo(end).fill(0, rows, end);
  memory.set([...known, ...wanted], points);
  for (const index of known) memory.set(payloads[index], rows + index * width);
  packetKernel().interpolate(points, known.length, known.length + wanted.length, rows, width);
  for (const index of wanted) payloads[index] = memory.slice(rows + index * width, rows + index * width + size);
}

function tagOf(bytes: Uint8Array): number {
  return crc32(bytes) & 0xffff;
}

/** `cutFor` is told the size of the descriptor and the data together. */
export function packetsOf(
  data: Uint8Array,
  { position, isLast, firstTag, previousTag }: Omit<Descriptor, 'parityCount' | 'length'>,
  cutFor: (size: number) => Cut,
): Packet[] {
  const tags = position > 0 ? [firstTag, firstTag >> 8, previousTag, previousTag >> 8] : [];
  const descriptor = Uint8Array.of(0, ...varint(2 * data.length + Number(isLast)), ...varint(position), ...tags);
  const bytes = concatBytes([descriptor, data]);
  const { packetSize, parityCount } = cutFor(bytes.length);
  bytes[0] = parityCount;
  const dataCount = Math.ceil(bytes.length / packetSize);
  const indexes = Array.from({ length: dataCount + parityCount }, (_, index) => index);
  const known = indexes.slice(0, dataCount);
  const payloads = known.map((index): Uint8Array => bytes.subarray(index * packetSize, (index + 1) * packetSize));
  interpolate(payloads, known, indexes.slice(dataCount), payloads[0].length);
  const tag = tagOf(bytes);
  return payloads.map((payload, index) => ({ index, dataCount, tag, payload }));
}

/** Undefined if the bytes end first. */
function readDescriptor(bytes: Uint8Array): (Descriptor & { size: number }) | undefined {
  let size = 1;
  const readVarint = (): number => {
    let value = 0;
    for (let scale = 1; size < MAX_DESCRIPTOR_BYTES; scale *= 128) {
      value += (bytes[size] & 127) * scale;
      if (!(bytes[size++] >= 128)) break;
    }
    return value;
  };
  const [lengthAndEnd, position] = [readVarint(), readVarint()];
  const [firstTag, previousTag] = [size, size + 2].map((at) => bytes[at] | (bytes[at + 1] << 8));
  if (position > 0) size += 4;
  if (size > Math.min(bytes.length, MAX_DESCRIPTOR_BYTES) || position > Number.MAX_SAFE_INTEGER) return undefined;
  const [length, isLast] = [Math.floor(lengthAndEnd / 2), lengthAndEnd % 2 === 1];
  return { parityCount: bytes[0], length, position, isLast, firstTag, previousTag, size };
}

/** The packets of one group that have arrived intact. */
export class Group {
  readonly dataCount: number;
  readonly tag: number;
  readonly arrived = new BitSet();
  /** Known once the first packets are in, or have been repaired. */
  descriptor: (Descriptor & { size: number }) | undefined;
  /** Whether `repair` has given the data. */
  isWhole = false;
  highestIndex = -1;
  repairedPackets = 0;
  repairedBytes = 0;
  private readonly payloads: Uint8Array[] = [];
  private packetSize = 0;

  constructor({ dataCount, tag }: Packet) {
    this.dataCount = dataCount;
    this.tag = tag;
  }

  /** How many packets were sent; without a descriptor, at least so many. */
  get packetCount(): number {
    return Math.max(this.dataCount + (this.descriptor?.parityCount ?? 0), this.highestIndex + 1);
  }

  get lost(): BitSet {
    // Not `flip(from, to)`, which in bitset 5.3 leaves out a last word that the range fills.
    const lost = new BitSet();
    for (let index = this.packetCount - 1; index >= 0; index--) if (!this.arrived.get(index)) lost.set(index);
    return lost;
  }

  /** Whether the packet can be this group's. Two groups may have the same tag, but not the same packets. */
  mayHold({ tag, dataCount, index, payload }: Packet): boolean {
    if (tag !== this.tag || dataCount !== this.dataCount) return false;
    return !this.arrived.get(index) || payload.every((byte, place) => byte === this.payloads[index]?.[place]);
  }

  /** Takes a packet that has not arrived before. True if it is the one that makes `repair` possible. */
  add({ index, payload }: Packet): boolean {
    this.arrived.set(index);
    this.highestIndex = Math.max(this.highestIndex, index);
    this.packetSize = Math.max(this.packetSize, payload.length);
    this.payloads[index] ??= payload;
    if (!this.descriptor && index < MAX_DESCRIPTOR_BYTES) {
      const firstMissing = this.payloads.findIndex((known) => !known);
      this.descriptor = readDescriptor(
        concatBytes(this.payloads.slice(0, firstMissing < 0 ? undefined : firstMissing)),
      );
    }
    return this.arrived.cardinality() === this.dataCount;
  }

  /** The group's data; or undefined if its packets do not fit together, as when they come from different streams. */
  repair(): Uint8Array | undefined {
    const { payloads, dataCount, packetSize } = this;
    const missing = this.lost.toArray().filter((index) => index < dataCount);
    interpolate(payloads, this.arrived.toArray(), missing, packetSize);
    const padded = concatBytes(payloads.slice(0, dataCount));
    const descriptor = readDescriptor(padded);
    const end = descriptor ? descriptor.size + descriptor.length : Number.POSITIVE_INFINITY;
    this.isWhole = end <= padded.length && tagOf(padded.subarray(0, end)) === this.tag;
    this.descriptor = this.isWhole ? descriptor : undefined;
    if (!this.descriptor) {
      payloads.length = 0;
      return undefined;
    }
    this.repairedPackets = missing.length;
    for (const index of missing) this.repairedBytes += Math.max(0, Math.min(packetSize, end - index * packetSize));
    return padded.subarray(this.descriptor.size, end);
  }

  /** The data in the packets that arrived, in order, each with its place in the group's data. */
  salvage(): [place: number, bytes: Uint8Array][] {
    const { descriptor, packetSize } = this;
    // With no descriptor it is not known where the data starts, so leave out all that could be part of one.
    const dataStart = descriptor?.size ?? MAX_DESCRIPTOR_BYTES;
    return this.payloads.slice(0, this.dataCount).flatMap((payload, index) => {
      const place = index * packetSize - dataStart;
      const bytes = payload.subarray(Math.max(0, -place));
      return bytes.length > 0 ? [[Math.max(0, place), bytes]] : [];
    });
  }
}
