import { crc32 } from 'node:zlib';
import { at, ByteReader, check, fromLittleEndian, sum, word32 } from './bytes.js';
import type { Channel } from './channel.js';
import { LIMITS } from './limits.js';
import { rawLetters, readRaw, readRawWord } from './raw.js';
import type { NextLetter } from './spellings.js';

const TYPES = ['end', 'new', 'previous', 'shared', 'raw'] as const;
/** The size byte and the CRC. */
const WRAPPING_BYTES = 5;

export interface LaneSize {
  bytes: number;
  bits: number;
}

export interface Header {
  /** The bytes after the size and before the CRC. */
  bytes: number[];
  type: (typeof TYPES)[number];
  position: number;
  lanes: LaneSize[];
  tableSize: number;
  codeName: number | undefined;
  checksum: number;
}

function readLaneSizes(fields: ByteReader): LaneSize[] {
  const count = fields.byte();
  check(count === 1 || count === 4, 'a block has 1 or 4 lanes');
  const lanes = Array.from({ length: count }, () => ({ bytes: fields.varint(), bits: fields.varint() }));
  for (const lane of lanes) check(lane.bytes >= 1, 'a lane is empty');
  check(sum(lanes.map((lane) => lane.bytes)) <= LIMITS.blockBytes, 'a block has too many bytes');
  check(sum(lanes.map((lane) => lane.bits)) <= LIMITS.blockBits, 'a block has too many bits');
  return lanes;
}

export function readHeader(channel: Channel, next: NextLetter): Header {
  const firstWord = readRawWord(channel, next);
  const size = at(firstWord, 0);
  check(size > WRAPPING_BYTES, 'a header is too short');
  const whole = readRaw(channel, next, size, firstWord);
  check(crc32(whole.subarray(0, -4)) === fromLittleEndian(whole.subarray(-4)), 'a header fails its CRC');

  const fields = new ByteReader(whole.subarray(1, -4));
  const type = TYPES[fields.byte()];
  check(type, 'unsupported type of block');
  const position = fields.varint();
  const lanes = type === 'end' ? [] : readLaneSizes(fields);
  const tableSize = type === 'new' ? fields.varint() : 0;
  check(type !== 'new' || (tableSize >= 1 && tableSize <= LIMITS.tableBytes), 'a table is empty or too large');
  const codeName = type === 'end' || type === 'raw' ? undefined : fields.word32();
  const checksum = fields.word32();
  check(fields.done, 'the fields do not fill the header');
  return { bytes: [...fields.input], type, position, lanes, tableSize, codeName, checksum };
}

export function headerLetters(channel: Channel, fields: readonly number[]): number[] {
  const sized = Uint8Array.of(fields.length + WRAPPING_BYTES, ...fields);
  return rawLetters(channel, [...sized, ...word32(crc32(sized))]);
}
