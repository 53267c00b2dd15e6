// The OpenAirInterface adapter, on LLRs with that stack's sign and scale.
#include <nrpolar_oai.h>
#include <string.h>

#include "expect.h"

enum { WORDS = MAX_PAYLOAD_BITS / 64 + 2 };
#define UNTOUCHED UINT64_C(0xAAAAAAAAAAAAAAAA)

static nrpolar_decoder *decoder;
static nrpolar_options options;
static nrpolar_result result;
static int16_t llr[MAX_CODED_BITS];
static uint64_t words[WORDS];

static void demap(const frame *sent, int noise) {
  for (size_t i = 0; i < sent->coded_bits; i++) {
    const int value = (sent->coded[i] ? -24 : 24) + uniform(noise);
    llr[i] = (int16_t)(value > 32 ? 32 : value < -32 ? -32 : value);
  }
}

static nrpolar_status decode(const frame *sent, const nrpolar_options *with, uint16_t rnti, size_t room) {
  for (size_t i = 0; i < WORDS; i++) words[i] = UNTOUCHED;
  return nrpolar_oai_decode(decoder, sent->code, with, rnti, llr, sent->coded_bits, words, room, &result);
}

static void expect_right_aligned(const frame *sent) {
  const size_t bits = sent->payload_bits, used = (bits + 63) / 64;
  demap(sent, 30);
  EXPECT(decode(sent, &options, RNTI, used) == NRPOLAR_OK);
  for (size_t bit = 0; bit < 64 * used; bit++)
    EXPECT((words[bit / 64] >> bit % 64 & 1) == (bit < bits ? sent->payload[bits - 1 - bit] : 0));
  EXPECT(words[used] == UNTOUCHED);
}

static void every_size_is_right_aligned(void) {
  expect_right_aligned(random_frame(NRPOLAR_CHANNEL_BCH, 32, 864));
  for (uint32_t bits = 1; bits <= 140; bits++)
    expect_right_aligned(random_frame(NRPOLAR_CHANNEL_DCI, bits, 864));
  expect_right_aligned(random_frame(NRPOLAR_CHANNEL_UCI, 12, 128));
  expect_right_aligned(random_frame(NRPOLAR_CHANNEL_UCI, MAX_PAYLOAD_BITS, 16384));
}

static void the_first_bit_is_the_highest(void) {
  frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, 39, 432);
  memset(sent->payload, 0, 39);
  sent->payload[0] = sent->payload[37] = 1;
  encode(sent);
  demap(sent, 0);
  EXPECT(decode(sent, &options, RNTI, WORDS) == NRPOLAR_OK);
  EXPECT(words[0] == UINT64_C(0x4000000002) && words[1] == UNTOUCHED);
}

static void the_rnti_is_checked_or_recovered(void) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, 39, 432);
  demap(sent, 0);
  EXPECT(decode(sent, &options, RNTI ^ 0x100, 1) == NRPOLAR_CRC_FAILED && words[0] == 0);

  nrpolar_options any_rnti = options;
  any_rnti.flags = NRPOLAR_FLAG_RECOVER_RNTI;
  EXPECT(decode(sent, &any_rnti, 0, 1) == NRPOLAR_OK && result.rnti == RNTI);
}

static void the_mismatch_limit_replaces_re_encoding(void) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, 39, 432);
  demap(sent, 0);
  for (size_t i = 0; i < sent->coded_bits; i += 9) llr[i] = (int16_t)-llr[i];

  nrpolar_options limited = options;
  limited.max_mismatch = 0.15f;
  EXPECT(decode(sent, &limited, RNTI, 1) == NRPOLAR_OK);
  EXPECT(result.mismatch > 0.105f && result.mismatch < 0.117f);  // A ninth.
  limited.max_mismatch = 0.10f;
  EXPECT(decode(sent, &limited, RNTI, 1) == NRPOLAR_CRC_FAILED);
}

static void mistakes_are_errors_and_write_nothing(void) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, 65, 432);
  nrpolar_options unpacked = options, too_long = options;
  unpacked.flags = NRPOLAR_FLAG_UNPACKED;
  too_long.list_size = 16;
  EXPECT(decode(sent, &options, RNTI, 1) == NRPOLAR_ERROR_PAYLOAD_BUFFER && words[0] == UNTOUCHED);
  EXPECT(decode(sent, NULL, RNTI, 2) == NRPOLAR_ERROR_NULL_POINTER && words[0] == UNTOUCHED);
  EXPECT(decode(sent, &unpacked, RNTI, 2) == NRPOLAR_ERROR_FLAGS && words[0] == UNTOUCHED);
  EXPECT(decode(sent, &too_long, RNTI, 2) == NRPOLAR_ERROR_LIST_EXCEEDS_DECODER && words[0] == UNTOUCHED);
  EXPECT(nrpolar_oai_decode(decoder, NULL, &options, RNTI, llr, 432, words, 2, NULL) ==
         NRPOLAR_ERROR_NULL_POINTER);
  EXPECT(nrpolar_oai_decode(decoder, sent->code, &options, RNTI, llr, 432, NULL, 2, NULL) ==
         NRPOLAR_ERROR_NULL_POINTER);
}

// The stack's NR_POLAR_*_MESSAGE_TYPE.
enum { PBCH, DCI, UCI, PSBCH, SCI, SCI2, UCI_ON_PUSCH = 4 };

static nrpolar_status decode_as_the_stack(int ones, int type, int length, int level, uint16_t rnti) {
  words[0] = words[1] = UNTOUCHED;
  return nrpolar_oai_decoder_int16(nrpolar_oai_thread(), llr, words, (uint8_t)ones, (int8_t)type,
                                   (uint16_t)length, (uint8_t)level, rnti);
}

static uint64_t as_integer(const frame *sent) {
  uint64_t integer = 0;
  for (size_t bit = 0; bit < sent->payload_bits; bit++) integer = integer << 1 | sent->payload[bit];
  return integer;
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
      {0, UCI_ON_PUSCH, 12, 36, NRPOLAR_CHANNEL_UCI, 36}, {0, UCI_ON_PUSCH, 64, 255, NRPOLAR_CHANNEL_UCI, 255},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const frame *sent = random_frame(cases[i].channel, (uint32_t)cases[i].length, cases[i].coded_bits);
    demap(sent, 25);
    EXPECT(decode_as_the_stack(cases[i].ones, cases[i].type, cases[i].length, cases[i].level, RNTI) ==
           NRPOLAR_OK);
    EXPECT(words[0] == as_integer(sent) && words[1] == UNTOUCHED);
  }
}

static nrpolar_status receive(uint16_t *nid, uint8_t ones, int8_t type, uint16_t length, int level) {
  words[0] = UNTOUCHED;
  return nrpolar_oai_receive(nrpolar_oai_thread(), llr, words, nid, ones, type, length, level, 0);
}

static void only_the_call_with_the_stacks_types_wraps_the_level(void) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_UCI, 30, 256 + 120);
  demap(sent, 25);
  EXPECT(receive(NULL, 0, UCI_ON_PUSCH, 30, 256 + 120) == NRPOLAR_OK && words[0] == as_integer(sent));
  sent = random_frame(NRPOLAR_CHANNEL_SCI1, 35, 2 * 120);
  demap(sent, 25);
  EXPECT(decode_as_the_stack(1, SCI2, 35, 256 + 120, 0) == NRPOLAR_OK && words[0] == as_integer(sent));

  // At 16 bits a level, both of these would come to 128 coded bits in 32-bit arithmetic.
  EXPECT(receive(NULL, 0, UCI, 30, 8 + (1 << 28)) == NRPOLAR_ERROR_TOO_MANY_CODED_BITS);
  EXPECT(receive(NULL, 0, UCI, 30, 8 - (1 << 28)) == NRPOLAR_ERROR_TOO_FEW_CODED_BITS);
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
  uint16_t nid = 1;
  EXPECT(receive(&nid, 1, SCI, 11, 20) == NRPOLAR_ERROR_PAYLOAD_BITS && nid == 1);
  EXPECT(receive(&nid, 1, SCI, 21, 20) == NRPOLAR_OK && nid == (crc_of_sci(sent) & 0xFFFF));
  EXPECT(receive(&nid, 1, SCI, 30, 19) == NRPOLAR_CRC_FAILED && nid == 0);
}

static void another_users_dci_is_no_match(void) {
  demap(random_frame(NRPOLAR_CHANNEL_DCI, 39, 432), 0);
  EXPECT(decode_as_the_stack(1, DCI, 39, 4, RNTI + 1) == NRPOLAR_CRC_FAILED && words[0] == 0);
}

static void what_the_stack_cannot_mean_is_an_error(void) {
  EXPECT(decode_as_the_stack(0, SCI2 + 1, 32, 4, 0) == NRPOLAR_ERROR_CHANNEL && words[0] == UNTOUCHED);
  EXPECT(decode_as_the_stack(0, -1, 32, 4, 0) == NRPOLAR_ERROR_CHANNEL);
  EXPECT(decode_as_the_stack(0, DCI, 39, 4, 0) == NRPOLAR_ERROR_FLAGS);
  EXPECT(decode_as_the_stack(1, PBCH, 32, 0, 0) == NRPOLAR_ERROR_FLAGS);
  EXPECT(decode_as_the_stack(1, DCI, 11, 4, 0) == NRPOLAR_ERROR_PAYLOAD_BITS);
  EXPECT(decode_as_the_stack(1, DCI, 39, 0, 0) == NRPOLAR_ERROR_TOO_FEW_CODED_BITS);
  EXPECT(decode_as_the_stack(1, DCI, 65, 4, 0) == NRPOLAR_ERROR_PAYLOAD_BUFFER && words[0] == UNTOUCHED);
}

int main(void) {
  EXPECT(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder) == NRPOLAR_OK);
  nrpolar_options_default(&options);
  every_size_is_right_aligned();
  the_first_bit_is_the_highest();
  the_rnti_is_checked_or_recovered();
  the_mismatch_limit_replaces_re_encoding();
  mistakes_are_errors_and_write_nothing();
  every_message_type_has_the_stacks_code();
  only_the_call_with_the_stacks_types_wraps_the_level();
  nid_is_the_end_of_the_crc();
  another_users_dci_is_no_match();
  what_the_stack_cannot_mean_is_an_error();
  nrpolar_decoder_free(decoder);
  return EXIT_SUCCESS;
}
