// Packed bits to the text that spells their letters, and back.

import type { Bits } from '../channel/packing.js';
import { loadBits } from './bits.js';
import type { KernelChannel } from './channel.js';
import { runJob } from './job.js';

const PIECE_BYTES = 2 ** 18;
/** No letter packs into more bits. */
const LETTER_BITS = 56;

/** The text of whole letters, in pieces of bounded size. */
export function* spellBits(kernelChannel: KernelChannel, { bytes, start, length }: Bits): Generator<Uint8Array> {
  const { textPerBit } = kernelChannel;
  for (let done = 0; done < length; ) {
    const piece = Math.min(length - done, Math.floor(PIECE_BYTES / textPerBit));
    yield runJob(kernelChannel, (job) => {
      const span = loadBits(job, { bytes, start: start + done, length: piece + LETTER_BITS });
      const target = job.reserve((piece + LETTER_BITS) * textPerBit);
      const byteCount = job.kernel.writeText(span.address, span.start, span.start + piece, target);
      done += job.kernel.stopPosition.value - span.start;
      return job.copyOut(target, byteCount);
    });
  }
}

/** Where reading stands between two calls of `readSomeText`. */
interface TextPosition {
  /** The last byte of packed bits, of which `bitCount` are filled. */
  readonly byte: number;
  readonly bitCount: number;
  /** How far into a spelling the text has been read; 0 between letters. */
  readonly state: number;
}

interface TextProgress {
  readonly newBitCount: number;
  readonly takenBytes: number;
  readonly state: number;
  readonly foreignBytes: number;
}

/**
 * Turns the start of `text` into about `wanted` bits. `sink` must copy the bytes that it is given: the unfinished one
 * of `from`, and those that follow. A foreign byte stops the reading, unless it is lenient.
 */
export function readSomeText(
  kernelChannel: KernelChannel,
  text: Uint8Array,
  wanted: number,
  from: TextPosition,
  isLenient: boolean,
  sink: { append(bytes: Uint8Array): void },
): TextProgress {
  const length = Math.min(text.length, PIECE_BYTES, wanted * kernelChannel.textPerBit + 256);
  return runJob(kernelChannel, (job) => {
    const { kernel } = job;
    // A byte of text gives at most a byte of bits.
    const target = job.reserve(length + 1);
    const source = job.load(text, 0, length);
    job.setByte(target, from.byte & ((1 << from.bitCount) - 1));
    const end = from.bitCount + wanted;
    const takenBytes = kernel.readText(source, length, target, from.bitCount, end, from.state, isLenient);
    const position = kernel.stopPosition.value;
    sink.append(job.view(target, Math.ceil(position / 8)));
    const newBitCount = position - from.bitCount;
    return { newBitCount, takenBytes, state: kernel.textState.value, foreignBytes: kernel.foreignBytes.value };
  });
}
