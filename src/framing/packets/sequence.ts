// Joins a stream's groups into its data. Their descriptors show which groups are missing, and which belong to another
// stream. The events and the report that a reader gives are defined here too.
import type { Channel } from '../../channel/channel.js';
import { LopsidedError } from '../../errors.js';
import type { Format } from '../blocks/marks.js';
import type { Group } from './group.js';

/** What the noise did to one stream. */
export interface PacketReport {
  /** Groups of which some packets arrived, but too few. */
  failedGroups: number;
  arrivedPackets: number;
  lostPackets: number;
  /** The lost data packets that parity gave back, and their bytes. */
  repairedPackets: number;
  repairedBytes: number;
  /** Bytes of text that were no letter and no blank. */
  foreignBytes: number;
  /** The payloads of packets that arrived again. */
  repeatedBytes: number;
  /** How many more packets the worst-hit group could have lost. It is negative if that group failed. */
  margin: number;
}

/** A packet that arrived intact. `offset` is in the input, and `size` is that of the payload. */
export interface PacketInfo {
  readonly index: number;
  readonly offset: number;
  readonly size: number;
  readonly cost: number;
}

export interface GroupInfo {
  /** The bytes of the stream's data before it and in it, and its parity packets. Damage may hide all three. */
  readonly position: number | undefined;
  readonly length: number | undefined;
  readonly parityCount: number | undefined;
  readonly dataCount: number;
  readonly isWhole: boolean;
  readonly packets: readonly PacketInfo[];
  readonly lostIndexes: readonly number[];
}

/** A stretch of the stream's data that is past repair. Damage may hide where it starts, or how long it is. */
export interface PacketLoss {
  readonly position: number | undefined;
  readonly length: number | undefined;
  /** TRUNCATED if the stream stops short, and otherwise BAD_PACKETS. */
  readonly error: LopsidedError;
}

export type PacketEvent =
  | { readonly kind: 'data'; readonly bytes: Uint8Array }
  | ({ readonly kind: 'loss' } & PacketLoss)
  | ({ readonly kind: 'group' } & GroupInfo)
  | { readonly kind: 'end'; readonly channel: Channel; readonly format: Format; readonly report: PacketReport };

export type Events = Generator<PacketEvent, void, void>;

function emptyReport(): PacketReport {
  return {
    failedGroups: 0,
    arrivedPackets: 0,
    lostPackets: 0,
    repairedPackets: 0,
    repairedBytes: 0,
    foreignBytes: 0,
    repeatedBytes: 0,
    margin: Number.POSITIVE_INFINITY,
  };
}

export class Sequence {
  report = emptyReport();
  /** Whether the stream's last group has been met. */
  isComplete = false;
  /** The data before this position has been delivered or told lost; and more than that, if `isAdrift`. */
  private position = 0;
  private isAdrift = false;
  private firstTag: number | undefined;
  private previousTag: number | undefined;

  get hasBegun(): boolean {
    return this.position > 0 || this.isAdrift;
  }

  /** Whether the group can be a later part of this stream. */
  admits({ descriptor }: Group): boolean {
    if (this.isComplete) return false;
    if (!descriptor || !this.hasBegun) return true;
    const { position, firstTag, previousTag } = descriptor;
    if (position === 0 || position < this.position || firstTag !== (this.firstTag ?? firstTag)) return false;
    return position > this.position || this.isAdrift || previousTag === this.previousTag;
  }

  /** `data` is undefined if the group failed. `fail` makes the error for a loss. */
  *append(group: Group, data: Uint8Array | undefined, fail: (problem: string) => LopsidedError): Events {
    const { descriptor, dataCount, tag } = group;
    const lose = (position: number | undefined, length: number | undefined, problem: string): PacketEvent => ({
      kind: 'loss',
      position,
      length,
      error: fail(problem),
    });
    if (descriptor && descriptor.position > this.position && !this.isAdrift) {
      yield lose(this.position, descriptor.position - this.position, 'a whole group of packets is missing');
    } else if (descriptor && this.isAdrift) yield lose(undefined, undefined, 'packets may be missing');

    if (data?.length) yield { kind: 'data', bytes: data };
    if (!data) {
      const arrived = group.arrived.cardinality();
      const problem =
        arrived < dataCount
          ? `a group needs ${dataCount} of its packets, and only ${arrived} arrived intact`
          : 'the packets of a group do not fit together';
      let done = descriptor ? 0 : -1;
      const loseUpTo = (place: number): PacketEvent =>
        descriptor
          ? lose(descriptor.position + done, place - done, problem)
          : lose(done < 0 && !this.isAdrift ? this.position : undefined, done < 0 ? undefined : place - done, problem);
      for (const [place, bytes] of group.salvage()) {
        if (place > done) yield loseUpTo(place);
        yield { kind: 'data', bytes };
        done = place + bytes.length;
      }
      if (descriptor ? done < descriptor.length : done < 0) yield loseUpTo(descriptor?.length ?? 0);
    }

    this.isAdrift = !descriptor;
    this.previousTag = tag;
    if (!descriptor) return;
    this.position = descriptor.position + descriptor.length;
    this.firstTag = descriptor.position > 0 ? descriptor.firstTag : tag;
    this.isComplete = descriptor.isLast;
  }

  *end(offset: number): Events {
    if (this.isComplete) return;
    const error = new LopsidedError('TRUNCATED', 'the stream ends before its last group of packets', { offset });
    yield { kind: 'loss', position: this.isAdrift ? undefined : this.position, length: undefined, error };
  }
}
