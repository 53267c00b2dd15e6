// Sends PBCH and PDCCH messages through noise, and decodes the same frames with CK, CR and CS.

#include <math.h>
#include <stdio.h>

#include "simulation.h"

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

static void show(nrpolar_decoder *decoder, const char *name, uint32_t channel,
                 uint32_t payload_bits, uint32_t coded_bits, float es_n0_db) {
  static const char *const strategy_names[] = {"CK", "CR", "CS"};
  static nrpolar_result results[FRAMES];

  nrpolar_code *code;
  must(nrpolar_code_new(channel, payload_bits, coded_bits, &code));
  frames set = frames_new(code, FRAMES, es_n0_db);
  uint32_t early_bits = early_crc_bits(code);

  printf("\n%s, %u bits in %u, ", name, payload_bits, coded_bits);
  if (set.is_noise) {
    printf("nothing sent\n");
  } else {
    printf("Es/N0 %.1f dB\n", es_n0_db);
  }
  printf("  strategy  %12s  early stops  microseconds a frame\n",
         set.is_noise ? "false alarms" : "error rate");

  nrpolar_options options;
  nrpolar_options_default(&options);
  options.list_size = LIST_SIZE;
  options.rnti = SIMULATED_RNTI;
  for (uint32_t strategy = NRPOLAR_STRATEGY_CK; strategy <= NRPOLAR_STRATEGY_CS; strategy++) {
    options.strategy = strategy;
    double start = clock_microseconds();
    for (size_t frame = 0; frame < FRAMES; frame++) {
      must(nrpolar_decode_i8(decoder, code, &options, frame_llrs(&set, frame), set.llr_len,
                             frame_decoded(&set, frame), set.payload_len, &results[frame]));
    }
    double microseconds = clock_microseconds() - start;

    int wrong = 0, early_stops = 0;
    for (size_t frame = 0; frame < FRAMES; frame++) {
      wrong += frame_is_wrong(&set, frame, results[frame].status);
      early_stops += results[frame].stop_crc_bit >= 1 && results[frame].stop_crc_bit <= early_bits;
    }
    printf("  %-8s  %10.2f %%  %9.2f %%  %20.2f\n", strategy_names[strategy],
           100.0 * wrong / FRAMES, 100.0 * early_stops / FRAMES, microseconds / FRAMES);
  }
  frames_free(&set);
  nrpolar_code_free(code);
}

int main(void) {
  nrpolar_decoder *decoder;
  must(nrpolar_decoder_new(LIST_SIZE, NRPOLAR_BACKEND_AUTO, &decoder));
  printf("nrpolar %s, backend %s, list size %d, %d frames of BPSK in white noise\n",
         nrpolar_version(), nrpolar_backend_name(nrpolar_decoder_backend(decoder)), LIST_SIZE,
         FRAMES);

  show(decoder, "PBCH", NRPOLAR_CHANNEL_BCH, 32, 864, -11.5f);
  show(decoder, "PDCCH", NRPOLAR_CHANNEL_DCI, 39, 432, -8.0f);
  show(decoder, "PDCCH", NRPOLAR_CHANNEL_DCI, 39, 432, -INFINITY);

  printf("\nAt a CRC bit, CK keeps the paths that fail, CR removes them, and CS selects the value\n"
         "that passes. An early stop gives a frame up before its last payload bit.\n");
  nrpolar_decoder_free(decoder);
  return 0;
}
