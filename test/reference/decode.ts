// A whole input: "Between streams", and how each stream is recognised.
import { attempt, ByteReader, check, fromLittleEndian, join, LIMITS, startsWith } from './bytes.js';
import { type Channel, channelOf, describedChannel, NAMED_CHANNELS } from './channel.js';
import { type Codebook, movedCode, readBare, readCodebook } from './codebook.js';
import { englishCode } from './english.js';
import { type Group, MENDING_VERSION, PACKET_VERSION, readNamingLetters, Track } from './packets.js';
import {
  BitReader,
  type Format,
  fromUtf16,
  PACKED_MAGIC,
  PLAIN_VERSION,
  packedLetters,
  skipBlanks,
  textLetters,
} from './spellings.js';
import { preamble, readStream, type Stream, Tape } from './stream.js';

export type { Block, Stream } from './stream.js';

export interface ReferenceOptions {
  /** A name or JSON, for a channel that the input does not name. */
  channel?: unknown;
  /** The parsed JSON. */
  codebook?: unknown;
  bare?: boolean | undefined;
}

export interface PacketStream extends Pick<Stream, 'format' | 'channel' | 'blocks'> {
  groups: Group[];
}

interface Known {
  /** The user's and the codebook's. */
  channels: Channel[];
  codebook: Codebook | undefined;
}

function readPlain(tape: Tape, format: Format, { codebook }: Known): Stream {
  const { channel } = tape;
  return readStream(tape, format, (name) =>
    codebook?.name === name && [codebook.channel.name, 'binary'].includes(channel.name)
      ? codebook.channel.name === channel.name
        ? codebook
        : movedCode(codebook)
      : attempt(() => englishCode(channel, { fingerprint: name.toString(16).padStart(8, '0') })),
  );
}

function readPackets(track: Track, known: Known): PacketStream {
  const groups = track.readGroups();
  const inner = readStreams(new ByteReader(join(groups.map(({ data }) => data))), known);
  const blocks = inner.flatMap((stream) => {
    check(!('groups' in stream), 'packets inside packets');
    return stream.blocks;
  });
  return { format: track.format, channel: track.channel, groups, blocks };
}

function readPacked(source: ByteReader, known: Known): Stream | PacketStream {
  source.bytes(PACKED_MAGIC.length);
  const version = source.byte();
  check([PLAIN_VERSION, PACKET_VERSION, MENDING_VERSION].includes(version), 'unsupported version');
  const name = Buffer.from(source.bytes(fromLittleEndian(source.bytes(2)))).toString('latin1');
  const channel = known.channels.find((given) => given.name === name) ?? channelOf(name);
  if (version !== PLAIN_VERSION) return readPackets(new Track(source, channel, 'packed'), known);
  check(!channel.graph, 'a plain stream on a channel with state');
  const bits = new BitReader(source);
  const stream = readPlain(new Tape(channel, packedLetters(bits, channel)), 'packed', known);
  bits.checkPadding();
  return stream;
}

function guessRunLength(source: ByteReader): Channel {
  const nextRun = textLetters(source, channelOf(`rll:0,${LIMITS.longestRun}`));
  return channelOf(`rll:${nextRun()},${nextRun()}`);
}

function hasPreamble(source: ByteReader, channel: Channel): boolean {
  const next = textLetters(source, channel);
  return !channel.graph && preamble(channel).every((letter) => next() === letter);
}

function readText(source: ByteReader, known: Known): Stream | PacketStream {
  const likely = [...known.channels, ...NAMED_CHANNELS];
  const plainChannel = [...likely, attempt(() => guessRunLength(source.copy()))].find((channel) =>
    attempt(() => hasPreamble(source.copy(), channel)),
  );
  if (plainChannel) return readPlain(new Tape(plainChannel, textLetters(source, plainChannel)), 'text', known);

  const isLetter = known.channels.some(({ spellings }) => spellings.some((spelling) => spelling.startsWith('>')));
  if (!isLetter && source.input[source.offset] === '>'.charCodeAt(0)) while (source.byte() !== 0x0a);
  const named = (['rll', 'dna'] as const).flatMap(
    (family) => attempt(() => readNamingLetters(source.copy(), family)) ?? [],
  );
  // A packed stream may have lost its container. The first intact packet tells, and only what lies before it is read.
  let [best, bestEnd]: [Track | undefined, number] = [undefined, Infinity];
  for (const format of ['text', 'packed'] as const) {
    for (const channel of [...named, ...likely]) {
      const track = new Track(source, channel, format);
      const end = track.firstPacketEnd(bestEnd);
      if (end < bestEnd) [best, bestEnd] = [track, end];
    }
  }
  check(best, 'not a stream on a known channel');
  return readPackets(best, known);
}

function readStreams(source: ByteReader, known: Known): (Stream | PacketStream)[] {
  const ownSpellings = known.channels.flatMap(({ name, spellings }) => (/^\d|^graph/.test(name) ? spellings : []));
  const streams: (Stream | PacketStream)[] = [];
  for (;;) {
    const [last, end] = [streams.at(-1), source.offset];
    skipBlanks(source, ownSpellings);
    if (last && source.done) {
      check(source.offset === end || last.format === 'text' || 'groups' in last, 'blanks after a packed stream');
      return streams;
    }
    const isPacked = startsWith(source.input, source.offset, PACKED_MAGIC);
    streams.push(isPacked ? readPacked(source, known) : readText(source, known));
  }
}

/** Everything that a decoder learns, with one record for each stream. */
export function referenceRead(input: Uint8Array, options: ReferenceOptions = {}): (Stream | PacketStream)[] {
  const source = new ByteReader(fromUtf16(input));
  const codebook = options.codebook === undefined ? undefined : readCodebook(options.codebook);
  if (options.bare) {
    check(codebook, 'a bare message needs its codebook');
    return [readBare(source, codebook)];
  }
  const channels = [options.channel && describedChannel(options.channel), codebook?.channel];
  return readStreams(source, { channels: channels.filter((channel) => !!channel), codebook });
}

export function referenceDecode(input: Uint8Array, options: ReferenceOptions = {}): Uint8Array {
  return join(referenceRead(input, options).flatMap((stream) => stream.blocks.map((block) => block.plain)));
}
