// The shared block: the code of a codebook that both ends hold, named by its fingerprint (docs/format.md, "Blocks").
//
// Only this module chooses how a shared code is run. One that is a single tree has a `listing`, and goes through the
// kernels, which are faster on bulk data. Any other goes through its own coder. Both give the same letters.

import type { Channel } from '../../../channel/channel.js';
import type { Bits } from '../../../channel/packing.js';
import { onBinary } from '../../../codebook/binary.js';
import { builtInCode } from '../../../codebook/built-in.js';
import type { Listing, Read, SharedCode, Written } from '../../../codebook/shared-code.js';
import { LopsidedError } from '../../../errors.js';
import { joinSpans, loadBits } from '../../../kernel/bits.js';
import type { KernelChannel } from '../../../kernel/channel.js';
import { decodingTreeOf, loadSymbols, readLanes, readSomeCodewords } from '../../../kernel/codewords.js';
import { runJob } from '../../../kernel/job.js';
import { MAX_PAYLOAD_BITS } from '../../../limits.js';
import { concatBytes, showChecksum } from '../../../platform/bytes.js';
import { memoize } from '../../../platform/memoize.js';
import type { BlockDecoder, Frame, Offer, PlainBlock } from './block.js';
import { codedPayload, countNumbers, payloadCostOf } from './histogram.js';
import { solveCounts } from './new.js';

function offerListed(block: PlainBlock, code: SharedCode, { tree, tokens, cut }: Listing, isMeasured: boolean): Offer {
  const { channel, label, fingerprint } = code;
  const counted = countNumbers(block.job, tokens, loadSymbols(block.job, cut(block.plain)));
  const { counts, informationBits } = counted;
  const cost = payloadCostOf(tree, counts, channel.costs);
  const best = isMeasured ? solveCounts(counts.filter(Boolean), block) : undefined;
  const proof = best && { payloadCost: cost, lowerBound: best.lowerBound, isProved: true };
  const write: Offer['write'] = () => codedPayload(block, counted, tree);
  return { type: 'shared', label, cost, codeName: fingerprint, proof, informationBits, write };
}

/** `isMeasured` asks how far a listed codebook is from the optimum for this block, which takes the solver. */
export function offerShared(block: PlainBlock, code: SharedCode, isMeasured: boolean): Offer {
  if (code.listing) return offerListed(block, code, code.listing, isMeasured);
  const { bits, cost, informationBits } = code.write(block.plain);
  const lanes = [{ byteCount: block.plain.length, bitCount: bits.length }];
  const write: Offer['write'] = () =>
    bits.length > MAX_PAYLOAD_BITS ? undefined : { lanes, spans: [loadBits(block.job, bits)] };
  return { type: 'shared', label: code.label, cost, codeName: code.fingerprint, informationBits, write };
}

/** Codewords with no block around them. Undefined if they are too many for the kernels to write at once. */
export function writeShared(
  code: SharedCode,
  kernelChannel: KernelChannel,
  plain: Uint8Array,
  state: number,
  solver: PlainBlock['solver'],
  isMeasured: boolean,
): (Written & Pick<Offer, 'proof'>) | undefined {
  if (!code.listing) return code.write(plain, state);
  return runJob(kernelChannel, (job) => {
    const block = { job, kernelChannel, plain, solver };
    const { cost, informationBits, proof, write } = offerShared(block, code, isMeasured);
    const payload = write();
    return payload && { bits: joinSpans(job, payload.spans), cost, informationBits, proof, state };
  });
}

/** The code must have a listing. */
const decodingTreeFor = /* @__PURE__ */ memoize(({ listing, channel }: SharedCode) => {
  const { tree, tokens } = listing as Listing;
  return decodingTreeOf(tree, tokens, channel.costs.length);
});

/** The whole codewords at the start of `bits`. In the kernels, the last token may pass `mostBytes`. */
export function readShared(
  code: SharedCode,
  kernelChannel: KernelChannel,
  bits: Bits,
  mostBytes: number,
  state: number,
): Read {
  if (!code.listing) return code.read(bits, mostBytes, state);

  const { plain, bitCount, isInvalid } = readSomeCodewords(kernelChannel, decodingTreeFor(code), bits, mostBytes);
  return { plain, bitCount, isInvalid, state };
}

/** Each lane starts in state 0, and its bits and bytes must end together. */
function decodeLanes({ header, payload }: Frame, code: SharedCode): Uint8Array | undefined {
  const parts: Uint8Array[] = [];
  let { start } = payload;
  for (const lane of header.lanes) {
    const { plain, bitCount, isInvalid } = code.read({ ...payload, start, length: lane.bitCount }, lane.byteCount);
    if (isInvalid || bitCount !== lane.bitCount || plain.length !== lane.byteCount) return undefined;
    parts.push(plain);
    start += bitCount;
  }
  return concatBytes(parts);
}

/** A codebook serves its own channel, and `binary` by its moved code. */
function codeOn({ name }: Channel, code: SharedCode): SharedCode | undefined {
  if (code.channel.name === name) return code;
  return name === 'binary' ? onBinary(code) : undefined;
}

export const decodeShared: BlockDecoder = (frame, kernelChannel, given) => {
  const { channel } = kernelChannel;
  const { codeName = 0, lanes } = frame.header;
  const code = (given?.fingerprint === codeName && codeOn(channel, given)) || builtInCode(channel, codeName);
  if (code?.listing) return readLanes(kernelChannel, decodingTreeFor(code), frame.payload, lanes);
  if (code) return decodeLanes(frame, code);
  const needed = `the stream needs the codebook with fingerprint ${showChecksum(codeName)}`;
  if (!given) throw new LopsidedError('MISSING_CODEBOOK', `missing codebook: ${needed}`);
  const found = `${showChecksum(given.fingerprint)}, for ${given.channel.name}`;
  throw new LopsidedError('WRONG_CODEBOOK', `wrong codebook: ${needed}, but this one is ${found}`);
};
