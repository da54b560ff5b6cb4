// The shared block: the code of a codebook that both ends hold, named by its fingerprint.
//
// A listed codebook is a tree, which the kernels run. The built-in English one codes and decodes for itself.
import { builtInCode } from '../../../codebook/english/code.js';
import type { EnglishCode, ListedCode, SharedCode } from '../../../codebook/shared-code.js';
import { LopsidedError } from '../../../errors.js';
import { loadBits } from '../../../kernel/bits.js';
import { type DecodingTree, decodingTreeOf, loadSymbols, readLanes } from '../../../kernel/codewords.js';
import { MAX_PAYLOAD_BITS } from '../../../limits.js';
import { concatBytes, showChecksum } from '../../../platform/bytes.js';
import type { BlockDecoder, Frame, Offer, PlainBlock } from './block.js';
import { codedPayload, countNumbers, totalOf } from './histogram.js';
import { solveCounts } from './new.js';

function offerListed(
  block: PlainBlock,
  { tree, tokens, cut, fingerprint, channel }: ListedCode,
  isMeasured: boolean,
): Offer {
  const counted = countNumbers(block.job, tokens, loadSymbols(block.job, cut(block.plain)));
  const { counts, informationBits } = counted;
  const cost = totalOf(tree, counts, channel.costs);
  const best = isMeasured ? solveCounts(counts.filter(Boolean), channel.costs, block.epsilon) : undefined;
  const proof = best && { payloadCost: cost, lowerBound: best.lowerBound, isProved: true };
  const write: Offer['write'] = () => codedPayload(block, counted, tree);
  return { type: 'shared', label: 'shared', cost, codeName: fingerprint, proof, informationBits, write };
}

function offerEnglish({ job, plain }: PlainBlock, code: EnglishCode): Offer {
  const { bits, cost, informationBits } = code.write(plain);
  const lanes = [{ byteCount: plain.length, bitCount: bits.length }];
  const write: Offer['write'] = () =>
    bits.length > MAX_PAYLOAD_BITS ? undefined : { lanes, spans: [loadBits(job, bits)] };
  return { type: 'shared', label: 'english', cost, codeName: code.fingerprint, informationBits, write };
}

/** `isMeasured` asks how far the codebook is from the optimum for this block, which takes the solver. */
export function offerShared(block: PlainBlock, code: SharedCode, isMeasured: boolean): Offer {
  return code.kind === 'english' ? offerEnglish(block, code) : offerListed(block, code, isMeasured);
}

const decodingTrees = new WeakMap<ListedCode, DecodingTree>();

export function decodingTreeFor(code: ListedCode): DecodingTree {
  const tree = decodingTrees.get(code) ?? decodingTreeOf(code.tree, code.tokens, code.channel.costs.length);
  decodingTrees.set(code, tree);
  return tree;
}

function decodeEnglish({ header, payload }: Frame, code: EnglishCode): Uint8Array | undefined {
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

export const decodeShared: BlockDecoder = (frame, kernelChannel, given) => {
  const { channel } = kernelChannel;
  const { codeName = 0, lanes } = frame.header;
  const isGiven = given?.fingerprint === codeName && given.channel.name === channel.name;
  const code = isGiven ? given : builtInCode(channel, codeName);
  if (code?.kind === 'english') return decodeEnglish(frame, code);
  if (code) return readLanes(kernelChannel, decodingTreeFor(code), frame.payload, lanes);
  const needed = `the stream needs the codebook with fingerprint ${showChecksum(codeName)}`;
  if (!given) throw new LopsidedError('MISSING_CODEBOOK', `missing codebook: ${needed}`);
  const found = `${showChecksum(given.fingerprint)}, for ${given.channel.name}`;
  throw new LopsidedError('WRONG_CODEBOOK', `wrong codebook: ${needed}, but this one is ${found}`);
};
