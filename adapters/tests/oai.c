// The OpenAirInterface adapter, on LLRs with that stack's sign and scale.
#include <nrpolar_oai.h>

#include "expect.h"

#define UNTOUCHED UINT64_C(0xAAAAAAAAAAAAAAAA)

// The stack's NR_POLAR_*_MESSAGE_TYPE.
#ifndef NR_POLAR_SCI_MESSAGE_TYPE
#define NR_POLAR_SCI_MESSAGE_TYPE 4
#endif
enum { PBCH, DCI, UCI, PSBCH, UCI_ON_PUSCH, SCI = NR_POLAR_SCI_MESSAGE_TYPE, SCI2 };

static int16_t llr[MAX_CODED_BITS];
static uint64_t word;
static uint16_t nid;

static void demap(const frame *sent, int noise) {
  for (size_t i = 0; i < sent->coded_bits; i++) {
    const int value = (sent->coded[i] ? -24 : 24) + uniform(noise);
    llr[i] = (int16_t)(value > 32 ? 32 : value < -32 ? -32 : value);
  }
}

static nrpolar_status receive(int ones, int type, int length, int level) {
  word = UNTOUCHED;
  nid = (uint16_t)UNTOUCHED;
  return nrpolar_oai_receive(nrpolar_oai_thread(), llr, &word, &nid, (uint8_t)ones, (int8_t)type, (uint16_t)length,
                             level, RNTI);
}

static uint64_t as_integer(const frame *sent) {
  uint64_t integer = 0;
  for (size_t bit = 0; bit < sent->payload_bits; bit++) integer = integer << 1 | sent->payload[bit];
  return integer;
}

static void every_size_is_right_aligned(void) {
  for (int bits = 12; bits <= 64; bits++) {
    const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, (uint32_t)bits, 864);
    demap(sent, 30);
    EXPECT(receive(1, DCI, bits, 8) == NRPOLAR_OK && word == as_integer(sent));
  }
}

static void every_message_type_has_the_stacks_code(void) {
  const struct {
    int ones, type, length, level;
    uint32_t channel, coded_bits;
  } cases[] = {
      {0, PBCH, 32, 0, NRPOLAR_CHANNEL_BCH, 864},  {0, PSBCH, 32, 0, NRPOLAR_CHANNEL_PSBCH, 1782},
      {1, DCI, 39, 1, NRPOLAR_CHANNEL_DCI, 108},   {1, DCI, 64, 16, NRPOLAR_CHANNEL_DCI, 1728},
      {0, UCI, 12, 4, NRPOLAR_CHANNEL_UCI, 64},    {0, UCI, 64, 16, NRPOLAR_CHANNEL_UCI, 256},
      {1, SCI, 21, 20, NRPOLAR_CHANNEL_SCI1, 360}, {1, SCI2, 35, 200, NRPOLAR_CHANNEL_SCI1, 400},
      {0, UCI_ON_PUSCH, 12, 36, NRPOLAR_CHANNEL_UCI, 36}, {0, UCI_ON_PUSCH, 64, 376, NRPOLAR_CHANNEL_UCI, 376},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const frame *sent = random_frame(cases[i].channel, (uint32_t)cases[i].length, cases[i].coded_bits);
    demap(sent, 25);
    EXPECT(receive(cases[i].ones, cases[i].type, cases[i].length, cases[i].level) == NRPOLAR_OK);
    EXPECT(word == as_integer(sent));
  }
}

// TS 38.212, 8.3.2: CRC24C over 24 ones and then the payload.
static uint32_t crc_of_sci(const frame *sent) {
  uint32_t crc = 0;
  for (size_t i = 0; i < 24 + sent->payload_bits; i++) {
    const uint32_t bit = i < 24 ? 1 : sent->payload[i - 24];
    crc = (crc << 1 & 0xFFFFFF) ^ ((crc >> 23 ^ bit) ? 0xB2B117 : 0);
  }
  return crc;
}

static void nid_is_the_end_of_the_crc(void) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_SCI1, 21, 360);
  demap(sent, 25);
  EXPECT(receive(1, SCI, 21, 20) == NRPOLAR_OK && nid == (crc_of_sci(sent) & 0xFFFF));
  EXPECT(receive(1, SCI, 30, 19) == NRPOLAR_CRC_FAILED && nid == 0);
}

static void another_users_dci_is_no_match(void) {
  demap(random_frame(NRPOLAR_CHANNEL_DCI, 39, 432), 0);
  EXPECT(nrpolar_oai_receive(nrpolar_oai_thread(), llr, &word, NULL, 1, DCI, 39, 4, RNTI + 1) == NRPOLAR_CRC_FAILED);
  EXPECT(word == 0);
}

static void mistakes_are_errors_and_write_nothing(void) {
  const int cases[][5] = {
      {0, SCI2 + 1, 32, 4, NRPOLAR_ERROR_CHANNEL},
      {0, -1, 32, 4, NRPOLAR_ERROR_CHANNEL},
      {0, DCI, 39, 4, NRPOLAR_ERROR_FLAGS},
      {1, PBCH, 32, 0, NRPOLAR_ERROR_FLAGS},
      {1, SCI - 1, 35, 30, NRPOLAR_ERROR_FLAGS},
      {0, SCI2, 35, 200, NRPOLAR_ERROR_FLAGS},
      {1, DCI, 11, 4, NRPOLAR_ERROR_PAYLOAD_BITS},
      {1, DCI, 65, 4, NRPOLAR_ERROR_PAYLOAD_BUFFER},
      {1, DCI, 39, 0, NRPOLAR_ERROR_TOO_FEW_CODED_BITS},
      // At 16 bits a level, both of these would come to 128 coded bits in 32-bit arithmetic.
      {0, UCI, 30, 8 + (1 << 28), NRPOLAR_ERROR_TOO_MANY_CODED_BITS},
      {0, UCI, 30, 8 - (1 << 28), NRPOLAR_ERROR_TOO_FEW_CODED_BITS},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    EXPECT(receive(cases[i][0], cases[i][1], cases[i][2], cases[i][3]) == cases[i][4]);
    EXPECT(word == UNTOUCHED && nid == (uint16_t)UNTOUCHED);
  }
  EXPECT(nrpolar_oai_receive(NULL, llr, &word, NULL, 1, DCI, 39, 4, 0) == NRPOLAR_ERROR_NULL_POINTER);
  EXPECT(nrpolar_oai_receive(nrpolar_oai_thread(), llr, NULL, NULL, 1, DCI, 39, 4, 0) == NRPOLAR_ERROR_NULL_POINTER);
  nrpolar_oai_thread()->options.flags = NRPOLAR_FLAG_UNPACKED;
  EXPECT(receive(1, DCI, 39, 4) == NRPOLAR_ERROR_FLAGS);
  nrpolar_oai_thread()->options.flags = 0;
}

int main(void) {
  every_size_is_right_aligned();
  every_message_type_has_the_stacks_code();
  nid_is_the_end_of_the_crc();
  another_users_dci_is_no_match();
  mistakes_are_errors_and_write_nothing();
  return EXIT_SUCCESS;
}
