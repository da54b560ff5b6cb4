import { expect, test } from 'vitest';
import { getChannel } from '../../src/channel/channel.js';
import { packLetters } from '../../src/channel/packing.js';
import { joinSpans } from '../../src/kernel/bits.js';
import { kernelChannelOf } from '../../src/kernel/channel.js';
import { loadSymbols } from '../../src/kernel/codewords.js';
import { runJob } from '../../src/kernel/job.js';
import { readRawLanes, writeRaw } from '../../src/kernel/raw.js';
import { seededRandom } from '../../src/simulate/random.js';
import { rawLetters } from '../reference/trees.js';

const random = seededRandom(5);
// The first and last leaves, then any.
const bytes = Buffer.alloc(1199).map((_, place) => (place < 6 ? 0 : place < 12 ? 255 : 256 * random()));
const other = kernelChannelOf(getChannel([2, 3]));

test.each([['telegraph'], ['morse'], ['rll:0,2'], ['rll:2,7'], ['rll:12,40'], [[1, 30]], [[1, 1.37, 2.9, 400]]])(
  "the raw code on %s is the reference's: before its lookups are built, with them, and once they are loaded again",
  (description) => {
    const kernelChannel = kernelChannelOf(getChannel(description));
    const { channel, packing, unrankLookup, rankLookup } = kernelChannel;
    const expected = packLetters(rawLetters(channel, bytes), packing);
    const lanes = [{ byteCount: bytes.length, bitCount: expected.length }];
    const check = () => {
      const bits = runJob(kernelChannel, (job) =>
        joinSpans(job, [writeRaw(job, kernelChannel, loadSymbols(job, bytes))]),
      );
      expect(Buffer.compare(bits.bytes, expected.bytes)).toBe(0);
      expect(Buffer.compare(readRawLanes(kernelChannel, expected, lanes), bytes)).toBe(0);
    };
    for (let load = 0; load < 2; load++) {
      runJob(other, (job) => job.reserveZeros(2 ** 22));
      check();
      if (load === 0) expect(unrankLookup.wordsToWait).toBeGreaterThan(0);
      while (unrankLookup.wordsToWait + rankLookup.wordsToWait > 0) check();
      check();
    }
  },
);
