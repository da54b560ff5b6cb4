// The header that opens each frame: a block's type, place and sizes, or the end of the stream.
//
// docs/format.md gives the layout. A header ends with a CRC of its own, so a search can trust one that it finds.
import { LopsidedError } from '../../errors.js';
import type { Lane } from '../../kernel/codewords.js';
import { checkLimit, MAX_BLOCK_BYTES, MAX_PAYLOAD_BITS, MAX_TABLE_BYTES } from '../../limits.js';
import { bytesFrom, crc32, varint } from '../../platform/bytes.js';

interface Layout {
  /** The type's number in the stream. */
  readonly number: number;
  /** Whether a code table follows the header. */
  readonly hasTable?: true;
  /** Whether the lanes hold the plain bytes compressed, so that their number needs a field. */
  readonly isCompressed?: true;
  readonly hasCodeName?: true;
}

const END_NUMBER = 0;
/** The fields that each type of block adds to those that all have. */
const LAYOUTS = {
  new: { number: 1, hasTable: true, hasCodeName: true },
  previous: { number: 2, hasCodeName: true },
  shared: { number: 3, hasCodeName: true },
  raw: { number: 4 },
  brotli: { number: 5, isCompressed: true, hasCodeName: true },
} as const satisfies Record<string, Layout>;

export type BlockType = keyof typeof LAYOUTS;

export interface BlockHeader {
  readonly type: BlockType;
  /** Plain bytes of this stream before the block. */
  readonly position: number;
  readonly plainBytes: number;
  readonly lanes: readonly Lane[];
  /** The bytes in the code table that follows; 0 if none does. */
  readonly tableSize: number;
  /** A CRC that names the block's code table, its shared codebook, or its compressed bytes. */
  readonly codeName: number | undefined;
  readonly checksum: number;
}

export interface EndHeader {
  readonly type: 'end';
  /** The stream's plain length. */
  readonly position: number;
  /** The blocks' checksums, chained. */
  readonly checksum: number;
}

export type Header = BlockHeader | EndHeader;

const WORD = 4;
const SHORTEST_HEADER = 2 + WORD;
/** The CRC of any bytes followed by their own CRC, and of no others. */
const CRC_RESIDUE = 0x2144df1c;

function addWord(bytes: number[], value: number): number[] {
  bytes.push(value & 0xff, (value >>> 8) & 0xff, (value >>> 16) & 0xff, value >>> 24);
  return bytes;
}

export function chainChecksum(chain: number, blockChecksum: number): number {
  return crc32(bytesFrom(addWord([], blockChecksum)), chain);
}

export function payloadLength({ lanes }: BlockHeader): number {
  return lanes.reduce((sum, { bitCount }) => sum + bitCount, 0);
}

function addBlockFields(bytes: number[], header: BlockHeader): void {
  const { type, position, plainBytes, lanes, tableSize, codeName = 0 } = header;
  const layout: Layout = LAYOUTS[type];
  bytes.push(layout.number);
  varint(position, bytes).push(lanes.length);
  for (const { byteCount, bitCount } of lanes) varint(bitCount, varint(byteCount, bytes));
  if (layout.hasTable) varint(tableSize, bytes);
  if (layout.isCompressed) varint(plainBytes, bytes);
  if (layout.hasCodeName) addWord(bytes, codeName);
}

export function formatHeader(header: Header): Uint8Array {
  // The first byte will hold the size.
  const bytes = header.type === 'end' ? varint(header.position, [0, END_NUMBER]) : [0];
  if (header.type !== 'end') addBlockFields(bytes, header);
  bytes[0] = addWord(bytes, header.checksum).length + WORD;
  return bytesFrom(addWord(bytes, crc32(bytesFrom(bytes))));
}

function refuse(problem: string): never {
  throw new LopsidedError('BAD_HEADER', problem);
}

/** Reads a header's fields in turn, from after its size up to its CRC. */
class Fields {
  private readonly bytes: Uint8Array;
  private offset = 1;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get isSpent(): boolean {
    return this.offset === this.bytes.length - WORD;
  }

  byte(): number {
    return this.isSpent ? refuse('a header is too short for its fields') : this.bytes[this.offset++];
  }

  word(): number {
    return (this.byte() | (this.byte() << 8) | (this.byte() << 16) | (this.byte() << 24)) >>> 0;
  }

  varint(): number {
    for (let value = 0, scale = 1; Number.isSafeInteger(scale); scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128 && Number.isSafeInteger(value)) return value;
    }
    return refuse('a number in a header is too large');
  }
}

function parseBlockFields(fields: Fields, type: BlockType): BlockHeader {
  const layout: Layout = LAYOUTS[type];
  const position = fields.varint();
  const laneCount = fields.byte();
  if (laneCount !== 1 && laneCount !== 4) refuse(`a block has 1 or 4 lanes, not ${laneCount}`);
  const lanes: Lane[] = [];
  while (lanes.length < laneCount) lanes.push({ byteCount: fields.varint(), bitCount: fields.varint() });
  const laneBytes = lanes.reduce((sum, { byteCount }) => sum + byteCount, 0);
  const tableSize = layout.hasTable ? fields.varint() : 0;
  const plainBytes = layout.isCompressed ? fields.varint() : laneBytes;
  const codeName = layout.hasCodeName ? fields.word() : undefined;
  const header = { type, position, plainBytes, lanes, tableSize, codeName, checksum: fields.word() };
  checkLimit(Math.max(plainBytes, laneBytes), MAX_BLOCK_BYTES, 'bytes in a block');
  checkLimit(payloadLength(header), MAX_PAYLOAD_BITS, 'bits in a payload');
  checkLimit(tableSize, MAX_TABLE_BYTES, 'bytes in a table');
  if (lanes.some(({ byteCount }) => byteCount === 0)) refuse('a lane is empty');
  if (plainBytes === 0) refuse('a block is empty');
  if (layout.hasTable && tableSize === 0) refuse('a table is empty');
  return header;
}

function typeNumbered(number: number): BlockType {
  const type = (Object.keys(LAYOUTS) as BlockType[]).find((name) => LAYOUTS[name].number === number);
  if (type) return type;
  throw new LopsidedError('UNSUPPORTED_BLOCK', `block type ${number} is reserved; a newer lopsided may read it`);
}

/** `bytes` is the whole header, as many as its first byte says. */
export function passesChecksum(bytes: Uint8Array): boolean {
  return bytes.length >= SHORTEST_HEADER && crc32(bytes) === CRC_RESIDUE;
}

export function parseHeader(bytes: Uint8Array): Header {
  if (!passesChecksum(bytes)) refuse('a header is damaged: its checksum does not match');
  const fields = new Fields(bytes);
  const number = fields.byte();
  const header: Header =
    number === END_NUMBER
      ? { type: 'end', position: fields.varint(), checksum: fields.word() }
      : parseBlockFields(fields, typeNumbered(number));
  return fields.isSpent ? header : refuse('a header is too long for its fields');
}
