// The registry of media.
import { NO_BYTES } from '../codec/byte-queue.js';
import type { Codec, Pause } from '../codec/codec.js';
import { concatBytes } from '../platform/bytes.js';
import type { Format, Medium, Spelling, Transcriber } from './medium.js';
import { PACKED } from './packed.js';
import { TEXT } from './text.js';
import { transcribeUtf16 } from './utf16.js';

export const MEDIA: Readonly<Record<Format, Medium>> = { packed: PACKED, text: TEXT };

/** The media in which a search looks for streams. */
export const SPELLINGS: readonly Spelling[] = [TEXT, PACKED];

/** The first that knows an input's start turns the whole input into text. */
const TRANSCRIBERS: readonly Transcriber[] = [transcribeUtf16];

/** Passes an input on in one of the spellings: as it is, or through the transcriber that knows its start. */
export class Transcription implements Codec {
  /** The first bytes, until they show the medium. */
  private start: Uint8Array | undefined = NO_BYTES;
  private transcriber: Codec | null | undefined;

  write(chunk: Uint8Array, isLast = false): Iterable<Uint8Array | Pause> {
    const bytes = this.start?.length ? concatBytes([this.start, chunk]) : chunk;
    if (this.start) {
      for (const transcribe of TRANSCRIBERS) {
        this.transcriber = transcribe(bytes, isLast);
        if (this.transcriber !== null) break;
      }
      this.start = this.transcriber === undefined ? concatBytes([bytes]) : undefined;
    }
    return this.start ? [] : (this.transcriber?.write(bytes) ?? [bytes]);
  }

  *end(): Generator<Uint8Array | Pause> {
    if (this.start) yield* this.write(NO_BYTES, true);
    if (this.transcriber) yield* this.transcriber.end();
  }
}
