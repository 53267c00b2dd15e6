#include "support.h"

#include <stdlib.h>

#include "channel.h"

const code_size varied_codes[] = {
    BCH,
    DCI(1, 108),
    DCI(39, 432),
    DCI(140, 217),
    DCI(41, 1728),
    UCI(12, 21),
    UCI(19, 215),
    UCI(361, 1089),
    UCI(1706, 16385),
    {NRPOLAR_CHANNEL_PSBCH, 32, 1782},
    {NRPOLAR_CHANNEL_SCI1, 33, 360},
    {NRPOLAR_CHANNEL_SCI2, 35, 203},
};

nrpolar_code *new_code(code_size size) {
  nrpolar_code *code;
  CHECK_OK(nrpolar_code_new(size.channel, size.payload_bits, size.coded_bits, &code));
  return code;
}

nrpolar_options options_on(const kernel *on) {
  nrpolar_options options;
  nrpolar_options_default(&options);
  options.precision = on->precision;
  options.rnti = TEST_RNTI;
  return options;
}

nrpolar_options options_in_mode(const kernel *on, uint32_t list_size, int mode) {
  static const uint16_t rntis[] = {0xFFFF, TEST_RNTI};
  static const uint8_t mask[(MAX_PAYLOAD_BITS + 7) / 8] = {0x80}, zeros[sizeof mask];
  nrpolar_options options = options_on(on);
  options.list_size = list_size;
  switch (mode) {
    case 0: break;
    case 1: options.strategy = NRPOLAR_STRATEGY_CR; break;
    case 2: options.strategy = NRPOLAR_STRATEGY_CS; break;
    case 3: options.strategy = NRPOLAR_STRATEGY_CR, options.check_bits = 0; break;
    case 4: options.flags = NRPOLAR_FLAG_CK_CURRENT_BIT; break;
    case 5: options.flags = NRPOLAR_FLAG_ADAPTIVE; break;
    case 6: options.flags = NRPOLAR_FLAG_RECOVER_RNTI; break;
    case 7: options.rntis = rntis, options.rnti_count = COUNT(rntis); break;
    case 8: options.known_mask = mask, options.known_bits = zeros; break;
    case 9: options.flags = NRPOLAR_FLAG_CRC_ONLY; break;
    case 10: options.flags = NRPOLAR_FLAG_NEGATE; break;
    case 11: options.flags = NRPOLAR_FLAG_UNWEIGHTED; break;
    default: options.max_false_alarm = 0.001f;
  }
  return options;
}

void make_frame(frame *made, const nrpolar_code *code, float es_n0_db, uint64_t seed) {
  nrpolar_code_info info;
  CHECK_OK(nrpolar_code_get_info(code, &info));
  made->payload_len = packed_bytes(info.payload_bits);
  made->llr_len = info.coded_bits;
  random_payload(&seed, made->payload, info.payload_bits);
  uint8_t coded[(MAX_CODED_BITS + 7) / 8];
  CHECK_OK(nrpolar_encode(code, TEST_RNTI, 0, made->payload, made->payload_len, coded, sizeof coded));
  send_through_noise(&seed, coded, made->llr_len, es_n0_db, made->llr);
}

void check_decodes(nrpolar_decoder *decoder, const nrpolar_code *code,
                   const nrpolar_options *options, const frame *sent) {
  uint8_t payload[sizeof sent->payload];
  CHECK_OK(nrpolar_decode_i8(decoder, code, options, sent->llr, sent->llr_len, payload,
                             sent->payload_len, NULL));
  CHECK_BYTES(payload, sent->payload, sent->payload_len);
}

void make_broadcast(broadcast *made, uint16_t first_frame, float es_n0_db, uint64_t seed) {
  nrpolar_code *code = new_code((code_size)BCH);
  nrpolar_bch_payload fields = {.half_frame = 1, .block_index = 16, .k_ssb_msb = 1};
  random_payload(&seed, fields.mib, 24);
  for (size_t index = 0; index < MAX_BURSTS; index++) {
    frame *burst = &made->bursts[index];
    burst->payload_len = 4;
    burst->llr_len = BCH_LLRS;
    made->frame_offsets[index] = (uint16_t)(2 * index);
    fields.frame_number = (first_frame + made->frame_offsets[index]) % 1024;
    uint8_t coded[BCH_LLRS / 8];
    CHECK_OK(nrpolar_bch_pack(TEST_CELL, TEST_L_MAX, 0, &fields, burst->payload, 4));
    CHECK_OK(nrpolar_encode(code, 0, 0, burst->payload, 4, coded, sizeof coded));
    send_through_noise(&seed, coded, BCH_LLRS, es_n0_db, burst->llr);
  }
  CHECK_OK(nrpolar_bch_unpack(TEST_CELL, TEST_L_MAX, 0, made->bursts[0].payload, 4, &made->first));
  nrpolar_code_free(code);
}

bool contents_are_equal(const nrpolar_bch_payload *a, const nrpolar_bch_payload *b) {
  return a->frame_number == b->frame_number && memcmp(a->mib, b->mib, sizeof a->mib) == 0 &&
         a->half_frame == b->half_frame && a->block_index == b->block_index &&
         a->k_ssb_msb == b->k_ssb_msb && a->reserved_bits == b->reserved_bits;
}

void make_odd_set(uint8_t *is_information, size_t length) {
  uint64_t seed = length;
  for (size_t position = 0; position < length; position++) {
    is_information[position] = position == 0 || random_next(&seed) % 2 == 0;
  }
}

size_t recovered_length(const nrpolar_code *code) {
  nrpolar_code_info info;
  CHECK_OK(nrpolar_code_get_info(code, &info));
  return info.blocks * info.length;
}

size_t llr_size(llr_type type) {
  return type == LLR_I8 ? sizeof(int8_t) : type == LLR_I16 ? sizeof(int16_t) : sizeof(float);
}

void *converted_llrs(llr_type type, const frame *source) {
  const int8_t *llr = source->llr;
  void *converted = allocate(source->llr_len * llr_size(type));
  for (size_t index = 0; index < source->llr_len; index++) {
    if (type == LLR_I8) ((int8_t *)converted)[index] = llr[index];
    if (type == LLR_I16) ((int16_t *)converted)[index] = (int16_t)(llr[index] * 100);
    if (type == LLR_F32) ((float *)converted)[index] = llr[index] * 0.37f;
  }
  return converted;
}

nrpolar_status decode_as(llr_type type, nrpolar_decoder *decoder, const nrpolar_code *code,
                         const nrpolar_options *options, const void *llr, size_t llr_len,
                         uint8_t *payload, size_t payload_len, nrpolar_result *result) {
#define DECODE(suffix) \
  nrpolar_decode_##suffix(decoder, code, options, llr, llr_len, payload, payload_len, result)
  return type == LLR_I8 ? DECODE(i8) : type == LLR_I16 ? DECODE(i16) : DECODE(f32);
}

nrpolar_status decode_batch_as(llr_type type, nrpolar_decoder *decoder, const nrpolar_code *code,
                               const nrpolar_options *options, size_t frames,
                               const void *const *llrs, size_t llr_len, uint8_t *const *payloads,
                               size_t payload_len, nrpolar_result *results) {
#define DECODE_BATCH(suffix)                                                                 \
  nrpolar_decode_batch_##suffix(decoder, code, options, frames, (const void *)llrs, llr_len, \
                                payloads, payload_len, results)
  return type == LLR_I8 ? DECODE_BATCH(i8) : type == LLR_I16 ? DECODE_BATCH(i16) : DECODE_BATCH(f32);
}

nrpolar_status decode_list_as(llr_type type, nrpolar_decoder *decoder, const nrpolar_code *code,
                              const nrpolar_options *options, const void *llr, size_t llr_len,
                              uint8_t *const *payloads, size_t payload_len, nrpolar_result *results,
                              size_t *count) {
#define DECODE_LIST(suffix) \
  nrpolar_decode_list_##suffix(decoder, code, options, llr, llr_len, payloads, payload_len, results, count)
  return type == LLR_I8 ? DECODE_LIST(i8) : type == LLR_I16 ? DECODE_LIST(i16) : DECODE_LIST(f32);
}

nrpolar_status combine_as(llr_type type, nrpolar_decoder *decoder, const nrpolar_options *options,
                          uint32_t cell_id, uint32_t max_blocks, size_t bursts, const void *const *llrs,
                          size_t llr_len, const uint16_t *frame_offsets, nrpolar_bch_payload *fields,
                          nrpolar_result *result) {
#define COMBINE(suffix)                                                                           \
  nrpolar_bch_combine_##suffix(decoder, options, cell_id, max_blocks, bursts, (const void *)llrs, \
                               llr_len, frame_offsets, fields, result)
  return type == LLR_I8 ? COMBINE(i8) : type == LLR_I16 ? COMBINE(i16) : COMBINE(f32);
}

bool results_are_equal(const nrpolar_result *a, const nrpolar_result *b) {
  return a->status == b->status && a->rnti == b->rnti && a->crc == b->crc &&
         a->refusal == b->refusal && a->false_alarm == b->false_alarm && a->metric == b->metric &&
         a->stop_crc_bit == b->stop_crc_bit && a->mismatch == b->mismatch &&
         memcmp(a->reserved, b->reserved, sizeof a->reserved) == 0;
}

bool is_filled(const void *memory, size_t length, uint8_t value) {
  const uint8_t *bytes = memory;
  return length == 0 || (bytes[0] == value && memcmp(bytes, bytes + 1, length - 1) == 0);
}

void unpack_bits(const uint8_t *packed, size_t bits, uint8_t *unpacked) {
  for (size_t bit = 0; bit < bits; bit++) unpacked[bit] = (uint8_t)packed_bit(packed, bit);
}

void *allocate(size_t bytes) {
  void *memory = malloc(bytes);
  CHECK(memory != NULL);
  return memory;
}
