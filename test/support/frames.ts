import { crc32 } from 'node:zlib';
import { encode } from '../../src/index.js';
import { referenceRead } from '../reference/decode.js';
import { varint, word32 } from '../reference/encode.js';

/** A sound stream taken apart, with each block's header as named fields that can be changed. */
export function dissect(plain, options) {
  const [{ channel, letters, blocks, endHeader }] = referenceRead(encode(plain, options), {
    codebook: options.codebook,
  });
  const frames = blocks.map(({ header, table, payloadStart, end }) => {
    const bytes = [...header];
    const number = () => {
      const byte = bytes.shift();
      return byte < 128 ? byte : byte - 128 + 128 * number();
    };
    const [type, position, laneCount] = [bytes.shift(), number(), bytes.shift()];
    const lanes = Array.from({ length: laneCount }, () => [number(), number()]);
    const codeName = type === 2 || type === 3 ? bytes.slice(0, 4) : [];
    return {
      type,
      position,
      lanes,
      codeName,
      checksum: bytes.slice(-4),
      table,
      payload: letters.slice(payloadStart, end),
    };
  });
  return { channel, frames, end: { header: endHeader } };
}

/** The frame for `forge`, with the table's size and checksum made to fit. */
export function assemble({ type, position, lanes, codeName, checksum, table, payload, tableSize = table?.length }) {
  const code = table?.length ? [...varint(tableSize), ...word32(crc32(table))] : codeName;
  const header = [type, ...varint(position), lanes.length, ...lanes.flat().flatMap(varint), ...code, ...checksum];
  return { header, table, payload };
}
