// The blind search: what it finds, what it leaves untouched, and the calls that it refuses.

#include <stdlib.h>

#include "slot.h"

static const uint16_t SIZES[] = {39, 40, 100};  // Level 1 cannot carry the last.

// In the order of their candidates. The last one decodes at level 16 too.
static const dci SENT[] = {
    {1, 9, 40, TEST_RNTI, {0xC0, 0xFF, 0xEE, 0x12, 0x34}},
    {2, 10, 100, TEST_RNTI, {0x0B, 0xAD, 0xCA, 0xFE, [12] = 0x50}},
    {4, 12, 39, TEST_RNTI, {0x12, 0x34, 0x56, 0x78, 0x9A}},
    {8, 0, 39, TEST_RNTI, {0xFE, 0xDC, 0xBA, 0x98, 0x76}},
};

static slot air;
static nrpolar_pdcch_hit hits[MAX_CANDIDATES];

static void make_busy_slot(void) {
  make_slot(&air, SLOT_CCES, SIZES, COUNT(SIZES), 1);
  for (size_t index = 0; index < COUNT(SENT); index++) send_dci(&air, &SENT[index], 50);
}

static void check_all_are_found(size_t found) {
  CHECK_EQUAL(found, COUNT(SENT));
  for (size_t index = 0; index < found; index++) {
    check_hit(&air, &hits[index], &SENT[index]);
    CHECK_EQUAL(hits[index].is_ambiguous, 0);
  }
}

KERNEL_TEST(a_search_gives_each_dci_once_as_a_plain_decode_would) {
  make_busy_slot();
  nrpolar_options options = options_on(on);
  options.max_false_alarm = 1;
  options.rntis = air.candidates->rntis, options.rnti_count = air.candidates->rnti_count;
  for (llr_type type = 0; type < LLR_TYPES; type++) {
    set_case("input type %d", type);
    memset(hits, UNTOUCHED, sizeof hits);
    check_all_are_found(search_slot(&air, type, on->decoder, &options, hits));
    for (size_t index = 0; index < COUNT(SENT); index++) {
      frame plain = {.llr_len = SENT[index].level * CCE_BITS};
      memcpy(plain.llr, air.coreset.llr + SENT[index].first_cce * CCE_BITS, plain.llr_len);
      CHECK_OK(nrpolar_descramble_i8(TEST_C_INIT, 0, plain.llr, plain.llr_len));
      nrpolar_code *code = new_code((code_size)DCI(SENT[index].payload_bits, (uint32_t)plain.llr_len));
      void *llr = converted_llrs(type, &plain);
      nrpolar_result result;
      CHECK_OK(decode_as(type, on->decoder, code, &options, llr, plain.llr_len, plain.payload,
                         sizeof plain.payload, &result));
      CHECK(results_are_equal(&hits[index].result, &result));
      free(llr);
      nrpolar_code_free(code);
    }
  }
}

TEST(a_search_without_options_takes_the_defaults_within_the_decoders_list_size) {
  make_busy_slot();
  nrpolar_decoder *decoder;
  CHECK_OK(nrpolar_decoder_new(2, NRPOLAR_BACKEND_AUTO, &decoder));
  check_all_are_found(search_slot(&air, LLR_I8, decoder, NULL, hits));
  nrpolar_decoder_free(decoder);
}

// One candidate of level 1, which holds a DCI.
static const dci LONE = {1, 0, 39, TEST_RNTI, {0xC0, 0xFF, 0xEE, 0x12, 0x34}};

static void make_lone_candidate(void) {
  make_slot(&air, 1, SIZES, 1, 2);
  send_dci(&air, &LONE, 64);
  air.count = 1;
}

KERNEL_TEST(only_a_candidates_own_rntis_count_in_a_search) {
  static const uint16_t ours[] = {TEST_RNTI}, others[] = {0x1234};
  make_lone_candidate();
  nrpolar_pdcch_candidate *candidate = air.candidates;
  nrpolar_options options = options_on(on);
  for (options.rnti_count = 0; options.rnti_count <= 1; options.rnti_count++) {
    options.rnti = *others, options.rntis = others;
    candidate->rntis = ours, candidate->rnti_count = 1;
    CHECK_EQUAL(search_slot(&air, LLR_I8, on->decoder, &options, hits), 1);
    options.rnti = *ours, options.rntis = ours;
    candidate->rntis = others;
    CHECK_EQUAL(search_slot(&air, LLR_I8, on->decoder, &options, hits), 0);
  }

  // The flag opens only the candidates that name no RNTI.
  options.flags = NRPOLAR_FLAG_RECOVER_RNTI;
  CHECK_EQUAL(search_slot(&air, LLR_I8, on->decoder, &options, hits), 0);
  candidate->rntis = NULL, candidate->rnti_count = 0;
  CHECK_EQUAL(search_slot(&air, LLR_I8, on->decoder, &options, hits), 1);
  check_hit(&air, hits, &LONE);
}

KERNEL_TEST(a_search_takes_descrambled_llrs_and_gives_unpacked_bits) {
  make_lone_candidate();
  nrpolar_options options = options_on(on);
  options.flags = NRPOLAR_FLAG_UNPACKED;
  air.candidates->c_init = NRPOLAR_DESCRAMBLED;
  CHECK_EQUAL(search_slot(&air, LLR_I8, on->decoder, &options, hits), 0);
  CHECK_OK(nrpolar_descramble_i8(TEST_C_INIT, 0, air.coreset.llr, CCE_BITS));
  memset(hits, UNTOUCHED, sizeof hits);
  CHECK_EQUAL(search_slot(&air, LLR_I8, on->decoder, &options, hits), 1);
  uint8_t bits[sizeof hits->payload] = {0};
  unpack_bits(LONE.payload, LONE.payload_bits, bits);
  CHECK_BYTES(hits->payload, bits, sizeof bits);
}

KERNEL_TEST(a_search_of_noise_or_silence_writes_no_hit) {
  make_slot(&air, 2, SIZES, COUNT(SIZES), 3);
  nrpolar_options options = options_on(on);
  memset(hits, UNTOUCHED, sizeof hits);
  CHECK_EQUAL(search_slot(&air, LLR_I8, on->decoder, &options, hits), 0);
  memset(air.coreset.llr, 0, air.coreset.llr_len);
  CHECK_EQUAL(search_slot(&air, LLR_F32, on->decoder, &options, hits), 0);
  CHECK(is_filled(hits, sizeof hits, UNTOUCHED));
}

KERNEL_TEST(a_linked_pair_gives_one_hit_also_with_a_copy_jammed) {
  dci first = {4, 4, 39, TEST_RNTI, {0x12, 0x34, 0x56, 0x78, 0x9A}}, second = first;
  second.first_cce = 12;
  nrpolar_options options = options_on(on);
  for (uint32_t jammed = 0; jammed <= 2; jammed++) {
    make_slot(&air, SLOT_CCES, SIZES, COUNT(SIZES), 4);
    send_dci(&air, &first, 20);
    send_dci(&air, &second, 20);
    // Those of level 4 start at index 24.
    air.candidates[27].repeats = 1 + 25;
    int8_t *copy = air.coreset.llr + CCE_BITS * (jammed == 1 ? first : second).first_cce;
    for (size_t at = 0; jammed && at < 4 * CCE_BITS; at++) copy[at] = air.coreset.llr[at] < 0 ? INT8_MIN : INT8_MAX;
    for (llr_type type = 0; type < LLR_TYPES; type++) {
      set_case("input type %d, copy %u jammed", type, jammed);
      CHECK_EQUAL(search_slot(&air, type, on->decoder, &options, hits), 1);
      check_hit(&air, hits, &first);
    }
  }
}

// The arguments of a search of two candidates. The first holds a DCI, so a late check would write a hit.
typedef struct {
  llr_type type;
  nrpolar_decoder *decoder;
  nrpolar_cache *cache;
  nrpolar_options *options;
  size_t count;
  nrpolar_pdcch_candidate *candidates;
  const void **llrs;
  nrpolar_pdcch_hit *hits;
  size_t *found;
} search_call;

static nrpolar_status make_call(const search_call *call) {
  return search_as(call->type, call->decoder, call->cache, call->options, call->count, call->candidates,
                   call->llrs, call->hits, call->found);
}

#define MISALIGN(pointer) ((pointer) = (void *)((uintptr_t)(pointer) + 1))

// Makes a good call, lets `change` spoil `call`, `options`, `last` or `llrs`, and expects the error.
#define CHECK_REFUSED(change, error)                                                                   \
  do {                                                                                                 \
    set_case("input type %d, %s", type, #change);                                                      \
    nrpolar_options options = defaults;                                                                \
    nrpolar_pdcch_candidate candidates[] = {*air.candidates, *air.candidates}, *last = &candidates[1]; \
    const void *llrs[] = {coreset, coreset};                                                           \
    search_call call = {type, decoder, cache, &options, 2, candidates, llrs, hits, found};             \
    (void)last, change;                                                                                \
    CHECK_ERROR(make_call(&call), error);                                                              \
    CHECK(is_filled(hits, sizeof hits, UNTOUCHED) && is_filled(found, sizeof found, UNTOUCHED));       \
  } while (0)

TEST(a_wrong_search_gets_the_error_that_names_it_and_writes_nothing) {
  static const uint16_t with_zero[] = {39, 0};
  static const uint8_t zeros[140];
  make_lone_candidate();
  nrpolar_decoder *decoder;
  nrpolar_cache *cache;
  nrpolar_options defaults;
  CHECK_OK(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder));
  CHECK_OK(nrpolar_cache_new(1, &cache));
  nrpolar_options_default(&defaults);
  for (llr_type type = 0; type < LLR_TYPES; type++) {
    void *coreset = converted_llrs(type, &air.coreset);
    size_t found[2];
    memset(found, UNTOUCHED, sizeof found);
    memset(hits, UNTOUCHED, sizeof hits);

    CHECK_REFUSED(last->level = 0, AGGREGATION_LEVEL);
    CHECK_REFUSED(last->level = 3, AGGREGATION_LEVEL);
    CHECK_REFUSED(last->level = 32, AGGREGATION_LEVEL);
    CHECK_REFUSED(last->level = 1u << 31, AGGREGATION_LEVEL);
    CHECK_REFUSED(last->size_count = 0, NO_SIZE);
    CHECK_REFUSED((last->sizes = NULL, last->size_count = 0), NO_SIZE);
    CHECK_REFUSED((last->sizes = with_zero, last->size_count = 2), NO_SIZE);
    CHECK_REFUSED((options.rnti = TEST_RNTI, last->rnti_count = 0), NO_RNTI);
    CHECK_REFUSED((call.options = NULL, last->rntis = NULL, last->rnti_count = 0), NO_RNTI);
    CHECK_REFUSED(last->c_init = 1u << 31, C_INIT);
    CHECK_REFUSED(last->c_init = NRPOLAR_DESCRAMBLED - 1, C_INIT);
    for (size_t index = 0; index < COUNT(air.candidates->reserved); index++) {
      CHECK_REFUSED(last->reserved[index] = UINT64_C(1) << 63, RESERVED);
    }

    CHECK_REFUSED(last->repeats = 2, LINK);
    CHECK_REFUSED(last->repeats = UINT32_MAX, LINK);
    CHECK_REFUSED(candidates->repeats = 2, LINK);
    CHECK_REFUSED((last->repeats = 1, last->level = 2), LINK);
    CHECK_REFUSED((last->repeats = 1, last->size_count = 2), LINK);
    CHECK_REFUSED((last->repeats = 1, last->rnti_count = 1), LINK);

    CHECK_REFUSED(call.decoder = NULL, NULL_POINTER);
    CHECK_REFUSED(call.cache = NULL, NULL_POINTER);
    CHECK_REFUSED(call.candidates = NULL, NULL_POINTER);
    CHECK_REFUSED(call.llrs = NULL, NULL_POINTER);
    CHECK_REFUSED(call.hits = NULL, NULL_POINTER);
    CHECK_REFUSED(call.found = NULL, NULL_POINTER);
    CHECK_REFUSED((call.count = 0, call.found = NULL), NULL_POINTER);
    CHECK_REFUSED(llrs[1] = NULL, NULL_POINTER);
    CHECK_REFUSED(last->sizes = NULL, NULL_POINTER);
    CHECK_REFUSED(last->rntis = NULL, NULL_POINTER);

    CHECK_REFUSED(MISALIGN(call.decoder), ALIGNMENT);
    CHECK_REFUSED(MISALIGN(call.cache), ALIGNMENT);
    CHECK_REFUSED(MISALIGN(call.options), ALIGNMENT);
    CHECK_REFUSED(MISALIGN(call.candidates), ALIGNMENT);
    CHECK_REFUSED(MISALIGN(call.llrs), ALIGNMENT);
    CHECK_REFUSED(MISALIGN(call.hits), ALIGNMENT);
    CHECK_REFUSED(MISALIGN(call.found), ALIGNMENT);
    CHECK_REFUSED(MISALIGN(last->sizes), ALIGNMENT);
    CHECK_REFUSED(MISALIGN(last->rntis), ALIGNMENT);
    if (type != LLR_I8) CHECK_REFUSED(MISALIGN(llrs[1]), ALIGNMENT);

    CHECK_REFUSED(options.known_mask = options.known_bits = zeros, SEARCH_OPTION);
    CHECK_REFUSED(options.flags = NRPOLAR_FLAG_RECOVERED, SEARCH_OPTION);
    CHECK_REFUSED((call.count = 0, options.flags = NRPOLAR_FLAG_RECOVERED), SEARCH_OPTION);
    CHECK_REFUSED(options.known_mask = zeros, KNOWN_BITS);
    CHECK_REFUSED(options.flags = 1u << 31, FLAGS);
    CHECK_REFUSED(options.reserved[1] = 1, RESERVED);
    CHECK_REFUSED(options.strategy = 3, STRATEGY);
    CHECK_REFUSED(options.precision = 3, PRECISION);
    CHECK_REFUSED(options.list_size = 3, LIST_SIZE);
    CHECK_REFUSED(options.list_size = 16, LIST_EXCEEDS_DECODER);
    CHECK_REFUSED(options.max_false_alarm = 2, FALSE_ALARM_LIMIT);
    CHECK_REFUSED(options.max_false_alarm = 2, FALSE_ALARM_LIMIT);

    set_case("input type %d, good calls", type);
    CHECK_OK(search_as(type, decoder, cache, NULL, 0, NULL, NULL, NULL, found));
    CHECK_EQUAL(*found, 0);
    CHECK_OK(search_as(type, decoder, cache, NULL, 1, air.candidates, (const void *[]){coreset}, hits, found));
    CHECK_EQUAL(*found, 1);
    free(coreset);
  }
  nrpolar_cache_free(cache);
  nrpolar_decoder_free(decoder);
}
