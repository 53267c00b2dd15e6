// Several bursts of the BCH, decoded together.

#include <math.h>
#include <stdlib.h>

#include "support.h"

static broadcast sent;

// The arguments of a call, and room for what they point to.
typedef struct {
  llr_type type;
  nrpolar_decoder *decoder;
  nrpolar_options options;
  uint32_t cell_id, max_blocks;
  size_t bursts, llr_len;
  const void *llrs[MAX_BURSTS];
  const uint16_t *frame_offsets;
  nrpolar_bch_payload *fields;
  nrpolar_result *result;
} call;

static struct {
  nrpolar_bch_payload fields[2];
  nrpolar_result results[2];
} outputs;

static call new_call(const kernel *on, llr_type type, size_t bursts) {
  call c = {.type = type, .decoder = on->decoder, .options = options_on(on), .cell_id = TEST_CELL,
            .max_blocks = TEST_L_MAX, .bursts = bursts, .llr_len = BCH_LLRS,
            .frame_offsets = sent.frame_offsets, .fields = outputs.fields, .result = outputs.results};
  for (size_t index = 0; index < MAX_BURSTS; index++) c.llrs[index] = converted_llrs(type, &sent.bursts[index]);
  return c;
}

static void free_call(call *c) {
  for (size_t index = 0; index < MAX_BURSTS; index++) free((void *)c->llrs[index]);
}

static nrpolar_status combine(const call *c) {
  memset(&outputs, UNTOUCHED, sizeof outputs);
  return combine_as(c->type, c->decoder, &c->options, c->cell_id, c->max_blocks, c->bursts, c->llrs,
                    c->llr_len, c->frame_offsets, c->fields, c->result);
}

KERNEL_TEST(bursts_too_weak_alone_decode_together) {
  static const uint16_t first_frames[] = {0, 5, 254, 511, 1017, 1023};
  for (size_t index = 0; index < COUNT(first_frames); index++) {
    set_case("from frame %u", first_frames[index]);
    make_broadcast(&sent, first_frames[index], -17, index);
    call c = new_call(on, index % LLR_TYPES, 1);
    CHECK_STATUS(combine(&c), NRPOLAR_CRC_FAILED);
    CHECK(contents_are_equal(c.fields, &(nrpolar_bch_payload){0}));
    c.bursts = index % 2 ? 8 : MAX_BURSTS;
    CHECK_OK(combine(&c));
    CHECK(contents_are_equal(c.fields, &sent.first));
    CHECK(c.result->status == NRPOLAR_OK && c.result->mismatch < 0.3f && c.result->false_alarm == 0);
    CHECK(is_filled(c.result->reserved, sizeof c.result->reserved, 0));
    free_call(&c);
  }
}

KERNEL_TEST(one_burst_is_a_decode_and_an_unpack) {
  nrpolar_code *code = new_code((code_size)BCH);
  int decoded = 0;
  for (uint16_t seed = 0; seed < 20; seed++) {
    make_broadcast(&sent, 50 * seed, -13, seed);
    call c = new_call(on, LLR_I8, 1);
    uint8_t payload[4];
    nrpolar_result alone;
    nrpolar_bch_payload unpacked = {0};
    if (nrpolar_decode_i8(c.decoder, code, &c.options, c.llrs[0], BCH_LLRS, payload, 4, &alone) == NRPOLAR_OK) {
      CHECK_OK(nrpolar_bch_unpack(TEST_CELL, TEST_L_MAX, 0, payload, 4, &unpacked));
      decoded++;
    }
    CHECK_STATUS(combine(&c), alone.status);
    CHECK(results_are_equal(c.result, &alone) && contents_are_equal(c.fields, &unpacked));
    free_call(&c);
  }
  CHECK(decoded > 0 && decoded < 20);
  nrpolar_code_free(code);
}

TEST(combining_takes_null_for_the_options_and_the_result) {
  nrpolar_decoder *decoder;
  CHECK_OK(nrpolar_decoder_new(2, NRPOLAR_BACKEND_AUTO, &decoder));
  make_broadcast(&sent, 7, -9, 1);
  const int8_t *llrs[] = {sent.bursts[0].llr, sent.bursts[1].llr};
  nrpolar_bch_payload fields;
  CHECK_OK(nrpolar_bch_combine_i8(decoder, NULL, TEST_CELL, TEST_L_MAX, 2, llrs, BCH_LLRS, sent.frame_offsets,
                                  &fields, NULL));
  CHECK(contents_are_equal(&fields, &sent.first));
  nrpolar_decoder_free(decoder);
}

static void *off_by_one(const void *pointer) { return (void *)((uintptr_t)pointer + 1); }

#define REFUSED(error, ...)                                    \
  do {                                                         \
    call c = valid;                                            \
    __VA_ARGS__;                                               \
    set_case("input type %d, %s", c.type, #__VA_ARGS__);       \
    CHECK_ERROR(combine(&c), error);                           \
    CHECK(is_filled(&outputs, sizeof outputs, UNTOUCHED));     \
  } while (0)

KERNEL_TEST(a_wrong_combining_gets_its_error_and_writes_nothing) {
  make_broadcast(&sent, 100, 0, 1);
  for (llr_type type = 0; type < LLR_TYPES; type++) {
    call valid = new_call(on, type, 4);
    REFUSED(NULL_POINTER, c.decoder = NULL);
    REFUSED(NULL_POINTER, c.llrs[3] = NULL);
    REFUSED(NULL_POINTER, c.frame_offsets = NULL);
    REFUSED(NULL_POINTER, c.fields = NULL);
    REFUSED(ALIGNMENT, c.frame_offsets = off_by_one(c.frame_offsets));
    REFUSED(ALIGNMENT, c.fields = off_by_one(c.fields));
    REFUSED(ALIGNMENT, c.result = off_by_one(c.result));
    if (type != LLR_I8) REFUSED(ALIGNMENT, c.llrs[3] = off_by_one(c.llrs[3]));
    REFUSED(BURST_COUNT, c.bursts = 0);
    REFUSED(BURST_COUNT, c.bursts = MAX_BURSTS + 1);
    REFUSED(BURST_COUNT, c.bursts = SIZE_MAX);
    REFUSED(LLR_COUNT, c.llr_len--);
    REFUSED(LLR_COUNT, c.llr_len = SIZE_MAX);
    REFUSED(LLR_COUNT, c.options.flags = NRPOLAR_FLAG_RECOVERED);
    REFUSED(FIRST_OFFSET, c.frame_offsets++);
    REFUSED(CELL_ID, c.cell_id = 1008);
    REFUSED(CELL_ID, c.cell_id = 65536);
    REFUSED(MAX_BLOCKS, c.max_blocks = 16);
    REFUSED(LIST_SIZE, c.options.list_size = 3);
    REFUSED(FLAGS, c.options.flags = 1u << 31);
    REFUSED(FALSE_ALARM_LIMIT, c.options.max_false_alarm = NAN);
    REFUSED(COMBINING_OPTION, c.options.flags = NRPOLAR_FLAG_RECOVER_RNTI);
    REFUSED(COMBINING_OPTION, c.options.rntis = &c.options.rnti, c.options.rnti_count = 1);
    REFUSED(COMBINING_OPTION, c.options.strategy = NRPOLAR_STRATEGY_CS, c.options.check_bits = 0);
    CHECK_ERROR(combine_as(type, on->decoder, NULL, TEST_CELL, TEST_L_MAX, 4, NULL, BCH_LLRS,
                           sent.frame_offsets, outputs.fields, NULL), NULL_POINTER);
    set_case("the call with nothing wrong, after all those errors");
    CHECK_OK(combine(&valid));
    free_call(&valid);
  }
}
