import { crc32 } from 'node:zlib';
import { at, check, join, sum, word32 } from './bytes.js';
import { type Channel, packedBits } from './channel.js';
import type { Code } from './code.js';
import type { Codebook } from './codebook.js';
import { type Header, type LaneSize, readHeader } from './header.js';
import { LIMITS } from './limits.js';
import { preamble, syncMark } from './marks.js';
import { readRaw } from './raw.js';
import type { Format, NextLetter } from './spellings.js';
import { readTable } from './table.js';

export interface Lane {
  plain: Uint8Array;
  /** Empty in a raw block. */
  symbols: number[];
}

export interface Block {
  type: Exclude<Header['type'], 'end'>;
  position: number;
  laneCount: number;
  /** This and the next three are indices into the stream's letters. A block starts at its sync mark. */
  start: number;
  tableStart: number;
  payloadStart: number;
  end: number;
  plain: Uint8Array;
  /** The header's bytes after the size and before the CRC. */
  header: number[];
  table?: Uint8Array;
  /** Undefined in a raw block. */
  code: Code | undefined;
  lanes: Lane[];
}

export interface Stream {
  format: Format;
  channel: Channel;
  letters: number[];
  blocks: Block[];
  endHeader: number[];
}

/** Keeps the letters that pass through it, and counts their packed bits. */
export class Tape {
  readonly channel: Channel;
  readonly letters: number[] = [];
  readonly next: NextLetter;
  bits = 0;

  constructor(channel: Channel, source: NextLetter) {
    const widths = packedBits(channel).map((bits) => bits.length);
    this.channel = channel;
    this.next = () => {
      const letter = source();
      this.letters.push(letter);
      this.bits += at(widths, letter);
      return letter;
    };
  }

  expect(letters: readonly number[], complaint: string): void {
    for (const letter of letters) check(this.next() === letter, complaint);
  }
}

/** Reads codewords for as long as `more` says, given the plain bytes so far. */
export function readCodewords(tape: Tape, code: Code, more: (size: number) => boolean): Lane {
  const symbols: number[] = [];
  const plain: number[] = [];
  while (more(plain.length)) {
    const symbol = code.read(tape.next);
    symbols.push(symbol);
    for (const byte of at(code.tokens, symbol)) plain.push(byte);
  }
  return { plain: Uint8Array.from(plain), symbols };
}

function readLane(tape: Tape, code: Code | undefined, { bytes, bits }: LaneSize): Lane {
  const end = tape.bits + bits;
  const lane = code
    ? readCodewords(tape, code, (size) => size < bytes && tape.bits <= end)
    : { plain: readRaw(tape.channel, tape.next, bytes), symbols: [] };
  check(lane.plain.length === bytes && tape.bits === end, 'a lane does not end at its stated sizes');
  return lane;
}

export function readStream(tape: Tape, format: Format, codebook: Codebook | undefined): Stream {
  const { channel, letters } = tape;
  const shared = codebook?.channel.name === channel.name ? codebook : undefined;
  const blocks: Block[] = [];
  const checksums: number[] = [];
  let latest: Code | undefined;
  let position = 0;
  tape.expect(preamble(channel), 'the preamble is wrong');
  for (;;) {
    const start = letters.length;
    tape.expect(syncMark(channel), 'a sync mark is missing');
    const { type, ...header } = readHeader(channel, tape.next);
    check(header.position === position, 'a block is out of place');
    if (type === 'end') {
      check(header.checksum === crc32(Uint8Array.from(checksums)), 'the stream fails its checksum');
      return { format, channel, letters, blocks, endHeader: header.bytes };
    }
    const size = sum(header.lanes.map((lane) => lane.bytes));
    check(position + size <= LIMITS.streamBytes, 'the stream is too long');

    const tableStart = letters.length;
    const table = type === 'new' ? readRaw(channel, tape.next, header.tableSize) : undefined;
    if (table) latest = readTable(table, channel, size);
    const code = { new: latest, previous: latest, shared, raw: undefined }[type];
    check(code?.name === header.codeName, 'the code that a block names is not at hand');

    const payloadStart = letters.length;
    const lanes = header.lanes.map((lane) => readLane(tape, code, lane));
    const plain = join(lanes.map((lane) => lane.plain));
    check(crc32(plain) === header.checksum, 'a block fails its checksum');
    const places = { start, tableStart, payloadStart, end: letters.length };
    const parts = { header: header.bytes, ...(table && { table }), code, lanes };
    blocks.push({ type, position, laneCount: lanes.length, plain, ...places, ...parts });
    checksums.push(...word32(header.checksum));
    position += size;
  }
}
