// The input as packed bits, whichever its format. Text loses its blanks and foreign characters on the way, so the tape
// also remembers where in the input each bit came from. It reads ahead in the input, and never skips any.
import { type Channel, getChannel, runLimitsOf } from '../../channel/channel.js';
import { packingOf } from '../../channel/packing.js';
import { textAliasesOf, trieOf } from '../../channel/spelling.js';
import { ByteQueue } from '../../codec/byte-queue.js';
import type { Input } from '../../codec/input.js';
import { layOut, memoryUpTo, packetKernel } from '../../kernel/packets.js';
import { encodeUtf8 } from '../../platform/bytes.js';
import type { Format } from '../blocks/marks.js';

/** A place in the input, and the state of the reading there. */
export interface Place {
  readonly offset: number;
  readonly bits: number;
  readonly foreignBytes: number;
  /** In the trie. */
  readonly row: number;
}

/** Text is read in slices of this size, and the start of each is kept, so that finding a bit rereads only one. */
const SLICE_BYTES = 4096;

// The trie has a row of 256 entries for each start of a spelling, the empty one first. An entry holds the packed bits
// of the letter that this byte completes, their number times 2^8, this flag, and the next row times 2^16.
const FOREIGN = 1 << 12;

const tries = new WeakMap<Channel, Int32Array>();

function buildTrie(channel: Channel): Int32Array {
  const { skipped, aliases } = textAliasesOf(channel);
  const letters = packingOf(channel).map(({ value, length }) => value | (length << 8));
  const meanings = [...letters, ...aliases.map(([, letter]) => letters[letter])];
  const edges = trieOf([...channel.spellings.map(encodeUtf8), ...aliases.map(([spelling]) => spelling), ...skipped]);
  const entryOf = (edge: number): number => (edge > 0 ? edge << 16 : (meanings[~edge] ?? 0));
  return Int32Array.from(edges, (edge, index) => {
    if (edge) return entryOf(edge);
    // Within a spelling a blank changes nothing, nor does a foreign byte. One that can start a spelling starts it.
    const [atStart, stay] = [edges[index & 255], (index >> 8) << 16];
    return atStart ? (entryOf(atStart) ? entryOf(atStart) | FOREIGN : stay) : stay | FOREIGN;
  });
}

export class Tape {
  /** The whole bytes of the tape. Its owner skips those that it has done with. */
  readonly queue = new ByteQueue();
  /** The bits after those. */
  partial = 0;
  /** How far the input has been read. */
  end: Place;
  private readonly trie: Int32Array | undefined;
  private readonly longestSpelling: number = 1;
  /** The spellings of the bits 0 and 1, if each is one byte. */
  private readonly glyphs: ArrayLike<number> = [0, 0];
  private readonly slices: Place[] = [];

  constructor(
    private readonly input: Input,
    channel: Channel,
    format: Format,
    private readonly origin: number,
  ) {
    this.end = { offset: origin, bits: 0, foreignBytes: 0, row: 0 };
    if (format === 'packed') return;
    // A track is read cell by cell, so that a run which breaks the limits spoils nothing but its packet.
    const alphabet = runLimitsOf(channel) ? getChannel('binary') : channel;
    this.trie = tries.get(alphabet) ?? buildTrie(alphabet);
    tries.set(alphabet, this.trie);
    const text = encodeUtf8(alphabet.spellings.join(''));
    if (text.length === 2) this.glyphs = text;
    this.longestSpelling = Math.max(...alphabet.spellings.map((spelling) => encodeUtf8(spelling).length));
  }

  /** Reads on, as far as the offset `limit`. */
  extend(limit: number): void {
    const { input, queue, slices } = this;
    while (slices[0]?.offset < input.offset) slices.shift();
    if (!this.trie) {
      queue.append(input.bytes.subarray(this.end.offset - input.offset, limit - input.offset));
      this.end = { ...this.end, offset: limit, bits: 8 * (limit - this.origin) };
    }
    while (this.end.offset < limit) {
      if (!(this.end.offset - slices[slices.length - 1]?.offset < SLICE_BYTES)) slices.push(this.end);
      const [end, bytes] = this.read(this.end, Math.min(limit, this.end.offset + SLICE_BYTES), 2 ** 30);
      queue.append(bytes.subarray(0, -1));
      this.partial = bytes[bytes.length - 1];
      this.end = end;
    }
  }

  /** The place after the first `bits` bits, and the rest of their letter or byte; or the oldest that is still known. */
  locate(bits: number): Place {
    const { input, slices, end } = this;
    if (!this.trie) return { ...end, offset: Math.max(input.offset, this.origin + Math.ceil(bits / 8)) };
    const known = slices.filter(({ offset }) => offset >= input.offset);
    const from = known.findLast((slice) => slice.bits < bits) ?? known[0] ?? end;
    if (from.bits >= bits) return from;
    return this.read(from, Math.min(end.offset, from.offset + 2 * SLICE_BYTES), bits - from.bits)[0];
  }

  /** The offset of the letter or byte that holds this bit. Blanks and foreign bytes may come before it. */
  offsetBefore(bit: number): number {
    const before = this.locate(bit);
    const earliest = this.locate(bit + 1).offset - this.longestSpelling;
    // Junk may have merged with the letter, which then does not start at this bit.
    return Math.max(this.input.offset, earliest, this.trie && before.bits === bit ? before.offset : 0);
  }

  /** The offset before which the input may be skipped, if the place after `bits` bits is still to be found. */
  keepFrom(bits: number): number {
    if (!this.trie) return this.locate(bits).offset;
    return Math.max(this.input.offset, this.slices.findLast((slice) => slice.bits < bits)?.offset ?? 0);
  }

  /** Reads text until `wanted` more bits are there. The bytes are a view, and the last of them is unfinished. */
  private read(from: Place, limit: number, wanted: number): [Place, Uint8Array] {
    const { input } = this;
    const kernel = packetKernel();
    const [text, trie] = layOut(this.trie as Int32Array);
    const bits = text + limit - from.offset;
    const memory = memoryUpTo(bits + limit - from.offset);
    memory.set(input.bytes.subarray(from.offset - input.offset, limit - input.offset), text);
    const start = from.bits % 8;
    const stop = kernel.readText(
      text,
      bits,
      bits,
      start,
      start + wanted,
      this.partial,
      from.row,
      trie,
      this.glyphs[0],
      this.glyphs[1],
    );
    const place = {
      offset: from.offset + stop - text,
      bits: from.bits + kernel.textBits.value - start,
      foreignBytes: from.foreignBytes + kernel.foreignBytes.value,
      row: kernel.textRow.value,
    };
    return [place, memory.subarray(bits, bits + (kernel.textBits.value >> 3) + 1)];
  }
}
