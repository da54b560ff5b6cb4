import { readBare } from './bare.js';
import { ByteReader, check, fromLittleEndian, join, startsWith } from './bytes.js';
import { type Channel, type CustomChannel, channelOf, customChannel, isRunLength, NAMED_CHANNELS } from './channel.js';
import { type Codebook, readCodebook } from './codebook.js';
import { LIMITS } from './limits.js';
import { preamble, VERSION } from './marks.js';
import { BitReader, fromUtf16, PACKED_MAGIC, packedLetters, skipFiller, textLetters } from './spellings.js';
import { readStream, type Stream, Tape } from './stream.js';

export type { Block, Stream } from './stream.js';

export interface ReferenceOptions {
  /** For text on a custom channel. */
  channel?: CustomChannel | undefined;
  /** The parsed JSON. */
  codebook?: unknown;
  bare?: boolean | undefined;
}

function readPacked(source: ByteReader, codebook: Codebook | undefined): Stream {
  source.bytes(PACKED_MAGIC.length);
  check(source.byte() === VERSION, 'unsupported version');
  const name = source.bytes(fromLittleEndian(source.bytes(2)));
  const channel = channelOf(Buffer.from(name).toString('latin1'));
  const bits = new BitReader(source);
  const stream = readStream(new Tape(channel, packedLetters(bits, channel)), 'packed', codebook);
  bits.checkPadding();
  return stream;
}

/** Runs `read` on a copy of the source, and gives undefined if it fails. */
function peek<Result>(source: ByteReader, read: (copy: ByteReader) => Result): Result | undefined {
  try {
    return read(new ByteReader(source.input.subarray(source.offset)));
  } catch {
    return undefined;
  }
}

function guessRunLength(source: ByteReader): Channel[] {
  const nextRun = textLetters(source, channelOf(`rll:0,${LIMITS.longestRun}`));
  const [shortest, longest] = [nextRun(), nextRun()];
  return isRunLength(shortest, longest) ? [channelOf(`rll:${shortest},${longest}`)] : [];
}

function hasPreamble(source: ByteReader, channel: Channel): boolean {
  const next = textLetters(source, channel);
  return preamble(channel).every((letter) => next() === letter);
}

function readText(source: ByteReader, given: readonly Channel[], codebook: Codebook | undefined): Stream {
  const candidates = [...given, ...NAMED_CHANNELS, ...(peek(source, guessRunLength) ?? [])];
  const channel = candidates.find((candidate) => peek(source, (copy) => hasPreamble(copy, candidate)));
  check(channel, 'not a stream on a known channel');
  const stream = readStream(new Tape(channel, textLetters(source, channel)), 'text', codebook);
  skipFiller(source);
  return stream;
}

/** Everything that a decoder learns, with one record for each stream. */
export function referenceRead(input: Uint8Array, options: ReferenceOptions = {}): Stream[] {
  const source = new ByteReader(fromUtf16(input));
  const codebook = options.codebook === undefined ? undefined : readCodebook(options.codebook);
  if (options.bare) {
    check(codebook, 'a bare message needs its codebook');
    return [readBare(source, codebook)];
  }
  const given = [options.channel && customChannel(options.channel), codebook?.channel].filter((item) => !!item);
  const streams: Stream[] = [];
  do {
    skipFiller(source);
    const packed = startsWith(source.input, source.offset, PACKED_MAGIC);
    streams.push(packed ? readPacked(source, codebook) : readText(source, given, codebook));
  } while (!source.done);
  return streams;
}

export function referenceDecode(input: Uint8Array, options: ReferenceOptions = {}): Uint8Array {
  return join(referenceRead(input, options).flatMap((stream) => stream.blocks.map((block) => block.plain)));
}
