// Describes the streams, blocks and packets that pass through a reader.
import type { Channel } from '../channel/channel.js';
import { builtInCode } from '../codebook/built-in.js';
import { parseCodeTable } from '../framing/blocks/code-table.js';
import type { BlockType } from '../framing/blocks/header.js';
import type { ObservedFrame } from '../framing/blocks/reader.js';
import { PLAIN_VERSION } from '../framing/container.js';
import { BitGraph } from '../framing/packets/bit-graph.js';
import { endingOf } from '../framing/packets/ending.js';
import type { Group, PacketInfo } from '../framing/packets/group.js';
import { openingOf } from '../framing/packets/opening.js';
import { costOfBits } from '../kernel/bits.js';
import type { Format } from '../medium/medium.js';
import type { Notation } from '../medium/tape.js';
import { showChecksum } from '../platform/bytes.js';
import type { Model } from '../symbols/models.js';
import { tokenCount } from '../symbols/token-list.js';

export interface GroupReport {
  /** The bytes of the stream's data before it and in it, and its parity packets. Damage may hide all three. */
  readonly position: number | undefined;
  readonly length: number | undefined;
  readonly parityCount: number | undefined;
  readonly dataCount: number;
  readonly isWhole: boolean;
  readonly packets: readonly PacketInfo[];
  readonly lostIndexes: readonly number[];
}

/** Inside packets, `offset` counts the bytes that they carry, and `payloadCost` is what the bits would cost at capacity. */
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
  groups?: GroupReport[];
}

function emptyReport({ spelling, kernelChannel }: Notation, version: number): StreamReport {
  const totals = { isComplete: false, plainBytes: 0, cost: 0, payloadCost: 0, headerShare: 0, blocks: [] };
  return { format: spelling.format, version, channel: kernelChannel.channel.name, ...totals };
}

function describeGroup({ descriptor, dataCount, isWhole, listing, lostIndexes }: Group): GroupReport {
  const { position, length, parityCount } = descriptor ?? {};
  return { position, length, parityCount, dataCount, isWhole, packets: listing, lostIndexes };
}

/** Its two functions are the hooks of a `LinkReader`. */
export class Inspection {
  /** False once a block has been passed over for want of its shared codebook. */
  isVerifiable = true;
  /** Each stream; and for one of packets, its channel and groups, which later packets may still add to. */
  private readonly seen: { stream: StreamReport; outer?: { channel: Channel; groups: Group[] } }[] = [];

  constructor(private readonly hasCodebook: boolean) {}

  /** The streams so far. */
  get streams(): StreamReport[] {
    return this.seen.map(({ stream, outer }) => {
      if (outer) {
        const graph = BitGraph.of(outer.channel);
        const ending = stream.isComplete ? endingOf(outer.channel, stream.version) : [];
        const ends = graph.costOf(openingOf(outer.channel), 0) + graph.costOf(ending, graph.home);
        stream.groups = outer.groups.map(describeGroup);
        stream.cost = stream.groups.flatMap(({ packets }) => packets).reduce((sum, { cost }) => sum + cost, ends);
      }
      stream.headerShare = stream.cost > 0 ? 1 - stream.payloadCost / stream.cost : 0;
      return stream;
    });
  }

  readonly observeGroup = (group: Group, startsStream: boolean): void => {
    const { channel } = group.notation.kernelChannel;
    if (startsStream)
      this.seen.push({ stream: emptyReport(group.notation, group.version), outer: { channel, groups: [] } });
    const { stream, outer } = this.seen[this.seen.length - 1];
    outer?.groups.push(group);
    // After a flush, the last group may hold nothing that a block would show.
    stream.isComplete = group.descriptor?.isLast === true && group.descriptor.length === 0;
  };

  readonly observe = ({ letters, offset, frame }: ObservedFrame): boolean => {
    if (this.seen.at(-1)?.stream.isComplete ?? true) this.seen.push({ stream: emptyReport(letters, PLAIN_VERSION) });
    const { stream, outer } = this.seen[this.seen.length - 1];
    const { kernelChannel, cost = 0 } = letters;
    const { channel } = kernelChannel;
    stream.cost = cost;
    stream.isComplete = !frame && (outer?.groups.at(-1)?.descriptor?.isLast ?? true);
    if (!frame) return true;

    // Inside packets, a payload counts for what its bits would cost at capacity.
    const payloadCost = outer
      ? frame.payload.length / outer.channel.capacity
      : costOfBits(kernelChannel, frame.payload);
    stream.payloadCost += payloadCost;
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
}
