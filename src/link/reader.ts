// The receiving end of a link: a reader of blocks that also knows streams wrapped in packets. link.ts is the other end.
//
// The reader of blocks leads. Where no plain stream opens, it asks here whether packets do; their bytes are then fed
// to a second parser of blocks, whose output counts as part of the whole.
import { type Channel, getChannel, isBuiltIn } from '../channel/channel.js';
import { hasState } from '../channel/graph.js';
import { sharedCodeOf } from '../codebook/compile.js';
import { checkDecodeOptions, type DecoderSettings, type ReaderOptions } from '../codec/decode/settings.js';
import { finish, Input, type Wait } from '../codec/input.js';
import { StreamReader } from '../codec/reader.js';
import { LopsidedError, refuseOption } from '../errors.js';
import { containerAt } from '../framing/blocks/marks.js';
import { findPlainStream, holdsFrame, SHORTEST_STREAM } from '../framing/blocks/recovery/resync.js';
import type { Host, Parsing, ReaderHooks, WrapperParser, Wrappers } from '../framing/framing.js';
import { findOpenings } from '../framing/packets/opening.js';
import { type PacketStream, probePackets } from '../framing/packets/probe.js';
import { type PacketEvent, readPackets } from '../framing/packets/reader.js';
import { checkKeys } from '../text/options.js';
import { INNER_CHANNEL, LINK_KEYS } from './writer.js';

/** What noise did to a stream of packets. */
export interface Repair {
  readonly arrivedPackets: number;
  readonly lostPackets: number;
  /** The bytes of lost packets that parity gave back. */
  readonly repairedBytes: number;
  /** Bytes of the input that were passed over: foreign characters, repeats, and noise around the stream. */
  readonly skippedBytes: number;
  /** How many more packets the worst-hit group could have lost. It is negative if that group was past repair. */
  readonly margin: number;
}

export interface DecodeOptions extends ReaderOptions {
  /** Called at the end of each stream of packets that arrived damaged, and again if a few stray letters end the input. */
  readonly onRepair?: (repair: Repair) => void;
}

export interface LinkReaderHooks extends Omit<ReaderHooks, 'wrappers'> {
  /** Sees what happens in a stream of packets, with a word on each group. */
  readonly observePackets?: (event: PacketEvent, stream: PacketStream) => void;
}

const DECODE_KEYS = [...LINK_KEYS, 'maxOutputLength', 'recover', 'onRepair'];
/** More than the opening of any stream of packets takes. */
const OPENING_BYTES = 4096;

/** Runs a parser until it needs more input. */
function* untilStarved(parsing: Parsing): Parsing {
  for (let piece = parsing.next().value; piece; piece = parsing.next().value) yield piece;
}

/** Feeds what the packets deliver to a parser of blocks. A hole is simply left out: the blocks' checks will find it. */
function* unwrap(stream: PacketStream, host: Host, hooks: LinkReaderHooks, onEnd: (repair: Repair) => void): Parsing {
  let inner = new Input();
  let parsing = host.parse(inner);
  let { strayBytes, followsWreck } = stream;
  for (const event of readPackets(stream)) {
    if (event) hooks.observePackets?.(event, stream);
    if (!event) yield;
    else if (event.kind === 'loss') {
      // The loss of a whole stream comes first, and leaves no hole in this one.
      if (followsWreck) host.lose(event.error);
      else host.fault(event.error);
      followsWreck = false;
    } else if (event.kind === 'data') {
      inner.append(event.bytes);
      yield* untilStarved(parsing);
    } else if (event.kind === 'end') {
      inner.hasEnded = true;
      yield* untilStarved(parsing);
      const { arrivedPackets, lostPackets, repairedBytes, foreignBytes, repeatedBytes, margin } = event.report;
      const skippedBytes = foreignBytes + repeatedBytes + strayBytes;
      onEnd({ arrivedPackets, lostPackets, repairedBytes, skippedBytes, margin });
      // Another stream may follow a damaged end.
      [inner, strayBytes] = [new Input(), 0];
      parsing = host.parse(inner);
    }
  }
}

/** For input in which no packet was found: the error, if it starts as a stream of packets does. */
function whyNoPackets(input: Input, given: Channel | undefined): LopsidedError | undefined {
  const opening = findOpenings(input, 0, () => OPENING_BYTES).next().value;
  if (opening?.start !== 0 || holdsFrame(input.bytes.subarray(0, OPENING_BYTES), given)) return undefined;
  if (hasState(opening) && !isBuiltIn(opening) && opening.name !== given?.name) {
    return new LopsidedError(
      'WRONG_CHANNEL',
      'the stream is on a custom channel with state; give the one it was sent on',
    );
  }
  return new LopsidedError('BAD_PACKETS', 'the damage is past repair: no packet is intact');
}

/** The packet layer, as the reader of blocks sees it. */
class PacketWrappers implements Wrappers {
  /** The latest stream of packets: what was done to it, and the offset of its end. */
  private latest: { repair: Repair; end: number } | undefined;

  constructor(
    private readonly channel: Channel | undefined,
    private readonly onRepair: DecodeOptions['onRepair'],
    private readonly hooks: LinkReaderHooks,
  ) {}

  *open(input: Input, mayFollowNoise: boolean): Wait<WrapperParser | undefined> {
    const { channel, hooks } = this;
    const stream = yield* probePackets(input, {
      channel,
      inspects: hooks.observePackets !== undefined,
      findPlainStream: (bytes) => findPlainStream(bytes, channel),
    });
    if (!stream) {
      const error = whyNoPackets(input, channel);
      if (error) throw error;
      return this.isStrayTail(input) ? () => this.skipTail(input) : undefined;
    }
    // Noise before the packets may be passed over, but what may be a stream with a damaged start must not be.
    const stray = input.bytes.subarray(0, stream.offset - input.offset);
    const mayHideStream = stream.strayBytes >= SHORTEST_STREAM;
    if (mayHideStream && holdsFrame(stray, channel)) return undefined;
    const followsWreck = stream.followsWreck || (mayHideStream && !mayFollowNoise);
    return (host) => this.read({ ...stream, followsWreck }, input, host);
  }

  find(bytes: Uint8Array): number | undefined {
    return finish(probePackets(Input.of(bytes), { channel: this.channel }))?.offset;
  }

  private *read(stream: PacketStream, input: Input, host: Host): Parsing {
    let repair: Repair | undefined;
    yield* unwrap(stream, host, this.hooks, (ended) => {
      repair = ended;
      if (ended.lostPackets + ended.skippedBytes > 0) this.onRepair?.(ended);
    });
    this.latest = repair && { repair, end: input.offset };
  }

  /** Whether all that follows a stream with parity is too short to be another, as a sign-off or an added letter is. */
  private isStrayTail(input: Input): boolean {
    if (!this.latest || !input.hasEnded || containerAt(input.bytes, 0)) return false;
    const { repair, end } = this.latest;
    return repair.margin + repair.lostPackets > 0 && input.offset + input.length - end < SHORTEST_STREAM;
  }

  private skipTail(input: Input): [] {
    const skippedBytes = input.length;
    input.skip(skippedBytes);
    if (this.latest) this.onRepair?.({ ...this.latest.repair, lostPackets: 0, repairedBytes: 0, skippedBytes });
    return [];
  }
}

/** A codebook for `binary` may serve a stream on any channel, inside its packets. */
function checkReaderOptions(options: DecodeOptions): DecoderSettings {
  const { codebook, channel, bare, onRepair } = checkKeys(options, DECODE_KEYS);
  if (onRepair !== undefined && typeof onRepair !== 'function') refuseOption('onRepair must be a function');
  const isInner =
    codebook !== undefined && channel !== undefined && !bare && sharedCodeOf(codebook).channel.name === INNER_CHANNEL;
  if (!isInner) return checkDecodeOptions(options);
  return { ...checkDecodeOptions({ ...options, channel: undefined }), channel: getChannel(channel) };
}

export class LinkReader extends StreamReader {
  constructor(options: DecodeOptions = {}, hooks: LinkReaderHooks = {}) {
    const settings = checkReaderOptions(options);
    super(settings, { ...hooks, wrappers: new PacketWrappers(settings.channel, options.onRepair, hooks) });
  }
}
