// Turns the form of Send into the library's options, and into the commands that write and read the same letters.
import { isBuiltIn } from '../../../src/channel/channel.js';
import { hasState } from '../../../src/channel/graph.js';
import { byLine } from '../../../src/cli/io/lines.js';
import { builtInCodebook, builtInFingerprint } from '../../../src/codebook/built-in.js';
import { convert } from '../../../src/codec/codec.js';
import { LopsidedError, refuseOption, resultOrError } from '../../../src/errors.js';
import type { MessagePlan } from '../../../src/framing/plan.js';
import { MessageLink } from '../../../src/link/messages.js';
import { INNER_CHANNEL, resolveMessages } from '../../../src/link/resolve.js';
import type { SimulateOptions } from '../../../src/simulate/simulator.js';
import { showBytes, showNumber } from '../../../src/text/numbers.js';
import { type Channel, getChannel } from '../../../src/web.js';
import { blame, FieldError } from '../jobs.js';
import { shellWord } from './shell.js';
import { type Source, sourceOf } from './source.js';

/** What both ends of a link for messages must set alike. */
export interface Settings {
  readonly channel: string;
  readonly language: string;
  readonly repair: number;
}

export interface SendRequest extends Settings {
  readonly message: string | File;
  /** Checked messages; or a stream, in the language's code or in one that is fitted to the data and sent with it. */
  readonly code: 'message' | 'language' | 'bytes' | 'words';
}

export interface Link {
  readonly source: Source;
  /** For a stream. */
  readonly options: SimulateOptions & { readonly channel: Channel };
  /** Set if the lines go as checked messages, and not as a stream. */
  readonly messages?: { readonly link: MessageLink; readonly lines: readonly Uint8Array[] };
  /** The arguments of the command that writes the letters, and of the one that reads them. */
  readonly commands: readonly [write: string, read: string];
  /** Why the code is not quite the one that was asked for. */
  readonly note?: string;
}

/** Sums of larger costs could overflow, and then nothing can be drawn to scale. */
const MOST_COST = 1e100;
/** So much goes through the noisy line at each move of a dial. Longer text is no job for messages. */
export const SAMPLE_BYTES = 4096;
/** So many letters of a signal are drawn. */
export const SIGNAL_LETTERS = 170;

export function readChannel(field: string, description: string): Channel {
  const channel = blame(field, () => getChannel(description));
  if (channel.costs.every((cost) => cost <= MOST_COST)) return channel;
  throw new FieldError(field, `a cost above ${MOST_COST} cannot be drawn; scale the costs down`);
}

export function planFor({ channel: description, language, repair }: Settings): MessagePlan {
  const channel = getChannel(description);
  if (builtInFingerprint(language, channel) === undefined)
    refuseOption('this language is not built in for this channel');
  return resolveMessages({ codebook: builtInCodebook(language, channel), repair, format: 'text' });
}

function flagsFor({ channel, language, repair }: Settings): string {
  return `-c ${shellWord(channel)} --codebook ${language} --repair ${repair}`;
}

/** The lines as `lopsided send` takes them, or why they cannot go as messages. */
async function messagesOf(request: SendRequest, source: Source, channel: Channel): Promise<Link['messages'] | string> {
  if (hasState(channel)) return 'No message can stand alone on this channel';
  if (source.size > SAMPLE_BYTES) return `This is over ${showBytes(SAMPLE_BYTES)}`;
  const link = new MessageLink(planFor(request));
  const text = await source.read(0, source.size);
  const lines = blame('message', () => [
    ...convert(
      byLine((line) => [line]),
      text,
    ),
  ]);
  const isTooLong = lines.some((line) => resultOrError(() => link.write(line)) instanceof LopsidedError);
  const limit = `At this level of repair, a line holds at most ${showNumber(link.code.mostBytes)} bytes`;
  return isTooLong ? limit : { link, lines };
}

export async function linkFor(request: SendRequest): Promise<Link> {
  const { code, language } = request;
  const channel = readChannel('own', request.channel);
  const source = sourceOf('message', request.message);
  const channelFlag = `-c ${shellWord(request.channel)}`;
  const stream = (options: SimulateOptions, flags: string, note?: string): Link => ({
    source,
    options: { ...options, channel },
    commands: [`encode ${channelFlag} ${flags} --format text`, isBuiltIn(channel) ? 'decode' : `decode ${channelFlag}`],
    note,
  });
  if (code === 'bytes' || code === 'words') return stream({ symbols: code }, `--symbols ${code}`);

  const coded = hasState(channel) ? getChannel(INNER_CHANNEL) : channel;
  if (builtInFingerprint(language, coded) === undefined) {
    const note = 'This language is not built in for this channel, so this goes as a stream, fitted to its bytes.';
    return stream({}, '--symbols bytes', note);
  }
  const inLanguage = stream({ codebook: builtInCodebook(language, coded) }, `--codebook ${language}`);
  if (code === 'language') return inLanguage;
  const messages = await messagesOf(request, source, channel);
  if (typeof messages === 'string') return { ...inLanguage, note: `${messages}, so this goes as a stream.` };
  return { ...inLanguage, messages, commands: [`send ${flagsFor(request)}`, `receive ${flagsFor(request)}`] };
}
