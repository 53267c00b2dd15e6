// The cache of codes. The tour holds it to the bounds on allocation and stack.

#include "support.h"

enum { CODES = 3 };
static uint64_t memory[CODES * NRPOLAR_CODE_SIZE_MAX / 8];

static const nrpolar_code *get(nrpolar_cache *cache, code_size size) {
  const nrpolar_code *code;
  CHECK_OK(nrpolar_cache_get(cache, size.channel, size.payload_bits, size.coded_bits, &code));
  return code;
}

static uint32_t payload_bits_of(const nrpolar_code *code) {
  nrpolar_code_info info;
  CHECK_OK(nrpolar_code_get_info(code, &info));
  return info.payload_bits;
}

KERNEL_TEST(a_cached_code_decodes_whatever_it_was_built_over) {
  nrpolar_options options = options_on(on);
  memset(memory, UNTOUCHED, sizeof memory);
  size_t size = nrpolar_cache_size(CODES);
  CHECK(size <= sizeof memory);
  nrpolar_cache *cache;
  CHECK_OK(nrpolar_cache_init(memory, size, CODES, &cache));
  nrpolar_cache_free(cache);  // Must do nothing.
  for (size_t turn = 0; turn < 2 * COUNT(varied_codes); turn++) {
    set_case("turn %zu", turn);
    code_size next = varied_codes[turn * turn / 3 % COUNT(varied_codes)];
    nrpolar_code *fresh = new_code(next);
    frame sent;
    make_frame(&sent, fresh, CLEAN_DB, turn);
    nrpolar_code_free(fresh);
    const nrpolar_code *cached = get(cache, next);
    nrpolar_code_free((nrpolar_code *)cached);  // Must do nothing.
    check_decodes(on->decoder, cached, &options, &sent);
  }
  CHECK(is_filled((char *)memory + size, sizeof memory - size, UNTOUCHED));
}

TEST(a_cache_evicts_the_least_recently_used_code) {
  nrpolar_cache *cache;
  CHECK_OK(nrpolar_cache_new(CODES, &cache));
  const nrpolar_code *first = get(cache, (code_size)DCI(41, 216));
  const nrpolar_code *second = get(cache, (code_size)DCI(42, 216));
  const nrpolar_code *third = get(cache, (code_size)DCI(43, 216));
  CHECK(get(cache, (code_size)DCI(41, 216)) == first);
  CHECK(get(cache, (code_size)DCI(44, 216)) == second);
  CHECK_EQUAL(payload_bits_of(first), 41);
  CHECK_EQUAL(payload_bits_of(second), 44);
  CHECK_EQUAL(payload_bits_of(third), 43);
  nrpolar_cache_free(cache);
}

TEST(a_refused_size_evicts_nothing) {
  static const struct {
    code_size size;
    nrpolar_status error;
  } cases[] = {
      {{NRPOLAR_CHANNEL_PLAIN_DOWNLINK + 1, 39, 216}, NRPOLAR_ERROR_CHANNEL},
      {{NRPOLAR_CHANNEL_BCH, 0, 0}, NRPOLAR_ERROR_PAYLOAD_BITS},
      {DCI(39 + 65536, 216), NRPOLAR_ERROR_PAYLOAD_BITS},
      {DCI(140, 108), NRPOLAR_ERROR_TOO_FEW_CODED_BITS},
      {DCI(39, 216 + 65536), NRPOLAR_ERROR_TOO_MANY_CODED_BITS},
  };
  // With two, one slot is still empty.
  for (size_t codes = 1; codes <= 2; codes++) {
    nrpolar_cache *cache;
    CHECK_OK(nrpolar_cache_new(codes, &cache));
    const nrpolar_code *held = get(cache, (code_size)DCI(39, 216));
    for (size_t index = 0; index < COUNT(cases); index++) {
      set_case("case %zu, room for %zu", index, codes);
      code_size size = cases[index].size;
      const nrpolar_code *code = held;
      CHECK_STATUS(nrpolar_cache_get(cache, size.channel, size.payload_bits, size.coded_bits, &code),
                   cases[index].error);
      CHECK(code == NULL);
      CHECK_EQUAL(payload_bits_of(held), 39);
    }
    CHECK_ERROR(nrpolar_cache_get(cache, NRPOLAR_CHANNEL_DCI, 40, 216, NULL), NULL_POINTER);
    CHECK_EQUAL(payload_bits_of(held), 39);
    CHECK_ERROR(nrpolar_cache_get(NULL, NRPOLAR_CHANNEL_DCI, 39, 216, &held), NULL_POINTER);
    CHECK(held == NULL);
    nrpolar_cache_free(cache);
  }
}

#define CHECK_NOT_MADE(call, error)        \
  do {                                     \
    nrpolar_cache *cache = (void *)memory; \
    CHECK_ERROR(call, error);              \
    CHECK(cache == NULL);                  \
  } while (0)

TEST(a_wrong_size_or_unfit_memory_makes_no_cache) {
  memset(memory, UNTOUCHED, sizeof memory);
  static const size_t wrong_sizes[] = {0, 65536, SIZE_MAX / 2 + 2, SIZE_MAX};
  for (size_t index = 0; index < COUNT(wrong_sizes); index++) {
    size_t codes = wrong_sizes[index];
    set_case("%zu codes", codes);
    CHECK_EQUAL(nrpolar_cache_size(codes), 0);
    CHECK_NOT_MADE(nrpolar_cache_new(codes, &cache), CACHE_SIZE);
    CHECK_NOT_MADE(nrpolar_cache_init(memory, sizeof memory, codes, &cache), CACHE_SIZE);
  }
  CHECK(strstr(nrpolar_status_string(NRPOLAR_ERROR_CACHE_SIZE), "1 to 65535") != NULL);
  CHECK(nrpolar_cache_size(65535) > 65535 * nrpolar_code_size());

  size_t size = nrpolar_cache_size(2);
  CHECK_NOT_MADE(nrpolar_cache_init(NULL, size, 2, &cache), NULL_POINTER);
  CHECK_NOT_MADE(nrpolar_cache_init((char *)memory + 4, size, 2, &cache), ALIGNMENT);
  CHECK_NOT_MADE(nrpolar_cache_init(memory, size - 1, 2, &cache), MEMORY_SIZE);
  CHECK_ERROR(nrpolar_cache_init(memory, size, 2, NULL), NULL_POINTER);
  CHECK_ERROR(nrpolar_cache_new(2, NULL), NULL_POINTER);
  CHECK(is_filled(memory, sizeof memory, UNTOUCHED));
  nrpolar_cache_free(NULL);
}
