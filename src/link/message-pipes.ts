// Both ends of a link for messages, in a pipe. Each message goes out at once, and each comes in the moment it ends.
import { spell } from '../channel/spelling.js';
import { type Codec, isPause, type Pause } from '../codec/codec.js';
import { LopsidedError, refuseOption, resultOrError } from '../errors.js';
import type { MessagePlan } from '../framing/plan.js';
import { Transcription } from '../medium/media.js';
import { messagesIn, type Record, Splitter, stuff, takesCalls, unstuff } from '../medium/records.js';
import type { MissingSound, Transmission } from '../medium/sound/transmissions.js';
import { transcribeUtf16 } from '../medium/utf16.js';
import { areEqual, concatBytes, decodeUtf8, encodeHexadecimal, encodeUtf8 } from '../platform/bytes.js';
import { CARRIAGE_RETURN, LINE_FEED } from '../text/ascii.js';
import { quote, showText } from '../text/display.js';
import { type Message, MessageLink, MOST_MESSAGE_TEXT, messageOf, type Verified } from './messages.js';
import { receiveSound, SoundSender, transcribeMessages } from './sound-messages.js';

/** What stands around a message in a pipe of one format. */
interface Pipe {
  readonly ends: readonly number[];
  readonly recordName: string;
  wrap(message: Uint8Array, call: string | undefined): Uint8Array;
  /** The messages in a record, which may be damaged. */
  unwrap(record: Uint8Array, link: MessageLink): Uint8Array[];
  show(record: Uint8Array): string;
}

const LINES: Pipe = {
  ends: [LINE_FEED, CARRIAGE_RETURN],
  recordName: 'line',
  wrap: (message, call) =>
    concatBytes([encodeUtf8(call ? `${call} = ` : ''), message, encodeUtf8(call ? ' =\n' : '\n')]),
  unwrap: (line, link) => messagesIn(line, link.plan.channel, (part) => link.isIntact(part)),
  show: (line) => decodeUtf8(line).trim(),
};

const STUFFED: Pipe = {
  ends: [0],
  recordName: 'message',
  wrap: stuff,
  unwrap: (record) => (record.length === 0 ? [] : [unstuff(record)]),
  show: encodeHexadecimal,
};

function pipeOf({ medium }: MessagePlan): Pipe {
  return medium === 'packed' ? STUFFED : LINES;
}

/** Sound is keyed from text, and copied as text. */
function linkOf(plan: MessagePlan): MessageLink {
  return new MessageLink(plan.medium === 'wav' ? { ...plan, medium: 'text' } : plan);
}

/** Sound that is clipped has harmonics, each of which is heard as a station that starts at the same time. */
const SAME_START_SECONDS = 2;
const MOST_RECENT = 64;
/** So much of a ruined message is shown. */
export const MOST_SHOWN = 200;

/** Takes one message in each write. */
export class MessageSender implements Codec {
  private readonly link: MessageLink;
  private readonly pipe: Pipe;
  private readonly sound: SoundSender | undefined;

  /** `call` is plain text to put before each message, such as call signs. */
  constructor(
    plan: MessagePlan,
    private readonly call?: string,
  ) {
    this.link = linkOf(plan);
    this.pipe = pipeOf(plan);
    this.sound = plan.medium === 'wav' ? new SoundSender(this.link, plan.keying, call) : undefined;
    if (call === undefined) return;
    if (this.pipe !== LINES) refuseOption('a call is text, so it cannot go with packed messages');
    if (/[=\p{Cc}]/u.test(call)) refuseOption(`a call is one line with no "=" in it, got ${quote(call)}`);
    if (!takesCalls(plan.channel)) refuseOption('the signs around a call would be taken for letters of this channel');
  }

  write(data: Uint8Array): Iterable<Uint8Array> {
    return this.sound?.write(data) ?? [this.pipe.wrap(this.link.write(data), this.call)];
  }

  end(): Iterable<Uint8Array> {
    return this.sound?.end() ?? [];
  }
}

/** An error that was mended: the place of its first letter, counted from 1, and the letters as heard and as sent. */
export interface Mend {
  readonly place: number;
  readonly heard: string;
  readonly sent: string;
}

/** `where` names a record or a transmission for people, and `line` is its number. */
interface Place {
  readonly line: number;
  readonly where: string;
}

/** What became of one message of the input. */
export type Reception = Place &
  (
    | (Message & { readonly mends: readonly Mend[]; readonly verified: Verified })
    | { readonly error: LopsidedError; readonly heard: string }
  );

function mendsOf({ edits, heard }: Verified, spellings: readonly string[]): Mend[] {
  return edits.map(({ start, end, letters }) => ({
    place: start + 1,
    heard: heard.letters
      .slice(start, end)
      .map((letter, index) => spellings[letter] ?? heard.foreign.get(start + index))
      .join(''),
    sent: spell(letters, spellings),
  }));
}

export class MessageReceiver implements Codec<Uint8Array, Reception> {
  private readonly link: MessageLink;
  private readonly pipe: Pipe;
  private readonly splitter: Splitter;
  private readonly transcription: Transcription<Transmission | MissingSound>;
  /** How many messages have been heard as sound. */
  private heardCount = 0;
  /** The latest of those that were verified, each with the time at which its transmission started. */
  private recent: readonly { readonly data: Uint8Array; readonly seconds: number }[] = [];

  constructor(plan: MessagePlan) {
    this.link = linkOf(plan);
    this.pipe = pipeOf(plan);
    this.splitter = new Splitter(this.pipe.ends, MOST_MESSAGE_TEXT + 1);
    // Packed messages can start with any bytes, so only text may be UTF-16.
    const transcribers = [transcribeMessages(plan), ...(this.pipe === LINES ? [transcribeUtf16] : [])];
    this.transcription = new Transcription(undefined, transcribers);
  }

  write(chunk: Uint8Array): Iterable<Reception | Pause> {
    return this.take(this.transcription.write(chunk));
  }

  *end(): Generator<Reception | Pause> {
    yield* this.take(this.transcription.end());
    yield* this.splitter.end().flatMap((record) => this.receive(record));
  }

  private *take(pieces: Iterable<Uint8Array | Transmission | MissingSound | Pause>): Generator<Reception | Pause> {
    for (const piece of pieces) {
      if (isPause(piece)) yield piece;
      else if ('likeliest' in piece) yield* this.hear(piece);
      else if ('missingSeconds' in piece) yield this.reportMissing(piece);
      else for (const record of this.splitter.write(piece)) yield* this.receive(record);
    }
  }

  private reportMissing({ missingSeconds }: MissingSound): Reception {
    const where = 'the end';
    const problem = `the WAV file lacks ${missingSeconds.toFixed(1)} s that its header states, so messages may be missing`;
    return { line: this.heardCount + 1, where, error: new LopsidedError('TRUNCATED', problem), heard: '' };
  }

  private hear(transmission: Transmission): Reception[] {
    const link = this.pipe === LINES ? this.link : new MessageLink({ ...this.link.plan, medium: 'text' });
    const { seconds } = transmission;
    const together = this.recent.filter((other) => Math.abs(other.seconds - seconds) < SAME_START_SECONDS);
    const results = receiveSound(link, transmission).filter(
      (result) => result instanceof LopsidedError || !together.some(({ data }) => areEqual(data, result.data)),
    );
    const verified = results.flatMap((result) =>
      result instanceof LopsidedError ? [] : { data: result.data, seconds },
    );
    this.recent = [...this.recent, ...verified].slice(-MOST_RECENT);
    return results.map((result) => {
      const line = ++this.heardCount;
      const where = `transmission ${line}, near ${Math.round(transmission.seconds)} s`;
      const plain = result instanceof LopsidedError ? transmission.copies().plain : '';
      const heard = plain.slice(0, MOST_SHOWN) + (plain.length > MOST_SHOWN ? '...' : '');
      return this.receptionOf(result, { line, where }, heard);
    });
  }

  private receptionOf(result: Verified | LopsidedError, place: Place, heard: string): Reception {
    if (!(result instanceof LopsidedError)) {
      const mends = mendsOf(result, this.link.plan.channel.spellings);
      return { ...place, ...messageOf(result), mends, verified: result };
    }
    const error = new LopsidedError(result.code, `${place.where}: ${result.message}; heard "${showText(heard)}"`);
    return { ...place, error, heard };
  }

  private receive(record: Record): Reception[] {
    // A record that was cut is passed on as it is, to be refused as too long.
    const messages = record.length > MOST_MESSAGE_TEXT ? [record.bytes] : this.pipe.unwrap(record.bytes, this.link);
    return messages.map((message) => this.verify(message, record));
  }

  private verify(message: Uint8Array, { number: line, bytes, length }: Record): Reception {
    const { link, pipe } = this;
    const where = `${pipe.recordName} ${line}`;
    // The first record of a pipe in the other format shows that, if it is whole.
    const other = pipe === LINES ? STUFFED : LINES;
    const inOtherFormat = (): Uint8Array => {
      const end = bytes.findIndex((byte) => other.ends.includes(byte));
      return other.unwrap(bytes.subarray(0, end < 0 ? undefined : end), link)[0] ?? message;
    };
    const result = resultOrError(() => link.read(message, inOtherFormat));
    const isRuined = result instanceof LopsidedError;
    const heard = isRuined ? pipe.show(bytes.subarray(0, MOST_SHOWN)) + (length > MOST_SHOWN ? '...' : '') : '';
    return this.receptionOf(result, { line, where }, heard);
  }
}
