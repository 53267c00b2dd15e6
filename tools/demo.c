// Sends PBCH and PDCCH messages through noise, and decodes the same frames with CK, CR and CS.

#include "must.h"
#include "timing.h"

enum { FRAMES = 20000, LIST_SIZE = 8 };

// The CRC bits that the decoder meets before the last payload bit: its chances to stop early.
static uint32_t early_crc_bits(const nrpolar_code *code) {
  uint8_t roles[1024] = {NRPOLAR_ROLE_FROZEN};
  must(nrpolar_code_get_roles(code, roles, sizeof roles));
  uint32_t seen = 0, early = 0;
  for (size_t position = 0; position < sizeof roles; position++) {
    if (roles[position] == NRPOLAR_ROLE_CRC) seen++;
    if (roles[position] == NRPOLAR_ROLE_PAYLOAD) early = seen;
  }
  return early;
}

static void show(const char *name, code_size size, condition air, float es_n0_db) {
  static const char *const strategy_names[] = {"CK", "CR", "CS"};
  workload work = {
      .call = REPORT, .size = size, .air = air, .es_n0_db = es_n0_db, .together = 1, .list_size = LIST_SIZE};
  frames set = frames_new(&work, FRAMES);
  receiver *thread = receiver_new(&set);
  uint32_t early_bits = early_crc_bits(thread->code);

  printf("\n%s, %u bits in %u, on %s, ", name, size.payload_bits, size.coded_bits,
         nrpolar_backend_name(nrpolar_decoder_backend(thread->decoder)));
  if (air == NOISE) printf("nothing sent\n");
  else printf("Es/N0 %.1f dB\n", es_n0_db);
  printf("  strategy  %12s  early stops  microseconds a frame\n", air == NOISE ? "false alarms" : "error rate");

  for (uint32_t strategy = NRPOLAR_STRATEGY_CK; strategy <= NRPOLAR_STRATEGY_CS; strategy++) {
    thread->options.strategy = strategy;
    double microseconds;
    time_in_turns(&thread, 1, 2, &microseconds);
    int early_stops = 0;
    for (const nrpolar_result *result = thread->results; result < thread->results + FRAMES; result++) {
      early_stops += result->stop_crc_bit >= 1 && result->stop_crc_bit <= early_bits;
    }
    printf("  %-8s  %10.2f %%  %9.2f %%  %20.2f\n", strategy_names[strategy],
           100.0 * (double)thread->take_errors(thread) / FRAMES, 100.0 * early_stops / FRAMES, microseconds);
  }
  thread->release(thread);
  frames_free(&set);
}

int main(void) {
  printf("nrpolar %s, list size %d, %d frames of BPSK in white noise\n", nrpolar_version(), LIST_SIZE, FRAMES);
  show("PBCH", (code_size)CHANNEL(BCH, 32, 864), WHITE, -11.5f);
  show("PDCCH", (code_size)CHANNEL(DCI, 39, 432), WHITE, -8.0f);
  show("PDCCH", (code_size)CHANNEL(DCI, 39, 432), NOISE, 0);
  printf("\nAt a CRC bit, CK keeps the paths that fail, CR removes them, and CS selects the value\n"
         "that passes. An early stop gives a frame up before its last payload bit.\n");
  return 0;
}
