// Each field of the options reaches the decoder, and each field of the result comes back.

#include <math.h>

#include "support.h"

static nrpolar_result decode(nrpolar_decoder *decoder, const nrpolar_code *code,
                             const nrpolar_options *options, const frame *received) {
  uint8_t payload[sizeof received->payload];
  nrpolar_result result;
  memset(payload, UNTOUCHED, sizeof payload);
  memset(&result, UNTOUCHED, sizeof result);
  nrpolar_status status = nrpolar_decode_i8(decoder, code, options, received->llr, received->llr_len,
                                            payload, received->payload_len, &result);
  CHECK_STATUS(result.status, status);
  CHECK(is_filled(result.reserved, sizeof result.reserved, 0));
  if (status == NRPOLAR_OK) CHECK_BYTES(payload, received->payload, received->payload_len);
  if (status == NRPOLAR_CRC_FAILED || status == NRPOLAR_NO_SIGNAL) {
    CHECK(is_filled(payload, received->payload_len, 0));
    CHECK(result.rnti == 0 && result.crc == 0 && result.metric == 0 && result.mismatch == 1);
  }
  return result;
}

TEST(the_defaults_are_those_of_the_header) {
  nrpolar_options options;
  memset(&options, UNTOUCHED, sizeof options);
  nrpolar_options_default(&options);
  CHECK_EQUAL(options.strategy, NRPOLAR_STRATEGY_CK);
  CHECK_EQUAL(options.list_size, 8);
  CHECK_EQUAL(options.precision, NRPOLAR_PRECISION_AUTO);
  CHECK_EQUAL(options.check_bits, 21);
  CHECK(options.flags == 0 && options.max_false_alarm == 0);
  CHECK(options.rnti == 0 && options.rntis == NULL && options.rnti_count == 0);
  CHECK(options.known_mask == NULL && options.known_bits == NULL);
  CHECK(is_filled(options.reserved, sizeof options.reserved, 0));
}

TEST(null_options_are_the_defaults_cut_to_the_decoder) {
  nrpolar_code *code = new_code((code_size)BCH);
  nrpolar_options options;
  nrpolar_options_default(&options);
  for (uint32_t max_list_size = 1; max_list_size <= 32; max_list_size *= 2) {
    nrpolar_decoder *decoder;
    CHECK_OK(nrpolar_decoder_new(max_list_size, NRPOLAR_BACKEND_AUTO, &decoder));
    options.list_size = max_list_size < 8 ? max_list_size : 8;
    for (uint64_t seed = 0; seed < 40; seed++) {
      frame sent;
      make_frame(&sent, code, -13, seed);  // Where the list size decides many frames.
      nrpolar_result implied = decode(decoder, code, NULL, &sent);
      nrpolar_result stated = decode(decoder, code, &options, &sent);
      CHECK(results_are_equal(&implied, &stated));
    }
    nrpolar_decoder_free(decoder);
  }
  nrpolar_code_free(code);
}

KERNEL_TEST(each_verdict_comes_with_its_result) {
  nrpolar_code *code = new_code((code_size)DCI(39, 432));
  nrpolar_options options = options_on(on);
  frame sent = {.payload_len = 5, .llr_len = 432};
  CHECK_STATUS(decode(on->decoder, code, &options, &sent).status, NRPOLAR_NO_SIGNAL);

  uint8_t coded[432], zeros[39] = {0};
  CHECK_OK(nrpolar_encode(code, TEST_RNTI, NRPOLAR_FLAG_UNPACKED, zeros, 39, coded, 432));
  for (size_t bit = 0; bit < 432; bit++) sent.llr[bit] = coded[bit] ? -20 : 20;
  nrpolar_result result = decode(on->decoder, code, &options, &sent);
  CHECK(results_are_equal(&result, &(nrpolar_result){.rnti = TEST_RNTI, .crc = 0xCED075}));

  make_frame(&sent, code, -INFINITY, 1);
  result = decode(on->decoder, code, &options, &sent);
  CHECK_STATUS(result.status, NRPOLAR_CRC_FAILED);
  CHECK(result.stop_crc_bit >= 1 && result.stop_crc_bit <= 24);

  options.strategy = NRPOLAR_STRATEGY_CS;
  options.check_bits = 0;
  CHECK_STATUS(decode(on->decoder, code, &options, &sent).status, NRPOLAR_UNCHECKED);
  nrpolar_code_free(code);
}

KERNEL_TEST(rntis_are_matched_and_recovered) {
  nrpolar_code *code = new_code((code_size)DCI(39, 432));
  frame sent;
  make_frame(&sent, code, 0, 1);
  nrpolar_options options = options_on(on);
  options.rntis = (const uint16_t[]){0xFFFF, TEST_RNTI};
  options.rnti_count = 1;
  CHECK_STATUS(decode(on->decoder, code, &options, &sent).status, NRPOLAR_CRC_FAILED);
  options.rnti = 0;
  options.rnti_count = 2;
  CHECK_EQUAL(decode(on->decoder, code, &options, &sent).rnti, TEST_RNTI);
  options.rnti_count = 0;
  CHECK_STATUS(decode(on->decoder, code, &options, &sent).status, NRPOLAR_CRC_FAILED);
  options.flags = NRPOLAR_FLAG_RECOVER_RNTI;
  CHECK_EQUAL(decode(on->decoder, code, &options, &sent).rnti, TEST_RNTI);
  nrpolar_code_free(code);
}

KERNEL_TEST(the_metric_and_the_mismatch_sum_the_llrs_that_disagree) {
  nrpolar_code *code = new_code((code_size)DCI(39, 432));
  frame sent;
  make_frame(&sent, code, -3, 1);
  uint8_t coded[432 / 8];
  CHECK_OK(nrpolar_encode(code, TEST_RNTI, 0, sent.payload, 5, coded, sizeof coded));
  int against = 0, total = 0;
  for (size_t bit = 0; bit < 432; bit++) {
    int agreement = coded[bit / 8] & 0x80 >> bit % 8 ? -sent.llr[bit] : sent.llr[bit];
    against += agreement < 0 ? -agreement : 0;
    total += agreement < 0 ? -agreement : agreement;
  }
  nrpolar_options options = options_on(on);
  nrpolar_result result = decode(on->decoder, code, &options, &sent);
  CHECK(against > 0 && result.metric == (float)against);
  CHECK(fabs(result.mismatch - (double)against / total) < 1e-6);
  nrpolar_code_free(code);
}

KERNEL_TEST(the_false_alarm_limit_measures_and_rejects) {
  nrpolar_code *code = new_code((code_size)UCI(12, 64));
  frame sent;
  make_frame(&sent, code, 0, 1);
  nrpolar_options options = options_on(on);
  nrpolar_result result = decode(on->decoder, code, &options, &sent);
  CHECK(result.status == NRPOLAR_OK && result.false_alarm == 0);
  options.max_false_alarm = 1;
  float false_alarm = decode(on->decoder, code, &options, &sent).false_alarm;
  CHECK(false_alarm > 0x1p-54f && false_alarm < 0x1p-10f);  // 2^12 codewords among 2^64, at the very best.
  options.max_false_alarm = 1.1f * false_alarm;
  CHECK_OK(decode(on->decoder, code, &options, &sent).status);
  options.max_false_alarm = 0.9f * false_alarm;
  CHECK_STATUS(decode(on->decoder, code, &options, &sent).status, NRPOLAR_CRC_FAILED);
  nrpolar_code_free(code);
}

KERNEL_TEST(negated_llrs_decode_under_their_flag) {
  for (size_t index = 0; index < COUNT(varied_codes); index++) {
    set_case("code %zu", index);
    nrpolar_code *code = new_code(varied_codes[index]);
    nrpolar_options options = options_on(on);
    frame sent;
    make_frame(&sent, code, 6, index);
    nrpolar_result plain = decode(on->decoder, code, &options, &sent);
    for (size_t bit = 0; bit < sent.llr_len; bit++) sent.llr[bit] = (int8_t)-sent.llr[bit];
    options.flags = NRPOLAR_FLAG_NEGATE;
    nrpolar_result negated = decode(on->decoder, code, &options, &sent);
    CHECK(results_are_equal(&negated, &plain));

    // The lowest value has no negative.
    static int16_t wide[MAX_CODED_BITS];
    make_frame(&sent, code, CLEAN_DB, index);
    for (size_t bit = 0; bit < sent.llr_len; bit++) {
      wide[bit] = sent.llr[bit] > 0 ? INT16_MIN : INT16_MAX;
      sent.llr[bit] = sent.llr[bit] > 0 ? INT8_MIN : INT8_MAX;
    }
    check_decodes(on->decoder, code, &options, &sent);
    uint8_t payload[sizeof sent.payload];
    CHECK_OK(nrpolar_decode_i16(on->decoder, code, &options, wide, sent.llr_len, payload, sizeof payload, NULL));
    CHECK_BYTES(payload, sent.payload, sent.payload_len);
    nrpolar_code_free(code);
  }
}

KERNEL_TEST(known_bits_save_errors_and_bind_the_payload) {
  nrpolar_code *code = new_code((code_size)BCH);
  frame sent;
  nrpolar_options plain = options_on(on), knowing = plain;
  knowing.known_mask = (const uint8_t[]){0xFF, 0xFF, 0xFF, 0x00};
  knowing.known_bits = sent.payload;
  int plain_errors = 0, knowing_errors = 0;
  for (uint64_t seed = 0; seed < 200; seed++) {
    make_frame(&sent, code, -12.5f, seed);
    plain_errors += decode(on->decoder, code, &plain, &sent).status != NRPOLAR_OK;
    knowing_errors += decode(on->decoder, code, &knowing, &sent).status != NRPOLAR_OK;
  }
  CHECK(plain_errors >= 20 && 3 * knowing_errors <= plain_errors);

  make_frame(&sent, code, CLEAN_DB, 1);
  sent.payload[0] ^= 0x10;
  CHECK_STATUS(decode(on->decoder, code, &knowing, &sent).status, NRPOLAR_CRC_FAILED);
  nrpolar_code_free(code);
}

KERNEL_TEST(adaptive_decoding_falls_back_on_the_list) {
  nrpolar_code *code = new_code((code_size)BCH);
  nrpolar_options list = options_on(on), no_list = list, adaptive = list;
  no_list.list_size = 1;
  adaptive.flags = NRPOLAR_FLAG_ADAPTIVE;
  int rescued = 0;
  for (uint64_t seed = 0; seed < 100; seed++) {
    frame sent;
    make_frame(&sent, code, -11.5f, seed);
    if (decode(on->decoder, code, &list, &sent).status != NRPOLAR_OK) continue;
    CHECK_OK(decode(on->decoder, code, &adaptive, &sent).status);
    rescued += decode(on->decoder, code, &no_list, &sent).status != NRPOLAR_OK;
  }
  CHECK(rescued > 0);
  nrpolar_code_free(code);
}
