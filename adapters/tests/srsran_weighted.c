// The srsRAN 4G adapter on weighted symbols: the PBCH, and a slot's search.
#include <nrpolar_srsran.h>
#include <string.h>

#include "expect.h"

enum { CELL_ID = 500, CCES = 32, CCE_BITS = 108, OWN_C_INIT = RNTI << 16 | 77 };

static nrpolar_srsran4g_search search;
static float coreset[CCES * CCE_BITS];

// Writes a frame's weighted symbols. Two thirds lie in a fade, so that clipping at the median would lose it.
static void weigh(const frame *sent, uint32_t c_init, uint32_t offset, int has_fade, float *llr) {
  for (size_t i = 0; i < sent->coded_bits; i++)
    llr[i] = has_fade && i % 3 != 0 ? 1e-4f * (float)uniform(100) : sent->coded[i] ? -1.0f : 1.0f;
  EXPECT(nrpolar_descramble_f32(c_init, offset, llr, sent->coded_bits) == NRPOLAR_OK);
}

static void the_pbch_decodes_for_its_own_block_index(void) {
  nrpolar_context *context = nrpolar_srsran4g_thread();
  float llr[864];
  uint8_t bits[32];
  for (uint32_t v = 0; v < 8; v++) {
    const frame *sent = random_frame(NRPOLAR_CHANNEL_BCH, 32, 864);
    weigh(sent, CELL_ID, v * 864, 1, llr);
    EXPECT(nrpolar_srsran4g_receive_pbch(context, CELL_ID, v, llr, bits) == NRPOLAR_OK);
    // Clipped, the fade's wrong signs would be a third of the magnitude.
    EXPECT(memcmp(bits, sent->payload, 32) == 0 && context->result.mismatch < 0.02f);
    weigh(sent, CELL_ID, v * 864, 1, llr);
    EXPECT(nrpolar_srsran4g_receive_pbch(context, CELL_ID, v ^ 1, llr, bits) == NRPOLAR_CRC_FAILED);
  }
  memset(llr, 0, sizeof llr);
  EXPECT(nrpolar_srsran4g_receive_pbch(context, CELL_ID, 0, llr, bits) == NRPOLAR_NO_SIGNAL);
  EXPECT(nrpolar_srsran4g_receive_pbch(context, 1008, 0, llr, bits) == NRPOLAR_ERROR_CELL_ID);
  EXPECT(nrpolar_srsran4g_receive_pbch(context, CELL_ID, 8, llr, bits) == NRPOLAR_ERROR_BCH_FIELD);
  EXPECT(nrpolar_srsran4g_receive_pbch(NULL, CELL_ID, 0, llr, bits) == NRPOLAR_ERROR_NULL_POINTER);
  EXPECT(nrpolar_srsran4g_receive_pbch(context, CELL_ID, 0, NULL, bits) == NRPOLAR_ERROR_NULL_POINTER);
}

typedef struct {
  uint32_t level, first_cce, c_init, payload_bits;
} attempt;

static void fill_the_coreset_with_noise(void) {
  for (size_t i = 0; i < CCES * CCE_BITS; i++) coreset[i] = 1e-3f * (float)uniform(100);
}

static void send(attempt at, int has_fade, uint8_t *payload) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, at.payload_bits, at.level * CCE_BITS);
  weigh(sent, at.c_init, 0, has_fade, coreset + at.first_cce * CCE_BITS);
  memcpy(payload, sent->payload, at.payload_bits);
}

// Searches the CORESET, and returns how many candidates the search asked to have extracted.
static size_t search_for(uint16_t rnti, const attempt *attempts, size_t count, nrpolar_context *context) {
  size_t extracted = 0;
  nrpolar_srsran4g_search_start(&search, rnti);
  for (const attempt *at = attempts; at < attempts + count; at++) {
    float *llr;
    EXPECT(nrpolar_srsran4g_search_add(&search, 1, at->level, at->first_cce, at->c_init, at->payload_bits,
                                       &llr) == NRPOLAR_OK);
    if (!llr) continue;
    memcpy(llr, coreset + at->first_cce * CCE_BITS, at->level * CCE_BITS * sizeof *llr);
    extracted++;
  }
  EXPECT(nrpolar_srsran4g_search_run(&search, context) == NRPOLAR_OK);
  return extracted;
}

static void each_dci_is_found_once_by_its_own_attempt(void) {
  // As the stack orders them: by search space, then size, then level. Attempt 4 repeats attempt 0.
  const attempt attempts[] = {{4, 0, CELL_ID, 39},      {4, 4, CELL_ID, 39},     {2, 8, OWN_C_INIT, 39},
                              {8, 16, OWN_C_INIT, 39},  {4, 0, CELL_ID, 39},     {16, 16, OWN_C_INIT, 39},
                              {2, 8, OWN_C_INIT, 45},   {4, 0, OWN_C_INIT, 45},  {8, 16, OWN_C_INIT, 45},
                              {16, 16, OWN_C_INIT, 45}};
  enum { ATTEMPTS = sizeof attempts / sizeof *attempts };
  const uint32_t slots[][3] = {{0, 6, 5}, {0, 2, 3}, {1, 6, 8}, {1, 2, 9}};
  nrpolar_context *context = nrpolar_srsran4g_thread();
  for (size_t slot = 0; slot < sizeof slots / sizeof *slots; slot++) {
    uint8_t payloads[3][45];
    fill_the_coreset_with_noise();
    for (size_t i = 0; i < 3; i++) send(attempts[slots[slot][i]], i == 0, payloads[i]);
    EXPECT(search_for(RNTI, attempts, ATTEMPTS, context) == 6 && search.found == 3);
    for (size_t i = 0; i < 3; i++) {
      const nrpolar_pdcch_hit *hit = &search.hits[i];
      EXPECT(search.attempt_of_hit[i] == slots[slot][i]);
      EXPECT(memcmp(hit->payload, payloads[i], attempts[slots[slot][i]].payload_bits) == 0);
      EXPECT(hit->result.mismatch < 0.02f);
    }
    search_for(RNTI ^ 0x8000, attempts, ATTEMPTS, context);
    EXPECT(search.found == 0);
  }
  EXPECT(search_for(RNTI, attempts, 0, context) == 0 && search.found == 0);
}

static void the_users_limit_wins(void) {
  const attempt at = {1, 0, CELL_ID, 39};
  uint8_t payload[39];
  nrpolar_context *context;
  EXPECT(nrpolar_context_new(1, NRPOLAR_FLAG_NEGATE, &context) == NRPOLAR_OK);
  send(at, 0, payload);
  EXPECT(search_for(RNTI, &at, 1, context) == 1 && search.found == 1);
  // Even a clean frame of this code is noise once in 2^(108 - 39).
  context->options.max_false_alarm = 1e-30f;
  EXPECT(search_for(RNTI, &at, 1, context) == 1 && search.found == 0);
  nrpolar_context_free(context);
}

static void a_dci_with_no_coded_bit_to_spare_is_found(void) {
  const attempt at = {1, 0, CELL_ID, 84};
  uint8_t payload[84];
  send(at, 0, payload);
  search_for(RNTI, &at, 1, nrpolar_srsran4g_thread());
  EXPECT(search.found == 1 && memcmp(search.hits[0].payload, payload, 84) == 0);
}

static void the_largest_slot_fits_and_no_more(void) {
  attempt candidates[NRPOLAR_SRSRAN4G_MAX_ATTEMPTS], sizes[NRPOLAR_SRSRAN4G_MAX_ATTEMPTS];
  enum { LAST = NRPOLAR_SRSRAN4G_MAX_ATTEMPTS - 1 };
  for (uint32_t i = 0; i <= LAST; i++) {
    candidates[i] = (attempt){16, 0, i, 39};
    sizes[i] = (attempt){16, 0, CELL_ID, 20 + i};
  }
  const attempt *slots[] = {candidates, sizes};
  for (size_t i = 0; i < 2; i++) {
    uint8_t payload[20 + LAST];
    send(slots[i][LAST], 0, payload);
    search_for(RNTI, slots[i], LAST + 1, nrpolar_srsran4g_thread());
    EXPECT(search.found == 1 && search.attempt_of_hit[0] == LAST);
    float *llr;
    EXPECT(nrpolar_srsran4g_search_add(&search, 1, 1, 0, 0, 39, &llr) == NRPOLAR_ERROR_OUT_OF_MEMORY && !llr);
  }
}

static void mistakes_are_errors(void) {
  float *llr;
  nrpolar_srsran4g_search_start(&search, RNTI);
  const uint32_t levels[] = {0, 3, 32};
  for (size_t i = 0; i < 3; i++)
    EXPECT(nrpolar_srsran4g_search_add(&search, 1, levels[i], 0, 0, 39, &llr) == NRPOLAR_ERROR_AGGREGATION_LEVEL);
  EXPECT(nrpolar_srsran4g_search_add(&search, 1, 4, 0, 0, 65536 + 39, &llr) == NRPOLAR_ERROR_PAYLOAD_BITS);
  EXPECT(nrpolar_srsran4g_search_add(&search, 1, 4, 0, 0, 39, NULL) == NRPOLAR_ERROR_NULL_POINTER);
  EXPECT(nrpolar_srsran4g_search_run(&search, NULL) == NRPOLAR_ERROR_NULL_POINTER);
  EXPECT(nrpolar_srsran4g_search_add(&search, 1, 4, 0, UINT32_C(1) << 31, 39, &llr) == NRPOLAR_OK);
  EXPECT(nrpolar_srsran4g_search_run(&search, nrpolar_srsran4g_thread()) == NRPOLAR_ERROR_C_INIT);
  EXPECT(search.found == 0);
}

int main(void) {
  the_pbch_decodes_for_its_own_block_index();
  each_dci_is_found_once_by_its_own_attempt();
  the_users_limit_wins();
  a_dci_with_no_coded_bit_to_spare_is_found();
  the_largest_slot_fits_and_no_more();
  mistakes_are_errors();
  return EXIT_SUCCESS;
}
