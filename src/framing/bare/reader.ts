// Reads a bare message: the codewords of a shared codebook, to the end of the input. Nothing checks them.
// See "Bare messages" in docs/format.md.

import { type Bits, bitAt } from '../../channel/packing.js';
import type { SharedCode } from '../../codebook/shared-code.js';
import type { Input } from '../../codec/input.js';
import { LopsidedError, placed } from '../../errors.js';
import { kernelChannelOf } from '../../kernel/channel.js';
import { type LetterReader, truncation } from '../../medium/medium.js';
import { PACKED } from '../../medium/packed.js';
import { skipBlanks } from '../../medium/surroundings.js';
import { refusingForeign, TEXT } from '../../medium/text.js';
import { readShared } from '../blocks/types/shared.js';
import { BARE_MARKER, CONTAINER_MAGIC } from '../container.js';
import type { FramingReader, Parsing, Reading } from '../framing.js';

/** More than the longest codeword takes. */
const PIECE_BITS = 2 ** 20;
const PIECE_BYTES = 2 ** 18;

/** The bits from `from` up to `to`. */
function sliceBits({ bytes, start }: Bits, from: number, to: number): Bits {
  return { bytes, start: start + from, length: to - from };
}

function beforeStopBit(bits: Bits): Bits {
  for (let length = bits.length - 1; length >= Math.max(0, bits.length - 8); length--) {
    if (bitAt(bits, length)) return sliceBits(bits, 0, length);
  }
  throw truncation();
}

function* readCodewords(letters: LetterReader, reading: Reading, shared: SharedCode): Parsing {
  const { guard } = shared;
  const hasStopBit = letters.spelling.hasEnvelope;
  // Until the input ends, any byte may turn out to hold the stop bit, and any letter to be the guard.
  const heldBack = (hasStopBit ? 8 : 0) + guard.heldBits;
  for (let needed = 1, isFirst = true, state = 0; ; ) {
    const hasMore = yield* letters.fill(needed + heldBack, PIECE_BITS);
    const ready = letters.peek(PIECE_BITS);
    const all = hasStopBit && !hasMore ? beforeStopBit(ready) : ready;
    const bits = hasMore ? sliceBits(all, 0, all.length - heldBack) : guard.beforeLeadOut(all);
    const leadIn = isFirst && bits.length > 0 ? guard.leadInLength(bits) : 0;
    const read = readShared(shared, letters.kernelChannel, sliceBits(bits, leadIn, bits.length), PIECE_BYTES, state);
    const { plain, bitCount } = read;
    state = read.state;
    reading.claim(plain.length, {});
    if (bitCount > 0) {
      isFirst = false;
      letters.skip(leadIn + bitCount);
      if (plain.length > 0) yield plain;
    } else if (read.isInvalid) throw new LopsidedError('BAD_PAYLOAD', 'the letters form no codeword of this codebook');
    else if (!hasMore && bits.length > 0) throw truncation();
    else if (!hasMore) return hasStopBit ? undefined : letters.close();
    needed = bitCount > 0 ? 1 : bits.length + 1;
  }
}

function* readBare(input: Input, reading: Reading): Parsing {
  const shared = reading.plan.shared as SharedCode;
  const kernelChannel = kernelChannelOf(reading.plan.channel ?? shared.channel);
  try {
    // If no message can start with a gap, blanks before it were added on the way.
    const first = (yield* shared.guard.guardsStart ? skipBlanks(input) : input.need(1)) ? input.first : undefined;
    if (first === CONTAINER_MAGIC[0]) {
      throw new LopsidedError('INVALID_INPUT', 'this is a whole stream, not a bare message');
    }
    if (first === BARE_MARKER) input.skip(1);
    const letters = (first === BARE_MARKER ? PACKED : TEXT).reader(input, kernelChannel);
    letters.onForeign = refusingForeign();
    yield* readCodewords(letters, reading, shared);
    input.skip(input.length);
  } catch (error) {
    throw placed(error, { offset: input.offset });
  }
}

/** Nothing marks a bare message, so it is the whole input, whatever that holds. */
export function bareReader(reading: Reading): FramingReader {
  return {
    isWholeInput: true,
    find: (input) => ({
      *upTo() {
        yield* input.need(1);
        return { offset: input.offset, lead: 0, read: () => readBare(input, reading) };
      },
      signBefore: () => undefined,
      reach: 0,
    }),
    strayBytesIn: () => 0,
    *leave() {},
  };
}
