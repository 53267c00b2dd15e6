// Every buffer has its exact size and touches an unmapped page, and every input is read-only. A
// stray access is a crash, even from an instruction that sanitizers and valgrind do not follow.

#define _DEFAULT_SOURCE

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "random.h"
#include "slot.h"

enum { FRAMES = 3 };

typedef struct {
  bool is_at_end;  // Whether the unmapped page follows each buffer, or comes before it.
  size_t count;
  struct {
    char *start;
    size_t length;
  } mappings[128];
} fences;

static size_t page_size(void) { return (size_t)sysconf(_SC_PAGESIZE); }

static void protect_last(fences *set, int protection) {
  char *start = set->mappings[set->count - 1].start + page_size();
  CHECK(mprotect(start, set->mappings[set->count - 1].length - 2 * page_size(), protection) == 0);
}

static void *output(fences *set, size_t bytes) {
  size_t page = page_size(), inner = (bytes + page - 1) / page * page;
  char *start = mmap(NULL, inner + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  CHECK(start != MAP_FAILED && set->count < COUNT(set->mappings));
  set->mappings[set->count].start = start;
  set->mappings[set->count++].length = inner + 2 * page;
  protect_last(set, PROT_READ | PROT_WRITE);
  return start + page + (set->is_at_end ? inner - bytes : 0);
}

static const void *input(fences *set, const void *contents, size_t bytes) {
  void *buffer = memcpy(output(set, bytes), contents, bytes);
  protect_last(set, PROT_READ);
  return buffer;
}

static void unmap_all(fences *set) {
  for (; set->count > 0; set->count--) {
    CHECK(munmap(set->mappings[set->count - 1].start, set->mappings[set->count - 1].length) == 0);
  }
}

static void *handle_memory(fences *set, size_t bytes) {
  size_t spare = -bytes % NRPOLAR_MEMORY_ALIGNMENT;
  return output(set, bytes + spare);
}

// Read-only too, as threads share it.
static const nrpolar_code *fenced_code(fences *set, code_size size) {
  nrpolar_code *code;
  CHECK_OK(nrpolar_code_init(handle_memory(set, nrpolar_code_size()), nrpolar_code_size(),
                             size.channel, size.payload_bits, size.coded_bits, &code));
  protect_last(set, PROT_READ);

  nrpolar_code_info *info = output(set, sizeof *info);
  CHECK_OK(nrpolar_code_get_info(code, info));
  CHECK_OK(nrpolar_code_get_roles(code, output(set, info->length), info->length));
  return code;
}

static void round_trip(const kernel *on, fences *set, code_size size, uint32_t list_size,
                       uint32_t flags) {
  const nrpolar_code *code = fenced_code(set, size);
  nrpolar_decoder *decoder;
  size_t decoder_size = nrpolar_decoder_size(list_size);
  CHECK_OK(nrpolar_decoder_init(handle_memory(set, decoder_size), decoder_size, list_size,
                                on->backend, &decoder));

  frame sent;
  make_frame(&sent, code, CLEAN_DB, list_size);
  uint8_t bits[MAX_PAYLOAD_BITS], mask[MAX_PAYLOAD_BITS] = {0};
  unpack_bits(sent.payload, size.payload_bits, bits);
  size_t payload_len = flags ? size.payload_bits : sent.payload_len;
  size_t coded_len = flags ? size.coded_bits : packed_bytes(size.coded_bits);
  const uint8_t *payload = input(set, flags ? bits : sent.payload, payload_len);
  CHECK_OK(nrpolar_encode(code, TEST_RNTI, flags, payload, payload_len, output(set, coded_len),
                          coded_len));

  nrpolar_options wanted = options_on(on);
  wanted.list_size = list_size;
  wanted.flags = flags;
  wanted.rnti_count = 3;
  wanted.rntis = input(set, (uint16_t[]){0xFFFF, 0x1234, TEST_RNTI}, 3 * sizeof(uint16_t));
  mask[payload_len - 1] = flags ? 1 : 0x80;
  wanted.known_mask = input(set, mask, payload_len);
  wanted.known_bits = payload;
  const nrpolar_options *options = input(set, &wanted, sizeof wanted);

  for (llr_type type = 0; type < LLR_TYPES; type++) {
    void *converted = converted_llrs(type, &sent);
    const void *llr = input(set, converted, sent.llr_len * llr_size(type)), *llrs[FRAMES];
    free(converted);
    uint8_t *decoded[1 + FRAMES];
    for (size_t index = 0; index < COUNT(decoded); index++) decoded[index] = output(set, payload_len);
    for (size_t index = 0; index < FRAMES; index++) llrs[index] = llr;

    CHECK_OK(decode_as(type, decoder, code, options, llr, sent.llr_len, decoded[FRAMES], payload_len,
                       output(set, sizeof(nrpolar_result))));
    CHECK_OK(decode_batch_as(type, decoder, code, options, FRAMES, input(set, llrs, sizeof llrs),
                             sent.llr_len, input(set, decoded, FRAMES * sizeof *decoded), payload_len,
                             output(set, FRAMES * sizeof(nrpolar_result))));
    for (size_t index = 0; index < COUNT(decoded); index++) {
      CHECK_BYTES(decoded[index], payload, payload_len);
    }
  }

  // One more decode, of any LLRs, reads N of them a block, and writes the whole list if it can.
  llr_type type = (size.coded_bits + list_size) % LLR_TYPES;
  for (size_t index = sent.llr_len; index < recovered_length(code); index++) sent.llr[index] = 1;
  sent.llr_len = recovered_length(code);
  void *converted = converted_llrs(type, &sent);
  const void *llr = input(set, converted, sent.llr_len * llr_size(type));
  free(converted);
  wanted.flags |= NRPOLAR_FLAG_RECOVERED | (size.payload_bits % 2 ? NRPOLAR_FLAG_UNWEIGHTED : 0);
  wanted.max_false_alarm = 1;
  uint8_t *paths[32];
  for (size_t index = 0; index < list_size; index++) paths[index] = output(set, payload_len);
  nrpolar_status status = decode_list_as(type, decoder, code, &wanted, llr, sent.llr_len,
                                         input(set, paths, list_size * sizeof *paths), payload_len,
                                         output(set, list_size * sizeof(nrpolar_result)),
                                         output(set, sizeof(size_t)));
  if (status == NRPOLAR_ERROR_LIST_OF_TWO_BLOCKS) {
    status = decode_as(type, decoder, code, &wanted, llr, sent.llr_len, *paths, payload_len, NULL);
  }
  CHECK(status >= 0);
  unmap_all(set);
}

static void round_trip_every_way(const kernel *on, code_size size, uint32_t list_size) {
  for (int way = 0; way < 4; way++) {
    set_case("%u bits in %u, list size %u, way %d", size.payload_bits, size.coded_bits, list_size, way);
    fences set = {.is_at_end = way / 2};
    round_trip(on, &set, size, list_size, way % 2 ? NRPOLAR_FLAG_UNPACKED : 0);
  }
}

KERNEL_TEST(no_access_leaves_a_buffer) {
  for (size_t index = 0; index < COUNT(varied_codes); index++) {
    round_trip_every_way(on, varied_codes[index], 8);
  }
  // The longest mother code fills the decoder's memory.
  for (uint32_t list_size = 1; list_size <= 32; list_size *= 2) {
    round_trip_every_way(on, (code_size)UCI(333, 1001), list_size);
  }
}

// At the end of a page, these lengths give a buffer every offset from a 64-byte vector.
KERNEL_TEST(no_access_leaves_a_buffer_at_any_alignment) {
  for (uint32_t extra = 0; extra < 64; extra++) {
    set_case("%u more bits", extra);
    fences set = {.is_at_end = true};
    uint32_t flags = on->precision == NRPOLAR_PRECISION_I8 ? NRPOLAR_FLAG_UNPACKED : 0;
    round_trip(on, &set, (code_size)DCI(12 + extra, 100 + extra), 8, flags);
    round_trip(on, &set, (code_size)UCI(12 + extra, 100 + extra), 8, flags);
  }
}

TEST(no_access_leaves_a_broadcast_buffer) {
  for (int way = 0; way < 4; way++) {
    fences set = {.is_at_end = way / 2};
    uint32_t flags = way % 2 ? NRPOLAR_FLAG_UNPACKED : 0;
    size_t length = flags ? 32 : 4;
    nrpolar_bch_payload sent = {.frame_number = 1000}, *found = output(&set, sizeof sent);
    uint8_t *payload = output(&set, length);
    CHECK_OK(nrpolar_bch_pack(7, 8, flags, input(&set, &sent, sizeof sent), payload, length));
    CHECK_OK(nrpolar_bch_unpack(7, 8, flags, input(&set, payload, length), length, found));
    CHECK_EQUAL(found->frame_number, 1000);
    unmap_all(&set);
  }
}

TEST(no_access_leaves_the_llrs_to_descramble) {
  for (size_t turn = 0; turn < 2 * 140; turn++) {
    fences set = {.is_at_end = turn % 2};
    // The library works through 1728 LLRs at a time.
    size_t length = turn / 2 < 70 ? 1 + turn / 2 : 1728 - 75 + turn / 2;
    set_case("%zu LLRs", length);
    CHECK_OK(nrpolar_descramble_i8(500, 3, output(&set, length), length));
    CHECK_OK(nrpolar_descramble_i16(500, 3, output(&set, 2 * length), length));
    CHECK_OK(nrpolar_descramble_f32(500, 3, output(&set, 4 * length), length));
    unmap_all(&set);
  }
}

KERNEL_TEST(no_access_leaves_a_burst) {
  static broadcast sent;
  make_broadcast(&sent, 1000, -6, 1);
  for (int way = 0; way < 2 * LLR_TYPES; way++) {
    fences set = {.is_at_end = way % 2};
    llr_type type = way / 2;
    nrpolar_decoder *decoder;
    size_t size = nrpolar_decoder_size(8);
    CHECK_OK(nrpolar_decoder_init(handle_memory(&set, size), size, 8, on->backend, &decoder));
    const void *llrs[MAX_BURSTS];
    for (size_t index = 0; index < MAX_BURSTS; index++) {
      void *converted = converted_llrs(type, &sent.bursts[index]);
      llrs[index] = input(&set, converted, BCH_LLRS * llr_size(type));
      free(converted);
    }
    nrpolar_options options = options_on(on);
    nrpolar_bch_payload *fields = output(&set, sizeof *fields);
    CHECK_OK(combine_as(type, decoder, input(&set, &options, sizeof options), TEST_CELL, TEST_L_MAX,
                        MAX_BURSTS, input(&set, llrs, sizeof llrs), BCH_LLRS,
                        input(&set, sent.frame_offsets, sizeof sent.frame_offsets), fields,
                        output(&set, sizeof(nrpolar_result))));
    CHECK(contents_are_equal(fields, &sent.first));
    unmap_all(&set);
  }
}

// Every candidate has buffers of its own and gives a hit, so the last entry of each array is used.
KERNEL_TEST(no_access_leaves_a_candidate) {
  enum { LEVELS = 5, CANDIDATES = 2 * LEVELS };
  static const uint16_t sizes[] = {84, 140}, rntis[] = {0xFFFF, 0x1234, TEST_RNTI};
  static slot air;
  for (int way = 0; way < 2 * LLR_TYPES; way++) {
    fences set = {.is_at_end = way % 2};
    llr_type type = way / 2;
    nrpolar_options options = options_on(on);
    options.list_size = 1u << way;
    options.flags = way % 2 ? NRPOLAR_FLAG_UNPACKED : 0;
    set_case("input type %d, list size %u", type, options.list_size);
    nrpolar_decoder *decoder;
    nrpolar_cache *cache;
    size_t size = nrpolar_decoder_size(options.list_size), cache_size = nrpolar_cache_size(2);
    CHECK_OK(nrpolar_decoder_init(handle_memory(&set, size), size, options.list_size, on->backend, &decoder));
    CHECK_OK(nrpolar_cache_init(handle_memory(&set, cache_size), cache_size, 2, &cache));

    nrpolar_pdcch_candidate candidates[CANDIDATES];
    const void *llrs[CANDIDATES];
    for (uint32_t index = 0; index < CANDIDATES; index++) {
      uint32_t level = 1u << index % LEVELS;
      make_slot(&air, 0, NULL, 0, index);
      send_dci(&air, &(dci){level, 0, sizes[level > 1], TEST_RNTI, {0xC5}}, 64);
      air.coreset.llr_len = level * CCE_BITS;
      // The search copies scrambled LLRs, and reads the others where they are.
      bool is_scrambled = index < LEVELS;
      if (!is_scrambled) CHECK_OK(nrpolar_descramble_i8(TEST_C_INIT, 0, air.coreset.llr, air.coreset.llr_len));
      void *converted = converted_llrs(type, &air.coreset);
      llrs[index] = input(&set, converted, air.coreset.llr_len * llr_size(type));
      free(converted);
      candidates[index] = (nrpolar_pdcch_candidate){
          .level = level, .coreset = index, .c_init = is_scrambled ? TEST_C_INIT : NRPOLAR_DESCRAMBLED,
          .sizes = input(&set, sizes, sizeof sizes), .size_count = COUNT(sizes),
          .rntis = input(&set, rntis, sizeof rntis), .rnti_count = COUNT(rntis)};
    }
    size_t *found = output(&set, sizeof *found);
    CHECK_OK(search_as(type, decoder, cache, input(&set, &options, sizeof options), CANDIDATES,
                       input(&set, candidates, sizeof candidates), input(&set, llrs, sizeof llrs),
                       output(&set, CANDIDATES * sizeof(nrpolar_pdcch_hit)), found));
    CHECK_EQUAL(*found, CANDIDATES);
    unmap_all(&set);
  }
}

KERNEL_TEST(no_access_leaves_a_custom_code) {
  uint8_t ones[1024];
  memset(ones, 1, sizeof ones);
  for (uint32_t length = 32; length <= 1024; length *= 2) {
    fences set = {.is_at_end = on->precision == NRPOLAR_PRECISION_I8};
    nrpolar_code *code;
    CHECK_OK(nrpolar_code_init_custom(handle_memory(&set, nrpolar_code_size()), nrpolar_code_size(),
                                      length, input(&set, ones, length), 0, &code));
    frame sent;
    make_frame(&sent, code, CLEAN_DB, length);
    nrpolar_options options = options_on(on);
    uint8_t *payload = output(&set, length / 8);
    CHECK_STATUS(nrpolar_decode_i8(on->decoder, code, &options, input(&set, sent.llr, length), length,
                                   payload, length / 8, NULL), NRPOLAR_UNCHECKED);
    CHECK_BYTES(payload, sent.payload, length / 8);
    unmap_all(&set);
  }
}
