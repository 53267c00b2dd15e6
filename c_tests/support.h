// What the tests share: codes, frames, and decoding from any input type.

#ifndef SUPPORT_H
#define SUPPORT_H

#include "harness.h"

enum { MAX_PAYLOAD_BITS = 1706, MAX_CODED_BITS = 16385, TEST_RNTI = 0x4601 };

// Fills a buffer before a call, to show what the call wrote.
enum { UNTOUCHED = 0xA5 };

typedef struct {
  uint32_t channel, payload_bits, coded_bits;
} code_size;

#define BCH {NRPOLAR_CHANNEL_BCH, 32, 864}
#define DCI(a, g) {NRPOLAR_CHANNEL_DCI, a, g}
#define UCI(a, g) {NRPOLAR_CHANNEL_UCI, a, g}

// Every channel, CRC and kind of rate matching, the smallest and the largest code, and odd sizes.
extern const code_size varied_codes[12];

nrpolar_code *new_code(code_size size);

// The defaults, with the kernel's precision and TEST_RNTI.
nrpolar_options options_on(const kernel *on);

// Each mode takes the decoder down another path: a strategy, a flag, several RNTIs, and so on.
enum { MODES = 13 };
nrpolar_options options_in_mode(const kernel *on, uint32_t list_size, int mode);

// A random payload for TEST_RNTI, and its soft bits.
typedef struct {
  size_t payload_len, llr_len;
  uint8_t payload[(MAX_PAYLOAD_BITS + 7) / 8];
  int8_t llr[MAX_CODED_BITS];
} frame;

#define CLEAN_DB 40.0f

// With an Es/N0 of -INFINITY, the soft bits are noise alone.
void make_frame(frame *made, const nrpolar_code *code, float es_n0_db, uint64_t seed);

// Fails unless the frame decodes to its payload.
void check_decodes(nrpolar_decoder *decoder, const nrpolar_code *code,
                   const nrpolar_options *options, const frame *sent);

// One SS/PBCH block, heard every 20 ms from first_frame on.
enum { TEST_CELL = 777, TEST_L_MAX = 20, MAX_BURSTS = 16, BCH_LLRS = 864 };
typedef struct {
  nrpolar_bch_payload first;
  uint16_t frame_offsets[MAX_BURSTS];
  frame bursts[MAX_BURSTS];
} broadcast;

void make_broadcast(broadcast *made, uint16_t first_frame, float es_n0_db, uint64_t seed);

// Field by field, as the struct ends in padding.
bool contents_are_equal(const nrpolar_bch_payload *a, const nrpolar_bch_payload *b);

// About half of the positions, with 0 among them: shapes of node that 5G never has.
void make_odd_set(uint8_t *is_information, size_t length);

// The LLRs of a frame under NRPOLAR_FLAG_RECOVERED.
size_t recovered_length(const nrpolar_code *code);

typedef enum { LLR_I8, LLR_I16, LLR_F32, LLR_TYPES } llr_type;

size_t llr_size(llr_type type);

// The same soft bits in another type, at a scale that suits it. The caller frees them.
void *converted_llrs(llr_type type, const frame *source);

nrpolar_status decode_as(llr_type type, nrpolar_decoder *decoder, const nrpolar_code *code,
                         const nrpolar_options *options, const void *llr, size_t llr_len,
                         uint8_t *payload, size_t payload_len, nrpolar_result *result);

nrpolar_status decode_batch_as(llr_type type, nrpolar_decoder *decoder, const nrpolar_code *code,
                               const nrpolar_options *options, size_t frames,
                               const void *const *llrs, size_t llr_len, uint8_t *const *payloads,
                               size_t payload_len, nrpolar_result *results);

nrpolar_status decode_list_as(llr_type type, nrpolar_decoder *decoder, const nrpolar_code *code,
                              const nrpolar_options *options, const void *llr, size_t llr_len,
                              uint8_t *const *payloads, size_t payload_len, nrpolar_result *results,
                              size_t *count);

nrpolar_status combine_as(llr_type type, nrpolar_decoder *decoder, const nrpolar_options *options,
                          uint32_t cell_id, uint32_t max_blocks, size_t bursts, const void *const *llrs,
                          size_t llr_len, const uint16_t *frame_offsets, nrpolar_bch_payload *fields,
                          nrpolar_result *result);

// Field by field, as the padding between them means nothing.
bool results_are_equal(const nrpolar_result *a, const nrpolar_result *b);

bool is_filled(const void *memory, size_t length, uint8_t value);

// Packed bits to one a byte.
void unpack_bits(const uint8_t *packed, size_t bits, uint8_t *unpacked);

// malloc that cannot give NULL.
void *allocate(size_t bytes);

#endif
