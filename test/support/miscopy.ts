// The errors that a message promises to mend, made at random in a list of spellings.
import { SIGNS } from '../../src/channel/morse-signs.js';

const CHARACTERS = new Map(Array.from(SIGNS, ([character, sign]) => [sign, character.toUpperCase()]));

/** What an ear makes of the characters at `place`: how many it takes, and the signs that it hears instead. */
function mishear(letters: readonly string[], place: number, below: (limit: number) => number): [number, string[]] {
  const [sign = '', next = '?'] = [SIGNS.get(letters[place]), SIGNS.get(letters[place + 1])];
  const cut = below(sign.length + 1);
  const [left, right] = [sign.slice(0, cut), sign.slice(cut)];
  const ways: [number, string[]][] = [
    [1, [`${left}.${right}`]],
    [1, [left + right.replace(/^\./, '')]],
    [2, [sign + next]],
    [1, [left, right]],
  ];
  return ways[below(ways.length)];
}

/** The letters with one more error. On `cw`, half of the errors that are tried are those of an ear. */
export function miscopy(letters: readonly string[], { name, spellings }, below: (limit: number) => number): string[] {
  for (;;) {
    const place = below(letters.length + 1);
    const letter = spellings[below(spellings.length)];
    let copy = [letters.toSpliced(place, 1, letter), letters.toSpliced(place, 0, letter), letters.toSpliced(place, 1)][
      below(3)
    ];
    if (name === 'cw' && below(2) === 0) {
      const [count, signs] = mishear(letters, place, below);
      if (!signs.every((sign) => CHARACTERS.has(sign))) continue;
      copy = letters.toSpliced(place, count, ...signs.map((sign) => CHARACTERS.get(sign) ?? ''));
    }
    if (copy.join('') !== letters.join('')) return copy;
  }
}
