// Both ends of a link for messages, in a pipe. Each message goes out at once, and each comes in the moment it ends.
import { spell } from '../channel/spelling.js';
import { type Codec, isPause, type Pause } from '../codec/codec.js';
import { LopsidedError, refuseOption } from '../errors.js';
import type { Mended } from '../framing/message/message.js';
import type { MessagePlan } from '../framing/plan.js';
import { Transcription } from '../medium/media.js';
import {
  CARRIAGE_RETURN,
  LINE_FEED,
  messagesIn,
  type Record,
  Splitter,
  stuff,
  takesCalls,
  unstuff,
} from '../medium/records.js';
import type { Heard } from '../medium/short.js';
import { concatBytes, decodeUtf8, encodeHexadecimal, encodeUtf8 } from '../platform/bytes.js';
import { quote, showText } from '../text/display.js';
import { type Message, MessageLink, MOST_MESSAGE_TEXT, messageOf } from './messages.js';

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
  unwrap: (line, link) => messagesIn(line, link.plan.channel, (part) => link.isSound(part)),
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

/** So much of a ruined message is shown. */
const MOST_SHOWN = 200;

/** Takes one message in each write. */
export class MessageSender implements Codec {
  private readonly link: MessageLink;
  private readonly pipe: Pipe;

  /** `call` is plain text to put before each message, such as call signs. */
  constructor(
    plan: MessagePlan,
    private readonly call?: string,
  ) {
    this.link = new MessageLink(plan);
    this.pipe = pipeOf(plan);
    if (call === undefined) return;
    if (this.pipe !== LINES) refuseOption('a call is text, so it cannot go with packed messages');
    if (/[=\p{Cc}]/u.test(call)) refuseOption(`a call is one line with no "=" in it, got ${quote(call)}`);
    if (!takesCalls(plan.channel)) refuseOption('the signs around a call would be taken for letters of this channel');
  }

  write(data: Uint8Array): Uint8Array[] {
    return [this.pipe.wrap(this.link.write(data), this.call)];
  }

  end(): Uint8Array[] {
    return [];
  }
}

/** An error that was mended: the place of its first letter, counted from 1, and the letters as heard and as sent. */
export interface Mend {
  readonly place: number;
  readonly heard: string;
  readonly sent: string;
}

/** What became of one record of the input. `where` names it for people, and `line` is its number. */
export type Reception = { readonly line: number; readonly where: string } & (
  | (Message & { readonly mends: readonly Mend[] })
  | { readonly error: LopsidedError; readonly heard: string }
);

function mendsOf({ edits, heard }: Mended & { readonly heard: Heard }, spellings: readonly string[]): Mend[] {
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
  /** Packed messages can start with any bytes, so only text may be transcribed. */
  private readonly transcription: Codec | undefined;

  constructor(plan: MessagePlan) {
    this.link = new MessageLink(plan);
    this.pipe = pipeOf(plan);
    this.splitter = new Splitter(this.pipe.ends, MOST_MESSAGE_TEXT + 1);
    this.transcription = this.pipe === LINES ? new Transcription() : undefined;
  }

  write(chunk: Uint8Array): Iterable<Reception | Pause> {
    return this.take(this.transcription?.write(chunk) ?? [chunk]);
  }

  *end(): Generator<Reception | Pause> {
    yield* this.take(this.transcription?.end() ?? []);
    yield* this.splitter.end().flatMap((record) => this.receive(record));
  }

  private *take(chunks: Iterable<Uint8Array | Pause>): Generator<Reception | Pause> {
    for (const chunk of chunks) {
      if (isPause(chunk)) yield chunk;
      else for (const record of this.splitter.write(chunk)) yield* this.receive(record);
    }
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
    try {
      const mended = link.read(message, inOtherFormat);
      return { line, where, ...messageOf(mended), mends: mendsOf(mended, link.plan.channel.spellings) };
    } catch (fault) {
      if (!(fault instanceof LopsidedError)) throw fault;
      const heard = pipe.show(bytes.subarray(0, MOST_SHOWN)) + (length > MOST_SHOWN ? '...' : '');
      const error = new LopsidedError(fault.code, `${where}: ${fault.message}; heard "${showText(heard)}"`);
      return { line, where, error, heard };
    }
  }
}
