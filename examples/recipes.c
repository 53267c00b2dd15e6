// The recipes of docs/recipes.md.
//
//   cc recipes.c $(pkg-config --cflags --libs nrpolar)
#include <nrpolar.h>
#include <stdbool.h>
#include <string.h>

#include "air.h"
#include "coreset.h"

enum { CELL_ID = 500, RNTI = 0x4601, DCI_BITS = 39 };
static const uint8_t DCI[5] = {0x0B, 0xAD, 0xCA, 0xFE, 0x56};

static nrpolar_decoder *decoder;
static nrpolar_cache *cache;

static bool receive_a_repeated_pucch(void) {
  const uint8_t sent[3] = {0x87, 0xA2, 0x60};
  const uint32_t c_init = RNTI << 15 | CELL_ID;
  uint8_t payload[3];
  int8_t slots[4][120];
  nrpolar_code *code;
  or_exit(nrpolar_code_new(NRPOLAR_CHANNEL_UCI, 20, 120, &code));
  for (int slot = 0; slot < 4; slot++) {
    air_noise(slots[slot], 120);
    air_send(code, 0, sent, sizeof sent, 9, slots[slot]);
    or_exit(nrpolar_descramble_i8(c_init, 0, slots[slot], 120));  // On LLRs, scrambling is the same operation.
  }

  int16_t sum[120] = {0};
  for (int slot = 0; slot < 4; slot++) {
    or_exit(nrpolar_descramble_i8(c_init, 0, slots[slot], 120));
    for (int i = 0; i < 120; i++) sum[i] += slots[slot][i];
  }
  nrpolar_status verdict = nrpolar_decode_i16(decoder, code, NULL, sum, 120, payload, sizeof payload, NULL);

  printf("four slots of a PUCCH: %s\n", nrpolar_status_string(verdict));
  nrpolar_code_free(code);
  return verdict == NRPOLAR_OK && memcmp(payload, sent, sizeof sent) == 0;
}

static bool receive_a_3_mhz_pbch(void) {
  const uint8_t sent[4] = {0x33, 0xF8, 0x35, 0x93};
  const uint32_t block_index = 2;
  uint8_t payload[4];
  int8_t whole[864], received[432];
  nrpolar_code *code;
  or_exit(nrpolar_code_new(NRPOLAR_CHANNEL_BCH, 32, 864, &code));
  air_noise(whole, 864);
  air_send(code, 0, sent, sizeof sent, 16, whole);
  or_exit(nrpolar_descramble_i8(CELL_ID, 864 * block_index, whole, 864));
  for (int i = 0; i < 432; i++) received[i] = whole[i < 216 ? 72 + i : 360 + i];

  int8_t llr[864] = {0};
  memcpy(llr + 72, received, 216);
  memcpy(llr + 576, received + 216, 216);
  or_exit(nrpolar_descramble_i8(CELL_ID, 864 * block_index, llr, 864));
  nrpolar_status verdict = nrpolar_decode_i8(decoder, code, NULL, llr, 864, payload, sizeof payload, NULL);

  printf("a 3 MHz PBCH: %s\n", nrpolar_status_string(verdict));
  nrpolar_code_free(code);
  return verdict == NRPOLAR_OK && memcmp(payload, sent, sizeof sent) == 0;
}

// Searches one candidate's scrambled LLRs.
static bool holds_the_dci(uint32_t level, const int8_t *llr) {
  const uint16_t size = DCI_BITS, rnti = RNTI;
  const nrpolar_pdcch_candidate candidate = {.level = level, .c_init = CELL_ID, .sizes = &size, .size_count = 1,
                                             .rntis = &rnti, .rnti_count = 1};
  nrpolar_pdcch_hit hit;
  size_t found;
  or_exit(nrpolar_pdcch_search_i8(decoder, cache, NULL, 1, &candidate, &llr, &hit, &found));
  return found == 1 && memcmp(hit.payload, DCI, sizeof DCI) == 0;
}

// Gives a DCI's scrambled bits, one a byte.
static void transmit(uint32_t level, uint8_t *unpacked) {
  const nrpolar_code *code;
  uint8_t bits[216];
  or_exit(nrpolar_cache_get(cache, NRPOLAR_CHANNEL_DCI, DCI_BITS, 108 * level, &code));
  or_exit(nrpolar_encode(code, RNTI, 0, DCI, sizeof DCI, bits, sizeof bits));
  or_exit(nrpolar_scramble(CELL_ID, 0, 0, bits, 108 * level));

  for (uint32_t bit = 0; bit < 108 * level; bit++) unpacked[bit] = bits[bit / 8] >> (7 - bit % 8) & 1;
}

static bool send_a_slot(void) {
  for (uint32_t level = 1; level <= 16; level *= 2) {
    uint8_t bits[16 * CCE_BITS];
    int8_t llr[16 * CCE_BITS];
    transmit(level, bits);
    for (uint32_t bit = 0; bit < CCE_BITS * level; bit++) llr[bit] = bits[bit] ? -20 : 20;
    if (!holds_the_dci(level, llr)) return false;
  }
  puts("a DCI at each level: ok");
  return true;
}

static bool search_a_3_mhz_coreset_0(void) {
  coreset_grid grid = {.rbs = 24, .bundle_size = 6, .interleaver_size = 2, .shift = CELL_ID};
  uint8_t bits[8 * CCE_BITS];
  int8_t llr[8 * CCE_BITS];
  air_noise((int8_t *)grid.llr, sizeof grid.llr);
  transmit(8, bits);
  spread(&grid, 0, 8, bits, 20);

  for (int symbol = 0; symbol < SYMBOLS; symbol++) memset(grid.llr[symbol] + 15, 0, 9 * REG_BITS);
  gather(&grid, 0, 8, llr);

  bool is_found = holds_the_dci(8, llr);
  printf("a 3 MHz CORESET 0: %s\n", is_found ? "ok" : "lost");
  return is_found;
}

// Stands in for your decoder: it knows the metric of the path that was sent.
static bool compare_a_path_metric(void) {
  const nrpolar_code *code;
  int8_t llr[108], signs[108] = {0};
  uint8_t paths[8][sizeof DCI], *payloads[8];
  nrpolar_result results[8];
  size_t count;
  int metric = 0;
  or_exit(nrpolar_cache_get(cache, NRPOLAR_CHANNEL_DCI, DCI_BITS, 108, &code));
  air_noise(llr, 108);
  air_send(code, RNTI, DCI, sizeof DCI, 28, llr);
  air_send(code, RNTI, DCI, sizeof DCI, 1, signs);
  for (int i = 0; i < 108; i++) metric += llr[i] * signs[i] < 0 ? abs(llr[i]) : 0;
  for (int path = 0; path < 8; path++) payloads[path] = paths[path];

  nrpolar_options options;
  nrpolar_options_default(&options);
  options.rnti = RNTI;
  options.precision = NRPOLAR_PRECISION_I16;
  options.flags = NRPOLAR_FLAG_CRC_ONLY;
  or_exit(nrpolar_decode_list_i8(decoder, code, &options, llr, 108, payloads, sizeof DCI, results, &count));

  printf("the best of %zu paths has the metric %g, and the sent one %d\n", count, results[0].metric, metric);
  return results[0].status == NRPOLAR_OK && results[0].metric == (float)metric;
}

int main(void) {
  or_exit(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder));
  or_exit(nrpolar_cache_new(5, &cache));
  bool is_right = receive_a_repeated_pucch() && receive_a_3_mhz_pbch() && search_a_3_mhz_coreset_0() &&
                  send_a_slot() && compare_a_path_metric();
  nrpolar_cache_free(cache);
  nrpolar_decoder_free(decoder);
  return is_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
