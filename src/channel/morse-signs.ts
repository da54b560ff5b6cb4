// The signs of International Morse (ITU-R M.1677).

/** The letters, figures and punctuation of International Morse, each followed by its sign. */
const ALPHABET =
  'A.- B-... C-.-. D-.. E. É..-.. F..-. G--. H.... I.. J.--- K-.- L.-.. M-- N-. O--- P.--. Q--.- R.-. S... T- U..- ' +
  'V...- W.-- X-..- Y-.-- Z--.. 1.---- 2..--- 3...-- 4....- 5..... 6-.... 7--... 8---.. 9----. 0----- ..-.-.- ' +
  `,--..-- :---... ?..--.. '.----. --....- /-..-. (-.--. )-.--.- ".-..-. =-...- +.-.-. @.--.-. ×-..-`;

/** By character, capital or small. */
export const SIGNS: ReadonlyMap<string, string> = /* @__PURE__ */ new Map(
  ALPHABET.split(' ').flatMap((entry) => [entry[0], entry[0].toLowerCase()].map((key) => [key, entry.slice(1)])),
);
