// Asking a code what it is, and the layout of its bits.

#include "random.h"
#include "support.h"

enum {
  REPETITION = NRPOLAR_RATE_MATCHING_REPETITION,
  PUNCTURING = NRPOLAR_RATE_MATCHING_PUNCTURING,
  SHORTENING = NRPOLAR_RATE_MATCHING_SHORTENING,
};

static void check_description(const nrpolar_code *code, const nrpolar_code_info *expected,
                              uint32_t padding_bits) {
  nrpolar_code_info info;
  memset(&info, UNTOUCHED, sizeof info);
  CHECK_OK(nrpolar_code_get_info(code, &info));
  CHECK_BYTES(&info, expected, sizeof info);

  uint8_t roles[1025];
  memset(roles, UNTOUCHED, sizeof roles);
  CHECK_OK(nrpolar_code_get_roles(code, roles, sizeof roles));
  CHECK(is_filled(roles + info.length, sizeof roles - info.length, UNTOUCHED));
  uint32_t counts[256] = {0};
  for (size_t position = 0; position < info.length; position++) counts[roles[position]]++;
  CHECK_EQUAL(counts[NRPOLAR_ROLE_FROZEN], info.length - info.block_bits - info.parity_check_bits);
  CHECK_EQUAL(counts[NRPOLAR_ROLE_PAYLOAD], info.block_bits - info.crc_bits - padding_bits);
  CHECK_EQUAL(counts[NRPOLAR_ROLE_CRC], info.crc_bits);
  CHECK_EQUAL(counts[NRPOLAR_ROLE_PARITY_CHECK], info.parity_check_bits);
  CHECK_EQUAL(counts[NRPOLAR_ROLE_PADDING], padding_bits);
}

TEST(a_code_describes_itself) {
  static const struct {
    uint32_t channel;
    nrpolar_code_info info;  // A, G, C, N, K, E, CRC bits, parity-check bits, rate matching.
  } cases[] = {
      {NRPOLAR_CHANNEL_BCH, {32, 864, 1, 512, 56, 864, 24, 0, REPETITION, {0}}},
      {NRPOLAR_CHANNEL_DCI, {5, 108, 1, 128, 36, 108, 24, 0, PUNCTURING, {0}}},
      {NRPOLAR_CHANNEL_DCI, {23, 108, 1, 128, 47, 108, 24, 0, PUNCTURING, {0}}},
      {NRPOLAR_CHANNEL_DCI, {24, 108, 1, 128, 48, 108, 24, 0, SHORTENING, {0}}},
      {NRPOLAR_CHANNEL_UCI, {12, 32, 1, 32, 18, 32, 6, 3, REPETITION, {0}}},
      {NRPOLAR_CHANNEL_UCI, {360, 1087, 1, 1024, 371, 1087, 11, 0, REPETITION, {0}}},
      {NRPOLAR_CHANNEL_UCI, {360, 1088, 2, 512, 191, 544, 11, 0, REPETITION, {0}}},
      {NRPOLAR_CHANNEL_UCI, {361, 1089, 2, 512, 192, 544, 11, 0, REPETITION, {0}}},
      {NRPOLAR_CHANNEL_UCI, {1013, 1087, 2, 1024, 518, 543, 11, 0, SHORTENING, {0}}},
      {NRPOLAR_CHANNEL_PSBCH, {32, 1386, 1, 512, 56, 1386, 24, 0, REPETITION, {0}}},
      {NRPOLAR_CHANNEL_SCI2, {35, 200, 1, 256, 59, 200, 24, 0, PUNCTURING, {0}}},
      {NRPOLAR_CHANNEL_PLAIN_DOWNLINK, {44, 150, 1, 256, 68, 150, 24, 0, SHORTENING, {0}}},
  };
  for (size_t index = 0; index < COUNT(cases); index++) {
    uint32_t a = cases[index].info.payload_bits, g = cases[index].info.coded_bits;
    set_case("%u bits in %u", a, g);
    nrpolar_code *code = new_code((code_size){cases[index].channel, a, g});
    check_description(code, &cases[index].info, a < 12 ? 12 - a : 0);
    nrpolar_code_free(code);
  }

  set_case("a mother code");
  nrpolar_code *code;
  CHECK_OK(nrpolar_code_new_mother(1024, 512, 11, &code));
  check_description(code, &(nrpolar_code_info){512, 1024, 1, 1024, 523, 1024, 11, 0, REPETITION, {0}}, 0);
  nrpolar_code_free(code);
}

TEST(roles_are_in_decoding_order) {
  nrpolar_code *code = new_code((code_size)UCI(12, 208));
  uint8_t roles[256];
  CHECK_OK(nrpolar_code_get_roles(code, roles, sizeof roles));
  for (size_t position = 0; position < sizeof roles; position++) {
    CHECK_EQUAL(roles[position] == NRPOLAR_ROLE_PARITY_CHECK,
                position == 190 || position == 221 || position == 252);
  }
  nrpolar_code_free(code);
}

TEST(a_wrong_query_gets_its_error_and_writes_nothing) {
  nrpolar_code *code = new_code((code_size)BCH);
  struct {
    nrpolar_code_info info;
    uint8_t roles[512];
  } out;
  memset(&out, UNTOUCHED, sizeof out);
  CHECK_ERROR(nrpolar_code_get_info(NULL, &out.info), NULL_POINTER);
  CHECK_ERROR(nrpolar_code_get_info(code, NULL), NULL_POINTER);
  CHECK_ERROR(nrpolar_code_get_roles(NULL, out.roles, 512), NULL_POINTER);
  CHECK_ERROR(nrpolar_code_get_roles(code, NULL, 512), NULL_POINTER);
  CHECK_ERROR(nrpolar_code_get_roles(code, out.roles, 511), ROLE_BUFFER);
  CHECK(is_filled(&out, sizeof out, UNTOUCHED));
  nrpolar_code_free(code);
}

TEST(packed_and_unpacked_encoding_agree) {
  static uint8_t payload_bits[MAX_PAYLOAD_BITS], coded[MAX_CODED_BITS], coded_bits[MAX_CODED_BITS + 1];
  for (size_t index = 0; index < COUNT(varied_codes); index++) {
    set_case("code %zu", index);
    size_t a = varied_codes[index].payload_bits, g = varied_codes[index].coded_bits;
    nrpolar_code *code = new_code(varied_codes[index]);
    frame sent;
    make_frame(&sent, code, CLEAN_DB, index);
    unpack_bits(sent.payload, a, payload_bits);
    if (a % 8 != 0) sent.payload[a / 8] |= 0xFF >> a % 8;  // Padding is ignored on input.

    memset(coded, UNTOUCHED, sizeof coded);
    memset(coded_bits, UNTOUCHED, sizeof coded_bits);
    CHECK_OK(nrpolar_encode(code, TEST_RNTI, 0, sent.payload, sent.payload_len, coded, sizeof coded));
    CHECK_OK(nrpolar_encode(code, TEST_RNTI, NRPOLAR_FLAG_UNPACKED, payload_bits, a, coded_bits,
                            sizeof coded_bits));
    for (size_t bit = 0; bit < 8 * packed_bytes(g); bit++) {
      CHECK_EQUAL(packed_bit(coded, bit), bit < g ? coded_bits[bit] : 0);
    }
    CHECK(is_filled(coded + packed_bytes(g), sizeof coded - packed_bytes(g), UNTOUCHED));
    CHECK(is_filled(coded_bits + g, sizeof coded_bits - g, UNTOUCHED));
    nrpolar_code_free(code);
  }
}

KERNEL_TEST(a_decode_writes_the_payload_in_either_layout_and_no_more) {
  nrpolar_options options = options_on(on);
  for (size_t index = 0; index < COUNT(varied_codes); index++) {
    nrpolar_code *code = new_code(varied_codes[index]);
    frame sent;
    make_frame(&sent, code, CLEAN_DB, index);
    for (options.flags = 0; options.flags <= NRPOLAR_FLAG_UNPACKED; options.flags++) {
      set_case("code %zu, flags %u", index, options.flags);
      uint8_t expected[MAX_PAYLOAD_BITS + 1], found[sizeof expected];
      memset(expected, UNTOUCHED, sizeof expected);
      memset(found, UNTOUCHED, sizeof found);
      memcpy(expected, sent.payload, sent.payload_len);
      if (options.flags) unpack_bits(sent.payload, varied_codes[index].payload_bits, expected);
      CHECK_OK(nrpolar_decode_i8(on->decoder, code, &options, sent.llr, sent.llr_len, found,
                                 sizeof found, NULL));
      CHECK_BYTES(found, expected, sizeof found);
    }
    nrpolar_code_free(code);
  }
}
