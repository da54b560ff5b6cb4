// The real path of a simulation: a `Sender` encodes the data, and a `Receiver` takes its letters through a noisy
// channel and a decoder, and checks what comes out against what went in. Both work a chunk at a time.
import { ByteQueue } from '../codec/byte-queue.js';
import { convert, withoutPauses } from '../codec/codec.js';
import { LopsidedError, refuseOption } from '../errors.js';
import type { Damage, Repair } from '../framing/plan.js';
import { Statistics } from '../framing/statistics.js';
import { type EncodeOptions, optionNames } from '../link/options.js';
import { LinkReader } from '../link/reader.js';
import { LinkWriter } from '../link/writer.js';
import { Jitter, type JitterOptions } from './jitter.js';
import { type NoiseOptions, NoisyChannel } from './noisy-channel.js';
import type { Delivery } from './report.js';

/** The options of `encode` that change the letters. */
export type SenderOptions = Omit<EncodeOptions, 'format' | 'cell'>;

/** Spread over other options, this takes their packets away, unless the channel has state. */
export const UNPROTECTED = { survive: undefined, parity: undefined, packetSize: undefined } as const;

/** The writer may halve a block that passes a limit, so only it knows where blocks end. */
class StatisticsByBlock extends Statistics {
  readonly blockEnds: number[] = [];

  override addBlock(block: Parameters<Statistics['addBlock']>[0]): void {
    super.addBlock(block);
    this.blockEnds.push(this.plainBytes);
  }
}

/** An encoder that keeps its figures. They are complete once the last piece of `end` is drawn. */
export class Sender {
  /** Without the keys of other calls. */
  readonly options: SenderOptions;
  readonly statistics = new StatisticsByBlock();
  readonly link: LinkWriter;

  constructor(options: SenderOptions, format: EncodeOptions['format'] = 'text') {
    this.options = Object.fromEntries(optionNames('simulate').map((key) => [key, options[key as keyof SenderOptions]]));
    this.link = new LinkWriter({ ...this.options, format }, { statistics: this.statistics });
  }

  write(chunk: Uint8Array): Iterable<Uint8Array> {
    return withoutPauses(this.link.write(chunk));
  }

  end(): Iterable<Uint8Array> {
    return withoutPauses(this.link.end());
  }

  sendWhole(data: Uint8Array): Iterable<Uint8Array> {
    return convert(this.link, data);
  }
}

/** A writer does its work only as its pieces are drawn. */
export function discard(pieces: Iterable<Uint8Array>): void {
  for (const _ of pieces);
}

/** Compares what the decoder delivers with what was sent. It keeps only the bytes that are still on their way. */
export class DeliveryCheck {
  blocksDelivered = 0;
  bytesDelivered = 0;
  wrongBytes = 0;
  private readonly sent = new ByteQueue();
  private nextBlock = 0;
  /** The end of each lost range, by its start. The decoder reports a loss before the bytes that follow it. */
  private readonly losses = new Map<number, number>();

  /** `blockEnds` may still grow, ahead of the bytes received. */
  constructor(private readonly blockEnds: readonly number[]) {}

  expect(bytes: Uint8Array): void {
    this.sent.append(bytes);
  }

  lose({ start, end }: Damage): void {
    if (end !== undefined && end > start) this.losses.set(start, end);
  }

  receive(chunk: Uint8Array): void {
    const { sent, blockEnds, losses } = this;
    for (let done = 0; done < chunk.length; ) {
      for (let end = losses.get(sent.offset); end !== undefined; end = losses.get(end)) sent.skip(end - sent.offset);
      while (blockEnds[this.nextBlock] <= sent.offset) this.nextBlock++;
      // One chunk may hold the blocks on both sides of a loss.
      const room = (blockEnds[this.nextBlock] ?? Number.POSITIVE_INFINITY) - sent.offset;
      const piece = chunk.subarray(done, done + room);
      const expected = sent.bytes.subarray(0, piece.length);
      for (let index = 0; index < piece.length; index++) if (piece[index] !== expected[index]) this.wrongBytes++;
      if (piece.length === room) this.blocksDelivered++;
      sent.skip(expected.length);
      done += piece.length;
    }
    this.bytesDelivered += chunk.length;
  }
}

/** The far end of a sender's letters. It must `expect` the plain bytes before it is given their text. */
export class Receiver {
  private readonly noisy: NoisyChannel;
  private readonly jitter: Jitter | undefined;
  private readonly check: DeliveryCheck;
  /** Undefined once it has given up on a bare message. */
  private reader: LinkReader | undefined;
  private repair: Repair | undefined;

  /** `onDelivery` is given the bytes that the decoder delivers. */
  constructor(
    private readonly sender: Sender,
    noise: NoiseOptions & JitterOptions,
    private readonly onDelivery?: (plain: Uint8Array) => void,
  ) {
    const { channel } = sender.link.plan;
    const { codebook, bare = false } = sender.options;
    this.noisy = new NoisyChannel({ ...noise, channel });
    this.jitter = noise.jitter === undefined ? undefined : new Jitter(channel, noise.jitter, this.noisy.seed);
    if (this.jitter && this.noisy.errorRate > 0) refuseOption('give an error rate or jitter, not both');
    this.check = new DeliveryCheck(sender.statistics.blockEnds);
    const recover = bare ? undefined : (damage: Damage): void => this.check.lose(damage);
    const onRepair = (repair: Repair): void => {
      this.repair = repair;
    };
    this.reader = new LinkReader({ channel, codebook, bare, cell: this.jitter?.cell, recover, onRepair });
  }

  expect(plain: Uint8Array): void {
    this.check.expect(plain);
  }

  write(text: Uint8Array): void {
    const received = this.noisy.damage(text);
    this.deliver(this.reader?.write(this.jitter?.fluxOf(received) ?? received));
  }

  end(): Delivery {
    this.noisy.end();
    this.deliver(this.reader?.end());
    const { kind, errorRate, seed, letters, damagedLetters } = this.noisy;
    const { blocks, plainBytes } = this.sender.statistics;
    const { bytesDelivered, wrongBytes } = this.check;
    // Nothing marks the blocks of a bare message, so it arrives whole or not at all.
    const isWhole = wrongBytes === 0 && bytesDelivered === plainBytes;
    const blocksDelivered = this.sender.options.bare && !isWhole ? 0 : this.check.blocksDelivered;
    const jitter = this.jitter && { jitter: this.jitter.deviation };
    const damage = { kind, errorRate, ...jitter, seed, letters, damagedLetters };
    const blocksLost = blocks - blocksDelivered;
    const bytesLost = Math.max(0, plainBytes - bytesDelivered);
    const repair = this.repair && { repair: this.repair };
    return { ...damage, blocksDelivered, blocksLost, bytesDelivered, bytesLost, wrongBytes, ...repair };
  }

  private deliver(pieces: ReturnType<LinkReader['end']> | undefined): void {
    try {
      for (const piece of withoutPauses(pieces ?? [])) {
        this.check.receive(piece);
        this.onDelivery?.(piece);
      }
    } catch (error) {
      // A bare message has no recovery, so letters that form no codeword end it.
      const isNoisy = this.noisy.damagedLetters > 0 || this.jitter?.deviation;
      if (!(error instanceof LopsidedError && this.sender.options.bare && isNoisy)) throw error;
      this.reader = undefined;
    }
  }
}
