// The jobs behind Receive: letters or sound in, from a file or as the microphone hears it, and verified data out.
import { isBuiltIn } from '../../../src/channel/channel.js';
import { showMend } from '../../../src/cli/display/messages.js';
import { withoutPauses } from '../../../src/codec/codec.js';
import { LopsidedError } from '../../../src/errors.js';
import type { MessagePlan, Repair } from '../../../src/framing/plan.js';
import { MessageReceiver, MOST_SHOWN, type Reception } from '../../../src/link/message-pipes.js';
import type { Verified } from '../../../src/link/messages.js';
import { type Heard, SHORT_TEXT } from '../../../src/medium/short.js';
import { isWav } from '../../../src/medium/sound/kinds.js';
import { encodeUtf8 } from '../../../src/platform/bytes.js';
import { modulatorFor, silence } from '../../../src/simulate/pulses.js';
import type { Signal } from '../../../src/simulate/signal.js';
import { showCount } from '../../../src/text/numbers.js';
import { type Channel, DecoderStream } from '../../../src/web.js';
import { blame, type Progress, type Run } from '../jobs.js';
import { planFor, readChannel, type Settings, SIGNAL_LETTERS } from './link.js';
import { type Envelope, Loudness } from './loudness.js';
import { sourceOf } from './source.js';

/** A message or a stream. It has `data` only if all of it passed its check, and otherwise a `problem`. */
export interface Item {
  readonly isStream?: true;
  /** The line or the transmission of a message. */
  readonly where?: string;
  readonly data?: Uint8Array;
  readonly problem?: string;
  /** How much was mended, such as "1 error", and each mend. */
  readonly mended?: string | undefined;
  readonly mends?: readonly string[];
  /** The letters as they were heard. */
  readonly heard?: readonly Run[];
}

export interface Received {
  readonly items: readonly Item[];
  /** For sound. */
  readonly envelope?: Envelope | undefined;
  /** For letters: those of the first message. */
  readonly signal?: Signal | undefined;
}

const SLICE_BYTES = 2 ** 16;
const MOST_STREAM_BYTES = 2 ** 28;

function spellingsOf({ letters, foreign }: Heard, channel: Channel): string[] {
  return letters.map((letter, place) => channel.spellings[letter] ?? foreign.get(place));
}

function markMends({ heard, edits }: Verified, mends: readonly string[], channel: Channel): Run[] {
  const spellings = spellingsOf(heard, channel);
  const between = (start: number, end?: number): string => spellings.slice(start, end).join('');
  const runs = edits.flatMap(({ start, end }, index) => [
    { text: between(edits[index - 1]?.end ?? 0, start) },
    { text: between(start, end), remark: mends[index] },
  ]);
  return [...runs, { text: between(edits.at(-1)?.end ?? 0) }];
}

/** The library's refusal, less what the card shows anyway and its advice on the command's flags. */
function causeOf({ message }: LopsidedError): string {
  return message.replace(/^(line|transmission) [^:]*: /, '').replace(/; (heard "|the plain option|if it is).*/s, '');
}

function itemOf(reception: Reception, channel: Channel): Item {
  const { where } = reception;
  if ('error' in reception) {
    const problem = causeOf(reception.error);
    return reception.heard ? { where, problem, heard: [{ text: reception.heard }] } : { where, problem };
  }
  const { data, repaired, verified } = reception;
  const mends = reception.mends.map(showMend);
  const mended = repaired > 0 ? showCount(repaired, 'error') : undefined;
  return { where, data, mended, mends, heard: markMends(verified, mends, channel) };
}

function signalOf(reception: Reception, channel: Channel): Signal {
  const heard = 'error' in reception ? SHORT_TEXT.read(encodeUtf8(reception.heard), channel) : reception.verified.heard;
  const spellings = spellingsOf(heard, channel);
  const modulate = modulatorFor(channel);
  const segments = heard.letters.slice(0, SIGNAL_LETTERS).map((letter, place) => ({
    token: encodeUtf8(spellings[place]),
    pulses: letter < 0 ? [silence(Math.max(...channel.costs))] : modulate([letter]),
  }));
  const isCut = segments.length < spellings.length || ('error' in reception && reception.heard.length > MOST_SHOWN);
  return { name: `${isCut ? 'The start of' : 'The letters of'} ${reception.where}`, segments, firstLetter: 0 };
}

/** The receiver of `lopsided receive`, with a record of how loud the sound was. */
class Ear {
  private readonly plan: MessagePlan;
  private readonly receiver: MessageReceiver;
  private readonly loudness: Loudness | undefined;
  private signal: Signal | undefined;

  constructor(settings: Settings, isSound: boolean) {
    this.plan = blame('their-language', () => planFor(settings));
    this.receiver = new MessageReceiver(this.plan);
    this.loudness = isSound ? new Loudness() : undefined;
  }

  /** The items are those that ended in this chunk. */
  hear(chunk: Uint8Array, isLast: boolean): Received {
    const { receiver, loudness, plan } = this;
    const receptions = [...withoutPauses(receiver.write(chunk)), ...(isLast ? withoutPauses(receiver.end()) : [])];
    loudness?.write(chunk);
    if (!loudness && receptions.length > 0) this.signal ??= signalOf(receptions[0], plan.channel);
    const items = receptions.map((reception) => itemOf(reception, plan.channel));
    return { items, envelope: loudness?.envelope, signal: this.signal };
  }
}

/** Undefined if the input is no stream. A stream names its language, and its channel unless that is the user's own. */
async function readStream(input: Blob, channel: Channel | undefined): Promise<Item | undefined> {
  let packets = 0;
  const onRepair = ({ lostPackets, mendedPackets = 0 }: Repair): void => {
    packets += lostPackets + mendedPackets;
  };
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  try {
    const decoder = new DecoderStream({ channel, onRepair, maxOutputLength: MOST_STREAM_BYTES });
    await input
      .stream()
      .pipeThrough(decoder)
      .pipeTo(new WritableStream({ write: (piece) => void pieces.push(piece) }));
  } catch (error) {
    if (!(error instanceof LopsidedError)) throw error;
    // A fault in the very first letters is what a message gives too.
    const isOther = error.code === 'NOT_LOPSIDED' || error.code === 'BAD_SOUND' || !error.offset;
    return isOther && !channel && pieces.length === 0 ? undefined : { isStream: true, problem: causeOf(error) };
  }
  const data = new Uint8Array(await new Blob(pieces).arrayBuffer());
  return { isStream: true, data, mended: packets > 0 ? showCount(packets, 'packet') : undefined };
}

export interface ReceiveRequest extends Settings {
  readonly input: string | Blob;
}

export async function receiveJob(request: ReceiveRequest, progress: Progress): Promise<Received> {
  if (typeof request.input === 'string' && request.input.trim() === '') return { items: [] };
  const { size, read } = sourceOf('heard', request.input);
  const isSound = isWav(await read(0, SLICE_BYTES), true) === true;
  const channel = readChannel('their-own', request.channel);
  // No language is built in for the user's own costs, so there they carry only streams.
  const own = isBuiltIn(channel) ? undefined : channel;
  const stream = await readStream(new Blob([request.input]), own);
  // The lines of a damaged stream must not be tried as messages: among many, one might pass its check by chance.
  if (stream && (own || !isSound)) return { items: [stream] };

  const ear = new Ear(request, isSound);
  const items: Item[] = [];
  let received: Received = { items };
  for (let offset = 0; offset < size; offset += SLICE_BYTES) {
    progress(offset / size);
    const chunk = await read(offset, offset + SLICE_BYTES);
    received = blame('heard', () => ear.hear(chunk, offset + SLICE_BYTES >= size));
    for (const item of received.items) items.push(item);
  }
  return { ...received, items: stream ? [stream] : items };
}

export interface ListenRequest extends Settings {
  /** The next piece of one endless WAV file. */
  readonly sound: Uint8Array;
  readonly isLast: boolean;
}

/** A worker listens only once. */
let listening: Ear | undefined;

export function listenJob(request: ListenRequest, _progress: Progress): Received {
  listening ??= new Ear(request, true);
  return listening.hear(request.sound, request.isLast);
}
