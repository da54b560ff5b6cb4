// Follows the packets on one tape, for as long as nothing else can lie between them. At a gap that could hide another
// stream it stops, and leaves the input there for the finder.
import type { Wait } from '../../codec/input.js';
import type { Notation, Tape } from '../../medium/tape.js';
import { copyBytes } from '../../platform/bytes.js';
import { isLineEnd } from '../../text/ascii.js';
import { SHORTEST_STREAM } from '../losses.js';
import { type Hit, LOOSE_BITS, type Scanner } from '../scanner.js';
import { digitsOfEnding, digitsOfPackets } from './copies.js';
import type { PacketInfo } from './group.js';
import { type ReadPacket, Shaper } from './shaper.js';

/** No stream has fewer packed bits. */
const FEWEST_BITS = 256;
/** The trail is given up after a gap of so many packets; or of so many, if the input has run dry. */
const MOST_MISSING = 16;
const MOST_MISSING_WHEN_DRY = 1.5;
/** Damage may add so many bytes after a packet. */
const SLACK_BYTES = 32;

/** Where a trail stopped. */
export interface Stop {
  readonly notation: Notation;
  /** The input from the start of the last packet up to there. */
  readonly bytes: Uint8Array;
  /** Whether the stream's last letters stood there undamaged, with nothing else on their line. */
  readonly isClean: boolean;
  /** How many of the following bytes are known to be the stream's last letters, and how many more may be its own. */
  readonly knownTailBytes: number;
  readonly possibleTailBytes: number;
  /** What one packet takes. */
  readonly packetBytes: number;
  readonly foreignBytes: number;
}

export class Trail {
  readonly tape: Tape;
  /** The packet in hand, and the one before it. */
  hit: Hit<ReadPacket>;
  previous: Hit<ReadPacket> | undefined;
  /** Whether some packets are missing with no letters in their place. They may have been moved, and still come. */
  hasCuts = false;
  private readonly shaper: Shaper;
  private readonly ahead: Hit<ReadPacket>[];
  /** The most bits that one of the latest packets took. */
  private packetBits: number;
  private readonly foreignBefore: number;

  constructor(
    private readonly scanner: Scanner<ReadPacket>,
    hits: readonly Hit<ReadPacket>[],
  ) {
    this.tape = scanner.tape;
    this.shaper = Shaper.of(this.tape.notation.kernelChannel.channel);
    [this.hit] = hits;
    this.ahead = hits.slice(1).reverse();
    this.packetBits = this.hit.end - this.hit.start;
    this.foreignBefore = this.tape.locate(this.hit.start + 1).foreignBytes;
  }

  /** Goes on to the next packet. False if the trail stops first. */
  *advance(): Wait<boolean> {
    const { scanner, tape, hit, ahead } = this;
    const { input } = tape;
    while (ahead.length === 0) {
      input.skipTo(tape.sliceBefore(hit.start).offset);
      const isDry = scanner.backlog === 0;
      if (isDry && input.hasEnded) return false;
      if (this.mayHide(tape.end.bits + 1, isDry ? MOST_MISSING_WHEN_DRY : MOST_MISSING)) return false;
      if (isDry) yield;
      else ahead.push(...scanner.scan().reverse());
    }
    const next = ahead[ahead.length - 1];
    const isSameGroup = next.found.tag === hit.found.tag;
    const missing = isSameGroup ? Math.max(0, next.found.index - hit.found.index - 1) : 0;
    // Damage may make the missing packets twice as long.
    if (this.mayHide(next.start, 2 * missing)) return false;
    this.hasCuts ||= next.start - hit.end < (missing * this.packetBits) / 2;
    this.packetBits = Math.max(isSameGroup ? this.packetBits : 0, next.end - next.start);
    this.previous = hit;
    this.hit = next;
    ahead.pop();
    return true;
  }

  /** A copy of the input between two positions on the tape. */
  bytesBetween(start: number, end: number): Uint8Array {
    const { tape } = this;
    return copyBytes(tape.input.between(tape.locate(start).offset, tape.locate(end).offset));
  }

  /** The packet in hand, for an inspection. */
  describe(): PacketInfo {
    const { shaper, hit } = this;
    const { cost } = shaper.measure(shaper.write([hit.found]), shaper.graph.home);
    return { index: hit.found.index, offset: this.tape.offsetOf(hit.start), size: hit.found.payload.length, cost };
  }

  /** Leaves the input after the packet in hand. Its group has `missing` later packets. `isFinal` means that it ends the stream. */
  *stop(missing: number, isFinal: boolean): Wait<Stop> {
    const { tape, hit } = this;
    const { input, notation } = tape;
    const end = isFinal ? yield* this.findEnd() : undefined;
    // Letters that run on may be those of the next stream, standing in for some that were dropped.
    const isClean = end !== undefined && (notation.spelling.hasEnvelope || isLineEnd(input.between(end, end + 1)[0]));
    const start = tape.offsetOf(hit.start);
    const { offset: packetEnd, foreignBytes } = tape.locate(hit.end);
    const offset = isClean ? end : Math.max(start + 1, tape.locate(hit.end - LOOSE_BITS).offset);
    const bytesPerBit = (packetEnd - start) / (hit.end - hit.start);
    const owedBits = missing * this.packetBits + LOOSE_BITS + this.shaper.wayHome(hit.found.node).length;
    const bytes = copyBytes(input.between(start, offset));
    input.skipTo(offset);
    return {
      notation,
      bytes,
      isClean,
      knownTailBytes: (end ?? offset) - offset,
      possibleTailBytes: end === undefined ? 2 * owedBits * bytesPerBit + SLACK_BYTES : 0,
      packetBytes: this.packetBits * bytesPerBit,
      foreignBytes: Math.max(0, foreignBytes - this.foreignBefore),
    };
  }

  /** Whether the tape between the packet in hand and this position has room for a stream, besides so many packets. */
  private mayHide(position: number, packets: number): boolean {
    const { tape, hit } = this;
    const explained = this.shaper.wayHome(hit.found.node).length + packets * this.packetBits;
    if (position - hit.end - explained >= FEWEST_BITS) return true;
    if (tape.end.foreignBytes - tape.sliceBefore(hit.end).foreignBytes < SHORTEST_STREAM) return false;
    const after = position > tape.end.bits ? tape.end : tape.locate(position + 1);
    return after.foreignBytes - tape.locate(hit.end).foreignBytes >= SHORTEST_STREAM;
  }

  /** The offset after a stream whose final packet is in hand, if its last letters are just what the writer put there. */
  private *findEnd(): Wait<number | undefined> {
    const { tape, hit, scanner } = this;
    const { input, notation } = tape;
    const { hasEnvelope } = notation.spelling;
    const { version, isMended, node } = hit.found;
    const packet = digitsOfPackets([hit.found], notation);
    // Letters may have been added to a mended packet, or dropped from it.
    const home = isMended ? hit.end + this.shaper.wayHome(node).length : hit.start + packet.length;
    const ending = digitsOfEnding(notation, version, home);
    const sent = packet + ending;
    const end = home + ending.length;
    // Text has a line feed to come, which is worth waiting for.
    while (tape.end.bits < end || (!hasEnvelope && tape.locate(end).offset === input.end)) {
      if (scanner.backlog > 0) tape.extend(Math.min(input.end, tape.end.offset + sent.length));
      else if (input.hasEnded) break;
      else yield;
    }
    const tail = sent.slice(-2 * LOOSE_BITS);
    const { offset, foreignBytes } = tape.locate(end);
    const isUnbroken = foreignBytes === tape.locate(end - tail.length).foreignBytes;
    return isUnbroken && tape.digitsAt(end - tail.length, end) === tail ? offset : undefined;
  }
}
