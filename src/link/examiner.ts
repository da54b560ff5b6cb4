// What a medium must know of framings: how much of a stream a text holds, where streams seem to start among a track's
// runs, and whether some runs are a whole stream. The answers come from trial readings, whose output is thrown away.
import { type Channel, MAX_RUN } from '../channel/channel.js';
import { type Codec, withoutPauses } from '../codec/codec.js';
import { LopsidedError, resultOrError } from '../errors.js';
import { digitsOfBytes, PREAMBLE_MAGIC } from '../framing/blocks/marks.js';
import type { BlockHooks } from '../framing/blocks/reader.js';
import { PLAIN_VERSION } from '../framing/container.js';
import { DIGITS as NAMING_DIGITS } from '../framing/packets/opening.js';
import type { PacketHooks } from '../framing/packets/reader.js';
import { spellRuns } from '../medium/flux/runs.js';
import type { Examiner, WholeStream } from '../medium/medium.js';
import { crc32 } from '../platform/bytes.js';
import { LINE_FEED } from '../text/ascii.js';
import type { FinderHooks } from './finder.js';
import type { DecodeOptions } from './options.js';

type Opener = (options: DecodeOptions, hooks: BlockHooks & PacketHooks & FinderHooks) => Codec;

/** The shortest run, a longer one, and then fixed digits. See "Plain streams" in docs/format.md. */
function opensPlain(runs: Uint8Array, start: number, digits: readonly number[]): boolean {
  let place = 0;
  while (place < digits.length && runs[start + 2 + place] === runs[start] + digits[place]) place++;
  return place === digits.length && runs[start + 1] > runs[start];
}

/** The shortest run, and then the digits of K and B, each twice. See "Start and end" in docs/format.md. */
function opensPackets(runs: Uint8Array, start: number): boolean {
  let longest = 0;
  for (let place = 0; place < 2 * NAMING_DIGITS; place++) {
    const run = runs[start + 1 + 2 * place];
    const digit = run - runs[start];
    if ((digit !== 0 && digit !== 1) || run !== runs[start + 2 + 2 * place]) return false;
    if (place < NAMING_DIGITS) longest |= digit << place;
    else if (longest < runs[start] || longest > MAX_RUN) return false;
  }
  // A stream's last letters and some filler can spell as much, but no packet follows them.
  const end = start + 1 + 4 * NAMING_DIGITS;
  return runs.subarray(end, end + NAMING_DIGITS).some((run) => run !== runs[start]);
}

/** Reads the texts to their end or to a fault, which it returns. After each text it stops if it `hasEnough`. */
function readTrial(
  reader: Codec,
  texts: Iterable<Uint8Array>,
  hasEnough = (): boolean => false,
  take?: (plain: Uint8Array) => void,
): LopsidedError | undefined {
  const drain = (output: ReturnType<Codec['end']>): void => {
    for (const plain of withoutPauses(output)) take?.(plain);
  };
  return resultOrError((): undefined => {
    for (const text of texts) {
      drain(reader.write(text));
      if (hasEnough()) return;
    }
    drain(reader.write(Uint8Array.of(LINE_FEED)));
    drain(reader.end());
  });
}

export class TrialExaminer implements Examiner {
  /** That of the latest whole stream. A stream whose opening is lost shows itself only on a channel that is tried. */
  private channel: Channel | undefined;

  constructor(
    private readonly options: DecodeOptions,
    private readonly open: Opener,
  ) {}

  countParts(text: Uint8Array): number {
    let count = 0;
    const countPart = (): true => {
      count++;
      return true;
    };
    const hooks = { observeGroup: countPart, observe: countPart };
    readTrial(this.open({ ...this.options, recover: () => {}, onRepair: undefined }, hooks), [text]);
    return count;
  }

  startsIn(runs: Uint8Array): number[] {
    const digits = digitsOfBytes([...PREAMBLE_MAGIC, PLAIN_VERSION]);
    const starts: number[] = [];
    for (let start = 0; start + digits.length < runs.length; start++) {
      if (!opensPlain(runs, start, digits) && !opensPackets(runs, start)) continue;
      starts.push(start);
      // An opening that is shifted by a few digits may name another channel. The reader sorts that out.
      start += digits.length;
    }
    return starts;
  }

  firstStreamIn(runs: Uint8Array): WholeStream | undefined {
    let streamCount = 0;
    let checksum = 0;
    let plainBytes = 0;
    let channel: Channel | undefined;
    /** Each offset at which a reading stopped while just one stream had ended. */
    const ends: number[] = [];
    const reader = this.open(
      { ...this.options, recover: undefined, onRepair: undefined },
      {
        observe: ({ frame, letters }) => {
          channel ??= letters.kernelChannel.channel;
          if (!frame) streamCount++;
          return true;
        },
        observeGroup: ({ notation }) => {
          channel ??= notation.kernelChannel.channel;
        },
        observeGap: (_gap, start) => {
          if (streamCount === 1) ends.push(start);
        },
      },
    );
    const addToDigest = (plain: Uint8Array): void => {
      if (streamCount > 0) return;
      checksum = crc32(plain, checksum);
      plainBytes += plain.length;
    };
    const fault = readTrial(reader, spellRuns(runs), () => streamCount > 1, addToDigest);
    if (streamCount === 0) return undefined;
    if (streamCount > 1 && ends.length === 0) {
      throw new LopsidedError('BAD_PACKETS', 'two streams on the track run into each other, and may be turns of one');
    }
    // Spare packets belong to the stream, unless they may be the start of another.
    const isAlone = streamCount === 1 && (!fault || fault.code === 'TRAILING_DATA');
    if (fault && ends.length === 0) return undefined;
    let cells = ends.at(isAlone ? -1 : 0) ?? Number.POSITIVE_INFINITY;
    let length = 0;
    while (cells > 0 && length < runs.length) cells -= runs[length++];
    this.channel = channel;
    return { length, digest: `${plainBytes} ${checksum}` };
  }

  showsStream(runs: Uint8Array): boolean {
    const { channel = this.channel } = this.options;
    let shows = false;
    const observeGap: FinderHooks['observeGap'] = (gap, _start, isFollowed) => {
      shows ||= gap.showsStream || isFollowed;
    };
    // Only recovery searches all of a long stretch.
    readTrial(this.open({ channel, recover: () => {} }, { observeGap }), spellRuns(runs), () => shows);
    return shows;
  }
}
