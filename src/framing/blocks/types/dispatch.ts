// Decoding one block: a frame in, verified bytes out. It reads nothing but its arguments, so any thread can run it.
import type { SharedCode } from '../../../codebook/shared-code.js';
import { LopsidedError } from '../../../errors.js';
import type { KernelChannel } from '../../../kernel/channel.js';
import { checksumOf } from '../../../kernel/checksum.js';
import type { BlockType } from '../header.js';
import type { BlockDecoder, Frame } from './block.js';
import { decodeBrotli } from './brotli.js';
import { decodeNew } from './new.js';
import { decodeRaw } from './raw.js';
import { decodeShared } from './shared.js';

/** The one place where a type picks its decoder. A type that ../header.ts lists and this lacks fails to compile. */
const DECODERS: Record<BlockType, BlockDecoder> = {
  new: decodeNew,
  // The frame parser has found the table by its name, so nothing differs from a new block.
  previous: decodeNew,
  shared: decodeShared,
  raw: decodeRaw,
  brotli: decodeBrotli,
};

export function decodeBlock(frame: Frame, kernelChannel: KernelChannel, shared: SharedCode | undefined): Uint8Array {
  const plain = DECODERS[frame.header.type](frame, kernelChannel, shared);
  if (plain && checksumOf(plain) === frame.header.checksum) return plain;
  const problem = plain ? 'its checksum does not match' : 'its codewords do not fill its lanes';
  throw new LopsidedError('BAD_PAYLOAD', `a block is damaged: ${problem}`);
}
