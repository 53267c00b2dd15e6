#include "tour.h"

#include <math.h>
#include <stdlib.h>

#include "slot.h"

enum { FRAMES = 3 };

#define OBSERVE(call) (watch.before_call(), (void)(call), watch.after_call(#call))
#define OBSERVE_STATUS(call, condition) \
  do {                                  \
    watch.before_call();                \
    nrpolar_status status = call;       \
    watch.after_call(#call);            \
    CHECK(status condition);            \
  } while (0)

static void tour_code(const nrpolar_code *code, observer watch) {
  static uint8_t zeros[MAX_PAYLOAD_BITS], out[MAX_CODED_BITS];
  nrpolar_code_info info;
  OBSERVE_STATUS(nrpolar_code_get_info(code, &info), == NRPOLAR_OK);
  OBSERVE_STATUS(nrpolar_code_get_roles(code, out, sizeof out), == NRPOLAR_OK);
  for (uint32_t flags = 0; flags <= NRPOLAR_FLAG_UNPACKED; flags++) {
    OBSERVE_STATUS(nrpolar_encode(code, 1, flags, zeros, sizeof zeros, out, sizeof out), == NRPOLAR_OK);
  }
}

// Codes, list sizes, modes and input types have too many combinations, so `turn` rotates the last two.
static void tour_decoding(const kernel *on, const nrpolar_code *code, size_t turn, observer watch) {
  static uint8_t room[FRAMES][MAX_PAYLOAD_BITS];
  uint8_t *payloads[FRAMES] = {room[0], room[1], room[2]};
  nrpolar_result results[FRAMES];
  frame clean, noise;
  make_frame(&clean, code, CLEAN_DB, turn);
  make_frame(&noise, code, -INFINITY, turn);
  size_t length = clean.llr_len;

  for (uint32_t list_size = 1; list_size <= 32; list_size *= 2, turn++) {
    llr_type type = (turn + turn / MODES) % LLR_TYPES;
    nrpolar_options options = options_in_mode(on, list_size, turn % MODES);
    set_case("%zu LLRs of type %d, list size %u, mode %zu", length, type, list_size, turn % MODES);
    void *good = converted_llrs(type, &clean), *bad = converted_llrs(type, &noise);
    const void *llrs[FRAMES] = {bad, good, bad};
    for (size_t index = 0; index < 2; index++) {
      OBSERVE_STATUS(decode_as(type, on->decoder, code, &options, llrs[index], length, *room,
                               sizeof *room, results), >= 0);
    }
    OBSERVE_STATUS(decode_batch_as(type, on->decoder, code, &options, FRAMES, llrs, length, payloads,
                                   sizeof *room, results), == NRPOLAR_OK);
    OBSERVE_STATUS(decode_as(type, on->decoder, code, &options, good, length, *room, 0, results), < 0);
    free(good);
    free(bad);
  }
}

// The other ways to decode: from recovered LLRs, and to the whole list.
static void tour_bare_kernel(const kernel *on, const nrpolar_code *code, size_t turn, observer watch) {
  static uint8_t room[32][MAX_PAYLOAD_BITS];
  static nrpolar_result results[32];
  uint8_t *payloads[32];
  for (size_t index = 0; index < 32; index++) payloads[index] = room[index];
  nrpolar_code_info info;
  CHECK_OK(nrpolar_code_get_info(code, &info));
  frame clean = {0};
  make_frame(&clean, code, CLEAN_DB, turn);

  for (uint32_t list_size = 1; list_size <= 32; list_size *= 2, turn++) {
    llr_type type = turn % LLR_TYPES;
    nrpolar_options options = options_in_mode(on, list_size, turn % MODES);
    if (turn % 2 == 0) options.flags |= NRPOLAR_FLAG_RECOVERED;
    size_t count, length = clean.llr_len = turn % 2 == 0 ? recovered_length(code) : info.coded_bits;
    set_case("%zu LLRs of type %d, list size %u, mode %zu", length, type, list_size, turn % MODES);
    void *llr = converted_llrs(type, &clean);
    const void *llrs[] = {llr, llr};
    OBSERVE_STATUS(decode_list_as(type, on->decoder, code, &options, llr, length, payloads, sizeof *room,
                                  results, &count),
                   == (info.blocks == 1 ? NRPOLAR_OK : NRPOLAR_ERROR_LIST_OF_TWO_BLOCKS));
    if (turn % 2 == 0) {
      OBSERVE_STATUS(decode_batch_as(type, on->decoder, code, &options, 2, llrs, length, payloads,
                                     sizeof *room, results), == NRPOLAR_OK);
    }
    free(llr);
  }
}

// The first of these calls also builds the decoder's code for the BCH.
static void tour_combining(const kernel *on, observer watch) {
  static broadcast sent;
  nrpolar_bch_payload fields;
  nrpolar_result result;
  for (int mode = 0; mode < MODES; mode++) {
    llr_type type = mode % LLR_TYPES;
    size_t bursts = mode == 0 ? MAX_BURSTS : mode == 1 ? 1 : 2;
    nrpolar_options options = options_in_mode(on, 1u << mode % 6, mode);
    set_case("%zu bursts of type %d, mode %d", bursts, type, mode);
    make_broadcast(&sent, 1022, mode % 3 == 2 ? -INFINITY : -6, mode);
    const void *llrs[MAX_BURSTS];
    for (size_t index = 0; index < bursts; index++) llrs[index] = converted_llrs(type, &sent.bursts[index]);
    bool is_refused = options.check_bits == 0 || options.rnti_count > 0 ||
                      options.flags == NRPOLAR_FLAG_RECOVER_RNTI;
    OBSERVE_STATUS(combine_as(type, on->decoder, &options, TEST_CELL, TEST_L_MAX, bursts, llrs, BCH_LLRS,
                              sent.frame_offsets, &fields, &result),
                   >= (is_refused ? NRPOLAR_ERROR_COMBINING_OPTION : NRPOLAR_OK));
    for (size_t index = 0; index < bursts; index++) free((void *)llrs[index]);
  }
}

// Floats of 60 octaves, with a denormal, an infinity and a NaN among them, take the input's longest way.
static void spread_magnitudes(float *llr, size_t count) {
  for (size_t index = 0; index < count; index++) llr[index] = ldexpf(llr[index], (int)(index / 29 % 60));
  llr[0] *= 1e-42f, llr[1] *= INFINITY, llr[2] = NAN;
}

// A DCI of under 12 bits is padded with zeros, so it passes at two of these sizes. The search then
// decodes again and compares the two, and with a cache of one code it builds a code for each step.
static void tour_search(const kernel *on, observer watch) {
  static const uint16_t sizes[] = {10, 12, 39};
  static const dci sent = {16, 0, 10, TEST_RNTI, {0xC5, 0x40}};
  static uint64_t memory[NRPOLAR_CODE_SIZE_MAX / 8];
  static slot air;
  static nrpolar_pdcch_hit hits[MAX_CANDIDATES];
  nrpolar_cache *cache;
  CHECK_OK(nrpolar_cache_init(memory, sizeof memory, 1, &cache));
  make_slot(&air, 1, sizes, COUNT(sizes), 1);
  send_dci(&air, &sent, 30);
  static frame negated;
  negated = air.coreset;
  for (size_t index = 0; index < negated.llr_len; index++) negated.llr[index] = (int8_t)-negated.llr[index];

  // Each mode runs once on wide floats with the longest list, and once on another type and list size.
  for (int turn = 0; turn < 2 * MODES; turn++) {
    int mode = turn / 2;
    bool is_wide = turn % 2;
    llr_type type = is_wide ? LLR_F32 : mode % LLR_TYPES;
    nrpolar_options options = options_in_mode(on, is_wide ? 32 : 1u << mode % 5, mode);
    if (options.known_mask != NULL) continue;
    if (is_wide) options.max_false_alarm = 1;
    set_case("a search of type %d, list size %u, mode %d", type, options.list_size, mode);
    void *coreset = converted_llrs(type, &air.coreset);
    if (is_wide) spread_magnitudes(coreset, air.coreset.llr_len);
    const void *llrs[MAX_CANDIDATES];
    point_to_candidates(&air, type, coreset, llrs);
    size_t found, first = is_wide ? air.count - 1 : 0;  // The last candidate is that of level 16.
    OBSERVE_STATUS(search_as(type, on->decoder, cache, &options, air.count - first, air.candidates + first,
                             llrs + first, hits, &found), == NRPOLAR_OK);
    if (!(options.flags & NRPOLAR_FLAG_NEGATE)) CHECK(found == 1 && hits->is_ambiguous);

    // A pair whose copies cancel goes on to each alone. The last candidate then overlaps its DCI at another size.
    nrpolar_pdcch_candidate linked[] = {air.candidates[air.count - 1], air.candidates[air.count - 1], air.candidates[air.count - 1]};
    linked[1].repeats = 1;
    linked[2].sizes++, linked[2].size_count = 1;
    void *other = converted_llrs(type, mode % 2 ? &negated : &air.coreset);
    if (is_wide) spread_magnitudes(other, air.coreset.llr_len);
    OBSERVE_STATUS(search_as(type, on->decoder, cache, &options, COUNT(linked), linked,
                             (const void *[]){coreset, other, coreset}, hits, &found), == NRPOLAR_OK);
    if (!(options.flags & NRPOLAR_FLAG_NEGATE)) CHECK(found >= 1);
    free(other);
    free(coreset);
  }
}

static void tour_cache(observer watch) {
  static uint64_t memory[2 * NRPOLAR_CODE_SIZE_MAX / 8];
  nrpolar_cache *cache;
  const nrpolar_code *code;
  OBSERVE(nrpolar_cache_size(2));
  OBSERVE_STATUS(nrpolar_cache_init(memory, sizeof memory, 2, &cache), == NRPOLAR_OK);
  OBSERVE_STATUS(nrpolar_cache_new(2, &cache), == NRPOLAR_OK);
  // Each code is a miss and then a hit.
  for (size_t turn = 0; turn < 2 * COUNT(varied_codes); turn++) {
    code_size size = varied_codes[turn / 2];
    OBSERVE_STATUS(nrpolar_cache_get(cache, size.channel, size.payload_bits, size.coded_bits, &code),
                   == NRPOLAR_OK);
  }
  OBSERVE_STATUS(nrpolar_cache_get(cache, NRPOLAR_CHANNEL_DCI, 141, 864, &code), < 0);
  OBSERVE(nrpolar_cache_free(cache));
}

static void tour_the_rest(const kernel *on, observer watch) {
  nrpolar_options options;
  nrpolar_bch_payload fields = {.frame_number = 1};
  uint8_t payload[4];
  OBSERVE(nrpolar_options_default(&options));
  OBSERVE(nrpolar_version());
  OBSERVE(nrpolar_status_string(NRPOLAR_ERROR_LIST_SIZE));
  OBSERVE(nrpolar_backend_name(on->backend));
  OBSERVE(nrpolar_decoder_backend(on->decoder));
  OBSERVE(nrpolar_decoder_size(32));
  OBSERVE(nrpolar_code_size());
  OBSERVE_STATUS(nrpolar_bch_pack(1, 8, 0, &fields, payload, 4), == NRPOLAR_OK);
  OBSERVE_STATUS(nrpolar_bch_unpack(1, 8, 0, payload, 4, &fields), == NRPOLAR_OK);

  static int8_t bytes[MAX_CODED_BITS];
  static int16_t halves[20];
  static float floats[MAX_CODED_BITS];
  OBSERVE_STATUS(nrpolar_descramble_i8(1, UINT32_MAX, bytes, COUNT(bytes)), == NRPOLAR_OK);
  OBSERVE_STATUS(nrpolar_descramble_i16(1, 864, halves, COUNT(halves)), == NRPOLAR_OK);
  OBSERVE_STATUS(nrpolar_descramble_f32(1, 0, floats, COUNT(floats)), == NRPOLAR_OK);
  uint8_t bits[2000] = {0};
  OBSERVE_STATUS(nrpolar_scramble(1, UINT32_MAX, NRPOLAR_FLAG_UNPACKED, bits, COUNT(bits)), == NRPOLAR_OK);
  OBSERVE_STATUS(nrpolar_scramble(1, 0, 0, bits, COUNT(bits)), == NRPOLAR_OK);

  nrpolar_code *code;
  nrpolar_decoder *decoder;
  OBSERVE_STATUS(nrpolar_code_new(NRPOLAR_CHANNEL_UCI, 1706, 16385, &code), == NRPOLAR_OK);
  OBSERVE(nrpolar_code_free(code));
  OBSERVE_STATUS(nrpolar_code_new_mother(512, 140, 24, &code), == NRPOLAR_OK);
  OBSERVE(nrpolar_code_free(code));
  OBSERVE_STATUS(nrpolar_decoder_new(32, on->backend, &decoder), == NRPOLAR_OK);
  OBSERVE(nrpolar_decoder_free(decoder));
}

void tour_library(uint32_t backend, uint32_t precision, observer watch) {
  static uint64_t for_code[NRPOLAR_CODE_SIZE_MAX / 8], for_decoder[NRPOLAR_DECODER_SIZE_MAX / 8];
  kernel on = {backend, precision, NULL};
  OBSERVE_STATUS(nrpolar_decoder_init(for_decoder, sizeof for_decoder, 32, backend, &on.decoder),
                 == NRPOLAR_OK);

  nrpolar_code *code;
  for (size_t index = 0; index < COUNT(varied_codes); index++) {
    code_size size = varied_codes[index];
    OBSERVE_STATUS(nrpolar_code_init(for_code, sizeof for_code, size.channel, size.payload_bits,
                                     size.coded_bits, &code), == NRPOLAR_OK);
    tour_code(code, watch);
    tour_decoding(&on, code, index, watch);
    tour_bare_kernel(&on, code, index, watch);
  }

  // Only a DCI shows all that a mode does, so one meets every mode at every list size.
  CHECK_OK(nrpolar_code_init(for_code, sizeof for_code, NRPOLAR_CHANNEL_DCI, 39, 216, &code));
  for (size_t turn = 0; turn < MODES; turn++) tour_decoding(&on, code, turn, watch);

  OBSERVE_STATUS(nrpolar_code_init_mother(for_code, sizeof for_code, 1024, 512, 11, &code),
                 == NRPOLAR_OK);
  tour_code(code, watch);
  tour_decoding(&on, code, 0, watch);

  uint8_t is_information[1024];
  make_odd_set(is_information, 1024);
  OBSERVE_STATUS(nrpolar_code_new_custom(1024, is_information, 24, &code), == NRPOLAR_OK);
  OBSERVE(nrpolar_code_free(code));
  OBSERVE_STATUS(nrpolar_code_init_custom(for_code, sizeof for_code, 1024, is_information, 0, &code),
                 == NRPOLAR_OK);
  tour_code(code, watch);
  tour_decoding(&on, code, 7, watch);
  tour_bare_kernel(&on, code, 7, watch);

  tour_combining(&on, watch);
  tour_search(&on, watch);
  tour_the_rest(&on, watch);
  tour_cache(watch);
}
