// Writes one stream: its opening, a frame for each block, and the end mark.
//
// Blocks may be encoded on other threads, several at once. One thing ties a block to those before it: it may use the
// latest code table again, and that is not known until they are back. So when its turn comes, a block is encoded a
// second time if the code then in force could serve it. The bytes are the same however many threads there are.

import { Future, type Offload, type Pause } from '../../codec/codec.js';
import { costOfSpans, joinSpans, loadBits, type Span } from '../../kernel/bits.js';
import { type Job, runJob } from '../../kernel/job.js';
import type { EncoderSettings } from '../../link/plan.js';
import { copyBytes } from '../../platform/bytes.js';
import { BlockWriter, type Writing } from '../block-writer.js';
import type { Statistics } from '../statistics.js';
import { type BlockTask, type EncodedBlock, encodeBlock, inForceAfter } from './encode-block.js';
import { chainChecksum, formatHeader } from './header.js';
import { containerOf, marksOf } from './marks.js';
import { totalOf } from './types/histogram.js';
import { type CodeInForce, treeInForce } from './types/previous.js';
import { rawSpan } from './types/raw.js';

export type EncodingOffload = Offload<BlockTask, EncodedBlock[]>;

/** If more of the recent blocks keep their code, encoding them twice loses more than other threads gain. */
const MOST_KEPT_SHARE = 0.6;
const RECENT_BLOCKS = 8;

function costOf(blocks: readonly EncodedBlock[]): number {
  return blocks.reduce((sum, { cost }) => sum + cost, 0);
}

export class StreamWriter extends BlockWriter {
  private readonly offload: EncodingOffload | undefined;
  /** Blocks that other threads have, oldest first. */
  private readonly away: { readonly task: BlockTask; readonly future: Future<EncodedBlock[]> }[] = [];
  private isOpen = false;
  private position = 0;
  /** The checksums of the blocks so far, summed up for the end mark. */
  private chain = 0;
  private inForce: CodeInForce | undefined;
  /** A moving average of how many blocks used the code in force. It starts so that two must first show they do not. */
  private keptShare = 0.75;

  constructor(settings: EncoderSettings, statistics?: Statistics, offload?: EncodingOffload) {
    super(settings, statistics);
    this.offload = offload;
  }

  get pending(): Pause | undefined {
    return this.away[0]?.future.pause;
  }

  override *write(chunk: Uint8Array): Writing {
    yield* super.write(chunk);
    yield* this.collect(Number.POSITIVE_INFINITY);
  }

  /** The sync mark after a block pushes its last bits out, so nothing of it stays behind. */
  override *flush(): Writing {
    yield* super.flush();
    yield* this.collect(0);
  }

  *end(): Writing {
    yield* this.flush();
    yield* this.open();
    const header = formatHeader({ type: 'end', position: this.position, checksum: this.chain });
    yield* this.sendMarks((job) => [rawSpan(job, this.kernelChannel, header)]);
    yield* this.letters.close(false);
  }

  protected *writeBlock(plain: Uint8Array): Writing {
    yield* this.open();
    const { effort } = this.settings;
    const [position, isMeasured] = [this.position, this.statistics !== undefined];
    // A block that the present code serves will likely be encoded twice, and that code spares building one the first time.
    const guess = effort === 'fast' ? { inForce: this.inForce, keepsNumbers: true } : undefined;
    const task = { plain, position, effort, isMeasured, ...guess };
    this.position += plain.length;
    const promise = effort === 'fast' && this.keptShare > MOST_KEPT_SHARE ? undefined : this.offload?.run(task);
    if (promise) {
      this.away.push({ task: { ...task, plain: copyBytes(plain) }, future: new Future(promise) });
      return yield* this.collect((this.offload?.depth ?? 1) - 1);
    }
    yield* this.collect(0);
    if (effort !== 'fast') return yield* this.reconsider(task, encodeBlock(task, this.settings));
    const { inForce, letters } = this;
    const inTurn = { plain, position, effort, isMeasured, inForce, alignment: letters.alignment };
    yield* this.sendBlocks(encodeBlock(inTurn, this.settings));
  }

  /** Sends the blocks that have come back, in order, and waits until at most `most` are still away. */
  private *collect(most: number): Writing {
    while (this.away.length > most || this.away[0]?.future.isSettled) {
      const [{ task, future }] = this.away.splice(0, 1);
      yield* this.reconsider(task, yield* future.wait());
    }
  }

  /** Sends blocks that were encoded out of turn, or else what the code now in force makes of them. */
  private *reconsider(task: BlockTask, blocks: EncodedBlock[]): Writing {
    const isOwnCode = blocks.length === 1 && blocks[0].type === 'new';
    const codes = isOwnCode ? [this.inForce] : [task.inForce, this.inForce];
    if (!codes.some((code) => this.mayServe(code, task, blocks))) return yield* this.sendBlocks(blocks);
    const histogram = blocks.length === 1 ? blocks[0].histogram : undefined;
    const second: BlockTask = { ...task, effort: 'fast', inForce: this.inForce, histogram };
    const promise = task.effort === 'fast' ? undefined : this.offload?.run(second);
    const kept = promise ? yield* new Future(promise).wait() : encodeBlock(second, this.settings);
    yield* this.sendBlocks(task.effort === 'fast' || costOf(kept) < costOf(blocks) ? kept : blocks);
  }

  /** False only if the block comes out the same with this code in force as with none. */
  private mayServe(code: CodeInForce | undefined, { effort }: BlockTask, blocks: readonly EncodedBlock[]): boolean {
    if (!code) return false;
    const [{ histogram, cost }] = blocks;
    if (!histogram || blocks.length > 1) return effort === 'fast';
    const tree = treeInForce(code, histogram);
    const { channel, epsilon } = this.settings;
    return tree !== undefined && totalOf(tree, histogram.counts, channel.costs) <= (1 + epsilon) * cost;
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

  private *open(): Writing {
    if (this.isOpen) return;
    this.isOpen = true;
    if (this.settings.format === 'packed') yield containerOf(this.settings.channel);
    const { preamble, sync } = marksOf(this.kernelChannel);
    yield* this.sendMarks((job) => [loadBits(job, preamble), loadBits(job, sync)]);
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
