// What the demo and the profiler share: noisy frames to decode, and a clock.

#ifndef SIMULATION_H
#define SIMULATION_H

#include <stdbool.h>

#include "nrpolar.h"

#define SIMULATED_RNTI 0x4601
#define COUNT(array) (sizeof(array) / sizeof *(array))

// Distinct frames of one code. A branch predictor would learn a few repeated ones.
typedef struct {
  size_t llr_len, payload_len;  // Of one frame.
  bool is_noise;
  int8_t *llrs;
  uint8_t *sent, *decoded;
} frames;

// Random payloads as BPSK in white noise; with an Es/N0 of -INFINITY, noise alone.
frames frames_new(const nrpolar_code *code, size_t count, float es_n0_db);
void frames_free(frames *set);

static inline const int8_t *frame_llrs(const frames *set, size_t index) {
  return set->llrs + index * set->llr_len;
}

static inline uint8_t *frame_decoded(const frames *set, size_t index) {
  return set->decoded + index * set->payload_len;
}

// A message that was lost or changed, or one that was found in noise.
bool frame_is_wrong(const frames *set, size_t index, nrpolar_status status);

double clock_microseconds(void);

// These end the program on an error.
nrpolar_status must(nrpolar_status status);
void *must_allocate(size_t count, size_t size);

#endif
