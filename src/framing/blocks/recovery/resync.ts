// Resync: finding the next sound frame in damaged input.
//
// A sync mark can occur by chance, so a frame counts as found only if the header after its mark passes its CRC.
import { type Channel, COMMON_CHANNELS, getChannel, runLimitsOf } from '../../../channel/channel.js';
import { hasState } from '../../../channel/graph.js';
import { type Bits, hasBitsAt } from '../../../channel/packing.js';
import { finish, Input, type Wait } from '../../../codec/input.js';
import { LopsidedError } from '../../../errors.js';
import { findPattern } from '../../../kernel/bits.js';
import { type KernelChannel, kernelChannelOf } from '../../../kernel/channel.js';
import { mostRawBits, readSomeRaw, wordsFor } from '../../../kernel/raw.js';
import { type LetterReader, PackedReader, TextReader } from '../../../medium/text.js';
import { decodeUtf8, encodeUtf8 } from '../../../platform/bytes.js';
import { type Header, parseHeader, passesChecksum } from '../header.js';
import { containerAt, digitsOfBytes, type Format, marksOf, PREAMBLE_MAGIC, VERSION } from '../marks.js';
import { channelNamed } from '../opening.js';

/** A way in which the input may hold letters. */
interface Notation {
  readonly format: Format;
  readonly kernelChannel: KernelChannel;
}

/** A sync mark that a sound header follows. */
interface Hit {
  readonly notation: Notation;
  /** Of the sync mark, in packed bits from the start of the sample. */
  readonly index: number;
  readonly header: Header;
  readonly hasPreamble: boolean;
}

export interface FoundFrame extends Hit {
  readonly letters: LetterReader;
}

/** No stream that holds any data takes fewer bytes. */
export const SHORTEST_STREAM = 40;
/** Samples double from the first size to the last, so a live stream is not kept waiting for long. */
const FIRST_SAMPLE = 2 ** 10;
const LAST_SAMPLE = 2 ** 18;
/** Holds a preamble and a header, even in long spellings. */
const OVERLAP = 2 ** 16;

function open(input: Input, { format, kernelChannel }: Notation): LetterReader {
  return format === 'packed' ? new PackedReader(input, kernelChannel) : new TextReader(input, kernelChannel, () => {});
}

/** Most sync marks in damaged data are chance, so this throws nothing until a checksum has passed. */
function headerAt({ bytes, start, length }: Bits, index: number, kernelChannel: KernelChannel): Header | undefined {
  const wordsAt = (count: number): Uint8Array | undefined => {
    const words = { bytes, start: start + index, length: Math.min(length - index, mostRawBits(kernelChannel, count)) };
    return readSomeRaw(kernelChannel, words, count)?.bytes;
  };
  const size = wordsAt(1)?.[0];
  const header = size ? wordsAt(wordsFor(size))?.subarray(0, size) : undefined;
  try {
    return header && passesChecksum(header) ? parseHeader(header) : undefined;
  } catch (error) {
    if (error instanceof LopsidedError) return undefined;
    throw error;
  }
}

function firstHit(sample: Uint8Array, notation: Notation): Hit | undefined {
  const { kernelChannel } = notation;
  const { preamble, sync } = marksOf(kernelChannel);
  const letters = open(Input.of(sample), notation);
  finish(letters.fill(8 * sample.length));
  const bits = letters.peek(8 * sample.length);
  for (const index of findPattern(kernelChannel, bits, sync)) {
    const header = headerAt(bits, index + sync.length, kernelChannel);
    if (header) return { notation, index, header, hasPreamble: hasBitsAt(bits, index - preamble.length, preamble) };
  }
  return undefined;
}

function bytesBefore(sample: Uint8Array, { notation, index }: Hit): Uint8Array {
  const input = Input.of(sample);
  finish(open(input, notation).take(index));
  return sample.subarray(0, input.offset);
}

function earliestHit(sample: Uint8Array, notations: readonly Notation[]): Hit | undefined {
  let earliest: Hit | undefined;
  let before = sample;
  for (const notation of notations) {
    const hit = firstHit(before, notation);
    if (!hit) continue;
    [earliest, before] = [hit, bytesBefore(before, hit)];
  }
  return earliest;
}

/** A preamble on `rll:D,K` after its first run: a run of K zeros, then fixed digits as runs of D and of D + 1. */
function runLimitedPreamble(): RegExp {
  const digits = digitsOfBytes([...PREAMBLE_MAGIC, VERSION]);
  const runs = digits.slice(1).map((digit) => `\\k<shortest>${digit ? '01' : '1'}`);
  return new RegExp(`1(?<longest>0{1,55})1(?<shortest>0{0,54})1${runs.join('')}`);
}

/** The channels that the first opening of each format in `bytes` names. */
function shownChannels(bytes: Uint8Array): (Channel | undefined)[] {
  const { shortest, longest } = runLimitedPreamble().exec(decodeUtf8(bytes).replace(/\s/g, ''))?.groups ?? {};
  const start = bytes.findIndex((_, offset) => containerAt(bytes, offset)?.version === VERSION);
  const names = [longest && `rll:${shortest.length},${longest.length}`, containerAt(bytes, start)?.name];
  return names.map((name) => (name ? channelNamed(name) : undefined));
}

/** The given channel, the common ones, and those that `bytes` show; each in both formats. */
function likelyNotations(bytes: Uint8Array, given: Channel | undefined): Notation[] {
  const channels = new Set([given, ...COMMON_CHANNELS.map((name) => getChannel(name)), ...shownChannels(bytes)]);
  return [...channels].flatMap((channel) => {
    if (!channel || hasState(channel)) return [];
    return (['packed', 'text'] as const).map((format) => ({ format, kernelChannel: kernelChannelOf(channel) }));
  });
}

/** Whether these bytes hold a sound frame. */
export function holdsFrame(bytes: Uint8Array, given: Channel | undefined): boolean {
  return earliestHit(bytes, likelyNotations(bytes, given)) !== undefined;
}

/** Where the first plain stream in these bytes opens as text, or else its first sound frame; -1 if there is none. */
export function findPlainStream(bytes: Uint8Array, given: Channel | undefined): number {
  const hit = earliestHit(bytes, likelyNotations(bytes, given));
  if (!hit) return -1;
  // A sound frame must never be passed over as damage, even if its stream's start is lost.
  if (!hit.hasPreamble || hit.notation.format === 'packed') return bytesBefore(bytes, hit).length;
  const { kernelChannel } = hit.notation;
  const { channel } = kernelChannel;
  // Reading the preamble's first bit, and stepping back over its text, leaves behind whatever junk came before.
  const input = Input.of(bytes);
  finish(open(input, hit.notation).take(hit.index - marksOf(kernelChannel).preamble.length + 1));
  return input.offset - (runLimitsOf(channel) ? 1 : encodeUtf8(channel.spellings[0]).length);
}

/**
 * Skips to the next frame whose header is sound, and gives letters that stand at its sync mark; or to a wrapper, if
 * `findWrapper` knows of one before that. Undefined at the end of the input. Besides the notation in use it tries
 * others, for a stream whose opening is lost or that follows a cut.
 */
export function* resync(
  input: Input,
  current: Notation | undefined,
  given: Channel | undefined,
  findWrapper: (bytes: Uint8Array) => number | undefined,
): Wait<FoundFrame | 'wrapper' | undefined> {
  for (let size = FIRST_SAMPLE; ; size = Math.min(LAST_SAMPLE, 2 * size)) {
    input.unmark();
    const hasMore = yield* input.need(size);
    const sample = input.bytes.subarray(0, size);
    const others = likelyNotations(sample, given).filter(
      ({ format, kernelChannel }) => format !== current?.format || kernelChannel !== current.kernelChannel,
    );
    const hit = earliestHit(sample, current ? [current, ...others] : others);
    // A frame that goes on with the stream under way leaves no room for a wrapper before it, and looking is slow.
    const isSequel = hit && hit.notation === current && !hit.hasPreamble;
    const wrapperStart = isSequel ? undefined : findWrapper(hit ? bytesBefore(sample, hit) : sample);
    if (wrapperStart !== undefined) {
      input.skip(wrapperStart);
      return 'wrapper';
    }
    if (hit) {
      const letters = open(input, hit.notation);
      yield* letters.take(hit.index);
      return { ...hit, letters };
    }
    if (!hasMore) return undefined;
    if (size === LAST_SAMPLE) input.skip(size - OVERLAP);
  }
}
