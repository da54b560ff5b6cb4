// Any codebook's code, moved to the channel `binary` for use inside packets. See "Codebooks in packets" in
// docs/format.md.
//
// A codebook keeps no counts, but its codewords stand for them: a good code gives a symbol about the chance that its
// letters have at the channel's capacity. Huffman's code for those chances is then nearly as good as one trained on
// `binary`. Both ends must build the same one, so the order of every product, sum and tie here is fixed.
import { coreOf } from '../channel/chances.js';
import { getChannel } from '../channel/channel.js';
import { graphOf } from '../channel/graph.js';
import { memoize } from '../platform/memoize.js';
import { canonicalTree } from './canonical.js';
import { GapGuard } from './gaps.js';
import { LevelCode } from './level-code.js';
import { type PrefixCode, SharedCode } from './shared-code.js';

const STEPS = [1, 1];
/** No symbol weighs less, which keeps every codeword short. */
const LEAST_WEIGHT = 1 / 2 ** 40;

/** A code by levels: how many inner nodes and leaves each has, and which leaf each symbol takes. */
interface Shape {
  readonly levels: readonly { inner: number; leaves: number }[];
  readonly symbols: Int32Array;
  readonly ranks: Int32Array;
}

/** Each symbol's weight, and the symbols by falling weight. Ties go by the codeword, since a codebook has no order. */
function weigh(code: PrefixCode, count: number, chances: Float64Array): { weights: number[]; symbols: Int32Array } {
  const weights = new Array<number>(count).fill(1);
  const codewords = new Array<string>(count).fill('');
  for (let symbol = 0; symbol < count; symbol++) {
    code.write(symbol, {
      write(letter: number): void {
        weights[symbol] = Math.max(weights[symbol] * chances[letter], LEAST_WEIGHT);
        codewords[symbol] += String.fromCharCode(letter);
      },
    });
  }
  const symbols = Int32Array.from(weights.keys()).sort(
    (left, right) => weights[right] - weights[left] || (codewords[left] < codewords[right] ? -1 : 1),
  );
  return { weights, symbols };
}

/** Huffman's method with two queues. The heaviest symbols take the first leaves, so only the counts by level matter. */
function shapeOf(code: PrefixCode, count: number, chances: Float64Array): Shape {
  const { weights, symbols } = weigh(code, count, chances);
  const sums = new Float64Array(count - 1);
  const parents = new Int32Array(count - 1);
  let leaf = count - 1;
  let oldest = 0;
  for (let node = 0; node < sums.length; node++) {
    for (let child = 0; child < 2; child++) {
      if (leaf >= 0 && (oldest === node || weights[symbols[leaf]] <= sums[oldest])) {
        sums[node] += weights[symbols[leaf--]];
      } else {
        sums[node] += sums[oldest];
        parents[oldest++] = node;
      }
    }
  }
  const depths = new Int32Array(count - 1);
  const inner = [1];
  for (let node = count - 3; node >= 0; node--) {
    depths[node] = depths[parents[node]] + 1;
    inner[depths[node]] = (inner[depths[node]] ?? 0) + 1;
  }
  // Each inner node has two children, and those that are not inner are leaves.
  const levels = [...inner, 0].map((own, level) => ({ inner: own, leaves: level && 2 * inner[level - 1] - own }));
  const ranks = new Int32Array(count);
  for (const [rank, symbol] of symbols.entries()) ranks[symbol] = rank;
  return { levels, symbols, ranks };
}

function codeOf({ levels, symbols, ranks }: Shape): PrefixCode {
  const counts = levels.flatMap(({ inner, leaves }) => [inner, leaves]);
  const order = { rankOf: (symbol: number) => ranks[symbol], symbolAt: (rank: number) => symbols[rank] };
  return new LevelCode(Int32Array.from(STEPS), counts, symbols.length, order);
}

/** It keeps the fingerprint of the code that it came from. */
export const onBinary: (source: SharedCode) => SharedCode = /* @__PURE__ */ memoize((source: SharedCode) => {
  const { model, fingerprint, label, tokenModel, listing } = source;
  const { chances } = coreOf(graphOf(source.channel));
  const shapeFor = memoize((code: PrefixCode) => shapeOf(code, tokenModel.symbolCount, chances));
  // A short message meets few of the contexts, so each code is built when it is first used.
  const codes = source.codes.map((original): PrefixCode => {
    let built: PrefixCode | undefined;
    const code = (): PrefixCode => {
      built ??= codeOf(shapeFor(original));
      return built;
    };
    return {
      costOf: (symbol) => code().costOf(symbol),
      write: (symbol, sink) => code().write(symbol, sink),
      read: (letters) => code().read(letters),
    };
  });
  let ownListing = listing;
  if (listing) {
    const { levels, ranks } = shapeFor(source.codes[0]);
    const { parent, letter, leaf } = canonicalTree(STEPS, ranks.length, (level) => levels[level]);
    ownListing = { ...listing, tree: { parent, letter, leaf: ranks.map((rank) => leaf[rank]) } };
  }
  const channel = getChannel('binary');
  const guard = new GapGuard(channel);
  return new SharedCode(channel, model, fingerprint, label, guard, tokenModel, codes, ownListing);
});
