// The sending end of a link, put together from a plan; reader.ts is the other. Every way in starts at these two:
// one-shot calls, Node and web streams, the simulator and the command.
import { type Codec, chain, type Pause } from '../codec/codec.js';
import { refuseOption } from '../errors.js';
import { BareWriter } from '../framing/bare/writer.js';
import { type EncodingOffload, StreamWriter } from '../framing/blocks/writer.js';
import type { FramingWriter } from '../framing/framing.js';
import { PacketWriter } from '../framing/packets/writer.js';
import type { FramingName, WritingPlan } from '../framing/plan.js';
import type { Statistics } from '../framing/statistics.js';
import { MEDIA } from '../medium/media.js';
import type { Medium } from '../medium/medium.js';
import { CAN_COMPRESS_BROTLI } from '../platform/brotli.js';
import type { EncodeOptions } from './options.js';
import { resolveWriting } from './resolve.js';

type Output = Iterable<Uint8Array | Pause>;
type WriterClass = new (
  plan: WritingPlan,
  medium: Medium,
  statistics?: Statistics,
  offload?: EncodingOffload,
) => FramingWriter;

/** The registry of framings, for writing. It is apart from that for reading, so that a bundle can leave either out. */
const WRITERS: Readonly<Record<FramingName, WriterClass>> = {
  blocks: StreamWriter,
  bare: BareWriter,
  packets: PacketWriter,
};

interface WriterHooks {
  /** Keeping these takes a second pass over the letters. */
  readonly statistics?: Statistics | undefined;
  readonly offload?: (plan: WritingPlan) => EncodingOffload;
}

export class LinkWriter implements Codec {
  readonly plan: WritingPlan;
  /** The writer that takes the caller's bytes. */
  readonly first: FramingWriter;
  private readonly whole: Codec;
  private plainBytes = 0;

  constructor(options?: EncodeOptions, { statistics, offload }: WriterHooks = {}) {
    const plan = resolveWriting(options);
    if (plan.breadth.brotliQualities.length > 0 && !CAN_COMPRESS_BROTLI) {
      refuseOption("any effort but fast needs brotli's encoder, which only Node has");
    }
    const settings = { cell: plan.cell, keying: plan.keying, plainBytes: () => this.plainBytes };
    const writerOf = (own: WritingPlan, threads?: EncodingOffload): FramingWriter =>
      new WRITERS[own.framing](own, MEDIA[own.medium](settings), statistics, threads);
    const firstPlan = plan.inner ?? plan;
    this.plan = plan;
    this.first = writerOf(firstPlan, offload?.(firstPlan));
    this.whole = plan.inner ? chain(this.first, writerOf(plan)) : this.first;
  }

  get pending(): Pause | undefined {
    return this.whole.pending;
  }

  write(chunk: Uint8Array): Output {
    this.plainBytes += chunk.length;
    return this.whole.write(chunk);
  }

  /** Ends the block and any group of packets early, so that a reader can deliver all that was written. */
  flush(): Output {
    return this.whole.flush?.() ?? [];
  }

  end(): Output {
    return this.whole.end();
  }
}
