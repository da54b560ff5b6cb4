// Messages as sound. See "Sound" in docs/format.md.
//
// Every text that is put to a message's check may pass by chance, so the stated chance of wrong text allows only so many
// tries. They go to the likeliest texts that the sound may have been, and then, if enough are left, to mending.
import { LopsidedError, refuseOption, resultOrError } from '../errors.js';
import type { Mended } from '../framing/message/message.js';
import type { MessagePlan } from '../framing/plan.js';
import type { Keying, Transcriber } from '../medium/medium.js';
import { messagesIn } from '../medium/records.js';
import { type Heard, SHORT_TEXT } from '../medium/short.js';
import { isWav, otherSoundError } from '../medium/sound/kinds.js';
import { lettersOn, signsOn, sound } from '../medium/sound/medium.js';
import type { MissingSound, Transmission } from '../medium/sound/transmissions.js';
import type { Transmitter } from '../medium/sound/transmitter.js';
import { decodeUtf8, encodeUtf8 } from '../platform/bytes.js';
import { editDistance } from '../text/suggest.js';
import { type MessageLink, refuseMessage, type Verified } from './messages.js';

/** Keys each message as a transmission of its own, and so too the call before it and after it. */
export class SoundSender {
  private readonly transmitter: Transmitter;
  private readonly calls: readonly string[];

  constructor(
    private readonly link: MessageLink,
    keying: Keying,
    call: string | undefined,
  ) {
    const { Transmitter, signsOf } = sound();
    this.transmitter = new Transmitter(keying);
    this.calls = call?.trim() ? [`${call} =`, `= ${call}`].map(signsOf) : [];
  }

  *write(data: Uint8Array): Generator<Uint8Array> {
    const message = signsOn(this.link.plan.channel, decodeUtf8(this.link.write(data)));
    for (const signs of this.calls.toSpliced(1, 0, message)) {
      yield* this.transmitter.send(signs);
      yield* this.transmitter.pause();
    }
  }

  end(): Iterable<Uint8Array> {
    return this.transmitter.start();
  }
}

/** Knows WAV by its start, and refuses other sound by name. With the format `wav`, nothing else is expected. */
export function transcribeMessages({ medium, channel }: MessagePlan): Transcriber<Transmission | MissingSound> {
  return (start, isWhole) => {
    const isSound = medium === 'wav' || isWav(start, isWhole);
    if (isSound === undefined) return 'too early';
    if (isSound) {
      const letters =
        lettersOn(channel) ?? refuseOption(`this is sound, which needs the channel cw or morse, not ${channel.name}`);
      return sound().listenForMessages(letters);
    }
    const refusal = medium === 'text' && otherSoundError(start);
    if (refusal) throw refusal;
    return 'other kind';
  };
}

/** With so few candidates the signal is clear, so any error was the operator's, and is worth mending. */
const FEW_CANDIDATES = 4;
/** A call has one `=`, at its start or at its end. */
const CALL = /^=[^=]*$|^[^=]*=$/;
/** Words of ordinary Morse are shorter than this on average, and few have as many letters as `LONG_WORD`. */
const SHORT_WORDS = 7;
const LONG_WORD = 12;

/** Whether a copy is made of words, and is not one run of letters, whole or in groups of one size. */
function isOrdinary(copy: string): boolean {
  const words = copy.split(' ');
  const isInGroups =
    words.length > 2 && words.slice(0, -1).every(({ length }) => length > 3 && length === words[0].length);
  const hasShortWords = words.length > 1 && words.join('').length < SHORT_WORDS * words.length;
  const hasUnknownSigns = copy.includes('*');
  return hasShortWords && !isInGroups && !hasUnknownSigns;
}

/** The one edit that turns the letters as heard into those as sent. */
function editBetween(heard: readonly number[], sent: readonly number[]): Mended['edits'] {
  const most = Math.min(heard.length, sent.length);
  let start = 0;
  while (start < most && heard[start] === sent[start]) start++;
  let kept = 0;
  while (start + kept < most && heard.at(-1 - kept) === sent.at(-1 - kept)) kept++;
  const end = heard.length - kept;
  const letters = sent.slice(start, sent.length - kept);
  const errors = editDistance(String.fromCharCode(...heard.slice(start, end)), String.fromCharCode(...letters));
  return errors > 0 ? [{ start, end, letters, errors }] : [];
}

/** What became of each message in a transmission. A call holds none, and a station in the background gives no error. */
export function receiveSound(link: MessageLink, transmission: Transmission): (Verified | LopsidedError)[] {
  const { code, plan } = link;
  const lettersIn = (text: string): Heard => SHORT_TEXT.read(encodeUtf8(text), plan.channel);
  const best = lettersIn(transmission.likeliest);
  const data = code.read(best.letters);
  if (data) return [{ data, heard: best, edits: [] }];

  const { plain, candidates } = transmission.copies();
  const isCharacters = lettersOn(plan.channel) === 'character';
  const isCall = CALL.test(plain);
  // An operator may have keyed a whole line of text, with a call and any number of messages in it.
  const inLine = isCharacters ? messagesIn(encodeUtf8(plain), plan.channel, () => false) : [];
  if (inLine.length > 1 && !isOrdinary(plain)) return inLine.map((message) => resultOrError(() => link.read(message)));
  const copy = inLine.length > 0 ? decodeUtf8(inLine[0]) : candidates[0];
  const { most, mending } = code.tries(lettersIn(copy));
  const mayMend = candidates.length <= Math.max(FEW_CANDIDATES, most - mending);
  // The likeliest text has had one try. Mending takes one more, since it first checks the copy as it stands.
  let tries = (mayMend ? most - mending - 1 : most) - 1;
  const verify = (text: string, asHeard?: Heard): Verified | undefined => {
    const heard = lettersIn(text);
    const data = tries-- > 0 ? code.read(heard.letters) : undefined;
    return data && { data, heard: asHeard ?? heard, edits: asHeard ? editBetween(asHeard.letters, heard.letters) : [] };
  };

  // Hours of calls and ordinary Morse must give no message, so they get no more tries.
  const isUnlikely = isOrdinary(isCharacters ? copy : plain) || (isCall && plain.includes(' '));
  const words = isCharacters && plain.includes(' ') ? plain.split(' ').filter(({ length }) => length >= LONG_WORD) : [];
  for (const candidate of isUnlikely ? [] : candidates.slice(1, Math.max(0, 1 + tries - words.length))) {
    const verified = verify(candidate, best);
    if (verified) return [verified];
  }
  const whole = resultOrError(() => {
    if (isUnlikely) refuseMessage('this is ordinary Morse and no message; the plain option (--plain) copies it');
    if (!mayMend) refuseMessage('the signal is too weak or unclear, or was sent with other settings');
    return link.read(encodeUtf8(copy));
  });
  if (!(whole instanceof LopsidedError)) return [whole];

  // Messages may also follow each other, or a call, with too short a pause to part them.
  const parts = words.map((word) => verify(word));
  if (parts.some(Boolean)) return parts.map((part) => part ?? new LopsidedError('BAD_MESSAGE', 'a message is damaged'));
  return transmission.isInBackground || isCall ? [] : [whole];
}
