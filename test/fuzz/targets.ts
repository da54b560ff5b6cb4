// Each target makes one mutated input and parses it. It may throw a LopsidedError; anything else is a failure.
import { LopsidedError } from '../../src/index.js';
import {
  bareMessage,
  channelFile,
  checkedMessage,
  codebook,
  englishLevels,
  learnedCodebook,
  weightTable,
} from './files.js';
import { damagedFlux, damagedScp } from './flux.js';
import { mixedStreams } from './mixed.js';
import {
  damagedStream,
  forgedBrotli,
  forgedContainer,
  forgedEnglish,
  forgedPackets,
  forgedStream,
  lostPackets,
  noisyPackets,
} from './streams.js';
import { damagedWav } from './wav.js';

/** Each with its share of the cases. The quick ones have more. */
const SHARES = [
  [damagedStream, 8],
  [forgedStream, 16],
  [forgedEnglish, 1],
  [forgedBrotli, 1],
  [forgedContainer, 1],
  [forgedPackets, 1],
  [lostPackets, 1],
  [noisyPackets, 1],
  [mixedStreams, 2],
  [damagedFlux, 2],
  [damagedScp, 2],
  [codebook, 6],
  [englishLevels, 1],
  [learnedCodebook, 2],
  [bareMessage, 2],
  [checkedMessage, 2],
  [channelFile, 2],
  [weightTable, 10],
  [damagedWav, 1],
];
const TARGETS = SHARES.flatMap(([target, share]) => Array(share).fill(target));

/** Runs one case, and tells its target and how it ended. The mutator's seed and `only` decide both. */
export function runCase(mutator, only = /./) {
  const target = mutator.pick(TARGETS.filter(({ name }) => only.test(name)));
  try {
    target(mutator);
    return `${target.name}: accepted`;
  } catch (error) {
    if (error instanceof LopsidedError) return `${target.name}: ${error.code}`;
    throw error;
  }
}
