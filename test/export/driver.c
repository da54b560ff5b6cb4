/* Runs an exported codec. Each line of input is "e" or "d", the room, and bytes in hexadecimal after an "x". Each line of
 * output is the result and the bytes. Buffers are exactly as large as stated, so that the sanitizer sees any overrun. */
#include <stdio.h>
#include <stdlib.h>

#include "codec.h"

int main(void) {
  static char digits[1 << 18];
  char call;
  size_t room;
  while (scanf(" %c %zu %262143s", &call, &room, digits) == 3) {
    size_t size = strlen(digits) / 2, index;
    uint8_t *in = malloc(size), *out = malloc(room);
    long result, place;
    for (index = 0; index < size; index++) {
      char pair[3] = {digits[1 + 2 * index], digits[2 + 2 * index], 0};
      in[index] = (uint8_t)strtol(pair, NULL, 16);
    }
    result = (call == 'e' ? lopsided_encode : lopsided_decode)(in, size, out, room);
    printf("%ld ", result);
    for (place = 0; place < result; place++) printf("%02x", out[place]);
    printf("\n");
    free(in);
    free(out);
  }
  return 0;
}
