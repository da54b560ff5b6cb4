// The start of a stream: which format it is in, and on which channel.
//
// A packed stream names its channel in its container. Text has only its preamble, so each likely channel is tried on
// it in turn. Where nothing fits, the error says what the input seems to be.
import { CHANNEL_NAMES, type Channel, getChannel, isBuiltIn, MAX_RUN } from '../../channel/channel.js';
import { cheapestTwo } from '../../channel/costs.js';
import { hasState } from '../../channel/graph.js';
import { type Bits, hasBitsAt, packLetters } from '../../channel/packing.js';
import type { DecoderSettings } from '../../codec/decode/settings.js';
import type { Input, Wait } from '../../codec/input.js';
import { type ErrorPlace, LopsidedError, placed } from '../../errors.js';
import { costOfBits } from '../../kernel/bits.js';
import { kernelChannelOf } from '../../kernel/channel.js';
import {
  type ForeignHandler,
  hintOnAutocorrection,
  type LetterReader,
  PackedReader,
  refusingForeign,
  TextReader,
  truncation,
} from '../../medium/text.js';
import { decodeUtf8, encodeUtf8 } from '../../platform/bytes.js';
import type { DecodeContext, WrapperParser } from '../framing.js';
import {
  BARE_MARKER,
  CONTAINER_MAGIC,
  channelCheck,
  containerOf,
  extremeLetters,
  marksOf,
  PACKET_VERSION,
  PREAMBLE_MAGIC,
  VERSION,
} from './marks.js';

const GZIP_MAGIC = 0x1f;
/** With this many letters of the preamble right, text is a damaged stream. No character of Morse code has so many. */
const CONVINCING_LETTERS = 8;

function notLopsided(hint = ''): LopsidedError {
  return new LopsidedError('NOT_LOPSIDED', `not a lopsided stream${hint}`);
}

/** What text that opens no stream probably is. */
function guessAt(start: Uint8Array, { channel, shared }: DecoderSettings): string {
  const text = decodeUtf8(start.subarray(0, 256));
  const autocorrection = hintOnAutocorrection(text);
  if (autocorrection) return autocorrection;
  if (shared) return '; if it is a bare message, give the bare option (--bare)';
  if (/^[.-]{1,6}([ /|\r\n]+[.-]{1,6})+[ /|\r\n]*$/.test(text)) {
    return '; it looks like International Morse, which lopsided does not read, or like a bare message, which needs its codebook and the bare option';
  }
  if (channel) return ` on the channel ${channel.name}; if it is a bare message, give its codebook and the bare option`;
  return '; if it is text on a custom channel, give that channel; if a bare message, its codebook and the bare option';
}

function checkVersion(version: number): void {
  if (version === VERSION) return;
  const known = version === PACKET_VERSION ? 'none of its packets can be found' : 'this release reads versions 1 and 2';
  const advice = version > PACKET_VERSION ? '; upgrade lopsided' : '';
  throw new LopsidedError('UNSUPPORTED_VERSION', `got format version ${version}, but ${known}${advice}`);
}

/** The most input that the container and preamble of such a stream take, blanks aside. */
export function openingBytes({ format, kernelChannel }: LetterReader): number {
  const { length } = marksOf(kernelChannel).preamble;
  return format === 'text' ? length * kernelChannel.textPerBit : containerOf(kernelChannel.channel).length + length / 8;
}

/** Skips white space and byte-order marks, unless a stream on the given channel may start so. False at the end. */
export function* skipBlanks(input: Input, given?: Channel): Wait<boolean> {
  // No stream on a built-in channel starts with a gap.
  const isLetter = (blank: string): boolean =>
    given !== undefined && !isBuiltIn(given) && given.spellings.some((spelling) => spelling.startsWith(blank));
  while (yield* input.need(1)) {
    const first = input.bytes[0];
    if (first > 0x20 && first !== 0xc2 && first !== 0xef) return true;
    const size = first < 0x80 ? 1 : first === 0xc2 ? 2 : 3;
    yield* input.need(size);
    const character = decodeUtf8(input.bytes.subarray(0, size));
    if (!/^\s$/.test(character) || isLetter(character)) return true;
    input.skip(size);
  }
  return false;
}

function* takeByte(input: Input): Wait<number> {
  if (input.length === 0 && !(yield* input.need(1))) throw truncation();
  const { first } = input;
  input.skip(1);
  return first;
}

/** Valid until the next wait. */
function* takeBytes(input: Input, count: number): Wait<Uint8Array> {
  if (!(yield* input.need(count))) throw truncation();
  const bytes = input.bytes.subarray(0, count);
  input.skip(count);
  return bytes;
}

/** The channel of a plain stream whose container holds this name. No graph is solved for it. */
export function channelNamed(name: string): Channel | undefined {
  if (hasState({ name: name.replace(/\s/g, '') })) return undefined;
  try {
    const channel = getChannel(name);
    return channel.name === name ? channel : undefined;
  } catch (error) {
    if (error instanceof LopsidedError) return undefined;
    throw error;
  }
}

function* readContainer(input: Input): Wait<LetterReader> {
  for (const byte of CONTAINER_MAGIC) if ((yield* takeByte(input)) !== byte) throw notLopsided();
  checkVersion(yield* takeByte(input));
  const size = yield* takeBytes(input, 2);
  const channel = channelNamed(decodeUtf8(yield* takeBytes(input, size[0] + 256 * size[1])));
  if (!channel) throw new LopsidedError('BAD_HEADER', 'the container names no valid channel');
  return new PackedReader(input, kernelChannelOf(channel));
}

/** Goes a letter at a time, to tell what is wrong if anything is. Calls `onLetter` for each that fits. */
function* readPreamble(letters: LetterReader, onLetter?: () => void): Wait<void> {
  const { channel, packing } = letters.kernelChannel;
  const { preamble } = marksOf(letters.kernelChannel);
  if (hasBitsAt(letters.peek(preamble.length), 0, preamble)) return letters.skip(preamble.length);

  const damage = (): LopsidedError => new LopsidedError('BAD_HEADER', 'the preamble is damaged');
  function* oneOf(choices: readonly Bits[]): Wait<number> {
    const longest = Math.max(...choices.map(({ length }) => length));
    yield* letters.fill(longest);
    const ready = letters.peek(longest);
    const choice = choices.findIndex((bits) => hasBitsAt(ready, 0, bits));
    if (choice < 0) throw choices.some((bits) => hasBitsAt(bits, 0, ready)) ? truncation() : damage();
    letters.skip(choices[choice].length);
    onLetter?.();
    return choice;
  }
  const digits = cheapestTwo(channel.costs).map((letter) => packLetters([letter], packing));
  function* number(width: number): Wait<number> {
    let value = 0;
    for (let bit = 0; bit < width; bit++) value |= (yield* oneOf(digits)) << bit;
    return value;
  }

  for (const letter of extremeLetters(channel)) yield* oneOf([packLetters([letter], packing)]);
  for (const byte of PREAMBLE_MAGIC) for (let bit = 0; bit < 8; bit++) yield* oneOf([digits[(byte >> bit) & 1]]);
  checkVersion(yield* number(8));
  if ((yield* number(16)) === channelCheck(channel)) return;
  if (letters.format === 'packed') throw damage();
  throw new LopsidedError(
    'WRONG_CHANNEL',
    'the text is for another channel, or damaged; give the channel it was sent on',
  );
}

/** The RLL channel whose shortest and longest runs the text starts with. */
function* runLimitedChannel(input: Input, onForeign: ForeignHandler): Wait<Channel> {
  const cells = new TextReader(input, kernelChannelOf(getChannel('binary')), onForeign);
  const runs = [0, 0];
  for (let run = 0; run < 2; ) {
    const { bytes, start } = yield* cells.take(1);
    if ((bytes[0] >> start) & 1) run++;
    else if (++runs[run] > MAX_RUN) throw notLopsided();
  }
  if (runs[0] >= runs[1]) throw notLopsided();
  return getChannel(`rll:${runs}`);
}

/** Every preamble starts with letter 0, which may have been typed small. */
function mayStartText({ spellings }: Channel, firstByte: number): boolean {
  return [spellings[0], spellings[0].toLowerCase()].some((spelling) => encodeUtf8(spelling)[0] === firstByte);
}

/** Finds the channel of a text by its preamble, which it reads. The input must be marked at the start. */
function* openText(input: Input, context: DecodeContext): Wait<TextReader> {
  const given = context.settings.channel;
  const refuseForeign = refusingForeign(() => context.blockCount);
  const first = input.bytes[0];
  if (first === BARE_MARKER)
    throw notLopsided(', unless a bare one, which needs its codebook and the bare option (--bare)');
  if (first === GZIP_MAGIC) throw notLopsided('; it may be gzip');
  let furthest: { fitting: number; error?: LopsidedError } = { fitting: CONVINCING_LETTERS - 1 };
  for (const candidate of [...(given && !hasState(given) ? [given] : []), ...CHANNEL_NAMES, undefined]) {
    let fitting = 0;
    try {
      input.rewind();
      const channel = candidate === undefined ? yield* runLimitedChannel(input, refuseForeign) : getChannel(candidate);
      if (hasState(channel) || !mayStartText(channel, first)) continue;
      input.rewind();
      const letters = new TextReader(input, kernelChannelOf(channel), refuseForeign);
      yield* readPreamble(letters, () => fitting++);
      return letters;
    } catch (error) {
      if (!(error instanceof LopsidedError)) throw error;
      // Text that fits as far as it goes was cut, however short it is.
      if (error.code === 'TRUNCATED') fitting += CONVINCING_LETTERS;
      if (fitting > furthest.fitting) furthest = { fitting, error };
    }
  }
  if (furthest.error) throw furthest.error;
  const reached = input.offset;
  input.rewind();
  const guess = guessAt(input.bytes, context.settings);
  input.skip(reached - input.offset);
  throw notLopsided(guess);
}

/** Opens the streams of one input in turn. */
export class StreamOpener {
  /** Where the latest stream starts. */
  place: ErrorPlace = { block: 0, offset: 0 };
  /** The letters of the latest plain stream whose channel became known, even if its opening then failed. */
  letters: LetterReader | undefined;
  private isFirst = true;
  private readonly input: Input;
  private readonly context: DecodeContext;
  private readonly isInner: boolean;

  constructor(input: Input, context: DecodeContext, isInner: boolean) {
    this.input = input;
    this.context = context;
    this.isInner = isInner;
  }

  /**
   * A plain stream's letters, from its first sync mark; or the parser of a wrapper; or undefined at the end of the
   * input. The input is left marked at the stream's start.
   */
  *next(): Wait<LetterReader | WrapperParser | undefined> {
    const { input, context, letters: last } = this;
    const isFirst = this.isFirst && !last;
    this.place = context.placeOf(input);
    try {
      if (yield* skipBlanks(input, context.settings.channel)) return yield* this.open(isFirst);
      if (isFirst) throw new LopsidedError('TRUNCATED', 'the input is empty');
      // Blanks after a packed stream show that it was handled as text, which may have harmed it.
      if (last?.format === 'packed' && input.offset !== this.place.offset) throw notLopsided();
      return undefined;
    } catch (error) {
      const isTrailing = !isFirst && error instanceof LopsidedError && error.code === 'NOT_LOPSIDED';
      if (!isTrailing) throw placed(error, this.place);
      const advice = last ? '' : '; if it is noise, recovery (--recover) keeps all before it';
      throw new LopsidedError(
        'TRAILING_DATA',
        `what follows the end mark is not a lopsided stream${advice}`,
        this.place,
      );
    }
  }

  private *open(isFirst: boolean): Wait<LetterReader | WrapperParser> {
    const { input, context } = this;
    this.place = context.placeOf(input);
    input.mark();
    try {
      return yield* this.openPlain();
    } catch (error) {
      const { wrappers } = context.hooks;
      if (this.isInner || !wrappers || !(error instanceof LopsidedError)) throw error;
      const reached = input.offset;
      input.rewind();
      const wrapper = yield* wrappers.open(input, isFirst);
      if (wrapper) {
        [this.isFirst, this.letters] = [false, undefined];
        return wrapper;
      }
      input.mark();
      input.skip(reached - input.offset);
      throw error;
    }
  }

  private *openPlain(): Wait<LetterReader> {
    const { input, context } = this;
    if (input.bytes[0] === CONTAINER_MAGIC[0]) {
      this.letters = yield* readContainer(input);
      yield* readPreamble(this.letters);
    } else this.letters = yield* openText(input, context);
    const { letters } = this;
    if (context.hooks.observe)
      letters.cost = costOfBits(letters.kernelChannel, marksOf(letters.kernelChannel).preamble);
    return letters;
  }
}
