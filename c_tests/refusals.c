// A result says why a frame was refused, and NRPOLAR_FLAG_STRICT_RNTI reaches the guard.

#include <math.h>

#include "support.h"

// The RNTI whose codeword is nearest to TEST_RNTI's, in a DCI of 39 bits in 432.
enum { NEIGHBOUR = TEST_RNTI ^ 0x8000 };

static uint32_t refusal_of(const kernel *on, const nrpolar_code *code, const nrpolar_options *options,
                           const frame *received) {
  uint8_t payload[sizeof received->payload];
  nrpolar_result result;
  memset(&result, UNTOUCHED, sizeof result);
  nrpolar_status status = nrpolar_decode_i8(on->decoder, code, options, received->llr, received->llr_len,
                                            payload, received->payload_len, &result);
  CHECK_STATUS(result.status, status);
  CHECK_EQUAL(status == NRPOLAR_CRC_FAILED, result.refusal != NRPOLAR_REFUSAL_NONE);
  return result.refusal;
}

KERNEL_TEST(each_refusal_has_its_reason) {
  nrpolar_code *code = new_code((code_size)DCI(39, 432));
  nrpolar_options options = options_on(on);
  frame sent = {.payload_len = 5, .llr_len = 432};
  CHECK_EQUAL(refusal_of(on, code, &options, &sent), NRPOLAR_REFUSAL_NONE);  // Silence.
  make_frame(&sent, code, -INFINITY, 1);
  CHECK_EQUAL(refusal_of(on, code, &options, &sent), NRPOLAR_REFUSAL_CRC);

  make_frame(&sent, code, -6.5f, 1);
  CHECK_EQUAL(refusal_of(on, code, &options, &sent), NRPOLAR_REFUSAL_NONE);
  options.max_false_alarm = 1e-37f;
  CHECK_EQUAL(refusal_of(on, code, &options, &sent), NRPOLAR_REFUSAL_FALSE_ALARM);

  // Where the neighbour's codeword differs, the LLRs are faint, which keeps it in the list.
  uint8_t ours[432 / 8], theirs[432 / 8];
  CHECK_OK(nrpolar_encode(code, TEST_RNTI, 0, sent.payload, 5, ours, sizeof ours));
  CHECK_OK(nrpolar_encode(code, NEIGHBOUR, 0, sent.payload, 5, theirs, sizeof theirs));
  for (size_t bit = 0; bit < 432; bit++) {
    int mask = 0x80 >> bit % 8, magnitude = (ours[bit / 8] ^ theirs[bit / 8]) & mask ? 10 : 40;
    sent.llr[bit] = (int8_t)(ours[bit / 8] & mask ? -magnitude : magnitude);
  }
  options.rnti = NEIGHBOUR;
  options.list_size = 32;
  CHECK_EQUAL(refusal_of(on, code, &options, &sent), NRPOLAR_REFUSAL_OTHER_RNTI);
  nrpolar_code_free(code);
}

// Above the threshold, another RNTI's codeword now and then leads ours by less than the guard's margin.
KERNEL_TEST(the_strict_flag_refuses_all_that_the_default_guard_does_and_more) {
  nrpolar_code *code = new_code((code_size)DCI(39, 432));
  nrpolar_options lenient = options_on(on), strict = lenient;
  strict.flags = NRPOLAR_FLAG_STRICT_RNTI;
  int only_strict_refused = 0;
  for (uint64_t seed = 0; only_strict_refused < 2; seed++) {
    CHECK(seed < 10000);
    frame sent;
    make_frame(&sent, code, -6.5f, seed);
    uint32_t by_default = refusal_of(on, code, &lenient, &sent), if_strict = refusal_of(on, code, &strict, &sent);
    CHECK(if_strict == by_default || if_strict == NRPOLAR_REFUSAL_OTHER_RNTI);
    only_strict_refused += by_default == NRPOLAR_REFUSAL_NONE && if_strict != NRPOLAR_REFUSAL_NONE;
  }
  nrpolar_code_free(code);
}
