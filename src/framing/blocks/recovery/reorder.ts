// Puts the blocks of one damaged stream back in order, verifies them, and works out which bytes are missing.
//
// Each header states its block's position, so a gap between two sound blocks is an exact loss. A block that comes
// early is held for a while, in case those before it follow.

import type { Bits } from '../../../channel/packing.js';
import { type ErrorPlace, type LopsidedError, placed } from '../../../errors.js';
import { copyBits } from '../../../kernel/bits.js';
import type { KernelChannel } from '../../../kernel/channel.js';
import type { DecodeContext, Parsing } from '../../framing.js';
import { disorder, wrongBlocks } from '../frames.js';
import { type BlockHeader, chainChecksum, type EndHeader, type Header } from '../header.js';
import { decodeHere } from '../reader.js';
import type { ReceivedTable } from '../types/block.js';
import type { Losses } from './losses.js';

/** A block that was read but not yet decoded. */
interface Arrival {
  readonly header: BlockHeader;
  /** Undefined if it could not be read. */
  readonly payload: Bits | undefined;
  readonly place: ErrorPlace;
  /** The first fault met between the block before it and its own end. */
  readonly cause: LopsidedError | undefined;
}

const MOST_HELD = 4;
/** A table for each held block, one for the block that is due, and one for the block that has just come. */
const MOST_TABLES = MOST_HELD + 2;
const MOST_CHECKSUMS = 256;

/** Sets an entry, and forgets the oldest so that at most `most` are left. */
function remember<Key, Value>(entries: Map<Key, Value>, key: Key, value: Value, most: number): void {
  entries.delete(key);
  entries.set(key, value);
  if (entries.size > most) entries.delete(entries.keys().next().value as Key);
}

export class Reorderer {
  private readonly kernelChannel: KernelChannel;
  private readonly context: DecodeContext;
  private readonly losses: Losses;
  /** Where this stream starts among all. */
  private readonly origin: number;
  private readonly hasPreamble: boolean;
  /** Blocks that came early, by position. */
  private readonly held: Arrival[] = [];
  /** The latest code tables, by name. */
  private readonly tables = new Map<number | undefined, ReceivedTable>();
  /** Those of the latest blocks, by position, to know a repeat. */
  private readonly checksums = new Map<number, number>();
  /** The position in this stream at which the next block is due. */
  private expected = 0;
  /** What the end mark should sum up to; undefined once a block is lost. */
  private chain: number | undefined = 0;
  private endMark: EndHeader | undefined;

  constructor(kernelChannel: KernelChannel, context: DecodeContext, losses: Losses, hasPreamble: boolean) {
    this.kernelChannel = kernelChannel;
    this.context = context;
    this.losses = losses;
    this.origin = losses.position;
    this.hasPreamble = hasPreamble;
  }

  keepTable(table: ReceivedTable): void {
    remember(this.tables, table.codeName, table, MOST_TABLES);
  }

  /** Whether a frame that resync found can be this stream's. One that goes back, and is no repeat, is the next one's. */
  admits({ position, checksum }: Header): boolean {
    const startsOver = position === 0 && this.losses.position > this.origin;
    return position >= this.expected || (this.checksums.get(position) === checksum && !startsOver);
  }

  /** True if the block was verified at once. */
  *accept(arrival: Arrival): Parsing<boolean> {
    const { header, payload, place } = arrival;
    // A second copy of a block may make up for a damaged one, as long as nothing after it has been delivered.
    const isSecondTry = header.position < this.expected && this.origin + header.position >= this.losses.position;
    if (isSecondTry) this.chain = undefined;
    if (header.position === this.expected || isSecondTry) {
      const isVerified = yield* this.deliver(arrival);
      yield* this.release(MOST_HELD);
      return isVerified;
    }
    if (this.held.length === 0) this.losses.noteFault(arrival.cause ?? disorder(header.position, this.expected, place));
    this.held.push({ ...arrival, payload: payload && copyBits(payload) });
    this.held.sort((left, right) => left.header.position - right.header.position);
    yield* this.release(MOST_HELD);
    return false;
  }

  /** Ends the stream, at its end mark or for want of one. */
  *close(endMark: EndHeader | undefined, place: ErrorPlace, cause: LopsidedError | undefined): Parsing {
    const { losses } = this;
    yield* this.release(0);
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

  /** Whether a frame after the end mark can be this stream's: a block that is still due, or the same mark again. */
  awaits({ type, position, checksum }: Header): boolean {
    const { endMark } = this;
    if (type === 'end') return position === endMark?.position && checksum === endMark.checksum;
    return endMark !== undefined && position >= this.expected && position < endMark.position;
  }

  /**
   * Goes on past the end mark, for a frame that `awaits` let in. Either the mark came early and nothing is lost, or
   * the frame is from a further stream whose start is lost. The two look the same, so the loss is reported as unknown.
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
      if (position > this.expected) this.chain = undefined;
      if (position >= this.expected) yield* this.deliver(arrival);
    }
  }

  private *deliver({ header, payload, place, cause }: Arrival): Parsing<boolean> {
    const { losses, context } = this;
    losses.noteFault(cause);
    context.claim(header.plainBytes, place);
    remember(this.checksums, header.position, header.checksum, MOST_CHECKSUMS);
    this.expected = header.position + header.plainBytes;
    if (this.chain !== undefined) this.chain = chainChecksum(this.chain, header.checksum);
    if (!payload) return false;
    let plain: Uint8Array;
    try {
      plain = yield* decodeHere(
        { header, table: this.tables.get(header.codeName), payload },
        this.kernelChannel,
        context,
      );
    } catch (error) {
      losses.noteFault(placed(error, place));
      return false;
    }
    losses.noteDelivery(this.origin + header.position, header.plainBytes);
    yield plain;
    return true;
  }
}
