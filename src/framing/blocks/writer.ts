// Writes one plain stream: its opening, a frame for each block, and the end mark. See "Plain streams" in docs/format.md.
//
// Blocks may be encoded on other threads, several at once. One thing ties a block to those before it: it may use the
// latest code table again, and which that is cannot be known until they are back. So a block that is sent away is
// encoded as if it stood alone, and when its turn comes, it is encoded again if the code then in force can serve it.
// The bytes are the same however many threads there are.
import { Future, isPause, type Offload, OrderedQueue, type Pause } from '../../codec/codec.js';
import { costOfSpans, joinSpans, loadBits, type Span } from '../../kernel/bits.js';
import { type KernelChannel, kernelChannelOf } from '../../kernel/channel.js';
import { type Job, runJob } from '../../kernel/job.js';
import type { LetterWriter, Medium } from '../../medium/medium.js';
import { copyBytes } from '../../platform/bytes.js';
import { BlockWriter } from '../block-writer.js';
import { containerOf, PLAIN_VERSION } from '../container.js';
import type { Writing } from '../framing.js';
import { NARROW, type WritingPlan } from '../plan.js';
import type { Statistics } from '../statistics.js';
import { type BlockTask, type EncodedBlock, encodeBlock, inForceAfter } from './encode-block.js';
import { chainChecksum, formatHeader } from './header.js';
import { marksOf } from './marks.js';
import { payloadCostOf } from './types/histogram.js';
import { type CodeInForce, treeInForce } from './types/previous.js';
import { rawSpan } from './types/raw.js';

export type EncodingOffload = Offload<BlockTask, EncodedBlock[]>;

/** A block that was encoded as if it stood alone. */
interface Draft {
  readonly task: BlockTask;
  readonly blocks: EncodedBlock[];
}

/**
 * A block that keeps the code in force would be encoded twice if it were sent away, which takes longer than encoding it
 * here. So blocks of a narrow plan stay here while more than this share of about the last eight have kept their code.
 */
const MOST_KEPT_SHARE = 0.6;
const RECENT_BLOCKS = 8;
/** From this share, it takes two blocks with codes of their own before any is sent away. */
const FIRST_KEPT_SHARE = 0.75;

function costOf(blocks: readonly EncodedBlock[]): number {
  return blocks.reduce((sum, { cost }) => sum + cost, 0);
}

export class StreamWriter extends BlockWriter {
  isProved = true;
  private readonly kernelChannel: KernelChannel;
  private readonly letters: LetterWriter;
  private readonly away = new OrderedQueue<Draft>();
  private isOpen = false;
  private position = 0;
  /** The checksums of the blocks so far, summed up for the end mark. */
  private chain = 0;
  private inForce: CodeInForce | undefined;
  private keptShare = FIRST_KEPT_SHARE;

  constructor(
    private readonly plan: WritingPlan,
    medium: Medium,
    private readonly statistics?: Statistics,
    private readonly offload?: EncodingOffload,
  ) {
    super(plan.blockSize);
    this.kernelChannel = kernelChannelOf(plan.channel);
    this.letters = medium.writer(this.kernelChannel, { label: containerOf(plan.channel, PLAIN_VERSION), padding: 0 });
  }

  get pending(): Pause | undefined {
    return this.away.pending;
  }

  override *write(chunk: Uint8Array): Writing {
    yield* super.write(chunk);
    if (this.pending) yield* this.collect(Number.POSITIVE_INFINITY);
  }

  /** The sync mark after a block pushes its last bits out, so nothing of it stays behind. */
  override *flush(): Writing {
    yield* super.flush();
    if (this.pending) yield* this.collect(0);
  }

  *end(): Writing {
    yield* this.flush();
    yield* this.open();
    const header = formatHeader({ type: 'end', position: this.position, checksum: this.chain });
    yield* this.sendMarks((job) => [rawSpan(job, this.kernelChannel, header)]);
    yield* this.letters.close();
  }

  protected *writeBlock(plain: Uint8Array): Writing {
    yield* this.open();
    const { breadth } = this.plan;
    const task = { plain, position: this.position, breadth, isMeasured: this.statistics !== undefined };
    this.position += plain.length;
    const promise = !breadth.triesAllModels && this.keptShare > MOST_KEPT_SHARE ? undefined : this.offload?.run(task);
    if (promise) {
      const kept = { ...task, plain: copyBytes(plain) };
      this.away.add(new Future(promise.then((blocks) => ({ task: kept, blocks }))));
      return yield* this.collect((this.offload?.depth ?? 1) - 1);
    }
    if (this.pending) yield* this.collect(0);
    if (breadth.triesAllModels) return yield* this.sendDraft({ task, blocks: encodeBlock(task, this.plan) });
    const { position, isMeasured } = task;
    const inTurn = { plain, position, breadth, isMeasured, inForce: this.inForce, alignment: this.letters.alignment };
    yield* this.sendBlocks(encodeBlock(inTurn, this.plan));
  }

  /** Sends the blocks that have come back, in order, and waits until at most `most` are still away. */
  private *collect(most: number): Writing {
    for (const draft of this.away.take(most)) yield* isPause(draft) ? [draft] : this.sendDraft(draft);
  }

  /** Sends a draft, or else what the code now in force makes of its bytes. */
  private *sendDraft(draft: Draft): Writing {
    const { task, blocks } = draft;
    if (!this.mayServe(draft)) return yield* this.sendBlocks(blocks);
    const again = { ...task, breadth: NARROW, inForce: this.inForce };
    if (!task.breadth.triesAllModels) return yield* this.sendBlocks(encodeBlock(again, this.plan));
    const promise = this.offload?.run(again);
    const kept = promise ? yield* new Future(promise).wait() : encodeBlock(again, this.plan);
    yield* this.sendBlocks(costOf(kept) < costOf(blocks) ? kept : blocks);
  }

  /** False only if the draft comes out the same with the code in force as with none. */
  private mayServe({ task, blocks }: Draft): boolean {
    if (!this.inForce) return false;
    const [{ histogram, cost }] = blocks;
    if (!histogram || blocks.length > 1) return !task.breadth.triesAllModels;
    const tree = treeInForce(this.inForce, histogram);
    const { channel, solver } = this.plan;
    return tree !== undefined && payloadCostOf(tree, histogram.counts, channel.costs) <= (1 + solver.epsilon) * cost;
  }

  private *sendBlocks(blocks: readonly EncodedBlock[]): Writing {
    for (const block of blocks) {
      this.inForce = inForceAfter(block, this.inForce);
      this.keptShare += (Number(block.type === 'previous') - this.keptShare) / RECENT_BLOCKS;
      this.chain = chainChecksum(this.chain, block.checksum);
      this.isProved &&= block.proof?.isProved ?? true;
      this.statistics?.addBlock(block);
      yield* this.letters.send(block.frame);
    }
  }

  private open(): Iterable<Uint8Array> {
    if (this.isOpen) return [];
    this.isOpen = true;
    const { preamble, sync } = marksOf(this.kernelChannel);
    return this.sendMarks((job) => [loadBits(job, preamble), loadBits(job, sync)]);
  }

  private sendMarks(load: (job: Job) => Span[]): Iterable<Uint8Array> {
    const bits = runJob(this.kernelChannel, (job) => {
      const spans = load(job);
      if (this.statistics) this.statistics.cost += costOfSpans(job, spans);
      return joinSpans(job, spans, this.letters.alignment);
    });
    return this.letters.send(bits);
  }
}
