// The srsRAN 4G adapter, on LLRs with that stack's sign and scale.
#include <nrpolar_srsran.h>
#include <string.h>

#include "expect.h"

static int8_t llr[MAX_CODED_BITS];
static uint8_t bits[MAX_PAYLOAD_BITS];

static void demap(const frame *sent, int bit_0, int bit_1, int noise) {
  for (size_t i = 0; i < sent->coded_bits; i++)
    llr[i] = (int8_t)((sent->coded[i] ? bit_1 : bit_0) + uniform(noise));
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
  EXPECT(nrpolar_context_new(2, NRPOLAR_FLAG_NEGATE, &context) == NRPOLAR_OK);  // So that codes are evicted.
  for (size_t i = 0; i < 2 * CODES; i++) {
    const uint32_t *code = codes[i % CODES];
    const frame *sent = random_frame(code[0], code[1], code[2]);
    demap(sent, -20, 20, 26);
    EXPECT(context_receives(context, code[0], sent));
    EXPECT(context->result.rnti == (code[0] == NRPOLAR_CHANNEL_DCI ? RNTI : 0));
  }
  nrpolar_context_free(context);
}

static void the_wrong_sign_passes_only_for_the_next_rnti(void) {
  nrpolar_context *context = nrpolar_srsran4g_thread();
  demap(random_frame(NRPOLAR_CHANNEL_DCI, 39, 432), 20, -20, 0);
  EXPECT(nrpolar_srsran_receive(context, NRPOLAR_CHANNEL_DCI, RNTI, llr, 432, bits, 39) == NRPOLAR_CRC_FAILED);
  EXPECT(nrpolar_srsran_receive(context, NRPOLAR_CHANNEL_DCI, RNTI ^ 1, llr, 432, bits, 39) == NRPOLAR_OK);
}

static void the_stacks_context_distrusts_amplified_noise_on_the_downlink(void) {
  nrpolar_context *trusting;
  EXPECT(nrpolar_context_new(1, NRPOLAR_FLAG_NEGATE, &trusting) == NRPOLAR_OK);
  const uint32_t channels[] = {NRPOLAR_CHANNEL_DCI, NRPOLAR_CHANNEL_UCI};
  for (size_t c = 0; c < 2; c++) {
    int lost = 0, lost_by_trusting = 0;
    for (int trial = 0; trial < 100; trial++) {
      const frame *sent = random_frame(channels[c], 39, 216);
      demap(sent, -12, 12, 8);
      for (size_t i = 0; i < sent->coded_bits; i += 6) llr[i] = (int8_t)uniform(127);  // In a fade.
      lost += !context_receives(nrpolar_srsran4g_thread(), channels[c], sent);
      lost_by_trusting += !context_receives(trusting, channels[c], sent);
    }
    EXPECT(channels[c] == NRPOLAR_CHANNEL_DCI ? 4 * lost < lost_by_trusting : lost == lost_by_trusting);
  }
  nrpolar_context_free(trusting);
}

static void the_clamp_changes_only_minus_128(void) {
  for (int i = 0; i < 256; i++) llr[i] = (int8_t)(i - 128);
  nrpolar_srsran4g_clamp(llr, 256);
  for (int i = 0; i < 256; i++) EXPECT(llr[i] == (i == 0 ? -127 : i - 128));
}

static void mistakes_are_errors(void) {
  EXPECT(nrpolar_srsran_receive(NULL, NRPOLAR_CHANNEL_UCI, 0, llr, 64, bits, 12) == NRPOLAR_ERROR_NULL_POINTER);
  EXPECT(nrpolar_srsran_receive(nrpolar_srsran4g_thread(), NRPOLAR_CHANNEL_UCI, 0, llr, 64, bits, 11) ==
         NRPOLAR_ERROR_PAYLOAD_BITS);
}

int main(void) {
  a_context_takes_the_demappers_sign_at_any_size();
  the_wrong_sign_passes_only_for_the_next_rnti();
  the_stacks_context_distrusts_amplified_noise_on_the_downlink();
  the_clamp_changes_only_minus_128();
  mistakes_are_errors();
  return EXIT_SUCCESS;
}
