// Describes the streams, blocks and packets that pass through a reader.
import type { Channel } from '../channel/channel.js';
import { builtInCode } from '../codebook/built-in.js';
import { parseCodeTable } from '../framing/blocks/code-table.js';
import type { BlockType } from '../framing/blocks/header.js';
import { type Format, PACKET_VERSION, VERSION } from '../framing/blocks/marks.js';
import type { ObservedFrame } from '../framing/framing.js';
import { BitGraph } from '../framing/packets/bit-graph.js';
import { openingOf } from '../framing/packets/opening.js';
import type { PacketStream } from '../framing/packets/probe.js';
import type { GroupInfo, PacketEvent } from '../framing/packets/reader.js';
import { costOfBits } from '../kernel/bits.js';
import { showChecksum } from '../platform/bytes.js';
import type { Model } from '../symbols/models.js';
import { tokenCount } from '../symbols/token-list.js';

interface BlockReport {
  readonly offset: number;
  readonly type: BlockType;
  readonly position: number;
  readonly plainBytes: number;
  readonly lanes: number;
  readonly code?: string;
  readonly model?: Model;
  readonly symbols?: number;
  readonly tableBytes?: number;
  readonly payloadCost: number;
}

export interface StreamReport {
  readonly format: Format;
  readonly version: number;
  readonly channel: string;
  isComplete: boolean;
  plainBytes: number;
  cost: number;
  payloadCost: number;
  headerShare: number;
  readonly blocks: BlockReport[];
  /** Only in a stream of packets. */
  groups?: GroupInfo[];
}

function addCosts(stream: StreamReport, costSoFar: number, morePayload: number): void {
  stream.cost = costSoFar;
  stream.payloadCost += morePayload;
  stream.headerShare = costSoFar > 0 ? 1 - stream.payloadCost / costSoFar : 0;
}

/** Its two functions are the hooks of a `LinkReader`. */
export class Inspection {
  readonly streams: StreamReport[] = [];
  /** False once a block has been passed over for want of its shared codebook. */
  isVerifiable = true;
  private readonly hasCodebook: boolean;
  /** The channel of the packets that are being read, if any are. */
  private outer: Channel | undefined;

  constructor(hasCodebook: boolean) {
    this.hasCodebook = hasCodebook;
  }

  readonly observePackets = (event: PacketEvent, { format, channel }: PacketStream): void => {
    this.outer = channel;
    const stream = this.current(format, PACKET_VERSION, channel);
    if (!stream.groups) addCosts(stream, BitGraph.of(channel).costOf(openingOf(channel), 0), 0);
    stream.groups ??= [];
    if (event.kind === 'group') {
      const { kind: _, ...group } = event;
      stream.groups.push(group);
      addCosts(
        stream,
        group.packets.reduce((sum, { cost }) => sum + cost, stream.cost),
        0,
      );
    }
    if (event.kind === 'end') [stream.isComplete, this.outer] = [true, undefined];
  };

  readonly observe = ({ letters, offset, frame }: ObservedFrame): boolean => {
    const { outer } = this;
    const { format, kernelChannel, cost = 0 } = letters;
    const { channel } = kernelChannel;
    const stream = this.current(format, VERSION, channel);
    const ownCost = frame ? costOfBits(kernelChannel, frame.payload) : 0;
    // Inside packets, a payload counts for what its bits would cost at capacity.
    const payloadCost = outer ? (frame?.payload.length ?? 0) / outer.capacity : ownCost;
    addCosts(stream, outer ? stream.cost : cost, payloadCost);
    stream.isComplete = !frame && !outer;
    if (!frame) return true;

    const { type, position, plainBytes, lanes, codeName, tableSize } = frame.header;
    const table =
      tableSize > 0 && frame.table ? parseCodeTable(frame.table.bytes, channel.costs, plainBytes) : undefined;
    stream.plainBytes += plainBytes;
    stream.blocks.push({
      offset,
      type,
      position,
      plainBytes,
      lanes: lanes.length,
      code: codeName === undefined ? undefined : showChecksum(codeName),
      ...(table && { model: table.model, symbols: tokenCount(table.tokens), tableBytes: tableSize }),
      payloadCost,
    });
    const isDecodable = type !== 'shared' || this.hasCodebook || builtInCode(channel, codeName ?? 0) !== undefined;
    this.isVerifiable &&= isDecodable;
    return isDecodable;
  };

  /** The stream that is under way, or else a new one of this kind. */
  private current(format: Format, version: number, { name }: Channel): StreamReport {
    if (this.streams.at(-1)?.isComplete ?? true) {
      const totals = { isComplete: false, plainBytes: 0, cost: 0, payloadCost: 0, headerShare: 0, blocks: [] };
      this.streams.push({ format, version, channel: name, ...totals });
    }
    return this.streams[this.streams.length - 1];
  }
}
