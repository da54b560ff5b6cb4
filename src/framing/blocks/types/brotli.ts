// The brotli block: the plain bytes compressed, then sent in the raw code. It finds repeated phrases, which no code
// for single symbols can.
//
// On very regular data, such as a spreadsheet, brotli's output has patterns of its own, and is compressed once more.
// A reader knows that by the first result's being shorter than the block.
//
// Its header holds a CRC of the compressed bytes, so damage is caught before brotli's decoder sees it.
import { LopsidedError } from '../../../errors.js';
import { compressBrotli, decompressBrotli } from '../../../platform/brotli.js';
import { crc32 } from '../../../platform/bytes.js';
import type { BlockDecoder, Offer, PlainBlock } from './block.js';
import { decodeRaw, offerRaw } from './raw.js';

/** Quick where there is nothing to find, as is usual. */
const SECOND_QUALITY = 5;

/** Undefined if compressing gains nothing. */
export function offerBrotli(block: PlainBlock, quality: number): Offer | undefined {
  const once = compressBrotli(block.plain, quality);
  if (once.length >= block.plain.length) return undefined;
  const twice = compressBrotli(once, SECOND_QUALITY);
  const compressed = twice.length < once.length ? twice : once;
  return { ...offerRaw(block, compressed), type: 'brotli', label: 'brotli', codeName: crc32(compressed) };
}

export const decodeBrotli: BlockDecoder = (frame, kernelChannel, shared) => {
  const compressed = decodeRaw(frame, kernelChannel, shared);
  if (!compressed) return undefined;
  const { codeName, plainBytes } = frame.header;
  const refuse = (problem: string): never => {
    throw new LopsidedError('BAD_PAYLOAD', `a block is damaged: ${problem}`);
  };
  if (crc32(compressed) !== codeName) refuse('the checksum of its compressed bytes does not match');
  const first = decompressBrotli(compressed, plainBytes);
  const plain = first && first.length < plainBytes ? decompressBrotli(first, plainBytes) : first;
  return plain?.length === plainBytes ? plain : refuse(`it does not inflate to its ${plainBytes} bytes`);
};
