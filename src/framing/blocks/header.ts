// The header that opens each frame: a block's type, place and sizes, or the end of the stream.
//
// See "Header" in docs/format.md. A header ends with a CRC of its own, so a search can trust one that it finds.
import { addNumber, Fields } from '../../codec/fields.js';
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

export function chainChecksum(chain: number, blockChecksum: number): number {
  return crc32(bytesFrom(addNumber([], blockChecksum, WORD)), chain);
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
  if (layout.hasCodeName) addNumber(bytes, codeName, WORD);
}

export function formatHeader(header: Header): Uint8Array {
  // The first byte will hold the size.
  const bytes = header.type === 'end' ? varint(header.position, [0, END_NUMBER]) : [0];
  if (header.type !== 'end') addBlockFields(bytes, header);
  bytes[0] = addNumber(bytes, header.checksum, WORD).length + WORD;
  return bytesFrom(addNumber(bytes, crc32(bytesFrom(bytes)), WORD));
}

function refuse(problem: string): never {
  throw new LopsidedError('BAD_HEADER', problem);
}

function checkFields({ fault }: Fields): void {
  if (fault)
    refuse(fault === 'too short' ? 'a header is too short for its fields' : 'a number in a header is too large');
}

function parseBlockFields(fields: Fields, type: BlockType): BlockHeader {
  const layout: Layout = LAYOUTS[type];
  const position = fields.varint();
  const laneCount = fields.byte();
  checkFields(fields);
  if (laneCount !== 1 && laneCount !== 4) refuse(`a block has 1 or 4 lanes, not ${laneCount}`);
  const lanes: Lane[] = [];
  while (lanes.length < laneCount) lanes.push({ byteCount: fields.varint(), bitCount: fields.varint() });
  const laneBytes = lanes.reduce((sum, { byteCount }) => sum + byteCount, 0);
  const tableSize = layout.hasTable ? fields.varint() : 0;
  const plainBytes = layout.isCompressed ? fields.varint() : laneBytes;
  const codeName = layout.hasCodeName ? fields.number(WORD) : undefined;
  const header = { type, position, plainBytes, lanes, tableSize, codeName, checksum: fields.number(WORD) };
  checkFields(fields);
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
  const fields = new Fields(bytes, 1, bytes.length - WORD);
  const number = fields.byte();
  const header: Header =
    number === END_NUMBER
      ? { type: 'end', position: fields.varint(), checksum: fields.number(WORD) }
      : parseBlockFields(fields, typeNumbered(number));
  checkFields(fields);
  return fields.offset === bytes.length - WORD ? header : refuse('a header is too long for its fields');
}
