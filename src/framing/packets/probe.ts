// Tells whether a packet stream starts here, and on which channel. Only an intact packet proves it, so the probe runs a
// scanner for each *guess* at the channel: those that an opening names, the user's, and the common ones.
import { type Channel, COMMON_CHANNELS, COMMON_STATE_CHANNELS, getChannel } from '../../channel/channel.js';
import { graphOf } from '../../channel/graph.js';
import type { Input, Wait } from '../../codec/input.js';
import { LopsidedError } from '../../errors.js';
import { containerAt, containerOf, type Format } from '../blocks/marks.js';
import { findOpenings, openingOf } from './opening.js';
import { type FoundPacket, Scanner } from './scanner.js';
import { Tape } from './tape.js';

export interface ReadOptions {
  /** The user's channel. */
  readonly channel?: Channel;
  /** Whether to tell of each group and its packets. */
  readonly inspects?: boolean;
  /** The offset of the first plain stream that shows in these bytes, or -1. It is asked only after damage. */
  readonly findPlainStream?: (bytes: Uint8Array) => number;
}

/** A packet stream that has been found, and not yet read. */
export interface PacketStream {
  readonly channel: Channel;
  readonly format: Format;
  /** In the input: of its opening if that is intact, and otherwise of its first intact packet. */
  readonly offset: number;
  /** How many bytes before it are more than damage to its own start explains. Reading it skips them. */
  readonly strayBytes: number;
  /** Whether those are the remains of another packet stream. Reading then tells of a loss. */
  readonly followsWreck?: boolean;
  readonly options: ReadOptions;
  readonly scanner: Scanner;
  readonly packets: readonly FoundPacket[];
}

interface Guess {
  readonly channel: Channel | string;
  readonly format: Format;
  /** Bytes from where the input stands to where its scanner starts. */
  readonly start: number;
  readonly lookAhead: number;
  readonly isNamed?: boolean;
  /** Made when first needed, since most guesses never are. Null if the name is that of no channel. */
  scanner?: Scanner | null;
}

/** The first intact packet must end within so many bytes, on the user's channel or one that an opening names. */
const LOOK_AHEAD = 2 ** 22;
/** The same for the common channels; and an opening must start within so many. */
export const SHORT_LOOK_AHEAD = 2 ** 18;
/** All scanners cover so many bytes before any goes further, and then four times as many. */
const FIRST_ROUND = 4096;
const MOST_OPENINGS = 8;
/** A few bytes can name a graph that takes seconds to solve. After graphs with this many edges, no more are tried. */
const MOST_NAMED_EDGES = 2 ** 14;
/** No stream has fewer packed bits, given the stream of blocks inside it. */
const FEWEST_BITS = 256;
const LINE_FEED = 0x0a;
const FASTA_HEADER = '>';

/** The length of the FASTA header that the input starts with, if any. */
function* headerLength(input: Input, given: Channel | undefined): Wait<number> {
  const isLetter = given?.spellings.some((spelling) => spelling.startsWith(FASTA_HEADER));
  if (isLetter || !(yield* input.need(1)) || input.bytes[0] !== FASTA_HEADER.charCodeAt(0)) return 0;
  for (let length = 1; length < FIRST_ROUND && (yield* input.need(length)); length++) {
    const byte = input.bytes[length - 1];
    if (byte === LINE_FEED) return length;
    // A packed stream may start with this byte if it has lost its container.
    if (byte < 0x09) break;
  }
  return 0;
}

/** Where the first sync mark of an undamaged stream stands on the scanner's tape. */
function firstMarkOf({ channel, format }: Scanner): number {
  return openingOf(channel).length + (format === 'packed' ? 8 * containerOf(channel).length : 0);
}

class Probe {
  /** The named ones come first. */
  private readonly guesses: Guess[];
  /** The edges of each graph that an opening has named. */
  private readonly namedEdges = new Map<Channel | string, number>();

  constructor(
    private readonly input: Input,
    private readonly options: ReadOptions,
    private readonly header: number,
  ) {
    const guess = (channels: (Channel | string)[], lookAhead: number): Guess[] =>
      (['text', 'packed'] as const).flatMap((format) =>
        channels.map((channel) => ({ channel, format, start: format === 'text' ? header : 0, lookAhead })),
      );
    this.guesses = [
      ...guess(options.channel ? [options.channel] : [], LOOK_AHEAD),
      ...guess([...COMMON_CHANNELS, ...COMMON_STATE_CHANNELS], SHORT_LOOK_AHEAD),
    ];
  }

  *run(): Wait<PacketStream | undefined> {
    const { input, guesses } = this;
    let [round, namedCount] = [FIRST_ROUND, 0];
    const openings = findOpenings(input, this.header, () => Math.min(round, SHORT_LOOK_AHEAD));
    for (;;) {
      while (namedCount < MOST_OPENINGS) {
        const { name, format, start } = openings.next().value ?? {};
        if (name === undefined) break;
        guesses.splice(namedCount++, 0, { channel: name, format, start, lookAhead: LOOK_AHEAD, isNamed: true });
      }
      let best: PacketStream | undefined;
      for (const guess of guesses) {
        // What was found may be a later stream, so the other guesses must cover all that lies before it.
        const found = this.scan(guess, best ? best.offset - input.offset : round);
        if (found?.strayBytes === 0 && found.packets[0].index === 0) return found;
        if (found && (!best || found.offset < best.offset)) best = found;
      }
      if (best) return { ...best, followsWreck: this.isAfterWreck(best) };
      if (guesses.every(({ lookAhead }) => lookAhead <= Math.min(round, input.length))) return undefined;
      if (input.length > round) round *= 4;
      else if (input.hasEnded) return undefined;
      else yield;
    }
  }

  private scannerFor({ channel: description, format, start, isNamed }: Guess): Scanner | null {
    const { input, namedEdges } = this;
    const edgesSoFar = [...namedEdges.values()].reduce((sum, edges) => sum + edges, 0);
    if (isNamed && !namedEdges.has(description) && edgesSoFar > MOST_NAMED_EDGES) return null;
    try {
      const channel = getChannel(description);
      if (isNamed) namedEdges.set(description, graphOf(channel).next.length);
      return new Scanner(input, channel, format, input.offset + start, this.options.inspects);
    } catch (error) {
      if (error instanceof LopsidedError) return null;
      throw error;
    }
  }

  /** Scans as far as `reach`, or to the end of a packet that starts just where a stream's first should. */
  private scan(guess: Guess, reach: number): PacketStream | undefined {
    if (guess.scanner === undefined) guess.scanner = this.scannerFor(guess);
    const { scanner } = guess;
    while (scanner?.backlog) {
      const scanned = scanner.tape.end.offset - this.input.offset;
      const waiting = scanner.unfinished[0]?.start;
      if (scanned >= guess.lookAhead || (scanned >= reach && !(waiting >= 0 && waiting === firstMarkOf(scanner))))
        break;
      const packets = scanner.scan();
      if (packets.length > 0) return this.streamOf(scanner, packets);
    }
    return undefined;
  }

  private streamOf(scanner: Scanner, packets: FoundPacket[]): PacketStream {
    const { input, options, header } = this;
    const { channel, format, tape } = scanner;
    const [{ index, start, end }] = packets;
    const place = tape.offsetBefore(start) - input.offset;
    const bytesPerBit = (tape.locate(end).offset - input.offset - place) / (end - start);
    // The most that the opening and the packets before this one can take, when damaged.
    const explained = 2 * bytesPerBit * (firstMarkOf(scanner) + index * (end - start)) + 8;
    const opening = this.guesses.findLast(
      (guess) => guess.isNamed && guess.channel === channel.name && guess.start <= place,
    )?.start;
    // Packet 0 follows its opening at once. If it does not, the opening is that of an earlier stream.
    const isOwn = opening !== undefined && (index > 0 || place - opening <= explained);
    const before = (isOwn ? opening : place) - header;
    const strayBytes = isOwn || before > explained ? before : 0;
    return { channel, format, offset: input.offset + header + before, strayBytes, options, scanner, packets };
  }

  /**
   * A stream with no intact packet still shows its opening or its first mark. A line of a channel's letters counts as
   * one too, unless the stream after it has parity: on a noisy line, that may be an operator's call.
   */
  private isAfterWreck({ offset, strayBytes, packets }: PacketStream): boolean {
    const { input, header, guesses } = this;
    const end = offset - input.offset;
    // Without an intact start, the stray bytes may be this stream's own first packets, swollen by a burst.
    const hasStart = packets[0].index === 0 || guesses.some(({ isNamed, start }) => isNamed && start === end);
    if (strayBytes === 0 || !hasStart) return false;
    // A descriptor starts with its count of parity packets.
    const hasParity = packets[0].index > 0 || packets[0].payload[0] > 0;
    const showsStream = ({ scanner, isNamed, format, start }: Guess): boolean => {
      if (!scanner || start >= end) return false;
      const mark = firstMarkOf(scanner);
      // Text passes over foreign characters, so the mark that was seen may be that of the stream after them.
      if ((isNamed || scanner.firstMark === mark) && scanner.tape.offsetBefore(mark) < offset) return true;
      if (hasParity || format === 'packed' || input.bytes[end - 1] !== LINE_FEED) return false;
      const line = new Tape(input, scanner.channel, format, input.offset + header);
      line.extend(offset);
      return line.end.bits >= FEWEST_BITS && line.end.foreignBytes < strayBytes / 8;
    };
    return containerAt(input.bytes, 0) !== undefined || guesses.some(showsStream);
  }
}

/** Undefined if no packet stream starts here. It skips no input, and returns as soon as one intact packet is in. */
export function* probePackets(input: Input, options: ReadOptions = {}): Wait<PacketStream | undefined> {
  return yield* new Probe(input, options, yield* headerLength(input, options.channel)).run();
}
