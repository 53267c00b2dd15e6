// Stands in for the transmitter, the channel and the demapper, so that the examples run alone.
#ifndef AIR_H
#define AIR_H

#include <nrpolar.h>
#include <stdio.h>
#include <stdlib.h>

// A negative status is the caller's mistake. The others are verdicts on a frame.
static inline nrpolar_status or_exit(nrpolar_status status) {
  if (status < 0) {
    fprintf(stderr, "nrpolar: %s\n", nrpolar_status_string(status));
    exit(EXIT_FAILURE);
  }
  return status;
}

// Fills llr with nearly Gaussian noise of standard deviation 16, the same on every run.
static inline void air_noise(int8_t *llr, size_t count) {
  static uint32_t state = 1;
  for (size_t i = 0; i < count; i++) {
    int sum = 0;
    for (int term = 0; term < 3; term++) {
      state = state * 1664525u + 1013904223u;
      sum += (int)(state >> 16) % 33 - 16;
    }
    llr[i] = (int8_t)sum;
  }
}

// Adds a message to the noise in llr. An amplitude of 16 is an SNR of about 0 dB; the most is 79.
static inline void air_send(const nrpolar_code *code, uint16_t rnti, const uint8_t *payload,
                            size_t payload_len, int amplitude, int8_t *llr) {
  uint8_t coded[2049];
  nrpolar_code_info info;
  or_exit(nrpolar_code_get_info(code, &info));
  or_exit(nrpolar_encode(code, rnti, 0, payload, payload_len, coded, sizeof coded));
  for (size_t i = 0; i < info.coded_bits; i++) {
    int bit = coded[i / 8] >> (7 - i % 8) & 1;
    llr[i] = (int8_t)(llr[i] + (bit ? -amplitude : amplitude));  // Positive means bit 0.
  }
}

#endif
