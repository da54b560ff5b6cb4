// Learns a codebook from a log of messages. It tries several sizes on all but the log's end, which is held back, and
// then learns the best of them from the whole log.
import { type Channel, type ChannelDescription, getChannel } from '../../channel/channel.js';
import { LopsidedError, refuseOption } from '../../errors.js';
import { characterEnd, encodeUtf8 } from '../../platform/bytes.js';
import { checkKeys } from '../../text/options.js';
import { type Codebook, refuseState } from '../codebook.js';
import { sharedCodeOf } from '../compile.js';
import { englishContexts, finishEnglish } from '../english/build.js';
import { LearnedModel } from '../learned/model.js';
import {
  FIRST_LEARNED,
  MAX_GROUPS,
  MAX_LEARNED_CONTEXTS,
  MAX_LEARNED_SYMBOLS,
  type Tables,
} from '../learned/tables.js';
import { englishTables } from './base.js';
import { cutAll, Learner } from './learn.js';
import { type Merged, type MergeLimits, mergePairs } from './merge.js';
import { Sample } from './sample.js';
import { solveContext, writeCodebook } from './write.js';

/**
 * What `trainCodebook` learns for, and from.
 *
 * @example
 * const options: TrainOptions = { channel: 'morse', from: english('morse') };
 */
export interface TrainOptions {
  /** `cw` by default. It must have no state. */
  readonly channel?: ChannelDescription;
  /** A built-in or learned codebook, for any channel, to which the messages add. */
  readonly from?: Codebook;
}

export interface Trained {
  readonly codebook: Codebook;
  /** Absent if there was no text, and the codebook was only rebuilt. */
  readonly learned?: {
    readonly usedBytes: number;
    readonly tokenCount: number;
    readonly contextCount: number;
    readonly heldBackCount: number;
    /** On those messages, before they were learned from. Absent if there were too few to hold any back. */
    readonly bitsPerCharacter?: number;
  };
}

interface Size extends MergeLimits {
  readonly classCount: number;
}

/** Training pauses now and then, with what it is about to do. */
type Training<Result> = Generator<string, Result>;

const DEFAULT_TRAINING_CHANNEL = 'cw';
const DEFAULT_TOKENS = 16_000;
const BYTE_COUNT = 256;
const MOST_CLASSES = 128;
const HELD_BACK_SHARE = 0.1;
/** The trials together read about this many bytes, so a small log gets more of them. */
const TRIAL_BYTES = 2 ** 22;
const FEWEST_TRIALS = 3;
const MOST_TRIALS = 24;
/** A larger codebook must save this share of the bits. */
const LEAST_GAIN = 0.005;
/** A timestamp's first digits fill one stretch of a log and never return. This spread keeps them out of the tokens. */
const WIDE_SPREAD = 0.5;
/** From this many bytes on, the tokens of the best trial are kept, since the lines held back would add little. */
const LARGE_LOG_BYTES = 2 ** 20;
/** Above this many bits a byte, a log looks random, and only so many bytes of it are used. */
const RANDOM_BITS = 7.9;
const RANDOM_LOG_BYTES = 2 ** 17;

/** The steps from one size to another, and whether each makes the codebook larger. */
const STEPS: readonly [step: (size: Size) => Partial<Size>, isLarger: boolean][] = [
  [({ classCount }) => ({ classCount: Math.ceil(classCount / 2) }), false],
  [() => ({ leastSpread: WIDE_SPREAD }), false],
  [({ leastCount }) => ({ leastCount: 2 * leastCount }), false],
  [({ classCount }) => ({ classCount: Math.min(MOST_CLASSES, 2 * classCount) }), true],
  [({ leastCount }) => ({ leastCount: Math.max(2, leastCount - 1) }), true],
];

function byteCount(messages: readonly Uint8Array[]): number {
  return messages.reduce((sum, { length }) => sum + length, 0);
}

function characterCount(messages: readonly Uint8Array[]): number {
  let count = 0;
  for (const message of messages)
    for (let start = 0; start < message.length; count++) start = characterEnd(message, start);
  return count;
}

/** Bytes that are all about as common make the slowest log to train on, and little is to be had from more of them. */
function thinnedIfRandom(messages: readonly Uint8Array[]): readonly Uint8Array[] {
  const counts = new Int32Array(BYTE_COUNT);
  for (const message of messages) for (let place = 0; place < message.length; place++) counts[message[place]]++;
  const bytes = byteCount(messages);
  const entropy = counts.reduce((sum, count) => sum + (count && (count / bytes) * Math.log2(bytes / count)), 0);
  const stride = entropy > RANDOM_BITS ? Math.ceil(bytes / RANDOM_LOG_BYTES) : 1;
  return messages.filter((_, index) => index % stride === 0);
}

function tablesOf(from: Codebook): Tables {
  const { tokenModel, listing } = sharedCodeOf(from);
  if (listing) refuseOption('training starts from a built-in or learned codebook, and this one lists its codewords');
  return tokenModel instanceof LearnedModel ? tokenModel.tables : englishTables();
}

/** A first guess, within the room that the base leaves. */
function firstSize(bytes: number, mostTokens: number, base: Tables | undefined): Size {
  const tokenRoom = MAX_LEARNED_SYMBOLS - (base?.tokens.length ?? FIRST_LEARNED) - BYTE_COUNT;
  const classRoom = Math.min(MAX_LEARNED_CONTEXTS - (base?.forms.length ?? 0), MAX_GROUPS - (base?.next.length ?? 0));
  if (tokenRoom < 0 || classRoom < MOST_CLASSES) {
    const advice = 'train on all the logs at once, from the codebook that this one started from';
    throw new LopsidedError('LIMIT_EXCEEDED', `the codebook has no room to grow: ${advice}`);
  }
  // Each fourfold of text can fill about twice the classes.
  const classCount = Math.min(MOST_CLASSES, 2 ** Math.max(2, Math.round(Math.log2(bytes) / 2 - 3)));
  return { leastCount: 3, leastSpread: 0, mostTokens: Math.min(mostTokens, tokenRoom), classCount };
}

interface Trial {
  readonly size: Size;
  readonly merged: Merged;
  readonly learner: Learner;
  /** Of the messages that were held back. */
  readonly bits: number;
}

/** Takes each step in turn from the best size so far, until none helps or the trials are spent. */
function* bestTrial(seen: Uint8Array[], heldBack: Uint8Array[], first: Size, base?: Tables): Training<Trial> {
  const trialCount = Math.max(FEWEST_TRIALS, Math.min(MOST_TRIALS, TRIAL_BYTES / byteCount(seen)));
  const tried = new Set<string>();
  const attempt = (size: Size, merged = mergePairs(seen, size)): Trial => {
    tried.add(JSON.stringify(size));
    const learner = new Learner(base, merged, size.classCount);
    // Merging knows nothing of the base, so only a new cut shows how much of the log the base covers.
    if (base) learner.refine(seen);
    return { size, merged, learner, bits: cutAll(learner.tables(), heldBack).bits };
  };
  yield 'trying size 1';
  let best = attempt(first);
  for (let before: Trial | undefined; before !== best; ) {
    before = best;
    for (const [step, isLarger] of STEPS) {
      const change = step(best.size);
      const size = { ...best.size, ...change };
      if (tried.size + 1 > trialCount || tried.has(JSON.stringify(size))) continue;
      yield `trying size ${tried.size + 1}`;
      const trial = attempt(size, change.classCount ? best.merged : undefined);
      if (trial.bits < best.bits * (isLarger ? 1 - LEAST_GAIN : 1)) best = trial;
    }
  }
  return best;
}

function* rebuild(from: Codebook, channel: Channel): Training<Codebook> {
  if (sharedCodeOf(from).label !== 'english') return yield* writeCodebook(tablesOf(from), channel);
  yield 'solving the codes';
  const trees = englishContexts().map((weights) => solveContext(weights, channel));
  return finishEnglish(channel, trees);
}

/** Checks what needs no log, so that a mistake is refused before a long one is read. */
export function checkTraining(channel: ChannelDescription | undefined, from: Codebook | undefined): Channel {
  if (from !== undefined) tablesOf(from);
  return refuseState(getChannel(channel ?? DEFAULT_TRAINING_CHANNEL));
}

export function* train(
  sample: readonly Uint8Array[],
  channel: Channel,
  from: Codebook | undefined,
  mostTokens = DEFAULT_TOKENS,
): Training<Trained> {
  const messages = thinnedIfRandom(sample);
  if (messages.length === 0) {
    if (from) return { codebook: yield* rebuild(from, channel) };
    throw new LopsidedError('INVALID_INPUT', 'the log has no text, so there is nothing to learn from');
  }
  const base = from && tablesOf(from);
  const bytes = byteCount(messages);
  const first = firstSize(bytes, mostTokens, base);
  const seen = messages.slice(0, Math.max(1, Math.floor(messages.length * (1 - HELD_BACK_SHARE))));
  const heldBack = messages.slice(seen.length);
  const trial = heldBack.length > 0 ? yield* bestTrial(seen, heldBack, first, base) : undefined;

  yield 'learning from the whole log';
  const size = trial?.size ?? first;
  const isLarge = trial !== undefined && bytes >= LARGE_LOG_BYTES;
  const learner = isLarge ? trial.learner : new Learner(base, mergePairs(messages, size), size.classCount);
  learner.refine(messages);
  const tables = learner.tables();
  const learned = {
    usedBytes: bytes,
    tokenCount: tables.tokens.length,
    contextCount: tables.forms.length,
    heldBackCount: heldBack.length,
    bitsPerCharacter: trial && trial.bits / characterCount(heldBack),
  };
  return { codebook: yield* writeCodebook(tables, channel), learned };
}

/**
 * A codebook for messages like these, which is lossless on any bytes. The same messages give the same codebook. Of a
 * long log, an even sample of 4 MiB is used. With `from` and no messages, that codebook is rebuilt for the channel.
 *
 * @example
 * const codebook = trainCodebook(log.split('\n'), { channel: 'cw', from: english('cw') });
 * await writeFile('book.json', JSON.stringify(codebook));
 */
export function trainCodebook(messages: Iterable<string | Uint8Array>, options: TrainOptions = {}): Codebook {
  const { channel: description, from } = checkKeys(options, ['channel', 'from']);
  const channel = checkTraining(description, from);
  const refuse = (): never => {
    const problem = 'give a list of messages, each a string or bytes, such as the lines of a log';
    throw new LopsidedError('INVALID_INPUT', problem);
  };
  if (typeof messages === 'string' || typeof messages?.[Symbol.iterator] !== 'function') refuse();
  const sample = new Sample();
  for (const message of messages) {
    const bytes = typeof message === 'string' ? encodeUtf8(message) : message;
    sample.add(bytes instanceof Uint8Array ? bytes : refuse());
  }
  const training = train(sample.messages, channel, from);
  for (let step = training.next(); ; step = training.next()) if (step.done) return step.value.codebook;
}
