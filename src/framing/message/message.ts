// A message: a few bytes that stand alone, as a check and then the codewords of a codebook. The check detects damage,
// and at a higher level of repair it also tells which edits mend it. See "Messages" in docs/format.md.
//
// Nothing here uses the kernels or the solver, so a page that only sends messages stays small.
import type { Channel } from '../../channel/channel.js';
import { packingOf, packLetters, unpackLetters } from '../../channel/packing.js';
import { guardLettersOf } from '../../codebook/gaps.js';
import type { SharedCode } from '../../codebook/shared-code.js';
import { LopsidedError } from '../../errors.js';
import type { Heard } from '../../medium/short.js';
import { areEqual } from '../../platform/bytes.js';
import { memoize } from '../../platform/memoize.js';
import { Checks, hashOf, keysOf, wrongTextChance } from './check.js';
import { applyEdits, type Edit, listEdits } from './edits.js';
import { EditSearch } from './search.js';

/** By level of repair. */
const MOST_BYTES = [1024, 1024, 256];
/** The same in edits of one error, which bounds the work of mending. Only a very odd codebook reaches these first. */
const MOST_EDITS = [2 ** 23, 2 ** 21, 2 ** 19];
/** Two edits and the guard letters change the length by no more than this. */
const SLACK_LETTERS = 4;

const guardsOf = /* @__PURE__ */ memoize(guardLettersOf);

export interface Mended {
  readonly data: Uint8Array;
  /** In order. There are none if the message arrived as it was sent. */
  readonly edits: readonly Edit[];
}

/** Where the body starts, if these letters have the check that this codebook and level would give them. */
export function findBody(
  letters: readonly number[],
  channel: Channel,
  fingerprint: number,
  repair: number,
): number | undefined {
  const checks = Checks.of(channel);
  const [front] = guardsOf(channel);
  if (letters.includes(-1) || (front !== undefined && letters[0] !== front)) return undefined;
  for (const code of checks.codesFor(letters.length, repair, 1)) {
    const word = code.read(letters, front === undefined ? 0 : 1);
    if (!word || checks.bitsFor(letters.length - word.end, repair) !== code.bitCount) continue;
    if (hashOf(keysOf(fingerprint, repair), letters, word.end, code.bitCount) === word.hash) return word.end;
  }
  return undefined;
}

/** The messages of one codebook, at one level of repair. */
export class MessageCode {
  readonly mostBytes: number;
  readonly mostLetters: number;
  private readonly checks: Checks;

  constructor(
    readonly channel: Channel,
    readonly shared: SharedCode,
    readonly repair: number,
  ) {
    this.checks = Checks.of(this.channel);
    this.mostBytes = MOST_BYTES[repair];
    this.mostLetters = Math.floor(MOST_EDITS[repair] / this.checks.editsPerLetter);
  }

  /** The bits in the check of a body of so many letters. */
  checkBits(bodyLetters: number): number {
    return this.checks.bitsFor(bodyLetters, this.repair);
  }

  /**
   * How many texts of about this length may be put to the check within the stated chance of wrong text, and how many of
   * them mending these letters takes.
   */
  tries(heard: Heard): { most: number; mending: number } {
    const { checks, channel, repair } = this;
    const [{ bitCount }] = checks.codesFor(heard.letters.length, repair, 0);
    const most = Math.floor(2 ** bitCount * wrongTextChance(repair));
    if (repair === 0 || heard.letters.length > this.mostLetters + SLACK_LETTERS) return { most, mending: 0 };
    const edits = listEdits(heard, channel, repair).flat();
    const singles = edits.filter(({ errors }) => errors === 1).length;
    return { most, mending: edits.length + (repair === 2 ? singles ** 2 / 2 : 0) };
  }

  write(data: Uint8Array): number[] {
    const { shared, channel, repair, mostBytes, mostLetters } = this;
    const refuse = (count: number, what: string, most: number): never => {
      const problem = `a message at repair ${repair} holds at most ${most} ${what}, and this one has ${count}`;
      throw new LopsidedError('LIMIT_EXCEEDED', `${problem}; use encode for longer data`);
    };
    if (data.length > mostBytes) refuse(data.length, 'bytes', mostBytes);
    const [front, back] = guardsOf(channel);
    const body = unpackLetters(shared.write(data).bits, packingOf(channel));
    if (back !== undefined) body.push(back);
    const code = this.checks.codeOf(this.checkBits(body.length));
    const check = code.wordOf(hashOf(keysOf(shared.fingerprint, repair), body, 0, code.bitCount));
    const letters = (front === undefined ? check : [front, ...check]).concat(body);
    return letters.length > mostLetters ? refuse(letters.length, 'letters', mostLetters) : letters;
  }

  /** The data, if these letters are a message just as they stand. */
  read(letters: readonly number[]): Uint8Array | undefined {
    const { shared, channel } = this;
    const start = findBody(letters, channel, shared.fingerprint, this.repair);
    if (start === undefined) return undefined;
    const [, back] = guardsOf(channel);
    const lacksBackGuard = back !== undefined && (start === letters.length || letters.at(-1) !== back);
    if (lacksBackGuard) return undefined;
    const bits = packLetters(letters.slice(start, back === undefined ? undefined : -1), packingOf(channel));
    const { plain, bitCount } = shared.read(bits, this.mostBytes);
    return bitCount === bits.length ? plain : undefined;
  }

  /** The different messages that the fewest errors, within the level of repair, would turn into these letters. */
  mend(heard: Heard): Mended[] {
    const { letters, foreign } = heard;
    const { shared, channel, repair } = this;
    // An edit of one error takes two letters at most.
    if (repair === 0 || foreign.size > 2 * repair || letters.length > this.mostLetters + SLACK_LETTERS) return [];
    const keys = keysOf(shared.fingerprint, repair);
    const codes = this.checks.codesFor(letters.length, repair, SLACK_LETTERS);
    const search = new EditSearch(letters, listEdits(heard, channel, repair), keys, codes, guardsOf(channel)[0]);
    const mended: Mended[] = [];
    for (let errors = 1; errors <= repair && mended.length === 0; errors++) {
      // In a run of equal letters, an edit has the same result anywhere.
      const tried = new Set<string>();
      for (const edits of search.find(errors)) {
        const edited = applyEdits(letters, edits);
        const key = String(edited);
        if (tried.has(key)) continue;
        tried.add(key);
        const data = this.read(edited);
        if (data && !mended.some((other) => areEqual(other.data, data))) mended.push({ data, edits });
      }
    }
    return mended;
  }
}
