// Derives the English model that src/codebook/english/vocabulary.ts reads: the symbols, and each one's chance in each context.
// A context's chances are a mixture of *kinds*, such as words, ends of sentences or figures.
import { sum, weighWords } from './word-weights.mjs';

/** Words up to this rank have chances of their own. Others share them with words of like weight and class. */
const COMMON_WORDS = 600;
/** How many runs of two and of three letters help to spell other words. */
const PIECE_COUNTS = { 2: 160, 3: 120 };
/** No symbol is rarer than this many bits, which bounds the depth of the codes. */
const MOST_BITS = 24;

const SHIFTS = ['<capitalised>', '<small>', '<capitals>'];
const STYLES = ['<sentence case>', '<small style>', '<capitals style>'];
/** A name in angle brackets stands for a symbol that is no text. */
const BYTES = Array.from({ length: 256 }, (_, byte) => `<${byte}>`);
const FIGURES = [...'0123456789'];

/** An ASCII character is its single byte, and any other text is a longer token. */
const symbolOf = (text) => (text.length === 1 && text < '\x80' ? BYTES[text.charCodeAt(0)] : text);
const evenly = (texts) => Object.fromEntries(texts.map((text) => [text, 1]));
const figuresAfter = (front, weight) =>
  Object.fromEntries(
    FIGURES.map((figure) => [front + figure, weight * ({ 0: 1.5, 1: 3, 2: 2, 3: 1.3, 5: 1.3 }[figure] ?? 1)]),
  );

/** Within each kind, the symbols' relative weights. Those that start with a space lose it where words do. */
const KINDS = {
  ending: {
    '.': 50,
    '.\n': 16,
    '?': 8,
    '?\n': 3,
    '!': 5,
    '!\n': 2,
    '\n': 12,
    '...': 1,
    '."': 0.5,
    '?"': 0.2,
    '!"': 0.2,
    '!!': 0.3,
    '.\r\n': 1,
    '\r\n': 1,
  },
  pause: {
    ',': 70,
    ':': 4,
    ';': 2,
    '-': 8,
    ' -': 3,
    ' --': 0.3,
    ' —': 0.4,
    ' –': 0.3,
    '—': 0.4,
    '…': 0.2,
    ')': 2,
    '"': 2,
    ',"': 1,
    "'": 1,
    '”': 0.5,
    '’': 0.2,
    '/': 1.5,
    ' &': 0.5,
    ' :)': 0.4,
    '@': 0.3,
    '.com': 0.3,
    _: 0.2,
    '\t': 0.3,
  },
  opener: {
    ' ': 75,
    ' "': 6,
    ' (': 5,
    " '": 1,
    ' “': 1,
    ' $': 4,
    ' £': 1,
    ' €': 0.7,
    ' #': 1,
    ' @': 1,
    ' +': 0.5,
    ' http://': 0.2,
    ' https://': 0.7,
    ' www.': 0.3,
  },
  suffix: {
    s: 25,
    "'s": 30,
    '’s': 6,
    ed: 8,
    d: 5,
    ing: 6,
    ly: 3,
    er: 3,
    r: 1,
    es: 2,
    y: 2,
    ness: 0.7,
    less: 0.7,
    ers: 0.7,
    est: 0.5,
    ful: 0.4,
    "'ll": 0.5,
    "'d": 0.5,
    "'ve": 0.3,
    '’t': 2,
    'n’t': 2,
  },
  clitic: { '’m': 3, '’ll': 2, '’re': 2, '’ve': 1.5, '’d': 1, '’s': 3, 'n’t': 4, '’t': 1 },
  number: figuresAfter(' ', 1),
  figure: { ...figuresAfter('', 1), 0: 2.5, '00': 1.5, '000': 0.3 },
  inNumber: {
    ...figuresAfter('.', 1),
    ...figuresAfter(':', 0.4),
    ...figuresAfter(',', 0.2),
    ':00': 2,
    ':30': 2,
    ',000': 2,
    '%': 3,
    '-': 4,
    '/': 3,
    th: 3,
    st: 1,
    nd: 0.7,
    rd: 0.7,
    am: 1.5,
    pm: 3,
    '°': 0.5,
  },
  capital: Object.fromEntries([...'SMCABPTDRLHKGNEWFJIOVUYZQX'].map((letter, place) => [letter, 1 / (place + 8)])),
  printable: evenly(BYTES.slice(0x20, 0x7f)),
  continuation: evenly(BYTES.slice(0x80, 0xc0)),
  lead: { ...evenly(BYTES.slice(0xc2, 0xf5)), '<195>': 25, '<208>': 10, '<209>': 5, '<226>': 10, '<240>': 10 },
  byte: evenly(BYTES),
  capitalised: { '<capitalised>': 1 },
  shift: { '<small>': 1, '<capitals>': 3 },
  smallShift: { '<small>': 1 },
  style: { '<small style>': 5, '<capitals style>': 4 },
  anyStyle: evenly(STYLES),
};

/** What every context allows for. These and the figures below are percentages, and words take what is left. */
const ANYWHERE = { printable: 0.05, byte: 0.01, lead: 0.01, shift: 0.4, anyStyle: 0.003 };
const OPENING = { words: 'opening', opener: 3, number: 1.5, ending: 0.5, smallShift: 1.5, pause: 0.3 };
const BEFORE_NOUN = { capitalised: 4, opener: 3, number: 2, ending: 0.5, pause: 0.3, suffix: 0.05, consonant: 0.05 };
const BEFORE_VERB = { capitalised: 0.7, opener: 0.7, number: 0.3, ending: 2, pause: 1, clitic: 0.5, consonant: 0.05 };
const AFTER_NOUN = { capitalised: 2, opener: 1.5, number: 1.3, ending: 22, pause: 8, suffix: 2.5, consonant: 0.4 };
const IN_SPELLING = {
  words: 'noun',
  ending: 6,
  pause: 3,
  opener: 2,
  capitalised: 1,
  suffix: 1,
  figure: 0.7,
  lead: 0.7,
  capital: 0.4,
  number: 0.5,
};

/**
 * The contexts, in the order of their numbers. The first four drop a word's space, and 0, 1 and 4 start a sentence.
 * `words` names the column of chances that its words follow, if that is not the context's own name.
 */
const CONTEXTS = {
  start: { ...OPENING, style: 42, capital: 1.5, opener: 0.7, smallShift: 0.1, initial: 0.1, lead: 0.2 },
  line: { ...OPENING, capital: 1, initial: 2, ending: 2, lead: 0.1 },
  joined: {
    words: 'anywhere',
    capitalised: 15,
    number: 12,
    opener: 3,
    capital: 4,
    initial: 5,
    ending: 3,
    printable: 2,
  },
  space: { words: 'anywhere', capital: 42, initial: 42, opener: 3, lead: 4, printable: 3, capitalised: 1 },
  sentence: OPENING,
  comma: { ...BEFORE_NOUN, ending: 2, capitalised: 3 },
  conjunction: { ...BEFORE_NOUN, capitalised: 3 },
  clause: { ...BEFORE_VERB, capitalised: 2, opener: 1.5, number: 1, ending: 5, pause: 2 },
  determiner: BEFORE_NOUN,
  preposition: { ...BEFORE_NOUN, number: 6, ending: 2.5 },
  to: { ...BEFORE_NOUN, capitalised: 2, opener: 2, ending: 1 },
  subject: { ...BEFORE_VERB, ending: 0.3, pause: 0.5, clitic: 2 },
  pronoun: { ...BEFORE_VERB, ending: 12, pause: 3, clitic: 1 },
  modal: BEFORE_VERB,
  be: { ...BEFORE_VERB, capitalised: 1.5, opener: 1.5, number: 2.5 },
  have: { ...BEFORE_VERB, number: 1.5 },
  noun: AFTER_NOUN,
  verb: { ...AFTER_NOUN, ending: 10, pause: 3, suffix: 1.5, number: 2 },
  adjective: { ...AFTER_NOUN, ending: 9, pause: 4, suffix: 1, number: 0.7, opener: 2 },
  adverb: { ...AFTER_NOUN, ending: 22, pause: 9, suffix: 0.2, consonant: 0.05 },
  vowel: { ...IN_SPELLING, vowel: 70 },
  consonant: { ...IN_SPELLING, consonant: 60 },
  capital: { ...IN_SPELLING, ending: 4, capital: 22, consonant: 42, vowel: 12, figure: 5 },
  figure: {
    words: 'noun',
    figure: 42,
    inNumber: 13,
    ending: 7,
    pause: 3,
    opener: 2,
    number: 2,
    capital: 2,
    initial: 1.5,
    capitalised: 1.5,
  },
  foreign: {
    words: 'anywhere',
    continuation: 45,
    lead: 22,
    byte: 10,
    opener: 5,
    consonant: 5,
    vowel: 5,
    ending: 3,
    pause: 1,
  },
};

/** The context after a symbol that is no word. */
function contextAfter(symbol) {
  if (SHIFTS.includes(symbol) || STYLES.includes(symbol)) return 'line';
  const text = BYTES.includes(symbol) ? String.fromCharCode(BYTES.indexOf(symbol)) : symbol;
  const rules = {
    line: /[.?!]\r?\n$/,
    joined: /^ ["('“#@]$|^ (http|www)|^[-/—@_([\t=]$|\n$/,
    space: /^ $/,
    sentence: /^[.?!]+"?$|^ :\)$/,
    comma: /^[,:;…]"?$|^ [-–—&]+$/,
    figure: /\d$|^ [$£€+]$/,
    modal: /['’](ll|d|t)$/,
    be: /’(m|re)$/,
    have: /['’]ve$/,
    adjective: /['’]s$/,
    noun: /^[)"'”’%\]]$|^\.com$|^(ness|less)$/,
    capital: /^[A-Z]$/,
    vowel: /[aeiouy]$/,
    consonant: /[a-z]$/,
  };
  if (BYTES.indexOf(symbol) >= 0x7f || BYTES.indexOf(symbol) === 0) return 'foreign';
  return Object.keys(rules).find((name) => rules[name].test(text)) ?? (text < ' ' ? 'foreign' : 'joined');
}

/** Three more kinds: the runs of letters in unlisted words, at their start, after a vowel and after a consonant. */
function spellingKinds(unlisted) {
  const words = unlisted.filter((word) => /^[a-z]+$/.test(word));
  const pieces = new Set('abcdefghijklmnopqrstuvwxyz');
  for (const [key, count] of Object.entries(PIECE_COUNTS)) {
    const length = Number(key);
    const uses = new Map();
    for (const word of words) {
      for (let end = length; end <= word.length; end++) {
        const piece = word.slice(end - length, end);
        uses.set(piece, (uses.get(piece) ?? 0) + 1);
      }
    }
    for (const [piece] of [...uses].sort((left, right) => right[1] - left[1]).slice(0, count)) pieces.add(piece);
  }
  const kinds = { initial: evenly([...pieces]), vowel: evenly([...pieces]), consonant: evenly([...pieces]) };
  for (const word of words) {
    for (let start = 0, kind = 'initial'; start < word.length; ) {
      const piece = [3, 2, 1].map((length) => word.slice(start, start + length)).find((text) => pieces.has(text));
      kinds[kind][piece]++;
      kind = /[aeiouy]$/.test(piece) ? 'vowel' : 'consonant';
      start += piece.length;
    }
  }
  return kinds;
}

/** Groups of words. Each has its members, the context after them, and one member's chance in a column of `chances`. */
function groupWords(words) {
  const groups = new Map();
  for (const [rank, word] of words.entries()) {
    const key = rank < COMMON_WORDS ? rank : [word.next, word.openClass, Math.round(2 * Math.log2(word.weight))].join();
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(word);
  }
  return Array.from(groups.values(), (members) => ({
    tokens: members.map(({ text }) => ` ${text}`).sort(),
    next: members[0].next,
    chanceIn: (column) => sum(members.map(({ chances }) => chances[column])) / members.length,
  }));
}

/** The model as `EnglishData` has it, but for the codes. */
export function deriveModel() {
  const { words, unlisted } = weighWords();
  const kinds = new Map(
    Object.entries({ ...KINDS, ...spellingKinds(unlisted) }).map(([name, weights]) => {
      const total = sum(Object.values(weights));
      return [name, new Map(Object.entries(weights).map(([text, weight]) => [symbolOf(text), weight / total]))];
    }),
  );
  const symbols = [
    ...new Set([...BYTES, ...SHIFTS, ...STYLES, ...[...kinds.values()].flatMap((kind) => [...kind.keys()])]),
  ];
  const wordGroups = groupWords(words);
  const characters = (numbers) => String.fromCharCode(...numbers.map((number) => 0x23 + number));

  const surprises = Object.entries(CONTEXTS).map(([name, { words: column = name, ...own }]) => {
    const shares = Object.entries({ ...ANYWHERE, ...own });
    const wordShare = 100 - sum(shares.map(([, share]) => share));
    const percentages = [
      ...symbols.map((symbol) => sum(shares.map(([kind, share]) => share * (kinds.get(kind).get(symbol) ?? 0)))),
      ...wordGroups.map(({ chanceIn }) => wordShare * chanceIn(column)),
    ];
    return characters(percentages.map((share) => Math.round(3 * Math.min(MOST_BITS, -Math.log2(share / 100)))));
  });
  const longer = symbols.slice(BYTES.length + SHIFTS.length + STYLES.length);
  const next = [...symbols.map(contextAfter), ...wordGroups.map((group) => group.next)];
  return {
    tokens: [
      '|'.repeat(SHIFTS.length + STYLES.length),
      ...longer.map((text) => (text.startsWith(' ') ? text : `|${text}`)),
      ...wordGroups.flatMap(({ tokens }) => tokens),
    ].join(''),
    sizes: [...symbols.map(() => 1), ...wordGroups.map(({ tokens }) => tokens.length)],
    next: characters(next.map((name) => Object.keys(CONTEXTS).indexOf(name))),
    surprises,
  };
}
