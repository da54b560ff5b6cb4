// Takes the blocks of one stream in order, verifies them, and works out which bytes are missing.
//
// Each header states its block's position, so a gap between two sound blocks is an exact loss. Under recovery, a block
// that comes early is held for a while, in case those before it follow.

import type { Bits } from '../../channel/packing.js';
import { Future, type Offload } from '../../codec/codec.js';
import { type ErrorPlace, type LopsidedError, placed } from '../../errors.js';
import { copyBits } from '../../kernel/bits.js';
import type { KernelChannel } from '../../kernel/channel.js';
import type { Parsing, Reading } from '../framing.js';
import type { Losses } from '../losses.js';
import { disorder, wrongBlocks } from './frames.js';
import { type BlockHeader, chainChecksum, type EndHeader, type Header } from './header.js';
import type { Frame, ReceivedTable } from './types/block.js';
import { decodeBlock } from './types/dispatch.js';

export interface DecodingHooks {
  readonly offload?: Offload<{ readonly frame: Frame; readonly kernelChannel: KernelChannel }, Uint8Array> | undefined;
  /** Fetches what decoding a block needs, where that cannot be done synchronously. */
  readonly load?: (frame: Frame, kernelChannel: KernelChannel) => Promise<void> | undefined;
}

/** A block that was read but not yet decoded. */
interface Arrival {
  readonly header: BlockHeader;
  /** Undefined if it could not be read, or is not to be decoded. */
  readonly payload: Bits | undefined;
  readonly place: ErrorPlace;
  /** The first fault met between the block before it and its own end. */
  readonly cause: LopsidedError | undefined;
}

const MOST_HELD = 4;
/** A table for each held block, one for the block that is due, and one for the block that has just come. */
const MOST_TABLES = MOST_HELD + 2;
/** So many blocks are remembered, to know a repeat, and so many lost stretches, to know a block that is late. */
const MOST_CHECKSUMS = 2 ** 16;
const MOST_GAPS = 256;

export class Reorderer {
  private readonly losses: Losses;
  /** Where this stream starts among all. */
  private readonly origin: number;
  /** Blocks that came early, by position. */
  private readonly held: Arrival[] = [];
  /** The latest code tables, latest first. A sound stream uses only the first. */
  private tables: ReceivedTable[] = [];
  /** Those of the latest blocks, by position. Only recovery keeps them. */
  private readonly checksums: Map<number, number> | undefined;
  private readonly gaps: [start: number, end: number][] = [];
  /** The position in this stream at which the next block is due. */
  private expected = 0;
  /** What the end mark should sum up to; undefined once a block is lost. */
  private chain: number | undefined = 0;
  private endMark: EndHeader | undefined;

  constructor(
    private readonly kernelChannel: KernelChannel,
    private readonly reading: Reading,
    private readonly hooks: DecodingHooks,
    private readonly hasPreamble: boolean,
  ) {
    this.losses = reading.losses;
    this.origin = reading.losses.position;
    this.checksums = reading.losses.isRecovering ? new Map() : undefined;
  }

  keepTable(table: ReceivedTable): void {
    const others = this.losses.isRecovering ? this.tables.filter(({ codeName }) => codeName !== table.codeName) : [];
    this.tables = [table, ...others.slice(0, MOST_TABLES - 1)];
  }

  frameOf(header: BlockHeader, payload: Bits): Frame {
    return { header, table: this.tables.find(({ codeName }) => codeName === header.codeName), payload };
  }

  /** Whether a frame that a search found can be this stream's: one that is still to come, a repeat, or a late one. */
  admits(header: Header): boolean {
    const { position, checksum } = header;
    if (position >= this.expected || this.checksums?.get(position) === checksum) return true;
    if (header.type === 'end') return false;
    return this.gaps.some(([start, end]) => position >= start && position + header.plainBytes <= end);
  }

  /** True if the block was verified at once. `followsHole` says that blocks which are missing before it are gone. */
  *accept(arrival: Arrival, followsHole: boolean): Parsing<boolean> {
    const { header, payload, place } = arrival;
    // A second copy of a block may make up for a damaged one, as long as nothing after it has been delivered.
    const isSecondTry = header.position < this.expected && this.origin + header.position >= this.losses.position;
    if (isSecondTry) this.chain = undefined;
    if (header.position === this.expected || isSecondTry) {
      const isVerified = yield* this.deliver(arrival);
      if (this.held.length > 0) yield* this.release(MOST_HELD);
      return isVerified;
    }
    if (this.held.length === 0) this.losses.noteFault(arrival.cause ?? disorder(header.position, this.expected, place));
    this.held.push({ ...arrival, payload: payload && copyBits(payload) });
    this.held.sort((left, right) => left.header.position - right.header.position);
    // A receiver that joined late has nothing to wait for either.
    yield* this.release(followsHole || (!this.hasPreamble && this.expected === 0) ? 0 : MOST_HELD);
    return false;
  }

  /** Ends the stream, at its end mark or for want of one. */
  *close(endMark: EndHeader | undefined, place: ErrorPlace, cause: LopsidedError | undefined): Parsing {
    const { losses } = this;
    if (this.held.length > 0) yield* this.release(0);
    losses.noteFault(cause);
    this.endMark = endMark;
    if (!endMark) return losses.reportUpTo(undefined);
    if (endMark.position !== this.expected) losses.noteFault(disorder(endMark.position, this.expected, place));
    else if (this.chain !== undefined && endMark.checksum !== this.chain) losses.noteFault(wrongBlocks(place));
    // If blocks are still due, the end mark may have come early. Their loss is reported once it is seen what follows.
    if (endMark.position <= this.expected) this.reportUpToEnd(false);
  }

  /** Reports all up to the end mark as lost. `isFollowed` says that another stream comes next. */
  reportUpToEnd(isFollowed: boolean): void {
    if (!this.endMark) return;
    // An end mark with no preamble or block before it may have strayed from that next stream, so it proves no length.
    const mayBeStray = isFollowed && !this.hasPreamble && this.expected === 0;
    this.losses.reportUpTo(mayBeStray ? undefined : this.origin + Math.max(this.endMark.position, this.expected));
  }

  /** Whether a frame after the end mark can be this stream's: a block within its length, or the same mark again. */
  awaits(header: Header): boolean {
    const { endMark } = this;
    if (header.type === 'end') return header.position === endMark?.position && header.checksum === endMark.checksum;
    return endMark !== undefined && header.position < endMark.position && this.admits(header);
  }

  /**
   * Goes on past the end mark, for a frame that `awaits` let in. Either the frame is out of place and nothing is lost,
   * or it is from a further stream whose start is lost. The two look the same, so the loss is reported as unknown.
   */
  reopen(cause: LopsidedError | undefined): void {
    const { losses } = this;
    if (losses.position < this.origin + this.expected) losses.reportUpTo(this.origin + this.expected);
    losses.noteFault(cause);
    losses.reportUpTo(undefined);
    this.chain = undefined;
  }

  /** Lets go of held blocks whose turn has come, and of the earliest until no more than `most` are left. */
  private *release(most: number): Parsing {
    while (this.held.length > most || this.held[0]?.header.position <= this.expected) {
      const [arrival] = this.held.splice(0, 1);
      const { position } = arrival.header;
      if (position !== this.expected)
        this.losses.noteFault(arrival.cause ?? disorder(position, this.expected, arrival.place));
      if (position > this.expected) {
        this.chain = undefined;
        if (this.gaps.push([this.expected, position]) > MOST_GAPS) this.gaps.shift();
      }
      if (position >= this.expected) yield* this.deliver(arrival);
    }
  }

  private *deliver({ header, payload, place, cause }: Arrival): Parsing<boolean> {
    const { losses, hooks, kernelChannel, checksums } = this;
    losses.noteFault(cause);
    this.reading.claim(header.plainBytes, place);
    checksums?.set(header.position, header.checksum);
    if (checksums && checksums.size > MOST_CHECKSUMS) checksums.delete(checksums.keys().next().value as number);
    this.expected = header.position + header.plainBytes;
    if (this.chain !== undefined) this.chain = chainChecksum(this.chain, header.checksum);
    if (!payload) return false;
    const frame = this.frameOf(header, payload);
    // Recovery must know at once whether a block is sound, so it hands none to other threads.
    const away = losses.isRecovering ? undefined : hooks.offload?.run({ frame, kernelChannel });
    let plain: Uint8Array | Future<Uint8Array>;
    try {
      const loading = away ? undefined : hooks.load?.(frame, kernelChannel);
      if (loading) yield* new Future(loading).wait();
      plain = away
        ? new Future(away.catch((error) => Promise.reject(placed(error, place))))
        : decodeBlock(frame, kernelChannel, this.reading.plan.shared);
    } catch (error) {
      losses.noteFault(placed(error, place));
      return false;
    }
    losses.noteDelivery(this.origin + header.position, header.plainBytes);
    yield plain;
    return true;
  }
}
