// The sending end of a link, put together from its options; link-reader.ts is the other. Every way in starts at these
// two: one-shot calls, Node and web streams, the simulator and the command.
//
// A link is a stream of blocks (codec/), which may be wrapped in packets (packets/). It is wrapped if it must survive
// noise, or if its channel has state. The blocks are then written for `binary`, and the packets put their bytes on the
// real channel. Neither layer knows the other; they meet only here.
import { type Channel, getChannel } from '../channel/channel.js';
import { hasState } from '../channel/graph.js';
import { builtInCodebook, builtInNameOf } from '../codebook/built-in.js';
import { sharedCodeOf } from '../codebook/compile.js';
import { type Codec, isPause, type Pause } from '../codec/codec.js';
import { refuseOption } from '../errors.js';
import { BareWriter } from '../framing/bare/writer.js';
import { type EncodingOffload, StreamWriter } from '../framing/blocks/writer.js';
import { type PacketPlan, planPackets } from '../framing/packets/plan.js';
import { PacketWriter } from '../framing/packets/writer.js';
import type { Statistics } from '../framing/statistics.js';
import { CAN_COMPRESS_BROTLI } from '../platform/brotli.js';
import { checkKeys } from '../text/options.js';
import { checkEncodeOptions, type EncoderSettings, type WriterOptions } from './plan.js';

export interface EncodeOptions extends WriterOptions {
  /** The chance that a letter is changed, added or dropped. Packets and parity are chosen to survive it. */
  readonly survive?: number;
  /** In place of `survive`: parity packets for each data packet, such as 0.2. */
  readonly parity?: number;
  /** Bytes of data in a packet. */
  readonly packetSize?: number;
}

export const LINK_KEYS = ['channel', 'codebook', 'bare', 'threads', 'signal', 'highWaterMark'];
const ENCODE_KEYS = [...LINK_KEYS, ...'format symbols effort epsilon blockSize survive parity packetSize'.split(' ')];
export const INNER_CHANNEL = 'binary';

type Output = Iterable<Uint8Array | Pause>;

interface WriterHooks {
  readonly statistics?: Statistics | undefined;
  readonly offload?: (options: WriterOptions, settings: EncoderSettings) => EncodingOffload;
}

/** The options of the blocks inside packets. A trained codebook keeps its own channel, whose letters are then packed. */
function innerOptions(options: EncodeOptions, channel: Channel): WriterOptions {
  const { codebook, bare } = options;
  if (bare) refuseOption('a bare message has no packets, so it cannot have parity or go on a channel with state');
  const inner = { ...options, format: 'packed', channel: INNER_CHANNEL } as const;
  const shared = codebook && sharedCodeOf(codebook);
  if (!shared || shared.channel.name === INNER_CHANNEL) return inner;
  const language = builtInNameOf(shared);
  if (!language || shared.channel.name !== channel.name) return { ...inner, channel };
  return { ...inner, codebook: builtInCodebook(language, getChannel(INNER_CHANNEL)) };
}

export class LinkWriter implements Codec {
  readonly channel: Channel;
  readonly blocks: StreamWriter | BareWriter;
  /** Both are undefined unless the blocks are wrapped. */
  readonly plan: PacketPlan | undefined;
  readonly packets: PacketWriter | undefined;
  private readonly statistics: Statistics | undefined;
  private innerBytes = 0;

  constructor(options: EncodeOptions = {}, { statistics, offload }: WriterHooks = {}) {
    const { survive, parity, packetSize, codebook, format } = checkKeys(options, ENCODE_KEYS);
    const given = options.channel === undefined ? undefined : getChannel(options.channel);
    // A channel that is described at length is not worked out twice.
    let inner: WriterOptions = given && typeof options.channel !== 'string' ? { ...options, channel: given } : options;
    let outer: Channel | undefined;
    if ((survive ?? parity ?? packetSize) !== undefined || (given && hasState(given))) {
      outer = given ?? (codebook ? sharedCodeOf(codebook).channel : getChannel());
      this.plan = planPackets(outer, { survive, parity, packetSize });
      this.packets = new PacketWriter(this.plan, checkEncodeOptions({ format }).format, statistics !== undefined);
      inner = innerOptions(options, outer);
    }
    const settings = checkEncodeOptions(inner);
    const { shared, isBare, effort } = settings;
    if (effort !== 'fast' && !CAN_COMPRESS_BROTLI)
      refuseOption(`effort ${effort} needs brotli's encoder, which only Node has`);
    this.channel = outer ?? settings.channel;
    this.statistics = statistics;
    this.blocks =
      shared && isBare
        ? new BareWriter(settings, shared, statistics)
        : new StreamWriter(settings, statistics, offload?.(inner, settings));
  }

  get pending(): Pause | undefined {
    return (this.blocks as Codec).pending;
  }

  write(chunk: Uint8Array): Output {
    return this.wrap(this.blocks.write(chunk));
  }

  /** Ends the block and the group of packets early, so that a reader can deliver all that was written. */
  *flush(): Output {
    yield* this.wrap(this.blocks.flush());
    if (this.packets) yield* this.packets.flush();
  }

  *end(): Output {
    const { packets, statistics } = this;
    yield* this.wrap(this.blocks.end());
    if (!packets) return;
    yield* packets.end();
    if (!statistics) return;
    // The payload counts for what its share of the bytes would cost at capacity. All else is overhead.
    statistics.payloadCost = ((1 - statistics.headerShare) * 8 * this.innerBytes) / this.channel.capacity;
    statistics.cost = packets.statistics.cost;
  }

  private wrap(pieces: Output): Output {
    return this.packets ? this.inPackets(pieces, this.packets) : pieces;
  }

  private *inPackets(pieces: Output, packets: PacketWriter): Output {
    for (const piece of pieces) {
      if (isPause(piece)) yield piece;
      else {
        this.innerBytes += piece.length;
        yield* packets.write(piece);
      }
    }
  }
}
