// The choice of a backend, and that it changes no result.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "channel.h"
#include "slot.h"

// Asks the compiler's runtime, which shares nothing with the library's own detection.
static bool cpu_has(uint32_t backend) {
#ifdef __x86_64__
  bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
  if (backend == NRPOLAR_BACKEND_AVX2) return has_avx2;
  if (backend == NRPOLAR_BACKEND_AVX512) {
#ifdef AVX512_IS_MODELLED
    return has_avx2;
#endif
    return has_avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl");
  }
#endif
  return backend == NRPOLAR_BACKEND_PORTABLE;
}

TEST(a_backend_that_the_cpu_lacks_is_an_error_and_auto_takes_the_best) {
  static uint64_t memory[NRPOLAR_DECODER_SIZE_MAX / 8];
  uint32_t best = NRPOLAR_BACKEND_PORTABLE;
  nrpolar_decoder *decoder;
  for (uint32_t backend = best; backend <= NRPOLAR_BACKEND_AVX512; backend++) {
    set_case("%s", nrpolar_backend_name(backend));
    nrpolar_status expected = cpu_has(backend) ? NRPOLAR_OK : NRPOLAR_ERROR_BACKEND_UNAVAILABLE;
    CHECK_STATUS(nrpolar_decoder_init(memory, sizeof memory, 8, backend, &decoder), expected);
    CHECK_STATUS(nrpolar_decoder_new(8, backend, &decoder), expected);
    CHECK_EQUAL(decoder != NULL, cpu_has(backend));
    nrpolar_decoder_free(decoder);
    if (cpu_has(backend)) best = backend;
  }
  CHECK_OK(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder));
  CHECK_EQUAL(nrpolar_decoder_backend(decoder), best);
  nrpolar_decoder_free(decoder);
}

// FNV-1a.
static void absorb(uint64_t *digest, const void *data, size_t length) {
  for (size_t index = 0; index < length; index++) {
    *digest = (*digest ^ ((const uint8_t *)data)[index]) * UINT64_C(0x100000001B3);
  }
}

// The frame is the same on every machine.
static void make_rough_frame(frame *made, const nrpolar_code *code, uint64_t seed) {
  make_frame(made, code, CLEAN_DB, seed);
  int amplitude = 4 << random_next(&seed) % 5;
  for (size_t index = 0; index < made->llr_len; index++) {
    made->llr[index] = (int8_t)((made->llr[index] < 0 ? -amplitude : amplitude) + exact_noise(&seed));
  }
}

static void absorb_result(uint64_t *digest, const nrpolar_result *result) {
  uint32_t fields[] = {(uint32_t)result->status, result->rnti, result->crc, result->stop_crc_bit};
  absorb(digest, fields, sizeof fields);
  absorb(digest, &result->mismatch, sizeof result->mismatch);
  absorb(digest, &result->false_alarm, sizeof result->false_alarm);
}

// Three DCIs near their thresholds, or one of level 16, sought at two sizes that are one bit apart.
static void make_rough_slot(slot *made, size_t per_level, uint64_t seed) {
  static const uint16_t sizes[] = {39, 40};
  static const struct {
    uint32_t level, first_cce;
    int amplitude;
  } places[] = {{16, 0, 7}, {1, 1, 36}, {2, 2, 22}, {8, 8, 10}};
  make_slot(made, per_level, sizes, COUNT(sizes), seed);
  size_t first = seed % 4 == 0 ? 0 : 1, end = first == 0 ? 1 : COUNT(places);
  for (size_t at = first; at < end; at++) {
    dci sent = {places[at].level, places[at].first_cce, sizes[random_next(&seed) % 2], TEST_RNTI, {0}};
    random_payload(&seed, sent.payload, sent.payload_bits);
    send_dci(made, &sent, places[at].amplitude);
  }
}

static void absorb_searches(uint64_t *digest, const kernel *on) {
  static slot air;
  size_t total = 0;
  for (int mode = 0; mode < MODES; mode++) {
    nrpolar_options options = options_in_mode(on, 1u << mode % 6, mode);
    if (options.known_mask != NULL) continue;
    make_rough_slot(&air, 2, mode);
    nrpolar_pdcch_hit hits[MAX_CANDIDATES];
    size_t found = search_slot(&air, (mode + mode / 6) % LLR_TYPES, on->decoder, &options, hits);
    for (size_t index = 0; index < found; index++) {
      absorb(digest, &hits[index], offsetof(nrpolar_pdcch_hit, result));
      absorb_result(digest, &hits[index].result);
    }
    total += found;
  }
  CHECK(total >= MODES);
}

static uint64_t digest_of_results(const kernel *on) {
  uint64_t digest = UINT64_C(0xCBF29CE484222325), seed = 0;
  for (size_t index = 0; index < COUNT(varied_codes); index++) {
    nrpolar_code *code = new_code(varied_codes[index]);
    for (uint32_t list_size = 1; list_size <= 32; list_size *= 2) {
      for (int mode = 0; mode < MODES; mode++) {
        frame sent;
        make_rough_frame(&sent, code, seed++);
        llr_type type = seed % LLR_TYPES;
        void *llr = converted_llrs(type, &sent);
        nrpolar_options options = options_in_mode(on, list_size, mode);
        uint8_t payload[sizeof sent.payload];
        nrpolar_result result;
        CHECK(decode_as(type, on->decoder, code, &options, llr, sent.llr_len, payload,
                        sent.payload_len, &result) >= 0);
        absorb(&digest, payload, sent.payload_len);
        absorb_result(&digest, &result);
        free(llr);
      }
    }
    nrpolar_code_free(code);
  }
  absorb_searches(&digest, on);
  return digest;
}

// The checks for other targets and compilers compare the printed digests with those of x86-64.
TEST(every_backend_gives_the_same_results) {
  for (uint32_t precision = 0; precision <= NRPOLAR_PRECISION_I16; precision++) {
    uint64_t portable = 0;
    for (uint32_t backend = NRPOLAR_BACKEND_PORTABLE; cpu_has(backend); backend++) {
      set_case("%s, precision %u", nrpolar_backend_name(backend), precision);
      kernel on = {backend, precision, NULL};
      CHECK_OK(nrpolar_decoder_new(32, backend, &on.decoder));
      uint64_t digest = digest_of_results(&on);
      if (backend == NRPOLAR_BACKEND_PORTABLE) portable = digest;
      CHECK(digest == portable);
      nrpolar_decoder_free(on.decoder);
    }
    printf("        digest at precision %u: %016llx\n", precision, (unsigned long long)portable);
  }
}

enum { FULL_BATCH = 13 };

static void compare_batch(const kernel *on, const kernel *portable, const nrpolar_code *code,
                          const nrpolar_options *options, const frame *sent, int *statuses) {
  static uint8_t payloads[FULL_BATCH][sizeof sent->payload], expected[sizeof sent->payload];
  const int8_t *inputs[FULL_BATCH];
  uint8_t *outputs[FULL_BATCH];
  nrpolar_result results[FULL_BATCH], alone;
  for (size_t at = 0; at < FULL_BATCH; at++) inputs[at] = sent[at].llr, outputs[at] = payloads[at];
  CHECK_OK(nrpolar_decode_batch_i8(on->decoder, code, options, FULL_BATCH, inputs, sent->llr_len,
                                   outputs, sent->payload_len, results));
  for (size_t at = 0; at < FULL_BATCH; at++) {
    CHECK(nrpolar_decode_i8(portable->decoder, code, options, inputs[at], sent->llr_len, expected,
                            sent->payload_len, &alone) >= 0);
    CHECK(results_are_equal(&results[at], &alone));
    CHECK(memcmp(payloads[at], expected, sent->payload_len) == 0);
    statuses[alone.status == NRPOLAR_OK]++;
  }
}

static void compare_search(const kernel *on, const kernel *portable, uint32_t list_size) {
  static slot air;
  static nrpolar_pdcch_hit hits[MAX_CANDIDATES], expected[MAX_CANDIDATES];
  set_case("a search at list size %u", list_size);
  nrpolar_options options = options_in_mode(on, list_size, 0);
  make_rough_slot(&air, SLOT_CCES, list_size - 1);
  size_t found = search_slot(&air, LLR_I8, on->decoder, &options, hits);
  CHECK_EQUAL(found, search_slot(&air, LLR_I8, portable->decoder, &options, expected));
  CHECK(found > 0 && hits_are_equal(hits, expected, found));
}

// Only rows of five frames or more use 512-bit vectors. `make check-avx512` runs this test.
TEST(full_batches_on_the_widest_backend_equal_single_portable_calls) {
  static frame sent[FULL_BATCH];
  kernel widest = {NRPOLAR_BACKEND_AUTO, NRPOLAR_PRECISION_AUTO, NULL}, portable = widest;
  CHECK_OK(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &widest.decoder));
  CHECK_OK(nrpolar_decoder_new(8, NRPOLAR_BACKEND_PORTABLE, &portable.decoder));
  widest.backend = nrpolar_decoder_backend(widest.decoder);
  CHECK_EQUAL(widest.backend == NRPOLAR_BACKEND_AVX512, cpu_has(NRPOLAR_BACKEND_AVX512));
  int statuses[2] = {0, 0};
  uint64_t seed = 0;
  for (size_t index = 0; index < COUNT(varied_codes); index++) {
    nrpolar_code *code = new_code(varied_codes[index]);
    // Each code takes a third of the modes, and each mode meets every list size that shares a row.
    for (int mode = (int)(index % 3); mode < MODES; mode += 3) {
      set_case("code %zu, mode %d", index, mode);
      for (size_t at = 0; at < FULL_BATCH; at++) make_rough_frame(&sent[at], code, seed++);
      nrpolar_options options = options_in_mode(&widest, index / 3 < 2 ? 2u << index / 3 : 8, mode);
      compare_batch(&widest, &portable, code, &options, sent, statuses);
    }
    nrpolar_code_free(code);
  }
  CHECK(statuses[0] > 100 && statuses[1] > 100);
  for (uint32_t list_size = 2; list_size <= 8; list_size *= 2) compare_search(&widest, &portable, list_size);
  printf("        on %s\n", nrpolar_backend_name(widest.backend));
  nrpolar_decoder_free(widest.decoder);
  nrpolar_decoder_free(portable.decoder);
}
