// Making codes and decoders, from malloc and in the caller's memory.

#include <stdio.h>
#include <stdlib.h>

#include "support.h"

static uint64_t code_memory[NRPOLAR_CODE_SIZE_MAX / 8];
static uint64_t decoder_memory[NRPOLAR_DECODER_SIZE_MAX / 8];

// The call must set `handle` to NULL, and leave the caller's memory alone.
#define CHECK_NOT_MADE(handle, call, status)                            \
  do {                                                                  \
    memset(handle##_memory, UNTOUCHED, sizeof handle##_memory);         \
    handle = (void *)handle##_memory;                                   \
    CHECK_STATUS(call, status);                                         \
    CHECK(handle == NULL);                                              \
    CHECK(is_filled(handle##_memory, sizeof handle##_memory, UNTOUCHED)); \
  } while (0)

TEST(a_forbidden_code_gets_the_error_that_names_the_cause) {
  enum { PSBCH = NRPOLAR_CHANNEL_PSBCH, SCI1 = NRPOLAR_CHANNEL_SCI1, SCI2 = NRPOLAR_CHANNEL_SCI2 };
  enum { PLAIN = NRPOLAR_CHANNEL_PLAIN_DOWNLINK };
  static const struct {
    nrpolar_status error;
    code_size sizes[12];  // Up to the first of all zeros.
  } causes[] = {
      {NRPOLAR_ERROR_CHANNEL, {{PLAIN + 1, 32, 864}, {256, 32, 864}, {UINT32_MAX, 32, 864}}},
      {NRPOLAR_ERROR_PAYLOAD_BITS,
       {{NRPOLAR_CHANNEL_BCH, 24, 864}, DCI(0, 108), DCI(141, 864), UCI(11, 64), UCI(1707, 8192),
        UCI(UINT32_MAX, UINT32_MAX), {PSBCH, 33, 1782}, {SCI1, 11, 360}, {SCI2, 141, 360},
        {PLAIN, 11, 150}}},
      {NRPOLAR_ERROR_TOO_FEW_CODED_BITS,
       {{NRPOLAR_CHANNEL_BCH, 32, 863}, DCI(39, 0), DCI(39, 62), DCI(140, 108), DCI(1, 35),
        UCI(12, 20), UCI(20, 30), UCI(1706, 1727), {PSBCH, 32, 1385}}},
      {NRPOLAR_ERROR_TOO_MANY_CODED_BITS,
       {{NRPOLAR_CHANNEL_BCH, 32, 865}, DCI(39, 8193), DCI(39, UINT32_MAX), UCI(359, 8193),
        UCI(1706, 16386), {PSBCH, 32, 1783}, {SCI1, 33, 8193}, {SCI2, 35, 4097}}},
  };
  for (size_t cause = 0; cause < COUNT(causes); cause++) {
    for (const code_size *size = causes[cause].sizes; size->channel || size->payload_bits; size++) {
      uint32_t channel = size->channel, a = size->payload_bits, g = size->coded_bits;
      set_case("channel %u, %u bits in %u", channel, a, g);
      nrpolar_code *code;
      CHECK_NOT_MADE(code, nrpolar_code_new(channel, a, g, &code), causes[cause].error);
      CHECK_NOT_MADE(code, nrpolar_code_init(code_memory, sizeof code_memory, channel, a, g, &code),
                     causes[cause].error);
    }
  }
}

TEST(a_forbidden_mother_code_gets_the_error_that_names_the_cause) {
  static const struct {
    uint32_t length, payload_bits, crc_bits;
    nrpolar_status error;
  } cases[] = {
      {0, 8, 6, NRPOLAR_ERROR_MOTHER_LENGTH},     {16, 8, 6, NRPOLAR_ERROR_MOTHER_LENGTH},
      {96, 8, 6, NRPOLAR_ERROR_MOTHER_LENGTH},    {2048, 8, 6, NRPOLAR_ERROR_MOTHER_LENGTH},
      {128, 8, 0, NRPOLAR_ERROR_CRC_BITS},        {128, 8, 16, NRPOLAR_ERROR_CRC_BITS},
      {128, 0, 11, NRPOLAR_ERROR_PAYLOAD_BITS},   {512, 141, 24, NRPOLAR_ERROR_PAYLOAD_BITS},
      {32, 9, 24, NRPOLAR_ERROR_TOO_FEW_CODED_BITS},
      {1024, UINT32_MAX, 11, NRPOLAR_ERROR_TOO_FEW_CODED_BITS},
  };
  for (size_t index = 0; index < COUNT(cases); index++) {
    uint32_t n = cases[index].length, a = cases[index].payload_bits, crc = cases[index].crc_bits;
    set_case("length %u, %u bits, CRC of %u", n, a, crc);
    nrpolar_code *code;
    CHECK_NOT_MADE(code, nrpolar_code_new_mother(n, a, crc, &code), cases[index].error);
    CHECK_NOT_MADE(code, nrpolar_code_init_mother(code_memory, sizeof code_memory, n, a, crc, &code),
                   cases[index].error);
  }
}

TEST(a_wrong_list_size_or_backend_makes_no_decoder) {
  static const struct {
    uint32_t list_size, backend;
    nrpolar_status error;
  } cases[] = {
      {0, 0, NRPOLAR_ERROR_LIST_SIZE},  {6, 0, NRPOLAR_ERROR_LIST_SIZE},
      {64, 0, NRPOLAR_ERROR_LIST_SIZE}, {UINT32_MAX, 0, NRPOLAR_ERROR_LIST_SIZE},
      {8, 4, NRPOLAR_ERROR_BACKEND},    {8, UINT32_MAX, NRPOLAR_ERROR_BACKEND},
  };
  for (size_t index = 0; index < COUNT(cases); index++) {
    uint32_t list_size = cases[index].list_size, backend = cases[index].backend;
    set_case("list size %u, backend %u", list_size, backend);
    nrpolar_decoder *decoder;
    CHECK_NOT_MADE(decoder, nrpolar_decoder_new(list_size, backend, &decoder), cases[index].error);
    CHECK_NOT_MADE(
        decoder,
        nrpolar_decoder_init(decoder_memory, sizeof decoder_memory, list_size, backend, &decoder),
        cases[index].error);
    CHECK_EQUAL(nrpolar_decoder_size(list_size) == 0, list_size != 8);
  }
}

TEST(unfit_memory_is_refused) {
  static const struct {
    bool is_null;
    size_t offset, shortfall;
    nrpolar_status error;
  } cases[] = {
      {true, 0, 0, NRPOLAR_ERROR_NULL_POINTER},
      {false, 1, 0, NRPOLAR_ERROR_ALIGNMENT},
      {false, NRPOLAR_MEMORY_ALIGNMENT / 2, 0, NRPOLAR_ERROR_ALIGNMENT},
      {false, 0, 1, NRPOLAR_ERROR_MEMORY_SIZE},
  };
  for (size_t index = 0; index < COUNT(cases); index++) {
    nrpolar_status error = cases[index].error;
    nrpolar_code *code;
    void *memory = cases[index].is_null ? NULL : (char *)code_memory + cases[index].offset;
    size_t size = nrpolar_code_size() - cases[index].shortfall;
    CHECK_NOT_MADE(code, nrpolar_code_init(memory, size, NRPOLAR_CHANNEL_BCH, 32, 864, &code), error);
    CHECK_NOT_MADE(code, nrpolar_code_init_mother(memory, size, 128, 40, 24, &code), error);

    nrpolar_decoder *decoder;
    memory = cases[index].is_null ? NULL : (char *)decoder_memory + cases[index].offset;
    size = nrpolar_decoder_size(8) - cases[index].shortfall;
    CHECK_NOT_MADE(decoder, nrpolar_decoder_init(memory, size, 8, 0, &decoder), error);
  }
}

TEST(a_handle_needs_somewhere_to_go) {
  const uint32_t bch = NRPOLAR_CHANNEL_BCH;
  memset(code_memory, UNTOUCHED, sizeof code_memory);
  memset(decoder_memory, UNTOUCHED, sizeof decoder_memory);
  CHECK_ERROR(nrpolar_code_new(bch, 32, 864, NULL), NULL_POINTER);
  CHECK_ERROR(nrpolar_code_new_mother(128, 40, 24, NULL), NULL_POINTER);
  CHECK_ERROR(nrpolar_decoder_new(8, 0, NULL), NULL_POINTER);
  CHECK_ERROR(nrpolar_code_init(code_memory, sizeof code_memory, bch, 32, 864, NULL), NULL_POINTER);
  CHECK_ERROR(nrpolar_code_init_mother(code_memory, sizeof code_memory, 128, 40, 24, NULL),
              NULL_POINTER);
  CHECK_ERROR(nrpolar_decoder_init(decoder_memory, sizeof decoder_memory, 8, 0, NULL), NULL_POINTER);
  CHECK(is_filled(code_memory, sizeof code_memory, UNTOUCHED));
  CHECK(is_filled(decoder_memory, sizeof decoder_memory, UNTOUCHED));
}

KERNEL_TEST(a_code_is_rebuilt_in_place_and_survives_a_failed_rebuild) {
  nrpolar_options options = options_on(on);
  size_t size = nrpolar_code_size();
  CHECK(size <= NRPOLAR_CODE_SIZE_MAX);
  memset(code_memory, UNTOUCHED, sizeof code_memory);
  for (size_t index = 0; index < COUNT(varied_codes); index++) {
    set_case("code %zu", index);
    code_size next = varied_codes[index];
    nrpolar_code *from_malloc = new_code(next), *code, *not_made;
    frame sent;
    make_frame(&sent, from_malloc, CLEAN_DB, index);
    nrpolar_code_free(from_malloc);

    CHECK_OK(nrpolar_code_init(code_memory, size, next.channel, next.payload_bits, next.coded_bits,
                               &code));
    CHECK_ERROR(nrpolar_code_init(code_memory, size, NRPOLAR_CHANNEL_DCI, 141, 864, &not_made),
                PAYLOAD_BITS);
    nrpolar_code_free(code);  // Must do nothing.
    check_decodes(on->decoder, code, &options, &sent);
  }
  CHECK(is_filled((char *)code_memory + size, sizeof code_memory - size, UNTOUCHED));
}

// The kernel wants 64-byte vectors, and the caller promises only 8.
KERNEL_TEST(a_decoder_fits_its_size_at_every_alignment) {
  nrpolar_code *code = new_code((code_size)UCI(500, 1024));
  frame sent;
  make_frame(&sent, code, 4, 1);
  nrpolar_options options = options_on(on);
  for (options.list_size = 1; options.list_size <= 32; options.list_size *= 2) {
    size_t size = nrpolar_decoder_size(options.list_size);
    CHECK(size > 0 && size <= NRPOLAR_DECODER_SIZE_MAX);
    uint8_t *room = allocate(size + 64);
    for (size_t offset = 0; offset < 64; offset += NRPOLAR_MEMORY_ALIGNMENT) {
      set_case("list size %u, offset %zu", options.list_size, offset);
      memset(room, UNTOUCHED, size + 64);
      nrpolar_decoder *decoder;
      CHECK_OK(nrpolar_decoder_init(room + offset, size, options.list_size, on->backend, &decoder));
      nrpolar_decoder_free(decoder);  // Must do nothing.
      CHECK_EQUAL(nrpolar_decoder_backend(decoder), on->backend);
      check_decodes(decoder, code, &options, &sent);
      CHECK(is_filled(room, offset, UNTOUCHED));
      CHECK(is_filled(room + offset + size, 64 - offset, UNTOUCHED));
    }
    free(room);
  }
  nrpolar_code_free(code);
}

TEST(a_decoder_takes_no_more_memory_than_its_list_needs) {
  CHECK(nrpolar_decoder_size(1) < nrpolar_decoder_size(32));
  // On AVX-512, eight frames at list size 8 fill the same 64-byte rows as one frame at 32.
  nrpolar_decoder *widest = NULL;
  bool has_widest_rows = nrpolar_decoder_new(1, NRPOLAR_BACKEND_AVX512, &widest) == NRPOLAR_OK;
  nrpolar_decoder_free(widest);
  CHECK(has_widest_rows ? nrpolar_decoder_size(8) == nrpolar_decoder_size(32)
                        : nrpolar_decoder_size(8) < nrpolar_decoder_size(32));
  printf("        %zu bytes at list size 8, and %zu at 32\n", nrpolar_decoder_size(8),
         nrpolar_decoder_size(32));
#ifndef __x86_64__
  CHECK(nrpolar_decoder_size(8) <= 128 * 1024);
#endif
}
