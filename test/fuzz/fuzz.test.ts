import { expect, test } from 'vitest';
import { Mutator } from './mutator.js';
import { runCase } from './targets.js';

test('mutated inputs end in a result or a typed error, and reach the code behind the checksums', () => {
  const outcomes = new Set(Array.from({ length: 3000 }, (_, number) => runCase(new Mutator(number))));
  expect([...outcomes]).toEqual(
    expect.arrayContaining([
      'forgedStream: BAD_TABLE',
      'forgedStream: BAD_PAYLOAD',
      'forgedStream: LIMIT_EXCEEDED',
      'forgedStream: UNSUPPORTED_BLOCK',
      'codebook: INVALID_CODEBOOK',
      'codebook: accepted',
      'weightTable: INVALID_TABLE',
      'weightTable: accepted',
    ]),
  );
});
