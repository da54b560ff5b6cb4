// Finds the next intact packet, and with it the channel. Only an intact packet proves a channel, so the search runs a
// scanner for each *guess*: the channel of the latest packets, those that openings name, the user's, and the common ones.
import { type Channel, COMMON_CHANNELS, COMMON_STATE_CHANNELS, getChannel, isBuiltIn } from '../../channel/channel.js';
import { graphOf, hasState } from '../../channel/graph.js';
import type { Input, Wait } from '../../codec/input.js';
import { LopsidedError, resultOrError } from '../../errors.js';
import { kernelChannelOf } from '../../kernel/channel.js';
import { SPELLINGS } from '../../medium/media.js';
import type { Spelling } from '../../medium/medium.js';
import { type Notation, Tape } from '../../medium/tape.js';
import { PACKET_VERSION } from '../container.js';
import { type Gap, type Match, type Parsing, type Search, SHORT_REACH, type Sign } from '../framing.js';
import { FIRST_SCAN_BYTES, type Hit, Scanner } from '../scanner.js';
import { digitsOfOpening } from './copies.js';
import type { Reserve } from './mender.js';
import { isWorthSolving, type Opening, OpeningFinder } from './opening.js';
import { type ReadPacket, Shaper } from './shaper.js';

/** Where a reader can start: a scanner, and the first packets that it found. */
export interface Entry {
  readonly scanner: Scanner<ReadPacket>;
  readonly hits: readonly Hit<ReadPacket>[];
  /** As in the match. */
  readonly offset: number;
  readonly lead: number;
}

interface Guess {
  readonly channel: Channel | string;
  readonly spelling: Spelling;
  readonly origin: number;
  /** The opening that named it, if one did. */
  readonly opening?: Opening;
  /** Made when first needed, since most guesses never are. Null if the name is that of no channel. */
  scanner?: Scanner<ReadPacket> | null;
  match?: Match | undefined;
}

/** On a channel that is known or named, a search without recovery goes on for so many bytes. */
const LONG_REACH = 2 ** 22;
const MOST_OPENINGS = 8;
/** A few bytes can name a graph that takes long to solve. After graphs with this many edges, no more are tried. */
const MOST_NAMED_EDGES = 2 ** 14;

export class PacketSearch implements Search {
  reach: number;
  private readonly origin: number;
  private readonly openings: OpeningFinder;
  private firstOpening: Opening | undefined;
  /** The guesses that openings have named, and all the others. */
  private readonly named: Guess[] = [];
  private readonly others: Guess[];
  /** The edges of each graph that an opening has named. */
  private readonly namedEdges = new Map<Channel | string, number>();

  constructor(
    private readonly input: Input,
    private readonly given: Channel | undefined,
    latest: Notation | undefined,
    private readonly reserve: Reserve,
    private readonly read: (entry: Entry, gap: Gap) => Parsing,
  ) {
    const { offset: origin } = input;
    this.origin = origin;
    this.openings = new OpeningFinder(input);
    this.reach = origin + ((given ?? latest) ? LONG_REACH : SHORT_REACH);
    const guess = (channels: (Channel | string)[]): Guess[] =>
      SPELLINGS.flatMap((spelling) => channels.map((channel) => ({ channel, spelling, origin })));
    this.others = [
      ...(latest ? [{ channel: latest.kernelChannel.channel, spelling: latest.spelling, origin }] : []),
      ...guess(given ? [given] : []),
      ...guess([...COMMON_CHANNELS, ...COMMON_STATE_CHANNELS]),
    ];
  }

  // biome-ignore lint/correctness/useYield: this search never waits
  *upTo(limit: number): Wait<Match | undefined> {
    this.addOpenings(limit + FIRST_SCAN_BYTES);
    let earliest: Match | undefined;
    for (const guess of [...this.named, ...this.others]) {
      const bound = earliest ? earliest.offset - 1 : limit;
      if (bound < this.origin) break;
      guess.match ??= this.scan(guess, bound + 1);
      if (guess.match && guess.match.offset <= bound) earliest = guess.match;
    }
    return earliest;
  }

  /** A stream with no intact packet still shows its opening, or its first mark. */
  signBefore(end: number): Sign | undefined {
    const { firstOpening: opening, origin: offset } = this;
    if (opening && opening.end <= end) {
      const isUnknown = hasState(opening) && !isBuiltIn(opening) && opening.name !== this.given?.name;
      const problem = 'the stream is on a custom channel with state; give the one it was sent on';
      if (isUnknown) return { error: new LopsidedError('WRONG_CHANNEL', problem, { offset }), isCertain: true };
    } else {
      const showsMark = ({ scanner }: Guess): boolean => {
        if (scanner?.firstMark === undefined) return false;
        const { tape, firstMark } = scanner;
        // Text passes over foreign characters, so the mark that was seen may be that of the stream after them.
        return firstMark === digitsOfOpening(tape.notation, PACKET_VERSION).length && tape.offsetOf(firstMark) < end;
      };
      if (!this.others.some(showsMark)) return undefined;
    }
    const problem = 'the damage is past repair: a stream has no intact packet';
    return { error: new LopsidedError('BAD_PACKETS', problem, { offset }), isCertain: true };
  }

  private addOpenings(limit: number): void {
    for (let opening = this.openings.next(limit); opening; opening = this.openings.next(limit)) {
      const { name: channel, spelling, offset: origin } = opening;
      this.firstOpening ??= opening;
      // The letters of some channels spell openings all the time, so the first is kept, along with the latest.
      if (this.named.push({ channel, spelling, origin, opening }) > MOST_OPENINGS) this.named.splice(1, 1);
      this.reach = this.origin + LONG_REACH;
    }
  }

  private scannerFor({ channel: description, spelling, origin, opening }: Guess): Scanner<ReadPacket> | null {
    const { input, namedEdges } = this;
    const edgesSoFar = [...namedEdges.values()].reduce((sum, edges) => sum + edges, 0);
    if (opening && !namedEdges.has(description) && edgesSoFar > MOST_NAMED_EDGES) return null;
    const scanner = resultOrError(() => {
      const channel = getChannel(description);
      if (opening) namedEdges.set(description, graphOf(channel).next.length);
      const tape = new Tape(input, { spelling, kernelChannel: kernelChannelOf(channel) }, origin);
      return new Scanner(tape, Shaper.of(channel).quarry(this.reserve));
    });
    return scanner instanceof LopsidedError ? null : scanner;
  }

  private scan(guess: Guess, limit: number): Match | undefined {
    if (guess.scanner === undefined) {
      if (guess.opening && !isWorthSolving(guess.opening, this.input)) return undefined;
      guess.scanner = this.scannerFor(guess);
    }
    const hits = guess.scanner?.scanTo(limit) ?? [];
    return guess.scanner && hits.length > 0 ? this.matchOf(guess.scanner, hits) : undefined;
  }

  private matchOf(scanner: Scanner<ReadPacket>, hits: readonly Hit<ReadPacket>[]): Match {
    const { tape } = scanner;
    const [{ found, start, end }] = hits;
    const opening = digitsOfOpening(tape.notation, found.version);
    const hasOpening = found.index === 0 && tape.digitsAt(start - opening.length, start) === opening;
    const offset = tape.offsetOf(hasOpening ? start - opening.length : start);
    const bytesPerBit = (tape.locate(end).offset - tape.offsetOf(start)) / (end - start);
    // Damage may make the opening and the packets before this one twice as long.
    let lead = hasOpening ? 0 : 2 * bytesPerBit * (opening.length + found.index * (end - start)) + 8;
    // A burst may swell them further, so an opening that no first packet follows is this stream's, however far back.
    const own = this.named.findLast(
      ({ channel, origin }) => channel === tape.notation.kernelChannel.channel.name && origin <= offset,
    );
    if (own && found.index > 0) lead = Math.max(lead, offset - own.origin);
    return { offset, lead, read: (gap) => this.read({ scanner, hits, offset, lead }, gap) };
  }
}
