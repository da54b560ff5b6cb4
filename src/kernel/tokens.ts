// Cuts bytes into tokens and numbers them: a block at once, or an input of any length that comes in chunks.
//
// symbols/models.ts says what each model means, and assembly/tokens.ts does the work.
import { concatBytes, copyBytes } from '../platform/bytes.js';
import { MAX_TOKEN_LENGTH, MODELS, type Model } from '../symbols/models.js';
import type { TokenList } from '../symbols/token-list.js';
import { ALL_BYTES, isBytewise, joinLists, tokenAt, tokenCount } from '../symbols/token-list.js';
import type { Symbols } from './codewords.js';
import { type Job, runJob } from './job.js';
import type { Address } from './module.js';

/** A `TokenList` in the kernel's memory. */
interface LoadedList {
  readonly pool: Address;
  readonly byteCount: number;
  readonly starts: Address;
  readonly count: number;
}

/** Distinct tokens in order of first sight, and a sequence of them by their numbers. */
interface Numbered {
  readonly tokens: TokenList;
  readonly symbols: Symbols;
}

/** A longer chunk is cut in parts, to keep the kernel's memory small. */
const SLICE_BYTES = 2 ** 18;

function cut(job: Job, bytes: Uint8Array, model: Model): LoadedList {
  const pool = job.load(bytes);
  const starts = job.reserve(4 * bytes.length + 4);
  const count = job.kernel.cutTokens(MODELS.indexOf(model), pool, bytes.length, starts);
  return { pool, byteCount: bytes.length, starts, count };
}

/** The numbers overwrite the list's starts. Undefined if it has more than `most` distinct tokens. */
function numberList(job: Job, { pool, byteCount, starts, count }: LoadedList, most: number): Numbered | undefined {
  const room = Math.min(count, most);
  const newPool = job.reserve(byteCount);
  const newStarts = job.reserve(4 * room + 4);
  const slots = job.reserve(4 * (16 * room + 256));
  const factor = (BigInt(Math.floor(Math.random() * 2 ** 53)) * 0x9e3779b97f4a7c15n) | 1n;
  const size = job.kernel.numberTokens(pool, starts, count, newPool, newStarts, room, slots, factor);
  if (size < 0) return undefined;
  const distinctStarts = job.copyNumbers(newStarts, size + 1);
  const tokens = { pool: job.copyPooled(newPool, distinctStarts[size]), starts: distinctStarts };
  return { tokens, symbols: { job, address: starts, count, width: 4 } };
}

/** A block's tokens. Undefined if more than `most` are distinct. */
export function numberBlock(job: Job, plain: Uint8Array, model: Model, most: number): Numbered | undefined {
  return numberList(job, cut(job, plain, model), most);
}

/** The distinct tokens of the lists laid end to end, in order of first sight, and the number of each given one. */
export function numberLists(lists: readonly TokenList[]): { tokens: TokenList; numbers: Uint32Array } {
  const { pool, starts } = joinLists(lists);
  const count = starts.length - 1;
  return runJob(undefined, (job) => {
    const loaded = { pool: job.load(pool), byteCount: pool.length, starts: job.loadNumbers(starts), count };
    const { tokens } = numberList(job, loaded, count) as Numbered;
    return { tokens, numbers: job.copyNumbers(loaded.starts, count) };
  });
}

/** Tokens in the order of a code table, with the number that each had before. */
export interface Sorted {
  readonly tokens: TokenList;
  readonly order: Uint32Array | number[];
}

/** Single bytes first, then the rest, each in the order of their bytes. */
export function sortTokens(list: TokenList): Sorted {
  const count = tokenCount(list);
  return runJob(undefined, (job) => {
    const pool = job.reserve(list.pool.length);
    const starts = job.reserve(4 * count + 4);
    const order = job.reserve(4 * count);
    const items = job.reserve(16 * count);
    job.kernel.sortTokens(job.load(list.pool), job.loadNumbers(list.starts), count, pool, starts, order, items);
    const tokens = { pool: job.copyPooled(pool, list.pool.length), starts: job.copyNumbers(starts, count + 1) };
    return { tokens, order: job.copyNumbers(order, count) };
  });
}

/** The bytes, as the pool of a list of their tokens. */
function cutBytes(bytes: Uint8Array, model: Model): TokenList {
  return runJob(undefined, (job) => {
    const { starts, count } = cut(job, bytes, model);
    return { pool: bytes, starts: job.copyNumbers(starts, count + 1) };
  });
}

/** Where the token that begins at `start` ends. */
export type TokenEnd = (bytes: Uint8Array, start: number) => number;

/** For looking at a few tokens. It is far slower than cutting many at once. */
export function tokenEndIn(model: Model): TokenEnd {
  if (model === 'bytes') return (_, start) => start + 1;
  return (bytes, start) => start + cutBytes(bytes.subarray(start, start + MAX_TOKEN_LENGTH), model).starts[1];
}

/** Cuts an input into the same tokens however it is chunked. */
abstract class Cutter {
  private held = new Uint8Array(0);

  constructor(private readonly model: Model) {}

  protected abstract take(tokens: TokenList): void;

  write(chunk: Uint8Array): void {
    for (let offset = 0; offset < chunk.length; offset += SLICE_BYTES) {
      const bytes = concatBytes([this.held, chunk.subarray(offset, offset + SLICE_BYTES)]);
      // A token that starts near the end may yet grow.
      this.cutBefore(bytes, bytes.length - MAX_TOKEN_LENGTH);
    }
  }

  /** Ends the input. Another may follow. */
  end(): void {
    this.cutBefore(this.held, this.held.length);
  }

  private cutBefore(bytes: Uint8Array, limit: number): void {
    const { starts } = cutBytes(bytes, this.model);
    const count = starts.findLastIndex((start) => start < limit) + 1;
    this.held = copyBytes(bytes.subarray(starts[count]));
    if (count > 0) this.take({ pool: bytes.subarray(0, starts[count]), starts: starts.subarray(0, count + 1) });
  }
}

/** Receives the token `bytes[start, end)`. */
type TokenSink = (bytes: Uint8Array, start: number, end: number) => void;

/** Passes on the tokens of an input one by one. */
export class Tokenizer extends Cutter {
  constructor(
    model: Model,
    private readonly sink: TokenSink,
  ) {
    super(model);
  }

  protected take({ pool, starts }: TokenList): void {
    for (let index = 1; index < starts.length; index++) this.sink(pool, starts[index - 1], starts[index]);
  }
}

/** Counts the tokens of one or more inputs. */
export class Tally extends Cutter {
  private tokens = ALL_BYTES;
  private counts = new Float64Array(256);
  /** Tokens that are not yet counted, and about how much memory they hold. */
  private waiting: TokenList[] = [];
  private waitingBytes = 0;

  /** Each token seen with its count: single bytes first, then the rest, each in the order of their bytes. */
  entries(): [token: Uint8Array, count: number][] {
    this.countWaiting();
    const { tokens, counts } = this;
    const seen = sortTokens(tokens).order.filter((index) => counts[index] > 0);
    return Array.from(seen, (index) => [new Uint8Array(tokenAt(tokens, index)), counts[index]]);
  }

  protected take(tokens: TokenList): void {
    const { pool } = tokens;
    // A single byte is its own number.
    if (isBytewise(tokens)) {
      for (let offset = 0; offset < pool.length; offset++) this.counts[pool[offset]]++;
      return;
    }
    this.waiting.push(tokens);
    this.waitingBytes += pool.length + MAX_TOKEN_LENGTH;
    // Each count goes over all known tokens again, so it waits for as many new ones. That keeps the time linear.
    if (this.waitingBytes > Math.max(SLICE_BYTES, this.tokens.pool.length)) this.countWaiting();
  }

  private countWaiting(): void {
    const { tokens, numbers } = numberLists([this.tokens, ...this.waiting]);
    const counts = new Float64Array(tokenCount(tokens));
    counts.set(this.counts);
    for (let index = this.counts.length; index < numbers.length; index++) counts[numbers[index]]++;
    this.tokens = tokens;
    this.counts = counts;
    this.waiting = [];
    this.waitingBytes = 0;
  }
}
