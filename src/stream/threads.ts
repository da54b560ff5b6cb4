// Which blocks are worth another thread. worker.ts is what those threads run.
//
// A worker takes tens of milliseconds to start and to warm up, and each block must be copied there and back. So
// blocks that are quick to code never leave this thread, and others only once there is enough work to repay the start.
import type { Channel } from '../channel/channel.js';
import { loadWords } from '../codebook/english/words.js';
import { checkWhole } from '../errors.js';
import type { BlockTask, EncodedBlock } from '../framing/blocks/encode-block.js';
import type { Frame } from '../framing/blocks/types/block.js';
import type { EncodingOffload } from '../framing/blocks/writer.js';
import type { ReaderHooks } from '../framing/framing.js';
import { copyBits } from '../kernel/bits.js';
import type { EncoderSettings, WriterOptions } from '../link/plan.js';
import { copyBytes, isAscii } from '../platform/bytes.js';
import { ThreadSession } from '../platform/threads.js';
import type { FrameTask, WorkerSetup } from './worker.js';

export interface ThreadPolicy {
  /** The most threads to use. */
  readonly threads: number;
  /** The input's size in bytes. Infinity starts workers at once; 0 waits until the input has proved to be long. */
  readonly expectedBytes: number;
  /** Sends every block at `good` and `best` away, even with one thread, so that the event loop keeps turning. */
  readonly sparesEventLoop?: boolean;
}

const MOST_THREADS = 256;
const MIB = 2 ** 20;
/** Rough milliseconds that a MiB of plain bytes is worth. Tokens count for less: each worker must compile their code. */
const WORK = { best: 1500, good: 50, tokens: 3, decoding: 4 };
/** Less work than this, in milliseconds, does not repay the start of the workers, or the round trip of one block. */
const LEAST_TOTAL_WORK = 400;
const LEAST_BLOCK_WORK = 0.5;
/** A code for single bytes, which decodes faster than its block can be sent away, has a table smaller than this. */
const TOKEN_TABLE_BYTES = 512;

export function checkThreads(threads = 1): number {
  return checkWhole('threads', threads, 1, MOST_THREADS);
}

/** One stream's use of the workers. */
export class Threads {
  private readonly policy: ThreadPolicy;
  private session: ThreadSession<BlockTask | FrameTask, unknown> | undefined;
  private workSoFar = 0;

  constructor(policy: ThreadPolicy) {
    this.policy = policy;
  }

  /** `options` are those that `settings` were made of. */
  encoding(
    options: WriterOptions,
    { channel, shared, model, effort, epsilon, blockSize }: EncoderSettings,
  ): EncodingOffload {
    const isAlways = this.policy.sparesEventLoop === true && effort !== 'fast';
    const setup = (): WorkerSetup => ({
      options: { channel, codebook: options.codebook, symbols: model, epsilon },
      words: shared?.label === 'english' ? loadWords() : undefined,
    });
    const rateOf = (task: BlockTask): number => {
      if (task.effort !== 'fast') return WORK[task.effort];
      const isBytewise = model === 'bytes' || (model === 'chars' && isAscii(task.plain));
      return isBytewise && shared?.label !== 'english' ? 0 : WORK.tokens;
    };
    return {
      depth: this.policy.threads + 1,
      run: (task) => {
        const { length } = task.plain;
        // A short block ends the input or a flush, so the caller would only wait for it.
        const isAlone = length < blockSize && !this.session?.load;
        if (!isAlways && (isAlone || !this.pays(rateOf(task), length, length))) return undefined;
        const plain = copyBytes(task.plain);
        return this.send({ ...task, plain }, plain, setup) as Promise<EncodedBlock[]>;
      },
    };
  }

  decoding(): ReaderHooks['offload'] {
    // On `binary`, as inside packets, the raw code is little more than a copy.
    const isSlow = ({ header, table }: Frame, { name }: Channel): boolean =>
      header.type === 'brotli' ||
      (header.type === 'raw' ? name !== 'binary' : (table?.bytes.length ?? 0) > TOKEN_TABLE_BYTES);
    return {
      depth: this.policy.threads + 1,
      run: ({ frame, kernelChannel: { channel } }) => {
        if (!this.pays(isSlow(frame, channel) ? WORK.decoding : 0, frame.header.plainBytes, frame.payload.length / 8))
          return undefined;
        const payload = copyBits(frame.payload);
        return this.send(
          { frame: { ...frame, payload }, channel: channel.name },
          payload.bytes,
          () => ({}),
        ) as Promise<Uint8Array>;
      },
    };
  }

  /** Drops the work that is left. */
  close(): void {
    this.session?.close();
  }

  /** Whether to send away a block that takes `rate` for each MiB of its plain bytes, and `inputBytes` of the input. */
  private pays(rate: number, plainBytes: number, inputBytes: number): boolean {
    const work = (rate * plainBytes) / MIB;
    if (this.policy.threads < 2 || work < LEAST_BLOCK_WORK) return false;
    this.workSoFar += work;
    return Math.max(this.workSoFar, (work * this.policy.expectedBytes) / Math.max(1, inputBytes)) >= LEAST_TOTAL_WORK;
  }

  private send(task: BlockTask | FrameTask, moved: Uint8Array, setup: () => WorkerSetup): Promise<unknown> {
    this.session ??= new ThreadSession(this.policy.threads, setup());
    return this.session.run(task, [moved.buffer as ArrayBuffer]);
  }
}
