// Checks a certificate: a prefix code, its cost, and a proof that no prefix code costs less than some bound. It trusts
// nothing of the solver, and imports none of it. The rules, and why they are sound, are in docs/certificates.md.
//
// Every double is a whole number over a power of two. So with one `scale` for them all, weights and depths are held
// as BigInts in units of 2^-scale, and their products and prices in the square of that unit.
import { LopsidedError } from '../errors.js';

/** A price for each of some rising depths, the knots. It is linear between them, and 0 from the last on. */
export interface Curve {
  readonly depths: readonly number[];
  readonly prices: readonly number[];
}

export interface Proof {
  readonly curves: readonly Curve[];
  /** A tree of cases in preorder. A number closes its case with that curve. */
  readonly steps: readonly (number | 'branch')[];
}

/** A prefix code with a proof of how good it is, as plain JSON. */
export interface Certificate {
  readonly version: 1;
  readonly weights: readonly number[];
  readonly costs: readonly number[];
  /** For each weight, its letters, as indices into the costs. */
  readonly codewords: readonly (readonly number[])[];
  /** The sum of weight x codeword cost, rounded up if no double equals it. */
  readonly cost: number;
  /** No prefix code costs less. */
  readonly lowerBound: number;
  readonly proof: Proof;
}

type Figures = Pick<Certificate, 'cost' | 'lowerBound'>;
/** How many nodes lie at each depth, shallowest first. */
export type Levels = readonly (readonly [depth: bigint, count: number])[];
type Knot = readonly [depth: bigint, price: bigint];

/** Limits on the letters of all codewords, and on the operations on big numbers, counted for each 128 bits. */
export const MOST_LETTERS = 2 ** 27;
const MOST_WORK = 2 ** 25;
/** Only every so many running sums of the weights are kept. */
const STRIDE = 8;
/** A price between two knots is rounded up, at least twice this many bits below the last bit of any number given. */
const SPARE_BITS = 32;
/** A double is a whole number of 53 bits times a power of two, which is at least 2^-1074. */
const PRECISION = 53;
export const FINEST_SCALE = 1074;
const HIDDEN_BIT = 1n << 52n;
const double = new DataView(new ArrayBuffer(8));

function refuse(problem: string): never {
  throw new LopsidedError('INVALID_CERTIFICATE', problem);
}

/** The exponent of a positive double's last bit. It leaves the number in `double`. */
function lastBitOf(value: number): number {
  double.setFloat64(0, value);
  return Math.max(double.getUint16(0) >> 4, 1) - 1 - FINEST_SCALE;
}

/** A double that is not negative, times 2^scale. The scale must make it whole. */
export function toWhole(value: number, scale: number): bigint {
  if (Number.isInteger(value)) return BigInt(value) << BigInt(scale);
  const exponent = lastBitOf(value);
  return (double.getBigUint64(0) - BigInt(exponent + FINEST_SCALE) * HIDDEN_BIT) << BigInt(exponent + scale);
}

/** The nearest double on one side of whole / 2^scale, or 0 for a negative one. It overflows to Infinity. */
export function toDouble(whole: bigint, scale: number, side: 'below' | 'above'): number {
  if (whole <= 0n) return 0;
  const exponent = Math.max(whole.toString(2).length - PRECISION - scale, -FINEST_SCALE);
  if (exponent + PRECISION > 1024) return Number.POSITIVE_INFINITY;
  const dropped = BigInt(exponent + scale);
  const mantissa = side === 'below' ? whole >> dropped : -(-whole >> dropped);
  double.setBigUint64(0, BigInt(exponent + FINEST_SCALE) * HIDDEN_BIT + mantissa);
  return double.getFloat64(0);
}

/** The first whole number in [low, high) that passes a test which stays true from there on, or else `high`. */
function bisect(low: number, high: number, passes: (index: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Rule 4: the open nodes once a shallowest one is a leaf. */
export function afterLeaf([[depth, count], ...deeper]: Levels): Levels {
  return count > 1 ? [[depth, count - 1], ...deeper] : deeper;
}

/** Rule 4: the open nodes once all the shallowest are split. Only one for each unplaced symbol is kept. */
export function afterSplit([[depth, count], ...deeper]: Levels, letters: readonly bigint[], unplaced: number): Levels {
  const nodes = deeper.concat(letters.map((cost) => [depth + cost, count]));
  const levels: [bigint, number][] = [];
  for (const [at, size] of nodes.sort(([one], [other]) => (one < other ? -1 : Number(one > other)))) {
    if (unplaced <= 0) break;
    if (levels.at(-1)?.[0] !== at) levels.push([at, 0]);
    levels[levels.length - 1][1] += Math.min(size, unplaced);
    unplaced -= size;
  }
  return levels;
}

/** The price at a depth no shallower than the first knot, rounded up. */
function priceAt(knots: readonly Knot[], depth: bigint): bigint {
  const next = bisect(1, knots.length, (knot) => knots[knot][0] > depth);
  if (next === knots.length) return 0n;
  const [from, fromPrice] = knots[next - 1];
  const [to, toPrice] = knots[next];
  return (fromPrice * (to - depth) + toPrice * (depth - from) + (to - from - 1n)) / (to - from);
}

/** The knots at which weight x depth + price can be least. */
function lowerHull(knots: readonly Knot[]): Knot[] {
  const hull: Knot[] = [];
  for (const [depth, price] of knots) {
    for (; hull.length > 1; hull.pop()) {
      const [[from, fromPrice], [middle, middlePrice]] = hull.slice(-2);
      if ((middlePrice - fromPrice) * (depth - from) < (price - fromPrice) * (middle - from)) break;
    }
    hull.push([depth, price]);
  }
  return hull;
}

/** Rule 2. Letters go into a binary trie bit by bit, so that the size of the alphabet adds little work. */
function checkPrefixFree(codewords: Certificate['codewords'], letterCount: number): void {
  const bits = 32 - Math.clz32(letterCount - 1);
  // A node is two slots. Each holds a child's first slot, or 0 for none, or in a leaf the complement of its symbol.
  let slots = new Int32Array(4 * codewords.length);
  let end = 2;
  let lettersLeft = MOST_LETTERS;
  for (let symbol = 0; symbol < codewords.length; symbol++) {
    const codeword = codewords[symbol];
    if (!Array.isArray(codeword) || codeword.length === 0) refuse(`codeword ${symbol} must be a list of letters`);
    lettersLeft -= codeword.length;
    const needed = end + 2 * bits * codeword.length;
    if (lettersLeft < 0 || needed > 2 * MOST_WORK) refuse('the codewords have too many letters to check');
    if (needed > slots.length) {
      const old = slots;
      slots = new Int32Array(2 * needed);
      slots.set(old);
    }
    let node = 0;
    for (const letter of codeword) {
      if (!Number.isInteger(letter) || letter < 0 || letter >= letterCount) {
        refuse(`codeword ${symbol} must hold only the letters 0 to ${letterCount - 1}`);
      }
      for (let bit = 0; bit < bits; bit++) {
        const slot = node + ((letter >> bit) & 1);
        if (slots[slot] < 0) refuse(`codeword ${~slots[slot]} is a prefix of codeword ${symbol}`);
        if (slots[slot] === 0) {
          slots[slot] = end;
          end += 2;
        }
        node = slots[slot];
      }
    }
    if (slots[node] !== 0 || slots[node + 1] !== 0) refuse(`another codeword starts with codeword ${symbol}`);
    slots[node] = slots[node + 1] = ~symbol;
  }
}

/** The exact arithmetic on one certificate, whose form is known to be right. */
class Audit {
  readonly scale: number;
  /** The weights from the lightest up, and the sum of the first STRIDE x k of them for each k. */
  private readonly rising: Float64Array;
  private readonly sums = [0n];
  /** No node has more children than there are symbols, so only so many of the cheapest letters count. */
  private readonly letters: bigint[];
  private readonly operationWork: number;
  private workLeft = MOST_WORK;

  constructor(
    private readonly weights: readonly number[],
    private readonly costs: readonly number[],
    private readonly proof: Proof,
  ) {
    let lastBit = 0;
    let largest = 1;
    for (const list of [weights, costs, ...proof.curves.flatMap(({ depths, prices }) => [depths, prices])]) {
      for (let index = 0; index < list.length; index++) {
        const value = list[index];
        if (!Number.isInteger(value)) lastBit = Math.min(lastBit, lastBitOf(value));
        largest = Math.max(largest, value);
      }
    }
    this.scale = SPARE_BITS - lastBit;
    this.operationWork = Math.ceil((this.scale + Math.log2(largest)) / 128);
    this.spend(weights.length + 4 * costs.length);
    this.rising = Float64Array.from(weights).sort();
    for (let index = 0, sum = 0n, weight = 0n; index < weights.length; index++) {
      if (this.rising[index] !== this.rising[index - 1]) weight = toWhole(this.rising[index], this.scale);
      sum += weight;
      if ((index + 1) % STRIDE === 0) this.sums.push(sum);
    }
    const cheapest = Float64Array.from(costs).sort().subarray(0, weights.length);
    this.letters = Array.from(cheapest, (cost) => toWhole(cost, this.scale));
  }

  private spend(operations: number): void {
    this.workLeft -= operations * this.operationWork;
    if (this.workLeft < 0) refuse('it would take more work to check than the limit allows');
  }

  /** Rule 2. Letters are counted over each run of symbols of one weight, which spares most of the big numbers. */
  costOf(codewords: Certificate['codewords']): bigint {
    const { weights, scale } = this;
    const costs = this.costs.map((cost) => toWhole(cost, scale));
    const uses = new Int32Array(costs.length);
    const used: number[] = [];
    let total = 0n;
    for (let symbol = 0; symbol < weights.length; symbol++) {
      for (const letter of codewords[symbol]) if (uses[letter]++ === 0) used.push(letter);
      if (weights[symbol] === weights[symbol + 1]) continue;
      this.spend(1 + used.length);
      let depth = 0n;
      for (let letter = used.pop(); letter !== undefined; letter = used.pop()) {
        depth += BigInt(uses[letter]) * costs[letter];
        uses[letter] = 0;
      }
      total += toWhole(weights[symbol], scale) * depth;
    }
    return total;
  }

  /** The weight of all but the `rank` heaviest symbols. */
  private tailAt(rank: number): bigint {
    const count = this.rising.length - rank;
    const rest = this.rising.subarray(count - (count % STRIDE), count);
    this.spend(rest.length);
    return rest.reduce((sum, weight) => sum + toWhole(weight, this.scale), this.sums[Math.floor(count / STRIDE)]);
  }

  private weightAt(rank: number): bigint {
    return toWhole(this.rising[this.rising.length - 1 - rank], this.scale);
  }

  /** Rule 3. */
  private knotsOf({ depths, prices }: Curve, curve: number): Knot[] {
    this.spend(depths.length * (4 + 4 * this.letters.length));
    if (depths.length !== prices.length || prices.at(-1) !== 0) {
      refuse(`curve ${curve} must have a price for each depth, and the last must be 0`);
    }
    if (depths.some((depth, at) => depth <= depths[at - 1])) refuse(`the depths of curve ${curve} must rise`);
    const knots = depths.map((depth, at): Knot => [toWhole(depth, this.scale), toWhole(prices[at], 2 * this.scale)]);
    for (const [at, [depth, price]] of knots.entries()) {
      const children = this.letters.reduce((sum, cost) => sum + priceAt(knots, depth + cost), 0n);
      if (price < children) refuse(`curve ${curve} prices depth ${depths[at]} below its children`);
    }
    return knots;
  }

  /** Rule 5: the least that the symbols after the first `placed` can cost under these nodes. */
  private owed(knots: readonly Knot[], placed: number, open: Levels): bigint {
    const count = this.weights.length;
    this.spend(4 * (knots.length + open.length));
    const first = knots.findLastIndex(([depth]) => depth <= open[0][0]);
    if (first < 0) refuse('a case has an open node above the first knot of its curve');
    const hull = lowerHull(knots.slice(first));
    this.spend(hull.length * Math.log2(count + 1));
    let owed = open.reduce((sum, [depth, nodes]) => sum - BigInt(nodes) * priceAt(knots, depth), 0n);
    let rank = placed;
    for (const [corner, [depth, price]] of hull.entries()) {
      const next = hull[corner + 1];
      const prefersNext = (at: number): boolean => this.weightAt(at) * (next[0] - depth) < price - next[1];
      const end = next ? bisect(rank, count, prefersNext) : count;
      if (end > rank) owed += (this.tailAt(rank) - this.tailAt(end)) * depth + BigInt(end - rank) * price;
      rank = end;
    }
    return owed;
  }

  /** Rules 4 to 6: the least bound of any case, or `cost` if that is less. */
  boundBelow(cost: bigint): bigint {
    const { letters, weights, costs, proof } = this;
    const curves = proof.curves.map((curve, index) => this.knotsOf(curve, index));
    const waiting = [{ placed: 0, spent: 0n, open: afterSplit([[0n, 1]], letters, weights.length) }];
    let least = cost;
    let done = 0;
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const { placed, spent, open } = next;
      if (placed === weights.length && spent < least) least = spent;
      if (placed === weights.length || open.length === 0) continue;
      if (done === proof.steps.length) refuse('the proof ends before every case is closed');
      const step = proof.steps[done++];
      if (step === 'branch') {
        this.spend(8 * (open.length + letters.length));
        const leafCost = this.weightAt(placed) * open[0][0];
        waiting.push({ placed, spent, open: afterSplit(open, letters, weights.length - placed) });
        waiting.push({ placed: placed + 1, spent: spent + leafCost, open: afterLeaf(open) });
      } else {
        if (!Number.isInteger(step) || !curves[step]) refuse(`step ${done - 1} is neither "branch" nor a curve`);
        const bound = spent + this.owed(curves[step], placed, open);
        if (bound < least) least = bound;
      }
    }
    if (done < proof.steps.length) refuse('the proof goes on after every case is closed');
    const unit = BigInt(2 * this.scale);
    return weights.every(Number.isInteger) && costs.every(Number.isInteger) ? -(-least >> unit) << unit : least;
  }
}

function checkList(list: unknown, name: string, least: number): void {
  if (!Array.isArray(list) || list.length < least) refuse(`${name} must be a list of ${least} or more`);
  if (list.length > MOST_WORK) refuse(`${name} is too long to check`);
}

function isAmount(value: unknown): boolean {
  return typeof value === 'number' && value >= 0 && value < Number.POSITIVE_INFINITY;
}

/** What a code costs, rounded up, and the bound that a proof shows, rounded down. Rule 1 comes first. */
export function appraise({ weights, costs, codewords, proof }: Omit<Certificate, keyof Figures | 'version'>): Figures {
  let numbersLeft = MOST_WORK;
  const checkNumbers = (list: readonly number[], name: string, least: number): void => {
    checkList(list, name, least);
    numbersLeft -= list.length;
    if (numbersLeft < 0) refuse('it holds too many numbers to check');
    const fault = list.findIndex((value) => !isAmount(value));
    if (fault >= 0) refuse(`item ${fault} of ${name} must be a finite number of 0 or more`);
  };
  checkNumbers(weights, '"weights"', 1);
  checkNumbers(costs, '"costs"', 2);
  checkList(codewords, '"codewords"', 1);
  if (codewords.length !== weights.length) refuse(`${weights.length} weights have ${codewords.length} codewords`);
  checkList(proof?.steps, '"proof.steps"', 1);
  checkList(proof.curves, '"proof.curves"', 0);
  for (const [index, curve] of proof.curves.entries()) {
    checkNumbers(curve?.depths, `the depths of curve ${index}`, 1);
    checkNumbers(curve.prices, `the prices of curve ${index}`, 1);
  }
  checkPrefixFree(codewords, costs.length);
  const audit = new Audit(weights, costs, proof);
  const cost = audit.costOf(codewords);
  const scale = 2 * audit.scale;
  return { cost: toDouble(cost, scale, 'above'), lowerBound: toDouble(audit.boundBelow(cost), scale, 'below') };
}

/**
 * Verifies, in exact arithmetic, that a certificate's codewords are prefix-free, that they cost `cost`, and that no
 * prefix code costs less than `lowerBound`. Anything else throws INVALID_CERTIFICATE.
 *
 * @example
 * const { cost, lowerBound } = checkCertificate(JSON.parse(await readFile('proof.json', 'utf8')));
 */
export function checkCertificate(certificate: unknown): { cost: number; lowerBound: number } {
  const claim = certificate as Certificate;
  if (typeof claim !== 'object' || claim === null || !('proof' in claim))
    refuse('not a certificate: it has no "proof"');
  if (claim.version !== 1) refuse('"version" must be the number 1; a higher one needs a later release');
  for (const key of ['roots', 'maxLength', 'ordered']) if (key in claim) refuse(`a certificate cannot claim "${key}"`);
  const { cost, lowerBound } = claim;
  if (!isAmount(cost) || !isAmount(lowerBound)) refuse('"cost" and "lowerBound" must be finite numbers of 0 or more');
  const found = appraise(claim);
  if (cost !== found.cost) refuse(`it states a cost of ${cost}, but its codewords cost ${found.cost}`);
  if (lowerBound > found.lowerBound) {
    refuse(`it states a lower bound of ${lowerBound}, but its proof shows only ${found.lowerBound}`);
  }
  return { cost, lowerBound };
}
