// What a program written for the released adapters may rely on. Add to this file, and change nothing in it.
#include <nrpolar_oai.h>
#include <nrpolar_srsran.h>
#include <stddef.h>
#include <string.h>

#include "expect.h"

enum { PAYLOAD_BITS = 39, CODED_BITS = 432 };

static int8_t llr[CODED_BITS];
static uint8_t bits[PAYLOAD_BITS];

// A clean DCI with srsRAN 4G's sign.
static const frame *send_dci(void) {
  const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, PAYLOAD_BITS, CODED_BITS);
  for (size_t i = 0; i < CODED_BITS; i++) llr[i] = sent->coded[i] ? 127 : -128;
  return sent;
}

static void expect_a_dci_through(nrpolar_context *context) {
  const frame *sent = send_dci();
  nrpolar_srsran4g_clamp(llr, CODED_BITS);
  EXPECT(nrpolar_srsran_receive(context, NRPOLAR_CHANNEL_DCI, RNTI, llr, CODED_BITS, bits, PAYLOAD_BITS) ==
         NRPOLAR_OK);
  EXPECT(memcmp(bits, sent->payload, PAYLOAD_BITS) == 0 && context->result.rnti == RNTI);
}

static void the_context_keeps_its_layout(void) {
  typedef struct {
    nrpolar_decoder *decoder;
    nrpolar_cache *cache;
    nrpolar_options options;
    uint32_t downlink_flags;
    nrpolar_result result;
  } released;
  EXPECT(sizeof(nrpolar_context) == sizeof(released));
  EXPECT(offsetof(nrpolar_context, options) == offsetof(released, options));
  EXPECT(offsetof(nrpolar_context, downlink_flags) == offsetof(released, downlink_flags));
  EXPECT(offsetof(nrpolar_context, result) == offsetof(released, result));
}

static void a_contexts_parts_serve_the_librarys_own_calls(void) {
  nrpolar_context *context = nrpolar_srsran4g_thread();
  const frame *sent = send_dci();
  nrpolar_options options = context->options;
  EXPECT(options.list_size == 8 && context->downlink_flags == NRPOLAR_FLAG_UNWEIGHTED);
  options.flags |= NRPOLAR_FLAG_UNPACKED;
  options.rnti = RNTI;
  EXPECT(nrpolar_decode_i8(context->decoder, sent->code, &options, llr, CODED_BITS, bits, PAYLOAD_BITS, NULL) ==
         NRPOLAR_OK);
  EXPECT(memcmp(bits, sent->payload, PAYLOAD_BITS) == 0);
}

static void every_released_flag_can_be_added(void) {
  const uint32_t flags[] = {NRPOLAR_FLAG_ADAPTIVE, NRPOLAR_FLAG_CK_CURRENT_BIT, NRPOLAR_FLAG_RECOVER_RNTI};
  for (size_t i = 0; i < sizeof flags / sizeof *flags; i++) {
    nrpolar_context *context;
    EXPECT(nrpolar_srsran4g_new(NRPOLAR_THREAD_CODES, &context) == NRPOLAR_OK);
    context->options.flags |= flags[i];
    expect_a_dci_through(context);
    nrpolar_context_free(context);
  }
}

static void a_context_put_together_by_hand_keeps_its_short_list(void) {
  nrpolar_context context;
  memset(&context, 0, sizeof context);
  nrpolar_options_default(&context.options);
  EXPECT(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &context.decoder) == NRPOLAR_OK);
  EXPECT(nrpolar_cache_new(1, &context.cache) == NRPOLAR_OK);
  const frame *sent = random_frame(NRPOLAR_CHANNEL_UCI, PAYLOAD_BITS, CODED_BITS);
  for (size_t i = 0; i < CODED_BITS; i++) llr[i] = sent->coded[i] ? -20 : 20;
  EXPECT(nrpolar_srsran_receive(&context, NRPOLAR_CHANNEL_UCI, 0, llr, CODED_BITS, bits, PAYLOAD_BITS) ==
         NRPOLAR_OK);
  EXPECT(memcmp(bits, sent->payload, PAYLOAD_BITS) == 0);
  nrpolar_cache_free(context.cache);
  nrpolar_decoder_free(context.decoder);
}

static nrpolar_context *of_main_thread;

static void the_main_threads_context_outlives_main(void) { expect_a_dci_through(of_main_thread); }

int main(void) {
  of_main_thread = nrpolar_srsran4g_thread();
  EXPECT(atexit(the_main_threads_context_outlives_main) == 0);
  the_context_keeps_its_layout();
  a_contexts_parts_serve_the_librarys_own_calls();
  every_released_flag_can_be_added();
  a_context_put_together_by_hand_keeps_its_short_list();
  return EXIT_SUCCESS;
}
