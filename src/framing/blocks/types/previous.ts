// The previous block: the code of the stream's latest table, used again, which saves sending one.
import { numberLists } from '../../../kernel/tokens.js';
import { pooled } from '../../../platform/pool.js';
import type { CodeTree } from '../../../solver/core/tree.js';
import { tokenCount } from '../../../symbols/token-list.js';
import type { Offer, PlainBlock } from './block.js';
import { type CountedBlock, codedPayload, type Histogram, payloadCostOf } from './histogram.js';
import type { SentCode } from './new.js';

/** The stream's latest table, and how many blocks have used it. */
export interface CodeInForce {
  readonly code: SentCode;
  readonly uses: number;
}

/** A damaged table costs at most this many blocks. */
const MOST_USES = 8;

/** The code in force, with leaves that follow the histogram's tokens. Undefined if it lacks one, or is used up. */
export function treeInForce(inForce: CodeInForce | undefined, { tokens, counts }: Histogram): CodeTree | undefined {
  if (!inForce || inForce.uses >= MOST_USES) return undefined;
  const knownCount = tokenCount(inForce.code.tokens);
  // Only a histogram of the 256 bytes lists tokens that do not occur.
  if (counts.length > Math.max(256, knownCount)) return undefined;
  // The known tokens are distinct and come first, so they keep their numbers.
  const numbers = tokens === inForce.code.tokens ? undefined : numberLists([inForce.code.tokens, tokens]).numbers;
  const leaf = pooled(Int32Array, counts.length);
  for (let symbol = 0; symbol < counts.length; symbol++) {
    const earlier = numbers ? numbers[knownCount + symbol] : symbol;
    leaf[symbol] = earlier < knownCount ? inForce.code.tree.leaf[earlier] : -1;
    if (leaf[symbol] < 0 && counts[symbol] > 0) return undefined;
  }
  return { ...inForce.code.tree, leaf };
}

/** The offer has no proof yet: that takes a bound for this block's counts. */
export function offerPrevious(block: PlainBlock, counted: CountedBlock, inForce?: CodeInForce): Offer | undefined {
  const tree = treeInForce(inForce, counted);
  if (!inForce || !tree) return undefined;
  return {
    type: 'previous',
    label: inForce.code.model,
    cost: payloadCostOf(tree, counted.counts, block.kernelChannel.costs),
    codeName: inForce.code.codeName,
    informationBits: counted.informationBits,
    write: () => codedPayload(block, counted, tree),
  };
}
