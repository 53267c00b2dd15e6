// From the 864 descrambled LLRs of a PBCH to the frame number and the MIB.
//
//   cc pbch.c $(pkg-config --cflags --libs nrpolar)
#include <nrpolar.h>
#include <string.h>

#include "air.h"

enum { CELL_ID = 500, L_MAX = 8, PAYLOAD_BITS = 32, CODED_BITS = 864 };

// Bits 1 to 6 of the MIB are the top of the frame number.
static const nrpolar_bch_payload SENT = {.frame_number = 978, .mib = {0x7A, 0x06, 0x04}, .half_frame = 1};

static void receive_at_minus_6_db(const nrpolar_code *code, int8_t llr[CODED_BITS]) {
  uint8_t payload[PAYLOAD_BITS / 8];
  or_exit(nrpolar_bch_pack(CELL_ID, L_MAX, 0, &SENT, payload, sizeof payload));
  air_noise(llr, CODED_BITS);
  air_send(code, 0, payload, sizeof payload, 8, llr);
}

int main(void) {
  nrpolar_code *code;
  nrpolar_decoder *decoder;
  or_exit(nrpolar_code_new(NRPOLAR_CHANNEL_BCH, PAYLOAD_BITS, CODED_BITS, &code));
  or_exit(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder));

  int8_t llr[CODED_BITS];
  receive_at_minus_6_db(code, llr);

  uint8_t payload[PAYLOAD_BITS / 8];
  nrpolar_status verdict =
      or_exit(nrpolar_decode_i8(decoder, code, NULL, llr, CODED_BITS, payload, sizeof payload, NULL));
  nrpolar_decoder_free(decoder);
  nrpolar_code_free(code);
  if (verdict != NRPOLAR_OK) {
    printf("no cell: %s\n", nrpolar_status_string(verdict));
    return EXIT_FAILURE;
  }

  nrpolar_bch_payload bch;
  or_exit(nrpolar_bch_unpack(CELL_ID, L_MAX, 0, payload, sizeof payload, &bch));
  printf("frame %d, half %d, MIB %02x %02x %02x\n", bch.frame_number, bch.half_frame, bch.mib[0], bch.mib[1],
         bch.mib[2]);

  int as_sent = bch.frame_number == SENT.frame_number && bch.half_frame == SENT.half_frame &&
                memcmp(bch.mib, SENT.mib, sizeof bch.mib) == 0;
  return as_sent ? EXIT_SUCCESS : EXIT_FAILURE;
}
