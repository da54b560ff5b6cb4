// The files in test/golden stand for what releases have written. Add to them; never change or regenerate one.
//
// An entry of a manifest has a `file`, the options that it needs, and the `sha256` of its plain bytes or the `code` of
// its error. A damaged stream that can be repaired also has its `lostPackets`, or its `mendedPackets`, which the
// reference decoder cannot read.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decode, parseCodebook } from '../../src/index.js';
import { referenceDecode } from '../reference/decode.js';
import { failureOf } from '../support/streams.js';

describe.each(['v1', 'v2', 'v3'])('%s', (version) => {
  const read = (name) => readFileSync(new URL(`../golden/${version}/${name}`, import.meta.url));
  const { valid, invalid } = JSON.parse(read('manifest.json').toString());
  const linkOf = ({ channel, codebook, bare }) => ({
    channel,
    bare,
    codebook: codebook && parseCodebook(read(codebook)),
  });

  test.each(valid)('$file decodes to its recorded bytes in both decoders', (entry) => {
    const losses = [];
    const onRepair = ({ lostPackets, mendedPackets }) => losses.push([lostPackets, mendedPackets]);
    for (const decoder of entry.mendedPackets ? [decode] : [decode, referenceDecode]) {
      const plain = decoder(read(entry.file), { ...linkOf(entry), onRepair });
      expect(createHash('sha256').update(plain).digest('hex')).toBe(entry.sha256);
    }
    const { lostPackets = 0, mendedPackets } = entry;
    expect(losses).toEqual(lostPackets || mendedPackets ? [[lostPackets, mendedPackets]] : []);
  });

  test.each(invalid)('$file is refused with $code', (entry) => {
    expect(failureOf(() => decode(read(entry.file), linkOf(entry))).code).toBe(entry.code);
    expect(() => referenceDecode(read(entry.file), linkOf(entry))).toThrow();
  });
});
