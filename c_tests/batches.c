// A frame in a batch gets what a call of its own would give.

#include <math.h>
#include <stdlib.h>

#include "support.h"

enum { MOST_FRAMES = 131, PAYLOAD_ROOM = 64 };

// Returns a mask with a bit for each verdict that occurred.
static unsigned check_batch(const kernel *on, llr_type type, const nrpolar_code *code,
                            const nrpolar_options *options, const void *const *llrs, size_t frames,
                            size_t llr_len) {
  static uint8_t room[MOST_FRAMES + 1][PAYLOAD_ROOM];
  static nrpolar_result results[MOST_FRAMES + 1];
  uint8_t *payloads[MOST_FRAMES];
  for (size_t index = 0; index < MOST_FRAMES; index++) payloads[index] = room[index];
  memset(room, UNTOUCHED, sizeof room);
  memset(results, UNTOUCHED, sizeof results);
  CHECK_OK(decode_batch_as(type, on->decoder, code, options, frames, llrs, llr_len, payloads,
                           PAYLOAD_ROOM, results));
  CHECK(is_filled(&results[frames], sizeof *results, UNTOUCHED));

  unsigned verdicts = 0;
  for (size_t index = 0; index < frames; index++) {
    uint8_t payload[PAYLOAD_ROOM];
    memset(payload, UNTOUCHED, sizeof payload);
    nrpolar_result alone;
    CHECK(decode_as(type, on->decoder, code, options, llrs[index], llr_len, payload, sizeof payload,
                    &alone) >= 0);
    CHECK(results_are_equal(&results[index], &alone));
    CHECK_BYTES(room[index], payload, sizeof payload);
    verdicts |= 1u << alone.status;
  }
  return verdicts;
}

// Good frames, marginal ones, noise and silence lie side by side in every register.
static void make_mixed_frames(const nrpolar_code *code, float marginal_db, llr_type type,
                              const void **llrs) {
  for (size_t index = 0; index < MOST_FRAMES; index++) {
    float es_n0_db[] = {CLEAN_DB, marginal_db, -INFINITY, marginal_db, marginal_db};
    frame sent;
    make_frame(&sent, code, es_n0_db[index % COUNT(es_n0_db)], index);
    if (index % 7 == 3) memset(sent.llr, 0, sent.llr_len);
    llrs[index] = converted_llrs(type, &sent);
  }
}

KERNEL_TEST(a_batch_of_any_length_equals_single_calls) {
  static const struct {
    code_size size;
    float marginal_db;
  } codes[LLR_TYPES] = {{DCI(39, 108), -1}, {UCI(361, 1089), -3.5f}, {UCI(12, 64), -6}};
  static const size_t lengths[] = {1, 2, 3, 4, 5, 9, 64, 65, MOST_FRAMES};
  const unsigned usual = 1 << NRPOLAR_OK | 1 << NRPOLAR_CRC_FAILED | 1 << NRPOLAR_NO_SIGNAL;

  for (llr_type type = 0; type < LLR_TYPES; type++) {
    nrpolar_code *code = new_code(codes[type].size);
    size_t llr_len = codes[type].size.coded_bits;
    const void *llrs[MOST_FRAMES];
    make_mixed_frames(code, codes[type].marginal_db, type, llrs);
    nrpolar_options options = options_on(on);
    for (size_t index = 0; index < COUNT(lengths); index++) {
      set_case("input type %d, %zu frames", type, lengths[index]);
      check_batch(on, type, code, &options, llrs, lengths[index], llr_len);
    }
    for (uint32_t list_size = 1; list_size <= 32; list_size *= 2) {
      unsigned verdicts = 0;
      for (int mode = 0; mode < MODES; mode++) {
        set_case("input type %d, list size %u, mode %d", type, list_size, mode);
        options = options_in_mode(on, list_size, mode);
        verdicts |= check_batch(on, type, code, &options, llrs + mode, 7, llr_len);
      }
      CHECK_EQUAL(verdicts & usual, usual);
    }
    for (size_t index = 0; index < MOST_FRAMES; index++) free((void *)llrs[index]);
    nrpolar_code_free(code);
  }
}

KERNEL_TEST(overlapping_candidates_are_searched_in_one_call) {
  enum { CCE = 108, CANDIDATES = 13, SENT_AT = 5 };
  nrpolar_code *code = new_code((code_size)DCI(39, 4 * CCE));
  int8_t coreset[16 * CCE];
  frame part;
  for (size_t cce = 0; cce < 16; cce += 4) {
    make_frame(&part, code, -INFINITY, cce);
    memcpy(coreset + cce * CCE, part.llr, part.llr_len);
  }
  make_frame(&part, code, 0, 1);
  memcpy(coreset + SENT_AT * CCE, part.llr, part.llr_len);

  const int8_t *llrs[CANDIDATES];
  uint8_t room[CANDIDATES][5], *payloads[CANDIDATES];
  nrpolar_result results[CANDIDATES];
  for (size_t cce = 0; cce < CANDIDATES; cce++) {
    llrs[cce] = coreset + cce * CCE;
    payloads[cce] = room[cce];
  }
  nrpolar_options options = options_on(on);
  CHECK_OK(nrpolar_decode_batch_i8(on->decoder, code, &options, CANDIDATES, llrs, 4 * CCE, payloads,
                                   5, results));
  for (size_t cce = 0; cce < CANDIDATES; cce++) {
    CHECK_STATUS(results[cce].status, cce == SENT_AT ? NRPOLAR_OK : NRPOLAR_CRC_FAILED);
  }
  CHECK_BYTES(room[SENT_AT], part.payload, 5);
  nrpolar_code_free(code);
}
