// The srsRAN adapter, on LLRs with the sign and the scale of both stacks.
#include <nrpolar_srsran.h>
#include <string.h>

#include "expect.h"

static nrpolar_decoder *decoder;
static nrpolar_options options;
static nrpolar_result result;
static int8_t llr[MAX_CODED_BITS];
static uint8_t bits[MAX_PAYLOAD_BITS];

static void demap(const frame *sent, int bit_0, int bit_1, int noise) {
  for (size_t i = 0; i < sent->coded_bits; i++)
    llr[i] = (int8_t)((sent->coded[i] ? bit_1 : bit_0) + uniform(noise));
}

static nrpolar_status decode(const frame *sent, uint16_t rnti) {
  return nrpolar_srsran_decode(decoder, sent->code, &options, rnti, llr, sent->coded_bits, bits,
                               sent->payload_bits, &result);
}

static int receives(const frame *sent) {
  return decode(sent, RNTI) == NRPOLAR_OK && memcmp(bits, sent->payload, sent->payload_bits) == 0;
}

static void srsran_4g_decodes_every_channel(void) {
  const uint32_t codes[][3] = {{NRPOLAR_CHANNEL_BCH, 32, 864},  {NRPOLAR_CHANNEL_DCI, 39, 216},
                               {NRPOLAR_CHANNEL_DCI, 39, 1728}, {NRPOLAR_CHANNEL_UCI, 12, 128},
                               {NRPOLAR_CHANNEL_UCI, 361, 2000}};
  for (size_t i = 0; i < sizeof codes / sizeof *codes; i++) {
    const frame *sent = random_frame(codes[i][0], codes[i][1], codes[i][2]);
    demap(sent, -20, 20, 26);
    nrpolar_srsran4g_negate(llr, sent->coded_bits);
    EXPECT(receives(sent));
  }
}

static void minus_128_changes_sign(void) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_BCH, 32, 864);
  demap(sent, -128, 127, 0);
  nrpolar_srsran4g_negate(llr, sent->coded_bits);
  for (size_t i = 0; i < sent->coded_bits; i++) EXPECT(llr[i] == (sent->coded[i] ? -127 : 127));
  EXPECT(receives(sent));
}

static void a_forgotten_negation_fails_the_crc(void) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, 39, 432);
  demap(sent, -20, 20, 0);
  EXPECT(decode(sent, RNTI) == NRPOLAR_CRC_FAILED);
  EXPECT(decode(sent, RNTI ^ 1) == NRPOLAR_OK);  // The trap that the manual warns of.
}

static void the_rnti_is_checked_inside(void) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, 39, 432);
  demap(sent, 20, -20, 0);
  EXPECT(receives(sent) && result.rnti == RNTI);
  for (int bit = 0; bit < 16; bit++) EXPECT(decode(sent, (uint16_t)(RNTI ^ 1 << bit)) == NRPOLAR_CRC_FAILED);
}

static void srsran_project_decodes_uci_with_certain_bits(void) {
  const uint32_t sizes[][2] = {{12, 64}, {20, 128}, {1706, 16384}};
  for (size_t size = 0; size < sizeof sizes / sizeof *sizes; size++) {
    const frame *sent = random_frame(NRPOLAR_CHANNEL_UCI, sizes[size][0], sizes[size][1]);
    demap(sent, 54, -54, 66);
    for (size_t i = 0; i < sent->coded_bits; i += 9) llr[i] = sent->coded[i] ? -127 : 127;
    EXPECT(receives(sent));
  }
}

static int context_receives(nrpolar_context *context, uint32_t channel, const frame *sent) {
  return nrpolar_srsran_receive(context, channel, RNTI, llr, (uint32_t)sent->coded_bits, bits,
                                (uint32_t)sent->payload_bits) == NRPOLAR_OK &&
         memcmp(bits, sent->payload, sent->payload_bits) == 0;
}

static void a_context_takes_the_demappers_sign_at_any_size(void) {
  const uint32_t codes[][3] = {{NRPOLAR_CHANNEL_BCH, 32, 864},  {NRPOLAR_CHANNEL_DCI, 39, 216},
                               {NRPOLAR_CHANNEL_DCI, 39, 1728}, {NRPOLAR_CHANNEL_UCI, 12, 128},
                               {NRPOLAR_CHANNEL_UCI, 361, 2000}};
  enum { CODES = sizeof codes / sizeof *codes };
  nrpolar_context *context;
  EXPECT(nrpolar_srsran4g_new(2, &context) == NRPOLAR_OK);  // So that codes are evicted and made again.
  for (size_t i = 0; i < 2 * CODES; i++) {
    const uint32_t *code = codes[i % CODES];
    const frame *sent = random_frame(code[0], code[1], code[2]);
    demap(sent, -20, 20, 26);
    EXPECT(context_receives(context, code[0], sent));
    EXPECT(context->result.rnti == (code[0] == NRPOLAR_CHANNEL_DCI ? RNTI : 0));
  }
  EXPECT(nrpolar_srsran_receive(context, NRPOLAR_CHANNEL_UCI, 0, llr, 64, bits, 11) ==
         NRPOLAR_ERROR_PAYLOAD_BITS);
  nrpolar_context_free(context);
}

static void a_context_distrusts_amplified_noise(void) {
  nrpolar_context *trusting;
  EXPECT(nrpolar_context_new(1, NRPOLAR_FLAG_NEGATE, &trusting) == NRPOLAR_OK);
  int lost = 0, lost_by_trusting = 0;
  for (int trial = 0; trial < 100; trial++) {
    const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, 39, 216);
    demap(sent, -12, 12, 8);
    for (size_t i = 0; i < sent->coded_bits; i += 6) llr[i] = (int8_t)uniform(127);  // In a fade.
    lost += !context_receives(nrpolar_srsran4g_thread(), NRPOLAR_CHANNEL_DCI, sent);
    lost_by_trusting += !context_receives(trusting, NRPOLAR_CHANNEL_DCI, sent);
  }
  EXPECT(4 * lost < lost_by_trusting);
  nrpolar_context_free(trusting);
}

static void the_clamp_changes_only_minus_128(void) {
  for (int i = 0; i < 256; i++) llr[i] = (int8_t)(i - 128);
  nrpolar_srsran4g_clamp(llr, 256);
  for (int i = 0; i < 256; i++) EXPECT(llr[i] == (i == 0 ? -127 : i - 128));
}

static void mistakes_are_errors(void) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, 39, 432);
  EXPECT(nrpolar_srsran_decode(decoder, sent->code, NULL, RNTI, llr, 432, bits, 39, NULL) ==
         NRPOLAR_ERROR_NULL_POINTER);
  // The N LLRs that the stack's own rate recovery gives.
  EXPECT(nrpolar_srsran_decode(decoder, sent->code, &options, RNTI, llr, 512, bits, 39, NULL) ==
         NRPOLAR_ERROR_LLR_COUNT);
  EXPECT(nrpolar_srsran_decode(decoder, sent->code, &options, RNTI, llr, 432, bits, 38, NULL) ==
         NRPOLAR_ERROR_PAYLOAD_BUFFER);
}

int main(void) {
  EXPECT(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder) == NRPOLAR_OK);
  nrpolar_options_default(&options);
  srsran_4g_decodes_every_channel();
  minus_128_changes_sign();
  a_forgotten_negation_fails_the_crc();
  the_rnti_is_checked_inside();
  srsran_project_decodes_uci_with_certain_bits();
  a_context_takes_the_demappers_sign_at_any_size();
  a_context_distrusts_amplified_noise();
  the_clamp_changes_only_minus_128();
  mistakes_are_errors();
  nrpolar_decoder_free(decoder);
  return EXIT_SUCCESS;
}
