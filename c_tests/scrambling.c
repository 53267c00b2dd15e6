// Scrambling and descrambling, against the shift registers of TS 38.211, 5.2.1.

#include <stdlib.h>

#include "support.h"

enum { LENGTH = 2000 };

static void gold_sequence(uint32_t c_init, uint32_t offset, uint8_t bits[LENGTH]) {
  uint32_t x1 = 1, x2 = c_init;
  for (uint32_t n = 0; n < 1600 + offset + LENGTH; n++) {
    if (n >= 1600 + offset) bits[n - 1600 - offset] = (x1 ^ x2) & 1;
    x1 = x1 >> 1 | ((x1 ^ x1 >> 3) & 1) << 30;
    x2 = x2 >> 1 | ((x2 ^ x2 >> 1 ^ x2 >> 2 ^ x2 >> 3) & 1) << 30;
  }
}

TEST(descrambling_negates_where_the_sequence_has_a_one) {
  static const uint32_t cases[][2] = {{0, 0}, {500, 7 * 864}, {0x46019C41, 0}, {INT32_MAX, 100001}};
  for (size_t index = 0; index < COUNT(cases); index++) {
    uint32_t c_init = cases[index][0], offset = cases[index][1];
    set_case("c_init %u, offset %u", c_init, offset);
    uint8_t bits[LENGTH];
    int8_t bytes[LENGTH];
    int16_t halves[LENGTH];
    float floats[LENGTH];
    for (size_t at = 0; at < LENGTH; at++) bytes[at] = INT8_MIN, halves[at] = INT16_MIN, floats[at] = 2.5f;
    gold_sequence(c_init, offset, bits);
    CHECK_OK(nrpolar_descramble_i8(c_init, offset, bytes, LENGTH));
    CHECK_OK(nrpolar_descramble_i16(c_init, offset, halves, LENGTH));
    CHECK_OK(nrpolar_descramble_f32(c_init, offset, floats, LENGTH));
    for (size_t at = 0; at < LENGTH; at++) {
      CHECK_EQUAL(bytes[at], bits[at] ? INT8_MAX : INT8_MIN);
      CHECK_EQUAL(halves[at], bits[at] ? INT16_MAX : INT16_MIN);
      CHECK(floats[at] == (bits[at] ? -2.5f : 2.5f));
    }
  }
}

// Each buffer has its exact length, so that the sanitizers see an overrun.
TEST(scrambling_adds_the_sequence_and_leaves_the_padding) {
  for (size_t count = 1; count <= LENGTH; count += count < 140 ? 1 : 93) {
    uint32_t c_init = 0x46019C41 ^ (uint32_t)count, offset = count % 3 * 865;
    set_case("%zu bits", count);
    size_t bytes = (count + 7) / 8;
    uint8_t sequence[LENGTH], before[LENGTH], after[LENGTH], *packed = allocate(bytes), *unpacked = allocate(count);
    gold_sequence(c_init, offset, sequence);
    memset(packed, UNTOUCHED, bytes);
    unpack_bits(packed, 8 * bytes, before);
    memcpy(unpacked, before, count);
    CHECK_OK(nrpolar_scramble(c_init, offset, NRPOLAR_FLAG_NEGATE, packed, count));
    CHECK_OK(nrpolar_scramble(c_init, offset, NRPOLAR_FLAG_UNPACKED, unpacked, count));
    unpack_bits(packed, 8 * bytes, after);
    for (size_t at = 0; at < 8 * bytes; at++) CHECK_EQUAL(after[at], before[at] ^ (at < count && sequence[at]));
    CHECK_BYTES(unpacked, after, count);
    free(packed);
    free(unpacked);
  }
}

TEST(a_wrong_scrambling_argument_gets_its_error_and_writes_nothing) {
  uint8_t bits[64] = {[63] = 2};
  CHECK_ERROR(nrpolar_scramble(1u << 31, 0, 0, bits, 64), C_INIT);
  CHECK_ERROR(nrpolar_scramble(1, 0, 1u << 31, bits, 64), FLAGS);
  CHECK_ERROR(nrpolar_scramble(1, 0, 0, NULL, 64), NULL_POINTER);
  CHECK_ERROR(nrpolar_scramble(1, 0, NRPOLAR_FLAG_UNPACKED, bits, 64), BIT_VALUE);
  CHECK_OK(nrpolar_scramble(1, 0, 0, bits, 0));
  CHECK_OK(nrpolar_scramble(1, 0, NRPOLAR_FLAG_UNPACKED, bits, 0));
  CHECK(is_filled(bits, 63, 0) && bits[63] == 2);
}

TEST(a_wrong_descrambling_argument_gets_its_error_and_writes_nothing) {
  struct {
    int8_t bytes[64];
    int16_t halves[64];
    float floats[64];
  } llrs;
  memset(&llrs, UNTOUCHED, sizeof llrs);
  CHECK_ERROR(nrpolar_descramble_i8(1u << 31, 0, llrs.bytes, 64), C_INIT);
  CHECK_ERROR(nrpolar_descramble_i16(UINT32_MAX, 0, llrs.halves, 64), C_INIT);
  CHECK_ERROR(nrpolar_descramble_f32(1u << 31, 0, llrs.floats, 64), C_INIT);
  CHECK_ERROR(nrpolar_descramble_i8(1, 0, NULL, 64), NULL_POINTER);
  CHECK_ERROR(nrpolar_descramble_i16(1, 0, NULL, 64), NULL_POINTER);
  CHECK_ERROR(nrpolar_descramble_f32(1, 0, NULL, 64), NULL_POINTER);
  CHECK_ERROR(nrpolar_descramble_f32(1, 0, (void *)(llrs.bytes + 2), 8), ALIGNMENT);
  CHECK_OK(nrpolar_descramble_i8(1, 0, llrs.bytes, 0));
  CHECK(is_filled(&llrs, sizeof llrs, UNTOUCHED));
}
