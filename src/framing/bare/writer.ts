// Writes a bare message: the codewords of a shared codebook, and nothing else.

import type { Bits } from '../../channel/packing.js';
import type { SharedCode } from '../../codebook/shared-code.js';
import { copyBits } from '../../kernel/bits.js';
import type { EncoderSettings } from '../../link/plan.js';
import { BlockWriter, type Writing } from '../block-writer.js';
import { BARE_MARKER } from '../blocks/marks.js';
import type { Offer } from '../blocks/types/block.js';
import { writeShared } from '../blocks/types/shared.js';
import type { Statistics } from '../statistics.js';

type Codewords = Pick<Offer, 'cost' | 'informationBits' | 'proof'> & { readonly bits: Bits };

export class BareWriter extends BlockWriter {
  private readonly shared: SharedCode;
  /** The English code's context, which runs on from block to block. */
  private context = 0;
  /** The codewords of the first block and of the latest. */
  private first: Bits | undefined;
  private last: Bits | undefined;

  constructor(settings: EncoderSettings, shared: SharedCode, statistics?: Statistics) {
    super(settings, statistics);
    this.shared = shared;
  }

  /** Whether the message, as text, starts or ends with white space. Only a version 1 codebook lets that happen. */
  get leavesGap(): boolean {
    return this.first !== undefined && this.last !== undefined && this.shared.guard.leavesGap(this.first, this.last);
  }

  *end(): Writing {
    yield* this.flush();
    if (this.last) yield* this.sendGuard(this.shared.guard.leadOut(this.last));
    else yield* this.marker();
    yield* this.letters.close(true);
  }

  protected *writeBlock(plain: Uint8Array): Writing {
    const codewords = this.code(plain);
    if (!codewords) {
      yield* this.writeBlock(plain.subarray(0, plain.length >>> 1));
      return yield* this.writeBlock(plain.subarray(plain.length >>> 1));
    }
    const { bits, cost, informationBits, proof } = codewords;
    if (!this.first) {
      this.first = bits;
      yield* this.marker();
      yield* this.sendGuard(this.shared.guard.leadIn(bits));
    }
    this.last = bits;
    const [label, measured] = [this.shared.label, { cost, payloadCost: cost }];
    this.statistics?.addBlock({ label, plainBytes: plain.length, informationBits, proof, measured });
    yield* this.letters.send(copyBits(bits));
  }

  private marker(): Uint8Array[] {
    return this.settings.format === 'packed' ? [Uint8Array.of(BARE_MARKER)] : [];
  }

  private sendGuard(guard: Bits & { readonly cost: number }): Iterable<Uint8Array> {
    if (guard.length === 0) return [];
    if (this.statistics) this.statistics.cost += guard.cost;
    return this.letters.send(copyBits(guard));
  }

  /** Undefined if the codewords are too many for the kernels to write at once. */
  private code(plain: Uint8Array): Codewords | undefined {
    const epsilon = this.statistics && this.settings.epsilon;
    const written = writeShared(this.shared, this.kernelChannel, plain, this.context, epsilon);
    if (written) this.context = written.state;
    return written;
  }
}
