// The part of an exported codec that turns bytes into codewords and back, for each kind of codebook. Each defines
// `$_write_body` and `$_read_body`. To spare flash, they search the tokens in turn and keep no index.
import type { Tables } from '../codebook/learned/tables.js';
import type { LevelCode } from '../codebook/level-code.js';
import type { Listing } from '../codebook/shared-code.js';
import { tokenAt, tokenCount } from '../symbols/token-list.js';

export interface Source {
  readonly tokens: readonly Uint8Array[];
  /** Codes by level, which the C text finds after those of the checks. */
  readonly codes: readonly (readonly number[])[];
  readonly constants: Readonly<Record<string, number>>;
  readonly arrays: Readonly<Record<string, readonly number[]>>;
  readonly text: string;
}

const LISTED = `/* Nodes are in order of their parents, and the root is node 0. A node's symbol is $$_SYMBOLS if it has none. */
static void $_write_symbol($_writer *writer, uint32_t symbol) {
  uint32_t leaf = 0, node, place;
  while ($_node_symbols[leaf] != symbol) leaf++;
  for (node = leaf; node > 0; node = $_parents[node]) writer->place += $_letter_lengths[$_node_letters[node]];
  place = writer->place;
  for (node = leaf; node > 0; node = $_parents[node]) place = $_put_before(writer, place, $_node_letters[node]);
}

/* Takes the longest token that fits at each place. Every single byte is a token. */
static void $_write_body($_writer *writer, const uint8_t *data, size_t size) {
  while (size > 0) {
    const uint8_t *token = $_tokens;
    uint32_t symbol, best = 0;
    size_t longest = 0;
    for (symbol = 0; symbol < $$_SYMBOLS; token += $_token_lengths[symbol++]) {
      size_t length = $_token_lengths[symbol];
      if (length <= longest || length > size || token[0] != data[0] || memcmp(token, data, length) != 0) continue;
      best = symbol;
      longest = length;
    }
    $_write_symbol(writer, best);
    data += longest;
    size -= longest;
  }
}

/* The child along a letter, or 0. */
static uint32_t $_child_of(uint32_t parent, int letter) {
  uint32_t low = 1, high = $$_NODES;
  while (low < high) {
    uint32_t middle = (low + high) >> 1;
    if ($_parents[middle] < parent) low = middle + 1;
    else high = middle;
  }
  for (; low < $$_NODES && $_parents[low] == parent; low++) if ($_node_letters[low] == letter) return low;
  return 0;
}

static long $_read_body($_reader *reader, uint8_t *out, size_t room) {
  size_t size = 0;
  while (reader->place < reader->end) {
    uint32_t node = 0, symbol;
    do {
      node = $_child_of(node, $_read_letter(reader));
      if (node == 0) return $$_DAMAGED;
      symbol = $_node_symbols[node];
    } while (symbol == $$_SYMBOLS);
    if ($_token_lengths[symbol] > room - size) return $$_NO_ROOM;
    memcpy(out + size, $_token_of(symbol), $_token_lengths[symbol]);
    size += $_token_lengths[symbol];
  }
  return (long)size;
}
`;

export function listedSource({ tokens, tree: { parent, letter, leaf } }: Listing): Source {
  const children = Array.from(parent, (): number[] => []);
  for (let node = 1; node < parent.length; node++) children[parent[node]].push(node);
  const order = [0];
  for (const node of order) order.push(...children[node]);
  const numbers = new Map(order.map((node, number) => [node, number]));
  const symbols = new Map(Array.from(leaf, (node, symbol) => [node, symbol]));
  return {
    tokens: Array.from({ length: tokenCount(tokens) }, (_, symbol) => tokenAt(tokens, symbol)),
    codes: [],
    constants: { NODES: order.length },
    arrays: {
      parents: order.map((node) => numbers.get(parent[node]) ?? 0),
      node_letters: order.map((node) => letter[node]),
      node_symbols: order.map((node) => symbols.get(node) ?? leaf.length),
    },
    text: LISTED,
  };
}

/** It follows "Learned codebooks" in docs/format.md. */
const LEARNED = `enum { $$_AS_LISTED, $$_SMALL, $$_CAPITALS, $$_CAPITALISED, $$_NO_STYLE };
enum { $$_FIRST_STYLE = 256, $$_DROPS_SPACE = 1, $$_CAPITALISES = 2, $$_LONGEST_TOKEN = 32 };
/* The encoder cuts a window at a time, and keeps the cheapest few ways to each place. These two set its stack. */
enum { $$_WINDOW = 96, $$_WAYS = 2 };

static unsigned $_surprise_of(uint32_t symbol, unsigned context) {
  return (unsigned)$_contexts[(uint32_t)context * $$_GROUPS + $_groups[symbol]] + $_surprises[symbol];
}

/* How many symbols come before one with this surprise and this number. That is its leaf. */
static uint32_t $_rank_of(unsigned surprise, uint32_t symbol, unsigned context) {
  uint32_t other, rank = 0;
  for (other = 0; other < $$_SYMBOLS; other++) rank += $_surprise_of(other, context) < surprise + (other < symbol);
  return rank;
}

static uint32_t $_symbol_at(uint32_t rank, unsigned context) {
  unsigned surprise = 0, step;
  uint32_t symbol = 0;
  for (step = 128; step > 0; step >>= 1) if ($_rank_of(surprise + step, 0, context) <= rank) surprise += step;
  rank -= $_rank_of(surprise, 0, context);
  while ($_surprise_of(symbol, context) != surprise || rank-- > 0) symbol++;
  return symbol;
}

static void $_write_symbol($_writer *writer, uint32_t symbol, unsigned context) {
  $_write_leaf(writer, $$_CHECKS + context, $_rank_of($_surprise_of(symbol, context), symbol, context));
}

/* Changes the case of a whole letter of UTF-8, if the bytes start with one. */
static void $_recase(uint8_t *bytes, unsigned length, unsigned style) {
  int is_pair = bytes[0] >= 0xc2 && bytes[0] < 0xe0 && length > 1 && bytes[1] >> 6 == 2;
  unsigned point = is_pair ? (bytes[0] & 0x1fu) << 6 | (bytes[1] & 0x3fu) : bytes[0];
  unsigned capital = style == $$_SMALL ? point : point - 0x20;
  if (bytes[0] >= 0x80 && !is_pair) return;
  if (!((capital >= 0x41 && capital <= 0x5a) || (capital >= 0xc0 && capital <= 0xde && capital != 0xd7) ||
        (capital >= 0x391 && capital <= 0x3a9) || (capital >= 0x410 && capital <= 0x42f))) return;
  point = style == $$_SMALL ? point + 0x20 : capital;
  bytes[0] = (uint8_t)(is_pair ? 0xc0 | point >> 6 : point);
  if (is_pair) bytes[1] = (uint8_t)(0x80 | (point & 0x3f));
}

static unsigned $_is_word(const uint8_t *token, unsigned length) {
  return length > 1 && token[0] == 0x20;
}

static unsigned $_length_of(const uint8_t *token, unsigned length, unsigned context) {
  return length - (($_forms[context] & $$_DROPS_SPACE) != 0 && $_is_word(token, length));
}

/* Puts out the bytes that a token stands for. */
static void $_spell(uint8_t *out, const uint8_t *token, unsigned length, unsigned context, unsigned style) {
  unsigned size = $_length_of(token, length, context), is_word = $_is_word(token, length);
  unsigned place, first = is_word - (length - size);
  memcpy(out, token + (length - size), size);
  if (style == $$_SMALL || style == $$_CAPITALS) {
    for (place = 0; place < size; place++) $_recase(out + place, size - place, style);
  } else if (style == $$_CAPITALISED || (is_word && ($_forms[context] & $$_CAPITALISES))) {
    $_recase(out + first, size - first, $$_CAPITALS);
  }
}

/* A way to a place: its last token, of so many bytes, the style that was set before it, and the way that it extends. */
typedef struct {
  uint16_t cost, symbol, context;
  uint8_t style, set, length, from;
} $_way;

/* Ways are in order of cost, and differ in their state. An unused one costs UINT16_MAX. */
static void $_offer($_way *ways, const $_way *way) {
  unsigned slot = 0;
  while (slot + 1 < $$_WAYS && (ways[slot].context != way->context || ways[slot].style != way->style)) slot++;
  if (ways[slot].cost <= way->cost) return;
  for (; slot > 0 && ways[slot - 1].cost > way->cost; slot--) ways[slot] = ways[slot - 1];
  ways[slot] = *way;
}

/* Extends one way by each token that fits. The cheapest way may set a style, so some single byte always does. */
static void $_extend($_way (*ways)[$$_WAYS], unsigned slot, const uint8_t *data, unsigned size, int is_start) {
  const $_way *from = &ways[0][slot];
  const uint8_t *token = $_tokens;
  uint8_t spelled[$$_LONGEST_TOKEN];
  uint32_t symbol;
  for (symbol = 0; symbol < $$_SYMBOLS; token += $_token_lengths[symbol++]) {
    unsigned whole = $_token_lengths[symbol], length = $_length_of(token, whole, from->context), set;
    /* Case changes no other bits of a byte than these. */
    if (length == 0 || length > size || ((token[whole - 1] ^ data[length - 1]) & ~0x21) != 0) continue;
    for (set = $$_NO_STYLE + 1; set-- > (slot == 0 ? 0u : $$_NO_STYLE + 0u);) {
      unsigned style = set == $$_NO_STYLE ? from->style : set;
      unsigned cost = set == $$_NO_STYLE ? 0 : $_surprise_of($$_FIRST_STYLE + set, from->context);
      $_way way;
      $_spell(spelled, token, whole, from->context, style);
      if (memcmp(spelled, data, length) != 0) continue;
      way.cost = (uint16_t)(from->cost + cost + $_surprise_of(symbol, from->context));
      way.symbol = (uint16_t)symbol;
      way.context = $_next[$_groups[symbol]];
      way.style = (uint8_t)(style == $$_CAPITALISED ? 0 : style);
      way.set = (uint8_t)set;
      way.length = (uint8_t)length;
      way.from = (uint8_t)slot;
      $_offer(ways[length], &way);
      if (set == $$_NO_STYLE && !is_start) break;
    }
  }
}

static void $_write_body($_writer *writer, const uint8_t *data, size_t size) {
  $_way ways[$$_WINDOW + 1][$$_WAYS], last = {0, 0, 0, 0, 0, 0, 0};
  while (size > 0) {
    unsigned length = size < $$_WINDOW ? (unsigned)size : $$_WINDOW + 0u, place, slot, done;
    memset(ways, 0xff, sizeof ways);
    last.cost = 0;
    ways[0][0] = last;
    for (place = 0; place < length; place++) {
      for (slot = 0; slot < $$_WAYS && ways[place][slot].cost != UINT16_MAX; slot++) {
        $_extend(ways + place, slot, data + place, length - place, place == 0);
      }
    }
    /* Ways point backward, so each token is found by walking back from the end. */
    for (done = 0; done < length; done = place) {
      const $_way *way = &ways[length][0];
      for (place = length; place - way->length > done; way = &ways[place][way->from]) place -= way->length;
      if (way->set != $$_NO_STYLE) $_write_symbol(writer, $$_FIRST_STYLE + way->set, last.context);
      $_write_symbol(writer, way->symbol, last.context);
      last = *way;
    }
    data += length;
    size -= length;
  }
}

static long $_read_body($_reader *reader, uint8_t *out, size_t room) {
  size_t size = 0;
  unsigned context = 0, style = $$_AS_LISTED, is_pending = 0;
  while (reader->place < reader->end || is_pending) {
    int64_t leaf = $_read_leaf(reader, $$_CHECKS + context);
    const uint8_t *token;
    uint32_t symbol;
    unsigned length;
    if (leaf < 0) return $$_DAMAGED;
    symbol = $_symbol_at((uint32_t)leaf, context);
    length = $_token_lengths[symbol];
    if (length == 0 && is_pending) return $$_DAMAGED;
    is_pending = length == 0;
    if (is_pending) {
      style = (unsigned)symbol - $$_FIRST_STYLE;
      continue;
    }
    token = $_token_of(symbol);
    if ($_length_of(token, length, context) > room - size) return $$_NO_ROOM;
    $_spell(out + size, token, length, context, style);
    size += $_length_of(token, length, context);
    context = $_next[$_groups[symbol]];
    if (style == $$_CAPITALISED) style = $$_AS_LISTED;
  }
  return (long)size;
}
`;

export function learnedSource(
  { tokens, groups, surprises, next, forms, contexts }: Tables,
  codes: readonly LevelCode[],
): Source {
  return {
    tokens,
    codes: codes.map(({ counts }) => counts),
    constants: { GROUPS: next.length },
    arrays: { groups, surprises, next, forms, contexts: contexts.flat() },
    text: LEARNED,
  };
}
