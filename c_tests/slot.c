#include "slot.h"

#include <stdlib.h>

#include "channel.h"

void make_slot(slot *made, size_t per_level, const uint16_t *sizes, size_t size_count, uint64_t seed) {
  static const uint16_t rntis[] = {0xFFFF, TEST_RNTI};
  made->coreset.llr_len = SLOT_CCES * CCE_BITS;
  for (size_t index = 0; index < made->coreset.llr_len; index++) {
    made->coreset.llr[index] = (int8_t)exact_noise(&seed);
  }
  made->count = 0;
  for (uint32_t level = 1; level <= SLOT_CCES; level *= 2) {
    for (uint32_t index = 0; index < per_level && index < SLOT_CCES / level; index++) {
      made->candidates[made->count++] = (nrpolar_pdcch_candidate){
          .level = level, .first_cce = index * level, .c_init = TEST_C_INIT,
          .sizes = sizes, .size_count = size_count, .rntis = rntis, .rnti_count = COUNT(rntis)};
    }
  }
}

void send_dci(slot *in, const dci *sent, int amplitude) {
  uint32_t bits = sent->level * CCE_BITS;
  nrpolar_code *code = new_code((code_size)DCI(sent->payload_bits, bits));
  uint8_t coded[SLOT_CCES * CCE_BITS / 8];
  CHECK_OK(nrpolar_encode(code, sent->rnti, 0, sent->payload, sizeof sent->payload, coded, sizeof coded));
  nrpolar_code_free(code);

  int8_t symbols[SLOT_CCES * CCE_BITS], *llr = in->coreset.llr + sent->first_cce * CCE_BITS;
  for (size_t bit = 0; bit < bits; bit++) symbols[bit] = (int8_t)(packed_bit(coded, bit) ? -amplitude : amplitude);
  CHECK_OK(nrpolar_descramble_i8(TEST_C_INIT, 0, symbols, bits));  // Scrambling is the same operation.
  for (size_t bit = 0; bit < bits; bit++) llr[bit] = (int8_t)(llr[bit] + symbols[bit]);
}

void point_to_candidates(const slot *in, llr_type type, const void *coreset, const void **llrs) {
  for (size_t index = 0; index < in->count; index++) {
    llrs[index] = (const char *)coreset + in->candidates[index].first_cce * CCE_BITS * llr_size(type);
  }
}

nrpolar_status search_as(llr_type type, nrpolar_decoder *decoder, nrpolar_cache *cache,
                         const nrpolar_options *options, size_t count,
                         const nrpolar_pdcch_candidate *candidates, const void *const *llrs,
                         nrpolar_pdcch_hit *hits, size_t *found) {
#define SEARCH(suffix) \
  nrpolar_pdcch_search_##suffix(decoder, cache, options, count, candidates, (const void *)llrs, hits, found)
  return type == LLR_I8 ? SEARCH(i8) : type == LLR_I16 ? SEARCH(i16) : SEARCH(f32);
}

size_t search_slot(const slot *in, llr_type type, nrpolar_decoder *decoder, const nrpolar_options *options,
                   nrpolar_pdcch_hit *hits) {
  nrpolar_cache *cache;
  CHECK_OK(nrpolar_cache_new(4, &cache));
  void *coreset = converted_llrs(type, &in->coreset);
  const void *llrs[MAX_CANDIDATES];
  point_to_candidates(in, type, coreset, llrs);
  size_t found;
  CHECK_OK(search_as(type, decoder, cache, options, in->count, in->candidates, llrs, hits, &found));
  free(coreset);
  nrpolar_cache_free(cache);
  return found;
}

void check_hit(const slot *in, const nrpolar_pdcch_hit *hit, const dci *sent) {
  CHECK(hit->candidate < in->count);
  CHECK_EQUAL(in->candidates[hit->candidate].level, sent->level);
  CHECK_EQUAL(in->candidates[hit->candidate].first_cce, sent->first_cce);
  CHECK_EQUAL(hit->payload_bits, sent->payload_bits);
  CHECK_BYTES(hit->payload, sent->payload, sizeof hit->payload);
  CHECK_OK(hit->result.status);
  CHECK_EQUAL(hit->result.rnti, sent->rnti);
}

bool hits_are_equal(const nrpolar_pdcch_hit *a, const nrpolar_pdcch_hit *b, size_t count) {
  for (size_t index = 0; index < count; index++) {
    if (memcmp(&a[index], &b[index], offsetof(nrpolar_pdcch_hit, result)) != 0) return false;
    if (!results_are_equal(&a[index].result, &b[index].result)) return false;
  }
  return true;
}
