// The OpenAirInterface adapter in a stack whose SCI has moved up to make room for UCI on PUSCH.
#define NR_POLAR_SCI_MESSAGE_TYPE 5
#include <nrpolar_oai.h>

#include "expect.h"

static nrpolar_status receive(const frame *sent, uint8_t ones, int8_t type, int level) {
  static int16_t llr[MAX_CODED_BITS];
  for (size_t i = 0; i < sent->coded_bits; i++) llr[i] = sent->coded[i] ? -24 : 24;
  uint64_t payload;
  const nrpolar_status status =
      nrpolar_oai_receive(nrpolar_oai_thread(), llr, &payload, NULL, ones, type, 35, level, 0);
  for (size_t i = 0; status == NRPOLAR_OK && i < 35; i++) EXPECT((payload >> (34 - i) & 1) == sent->payload[i]);
  return status;
}

int main(void) {
  EXPECT(receive(random_frame(NRPOLAR_CHANNEL_UCI, 35, 540), 0, 4, 540) == NRPOLAR_OK);
  const frame *sci = random_frame(NRPOLAR_CHANNEL_SCI1, 35, 540);
  EXPECT(receive(sci, 1, 5, 540 / 18) == NRPOLAR_OK);
  EXPECT(receive(sci, 1, 6, 540 / 2) == NRPOLAR_OK);
  EXPECT(receive(sci, 1, 4, 540 / 18) == NRPOLAR_ERROR_FLAGS);
  EXPECT(receive(sci, 1, 7, 540 / 2) == NRPOLAR_ERROR_CHANNEL);
  return EXIT_SUCCESS;
}
