// The registry of media.
import { NO_BYTES } from '../codec/byte-queue.js';
import { type Codec, chain, type Pause } from '../codec/codec.js';
import { concatBytes, copyBytes } from '../platform/bytes.js';
import { transcribeFasta } from './fasta.js';
import { fluxMedium, transcribeFlux } from './flux/intervals.js';
import { scpMedium, transcribeScp } from './flux/scp.js';
import {
  type Format,
  type Medium,
  type MediumSettings,
  PACKED_START,
  type Spelling,
  type Transcriber,
  type Transcribing,
  type Verdict,
} from './medium.js';
import { PACKED } from './packed.js';
import { soundMedium, transcribeSound } from './sound/medium.js';
import { TEXT } from './text.js';
import { transcribeUtf16 } from './utf16.js';

export const MEDIA: Readonly<Record<Format, (settings: MediumSettings) => Medium>> = {
  packed: () => PACKED,
  text: () => TEXT,
  wav: soundMedium,
  flux: fluxMedium,
  scp: scpMedium,
};

/** The media in which a search looks for streams. */
export const SPELLINGS: readonly Spelling[] = [TEXT, PACKED];

/** Flux and FASTA are text, so an editor may have saved them as UTF-16 too. */
const transcribeSavedText: Transcriber = (start, isWhole, settings) => {
  const verdict = transcribeUtf16(start, isWhole);
  if (typeof verdict === 'string') return verdict;
  return chain(verdict, new Transcription(settings, [transcribeFasta, transcribeFlux]));
};

/** The first that knows an input's start turns the whole input into text. */
const TRANSCRIBERS: readonly Transcriber[] = [
  transcribeSavedText,
  transcribeSound,
  transcribeScp,
  transcribeFasta,
  transcribeFlux,
];

/** Passes an input on in one of the spellings: as it is, or through the transcriber that knows its start. */
export class Transcription<Piece = never> implements Codec<Uint8Array, Uint8Array | Piece> {
  /** The first bytes, until they show the medium. */
  private start: Uint8Array | undefined = NO_BYTES;
  private codec: Codec<Uint8Array, Uint8Array | Piece> | undefined;

  /** Without settings, the input is not a link's streams, and cannot be flux. */
  constructor(
    private readonly settings?: Transcribing,
    private readonly transcribers: readonly Transcriber<Piece>[] = TRANSCRIBERS,
  ) {}

  write(chunk: Uint8Array, isLast = false): Iterable<Uint8Array | Piece | Pause> {
    const bytes = this.start?.length ? concatBytes([this.start, chunk]) : chunk;
    if (this.start) {
      const verdict = this.judge(bytes, isLast);
      this.start = verdict === 'too early' ? copyBytes(bytes) : undefined;
      if (typeof verdict !== 'string') this.codec = verdict;
    }
    return this.start ? [] : (this.codec?.write(bytes) ?? [bytes]);
  }

  *end(): Generator<Uint8Array | Piece | Pause> {
    if (this.start) yield* this.write(NO_BYTES, true);
    if (this.codec) yield* this.codec.end();
  }

  private judge(start: Uint8Array, isWhole: boolean): Verdict<Piece> {
    if (start[0] === PACKED_START) return 'other kind';
    for (const transcribe of this.transcribers) {
      const verdict = transcribe(start, isWhole, this.settings);
      if (verdict !== 'other kind') return verdict;
    }
    return 'other kind';
  }
}
