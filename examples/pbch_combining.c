// A PBCH too weak to decode, heard every 20 ms until the bursts together give the frame number.
//
//   cc pbch_combining.c $(pkg-config --cflags --libs nrpolar)
#include <nrpolar.h>

#include "air.h"

enum { CELL_ID = 500, L_MAX = 8, CODED_BITS = 864, MOST_BURSTS = 16, FIRST_FRAME = 1022 };

static void receive_at_minus_15_db(unsigned frame_number, int8_t llr[CODED_BITS]) {
  const nrpolar_bch_payload sent = {.frame_number = frame_number % 1024, .mib = {0x00, 0x06, 0x04}};
  uint8_t payload[4];
  nrpolar_code *code;
  or_exit(nrpolar_code_new(NRPOLAR_CHANNEL_BCH, 32, CODED_BITS, &code));
  or_exit(nrpolar_bch_pack(CELL_ID, L_MAX, 0, &sent, payload, sizeof payload));
  air_noise(llr, CODED_BITS);
  air_send(code, 0, payload, sizeof payload, 3, llr);
  nrpolar_code_free(code);
}

int main(void) {
  nrpolar_decoder *decoder;
  or_exit(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder));

  static int8_t kept[MOST_BURSTS][CODED_BITS];
  const int8_t *llrs[MOST_BURSTS];
  uint16_t frame_offsets[MOST_BURSTS];
  nrpolar_bch_payload first;
  nrpolar_status verdict = NRPOLAR_NO_SIGNAL;
  for (size_t count = 0; count < MOST_BURSTS && verdict != NRPOLAR_OK; count++) {
    frame_offsets[count] = (uint16_t)(2 * count);
    receive_at_minus_15_db(FIRST_FRAME + frame_offsets[count], kept[count]);
    llrs[count] = kept[count];
    verdict = or_exit(nrpolar_bch_combine_i8(decoder, NULL, CELL_ID, L_MAX, count + 1, llrs, CODED_BITS,
                                             frame_offsets, &first, NULL));
    printf("after burst %zu: %s\n", count + 1, nrpolar_status_string(verdict));
  }
  nrpolar_decoder_free(decoder);
  if (verdict != NRPOLAR_OK) return EXIT_FAILURE;

  printf("the first came in frame %d, MIB %02x %02x %02x\n", first.frame_number, first.mib[0], first.mib[1],
         first.mib[2]);
  return first.frame_number == FIRST_FRAME ? EXIT_SUCCESS : EXIT_FAILURE;
}
