// A PUCCH that is repeated over four slots, and the PBCH of a 3 MHz cell.
//
//   cc recipes.c $(pkg-config --cflags --libs nrpolar)
#include <nrpolar.h>
#include <stdbool.h>
#include <string.h>

#include "air.h"

enum { CELL_ID = 500, RNTI = 0x4601 };

static bool receive_a_repeated_pucch(nrpolar_decoder *decoder) {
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

static bool receive_a_3_mhz_pbch(nrpolar_decoder *decoder) {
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

int main(void) {
  nrpolar_decoder *decoder;
  or_exit(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder));
  bool is_right = receive_a_repeated_pucch(decoder) && receive_a_3_mhz_pbch(decoder);
  nrpolar_decoder_free(decoder);
  return is_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
