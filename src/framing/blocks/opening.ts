// The opening of a plain stream, which shows its spelling and its channel. See "Plain streams" in docs/format.md.
//
// A packed stream names its channel in its container. Text has only its preamble, so each likely channel is tried on
// it in turn.
import { CHANNEL_NAMES, type Channel, getChannel, MAX_RUN } from '../../channel/channel.js';
import { cheapestTwo } from '../../channel/costs.js';
import { hasState } from '../../channel/graph.js';
import { type Bits, bitAt, hasBitsAt, packLetters } from '../../channel/packing.js';
import type { Input, Wait } from '../../codec/input.js';
import { LopsidedError, placed, resultOrError } from '../../errors.js';
import { kernelChannelOf } from '../../kernel/channel.js';
import { type LetterReader, truncation } from '../../medium/medium.js';
import { PACKED } from '../../medium/packed.js';
import { refusingForeign, TEXT } from '../../medium/text.js';
import { encodeUtf8 } from '../../platform/bytes.js';
import { CONTAINER_FIELD_BYTES, CONTAINER_MAGIC, containerAt, MENDING_VERSION, PLAIN_VERSION } from '../container.js';
import type { Reading, Sign } from '../framing.js';
import { channelCheck, extremeLetters, marksOf, PREAMBLE_MAGIC } from './marks.js';

/** With this many letters of the preamble right, text is a damaged stream. No character of Morse code has so many. */
const CONVINCING_LETTERS = 8;
/** With this many, which are all before the version, it is no noise either. */
const CERTAIN_LETTERS = 18;

function checkVersion(version: number): void {
  if (version === PLAIN_VERSION) return;
  const problem =
    version > MENDING_VERSION
      ? `this release reads versions up to ${MENDING_VERSION}; upgrade lopsided`
      : 'the stream is not one of that version';
  throw new LopsidedError('UNSUPPORTED_VERSION', `got format version ${version}, but ${problem}`);
}

/** The channel of a plain stream whose container holds this name. No graph is solved for it. */
export function channelNamed(name: string): Channel | undefined {
  if (hasState({ name: name.replace(/\s/g, '') })) return undefined;
  const channel = resultOrError(() => getChannel(name));
  return channel instanceof LopsidedError || channel.name !== name ? undefined : channel;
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
  // A container has named the channel, so the preamble cannot be that of another.
  if (letters.spelling.hasEnvelope) throw damage();
  const problem = 'the text is for another channel, or damaged; give the channel it was sent on';
  throw new LopsidedError('WRONG_CHANNEL', problem);
}

function* openPacked(input: Input, reading: Reading): Wait<LetterReader | Sign | undefined> {
  const place = reading.placeOf(input);
  try {
    if (input.length < CONTAINER_FIELD_BYTES) yield* input.need(CONTAINER_FIELD_BYTES);
    let container = containerAt(input.bytes, 0);
    if (!container) {
      const isCut = input.bytes.subarray(0, CONTAINER_MAGIC.length).every((byte, at) => byte === CONTAINER_MAGIC[at]);
      return isCut ? { error: placed(truncation(), place), isCertain: false } : undefined;
    }
    if (input.length > CONTAINER_MAGIC.length) checkVersion(container.version);
    if (input.length < container.end) {
      if (!(yield* input.need(container.end))) throw truncation();
      container = containerAt(input.bytes, 0) ?? container;
    }
    const channel = channelNamed(container.name);
    if (!channel) throw new LopsidedError('BAD_HEADER', 'the container names no valid channel');
    input.skip(container.end);
    const letters = PACKED.reader(input, kernelChannelOf(channel));
    yield* readPreamble(letters);
    return letters;
  } catch (error) {
    return { error: placed(error, place), isCertain: true };
  }
}

function textReader(input: Input, channel: Channel, reading: Reading): LetterReader {
  input.rewind();
  const letters = TEXT.reader(input, kernelChannelOf(channel));
  letters.onForeign = refusingForeign(() => reading.blockCount);
  return letters;
}

/** The RLL channel whose shortest and longest runs the text starts with, if there is one. */
function* runLimitedChannel(input: Input, reading: Reading): Wait<Channel | undefined> {
  const cells = textReader(input, getChannel('binary'), reading);
  const runs = [0, 0];
  for (let run = 0; run < 2; ) {
    if (bitAt(yield* cells.take(1), 0)) run++;
    else if (++runs[run] > MAX_RUN) return undefined;
  }
  return runs[0] < runs[1] ? getChannel(`rll:${runs}`) : undefined;
}

/** Every preamble starts with letter 0, which may have been typed small. */
function mayStartText({ spellings }: Channel, firstByte: number): boolean {
  return [spellings[0], spellings[0].toLowerCase()].some((spelling) => encodeUtf8(spelling)[0] === firstByte);
}

/** If no channel fits, the sign is the fault on the one that fitted furthest. */
function* openText(input: Input, reading: Reading): Wait<LetterReader | Sign | undefined> {
  const given = reading.plan.channel;
  const place = reading.placeOf(input);
  const { first } = input;
  let sign: Sign | undefined;
  let furthest = CONVINCING_LETTERS - 1;
  for (const candidate of [...(given && !hasState(given) ? [given] : []), ...CHANNEL_NAMES, undefined]) {
    let fitting = 0;
    try {
      const channel = candidate === undefined ? yield* runLimitedChannel(input, reading) : getChannel(candidate);
      if (!channel || !mayStartText(channel, first)) continue;
      const letters = textReader(input, channel, reading);
      yield* readPreamble(letters, () => fitting++);
      return letters;
    } catch (fault) {
      const error = placed(fault, place);
      // Text that fits as far as it goes was cut, however short it is.
      const score = fitting + (error.code === 'TRUNCATED' ? CONVINCING_LETTERS : 0);
      if (score > furthest) sign = { error, isCertain: fitting >= CERTAIN_LETTERS };
      furthest = Math.max(furthest, score);
    }
  }
  return sign;
}

/**
 * The letters of a plain stream that opens just here, from its first sync mark. If none does, the input is left where
 * it was, and a sign says what is wrong with what seemed to be an opening.
 */
export function* readOpening(input: Input, reading: Reading): Wait<LetterReader | Sign | undefined> {
  if (input.length === 0) return undefined;
  input.mark();
  const opened = yield* input.first === CONTAINER_MAGIC[0] ? openPacked(input, reading) : openText(input, reading);
  if (!opened || 'error' in opened) input.rewind();
  input.unmark();
  return opened;
}
