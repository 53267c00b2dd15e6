// What the adapters share: a thread's context, its list size, its guard, and the limit on false alarms.
#include <nrpolar_oai.h>
#include <nrpolar_srsran.h>
#include <string.h>

#include "expect.h"

nrpolar_context *context_of_second_file(void);

static int8_t llr[MAX_CODED_BITS];
static uint8_t bits[MAX_PAYLOAD_BITS];

static nrpolar_status receive_uci(nrpolar_context *context, uint32_t payload_bits, uint32_t coded_bits) {
  return nrpolar_srsran_receive(context, NRPOLAR_CHANNEL_UCI, 0, llr, coded_bits, bits, payload_bits);
}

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

static int false_alarms(nrpolar_context *context, uint32_t payload_bits, uint32_t coded_bits, int frames) {
  int passed = 0;
  for (int frame = 0; frame < frames; frame++) {
    for (size_t i = 0; i < coded_bits; i++) llr[i] = (int8_t)(uniform(20) + uniform(20) + uniform(20));
    const nrpolar_status status = receive_uci(context, payload_bits, coded_bits);
    EXPECT(status >= 0);
    passed += status == NRPOLAR_OK;
  }
  return passed;
}

static void noise_passes_as_uci_no_more_often_than_without_a_list(void) {
  // Without a list, EXPECTED frames pass, give or take its square root.
  enum { EXPECTED = 49, SPREAD = 7 };
  const uint32_t codes[][3] = {{12, 64, 6}, {19, 128, 6}, {20, 48, 11}};
  nrpolar_context *contexts[] = {nrpolar_srsran4g_thread(), nrpolar_oai_thread()};
  for (size_t stack = 0; stack < 2; stack++) {
    nrpolar_context *context = contexts[stack];
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++)
      EXPECT(false_alarms(context, codes[i][0], codes[i][1], EXPECTED << codes[i][2]) <= EXPECTED);
    // Too few spare bits for a limit, and so no list.
    EXPECT(false_alarms(context, 19, 32, EXPECTED << 6) <= EXPECTED + 4 * SPREAD);

    context->options.max_false_alarm = 1;
    EXPECT(false_alarms(context, 12, 64, EXPECTED << 6) > 4 * EXPECTED);
    context->options.max_false_alarm = 0;
  }
}

static void clean_uci_passes_at_the_highest_rates(void) {
  const uint32_t fewest[][2] = {{12, 21}, {19, 28}, {20, 31}, {37, 48}, {300, 311}, {1100, 1122}};
  for (size_t size = 0; size < sizeof fewest / sizeof *fewest; size++) {
    for (uint32_t coded_bits = fewest[size][1]; coded_bits < fewest[size][1] + 24; coded_bits++) {
      const frame *sent = random_frame(NRPOLAR_CHANNEL_UCI, fewest[size][0], coded_bits);
      for (size_t i = 0; i < coded_bits; i++) llr[i] = (int8_t)((sent->coded[i] ? 20 : -20) + uniform(10));
      EXPECT(receive_uci(nrpolar_srsran4g_thread(), fewest[size][0], coded_bits) == NRPOLAR_OK);
      EXPECT(memcmp(bits, sent->payload, sent->payload_bits) == 0);
    }
  }
}

static void a_dci_has_a_limit_too(void) {
  nrpolar_context *context = nrpolar_srsran4g_thread();
  const frame *sent = random_frame(NRPOLAR_CHANNEL_DCI, 39, 108);
  for (size_t i = 0; i < 108; i++) llr[i] = (int8_t)((sent->coded[i] ? 20 : -20) + uniform(22));
  EXPECT(nrpolar_srsran_receive(context, NRPOLAR_CHANNEL_DCI, RNTI, llr, 108, bits, 39) == NRPOLAR_OK);
  // It is computed only under a limit.
  EXPECT(context->result.false_alarm > 0 && context->result.false_alarm <= 0x1p-25f);
}

// How many of the same weak frames a context refuses, if it listens for this RNTI.
static int refusals(nrpolar_context *context, uint16_t rnti, uint32_t channel, uint32_t payload_bits,
                    uint32_t coded_bits, int noise, int frames) {
  int lost = 0;
  restart_uniform();
  for (int trial = 0; trial < frames; trial++) {
    const frame *sent = random_frame(channel, payload_bits, coded_bits);
    for (size_t i = 0; i < coded_bits; i++)
      llr[i] = (int8_t)((sent->coded[i] ? -8 : 8) + uniform(noise) + uniform(noise) + uniform(noise));
    const nrpolar_status status =
        nrpolar_srsran_receive(context, channel, rnti, llr, coded_bits, bits, payload_bits);
    EXPECT(status >= 0);
    lost += status != NRPOLAR_OK;
  }
  return lost;
}

static void bch_and_uci_get_a_long_list_unless_the_user_chooses(void) {
  const struct {
    uint32_t channel, payload_bits, coded_bits;
    int noise, has_long_list;
  } codes[] = {{NRPOLAR_CHANNEL_BCH, 32, 864, 21, 1},
               {NRPOLAR_CHANNEL_UCI, 64, 256, 10, 1},
               {NRPOLAR_CHANNEL_DCI, 39, 432, 14, 0}};
  // options.list_size and bch_uci_list_size. The first three have no second choice to fall back on.
  enum { ONLY_1, ONLY_8, ONLY_32, USER_CHOSE_1, AS_MADE, CHOICES };
  const uint32_t choices[][2] = {{1, 0}, {8, 0}, {32, 0}, {1, 32}};
  for (size_t i = 0; i < sizeof codes / sizeof *codes; i++) {
    int lost[CHOICES];
    for (int choice = 0; choice < CHOICES; choice++) {
      nrpolar_context *context;
      EXPECT(nrpolar_context_new(1, 0, &context) == NRPOLAR_OK);
      if (choice != AS_MADE) {
        context->options.list_size = choices[choice][0];
        context->bch_uci_list_size = choices[choice][1];
      }
      lost[choice] = refusals(context, RNTI, codes[i].channel, codes[i].payload_bits, codes[i].coded_bits,
                              codes[i].noise, 1000);
      nrpolar_context_free(context);
    }
    EXPECT(lost[ONLY_32] < lost[ONLY_8] && lost[ONLY_8] < lost[ONLY_1]);
    EXPECT(lost[AS_MADE] == lost[codes[i].has_long_list ? ONLY_32 : ONLY_8]);
    EXPECT(lost[USER_CHOSE_1] == lost[ONLY_1]);
  }
}

static int taken_by_a_neighbour(nrpolar_context *context) {
  enum { FRAMES = 10000 };
  return FRAMES - refusals(context, RNTI ^ 0x8000, NRPOLAR_CHANNEL_DCI, 39, 432, 13, FRAMES);
}

static void the_guard_is_strict_unless_the_user_clears_it(void) {
  nrpolar_context *context;
  EXPECT(nrpolar_context_new(1, 0, &context) == NRPOLAR_OK);
  const int strict = taken_by_a_neighbour(context);
  context->options.flags &= ~(uint32_t)NRPOLAR_FLAG_STRICT_RNTI;
  EXPECT(taken_by_a_neighbour(context) > 2 * strict);
  context->options.list_size = 1;
  // Both counts are small, and the 10 allows for their spread.
  EXPECT(strict <= 2 * taken_by_a_neighbour(context) + 10);
  nrpolar_context_free(context);
}

static void a_context_that_cannot_be_made_is_null(void) {
  nrpolar_context *context = nrpolar_oai_thread();
  EXPECT(nrpolar_oai_new(0, &context) == NRPOLAR_ERROR_CACHE_SIZE && !context);
  EXPECT(receive_uci(context, 12, 64) == NRPOLAR_ERROR_NULL_POINTER);
  nrpolar_context_free(context);
  EXPECT(nrpolar_oai_new(1, NULL) == NRPOLAR_ERROR_NULL_POINTER);
}

int main(void) {
  each_thread_has_one_context_for_each_stack();
  noise_passes_as_uci_no_more_often_than_without_a_list();
  clean_uci_passes_at_the_highest_rates();
  a_dci_has_a_limit_too();
  bch_and_uci_get_a_long_list_unless_the_user_chooses();
  the_guard_is_strict_unless_the_user_clears_it();
  a_context_that_cannot_be_made_is_null();
  return EXIT_SUCCESS;
}
