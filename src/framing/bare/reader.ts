// Reads a bare message: the codewords of a shared codebook, to the end of the input. Nothing checks them.

import { type Bits, bitAt } from '../../channel/packing.js';
import type { Read, SharedCode } from '../../codebook/shared-code.js';
import type { Input } from '../../codec/input.js';
import { LopsidedError, placed } from '../../errors.js';
import { type KernelChannel, kernelChannelOf } from '../../kernel/channel.js';
import { type LetterReader, PackedReader, refusingForeign, TextReader, truncation } from '../../medium/text.js';
import { BARE_MARKER, CONTAINER_MAGIC } from '../blocks/marks.js';
import { skipBlanks } from '../blocks/opening.js';
import { readShared } from '../blocks/types/shared.js';
import type { DecodeContext, Parsing } from '../framing.js';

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

/** Each call decodes the whole codewords at the start of its bits, and goes on from the last call's context. */
function codewordReader(shared: SharedCode, kernelChannel: KernelChannel): (bits: Bits) => Read {
  let state = 0;
  return (bits) => {
    const read = readShared(shared, kernelChannel, bits, PIECE_BYTES, state);
    state = read.state;
    return read;
  };
}

function* readCodewords(letters: LetterReader, context: DecodeContext, shared: SharedCode): Parsing {
  const { guard } = shared;
  const isPacked = letters.format === 'packed';
  const read = codewordReader(shared, letters.kernelChannel);
  // Until the input ends, any byte may turn out to hold the stop bit, and any letter to be the guard.
  const heldBack = (isPacked ? 8 : 0) + guard.heldBits;
  for (let needed = 1, isFirst = true; ; ) {
    const hasMore = yield* letters.fill(needed + heldBack, PIECE_BITS);
    const ready = letters.peek(PIECE_BITS);
    const all = isPacked && !hasMore ? beforeStopBit(ready) : ready;
    const bits = hasMore ? sliceBits(all, 0, all.length - heldBack) : guard.beforeLeadOut(all);
    const leadIn = isFirst && bits.length > 0 ? guard.leadInLength(bits) : 0;
    const { plain, bitCount, isInvalid } = read(sliceBits(bits, leadIn, bits.length));
    context.claim(plain.length, {});
    if (bitCount > 0) {
      isFirst = false;
      letters.skip(leadIn + bitCount);
      if (plain.length > 0) yield plain;
    } else if (isInvalid) throw new LopsidedError('BAD_PAYLOAD', 'the letters form no codeword of this codebook');
    else if (!hasMore && bits.length > 0) throw truncation();
    else if (!hasMore) return isPacked ? undefined : letters.close();
    needed = bitCount > 0 ? 1 : bits.length + 1;
  }
}

export function* readBare(input: Input, context: DecodeContext, shared: SharedCode): Parsing {
  const kernelChannel = kernelChannelOf(context.settings.channel ?? shared.channel);
  try {
    // If no message can start with a gap, blanks before it were added on the way.
    yield* shared.guard.guardsStart ? skipBlanks(input) : input.need(1);
    if (input.bytes[0] === CONTAINER_MAGIC[0]) {
      throw new LopsidedError('INVALID_INPUT', 'this is a whole stream, not a bare message');
    }
    const isPacked = input.bytes[0] === BARE_MARKER;
    input.skip(Number(isPacked));
    const letters = isPacked
      ? new PackedReader(input, kernelChannel)
      : new TextReader(input, kernelChannel, refusingForeign());
    yield* readCodewords(letters, context, shared);
  } catch (error) {
    throw placed(error, { offset: input.offset });
  }
}
