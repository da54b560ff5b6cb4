import { expect, test } from 'vitest';
import { Mutator } from './mutator.js';
import { runCase } from './targets.js';

test('mutated inputs end in a result or a typed error, and reach the code behind the checksums', () => {
  const outcomes = new Set(Array.from({ length: 2000 }, (_, number) => runCase(new Mutator(number))));
  expect([...outcomes]).toEqual(
    expect.arrayContaining([
      'forgedStream: BAD_TABLE',
      'forgedStream: BAD_PAYLOAD',
      'forgedStream: LIMIT_EXCEEDED',
      'forgedStream: UNSUPPORTED_BLOCK',
      'forgedBrotli: BAD_PAYLOAD',
      'forgedBrotli: accepted',
      'forgedEnglish: BAD_PAYLOAD',
      'forgedPackets: BAD_PACKETS',
      'forgedPackets: accepted',
      'lostPackets: accepted',
      'noisyPackets: accepted',
      'mixedStreams: BAD_PACKETS',
      'mixedStreams: accepted',
      'damagedFlux: FOREIGN_CHARACTER',
      'damagedFlux: accepted',
      'damagedScp: TRUNCATED',
      'damagedScp: accepted',
      'channelFile: INVALID_CHANNEL',
      'channelFile: accepted',
      'englishLevels: INVALID_CODEBOOK',
      'codebook: INVALID_CODEBOOK',
      'codebook: accepted',
      'weightTable: INVALID_TABLE',
      'weightTable: accepted',
      'damagedWav: BAD_SOUND',
      'damagedWav: accepted',
    ]),
  );
});
