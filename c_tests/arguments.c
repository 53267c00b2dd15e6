// A wrong argument to a decode or an encode gets its own error, and nothing is written.

#include <math.h>
#include <stdlib.h>

#include "support.h"

// The batch is long, with the faulty frame last, to catch a library that checks as it goes.
enum { PAYLOAD_BITS = 39, PAYLOAD_BYTES = 5, CODED_BITS = 108, FRAMES = 150, LAST = FRAMES - 1 };

// A list fills the last entries of the arrays.
enum { LIST_SIZE = 8, LIST_START = FRAMES - LIST_SIZE };

typedef enum { ONE_FRAME, BATCH, LIST, CALL_KINDS } call_kind;

// The arguments of a batch. The other kinds of call take its last frame.
typedef struct {
  llr_type type;
  call_kind kind;
  nrpolar_decoder *decoder;
  const nrpolar_code *code;
  nrpolar_options *options;
  const void **llrs;
  uint8_t **payloads;
  nrpolar_result *results;
  size_t *count;
  size_t frames, llr_len, payload_len;
} call;

static struct {
  uint8_t payloads[FRAMES][PAYLOAD_BITS];
  nrpolar_result results[FRAMES + 1];
  size_t count[2];
} outputs;

static void *off_by_one(const void *pointer) { return (void *)((uintptr_t)pointer + 1); }

// Puts right whatever the last case changed, through the call's pointers too.
static call restored(const call *valid, const kernel *on, const void *llr) {
  *valid->options = options_on(on);
  for (size_t index = 0; index < FRAMES; index++) {
    valid->llrs[index] = llr;
    valid->payloads[index] = outputs.payloads[index];
  }
  memset(&outputs, UNTOUCHED, sizeof outputs);
  return *valid;
}

static nrpolar_status decode(const call *c) {
  if (c->kind == LIST) {
    uint8_t **payloads = c->payloads ? (void *)((char *)c->payloads + LIST_START * sizeof *payloads) : NULL;
    return decode_list_as(c->type, c->decoder, c->code, c->options, c->llrs[LAST], c->llr_len, payloads,
                          c->payload_len, c->results, c->count);
  }
  if (c->kind == BATCH) {
    return decode_batch_as(c->type, c->decoder, c->code, c->options, c->frames, c->llrs, c->llr_len,
                           c->payloads, c->payload_len, c->results);
  }
  return decode_as(c->type, c->decoder, c->code, c->options, c->llrs[LAST], c->llr_len,
                   c->payloads[LAST], c->payload_len, c->results);
}

#define WRITES_NOTHING(status, ...)                                                              \
  do {                                                                                           \
    call c = restored(valid, on, llr);                                                           \
    __VA_ARGS__;                                                                                 \
    set_case("call of kind %d, input type %d, %s", c.kind, c.type, #__VA_ARGS__);                \
    CHECK_STATUS(decode(&c), status);                                                            \
    CHECK(is_filled(&outputs, sizeof outputs, UNTOUCHED));                                       \
  } while (0)
#define REFUSED(error, ...) WRITES_NOTHING(NRPOLAR_ERROR_##error, __VA_ARGS__)

static void try_wrong_buffers(const call *valid, const kernel *on, const void *llr) {
  REFUSED(NULL_POINTER, c.decoder = NULL);
  REFUSED(NULL_POINTER, c.code = NULL);
  REFUSED(NULL_POINTER, c.llrs[LAST] = NULL);
  REFUSED(NULL_POINTER, c.payloads[LAST] = NULL);
  REFUSED(ALIGNMENT, c.decoder = off_by_one(c.decoder));
  REFUSED(ALIGNMENT, c.code = off_by_one(c.code));
  REFUSED(ALIGNMENT, c.options = off_by_one(c.options));
  REFUSED(ALIGNMENT, c.results = off_by_one(c.results));
  if (valid->type != LLR_I8) REFUSED(ALIGNMENT, c.llrs[LAST] = off_by_one(llr));
  REFUSED(LLR_COUNT, c.llr_len = 0);
  REFUSED(LLR_COUNT, c.llr_len--);
  REFUSED(LLR_COUNT, c.llr_len++);
  REFUSED(LLR_COUNT, c.llr_len = SIZE_MAX);
  REFUSED(PAYLOAD_BUFFER, c.payload_len = 0);
  REFUSED(PAYLOAD_BUFFER, c.payload_len--);
  REFUSED(PAYLOAD_BUFFER, c.options->flags = NRPOLAR_FLAG_UNPACKED, c.payload_len = PAYLOAD_BITS - 1);
  REFUSED(LLR_COUNT, c.options->flags = NRPOLAR_FLAG_RECOVERED);
  if (valid->kind == ONE_FRAME) return;
  REFUSED(NULL_POINTER, c.payloads = NULL);
  REFUSED(NULL_POINTER, c.results = NULL);
  REFUSED(ALIGNMENT, c.payloads = off_by_one(c.payloads));
  if (valid->kind == LIST) {
    REFUSED(NULL_POINTER, c.count = NULL);
    REFUSED(ALIGNMENT, c.count = off_by_one(c.count));
    return;
  }
  REFUSED(NULL_POINTER, c.llrs = NULL);
  REFUSED(ALIGNMENT, c.llrs = off_by_one(c.llrs));
  WRITES_NOTHING(NRPOLAR_OK, c.frames = 0);
  WRITES_NOTHING(NRPOLAR_OK, c.frames = 0, c.llrs = NULL, c.payloads = NULL, c.results = NULL);
}

static void try_wrong_options(const call *valid, const kernel *on, const void *llr) {
  static const uint8_t zeros[PAYLOAD_BITS], last_is_two[PAYLOAD_BITS] = {[PAYLOAD_BITS - 1] = 2};
  static const uint16_t rntis[] = {1, 2};

  REFUSED(STRATEGY, c.options->strategy = NRPOLAR_STRATEGY_CS + 1);
  REFUSED(STRATEGY, c.options->strategy = UINT32_MAX);
  REFUSED(PRECISION, c.options->precision = NRPOLAR_PRECISION_I16 + 1);
  REFUSED(PRECISION, c.options->precision = 256 + NRPOLAR_PRECISION_I8);
  REFUSED(LIST_SIZE, c.options->list_size = 0);
  REFUSED(LIST_SIZE, c.options->list_size = 3);
  REFUSED(LIST_SIZE, c.options->list_size = 64);
  REFUSED(LIST_SIZE, memset(c.options, 0, sizeof *c.options));
  REFUSED(LIST_EXCEEDS_DECODER, c.options->list_size = 16);
  for (int bit = 9; bit < 32; bit++) REFUSED(FLAGS, c.options->flags = 1u << bit);
  for (size_t word = 0; word < COUNT(valid->options->reserved); word++) {
    REFUSED(RESERVED, c.options->reserved[word] = UINT64_C(1) << 9 * word);
  }
  REFUSED(FALSE_ALARM_LIMIT, c.options->max_false_alarm = -0.01f);
  REFUSED(FALSE_ALARM_LIMIT, c.options->max_false_alarm = 1.01f);
  REFUSED(FALSE_ALARM_LIMIT, c.options->max_false_alarm = NAN);
  REFUSED(NULL_POINTER, c.options->rnti_count = 1);
  REFUSED(ALIGNMENT, c.options->rnti_count = 1, c.options->rntis = off_by_one(rntis));
  REFUSED(KNOWN_BITS, c.options->known_mask = zeros);
  REFUSED(KNOWN_BITS, c.options->known_bits = zeros);
  REFUSED(BIT_VALUE, c.options->flags = NRPOLAR_FLAG_UNPACKED, c.payload_len = PAYLOAD_BITS,
          c.options->known_mask = last_is_two, c.options->known_bits = zeros);
  REFUSED(BIT_VALUE, c.options->flags = NRPOLAR_FLAG_UNPACKED, c.payload_len = PAYLOAD_BITS,
          c.options->known_mask = zeros, c.options->known_bits = last_is_two);
}

KERNEL_TEST(a_wrong_decode_gets_its_error_and_writes_nothing) {
  nrpolar_code *code = new_code((code_size)DCI(PAYLOAD_BITS, CODED_BITS));
  frame sent;
  make_frame(&sent, code, CLEAN_DB, 1);
  nrpolar_options options;
  const void *llrs[FRAMES];
  uint8_t *payloads[FRAMES];
  call valid = {.code = code, .options = &options, .llrs = llrs, .payloads = payloads,
                .results = outputs.results, .frames = FRAMES, .llr_len = CODED_BITS,
                .payload_len = PAYLOAD_BYTES, .count = outputs.count};
  CHECK_OK(nrpolar_decoder_new(8, on->backend, &valid.decoder));

  for (valid.type = 0; valid.type < LLR_TYPES; valid.type++) {
    void *llr = converted_llrs(valid.type, &sent);
    for (valid.kind = 0; valid.kind < CALL_KINDS; valid.kind++) {
      try_wrong_buffers(&valid, on, llr);
      try_wrong_options(&valid, on, llr);
      set_case("the call with nothing wrong, after all those errors");
      restored(&valid, on, llr);
      CHECK_OK(decode(&valid));
      CHECK_BYTES(outputs.payloads[valid.kind == LIST ? LIST_START : LAST], sent.payload, PAYLOAD_BYTES);
    }
    free(llr);
  }
  nrpolar_decoder_free(valid.decoder);
  nrpolar_code_free(code);
}

TEST(a_wrong_encode_gets_its_error_and_writes_nothing) {
  const uint32_t unpacked = NRPOLAR_FLAG_UNPACKED;
  nrpolar_code *code = new_code((code_size)DCI(39, 108));
  uint8_t payload[39] = {[38] = 2}, coded[108];
  memset(coded, UNTOUCHED, sizeof coded);
  CHECK_ERROR(nrpolar_encode(NULL, 0, 0, payload, 5, coded, 14), NULL_POINTER);
  CHECK_ERROR(nrpolar_encode(code, 0, 0, NULL, 5, coded, 14), NULL_POINTER);
  CHECK_ERROR(nrpolar_encode(code, 0, 0, payload, 5, NULL, 14), NULL_POINTER);
  CHECK_ERROR(nrpolar_encode(code, 0, 2 * NRPOLAR_FLAG_CRC_ONLY, payload, 5, coded, 14), FLAGS);
  CHECK_ERROR(nrpolar_encode(code, 0, 0, payload, 4, coded, 14), PAYLOAD_BUFFER);
  CHECK_ERROR(nrpolar_encode(code, 0, 0, payload, 5, coded, 13), CODED_BUFFER);
  CHECK_ERROR(nrpolar_encode(code, 0, unpacked, payload, 39, coded, 108), BIT_VALUE);
  payload[38] = 1;
  CHECK_ERROR(nrpolar_encode(code, 0, unpacked, payload, 38, coded, 108), PAYLOAD_BUFFER);
  CHECK_ERROR(nrpolar_encode(code, 0, unpacked, payload, 39, coded, 107), CODED_BUFFER);
  CHECK(is_filled(coded, sizeof coded, UNTOUCHED));
  CHECK_OK(nrpolar_encode(code, 0, unpacked, payload, 39, coded, 108));
  nrpolar_code_free(code);
}

// These return nothing, so only a crash can fail the first three.
TEST(functions_without_a_status_take_null) {
  nrpolar_code_free(NULL);
  nrpolar_decoder_free(NULL);
  nrpolar_options_default(NULL);
  CHECK_EQUAL(nrpolar_decoder_backend(NULL), NRPOLAR_BACKEND_AUTO);
}
