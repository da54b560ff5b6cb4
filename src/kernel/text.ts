import type { ChannelTables } from './channel-tables.js';
import { kernel } from './module.js';
import { type Bits, loadBits } from './spans.js';
import { copyOut, load, reserve, view } from './workspace.js';

const PIECE_BYTES = 2 ** 18;
/** No letter packs into more bits. */
const LETTER_BITS = 56;

/** The text of whole letters, in pieces of bounded size. Each piece is a job of its own. */
export function* spellBits(tables: ChannelTables, { bytes, start, length }: Bits): Generator<Uint8Array> {
  for (let done = 0; done < length; ) {
    const piece = Math.min(length - done, Math.floor(PIECE_BYTES / tables.textPerBit));
    tables.begin();
    const span = loadBits({ bytes, start: start + done, length: piece + LETTER_BITS });
    const target = reserve((piece + LETTER_BITS) * tables.textPerBit);
    const byteCount = kernel.writeText(span.address, span.start, span.start + piece, target);
    done += kernel.stopPosition.value - span.start;
    yield copyOut(target, byteCount);
  }
}

interface TextProgress {
  /** The bits of `held`, then the new ones; valid until the next job. */
  readonly bytes: Uint8Array;
  readonly newBitCount: number;
  readonly takenBytes: number;
  /** How far into a spelling the text ended; 0 between letters. */
  readonly state: number;
  /** Where in the text the first foreign byte stands, or -1. */
  readonly foreignOffset: number;
}

/** Turns the start of `text` into about `wanted` bits, appended to `held`, which is the start of one byte. */
export function readSomeText(
  tables: ChannelTables,
  text: Uint8Array,
  wanted: number,
  held: { readonly byte: number; readonly bitCount: number; readonly state: number },
  isLenient: boolean,
): TextProgress {
  const piece = text.subarray(0, Math.min(PIECE_BYTES, wanted * tables.textPerBit + 256));
  tables.begin();
  // A byte of text gives at most a byte of bits.
  const [source, target] = [load(piece), reserve(piece.length + 1)];
  view(target, 1)[0] = held.byte & ((1 << held.bitCount) - 1);
  const end = held.bitCount + wanted;
  const takenBytes = kernel.readText(source, piece.length, target, held.bitCount, end, held.state, isLenient);
  const position = kernel.stopPosition.value;
  return {
    bytes: view(target, Math.ceil(position / 8)),
    newBitCount: position - held.bitCount,
    takenBytes,
    state: kernel.textState.value,
    foreignOffset: kernel.foreignOffset.value,
  };
}
