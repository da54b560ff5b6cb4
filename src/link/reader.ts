// The receiving end of a link, put together from a plan; writer.ts is the other.
//
// The input passes a transcriber, if its medium has one, and then the finder, whose framings pull letters from it.
// Bytes that a framing carries go to a second finder. This file turns all that into a codec that is pushed to, and
// keeps the output in order when other threads decode some of the blocks.
import { type Codec, Future, isPause, OrderedQueue, type Pause } from '../codec/codec.js';
import { Input } from '../codec/input.js';
import { bareReader } from '../framing/bare/reader.js';
import { type BlockHooks, BlockReader } from '../framing/blocks/reader.js';
import { type Carried, type FramingReader, type Parsing, Reading } from '../framing/framing.js';
import { type PacketHooks, PacketReader } from '../framing/packets/reader.js';
import type { FramingName } from '../framing/plan.js';
import { Transcription } from '../medium/media.js';
import type { Transcribing } from '../medium/medium.js';
import { TrialExaminer } from './examiner.js';
import { Finder, type FinderHooks } from './finder.js';
import type { DecodeOptions } from './options.js';
import { resolveReading } from './resolve.js';

export type ReaderHooks = BlockHooks & PacketHooks & FinderHooks & Partial<Pick<Transcribing, 'fetchSound'>>;
type Output = Generator<Uint8Array | Pause>;

/** The registry of framings, for reading. */
const READERS: Readonly<Record<FramingName, (reading: Reading, hooks: ReaderHooks) => FramingReader>> = {
  blocks: (reading, hooks) => new BlockReader(reading, hooks),
  bare: bareReader,
  packets: (reading, hooks) => new PacketReader(reading, hooks),
};

/** A large chunk is taken in by parts, so that it is never copied whole. */
const SLICE_BYTES = 2 ** 20;

/** A stream that is carried, as far as it has come. Each stretch between two holes is an input of its own. */
interface Inner {
  readonly finder: Finder;
  readonly input: Input;
  readonly parsing: Parsing;
  endsInHole: boolean;
}

export class LinkReader implements Codec {
  private readonly reading: Reading;
  private readonly transcription: Transcription;
  private readonly input = new Input();
  private readonly finder: Finder;
  private readonly parsing: Parsing;
  private inner: Inner | undefined;
  /** The blocks that other threads are decoding. */
  private readonly offloaded = new OrderedQueue<Uint8Array>();

  constructor(
    options?: DecodeOptions,
    private readonly hooks: ReaderHooks = {},
  ) {
    this.reading = new Reading(resolveReading(options));
    const { plan, losses } = this.reading;
    const isBare = plan.framings.includes('bare');
    const examiner = (): TrialExaminer => new TrialExaminer(options ?? {}, (...given) => new LinkReader(...given));
    this.transcription = new Transcription({
      channel: plan.channel,
      cell: plan.cell,
      fetchSound: hooks.fetchSound,
      examiner: isBare ? undefined : examiner,
      onFault: (error) => losses.noteFault(error),
    });
    this.finder = this.finderOf(plan.framings, hooks);
    this.parsing = this.finder.read(this.input);
  }

  get pending(): Pause | undefined {
    return this.offloaded.pending;
  }

  *write(chunk: Uint8Array): Output {
    yield* this.take(this.transcription.write(chunk));
    const held = this.finder.releaseWhenIdle();
    if (held) yield* this.run(held);
    if (this.pending) yield* this.offloaded.take(Number.POSITIVE_INFINITY);
  }

  /** Gives all that can be decoded from the input so far. */
  flush(): Output {
    return this.offloaded.take(0);
  }

  *end(): Output {
    yield* this.take(this.transcription.end());
    this.input.hasEnded = true;
    yield* this.run(this.parsing);
    if (this.pending) yield* this.offloaded.take(0);
  }

  private finderOf(framings: readonly FramingName[], hooks?: FinderHooks): Finder {
    const readers = framings.map((name) => READERS[name](this.reading, this.hooks));
    return new Finder(readers, this.reading, hooks);
  }

  private *take(chunks: Iterable<Uint8Array | Pause>): Output {
    for (const chunk of chunks) {
      if (isPause(chunk)) yield chunk;
      else {
        for (let offset = 0; offset < chunk.length; offset += SLICE_BYTES) {
          this.input.append(chunk.length > SLICE_BYTES ? chunk.subarray(offset, offset + SLICE_BYTES) : chunk);
          yield* this.run(this.parsing);
        }
      }
    }
  }

  /** Runs a parser until it ends or needs more input. */
  private *run(parsing: Parsing): Output {
    for (;;) {
      let piece: ReturnType<Parsing['next']>['value'];
      try {
        piece = parsing.next().value;
        if (piece && 'kind' in piece && piece.kind === 'hole') this.reading.losses.noteFault(piece.error);
      } catch (error) {
        // The blocks before a fault are still good, and a fault in one of them comes first.
        yield* this.offloaded.take(0);
        throw error;
      }
      if (!piece) return;
      if (piece instanceof Future) {
        this.offloaded.add(piece);
        yield* this.offloaded.take((this.hooks.offload?.depth ?? 1) - 1);
      } else if ('kind' in piece) yield* this.carry(piece);
      else {
        if (this.pending) yield* this.offloaded.take(0);
        yield piece;
      }
    }
  }

  private *carry(part: Carried): Output {
    const inner = this.inner ?? this.startStretch(this.finderOf(this.reading.plan.innerFramings));
    if (part.kind === 'bytes') inner.input.append(part.bytes);
    else inner.input.hasEnded = true;
    inner.endsInHole = part.kind === 'hole';
    yield* this.run(inner.parsing);
    if (part.kind === 'hole') this.startStretch(inner.finder).input.followsHole = true;
    if (part.kind !== 'end') return;
    this.inner = undefined;
    // The streams inside have reported their losses, so a hole that is left cost nothing.
    this.reading.losses.reportUpTo(this.reading.losses.position);
  }

  private startStretch(finder: Finder): Inner {
    const input = new Input();
    const inner: Inner = { finder, input, parsing: finder.read(input, () => inner.endsInHole), endsInHole: false };
    this.inner = inner;
    return inner;
  }
}
