// Which way to send a block. A broader plan weighs more offers, and no code is built that a cheap
// estimate rules out.
import type { SharedCode } from '../../codebook/shared-code.js';
import type { Model } from '../../symbols/models.js';
import { longTokenCount } from '../../symbols/token-list.js';
import type { Breadth } from '../plan.js';
import type { Offer, PlainBlock } from './types/block.js';
import { offerBrotli } from './types/brotli.js';
import { type CountedBlock, countBlock, cutsIntoBytes } from './types/histogram.js';
import { offerNew } from './types/new.js';
import { type CodeInForce, offerPrevious } from './types/previous.js';
import { leastRawCost, offerRaw } from './types/raw.js';
import { offerShared } from './types/shared.js';

/**
 * The other models, likeliest winner first, each with a floor on the bits that a code table takes for a token of several
 * bytes. The floors lie under the least that was measured, which was on consecutive numbers for `words` (4.1), on a run
 * of first bytes for `pairs` (8.7), and on consecutive characters for `chars` (6.8). Ordinary files take 11 to 60.
 */
const LEAST_TABLE_BITS = { words: 3, pairs: 8, chars: 6, bytes: 0 };
type OtherModel = keyof typeof LEAST_TABLE_BITS;

/** Shannon's bound on the payload. */
function entropyBound({ kernelChannel }: PlainBlock, { informationBits }: CountedBlock): number {
  return informationBits / kernelChannel.channel.capacity;
}

function cheaper(first: Offer, second: Offer | undefined): Offer {
  return second && second.cost < first.cost ? second : first;
}

/** The code in force while it is proved within epsilon, unless a new one is cheaper even with its table. */
function chooseCode(block: PlainBlock, counted: CountedBlock, model: Model, inForce?: CodeInForce): Offer | undefined {
  const kept = offerPrevious(block, counted, inForce);
  const keptWithin = (lowerBound: number): Offer | undefined => {
    if (!kept || kept.cost > (1 + block.solver.epsilon) * lowerBound) return undefined;
    return { ...kept, proof: { payloadCost: kept.cost, lowerBound, isProved: true } };
  };
  const proved = keptWithin(entropyBound(block, counted));
  if (proved) return proved;
  const fresh = offerNew(block, counted, model);
  const rival = fresh && keptWithin(fresh.proof.lowerBound);
  return rival ? cheaper(rival, fresh) : fresh;
}

interface Choice {
  readonly offer: Offer;
  /** The block under the model that was asked for; absent if the choice was made under another. */
  readonly counted?: CountedBlock;
}

/** One model's code, or the raw code. Undefined if the block has too many different tokens. */
export function chooseFast(block: PlainBlock, model: Model, inForce?: CodeInForce): Choice | undefined {
  const counted = countBlock(block, model);
  if (!counted) return undefined;
  const least = entropyBound(block, counted);
  const leastRaw = leastRawCost(block);
  const raw = least < leastRaw ? undefined : offerRaw(block);
  if (raw && least >= raw.cost) return { offer: raw, counted };
  const coded = chooseCode(block, counted, model, inForce);
  // A code that passes a limit of the format may fit if its symbols are bytes.
  if (!coded && model !== 'bytes') return { offer: (chooseFast(block, 'bytes', inForce) as Choice).offer };
  return { offer: coded && coded.cost < leastRaw ? coded : cheaper(raw ?? offerRaw(block), coded), counted };
}

/** A codebook's code, or the raw code. */
export function chooseShared(block: PlainBlock, shared: SharedCode, isMeasured: boolean): Choice {
  return { offer: cheaper(offerShared(block, shared, isMeasured), offerRaw(block)) };
}

/** A new code under another model, if its entropy and the least size of its table leave it a chance. */
function offerModel(block: PlainBlock, model: OtherModel, toBeat: number): Offer | undefined {
  const counted = countBlock(block, model);
  if (!counted) return undefined;
  const tableBits = LEAST_TABLE_BITS[model] * longTokenCount(counted.tokens);
  const least = entropyBound(block, counted) + tableBits / block.kernelChannel.channel.capacity;
  return least < toBeat ? offerNew(block, counted, model) : undefined;
}

/** The cheapest of brotli, the models other than `tried`, and `fast`, which is the offer that `tried` gave. */
export function chooseWidely(block: PlainBlock, fast: Offer, tried: Model | undefined, breadth: Breadth): Offer {
  let best = breadth.brotliQualities.reduce((offer, quality) => cheaper(offer, offerBrotli(block, quality)), fast);
  for (const model of Object.keys(LEAST_TABLE_BITS) as OtherModel[]) {
    const isRepeat = model === tried || (model === 'chars' && cutsIntoBytes(block.plain, model));
    if (!isRepeat) best = cheaper(best, offerModel(block, model, best.cost));
  }
  return best;
}
