// What the adapters share: a thread's context, and options that reach the library as they are.
#include <nrpolar_oai.h>
#include <nrpolar_srsran.h>

#include "expect.h"

nrpolar_context *context_of_second_file(void);

// The leak sanitizer checks that the thread's end frees its context.
static void *compare_contexts(void *of_main_thread) {
  EXPECT(nrpolar_oai_thread() && nrpolar_oai_thread() != of_main_thread);
  return NULL;
}

static void each_thread_has_one_context_for_each_stack(void) {
  nrpolar_context *mine = nrpolar_oai_thread();
  EXPECT(mine && nrpolar_oai_thread() == mine && context_of_second_file() == mine);
  EXPECT(nrpolar_srsran4g_thread() && nrpolar_srsran4g_thread() != mine);
  pthread_t thread;
  EXPECT(pthread_create(&thread, NULL, compare_contexts, mine) == 0 && pthread_join(thread, NULL) == 0);
}

static void a_new_context_has_the_default_options(void) {
  nrpolar_options defaults;
  nrpolar_options_default(&defaults);
  const nrpolar_options *made = &nrpolar_oai_thread()->options;
  EXPECT(made->flags == defaults.flags && made->list_size == defaults.list_size);
  EXPECT(made->max_false_alarm == defaults.max_false_alarm);
  EXPECT(nrpolar_srsran4g_thread()->options.flags == NRPOLAR_FLAG_NEGATE);
}

// Near the threshold the verdict depends on the options, so an adapter that changed one would disagree on some frame.
static void expect_the_librarys_verdicts(nrpolar_context *context, uint32_t channel, int8_t oai_type, int level,
                                         uint16_t payload_bits, uint32_t coded_bits, int noise) {
  nrpolar_options options = context->options;
  options.rnti = RNTI;
  int frames = 300, passed = 0;
  for (int trial = 0; trial < frames; trial++) {
    const frame *sent = random_frame(channel, payload_bits, coded_bits);
    int8_t narrow[864];
    int16_t wide[864];
    for (size_t i = 0; i < coded_bits; i++)
      wide[i] = narrow[i] = (int8_t)((sent->coded[i] ? -8 : 8) + uniform(noise) + uniform(noise) + uniform(noise));
    uint8_t bits[64];
    uint64_t word;
    nrpolar_status status = nrpolar_decode_i8(context->decoder, sent->code, &options, narrow, coded_bits, bits, 8, NULL);
    EXPECT(nrpolar_srsran_receive(context, channel, RNTI, narrow, coded_bits, bits, payload_bits) == status);
    status = nrpolar_decode_i16(context->decoder, sent->code, &options, wide, coded_bits, bits, 8, NULL);
    EXPECT(nrpolar_oai_receive(context, wide, &word, NULL, channel == NRPOLAR_CHANNEL_DCI, oai_type, payload_bits,
                               level, RNTI) == status);
    passed += status == NRPOLAR_OK;
  }
  EXPECT(passed > 0 && passed < frames);
}

static void the_options_mean_what_they_say(void) {
  nrpolar_context *context;
  EXPECT(nrpolar_context_new(1, 0, &context) == NRPOLAR_OK);
  for (context->options.list_size = 1; context->options.list_size <= 32; context->options.list_size *= 2)
    for (int is_lifted = 0; is_lifted < 2; is_lifted++) {
      context->options.max_false_alarm = (float)is_lifted;
      expect_the_librarys_verdicts(context, NRPOLAR_CHANNEL_BCH, 0, 0, 32, 864, 24);
      expect_the_librarys_verdicts(context, NRPOLAR_CHANNEL_DCI, 1, 4, 39, 432, 16);
      expect_the_librarys_verdicts(context, NRPOLAR_CHANNEL_UCI, 2, 4, 20, 64, 10);
    }
  nrpolar_context_free(context);
}

static void a_context_that_cannot_be_made_is_null(void) {
  nrpolar_context *context = nrpolar_oai_thread();
  EXPECT(nrpolar_context_new(0, 0, &context) == NRPOLAR_ERROR_CACHE_SIZE && !context);
  nrpolar_context_free(context);
  EXPECT(nrpolar_context_new(1, 0, NULL) == NRPOLAR_ERROR_NULL_POINTER);
}

int main(void) {
  each_thread_has_one_context_for_each_stack();
  a_new_context_has_the_default_options();
  the_options_mean_what_they_say();
  a_context_that_cannot_be_made_is_null();
  return EXIT_SUCCESS;
}
