// One slot of the PDCCH, sent and then searched blindly, on interleaved CORESETs of two symbols.
//
//   cc pdcch_search.c $(pkg-config --cflags --libs nrpolar)
#include <nrpolar.h>

#include "air.h"
#include "coreset.h"

enum { CCES = 16, CANDIDATES = 16 + 8 + 4 + 2 + 1 };
enum { SI_RNTI = 0xFFFF, P_RNTI = 0xFFFE, C_RNTI = 0x4601, ANOTHER_USER = 0x4602 };
enum { CELL_ID = 500 };  // Without a pdcch-DMRS-ScramblingID, it is also c_init.

static const uint16_t SIZES[] = {39, 46}, RNTIS[] = {SI_RNTI, P_RNTI, C_RNTI};
static const uint8_t GRANT[6] = {0xC0, 0xFF, 0xEE, 0x12, 0x34, 0x54};
static const uint8_t SYSTEM_INFORMATION[6] = {0x0B, 0xAD, 0xCA, 0xFE, 0x56};

static nrpolar_decoder *decoder;
static nrpolar_cache *cache;

// An amplitude of 16 is an SNR of about 0 dB.
static void send(coreset_grid *grid, uint32_t first_cce, uint32_t level, uint16_t rnti, const uint8_t *packed,
                 uint32_t size, int amplitude) {
  uint8_t payload[140], bits[16 * CCE_BITS];
  for (uint32_t bit = 0; bit < size; bit++) payload[bit] = packed[bit / 8] >> (7 - bit % 8) & 1;

  const nrpolar_code *code;
  or_exit(nrpolar_cache_get(cache, NRPOLAR_CHANNEL_DCI, size, 108 * level, &code));
  or_exit(nrpolar_encode(code, rnti, NRPOLAR_FLAG_UNPACKED, payload, size, bits, sizeof bits));
  or_exit(nrpolar_scramble(CELL_ID, 0, NRPOLAR_FLAG_UNPACKED, bits, 108 * level));
  spread(grid, first_cce, level, bits, amplitude);
}

static coreset_grid noisy_grid(uint32_t rbs) {
  coreset_grid grid = {.rbs = rbs, .bundle_size = 6, .interleaver_size = 2, .shift = CELL_ID};
  air_noise((int8_t *)grid.llr, sizeof grid.llr);
  return grid;
}

static nrpolar_pdcch_candidate candidate_at(uint32_t coreset, uint32_t first_cce, uint32_t level) {
  return (nrpolar_pdcch_candidate){.level = level, .first_cce = first_cce, .coreset = coreset, .c_init = CELL_ID,
                                   .sizes = SIZES, .size_count = 2, .rntis = RNTIS, .rnti_count = 3};
}

static nrpolar_pdcch_candidate candidates[CANDIDATES];
static int8_t buffers[CANDIDATES][16 * CCE_BITS];
static nrpolar_pdcch_hit hits[CANDIDATES];

// Searches the first candidates, each in its own CORESET's grid, and returns the number of hits.
static size_t search(coreset_grid *grids, size_t count) {
  const int8_t *llrs[CANDIDATES];
  size_t found;
  for (size_t i = 0; i < count; i++) {
    gather(&grids[candidates[i].coreset], candidates[i].first_cce, candidates[i].level, buffers[i]);
    llrs[i] = buffers[i];  // Still scrambled.
  }
  or_exit(nrpolar_pdcch_search_i8(decoder, cache, NULL, count, candidates, llrs, hits, &found));

  for (const nrpolar_pdcch_hit *hit = hits; hit < hits + found; hit++) {
    const nrpolar_pdcch_candidate *place = &candidates[hit->candidate];
    printf("RNTI %04x, %u bits, in CORESET %u at CCE %u, aggregation level %u%s\n", hit->result.rnti,
           hit->payload_bits, place->coreset, place->first_cce, place->level,
           hit->is_ambiguous ? ", ambiguous" : "");
  }
  return found;
}

static bool holds(const nrpolar_pdcch_hit *hit, const uint8_t *payload) { return memcmp(hit->payload, payload, 6) == 0; }

// The cell sends three DCIs in CORESET 1, and the last is not ours.
static bool search_every_candidate(void) {
  coreset_grid grids[] = {noisy_grid(24), noisy_grid(48)};
  send(&grids[1], 0, 8, SI_RNTI, SYSTEM_INFORMATION, 39, 20);
  send(&grids[1], 10, 2, C_RNTI, GRANT, 46, 20);
  send(&grids[1], 12, 4, ANOTHER_USER, GRANT, 46, 20);

  size_t count = 0;
  for (uint32_t level = 1; level <= 16; level *= 2)
    for (uint32_t cce = 0; cce < CCES; cce += level) candidates[count++] = candidate_at(1, cce, level);
  return search(grids, count) == 2 && holds(&hits[0], GRANT) && holds(&hits[1], SYSTEM_INFORMATION);
}

// One DCI is sent in both CORESETs, and is weak in each.
static bool search_a_linked_pair(void) {
  coreset_grid grids[] = {noisy_grid(24), noisy_grid(48)};
  send(&grids[0], 0, 4, C_RNTI, GRANT, 46, 8);
  send(&grids[1], 8, 4, C_RNTI, GRANT, 46, 8);

  candidates[0] = candidate_at(0, 0, 4);
  candidates[1] = candidate_at(1, 8, 4);
  candidates[1].repeats = 1;  // 1 + the index of the first.
  return search(grids, 2) == 1 && holds(hits, GRANT);
}

int main(void) {
  // Once for each thread. The cache has room for two sizes at five levels.
  or_exit(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder));
  or_exit(nrpolar_cache_new(10, &cache));
  bool is_right = search_every_candidate() && search_a_linked_pair();
  nrpolar_cache_free(cache);
  nrpolar_decoder_free(decoder);
  return is_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
