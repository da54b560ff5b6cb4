// "Shared codebooks": the file, its fingerprint, and bare messages with their guard letters.
import { crc32 } from 'node:zlib';
import { at, ByteReader, check, join, LIMITS, sum, Trie, utf8, varint } from './bytes.js';
import { type Channel, describedChannel, graphOf } from './channel.js';
import { MODELS } from './code-table.js';
import { englishCode } from './english.js';
import { coreOf } from './graph.js';
import { BARE_MAGIC, packedLetters, skipBlanks, textBits } from './spellings.js';
import { type Block, readCodewords, type Stream, Tape } from './stream.js';
import { type Code, VarnCode } from './trees.js';

export interface Codebook extends Code {
  version: number;
  channel: Channel;
  /** Symbols from this one on are escaped bytes. */
  listedCount: number;
}

interface Entry {
  token: Uint8Array;
  codeword: number[];
}

function fieldsOf(value: unknown): Record<string, unknown> {
  check(typeof value === 'object' && value !== null, 'expected an object');
  return value as Record<string, unknown>;
}

function parseToken({ symbol, bytes }: Record<string, unknown>, model: string): Uint8Array {
  check((symbol === undefined) !== (bytes === undefined), 'an entry has either a symbol or bytes');
  if (bytes !== undefined) {
    check(typeof bytes === 'string' && /^([0-9a-f]{2})+$/i.test(bytes), 'not hexadecimal');
    return Uint8Array.from(Buffer.from(bytes, 'hex'));
  }
  if (model === 'values') {
    check(typeof symbol === 'string' || Number.isSafeInteger(symbol), 'a value is a string or an integer');
    return utf8(`${JSON.stringify(symbol)}\n`);
  }
  check(typeof symbol === 'string' && !/\p{Cs}/u.test(symbol), 'a symbol is a well-formed string');
  return utf8(symbol);
}

function parseCodeword(text: unknown, spellings: Trie): number[] {
  check(typeof text === 'string', 'a codeword is a string');
  const source = new ByteReader(utf8(text));
  const letters: number[] = [];
  while (!source.done) letters.push(spellings.read(() => source.byte()));
  check(letters.length >= 1 && letters.length <= LIMITS.codewordLetters, 'a codeword is empty or too long');
  return letters;
}

function checkTokens(tokens: readonly Uint8Array[]): void {
  const sizes = tokens.map((token) => token.length);
  check(tokens.length <= LIMITS.symbols && sum(sizes) <= LIMITS.allTokenBytes, 'the codebook is too large');
  for (const size of sizes) check(size >= 1 && size <= LIMITS.tokenBytes, 'a token is empty or too long');
  check(new Set(tokens.map(String)).size === tokens.length, 'a token is listed twice');
}

/** The proper prefixes of the codewords. Sorted, each codeword adds those that the one before it lacks. */
function innerNodeCount(codewords: readonly number[][]): number {
  const sorted = codewords.map((codeword) => Uint8Array.from(codeword)).sort(Buffer.compare);
  const added = sorted.map((codeword, index) => {
    const shared = codeword.findIndex((letter, place) => letter !== sorted[index - 1]?.[place]);
    return codeword.length - 1 - shared;
  });
  return 1 + sum(added);
}

function fingerprint(channel: Channel, escapeLetters: number[], entries: readonly Entry[]): number {
  const group = ({ token }: Entry) => Math.min(token.length, 2);
  const sorted = [...entries].sort(
    (left, right) => group(left) - group(right) || Buffer.compare(left.token, right.token),
  );
  const strings = [utf8(channel.name), escapeLetters, ...sorted.flatMap(({ token, codeword }) => [token, codeword])];
  return crc32(join(strings.map((string) => Uint8Array.of(...varint(string.length), ...string))));
}

export function readCodebook(json: unknown): Codebook {
  const file = fieldsOf(json);
  check(file.format === 'lopsided-codebook' && (file.version === 1 || file.version === 2), 'not a codebook');
  const { version } = file;
  const channel = describedChannel(file.channel);
  check(!channel.graph, 'a channel with state has no codebooks');
  if (version === 2 && file.english !== undefined) {
    check(file.escape === '' && JSON.stringify(file.codewords) === '[]', 'an English codebook lists codewords');
    return { ...englishCode(channel, fieldsOf(file.english)), version, channel, listedCount: Infinity };
  }
  const model = file.symbols;
  check(typeof model === 'string' && MODELS.includes(model), 'no such model');
  check(Array.isArray(file.codewords) && file.codewords.length > 0, 'there is no list of codewords');
  const spellings = Trie.of(channel.spellings.map(utf8));
  const escapeLetters = parseCodeword(file.escape, spellings);
  const entries = file.codewords
    .map(fieldsOf)
    .map((entry) => ({ token: parseToken(entry, model), codeword: parseCodeword(entry.codeword, spellings) }));
  const listed = entries.map(({ token }) => token);
  checkTokens(listed);

  const codewords = [...entries.map(({ codeword }) => codeword), escapeLetters];
  check(innerNodeCount(codewords) * channel.costs.length <= LIMITS.branches, 'the tree is too large');
  const trie = Trie.of(codewords);
  const byteCode = new VarnCode(channel.costs, 256);
  const listedBytes = new Set(listed.filter((token) => token.length === 1).map((token) => token[0]));
  const listedCount = listed.length;
  return {
    version,
    channel,
    listedCount,
    model,
    name: fingerprint(channel, escapeLetters, entries),
    tokens: [...listed, ...Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte))],
    read(next) {
      const symbol = trie.read(next);
      if (symbol < listedCount) return symbol;
      const byte = byteCode.read(next);
      check(!listedBytes.has(byte), 'a listed byte is escaped');
      return listedCount + byte;
    },
    codeword: (symbol) =>
      symbol < listedCount ? at(codewords, symbol) : [...escapeLetters, ...byteCode.codeword(symbol - listedCount)],
  };
}

/** "Codebooks in packets", for a listed codebook. */
export function movedCode(book: Codebook): Code {
  const [chances] = coreOf(graphOf(book.channel)).chances;
  const isEscaped = (symbol: number) =>
    !book.tokens.slice(0, book.listedCount).some((token) => `${token}` === `${book.tokens[symbol]}`);
  const sorted = [...book.tokens.keys()]
    .filter((symbol) => symbol < book.listedCount || isEscaped(symbol))
    .map((symbol) => ({ symbol, letters: Uint8Array.from(book.codeword(symbol)) }))
    .map((each) => ({
      ...each,
      weight: Math.max(
        2 ** -40,
        each.letters.reduce((product, letter) => product * chances[letter], 1),
      ),
    }))
    .sort((left, right) => right.weight - left.weight || Buffer.compare(left.letters, right.letters));
  const leaves = sorted.map(({ weight }) => ({ weight, depths: [0] }));
  const joined = [];
  const take = () => (leaves.length > 0 && !(joined[0]?.weight < leaves.at(-1).weight) ? leaves.pop() : joined.shift());
  while (leaves.length + joined.length > 1) {
    const [one, other] = [take(), take()];
    joined.push({
      weight: one.weight + other.weight,
      depths: [...one.depths, ...other.depths].map((depth) => depth + 1),
    });
  }
  const codewords: number[][] = [];
  for (let inner: number[][] = [[]], depth = 1; inner.length > 0; depth++) {
    inner = [0, 1].flatMap((bit) => inner.map((parent) => [...parent, bit]));
    codewords.push(...inner.splice(inner.length - joined[0].depths.filter((own) => own === depth).length));
  }
  const trie = Trie.of(codewords);
  const codeword = (symbol: number) => codewords[sorted.findIndex((each) => each.symbol === symbol)];
  return { ...book, read: (next) => sorted[trie.read(next)].symbol, codeword };
}

/** An end of a bare message: which letters have a gap on that side, and its guard letter if it has one. */
interface End {
  hasGap: boolean[];
  guard: number | undefined;
}

function endsOf({ channel: { name, costs, spellings }, version }: Pick<Codebook, 'channel' | 'version'>): End[] {
  return [['morse', 'shannon'].includes(name) ? /^[\s/]/ : /^\s/, /\s$/].map((gap) => {
    const hasGap = spellings.map((spelling) => gap.test(spelling));
    const safe = [...costs.keys()]
      .filter((letter) => !hasGap[letter])
      .sort((left, right) => costs[left] - costs[right]);
    return { hasGap, guard: version === 2 && hasGap.includes(true) ? safe[0] : undefined };
  });
}

export function guardLetters(channel: Channel): (number | undefined)[] {
  return endsOf({ channel, version: 2 }).map(({ guard }) => guard);
}

export function withGuardLetters(book: Codebook, letters: readonly number[]): number[] {
  const [front, back] = endsOf(book).map(({ hasGap, guard }, side) => {
    const outermost = letters.at(-side);
    return guard !== undefined && (hasGap[outermost] || outermost === guard) ? [guard] : [];
  });
  return [...front, ...letters, ...back];
}

function readBareLetters(source: ByteReader, channel: Channel, isPacked: boolean): number[] {
  const bits: number[] = [];
  if (isPacked) {
    for (source.byte(); !source.done; ) {
      const byte = source.byte();
      for (let bit = 0; bit < 8; bit++) bits.push((byte >> bit) & 1);
    }
    check(bits.slice(-8).includes(1), 'the stop bit is missing');
    bits.length = bits.lastIndexOf(1);
  } else {
    const more = textBits(source, channel);
    for (let some = more(); some; some = more()) bits.push(...some);
  }
  const letters: number[] = [];
  let read = 0;
  for (const next = packedLetters({ bit: () => at(bits, read++) }, channel); read < bits.length; ) letters.push(next());
  return letters;
}

/** Describes a bare message as a stream of one shared block, with empty headers. */
export function readBare(source: ByteReader, book: Codebook): Stream {
  const { channel } = book;
  const [front, back] = endsOf(book);
  if (front.guard !== undefined) skipBlanks(source);
  const isPacked = source.input[source.offset] === BARE_MAGIC;
  const letters = readBareLetters(source, channel, isPacked);
  if (letters[0] === front.guard) letters.shift();
  if (letters.at(-1) === back.guard) letters.pop();
  let read = 0;
  const lane = readCodewords(new Tape(channel, () => at(letters, read++)), book, () => read < letters.length);
  const places = { position: 0, start: 0, tableStart: 0, payloadStart: 0, end: letters.length };
  const block: Block = {
    type: 'shared',
    laneCount: 1,
    plain: lane.bytes,
    header: [],
    code: book,
    lanes: [lane],
    ...places,
  };
  return { format: isPacked ? 'packed' : 'text', channel, letters, blocks: [block], endHeader: [] };
}
