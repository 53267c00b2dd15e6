// The channel of the tools and the C tests: BPSK in noise, which is Gaussian with a variance of 1.

#ifndef CHANNEL_H
#define CHANNEL_H

#include "random.h"

static inline float from_decibels(float decibels) { return powf(10, decibels / 10); }

// A Rayleigh channel's power gain is exponential, with a mean of 1.
static inline float random_fade(uint64_t *state) { return -logf(random_fraction(state)); }

static inline float receive_bit(uint64_t *state, int bit, float amplitude) {
  return (bit ? -amplitude : amplitude) + random_gaussian(state);
}

// This gain brings the received samples to an RMS of 32, so that few clip in 8 bits.
static inline float levelling_gain(float amplitude) { return 32 / sqrtf(amplitude * amplitude + 1); }

static inline long clipped(float llr, float limit) { return lrintf(fmaxf(-limit, fminf(limit, llr))); }

// Triangular noise from -63 to 63. It takes integers alone, since another machine's maths library may
// round differently.
static inline int exact_noise(uint64_t *state) {
  uint64_t bits = random_next(state);
  return (int)(bits & 63) - (int)(bits >> 6 & 63);
}

// Sends packed bits through white noise. An Es/N0 of -INFINITY gives noise alone.
static inline void send_through_noise(uint64_t *state, const uint8_t *coded, size_t bits,
                                      float es_n0_db, int8_t *llr) {
  float amplitude = sqrtf(2 * from_decibels(es_n0_db)), gain = levelling_gain(amplitude);
  for (size_t bit = 0; bit < bits; bit++) {
    llr[bit] = (int8_t)clipped(gain * receive_bit(state, packed_bit(coded, bit), amplitude), 127);
  }
}

#endif
