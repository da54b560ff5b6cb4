// Which blocks are worth another thread. worker.ts is what those threads run.
//
// A worker takes tens of milliseconds to start and to warm up, and each block must be copied there and back. So
// blocks that are quick to code never leave this thread, and others only once there is enough work to repay the start.
import { loadWords } from '../codebook/english/words.js';
import { type BlockTask, encodeBlock } from '../framing/blocks/encode-block.js';
import type { DecodingHooks } from '../framing/blocks/reorder.js';
import type { Frame } from '../framing/blocks/types/block.js';
import { decodeBlock } from '../framing/blocks/types/dispatch.js';
import type { EncodingOffload } from '../framing/blocks/writer.js';
import type { WritingPlan } from '../framing/plan.js';
import { copyBits } from '../kernel/bits.js';
import type { KernelChannel } from '../kernel/channel.js';
import { copyBytes, isAscii } from '../platform/bytes.js';
import { ThreadSession } from '../platform/threads.js';
import type { FrameTask, WorkerSetup } from './worker.js';

export interface ThreadPolicy {
  /** The most threads to use. */
  readonly threads: number;
  /** The input's size in bytes. Infinity starts workers at once; 0 waits until the input has proved to be long. */
  readonly expectedBytes: number;
  /** Sends every block that tries all models away, even with one thread, so that the event loop keeps turning. */
  readonly sparesEventLoop?: boolean;
}

const MIB = 2 ** 20;
/** Rough milliseconds that a MiB of plain bytes is worth. Tokens count for less: each worker must compile their code. */
const WORK = { slowBrotli: 1500, quickBrotli: 50, tokens: 3, decoding: 4 };
/** Brotli is slow from this quality on. */
const SLOW_QUALITY = 10;
/** Less work than this, in milliseconds, does not repay the start of the workers, or the round trip of one block. */
const LEAST_TOTAL_WORK = 400;
const LEAST_BLOCK_WORK = 0.5;
/** A code for single bytes, which decodes faster than its block can be sent away, has a table smaller than this. */
const TOKEN_TABLE_BYTES = 512;

/** One stream's use of the workers. */
export class Threads {
  private session: ThreadSession<BlockTask | FrameTask, unknown> | undefined;
  private workSoFar = 0;

  constructor(private readonly policy: ThreadPolicy) {}

  encoding(plan: WritingPlan): EncodingOffload {
    const { channel, codebook, shared, model, breadth, solver, blockSize } = plan;
    const isAlways = this.policy.sparesEventLoop === true && breadth.triesAllModels;
    // A codebook with no listing is run in JavaScript, not by the kernels.
    const hasSlowCode = shared !== undefined && !shared.listing;
    const setup = (): WorkerSetup => ({
      // Asking for packets makes the worker move the code too.
      options: { ...(plan.hasMovedCode ? { parity: 0 } : { channel }), codebook, symbols: model, ...solver },
      words: hasSlowCode ? loadWords() : undefined,
    });
    const rateOf = ({ plain, breadth: { brotliQualities: qualities } }: BlockTask): number => {
      if (qualities.length > 0) return Math.max(...qualities) >= SLOW_QUALITY ? WORK.slowBrotli : WORK.quickBrotli;
      const isBytewise = model === 'bytes' || (model === 'chars' && isAscii(plain));
      return isBytewise && !hasSlowCode ? 0 : WORK.tokens;
    };
    return {
      depth: this.policy.threads + 1,
      run: (task) => {
        const { length } = task.plain;
        // A short block ends the input or a flush, so the caller would only wait for it.
        const isAlone = length < blockSize && !this.session?.load;
        if (!isAlways && (isAlone || !this.pays(rateOf(task), length, length))) return undefined;
        const plain = copyBytes(task.plain);
        const own = { ...task, plain };
        return this.send(own, plain, setup, () => encodeBlock(own, plan));
      },
    };
  }

  decoding(): DecodingHooks['offload'] {
    const isSlow = ({ header, table }: Frame, { raw }: KernelChannel): boolean => {
      // Where all words of the raw code are on one level, as inside packets, it is little more than a copy.
      if (header.type === 'raw') return raw.leaves.findIndex(Boolean) < raw.leaves.length - 1;
      return header.type === 'brotli' || (table?.bytes.length ?? 0) > TOKEN_TABLE_BYTES;
    };
    return {
      depth: this.policy.threads + 1,
      run: ({ frame, kernelChannel }) => {
        const rate = isSlow(frame, kernelChannel) ? WORK.decoding : 0;
        if (!this.pays(rate, frame.header.plainBytes, frame.payload.length / 8)) return undefined;
        const payload = copyBits(frame.payload);
        const task = { frame: { ...frame, payload }, channel: kernelChannel.channel.name };
        return this.send(
          task,
          payload.bytes,
          () => ({}),
          () => decodeBlock(task.frame, kernelChannel, undefined),
        );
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

  private send<Result>(
    task: BlockTask | FrameTask,
    moved: Uint8Array,
    setup: () => WorkerSetup,
    runHere: () => Result,
  ): Promise<Result> {
    this.session ??= new ThreadSession(this.policy.threads, setup());
    return this.session.run(task, [moved.buffer as ArrayBuffer], runHere) as Promise<Result>;
  }
}
