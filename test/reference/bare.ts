import type { ByteReader } from './bytes.js';
import type { Codebook } from './codebook.js';
import { BARE_MAGIC, BitReader, packedLetters, skipFiller, textLetters } from './spellings.js';
import { readCodewords, type Stream, Tape } from './stream.js';

/** Describes a bare message as a stream of one shared block, with empty headers. */
export function readBare(source: ByteReader, code: Codebook): Stream {
  const { channel } = code;
  const packed = source.input[0] === BARE_MAGIC;
  if (packed) source.byte();
  const bits = new BitReader(source);
  const tape = new Tape(channel, packed ? packedLetters(bits, channel) : textLetters(source, channel));
  const lane = readCodewords(tape, code, () => {
    if (packed) return !bits.atStopBit;
    skipFiller(source);
    return !source.done;
  });
  const { letters } = tape;
  const places = { position: 0, start: 0, tableStart: 0, payloadStart: 0, end: letters.length };
  return {
    format: packed ? 'packed' : 'text',
    channel,
    letters,
    blocks: [{ type: 'shared', laneCount: 1, plain: lane.plain, header: [], code, lanes: [lane], ...places }],
    endHeader: [],
  };
}
