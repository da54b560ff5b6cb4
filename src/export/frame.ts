// The C text that every exported codec shares: letters, codes by level, and the check around a message's body.
// It follows "Packed", "Trees" and "Messages" in docs/format.md. `$` stands for the prefix, and `$$` for its capitals.

export const DECLARATIONS = `#include <stdint.h>
#include <string.h>

#define $$_NO_ROOM (-1L)  /* The output does not fit in room. */
#define $$_DAMAGED (-2L)  /* The message is damaged, or was written with other settings. */
#define $$_TOO_LONG (-3L) /* The data is more than a message holds. */

#ifdef __cplusplus
extern "C" {
#endif
/* Each returns the bytes written to out, which must not overlap the input, or one of the codes above. */
long $_encode(const uint8_t *data, size_t size, uint8_t *out, size_t room);
long $_decode(const uint8_t *message, size_t size, uint8_t *out, size_t room);
#ifdef __cplusplus
}
#endif
`;

export const LETTERS = `/* The bits from place up to end. A writer counts on past its end, so that running out of room is tested once. */
typedef struct { const uint8_t *bytes; uint32_t place, end; } $_reader;
typedef struct { uint8_t *bytes; uint32_t place, end; } $_writer;

static unsigned $_bit_at(const uint8_t *bytes, uint32_t place) {
  return (bytes[place >> 3] >> (place & 7)) & 1u;
}

static void $_set_bit(const $_writer *writer, uint32_t place, unsigned bit) {
  if (place < writer->end) {
    uint8_t *byte = &writer->bytes[place >> 3];
    *byte = (uint8_t)((*byte & ~(1u << (place & 7))) | (bit << (place & 7)));
  }
}

/* A packed letter is some zeros, then its tail from the lowest bit. */
static unsigned $_bit_of_letter(int letter, unsigned index) {
  unsigned zeros = $_letter_zeros[letter];
  return index >= zeros && index - zeros < 8 ? ($_letter_tails[letter] >> (index - zeros)) & 1u : 0u;
}

/* Codewords are found from their last letter to their first, so letters are put in front of a place. */
static uint32_t $_put_before(const $_writer *writer, uint32_t end, int letter) {
  unsigned index, length = $_letter_lengths[letter];
  for (index = 0; writer && index < length; index++) $_set_bit(writer, end - length + index, $_bit_of_letter(letter, index));
  return end - length;
}

/* A negative letter stands for none. */
static void $_write_letter($_writer *writer, int letter) {
  if (letter < 0) return;
  writer->place += $_letter_lengths[letter];
  $_put_before(writer, writer->place, letter);
}

/* The next letter, or -1. */
static int $_read_letter($_reader *reader) {
  int letter;
  for (letter = 0; letter < $$_LETTERS; letter++) {
    unsigned index = 0, length = $_letter_lengths[letter];
    if (length > reader->end - reader->place) continue;
    while (index < length && $_bit_at(reader->bytes, reader->place + index) == $_bit_of_letter(letter, index)) index++;
    if (index < length) continue;
    reader->place += length;
    return letter;
  }
  return -1;
}

/* A code is two counts for each level of its tree: the inner nodes, then the leaves. The checks' codes come first. */
static uint64_t $_count_at(unsigned code, uint32_t index) {
  unsigned width = $_code_widths[code];
  uint32_t start = $_code_starts[code] + index * width;
  uint64_t count = 0;
  if (start >= $_code_starts[code + 1]) return 0;
  while (width > 0) count = count << 8 | $_code_counts[start + --width];
  return count;
}

/* How many nodes on a level end in this letter. */
static uint64_t $_nodes_along(unsigned code, uint32_t level, int letter) {
  return level < $_steps[letter] ? 0 : $_count_at(code, 2 * (level - $_steps[letter]));
}

/* Puts the word of a leaf in front of end, and returns where it starts. With no writer, it only measures. */
static uint32_t $_put_leaf(const $_writer *writer, uint32_t end, unsigned code, uint64_t leaf) {
  uint32_t level = 0;
  uint64_t index;
  while (leaf >= $_count_at(code, 2 * level + 1)) leaf -= $_count_at(code, 2 * level++ + 1);
  for (index = $_count_at(code, 2 * level) + leaf; level > 0;) {
    int letter = 0;
    while (index >= $_nodes_along(code, level, letter)) index -= $_nodes_along(code, level, letter++);
    level -= $_steps[letter];
    end = $_put_before(writer, end, letter);
  }
  return end;
}

static void $_write_leaf($_writer *writer, unsigned code, uint64_t leaf) {
  writer->place -= $_put_leaf(NULL, 0, code, leaf);
  $_put_leaf(writer, writer->place, code, leaf);
}

/* The number of the next word's leaf, or -1. */
static int64_t $_read_leaf($_reader *reader, unsigned code) {
  uint32_t level = 0;
  uint64_t index = 0;
  while (index < $_count_at(code, 2 * level)) {
    int letter = $_read_letter(reader);
    if (letter < 0) return -1;
    level += $_steps[letter];
    while (letter > 0) index += $_nodes_along(code, level, --letter);
  }
  index -= $_count_at(code, 2 * level);
  if (index >= $_count_at(code, 2 * level + 1)) return -1;
  while (level > 0) index += $_count_at(code, 2 * --level + 1);
  return (int64_t)index;
}

static const uint8_t *$_token_of(uint32_t symbol) {
  const uint8_t *token = $_tokens;
  while (symbol > 0) token += $_token_lengths[--symbol];
  return token;
}
`;

/** It follows a source's `$_write_body` and `$_read_body`. */
export const MESSAGES = `static uint32_t $_mix(uint32_t value) {
  value = (value ^ (value >> 16)) * UINT32_C(0x85ebca6b);
  value = (value ^ (value >> 13)) * UINT32_C(0xc2b2ae35);
  return value ^ (value >> 16);
}

/* How many letters the bits hold, or UINT32_MAX if they are not whole letters. last is set to the last of them. */
static uint32_t $_count_letters($_reader reader, int *last) {
  uint32_t count = 0;
  for (*last = -1; reader.place < reader.end; count++) {
    *last = $_read_letter(&reader);
    if (*last < 0) return UINT32_MAX;
  }
  return count;
}

/* The code of the check for a body of so many letters. */
static unsigned $_check_for(uint32_t letters) {
  unsigned check = 0;
  while (check + 1 < $$_CHECKS && letters > $_check_bodies[check]) check++;
  return check;
}

static uint64_t $_hash($_reader body, uint32_t letters, unsigned check) {
  uint32_t low = $$_LOW_KEY, high = $$_HIGH_KEY;
  while (letters-- > 0) {
    uint32_t term = (256 * letters + (uint32_t)$_read_letter(&body) + 1) * UINT32_C(0x9e3779b1);
    low += $_mix($$_LOW_KEY + term);
    high += $_mix($$_HIGH_KEY + term);
  }
  return ((uint64_t)high << 32 | low) & (((uint64_t)1 << $_check_bits[check]) - 1);
}

long $_encode(const uint8_t *data, size_t size, uint8_t *out, size_t room) {
  $_writer writer, head = {NULL, 0, 0};
  $_reader body;
  uint32_t letters, place;
  uint64_t hash;
  unsigned check;
  int last;
  if (size > $$_MOST_BYTES) return $$_TOO_LONG;
  writer.bytes = out;
  writer.place = 0;
  writer.end = 8 * (uint32_t)(room < $$_MOST_PACKED ? room : $$_MOST_PACKED);
  $_write_body(&writer, data, size);
  $_write_letter(&writer, $$_END_GUARD);
  if (writer.place > writer.end) return room < $$_MOST_PACKED ? $$_NO_ROOM : $$_TOO_LONG;
  body.bytes = out;
  body.place = 0;
  body.end = writer.place;
  letters = $_count_letters(body, &last);
  check = $_check_for(letters);
  hash = $_hash(body, letters, check);

  /* The check goes in front, so it is measured, and the body makes way for it. */
  $_write_letter(&head, $$_START_GUARD);
  $_write_leaf(&head, check, hash);
  body.end += head.place;
  if (body.end >= writer.end) return room < $$_MOST_PACKED ? $$_NO_ROOM : $$_TOO_LONG;
  for (place = writer.place; place-- > 0;) $_set_bit(&writer, place + head.place, $_bit_at(out, place));
  writer.place = 0;
  $_write_letter(&writer, $$_START_GUARD);
  $_write_leaf(&writer, check, hash);
  for (place = body.end; place == body.end || (place & 7) != 0; place++) $_set_bit(&writer, place, place == body.end);
  return $_count_letters(body, &last) > $$_MOST_LETTERS ? $$_TOO_LONG : (long)(place >> 3);
}

long $_decode(const uint8_t *message, size_t size, uint8_t *out, size_t room) {
  $_reader reader;
  unsigned check;
  int last, guard = $$_END_GUARD;
  if (size == 0 || size > $$_MOST_PACKED || message[size - 1] == 0) return $$_DAMAGED;
  reader.bytes = message;
  reader.place = 0;
  reader.end = 8 * (uint32_t)size - 1;
  while (!$_bit_at(message, reader.end)) reader.end--;
  if ($_count_letters(reader, &last) > $$_MOST_LETTERS || (guard >= 0 && last != guard)) return $$_DAMAGED;
  if ($$_START_GUARD >= 0 && $_read_letter(&reader) != $$_START_GUARD) return $$_DAMAGED;
  for (check = 0; check < $$_CHECKS; check++) {
    $_reader body = reader;
    int64_t stated = $_read_leaf(&body, check);
    uint32_t letters;
    long length;
    if (stated < 0) continue;
    letters = $_count_letters(body, &last);
    if ($_check_for(letters) != check || $_hash(body, letters, check) != (uint64_t)stated) continue;
    if (guard >= 0 && letters == 0) return $$_DAMAGED;
    if (guard >= 0) body.end = $_put_before(NULL, body.end, guard);
    length = $_read_body(&body, out, room < $$_MOST_BYTES ? room : $$_MOST_BYTES);
    return length == $$_NO_ROOM && room >= $$_MOST_BYTES ? $$_DAMAGED : length;
  }
  return $$_DAMAGED;
}
`;
