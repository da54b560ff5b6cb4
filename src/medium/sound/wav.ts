// WAV files, as they arrive: the header that is written, and a reader that never needs to know where the sound ends.
import { ByteQueue } from '../../codec/byte-queue.js';
import { LopsidedError } from '../../errors.js';
import { adviseConversion, isWav, otherSoundError } from './kinds.js';

export const SAMPLE_RATE = 8000;
const LOWEST_RATE = 6000;
const HIGHEST_RATE = 384_000;
const MOST_CHANNELS = 64;

const RIFF_BYTES = 12;
const CHUNK_HEAD_BYTES = 8;
/** Offsets in the `fmt ` chunk. */
const FORMAT = { tag: 0, channels: 2, rate: 4, byteRate: 8, frameBytes: 12, bits: 14, end: 16, subformat: 24 };
const LONGEST_FORMAT = 1024;
const INTEGER = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
const COMPRESSED: Readonly<Record<number, string>> = {
  2: 'ADPCM',
  6: 'A-law',
  7: 'µ-law',
  17: 'ADPCM',
  49: 'GSM',
  85: 'MP3',
};
/** A program that writes to a pipe cannot know the length, and gives 0 or a number near 2^31 or 2^32. */
const LEAST_UNKNOWN_LENGTH = 0x7fff_0000;
/** A float beyond this is damage, and would drown all that is near it. Some programs scale floats as 32-bit integers. */
const LOUDEST = 2 ** 31;

/** The length that sox gives in a pipe, and takes to mean "up to the end of the file". */
const OPEN_LENGTH = 0x7fff_f000;
const HEADER_BYTES = 44;

/** The header for one channel of 16 bits, in a file of so many bytes if that is known. */
export function wavHeader(fileBytes = Number.POSITIVE_INFINITY, rate = SAMPLE_RATE): Uint8Array {
  const dataBytes = Math.min(OPEN_LENGTH, fileBytes - HEADER_BYTES);
  const text = (name: string): number[] => Array.from(name, (character) => character.charCodeAt(0));
  const short = (value: number): number[] => [value & 0xff, (value >>> 8) & 0xff];
  const long = (value: number): number[] => [...short(value), ...short(value >>> 16)];
  const format = [short(INTEGER), short(1), long(rate), long(2 * rate), short(2), short(16)].flat();
  const riff = [text('RIFF'), long(dataBytes + HEADER_BYTES - CHUNK_HEAD_BYTES), text('WAVE')];
  return Uint8Array.from([...riff, text('fmt '), long(format.length), format, text('data'), long(dataBytes)].flat());
}

/** Samples from -1 to 1, as the data that follows `wavHeader`. */
export function wavData(pieces: readonly Float32Array[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * pieces.reduce((count, { length }) => count + length, 0)));
  let offset = 0;
  for (const samples of pieces) {
    for (let index = 0; index < samples.length; index++, offset += 2) {
      view.setInt16(offset, Math.round(0x7fff * samples[index]), true);
    }
  }
  return new Uint8Array(view.buffer);
}

/** A stretch of sound, with its channels mixed into one. */
export interface Sound {
  readonly rate: number;
  readonly samples: Float32Array;
}

type SampleReader = (view: DataView, offset: number, isLittle: boolean) => number;

const sane = (sample: number): number => (Math.abs(sample) <= LOUDEST ? sample : 0);

/** By the format's tag, and then by the bytes in a sample. */
const SAMPLE_READERS: Readonly<Record<number, Readonly<Record<number, SampleReader>>>> = {
  [INTEGER]: {
    1: (view, offset) => (view.getUint8(offset) - 2 ** 7) / 2 ** 7,
    2: (view, offset, isLittle) => view.getInt16(offset, isLittle) / 2 ** 15,
    3: (view, offset, isLittle) =>
      (view.getInt8(offset + (isLittle ? 2 : 0)) * 2 ** 16 + view.getUint16(offset + (isLittle ? 0 : 1), isLittle)) /
      2 ** 23,
    4: (view, offset, isLittle) => view.getInt32(offset, isLittle) / 2 ** 31,
  },
  [FLOAT]: {
    4: (view, offset, isLittle) => sane(view.getFloat32(offset, isLittle)),
    8: (view, offset, isLittle) => sane(view.getFloat64(offset, isLittle)),
  },
};

interface Layout {
  readonly rate: number;
  readonly channels: number;
  readonly sampleBytes: number;
  readonly read: SampleReader;
}

function refuse(problem: string): never {
  throw new LopsidedError('BAD_SOUND', `the WAV file ${problem}`);
}

function readLayout(view: DataView, isLittle: boolean): Layout {
  const short = (offset: number): number => view.getUint16(offset, isLittle);
  const isExtensible = short(FORMAT.tag) === EXTENSIBLE && view.byteLength >= FORMAT.subformat + 2;
  const tag = short(isExtensible ? FORMAT.subformat : FORMAT.tag);
  if (!SAMPLE_READERS[tag]) refuse(`holds ${COMPRESSED[tag] ?? 'compressed'} sound; ${adviseConversion('wav')}`);
  const channels = short(FORMAT.channels);
  if (channels < 1 || channels > MOST_CHANNELS) refuse(`claims ${channels} channels`);
  const sampleBytes = short(FORMAT.frameBytes) / channels;
  const read = SAMPLE_READERS[tag][sampleBytes];
  if (!read) refuse(`claims samples of ${8 * sampleBytes} bits`);
  const rate = view.getUint32(FORMAT.rate, isLittle);
  if (rate < LOWEST_RATE || rate > HIGHEST_RATE) {
    refuse(`has ${rate} samples a second, outside ${LOWEST_RATE} to ${HIGHEST_RATE}; ${adviseConversion('wav')}`);
  }
  return { rate, channels, sampleBytes, read };
}

/** Reads one file, or several laid end to end. The sound may be cut off anywhere. */
export class WavReader {
  private readonly queue = new ByteQueue();
  private isLittle = true;
  private layout: Layout | undefined;
  private hasFoundData = false;
  /** What is left of the chunk under way: bytes of sound, and then bytes to pass over. */
  private soundBytes = 0;
  private skippedBytes = 0;

  *write(chunk: Uint8Array): Generator<Sound> {
    const { queue } = this;
    queue.append(chunk);
    if (queue.offset === 0 && queue.length < RIFF_BYTES) return;
    if (queue.offset === 0) this.checkStart();
    for (;;) {
      const { length } = queue;
      if (this.layout && this.soundBytes > 0) yield this.readSound(this.layout);
      else if (this.skippedBytes > 0) {
        queue.skip(Math.min(length, this.skippedBytes));
        this.skippedBytes -= length - queue.length;
      } else if (length >= CHUNK_HEAD_BYTES) this.readHead();
      if (queue.length === length) return;
    }
  }

  /** Returns the seconds of sound that the header stated and that never came. */
  end(): number {
    const { layout, soundBytes } = this;
    if (this.queue.offset === 0) this.checkStart();
    if (!this.hasFoundData || !layout)
      throw new LopsidedError('TRUNCATED', 'the WAV file ends before its sound starts');
    return Number.isFinite(soundBytes) ? soundBytes / (layout.rate * layout.channels * layout.sampleBytes) : 0;
  }

  private checkStart(): void {
    const { bytes } = this.queue;
    if (isWav(bytes, false) === false)
      throw otherSoundError(bytes) ?? new LopsidedError('BAD_SOUND', 'this is not a WAV file');
  }

  private view(start: number, length: number): DataView {
    const { buffer, byteOffset } = this.queue.bytes;
    return new DataView(buffer, byteOffset + start, length);
  }

  /** Takes nothing if more bytes are needed. */
  private readHead(): void {
    const { queue } = this;
    const name = String.fromCharCode(...queue.bytes.subarray(0, 4));
    if (/^(RIF[FX]|RF64)$/.test(name)) {
      this.isLittle = name !== 'RIFX';
      if (queue.length >= RIFF_BYTES) queue.skip(RIFF_BYTES);
      return;
    }
    const size = this.view(4, 4).getUint32(0, this.isLittle);
    if (name === 'fmt ') {
      if (size < FORMAT.end || size > LONGEST_FORMAT) refuse(`has a format chunk of ${size} bytes`);
      if (queue.length < CHUNK_HEAD_BYTES + size) return;
      this.layout = readLayout(this.view(CHUNK_HEAD_BYTES, size), this.isLittle);
    }
    queue.skip(CHUNK_HEAD_BYTES);
    // A chunk of odd length is followed by one byte of padding.
    this.skippedBytes = size + (size & 1);
    if (name !== 'data') return;
    const { channels, sampleBytes } = this.layout ?? refuse('has no format chunk before its sound');
    this.hasFoundData = true;
    const isUnknown = size === 0 || size >= LEAST_UNKNOWN_LENGTH;
    this.soundBytes = isUnknown ? Number.POSITIVE_INFINITY : size - (size % (channels * sampleBytes));
    this.skippedBytes -= this.soundBytes;
  }

  /** Takes a second at most, so that a large chunk is never converted whole. */
  private readSound({ rate, channels, sampleBytes, read }: Layout): Sound {
    const frameBytes = channels * sampleBytes;
    const count = Math.min(rate, Math.floor(Math.min(this.queue.length, this.soundBytes) / frameBytes));
    const view = this.view(0, count * frameBytes);
    const samples = new Float32Array(count);
    for (let frame = 0, offset = 0; frame < count; frame++) {
      let sum = 0;
      for (let channel = 0; channel < channels; channel++, offset += sampleBytes) {
        sum += read(view, offset, this.isLittle);
      }
      samples[frame] = sum / channels;
    }
    this.queue.skip(view.byteLength);
    this.soundBytes -= view.byteLength;
    return { rate, samples };
  }
}
