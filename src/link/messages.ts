// Both ends of a link for messages, one message at a time. message-pipes.ts has them for a pipe.
import { builtInFingerprints } from '../codebook/built-in.js';
import { type Bytes, bytesOf, type Data } from '../codec/data.js';
import { LopsidedError, refuseOption } from '../errors.js';
import { findBody, type Mended, MessageCode } from '../framing/message/message.js';
import type { MessagePlan } from '../framing/plan.js';
import { type Heard, SHORT_PACKED, SHORT_TEXT, type ShortSpelling } from '../medium/short.js';
import { ownBytes } from '../platform/bytes.js';
import { quote } from '../text/display.js';
import { type MessageOptions, REPAIR_LEVELS } from './options.js';
import { messageChannel, resolveMessages } from './resolve.js';

const SPELLINGS: Readonly<Record<string, ShortSpelling>> = { text: SHORT_TEXT, packed: SHORT_PACKED };
/** More than the text of any message takes, with the blanks that people add. */
export const MOST_MESSAGE_TEXT = 2 ** 20;

/**
 * A verified message, and how many errors were mended in it.
 *
 * @example
 * const { data, repaired }: Message = decodeMessage(letters, link);
 */
export interface Message {
  readonly data: Bytes;
  readonly repaired: number;
}

/** A message that passed its check, and the letters that its edits apply to. */
export type Verified = Mended & { readonly heard: Heard };

export function messageOf({ data, edits }: Mended): Message {
  return { data: ownBytes(data), repaired: edits.reduce((sum, { errors }) => sum + errors, 0) };
}

export function refuseMessage(problem: string): never {
  throw new LopsidedError('BAD_MESSAGE', problem);
}

export class MessageLink {
  readonly code: MessageCode;
  private readonly spelling: ShortSpelling;

  constructor(readonly plan: MessagePlan) {
    this.code = new MessageCode(plan.channel, plan.shared, plan.repair);
    this.spelling = SPELLINGS[plan.medium] ?? refuseOption('sound goes through createSender and createReceiver');
  }

  write(data: Uint8Array): Uint8Array {
    return this.spelling.write(this.code.write(data), this.plan.channel);
  }

  /** Whether these bytes are an intact message, which needs no mending. */
  isIntact(bytes: Uint8Array): boolean {
    return this.code.read(this.spelling.read(bytes, this.plan.channel).letters) !== undefined;
  }

  /** `inOtherFormat` gives the same input as the other format would take it. */
  read(bytes: Uint8Array, inOtherFormat = (): Uint8Array => bytes): Verified {
    const { code, plan } = this;
    if (bytes.length > MOST_MESSAGE_TEXT)
      refuseMessage('this is too long for a message; if it is a stream, use decode');
    const heard = this.spelling.read(bytes, plan.channel);
    const data = code.read(heard.letters);
    if (data) return { data, edits: [], heard };
    // Mending tries so much that it could make something of a message for other settings, so those are ruled out first.
    const settings = this.settingsThatFit(bytes, inOtherFormat);
    if (settings) refuseMessage(`the message was sent with other settings: it fits ${settings}`);
    const mended = code.mend(heard);
    if (mended.length === 1) return { ...mended[0], heard };
    if (mended.length > 1) refuseMessage('the message is damaged, and could be mended in more than one way');
    const [foreign] = heard.foreign.values();
    const canBeShown = foreign !== undefined && plan.medium !== 'packed';
    const cause = canBeShown ? `; ${quote(foreign)} is no letter of ${plan.channel.name}` : '';
    const limit = plan.repair === 0 ? 'damaged' : `damaged past what repair ${plan.repair} mends`;
    return refuseMessage(`the message is ${limit}, or was sent with another codebook or channel${cause}`);
  }

  /** The settings under which these bytes are an intact message, as far as they differ. It loads no codebook. */
  private settingsThatFit(bytes: Uint8Array, inOtherFormat: () => Uint8Array): string | undefined {
    const { plan } = this;
    const own = { language: plan.shared.label, channel: plan.channel.name, fingerprint: plan.shared.fingerprint };
    const codebooks = [own, ...builtInFingerprints().filter(({ fingerprint }) => fingerprint !== own.fingerprint)];
    for (const [format, spelling] of Object.entries(SPELLINGS)) {
      const input = spelling === this.spelling ? bytes : inOtherFormat();
      for (const name of new Set(codebooks.map(({ channel }) => channel))) {
        const channel = name === own.channel ? plan.channel : messageChannel(name);
        const { letters, foreign } = spelling.read(input, channel);
        if (foreign.size > 0) continue;
        for (const { language, fingerprint } of codebooks.filter((each) => each.channel === name)) {
          const repair = REPAIR_LEVELS.find((level) => findBody(letters, channel, fingerprint, level) !== undefined);
          const differences = [
            language !== own.language && `the codebook ${language}`,
            name !== own.channel && `the channel ${name}`,
            repair !== plan.repair && `repair ${repair}`,
            spelling !== this.spelling && `the format ${format}`,
          ].filter(Boolean);
          if (repair !== undefined && differences.length > 0) return differences.join(', ');
        }
      }
    }
    return undefined;
  }
}

/**
 * One checked message, with no line end. It may hold any bytes, up to 1,024, or 256 at repair 2.
 *
 * @example
 * const letters = encodeMessage('We are safe.', { codebook: english('cw'), repair: 1, format: 'text' });
 */
export function encodeMessage(data: Data, options?: MessageOptions): Bytes {
  return ownBytes(new MessageLink(resolveMessages(options)).write(bytesOf(data)));
}

/**
 * Verifies one message, and mends it if it must. The options are those that it was sent with.
 *
 * @throws LopsidedError with the code `BAD_MESSAGE`.
 * @example
 * const { data, repaired } = decodeMessage(letters, { codebook: english('cw'), repair: 1, format: 'text' });
 */
export function decodeMessage(letters: Data, options?: MessageOptions): Message {
  return messageOf(new MessageLink(resolveMessages(options)).read(bytesOf(letters)));
}
