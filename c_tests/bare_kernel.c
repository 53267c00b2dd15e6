// For a caller with a chain of its own: custom codes, recovered LLRs and the whole list.

#include <math.h>
#include <stdlib.h>

#include "support.h"

KERNEL_TEST(a_custom_code_has_the_callers_positions_and_decodes) {
  static const uint32_t crc_sizes[] = {0, 6, 11, 24};
  static uint64_t memory[NRPOLAR_CODE_SIZE_MAX / 8];
  for (uint32_t length = 64, turn = 0; length <= 1024; length *= 2, turn++) {
    uint32_t crc_bits = crc_sizes[(turn + on->precision) % COUNT(crc_sizes)];
    set_case("length %u, CRC of %u bits", length, crc_bits);
    uint8_t is_information[1024], roles[1024];
    make_odd_set(is_information, length);
    nrpolar_code *allocated, *in_place;
    CHECK_OK(nrpolar_code_new_custom(length, is_information, crc_bits, &allocated));
    CHECK_OK(nrpolar_code_init_custom(memory, sizeof memory, length, is_information, crc_bits, &in_place));

    nrpolar_code_info info;
    CHECK_OK(nrpolar_code_get_info(in_place, &info));
    CHECK(info.length == length && info.coded_bits == length && info.crc_bits == crc_bits);
    CHECK_OK(nrpolar_code_get_roles(in_place, roles, length));
    uint32_t chosen = 0;
    for (size_t position = 0; position < length; chosen += is_information[position++]) {
      uint8_t role = chosen < info.payload_bits ? NRPOLAR_ROLE_PAYLOAD : NRPOLAR_ROLE_CRC;
      CHECK_EQUAL(roles[position], is_information[position] ? role : NRPOLAR_ROLE_FROZEN);
    }
    CHECK_EQUAL(chosen, info.payload_bits + crc_bits);

    frame sent;
    make_frame(&sent, allocated, CLEAN_DB, length);
    nrpolar_options options = options_on(on);
    uint8_t payload[sizeof sent.payload];
    CHECK_STATUS(nrpolar_decode_i8(on->decoder, in_place, &options, sent.llr, length, payload, sizeof payload,
                                   NULL), crc_bits == 0 ? NRPOLAR_UNCHECKED : NRPOLAR_OK);
    CHECK_BYTES(payload, sent.payload, sent.payload_len);
    nrpolar_code_free(allocated);
  }
}

TEST(a_set_that_cannot_work_gets_its_error_and_leaves_the_old_code) {
  static const uint8_t empty[64], six[64] = {1, 1, 1, 1, 1, 1}, last_is_two[64] = {1, [63] = 2};
  static const struct {
    uint32_t length;
    const uint8_t *is_information;
    uint32_t crc_bits;
    nrpolar_status error;
  } cases[] = {
      {64, NULL, 0, NRPOLAR_ERROR_NULL_POINTER},
      {0, six, 0, NRPOLAR_ERROR_MOTHER_LENGTH},
      {48, six, 0, NRPOLAR_ERROR_MOTHER_LENGTH},
      {1u << 31, six, 0, NRPOLAR_ERROR_MOTHER_LENGTH},
      {64, six, 5, NRPOLAR_ERROR_CRC_BITS},
      {64, empty, 0, NRPOLAR_ERROR_NO_INFORMATION},
      {64, empty, 6, NRPOLAR_ERROR_NO_INFORMATION},
      {64, six, 6, NRPOLAR_ERROR_NO_ROOM_FOR_CRC},
      {64, last_is_two, 0, NRPOLAR_ERROR_INFORMATION_VALUE},
  };
  static uint64_t memory[NRPOLAR_CODE_SIZE_MAX / 8];
  nrpolar_code *old, *code;
  CHECK_OK(nrpolar_code_init_custom(memory, sizeof memory, 32, six, 0, &old));
  for (size_t index = 0; index < COUNT(cases); index++) {
    set_case("case %zu", index);
    uint32_t length = cases[index].length, crc_bits = cases[index].crc_bits;
    const uint8_t *set = cases[index].is_information;
    code = old;
    CHECK_STATUS(nrpolar_code_new_custom(length, set, crc_bits, &code), cases[index].error);
    CHECK(code == NULL);
    code = old;
    CHECK_STATUS(nrpolar_code_init_custom(memory, sizeof memory, length, set, crc_bits, &code),
                 cases[index].error);
    CHECK(code == NULL);
  }
  CHECK_ERROR(nrpolar_code_new_custom(64, six, 0, NULL), NULL_POINTER);
  CHECK_ERROR(nrpolar_code_init_custom(memory, nrpolar_code_size() - 1, 64, six, 0, &code), MEMORY_SIZE);
  nrpolar_code_info info;
  CHECK_OK(nrpolar_code_get_info(old, &info));
  CHECK(info.length == 32 && info.payload_bits == 6);
}

// The BCH is this mother code, interleaved and repeated.
KERNEL_TEST(a_mother_codeword_decodes_as_a_recovered_broadcast) {
  nrpolar_code *bch = new_code((code_size)BCH), *mother;
  CHECK_OK(nrpolar_code_new_mother(512, 32, 24, &mother));
  nrpolar_options options = options_on(on);
  options.flags = NRPOLAR_FLAG_RECOVERED;
  frame sent;
  make_frame(&sent, mother, -4, 1);
  check_decodes(on->decoder, bch, &options, &sent);
  check_decodes(on->decoder, mother, &options, &sent);
  nrpolar_code_free(mother);
  nrpolar_code_free(bch);
}

static struct {
  uint8_t paths[33][5];
  nrpolar_result results[33];
  size_t count;
} list;

static nrpolar_status decode_list(const kernel *on, llr_type type, const nrpolar_code *code,
                                  uint32_t list_size, const frame *received) {
  uint8_t *payloads[32];
  for (size_t index = 0; index < COUNT(payloads); index++) payloads[index] = list.paths[index];
  memset(&list, UNTOUCHED, sizeof list);
  nrpolar_options options = options_on(on);
  options.list_size = list_size;
  void *llr = converted_llrs(type, received);
  nrpolar_status status = decode_list_as(type, on->decoder, code, &options, llr, received->llr_len, payloads,
                                         received->payload_len, list.results, &list.count);
  free(llr);
  return status;
}

KERNEL_TEST(the_list_has_distinct_paths_with_the_best_first) {
  nrpolar_code *code = new_code((code_size)DCI(39, 216));
  for (uint32_t list_size = 1, turn = 0; list_size <= 32; list_size *= 2, turn++) {
    set_case("list size %u", list_size);
    frame sent;
    make_frame(&sent, code, 0, list_size);
    CHECK_OK(decode_list(on, turn % LLR_TYPES, code, list_size, &sent));
    CHECK_EQUAL(list.count, list_size);
    CHECK(list.results[0].status == NRPOLAR_OK && list.results[0].rnti == TEST_RNTI);
    CHECK_BYTES(list.paths[0], sent.payload, 5);
    for (size_t path = 1; path < list.count; path++) {
      CHECK_STATUS(list.results[path].status, NRPOLAR_CRC_FAILED);
      CHECK(list.results[path].mismatch > list.results[0].mismatch && list.results[path].mismatch < 0.5f);
      // Paths may differ in their CRC bits alone.
      for (size_t better = 0; better < path; better++) {
        CHECK(memcmp(list.paths[path], list.paths[better], 5) != 0 ||
              list.results[path].crc != list.results[better].crc);
      }
    }
    CHECK(is_filled(list.paths[list_size], 5, UNTOUCHED));
    CHECK(is_filled(&list.results[list_size], sizeof *list.results, UNTOUCHED));
  }
  nrpolar_code_free(code);
}

KERNEL_TEST(the_list_of_two_blocks_is_refused) {
  nrpolar_code *code = new_code((code_size)UCI(360, 1088));
  frame sent;
  make_frame(&sent, code, CLEAN_DB, 1);
  CHECK_ERROR(decode_list(on, LLR_I8, code, 8, &sent), LIST_OF_TWO_BLOCKS);
  CHECK(is_filled(&list, sizeof list, UNTOUCHED));
  nrpolar_code_free(code);
}
