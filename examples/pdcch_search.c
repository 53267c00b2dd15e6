// One slot's blind search of a CORESET, from scrambled soft bits: five levels, two sizes, three RNTIs.
//
//   cc pdcch_search.c $(pkg-config --cflags --libs nrpolar)
//
// The candidates here are slices of one buffer. They may as well have a buffer each.
#include <nrpolar.h>
#include <string.h>

#include "air.h"

enum { CCES = 16, CCE_BITS = 108, CANDIDATES = 16 + 8 + 4 + 2 + 1 };
enum { SI_RNTI = 0xFFFF, P_RNTI = 0xFFFE, C_RNTI = 0x4601, ANOTHER_USER = 0x4602 };
enum { C_INIT = 500 };  // Without a pdcch-DMRS-ScramblingID, it is the cell identity.

static const uint16_t SIZES[] = {39, 46}, RNTIS[] = {SI_RNTI, P_RNTI, C_RNTI};
static const uint8_t GRANT[] = {0xC0, 0xFF, 0xEE, 0x12, 0x34, 0x54};
static const uint8_t SYSTEM_INFORMATION[] = {0x0B, 0xAD, 0xCA, 0xFE, 0x56};

int main(void) {
  // Once for each thread. The cache has room for two sizes at five levels.
  nrpolar_decoder *decoder;
  nrpolar_cache *cache;
  or_exit(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder));
  or_exit(nrpolar_cache_new(10, &cache));

  // The cell sends three DCIs. The first also decodes at level 16, and the last is not ours.
  int8_t coreset[CCES * CCE_BITS];
  air_noise(coreset, sizeof coreset);
  air_send_dci(SI_RNTI, SYSTEM_INFORMATION, 39, C_INIT, 8, coreset);
  air_send_dci(C_RNTI, GRANT, 46, C_INIT, 2, coreset + 10 * CCE_BITS);
  air_send_dci(ANOTHER_USER, GRANT, 46, C_INIT, 4, coreset + 12 * CCE_BITS);

  // Every slot: list the candidates, and search them.
  nrpolar_pdcch_candidate candidates[CANDIDATES];
  const int8_t *llrs[CANDIDATES];
  size_t count = 0;
  for (uint32_t level = 1; level <= 16; level *= 2) {
    for (uint32_t cce = 0; cce < CCES; cce += level) {
      candidates[count] = (nrpolar_pdcch_candidate){.level = level, .first_cce = cce, .c_init = C_INIT,
                                                    .sizes = SIZES, .size_count = 2,
                                                    .rntis = RNTIS, .rnti_count = 3};
      llrs[count++] = coreset + cce * CCE_BITS;
    }
  }
  nrpolar_pdcch_hit hits[CANDIDATES];
  size_t found;
  or_exit(nrpolar_pdcch_search_i8(decoder, cache, NULL, count, candidates, llrs, hits, &found));

  for (const nrpolar_pdcch_hit *hit = hits; hit < hits + found; hit++) {
    const nrpolar_pdcch_candidate *place = &candidates[hit->candidate];
    printf("RNTI %04x, %u bits, at CCE %u, aggregation level %u%s\n", hit->result.rnti, hit->payload_bits,
           place->first_cce, place->level, hit->is_ambiguous ? ", ambiguous" : "");
  }

  nrpolar_cache_free(cache);
  nrpolar_decoder_free(decoder);
  int is_right = found == 2 && memcmp(hits[0].payload, GRANT, sizeof GRANT) == 0 &&
                 memcmp(hits[1].payload, SYSTEM_INFORMATION, sizeof SYSTEM_INFORMATION) == 0;
  return is_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
