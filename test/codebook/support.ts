import fc from 'fast-check';
import { getChannel } from '../../src/channel/channel.js';
import { type Bits, packingOf, packLetters, unpackLetters } from '../../src/channel/packing.js';
import { anyData } from '../support/streams.js';

const PARTS = [
  ..."the I a London STOP us Us uS don't it’s iPhone McDonald zebra qzx OK ok tv 7 2024 3.5 https:// é".split(' '),
  ...[' ', ' ', ' ', '. ', '.\n', '\r\n', ', ', '"', ' "', '(', '-', '|', '?', '@', '`', '['],
];

/** English in odd cases and spacing, at times longer than the encoder's window, or else any bytes. */
export const anyMessage = fc.oneof(
  fc
    .tuple(fc.array(fc.constantFrom(...PARTS), { maxLength: 40, size: 'max' }), fc.constantFrom(1, 1, 1, 12))
    .chain(([parts, repeats]) => {
      const text = parts.join('').repeat(repeats);
      return fc.constantFrom(text, text.toUpperCase(), text.toLowerCase(), text.toUpperCase() + text);
    })
    .map((text) => Buffer.from(text)),
  anyData.map((data) => data.subarray(0, 1500)),
);

export const bitsOf = (channel, letters: readonly number[]) => packLetters(letters, packingOf(getChannel(channel)));
export const lettersIn = (channel, bits: Bits) => unpackLetters(bits, packingOf(getChannel(channel)));
