// A decoder's memory follows its list size. In exactly that much, every call must give what it gives
// on the largest decoder.

#include <stdlib.h>

#include "slot.h"

enum { FRAMES = 9 };  // One more than the widest row holds.

typedef struct {
  uint8_t payloads[32][64];
  nrpolar_result results[32];
  size_t count;
} answers;

static void decode_batch(nrpolar_decoder *decoder, const nrpolar_code *code, const nrpolar_options *options,
                         const frame *sent, answers *got) {
  const int8_t *llrs[FRAMES];
  uint8_t *payloads[FRAMES];
  for (size_t at = 0; at < FRAMES; at++) llrs[at] = sent[at].llr, payloads[at] = got->payloads[at];
  CHECK_OK(nrpolar_decode_batch_i8(decoder, code, options, FRAMES, llrs, sent->llr_len, payloads,
                                   sizeof *got->payloads, got->results));
  got->count = FRAMES;
}

static void decode_list(nrpolar_decoder *decoder, const nrpolar_code *code, const nrpolar_options *options,
                        const frame *sent, answers *got) {
  uint8_t *payloads[32];
  for (size_t at = 0; at < COUNT(payloads); at++) payloads[at] = got->payloads[at];
  CHECK_OK(nrpolar_decode_list_i8(decoder, code, options, sent->llr, sent->llr_len, payloads,
                                  sizeof *got->payloads, got->results, &got->count));
}

// `call` is one of the two functions above. The first of the frames must decode.
static void compare(__typeof__(decode_batch) *call, const kernel *on, nrpolar_decoder *small,
                    const nrpolar_code *code, const nrpolar_options *options, const frame *sent) {
  answers got = {0}, expected = {0};
  call(small, code, options, sent, &got);
  call(on->decoder, code, options, sent, &expected);
  CHECK_EQUAL(got.count, expected.count);
  CHECK_BYTES(got.payloads, expected.payloads, sizeof got.payloads);
  for (size_t at = 0; at < got.count; at++) CHECK(results_are_equal(&got.results[at], &expected.results[at]));
  CHECK_BYTES(got.payloads[0], sent->payload, sent->payload_len);
}

// From easy to hopeless. The last has one half far weaker than the other, which takes 16 bits.
static void make_frames(frame *sent, const nrpolar_code *code) {
  for (size_t at = 0; at < FRAMES; at++) make_frame(&sent[at], code, 3.0f - 1.5f * at, at);
  frame *uneven = &sent[FRAMES - 1];
  make_frame(uneven, code, 3, FRAMES);
  for (size_t index = 0; index < uneven->llr_len / 2; index++) uneven->llr[index] /= 24;
}

static void combine(nrpolar_decoder *decoder, const nrpolar_options *options, const broadcast *cell) {
  const int8_t *bursts[] = {cell->bursts[0].llr, cell->bursts[1].llr, cell->bursts[2].llr};
  nrpolar_bch_payload fields;
  CHECK_OK(nrpolar_bch_combine_i8(decoder, options, TEST_CELL, TEST_L_MAX, COUNT(bursts), bursts, BCH_LLRS,
                                  cell->frame_offsets, &fields, NULL));
  CHECK(contents_are_equal(&fields, &cell->first));
}

KERNEL_TEST(every_call_works_in_the_memory_of_each_list_size) {
  static frame short_frames[FRAMES], long_frames[FRAMES];
  static broadcast cell;
  static slot air;
  static const uint16_t sizes[] = {39};
  static const dci sent = {16, 0, 39, TEST_RNTI, {0xC0, 0xFF, 0xEE, 0x12, 0x34}};
  nrpolar_code *short_code = new_code((code_size)DCI(39, 216));
  nrpolar_code *two_blocks = new_code((code_size)UCI(361, 1089));
  make_frames(short_frames, short_code);
  make_frames(long_frames, two_blocks);
  make_broadcast(&cell, 6, -10, 1);
  make_slot(&air, FRAMES, sizes, COUNT(sizes), 1);
  send_dci(&air, &sent, 12);

  for (uint32_t largest = 1; largest <= 32; largest *= 2) {
    size_t size = nrpolar_decoder_size(largest);
    void *memory = allocate(size);
    nrpolar_decoder *small;
    CHECK_OK(nrpolar_decoder_init(memory, size, largest, on->backend, &small));

    // A shorter list puts more frames in a row, so it may need more of some memory.
    nrpolar_options options = options_on(on);
    for (options.list_size = 1; options.list_size <= largest; options.list_size *= 2) {
      set_case("list size %u of %u", options.list_size, largest);
      check_decodes(small, short_code, &options, short_frames);
      compare(decode_batch, on, small, short_code, &options, short_frames);
      compare(decode_list, on, small, short_code, &options, short_frames);
    }

    set_case("list size %u", largest);
    options.list_size = largest;
    check_decodes(small, two_blocks, &options, long_frames);
    compare(decode_batch, on, small, two_blocks, &options, long_frames);
    combine(small, &options, &cell);
    nrpolar_pdcch_hit hits[MAX_CANDIDATES];
    CHECK_EQUAL(search_slot(&air, LLR_F32, small, &options, hits), 1);
    check_hit(&air, hits, &sent);

    options.flags = NRPOLAR_FLAG_ADAPTIVE;
    options.known_mask = (const uint8_t[5]){0xFF}, options.known_bits = short_frames->payload;
    compare(decode_batch, on, small, short_code, &options, short_frames);
    free(memory);
  }
  nrpolar_code_free(short_code);
  nrpolar_code_free(two_blocks);
}
