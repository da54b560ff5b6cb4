// "Messages": the check, and mending by trying every edit. It knows the errors of letters, and not those of ears.
import { at, attempt, check } from './bytes.js';
import { type Codebook, guardLetters } from './codebook.js';
import { packedLetters } from './spellings.js';
import { readCodewords, Tape } from './stream.js';
import { coarseSteps, VarnCode } from './trees.js';

const G = 0x9e3779b1n;
const wrap = (value: bigint) => BigInt.asUintN(32, value);

function mix(value: bigint): bigint {
  let bits = wrap(value);
  bits = wrap((bits ^ (bits >> 16n)) * 0x85ebca6bn);
  bits = wrap((bits ^ (bits >> 13n)) * 0xc2b2ae35n);
  return bits ^ (bits >> 16n);
}

function hashOf(body: readonly number[], fingerprint: number, repair: number, bitCount: number): number {
  const lowKey = mix(BigInt(fingerprint) + BigInt(repair + 1) * G);
  const [low, high] = [lowKey, mix(lowKey + G)].map((key) =>
    wrap(
      body
        .toReversed()
        .reduce((sum, letter, following) => sum + mix(key + BigInt(256 * following + letter + 1) * G), key),
    ),
  );
  return Number(BigInt.asUintN(bitCount, low + (high << 32n)));
}

export class ReferenceMessages {
  private readonly codes = new Map<number, { code: VarnCode; longest: number }>();

  constructor(
    private readonly book: Codebook,
    private readonly repair: number,
  ) {
    const { costs } = book.channel;
    const steps = coarseSteps(costs);
    for (let bitCount = 16; bitCount <= (repair === 0 ? 16 : 48); bitCount++) {
      const code = new VarnCode(costs, 2 ** bitCount);
      const deepest = code.codeword(2 ** bitCount - 1).reduce((level, letter) => level + steps[letter], 0);
      this.codes.set(bitCount, { code, longest: Math.floor(deepest / Math.min(...steps)) });
    }
  }

  private bitsFor(bodyLetters: number): number {
    const { name, costs } = this.book.channel;
    for (const [bitCount, { longest }] of this.codes) {
      const edits = (2 * costs.length + (name === 'cw' ? 8 : 0)) * (bodyLetters + longest);
      if (2 ** (bitCount - 11) >= [0, edits, edits ** 2 / 2][this.repair]) return bitCount;
    }
    return 48;
  }

  /** The plain bytes, if the letters are sound. */
  read(letters: readonly number[]): Uint8Array | undefined {
    const { book, repair } = this;
    const [front, back] = guardLetters(book.channel);
    if (letters.includes(-1) || (front !== undefined && letters[0] !== front)) return undefined;
    for (const [bitCount, { code }] of this.codes) {
      if (bitCount > this.bitsFor(letters.length)) break;
      const plain = attempt(() => {
        let read = front === undefined ? 0 : 1;
        const hash = code.read(() => at(letters, read++));
        const body = letters.slice(read);
        check(this.bitsFor(body.length) === bitCount && hashOf(body, book.name, repair, bitCount) === hash, 'no fit');
        check(back === undefined || body.pop() === back, 'the guard letter is missing');
        read = 0;
        const { bytes } = readCodewords(new Tape(book.channel, () => at(body, read++)), book, () => read < body.length);
        check(bytes.length <= (repair === 2 ? 256 : 1024), 'too long');
        return bytes;
      });
      if (plain) return plain;
    }
    return undefined;
  }

  /** The plain bytes and the number of errors, or undefined for a refusal. It is quick only for one error. */
  decode(letters: readonly number[]): { data: Uint8Array; repaired: number } | undefined {
    const alphabet = [...this.book.channel.costs.keys()];
    let tries = [letters];
    for (let repaired = 0; ; repaired++) {
      const fits = tries.flatMap((each) => this.read(each) ?? []);
      if (fits.length > 0) return new Set(fits.map(String)).size === 1 ? { data: fits[0], repaired } : undefined;
      if (repaired === this.repair) return undefined;
      const edited = tries.flatMap((each) =>
        [...each.keys(), each.length].flatMap((place) => [
          each.toSpliced(place, 1),
          ...alphabet.flatMap((letter) => [each.toSpliced(place, 1, letter), each.toSpliced(place, 0, letter)]),
        ]),
      );
      tries = [...new Map(edited.map((each) => [String(each), each])).values()];
    }
  }

  /** The letters of each message in a pipe that arrived as it was written. */
  *lettersIn(pipe: Uint8Array, format: string): Generator<number[]> {
    const { channel } = this.book;
    const records = Buffer.from(pipe)
      .toString(format === 'text' ? 'utf8' : 'latin1')
      .split(format === 'text' ? '\n' : '\0');
    for (const record of records.filter(Boolean)) {
      const letters: number[] = [];
      if (format === 'text') {
        for (let rest = record.includes('=') ? record.split('=')[1].trim() : record; rest !== ''; ) {
          letters.push(channel.spellings.findIndex((spelling) => rest.startsWith(spelling)));
          rest = rest.slice(at(channel.spellings, letters.at(-1)).length);
        }
      } else {
        const bits = unstuffed(Buffer.from(record, 'latin1')).flatMap((byte) =>
          Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1),
        );
        let read = 0;
        const next = packedLetters({ bit: () => at(bits, read++) }, channel);
        while (read < bits.lastIndexOf(1)) letters.push(next());
      }
      yield letters;
    }
  }
}

function unstuffed([count, ...rest]: Iterable<number>): number[] {
  const [run, after] = [rest.slice(0, count - 1), rest.slice(count - 1)];
  return after.length === 0 ? run : [...run, ...(count < 255 ? [0] : []), ...unstuffed(after)];
}
