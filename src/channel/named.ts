// The table of named channels that have no state. Whatever sets one of them apart is a *trait* in this table, so that
// no other code chooses a path by a channel's name. Traits are no part of the public `Channel`.
interface Traits {
  /** Letters are listed from likeliest to rarest, and are packed in a unary code. */
  readonly isUnary?: true;
  /** A reader of text takes small letters for capitals. */
  readonly ignoresCase?: true;
  /** A character that stands for a silence in the spellings, as white space does. */
  readonly wordGap?: string;
  /** Its costs are in the standard timing of International Morse, so the two can be compared. */
  readonly hasMorseTiming?: true;
  /** What a letter is on the line: a steady level, one dot or dash of Morse, or a whole character of Morse. */
  readonly signal?: 'level' | 'element' | 'character';
}

interface NamedChannel extends Traits {
  readonly costs: readonly number[];
  readonly spellings: readonly string[];
}

const MORSE = {
  spellings: ['.', '-', ' .', ' -', '/.', '/-'],
  isUnary: true,
  wordGap: '/',
  signal: 'element',
} as const;

export const NAMED: Readonly<Record<string, NamedChannel>> = {
  binary: { costs: [1, 1], spellings: ['0', '1'], signal: 'level' },
  telegraph: { costs: [1, 2], spellings: ['.', '-'] },
  morse: { costs: [2, 4, 4, 6, 8, 10], ...MORSE, hasMorseTiming: true },
  shannon: { costs: [2, 4, 5, 7, 8, 10], ...MORSE },
  cw: {
    // A dot takes 2 units with the silence after it, a dash 4, and the letter gap 2 more.
    costs: [
      8, 12, 14, 10, 4, 12, 12, 10, 6, 16, 12, 12, 10, 8, 14, 14, 16, 10, 8, 6, 10, 12, 12, 14, 16, 14, 22, 20, 18, 16,
      14, 12, 14, 16, 18, 20,
    ],
    spellings: [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789'],
    ignoresCase: true,
    hasMorseTiming: true,
    signal: 'character',
  },
};

export function traitsOf({ name }: { readonly name: string }): Traits {
  return Object.hasOwn(NAMED, name) ? NAMED[name] : {};
}
