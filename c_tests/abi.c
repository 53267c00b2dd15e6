// What a compiled program relies on. Once released, a line here may be added but never changed.
// `make check-exports` holds the shared library to the FUNCTION lines.

#include "harness.h"

#define FUNCTION(name, result, ...) \
  _Static_assert(_Generic(name, result (*)(__VA_ARGS__): 1, default: 0), #name " has changed")

typedef nrpolar_code code;
typedef nrpolar_decoder decoder;
typedef int32_t status;

#define DECODE(llr) \
  decoder *, const code *, const nrpolar_options *, const llr *, size_t, uint8_t *, size_t, nrpolar_result *
#define DECODE_BATCH(llr)                                                               \
  decoder *, const code *, const nrpolar_options *, size_t, const llr *const *, size_t, \
      uint8_t *const *, size_t, nrpolar_result *
#define DECODE_LIST(llr)                                                                           \
  decoder *, const code *, const nrpolar_options *, const llr *, size_t, uint8_t *const *, size_t, \
      nrpolar_result *, size_t *
#define COMBINE(llr)                                                                          \
  decoder *, const nrpolar_options *, uint32_t, uint32_t, size_t, const llr *const *, size_t, \
      const uint16_t *, nrpolar_bch_payload *, nrpolar_result *

FUNCTION(nrpolar_version, const char *, void);
FUNCTION(nrpolar_status_string, const char *, status);
FUNCTION(nrpolar_code_new, status, uint32_t, uint32_t, uint32_t, code **);
FUNCTION(nrpolar_code_new_mother, status, uint32_t, uint32_t, uint32_t, code **);
FUNCTION(nrpolar_code_new_custom, status, uint32_t, const uint8_t *, uint32_t, code **);
FUNCTION(nrpolar_code_free, void, code *);
FUNCTION(nrpolar_code_size, size_t, void);
FUNCTION(nrpolar_code_init, status, void *, size_t, uint32_t, uint32_t, uint32_t, code **);
FUNCTION(nrpolar_code_init_mother, status, void *, size_t, uint32_t, uint32_t, uint32_t, code **);
FUNCTION(nrpolar_code_init_custom, status, void *, size_t, uint32_t, const uint8_t *, uint32_t, code **);
FUNCTION(nrpolar_code_get_info, status, const code *, nrpolar_code_info *);
FUNCTION(nrpolar_code_get_roles, status, const code *, uint8_t *, size_t);
FUNCTION(nrpolar_encode, status, const code *, uint16_t, uint32_t, const uint8_t *, size_t,
         uint8_t *, size_t);
FUNCTION(nrpolar_cache_new, status, size_t, nrpolar_cache **);
FUNCTION(nrpolar_cache_get, status, nrpolar_cache *, uint32_t, uint32_t, uint32_t, const code **);
FUNCTION(nrpolar_cache_free, void, nrpolar_cache *);
FUNCTION(nrpolar_cache_size, size_t, size_t);
FUNCTION(nrpolar_cache_init, status, void *, size_t, size_t, nrpolar_cache **);
FUNCTION(nrpolar_options_default, void, nrpolar_options *);
FUNCTION(nrpolar_decoder_new, status, uint32_t, uint32_t, decoder **);
FUNCTION(nrpolar_decoder_free, void, decoder *);
FUNCTION(nrpolar_decoder_size, size_t, uint32_t);
FUNCTION(nrpolar_decoder_init, status, void *, size_t, uint32_t, uint32_t, decoder **);
FUNCTION(nrpolar_decoder_backend, uint32_t, const decoder *);
FUNCTION(nrpolar_backend_name, const char *, uint32_t);
FUNCTION(nrpolar_decode_i8, status, DECODE(int8_t));
FUNCTION(nrpolar_decode_i16, status, DECODE(int16_t));
FUNCTION(nrpolar_decode_f32, status, DECODE(float));
FUNCTION(nrpolar_decode_batch_i8, status, DECODE_BATCH(int8_t));
FUNCTION(nrpolar_decode_batch_i16, status, DECODE_BATCH(int16_t));
FUNCTION(nrpolar_decode_batch_f32, status, DECODE_BATCH(float));
FUNCTION(nrpolar_decode_list_i8, status, DECODE_LIST(int8_t));
FUNCTION(nrpolar_decode_list_i16, status, DECODE_LIST(int16_t));
FUNCTION(nrpolar_decode_list_f32, status, DECODE_LIST(float));
FUNCTION(nrpolar_bch_combine_i8, status, COMBINE(int8_t));
FUNCTION(nrpolar_bch_combine_i16, status, COMBINE(int16_t));
FUNCTION(nrpolar_bch_combine_f32, status, COMBINE(float));
FUNCTION(nrpolar_descramble_i8, status, uint32_t, uint32_t, int8_t *, size_t);
FUNCTION(nrpolar_descramble_i16, status, uint32_t, uint32_t, int16_t *, size_t);
FUNCTION(nrpolar_descramble_f32, status, uint32_t, uint32_t, float *, size_t);
FUNCTION(nrpolar_bch_unpack, status, uint32_t, uint32_t, uint32_t, const uint8_t *, size_t,
         nrpolar_bch_payload *);
FUNCTION(nrpolar_bch_pack, status, uint32_t, uint32_t, uint32_t, const nrpolar_bch_payload *,
         uint8_t *, size_t);

#define SEARCH(llr)                                                                                   \
  decoder *, nrpolar_cache *, const nrpolar_options *, size_t, const nrpolar_pdcch_candidate *, \
      const llr *const *, nrpolar_pdcch_hit *, size_t *

FUNCTION(nrpolar_pdcch_search_i8, status, SEARCH(int8_t));
FUNCTION(nrpolar_pdcch_search_i16, status, SEARCH(int16_t));
FUNCTION(nrpolar_pdcch_search_f32, status, SEARCH(float));

_Static_assert(NRPOLAR_DESCRAMBLED == UINT32_MAX, "NRPOLAR_DESCRAMBLED has changed");

TEST(constants_keep_their_values) {
  static const struct {
    const char *name;
    long found, released;
  } constants[] = {
#define CONSTANT(name, value) {#name, NRPOLAR_##name, value}
      CONSTANT(CHANNEL_BCH, 0),
      CONSTANT(CHANNEL_DCI, 1),
      CONSTANT(CHANNEL_UCI, 2),
      CONSTANT(CHANNEL_PSBCH, 3),
      CONSTANT(CHANNEL_SCI1, 4),
      CONSTANT(CHANNEL_SCI2, 5),
      CONSTANT(CHANNEL_PLAIN_DOWNLINK, 6),
      CONSTANT(RATE_MATCHING_REPETITION, 0),
      CONSTANT(RATE_MATCHING_PUNCTURING, 1),
      CONSTANT(RATE_MATCHING_SHORTENING, 2),
      CONSTANT(ROLE_FROZEN, 0),
      CONSTANT(ROLE_PAYLOAD, 1),
      CONSTANT(ROLE_CRC, 2),
      CONSTANT(ROLE_PARITY_CHECK, 3),
      CONSTANT(ROLE_PADDING, 4),
      CONSTANT(CODE_SIZE_MAX, 49152),
      CONSTANT(STRATEGY_CK, 0),
      CONSTANT(STRATEGY_CR, 1),
      CONSTANT(STRATEGY_CS, 2),
      CONSTANT(PRECISION_AUTO, 0),
      CONSTANT(PRECISION_I8, 1),
      CONSTANT(PRECISION_I16, 2),
      CONSTANT(FLAG_UNPACKED, 1),
      CONSTANT(FLAG_CK_CURRENT_BIT, 2),
      CONSTANT(FLAG_ADAPTIVE, 4),
      CONSTANT(FLAG_RECOVER_RNTI, 8),
      CONSTANT(FLAG_NEGATE, 16),
      CONSTANT(FLAG_UNWEIGHTED, 32),
      CONSTANT(FLAG_RECOVERED, 64),
      CONSTANT(FLAG_STRICT_RNTI, 128),
      CONSTANT(REFUSAL_NONE, 0),
      CONSTANT(REFUSAL_CRC, 1),
      CONSTANT(REFUSAL_OTHER_RNTI, 2),
      CONSTANT(REFUSAL_MISMATCH, 3),
      CONSTANT(REFUSAL_FALSE_ALARM, 4),
      CONSTANT(BACKEND_AUTO, 0),
      CONSTANT(BACKEND_PORTABLE, 1),
      CONSTANT(BACKEND_AVX2, 2),
      CONSTANT(BACKEND_AVX512, 3),
      CONSTANT(DECODER_SIZE_MAX, 262144),
      CONSTANT(MEMORY_ALIGNMENT, 8),
      CONSTANT(OK, 0),
      CONSTANT(UNCHECKED, 1),
      CONSTANT(CRC_FAILED, 2),
      CONSTANT(NO_SIGNAL, 3),
      CONSTANT(ERROR_NULL_POINTER, -1),
      CONSTANT(ERROR_ALIGNMENT, -2),
      CONSTANT(ERROR_CHANNEL, -3),
      CONSTANT(ERROR_PAYLOAD_BITS, -4),
      CONSTANT(ERROR_TOO_FEW_CODED_BITS, -5),
      CONSTANT(ERROR_TOO_MANY_CODED_BITS, -6),
      CONSTANT(ERROR_MOTHER_LENGTH, -7),
      CONSTANT(ERROR_CRC_BITS, -8),
      CONSTANT(ERROR_BACKEND, -9),
      CONSTANT(ERROR_BACKEND_UNAVAILABLE, -10),
      CONSTANT(ERROR_LIST_SIZE, -11),
      CONSTANT(ERROR_LIST_EXCEEDS_DECODER, -12),
      CONSTANT(ERROR_STRATEGY, -13),
      CONSTANT(ERROR_PRECISION, -14),
      CONSTANT(ERROR_FLAGS, -15),
      CONSTANT(ERROR_RESERVED, -16),
      CONSTANT(ERROR_KNOWN_BITS, -17),
      CONSTANT(ERROR_MISMATCH_LIMIT, -18),
      CONSTANT(ERROR_LLR_COUNT, -19),
      CONSTANT(ERROR_PAYLOAD_BUFFER, -20),
      CONSTANT(ERROR_CODED_BUFFER, -21),
      CONSTANT(ERROR_ROLE_BUFFER, -22),
      CONSTANT(ERROR_BIT_VALUE, -23),
      CONSTANT(ERROR_OUT_OF_MEMORY, -24),
      CONSTANT(ERROR_MEMORY_SIZE, -25),
      CONSTANT(ERROR_CELL_ID, -26),
      CONSTANT(ERROR_MAX_BLOCKS, -27),
      CONSTANT(ERROR_BCH_FIELD, -28),
      CONSTANT(ERROR_INTERNAL, -29),
      CONSTANT(ERROR_FALSE_ALARM_LIMIT, -30),
      CONSTANT(ERROR_LIST_OF_TWO_BLOCKS, -31),
      CONSTANT(ERROR_NO_INFORMATION, -32),
      CONSTANT(ERROR_NO_ROOM_FOR_CRC, -33),
      CONSTANT(ERROR_INFORMATION_VALUE, -34),
      CONSTANT(ERROR_BURST_COUNT, -35),
      CONSTANT(ERROR_FIRST_OFFSET, -36),
      CONSTANT(ERROR_COMBINING_OPTION, -37),
      CONSTANT(ERROR_C_INIT, -38),
      CONSTANT(ERROR_AGGREGATION_LEVEL, -39),
      CONSTANT(ERROR_NO_SIZE, -40),
      CONSTANT(ERROR_NO_RNTI, -41),
      CONSTANT(ERROR_SEARCH_OPTION, -42),
      CONSTANT(ERROR_CACHE_SIZE, -45),
  };
  for (size_t index = 0; index < COUNT(constants); index++) {
    set_case("NRPOLAR_%s", constants[index].name);
    CHECK_EQUAL(constants[index].found, constants[index].released);
    if (strncmp(constants[index].name, "ERROR_", 6) != 0) continue;
    CHECK(strcmp(nrpolar_status_string((status)constants[index].found), "unknown status") != 0);
  }
}

TEST(structs_keep_their_layout) {
  if (_Alignof(uint64_t) != 8) skip("the layouts are those of 64-bit targets and of 32-bit ARM");
#define BY_POINTER(of_64_bits, of_32_bits) (sizeof(void *) == 8 ? of_64_bits : of_32_bits)
  static const struct {
    const char *name;
    size_t offset, released_offset;
    bool has_released_type;
  } fields[] = {
#define SIZE(owner, size) {"the size of " #owner, sizeof(nrpolar_##owner), size, true}
#define FIELD(owner, offset, type, name)                     \
  {#owner "." #name, offsetof(nrpolar_##owner, name), offset, \
   _Generic(&((nrpolar_##owner *)0)->name, __typeof__(type) *: true, default: false)}
      SIZE(code_info, 64),
      FIELD(code_info, 0, uint32_t, payload_bits),
      FIELD(code_info, 4, uint32_t, coded_bits),
      FIELD(code_info, 8, uint32_t, blocks),
      FIELD(code_info, 12, uint32_t, length),
      FIELD(code_info, 16, uint32_t, block_bits),
      FIELD(code_info, 20, uint32_t, block_coded_bits),
      FIELD(code_info, 24, uint32_t, crc_bits),
      FIELD(code_info, 28, uint32_t, parity_check_bits),
      FIELD(code_info, 32, uint32_t, rate_matching),
      FIELD(code_info, 36, uint32_t[7], reserved),

      SIZE(options, BY_POINTER(128, 112)),
      FIELD(options, 0, uint32_t, strategy),
      FIELD(options, 4, uint32_t, list_size),
      FIELD(options, 8, uint32_t, precision),
      FIELD(options, 12, uint32_t, check_bits),
      FIELD(options, 16, uint32_t, flags),
      FIELD(options, 20, float, max_mismatch),
      FIELD(options, 24, uint16_t, rnti),
      FIELD(options, BY_POINTER(32, 28), const uint16_t *, rntis),
      FIELD(options, BY_POINTER(40, 32), size_t, rnti_count),
      FIELD(options, BY_POINTER(48, 36), const uint8_t *, known_mask),
      FIELD(options, BY_POINTER(56, 40), const uint8_t *, known_bits),
      FIELD(options, BY_POINTER(64, 48), uint64_t[7], reserved),
      FIELD(options, BY_POINTER(120, 104), float, max_false_alarm),
      FIELD(options, BY_POINTER(124, 108), uint32_t, reserved_tail),

      SIZE(result, 56),
      FIELD(result, 0, int32_t, status),
      FIELD(result, 4, uint16_t, rnti),
      FIELD(result, 8, uint32_t, crc),
      FIELD(result, 12, uint32_t, stop_crc_bit),
      FIELD(result, 16, float, mismatch),
      FIELD(result, 20, uint32_t, refusal),
      FIELD(result, 24, uint64_t[3], reserved),
      FIELD(result, 48, float, false_alarm),
      FIELD(result, 52, uint32_t, reserved_tail),

      SIZE(pdcch_candidate, BY_POINTER(80, 64)),
      FIELD(pdcch_candidate, 0, uint32_t, level),
      FIELD(pdcch_candidate, 4, uint32_t, first_cce),
      FIELD(pdcch_candidate, 8, uint32_t, coreset),
      FIELD(pdcch_candidate, 12, uint32_t, c_init),
      FIELD(pdcch_candidate, 16, const uint16_t *, sizes),
      FIELD(pdcch_candidate, BY_POINTER(24, 20), size_t, size_count),
      FIELD(pdcch_candidate, BY_POINTER(32, 24), const uint16_t *, rntis),
      FIELD(pdcch_candidate, BY_POINTER(40, 28), size_t, rnti_count),
      FIELD(pdcch_candidate, BY_POINTER(48, 32), uint64_t[4], reserved),

      SIZE(pdcch_hit, 208),
      FIELD(pdcch_hit, 0, uint32_t, candidate),
      FIELD(pdcch_hit, 4, uint32_t, payload_bits),
      FIELD(pdcch_hit, 8, uint32_t, is_ambiguous),
      FIELD(pdcch_hit, 12, uint8_t[140], payload),
      FIELD(pdcch_hit, 152, nrpolar_result, result),

      SIZE(bch_payload, 10),
      FIELD(bch_payload, 0, uint16_t, frame_number),
      FIELD(bch_payload, 2, uint8_t[3], mib),
      FIELD(bch_payload, 5, uint8_t, half_frame),
      FIELD(bch_payload, 6, uint8_t, block_index),
      FIELD(bch_payload, 7, uint8_t, k_ssb_msb),
      FIELD(bch_payload, 8, uint8_t, reserved_bits),
  };
  for (size_t index = 0; index < COUNT(fields); index++) {
    set_case("%s", fields[index].name);
    CHECK_EQUAL(fields[index].offset, fields[index].released_offset);
    CHECK(fields[index].has_released_type);
  }
}
