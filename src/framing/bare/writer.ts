// Writes a bare message: the codewords of a shared codebook, and nothing else. See "Bare messages" in docs/format.md.

import type { Bits } from '../../channel/packing.js';
import type { SharedCode } from '../../codebook/shared-code.js';
import { copyBits } from '../../kernel/bits.js';
import { type KernelChannel, kernelChannelOf } from '../../kernel/channel.js';
import type { LetterWriter, Medium } from '../../medium/medium.js';
import { BlockWriter } from '../block-writer.js';
import { writeShared } from '../blocks/types/shared.js';
import { BARE_MARKER } from '../container.js';
import type { Writing } from '../framing.js';
import type { WritingPlan } from '../plan.js';
import type { Statistics } from '../statistics.js';

/** A bare message has no end mark, so its padding starts with a one, the stop bit. */
const STOP_BIT = 1;

export class BareWriter extends BlockWriter {
  private readonly shared: SharedCode;
  private readonly kernelChannel: KernelChannel;
  private readonly letters: LetterWriter;
  /** The codebook's state, which runs on from block to block. */
  private state = 0;
  /** The codewords of the first block and of the latest. */
  private first: Bits | undefined;
  private last: Bits | undefined;

  constructor(
    private readonly plan: WritingPlan,
    medium: Medium,
    private readonly statistics?: Statistics,
  ) {
    super(plan.blockSize);
    this.shared = plan.shared as SharedCode;
    this.kernelChannel = kernelChannelOf(plan.channel);
    const envelope = { label: Uint8Array.of(BARE_MARKER), padding: STOP_BIT, isAlwaysPadded: true };
    this.letters = medium.writer(this.kernelChannel, envelope);
  }

  get hasOuterBlank(): boolean {
    return (
      this.first !== undefined && this.last !== undefined && this.shared.guard.hasOuterBlank(this.first, this.last)
    );
  }

  *end(): Writing {
    yield* this.flush();
    if (this.last) yield* this.sendGuard(this.shared.guard.leadOut(this.last));
    yield* this.letters.close();
  }

  protected *writeBlock(plain: Uint8Array): Writing {
    const { shared, statistics, kernelChannel, plan } = this;
    const written = writeShared(shared, kernelChannel, plain, this.state, plan.solver, statistics !== undefined);
    // The codewords may be too many for the kernels to write at once.
    if (!written) {
      yield* this.writeBlock(plain.subarray(0, plain.length >>> 1));
      return yield* this.writeBlock(plain.subarray(plain.length >>> 1));
    }
    const { bits, cost, informationBits, proof, state } = written;
    if (!this.first) yield* this.sendGuard(shared.guard.leadIn(bits));
    this.first ??= bits;
    this.last = bits;
    this.state = state;
    const measured = { cost, payloadCost: cost };
    statistics?.addBlock({ label: shared.label, plainBytes: plain.length, informationBits, proof, measured });
    yield* this.letters.send(copyBits(bits));
  }

  private sendGuard(guard: Bits & { readonly cost: number }): Iterable<Uint8Array> {
    if (guard.length === 0) return [];
    if (this.statistics) this.statistics.cost += guard.cost;
    return this.letters.send(copyBits(guard));
  }
}
